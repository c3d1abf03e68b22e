//! One poll of a [`Connection`], phase by phase.

use super::connection::FrameIn;
use super::halt::Halt;
use super::line::IDLE_GAP;
use super::pending::{AnyCommand, Detail, Pending, Verdict};
use super::state::State;
use super::time::Time;
use super::{Connection, Instead};
use crate::decoder::Found;
use crate::engine::Role;
use crate::slices::part;
use crate::{Damage, Protocol, Room};

/// What happened on the line. But for `Ended`, it is about the [current frame](Connection::frame).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Heard {
    Reply,
    Item,
    Interim,
    /// Silence or a count has ended the command.
    Ended,
    /// A frame with the header of an answer, but not its payload.
    Misfit,
    Event,
    /// A frame from our reader that nobody waits for.
    Stray,
}

/// The command that the caller is polling for, if any.
type Asking<'a, M> = Option<&'a dyn AnyCommand<M>>;

impl<M: Protocol, R: Room<M>> Connection<M, R> {
    /// Goes on until something is heard or I/O is needed.
    pub(super) fn poll(&mut self, command: Asking<M>) -> Result<Heard, Halt> {
        if let ending @ (State::Counted | State::Endless) = self.state {
            self.state = State::Idle;
            return if ending == State::Counted { Ok(Heard::Ended) } else { Err(Halt::Endless) };
        }
        loop {
            self.write_first()?;
            self.wake = Time::NEVER;
            let (is_idle, is_overdue) = (self.line.is_quiet_for(IDLE_GAP, &mut self.wake), self.is_overdue());
            if let Some(outcome) = self.hear(command, is_idle || is_overdue) {
                return outcome;
            }
            if self.owes() {
                continue;
            }
            if self.line.closed {
                self.state = State::Idle;
                return Err(Halt::Closed);
            }
            if self.give_up_frame(command.filter(|_| is_idle || is_overdue), is_overdue) {
                continue;
            }
            // Noise may have gone since, and with it the reason to wait out a silence.
            if self.is_overdue() {
                self.note(self.under_way(), Instead::Noise(Damage::Cut));
                if self.state.end_pending() {
                    return self.expire();
                }
                continue;
            }
            match (command, self.state) {
                (Some(command), State::Queued) if self.has_come(self.time_to_launch(is_idle)) => {
                    self.launch(command)?
                }
                _ => {
                    // Only to wake up for it.
                    let _ = self.state.is_pending() && self.has_come(self.pending.limit_at);
                    return Err(Halt::Read);
                }
            }
        }
    }

    /// Whether all that came up to this moment has been read. If not, the next read ends by then.
    fn has_come(&mut self, moment: Time) -> bool {
        if !self.line.passed(moment) {
            self.wake.bound(moment);
        }
        self.line.passed(moment)
    }

    /// Halts while some of a request, or of an answer that we owe, is still to be written.
    fn write_first(&mut self) -> Result<(), Halt> {
        let is_stuck = core::mem::take(&mut self.is_stuck);
        if self.owes() {
            self.wake = self.owed.since.plus(self.timeout());
            if is_stuck {
                self.owed.unsent = 0..0;
                return Err(Halt::Unanswered);
            }
        } else if self.state.is_pending() && !self.unsent.is_empty() && !self.line.closed {
            self.wake = self.pending.since.plus(self.terms.timeout);
            if is_stuck {
                self.state.end_pending();
                return Err(Halt::Timeout);
            }
        } else {
            return Ok(());
        }
        Err(Halt::Write)
    }

