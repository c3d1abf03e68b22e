//! Where encoded bytes go.
//!
//! A message writes itself to any [`Sink`]: to a [`Counter`] to learn its length, to a digest for its checksum, and to
//! a [`Writer`] at last. So nothing is patched or read back.

use crate::{Codec, Error, Framing, Message, Problem, Side};

macro_rules! integers {
    ($($size:literal: $be:ident $le:ident <- $type:ty;)*) => {$(
        #[doc = concat!("Writes the low ", $size, " bytes, big-endian.")]
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $be(&mut self, value: $type) {
            self.small(&value.to_be_bytes()[size_of::<$type>() - $size..]);
        }

        #[doc = concat!("Writes the low ", $size, " bytes, little-endian.")]
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $le(&mut self, value: $type) {
            self.small(&value.to_le_bytes()[..$size]);
        }
    )*};
}

/// Takes bytes in order.
pub trait Sink {
    /// Takes these bytes.
    fn put(&mut self, bytes: &[u8]);

    /// Takes a few bytes whose number is a constant.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn small(&mut self, bytes: &[u8]) {
        self.put(bytes);
    }

    /// How many bytes it has taken, where it counts them.
    #[inline]
    fn position(&self) -> usize {
        0
    }

    /// Writes one unsigned byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn u8(&mut self, value: u8) {
        self.small(&[value]);
    }

    /// Writes one signed byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn i8(&mut self, value: i8) {
        self.small(&value.to_be_bytes());
    }

    integers! {
        2: u16 u16le <- u16;  2: i16 i16le <- i16;
        3: u24 u24le <- u32;  3: i24 i24le <- i32;
        4: u32 u32le <- u32;  4: i32 i32le <- i32;
        5: u40 u40le <- u64;  5: i40 i40le <- i64;
        6: u48 u48le <- u64;  6: i48 i48le <- i64;
        7: u56 u56le <- u64;  7: i56 i56le <- i64;
        8: u64 u64le <- u64;  8: i64 i64le <- i64;
    }

    /// Writes the low `size` bytes of a number, big-endian.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn be(&mut self, value: u64, size: usize) {
        match size {
            1 => self.u8(value as u8),
            _ => self.small(value.to_be_bytes().get(8_usize.saturating_sub(size)..).unwrap_or_default()),
        }
    }

    /// Writes the low `size` bytes of a number, little-endian.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn le(&mut self, value: u64, size: usize) {
        self.small(value.to_le_bytes().get(..size).unwrap_or_default());
    }

    /// Writes the low `count` digits of a number, or else as many as it has.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn digits(&mut self, value: u64, radix: u32, count: Option<usize>) {
        if (radix, count) == (16, Some(2)) {
            return self.small(&[hex_digit((value >> 4) as u8), hex_digit(value as u8)]);
        }
        let mut digits = [b'0'; 20];
        let (mut rest, mut needed) = (value, 1);
        for (slot, place) in digits.iter_mut().rev().zip(1..=20) {
            let (higher, digit) = if radix == 16 { (rest >> 4, rest & 15) } else { (rest / 10, rest % 10) };
            *slot = hex_digit(digit as u8);
            needed = if rest == 0 { needed } else { place };
            rest = higher;
        }
        self.put(digits.get(digits.len().saturating_sub(count.unwrap_or(needed))..).unwrap_or_default());
    }

    /// Writes text and pads it to `size` bytes.
    fn padded(&mut self, text: &str, size: usize, pad: u8) -> Result<(), Error> {
        self.ensure(text.len() <= size, Problem::DoesNotFit)?;
        self.ensure(text.as_bytes().last() != Some(&pad), Problem::Ambiguous)?;
        self.put(text.as_bytes());
        (text.len()..size).for_each(|_| self.u8(pad));
        Ok(())
    }

    /// Writes bytes and the terminator that ends them.
    fn terminated(&mut self, bytes: &[u8], terminator: &[u8]) -> Result<(), Error> {
        let mut search = Search::new(terminator, 0);
        search.put(bytes);
        self.ensure(search.ends_only_at_marker(), Problem::Ambiguous)?;
        self.put(bytes);
        self.put(terminator);
        Ok(())
    }

    /// Fails at the current position unless the condition holds.
    #[inline]
    fn ensure(&self, holds: bool, problem: Problem) -> Result<(), Error> {
        if holds { Ok(()) } else { Err(Error { offset: self.position(), ..problem.into() }) }
    }

    /// The value of a derived field: `size` is `factor * value + offset`, and the value lies in `0..=max`.
    #[inline]
    fn solve(&self, size: usize, factor: i64, offset: i64, max: i64) -> Result<i64, Error> {
        let scaled = i64::try_from(size).unwrap_or(i64::MAX).saturating_sub(offset);
        self.ensure(scaled.checked_rem(factor) == Some(0), Problem::Size)?;
        let value = scaled.checked_div(factor).unwrap_or(-1);
        self.ensure((0..=max).contains(&value), Problem::DoesNotFit)?;
        Ok(value)
    }
}

