//! Where a connection stands with its command.
//!
//! ```text
//!        begin          launch             last counted item, or one behind the limit
//! Idle --------> Queued -------> Running ---------------------------------------------> Over
//!  ^               ^               |  |                                                  |
//!  |               |       abandon |  | reply, refusal or deadline                       | the next poll
//!  |               |               v  +------------------> Idle <------------------------+
//!  +---------------+----------- Draining
//!    its deadline: to Queued if another command has begun meanwhile
//! ```

use core::mem::replace;
use core::time::Duration;

use super::pending::{LONGEST_DRAIN, Pending};
use crate::Protocol;

pub(super) enum State<M: Protocol> {
    /// There is no command.
    Idle,
    /// A command has begun at this time, and waits for a clear line.
    Queued(Duration),
    /// Its request is being written, or its answer is awaited.
    Running(Pending<M>),
    /// The caller has its last item, and the next poll tells that it is over.
    Over(Ending),
    /// Its caller has gone, and the rest of its answer must be kept from the next command.
    Draining {
        abandoned: Pending<M>,
        /// When the next command began, if it has.
        next: Option<Duration>,
    },
}

/// How an item has ended a command.
#[derive(Clone, Copy)]
pub(super) enum Ending {
    /// It was the last of those that were announced.
    Counted,
    /// It came behind the command's limit.
    Overrun { command: &'static str, limit: Duration },
}

impl<M: Protocol> State<M> {
    /// The command whose request is on the wire, whether or not its caller still waits.
    pub fn pending(&self) -> Option<&Pending<M>> {
        if let Self::Running(pending) | Self::Draining { abandoned: pending, .. } = self { Some(pending) } else { None }
    }

    pub fn pending_mut(&mut self) -> Option<&mut Pending<M>> {
        if let Self::Running(pending) | Self::Draining { abandoned: pending, .. } = self { Some(pending) } else { None }
    }

    /// Whether a command has begun and not ended.
    pub fn is_busy(&self) -> bool {
        !matches!(self, Self::Idle | Self::Draining { next: None, .. })
    }

    /// Whether a command has begun whose request has not been encoded yet.
    pub fn is_queued(&self) -> bool {
        matches!(self, Self::Queued(_) | Self::Draining { next: Some(_), .. })
    }

    /// Leaves the command under way, if any. One of which nothing has been written needs no draining.
    pub fn abandon(&mut self, has_written: bool) {
        *self = match replace(self, Self::Idle) {
            Self::Running(abandoned) | Self::Draining { abandoned, .. } if has_written => {
                Self::Draining { abandoned, next: None }
            }
            _ => Self::Idle,
        };
    }

    /// Begins a command, once the last has been [abandoned](Self::abandon).
    pub fn queue(&mut self, now: Duration) {
        let Self::Draining { abandoned, next } = self else { return *self = Self::Queued(now) };
        abandoned.cut_off(LONGEST_DRAIN, now);
        *next = Some(now);
    }

    /// Stops waiting for the [`pending`](Self::pending) command. Returns it if its caller still waits.
    pub fn end_pending(&mut self) -> Option<Pending<M>> {
        match replace(self, Self::Idle) {
            Self::Running(pending) => return Some(pending),
            Self::Draining { next: Some(since), .. } => *self = Self::Queued(since),
            _ => {}
        }
        None
    }
}
