//! Why a poll stops short of its result.
//!
//! The state machine passes a small [`Halt`] around, and the large [`Error`] is made of it only at the edge. That
//! saves a microcontroller many kilobytes of code.

use super::{Connection, Error, Instead};
use crate::engine::Role;
use crate::{Answer, Command, Protocol, Room};

/// What a poll found, or what must happen before the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Next<T> {
    /// The result.
    Ready(T),
    /// Read into [`Connection::room`], and tell [`Connection::received`].
    Read,
    /// Write [`Connection::unsent`], and tell [`Connection::sent`].
    Write,
}

impl<T, E> Next<Result<T, E>> {
    /// An error is a result too.
    pub fn of(outcome: Result<Next<T>, E>) -> Self {
        match outcome {
            Ok(Next::Ready(value)) => Self::Ready(Ok(value)),
            Ok(Next::Read) => Self::Read,
            Ok(Next::Write) => Self::Write,
            Err(error) => Self::Ready(Err(error)),
        }
    }
}

impl<T> From<Result<T, Halt>> for Next<Result<T, Halt>> {
    fn from(outcome: Result<T, Halt>) -> Self {
        match outcome {
            Err(Halt::Read) => Self::Read,
            Err(Halt::Write) => Self::Write,
            other => Self::Ready(other),
        }
    }
}

/// The value of a [`Next`] that is ready; any other is returned to the caller.
macro_rules! ready {
    ($next:expr) => {
        match $next {
            Next::Ready(value) => value,
            Next::Read => return Ok(Next::Read),
            Next::Write => return Ok(Next::Write),
        }
    };
}
pub(super) use ready;

/// The outcome of a procedure's poll, which may have errors of its own.
pub(crate) type Poll<T, M, E> = Result<Next<T>, Error<M, E>>;

/// Makes that of one of the connection's.
pub(super) fn explained<T, M: Protocol, E>(
    outcome: Result<T, Halt>,
    explain: impl FnOnce(Halt) -> Error<M, E>,
) -> Poll<T, M, E> {
    ready!(outcome.into()).map(Next::Ready).map_err(explain)
}

/// The I/O that is needed, or the variant of [`Error`] that has happened.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    Read,
    Write,
    /// The caller's wait is over.
    Waited,
    Closed,
    /// The current frame holds the refusal.
    Refused,
    Timeout,
    /// An answer that we owe could not be written in time.
    Unanswered,
    Endless,
    /// The connection holds the problem, as it does for `Encode`.
    Misfit,
    Encode,
    NoGreeting,
    TurnedAway,
    FrameTooLarge,
    EventsLost,
    NoEpc,
    // Only an inventory can explain the rest.
    Repeated,
    Failed,
    TagsLost,
    /// An error from before a pause.
    Held,
}

impl<M: Protocol, R: Room<M>> Connection<M, R> {
    /// Halts with this problem.
    pub(super) fn blame(&mut self, halt: Halt, problem: M::Error) -> Halt {
        self.problem = Some(problem);
        halt
    }

    /// The refusal of `command` in the current frame.
    pub(super) fn refusal(&self, command: &impl Command<M>) -> Option<M::Refusal> {
        match command.answer(self.model(), &self.frame()?) {
            Answer::Refusal(refusal) | Answer::Interim(refusal) => Some(refusal),
            _ => None,
        }
    }

    /// The error for a halt of a poll for `command`.
    pub fn explain<E>(&mut self, halt: Halt, command: &impl Command<M>) -> Error<M, E> {
        match (halt == Halt::Refused).then(|| self.refusal(command)) {
            Some(Some(refusal)) => Error::Refused { command: self.terms.command, refusal },
            _ => self.error(halt),
        }
    }

    /// The error for any halt but a refusal.
    pub(super) fn error<E>(&mut self, halt: Halt) -> Error<M, E> {
        let command = self.terms.command;
        match (halt, self.problem.take()) {
            (Halt::Closed, _) => Error::Closed,
            (Halt::Unanswered, _) if self.model().has_duties() => {
                Error::Timeout { command: self.owed.command, after: self.timeout().into(), instead: Instead::Silence }
            }
            (Halt::Endless, _) => Error::Endless { command, after: self.terms.limit.into() },
            (Halt::Misfit | Halt::TagsLost, Some(problem)) => Error::Misfit { command: Some(command), problem },
            (Halt::Encode, Some(problem)) => Error::Encode(problem),
            (Halt::NoGreeting | Halt::TurnedAway, _) if self.model().greets() => {
                match self.frame().and_then(|frame| self.model().role(&frame)).filter(|_| halt == Halt::TurnedAway) {
                    Some(Role::Greeting(Some(failure))) => Error::TurnedAway(failure),
                    _ => Error::NoGreeting(self.timeout().into()),
                }
            }
            (Halt::FrameTooLarge, _) => Error::FrameTooLarge { room: self.request.as_ref().len() },
            (Halt::EventsLost, _) => Error::EventsLost(core::mem::take(&mut self.events.lost)),
            (Halt::NoEpc, _) => Error::NoEpc,
            _ => Error::Timeout { command, after: self.terms.timeout.into(), instead: self.pending.instead },
        }
    }
}
