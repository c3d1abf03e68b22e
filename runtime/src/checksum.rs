//! Sums, XOR and CRCs.

use crate::write::Sink;

/// A checksum algorithm with its parameters.
pub trait Checksum: Sized {
    /// The state before any byte.
    fn start(&self) -> u64;

    /// The state after `bytes`.
    fn update(&self, state: u64, bytes: &[u8]) -> u64;

    /// The state after the low `count` bytes of `word`, the lowest first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn update_word(&self, state: u64, word: u64, count: usize) -> u64 {
        self.update(state, word.to_le_bytes().get(..count).unwrap_or_default())
    }

    /// Whether it is faster over a word of bytes than over each in turn.
    const GATHERS: bool = false;

    /// The checksum that a state stands for.
    fn finish(&self, state: u64) -> u64;

    /// The checksum of these spans, one after another.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of<const N: usize>(&self, spans: [&[u8]; N]) -> u64 {
        self.finish(match spans[..] {
            [only] => self.update(self.start(), only),
            _ => spans.into_iter().fold(self.start(), |state, span| self.update(state, span)),
        })
    }

    /// A sink that sums what it is given.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn digest<'a>(&'a self) -> Digest<impl Fn() -> &'a Self> {
        digest(move || self)
    }
}

/// A sink that sums what it is given. As the algorithm is part of its type, only that one's code is linked.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn digest<'a, C: Checksum + 'a, A: Fn() -> &'a C>(algorithm: A) -> Digest<A> {
    Digest { state: algorithm().start(), algorithm, gathered: 0, count: 0 }
}

/// A checksum under way.
#[derive(Debug)]
pub struct Digest<A> {
    algorithm: A,
    state: u64,
    /// Small fields that wait to be taken in together, and how many bytes they have.
    gathered: u64,
    count: usize,
}

impl<'a, C: Checksum + 'a, A: Fn() -> &'a C> Digest<A> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn settled(&self) -> u64 {
        if !C::GATHERS || self.count == 0 {
            self.state
        } else {
            (self.algorithm)().update_word(self.state, self.gathered, self.count)
        }
    }

    /// The checksum of the bytes so far.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish(&self) -> u64 {
        (self.algorithm)().finish(self.settled())
    }
}

impl<'a, C: Checksum + 'a, A: Fn() -> &'a C> Sink for Digest<A> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn put(&mut self, bytes: &[u8]) {
        self.state = (self.algorithm)().update(self.settled(), bytes);
        if C::GATHERS {
            (self.gathered, self.count) = (0, 0);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn small(&mut self, bytes: &[u8]) {
        if !C::GATHERS {
            return self.put(bytes);
        }
        for &byte in bytes {
            self.gathered |= u64::from(byte) << (8 * (self.count & 7));
            self.count = self.count.wrapping_add(1);
            if self.count == 8 {
                (self.state, self.gathered, self.count) = (self.settled(), 0, 0);
            }
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
const fn mask(width: u32) -> u64 {
    u64::MAX.wrapping_shr(64_u32.wrapping_sub(width))
}

/// How a [`Sum`] combines bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fold {
    /// Their sum.
    Add,
    /// Their sum, negated.
    Negate,
    /// Their XOR.
    Xor,
    /// What is left of their bits, the highest first, divided by this polynomial: a CRC without its appended zeros.
    Remainder(u64),
}

/// A checksum that folds bytes together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sum {
    /// How bytes combine.
    pub fold: Fold,
    /// The bits of the result.
    pub width: u32,
    /// The value before the first byte.
    pub init: u64,
    /// What the result is XORed with.
    pub xor_out: u64,
}

fn divide(register: u64, bytes: &[u8], width: u32, poly: u64) -> u64 {
    let bits = bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| u64::from(byte.wrapping_shr(bit) & 1)));
    let top = |register: u64| register.wrapping_shr(width.wrapping_sub(1)) & 1;
    bits.fold(register, |register, bit| (register << 1 | bit) ^ (top(register).wrapping_neg() & poly))
}

#[inline]
fn xor(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |all, byte| all ^ byte)
}

#[inline]
fn add(sum: u8, bytes: &[u8]) -> u8 {
    bytes.iter().fold(sum, |sum, &byte| sum.wrapping_add(byte))
}

