//! A checked definition. Every back end reads this and nothing else.

mod access;
mod ahead;
mod config;
mod describe;
mod example;
mod expr;
mod field;
mod frame;
mod header;
mod id;
mod lengths;
mod message;
mod number;
mod options;
mod procedure;
mod rule;
mod shape;
mod simulation;
mod steps;
mod structure;
mod tag;
mod units;
mod value;

use std::path::PathBuf;

pub use access::*;
pub use ahead::Ahead;
pub use config::*;
pub use example::*;
pub use expr::{Expr, Operator, Origin, Question};
pub use field::*;
pub use frame::*;
pub use header::*;
pub use id::*;
pub use lengths::Lengths;
pub(crate) use lengths::gcd;
pub use message::*;
pub use number::*;
pub use options::*;
pub use procedure::*;
pub use rule::Rule;
pub use shape::*;
pub use simulation::*;
pub use steps::*;
pub use structure::*;
pub use tag::*;
use tagwire_runtime::Side;
use tagwire_runtime::outcome::TagFault;
pub use value::{Value, put, put_within};

/// The number whose low `bits` bits, 1 to 64, are set.
#[inline]
pub const fn ones(bits: u32) -> u64 {
    u64::MAX >> (64 - bits)
}

/// Everything about one model.
#[derive(Debug, Clone)]
pub struct Model {
    /// Its name.
    pub name: String,
    /// What it is.
    pub about: About,
    /// The manual that it follows.
    pub source: Option<String>,
    /// The files on disk that it was read from.
    pub files: Vec<PathBuf>,
    /// What it would have inherited but can't use, each with the reason.
    pub left_out: Vec<String>,
    /// How it may lose tags, in words.
    pub warnings: Vec<String>,
    /// Line settings and the reply timeout.
    pub link: tagwire_runtime::Link,
    /// The first is the default.
    pub framings: Vec<Framing>,
    /// The header fields of all layouts.
    pub header: Vec<HeaderField>,
    /// Which of them names a reader.
    pub address: Option<Address>,
    /// Which of them numbers the requests.
    pub sequence: Option<Sequence>,
    /// The names of layouts that share a side with others. The first is empty, and stands for a side's only layout.
    pub layout_names: Vec<LayoutName>,
    /// The checksum algorithms in use.
    pub algorithms: Vec<Algorithm>,
    /// The heads of keyed options.
    pub forms: Vec<NamedForm>,
    /// What the user states.
    pub settings: Vec<Setting>,
    /// The fields of requests that answers depend on.
    pub carried: Vec<Carried>,
    /// The fields of replies that the steps of the inventory depend on.
    pub replied: Vec<Carried>,
    /// All enums in use.
    pub enums: Vec<Enum>,
    /// All structs in use, with the body of every message. Each comes after those that it contains.
    pub structs: Vec<Struct>,
    /// Requests, replies, items, events and errors.
    pub messages: Vec<Message>,
    /// The commands, as written.
    pub commands: Vec<Command>,
    /// What a frame from the host can be, most specific first.
    pub requests: Vec<Candidate>,
    /// What a frame from the reader can be when it answers no known request, in the order to try.
    pub unasked: Vec<Candidate>,
    /// The events, which come first among those.
    pub events: Vec<Candidate>,
    /// The events whose header no answer can have.
    pub distinct_events: Vec<Candidate>,
    /// For the host and the reader, the headers that show that a frame is no accident.
    pub known_headers: [Vec<HeaderMatch>; 2],
    /// The answers that the host owes, in the order to try.
    pub duties: Vec<Duty>,
    /// How to make it report tags.
    pub inventory: Inventory,
    /// How to send it an image.
    pub upload: Option<Upload>,
    /// How the client acts on a tag, if it can at least read one.
    pub access: Option<TagAccess>,
    /// What its errors say of a tag. The first that fits counts.
    pub faults: Vec<(ErrorMatch, TagFault)>,
    /// What can be read and changed of it.
    pub config: Config,
    /// How to ask whether a reader is of this model.
    pub probe: Option<Probe>,
    /// How it behaves.
    pub simulation: Simulation,
    /// All examples, which have passed.
    pub examples: Vec<Example>,
}

/// What a definition says about something for people.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct About {
    /// Plain text in which only `` `code` `` is markup; empty if there is none.
    pub doc: String,
    /// What no document confirms.
    pub assumed: Option<String>,
}

impl Model {
    /// The struct that holds a message's fields.
    pub fn body(&self, message: MessageId) -> &Struct {
        &self.structs[self.messages[message].body]
    }

