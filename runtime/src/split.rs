//! The steps that a frame layout is read with, by generated code and by the interpreter.

use core::ops::Range;

use crate::matching::apart;
use crate::parse::{hex_pair, number};
use crate::slices::{part, take_first};
use crate::wrap::Wrap;
use crate::{Damage, Frame, Reject};

/// Where a frame and its payload lie. It holds no borrow, so a decoder can move on before lending the frame out.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Split<H> {
    /// The frame's length on the wire.
    pub len: usize,
    /// Its header.
    pub header: H,
    /// Where the payload lies.
    pub payload: Range<usize>,
    /// Whether that is in the scratch space, not in the input.
    pub unwrapped: bool,
    /// An optional last byte that may still come, as the input ended just before it.
    pub awaited: Option<u8>,
}

impl<H> Split<H> {
    /// The frame, given the input and scratch space that it was found with.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn frame<'a>(self, input: &'a [u8], scratch: &'a [u8]) -> Frame<'a, H> {
        let bytes = part(input, 0..self.len);
        let source = if self.unwrapped { scratch } else { bytes };
        Frame::new(self.header, part(source, self.payload), bytes)
    }
}

/// Tries the next layout if the ones before it are ruled out, and keeps the most telling reason.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn or_else<T>(mut first: Result<T, Reject>, next: impl FnOnce() -> Result<T, Reject>) -> Result<T, Reject> {
    if let Err(Reject::Damaged(_)) = first {
        prefer(&mut first, apart(next));
    }
    first
}

#[inline]
fn prefer<T>(first: &mut Result<T, Reject>, next: Result<T, Reject>) {
    match (&first, &next) {
        (Err(Reject::Damaged(earlier)), Err(Reject::Damaged(later))) if later.progress() <= earlier.progress() => {}
        _ => *first = next,
    }
}

/// Fails with `damage` unless the condition holds.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ensure(holds: bool, damage: Damage) -> Result<(), Reject> {
    if holds { Ok(()) } else { Err(damage.into()) }
}

/// Compares a frame's checksum with the one that its bytes give.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn verify(found: u64, expected: u64) -> Result<(), Reject> {
    ensure(found == expected, Damage::Checksum { found, expected })
}

/// Compares a length with the spans that it counts.
#[inline]
pub fn verify_length<const N: usize>(found: u64, spans: [&[u8]; N]) -> Result<(), Reject> {
    ensure(spans.iter().fold(0, |all: u64, span| all.wrapping_add(span.len() as u64)) == found, Damage::Length)
}

/// The size of the payload or wrap in a span of `length` bytes, of which `fixed` belong to other fields.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn remainder(length: u64, fixed: usize) -> Result<usize, Reject> {
    usize::try_from(length).ok().and_then(|length| length.checked_sub(fixed)).ok_or(Damage::Length.into())
}

/// The size of a payload that is `factor` times a length, plus `offset`.
#[inline]
pub fn scaled(length: u64, factor: i64, offset: i64) -> Result<usize, Reject> {
    let size = || i64::try_from(length).ok()?.checked_mul(factor)?.checked_add(offset)?.try_into().ok();
    size().ok_or(Damage::Length.into())
}

/// A [`Reject`] that is not about a checksum, and so fits in two registers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Miss {
    NoStart,
    Length,
    Encoding,
    Marker,
    Incomplete(usize),
}

impl From<Miss> for Reject {
    #[inline]
    fn from(miss: Miss) -> Self {
        Self::Damaged(match miss {
            Miss::NoStart => Damage::NoStart,
            Miss::Length => Damage::Length,
            Miss::Encoding => Damage::Encoding,
            Miss::Marker => Damage::Marker,
            Miss::Incomplete(more) => return Self::Incomplete(more),
        })
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn require(holds: bool, miss: Miss) -> Result<(), Miss> {
    if holds { Ok(()) } else { Err(miss) }
}

/// Reads a frame's fields in order.
#[derive(Debug, Clone)]
pub struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
    /// The most bytes that the frame can have.
    max: usize,
    /// Whether more bytes may follow.
    open: bool,
}

impl<'a> Cursor<'a> {
    /// Reads a frame of at most `max` bytes from the start of `input`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(input: &'a [u8], max: usize) -> Self {
        Self { bytes: input, at: 0, max, open: true }
    }

