//! Commands, messages and examples.

use std::time::Duration;

use tagwire_runtime::Side;

use super::{About, Expr, MAX_HEADER_FIELDS, Number, Value};

/// What a message is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// The host asks.
    Request,
    /// The end of a command.
    Reply,
    /// What comes before the end of a command.
    Item,
    /// The reader refuses.
    Error,
    /// The reader speaks unasked.
    Event,
}

impl Kind {
    /// As JSON and definitions write it.
    pub fn name(self) -> &'static str {
        ["request", "reply", "item", "error", "event"][self as usize]
    }

    /// Who sends it.
    pub fn side(self) -> Side {
        if self == Self::Request { Side::Host } else { Side::Reader }
    }
}

/// Header fields by index, in order, each with the values that it may have. The first value is the one to send.
pub type HeaderMatch = Vec<(usize, Vec<u64>)>;

/// A frame's header values.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Header {
    /// An index into the model's layout names; `None` to send in the first layout that fits.
    pub layout: Option<u8>,
    /// One for each of the model's header fields.
    pub values: [u64; MAX_HEADER_FIELDS],
}

/// A request, reply, item, error or event.
#[derive(Debug, Clone)]
pub struct Message {
    /// Its own name, or its command's.
    pub name: String,
    /// What it is.
    pub kind: Kind,
    /// What it means.
    pub about: About,
    /// The command of a request, reply or item.
    pub command: Option<usize>,
    /// The struct that holds its fields.
    pub body: usize,
    /// Its header values. An error has more for each command, in that command's answers.
    pub header: HeaderMatch,
    /// The layouts that carry it: one bit for each of the model's layout names.
    pub layouts: u32,
    /// For an error, the part of its condition that reads only the header. Without it a frame is not even a misfit.
    pub gate: Option<Expr>,
    /// What must hold too.
    pub condition: Option<Expr>,
    /// Where it holds a tag.
    pub tag: Option<Tag>,
    /// Whether it, or its command, gives way to messages that may have been written before it.
    pub yields: bool,
    /// Where its name is written.
    pub(crate) place: crate::syntax::Place,
}

impl Message {
    /// Whether this side sends it, and it is no error that any header would do for.
    pub fn is_familiar(&self, side: Side) -> bool {
        self.kind.side() == side && (self.kind != Kind::Error || !self.header.is_empty())
    }

    /// Such as `inventory reply`.
    pub fn title(&self) -> String {
        format!("{} {}", self.name, self.kind.name())
    }
}

/// Something that a frame may be.
#[derive(Debug, Clone, PartialEq)]
pub struct Candidate {
    /// The message.
    pub message: usize,
    /// The command that it then belongs to.
    pub command: Option<usize>,
    /// The header values that it needs.
    pub header: HeaderMatch,
    /// Whether it is an error that does not end the command.
    pub interim: bool,
}

/// What ends a command.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum End {
    /// This message.
    Reply(usize),
    /// A pause.
    Silence(Duration),
    /// As many items as this field of each says.
    Count(usize),
}

/// Something that the host can ask.
#[derive(Debug, Clone)]
pub struct Command {
    /// In `snake_case`.
    pub name: String,
    /// What it does.
    pub about: About,
    /// Its request message.
    pub request: usize,
    /// Its item message.
    pub item: Option<usize>,
    /// What ends it.
    pub end: End,
    /// Overrides the link's.
    pub timeout: Option<Duration>,
    /// How long its items may keep coming.
    pub limit: Option<Duration>,
    /// Whether it can't be undone.
    pub irreversible: bool,
    /// What a frame from the reader can be during it, in the order to try. Events are here only to be ruled out.
    pub answers: Vec<Candidate>,
}

impl Command {
    /// Its reply message.
    pub fn reply(&self) -> Option<usize> {
        if let End::Reply(reply) = self.end { Some(reply) } else { None }
    }
}

