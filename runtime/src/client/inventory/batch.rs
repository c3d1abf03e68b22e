//! Takes the tags out of a frame, a few at a time.

use core::ops::Range;

use super::{Rounds, Told};
use crate::client::Connection;
use crate::client::halt::Halt;
use crate::engine::Role;
use crate::{Command, Inventory, Room, TagRead};

/// A frame can hold more tags than fit in memory, so it is read again for each batch.
const BATCH: usize = if cfg!(feature = "std") { 64 } else { 2 };

/// Where a frame that may hold tags came from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Answer,
    /// Perhaps the late answer to an earlier step.
    Stray,
    Event,
    Queued,
}

#[repr(C)]
pub(super) struct Batch {
    /// Whether the current frame is still to be read, or has more tags.
    pub has_more: bool,
    pub origin: Origin,
    /// What the frame says of its tags.
    news: Told,
    /// How many have been taken from it.
    taken: usize,
    /// Those that have not been told of.
    ready: Range<usize>,
    tags: [Option<TagRead>; BATCH],
}

impl Batch {
    pub fn new() -> Self {
        Self {
            has_more: false,
            origin: Origin::Answer,
            news: Told::Tag,
            taken: 0,
            ready: 0..0,
            tags: [const { None }; BATCH],
        }
    }

    /// Notes that the current frame is to be read.
    pub fn open(&mut self, origin: Origin) {
        (self.has_more, self.origin, self.taken) = (true, origin, 0);
    }

    /// Moves on to the next [`tag`](Self::tag).
    pub fn next(&mut self) -> Option<Told> {
        self.ready.next().map(|_| self.news)
    }

    /// Makes this the [`tag`](Self::tag). All others must have been told of.
    #[cfg(feature = "alloc")]
    pub fn show(&mut self, tag: TagRead) {
        (self.tags[0], self.ready) = (Some(tag), 1..1);
    }

    pub fn tag(&self) -> Option<TagRead> {
        self.tags[self.ready.start.wrapping_sub(1) % BATCH]
    }
}

impl<M: Inventory> Rounds<M> {
    /// Fills the batch from the current frame. An event with no tags is left for whoever asks for events.
    #[inline(never)]
    pub(super) fn read_batch(&mut self, connection: &mut Connection<M, impl Room<M>>) -> Result<(), Halt> {
        let (origin, batch) = (self.batch.origin, &mut self.batch);
        batch.has_more = false;
        let (model, Some(frame), step) = (connection.model(), connection.frame(), self.steps.of(origin)) else {
            return Ok(());
        };
        let roles = self.roles.filter(|_| origin != Origin::Answer);
        let tag_reads;
        (batch.news, tag_reads) = match roles.map(|(role, departures)| (role(model, &frame), departures)) {
            Some((Some(Role::Departure), departures)) => (Told::Left, departures),
            Some((Some(Role::Arrival), _)) => (Told::Arrived, self.tag_reads),
            _ => (Told::Tag, self.tag_reads),
        };
        let (mut total, mut has_blank) = (0_usize, false);
        let mut each = |tag: TagRead| {
            if tag.epc.is_empty() {
                return has_blank = true;
            }
            if let Some(slot) = batch.tags.get_mut(total.wrapping_sub(batch.taken)) {
                *slot = Some(tag);
            }
            total = total.wrapping_add(1);
        };
        let result = tag_reads(model, step, &frame, &mut each);
        let must_succeed = origin == Origin::Answer && !self.steps.is_optional;
        let has_failed = must_succeed && step.is_some_and(|step| step.failure_in(model, &frame).is_some());
        let outcome = match result {
            Err(problem) => Err(connection.blame(Halt::TagsLost, problem)),
            Ok(()) if has_failed => Err(Halt::Failed),
            Ok(()) if has_blank => Err(Halt::NoEpc),
            Ok(()) => Ok(()),
        };
        let left = total.saturating_sub(batch.taken);
        let count = left.min(BATCH);
        (batch.ready, batch.taken) = (0..count, batch.taken.wrapping_add(count));
        self.steps.count_tags(count);
        // An error waits for a pass of its own, so that the tags before it come first.
        if left > BATCH || (left > 0 && outcome.is_err()) {
            batch.has_more = true;
            return Ok(());
        }
        if total > 0 || outcome.is_err() {
            connection.unqueue();
        } else if origin == Origin::Event {
            connection.keep();
        }
        outcome
    }
}