    /// How many bytes have been read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(&self) -> usize {
        self.at
    }

    /// The bytes between two positions.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn span(&self, span: Range<usize>) -> &'a [u8] {
        part(self.bytes, span)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rest(&self) -> &'a [u8] {
        self.span(self.at..self.bytes.len())
    }

    /// Checks that the frame can have `size` more bytes, and that they are here.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn need(&self, size: usize) -> Result<(), Miss> {
        require(size <= self.max.saturating_sub(self.at), Miss::Length)?;
        match self.at.wrapping_add(size).saturating_sub(self.bytes.len()) {
            0 => Ok(()),
            more if self.open => Err(Miss::Incomplete(more)),
            _ => Err(Miss::Length),
        }
    }

    /// Passes over `size` bytes, once they and the `tail` behind them are here.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip(&mut self, size: usize, tail: usize) -> Result<Range<usize>, Miss> {
        self.need(size.saturating_add(tail))?;
        let start = self.at;
        self.at = start.wrapping_add(size);
        Ok(start..self.at)
    }

    /// The next `size` bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, size: usize) -> Result<&'a [u8], Miss> {
        let span = self.skip(size, 0)?;
        self.bytes.get(span.start..).and_then(|rest| rest.get(..size)).ok_or(Miss::Length)
    }

    /// A marker. It fails at the first wrong byte, without waiting for the rest.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn marker(&mut self, marker: &[u8], damage: Damage) -> Result<(), Miss> {
        let miss = if matches!(damage, Damage::NoStart) { Miss::NoStart } else { Miss::Marker };
        let [only] = marker else { return self.long_marker(marker, miss) };
        require(self.bytes.get(self.at).is_none_or(|found| found == only), miss)?;
        self.skip(1, 0).map(drop)
    }

    #[inline]
    fn long_marker(&mut self, marker: &[u8], miss: Miss) -> Result<(), Miss> {
        require(self.rest().iter().zip(marker).all(|(found, expected)| found == expected), miss)?;
        self.skip(marker.len(), 0).map(drop)
    }

    /// An optional first marker of `size` bytes. It is there, and gives 1, if the next marker follows it.
    #[inline]
    pub fn lead(&mut self, with_next: &[u8], size: usize) -> Result<u64, Miss> {
        match self.clone().long_marker(with_next, Miss::NoStart) {
            Ok(()) => self.skip(size, 0).map(|_| 1),
            Err(Miss::Incomplete(_)) => Err(Miss::Incomplete(1)),
            Err(_) => Ok(0),
        }
    }

    /// An optional last byte. Returns it if the input ends too soon to tell whether it comes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn trailer(&mut self, byte: u8) -> Option<u8> {
        match self.rest().first() {
            None => return Some(byte),
            Some(next) => self.at = self.at.wrapping_add(usize::from(*next == byte)),
        }
        None
    }

    /// A big-endian number of `size` bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn be(&mut self, size: usize) -> Result<u64, Miss> {
        // Where size counts, the compiler unrolls no loop, however short.
        Ok(match *self.take(size)? {
            [only] => only.into(),
            [high, low] => u16::from_be_bytes([high, low]).into(),
            ref bytes => bytes.iter().fold(0, |number, &byte| (number << 8) | u64::from(byte)),
        })
    }

    /// A little-endian number of `size` bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn le(&mut self, size: usize) -> Result<u64, Miss> {
        Ok(match *self.take(size)? {
            [low, high] => u16::from_le_bytes([low, high]).into(),
            ref bytes => bytes.iter().rfold(0, |number, &byte| (number << 8) | u64::from(byte)),
        })
    }

    /// A number of at most `max`, written in `count` digits.
    #[inline]
    pub fn digits(&mut self, radix: u32, count: usize, max: u64) -> Result<u64, Miss> {
        let found = match (radix, self.take(count)?) {
            (16, &[high, low]) => hex_pair(high, low).map(u64::from),
            (_, digits) => number(digits, radix),
        };
        found.filter(|number| *number <= max).ok_or(Miss::Encoding)
    }

    /// The size of a payload or wrap that `marker` ends, with `between` bytes of other fields before the marker.
    pub fn size_before(&self, marker: &[u8], between: usize, wrap: Option<Wrap<'_>>) -> Result<usize, Miss> {
        let all = self.rest();
        let mut rest = all;
        loop {
            let size = all.len().wrapping_sub(rest.len());
            let needed = size.saturating_add(between).saturating_add(marker.len());
            require(self.at.saturating_add(needed) <= self.max, Miss::Marker)?;
            let behind = rest.get(between..).unwrap_or_default();
            if behind.starts_with(marker) {
                return Ok(size);
            }
            // Until its bytes have come, the marker may yet be here.
            if self.open && marker.starts_with(behind) {
                return Err(Miss::Incomplete(1));
            }
            let advanced = match wrap {
                Some(wrap) => wrap.next(&mut rest).is_some(),
                None => take_first(&mut rest).is_some(),
            };
            if !advanced {
                let possible = wrap.is_none_or(|wrap| wrap.may_continue(rest));
                require(self.open && possible, if self.at == 0 && size == 0 { Miss::NoStart } else { Miss::Marker })?;
                return Err(Miss::Incomplete(1));
            }
        }
    }

    /// As [`size_before`](Self::size_before), for whichever of these markers comes first. They have one length.
    pub fn size_before_any(&self, markers: &[&[u8]], between: usize, wrap: Option<Wrap<'_>>) -> Result<usize, Miss> {
        let sizes = markers.iter().map(|marker| self.size_before(marker, between, wrap));
        let first = sizes.min_by_key(|size| (size.is_err(), !matches!(size, Err(Miss::Incomplete(_))), size.ok()));
        first.unwrap_or(Err(Miss::Marker))
    }

    /// The size of a payload that takes all of a wrap but its last `tail` bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn size_of_rest(&self, tail: usize) -> Result<usize, Miss> {
        self.rest().len().checked_sub(tail).ok_or(Miss::Length)
    }

    /// Unwraps what follows into `scratch`: `size` bytes, or else as many as can be, for a wrap that holds its length.
    pub fn unwrap<'s>(&self, wrap: Wrap<'_>, size: Option<usize>, scratch: &'s mut [u8]) -> Result<Cursor<'s>, Miss> {
        self.need(size.unwrap_or(0))?;
        let room = size.unwrap_or(self.max.saturating_sub(self.at));
        let mut wire = self.rest().get(..room).unwrap_or(self.rest());
        let mut len = 0_usize;
        for slot in scratch.iter_mut() {
            let Some(byte) = wrap.next(&mut wire) else { break };
            (*slot, len) = (byte, len.wrapping_add(1));
        }
        require(size.is_none() || wire.is_empty(), Miss::Encoding)?;
        let open = size.is_none() && self.rest().len() < room && wrap.may_continue(wire);
        // A decoder with little room tells by itself that a frame is too large for it.
        let max = scratch.len().max(if wrap == Wrap::Hex { self.max / 2 } else { self.max });
        Ok(Cursor { bytes: scratch.get(..len).unwrap_or_default(), at: 0, max, open })
    }

    /// Passes over the wire bytes that `inner` has read, which must be all `size` of them where that is known.
    pub fn leave(&mut self, wrap: Wrap<'_>, size: Option<usize>, inner: &Cursor<'_>) -> Result<(), Miss> {
        let mut rest = self.rest();
        for _ in 0..inner.at {
            wrap.next(&mut rest);
        }
        let used = self.rest().len().wrapping_sub(rest.len());
        require(size.is_none_or(|size| size == used), Miss::Length)?;
        self.skip(used, 0).map(drop)
    }
}
