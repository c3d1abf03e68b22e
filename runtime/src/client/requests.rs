//! Calls and events, as polls of a [`Connection`].
//!
//! A poll's result borrows nothing, so that a loop can repeat it. The message is read from the frame afterwards.

use core::time::Duration;

use super::connection::{Poll, ready};
use super::poll::Heard;
use super::time::Time;
use super::{Connection, Error, Instead, Next};
use crate::{Answer, Command, Protocol};

/// One part of a command's answer: an item, a report on the way, or the reply at its end.
#[doc(alias = "ItemOrReply")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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
    until: Duration,
    /// Even no wait at all reads once.
    looked: bool,
}

impl Wait {
    /// A wait that begins now.
    pub fn new(length: Duration, now: Duration) -> Self {
        Self { until: now.plus(length), looked: false }
    }

    /// Shortens a read to what is left of the wait, if anything is.
    pub(super) fn bound<T, M: Protocol>(
        &mut self,
        next: Next<T>,
        connection: &Connection<M>,
        now: Duration,
    ) -> Option<Next<T>> {
        let Next::Read(wait) = next else { return Some(next) };
        let over = core::mem::replace(&mut self.looked, true) && connection.line.passed(self.until);
        (!over).then(|| Next::Read(wait.min(self.until.minus(now))))
    }
}

impl<M: Protocol> Connection<M> {
    /// Ready once the command that has [begun](Self::begin) is sent.
    pub fn poll_sent<E>(&mut self, command: &impl Command<M>, now: Duration) -> Poll<(), M, E> {
        while !self.is_sent() {
            if matches!(ready!(self.poll(Some(command), now)?), Heard::Event) || self.event_misfit().is_some() {
                self.keep();
            }
        }
        Ok(Next::Ready(()))
    }

    /// Ready with true when there is a [`part`](Self::part), and with false once the command is over.
    pub fn poll_part<E>(&mut self, command: &impl Command<M>, now: Duration) -> Poll<bool, M, E> {
        while self.state.is_busy() {
            match ready!(self.poll(Some(command), now)?) {
                Heard::Event => self.keep(),
                Heard::Misfit => self.tell_lost_item(command)?,
                Heard::Stray if self.event_misfit().is_some() => self.keep(),
                Heard::Stray => {}
                Heard::Ended => {
                    self.forget();
                    return Ok(Next::Ready(true));
                }
                Heard::Reply | Heard::Item | Heard::Interim(_) => return Ok(Next::Ready(true)),
            }
        }
        Ok(Next::Ready(false))
    }

    /// Ready once there is a [`reply`](Self::reply). What comes before it is passed over.
    pub fn poll_reply<E>(&mut self, command: &impl Command<M>, now: Duration) -> Poll<(), M, E> {
        while self.state.is_busy() {
            ready!(self.poll_part(command, now)?);
        }
        Ok(Next::Ready(()))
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
            _ => Err(Error::Timeout { command: command.command(), after: self.timeout(), instead: Instead::Silence }),
        }
    }

    /// Ready with true when there is an [`event`](Self::event), and with false once the wait is over.
    pub fn poll_event<E>(&mut self, wait: &mut Wait, now: Duration) -> Poll<bool, M, E> {
        self.abandon();
        if let Some(place) = self.events.find(0) {
            self.recall(place);
            self.events.remove(place);
            return self.tell_event_misfit().map(|()| Next::Ready(true));
        }
        if let Some(count) = self.events.take_lost() {
            return Err(Error::EventsLost(count));
        }
        loop {
            let next = self.poll(None, now)?;
            let Some(next) = wait.bound(next, self, now) else { return Ok(Next::Ready(false)) };
            if let Heard::Event = ready!(next) {
                return Ok(Next::Ready(true));
            }
            self.tell_event_misfit()?;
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
