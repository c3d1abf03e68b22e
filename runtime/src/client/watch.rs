//! A command frame by frame, for tools that show the line.

use core::ops::ControlFlow;

use super::Connection;
use super::halt::Halt;
use super::poll::Heard;
use crate::{Command, Frame, Protocol, Room};

/// What a frame from our reader is to the command under way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Seen {
    /// Its reply, an item or a refusal.
    Answer,
    /// An answer by its header, but not by its payload.
    Misfit,
    /// An event.
    Event,
    /// None of these.
    Stray,
}

impl<M: Protocol, R: Room<M>> Connection<M, R> {
    /// Ready once the command that has [begun](Self::begin) is over, or `each` breaks.
    ///
    /// `each` is given every frame from our reader, with its offset in the stream. Events are not kept.
    pub fn poll_watched(
        &mut self,
        command: &impl Command<M>,
        each: &mut impl FnMut(Seen, u64, &Frame<'_, M::Header>) -> ControlFlow<()>,
    ) -> Result<(), Halt> {
        while self.state.is_busy() {
            let outcome = self.poll(Some(command));
            let seen = match outcome {
                Ok(Heard::Reply | Heard::Item | Heard::Interim) | Err(Halt::Refused) => Seen::Answer,
                Ok(Heard::Misfit) => Seen::Misfit,
                Ok(Heard::Event) => Seen::Event,
                Ok(Heard::Stray) => Seen::Stray,
                Ok(Heard::Ended) => break,
                Err(halt) => return Err(halt),
            };
            let flow =
                self.frame().map(|frame| each(seen, self.position().saturating_sub(frame.bytes.len() as u64), &frame));
            if outcome.is_err() || flow.is_some_and(|flow| flow.is_break()) {
                return outcome.map(drop);
            }
        }
        Ok(())
    }
}