    /// Goes through the held bytes, up to the next frame from our reader. In a lull, no more are on their way.
    fn hear(&mut self, command: Asking<M>, is_lull: bool) -> Option<Result<Heard, Halt>> {
        if is_lull {
            self.decoder.idle();
        }
        while self.skip_echo(command) || is_lull || self.line.closed {
            match self.prepare_answer() {
                Err(halt) => return Some(Err(halt)),
                Ok(()) if self.owes() => return None,
                Ok(()) => {}
            }
            self.is_overflowing &= !self.decoder.in_step();
            let (start, found) = self.decoder.advance()?;
            let is_fresh = self.decoder.position().wrapping_sub(found.len() as u64) >= self.fresh;
            match found {
                Found::Frame(split) => {
                    self.current = Some((FrameIn::Decoder(start), split));
                    if let Some(outcome) = self.classify(command, is_fresh) {
                        return Some(outcome);
                    }
                }
                Found::Noise(_, damage) => {
                    let is_expected = self.frames > 0 || is_fresh && self.state.is_pending();
                    self.has_met_damage |= is_expected && matches!(damage, Damage::Checksum { .. });
                    self.note(is_fresh, Instead::Noise(damage));
                    if matches!(damage, Damage::TooLarge) && !core::mem::replace(&mut self.is_overflowing, true) {
                        return Some(Err(Halt::FrameTooLarge));
                    }
                }
            }
        }
        None
    }

    /// Returns false while it is too early to tell whether the held bytes are the request's echo.
    #[inline(never)]
    fn skip_echo(&mut self, command: Asking<M>) -> bool {
        self.decoder.skip_padding();
        let request = part(self.request.as_ref(), 0..self.unsent.end);
        // Until it is sent, a command has no claim on any frame.
        self.stale() > 0 || self.echo.skip(&mut self.decoder, request, command.filter(|_| !self.state.is_queued()))
    }

    /// What the current frame means; nothing, if another reader sent it or it only acknowledges.
    #[inline(never)]
    fn classify(&mut self, command: Asking<M>, is_fresh: bool) -> Option<Result<Heard, Halt>> {
        let (model, frame) = (self.model(), self.frame()?);
        if !model.is_ours(&frame.header) {
            self.note(is_fresh, Instead::OtherReader);
            return None;
        }
        let (is_awaited, is_running) = (is_fresh && self.state.is_pending(), self.state == State::Running);
        let mut detail = Detail { announced: None, misfit: None };
        let verdict =
            command.filter(|_| is_awaited).map_or(Verdict::Unrelated, |own| own.weigh(model, &frame, &mut detail));
        let is_answer = is_running && !matches!(verdict, Verdict::Misfit | Verdict::Unrelated);
        let is_event = M::HAS_EVENTS && !is_answer && model.event(&frame).is_some();
        let role = if is_event && (model.greets() || model.acknowledges()) { model.role(&frame) } else { None };
        self.frames = self.frames.wrapping_add(1);
        match role {
            Some(Role::Ack) => {
                is_awaited.then(|| self.pending.acknowledge(self.now));
                return None;
            }
            Some(Role::Greeting(Some(_))) if !self.is_greeted => {
                self.state = State::Idle;
                return Some(Err(Halt::TurnedAway));
            }
            other => self.is_greeted |= matches!(other, Some(Role::Greeting(_))),
        }
        if is_answer {
            return Some(self.take_answer(verdict, detail.announced));
        }
        self.note(is_fresh && is_running, Instead::OtherFrames);
        if is_awaited && !is_running {
            self.pending.drain(&self.terms, verdict, is_event, self.now);
        } else if verdict == Verdict::Misfit && !is_event {
            self.pending.note_misfit(&self.terms, self.now);
            if self.misfit.is_none() {
                self.misfit = detail.misfit;
            }
            return Some(Ok(Heard::Misfit));
        }
        Some(Ok(if is_event { Heard::Event } else { Heard::Stray }))
    }

    /// Moves the running command on by a part of its answer.
    fn take_answer(&mut self, verdict: Verdict, announced: Option<u32>) -> Result<Heard, Halt> {
        if self.line.passed(self.pending.limit_at) {
            self.state = State::Endless;
        }
        self.pending.progress(&self.terms, self.now);
        self.echo.is_due = false;
        let (state, outcome) = match verdict {
            Verdict::Item if self.pending.count(&self.terms, announced) => (State::Counted, Ok(Heard::Item)),
            Verdict::Item => (self.state, Ok(Heard::Item)),
            Verdict::Interim => (self.state, Ok(Heard::Interim)),
            Verdict::Refusal => (State::Idle, Err(Halt::Refused)),
            _ => (State::Idle, Ok(Heard::Reply)),
        };
        self.state = state;
        outcome
    }

