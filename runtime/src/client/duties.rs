//! What the host owes a reader besides its requests: patience until the greeting, and answers to frames that ask for one.

use core::ops::Range;

use super::Connection;
use super::halt::Halt;
use super::time::Time;
use crate::{Protocol, Room};

/// An answer to one of the reader's frames, on its way out.
#[derive(Debug, Default)]
pub(super) struct Owed {
    pub command: &'static str,
    /// What is still to be written, in the request's buffer.
    pub unsent: Range<usize>,
    /// When the last byte went.
    pub since: Time,
    /// Frames that start before this place in the stream have been looked at.
    seen: u64,
}

impl<M: Protocol, R: Room<M>> Connection<M, R> {
    pub(super) fn owes(&self) -> bool {
        self.model().has_duties() && !self.owed.unsent.is_empty() && !self.line.closed
    }

    /// Prepares the answer to the next frame, if it asks for one. That goes out before the frame is heard, so a caller
    /// who leaves with the frame can't leave the reader waiting.
    pub(super) fn prepare_answer(&mut self) -> Result<(), Halt> {
        let (position, in_step) = (self.decoder.position(), self.decoder.in_step());
        if !self.model().has_duties() || position < self.owed.seen {
            return Ok(());
        }
        let Ok((model, frame)) = self.decoder.peek(0, in_step) else { return Ok(()) };
        self.owed.seen = position.saturating_add(1);
        let mut write = |start: usize| {
            let room = self.request.as_mut().get_mut(start..).filter(|_| model.is_ours(&frame.header))?;
            Some((start, model.write_answer(&frame, room)?))
        };
        // The last request stays for its echo, unless it has gone and leaves too little room.
        let mut answer = write(self.unsent.end);
        if matches!(answer, Some((_, (_, Err(_))))) && self.unsent.is_empty() {
            (answer, self.echo.is_due) = (write(0), false);
        }
        if let Some((start, (command, written))) = answer {
            let unsent = start..start.saturating_add(written.map_err(|problem| self.blame(Halt::Encode, problem))?);
            self.owed = Owed { command, unsent, since: self.now, ..self.owed };
        }
        Ok(())
    }

    /// Whether the reader has yet to greet, so that nothing may be sent.
    pub(super) fn awaits_greeting(&self) -> bool {
        self.model().greets() && !self.is_greeted
    }
}
