//! Why something could not be done to a tag.

use core::fmt;

use super::Operation;
use crate::outcome::TagFault;
use crate::{Epc, Protocol, client};

/// What has gone wrong, alike for every model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ErrorKind {
    /// The tag is not there, or refuses.
    Tag(TagFault),
    /// No EPC was given, and several tags are in reach.
    SeveralTags,
    /// The reader can't tell the tag from this other one in reach.
    Lookalike(Epc),
    /// So many tags have answered to the one EPC.
    SharedEpc(usize),
    /// Another tag has answered in its place.
    OtherTag(Epc),
    /// The reader has confirmed a write, but this word of the bank reads back as something else.
    Differs(u32),
    /// The reader has confirmed a kill, but a tag with that EPC still answers.
    Survived,
    /// The answer to a read holds more or fewer words than were asked for.
    WrongLength,
    /// The model can't do this. Nothing was sent.
    Unsupported(Operation),
    /// What was asked makes no sense, for this reason. Nothing was changed.
    Invalid(&'static str),
    /// The flag that `with_stop` was given has been set.
    Stopped,
    /// Talking to the reader has failed in another way; see [`Error::cause`].
    Reader,
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tag(fault) => fault.fmt(f),
            Self::SeveralTags => f.write_str("several tags are in reach"),
            Self::Lookalike(other) => write!(f, "the reader can't tell the tag from {other}, which is in reach too"),
            Self::SharedEpc(count) => write!(f, "{count} tags answer to this EPC"),
            Self::OtherTag(other) => write!(f, "another tag has answered: {other}"),
            Self::Differs(word) => write!(f, "word {word} reads back as something else than was written"),
            Self::Survived => f.write_str("the reader confirms the kill, but a tag with this EPC still answers"),
            Self::WrongLength => f.write_str("the reader gives more or fewer words than were asked for"),
            Self::Unsupported(operation) => {
                let what = match operation {
                    Operation::Read => "read a tag's memory",
                    Operation::Write => "write to a tag",
                    Operation::SetEpc => "change an EPC",
                    Operation::Lock => "lock or unlock a tag",
                    Operation::Kill => "kill a tag",
                };
                write!(f, "this model can't {what}")
            }
            Self::Invalid(reason) => f.write_str(reason),
            Self::Stopped => f.write_str("it was stopped"),
            Self::Reader => f.write_str("talking to the reader has failed"),
        }
    }
}

/// Why the model `M`, over a transport that fails with `E`, could not do something to a tag.
#[non_exhaustive]
pub struct Error<M: Protocol, E> {
    /// What has gone wrong.
    pub kind: ErrorKind,
    /// The reader's own refusal, or whatever else happened on the line.
    pub cause: Option<client::Error<M, E>>,
    /// Whether the refusal gave no reason, so that `kind` comes from what the tag does answer. A tag that then seems
    /// locked may also have had too little power.
    pub is_inferred: bool,
    /// How many words the reader had confirmed as written.
    pub words_written: usize,
    /// Whether the reader has confirmed the whole change, so that only reading it back has failed.
    pub is_unverified: bool,
    /// Whether a change has gone to the reader that it neither confirmed nor gave a sure reason against. The tag may
    /// have taken some or all of it.
    pub is_unsure: bool,
    /// Whether the reader's own selection could not be put back.
    pub is_selection_lost: bool,
}

impl<M: Protocol, E> Error<M, E> {
    /// Why the tag did not do as it was asked, if it is the tag's fault.
    pub fn tag_fault(&self) -> Option<TagFault> {
        if let ErrorKind::Tag(fault) = self.kind { Some(fault) } else { None }
    }

    /// Whether the tag is not there.
    pub fn is_no_tag(&self) -> bool {
        self.tag_fault() == Some(TagFault::NoTag)
    }
}

impl<M: Protocol, E> From<ErrorKind> for Error<M, E> {
    fn from(kind: ErrorKind) -> Self {
        Self {
            kind,
            cause: None,
            is_inferred: false,
            words_written: 0,
            is_unverified: false,
            is_unsure: false,
            is_selection_lost: false,
        }
    }
}

impl<M: Protocol, E> From<client::Error<M, E>> for Error<M, E> {
    fn from(cause: client::Error<M, E>) -> Self {
        let kind = cause.tag_fault().map_or(ErrorKind::Reader, ErrorKind::Tag);
        Self { cause: Some(cause), ..kind.into() }
    }
}

impl<M: Protocol, E: fmt::Display> fmt::Display for Error<M, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let doubt = match self.kind {
            ErrorKind::Tag(TagFault::Locked) if self.is_inferred && self.is_unsure => {
                ", it seems, or the tag has too little power"
            }
            _ if self.is_inferred => ", it seems",
            _ => "",
        };
        f.write_str(if self.is_unverified {
            "the reader confirms the write, but it can't be read back: "
        } else {
            ""
        })?;
        match (&self.cause, self.kind) {
            (Some(cause), ErrorKind::Reader) => write!(f, "{cause}")?,
            (Some(cause), kind) => write!(f, "{kind}{doubt}; {cause}")?,
            (None, kind) => write!(f, "{kind}")?,
        }
        match self.words_written {
            0 => {}
            1 => f.write_str("; 1 word had been written")?,
            words => write!(f, "; {words} words had been written")?,
        }
        f.write_str(if self.is_unsure { "; the tag may have taken some of the last request" } else { "" })?;
        f.write_str(if self.is_selection_lost { "; the reader's own selection could not be put back" } else { "" })
    }
}

// By hand, as deriving would ask the model itself to be `Debug`.
impl<M: Protocol, E: fmt::Debug> fmt::Debug for Error<M, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind)
            .field("cause", &self.cause)
            .field("is_inferred", &self.is_inferred)
            .field("words_written", &self.words_written)
            .field("is_unverified", &self.is_unverified)
            .field("is_unsure", &self.is_unsure)
            .field("is_selection_lost", &self.is_selection_lost)
            .finish()
    }
}

impl<M: Protocol, E: fmt::Debug + fmt::Display> core::error::Error for Error<M, E> {
    /// That of its `cause`, such as the reader's refusal.
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.cause.as_ref()?.source()
    }
}
