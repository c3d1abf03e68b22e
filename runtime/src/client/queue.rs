//! Keeps the events that come while nobody asks for them, as raw frames.

/// Each frame stands behind a flag that says whether it is still to be delivered, and its length.
const PREFIX: usize = 5;

/// A bounded queue of frames. An inventory takes the tags out of it and leaves the rest, so it can have holes.
#[repr(C)]
pub(super) struct Queue<S> {
    start: usize,
    end: usize,
    /// How many frames were lost since that was last told.
    pub lost: usize,
    storage: S,
}

impl<S: AsRef<[u8]> + AsMut<[u8]>> Queue<S> {
    pub fn new(storage: S) -> Self {
        Self { storage, start: 0, end: 0, lost: 0 }
    }

    /// Once a frame is lost, so are all until that has been told: the gap then has one place in the order.
    pub fn push(&mut self, frame: &[u8]) {
        if self.lost > 0 || self.append(frame).is_none() {
            self.lost = self.lost.wrapping_add(1);
        }
    }

    fn append(&mut self, frame: &[u8]) -> Option<()> {
        let bytes = self.storage.as_mut();
        if self.start > 0 {
            crate::slices::move_to_front(bytes, self.start..self.end);
            (self.start, self.end) = (0, self.end.wrapping_sub(self.start));
        }
        let (prefix, room) = bytes.get_mut(self.end..)?.split_first_chunk_mut::<PREFIX>()?;
        room.get_mut(..frame.len())?.copy_from_slice(frame);
        let [a, b, c, d] = u32::try_from(frame.len()).ok()?.to_le_bytes();
        *prefix = [1, a, b, c, d];
        self.end = self.end.wrapping_add(PREFIX).wrapping_add(frame.len());
        Some(())
    }

    /// Whether the frame at a place is still to be delivered, and its bytes.
    fn entry(&self, place: usize) -> Option<(bool, &[u8])> {
        let bytes = self.storage.as_ref();
        let ([live, len @ ..], rest) = bytes.get(place..self.end)?.split_first_chunk::<PREFIX>()?;
        Some((*live != 0, rest.get(..usize::try_from(u32::from_le_bytes(*len)).ok()?)?))
    }

    /// The frame at a place. It stays there, even if removed, until the next push.
    pub fn get(&self, place: usize) -> &[u8] {
        self.entry(place).unwrap_or_default().1
    }

    /// The place behind a frame.
    pub fn after(&self, place: usize) -> usize {
        place.wrapping_add(PREFIX).wrapping_add(self.get(place).len())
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
        let bytes = self.storage.as_mut();
        if let Some(live) = bytes.get_mut(place) {
            *live = 0;
        }
        self.start = self.find(0).unwrap_or(self.end);
    }
}
