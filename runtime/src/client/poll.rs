//! One poll of a [`Connection`], phase by phase.

use core::time::Duration;

use super::connection::{FrameIn, Poll};
use super::line::IDLE_GAP;
use super::pending::{AnyCommand, Pending, Verdict};
use super::state::{Ending, State};
use super::time::Time;
use super::{Connection, Error, Instead, Next};
use crate::decoder::Found;
use crate::engine::Role;
use crate::{Answer, Damage, End, Protocol};

/// Transports are never asked to wait longer, as some overflow.
const LONGEST_WAIT: Duration = Duration::from_secs(60);

/// What happened on the line. But for `Ended`, it is about the [current frame](Connection::frame).
pub(super) enum Heard<R> {
    Reply,
    Item,
    Interim(R),
    /// Silence or a count has ended the command.
    Ended,
    /// A frame with the header of an answer, but not its payload.
    Misfit,
    Event,
    /// A frame from our reader that nobody waits for.
    Stray,
}

type Outcome<M, E> = Result<Heard<<M as Protocol>::Refusal>, Error<M, E>>;

/// The command that the caller is polling for, if any.
type Asking<'a, M> = Option<&'a dyn AnyCommand<M>>;

/// What the time has shown of the line.
#[derive(Clone, Copy)]
struct Lull {
    /// The reader has stopped talking.
    is_idle: bool,
    /// The pending command's deadline has passed.
    is_overdue: bool,
}

impl Lull {
    fn has_come(self) -> bool {
        self.is_idle || self.is_overdue
    }
}

impl<M: Protocol> Connection<M> {
    /// Goes on until something is heard or I/O is needed.
    pub(super) fn poll<E>(&mut self, command: Asking<M>, now: Duration) -> Poll<Heard<M::Refusal>, M, E> {
        if let State::Over(ending) = self.state {
            return self.tell_ending(ending).map(Next::Ready);
        }
        loop {
            if let Some(wait) = self.time_to_answer(now).or(self.time_to_write(now)) {
                return Ok(Next::Write(wait.min(LONGEST_WAIT)));
            }
            let lull = Lull { is_idle: self.line.quiet >= IDLE_GAP, is_overdue: self.is_overdue() };
            if let Some(heard) = self.hear(command, lull, now) {
                return heard.map(Next::Ready);
            }
            if self.owes() {
                continue;
            }
            if self.line.closed {
                self.state = State::Idle;
                return Err(Error::Closed);
            }
            if self.give_up_frame(command, lull) {
                continue;
            }
            // Noise may have gone since the lull was seen, and with it the reason to wait out a silence.
            if self.is_overdue() {
                let Some(pending) = self.end_wait() else { continue };
                return pending.expire().map(|()| Next::Ready(Heard::Ended));
            }
            match (command, command.and_then(|_| self.time_to_launch(lull))) {
                (Some(command), Some(clear)) if self.line.passed(clear) => self.launch(command, now)?,
                (_, clear) => return Ok(Next::Read(self.time_to_wake(clear).minus(now).min(LONGEST_WAIT))),
            }
        }
    }

    fn tell_ending<E>(&mut self, ending: Ending) -> Outcome<M, E> {
        self.state = State::Idle;
        match ending {
            Ending::Counted => Ok(Heard::Ended),
            Ending::Overrun { command, limit } => Err(Error::Endless { command, after: limit }),
        }
    }

    /// How long the rest of the request may take, if some is still to be written.
    fn time_to_write(&self, now: Duration) -> Option<Duration> {
        let pending = self.state.pending().filter(|_| !self.unsent.is_empty() && !self.line.closed)?;
        Some(pending.since.plus(pending.timeout).minus(now))
    }

