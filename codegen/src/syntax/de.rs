//! Reads the syntax types from nodes.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, IntoDeserializer, SeqAccess, Visitor};

use crate::diagnostic::{Code, Diagnostic, suggest};
use crate::source::Place;
use crate::source::node::{Kind, Node};

/// The name of the pseudo-struct through which a type learns its node's place and kind before reading it.
pub(super) const PEEK: &str = "$peek";

const LIST: &str = "a list";
const MAP: &str = "keys and values";

/// Each value of the wrong shape costs another pass over the file.
const MAX_PASSES: usize = 100;

/// Reads what it can, so that one run finds every mistake: unknown keys are passed over, and a value of the wrong shape
/// is emptied.
pub(super) fn read<T: DeserializeOwned>(mut root: Node, errors: &mut Vec<Diagnostic>) -> Option<T> {
    let (mut emptied, mut unknown) = (Vec::new(), BTreeMap::new());
    let mut result = None;
    while result.is_none() && emptied.len() < MAX_PASSES {
        let found = RefCell::new(Vec::new());
        let attempt = T::deserialize(Reader { node: &root, unknown: &found });
        unknown.extend(found.into_inner().into_iter().map(|error| (error.place(), error)));
        match attempt {
            Ok(value) => result = Some(value),
            Err(error) => {
                let place = error.place.unwrap_or(root.place);
                if !error.is_explained && !emptied.contains(&place) {
                    errors.push(Diagnostic::new(error.code, place, error.message).help(error.help));
                }
                let Some(blank) = root.blank(place) else { break };
                emptied.push(blank);
            }
        }
    }
    errors.extend(unknown.into_values());
    result
}

#[derive(Debug)]
struct Error {
    code: Code,
    message: String,
    help: String,
    place: Option<Place>,
    /// Whether it follows from a mistake that is reported, as a missing key does from a misspelt one.
    is_explained: bool,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl de::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self {
            code: Code::BadValue,
            message: message.to_string(),
            help: String::new(),
            place: None,
            is_explained: false,
        }
    }

    fn missing_field(key: &'static str) -> Self {
        let help = match key {
            "format" => "start the file with `format: 1`".to_owned(),
            "source" => "say where the manual prints it, or add `source: constructed`".to_owned(),
            _ => format!("add `{key}: ...` here"),
        };
        Self { code: Code::MissingKey, help, ..Self::custom(format!("the key `{key}` is missing")) }
    }

    fn unknown_variant(found: &str, expected: &'static [&'static str]) -> Self {
        let help = suggest(found, expected.iter().copied()).unwrap_or_default();
        Self { help, ..Self::custom(format!("this can't be `{found}`")) }
    }
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    node: &'a Node,
    unknown: &'a RefCell<Vec<Diagnostic>>,
}

impl<'a> Reader<'a> {
    fn placed<T>(self, result: Result<T, Error>) -> Result<T, Error> {
        result.map_err(|error| Error { place: error.place.or(Some(self.node.place)), ..error })
    }

    fn expected<T>(self, wanted: &str) -> Result<T, Error> {
        let found = match &self.node.kind {
            Kind::Scalar(text) => format!("`{text}`"),
            Kind::List(_) => "a list".to_owned(),
            Kind::Map(_) => "keys and values".to_owned(),
        };
        let help = match (wanted, &self.node.kind) {
            (LIST, Kind::Scalar(text)) => format!("write `[{text}]`"),
            (LIST, _) => "start each entry with `- `".to_owned(),
            (MAP, Kind::Scalar(text)) if text.contains(':') => "put a space behind the colon".to_owned(),
            (MAP, Kind::Scalar(_)) => "write `key: value`, in `{...}` or on lines of their own".to_owned(),
            (MAP, _) => "write each entry as `key: value`, without `- ` or `[...]`".to_owned(),
            _ => "if this is text, put it in quotes".to_owned(),
        };
        self.placed(Err(Error { help, ..de::Error::custom(format!("expected {wanted}, found {found}")) }))
    }

    fn text(self) -> Result<&'a str, Error> {
        match &self.node.kind {
            Kind::Scalar(text) => Ok(text),
            _ => self.expected("a single value"),
        }
    }

    fn entries(self) -> Result<impl Iterator<Item = (Self, Self)>, Error> {
        let entries: &[_] = match &self.node.kind {
            Kind::Map(entries) => entries,
            Kind::Scalar(text) if text.is_empty() => &[],
            _ => return self.expected(MAP),
        };
        Ok(entries.iter().map(move |(key, value)| (Self { node: key, ..self }, Self { node: value, ..self })))
    }

    fn is_known(key: Self, value: Self, keys: &[&str]) -> bool {
        let name = key.text().unwrap_or_default();
        if keys.contains(&name) {
            return true;
        }
        let help = match value.text() {
            _ if name == "<<" => "YAML's merge key is not supported; name the shared part in `types`".to_owned(),
            Ok("") if name.contains(':') => "put a space behind the colon".to_owned(),
            Ok("") if keys.contains(&"doc") && !keys.iter().any(|key| strsim::osa_distance(key, name) <= 2) => {
                "inside `{...}` a comma ends a value; put the value before this in quotes".to_owned()
            }
            _ => suggest(name, keys.iter().copied()).unwrap_or_default(),
        };
        let error = Diagnostic::new(Code::UnknownKey, key.node.place, format!("there is no key `{name}` here"));
        key.unknown.borrow_mut().push(error.help(help));
        false
    }
}

impl<'de> IntoDeserializer<'de, Error> for Reader<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.placed(visitor.visit_str(self.text()?))
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.placed(
            crate::literal::boolean(self.text()?).map_err(de::Error::custom).and_then(|b| visitor.visit_bool(b)),
        )
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let nodes: &[_] = match &self.node.kind {
            Kind::List(nodes) => nodes,
            Kind::Scalar(text) if text.is_empty() => &[],
            _ => return self.expected(LIST),
        };
        self.placed(visitor.visit_seq(SeqDeserializer::new(nodes.iter().map(|node| Self { node, ..self }))))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.placed(visitor.visit_map(MapDeserializer::new(self.entries()?)))
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, keys: &[&str], visitor: V) -> Result<V::Value, Error> {
        let (known, unknown): (Vec<_>, Vec<_>) =
            self.entries()?.partition(|(key, value)| Self::is_known(*key, *value, keys));
        self.placed(visitor.visit_map(MapDeserializer::new(known.into_iter())).map_err(|error: Error| {
            let is_misspelt = error.code == Code::MissingKey && error.place.is_none() && !unknown.is_empty();
            Error { is_explained: error.is_explained || is_misspelt, ..error }
        }))
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Error> {
        self.placed(visitor.visit_enum(self.text()?.into_deserializer()))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: &str, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.placed(visitor.visit_seq(Peek { reader: self, step: 0 }))
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit unit_struct tuple
        identifier ignored_any
    }
}

/// Gives the file, the node's number, its kind (0 scalar, 1 list, 2 map) and then the node.
struct Peek<'a> {
    reader: Reader<'a>,
    step: usize,
}

impl<'de> SeqAccess<'de> for Peek<'_> {
    type Error = Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>, Error> {
        let Node { place, kind } = self.reader.node;
        let kind = u32::from(matches!(kind, Kind::List(_))) + 2 * u32::from(matches!(kind, Kind::Map(_)));
        self.step += 1;
        match [place.file, place.node, kind].get(self.step - 1) {
            Some(number) => seed.deserialize(number.into_deserializer()).map(Some),
            None => seed.deserialize(self.reader).map(Some),
        }
    }
}
