//! What some bytes on the line turned out to be.

use std::ops::Range;

use tagwire_codegen::interpret::{self, Decoded};
use tagwire_codegen::ir::{self, Role};
use tagwire_runtime::{Damage, Problem};

use crate::{CodecError, Frame, HeaderValue, Lack, Message, Model, Side, value};

/// A frame, or a run of noise.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Record<'a> {
    /// Who sent it.
    pub from: Side,
    /// How many bytes that side sent before it.
    pub offset: u64,
    /// Its bytes.
    pub bytes: &'a [u8],
    /// What they are.
    pub content: Content<'a>,
}

/// What a [`Record`] holds.
#[derive(Debug, Clone)]
pub enum Content<'a> {
    /// A message.
    Message(Message<'a>),
    /// A sound frame that fits no message.
    Unknown(Box<Unknown<'a>>),
    /// Bytes that are in no frame, and why.
    Noise(Damage),
}

/// A sound frame that fits no message.
#[derive(Debug, Clone)]
pub struct Unknown<'a> {
    pub(crate) model: Model,
    from: Side,
    pub(crate) frame: Frame<'a>,
    error: CodecError,
    /// Your own words on how the user can supply its [`lack`](Self::lack). Its [`problem`](Self::problem) ends with them.
    pub remedy: Option<String>,
}

/// One field of a frame, beside its bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// Its dotted name.
    pub name: String,
    /// Where in the frame it lies. Bit fields share their bytes.
    pub span: Range<usize>,
    /// Its value for people. That is empty for markers and constants.
    pub value: String,
}

impl Model {
    /// Reads a frame that `from` has sent behind `offset` other bytes. Many replies can be read only
    /// [`after`](Self::after) their request. For a whole capture, use [`decode`](Self::decode).
    pub fn decode_frame<'a>(&self, from: Side, offset: u64, frame: &Frame<'a>) -> Record<'a> {
        self.record(from, offset, frame, self.engine().decode(from, frame))
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn record<'a>(
        &self,
        from: Side,
        offset: u64,
        frame: &Frame<'a>,
        read: Result<Decoded<'a>, CodecError>,
    ) -> Record<'a> {
        let content = match read {
            Ok(decoded) => Content::Message(self.message(decoded, frame)),
            Err(error) => {
                Content::Unknown(Box::new(Unknown { model: self.clone(), from, frame: *frame, error, remedy: None }))
            }
        };
        Record { from, offset, bytes: frame.bytes, content }
    }
}

impl Record<'_> {
    /// Each field of its frame, in wire order. A payload that fits no message is one row, and noise has none.
    pub fn explain(&self) -> Vec<Row> {
        let model = match &self.content {
            Content::Message(message) => &message.model,
            Content::Unknown(unknown) => &unknown.model,
            Content::Noise(_) => return Vec::new(),
        };
        // Manuals give lengths in decimal, and codes and checksums in hex.
        let is_length = |name: &str| {
            let mut slots = model.ir().layouts(self.from).flat_map(ir::Layout::slots);
            slots.any(|slot| slot.name == name && matches!(slot.content, ir::Content::Length(_)))
        };
        let row = |interpret::Row { name, span, field, value }| {
            let value = match (field, &value) {
                (Some((field, _)), _) if matches!(field.role, Role::Constant(_)) => String::new(),
                (Some((field, ty)), _) => value::shown(model.ir(), field, ty, &value),
                (None, ir::Value::Number(number)) if is_length(&name) => number.to_string(),
                (None, ir::Value::Number(number)) => format!("{number:#04X}"),
                (None, _) => String::new(),
            };
            Row { name, span, value }
        };
        model.engine().explain(self.from, self.bytes).into_iter().map(row).collect()
    }
}

impl Unknown<'_> {
    /// Its payload.
    pub fn payload(&self) -> &[u8] {
        self.frame.payload
    }

    /// The values in its header.
    pub fn header(&self) -> Vec<HeaderValue<'_>> {
        HeaderValue::all(&self.model, self.from, None, &self.frame.header)
    }

    /// What the user could state that might make it a message.
    pub fn lack(&self) -> Option<Lack> {
        let is_unasked = || self.model.engine().pending().is_none() && self.may_be_answer();
        Lack::of(&self.error).or_else(|| is_unasked().then_some(Lack::Request))
    }

    /// Why it fits no message, for people.
    pub fn problem(&self) -> String {
        let why = match self.lack() {
            Some(Lack::Request) => "its header doesn't say what it answers".to_owned(),
            None if self.error.problem == Problem::UnknownHeader && self.may_be_answer() => {
                "it is no answer to the last request".to_owned()
            }
            _ => self.error.to_string(),
        };
        self.remedy.as_ref().map(|remedy| format!("{why}; {remedy}")).unwrap_or(why)
    }

    fn may_be_answer(&self) -> bool {
        let mut answers = self.model.ir().commands.iter().flat_map(|command| &command.answers);
        let mut has_header = || answers.any(|answer| answer.header.allows(&self.frame.header));
        self.from == Side::Reader
            && (self.error.problem == Problem::UnknownHeader && has_header()
                || self.model.engine().may_answer(&self.frame))
    }
}
