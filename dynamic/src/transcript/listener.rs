//! Hands on what a transcript finds, with its offsets and with noise joined into runs.

use tagwire_runtime::{Damage, Frame, Piece, Side};

/// The most noise in one report.
const MAX_NOISE: usize = 4096;

/// Bytes of a capture, and where they lie.
#[derive(Debug, Clone, Copy)]
pub struct Excerpt<'a> {
    /// Who sent them.
    pub from: Side,
    /// How many bytes that side sent before them.
    pub offset: u64,
    /// The bytes.
    pub bytes: &'a [u8],
}

/// Takes what a transcript finds.
pub trait Listener<H> {
    /// Why it takes no more.
    type Error;

    /// A sound frame.
    fn frame(&mut self, excerpt: Excerpt, frame: &Frame<H>) -> Result<(), Self::Error>;

    /// Bytes in no frame.
    fn noise(&mut self, excerpt: Excerpt, damage: Damage) -> Result<(), Self::Error>;

    /// Bytes are missing here, from either side.
    fn loss(&mut self);

    /// Who sent a frame that is sound for both sides, given as each side's.
    fn sender(&mut self, host: &Frame<H>, reader: &Frame<H>) -> Side;
}

/// Numbers what is found, and joins noise into runs.
#[derive(Default)]
pub(super) struct Report {
    offsets: [u64; 2],
    pub noise: Option<(Side, u64, Vec<u8>, Damage)>,
}

impl Report {
    /// Where the next `len` bytes of a side lie. An optional last byte that came late has `skipped` before them, and one that
    /// proved to begin this frame makes that -1.
    fn advance(&mut self, from: Side, skipped: i64, len: usize) -> u64 {
        let offset = self.offsets[from as usize].saturating_add_signed(skipped);
        self.offsets[from as usize] = offset + len as u64;
        offset
    }

    pub fn frame<H, L: Listener<H>>(
        &mut self,
        from: Side,
        skipped: i64,
        frame: &Frame<H>,
        listener: &mut L,
    ) -> Result<(), L::Error> {
        self.end_noise(listener)?;
        listener
            .frame(Excerpt { from, offset: self.advance(from, skipped, frame.bytes.len()), bytes: frame.bytes }, frame)
    }

    pub fn noise<H, L: Listener<H>>(
        &mut self,
        from: Side,
        skipped: i64,
        bytes: &[u8],
        damage: Damage,
        listener: &mut L,
    ) -> Result<(), L::Error> {
        if self.noise.as_ref().is_some_and(|run| run.0 != from || skipped != 0) {
            self.end_noise(listener)?;
        }
        self.advance(from, skipped, 0);
        let (mut rest, mut damage) = (bytes, damage);
        while !rest.is_empty() {
            let offset = self.offsets[from as usize];
            let (_, _, run, reason) = self.noise.get_or_insert((from, offset, Vec::new(), damage));
            let taken = rest.split_off(..rest.len().min(MAX_NOISE - run.len())).unwrap_or_default();
            run.extend(taken);
            // What goes wrong within a damaged frame says less than what is wrong with the frame.
            if reason.progress() == 0 {
                *reason = std::mem::replace(&mut damage, Damage::NoStart);
            }
            self.offsets[from as usize] += taken.len() as u64;
            if run.len() == MAX_NOISE {
                self.end_noise(listener)?;
            }
        }
        Ok(())
    }

    pub fn end_noise<H, L: Listener<H>>(&mut self, listener: &mut L) -> Result<(), L::Error> {
        self.noise.take().map_or(Ok(()), |(from, offset, bytes, damage)| {
            listener.noise(Excerpt { from, offset, bytes: &bytes }, damage)
        })
    }

    pub fn piece<H, L: Listener<H>>(
        &mut self,
        from: Side,
        skipped: i64,
        piece: &Piece<H>,
        listener: &mut L,
    ) -> Result<(), L::Error> {
        match piece {
            Piece::Frame(frame) => self.frame(from, skipped, frame, listener),
            Piece::Noise(noise) => self.noise(from, skipped, noise.bytes, noise.damage, listener),
        }
    }
}
