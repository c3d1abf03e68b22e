//! A command frame by frame, for tools that show the line.

use core::ops::ControlFlow;
use core::time::Duration;

use super::connection::{Poll, ready};
use super::poll::Heard;
use super::{Connection, Error, Next};
use crate::{Command, Frame, Protocol};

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

impl<M: Protocol> Connection<M> {
    /// Ready once the command that has [begun](Self::begin) is over, or `each` breaks.
    ///
    /// `each` is given every frame from our reader, with its offset in the stream. Events are not kept.
    pub fn poll_watched<E>(
        &mut self,
        command: &impl Command<M>,
        each: &mut impl FnMut(Seen, u64, &Frame<'_, M::Header>) -> ControlFlow<()>,
        now: Duration,
    ) -> Poll<(), M, E> {
        while self.state.is_busy() {
            let (seen, outcome) = match self.poll(Some(command), now) {
                Err(refused @ Error::Refused { .. }) => (Seen::Answer, Err(refused)),
                next => match ready!(next?) {
                    Heard::Reply | Heard::Item | Heard::Interim(_) => (Seen::Answer, Ok(())),
                    Heard::Misfit => (Seen::Misfit, Ok(())),
                    Heard::Event => (Seen::Event, Ok(())),
                    Heard::Stray => (Seen::Stray, Ok(())),
                    Heard::Ended => break,
                },
            };
            let flow =
                self.frame().map(|frame| each(seen, self.position().saturating_sub(frame.bytes.len() as u64), &frame));
            outcome?;
            if flow.is_some_and(|flow| flow.is_break()) {
                break;
            }
        }
        Ok(Next::Ready(()))
    }
}
