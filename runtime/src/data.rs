//! Bytes and text that are stored in place, so that they borrow nothing.

use core::{fmt, ops::Deref, str::FromStr};

use crate::{ParseError, Problem};

/// Up to `N` bytes, stored in place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bytes<const N: usize> {
    // Unused bytes stay zero, which keeps the derived comparisons right.
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> Bytes<N> {
    pub(crate) const CAPACITY: usize = N;

    /// Copies `bytes`, or gives `None` if there are more than `N`.
    #[inline]
    pub const fn new(bytes: &[u8]) -> Option<Self> {
        let mut stored = Self { bytes: [0; N], len: 0 };
        stored.fill_with(bytes);
        if stored.len == bytes.len() { Some(stored) } else { None }
    }

    /// Copies as many as fit into one that is empty. Rust 1.85 has no `copy_from_slice` for constants.
    #[inline]
    pub(crate) const fn fill_with(&mut self, bytes: &[u8]) {
        let (len, mut at) = (if bytes.len() < N { bytes.len() } else { N }, 0);
        while at < len {
            self.bytes[at] = bytes[at];
            at += 1;
        }
        self.len = len;
    }

    /// The bytes.
    #[inline]
    pub fn as_slice(&self) -> &[u8] {
        self.bytes.get(..self.len).unwrap_or_default()
    }
}

impl<const N: usize> Default for Bytes<N> {
    fn default() -> Self {
        Self { bytes: [0; N], len: 0 }
    }
}

impl<const N: usize> Deref for Bytes<N> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.as_slice()
    }
}

impl<const N: usize> AsRef<[u8]> for Bytes<N> {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl<const N: usize> TryFrom<&[u8]> for Bytes<N> {
    type Error = crate::Error;

    #[inline]
    fn try_from(bytes: &[u8]) -> Result<Self, Self::Error> {
        Self::new(bytes).ok_or(Problem::DoesNotFit.into())
    }
}

/// Upper-case hex with no spaces, as EPCs are usually written.
impl<const N: usize> fmt::Display for Bytes<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Hex(self).fmt(f)
    }
}

/// From hex in either case, which may have spaces between its bytes.
impl<const N: usize> FromStr for Bytes<N> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut bytes = [0; N];
        let len = crate::words::hex(text, |at, byte| bytes.get_mut(at).map_or((), |slot| *slot = byte))?;
        if len <= N { Ok(Self { bytes, len }) } else { Err(ParseError::too_long(N)) }
    }
}

pub(crate) struct Hex<'a>(pub &'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02X}"))
    }
}

impl<const N: usize> fmt::Debug for Bytes<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(f)
    }
}

/// Up to `N` bytes of UTF-8, stored in place.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Text<const N: usize>(Bytes<N>);

impl<const N: usize> Text<N> {
    /// Copies `text`, or gives `None` if it is longer than `N` bytes.
    #[inline]
    pub const fn new(text: &str) -> Option<Self> {
        match Bytes::new(text.as_bytes()) {
            Some(bytes) => Some(Self(bytes)),
            None => None,
        }
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        core::str::from_utf8(&self.0).unwrap_or_default()
    }
}

impl<const N: usize> Deref for Text<N> {
    type Target = str;

    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl<const N: usize> AsRef<str> for Text<N> {
    fn as_ref(&self) -> &str {
        self
    }
}

impl<const N: usize> TryFrom<&str> for Text<N> {
    type Error = crate::Error;

    #[inline]
    fn try_from(text: &str) -> Result<Self, Self::Error> {
        Self::new(text).ok_or(Problem::DoesNotFit.into())
    }
}

impl<const N: usize> PartialEq<&str> for Text<N> {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl<const N: usize> fmt::Display for Text<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.as_str(), f)
    }
}

impl<const N: usize> fmt::Debug for Text<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}
