//! When a tag is in the field.

use std::ops::Range;
use std::time::Duration;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Visit {
    pub during: Range<Duration>,
    /// The period after which the clock starts again.
    pub every: Option<Duration>,
}

impl Visit {
    pub const ALWAYS: Self = Self { during: Duration::ZERO..Duration::MAX, every: None };

    pub fn includes(&self, now: Duration) -> bool {
        let within = self.every.and_then(|period| now.as_nanos().checked_rem(period.as_nanos()));
        self.during.contains(&within.map_or(now, |nanos| Duration::from_nanos(nanos as u64)))
    }
}
