//! Decides what a window of the stream begins with: a frame, noise or padding.

use super::{Noise, Piece};
use crate::slices::take_first;
use crate::split::Split;
use crate::{Damage, Framing, Reject, Room, Side};

/// What lies at the front of the stream.
#[derive(Debug, Clone)]
pub(crate) enum Found<H> {
    Frame(Split<H>),
    Noise(usize, Damage),
}

impl<H> Found<H> {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Frame(split) => split.len,
            Self::Noise(len, _) => *len,
        }
    }

    #[inline]
    pub fn piece<'a>(self, window: &'a [u8], scratch: &'a [u8]) -> Piece<'a, H> {
        match self {
            Self::Frame(split) => Piece::Frame(split.frame(window, scratch)),
            Self::Noise(len, damage) => Piece::Noise(Noise { bytes: window.get(..len).unwrap_or_default(), damage }),
        }
    }
}

#[repr(C)]
pub(super) struct Scanner<F: Framing, R: Room<F>, S> {
    /// Whether a frame is sure to start at the next byte.
    pub in_step: bool,
    pub from: S,
    pub framing: F,
    pub scratch: R::Scratch,
}

impl<F: Framing, R: Room<F>, S: Copy + Into<Side>> Scanner<F, R, S> {
    /// The one copy of the model's framing that all rare work shares.
    #[inline(never)]
    pub fn split(&mut self, window: &[u8], in_step: bool) -> Result<Split<F::Header>, Reject> {
        self.framing.split(self.from.into(), window, self.scratch.as_mut(), in_step)
    }

    /// What the window begins with, or how many more bytes it takes to tell.
    #[inline]
    pub fn scan(&mut self, window: &[u8], patience: Patience, is_full: bool) -> Result<Found<F::Header>, usize> {
        let damage = match self.split(window, self.in_step) {
            Ok(split) if split.awaited.is_some() && F::HAS_TRAILERS && patience == Patience::Full => return Err(1),
            Ok(split) if self.in_step => return Ok(Found::Frame(split)),
            Ok(split) => return Ok(self.regain_step(window, split)),
            Err(Reject::Incomplete(_)) if is_full => Damage::TooLarge,
            Err(Reject::Incomplete(more)) if patience != Patience::None => return Err(more),
            Err(Reject::Incomplete(_)) => Damage::Cut,
            Err(Reject::Damaged(damage)) => damage,
        };
        Ok(self.noise(window, damage))
    }

    /// Whether the optional byte that `window` begins with ends the last frame, once that can be told. It does, unless
    /// a frame begins with it and none begins behind it.
    #[cold]
    pub fn ends_last_frame(&mut self, window: &[u8], patience: Patience) -> Option<bool> {
        let behind = window.get(1..).unwrap_or_default();
        match (self.split(window, true), self.split(behind, true)) {
            (Err(Reject::Damaged(_)), _) | (_, Ok(_)) => Some(true),
            (Ok(_), Err(Reject::Damaged(_))) => Some(false),
            _ if patience == Patience::Full => None,
            (Ok(_), _) => Some(false),
            _ => (patience == Patience::None || behind.is_empty()).then_some(true),
        }
    }

    #[inline(always)]
    pub fn is_padded(framing: &F, window: &[u8]) -> bool {
        window.first().is_some_and(|byte| framing.padding().contains(byte))
    }

    /// Whether the window's first byte is padding. Amid noise none is, as it may belong to a damaged frame.
    #[inline]
    pub fn begins_with_padding(&mut self, window: &[u8], is_last: bool) -> bool {
        let Some(&first) = window.first().filter(|_| self.in_step && Self::is_padded(&self.framing, window)) else {
            return false;
        };
        !self.framing.is_doubtful_padding(self.from.into(), first)
            || match self.split(window, false) {
                Err(Reject::Incomplete(_)) => {
                    is_last && window.iter().all(|byte| self.framing.padding().contains(byte))
                }
                other => matches!(other, Err(Reject::Damaged(Damage::NoStart))),
            }
    }

    /// Whether a frame that `window` begins with may have taken the next one's first byte.
    #[inline(always)]
    pub fn is_in_doubt(framing: &F, from: Side, window: &[u8], len: usize) -> bool {
        window.get(len.wrapping_sub(1)).is_some_and(|byte| framing.is_doubtful_end(from, *byte))
    }

    /// The frame without its optional last byte, if that begins the next frame, and what remains open about that byte.
    #[cold]
    pub fn review(
        &mut self,
        window: &[u8],
        split: Split<F::Header>,
        patience: Patience,
    ) -> (Split<F::Header>, LastByte) {
        let (before, rest) = window.split_at_checked(split.len.wrapping_sub(1)).unwrap_or_default();
        let shorter =
            self.split(before, true).ok().filter(|shorter| shorter.awaited.is_some() && shorter.len == before.len());
        let is_own = shorter.as_ref().map_or(Some(true), |_| self.ends_last_frame(rest, patience));
        // That has used the scratch space.
        let _ = self.split(window, true);
        match (is_own, shorter) {
            (Some(false), Some(shorter)) => (Split { awaited: None, ..shorter }, LastByte::Settled),
            (None, _) => (split, LastByte::Taken),
            _ => (split, LastByte::Settled),
        }
    }

    /// Noise passes a short checksum now and then, and would swallow the frames behind it. So after noise, a frame
    /// whose header no message has gives way to a known frame within it.
    #[cold]
    fn regain_step(&mut self, window: &[u8], split: Split<F::Header>) -> Found<F::Header> {
        if !self.framing.knows(self.from.into(), &split.header) {
            let mut inside = window.get(..split.len).unwrap_or_default();
            while take_first(&mut inside).is_some() {
                let inner = self.split(inside, false);
                if inner.is_ok_and(|inner| self.framing.knows(self.from.into(), &inner.header)) {
                    return self.noise(window, Damage::NoStart);
                }
            }
            // The search used the scratch space.
            let _ = self.split(window, false);
        }
        self.in_step = true;
        Found::Frame(split)
    }

    /// The first byte, and those behind it at which nothing can start.
    #[cold]
    fn noise(&mut self, window: &[u8], damage: Damage) -> Found<F::Header> {
        let mut rest = window;
        while let Some(&byte) = take_first(&mut rest) {
            self.in_step = self.framing.is_boundary(self.from.into(), byte);
            let next = self.split(rest, self.in_step);
            let is_padding = self.in_step && Self::is_padded(&self.framing, rest);
            if matches!(damage, Damage::Cut) || is_padding || !matches!(next, Err(Reject::Damaged(Damage::NoStart))) {
                break;
            }
        }
        Found::Noise(window.len().wrapping_sub(rest.len()), damage)
    }
}

/// What a scan will wait for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Patience {
    /// The rest of a frame, and an optional last byte.
    Full,
    /// The rest of a frame only.
    Required,
    /// Nothing.
    None,
}

/// What is still open about the optional last byte of the previous frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum LastByte {
    Settled,
    /// It has not come, and is dropped if it comes late.
    Awaited(u8),
    /// It lies just before the held bytes, and may yet prove to begin the next frame.
    Taken,
}