/// A request's field that an answer depends on.
#[derive(Debug, Clone, PartialEq)]
pub struct Carried {
    /// The command.
    pub command: usize,
    /// The path to the field.
    pub path: Vec<usize>,
    /// Its type.
    pub number: Number,
    /// As expressions write it, such as `request.rssi`.
    pub name: String,
}

/// Where a message holds a tag. An expression that reads an absent field gives nothing.
#[derive(Debug, Clone)]
pub struct Tag {
    /// The path to the list with one tag per element.
    pub each: Option<Vec<usize>>,
    /// The EPC's bytes, in a field or an element.
    pub epc: super::Origin,
    /// The protocol control word.
    pub pc: Option<Expr>,
    /// The tag's own CRC.
    pub crc: Option<Expr>,
    /// The signal's strength.
    pub rssi: Option<Expr>,
    /// Whether that is in dBm.
    pub dbm: bool,
    /// The antenna's number.
    pub antenna: Option<Expr>,
    /// The carrier frequency.
    pub frequency_khz: Option<Expr>,
    /// What must hold for the bytes to be an EPC.
    pub condition: Option<Expr>,
}

/// A request that the definition spells out.
#[derive(Debug, Clone)]
pub struct Order {
    /// The command.
    pub command: usize,
    /// Its request's values.
    pub value: Value<'static>,
    /// When to send it; it reads only settings.
    pub condition: Option<Expr>,
}

/// How to make a reader report tags. It is empty for one that only reports them unasked.
#[derive(Debug, Clone, Default)]
pub struct Inventory {
    /// Sent once, at the start.
    pub start: Vec<Order>,
    /// Sent again and again.
    pub round: Vec<Order>,
    /// Sent once, at the end.
    pub stop: Vec<Order>,
    /// The errors that only mean "no tag".
    pub empty: Vec<NoTag>,
    /// A harmless request that is answered at once.
    pub ping: Option<Order>,
    /// How to stop a reader that reports tags by itself, in words.
    pub streaming: Option<String>,
}

/// An error that only means "no tag".
#[derive(Debug, Clone)]
pub struct NoTag {
    /// Its message.
    pub error: usize,
    /// What its fields must be, if not any.
    pub condition: Option<Expr>,
}

/// How to send a reader an image.
#[derive(Debug, Clone)]
pub struct Upload {
    /// The request for an empty chunk 0.
    pub request: Order,
    /// Its field for the chunk's number.
    pub index: Option<usize>,
    /// Its field for the chunk's bytes.
    pub data: usize,
    /// The bytes in a chunk.
    pub chunk: usize,
    /// The largest image.
    pub limit: usize,
    /// What follows the last chunk.
    pub finish: Option<Order>,
}

/// Frames with their values.
#[derive(Debug, Clone)]
pub struct Example {
    /// The name of its command, event or error; empty for frames that fit no message.
    pub owner: String,
    /// Where it is printed.
    pub source: String,
    /// What it shows.
    pub doc: String,
    /// An index into the model's framings.
    pub framing: usize,
    /// The settings that it states, by index.
    pub settings: Vec<(usize, i128)>,
    /// The command that its frames answer, if it has no request of its own and needs one.
    pub after: Option<usize>,
    /// In wire order.
    pub frames: Vec<ExampleFrame>,
}

/// One frame of an [`Example`].
#[derive(Debug, Clone)]
pub struct ExampleFrame {
    /// Who sends it.
    pub from: Side,
    /// Its bytes, as written.
    pub bytes: Vec<u8>,
    /// The optional last byte that encoding adds to those.
    pub trailer: Option<u8>,
    /// Its message and the values that the example states; `None` if it fits no message.
    pub message: Option<(usize, Value<'static>)>,
    /// The command that its message belongs to, if that can be told.
    pub command: Option<usize>,
    /// The header values that the example states.
    pub stated: Vec<(usize, u64)>,
    /// Its header.
    pub header: Header,
    /// The header that its message has unless told otherwise.
    pub usual_header: Header,
    /// What the manual has wrong, and the bytes that it prints.
    pub erratum: Option<(String, Option<String>)>,
}