impl Sink for &mut dyn Sink {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        (**self).put(bytes);
    }

    #[inline]
    fn position(&self) -> usize {
        (**self).position()
    }
}

#[inline]
pub(crate) fn hex_digit(nibble: u8) -> u8 {
    b"0123456789ABCDEF"[usize::from(nibble & 15)]
}

/// Fails with `problem` unless the condition holds.
#[inline]
pub fn ensure(holds: bool, problem: Problem) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(problem.into()) }
}

/// The length of a frame whose payload's `size` is `factor` times that, plus `offset`.
#[inline]
pub fn unscaled(size: usize, factor: i64, offset: i64) -> Result<u64, Error> {
    let length = Counter::default().solve(size, factor, offset, i64::MAX);
    length.map(|length| length as u64).or(Err(Problem::Size.into()))
}

/// Checks a value against the manual's range.
#[inline]
pub fn advised(holds: bool, field: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::new(field, Problem::OutOfRange)) }
}

/// A sink that notes whether any bytes pass.
#[derive(Debug)]
pub struct Watched<'a, S>(&'a mut S, bool);

impl<S: Sink> Sink for Watched<'_, S> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        self.1 |= !bytes.is_empty();
        self.0.put(bytes);
    }

    #[inline]
    fn position(&self) -> usize {
        self.0.position()
    }
}

/// Writes an optional field that can be empty, and fails if it is: it would be read back as absent.
#[inline]
pub fn not_empty<S: Sink>(
    out: &mut S,
    write: impl FnOnce(&mut Watched<'_, S>) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut watched = Watched(out, false);
    write(&mut watched)?;
    watched.ensure(watched.1, Problem::Ambiguous)
}

/// Fails if a field's rule does not hold. One that reads an absent field gives `None`, and holds.
#[inline]
pub fn ruled(field: &'static str, holds: impl FnOnce() -> Option<bool>) -> Result<(), Error> {
    if holds() == Some(false) { Err(Error::new(field, Problem::BrokenRule)) } else { Ok(()) }
}

/// Whether a length is the result of a size or count expression.
#[inline]
pub fn has_size(len: usize, size: i64) -> bool {
    usize::try_from(size) == Ok(len)
}

/// Fills a buffer.
#[derive(Debug)]
pub struct Writer<'a> {
    free: &'a mut [u8],
}

impl<'a> Writer<'a> {
    /// Has `write` fill the first `len` bytes of `buffer`, and returns them.
    #[inline]
    pub fn fill(
        buffer: &'a mut [u8],
        len: usize,
        write: impl FnOnce(&mut Writer<'_>) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        write(&mut Writer { free: buffer.get_mut(..len).ok_or(Problem::BufferTooSmall)? })?;
        Ok(len)
    }
}

impl Sink for Writer<'_> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        if let Some((room, rest)) = core::mem::take(&mut self.free).split_at_mut_checked(bytes.len()) {
            room.copy_from_slice(bytes);
            self.free = rest;
        }
    }
}

/// Counts bytes.
#[derive(Debug, Default)]
pub struct Counter(usize);

impl Sink for Counter {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        self.0 = self.0.saturating_add(bytes.len());
    }

    #[inline]
    fn position(&self) -> usize {
        self.0
    }
}

/// How many bytes `write` writes.
#[inline]
pub fn measure(write: impl FnOnce(&mut Counter) -> Result<(), Error>) -> Result<usize, Error> {
    let mut counter = Counter::default();
    write(&mut counter)?;
    Ok(counter.0)
}

/// Writes a message's payload. Where size counts, one copy of its code serves every kind of sink.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn payload<M: Framing, T: Message<M>>(message: &T, model: &M, out: &mut impl Sink) -> Result<(), Error> {
    if crate::SMALL && !T::IS_SIMPLE && size_of::<T>() > 4 {
        message.write_payload(model, &mut AnySink { put: &mut |bytes| out.put(bytes), position: 0 })
    } else {
        message.write_payload(model, out)
    }
}

