//! The core's errors as the package's exceptions.

use pyo3::prelude::*;
use pyo3::{IntoPyObjectExt, import_exception};
use tagwire_dynamic::live::{self, Cause, TagTrouble, Trouble};
use tagwire_dynamic::runtime::access::ErrorKind;
use tagwire_dynamic::runtime::outcome::{Failure, TagFault};
use tagwire_dynamic::{self as dynamic, Lack, Terms, capture};

use crate::front::Keywords;
use crate::values::to_python;

import_exception!(tagwire, CaptureError);
import_exception!(tagwire, DefinitionError);
import_exception!(tagwire, FailureError);
import_exception!(tagwire, FileError);
import_exception!(tagwire, NoAnswerError);
import_exception!(tagwire, PortError);
import_exception!(tagwire, ReaderError);
import_exception!(tagwire, RefusalError);
import_exception!(tagwire, TagError);
import_exception!(tagwire, UsageError);

/// Why some work has failed. It needs no interpreter until it is raised.
pub enum Fault {
    Live(live::Error),
    Raised(PyErr),
}

impl From<live::Error> for Fault {
    fn from(error: live::Error) -> Self {
        Self::Live(error)
    }
}

impl From<PyErr> for Fault {
    fn from(error: PyErr) -> Self {
        Self::Raised(error)
    }
}

impl Fault {
    pub fn raise(self, py: Python) -> PyErr {
        let raised = match self {
            Self::Live(error) => of_cause(py, error.cause(), error.to_string()),
            Self::Raised(error) => Ok(error),
        };
        raised.unwrap_or_else(|error| error)
    }
}

pub fn usage(text: impl ToString) -> PyErr {
    UsageError::new_err(text.to_string())
}

/// An error that the caller's values have led to.
pub fn mistake(error: dynamic::Error) -> PyErr {
    match &error {
        dynamic::Error::Definition(_) => DefinitionError::new_err(error.to_string()),
        dynamic::Error::Reader(_) => ReaderError::new_err(error.to_string()),
        dynamic::Error::OutOfRange(_) => usage(format!("{error}; `{}` uses it anyway", Keywords.switch("force"))),
        dynamic::Error::Incomplete { .. } => usage(format!("{error} to `{}`", Keywords.option("reply_to", ""))),
        dynamic::Error::Codec(own) if let Some(lack) = Lack::of(own) => {
            usage(format!("{error}; {}", Keywords.remedy(lack)))
        }
        _ => usage(error),
    }
}

pub fn of_capture(py: Python, error: capture::Error) -> PyErr {
    match error {
        capture::Error::Io(error) => error.downcast().unwrap_or_else(|error| FileError::new_err(error.to_string())),
        capture::Error::Form { line, .. } => {
            with(py, CaptureError::new_err(error.to_string()), "line", line).unwrap_or_else(|error| error)
        }
        other => CaptureError::new_err(other.to_string()),
    }
}

fn of_cause(py: Python, cause: &Cause, text: String) -> PyResult<PyErr> {
    Ok(match cause {
        Cause::Usage | Cause::Value => usage(text),
        Cause::Port(_) => PortError::new_err(text),
        Cause::Recording(_) => FileError::new_err(text),
        Cause::Reader(trouble) | Cause::Tag(TagTrouble { kind: ErrorKind::Reader, cause: Some(trouble), .. }) => {
            of_trouble(py, trouble, text)?
        }
        Cause::Tag(trouble) => of_tag(py, trouble, text)?,
        Cause::SharedEpc => with(py, TagError::new_err(text), "kind", "ambiguous")?,
        Cause::Unconfirmed => {
            with(py, with(py, TagError::new_err(text), "kind", "ambiguous")?, "may_have_changed", true)?
        }
        Cause::Failed(failure) => of_failure(py, failure, text)?,
        Cause::Silence => NoAnswerError::new_err(text),
        _ => ReaderError::new_err(text),
    })
}

fn of_trouble(py: Python, trouble: &Trouble, text: String) -> PyResult<PyErr> {
    Ok(match trouble {
        Trouble::Refused { refusal, .. } | Trouble::ChunkRefused { refusal, .. } => {
            let message = refusal.message();
            let error = with(py, RefusalError::new_err(text), "meaning", message.meaning())?;
            with(py, with(py, error, "error", message.error())?, "fields", to_python(py, &message.fields())?)?
        }
        Trouble::Failed { failure, .. } | Trouble::TurnedAway(failure) => of_failure(py, failure, text)?,
        Trouble::Timeout { .. } | Trouble::NoGreeting(_) | Trouble::SilentAfterChange { .. } => {
            NoAnswerError::new_err(text)
        }
        Trouble::Closed | Trouble::Io(_) => PortError::new_err(text),
        Trouble::Encode(_) | Trouble::ImageSize { .. } | Trouble::Unsupported(_) => usage(text),
        _ => ReaderError::new_err(text),
    })
}

fn of_failure(py: Python, failure: &Failure, text: String) -> PyResult<PyErr> {
    with(py, with(py, FailureError::new_err(text), "meaning", failure.to_string())?, "code", failure.code)
}

fn of_tag(py: Python, trouble: &TagTrouble, text: String) -> PyResult<PyErr> {
    let kind = match trouble.kind {
        ErrorKind::Tag(TagFault::NoTag) => "no_tag",
        ErrorKind::Tag(TagFault::WrongPassword) => "wrong_password",
        ErrorKind::Tag(TagFault::Locked) => "locked",
        ErrorKind::Tag(TagFault::Overrun) => "overrun",
        ErrorKind::Tag(TagFault::LowPower) => "low_power",
        ErrorKind::SeveralTags | ErrorKind::Lookalike(_) | ErrorKind::SharedEpc(_) | ErrorKind::OtherTag(_) => {
            "ambiguous"
        }
        ErrorKind::Differs(_) | ErrorKind::Survived => "not_kept",
        _ => "other",
    };
    let meaning = trouble.cause.as_ref().and_then(std::error::Error::source).map(ToString::to_string);
    let error = with(py, with(py, TagError::new_err(text), "kind", kind)?, "meaning", meaning)?;
    let may_have_changed =
        trouble.is_unsure || trouble.is_unverified || trouble.words_written > 0 || kind == "not_kept";
    with(py, with(py, error, "words_written", trouble.words_written)?, "may_have_changed", may_have_changed)
}

fn with<'py>(py: Python<'py>, error: PyErr, name: &str, value: impl IntoPyObject<'py>) -> PyResult<PyErr> {
    error.value(py).setattr(name, value.into_bound_py_any(py)?)?;
    Ok(error)
}
