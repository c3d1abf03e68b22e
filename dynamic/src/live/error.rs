//! Why work with a reader has failed.

use std::{fmt, io};

use tagwire_runtime::outcome::Failure;

use super::{TagTrouble, Trouble};

/// A failure. Its text is for people, and can go on for lines with what they can do.
#[derive(Debug)]
pub struct Error {
    cause: Box<Cause>,
    text: String,
}

/// What lies behind an [`Error`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Cause {
    /// What was asked makes no sense, or the model can't do it. Nothing was changed.
    Usage,
    /// A value is one that the reader can't take. Nothing was sent.
    Value,
    /// The port can't be opened, or fails while it is probed.
    Port(io::Error),
    /// The recording can't be written.
    Recording(io::Error),
    /// Talking to the reader has failed.
    Reader(Trouble),
    /// The tag is not there, refuses, or is not alone.
    Tag(TagTrouble),
    /// Another tag may share the EPC, so nothing was changed.
    SharedEpc,
    /// A tag has got a new EPC, but other tags have the old and the new one, so that this can't be confirmed.
    Unconfirmed,
    /// No answer has come at all.
    Silence,
    /// The answer to a call reports this in its own fields, and perhaps more failures behind it.
    Failed(Failure),
    /// Answers have come, but they don't fit the definition, or report failures.
    Answer,
}

impl Error {
    pub(super) fn new(cause: Cause, text: impl Into<String>) -> Self {
        Self { cause: Box::new(cause), text: text.into() }
    }

    pub(super) fn usage(text: impl Into<String>) -> Self {
        Self::new(Cause::Usage, text)
    }

    pub(super) fn port(error: io::Error) -> Self {
        let text = error.to_string();
        Self::new(Cause::Port(error), text)
    }

    pub(super) fn between(self, before: &str, after: &str) -> Self {
        Self { text: format!("{before}{}{after}", self.text), ..self }
    }

    /// What lies behind it.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Error {}
