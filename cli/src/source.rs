//! Reads the capture that the command line names.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use tagwire_dynamic::capture::{self, Capture};
use tagwire_dynamic::diagnose::Sample;
use tagwire_dynamic::{Line, Model, Side, Summary};

use crate::failure::{note, warn};
use crate::show::Show;
use crate::stdout;

/// How far a capture is searched for a sample, as an endless one may have no bytes.
const SAMPLE_SEARCH: u64 = 16 << 20;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// The bytes themselves, as they crossed the wire
    Raw,
    /// Text, in whichever shape it seems to have
    Text,
    /// Lines or lists of hex, without offsets
    Hex,
    /// Lines or lists of decimal numbers
    Decimal,
    /// Rows of hex in wire order, each behind an offset
    Dump,
}

impl From<Format> for capture::Format {
    fn from(format: Format) -> Self {
        match format {
            Format::Raw => Self::Raw,
            Format::Text => Self::Text,
            Format::Hex => Self::Hex,
            Format::Decimal => Self::Decimal,
            Format::Dump => Self::Dump,
        }
    }
}

pub struct Source<'a> {
    /// `None` for stdin.
    pub file: Option<&'a Path>,
    pub format: Option<Format>,
}

impl Source<'_> {
    /// Prints all that the capture holds. `from` has sent the bytes that it doesn't mark.
    pub fn decode(&self, model: &Model, from: Option<Side>, show: &Show) -> Result<Summary> {
        let out = RefCell::new(Output::default());
        let capture = self.capture(Flushing { input: self.open()?, out: &out }).with_sender(from);
        let summary = model.decode(capture, |mut line| {
            let out = &mut *out.borrow_mut();
            match &mut line {
                Line::Record(record) => show.write(&mut out.bytes, record),
                Line::Loss(remark) => out.flush().map(|()| warn(&self.placed(remark)))?,
                Line::Note(remark) => note(&self.placed(remark)),
                _ => {}
            }
            if out.bytes.len() < 1 << 16 { Ok(()) } else { out.flush() }
        });
        out.into_inner().flush()?;
        summary.map_err(|error| if error.is::<capture::Error>() { anyhow!(self.placed(error)) } else { error })
    }

    /// Reads only the capture's start.
    pub fn sample(&self) -> Result<Sample> {
        let sample = Sample::read(self.capture(self.open()?.take(SAMPLE_SEARCH)), |remark| {
            warn(&self.placed(remark));
            Ok(())
        });
        sample.map_err(|error| anyhow!(self.placed(error)))
    }

    fn open(&self) -> Result<Box<dyn Read>> {
        if let Some(file) = self.file.filter(|file| file.as_os_str() != "-") {
            return Ok(Box::new(File::open(file).with_context(|| format!("{} can't be read", file.display()))?));
        }
        if io::stdin().is_terminal() {
            note("reading the capture from the terminal; paste it, and end with Ctrl-D");
        }
        Ok(Box::new(io::stdin().lock()))
    }

    fn capture<R: Read>(&self, input: R) -> Capture<R> {
        Capture::new(input, self.format.map(Into::into)).with_format_option("--format")
    }

    /// A message behind the capture's name.
    fn placed(&self, message: impl std::fmt::Display) -> String {
        format!("{}: {message}", self.file.unwrap_or(Path::new("stdin")).display())
    }
}

/// Lines that wait for stdout.
#[derive(Default)]
struct Output {
    bytes: Vec<u8>,
    /// Why the flush before a read failed.
    failure: Option<anyhow::Error>,
}

impl Output {
    fn flush(&mut self) -> Result<()> {
        let sent = self.failure.take().map_or_else(|| stdout::write(&self.bytes), Err);
        self.bytes.clear();
        sent
    }
}

/// Input that flushes the output before each wait, so that a live capture shows at once.
struct Flushing<'a> {
    input: Box<dyn Read>,
    out: &'a RefCell<Output>,
}

impl Read for Flushing<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let out = &mut *self.out.borrow_mut();
        out.failure = out.flush().err();
        if out.failure.is_some() { Err(io::ErrorKind::BrokenPipe.into()) } else { self.input.read(into) }
    }
}
