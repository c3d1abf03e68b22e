//! From a capture's bytes to its frames and noise, in the order in which they began.

mod lane;
mod listener;
mod recorder;
pub(crate) mod tally;
mod unmarked;

use std::collections::VecDeque;

use lane::{Lane, Waiting};
use listener::Report;
pub use listener::{Excerpt, Listener};
pub use recorder::Recorder;
use tagwire_runtime::{Frame, Framing, Piece, Side};
use unmarked::{Either, Sides};

use crate::Model;

/// How many bytes may wait behind one side's unfinished frame before that is given up.
const MAX_WAITING: usize = 1 << 20;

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
    waiting: VecDeque<Waiting<F::Header>>,
    waiting_bytes: usize,
    report: Report,
}

impl<F: Framing + Clone> Transcript<F> {
    /// `framing` finds the frames; `model` is the same, for what its definition says of them.
    pub fn new(framing: &F, model: &Model) -> Self {
        let layouts = model.engine().framing();
        let sides = [Side::Host, Side::Reader];
        Self {
            marked: sides.map(|from| Lane::new(framing.clone(), from)),
            unmarked: Lane::new(
                Either { framing: framing.clone(), alike: layouts.host == layouts.reader },
                Side::Reader,
            ),
            anchored: sides.map(|from| layouts.is_anchored(from)),
            last: None,
            clock: 0,
            waiting: VecDeque::new(),
            waiting_bytes: 0,
            report: Report::default(),
        }
    }

    /// Takes the next bytes, with their sender if that is known.
    pub fn push<L: Listener<F::Header>>(
        &mut self,
        from: Option<Side>,
        bytes: &[u8],
        listener: &mut L,
    ) -> Result<(), L::Error> {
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
    pub fn cut<L: Listener<F::Header>>(&mut self, listener: &mut L) -> Result<(), L::Error> {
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
    pub fn finish<L: Listener<F::Header>>(&mut self, listener: &mut L) -> Result<(), L::Error> {
        self.drain(listener)?;
        self.run_unmarked(None, listener)?;
        self.report.end_noise(listener)
    }

    fn drain<L: Listener<F::Header>>(&mut self, listener: &mut L) -> Result<(), L::Error> {
        self.run(Side::Host, None, listener)?;
        self.run(Side::Reader, None, listener)
    }

    /// Gives a side bytes, or `None` to end its unfinished frame.
    fn run<L: Listener<F::Header>>(
        &mut self,
        from: Side,
        bytes: Option<&[u8]>,
        listener: &mut L,
    ) -> Result<(), L::Error> {
        let other_began = self.marked[from.other() as usize].unfinished_since();
        let Self { marked, waiting, waiting_bytes, report, clock, .. } = self;
        marked[from as usize].run(*clock, bytes, |began, skipped, piece| {
            if waiting.is_empty() && other_began.is_none_or(|other| other > began) {
                return report.piece(from, skipped, &piece, listener);
            }
            let kept = Waiting::new(from, began, skipped, &piece);
            *waiting_bytes += kept.weight();
            waiting.insert(waiting.partition_point(|earlier| earlier.began <= began), kept);
            Ok(())
        })?;
        let is_free = |kept: &Waiting<_>| {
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

    fn run_unmarked<L: Listener<F::Header>>(&mut self, bytes: Option<&[u8]>, listener: &mut L) -> Result<(), L::Error> {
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
