//! Why a message could not be read or written.

use core::fmt;

/// A field that could not be read or written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Error {
    /// The message that was being read, such as `inventory reply`; empty when writing, or if none has this header.
    pub message: &'static str,
    /// The field's name in the definition; empty where no one field is at fault.
    pub field: &'static str,
    /// Where the field begins, in bytes from the start of the payload.
    pub offset: usize,
    /// What is wrong with it.
    pub problem: Problem,
}

impl Error {
    #[doc(hidden)]
    #[inline]
    pub const fn new(field: &'static str, problem: Problem) -> Self {
        Self { message: "", field, offset: 0, problem }
    }
}

impl From<Problem> for Error {
    #[inline]
    fn from(problem: Problem) -> Self {
        Self::new("", problem)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.problem.describe(self.message, self.field, self.offset, f)
    }
}

impl core::error::Error for Error {}

/// The kind of an [`Error`]: what is wrong with a field or a message.
#[doc(alias = "ErrorKind")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[repr(u32)]
pub enum Problem {
    /// The payload ends before the field does.
    TooShort,
    /// Bytes remain after the last field.
    TooLong,
    /// A constant has another value.
    Constant,
    /// A boolean is neither 0 nor 1.
    NotBoolean,
    /// Text is not UTF-8.
    NotText,
    /// A number written as text has a character that is no digit, or too many digits.
    NotDigits,
    /// The field's terminator never comes.
    Unterminated,
    /// The field's size or count is not what the fields that govern it say.
    Size,
    /// The value is too large, too small or too long for its field.
    DoesNotFit,
    /// The value would be read back as another, such as text that holds its own terminator.
    Ambiguous,
    /// The field is given although its condition fails, or is missing although it holds.
    Presence,
    /// No alternative of a choice fits.
    NoAlternative,
    /// The message's own condition fails.
    Condition,
    /// The value lies outside the range that the manual gives.
    OutOfRange,
    /// The layout depends on a setting that has not been stated.
    NeedsSetting,
    /// The meaning depends on a request that is not known.
    NeedsRequest,
    /// No message has this header.
    UnknownHeader,
    /// The frame would be longer than the framing allows.
    FrameTooLarge,
    /// The frame does not fit in the buffer.
    BufferTooSmall,
    /// The value breaks one of the manual's rules, such as that it be whole words.
    BrokenRule,
    /// The request belongs to another model than the one that is to send it.
    OtherModel,
    /// An option that must be there is not.
    Missing,
    /// An option that can come once comes again.
    Repeated,
    /// A checksum within the message is wrong.
    Checksum,
}

/// Writes a refusal, so that generated code and the interpreter word it alike.
#[doc(hidden)]
pub fn describe_refusal(name: &str, code: Option<i128>, meaning: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let meaning = if meaning.is_empty() { "The reader refused" } else { meaning.strip_suffix('.').unwrap_or(meaning) };
    match code {
        Some(code @ 0..) => write!(f, "{meaning} ({name}, code {:#04X})", code as u64),
        Some(code) => write!(f, "{meaning} ({name}, code {})", code as i64),
        None => write!(f, "{meaning} ({name})"),
    }
}

impl Problem {
    /// Whether it is knowledge that is lacking, so that no other reading of the frame can be trusted either.
    #[doc(hidden)]
    #[inline]
    pub const fn is_final(self) -> bool {
        matches!(self, Self::NeedsSetting | Self::NeedsRequest)
    }

    /// Writes the problem with its place, so that generated code and the interpreter word it alike.
    #[doc(hidden)]
    pub fn describe(self, message: &str, field: &str, offset: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !message.is_empty() && self != Self::NeedsSetting {
            write!(f, "as the {message}, ")?;
        }
        match self {
            Self::NeedsSetting => write!(f, "the setting `{field}` is needed to tell what this is"),
            Self::TooLong if field.is_empty() => write!(f, "{self}, from payload byte {offset}"),
            _ if field.is_empty() => write!(f, "{self}"),
            Self::OutOfRange | Self::BrokenRule | Self::NeedsRequest => write!(f, "`{field}`: {self}"),
            _ => write!(f, "`{field}` at payload byte {offset}: {self}"),
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooShort => "the payload ends too soon",
            Self::TooLong => "bytes remain after the last field",
            Self::Constant => "the constant has another value",
            Self::NotBoolean => "the value is neither 0 nor 1",
            Self::NotText => "the text is not UTF-8",
            Self::NotDigits => "the digits do not make a number of this type",
            Self::Unterminated => "the terminator never comes",
            Self::Size => "the size is not what the layout calls for",
            Self::DoesNotFit => "the value does not fit the field",
            Self::Ambiguous => "the value would be read back as another",
            Self::Presence => "the field must be given exactly when its condition holds",
            Self::NoAlternative => "no alternative fits",
            Self::Condition => "the message's condition fails",
            Self::OutOfRange => "the value is outside the manual's range",
            Self::BrokenRule => "the value breaks a rule of the manual",
            Self::NeedsSetting => "a setting is needed",
            Self::NeedsRequest => "the request is needed to tell what this is",
            Self::UnknownHeader => "no message has this header",
            Self::FrameTooLarge => "the frame would be longer than the framing allows",
            Self::OtherModel => "the request was made by another model",
            Self::Missing => "the option is missing",
            Self::Repeated => "the option comes more than once",
            Self::Checksum => "the checksum is wrong",
            Self::BufferTooSmall => "the frame does not fit in the buffer",
        })
    }
}
