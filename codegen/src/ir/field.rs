//! Structs, fields and types.

use std::ops::{Range, RangeInclusive};

use super::{About, Expr, Lengths, Model, Rule, Value};

/// Fields in wire order.
#[derive(Debug, Clone)]
pub struct Struct {
    /// In `snake_case`. One that is written in place is named after its owner and field.
    pub name: String,
    /// What it is.
    pub about: About,
    /// Its fields.
    pub fields: Vec<Field>,
    /// How they lie on the wire. A field that is in the header has no step.
    pub steps: Vec<Step>,
    /// Its [`Role::Solved`] and [`Role::SizeOf`] fields, in an order in which they can be worked out.
    pub derived: Vec<usize>,
    /// The numbers of the structs around it that it names, each as the struct that holds it reads them.
    pub outer: Vec<Expr>,
    /// What is known of its bytes.
    pub shape: Shape,
    /// Its fields' rules.
    pub rules: Vec<Rule>,
    /// Whether a field in it, at any depth, has [`success`](Field::success) values.
    pub can_fail: bool,
}

/// What is known of some bytes before they are read.
#[derive(Debug, Clone, PartialEq)]
pub struct Shape {
    /// How many there can be.
    pub lengths: Lengths,
    /// The constant bits at fixed offsets, as offset, mask and value.
    pub constants: Vec<(usize, u8, u8)>,
    /// Whether they run to the end of the room that they are given.
    pub flexible: bool,
    /// Whether any bytes with these lengths and constants are valid.
    pub exact: bool,
    /// Whether they can end in a number that takes every digit that follows.
    pub ends_in_digits: bool,
    /// Whether their layout depends on a setting, the request or an outer field.
    pub contextual: bool,
    /// Whether it depends on the request.
    pub needs_request: bool,
    /// How many numbers and bytes their value stores.
    pub weight: usize,
}

impl Shape {
    /// Whether they surely begin with something other than a decimal digit.
    pub fn ends_digits(&self) -> bool {
        self.prefix().first().is_some_and(|first| !first.is_ascii_digit())
    }

    /// The constant bytes that they begin with.
    pub fn prefix(&self) -> Vec<u8> {
        let whole = self
            .constants
            .iter()
            .enumerate()
            .map_while(|(at, &(offset, mask, value))| (at == offset && mask == 0xFF).then_some(value));
        whole.take(tagwire_runtime::write::MAX_MARKER).collect()
    }
}

/// A stretch of whole bytes in a struct.
#[derive(Debug, Clone, PartialEq)]
pub enum Step {
    /// The field with this index.
    Field(usize),
    /// A word of bit fields.
    Bits(Coding, Vec<Bits>),
}

impl Step {
    /// Whether the field lies in it.
    pub fn holds(&self, field: usize) -> bool {
        match self {
            Self::Field(index) => *index == field,
            Self::Bits(_, parts) => parts.iter().any(|part| part.field == field),
        }
    }

    /// The first field in it.
    pub fn first_field(&self) -> usize {
        match self {
            Self::Field(index) => *index,
            Self::Bits(_, parts) => parts[0].field,
        }
    }
}

/// Bits of a word that belong to one field.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bits {
    /// The field.
    pub field: usize,
    /// How many bits.
    pub width: u32,
    /// The place of the lowest in the word.
    pub shift: u32,
    /// Its place in the field's value.
    pub value_shift: u32,
}

impl Bits {
    /// The fields in a word, each where its lowest piece there stands.
    pub fn fields(parts: &[Self]) -> impl Iterator<Item = usize> {
        let is_lowest =
            |part: &&Self| parts.iter().all(|other| other.field != part.field || other.value_shift >= part.value_shift);
        parts.iter().filter(is_lowest).map(|part| part.field)
    }
}

/// How a number lies on the wire.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Coding {
    /// This many bytes, the highest first.
    BigEndian(usize),
    /// This many bytes, the lowest first.
    LittleEndian(usize),
    /// Text in this radix: so many digits, or as many as follow.
    Digits(u32, Option<usize>),
    /// In a word of bit fields, in the header or in no frame at all.
    Elsewhere,
}

impl Coding {
    /// How many bytes it takes.
    pub fn lengths(self) -> Lengths {
        match self {
            Self::BigEndian(size) | Self::LittleEndian(size) | Self::Digits(_, Some(size)) => Lengths::exactly(size),
            Self::Digits(_, None) => Lengths::at_least(1),
            Self::Elsewhere => Lengths::exactly(0),
        }
    }
}

/// What a number stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    /// Itself.
    Plain,
    /// True or false.
    Boolean,
    /// A value of the model's enum with this index.
    Enum(usize),
}

/// An integer, a boolean or an enum.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Number {
    /// Its width, 1 to 64.
    pub bits: u32,
    /// Whether it is in two's complement.
    pub signed: bool,
    /// What it stands for.
    pub meaning: Meaning,
    /// How it lies on the wire.
    pub coding: Coding,
    /// The number that means "no value".
    pub none: Option<i128>,
}

