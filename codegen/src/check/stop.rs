//! How one check fails.

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Place;

/// Why a check gave up: a new mistake, or one that has been reported already.
#[derive(Debug)]
pub(super) struct Stop(pub Option<Box<Diagnostic>>);

pub(super) const REPORTED: Stop = Stop(None);

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(Some(Box::new(diagnostic)))
    }
}

pub(super) type Checked<T> = Result<T, Stop>;

pub(super) fn fail<T>(code: Code, place: Place, message: impl Into<String>) -> Checked<T> {
    Err(Diagnostic::new(code, place, message).into())
}

pub(super) fn fail_with<T>(
    code: Code,
    place: Place,
    message: impl Into<String>,
    help: impl Into<String>,
) -> Checked<T> {
    Err(Diagnostic::new(code, place, message).help(help).into())
}
