//! The building blocks of the syntax types: values with places, ordered maps, and keys with two forms.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::de::PEEK;
use crate::source::Place;

/// A value with its place in the source.
#[derive(Debug, Clone, Default)]
pub(crate) struct At<T> {
    pub place: Place,
    pub value: T,
}

impl<T> Deref for At<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

/// A scalar, as it was typed.
pub(crate) type Word = At<String>;

/// Named things, in the order written.
#[derive(Debug, Clone)]
pub(crate) struct Map<T>(pub Vec<(Word, T)>);

impl<T> Default for Map<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Map<T> {
    pub fn get(&self, name: &str) -> Option<&(Word, T)> {
        self.0.iter().find(|(key, _)| key.value == name)
    }

    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.0.iter().map(|(key, _)| key.place)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(key, _)| key.as_str())
    }
}

impl<T> Deref for Map<T> {
    type Target = [(Word, T)];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

/// One `name: value` in a list.
#[derive(Debug, Clone)]
pub(crate) struct Entry<T>(pub Word, pub T);

/// Two forms of one key. The second is taken where the node is of this kind: 1 a list, 2 a map.
#[derive(Debug, Clone)]
pub(crate) enum Or<A, B, const KIND: u32> {
    Short(A),
    Long(B),
}

pub(crate) type OrList<A, B> = Or<A, Vec<B>, 1>;
pub(crate) type OrMap<A, B> = Or<A, B, 2>;
pub(crate) type OneOrMore<T> = OrList<T, T>;

impl<T> OneOrMore<T> {
    pub fn as_slice(&self) -> &[T] {
        match self {
            Self::Short(one) => std::slice::from_ref(one),
            Self::Long(many) => many,
        }
    }
}

/// A type that is read once its node's place and kind are known.
trait Peeking<'de>: Sized {
    fn read<S: SeqAccess<'de>>(place: Place, kind: u32, node: &mut S) -> Result<Option<Self>, S::Error>;
}

struct Reading<T>(PhantomData<T>);

fn peek<'de, T: Peeking<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    struct Peek<T>(PhantomData<T>);

    impl<'de, T: Peeking<'de>> Visitor<'de> for Peek<T> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a node")
        }

        fn visit_seq<S: SeqAccess<'de>>(self, mut node: S) -> Result<T, S::Error> {
            let mut number = || node.next_element::<u32>().map(Option::unwrap_or_default);
            let (place, kind) = (Place { file: number()?, node: number()? }, number()?);
            T::read(place, kind, &mut node)?.ok_or_else(|| de::Error::custom("the value is missing"))
        }
    }

    deserializer.deserialize_tuple_struct(PEEK, 4, Peek(PhantomData))
}

impl<'de, T: Deserialize<'de>> Peeking<'de> for At<T> {
    fn read<S: SeqAccess<'de>>(place: Place, _: u32, node: &mut S) -> Result<Option<Self>, S::Error> {
        Ok(node.next_element()?.map(|value| Self { place, value }))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for At<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        peek(deserializer)
    }
}

impl<'de, A: Deserialize<'de>, B: Deserialize<'de>, const KIND: u32> Peeking<'de> for Or<A, B, KIND> {
    fn read<S: SeqAccess<'de>>(_: Place, kind: u32, node: &mut S) -> Result<Option<Self>, S::Error> {
        Ok(if kind == KIND { node.next_element()?.map(Self::Long) } else { node.next_element()?.map(Self::Short) })
    }
}

impl<'de, A: Deserialize<'de>, B: Deserialize<'de>, const KIND: u32> Deserialize<'de> for Or<A, B, KIND> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        peek(deserializer)
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Reading<Map<T>> {
    type Value = Map<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("keys and values")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Map<T>, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Map)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Map<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Reading::<Self>(PhantomData))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Reading<Entry<T>> {
    type Value = Entry<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("`name: type`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entry<T>, A::Error> {
        let (name, value): (Word, T) = map.next_entry()?.ok_or_else(|| de::Error::custom("expected `name: type`"))?;
        match map.next_key::<String>()? {
            None => Ok(Entry(name, value)),
            Some(extra) => Err(de::Error::custom(format!(
                "`{extra}` stands beside the field `{0}`; indent it under `{0}`, or start a new field with `- `",
                name.value
            ))),
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entry<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Reading::<Self>(PhantomData))
    }
}

#[cfg(feature = "schema")]
mod schema {
    use std::borrow::Cow;

    use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};

    use super::{At, Entry, Map, Or};

    macro_rules! inline_schema {
        ([$($generics:tt)*] $type:ty, |$generator:ident| $schema:expr) => {
            impl<$($generics)*> JsonSchema for $type {
                fn inline_schema() -> bool {
                    true
                }

                fn schema_name() -> Cow<'static, str> {
                    std::any::type_name::<Self>().into()
                }

                fn json_schema($generator: &mut SchemaGenerator) -> Schema {
                    $schema
                }
            }
        };
    }

    inline_schema!([T: JsonSchema] At<T>, |generator| match T::schema_name().as_ref() {
        // An editor reads `0x10` or `true` as YAML does, while we keep the text.
        "string" => json_schema!({"type": ["string", "number", "boolean", "null"]}),
        _ => generator.subschema_for::<T>(),
    });
    inline_schema!([T: JsonSchema] Map<T>, |generator| {
        json_schema!({"type": ["object", "null"], "additionalProperties": generator.subschema_for::<T>()})
    });
    inline_schema!([T: JsonSchema] Entry<T>, |generator| {
        let value = generator.subschema_for::<T>();
        json_schema!({"type": "object", "minProperties": 1, "maxProperties": 1, "additionalProperties": value})
    });
    inline_schema!([A: JsonSchema, B: JsonSchema, const KIND: u32] Or<A, B, KIND>, |generator| {
        json_schema!({"anyOf": [generator.subschema_for::<A>(), generator.subschema_for::<B>()]})
    });
}