impl Number {
    /// A plain unsigned number that is in no payload.
    pub fn unsigned(bits: u32) -> Self {
        Self { bits, signed: false, meaning: Meaning::Plain, coding: Coding::Elsewhere, none: None }
    }

    /// The values that it can hold.
    pub fn bounds(self) -> RangeInclusive<i128> {
        let most = (1_i128 << (self.bits - u32::from(self.signed))) - 1;
        match self.coding {
            Coding::Digits(radix, Some(count)) => 0..=most.min(i128::from(radix).pow(count as u32) - 1),
            _ if self.meaning == Meaning::Boolean => 0..=1,
            _ if self.signed => -most - 1..=most,
            _ => 0..=most,
        }
    }

    /// The value of its bits, which are the low ones of `raw`.
    pub fn extend(self, raw: u64) -> i128 {
        if self.signed { ((raw << (64 - self.bits)) as i64 >> (64 - self.bits)).into() } else { raw.into() }
    }
}

/// Where bytes, text or a list end.
#[derive(Debug, Clone, PartialEq)]
pub enum Size {
    /// After this many.
    Fixed(usize),
    /// After as many as this says.
    Given(Expr),
    /// With the room that they are given.
    Rest,
    /// At these bytes.
    Until(Vec<u8>),
}

/// What a field holds.
#[derive(Debug, Clone, PartialEq)]
pub enum Type {
    /// An integer, a boolean or an enum.
    Number(Number),
    /// Bytes.
    Bytes(Size),
    /// UTF-8, with the byte that pads it to a fixed size.
    Text(Size, u8),
    /// The model's struct with this index.
    Struct(usize),
    /// Numbers or structs.
    List(Box<Type>, Size),
    /// One of several fields.
    Choice(Box<Choice>),
}

impl Type {
    /// The fields of a struct, or the alternatives of a choice.
    pub fn members<'m>(&'m self, model: &'m Model) -> &'m [Field] {
        match self {
            Self::Struct(index) => &model.structs[*index].fields,
            Self::Choice(choice) => &choice.alternatives,
            _ => &[],
        }
    }

    /// The struct that it is, or that it is a list of.
    pub fn inner_struct<'m>(&self, model: &'m Model) -> Option<&'m Struct> {
        match self {
            Self::Struct(index) => Some(&model.structs[*index]),
            Self::List(element, _) => element.inner_struct(model),
            _ => None,
        }
    }

    /// Whether its values mean the same as `other`'s, however wide each is.
    pub fn holds_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(own), Self::Number(other)) => own.meaning == other.meaning,
            (Self::Bytes(_), Self::Bytes(_)) | (Self::Text(..), Self::Text(..)) => true,
            (Self::List(own, _), Self::List(other, _)) => own.holds_like(other),
            _ => self == other,
        }
    }

    /// The number, if it is one.
    pub fn number(&self) -> Option<Number> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

/// Alternatives, of which the first that fits is taken. Their expressions read the struct that holds the choice.
#[derive(Debug, Clone, PartialEq)]
pub struct Choice {
    /// In `snake_case`.
    pub name: String,
    /// What it is.
    pub about: About,
    /// Each has [`Presence::Always`] or [`Presence::If`].
    pub alternatives: Vec<Field>,
    /// Whether each is tried on all the room. Otherwise its condition and its [`Shape::prefix`] decide.
    pub by_length: bool,
}

/// When a field is there.
#[derive(Debug, Clone, PartialEq)]
pub enum Presence {
    /// Always.
    Always,
    /// When this holds.
    If(Expr),
    /// When its room is not empty.
    Optional,
}

/// The bytes that an optional or flexible field may take.
#[derive(Debug, Clone, PartialEq)]
pub enum Room {
    /// All that remain.
    All,
    /// All but this many.
    AllBut(Expr),
    /// This many.
    Exactly(Expr),
    /// An EPC between these two fields, its PC word and its CRC: as many as the first says, if the second then
    /// confirms that, and otherwise all but the CRC.
    Confirmed {
        /// The PC word.
        pc: usize,
        /// The tag's CRC.
        crc: usize,
    },
}

