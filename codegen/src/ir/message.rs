//! Commands and messages, and what a frame may be.

use std::time::Duration;

use tagwire_runtime::Side;

use super::*;
pub use crate::syntax::EventRole;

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
    /// Every kind.
    pub const ALL: [Self; 5] = [Self::Request, Self::Reply, Self::Item, Self::Error, Self::Event];

    /// As JSON and definitions write it.
    pub fn name(self) -> &'static str {
        ["request", "reply", "item", "error", "event"][self as usize]
    }

    /// Who sends it.
    pub fn side(self) -> Side {
        if self == Self::Request { Side::Host } else { Side::Reader }
    }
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
    pub command: Option<CommandId>,
    /// The struct that holds its fields.
    pub body: StructId,
    /// Its layouts and header values. An error has more values for each command, in that command's answers.
    pub header: HeaderMatch,
    /// Whether it is an error that can answer any command.
    pub is_general: bool,
    /// For an error, the header fields in which it repeats some command's request.
    pub echoed: Vec<HeaderId>,
    /// For an error, how some of those follow from the request's values.
    pub relative: Vec<Relative>,
    /// For an event, what it is to the connection.
    pub role: Option<EventRole>,
    /// For an error, the part of its condition that reads only the header. Without it a frame is not even a misfit.
    pub gate: Option<Expr>,
    /// What must hold too.
    pub condition: Option<Expr>,
    /// Whether it reports the tags that its struct holds.
    pub has_tags: bool,
    /// Whether it, or its command, gives way to messages that may have been written before it.
    pub yields: bool,
    /// Where its name is written.
    pub(crate) place: crate::source::Place,
}

impl Message {
    /// Whether it reports tags, or tells of some that have gone.
    pub fn names_tags(&self) -> bool {
        self.has_tags || self.role == Some(EventRole::Departure)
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
    pub message: MessageId,
    /// The command that it then belongs to.
    pub command: Option<CommandId>,
    /// The headers that it can then have.
    pub header: HeaderMatch,
    /// What the frame then means.
    pub verdict: Verdict,
}

/// What a frame means, once it has been read as a [`Candidate`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// It begins a command.
    Request,
    /// It ends its command well.
    Reply,
    /// It is one of its command's items. This field, if any, says how many there are.
    Item(Option<FieldId>),
    /// It is an error that ends its command.
    Refusal,
    /// It is an error that does not end its command.
    Interim,
    /// It belongs to no command.
    Event,
}

/// What ends a command.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum End {
    /// This message.
    Reply(MessageId),
    /// A pause, which is none for a command that has no answer.
    Silence(Duration),
    /// As many items as this field of each says.
    Count(FieldId),
}

/// Something that the host can ask.
#[derive(Debug, Clone)]
pub struct Command {
    /// In `snake_case`.
    pub name: String,
    /// What it does.
    pub about: About,
    /// Its request message.
    pub request: MessageId,
    /// Its item message.
    pub item: Option<MessageId>,
    /// What ends it.
    pub end: End,
    /// Overrides the link's.
    pub timeout: Option<Duration>,
    /// How long its items may keep coming.
    pub limit: Option<Duration>,
    /// Whether it can't be undone.
    pub irreversible: bool,
    /// Whether it is one of the model's [duties](Model::duties). The command under way then stays under way.
    pub is_duty: bool,
    /// What a frame from the reader can be during it, in the order to try. Events are here only to be ruled out.
    pub answers: Vec<Candidate>,
}

impl Command {
    /// Its reply message.
    pub fn reply(&self) -> Option<MessageId> {
        if let End::Reply(reply) = self.end { Some(reply) } else { None }
    }

    /// Its reply, or else its item.
    pub fn last_answer(&self) -> Option<MessageId> {
        self.reply().or(self.item)
    }

    /// Its item and its reply.
    pub fn own_answers(&self) -> impl Iterator<Item = MessageId> + use<> {
        self.item.into_iter().chain(self.reply())
    }
}

/// A request's field that an answer depends on, or a reply's field that a step does.
#[derive(Debug, Clone, PartialEq)]
pub struct Carried {
    /// The command.
    pub command: CommandId,
    /// The path to the field.
    pub path: Path,
    /// Its type.
    pub number: Number,
    /// As expressions write it, such as `request.rssi`.
    pub name: String,
}
