//! Captures and streams, as messages.

use std::io::{self, Read};
use std::sync::{Mutex, MutexGuard};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use tagwire_dynamic::capture::{self, Chunk, Entry, Format};
use tagwire_dynamic::diagnose::{self, Sample};
use tagwire_dynamic::{self as dynamic, Line, Side, Terms};

use crate::errors::{mistake, of_capture, usage};
use crate::front::{Keywords, Level, log};
use crate::message::Message;
use crate::model::Model;
use crate::values::named;

/// How many entries are searched for a sample, as an endless capture may have no bytes.
const SAMPLE_SEARCH: usize = 1 << 20;

/// A model, the setting that it was given, and the share of the bytes that it explains.
type Fit = (Model, Vec<(String, String)>, f64);

/// Calls a Python function that gives the next bytes, and none at the end.
struct Source {
    next: Py<PyAny>,
    held: io::Cursor<Vec<u8>>,
}

impl Read for Source {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.held.position() == self.held.get_ref().len() as u64 {
            let bytes = Python::attach(|py| py.check_signals().and_then(|()| self.next.call0(py)?.extract(py)));
            self.held = io::Cursor::new(bytes.map_err(io::Error::other::<PyErr>)?);
        }
        self.held.read(into)
    }
}

fn side(sender: Option<&str>) -> PyResult<Option<Side>> {
    sender.map(|name| named("sender", name, &[("host", Side::Host), ("reader", Side::Reader)])).transpose()
}

/// Waiting for the lock could deadlock, as its holder may need the interpreter.
fn alone<T>(shared: &Mutex<T>) -> PyResult<MutexGuard<'_, T>> {
    shared.try_lock().map_err(|_| usage("this decoder is in use; give each thread its own"))
}

#[pyclass(frozen, module = "tagwire._native")]
pub struct Capture(Mutex<capture::Capture<Source>>);

#[pymethods]
impl Capture {
    #[new]
    fn new(next: Py<PyAny>, format: Option<&str>, sender: Option<&str>) -> PyResult<Self> {
        use Format::*;
        let formats = [("raw", Raw), ("text", Text), ("hex", Hex), ("decimal", Decimal), ("dump", Dump)];
        let format = format.map(|name| named("format", name, &formats)).transpose()?;
        let capture = capture::Capture::new(Source { next, held: io::Cursor::default() }, format);
        Ok(Self(Mutex::new(capture.with_sender(side(sender)?).with_format_option("`format=`"))))
    }

    fn detect(&self, py: Python) -> PyResult<Vec<Fit>> {
        let mut capture = alone(&self.0)?;
        let entries = capture.by_ref().take(SAMPLE_SEARCH).map(|entry| entry.map_err(|error| of_capture(py, error)));
        let sample = Sample::read(entries, |remark| log(py, Level::Warning, &remark.to_string()))?;
        let fits = py.detach(|| diagnose::detect(&sample)).map_err(mistake)?.into_iter().filter(|fit| fit.is_likely);
        let setting = |own: diagnose::SettingValue| (own.name, own.value);
        Ok(fits
            .map(|fit| (Model(fit.model), fit.settings.into_iter().map(setting).collect(), fit.reading.tally.share()))
            .collect())
    }
}

#[pyclass(frozen, module = "tagwire._native")]
pub struct Decoder {
    decoder: Mutex<dynamic::Decoder>,
    is_strict: bool,
}

#[pymethods]
impl Decoder {
    #[new]
    fn new(model: &Model, is_strict: bool) -> Self {
        Self { decoder: Mutex::new(dynamic::Decoder::new(model.0.clone())), is_strict }
    }

    /// The messages that the capture's next entry completes, or `None` at its end.
    fn step(&self, py: Python, capture: &Capture) -> PyResult<Option<Vec<Message>>> {
        let entry = alone(&capture.0)?.next().transpose().map_err(|error| of_capture(py, error))?;
        entry.map(|entry| self.push(py, Some(entry))).transpose()
    }

    fn feed(&self, py: Python, bytes: PyBackedBytes, sender: Option<&str>) -> PyResult<Vec<Message>> {
        let chunk = Chunk::new(side(sender)?, &bytes);
        if bytes.is_empty() { Ok(Vec::new()) } else { self.push(py, Some(Entry::Bytes(chunk))) }
    }

    fn flush(&self, py: Python) -> PyResult<Vec<Message>> {
        self.push(py, None)
    }

    /// Logs what is likely to be wrong with all that it was given.
    fn tell_hints(&self, py: Python) -> PyResult<()> {
        let summary = alone(&self.decoder)?.summary();
        if summary.tally.guessed_frames > 0 {
            log(py, Level::Info, "either side could have sent some frames, so their order decided; `sender=` tells")?;
        }
        py.detach(|| summary.hints()).into_iter().try_for_each(|hint| log(py, Level::Warning, &Keywords.hint(hint)))
    }
}

impl Decoder {
    /// Without an entry, it flushes.
    fn push(&self, py: Python, entry: Option<Entry>) -> PyResult<Vec<Message>> {
        let (mut decoder, mut messages) = (alone(&self.decoder)?, Vec::new());
        let each = |line: Line| match line {
            Line::Record(record) => {
                messages.push(record.into());
                Ok(())
            }
            Line::Loss(remark) if self.is_strict => {
                Err(of_capture(py, capture::Error::Form { line: Some(remark.line), message: remark.message }))
            }
            Line::Loss(remark) => log(py, Level::Warning, &remark.to_string()),
            Line::Note(remark) => log(py, Level::Info, &remark.to_string()),
            _ => Ok(()),
        };
        match entry {
            Some(entry) => decoder.push(entry, each)?,
            None => decoder.flush(each)?,
        }
        Ok(messages)
    }
}
