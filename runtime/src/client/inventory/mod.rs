//! Reads tags from any model: its start steps, its rounds, its stop steps.

mod batch;
mod plan;
mod presence;
mod steps;
mod stopping;

use batch::{Batch, Origin};
pub use plan::{Plan, Polled};
pub use presence::Presence;
use steps::{MOST_REPEATS, Steps};

use super::halt::{Halt, Poll, explained, ready};
use super::pending::AnyCommand;
use super::poll::Heard;
use super::time::Time;
use super::{Connection, Error, Next, Wait};
use crate::engine::Role;
use crate::{Command, Frame, Inventory, Protocol, Room, TagRead};

/// What an inventory has to tell: a variant of [`Polled`] without its contents.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Told {
    Tag,
    Arrived,
    Left,
    Interim,
    /// A refusal that came while a round only listened.
    Unasked,
    Pending,
    Endless,
    Done,
}

type FrameOf<'a, M> = Frame<'a, <M as crate::Framing>::Header>;

type TagReads<M> =
    fn(&M, Option<&<M as Inventory>::Step>, &FrameOf<M>, &mut dyn FnMut(TagRead)) -> Result<(), <M as Protocol>::Error>;

/// The refusal in a frame that came unasked.
type Unasked<M> = fn(&M, &FrameOf<M>) -> Option<<M as Protocol>::Refusal>;

/// What a frame is to the connection, and the tags that it reports as gone.
type Roles<M> = (fn(&M, &FrameOf<M>) -> Option<Role>, TagReads<M>);

/// An inventory under way.
// In this order, what is used most lies within reach of a microcontroller's short instructions.
#[repr(C)]
pub struct Rounds<M: Inventory> {
    /// Whether the step under way is only waited out.
    is_stopping: bool,
    is_cut_short: bool,
    /// How far the events that were queued beforehand have been searched, until all are.
    queued: Option<usize>,
    answered: u64,
    /// Chosen once, so that only the chosen ones are linked.
    tag_reads: TagReads<M>,
    refusal: Unasked<M>,
    /// The same, once anyone wants to know more than that tags were read.
    roles: Option<Roles<M>>,
    steps: Steps<M>,
    batch: Batch,
    #[cfg(feature = "alloc")]
    held: stopping::Held<M>,
}

impl<M: Inventory> Rounds<M> {
    /// An inventory that has sent nothing yet.
    #[inline(always)]
    pub fn new(connection: &mut Connection<M, impl Room<M>>, plan: Plan) -> Self {
        connection.abandon();
        // Where size counts, an inventory that asks has no code for the answers of other commands.
        let is_open = !crate::SMALL || plan.passive;
        let tag_reads: TagReads<M> = match is_open {
            true => |model, step, frame, mut each| model.tag_reads(step, frame, &mut each),
            false => |model, step, frame, mut each| model.own_tag_reads(step, frame, &mut each),
        };
        Self {
            is_stopping: false,
            is_cut_short: false,
            queued: Some(0),
            answered: 0,
            tag_reads,
            refusal: if is_open || !M::ASKS { M::refusal } else { |_, _| None },
            roles: None,
            steps: Steps::new(plan),
            batch: Batch::new(),
            #[cfg(feature = "alloc")]
            held: Default::default(),
        }
    }

    /// For a procedure: it leaves the connection open, and earlier events in their queue, as their tags may be long gone.
    pub fn in_passing(mut self) -> Self {
        self.keep_open();
        Self { queued: None, ..self }
    }

    /// Leaves out the steps that close the connection.
    pub fn keep_open(&mut self) {
        self.steps.stays_open = true;
    }

    /// How many steps have ended well.
    pub fn answered(&self) -> u64 {
        self.answered
    }

