//! Arithmetic on times that cannot panic. `Duration`'s own has a panic that the optimiser does not always remove.

use core::time::Duration;

/// Each of these saturates, at zero and at some 580 years.
pub(crate) trait Time {
    fn plus(self, other: Self) -> Self;

    fn minus(self, other: Self) -> Self;

    fn times(self, factor: u64) -> Self;
}

fn nanos(time: Duration) -> u64 {
    time.as_secs().saturating_mul(1_000_000_000).saturating_add(time.subsec_nanos().into())
}

impl Time for Duration {
    fn plus(self, other: Self) -> Self {
        Self::from_nanos(nanos(self).saturating_add(nanos(other)))
    }

    fn minus(self, other: Self) -> Self {
        Self::from_nanos(nanos(self).saturating_sub(nanos(other)))
    }

    fn times(self, factor: u64) -> Self {
        Self::from_nanos(nanos(self).saturating_mul(factor))
    }
}