    /// Goes through the held bytes, up to the next frame from our reader.
    fn hear<E>(&mut self, command: Asking<M>, lull: Lull, now: Duration) -> Option<Outcome<M, E>> {
        if lull.has_come() {
            self.decoder.idle();
        }
        while self.skip_echo(command) || lull.has_come() || self.line.closed {
            match self.prepare_answer(now) {
                Err(error) => return Some(Err(error)),
                Ok(()) if self.owes() => return None,
                Ok(()) => {}
            }
            let (start, found) = self.decoder.advance(&mut &[][..])?;
            let is_fresh = self.decoder.position().saturating_sub(found.len() as u64) >= self.fresh;
            match found {
                Found::Frame(split) => {
                    self.current = Some((FrameIn::Decoder(start), split));
                    if let Some(outcome) = self.classify(command, is_fresh, now) {
                        return Some(outcome);
                    }
                }
                Found::Noise(_, damage) => {
                    let is_expected = self.frames > 0 || is_fresh && self.state.pending().is_some();
                    self.has_met_damage |= is_expected && matches!(damage, Damage::Checksum { .. });
                    self.note(is_fresh, Instead::Noise(damage));
                }
            }
        }
        None
    }

    /// Returns false while it is too early to tell whether the held bytes are the request's echo.
    fn skip_echo(&mut self, command: Asking<M>) -> bool {
        self.decoder.skip_padding();
        let request = self.request.as_ref().get(..self.unsent.end).unwrap_or_default();
        // Until it is sent, a command has no claim on any frame.
        self.stale() > 0 || self.echo.skip(&mut self.decoder, request, command.filter(|_| !self.state.is_queued()))
    }

    /// What the current frame means; nothing, if another reader sent it or it only acknowledges.
    fn classify<E>(&mut self, command: Asking<M>, is_fresh: bool, now: Duration) -> Option<Outcome<M, E>> {
        let Some(frame) = self.frame().filter(|frame| self.model().is_ours(&frame.header)) else {
            self.note(is_fresh, Instead::OtherReader);
            return None;
        };
        let command = command.filter(|_| is_fresh && self.state.pending().is_some());
        let verdict = command.map_or(Answer::Unrelated, |command| command.judge(self.model(), &frame));
        let is_answer =
            matches!(self.state, State::Running(_)) && !matches!(verdict, Answer::Misfit(_) | Answer::Unrelated);
        let is_event = !is_answer && self.model().event(&frame).is_some();
        let role = if is_event { self.model().role(&frame) } else { None };
        self.frames = self.frames.saturating_add(1);
        match role {
            Some(Role::Ack) => {
                self.state.pending_mut().filter(|_| is_fresh)?.acknowledge(now);
                return None;
            }
            Some(Role::Greeting(Some(failure))) if !self.is_greeted => {
                self.state = State::Idle;
                return Some(Err(Error::TurnedAway(failure)));
            }
            other => self.is_greeted |= matches!(other, Some(Role::Greeting(_))),
        }
        match (&mut self.state, verdict) {
            (State::Running(_), verdict) if is_answer => return self.take_answer(verdict, now),
            (State::Running(pending), Answer::Misfit(problem)) if !is_event => {
                pending.note_misfit(problem, now);
                return Some(Ok(Heard::Misfit));
            }
            (State::Running(pending), _) if is_fresh => pending.note(Instead::OtherFrames),
            (State::Draining { abandoned, .. }, verdict) if is_fresh => abandoned.drain(&verdict, is_event, now),
            _ => {}
        }
        Some(Ok(if is_event { Heard::Event } else { Heard::Stray }))
    }

    /// Moves the running command on by a part of its answer.
    fn take_answer<E>(&mut self, verdict: Verdict<M>, now: Duration) -> Option<Outcome<M, E>> {
        let pending = self.state.pending_mut()?;
        let (command, overrun) = (pending.command, pending.limit_at().is_some_and(|limit| self.line.passed(limit)));
        let overrun = pending.limit.filter(|_| overrun).map(|limit| State::Over(Ending::Overrun { command, limit }));
        pending.progress(now);
        self.echo.is_due = false;
        let (next, outcome) = match verdict {
            Answer::Item((), announced) if pending.count(announced) => {
                (Some(State::Over(Ending::Counted)), Ok(Heard::Item))
            }
            Answer::Item(..) => (overrun, Ok(Heard::Item)),
            Answer::Interim(refusal) => (overrun, Ok(Heard::Interim(refusal))),
            Answer::Refusal(refusal) => (Some(State::Idle), Err(Error::Refused { command, refusal })),
            _ => (Some(State::Idle), Ok(Heard::Reply)),
        };
        if let Some(next) = next {
            self.state = next;
        }
        Some(outcome)
    }

