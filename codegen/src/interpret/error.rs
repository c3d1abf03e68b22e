//! Why a message can't be read or written.

use std::fmt;

use tagwire_runtime::Problem;
use tagwire_runtime::matching::Misfit;

use crate::ir::{MessageId, Model};

/// Why a message can't be read or written. It is a [`tagwire_runtime::Error`] whose names are known only at run time.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The message that was being read, or nothing.
    pub message: String,
    /// The field at fault, or nothing.
    pub field: String,
    /// Where in the payload it begins.
    pub offset: usize,
    /// What is wrong.
    pub problem: Problem,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.problem.describe(&self.message, &self.field, self.offset, f)
    }
}

impl std::error::Error for Error {}

impl From<tagwire_runtime::Error> for Error {
    fn from(error: tagwire_runtime::Error) -> Self {
        let tagwire_runtime::Error { message, field, offset, problem, .. } = error;
        Self { message: message.to_owned(), field: field.to_owned(), offset, problem }
    }
}

/// An [`Error`] that borrows its names, as most only lead to the next candidate.
#[derive(Debug, Clone, Copy)]
pub(super) struct ErrorRef<'m> {
    pub message: Option<MessageId>,
    pub field: &'m str,
    pub offset: usize,
    pub problem: Problem,
}

impl<'m> ErrorRef<'m> {
    /// Gives it this field's name, unless a field within that has given its own.
    pub fn named(self, field: &'m str) -> Self {
        Self { field: if self.field.is_empty() { field } else { self.field }, ..self }
    }

    pub fn owned(self, model: &Model) -> Error {
        let message = self.message.map(|message| model.messages[message].title()).unwrap_or_default();
        Error { message, field: self.field.to_owned(), offset: self.offset, problem: self.problem }
    }
}

impl From<Problem> for ErrorRef<'_> {
    fn from(problem: Problem) -> Self {
        Self { message: None, field: "", offset: 0, problem }
    }
}

impl From<tagwire_runtime::Error> for ErrorRef<'_> {
    fn from(error: tagwire_runtime::Error) -> Self {
        Self { message: None, field: error.field, offset: error.offset, problem: error.problem }
    }
}

impl Misfit for ErrorRef<'_> {
    fn place(&self) -> (usize, Problem) {
        (self.offset, self.problem)
    }
}
