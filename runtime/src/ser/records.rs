//! Structs and enums, given what the macros `fields!` and `variants!` say of them.

use core::fmt;

use serde::de::{DeserializeSeed, EnumAccess, Error, MapAccess, SeqAccess, Unexpected, VariantAccess, Visitor};
use serde::ser::SerializeStruct;
use serde::{Deserializer, Serialize, Serializer};

use super::{Form, Wanted};

/// What a field's type does not tell.
#[allow(non_upper_case_globals, reason = "they are words of the macros")]
pub mod flags {
    /// Nothing.
    pub const value: u8 = 0;
    /// It has a default, so input may lack it.
    pub const default: u8 = 1;
    /// It is left out if it is absent, empty or zero.
    pub const sparse: u8 = 2 | default;
    /// It has a default, and so is shown as null if it is absent.
    pub const nullable: u8 = 4 | default;
    /// It is a list of `u8`, and not bytes.
    pub const numbers: u8 = 8;
}

fn has(own: u8, flag: u8) -> bool {
    own & flag == flag
}

/// A struct, whose fields are known by their places.
pub trait Record {
    /// Its name in Rust.
    const NAME: &'static str;
    /// Its fields' names in the definition.
    const KEYS: &'static [&'static str];
    /// Their [`flags`].
    const FLAGS: &'static [u8];
    /// Whether it is a unit struct.
    const IS_UNIT: bool;

    /// Writes a field.
    fn put_field<S: Serializer>(&self, place: usize, form: Form, to: S) -> Result<S::Ok, S::Error>;

    /// Whether a field is absent, empty or zero.
    fn is_blank_at(&self, place: usize) -> bool;
}

/// A struct that borrows nothing, and so can be read.
pub trait Fill: Default {
    /// Itself, or the struct that it is the owned twin of.
    type Like: Record;

    /// Reads a field.
    fn take_field<'de, D: Deserializer<'de>>(&mut self, place: usize, form: Form, from: D) -> Result<(), D::Error>;
}

struct FieldOf<R>(R, usize, Form);

impl<R: Record> Serialize for FieldOf<&R> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.put_field(self.1, self.2.of_field(R::FLAGS[self.1]), to)
    }
}

impl<'de, R: Fill> DeserializeSeed<'de> for FieldOf<&mut R> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        self.0.take_field(self.1, self.2.of_field(R::Like::FLAGS[self.1]), from)
    }
}

/// Writes a struct.
pub fn put_record<R: Record, S: Serializer>(record: &R, form: Form, to: S) -> Result<S::Ok, S::Error> {
    if R::IS_UNIT {
        return to.serialize_unit_struct(R::NAME);
    }
    let is_shown = |place: usize| form.is_compact || !has(R::FLAGS[place], flags::sparse) || !record.is_blank_at(place);
    let mut out = to.serialize_struct(R::NAME, (0..R::KEYS.len()).filter(|place| is_shown(*place)).count())?;
    for (place, key) in R::KEYS.iter().enumerate() {
        if is_shown(place) { out.serialize_field(key, &FieldOf(record, place, form)) } else { out.skip_field(key) }?;
    }
    out.end()
}

/// Reads a struct. `given` has room to note each of its fields.
pub fn take_record<'de, R: Fill, D: Deserializer<'de>>(given: &mut [bool], form: Form, from: D) -> Result<R, D::Error> {
    let fields = Fields(Wanted::<R>::new(form), given);
    match R::Like::IS_UNIT {
        // The command shows it as an empty object.
        true if from.is_human_readable() => from.deserialize_any(fields),
        true => from.deserialize_unit_struct(R::Like::NAME, fields),
        false => from.deserialize_struct(R::Like::NAME, R::Like::KEYS, fields),
    }
}

struct Fields<'a, R>(Wanted<R>, &'a mut [bool]);

impl<'de, R: Fill> Visitor<'de> for Fields<'_, R> {
    type Value = R;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the fields of `{}`", R::Like::NAME)
    }

    fn visit_unit<E: Error>(self) -> Result<R, E> {
        if R::Like::KEYS.is_empty() { Ok(R::default()) } else { Err(E::invalid_type(Unexpected::Unit, &self)) }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut from: A) -> Result<R, A::Error> {
        let (mut record, keys, Self(Wanted(form, _), given)) = (R::default(), R::Like::KEYS, self);
        while let Some(place) = from.next_key_seed(Key { keys, is_variant: false })? {
            if core::mem::replace(&mut given[place], true) {
                return Err(Error::duplicate_field(keys[place]));
            }
            from.next_value_seed(FieldOf(&mut record, place, form))?;
        }
        let missing = (0..keys.len()).find(|place| !given[*place] && !has(R::Like::FLAGS[*place], flags::default));
        missing.map_or(Ok(record), |place| Err(Error::missing_field(keys[place])))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut from: A) -> Result<R, A::Error> {
        let (mut record, form) = (R::default(), self.0.0);
        if !form.is_compact && R::Like::FLAGS.iter().any(|own| has(*own, flags::sparse) || has(*own, flags::nullable)) {
            let name = R::Like::NAME;
            return Err(Error::custom(format_args!(
                "`{name}` can lack fields, so without their names it needs `Compact`"
            )));
        }
        for place in 0..R::Like::KEYS.len() {
            let found = from.next_element_seed(FieldOf(&mut record, place, form))?;
            found.ok_or_else(|| Error::invalid_length(place, &self))?;
        }
        Ok(record)
    }
}

/// Finds a field's or a variant's place.
struct Key {
    keys: &'static [&'static str],
    is_variant: bool,
}

impl<'de> DeserializeSeed<'de> for Key {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<usize, D::Error> {
        from.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Key {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a name, or a number below {}", self.keys.len())
    }

    fn visit_u64<E: Error>(self, place: u64) -> Result<usize, E> {
        let found = usize::try_from(place).ok().filter(|place| *place < self.keys.len());
        found.ok_or_else(|| E::invalid_value(Unexpected::Unsigned(place), &self))
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<usize, E> {
        let unknown = if self.is_variant { E::unknown_variant } else { E::unknown_field };
        self.keys.iter().position(|key| *key == name).ok_or_else(|| unknown(name, self.keys))
    }
}

/// An enum that borrows nothing, and so can be read.
pub trait Choice: Sized {
    /// Its name in Rust.
    const NAME: &'static str;
    /// Its variants' names in the definition.
    const KEYS: &'static [&'static str];

    /// Reads the variant at this place.
    fn pick<'de, A: VariantAccess<'de>>(place: usize, form: Form, from: A) -> Result<Self, A::Error>;
}

/// Reads an enum.
pub fn take_choice<'de, C: Choice, D: Deserializer<'de>>(form: Form, from: D) -> Result<C, D::Error> {
    from.deserialize_enum(C::NAME, C::KEYS, Variants(Wanted::new(form)))
}

struct Variants<C>(Wanted<C>);

impl<'de, C: Choice> Visitor<'de> for Variants<C> {
    type Value = C;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a variant of `{}`", C::NAME)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, from: A) -> Result<C, A::Error> {
        let (place, from) = from.variant_seed(Key { keys: C::KEYS, is_variant: true })?;
        C::pick(place, self.0.0, from)
    }
}
