//! Decodes a whole capture, or a stream in pieces.

use std::fmt;
use std::io::Read;

use crate::capture::{self, Capture, Entry, Remark};
use crate::diagnose::{self, Hint, Sample};
use crate::transcript::{Recorder, Transcript};
use crate::{Model, Record, Tally};

/// One thing that [`Model::decode`] finds.
#[derive(Debug, Clone)]
#[non_exhaustive]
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

/// Decodes both sides' bytes as they come, cut in any way. It follows the conversation, as [`Model::decode`] does.
///
/// ```
/// use tagwire_dynamic::capture::{Chunk, Entry};
/// use tagwire_dynamic::{Decoder, Model, Side};
///
/// let (mut decoder, mut lines) = (Decoder::new(Model::open("mm")?), 0);
/// for piece in [0x7C, 0xFF, 0xFF, 0x20, 0x00, 0x00, 0x66].chunks(3) {
///     let chunk = Chunk::new(Some(Side::Host), piece);
///     decoder.push(Entry::Bytes(chunk), |_| Ok::<_, tagwire_dynamic::Error>(lines += 1))?;
/// }
/// assert_eq!(lines, 1);
/// # Ok::<(), tagwire_dynamic::Error>(())
/// ```
pub struct Decoder {
    model: Model,
    transcript: Transcript<Model>,
    recorder: Recorder,
    sample: Sample,
    losses: u64,
}

impl Decoder {
    /// For this model, and behind the request that it is [`after`](Model::after), if any.
    pub fn new(model: Model) -> Self {
        let (transcript, recorder) = (Transcript::new(&model, &model), Recorder::new(model.clone()));
        Self { model, transcript, recorder, sample: Sample::default(), losses: 0 }
    }

    /// Gives `each` all that this entry completes. A run of noise is complete once a frame follows it.
    pub fn push<E>(&mut self, entry: Entry, mut each: impl FnMut(Line) -> Result<(), E>) -> Result<(), E> {
        let mut listener = self.recorder.telling(|record| each(Line::Record(record)));
        match entry {
            Entry::Bytes(chunk) => {
                self.transcript.push(chunk.from, &chunk.bytes, &mut listener)?;
                if !self.sample.is_full() {
                    self.sample.push(chunk);
                }
                Ok(())
            }
            Entry::Loss(remark) => {
                self.transcript.cut(&mut listener)?;
                self.losses += 1;
                each(Line::Loss(remark))
            }
            Entry::Note(remark) => each(Line::Note(remark)),
        }
    }

    /// Gives `each` all that is still held: an unfinished frame as noise, and any frames within it. More can follow.
    pub fn flush<E>(&mut self, mut each: impl FnMut(Line) -> Result<(), E>) -> Result<(), E> {
        self.transcript.finish(&mut self.recorder.telling(|record| each(Line::Record(record))))
    }

    /// What it has given so far.
    pub fn summary(&self) -> Summary {
        let (tally, losses) = (self.recorder.tally, self.losses);
        Summary { tally, losses, model: self.model.clone(), sample: self.sample.clone() }
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("model", &self.model).finish_non_exhaustive()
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
        let (mut decoder, mut failure) = (Decoder::new(self.clone()), Ok(()));
        for entry in capture {
            match entry {
                Ok(entry) => decoder.push(entry, &mut each)?,
                Err(error) => failure = Err(error),
            }
        }
        decoder.flush(each)?;
        failure?;
        Ok(decoder.summary())
    }
}
