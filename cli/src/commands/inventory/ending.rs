//! Whether it is time to stop: by the clock, or by a signal.

use std::time::{Duration, Instant};

use anyhow::Result;

use crate::signals::Signals;

/// The longest that anything waits before it looks again.
const GLANCE: Duration = Duration::from_millis(50);

pub struct Ending {
    signals: Signals,
    start: Instant,
    length: Duration,
}

impl Ending {
    /// From now on Ctrl-C only asks for the end. A second one ends the process at once.
    pub fn watch(length: Option<Duration>) -> Result<Self> {
        Ok(Self { signals: Signals::hold_first()?, start: Instant::now(), length: length.unwrap_or(Duration::MAX) })
    }

    /// Moves the end, for time that was not spent on tags.
    pub fn extend(&mut self, time: Duration) {
        self.length = self.length.saturating_add(time);
    }

    pub fn is_interrupted(&self) -> bool {
        self.signals.has_come()
    }

    /// How long to wait before asking again, or `None` if it is time to stop.
    pub fn patience(&self) -> Option<Duration> {
        let left = self.length.saturating_sub(self.start.elapsed());
        (!left.is_zero() && !self.is_interrupted()).then(|| left.min(GLANCE))
    }
}