impl Checksum for Sum {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start(&self) -> u64 {
        self.init
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn update(&self, state: u64, bytes: &[u8]) -> u64 {
        match self.fold {
            Fold::Xor => state ^ u64::from(xor(bytes)),
            Fold::Remainder(poly) => divide(state, bytes, self.width, poly),
            _ if self.width <= 8 => add(state as u8, bytes).into(),
            _ => bytes.iter().fold(state, |sum, &byte| sum.wrapping_add(byte.into())),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish(&self, state: u64) -> u64 {
        let folded = if self.fold == Fold::Negate { state.wrapping_neg() } else { state };
        (folded ^ self.xor_out) & mask(self.width)
    }
}

/// A CRC's parameters, as the catalogue gives them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CrcParameters {
    /// The bits of the result, 1 to 64.
    pub width: u32,
    /// The polynomial, without its top bit.
    pub poly: u64,
    /// The register before the first byte.
    pub init: u64,
    /// Whether bytes enter low bit first.
    pub reflect_in: bool,
    /// Whether the result is mirrored.
    pub reflect_out: bool,
    /// What the result is XORed with.
    pub xor_out: u64,
}

/// Eight tables take 8 KB, which a microcontroller can't spare.
const TABLES: usize = if crate::SMALL { 0 } else { 8 };

/// A CRC of up to 64 bits.
///
/// The register is kept so that the next byte always meets its low end: mirrored for a reflected CRC, and otherwise
/// left-aligned with its bytes swapped. One table loop then serves both.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Crc {
    parameters: CrcParameters,
    tables: [[u32; 256]; TABLES],
}

impl Crc {
    /// Builds the tables; call it in a constant.
    pub const fn new(parameters: CrcParameters) -> Self {
        let mut crc = Self { parameters, tables: [[0; 256]; TABLES] };
        let mut entry = 0;
        while entry < 256 {
            let (mut state, mut table) = (entry as u64, 0);
            while table != TABLES {
                state = crc.shift_byte(state);
                crc.tables[table][entry] = state as u32;
                table += 1;
            }
            entry += 1;
        }
        crc
    }

