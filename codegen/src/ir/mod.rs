//! A checked definition. Every back end reads this and nothing else.

mod describe;
mod expr;
mod field;
mod frame;
mod lengths;
mod message;
mod rule;
mod simulation;
mod units;
mod value;

use std::path::PathBuf;

pub use expr::{Expr, Operator, Origin, Question};
pub use field::*;
pub use frame::*;
pub use lengths::Lengths;
pub(crate) use lengths::gcd;
pub use message::*;
pub use rule::Rule;
pub use simulation::*;
pub use value::Value;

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
    /// Line settings and the reply timeout.
    pub link: tagwire_runtime::Link,
    /// The first is the default.
    pub framings: Vec<Framing>,
    /// The header fields of all layouts.
    pub header: Vec<HeaderField>,
    /// The names of layouts that share a side with others. The first is empty, and stands for a side's only layout.
    pub layout_names: Vec<String>,
    /// The checksum algorithms in use.
    pub algorithms: Vec<Algorithm>,
    /// Each is a number.
    pub settings: Vec<Field>,
    /// The fields of requests that answers depend on.
    pub carried: Vec<Carried>,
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
    /// How to make it report tags.
    pub inventory: Inventory,
    /// How to send it an image.
    pub upload: Option<Upload>,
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
    pub fn body(&self, message: usize) -> &Struct {
        &self.structs[self.messages[message].body]
    }

    /// The messages of one kind, with their indices.
    pub fn messages_of(&self, kind: Kind) -> impl Iterator<Item = (usize, &Message)> {
        self.messages.iter().enumerate().filter(move |(_, message)| message.kind == kind)
    }

    /// The header field that is the reader's address.
    pub fn address(&self) -> Option<usize> {
        self.header.iter().position(|field| field.address.is_some())
    }

    /// The longest frame in any framing.
    pub fn max_frame(&self) -> usize {
        self.framings.iter().map(|framing| framing.max).max().unwrap_or(0)
    }

    /// Every layout that a side sends, in any framing.
    pub fn layouts(&self, side: tagwire_runtime::Side) -> impl Iterator<Item = &Layout> {
        self.framings.iter().flat_map(move |framing| framing.layouts(side))
    }

    /// The room that the largest wrap needs once unwrapped.
    pub fn scratch_size(&self) -> usize {
        let layouts = self.framings.iter().flat_map(|framing| framing.host.iter().chain(&framing.reader));
        let plain = |layout: &Layout| Some(layout.max / layout.wrap.as_ref()?.encoding.least_growth());
        layouts.filter_map(plain).max().unwrap_or(0)
    }

    /// The messages of a side whose header tells that a frame is no accident.
    pub fn familiar(&self, side: tagwire_runtime::Side) -> impl Iterator<Item = &Message> {
        self.messages.iter().filter(move |message| message.is_familiar(side))
    }

    /// The events whose header no answer can have.
    pub fn distinct_events(&self) -> impl Iterator<Item = &Candidate> {
        let is_shared = |event: &Candidate| self.commands.iter().any(|command| command.answers.contains(event));
        self.unasked.iter().filter(move |one| self.messages[one.message].kind == Kind::Event && !is_shared(one))
    }

    /// Whether any message holds a tag.
    pub fn reports_tags(&self) -> bool {
        self.messages.iter().any(|message| message.tag.is_some())
    }

    /// Whether a value of this type can say that something failed.
    pub fn can_fail(&self, ty: &Type) -> bool {
        match ty {
            Type::Struct(index) => self.structs[*index].can_fail,
            Type::List(element, _) => self.can_fail(element),
            _ => ty.members(self).iter().any(|one| !one.success.is_empty() || self.can_fail(&one.ty)),
        }
    }

    /// The fields that a path of indices leads through, starting among `fields`.
    pub fn walk<'m>(&'m self, mut fields: &'m [Field], path: &[usize]) -> Vec<&'m Field> {
        let step = |&index: &usize| {
            let field = &fields[index];
            fields = field.ty.members(self);
            field
        };
        path.iter().map(step).collect()
    }
}
