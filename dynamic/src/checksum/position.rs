//! Where in a frame a checksum and its span can lie.

use std::ops::Range;

/// The most bytes before a span or a leading checksum.
const MAX_START: usize = 8;
/// The most bytes between a span and the checksum behind it.
const MAX_GAP: usize = 2;
/// The most bytes in an end marker.
pub const MAX_MARKER: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Coding {
    BigEndian,
    LittleEndian,
    HexDigits,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Position {
    /// The bytes of the checksum's value.
    pub size: usize,
    pub coding: Coding,
    /// The offset of the span, or of a checksum that leads it.
    pub start: usize,
    /// The bytes between the span and the checksum behind it; `None` if the checksum comes first.
    pub gap: Option<usize>,
    /// The bytes that follow both.
    pub marker: usize,
}

impl Position {
    /// Every position of a value of `size` bytes, in frames whose last `marker` bytes may be a marker.
    pub fn all(size: usize, marker: usize) -> Vec<Self> {
        let mut all = Vec::new();
        for coding in [Coding::BigEndian, Coding::LittleEndian, Coding::HexDigits] {
            for gap in (0..=MAX_GAP).map(Some).chain([None]).filter(|_| size > 1 || coding != Coding::LittleEndian) {
                for start in 0..=MAX_START {
                    all.extend((0..=marker).map(|marker| Self { size, coding, start, gap, marker }));
                }
            }
        }
        all
    }

    /// The odds against it, in bits.
    pub fn cost(self) -> u32 {
        let gap = self.gap.map_or(5, |gap| [0, 4, 5][gap]);
        self.start.max(2) as u32 + gap + u32::from(self.size > 1) + 1
    }

    /// The span and the checksum in a frame of this length, if it has room for both.
    pub fn ranges(self, len: usize) -> Option<(Range<usize>, Range<usize>)> {
        let size = if self.coding == Coding::HexDigits { 2 * self.size } else { self.size };
        let end = len.checked_sub(self.marker)?;
        let (span, field) = match self.gap {
            Some(gap) => (self.start..end.checked_sub(size + gap)?, end - size..end),
            None => (self.start + size..end, self.start..self.start + size),
        };
        (!span.is_empty()).then_some((span, field))
    }

    /// The bytes of the span, and the value that stands as their checksum.
    pub fn read(self, frame: &[u8]) -> Option<(&[u8], u64)> {
        let (span, field) = self.ranges(frame.len())?;
        let mut bytes = frame[field].iter().copied();
        let append = |value: u64, byte: u8| value << 8 | u64::from(byte);
        let value = match self.coding {
            Coding::BigEndian => bytes.fold(0, append),
            Coding::LittleEndian => bytes.rev().fold(0, append),
            Coding::HexDigits => {
                bytes.try_fold(0, |value: u64, digit| Some(value << 4 | u64::from(char::from(digit).to_digit(16)?)))?
            }
        };
        Some((&frame[span], value))
    }
}
