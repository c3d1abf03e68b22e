//! Times as one number. `Duration`'s arithmetic can panic, and takes a microcontroller kilobytes of code.

use core::time::Duration;

/// A moment or a length of time, in microseconds. Any `Duration` is far enough below the largest to be added freely.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Time(u64);

impl Time {
    pub const ZERO: Self = Self(0);
    /// Some 9,000 years, which no clock reaches.
    pub const NEVER: Self = Self(1 << 58);
    pub const TICK: Self = Self(1);

    pub const fn millis(millis: u64) -> Self {
        Self(millis * 1000)
    }

    pub fn plus(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }

    pub fn minus(self, earlier: Self) -> Self {
        Self(self.0.wrapping_sub(earlier.0))
    }

    pub fn times(self, factor: u8) -> Self {
        Self(self.0.wrapping_mul(factor.into()))
    }

    /// Makes it no later than `other`.
    #[inline(never)]
    pub fn bound(&mut self, other: Self) {
        *self = other.min(*self);
    }
}

impl From<Duration> for Time {
    fn from(time: Duration) -> Self {
        Self(time.as_secs().min(1 << 38) * 1_000_000 + u64::from(time.subsec_micros()))
    }
}

impl From<Time> for Duration {
    /// By long division, as dividing 64 bits takes a microcontroller a routine of 400 bytes.
    fn from(time: Time) -> Self {
        let (seconds, micros) = time.0.to_be_bytes().iter().fold((0_u64, 0_u32), |(seconds, rest), &byte| {
            let rest = rest << 8 | u32::from(byte);
            (seconds << 8 | u64::from(rest / 1_000_000), rest % 1_000_000)
        });
        Self::new(seconds, micros % 1_000_000 * 1000)
    }
}
