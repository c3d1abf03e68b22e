//! From a capture's bytes to its frames and noise, in the order in which they began.

mod lane;
mod unmarked;

use std::collections::VecDeque;

use anyhow::Result;
use lane::{Kept, Lane};
use tagwire_codegen::interpret::Interpreter;
use tagwire_runtime::{Damage, Frame, Framing, Piece, Side};
use unmarked::{Either, Sides};

use crate::line::Place;

/// The most noise in one report.
const MAX_NOISE: usize = 4096;
/// How many bytes may wait behind one side's unfinished frame before that is given up.
const MAX_WAITING: usize = 1 << 20;

/// Takes what a [`Transcript`] finds.
pub trait Listener<H> {
    /// A sound frame.
    fn frame(&mut self, place: Place, frame: &Frame<H>) -> Result<()>;

    /// Bytes in no frame.
    fn noise(&mut self, place: Place, damage: Damage) -> Result<()>;

    /// Bytes are missing here, from either side.
    fn loss(&mut self);

    /// Who sent a frame that is sound for both sides, given as each side's.
    fn sender(&mut self, host: &Frame<H>, reader: &Frame<H>) -> Side;
}

/// Finds both sides' frames.
pub struct Transcript<F: Framing> {
    marked: [Lane<F>; 2],
    unmarked: Lane<Either<F>>,
    /// Whether a side's frames can be found again after damage, so that one may go on past the other side's bytes.
    anchored: [bool; 2],
    last: Option<Side>,
    /// Counts the chunks.
    clock: u64,
    /// What was found behind the other side's unfinished frame.
    waiting: VecDeque<Kept<F::Header>>,
    waiting_bytes: usize,
    report: Report,
}

/// Numbers what is found, and joins noise into runs.
#[derive(Default)]
struct Report {
    offsets: [u64; 2],
    noise: Option<(Side, u64, Vec<u8>, Damage)>,
}

impl Report {
    /// Where the next `len` bytes of a side lie. An optional last byte that came late has `skipped` before them, and one that
    /// proved to begin this frame makes that -1.
    fn advance(&mut self, from: Side, skipped: i64, len: usize) -> u64 {
        let offset = self.offsets[from as usize].saturating_add_signed(skipped);
        self.offsets[from as usize] = offset + len as u64;
        offset
    }

    fn frame<H>(&mut self, from: Side, skipped: i64, frame: &Frame<H>, listener: &mut impl Listener<H>) -> Result<()> {
        self.end_noise(listener)?;
        listener
            .frame(Place { from, offset: self.advance(from, skipped, frame.bytes.len()), bytes: frame.bytes }, frame)
    }

    fn noise<H>(
        &mut self,
        from: Side,
        skipped: i64,
        bytes: &[u8],
        damage: Damage,
        listener: &mut impl Listener<H>,
    ) -> Result<()> {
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

    fn end_noise<H>(&mut self, listener: &mut impl Listener<H>) -> Result<()> {
        self.noise.take().map_or(Ok(()), |(from, offset, bytes, damage)| {
            listener.noise(Place { from, offset, bytes: &bytes }, damage)
        })
    }

    fn piece<H>(&mut self, from: Side, skipped: i64, piece: &Piece<H>, listener: &mut impl Listener<H>) -> Result<()> {
        match piece {
            Piece::Frame(frame) => self.frame(from, skipped, frame, listener),
            Piece::Noise(noise) => self.noise(from, skipped, noise.bytes, noise.damage, listener),
        }
    }
}

impl<F: Framing + Clone> Transcript<F> {
    /// `framing` finds the frames; `engine` is the same model, for what its definition says of them.
    pub fn new(framing: &F, engine: &Interpreter) -> Self {
        let layouts = &engine.framing();
        let sides = [Side::Host, Side::Reader];
        Self {
            marked: sides.map(|from| Lane::new(framing.clone(), from)),
            unmarked: Lane::new(
                Either { framing: framing.clone(), alike: layouts.host == layouts.reader },
                Side::Reader,
            ),
            anchored: sides.map(|from| layouts.layouts(from).iter().any(|layout| layout.anchored)),
            last: None,
            clock: 0,
            waiting: VecDeque::new(),
            waiting_bytes: 0,
            report: Report::default(),
        }
    }

