//! Messages for serde: as the command's JSON shows them, or else [`Compact`].
//!
//! Serde's own traits can't be told which of the two is wanted, so types implement [`Put`] and [`Take`] instead.

mod records;
mod released;
mod tag;
mod values;

use core::marker::PhantomData;

pub use records::*;
pub use released::*;
use serde::de::DeserializeSeed;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
pub use values::{put_coded, take_coded};

use crate::Incoming;

/// A message, a coded value or a [`TagRead`](crate::TagRead) for a format that is not for people, such as postcard.
///
/// Bytes are bytes and not hex, coded values are numbers, and no field is left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Compact<T>(pub T);

impl<T: Put> Serialize for Compact<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.put(Form::COMPACT, to)
    }
}

impl<'de, T: Take> Deserialize<'de> for Compact<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        T::take(Form::COMPACT, from).map(Self)
    }
}

/// How a value is spelt.
#[derive(Debug, Clone, Copy)]
pub struct Form {
    is_compact: bool,
    /// Whether a run of `u8` is a list of numbers, and not bytes.
    has_numbers: bool,
}

impl Form {
    /// As the command's JSON.
    pub const SHOWN: Self = Self { is_compact: false, has_numbers: false };
    const COMPACT: Self = Self { is_compact: true, has_numbers: false };

    /// For a field with these [`flags`].
    pub fn of_field(self, flags: u8) -> Self {
        Self { has_numbers: flags & flags::numbers != 0, ..self }
    }
}

/// `Serialize`, in either form.
pub trait Put {
    /// Writes it.
    fn put<S: Serializer>(&self, form: Form, to: S) -> Result<S::Ok, S::Error>;

    /// Whether it is absent, empty or zero.
    fn is_blank(&self) -> bool {
        false
    }

    /// Whether it is shown without the `Some` around it, as the first release does with bytes and long arrays.
    fn is_bare(&self, _form: Form) -> bool {
        false
    }

    /// A run of these, if they are `u8`.
    fn as_bytes(_run: &[Self]) -> Option<&[u8]>
    where
        Self: Sized,
    {
        None
    }
}

/// `Deserialize`, in either form.
pub trait Take: Sized {
    /// Makes one of a byte, if it is `u8`.
    const OF_BYTE: Option<fn(u8) -> Self> = None;

    /// Reads one.
    fn take<'de, D: Deserializer<'de>>(form: Form, from: D) -> Result<Self, D::Error>;

    /// The value that is shown as null, if one is.
    fn null() -> Option<Self> {
        None
    }
}

/// A value with its form, for serde to write.
#[derive(Debug)]
pub struct Formed<T>(pub T, pub Form);

impl<T: Put> Serialize for Formed<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.put(self.1, to)
    }
}

/// A type with its form, for serde to read.
#[derive(Debug)]
pub struct Wanted<T>(Form, PhantomData<T>);

impl<T> Wanted<T> {
    /// In this form.
    pub fn new(form: Form) -> Self {
        Self(form, PhantomData)
    }
}

impl<'de, T: Take> DeserializeSeed<'de> for Wanted<T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<T, D::Error> {
        T::take(self.0, from)
    }
}

impl<R: Serialize, I: Serialize, F: Serialize, E: Serialize> Serialize for Incoming<R, I, F, E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Reply(reply) => serializer.serialize_newtype_variant("Incoming", 0, "reply", reply),
            Self::Item(item) => serializer.serialize_newtype_variant("Incoming", 1, "item", item),
            Self::Refusal(refusal, _) => serializer.serialize_newtype_variant("Incoming", 2, "error", refusal),
            Self::Event(event) => serializer.serialize_newtype_variant("Incoming", 3, "event", event),
        }
    }
}
