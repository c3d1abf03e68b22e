//! Calls and events, as polls of a [`Connection`].
//!
//! A poll's result borrows nothing, so that a loop can repeat it. The message is read from the frame afterwards.

use core::time::Duration;

use super::halt::{Halt, Poll, explained, ready};
use super::pending::{AnyCommand, Detail};
use super::poll::Heard;
use super::time::Time;
use super::{Connection, Error, Instead, Next};
use crate::{Answer, Command, Protocol, Room};

/// One part of a command's answer: an item, a report on the way, or the reply at its end.
#[doc(alias = "ItemOrReply")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Part<R, I, F> {
    /// One of the frames before the end.
    Item(I),
    /// A refusal that does not end the command, such as a report about one antenna.
    Interim(F),
    /// The end: always the last part.
    Reply(R),
}

/// The [`Part`] type of the command `C`.
pub type PartOf<'a, C, M> = Part<<C as Command<M>>::Reply<'a>, <C as Command<M>>::Item<'a>, <M as Protocol>::Refusal>;

/// How long a caller will wait.
#[derive(Debug)]
pub struct Wait {
    pub(super) until: Time,
    /// Even no wait at all reads once.
    looked: bool,
}

impl Wait {
    /// A wait without an end.
    pub const FOR_EVER: Self = Self::until(Time::NEVER);

    /// A wait that begins now.
    pub fn new(length: Duration, now: Duration) -> Self {
        Self::until(Time::from(now).plus(length.into()))
    }

    pub(super) const fn until(until: Time) -> Self {
        Self { until, looked: false }
    }
}

impl<M: Protocol, R: Room<M>> Connection<M, R> {
    /// As [`poll`](Self::poll), but no read outlasts the wait.
    pub(super) fn poll_within(&mut self, command: Option<&dyn AnyCommand<M>>, wait: &mut Wait) -> Result<Heard, Halt> {
        let outcome = self.poll(command);
        if outcome == Err(Halt::Read) && self.is_over(wait) { Err(Halt::Waited) } else { outcome }
    }

    fn is_over(&mut self, wait: &mut Wait) -> bool {
        self.wake.bound(wait.until);
        core::mem::replace(&mut wait.looked, true) && self.line.passed(wait.until)
    }

    /// Ready with what comes unasked, and with nothing once the wait is over.
    pub(super) fn listen<E>(&mut self, wait: &mut Wait) -> Poll<Option<Heard>, M, E> {
        match self.poll_within(None, wait) {
            Err(Halt::Waited) => Ok(Next::Ready(None)),
            outcome => explained(outcome.map(Some), |halt| self.error(halt)),
        }
    }

    /// As [`poll`](Self::poll), but a frame that is too large fails a command only if it may be an item, or no reply comes.
    fn poll_call(&mut self, command: &dyn AnyCommand<M>) -> Result<Heard, Halt> {
        loop {
            match self.poll(Some(command)) {
                Err(Halt::FrameTooLarge) if !self.is_sent() || !self.terms.has_items => {
                    (self.has_lost_frame, self.pending.has_lost_frame) = (true, true);
                }
                Err(Halt::Timeout) if self.pending.has_lost_frame => {
                    self.has_lost_frame = false;
                    return Err(Halt::FrameTooLarge);
                }
                outcome => return outcome,
            }
        }
    }

    /// Ready once the command that has [begun](Self::begin) is sent.
    #[cfg(any(feature = "std", feature = "embedded-io", feature = "embedded-io-async"))]
    pub(crate) fn poll_sent(&mut self, command: &dyn AnyCommand<M>) -> Result<(), Halt> {
        while !self.is_sent() {
            if self.poll_call(command)? == Heard::Event || self.event_misfit().is_some() {
                self.keep();
            }
        }
        Ok(())
    }

    /// Ready with true when there is a [`part`](Self::part), and with false once the command is over.
    pub(crate) fn poll_part(&mut self, command: &dyn AnyCommand<M>) -> Result<bool, Halt> {
        while self.state.is_busy() {
            match self.poll_call(command)? {
                Heard::Event => self.keep(),
                Heard::Misfit => self.tell_lost_item(command)?,
                Heard::Stray if self.event_misfit().is_some() => self.keep(),
                Heard::Stray => {}
                Heard::Ended => {
                    self.forget();
                    return Ok(true);
                }
                Heard::Reply | Heard::Item | Heard::Interim => return Ok(true),
            }
        }
        Ok(false)
    }

    /// Fails if the current frame, a misfit, may have been an item, as no better frame can take its place.
    pub(super) fn tell_lost_item(&mut self, command: &dyn AnyCommand<M>) -> Result<(), Halt> {
        let mut detail = Detail { announced: None, misfit: None };
        self.frame().filter(|_| self.terms.has_items).map(|frame| command.weigh(self.model(), &frame, &mut detail));
        detail.misfit.map_or(Ok(()), |problem| Err(self.blame(Halt::Misfit, problem)))
    }

    /// Ready once there is a [`reply`](Self::reply). What comes before it is passed over.
    pub(crate) fn poll_reply(&mut self, command: &dyn AnyCommand<M>) -> Result<(), Halt> {
        while self.poll_part(command)? {}
        Ok(())
    }

    /// The part that the last poll found.
    pub fn part<C: Command<M>>(&self, command: &C) -> Option<PartOf<'_, C, M>> {
        let Some(frame) = self.frame() else { return command.no_reply().map(Part::Reply) };
        match command.answer(self.model(), &frame) {
            Answer::Reply(reply) => Some(Part::Reply(reply)),
            Answer::Item(item, _) => Some(Part::Item(item)),
            Answer::Interim(refusal) => Some(Part::Interim(refusal)),
            Answer::Refusal(_) | Answer::Misfit(_) | Answer::Unrelated => None,
        }
    }

    /// The reply that the last poll found.
    pub fn reply<C: Command<M>, E>(&self, command: &C) -> Result<C::Reply<'_>, Error<M, E>> {
        match self.part(command) {
            Some(Part::Reply(reply)) => Ok(reply),
            // Only a command that silence ends, and that has nothing to stand for its reply.
            _ => Err(Error::Timeout {
                command: command.command(),
                after: self.timeout().into(),
                instead: Instead::Silence,
            }),
        }
    }

    /// Ready with true when there is an [`event`](Self::event), and with false once the wait is over.
    pub fn poll_event<E>(&mut self, wait: &mut Wait) -> Poll<bool, M, E> {
        self.abandon();
        if let Some(place) = self.events.find(0) {
            self.recall(place);
            self.events.remove(place);
            return self.tell_event_misfit().map(|()| Next::Ready(true));
        }
        if self.events.lost > 0 {
            return Err(self.error(Halt::EventsLost));
        } else if core::mem::take(&mut self.has_lost_frame) {
            return Err(self.error(Halt::FrameTooLarge));
        }
        loop {
            match ready!(self.listen(wait)?) {
                None => return Ok(Next::Ready(false)),
                Some(Heard::Event) => return Ok(Next::Ready(true)),
                Some(_) => self.tell_event_misfit()?,
            }
        }
    }

    fn event_misfit(&self) -> Option<M::Error> {
        self.model().event_misfit(&self.frame()?).filter(|_| self.event().is_none())
    }

    fn tell_event_misfit<E>(&self) -> Result<(), Error<M, E>> {
        self.event_misfit().map_or(Ok(()), |problem| Err(Error::Misfit { command: None, problem }))
    }

    /// The event that the last poll found.
    pub fn event(&self) -> Option<M::Event<'_>> {
        self.model().event(&self.frame()?)
    }
}
