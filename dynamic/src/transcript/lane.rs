//! One stream of a capture, and when each of its pieces began.

use std::collections::VecDeque;

use tagwire_runtime::{Damage, Decoder, Frame, Framing, Piece, Side};

pub(super) struct Lane<F: Framing> {
    decoder: Box<Decoder<F>>,
    from: Side,
    /// The end of each chunk that is not used up, and when it came.
    chunks: VecDeque<(u64, u64)>,
    received: u64,
    /// The end of the last piece.
    reported: u64,
}

impl<F: Framing + Clone> Lane<F> {
    pub fn new(framing: F, from: Side) -> Self {
        Self { decoder: Box::new(Decoder::new(framing, from)), from, chunks: VecDeque::new(), received: 0, reported: 0 }
    }

    pub fn framing(&self) -> &F {
        self.decoder.model()
    }

    pub fn idle(&mut self) {
        self.decoder.idle();
    }

    /// Starts afresh, as if in the middle of a frame.
    pub fn lose_step(&mut self) {
        *self.decoder = Decoder::mid_stream(self.framing().clone(), self.from);
        (self.chunks, self.received, self.reported) = (VecDeque::new(), 0, 0);
    }

    /// When the frame began that it is waiting for the rest of.
    pub fn unfinished_since(&self) -> Option<u64> {
        let position = self.decoder.position();
        self.chunks.iter().find(|chunk| chunk.0 > position).map(|chunk| chunk.1)
    }

    /// Takes bytes, or `None` for the end of the stream. `each` gets when a piece began, and the bytes skipped before it.
    pub fn run<E>(
        &mut self,
        now: u64,
        bytes: Option<&[u8]>,
        mut each: impl FnMut(u64, i64, Piece<F::Header>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut input = bytes.unwrap_or_default();
        self.received += input.len() as u64;
        self.chunks.extend((!input.is_empty()).then_some((self.received, now)));
        loop {
            let Some((start, piece)) = self.decoder.next_placed(bytes.map(|_| &mut input)) else { return Ok(()) };
            while self.chunks.front().is_some_and(|chunk| chunk.0 <= start) {
                self.chunks.pop_front();
            }
            let len = match &piece {
                Piece::Frame(frame) => frame.bytes.len(),
                Piece::Noise(noise) => noise.bytes.len(),
            };
            each(self.chunks.front().map_or(now, |chunk| chunk.1), start as i64 - self.reported as i64, piece)?;
            self.reported = start + len as u64;
        }
    }
}

/// A piece that waits for its turn.
pub(super) struct Waiting<H> {
    pub from: Side,
    pub began: u64,
    pub skipped: i64,
    pub bytes: Vec<u8>,
    content: Result<(H, Vec<u8>), Damage>,
}

impl<H: Copy> Waiting<H> {
    pub fn new(from: Side, began: u64, skipped: i64, piece: &Piece<H>) -> Self {
        let (bytes, content) = match piece {
            Piece::Frame(frame) => (frame.bytes, Ok((frame.header, frame.payload.to_vec()))),
            Piece::Noise(noise) => (noise.bytes, Err(noise.damage)),
        };
        Self { from, began, skipped, bytes: bytes.to_vec(), content }
    }

    pub fn frame(&self) -> Result<Frame<'_, H>, Damage> {
        self.content
            .as_ref()
            .map(|(header, payload)| Frame::new(*header, payload, &self.bytes))
            .map_err(|damage| *damage)
    }

    /// Roughly the memory that it takes.
    pub fn weight(&self) -> usize {
        size_of::<Self>() + 2 * self.bytes.len()
    }
}
