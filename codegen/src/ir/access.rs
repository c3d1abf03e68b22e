//! The requests of tag access, and what refusals say of a tag.

use tagwire_runtime::access::{Limits, Order, Selector, Task};

use tagwire_runtime::outcome::TagFault;

use super::*;

/// What `means` calls each fault, and the cause for which the simulator gives it.
pub const TAG_FAULTS: [(&str, TagFault, Cause); 5] = [
    ("no_tag", TagFault::NoTag, Cause::NoTag),
    ("wrong_password", TagFault::WrongPassword, Cause::WrongPassword),
    ("locked", TagFault::Locked, Cause::Locked),
    ("overrun", TagFault::Overrun, Cause::Overrun),
    ("low_power", TagFault::LowPower, Cause::LowPower),
];

/// How the client acts on a tag.
#[derive(Debug, Clone)]
pub struct TagAccess {
    /// What it has a request for.
    pub tasks: Vec<Task>,
    /// The request for each of those.
    pub templates: Vec<Template>,
    /// The rest of what the runtime is told.
    pub limits: Limits<'static>,
    /// The path to the memory in the item, or else the reply, of a read.
    pub memory: Path,
    /// The request that puts back the selection that the reply to [`Task::Recall`] shows.
    pub reselect: Option<Rewrite>,
}

impl TagAccess {
    /// The request for a task, if there is one.
    pub fn template(&self, task: Task) -> Option<&Template> {
        self.tasks.iter().zip(&self.templates).find(|own| *own.0 == task).map(|own| own.1)
    }

    /// All that the runtime is told.
    pub fn limits(&self) -> Limits<'_> {
        Limits { tasks: &self.tasks, ..self.limits }
    }

    /// What the model can do, in the words of the command.
    pub fn operations(&self) -> Vec<&'static str> {
        let has = |task| self.tasks.contains(&task);
        let (writes, takes_password) = (has(Task::Write), self.takes_password());
        let all = [
            ("read", true),
            ("write", writes),
            ("set-epc", writes || has(Task::Rename)),
            ("set-password", writes && takes_password),
            ("lock", has(Task::Lock)),
            ("unlock", has(Task::Lock)),
            ("kill", has(Task::Kill)),
        ];
        all.into_iter().filter(|own| own.1).map(|own| own.0).collect()
    }

    /// Whether any of its requests has a password.
    pub fn takes_password(&self) -> bool {
        self.templates
            .iter()
            .flat_map(|own| &own.operands)
            .any(|own| matches!(own.1, Operand::Password | Operand::PasswordBytes))
    }

    /// What a user must know of how the model tells tags apart.
    pub fn caveat(&self) -> Option<&'static str> {
        match self.limits.selector {
            Selector::None => Some("It can't select a tag, so only one may be in reach."),
            Selector::Start => Some("It selects by the start of an EPC, so no other tag in reach may begin with that."),
            Selector::Mask | Selector::Epc => None,
        }
    }
}

/// A request with places for what an [`Order`] says.
#[derive(Debug, Clone)]
pub struct Template {
    /// The request, with any value in those places.
    pub request: FixedRequest,
    /// The places.
    pub operands: Vec<(Path, Operand)>,
}

/// The part of an [`Order`] of the same name.
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs)]
pub enum Operand {
    Epc,
    Prefix,
    PrefixBits,
    Mask,
    MaskBits,
    Pc,
    Crc,
    Password,
    PasswordBytes,
    Bank,
    Start,
    Words,
    Data,
    LockMask,
    LockAction,
    /// All twenty bits.
    LockPayload,
    LockBit(u32),
    /// With the value for each area.
    Area([i64; 5]),
    /// With the value for each action.
    Action([i64; 4]),
}

impl Operand {
    /// Its value in an order.
    pub fn of(self, order: &Order) -> Value<'static> {
        let bytes = |bytes: &[u8]| Value::Bytes(bytes.to_vec().into());
        Value::Number(match self {
            Self::Epc => return bytes(order.epc),
            Self::Prefix => return bytes(order.prefix),
            Self::Mask => return bytes(order.mask),
            Self::Data => return bytes(order.data),
            Self::PasswordBytes => return bytes(&order.password.to_be_bytes()),
            Self::PrefixBits => order.prefix.len() as i128 * 8,
            Self::MaskBits => order.mask.len() as i128 * 8,
            Self::Pc => order.pc.into(),
            Self::Crc => order.crc().into(),
            Self::Password => order.password.into(),
            Self::Bank => order.bank.into(),
            Self::Start => order.start.into(),
            Self::Words => order.words as i128,
            Self::LockMask => order.lock_mask().into(),
            Self::LockAction => order.lock_action().into(),
            Self::LockPayload => order.lock_payload().into(),
            Self::LockBit(index) => order.lock_bit(index).into(),
            Self::Area(values) => order.area_among(values).into(),
            Self::Action(values) => order.action_among(values).into(),
        })
    }

    /// Whether it is bytes, and not a number.
    pub fn is_bytes(self) -> bool {
        matches!(self, Self::Epc | Self::Prefix | Self::Mask | Self::Data | Self::PasswordBytes)
    }
}

impl Template {
    /// The request's values for an order.
    pub fn values(&self, model: &Model, order: &Order) -> Value<'static> {
        let (fields, mut values) =
            (&model.request_body(self.request.command).fields, self.request.value.many().to_vec());
        self.operands.iter().for_each(|(path, operand)| put(model, fields, &mut values, path, operand.of(order)));
        Value::Many(values)
    }
}

/// A request that sets what a getter's reply shows.
#[derive(Debug, Clone)]
pub struct Rewrite {
    /// The request, with any value in the places that the reply fills.
    pub request: FixedRequest,
    /// Each path in the reply, with its place in the request.
    pub pairs: Vec<(Path, Path)>,
}

impl Rewrite {
    /// The request's values for a reply's.
    pub fn values(&self, model: &Model, reply: &[Value]) -> Vec<Value<'static>> {
        let (fields, mut values) =
            (&model.request_body(self.request.command).fields, self.request.value.many().to_vec());
        for (from, to) in &self.pairs {
            put(model, fields, &mut values, to, Value::at(reply, from).map_or(Value::Absent, Value::to_owned));
        }
        values
    }

    /// The place in the request of what a path in the reply leads to.
    pub fn place_of(&self, path: &[FieldId]) -> Option<Path> {
        self.pairs.iter().find_map(|(from, to)| Some([to, path.strip_prefix(&from[..])?].concat()))
    }
}
