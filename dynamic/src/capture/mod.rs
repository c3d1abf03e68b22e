//! Reads a capture in whatever form it was saved: raw bytes, lines of hex, dumps, logs or lists of numbers.
//!
//! [`Model::decode`](crate::Model::decode) takes a [`Capture`]. Alone, it is an iterator of the bytes and their sides:
//!
//! ```
//! use tagwire_dynamic::Side;
//! use tagwire_dynamic::capture::{Capture, Entry};
//!
//! let mut capture = Capture::new("TX: 7C FF 20".as_bytes(), None);
//! let Some(Ok(Entry::Bytes(chunk))) = capture.next() else { panic!() };
//! assert_eq!((chunk.from, &chunk.bytes[..]), (Some(Side::Host), &[0x7C, 0xFF, 0x20][..]));
//! ```

// `sniff` tells raw bytes from text, `input` cuts text into lines, and `text` hands each line to the reader of its
// shape: `hex_line`, `dump` or `literal`. They all write to an `outbox`. docs/captures.md describes the forms.
mod column;
mod dump;
mod hex_line;
mod input;
mod label;
mod literal;
mod numbers;
mod outbox;
mod refuse;
mod sniff;
mod strace;
#[cfg(test)]
mod tests;
mod text;
mod words;

use std::fmt;
use std::io::{self, Read};

use tagwire_runtime::Side;

use self::input::{Input, Lines};
use self::sniff::Kind;
use self::text::Text;

/// Stands in a message where the user is asked to state a format.
const FORMAT: &str = "{format}";

/// A capture's form, stated to override the guess.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The bytes themselves, as they crossed the wire.
    Raw,
    /// Text, in whichever shape it seems to have.
    Text,
    /// Lines or lists of hex, without offsets.
    Hex,
    /// Lines or lists of decimal numbers.
    Decimal,
    /// Rows of hex in wire order, each behind an offset.
    Dump,
}

/// Bytes that one side sent. Chunks need not begin or end where frames do.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Chunk {
    /// The sender, if that is known.
    pub from: Option<Side>,
    /// A capture gives no empty chunks.
    pub bytes: Vec<u8>,
    /// Its line, counted from 1. A raw capture has no lines.
    pub line: Option<usize>,
    /// Whether a line so far has had several bytes of hex with no spaces between them.
    pub(crate) is_unspaced: bool,
}

impl Chunk {
    /// Bytes as they came from a port.
    pub fn new(from: Option<Side>, bytes: &[u8]) -> Self {
        Self { from, bytes: bytes.to_vec(), line: None, is_unspaced: false }
    }
}

/// Something that is said of one line of a capture.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// The line, counted from 1.
    pub line: usize,
    /// What is said, for people.
    pub message: String,
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

/// One step through a capture.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entry {
    /// The next bytes.
    Bytes(Chunk),
    /// Bytes are missing or unreadable here, so no frame may be joined across this point.
    Loss(Remark),
    /// A remark on how the capture was read.
    Note(Remark),
}

/// Why a capture can't be read any further.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// Reading failed.
    Io(io::Error),
    /// The capture has a form that can't be read safely. The message names one that can.
    Form {
        /// Where that shows, counted from 1.
        line: Option<usize>,
        /// What is wrong, for people.
        message: String,
    },
}

impl Error {
    fn at(line: usize, message: impl Into<String>) -> Self {
        Self::Form { line: Some(line), message: message.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => write!(f, "can't read the capture: {error}"),
            Self::Form { line: Some(line), message } => write!(f, "line {line}: {message}"),
            Self::Form { line: None, message } => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}

/// The entries of a capture, read as they are asked for. An error is the last item.
pub struct Capture<R> {
    input: Input<R>,
    format: Option<Format>,
    sender: Option<Side>,
    format_option: &'static str,
    stage: Stage,
    text: Text,
}

enum Stage {
    Unread,
    Raw,
    Text(Lines),
    /// Holds its error back until the entries before it are out.
    Ended(Option<Error>),
}

impl<R: Read> Capture<R> {
    /// Reads `reader`, which needs no buffer, as `format` or as the form it seems to have.
    pub fn new(reader: R, format: Option<Format>) -> Self {
        Self {
            input: Input::new(reader),
            format,
            sender: None,
            format_option: "the format",
            stage: Stage::Unread,
            text: Text::new(format),
        }
    }

    /// Says who sent the bytes that the capture does not mark.
    pub fn with_sender(self, sender: Option<Side>) -> Self {
        Self { sender, ..self }
    }

    /// Says how your user states a format, such as `--format`, for the messages that ask for one.
    pub fn with_format_option(self, format_option: &'static str) -> Self {
        Self { format_option, ..self }
    }

    fn next_entry(&mut self) -> Option<Result<Entry, Error>> {
        loop {
            if let Some(entry) = self.text.out.pop() {
                return Some(Ok(entry));
            }
            if let Stage::Ended(error) = &mut self.stage {
                return error.take().map(Err);
            }
            match self.advance() {
                Ok(Some(chunk)) => return Some(Ok(Entry::Bytes(chunk))),
                Ok(None) => {}
                Err(error) => self.stage = Stage::Ended(Some(error)),
            }
        }
    }

    /// Takes one step. Raw chunks are returned; what text yields is left in its outbox.
    fn advance(&mut self) -> Result<Option<Chunk>, Error> {
        match &mut self.stage {
            Stage::Unread => {
                self.stage = match sniff::sniff(&mut self.input, self.format)? {
                    Kind::Raw => Stage::Raw,
                    Kind::PrintableRaw => {
                        self.text.out.line = 1;
                        self.text.out.note("this is read as raw bytes; give {format} text if it is a log");
                        Stage::Raw
                    }
                    Kind::Text(utf16) => Stage::Text(Lines::new(utf16)),
                }
            }
            Stage::Raw => match self.input.take()? {
                Some(bytes) => return Ok(Some(Chunk { bytes, ..Chunk::new(None, &[]) })),
                None => self.stage = Stage::Ended(None),
            },
            Stage::Text(lines) => match lines.next(&mut self.input)? {
                Some(line) => self.text.read(&line)?,
                None => self.stage = Stage::Ended(self.text.finish().err()),
            },
            Stage::Ended(_) => {}
        }
        Ok(None)
    }
}

impl<R: Read> Iterator for Capture<R> {
    type Item = Result<Entry, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut entry = self.next_entry()?;
        match &mut entry {
            Ok(Entry::Bytes(chunk)) => {
                (chunk.from, chunk.is_unspaced) = (chunk.from.or(self.sender), self.text.out.has_unspaced_hex)
            }
            Ok(Entry::Loss(Remark { message, .. }) | Entry::Note(Remark { message, .. }))
            | Err(Error::Form { message, .. }) => {
                *message = message.replace(FORMAT, self.format_option);
            }
            Err(Error::Io(_)) => {}
        }
        Some(entry)
    }
}