/// Where a field's value comes from when it is encoded.
#[derive(Debug, Clone, PartialEq)]
pub enum Role {
    /// The user.
    Given,
    /// The user, who need not know of it.
    Reserved,
    /// The user; it travels in the model's header field with this index.
    Header(usize),
    /// The definition.
    Constant(Value<'static>),
    /// The size or count of `source`, which is `factor` times this field plus `offset`.
    Solved {
        /// The field whose size names this one.
        source: usize,
        /// Not 0.
        factor: i64,
        /// It reads no field that is derived later.
        offset: Expr,
    },
    /// The size in bytes of these steps.
    SizeOf(Range<usize>),
}

/// A field of a struct, an alternative of a choice, or a setting.
#[derive(Debug, Clone, PartialEq)]
pub struct Field {
    /// In `snake_case`.
    pub name: String,
    /// What it is.
    pub about: About,
    /// What it holds.
    pub ty: Type,
    /// What is known of its bytes when it is there.
    pub shape: Shape,
    /// When it is there.
    pub presence: Presence,
    /// What it may take, if it is optional or flexible.
    pub room: Room,
    /// Where its value comes from.
    pub role: Role,
    /// The unit that people see.
    pub unit: Option<String>,
    /// How many units one step on the wire is.
    pub scale: Option<f64>,
    /// The manual's limits.
    pub range: Option<RangeInclusive<i128>>,
    /// The numbers that are no failure; empty if none is one.
    pub success: Vec<i128>,
    /// Its value when the user gives none.
    pub default: Option<Value<'static>>,
}

impl Field {
    /// Whether the user sees it, in structs and in JSON.
    pub fn is_visible(&self) -> bool {
        matches!(self.role, Role::Given | Role::Reserved | Role::Header(_))
    }

    /// Whether the encoder works it out from other fields.
    pub fn is_derived(&self) -> bool {
        matches!(self.role, Role::Solved { .. } | Role::SizeOf(_))
    }

    /// Whether it is shown only when it is not zero.
    pub fn hides_zero(&self) -> bool {
        self.role == Role::Reserved && self.presence == Presence::Always && self.default.is_none()
    }

    /// Its condition, if it has one.
    pub fn condition(&self) -> Option<&Expr> {
        if let Presence::If(condition) = &self.presence { Some(condition) } else { None }
    }

    /// How many bytes it can take, counting its absence.
    pub fn lengths(&self) -> Lengths {
        if self.presence == Presence::Always { self.shape.lengths } else { self.shape.lengths.or(Lengths::exactly(0)) }
    }
}

/// Names for numbers. Any other number is kept as it is.
#[derive(Debug, Clone)]
pub struct Enum {
    /// In `snake_case`.
    pub name: String,
    /// What it is.
    pub about: About,
    /// The number that holds it, unless a field narrows it.
    pub number: Number,
    /// Its values, as written.
    pub values: Vec<Named>,
    /// The names of the constants that values carry.
    pub constants: Vec<String>,
    /// Methods over those constants.
    pub formulas: Vec<Formula>,
}

impl Enum {
    /// The named value with this number.
    pub fn named(&self, number: i128) -> Option<&Named> {
        self.values.iter().find(|named| named.value == number)
    }
}

/// One of an enum's values.
#[derive(Debug, Clone)]
pub struct Named {
    /// In `snake_case`.
    pub name: String,
    /// What it means.
    pub doc: String,
    /// Its number.
    pub value: i128,
    /// One for each of the enum's constants, or none at all.
    pub constants: Vec<i64>,
}

impl Named {
    /// Its doc, or else its name.
    pub fn meaning(&self) -> &str {
        if self.doc.is_empty() { &self.name } else { &self.doc }
    }
}

/// A method of an enum.
#[derive(Debug, Clone)]
pub struct Formula {
    /// In `snake_case`.
    pub name: String,
    /// Each is a `u16`.
    pub arguments: Vec<String>,
    /// Its value.
    pub expr: Expr,
    /// What that can be.
    pub bounds: RangeInclusive<i128>,
}

impl Struct {
    /// The first field that is an enum, and that enum. It gives an error its meaning.
    pub fn reason(&self) -> Option<(usize, usize)> {
        self.fields.iter().enumerate().find_map(|(at, field)| match field.ty.number()? {
            Number { meaning: Meaning::Enum(index), none: None, .. } if field.is_visible() => Some((at, index)),
            _ => None,
        })
    }

    /// The rules on one of its fields, and on what lies within that.
    pub fn rules_on(&self, field: usize) -> impl Iterator<Item = &Rule> {
        self.rules.iter().filter(move |rule| rule.subject[0] == field)
    }

    /// Whether a word before this step holds some of the field's bits.
    pub fn has_begun(&self, field: usize, step: usize) -> bool {
        self.steps[..step].iter().any(|earlier| earlier.holds(field))
    }

    /// A step's size, if that never varies.
    pub fn step_size(&self, step: &Step) -> Option<usize> {
        match step {
            Step::Field(index) => self.fields[*index].lengths().fixed(),
            Step::Bits(coding, _) => coding.lengths().fixed(),
        }
    }
}

impl Choice {
    /// The earlier alternatives that the bytes of this one may surely be read as, and so must be kept from.
    pub fn rivals(&self, taken: usize) -> impl Iterator<Item = &Field> {
        let own = &self.alternatives[taken].shape;
        self.alternatives[..taken].iter().filter(move |earlier| {
            let is_told_apart = earlier.shape.prefix().iter().zip(own.prefix()).any(|(a, b)| *a != b);
            !is_told_apart && (!self.by_length || (earlier.shape.exact && earlier.shape.lengths.overlaps(own.lengths)))
        })
    }
}