    /// What it was built from.
    pub const fn parameters(&self) -> CrcParameters {
        self.parameters
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tables(&self) -> Option<&[[u32; 256]; 8]> {
        self.tables.first_chunk().filter(|_| self.parameters.width <= 32)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn by_bit(&self, state: u64, bytes: &[u8]) -> u64 {
        let poly = self.aligned(self.parameters.poly);
        match self.parameters {
            CrcParameters { width: ..=32, reflect_in: true, .. } => {
                mirrored(state as u32, poly.reverse_bits() as u32, bytes).into()
            }
            _ => bytes.iter().fold(state, |state, &byte| self.shift_byte(state ^ u64::from(byte))),
        }
    }

    /// A value of the CRC's width, moved to the top of a word.
    #[cfg_attr(not(debug_assertions), inline(always))]
    const fn aligned(&self, value: u64) -> u64 {
        value.wrapping_shl(64_u32.wrapping_sub(self.parameters.width))
    }

    #[inline]
    const fn shift_byte(&self, state: u64) -> u64 {
        let poly = self.aligned(self.parameters.poly);
        let reflected = self.parameters.reflect_in;
        let (mut register, mut bit) = (if reflected { state } else { state.swap_bytes() }, 0);
        while bit < 8 {
            register = if reflected {
                (register >> 1) ^ ((register & 1).wrapping_neg() & poly.reverse_bits())
            } else {
                (register << 1) ^ ((register >> 63).wrapping_neg() & poly)
            };
            bit += 1;
        }
        if reflected { register } else { register.swap_bytes() }
    }
}

/// The usual kind of CRC in a microcontroller's own word.
fn mirrored(state: u32, poly: u32, bytes: &[u8]) -> u32 {
    let shift = |state: u32, _| (state >> 1) ^ ((state & 1).wrapping_neg() & poly);
    bytes.iter().fold(state, |state, &byte| (0..8).fold(state ^ u32::from(byte), shift))
}

/// Takes in up to eight bytes at once. A state that is not `WIDE` has 16 bits, and so meets only two of them.
#[cfg_attr(not(debug_assertions), inline(always))]
fn slice<const WIDE: bool>(tables: &[[u32; 256]; 8], state: u32, bytes: &[u8]) -> u32 {
    let state = if WIDE { state } else { state & 0xFFFF };
    let beyond = |count: usize| u64::from(state).checked_shr(8 * count.min(8) as u32).unwrap_or(0) as u32;
    // The bytes that the state meets come last, so that the others need not wait for it.
    let each = bytes.iter().enumerate().rev().zip(tables);
    each.fold(beyond(bytes.len()), |next, ((index, byte), table)| next ^ table[usize::from(byte ^ beyond(index) as u8)])
}

#[inline]
fn by_table<const WIDE: bool>(tables: &[[u32; 256]; 8], mut state: u32, mut bytes: &[u8]) -> u32 {
    while let Some((eight, rest)) = bytes.split_first_chunk::<8>() {
        (state, bytes) = (slice::<WIDE>(tables, state, eight), rest);
    }
    if let Some((four, rest)) = bytes.split_first_chunk::<4>() {
        (state, bytes) = (slice::<WIDE>(tables, state, four), rest);
    }
    if let Some((two, rest)) = bytes.split_first_chunk::<2>() {
        (state, bytes) = (slice::<WIDE>(tables, state, two), rest);
    }
    bytes.first_chunk::<1>().map_or(state, |last| slice::<WIDE>(tables, state, last))
}

impl Checksum for Crc {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start(&self) -> u64 {
        let init = self.aligned(self.parameters.init);
        if self.parameters.reflect_in { init.reverse_bits() } else { init.swap_bytes() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn update(&self, state: u64, bytes: &[u8]) -> u64 {
        match self.tables() {
            Some(tables) if self.parameters.width <= 16 => by_table::<false>(tables, state as u32, bytes).into(),
            Some(tables) => by_table::<true>(tables, state as u32, bytes).into(),
            None => self.by_bit(state, bytes),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn update_word(&self, state: u64, word: u64, count: usize) -> u64 {
        let word = word.to_le_bytes();
        let bytes = word.get(..count).unwrap_or_default();
        match self.tables() {
            Some(tables) if self.parameters.width <= 16 => slice::<false>(tables, state as u32, bytes).into(),
            Some(tables) => slice::<true>(tables, state as u32, bytes).into(),
            None => self.by_bit(state, bytes),
        }
    }

    const GATHERS: bool = !crate::SMALL;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish(&self, state: u64) -> u64 {
        let CrcParameters { width, reflect_in, reflect_out, xor_out, .. } = self.parameters;
        let value = if reflect_in { state } else { state.swap_bytes().wrapping_shr(64_u32.wrapping_sub(width)) };
        let value = if reflect_in == reflect_out { value } else { self.aligned(value).reverse_bits() };
        (value ^ xor_out) & mask(width)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crcs_agree_with_the_crc_crate_at_every_length() {
        macro_rules! compare {
            ($($type:ty: $name:ident),*) => {$({
                let known = &crc::$name;
                let ours = Crc::new(CrcParameters {
                    width: known.width.into(),
                    poly: known.poly.into(),
                    init: known.init.into(),
                    reflect_in: known.refin,
                    reflect_out: known.refout,
                    xor_out: known.xorout.into(),
                });
                let data: [u8; 40] = core::array::from_fn(|index| (index * 73 + 11) as u8);
                for len in 0..=data.len() {
                    let expected = u64::from(crc::Crc::<$type>::new(known).checksum(&data[..len]));
                    let (front, back) = data[..len].split_at(len / 3);
                    assert_eq!(ours.of([&data[..len]]), expected, "{} of {len}", stringify!($name));
                    assert_eq!(ours.of([front, back]), expected, "{} of {len}, split", stringify!($name));
                }
            })*};
        }
        compare!(u8: CRC_3_GSM, u8: CRC_5_USB, u8: CRC_8_MAXIM_DOW, u8: CRC_8_AUTOSAR, u16: CRC_12_UMTS);
        compare!(u16: CRC_16_MODBUS, u16: CRC_16_GENIBUS, u16: CRC_16_RIELLO, u32: CRC_24_OPENPGP, u32: CRC_24_BLE);
        compare!(u32: CRC_32_ISO_HDLC, u32: CRC_32_BZIP2, u64: CRC_40_GSM, u64: CRC_64_XZ, u64: CRC_64_WE);
    }

    #[test]
    fn sums_match_figures_worked_by_hand() {
        let sum = |fold, width, init, xor_out| Sum { fold, width, init, xor_out }.of([&[0xF0, 0x21], &[0x03]]);
        assert_eq!(sum(Fold::Add, 8, 0, 0), 0x14);
        assert_eq!(sum(Fold::Add, 16, 0, 0), 0x0114);
        assert_eq!(sum(Fold::Add, 8, 1, 0xFF), 0xEA);
        assert_eq!(sum(Fold::Negate, 8, 0, 0), 0xEC);
        assert_eq!(sum(Fold::Negate, 16, 0, 0), 0xFEEC);
        assert_eq!(sum(Fold::Xor, 8, 0x01, 0), 0xD3);
    }
}
