//! Reads tags from any model: its start steps, its rounds, its stop steps.

use core::ops::Range;
use core::time::Duration;

use super::connection::{Poll, ready};
use super::pending::AnyCommand;
use super::poll::Heard;
use super::time::Time;
use super::{Connection, Error, Next, Wait};
use crate::engine::{Facts, Role, Turn};
use crate::{Command, Inventory, Phase, TagRead};

/// A frame can hold more tags than fit in memory, so it is read again for each batch.
const BATCH: usize = if cfg!(feature = "std") { 64 } else { 4 };

/// How often one step is sent in a row. A reader that always has more must not keep a round from ending.
const MOST_REPEATS: u16 = 1000;

/// The options of an inventory: how many rounds it runs, and whether it only listens.
#[doc(alias = "InventoryOptions")]
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Plan {
    rounds: Option<u64>,
    passive: bool,
}

impl Plan {
    /// Starts the reader, and runs rounds until stopped.
    pub const fn new() -> Self {
        Self { rounds: None, passive: false }
    }

    /// Sends no request, and listens to a reader that reports tags by itself.
    pub const fn passive() -> Self {
        Self { rounds: None, passive: true }
    }

    /// Stops after this many rounds. Where a round sends nothing, it is one reply timeout of listening.
    #[must_use]
    pub const fn rounds(self, rounds: u64) -> Self {
        Self { rounds: Some(rounds), ..self }
    }
}

/// The result of one poll of an inventory: a tag, or why there is none.
#[doc(alias = "InventoryEvent")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Polled<F> {
    /// A tag.
    Tag(TagRead),
    /// A refusal that does not end the round, such as a report about one antenna.
    Interim(F),
    /// Nothing yet.
    Pending,
    /// The last round is over, and the reader is stopped.
    Done,
    /// A request was cut off at its definition's `limit`, as the reader keeps sending. The inventory goes on.
    Overrun,
    /// Only from `poll_presence`: a tag has come.
    Arrived(TagRead),
    /// Only from `poll_presence`: a tag has gone. This is its last read.
    Left(TagRead),
}

