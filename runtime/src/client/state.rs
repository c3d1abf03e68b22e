//! Where a connection stands with its command.
//!
//! ```text
//!        begin          launch             last counted item, or one behind the limit
//! Idle --------> Queued -------> Running -------------------------------------> Counted, Endless
//!  ^               ^               |  |                                                  |
//!  |               |       abandon |  | reply, refusal or deadline                       | the next poll
//!  |      deadline |    begin      v  +------------------> Idle <------------------------+
//!  |            Behind <------ Draining
//!  +-------------------------------+ deadline
//! ```

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// There is no command.
    Idle,
    /// A command has begun, and waits for a clear line.
    Queued,
    /// Its request is being written, or its answer is awaited.
    Running,
    /// Its caller has gone, and the rest of its answer must be kept from the next command.
    Draining,
    /// That next command has begun.
    Behind,
    /// The caller has the last of the items that were announced, and the next poll tells that.
    Counted,
    /// The caller has an item that came behind the command's limit, and the next poll tells that.
    Endless,
}

impl State {
    /// Whether a request is on the wire, whether or not its caller still waits.
    pub fn is_pending(self) -> bool {
        matches!(self, Self::Running | Self::Draining | Self::Behind)
    }

    /// Whether a command has begun and not ended.
    pub fn is_busy(self) -> bool {
        !matches!(self, Self::Idle | Self::Draining)
    }

    /// Whether a command has begun whose request has not been encoded yet.
    pub fn is_queued(self) -> bool {
        matches!(self, Self::Queued | Self::Behind)
    }

    /// Stops waiting for the pending command. Returns whether its caller still waits.
    pub fn end_pending(&mut self) -> bool {
        let was_running = *self == Self::Running;
        *self = if *self == Self::Behind { Self::Queued } else { Self::Idle };
        was_running
    }
}
