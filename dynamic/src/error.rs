//! What can go wrong.

use std::fmt;

use tagwire_runtime::Problem;

use crate::{CodecError, Diagnostics};

/// Why a model can't be opened, or a message can't be made. Its text is for people, and names the cause.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A definition or a saved configuration has mistakes, or its file can't be read.
    Definition(Diagnostics),
    /// There is no such model, command, framing, layout or setting, or a setting or address can't have this value.
    Choice(String),
    /// A field is unknown, has no value, or can't hold the one that is given.
    Field(String),
    /// The answers to a request depend on a field that is not given.
    #[non_exhaustive]
    Incomplete {
        /// The request's command.
        command: String,
        /// The field.
        field: String,
    },
    /// The manual does not allow a value, although the field can hold it.
    OutOfRange(String),
    /// This reader has not given what a change of its configuration needs.
    Reader(String),
    /// The values don't make a frame.
    Codec(CodecError),
    /// A line is not JSON, or describes no frame.
    Json(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Definition(diagnostics) => diagnostics.fmt(f),
            Self::Codec(error) => error.fmt(f),
            Self::Incomplete { command, field } => {
                write!(f, "the answers to `{command}` depend on its `{field}`; add `{field}=VALUE`")
            }
            Self::Choice(text) | Self::Field(text) | Self::OutOfRange(text) | Self::Reader(text) | Self::Json(text) => {
                f.write_str(text)
            }
        }
    }
}

impl std::error::Error for Error {}

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::Definition(diagnostics)
    }
}

impl From<CodecError> for Error {
    fn from(error: CodecError) -> Self {
        Self::Codec(error)
    }
}

/// What the user must state before a message can be read or written.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lack {
    /// The setting of this name. See [`Model::with_setting`](crate::Model::with_setting).
    Setting(String),
    /// A field of the request that it answers. See [`Model::replying_to`](crate::Model::replying_to).
    RequestField,
    /// Which request it answers at all.
    Request,
}

impl Lack {
    /// What this error lacks, if it is of that kind.
    pub fn of(error: &CodecError) -> Option<Self> {
        match error.problem {
            Problem::NeedsSetting => Some(Self::Setting(error.field.clone())),
            Problem::NeedsRequest => Some(Self::RequestField),
            _ => None,
        }
    }
}