    /// The messages of one kind, with their ids.
    pub fn messages_of(&self, kind: Kind) -> impl Iterator<Item = (MessageId, &Message)> {
        self.messages.with_ids().filter(move |(_, message)| message.kind == kind)
    }

    /// The room that an error keeps for a field's bytes or text.
    pub fn capacity(&self, field: &Field) -> usize {
        let room = self.layouts(Side::Reader).map(|layout| *layout.payload.end()).max().unwrap_or(0);
        field.max.unwrap_or(field.shape.lengths.max).min(room)
    }

    /// A warning for each field of an error that keeps so much room that a thread's stack may not hold its copies.
    pub fn bulky_errors(&self) -> Vec<String> {
        let is_bulky = |field: &&Field| {
            matches!(field.ty, Type::Bytes(Size::Rest | Size::Until(_) | Size::Given(_)) | Type::Text(..))
                && self.capacity(field) > 8192
        };
        let within = |(id, error): (MessageId, &Message)| {
            let warning = |field: &Field| {
                let (name, room) = (&field.name, self.capacity(field));
                format!(
                    "in Rust, the {} keeps {room} bytes for `{name}`, which can overflow a stack; give it a `max`",
                    error.title()
                )
            };
            self.body(id).fields.iter().filter(is_bulky).map(warning).collect::<Vec<_>>()
        };
        self.messages_of(Kind::Error).flat_map(within).collect()
    }

    /// The events that have this role.
    pub fn events_with(&self, role: EventRole) -> impl Iterator<Item = MessageId> {
        self.messages.with_ids().filter(move |(_, message)| message.role == Some(role)).map(|(id, _)| id)
    }

    /// Each of the [`replied`](Self::replied) fields, with its place among the [`Origin::Fact`]s.
    pub fn facts(&self) -> impl Iterator<Item = (usize, &Carried)> {
        (1..).zip(&self.replied)
    }

    /// The command with this name.
    pub fn command_named(&self, name: &str) -> Option<CommandId> {
        self.commands.id_of(|command| command.name == name)
    }

    /// The struct that holds the fields of a command's request.
    pub fn request_body(&self, command: CommandId) -> &Struct {
        self.body(self.commands[command].request)
    }

    /// What a layout is called; nothing, if it is its side's only one.
    pub fn layout_name(&self, layout: LayoutId) -> &str {
        &self.layout_names[layout].0
    }

    /// The longest frame in any framing.
    pub fn max_frame(&self) -> usize {
        self.framings.iter().map(|framing| framing.max).max().unwrap_or(0)
    }

    /// Every layout that a side sends, in any framing.
    pub fn layouts(&self, side: Side) -> impl Iterator<Item = &Layout> {
        self.framings.iter().flat_map(move |framing| framing.layouts(side))
    }

    /// Their names.
    pub fn layout_set(&self, side: Side) -> LayoutSet {
        self.layouts(side).map(|layout| layout.name).collect()
    }

    /// The room that the largest wrap needs once unwrapped.
    pub fn scratch_size(&self) -> usize {
        let layouts = self.framings.iter().flat_map(|framing| framing.host.iter().chain(&framing.reader));
        let plain = |layout: &Layout| Some(layout.max / layout.wrap.as_ref()?.encoding.least_growth());
        layouts.filter_map(plain).max().unwrap_or(0)
    }

    /// Whether any message holds a tag.
    pub fn reports_tags(&self) -> bool {
        self.messages.iter().any(|message| message.has_tags)
    }

    /// Whether a value of this type can say that something failed.
    pub fn can_fail(&self, ty: &Type) -> bool {
        match ty {
            Type::Struct(index) => self.structs[*index].can_fail,
            Type::List(element, _) => self.can_fail(element),
            _ => ty.members(self).iter().any(|one| !one.success.is_empty() || self.can_fail(&one.ty)),
        }
    }

    /// The fields that a path leads through, starting among `fields`. Behind a list it goes on in the elements.
    pub fn walk<'m>(&'m self, mut fields: &'m [Field], path: &[FieldId]) -> Vec<&'m Field> {
        let step = |&id: &FieldId| {
            let field = &fields[id];
            fields = field.ty.element().members(self);
            field
        };
        path.iter().map(step).collect()
    }

    /// The field that a path ends at.
    pub fn field_at<'m>(&'m self, fields: &'m [Field], path: &[FieldId]) -> &'m Field {
        self.walk(fields, path)[path.len() - 1]
    }

    /// The names along a path, joined by dots.
    pub fn dotted(&self, fields: &[Field], path: &[FieldId]) -> String {
        self.walk(fields, path).iter().map(|field| field.name.as_str()).collect::<Vec<_>>().join(".")
    }
}