    /// Gives up an unfinished frame that has stalled, or behind whose start lies what the command awaits.
    fn give_up_frame(&mut self, command: Asking<M>, lull: Lull) -> bool {
        if !self.decoder.held().is_empty() && self.line.quiet >= self.patience() {
            self.decoder.give_up(usize::MAX);
            return true;
        }
        let command = command.filter(|_| lull.has_come() && !self.state.is_queued());
        let (Some(command), Some(pending)) = (command, self.state.pending()) else { return false };
        // While a reply is still to come, an item in there is as likely to be part of an EPC.
        let takes_items = lull.is_overdue || pending.end != End::Reply;
        self.decoder.look_behind(self.stale(), |model, frame| match command.judge(model, frame) {
            Answer::Reply(()) | Answer::Refusal(_) => true,
            Answer::Item(..) | Answer::Interim(_) => takes_items,
            Answer::Misfit(_) => lull.is_overdue,
            Answer::Unrelated => false,
        })
    }

    /// Ends the wait for a command that is overdue. Returns that if its caller is to be told.
    fn end_wait(&mut self) -> Option<Pending<M>> {
        self.note(self.under_way(), Instead::Noise(Damage::Cut));
        self.state.end_pending()
    }

    /// When a queued command may go. Out of step, a reply with no marker or checksum would be taken for noise.
    fn time_to_launch(&self, lull: Lull) -> Option<Duration> {
        let State::Queued(since) = self.state else { return None };
        if self.awaits_greeting() {
            return Some(since.plus(self.timeout()));
        }
        Some(if self.decoder.in_step() || lull.is_idle { since } else { since.plus(IDLE_GAP.times(2)) })
    }

    fn launch<E>(&mut self, command: &dyn AnyCommand<M>, now: Duration) -> Result<(), Error<M, E>> {
        (self.state, self.unsent, self.echo.is_due) = (State::Idle, 0..0, false);
        if self.awaits_greeting() {
            return Err(Error::NoGreeting(self.timeout()));
        } else if core::mem::take(&mut self.is_number_taken) {
            self.decoder.model_mut().count_request();
        }
        self.unsent.end = command.encode(self.decoder.model(), self.request.as_mut()).map_err(Error::Encode)?;
        self.is_number_taken = true;
        self.fresh = self.decoder.position().saturating_add(self.decoder.held().len() as u64);
        self.echo.is_due = true;
        self.state = State::Running(command.pending(self.model(), self.timeout, now));
        Ok(())
    }

    /// The next moment at which silence would change anything.
    fn time_to_wake(&self, launch: Option<Duration>) -> Duration {
        let limit = self.state.pending().and_then(Pending::limit_at).filter(|limit| !self.line.passed(*limit));
        let stall = self.line.quiet_at(self.patience()).filter(|_| !self.decoder.held().is_empty());
        let moments = [launch, self.deadline(), limit, stall, self.line.quiet_at(IDLE_GAP)];
        moments.into_iter().flatten().fold(Duration::MAX, Duration::min)
    }

    fn deadline(&self) -> Option<Duration> {
        Some(self.state.pending()?.deadline(self.under_way()))
    }

    fn is_overdue(&self) -> bool {
        self.deadline().is_some_and(|deadline| self.line.passed(deadline))
    }

    /// How long the rest of a frame may take.
    fn patience(&self) -> Duration {
        self.state.pending().map_or_else(|| self.timeout(), |pending| pending.timeout).max(IDLE_GAP)
    }

    /// Notes what came in place of the answer, if it came after the request.
    fn note(&mut self, is_fresh: bool, instead: Instead) {
        if let Some(pending) = self.state.pending_mut().filter(|_| is_fresh) {
            pending.note(instead);
        }
    }

    /// How many of the held bytes came before the request went.
    fn stale(&self) -> usize {
        usize::try_from(self.fresh.saturating_sub(self.decoder.position())).unwrap_or(usize::MAX)
    }

    /// Whether part of a frame has come since the request went.
    fn under_way(&self) -> bool {
        self.decoder.held().len() > self.stale()
    }
}
