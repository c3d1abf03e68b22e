//! Reads a capture, and plays it to a listener.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;
use std::rc::Rc;

use anyhow::{Context, Result};
use tagwire_codegen::interpret::Interpreter;
use tagwire_runtime::{Framing, Side};

use crate::capture::{Capture, Entry, Format};
use crate::failure::{note, warn};
use crate::hints::Sample;
use crate::stdout;
use crate::transcript::{Listener, Transcript};

/// How much of a capture is kept, to try other readings on.
const SAMPLE_BYTES: usize = 64 << 10;
/// How far a capture is searched for them, as an endless one may have none.
const SAMPLE_SEARCH: u64 = 16 << 20;

/// Output that goes to stdout when there is much of it, and before each wait for input.
#[derive(Clone, Default)]
pub struct Buffer(Rc<RefCell<(Vec<u8>, Option<anyhow::Error>)>>);

impl Buffer {
    /// Has `write` add to it.
    pub fn write(&self, write: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        let (bytes, _) = &mut *self.0.borrow_mut();
        write(bytes);
        if bytes.len() < 1 << 16 { Ok(()) } else { Self::send(bytes) }
    }

    fn send(bytes: &mut Vec<u8>) -> Result<()> {
        let sent = stdout::write(bytes);
        bytes.clear();
        sent
    }

    fn flush(&self) -> Result<()> {
        let (bytes, failure) = &mut *self.0.borrow_mut();
        failure.take().map_or_else(|| Self::send(bytes), Err)
    }
}

struct Flushing(Box<dyn Read>, Buffer);

impl Read for Flushing {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let Err(error) = self.1.flush() else { return self.0.read(into) };
        self.1.0.borrow_mut().1 = Some(error);
        Err(io::ErrorKind::BrokenPipe.into())
    }
}

/// Where a capture is, and what the user says of it.
pub struct Source {
    /// `None` for stdin.
    pub file: Option<PathBuf>,
    /// Its form.
    pub format: Option<Format>,
    /// Who sent the bytes that it doesn't mark.
    pub from: Option<Side>,
}

impl Source {
    fn name(&self) -> String {
        self.file.as_ref().map_or("stdin".to_owned(), |file| file.display().to_string())
    }

    /// Opens its first `len` bytes.
    fn open(&self, out: &Buffer, len: u64) -> Result<Capture<Flushing>> {
        let input: Box<dyn Read> = match self.file.as_ref().filter(|file| file.as_os_str() != "-") {
            Some(file) => Box::new(File::open(file).with_context(|| format!("{} can't be read", file.display()))?),
            None => {
                if io::stdin().is_terminal() {
                    note("reading the capture from the terminal; paste it, and end with Ctrl-D");
                }
                Box::new(io::stdin().lock())
            }
        };
        Ok(Capture::new(Flushing(Box::new(input.take(len)), out.clone()), self.format))
    }

    /// Plays the whole capture. `framing` finds the frames of the model that `engine` has.
    pub fn play<F: Framing + Clone>(
        &self,
        framing: &F,
        engine: &Interpreter,
        out: &Buffer,
        listener: &mut impl Listener<F::Header>,
    ) -> Result<Sample> {
        let (mut transcript, mut sample, mut failure) = (Transcript::new(framing, engine), Sample::default(), None);
        let mut capture = self.open(out, u64::MAX)?;
        for entry in &mut capture {
            match entry {
                Ok(Entry::Bytes(mut chunk)) => {
                    chunk.from = chunk.from.or(self.from);
                    transcript.push(chunk.from, &chunk.bytes, listener)?;
                    if sample.bytes < SAMPLE_BYTES {
                        sample.push(chunk);
                    }
                }
                Ok(Entry::Loss { line, message }) => {
                    transcript.cut(listener)?;
                    out.flush()?;
                    sample.losses += 1;
                    warn(&format!("{}: line {line}: {message}", self.name()));
                }
                Ok(Entry::Note { line, message }) => note(&format!("{}: line {line}: {message}", self.name())),
                Err(error) => failure = Some(error),
            }
        }
        transcript.finish(listener)?;
        out.flush()?;
        sample.has_unspaced_hex = capture.has_unspaced_hex();
        failure.map_or(Ok(sample), |error| Err(anyhow::anyhow!("{}: {error}", self.name())))
    }
}

/// Reads only the start of a capture.
pub(crate) fn read_sample(source: &Source) -> Result<Sample> {
    let mut sample = Sample::default();
    let mut capture = source.open(&Buffer::default(), SAMPLE_SEARCH)?;
    for entry in &mut capture {
        match entry.map_err(|error| anyhow::anyhow!("{}: {error}", source.name()))? {
            Entry::Bytes(chunk) => sample.push(chunk),
            Entry::Loss { line, message } => warn(&format!("{}: line {line}: {message}", source.name())),
            Entry::Note { .. } => {}
        }
        if sample.bytes >= SAMPLE_BYTES {
            break;
        }
    }
    sample.has_unspaced_hex = capture.has_unspaced_hex();
    Ok(sample)
}
