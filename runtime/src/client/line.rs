//! What is known about time on the receiving line.

use super::time::Time;

/// A pause this long means that the reader has stopped talking.
pub(super) const IDLE_GAP: Time = Time::millis(50);

/// So many bytes without a pause are a flood, not a backlog, and must not hold deadlines off.
const FLOOD: usize = 256 * 1024;

/// Only an empty read shows that time has passed on the line. The clock alone does not: a caller that was busy
/// elsewhere may find the answer waiting.
#[derive(Debug, Default)]
pub(super) struct Line {
    /// Everything that came before this moment has been read.
    pub horizon: Time,
    /// When the last byte was read, or else when reading began.
    last_byte: Time,
    /// When the last read ended.
    last_read: Time,
    backlog: usize,
    has_begun: bool,
    pub closed: bool,
}

impl Line {
    pub fn read(&mut self, len: usize, now: Time) {
        if !core::mem::replace(&mut self.has_begun, true) || len > 0 {
            self.last_byte = now;
        }
        (self.last_read, self.backlog) = (now, self.backlog.wrapping_add(len));
        if len == 0 || self.backlog > FLOOD {
            (self.horizon, self.backlog) = (now.plus(Time::TICK), 0);
        }
    }

    /// Makes every moment wait for another empty read.
    pub fn look_again(&mut self) {
        (self.horizon, self.backlog) = (Time::ZERO, 0);
    }

    /// Whether all that came up to this moment has been read.
    pub fn passed(&self, moment: Time) -> bool {
        moment < self.horizon
    }

    /// Whether the line is known to have been silent for `pause`. If not, `wake` is no later than when it would be.
    #[inline(never)]
    pub fn is_quiet_for(&self, pause: Time, wake: &mut Time) -> bool {
        let end = self.last_byte.plus(pause);
        if self.last_read < end {
            wake.bound(if self.has_begun { end } else { Time::ZERO });
        }
        self.last_read >= end
    }
}
