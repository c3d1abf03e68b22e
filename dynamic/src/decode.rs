//! Decodes a whole capture.

use std::io::Read;

use crate::capture::{self, Capture, Entry, Remark};
use crate::diagnose::{self, Hint, Sample};
use crate::transcript::{Recorder, Transcript};
use crate::{Model, Record, Tally};

/// One thing that [`Model::decode`] finds.
#[derive(Debug, Clone)]
pub enum Line<'a> {
    /// A frame, or noise.
    Record(Record<'a>),
    /// Bytes are missing from the capture here, or can't be read.
    Loss(Remark),
    /// A remark on how the capture was read.
    Note(Remark),
}

/// What a whole capture held.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Summary {
    /// Its messages and its noise.
    pub tally: Tally,
    /// In how many places bytes are missing.
    pub losses: u64,
    model: Model,
    sample: Sample,
}

impl Summary {
    /// What is likely to be wrong with the capture, or with the way that it was read. It tries other readings of the
    /// capture's start, which can take a moment.
    pub fn hints(&self) -> Vec<Hint> {
        diagnose::hints(&self.model, &self.sample, &self.tally, self.losses)
    }
}

impl Model {
    /// Gives `each` everything in a capture, in the order in which it began. A reply is read by the request before it,
    /// whichever address each of them has.
    ///
    /// It streams, so the capture can be of any size. It ends at the first error of `each`. If the capture itself can't
    /// be read any further, it first gives all that came before.
    pub fn decode<E: From<capture::Error>>(
        &self,
        capture: Capture<impl Read>,
        mut each: impl FnMut(Line) -> Result<(), E>,
    ) -> Result<Summary, E> {
        let (mut transcript, mut recorder) = (Transcript::new(self, self), Recorder::new(self.clone()));
        let (mut sample, mut losses, mut failure) = (Sample::default(), 0, Ok(()));
        for entry in capture {
            let mut listener = recorder.telling(|record| each(Line::Record(record)));
            match entry {
                Ok(Entry::Bytes(chunk)) => {
                    transcript.push(chunk.from, &chunk.bytes, &mut listener)?;
                    if !sample.is_full() {
                        sample.push(chunk);
                    }
                }
                Ok(Entry::Loss(remark)) => {
                    transcript.cut(&mut listener)?;
                    losses += 1;
                    each(Line::Loss(remark))?;
                }
                Ok(Entry::Note(remark)) => each(Line::Note(remark))?,
                Err(error) => failure = Err(error),
            }
        }
        transcript.finish(&mut recorder.telling(|record| each(Line::Record(record))))?;
        failure?;
        Ok(Summary { tally: recorder.tally, losses, model: self.clone(), sample })
    }
}
