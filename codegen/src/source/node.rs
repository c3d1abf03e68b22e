//! YAML as a tree in which every scalar keeps its text and every node its place.
//!
//! The YAML library gives a scalar's text only to a reader that asks for a string, and gives positions only with
//! errors. So a first pass learns the shape, a second reads the scalars, and a place is found by failing there.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::Place;

/// The most nodes in a file, with aliases expanded.
const MAX_NODES: u32 = 500_000;
/// The deepest nesting of lists and maps.
pub(crate) const MAX_DEPTH: usize = 64;

#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub place: Place,
    pub kind: Kind,
}

#[derive(Debug, Clone)]
pub(crate) enum Kind {
    /// Empty where a key has no value.
    Scalar(String),
    List(Vec<Node>),
    Map(Vec<(Node, Node)>),
}

/// The tree of a file. `number` is the length of the longest number that an alias repeats.
pub(crate) fn read(text: &str, file: usize, number: usize) -> Result<Node, serde_yaml::Error> {
    let (count, bytes) = (Cell::new(0), Cell::new(0));
    let shape = Shape { file: file as u32, count: &count, bytes: &bytes, number, depth: 0, stop: None };
    let mut root = shape.deserialize(serde_yaml::Deserializer::from_str(text))?;
    Scalars(&mut root).deserialize(serde_yaml::Deserializer::from_str(text))?;
    Ok(root)
}

/// The line and column of a node, and its text if it is a scalar.
pub(super) fn locate(text: &str, place: Place) -> Option<(usize, usize, Option<String>)> {
    let (count, bytes) = (Cell::new(0), Cell::new(0));
    let shape = Shape { file: place.file, count: &count, bytes: &bytes, number: 0, depth: 0, stop: Some(place.node) };
    let location = shape.deserialize(serde_yaml::Deserializer::from_str(text)).err()?.location()?;
    let rest: String = text.lines().nth(location.line() - 1)?.chars().skip(location.column() - 1).take(200).collect();
    Some((location.line(), location.column(), scalar_at(&rest)))
}

/// The scalar that a line goes on with, as far as a mark under it needs.
fn scalar_at(rest: &str) -> Option<String> {
    match rest.chars().next()? {
        quote @ ('"' | '\'') => Some(rest[..rest[1..].find(quote)? + 2].to_owned()),
        '{' | '[' => {
            let mut depth = 0;
            let end = rest.find(|sign| {
                depth += i32::from("{[".contains(sign)) - i32::from("}]".contains(sign));
                depth == 0
            });
            Some(rest[..=end?].to_owned())
        }
        _ => {
            let ends = [": ", " #", ",", "}", "]"].map(|end| rest.find(end).unwrap_or(rest.len()));
            Some(rest[..ends.into_iter().min()?].trim_end().trim_end_matches(':').to_owned())
        }
    }
}

impl Node {
    /// Empties the node at a place, or if that is empty already the nearest around it. Returns the emptied one's place.
    pub fn blank(&mut self, place: Place) -> Option<Place> {
        let inner = match &mut self.kind {
            Kind::Scalar(text) if text.is_empty() => return None,
            Kind::Scalar(_) => None,
            Kind::List(nodes) => nodes.iter_mut().rfind(|node| node.place <= place),
            Kind::Map(entries) => entries.iter_mut().rfind(|entry| entry.0.place <= place).map(|entry| &mut entry.1),
        };
        inner.and_then(|inner| inner.blank(place)).or_else(|| {
            self.kind = Kind::Scalar(String::new());
            Some(self.place)
        })
    }
}

/// Reads the tree without its scalars' text.
#[derive(Clone, Copy)]
struct Shape<'a> {
    file: u32,
    count: &'a Cell<u32>,
    /// Text so far, which aliases can multiply.
    bytes: &'a Cell<usize>,
    /// What a number counts as, since its text is not seen.
    number: usize,
    depth: usize,
    /// The node to fail at.
    stop: Option<u32>,
}

impl Shape<'_> {
    fn enter<E: de::Error>(&self) -> Result<Place, E> {
        let number = self.count.replace(self.count.get() + 1);
        if self.stop == Some(number) {
            Err(E::custom("found"))
        } else if number >= MAX_NODES || self.bytes.get() > 16 << 20 {
            Err(E::custom(format!("limit: with aliases expanded, the file has over {MAX_NODES} values or 16 MiB")))
        } else if self.depth > MAX_DEPTH {
            Err(E::custom(format!("limit: the file nests deeper than {MAX_DEPTH} levels")))
        } else {
            Ok(Place { file: self.file, node: number })
        }
    }

    fn scalar<E: de::Error>(self, len: usize) -> Result<Node, E> {
        self.bytes.set(self.bytes.get() + len);
        Ok(Node { place: self.enter()?, kind: Kind::Scalar(String::new()) })
    }
}

impl<'de> DeserializeSeed<'de> for Shape<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident($($type:ty)?)),*) => {$(
        fn $method<E: de::Error>(self $(, _: $type)?) -> Result<Node, E> {
            self.scalar(self.number)
        }
    )*};
}

impl<'de> Visitor<'de> for Shape<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a plain value")
    }

    scalars!(visit_unit(), visit_none(), visit_bool(bool), visit_f64(f64));
    scalars!(visit_i64(i64), visit_u64(u64), visit_i128(i128), visit_u128(u128));

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        self.scalar(text.len())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Node, A::Error> {
        let (place, inner, mut nodes) = (self.enter()?, Self { depth: self.depth + 1, ..self }, Vec::new());
        while let Some(node) = list.next_element_seed(inner)? {
            nodes.push(node);
        }
        Ok(Node { place, kind: Kind::List(nodes) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let (place, inner, mut entries) = (self.enter()?, Self { depth: self.depth + 1, ..self }, Vec::new());
        while let Some(entry) = map.next_entry_seed(inner, inner)? {
            entries.push(entry);
        }
        Ok(Node { place, kind: Kind::Map(entries) })
    }
}

/// Fills in the scalars of a tree whose shape is known.
struct Scalars<'a>(&'a mut Node);

impl<'de> DeserializeSeed<'de> for Scalars<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        match &mut self.0.kind {
            Kind::Scalar(text) => *text = String::deserialize(deserializer)?,
            _ => deserializer.deserialize_any(self)?,
        }
        Ok(())
    }
}

impl<'de> Visitor<'de> for Scalars<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the shape that the first pass found")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let Kind::List(nodes) = &mut self.0.kind else { return Ok(()) };
        nodes.iter_mut().try_for_each(|node| list.next_element_seed(Scalars(node)).map(drop))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Kind::Map(entries) = &mut self.0.kind else { return Ok(()) };
        entries.iter_mut().try_for_each(|(key, value)| map.next_entry_seed(Scalars(key), Scalars(value)).map(drop))
    }
}
