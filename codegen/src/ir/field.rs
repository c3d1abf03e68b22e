//! Fields and their types.

use std::ops::RangeInclusive;

use super::*;

/// The way to a field within others: one id for each struct or choice that it leads through.
pub type Path = Vec<FieldId>;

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
    /// For bytes that are written as hex digits: after so many, or with the digits. They are at most this many.
    Hex(Box<Size>, usize, tagwire_runtime::columns::Spacing),
    /// For a list, when no further element is ahead.
    While(Ahead),
}

impl Size {
    /// The same, whether or not the bytes are written as digits.
    pub fn plain(&self) -> &Self {
        if let Self::Hex(size, ..) = self { size } else { self }
    }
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
    /// A struct.
    Struct(StructId),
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

    /// The type of its elements if it is a list, and otherwise itself.
    pub fn element(&self) -> &Self {
        if let Self::List(element, _) = self { element } else { self }
    }

    /// The struct that it is, or that it is a list of.
    pub fn inner_struct<'m>(&self, model: &'m Model) -> Option<&'m Struct> {
        if let Self::Struct(id) = self.element() { Some(&model.structs[*id]) } else { None }
    }

    /// The expression for its size or count, if it has one.
    pub fn given_size(&self) -> Option<&Expr> {
        if let Size::Given(size) = self.size()? { Some(size) } else { None }
    }

    /// Where its bytes, text or elements end.
    pub fn size(&self) -> Option<&Size> {
        if let Self::Bytes(size) | Self::Text(size, _) | Self::List(_, size) = self { Some(size.plain()) } else { None }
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
    /// When its room is not empty, or for a keyed field when its key comes.
    Optional,
    /// When the bytes begin as it does.
    Ahead(Ahead),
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
        pc: FieldId,
        /// The tag's CRC.
        crc: FieldId,
    },
}

/// Where a field's value comes from when it is encoded.
#[derive(Debug, Clone, PartialEq)]
pub enum Role {
    /// The user.
    Given,
    /// The user, who need not know of it.
    Reserved,
    /// The user; it travels in this header field.
    Header(HeaderId),
    /// The definition.
    Constant(Value<'static>),
    /// The size or count of `source`, which is `factor` times this field plus `offset`.
    Solved {
        /// The field whose size names this one.
        source: FieldId,
        /// Not 0.
        factor: i64,
        /// It reads no field that is derived later.
        offset: Expr,
    },
    /// The size in bytes of these stretches.
    SizeOf(Span<StretchId>),
    /// The checksum of these earlier stretches.
    Checksum(AlgorithmId, Span<StretchId>),
}

/// A field of a struct, or an alternative of a choice.
#[derive(Debug, Clone, PartialEq)]
pub struct Field {
    /// In `snake_case`.
    pub name: String,
    /// What it is.
    pub about: About,
    /// What it holds.
    pub ty: Type,
    /// The key that its value stands behind. For a list that is [repeated](Self::is_repeated), each element does.
    pub key: Option<Key>,
    /// The bytes that its value stands behind, likewise.
    pub prefix: Vec<u8>,
    /// Whether it is a list of which each element comes with the key or the prefix.
    pub is_repeated: bool,
    /// The bytes between two such elements.
    pub separator: Vec<u8>,
    /// The most bytes that its bytes or text can have.
    pub max: Option<usize>,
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
    /// The numbers that say something of a tag.
    pub means: Vec<(i128, tagwire_runtime::outcome::TagFault)>,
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
        matches!(self.role, Role::Solved { .. } | Role::SizeOf(_) | Role::Checksum(..))
    }

    /// What it holds each time that it comes.
    pub fn each_time(&self) -> &Type {
        if self.is_repeated { self.ty.element() } else { &self.ty }
    }

    /// Whether it is always there, once and in its place.
    pub fn is_plain(&self) -> bool {
        self.presence == Presence::Always && self.key.is_none() && !self.is_repeated
    }

    /// Whether it is there unless the user gives `null`, or gives nothing and it has no default.
    pub fn is_optional(&self) -> bool {
        matches!(self.presence, Presence::Optional | Presence::Ahead(_))
    }

    /// Whether it is shown only when it is not zero or empty.
    pub fn hides_zero(&self) -> bool {
        matches!((&self.role, &self.presence, &self.default), (Role::Reserved, Presence::Always, None))
    }

    /// Its condition, if it has one.
    pub fn condition(&self) -> Option<&Expr> {
        if let Presence::If(condition) = &self.presence { Some(condition) } else { None }
    }

    /// The same field where it is sure to be there.
    pub fn when_there(&self) -> Self {
        Self { presence: Presence::Always, ..self.clone() }
    }

    /// If it is a list, one element as the field `value`, which is how a rule names it.
    pub fn as_element(&self) -> Option<Self> {
        let Type::List(element, _) = &self.ty else { return None };
        Some(Self { name: "value".to_owned(), ty: (**element).clone(), ..self.when_there() })
    }

    /// How many bytes it can take, counting its absence.
    pub fn lengths(&self) -> Lengths {
        if self.presence == Presence::Always { self.shape.lengths } else { self.shape.lengths.or(Lengths::exactly(0)) }
    }
}

impl Choice {
    /// The earlier alternatives that the bytes of this one may surely be read as, and so must be kept from.
    pub fn rivals(&self, taken: FieldId) -> impl Iterator<Item = &Field> {
        let own = &self.alternatives[taken].shape;
        self.alternatives[..taken.index()].iter().filter(move |earlier| {
            let is_told_apart = earlier.shape.prefix().iter().zip(own.prefix()).any(|(a, b)| *a != b);
            !is_told_apart && (!self.by_length || (earlier.shape.exact && earlier.shape.lengths.overlaps(own.lengths)))
        })
    }
}

/// Something that frames don't show, and that the user states.
#[derive(Debug, Clone)]
pub struct Setting {
    /// Its name, type and default.
    pub field: Field,
    /// That type.
    pub number: Number,
}
