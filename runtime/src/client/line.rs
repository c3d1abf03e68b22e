//! What is known about time on the receiving line.

use core::time::Duration;

use super::time::Time;

/// A pause this long means that the reader has stopped talking.
pub(super) const IDLE_GAP: Duration = Duration::from_millis(50);

/// So many bytes without a pause are a flood, not a backlog, and must not hold deadlines off.
const FLOOD: usize = 256 * 1024;

/// Only an empty read shows that time has passed on the line. The clock alone does not: a caller that was busy
/// elsewhere may find the answer waiting.
#[derive(Debug, Default)]
pub(super) struct Line {
    /// Everything that came before this moment has been read.
    horizon: Option<Duration>,
    /// When the last byte was read, or else when reading began.
    last_byte: Option<Duration>,
    /// How long the line is known to have been silent since.
    pub quiet: Duration,
    backlog: usize,
    pub closed: bool,
}

impl Line {
    pub fn read(&mut self, len: usize, now: Duration) {
        if len > 0 {
            self.last_byte = Some(now);
        }
        self.quiet = now.minus(*self.last_byte.get_or_insert(now));
        self.backlog = self.backlog.saturating_add(len);
        if len == 0 || self.backlog > FLOOD {
            (self.horizon, self.backlog) = (Some(now), 0);
        }
    }

    /// Makes every moment wait for another empty read.
    pub fn look_again(&mut self) {
        (self.horizon, self.backlog) = (None, 0);
    }

    /// The moment up to which all that came has been read.
    pub fn horizon(&self) -> Option<Duration> {
        self.horizon
    }

    /// Whether all that came up to this moment has been read.
    pub fn passed(&self, moment: Duration) -> bool {
        self.horizon.is_some_and(|horizon| horizon >= moment)
    }

    /// When the line will have been silent for `pause`, unless it has been already.
    pub fn quiet_at(&self, pause: Duration) -> Option<Duration> {
        (self.quiet < pause).then(|| self.last_byte.map_or(Duration::ZERO, |last| last.plus(pause)))
    }
}
