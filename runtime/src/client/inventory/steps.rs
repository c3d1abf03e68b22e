//! Which request of an inventory comes next.

use super::{Origin, Plan};
use crate::client::Connection;
use crate::client::halt::Halt;
use crate::client::poll::Heard;
use crate::client::time::Time;
use crate::engine::{Facts, Turn};
use crate::{Inventory, Phase, Room};

/// How often one step is sent in a row. A reader that always has more must not keep a round from ending.
pub(super) const MOST_REPEATS: u16 = 1000;

#[repr(C)]
pub(super) struct Steps<M: Inventory> {
    /// `None` once all is done.
    pub phase: Option<Phase>,
    /// Whether the stop steps follow this round, and the start steps follow those.
    pub is_paused: bool,
    /// Whether the steps that close the connection are left out for good.
    pub stays_open: bool,
    /// Whether the reader may refuse the step.
    pub is_optional: bool,
    /// Whether the phase has sent anything.
    has_sent: bool,
    /// Whether the step has been answered, and how often it has been sent again.
    has_answer: bool,
    repeats: u16,
    /// How many steps of the phase have begun.
    index: usize,
    pub plan: Plan,
    /// The end of a round that only listens.
    pub listening: Option<Time>,
    /// When the round under way began, unless it has had an error, which makes this zero.
    pub round_began: Time,
    /// When the last round began that went well.
    pub looked_until: Time,
    pub step: Option<M::Step>,
    earlier: Option<M::Step>,
    facts: Facts,
}

impl<M: Inventory> Steps<M> {
    pub fn new(plan: Plan) -> Self {
        Self {
            phase: Some(Phase::Start),
            is_paused: false,
            stays_open: false,
            is_optional: false,
            has_sent: false,
            has_answer: false,
            repeats: 0,
            index: 0,
            plan,
            listening: None,
            round_began: Time::ZERO,
            looked_until: Time::ZERO,
            step: None,
            earlier: None,
            facts: Facts::default(),
        }
    }

    /// Goes to the beginning of a phase.
    pub fn enter(&mut self, phase: Option<Phase>) {
        (self.phase, self.index, self.listening, self.has_sent) = (phase, 0, None, false);
    }

    /// Whether the stop steps are still to come.
    pub fn is_before_stop(&self) -> bool {
        matches!(self.phase, Some(Phase::Start | Phase::Round))
    }

    pub fn pause(&mut self) {
        self.is_paused |= self.phase.is_some_and(|phase| phase != Phase::Stop || self.plan.rounds == Some(0));
        if self.plan.rounds.is_none() {
            self.listening = self.listening.map(|_| Time::ZERO);
        }
        if self.phase == Some(Phase::Start) && self.index == 0 {
            self.phase = None;
        }
    }

    /// Starts again if it is to go on and has rounds left. Otherwise only the connection is still to be closed.
    pub fn end_pause(&mut self, connection: &Connection<M, impl Room<M>>, goes_on: bool) {
        self.is_paused = false;
        if goes_on && self.plan.rounds != Some(0) {
            self.phase = Some(Phase::Start);
        } else if let Some(index) = connection.model().closes_from().filter(|_| !connection.awaits_greeting()) {
            (self.phase, self.index) = (Some(Phase::Stop), index);
        }
    }

    /// The step that a frame may answer.
    pub fn of(&self, origin: Origin) -> Option<&M::Step> {
        match origin {
            Origin::Stray if self.earlier.is_some() => self.earlier.as_ref(),
            Origin::Answer | Origin::Stray => self.step.as_ref(),
            Origin::Event | Origin::Queued => None,
        }
    }

    /// Notes what later steps need to know of the current frame.
    pub fn note(&mut self, connection: &Connection<M, impl Room<M>>, heard: Heard) {
        self.has_answer |= matches!(heard, Heard::Reply | Heard::Ended);
        if let (Some(step), Heard::Reply | Heard::Item) = (&self.step, heard) {
            connection.model().note(step, connection.frame().as_ref(), &mut self.facts);
        }
    }

    pub fn count_tags(&mut self, count: usize) {
        self.facts[0] = self.facts[0].wrapping_add(count as i64);
    }

    /// True once, when a step has been repeated too often.
    pub fn is_given_up(&mut self) -> bool {
        self.repeats == MOST_REPEATS && core::mem::take(&mut self.has_answer)
    }

    /// Begins the next request, unless it is time to listen or all is done.
    #[inline(never)]
    pub fn begin_next(&mut self, connection: &mut Connection<M, impl Room<M>>) -> Result<(), Halt> {
        let was_stop = self.phase == Some(Phase::Stop) && self.index > 0;
        if let Some(step) = self.step.take().filter(|_| !was_stop) {
            self.earlier = Some(step);
        }
        while let Some(phase) = self.phase {
            let is_new_round = phase == Phase::Round && self.index == 0 && self.listening.is_none();
            if is_new_round && (self.plan.rounds == Some(0) || self.is_paused) {
                self.phase = Some(Phase::Stop);
                continue;
            }
            if let Err(problem) = self.choose(connection.model(), phase) {
                self.enter((phase != Phase::Stop).then_some(Phase::Stop));
                return Err(connection.blame(Halt::Encode, problem));
            }
            if let Some(step) = &self.step {
                connection.model().note(step, None, &mut self.facts);
                self.has_sent = true;
                connection.begin();
                break;
            }
            if phase == Phase::Round && !self.has_sent && self.goes_on_listening(connection) {
                break;
            }
            self.end(phase, connection.now);
        }
        Ok(())
    }

    /// A round that sends nothing is one timeout of listening, if rounds are counted at all.
    fn goes_on_listening(&mut self, connection: &Connection<M, impl Room<M>>) -> bool {
        let Some(end) = self.listening else {
            let uncounted = if self.is_paused { Time::ZERO } else { Time::NEVER };
            let length = self.plan.rounds.map_or(uncounted, |_| connection.timeout());
            self.listening = Some(connection.now.plus(length));
            return true;
        };
        !connection.line.passed(end)
    }

    #[inline(never)]
    fn end(&mut self, phase: Phase, now: Time) {
        let began = core::mem::replace(&mut self.round_began, now.plus(Time::TICK));
        if phase == Phase::Round {
            self.looked_until = began.max(self.looked_until);
            self.plan.rounds = self.plan.rounds.map(|rounds| rounds.wrapping_sub(1));
        }
        self.facts[0] = 0;
        self.enter((phase != Phase::Stop).then_some(Phase::Round));
    }

    /// Takes the last step again if its answer calls for that, or else the next that is sent.
    fn choose(&mut self, model: &M, phase: Phase) -> Result<(), M::Error> {
        let may_repeat = core::mem::take(&mut self.has_answer);
        (self.index, self.repeats) = match self.index.checked_sub(1) {
            Some(last) if may_repeat && model.repeats(phase, last, &self.facts)? => {
                (last, self.repeats.wrapping_add(1))
            }
            _ => (self.index, 0),
        };
        let end = model.closes_from().filter(|_| phase == Phase::Stop && (self.is_paused || self.stays_open));
        while self.step.is_none() && !self.plan.passive && end != Some(self.index) {
            (self.step, self.is_optional) = match model.step(phase, self.index, &self.facts)? {
                Turn::Send(step) => (Some(step), false),
                Turn::Try(step) => (Some(step), true),
                Turn::Skip => (None, false),
                Turn::End => break,
            };
            self.index = self.index.wrapping_add(1);
        }
        Ok(())
    }
}