    /// Whether the wait for a step's end ran out after [`stop`](Self::stop). That is no error, as it was to end anyway.
    pub fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }

    /// The plan without the rounds that are over.
    pub fn remaining(&self) -> Plan {
        self.steps.plan
    }

    /// Ready with the next tag, or with the reason that there is none. It can be polled again after an error.
    pub fn advance(&mut self, connection: &mut Connection<M, impl Room<M>>, wait: &mut Wait) -> Result<Told, Halt> {
        self.go_on(connection, wait, true)
    }

    #[inline(never)]
    fn go_on(
        &mut self,
        connection: &mut Connection<M, impl Room<M>>,
        wait: &mut Wait,
        resumes: bool,
    ) -> Result<Told, Halt> {
        #[cfg(feature = "alloc")]
        match self.held.front() {
            Some(&Ok((told, tag))) => {
                self.held.pop_front();
                self.batch.show(tag);
                return Ok(told);
            }
            Some(Err(_)) => return Err(Halt::Held),
            None => {}
        }
        loop {
            if let Some(told) = self.batch.next() {
                return Ok(told);
            } else if self.batch.has_more {
                self.read_batch(connection)?;
            } else if let Some(from) = self.queued.filter(|_| M::HAS_EVENTS) {
                self.recall(connection, from)?;
            } else if self.steps.is_given_up() {
                return Err(Halt::Repeated);
            } else if self.steps.phase.is_none() {
                if !resumes || !self.steps.is_paused {
                    return Ok(Told::Done);
                }
                self.end_pause(connection, true);
            } else if let Some(told) = self.run_step(connection, wait)? {
                return Ok(told);
            }
        }
    }

    /// As [`advance`](Self::advance), with the contents.
    pub fn poll<E>(
        &mut self,
        connection: &mut Connection<M, impl Room<M>>,
        wait: &mut Wait,
    ) -> Poll<Polled<M::Refusal>, M, E> {
        let told = ready!(explained(self.advance(connection, wait), |halt| self.explain(connection, halt))?);
        Ok(Next::Ready(self.polled(connection, told)))
    }

    /// The tag that was told of last.
    pub fn tag(&self) -> Option<TagRead> {
        self.batch.tag()
    }

    /// Gives what was told last its contents.
    pub fn polled(&self, connection: &Connection<M, impl Room<M>>, told: Told) -> Polled<M::Refusal> {
        let polled = match told {
            Told::Tag => self.tag().map(Polled::Tag),
            Told::Arrived => self.tag().map(Polled::Arrived),
            Told::Left => self.tag().map(Polled::Left),
            Told::Endless => Some(Polled::Endless),
            Told::Done => Some(Polled::Done),
            Told::Interim => self.steps.step.as_ref().and_then(|step| connection.refusal(step)).map(Polled::Interim),
            Told::Unasked => self.unasked(connection).map(Polled::Interim),
            Told::Pending => None,
        };
        polled.unwrap_or(Polled::Pending)
    }

    /// The error for the last halt.
    pub fn explain<E>(&mut self, connection: &mut Connection<M, impl Room<M>>, halt: Halt) -> Error<M, E> {
        #[cfg(feature = "alloc")]
        if let Some(Some(Err(error))) = (halt == Halt::Held).then(|| self.held.pop_front()) {
            return error.on_any_transport();
        }
        let (step, command) = (self.steps.step.as_ref(), connection.terms.command);
        if let (Some(step), Some(frame), Halt::Failed | Halt::Refused) = (step, connection.frame(), halt) {
            if let (Halt::Failed, Some(failure)) = (halt, step.failure_in(connection.model(), &frame)) {
                return Error::Failed { command, failure };
            } else if let Some(refusal) = connection.refusal(step) {
                return Error::Refused { command, refusal };
            }
        }
        let mut error = match halt {
            Halt::Repeated => return Error::Repeated { command, times: MOST_REPEATS },
            other => connection.error(other),
        };
        if let (Halt::TagsLost, Error::Misfit { command, .. }) = (halt, &mut error) {
            *command = self.steps.of(self.batch.origin).map(Command::command);
        }
        error
    }

    /// Goes on with the step under way, or else with the next, until something is heard.
    #[inline(never)]
    fn run_step(
        &mut self,
        connection: &mut Connection<M, impl Room<M>>,
        wait: &mut Wait,
    ) -> Result<Option<Told>, Halt> {
        if !connection.state.is_busy() {
            self.is_stopping = false;
            self.steps.begin_next(connection)?;
            if self.steps.phase.is_none() {
                return Ok(None);
            }
        }
        let step = self.steps.step.as_ref();
        let outcome = connection.poll_within(step.map(|step| step as &dyn AnyCommand<M>), wait);
        let means_no_tag = matches!(outcome, Ok(Heard::Interim) | Err(Halt::Refused))
            && step.and_then(|step| connection.refusal(step)).is_some_and(|own| connection.model().means_no_tag(&own));
        let (has_ended, told) = match outcome {
            Ok(heard) => {
                self.steps.note(connection, heard);
                (matches!(heard, Heard::Reply | Heard::Ended), self.take_up(connection, heard, means_no_tag)?)
            }
            Err(Halt::Refused) if self.steps.is_optional || means_no_tag => (true, None),
            Err(Halt::Waited) => (false, Some(Told::Pending)),
            Err(Halt::Endless) => (true, Some(Told::Endless)),
            Err(Halt::Timeout) if self.is_stopping => {
                self.is_cut_short = true;
                (false, None)
            }
            Err(halt) => {
                match (halt, self.steps.listening) {
                    (Halt::NoGreeting | Halt::TurnedAway, _) => {
                        (self.steps.phase, self.steps.is_paused) = (None, false)
                    }
                    (Halt::Read, Some(end)) => connection.wake.bound(end),
                    _ => {}
                }
                return Err(halt);
            }
        };
        self.answered = self.answered.wrapping_add(has_ended.into());
        Ok(told)
    }

    /// Leaves a frame that may hold tags for the batch, or tells of a refusal that ends nothing.
    fn take_up(
        &mut self,
        connection: &mut Connection<M, impl Room<M>>,
        heard: Heard,
        means_no_tag: bool,
    ) -> Result<Option<Told>, Halt> {
        let origin = match (heard, &self.steps.step) {
            (Heard::Misfit, Some(step)) => connection.tell_lost_item(step).map(|()| Origin::Answer)?,
            (Heard::Reply | Heard::Item | Heard::Misfit, _) => Origin::Answer,
            // Without a heap, only the queue can hold them until a presence is polled again.
            (Heard::Event, _) if cfg!(not(feature = "alloc")) && self.steps.is_paused && self.roles.is_some() => {
                connection.keep();
                return Ok(None);
            }
            (Heard::Event, _) => Origin::Event,
            (Heard::Stray, _) if self.unasked(connection).is_some() => return Ok(Some(Told::Unasked)),
            (Heard::Stray, _) => Origin::Stray,
            (Heard::Interim, _) if !means_no_tag => return Ok(Some(Told::Interim)),
            (Heard::Interim | Heard::Ended, _) => return Ok(None),
        };
        self.batch.open(origin);
        Ok(None)
    }

    /// The refusal in the current frame, if it came while a round only listened, and says more than "no tag".
    fn unasked(&self, connection: &Connection<M, impl Room<M>>) -> Option<M::Refusal> {
        self.steps.listening?;
        (self.refusal)(connection.model(), &connection.frame()?).filter(|own| !connection.model().means_no_tag(own))
    }

    /// Takes up the next of the events that were queued before the inventory.
    #[inline(never)]
    fn recall(&mut self, connection: &mut Connection<M, impl Room<M>>, from: usize) -> Result<(), Halt> {
        let Some(place) = connection.events.find(from) else {
            self.queued = None;
            return if connection.events.lost > 0 { Err(Halt::EventsLost) } else { Ok(()) };
        };
        self.queued = Some(connection.events.after(place));
        connection.recall(place);
        self.batch.open(Origin::Queued);
        Ok(())
    }

    /// From now on, the reader's own word that a tag has come or gone is [`Polled::Arrived`] or [`Polled::Left`].
    fn tell_comings_and_goings(&mut self) {
        self.roles = Some((M::role, |model, _, frame, mut each| model.departures(frame, &mut each)));
    }

    /// The reader has looked for tags behind any moment before this one, and told of all that it found.
    fn looked_until(&self, connection: &Connection<M, impl Room<M>>) -> Time {
        if self.steps.listening.is_some() { connection.line.horizon } else { self.steps.looked_until }
    }
}

impl<M: Inventory> core::fmt::Debug for Rounds<M> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let Steps { plan, phase, .. } = &self.steps;
        f.debug_struct("Rounds").field("plan", plan).field("phase", phase).finish_non_exhaustive()
    }
}