    /// Takes the next bytes, with their sender if that is known.
    pub fn push(&mut self, from: Option<Side>, bytes: &[u8], listener: &mut impl Listener<F::Header>) -> Result<()> {
        self.clock += 1;
        let before = std::mem::replace(&mut self.last, from);
        let Some(from) = from else {
            if before.is_some() {
                self.drain(listener)?;
            }
            return self.run_unmarked(Some(bytes), listener);
        };
        match before {
            None => self.run_unmarked(None, listener)?,
            Some(other) if other != from && self.anchored[other as usize] && self.waiting_bytes < MAX_WAITING => {
                self.marked[other as usize].idle();
                self.run(other, Some(&[]), listener)?;
            }
            Some(other) if other != from => self.run(other, None, listener)?,
            Some(_) if self.waiting_bytes >= MAX_WAITING => self.run(from.other(), None, listener)?,
            Some(_) => {}
        }
        self.run(from, Some(bytes), listener)
    }

    /// Ends all unfinished frames, as bytes are missing here.
    pub fn cut(&mut self, listener: &mut impl Listener<F::Header>) -> Result<()> {
        self.finish(listener)?;
        listener.loss();
        self.marked
            .iter_mut()
            .zip(self.anchored)
            .filter(|(_, anchored)| *anchored)
            .for_each(|(lane, _)| lane.lose_step());
        if self.anchored == [true; 2] {
            self.unmarked.lose_step();
        }
        Ok(())
    }

    /// Reports all that is left at the end of the capture.
    pub fn finish(&mut self, listener: &mut impl Listener<F::Header>) -> Result<()> {
        self.drain(listener)?;
        self.run_unmarked(None, listener)?;
        self.report.end_noise(listener)
    }

    fn drain(&mut self, listener: &mut impl Listener<F::Header>) -> Result<()> {
        self.run(Side::Host, None, listener)?;
        self.run(Side::Reader, None, listener)
    }

    /// Gives a side bytes, or `None` to end its unfinished frame.
    fn run(&mut self, from: Side, bytes: Option<&[u8]>, listener: &mut impl Listener<F::Header>) -> Result<()> {
        let other_began = self.marked[from.other() as usize].unfinished_since();
        let Self { marked, waiting, waiting_bytes, report, clock, .. } = self;
        marked[from as usize].run(*clock, bytes, |began, skipped, piece| {
            if waiting.is_empty() && other_began.is_none_or(|other| other > began) {
                return report.piece(from, skipped, &piece, listener);
            }
            let kept = Kept::new(from, began, skipped, &piece);
            *waiting_bytes += kept.weight();
            waiting.insert(waiting.partition_point(|earlier| earlier.began <= began), kept);
            Ok(())
        })?;
        let is_free = |kept: &Kept<_>| {
            marked[kept.from.other() as usize].unfinished_since().is_none_or(|other| other > kept.began)
        };
        while waiting.front().is_some_and(is_free) {
            let Some(kept) = waiting.pop_front() else { break };
            *waiting_bytes -= kept.weight();
            match kept.frame() {
                Ok(frame) => report.frame(kept.from, kept.skipped, &frame, listener)?,
                Err(damage) => report.noise(kept.from, kept.skipped, &kept.bytes, damage, listener)?,
            }
        }
        Ok(())
    }

    fn run_unmarked(&mut self, bytes: Option<&[u8]>, listener: &mut impl Listener<F::Header>) -> Result<()> {
        let (framing, report) = (self.marked[0].framing(), &mut self.report);
        let mut scratch = None;
        self.unmarked.run(self.clock, bytes, |_, skipped, piece| match piece {
            Piece::Frame(Frame { header: Sides { from, header, both }, payload, bytes, .. }) => {
                let found = Frame::new(header, payload, bytes);
                if both {
                    let scratch = scratch.get_or_insert_with(|| framing.scratch()).as_mut();
                    let as_host =
                        framing.split(Side::Host, bytes, scratch, true).map(|split| split.frame(bytes, scratch));
                    if let Some(as_host) = as_host.ok().filter(|as_host| listener.sender(as_host, &found) == Side::Host)
                    {
                        return report.frame(Side::Host, skipped, &as_host, listener);
                    }
                }
                report.frame(from, skipped, &found, listener)
            }
            Piece::Noise(noise) => {
                let scratch = scratch.get_or_insert_with(|| framing.scratch()).as_mut();
                let from =
                    report.noise.as_ref().map_or_else(|| unmarked::starter(framing, noise.bytes, scratch), |run| run.0);
                report.noise(from, skipped, noise.bytes, noise.damage, listener)
            }
        })
    }
}
