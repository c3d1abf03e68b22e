//! What commands do, for the simulator. Paths and expressions start in the request unless they say otherwise.

use super::{CommandId, Expr, FieldId, MessageId, Operand, Path, Value};
pub use crate::syntax::{Action, Cause};

/// How a model behaves.
#[derive(Debug, Clone, Default)]
pub struct Simulation {
    /// One for each of the model's commands.
    pub commands: Vec<Behaviour>,
    /// Which error is given when, as written.
    pub refusals: Vec<SimulatedError>,
}

/// What one command does.
#[derive(Debug, Clone, Default)]
pub struct Behaviour {
    /// What it does with tags.
    pub action: Option<Action>,
    /// The path to the tag's password.
    pub password: Option<Path>,
    /// The fields that say what it locks.
    pub lock: Vec<(Path, Operand)>,
    /// The values that its reply has at first.
    pub shows: Vec<(Path, Value<'static>)>,
    /// The memory that it reads or writes.
    pub access: Option<Access>,
    /// The path to a tag's new EPC.
    pub renames: Option<Path>,
    /// How it names its own tag. The first that applies counts.
    pub picks: Vec<Pick>,
    /// How it names the tag of later commands.
    pub selects: Vec<Pick>,
    /// What it changes in later replies.
    pub stores: Vec<Store>,
    /// The paths to its reply's counts of tags.
    pub counts: Vec<Path>,
    /// The most tags that it reports.
    pub limit: Option<Expr>,
    /// How many times it reports them.
    pub rounds: Option<Expr>,
    /// Whether the reader then reports tags unasked.
    pub streams: Option<Expr>,
}

/// A read or write of memory.
#[derive(Debug, Clone)]
pub struct Access {
    /// The Gen2 bank, which is counted in words; `None` for the reader's own memory, which is counted in bytes.
    pub bank: Option<Expr>,
    /// Where it begins.
    pub start: Expr,
    /// For a read, how much.
    pub length: Option<Expr>,
    /// The path to bytes or a number: in the request of a write, or in the item or else the reply of a read.
    pub data: Path,
}

/// How a request names a tag.
#[derive(Debug, Clone)]
pub struct Pick {
    /// The path to the bytes.
    pub by: Path,
    /// The bank that they are a mask for; `None` if they are a whole EPC.
    pub bank: Option<Expr>,
    /// The mask's first bit.
    pub pointer: Option<Expr>,
    /// Its length.
    pub bits: Option<Expr>,
    /// When it applies.
    pub condition: Option<Expr>,
}

/// A request's field that a getter's reply shows from then on.
#[derive(Debug, Clone)]
pub struct Store {
    /// The command that shows it.
    pub getter: CommandId,
    /// The path to it in that command's reply.
    pub to: Path,
    /// The path to it in the request.
    pub from: Path,
    /// The fields that both requests have, such as an antenna's number.
    pub keys: Vec<StoreKey>,
    /// When it is stored.
    pub condition: Option<Expr>,
}

/// A field that a getter's request and a setter's both have.
#[derive(Debug, Clone, Copy)]
pub struct StoreKey {
    /// The getter's.
    pub getter: FieldId,
    /// The setter's.
    pub setter: FieldId,
}

/// An error, and when it is given.
#[derive(Debug, Clone)]
pub struct SimulatedError {
    /// What is wrong with the request.
    pub causes: Vec<Cause>,
    /// What the command does with tags; empty for any command.
    pub actions: Vec<Action>,
    /// The error's message.
    pub error: MessageId,
    /// Its values.
    pub value: Value<'static>,
}
