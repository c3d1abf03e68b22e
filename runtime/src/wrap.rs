//! Ways to send bytes as other bytes: hex text and byte stuffing.

use crate::parse::{hex_pair, nibble};
use crate::write::{Sink, hex_digit};

/// How plain bytes appear on the wire.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wrap<'a> {
    /// Two hex digits for each byte.
    Hex,
    /// Each special byte becomes `escape` and its code.
    Stuffed {
        /// The byte that announces a code.
        escape: u8,
        /// Each special byte, with its code.
        codes: &'a [(u8, u8)],
    },
}

impl<'a> Wrap<'a> {
    /// Takes one plain byte from the front of `wire`, unless it ends or holds what this wrap never sends.
    #[inline]
    pub(crate) fn next(self, wire: &mut &[u8]) -> Option<u8> {
        let (byte, rest) = match (self, *wire) {
            (Self::Hex, [high, low, rest @ ..]) => (hex_pair(*high, *low)?, rest),
            (Self::Stuffed { escape, codes }, [first, code, rest @ ..]) if *first == escape => {
                (codes.iter().find(|pair| pair.1 == *code)?.0, rest)
            }
            (Self::Stuffed { codes, .. }, [byte, rest @ ..]) if codes.iter().all(|pair| pair.0 != *byte) => {
                (*byte, rest)
            }
            _ => return None,
        };
        *wire = rest;
        Some(byte)
    }

    /// Whether more input could turn what [`Self::next`] left into a byte.
    #[inline]
    pub(crate) fn may_continue(self, left: &[u8]) -> bool {
        match (self, left) {
            (_, []) => true,
            (Self::Hex, [digit]) => nibble(*digit).is_some(),
            (Self::Stuffed { escape, .. }, [byte]) => *byte == escape,
            _ => false,
        }
    }

    /// The two bytes that are sent for this one, unless it is sent as it is.
    #[inline]
    fn pair(&self, byte: u8) -> Option<[u8; 2]> {
        match *self {
            Self::Hex => Some([hex_digit(byte >> 4), hex_digit(byte)]),
            Self::Stuffed { escape, codes } => codes.iter().find(|pair| pair.0 == byte).map(|pair| [escape, pair.1]),
        }
    }

    /// A sink that wraps what it is given and passes it to `out`.
    #[inline]
    pub fn onto<S: Sink>(self, out: &'a mut S) -> Wrapping<'a, S> {
        Wrapping { wrap: self, out }
    }
}

/// See [`Wrap::onto`].
#[derive(Debug)]
pub struct Wrapping<'a, S> {
    wrap: Wrap<'a>,
    out: &'a mut S,
}

impl<S: Sink> Sink for Wrapping<'_, S> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            let pair = self.wrap.pair(byte);
            self.out.put(pair.as_ref().map_or(core::slice::from_ref(&byte), |pair| pair));
        }
    }
}
