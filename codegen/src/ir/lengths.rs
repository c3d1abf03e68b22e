//! The sizes that something can have.

use std::fmt;

/// The lengths `min`, `min + step` and so on, up to `max`. It can hold lengths that never occur, but misses none.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lengths {
    /// The least.
    pub min: usize,
    /// The most; [`Lengths::ENDLESS`] if only the frame limits it.
    pub max: usize,
    /// 0 if there is only one length.
    pub step: usize,
}

pub(crate) fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

fn common(a: usize, b: usize) -> usize {
    gcd(a as u128, b as u128) as usize
}

impl Lengths {
    /// More than any frame holds.
    pub const ENDLESS: usize = 1 << 30;

    /// Every `step`th length from `min` to `max`.
    pub fn new(min: usize, max: usize, step: usize) -> Self {
        let (min, max) = (min.min(Self::ENDLESS), max.min(Self::ENDLESS));
        Self { min, max, step: if min == max { 0 } else { step.max(1) } }
    }

    /// One length.
    pub fn exactly(size: usize) -> Self {
        Self::new(size, size, 0)
    }

    /// Any length from `min`.
    pub fn at_least(min: usize) -> Self {
        Self::new(min, Self::ENDLESS, 1)
    }

    /// The length, if there is only one.
    pub fn fixed(self) -> Option<usize> {
        (self.min == self.max).then_some(self.min)
    }

    /// This, followed by `next`.
    pub fn then(self, next: Self) -> Self {
        Self::new(self.min + next.min, self.max + next.max, common(self.step, next.step))
    }

    /// This, or `other`.
    pub fn or(self, other: Self) -> Self {
        let step = common(common(self.step, other.step), self.min.abs_diff(other.min));
        Self::new(self.min.min(other.min), self.max.max(other.max), step)
    }

    /// This, repeated any of `counts` times.
    pub fn times(self, counts: Self) -> Self {
        let step = common(self.step, self.min.saturating_mul(counts.step));
        Self::new(self.min.saturating_mul(counts.min), self.max.saturating_mul(counts.max), step)
    }

    /// Whether this is one of the lengths.
    pub fn contains(self, len: usize) -> bool {
        (self.min..=self.max).contains(&len) && (len - self.min).checked_rem(self.step).unwrap_or(0) == 0
    }

    /// Whether some length may be in both.
    pub fn overlaps(self, other: Self) -> bool {
        match (self.fixed(), other.fixed()) {
            (Some(len), _) => other.contains(len),
            (_, Some(len)) => self.contains(len),
            _ => {
                let meet = self.min.max(other.min) <= self.max.min(other.max);
                meet && self.min.abs_diff(other.min).is_multiple_of(common(self.step, other.step))
            }
        }
    }

    /// Whether every length is one of `other`'s.
    pub fn within(self, other: Self) -> bool {
        other.contains(self.min) && self.max <= other.max && self.step.checked_rem(other.step).unwrap_or(0) == 0
    }

    /// How many lengths there are.
    pub fn count(self) -> usize {
        (self.max - self.min).checked_div(self.step).unwrap_or(0) + 1
    }
}

impl fmt::Display for Lengths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.min, self.max) {
            (min, max) if min == max => write!(f, "{min}"),
            (min, Self::ENDLESS) => write!(f, "{min} or more"),
            (min, max) => write!(f, "{min} to {max}"),
        }
    }
}
