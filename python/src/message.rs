//! A frame or a run of noise. Its Python objects are made when they are asked for.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{IntoPyDict, PyDict, PyString};
use tagwire_dynamic::text::{count, hex};
use tagwire_dynamic::{self as dynamic, Content, HeaderValue, Record, Side, Terms, Value};

use crate::errors::ReaderError;
use crate::front::Keywords;
use crate::values::{Sighting, to_python};

/// A message that has crossed the line. In a capture, it can also be an unknown frame or a run of noise.
#[pyclass(frozen, module = "tagwire")]
pub struct Message {
    from: Side,
    offset: Option<u64>,
    held: Held,
    fields: PyOnceLock<Py<PyAny>>,
}

enum Held {
    Known(dynamic::Message<'static>),
    /// An unknown frame has a payload, and noise has none.
    Other {
        bytes: Vec<u8>,
        problem: String,
        header: Vec<(String, u64)>,
        payload: Option<Vec<u8>>,
    },
}

fn pairs(header: Vec<HeaderValue>) -> Vec<(String, u64)> {
    header.into_iter().map(|own| (own.name.to_owned(), own.value)).collect()
}

impl From<dynamic::Message<'_>> for Message {
    fn from(message: dynamic::Message) -> Self {
        let from = message.kind().side();
        Self { from, offset: None, held: Held::Known(message.into_owned()), fields: PyOnceLock::new() }
    }
}

impl From<Record<'_>> for Message {
    fn from(Record { from, offset, bytes, content, .. }: Record) -> Self {
        let other = |problem, header, payload| Held::Other { bytes: bytes.to_vec(), problem, header, payload };
        let held = match content {
            Content::Message(message) => Held::Known(message.into_owned()),
            Content::Unknown(mut own) => {
                own.remedy = own.lack().map(|lack| Keywords.remedy(lack));
                other(own.problem(), pairs(own.header()), Some(own.payload().to_vec()))
            }
            Content::Noise(damage) => other(damage.to_string(), Vec::new(), None),
        };
        Self { from, offset: Some(offset), held, fields: PyOnceLock::new() }
    }
}

impl Message {
    fn known(&self) -> Option<&dynamic::Message<'static>> {
        if let Held::Known(message) = &self.held { Some(message) } else { None }
    }
}

#[pymethods]
impl Message {
    /// An "error" is a refusal, and "unknown" a sound frame that fits no message.
    #[getter]
    fn kind(&self) -> &'static str {
        match &self.held {
            Held::Known(message) => message.kind().name(),
            Held::Other { payload: Some(_), .. } => "unknown",
            Held::Other { .. } => "noise",
        }
    }

    /// The name of its command or event. None for an unknown frame and for noise.
    #[getter]
    fn name<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyString>> {
        self.known().map(|message| PyString::intern(py, message.name()))
    }

    /// Its values by name, in wire units. An unknown frame has only its "payload".
    #[getter]
    fn fields<'py>(&self, py: Python<'py>) -> PyResult<&Bound<'py, PyAny>> {
        let value = || match &self.held {
            Held::Known(message) => message.fields(),
            Held::Other { payload, .. } => {
                Value::Fields(payload.iter().map(|own| ("payload", Value::Bytes(own))).collect())
            }
        };
        Ok(self.fields.get_or_try_init(py, || to_python(py, &value()).map(Bound::unbind))?.bind(py))
    }

    /// The tags that it reports, alike for every model.
    #[getter]
    fn tags(&self) -> PyResult<Vec<Sighting>> {
        let mut all = Vec::new();
        let read = self.known().map(|own| own.tags(|tag| all.push(Sighting { tag, time: None, change: None })));
        read.transpose().map_err(|problem| ReaderError::new_err(format!("its tags can't be read: {problem}")))?;
        all.retain(|own| !own.tag.epc.is_empty());
        Ok(all)
    }

    /// The numbers in its frame's header that its name does not fix, such as the reader's address.
    #[getter]
    fn header<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        match &self.held {
            Held::Known(message) => pairs(message.header()).into_py_dict(py),
            Held::Other { header, .. } => header.into_py_dict(py),
        }
    }

    /// Who sent it.
    #[getter]
    fn sender(&self) -> &'static str {
        if self.from == Side::Host { "host" } else { "reader" }
    }

    /// How many bytes its sender had sent before it. None for a message from an open reader.
    #[getter]
    fn offset(&self) -> Option<u64> {
        self.offset
    }

    /// Its bytes on the wire.
    #[getter]
    fn frame(&self) -> &[u8] {
        match &self.held {
            Held::Known(message) => message.bytes(),
            Held::Other { bytes, .. } => bytes,
        }
    }

    /// For a refusal, its own name in the definition.
    #[getter]
    fn error(&self) -> Option<&str> {
        self.known()?.error()
    }

    /// For a refusal, or a message that reports a failure in its fields, what that means.
    #[getter]
    fn meaning(&self) -> Option<String> {
        let message = self.known()?;
        message.meaning().or_else(|| Some(message.failure()?.to_string()))
    }

    /// For an unknown frame or noise, why it is no message.
    #[getter]
    fn problem(&self) -> Option<&str> {
        if let Held::Other { problem, .. } = &self.held { Some(problem) } else { None }
    }

    fn __eq__(&self, other: &Self) -> bool {
        (self.from, self.frame()) == (other.from, other.frame())
    }

    fn __hash__(&self) -> u64 {
        BuildHasherDefault::<DefaultHasher>::new().hash_one(self.frame())
    }

    fn __repr__(&self) -> String {
        let details = match &self.held {
            Held::Known(message) => {
                let fields = message.shown().into_iter().map(|(name, value)| format!("{name}={value}"));
                let details = Vec::from_iter(message.meaning().into_iter().chain(fields));
                format!("{}{}{}", message.name(), if details.is_empty() { "" } else { ": " }, details.join(", "))
            }
            Held::Other { bytes, problem, .. } if bytes.len() > 48 => {
                format!("of {}: {problem}", count(bytes.len() as u64, "byte"))
            }
            Held::Other { bytes, problem, .. } => format!("{}: {problem}", hex(bytes, " ")),
        };
        format!("<{} {details}>", self.kind())
    }
}
