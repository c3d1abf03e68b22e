//! YAML as a tree in which every scalar keeps its text and every node its place.
//!
//! The YAML library gives a scalar's text only to a reader that asks for a string, and gives positions only with
//! errors. So a first pass learns the shape, a second reads the scalars, and a place is found by failing there.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::guard;
use crate::diagnostic::{Code, Diagnostic, Location};

/// The most nodes in a file, with aliases expanded.
const MAX_NODES: u32 = 500_000;
/// The deepest nesting of lists and maps.
pub(super) const MAX_DEPTH: usize = 64;

/// A node's file, and its number there in reading order.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place(pub u32, pub u32);

impl Place {
    pub fn file(self) -> usize {
        self.0 as usize
    }

    /// The key of the value at this place.
    pub fn key(self) -> Self {
        Self(self.0, self.1.saturating_sub(1))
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
    guard::refuse_slow_text(text, file)?;
    let number = guard::longest_aliased_number(text);
    let (count, bytes) = (Cell::new(0), Cell::new(0));
    let shape = Shape { file: file as u32, count: &count, bytes: &bytes, number, depth: 0, stop: None };
    let read = || {
        let mut root = shape.deserialize(serde_yaml::Deserializer::from_str(text))?;
        Scalars(&mut root).deserialize(serde_yaml::Deserializer::from_str(text))?;
        Ok(root)
    };
    let blank = text.lines().all(|line| line.trim().is_empty() || line.trim().starts_with('#'));
    if blank {
        let error = Diagnostic::located(Code::File, Location::File(file), "the file is empty");
        return Err(error.help("`tagwire new` writes a definition to start from"));
    }
    read().map_err(|error| explain(&error, text, file))
}

/// The line and column of a node, and its text if it is a scalar.
pub(crate) fn locate(text: &str, place: Place) -> Option<(usize, usize, Option<String>)> {
    let (count, bytes) = (Cell::new(0), Cell::new(0));
    let shape = Shape { file: place.0, count: &count, bytes: &bytes, number: 0, depth: 0, stop: Some(place.1) };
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

fn explain(error: &serde_yaml::Error, text: &str, file: usize) -> Diagnostic {
    let whole = error.to_string();
    let message = whole.split(" at line ").next().unwrap_or_default();
    // A key without its colon, or a bracket that stays open, is noticed only on a later line.
    let start_of = |what: &str| {
        let (line, column) = whole.split_once(&format!("{what} at line "))?.1.split_once(" column ")?;
        line.parse().ok().zip(column.parse().ok())
    };
    let (key, bracket) = (start_of("a simple key"), start_of("a flow mapping").or(start_of("a flow sequence")));
    let marks = text.lines().zip(1..).filter(|(line, number)| *number > 1 && line.trim_end() == "---");
    let document = marks.last().map(|(_, line)| (line, 1)).filter(|_| message.contains("more than one document"));
    // So is a first key whose colon has no plain space behind it.
    let first = text.lines().zip(1..).find(|(line, _)| line.starts_with(char::is_alphabetic));
    let first = first.filter(|(line, _)| !line.contains(": ") && !line.trim_end().ends_with(':'));
    let key = key.or(first.map(|(_, line)| (line, 1)).filter(|_| message.contains("mapping values")));
    let at = key.or(bracket).or(document).or(error.location().map(|at| (at.line(), at.column())));
    let location = at.map_or(Location::File(file), |(line, column)| Location::Text(file, line as u32, column as u32));
    if let Some((_, limit)) = message.split_once("limit: ") {
        return Diagnostic::located(Code::Limit, location, limit);
    }
    if message.contains("repetition limit") || message.contains("recursion limit") {
        return Diagnostic::located(Code::Limit, location, "the file's aliases expand too far");
    }
    if message.contains("invalid type: enum") {
        return Diagnostic::located(Code::Yaml, location, "YAML takes a leading `!` for a tag")
            .help("put the value in quotes");
    }
    let line = at.and_then(|(line, _)| text.lines().nth(line.saturating_sub(1))).unwrap_or_default();
    let indent = &line[..line.len() - line.trim_start().len()];
    let diagnostic = Diagnostic::located(Code::Yaml, location, format!("this is not valid YAML: {message}"));
    if indent.contains('\t') {
        diagnostic.help("this line is indented with a tab; YAML takes only spaces")
    } else if line.starts_with("```") {
        diagnostic.help("remove the Markdown fence around the definition")
    } else if key.is_some() {
        diagnostic.help("write `key: value`, with a space behind the colon")
    } else if message.contains("more than one document") {
        diagnostic.help("a definition is one document; remove the `---` within it")
    } else if message.contains("expected ',' or") {
        diagnostic.help("this bracket is not closed, or text within it needs quotes")
    } else if message.contains("did not find expected key") || message.contains("expected '-'") {
        diagnostic.help("check the indentation: the entries of one list or map start in the same column")
    } else if message.contains("unknown escape") || message.contains("hexadecimal number") {
        diagnostic.help("within double quotes a backslash starts an escape; use single quotes")
    } else if message.contains("mapping values") || message.contains("cannot start any token") {
        diagnostic.help("put text in quotes if it has `: ` in it or starts with a sign, and check the indentation")
    } else {
        diagnostic
    }
}

impl Node {
    /// Removes each entry whose key is repeated or no name, and says so.
    pub fn drop_bad_keys(&mut self, errors: &mut Vec<Diagnostic>) {
        let mut seen = HashMap::new();
        match &mut self.kind {
            Kind::Scalar(_) => {}
            Kind::List(nodes) => nodes.iter_mut().for_each(|node| node.drop_bad_keys(errors)),
            Kind::Map(entries) => entries.retain_mut(|(key, value)| {
                let Kind::Scalar(name) = &key.kind else {
                    errors.push(Diagnostic::new(Code::Yaml, key.place, "a key must be a plain name"));
                    return false;
                };
                let first = *seen.entry(name.clone()).or_insert(key.place);
                if first != key.place {
                    let error = Diagnostic::new(Code::RepeatedName, key.place, format!("the key `{name}` is repeated"));
                    errors.push(error.related(first, "first given here").help("remove or rename one of them"));
                    return false;
                }
                value.drop_bad_keys(errors);
                true
            }),
        }
    }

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
            Ok(Place(self.file, number))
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