    /// Gives up an unfinished frame that has stalled, or behind whose start lies what the command awaits.
    fn give_up_frame(&mut self, command: Asking<M>, is_overdue: bool) -> bool {
        if !self.decoder.held().is_empty() && self.line.is_quiet_for(self.stall(), &mut self.wake) {
            self.decoder.give_up(usize::MAX);
            return true;
        }
        let (Some(command), State::Running | State::Draining) = (command, self.state) else { return false };
        // While a reply is still to come, an item in there is as likely to be part of an EPC.
        let takes_items = is_overdue || !self.terms.has_reply;
        self.decoder.look_behind(self.stale(), |model, frame| match command.judge(model, frame) {
            Verdict::Reply | Verdict::Refusal => true,
            Verdict::Item | Verdict::Interim => takes_items,
            Verdict::Misfit => is_overdue,
            Verdict::Unrelated => false,
        })
    }

    /// How the command ends once its deadline has passed.
    fn expire(&mut self) -> Result<Heard, Halt> {
        // Among items, a misfit was told as it came.
        let is_told = self.misfit.is_none() || self.terms.has_items;
        if self.pending.is_accounted_for(&self.terms) || self.pending.may_fall_silent(&self.terms) && is_told {
            return Ok(Heard::Ended);
        }
        Err(self.misfit.take().map_or(Halt::Timeout, |problem| self.blame(Halt::Misfit, problem)))
    }

    /// When a queued command may go. Out of step, a reply with no marker or checksum would be taken for noise.
    fn time_to_launch(&self, is_idle: bool) -> Time {
        self.begun.plus(match self.awaits_greeting() {
            true => self.timeout(),
            false if self.decoder.in_step() || is_idle => Time::ZERO,
            false => IDLE_GAP.times(2),
        })
    }

    #[inline(never)]
    fn launch(&mut self, command: &dyn AnyCommand<M>) -> Result<(), Halt> {
        (self.state, self.unsent, self.echo.is_due) = (State::Idle, 0..0, false);
        if self.awaits_greeting() {
            return Err(Halt::NoGreeting);
        } else if core::mem::take(&mut self.is_number_taken) {
            self.decoder.model_mut().count_request();
        }
        let written = command.launch(self.decoder.model(), self.request.as_mut(), &mut self.terms);
        self.unsent.end = written.map_err(|problem| self.blame(Halt::Encode, problem))?;
        self.terms.timeout = self.timeout.unwrap_or(self.terms.timeout);
        self.fresh = self.decoder.position().wrapping_add(self.decoder.held().len() as u64);
        (self.state, self.pending, self.misfit) = (State::Running, Pending::new(self.now), None);
        (self.is_number_taken, self.echo.is_due) = (true, true);
        Ok(())
    }

    fn is_overdue(&mut self) -> bool {
        self.state.is_pending() && self.has_come(self.pending.deadline(&self.terms, self.under_way()))
    }

    /// How long the rest of a frame may take.
    fn stall(&self) -> Time {
        IDLE_GAP.max(if self.state.is_pending() { self.terms.timeout } else { self.timeout() })
    }

    /// Notes what came in place of the answer, if it came after the request.
    fn note(&mut self, is_fresh: bool, instead: Instead) {
        if is_fresh && self.state.is_pending() {
            self.pending.note(instead);
        }
    }

    /// How many of the held bytes came before the request went.
    #[inline(never)]
    fn stale(&self) -> usize {
        if self.fresh > self.position() { self.fresh.wrapping_sub(self.position()) as usize } else { 0 }
    }

    /// Whether part of a frame has come since the request went.
    fn under_way(&self) -> bool {
        self.decoder.held().len() > self.stale()
    }
}
