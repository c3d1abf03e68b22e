//! YAML as a tree in which every scalar keeps its text and every node its place.
//!
//! The YAML library gives a scalar's text only to a reader that asks for a string, and gives positions only with
//! errors. So a first pass learns the shape, a second reads the scalars, and a place is found by failing there.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::diagnostic::{Code, Diagnostic, Location};

/// The most nodes in a file, with aliases expanded.
const MAX_NODES: u32 = 500_000;
/// The deepest nesting of lists and maps.
const MAX_DEPTH: usize = 64;

/// A node's file, and its number there in reading order.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place(pub u32, pub u32);

impl Place {
    pub fn file(self) -> usize {
        self.0 as usize
    }
}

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

pub(crate) fn parse(text: &str, file: usize) -> Result<Node, Diagnostic> {
    refuse_deep_brackets(text, file)?;
    let (count, bytes) = (Cell::new(0), Cell::new(0));
    let shape = Shape { file: file as u32, count: &count, bytes: &bytes, depth: 0, stop: None };
    let read = || {
        let mut root = shape.deserialize(serde_yaml::Deserializer::from_str(text))?;
        Scalars(&mut root).deserialize(serde_yaml::Deserializer::from_str(text))?;
        Ok(root)
    };
    let blank = text.lines().all(|line| line.trim().is_empty() || line.trim().starts_with('#'));
    if blank {
        return Err(Diagnostic::located(Code::File, Location::File(file), "the file is empty"));
    }
    let root = read().map_err(|error| explain(&error, text, file))?;
    refuse_repeats(&root)?;
    Ok(root)
}

/// The line and column of a node, and its text if it is a scalar.
pub(crate) fn locate(text: &str, place: Place) -> Option<(usize, usize, Option<String>)> {
    let (count, bytes) = (Cell::new(0), Cell::new(0));
    let shape = Shape { file: place.0, count: &count, bytes: &bytes, depth: 0, stop: Some(place.1) };
    let location = shape.deserialize(serde_yaml::Deserializer::from_str(text)).err()?.location()?;
    let rest: String = text.lines().nth(location.line() - 1)?.chars().skip(location.column() - 1).take(200).collect();
    Some((location.line(), location.column(), scalar_at(&rest)))
}

/// The scalar that a line goes on with, as far as a mark under it needs.
fn scalar_at(rest: &str) -> Option<String> {
    match rest.chars().next()? {
        quote @ ('"' | '\'') => Some(rest[1..].split(quote).next()?.to_owned()),
        '{' | '[' => None,
        _ => {
            let ends = [": ", " #", ",", "}", "]"].map(|end| rest.find(end).unwrap_or(rest.len()));
            Some(rest[..ends.into_iter().min()?].trim_end().trim_end_matches(':').to_owned())
        }
    }
}

/// The YAML scanner takes quadratic time over nested brackets, before any depth limit applies.
fn refuse_deep_brackets(text: &str, file: usize) -> Result<(), Diagnostic> {
    let mut depth = 0_usize;
    for (index, line) in text.lines().enumerate() {
        for byte in line.bytes() {
            depth = (depth + usize::from(b"[{".contains(&byte))).saturating_sub(b"]}".contains(&byte).into());
            if depth > 4 * MAX_DEPTH {
                let message = format!("the file nests deeper than {MAX_DEPTH} levels");
                return Err(Diagnostic::located(Code::Limit, Location::Text(file, index as u32 + 1, 1), message));
            }
        }
    }
    Ok(())
}

fn explain(error: &serde_yaml::Error, text: &str, file: usize) -> Diagnostic {
    let message = error.to_string();
    let message = message.split(" at line ").next().unwrap_or_default();
    let location =
        error.location().map_or(Location::File(file), |at| Location::Text(file, at.line() as u32, at.column() as u32));
    if let Some((_, limit)) = message.split_once("limit: ") {
        return Diagnostic::located(Code::Limit, location, limit);
    }
    if message.contains("repetition limit") || message.contains("recursion limit") {
        return Diagnostic::located(Code::Limit, location, "the file's aliases expand too far");
    }
    let line = error.location().and_then(|at| text.lines().nth(at.line().saturating_sub(1))).unwrap_or_default();
    let indent = &line[..line.len() - line.trim_start().len()];
    let diagnostic = Diagnostic::located(Code::Yaml, location, format!("this is not valid YAML: {message}"));
    if indent.contains('\t') {
        diagnostic.help("this line is indented with a tab; YAML takes only spaces")
    } else if line.contains('\u{A0}') {
        diagnostic.help("this line has a no-break space, as text copied from a page often does; type a plain one")
    } else if message.contains("mapping values") || message.contains("cannot start any token") {
        diagnostic.help("put text in quotes if it has `: ` in it or starts with a sign, and check the indentation")
    } else {
        diagnostic
    }
}

fn refuse_repeats(node: &Node) -> Result<(), Diagnostic> {
    match &node.kind {
        Kind::Scalar(_) => Ok(()),
        Kind::List(nodes) => nodes.iter().try_for_each(refuse_repeats),
        Kind::Map(entries) => {
            let mut seen = HashMap::new();
            for (key, value) in entries {
                let Kind::Scalar(name) = &key.kind else {
                    return Err(Diagnostic::new(Code::Yaml, key.place, "a key must be a plain name"));
                };
                if let Some(first) = seen.insert(name, key.place) {
                    let error = Diagnostic::new(Code::RepeatedName, key.place, format!("the key `{name}` is repeated"));
                    return Err(error.related(first, "first given here").help("remove or rename one of them"));
                }
                refuse_repeats(value)?;
            }
            Ok(())
        }
    }
}

/// Reads the tree without its scalars' text.
#[derive(Clone, Copy)]
struct Shape<'a> {
    file: u32,
    count: &'a Cell<u32>,
    /// Text so far, which aliases can multiply.
    bytes: &'a Cell<usize>,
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
            Ok(Place(self.file, number))
        }
    }

    fn scalar<E: de::Error>(self) -> Result<Node, E> {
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
            self.scalar()
        }
    )*};
}

impl<'de> Visitor<'de> for Shape<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a plain value; put text that starts with `!` in quotes")
    }

    scalars!(visit_unit(), visit_none(), visit_bool(bool), visit_f64(f64));
    scalars!(visit_i64(i64), visit_u64(u64), visit_i128(i128), visit_u128(u128));

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        self.bytes.set(self.bytes.get() + text.len());
        self.scalar()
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
