//! Which tags have come, and which have gone.

use core::time::Duration;

use super::{Polled, Rounds};
use crate::client::halt::{Poll, ready};
use crate::client::time::Time;
use crate::client::{Connection, Next, Wait};
use crate::{Inventory, Phase, Room, TagRead};

/// How often the tags are gone through for those that have left.
const SWEEP: Time = Time::millis(50);

/// How many tags are kept without a heap.
#[cfg(not(feature = "alloc"))]
const ROOM: usize = 16;

/// A tag that is there.
#[derive(Debug, Clone, Copy, Default)]
struct Visit {
    last: TagRead,
    /// When it counts as gone; `None` if the reader will say so itself.
    until: Option<Time>,
}

/// The tags that are there, for an inventory's `poll_presence`. It can serve one connection after another.
///
/// Without the feature `alloc` it keeps 16 tags. Any more come as plain reads, until there is room.
#[derive(Debug, Clone)]
pub struct Presence {
    absence: Time,
    #[cfg(feature = "alloc")]
    visits: alloc::collections::BTreeMap<crate::Epc, Visit>,
    #[cfg(not(feature = "alloc"))]
    visits: [Option<Visit>; ROOM],
    next_sweep: Time,
    /// During a sweep, the moment up to which the reader has looked.
    sweeping: Option<Time>,
    polled_at: Time,
    /// Whether the reader has yet to start again behind a pause.
    is_stopped: bool,
}

#[cfg(feature = "alloc")]
impl Presence {
    fn visits(&self) -> impl Iterator<Item = &Visit> {
        self.visits.values()
    }

    fn visits_mut(&mut self) -> impl Iterator<Item = &mut Visit> {
        self.visits.values_mut()
    }

    /// Returns whether the tag is new.
    fn insert(&mut self, visit: Visit) -> bool {
        self.visits.insert(visit.last.epc, visit).is_none()
    }

    /// Returns whether the tag was there.
    fn remove(&mut self, tag: &TagRead) -> bool {
        self.visits.remove(&tag.epc).is_some()
    }
}

#[cfg(not(feature = "alloc"))]
impl Presence {
    fn visits(&self) -> impl Iterator<Item = &Visit> {
        self.visits.iter().flatten()
    }

    fn visits_mut(&mut self) -> impl Iterator<Item = &mut Visit> {
        self.visits.iter_mut().flatten()
    }

    fn insert(&mut self, visit: Visit) -> bool {
        let was_there = self.remove(&visit.last);
        self.visits.iter_mut().find(|own| own.is_none()).map(|free| *free = Some(visit)).is_some() && !was_there
    }

    fn remove(&mut self, tag: &TagRead) -> bool {
        self.visits.iter_mut().find_map(|own| own.take_if(|visit| visit.last.epc == tag.epc)).is_some()
    }
}

impl Presence {
    /// A tag has left once the reader has looked for this long without finding it, or says that it has.
    pub fn new(absence: Duration) -> Self {
        let (absence, visits) = (absence.into(), Default::default());
        Self { absence, visits, next_sweep: Time::ZERO, sweeping: None, polled_at: Time::NEVER, is_stopped: false }
    }

    /// The tags that are there, each with its last read.
    pub fn tags(&self) -> impl Iterator<Item = &TagRead> {
        self.visits().map(|visit| &visit.last)
    }

    /// As the inventory's own poll, which waits no longer than `whole`.
    #[doc(hidden)]
    pub fn poll<M: Inventory, E>(
        &mut self,
        rounds: &mut Rounds<M>,
        connection: &mut Connection<M, impl Room<M>>,
        (whole, wait): (&Wait, &mut Option<Wait>),
    ) -> Poll<Polled<M::Refusal>, M, E> {
        let (now, until) = (connection.now, whole.until);
        rounds.tell_comings_and_goings();
        self.is_stopped = rounds.steps.is_paused || self.is_stopped && rounds.steps.phase == Some(Phase::Start);
        let since = core::mem::replace(&mut self.polled_at, now);
        // The time of a pause does not count against a tag.
        if self.is_stopped && since < now {
            self.visits_mut().for_each(|visit| visit.until = visit.until.map(|until| until.plus(now.minus(since))));
        }
        loop {
            if let Some(tag) = self.take_gone() {
                return Ok(Next::Ready(Polled::Left(tag)));
            }
            let slice = wait.get_or_insert_with(|| Wait::until(until.min(self.next_sweep).max(now)));
            let polled = ready!(rounds.poll(connection, slice).inspect_err(|_| rounds.steps.round_began = Time::ZERO)?);
            *wait = None;
            let arrival = |last, until| Visit { last, until };
            return Ok(Next::Ready(match polled {
                Polled::Tag(tag) if self.insert(arrival(tag, Some(now.plus(self.absence)))) => Polled::Arrived(tag),
                Polled::Arrived(tag) if !self.insert(arrival(tag, None)) => Polled::Tag(tag),
                Polled::Left(tag) if !self.remove(&tag) => continue,
                idle @ (Polled::Pending | Polled::Done) => {
                    (self.next_sweep, self.sweeping) = (now.plus(SWEEP), Some(rounds.looked_until(connection)));
                    match self.take_gone() {
                        Some(tag) => Polled::Left(tag),
                        None if matches!(idle, Polled::Pending) && now < until => continue,
                        None => idle,
                    }
                }
                other => other,
            }));
        }
    }

    fn take_gone(&mut self) -> Option<TagRead> {
        let looked = self.sweeping.take()?;
        let gone = self.visits().find(|visit| visit.until.is_some_and(|until| until < looked))?.last;
        self.remove(&gone);
        self.sweeping = Some(looked);
        Some(gone)
    }
}