/// A request's payload if it is known beforehand, so that the code that writes it need not be linked; or else `()`.
pub trait Payload {
    /// Writes the request's frame, and returns its length.
    fn encode<M: Codec>(self, request: &impl Message<M>, model: &M, buffer: &mut [u8]) -> Result<usize, Error>;
}

impl Payload for () {
    fn encode<M: Codec>(self, request: &impl Message<M>, model: &M, buffer: &mut [u8]) -> Result<usize, Error> {
        model.encode(request, buffer).map(<[u8]>::len)
    }
}

impl Payload for &[u8] {
    fn encode<M: Codec>(self, request: &impl Message<M>, model: &M, buffer: &mut [u8]) -> Result<usize, Error> {
        ().encode(&Spelt(request, self), model, buffer)
    }
}

struct Spelt<'a, T>(&'a T, &'a [u8]);

impl<M: Framing, T: Message<M>> Message<M> for Spelt<'_, T> {
    const IS_SIMPLE: bool = true;

    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn header(&self, model: &M) -> M::Header {
        self.0.header(model)
    }

    fn side(&self) -> Side {
        self.0.side()
    }

    fn layouts(&self) -> u32 {
        self.0.layouts()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write_payload(&self, _: &M, out: &mut impl Sink) -> Result<(), Error> {
        out.put(self.1);
        Ok(())
    }
}

/// A `dyn Sink` would link all of its methods.
struct AnySink<'a> {
    put: &'a mut dyn FnMut(&[u8]),
    position: usize,
}

impl Sink for AnySink<'_> {
    fn put(&mut self, bytes: &[u8]) {
        self.position = self.position.wrapping_add(bytes.len());
        (self.put)(bytes);
    }

    #[inline]
    fn position(&self) -> usize {
        self.position
    }
}

/// The longest marker that can end a field or a payload.
pub const MAX_MARKER: usize = 8;

/// The length and first bytes of an alternative, to see that it won't be read back as an earlier one.
#[derive(Debug, Default)]
pub struct Outline {
    first: [u8; MAX_MARKER],
    /// How many bytes there are.
    pub len: usize,
}

impl Outline {
    /// The outline of what `write` writes.
    pub fn of(write: impl FnOnce(&mut Self) -> Result<(), Error>) -> Self {
        let mut outline = Self::default();
        // Writing it for real fails in the same way, and knows the offset.
        let _ = write(&mut outline);
        outline
    }

    /// Whether the bytes, and any that follow them, may begin with `prefix`.
    pub fn may_start_with(&self, prefix: &[u8]) -> bool {
        (self.len > 0 || prefix.is_empty()) && self.first.iter().take(self.len).zip(prefix).all(|(a, b)| a == b)
    }
}

impl Sink for Outline {
    fn put(&mut self, bytes: &[u8]) {
        self.first.iter_mut().skip(self.len).zip(bytes).for_each(|(slot, byte)| *slot = *byte);
        self.len = self.len.saturating_add(bytes.len());
    }
}

/// Watches for a marker among bytes that the marker is going to end.
#[derive(Debug)]
pub struct Search<'a> {
    marker: &'a [u8],
    /// Bytes to pass over, as the decoder does not look for the marker there.
    skip: usize,
    recent: [u8; MAX_MARKER],
    seen: usize,
    matches: usize,
}

impl<'a> Search<'a> {
    /// Looks for `marker` after the first `skip` bytes.
    pub fn new(marker: &'a [u8], skip: usize) -> Self {
        Self { marker, skip, recent: [0; MAX_MARKER], seen: 0, matches: 0 }
    }

    /// Whether, with the marker appended, that is the first place where it is found.
    pub fn ends_only_at_marker(mut self) -> bool {
        self.put(self.marker);
        self.matches == 1
    }
}

impl Sink for Search<'_> {
    fn put(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.recent = ((u64::from_be_bytes(self.recent) << 8) | u64::from(byte)).to_be_bytes();
            self.seen = self.seen.saturating_add(1);
            if self.seen >= self.skip.saturating_add(self.marker.len()) && self.recent.ends_with(self.marker) {
                self.matches = self.matches.saturating_add(1);
            }
        }
    }
}

#[cfg(any(feature = "alloc", test))]
impl Sink for alloc::vec::Vec<u8> {
    fn put(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }

    fn position(&self) -> usize {
        self.len()
    }
}