/// Where a frame that may hold tags came from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Answer,
    /// Perhaps the late answer to an earlier step.
    Stray,
    Event,
    Queued(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum News {
    Read,
    /// They have come, and the reader will say when they go.
    Arrived,
    Left,
}

/// An inventory under way.
pub struct Rounds<M: Inventory> {
    plan: Plan,
    /// `None` once all is done.
    phase: Option<Phase>,
    /// How many steps of the phase have begun.
    index: usize,
    step: Option<M::Step>,
    /// Whether the reader may refuse that step.
    is_optional: bool,
    /// Whether it has been answered, and how often it has been sent again.
    has_answer: bool,
    repeats: u16,
    /// Whether the phase has sent anything.
    has_sent: bool,
    facts: Facts,
    earlier: Option<M::Step>,
    /// The end of a round that only listens.
    listening: Option<Duration>,
    stopping: bool,
    is_cut_short: bool,
    answered: u64,
    /// How far the events that were queued beforehand have been searched, until all are.
    queued: Option<usize>,
    /// The current frame, while it has more tags, and how many have been taken.
    unread: Option<(Origin, usize)>,
    batch: [TagRead; BATCH],
    ready: Range<usize>,
    /// What the batch's frame says of its tags, if anyone wants to know more than that they were read.
    news: Option<News>,
    /// When the round under way began, unless it has had an error.
    round_began: Option<Duration>,
    /// When the last round began that went well.
    looked_until: Option<Duration>,
}

impl<M: Inventory> Rounds<M> {
    /// An inventory that has sent nothing yet.
    pub fn new(connection: &mut Connection<M>, plan: Plan) -> Self {
        connection.abandon();
        Self {
            plan,
            phase: Some(Phase::Start),
            index: 0,
            step: None,
            is_optional: false,
            has_answer: false,
            repeats: 0,
            has_sent: false,
            facts: Facts::default(),
            earlier: None,
            listening: None,
            stopping: false,
            is_cut_short: false,
            answered: 0,
            queued: Some(0),
            unread: None,
            batch: [TagRead::default(); BATCH],
            ready: 0..0,
            news: None,
            round_began: None,
            looked_until: None,
        }
    }

    /// Leaves the events that came before it in their queue, as their tags may be long gone.
    #[doc(hidden)]
    pub fn without_queued_events(self) -> Self {
        Self { queued: None, ..self }
    }

    /// From now on, the reader's own word that a tag has come or gone is [`Polled::Arrived`] or [`Polled::Left`].
    pub(super) fn tell_comings_and_goings(&mut self) {
        self.news.get_or_insert(News::Read);
    }

    /// Notes that the round under way may have lost tags.
    pub(super) fn spoil(&mut self) {
        self.round_began = None;
    }

    /// A moment since which the reader has looked for tags, and told of all that it found.
    pub(super) fn looked_until(&self, connection: &Connection<M>) -> Option<Duration> {
        if self.listening.is_some() { connection.line.horizon() } else { self.looked_until }
    }

    /// How many steps have ended well.
    pub fn answered(&self) -> u64 {
        self.answered
    }

    /// Whether the wait for a step's end ran out after [`stop`](Self::stop). That is no error, as it was to end anyway.
    #[doc(hidden)]
    pub fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }

    /// The plan without the rounds that are over.
    pub fn remaining(&self) -> Plan {
        self.plan
    }

    /// Goes on to the stop steps. With patience a step under way gets one more timeout, as a busy reader may be deaf.
    pub fn stop(&mut self, connection: &mut Connection<M>, is_patient: bool, now: Duration) {
        if !matches!(self.phase, Some(Phase::Start | Phase::Round)) {
            return;
        }
        (self.phase, self.index, self.listening) = ((!connection.awaits_greeting()).then_some(Phase::Stop), 0, None);
        if !connection.is_sent() {
            connection.abandon();
        }
        self.stopping = connection.state.is_busy();
        if let Some(pending) = connection.state.pending_mut() {
            pending.cut_off(is_patient.into(), now);
        }
    }

    /// Ready with the next tag, or with the reason that there is none. It can be polled again after an error.
    pub fn poll<E>(
        &mut self,
        connection: &mut Connection<M>,
        wait: &mut Wait,
        now: Duration,
    ) -> Poll<Polled<M::Refusal>, M, E> {
        loop {
            if let Some(tag) = self.ready.next().and_then(|index| self.batch.get(index)) {
                return Ok(Next::Ready(match self.news {
                    Some(News::Arrived) => Polled::Arrived(*tag),
                    Some(News::Left) => Polled::Left(*tag),
                    _ => Polled::Tag(*tag),
                }));
            }
            if let Some((origin, taken)) = self.unread.take() {
                self.read_batch(connection, origin, taken)?;
                continue;
            }
            if let Some(from) = self.queued {
                self.recall(connection, from)?;
                continue;
            }
            if let Some(step) = self.step.as_ref().filter(|_| self.repeats == MOST_REPEATS && self.has_answer) {
                self.has_answer = false;
                return Err(Error::Repeated { command: step.command(), times: MOST_REPEATS });
            }
            if !connection.state.is_busy() {
                self.next_step(connection, now)?;
            }
            if self.phase.is_none() {
                return Ok(Next::Ready(Polled::Done));
            }
            let step = self.step.as_ref().map(|step| step as &dyn AnyCommand<M>);
            let next = match (connection.poll(step, now), self.listening) {
                (Ok(Next::Read(wait)), Some(end)) => Next::Read(wait.min(end.minus(now))),
                (Ok(next), _) => next,
                (Err(Error::Refused { refusal, .. }), _)
                    if self.is_optional || connection.model().means_no_tag(&refusal) =>
                {
                    self.answered = self.answered.saturating_add(1);
                    continue;
                }
                (Err(error @ (Error::NoGreeting(_) | Error::TurnedAway(_))), _) => {
                    self.phase = None;
                    return Err(error);
                }
                (Err(Error::Timeout { .. }), _) if self.stopping => {
                    self.is_cut_short = true;
                    continue;
                }
                (Err(Error::Endless { .. }), _) => {
                    self.answered = self.answered.saturating_add(1);
                    return Ok(Next::Ready(Polled::Overrun));
                }
                (Err(error), _) => return Err(error),
            };
            let Some(next) = wait.bound(next, connection, now) else { return Ok(Next::Ready(Polled::Pending)) };
            let heard = ready!(next);
            let has_ended = matches!(heard, Heard::Reply | Heard::Ended);
            (self.answered, self.has_answer) =
                (self.answered.saturating_add(has_ended.into()), self.has_answer || has_ended);
            if let (Some(step), Heard::Reply | Heard::Item) = (&self.step, &heard) {
                connection.model().note(step, connection.frame().as_ref(), &mut self.facts);
            }
            let origin = match heard {
                Heard::Reply | Heard::Item => Origin::Answer,
                Heard::Misfit => {
                    step.map_or(Ok(()), |step| connection.tell_lost_item(step))?;
                    Origin::Answer
                }
                Heard::Event => Origin::Event,
                Heard::Stray => match self.listening.and_then(|_| connection.model().refusal(&connection.frame()?)) {
                    Some(refusal) if !connection.model().means_no_tag(&refusal) => {
                        return Ok(Next::Ready(Polled::Interim(refusal)));
                    }
                    _ => Origin::Stray,
                },
                Heard::Interim(refusal) if !connection.model().means_no_tag(&refusal) => {
                    return Ok(Next::Ready(Polled::Interim(refusal)));
                }
                Heard::Interim(_) | Heard::Ended => continue,
            };
            self.unread = Some((origin, 0));
        }
    }

    /// Ready once [stopped](Self::stop). An error does not keep the stop steps from being sent; the first is told.
    pub fn poll_stopped<E>(
        &mut self,
        connection: &mut Connection<M>,
        each: &mut impl FnMut(TagRead),
        failure: &mut Option<Error<M, E>>,
        now: Duration,
    ) -> Poll<(), M, E> {
        loop {
            match self.poll(connection, &mut Wait::new(Duration::MAX, now), now) {
                Ok(next) => match ready!(next) {
                    Polled::Tag(tag) | Polled::Arrived(tag) => each(tag),
                    Polled::Done => return failure.take().map_or(Ok(Next::Ready(())), Err),
                    Polled::Interim(_) | Polled::Pending | Polled::Overrun | Polled::Left(_) => {}
                },
                Err(Error::Closed) => return Err(Error::Closed),
                Err(error) => drop(failure.get_or_insert(error)),
            }
        }
    }

    /// Takes up the next of the events that were queued before the inventory.
    fn recall<E>(&mut self, connection: &mut Connection<M>, from: usize) -> Result<(), Error<M, E>> {
        let place = connection.events.find(from);
        self.queued = place.map(|place| connection.events.after(place));
        let Some(place) = place else {
            return connection.events.take_lost().map_or(Ok(()), |count| Err(Error::EventsLost(count)));
        };
        connection.recall(place);
        self.unread = Some((Origin::Queued(place), 0));
        Ok(())
    }

    /// Fills the batch from the current frame. An event with no tags is left for whoever asks for events.
    fn read_batch<E>(
        &mut self,
        connection: &mut Connection<M>,
        origin: Origin,
        taken: usize,
    ) -> Result<(), Error<M, E>> {
        let Some(frame) = connection.frame() else { return Ok(()) };
        let step = match origin {
            Origin::Answer => self.step.as_ref(),
            Origin::Stray => self.earlier.as_ref().or(self.step.as_ref()),
            Origin::Event | Origin::Queued(_) => None,
        };
        let (mut total, mut has_blank) = (0_usize, false);
        self.news = self.news.map(|_| match connection.model().role(&frame).filter(|_| origin != Origin::Answer) {
            Some(Role::Arrival) => News::Arrived,
            Some(Role::Departure) => News::Left,
            _ => News::Read,
        });
        let mut each = |tag: TagRead| {
            if tag.epc.is_empty() {
                has_blank = true;
                return;
            }
            if let Some(slot) = total.checked_sub(taken).and_then(|index| self.batch.get_mut(index)) {
                *slot = tag;
            }
            total = total.saturating_add(1);
        };
        let result = match self.news {
            Some(News::Left) => connection.model().departures(&frame, &mut each),
            _ => connection.model().tag_reads(step, &frame, &mut each),
        };
        let failed = step.filter(|_| origin == Origin::Answer && !self.is_optional).and_then(|step| {
            Some(Error::Failed { command: step.command(), failure: step.failure_in(connection.model(), &frame)? })
        });
        let misfit = result.err().map(|problem| Error::Misfit { command: step.map(|step| step.command()), problem });
        let error = misfit.or(failed).or(has_blank.then_some(Error::NoEpc));
        let left = total.saturating_sub(taken);
        self.ready = 0..left.min(BATCH);
        self.facts[0] = self.facts[0].saturating_add(self.ready.end as i64);
        // An error waits for a pass of its own, so that the tags before it come first.
        if left > BATCH || (left > 0 && error.is_some()) {
            self.unread = Some((origin, taken.saturating_add(self.ready.end)));
            return Ok(());
        }
        match origin {
            Origin::Event if total == 0 && !has_blank => connection.keep(),
            Origin::Queued(place) if total > 0 || has_blank => connection.events.remove(place),
            _ => {}
        }
        error.map_or(Ok(()), Err)
    }

    /// Begins the next request, unless it is time to listen or all is done.
    fn next_step<E>(&mut self, connection: &mut Connection<M>, now: Duration) -> Result<(), Error<M, E>> {
        let was_stop = self.phase == Some(Phase::Stop) && self.index > 0;
        if let Some(step) = self.step.take().filter(|_| !was_stop) {
            self.earlier = Some(step);
        }
        self.stopping = false;
        while let Some(phase) = self.phase {
            if phase == Phase::Round && self.plan.rounds == Some(0) {
                self.phase = Some(Phase::Stop);
                continue;
            }
            if !self.plan.passive {
                match self.choose_step(connection.model(), phase) {
                    Ok(step) => self.step = step,
                    Err(problem) => {
                        self.phase = (phase != Phase::Stop).then_some(Phase::Stop);
                        self.index = 0;
                        return Err(Error::Encode(problem));
                    }
                }
            }
            if let Some(step) = &self.step {
                connection.model().note(step, None, &mut self.facts);
                self.has_sent = true;
                connection.begin(now);
                break;
            }
            if phase == Phase::Round && !self.has_sent {
                let Some(end) = self.listening else {
                    self.listening = Some(self.plan.rounds.map_or(Duration::MAX, |_| now.plus(connection.timeout())));
                    break;
                };
                if !connection.line.passed(end) {
                    break;
                }
            }
            (self.index, self.listening, self.has_sent, self.facts[0]) = (0, None, false, 0);
            self.looked_until = self.round_began.replace(now).filter(|_| phase == Phase::Round).or(self.looked_until);
            match phase {
                Phase::Start => self.phase = Some(Phase::Round),
                Phase::Round => self.plan.rounds = self.plan.rounds.map(|rounds| rounds.saturating_sub(1)),
                Phase::Stop => self.phase = None,
            }
        }
        Ok(())
    }

    /// The last step again if its answer calls for that, or else the next that is sent.
    fn choose_step(&mut self, model: &M, phase: Phase) -> Result<Option<M::Step>, M::Error> {
        let may_repeat = core::mem::take(&mut self.has_answer);
        (self.index, self.repeats) = match self.index.checked_sub(1) {
            Some(last) if may_repeat && model.repeats(phase, last, &self.facts)? => {
                (last, self.repeats.wrapping_add(1))
            }
            _ => (self.index, 0),
        };
        loop {
            let (step, is_optional) = match model.step(phase, self.index, &self.facts)? {
                Turn::Send(step) => (Some(step), false),
                Turn::Try(step) => (Some(step), true),
                Turn::Skip => (None, false),
                Turn::End => return Ok(None),
            };
            (self.index, self.is_optional) = (self.index.saturating_add(1), is_optional);
            if step.is_some() {
                return Ok(step);
            }
        }
    }
}

impl<M: Inventory> core::fmt::Debug for Rounds<M> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Rounds").field("plan", &self.plan).field("phase", &self.phase).finish_non_exhaustive()
    }
}
