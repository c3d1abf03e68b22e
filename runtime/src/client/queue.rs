//! Keeps the events that come while nobody asks for them, as raw frames.

use crate::Framing;

#[cfg(feature = "std")]
type Storage<M> = (std::vec::Vec<u8>, core::marker::PhantomData<fn() -> M>);
#[cfg(not(feature = "std"))]
type Storage<M> = (<M as Framing>::Buffer,);

/// Each frame stands behind a flag that says whether it is still to be delivered, and its length.
const PREFIX: usize = 5;

/// A bounded queue of frames. An inventory takes the tags out of it and leaves the rest, so it can have holes.
pub(super) struct Queue<M: Framing> {
    storage: Storage<M>,
    start: usize,
    end: usize,
    lost: usize,
}

impl<M: Framing> Queue<M> {
    pub fn new(model: &M) -> Self {
        #[cfg(feature = "std")]
        let storage = (std::vec![0; model.buffer().as_ref().len().max(256 * 1024)], core::marker::PhantomData);
        #[cfg(not(feature = "std"))]
        let storage = (model.buffer(),);
        Self { storage, start: 0, end: 0, lost: 0 }
    }

    /// Once a frame is lost, so are all until that has been told: the gap then has one place in the order.
    pub fn push(&mut self, frame: &[u8]) {
        if self.lost > 0 || self.append(frame).is_none() {
            self.lost = self.lost.saturating_add(1);
        }
    }

    fn append(&mut self, frame: &[u8]) -> Option<()> {
        let bytes: &mut [u8] = self.storage.0.as_mut();
        if 0 < self.start && self.start <= self.end && self.end <= bytes.len() {
            bytes.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end.wrapping_sub(self.start));
        }
        let (prefix, room) = bytes.get_mut(self.end..)?.split_first_chunk_mut::<PREFIX>()?;
        room.get_mut(..frame.len())?.copy_from_slice(frame);
        let [a, b, c, d] = u32::try_from(frame.len()).ok()?.to_le_bytes();
        *prefix = [1, a, b, c, d];
        self.end = self.end.saturating_add(PREFIX).saturating_add(frame.len());
        Some(())
    }

    /// Whether the frame at a place is still to be delivered, and its bytes.
    fn entry(&self, place: usize) -> Option<(bool, &[u8])> {
        let bytes: &[u8] = self.storage.0.as_ref();
        let ([live, len @ ..], rest) = bytes.get(place..self.end)?.split_first_chunk::<PREFIX>()?;
        Some((*live != 0, rest.get(..usize::try_from(u32::from_le_bytes(*len)).ok()?)?))
    }

    /// The frame at a place. It stays there, even if removed, until the next push.
    pub fn get(&self, place: usize) -> &[u8] {
        self.entry(place).unwrap_or_default().1
    }

    /// The place behind a frame.
    pub fn after(&self, place: usize) -> usize {
        place.saturating_add(PREFIX).saturating_add(self.get(place).len())
    }

    /// The place of the first frame from `place` on.
    pub fn find(&self, place: usize) -> Option<usize> {
        let mut place = place.max(self.start);
        while !self.entry(place)?.0 {
            place = self.after(place);
        }
        Some(place)
    }

    pub fn remove(&mut self, place: usize) {
        let bytes: &mut [u8] = self.storage.0.as_mut();
        if let Some(live) = bytes.get_mut(place) {
            *live = 0;
        }
        self.start = self.find(0).unwrap_or(self.end);
    }

    /// How many frames were lost since this was last asked, if any.
    pub fn take_lost(&mut self) -> Option<usize> {
        Some(core::mem::take(&mut self.lost)).filter(|lost| *lost > 0)
    }
}
