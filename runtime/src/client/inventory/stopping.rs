//! Stops an inventory, for good or for a pause.

use super::{Rounds, Told};
use crate::client::halt::{Halt, Poll, ready};
use crate::client::pending::LONGEST_DRAIN;
use crate::client::time::Time;
use crate::client::{Connection, Error, Next, Wait};
use crate::{Inventory, Phase, Room, TagRead};

/// The tags and errors that came while an inventory was being paused.
#[cfg(feature = "alloc")]
pub(super) type Held<M> = alloc::collections::VecDeque<Result<(Told, TagRead), Error<M, core::convert::Infallible>>>;

impl<M: Inventory> Rounds<M> {
    /// Goes on to the stop steps. With patience a step under way gets one more timeout, as a busy reader may be deaf.
    pub fn stop(&mut self, connection: &mut Connection<M, impl Room<M>>, is_patient: bool) {
        if self.steps.is_paused && self.steps.phase.is_none() {
            self.end_pause(connection, false);
        }
        self.steps.is_paused = false;
        if !self.steps.is_before_stop() {
            return;
        }
        self.steps.enter((!connection.awaits_greeting()).then_some(Phase::Stop));
        if !connection.is_sent() {
            connection.abandon();
        }
        self.is_stopping = connection.state.is_busy();
        connection.cut_off(is_patient.into());
    }

    /// Goes on to the stop steps once the round is over. Behind those, [`advance`](Self::advance) starts again.
    pub fn pause(&mut self) {
        self.steps.pause();
    }

    /// Takes the connection back, with the events that it has queued meanwhile.
    pub(super) fn end_pause(&mut self, connection: &mut Connection<M, impl Room<M>>, goes_on: bool) {
        connection.abandon();
        self.queued = Some(0);
        self.steps.end_pause(connection, goes_on);
    }

    /// Ready once [stopped](Self::stop) or [paused](Self::pause). An error does not keep the stop steps from being
    /// sent; the first is told.
    pub fn poll_stopped<E>(
        &mut self,
        connection: &mut Connection<M, impl Room<M>>,
        each: &mut impl FnMut(Told, TagRead),
        failure: &mut Option<Error<M, E>>,
    ) -> Poll<(), M, E> {
        loop {
            match ready!(self.run_out(connection, each).into()) {
                Ok(()) => return failure.take().map_or(Ok(Next::Ready(())), Err),
                Err(Halt::Closed) => return Err(Error::Closed),
                Err(halt) => drop(failure.get_or_insert(self.explain(connection, halt))),
            }
        }
    }

    /// The same, but only a stop step can fail it. Tags and other errors are held for the polls that follow.
    #[cfg(feature = "alloc")]
    pub fn poll_holding<E>(
        &mut self,
        connection: &mut Connection<M, impl Room<M>>,
        failure: &mut Option<Error<M, E>>,
    ) -> Poll<(), M, E> {
        loop {
            let mut held = core::mem::take(&mut self.held);
            let outcome = self.run_out(connection, &mut |told, tag| held.push_back(Ok((told, tag))));
            self.held = held;
            let halt = match ready!(outcome.into()) {
                Ok(()) => return failure.take().map_or(Ok(Next::Ready(())), Err),
                Err(Halt::Closed) => return Err(Error::Closed),
                Err(halt) => halt,
            };
            let is_of_tags = matches!(halt, Halt::NoEpc | Halt::TagsLost | Halt::EventsLost | Halt::FrameTooLarge);
            if is_of_tags || self.steps.is_before_stop() {
                let error = self.explain(connection, halt);
                self.held.push_back(Err(error));
            } else {
                failure.get_or_insert(self.explain(connection, halt));
            }
        }
    }

    /// Hands out tags until the last step is over, or something halts it.
    fn run_out(
        &mut self,
        connection: &mut Connection<M, impl Room<M>>,
        each: &mut impl FnMut(Told, TagRead),
    ) -> Result<(), Halt> {
        loop {
            if self.steps.is_paused && self.steps.is_before_stop() {
                connection.cut_off(LONGEST_DRAIN);
                // A round that may be cut off has no timeout to tell of, and does not count against a tag.
                (self.is_stopping, self.steps.round_began) = (connection.state.is_busy(), Time::ZERO);
            }
            match self.go_on(connection, &mut { Wait::FOR_EVER }, false)? {
                Told::Done => return Ok(()),
                told @ (Told::Tag | Told::Arrived | Told::Left) => self.tag().map_or((), |tag| each(told, tag)),
                _ => {}
            }
        }
    }
}
