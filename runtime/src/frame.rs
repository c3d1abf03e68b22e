//! Frames, and how a model finds them.

use core::fmt;

use crate::split::Split;

/// Who sends a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Side {
    /// The computer or microcontroller that gives commands.
    Host,
    /// The reader.
    Reader,
}

impl Side {
    /// The side that listens to this one.
    pub const fn other(self) -> Self {
        match self {
            Self::Host => Self::Reader,
            Self::Reader => Self::Host,
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Host { "host" } else { "reader" })
    }
}

/// A sound frame: its markers, lengths and checksums are right. Its payload has not been read yet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Frame<'a, H> {
    /// The address, codes and other plain numbers around the payload.
    pub header: H,
    /// The message's bytes, unwrapped if the wire carries them as hex or stuffed.
    pub payload: &'a [u8],
    /// The whole frame as it was on the wire.
    pub bytes: &'a [u8],
}

impl<'a, H> Frame<'a, H> {
    #[doc(hidden)]
    pub const fn new(header: H, payload: &'a [u8], bytes: &'a [u8]) -> Self {
        Self { header, payload, bytes }
    }
}

/// Why some bytes do not begin with a frame: they are damaged, or too few so far.
#[doc(alias = "SplitError")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Reject {
    /// It may yet, after at least this many more bytes.
    Incomplete(usize),
    /// It never will.
    Damaged(Damage),
}

impl From<Damage> for Reject {
    #[inline]
    fn from(damage: Damage) -> Self {
        Self::Damaged(damage)
    }
}

impl fmt::Display for Reject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Incomplete(more) => write!(f, "the frame lacks at least {more} of its bytes"),
            Self::Damaged(damage) => damage.fmt(f),
        }
    }
}

impl core::error::Error for Reject {}

/// Why bytes are noise and no frame, such as a wrong checksum.
#[doc(alias = "NoiseReason", alias = "FrameError")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[repr(u32)]
pub enum Damage {
    /// No frame starts this way.
    NoStart,
    /// A length is impossible, or disagrees with the bytes.
    Length,
    /// Hex text, digits or byte stuffing hold something that can't be there.
    Encoding,
    /// A marker or constant has another value.
    Marker,
    /// The frame began, but its end never came.
    Cut,
    /// The checksum is wrong.
    #[non_exhaustive]
    Checksum {
        /// What the frame holds.
        found: u64,
        /// What its bytes give.
        expected: u64,
    },
    /// The frame fills the decoder's [room](crate::RoomFor), and has not ended.
    TooLarge,
}

impl Damage {
    /// How far a frame got before it failed, and so how much the reason tells.
    #[doc(hidden)]
    #[inline]
    pub const fn progress(self) -> u8 {
        match self {
            Self::NoStart => 0,
            Self::Length | Self::Encoding => 1,
            Self::Marker | Self::Cut | Self::TooLarge => 2,
            Self::Checksum { .. } => 3,
        }
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoStart => "no frame starts here",
            Self::Length => "an impossible length",
            Self::Encoding => "a byte that the frame's encoding never sends",
            Self::Marker => "a marker is wrong or missing",
            Self::Cut => "a frame that is cut short",
            Self::TooLarge => "a frame that is larger than the room for it",
            Self::Checksum { found, expected } => return write!(f, "checksum {found:02X}, expected {expected:02X}"),
        })
    }
}

/// Finds a model's frames. Generated code implements it.
pub trait Framing {
    /// The plain numbers around a payload.
    type Header: Copy + Send + Sync;

    /// Room for two of the largest frame.
    #[doc(hidden)]
    type Buffer: AsRef<[u8]> + AsMut<[u8]> + Send + Sync;

    /// Room for the largest frame once unwrapped.
    #[doc(hidden)]
    type Scratch: AsRef<[u8]> + AsMut<[u8]> + Send + Sync;

    #[doc(hidden)]
    fn buffer(&self) -> Self::Buffer;

    #[doc(hidden)]
    fn scratch(&self) -> Self::Scratch;

    /// Finds the frame at the start of `input`. Layouts that damage could mimic are tried only when `in_step`.
    #[doc(hidden)]
    fn split(&self, from: Side, input: &[u8], scratch: &mut [u8], in_step: bool)
    -> Result<Split<Self::Header>, Reject>;

    /// Whether [`split_first`](Self::split_first) leaves layouts out.
    #[doc(hidden)]
    const MIXES_LAYOUTS: bool = false;

    /// Whether a layout ends in an optional byte.
    #[doc(hidden)]
    const HAS_TRAILERS: bool = true;

    /// As [`split`](Self::split) when in step, but it may call a frame of any layout but the first damaged.
    #[doc(hidden)]
    #[inline(always)]
    fn split_first(&self, from: Side, input: &[u8], scratch: &mut [u8]) -> Result<Split<Self::Header>, Reject> {
        self.split(from, input, scratch, true)
    }

    /// Whether some message has this header.
    #[doc(hidden)]
    fn knows(&self, from: Side, header: &Self::Header) -> bool;

    /// Whether this is an optional last byte with which a frame can also begin.
    #[doc(hidden)]
    #[inline]
    fn is_doubtful_end(&self, _from: Side, _byte: u8) -> bool {
        false
    }

    /// The bytes that can fill the line between frames.
    #[doc(hidden)]
    #[inline]
    fn padding(&self) -> &[u8] {
        &[]
    }

    /// Whether this is one of those with which a start marker begins too.
    #[doc(hidden)]
    #[inline]
    fn is_doubtful_padding(&self, _from: Side, _byte: u8) -> bool {
        false
    }

    /// Whether a frame surely starts after this byte, as it ends a line.
    #[doc(hidden)]
    #[inline]
    fn is_boundary(&self, _from: Side, _byte: u8) -> bool {
        false
    }
}
