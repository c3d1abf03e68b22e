//! The parts of a file that the rest can do without.

use crate::source::Place;
use crate::source::node::{Kind, Node};

/// An entry of a map, or an element of a list, in one file.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Part {
    /// As diagnostics call it.
    pub file: String,
    /// The number of the element, or of the entry's key.
    pub node: u32,
    /// The keys and numbers that lead to it.
    pub path: Vec<String>,
}

/// What goes with a part.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Loss {
    /// Only what the file may have gained since another began to extend it.
    Growth,
    /// Something that such a file may rely on.
    Substance,
}

impl Part {
    /// The smallest that holds `place`, or else its `whole` command, event, error, type or setting.
    pub fn around(file: &str, root: &Node, place: Place, whole: bool) -> Option<(Self, Loss)> {
        let steps = root.steps_to(place);
        let keys: Vec<&str> = steps.iter().map(|step| step.name.as_str()).collect();
        let (depth, loss) = match keys[..] {
            ["probe", ..] => (1, Loss::Growth),
            ["examples" | "config", _, ..] | ["inventory", "ping", ..] | ["inventory", "empty"] => (2, Loss::Growth),
            ["inventory", "empty", _, ..] => (3, Loss::Growth),
            ["inventory" | "upload", ..] => (1, Loss::Substance),
            ["commands" | "events" | "errors", _, ..] if steps[1].value.yields() => (2, Loss::Growth),
            ["commands" | "events" | "errors" | "types" | "settings", _, ref inner @ ..] => {
                let (depth, loss) = within_entry(inner).filter(|_| !whole).unwrap_or((0, Loss::Substance));
                (2 + depth, loss)
            }
            _ => return None,
        };
        let path = keys[..depth].iter().map(|key| (*key).to_owned()).collect();
        Some((Self { file: file.to_owned(), node: steps[depth - 1].node, path }, loss))
    }

    pub fn holds(&self, other: &Self) -> bool {
        self.file == other.file && other.path.starts_with(&self.path)
    }
}

/// How many of these keys lead to a part that its entry can do without.
fn within_entry(keys: &[&str]) -> Option<(usize, Loss)> {
    let is_fields_key = |pair: &[&str]| {
        let names_entries = pair[0].parse::<usize>().is_ok() || ["choice", "values"].contains(&pair[0]);
        ["range", "rule", "needs", "success", "means", "lends"].contains(&pair[1]) && !names_entries
    };
    match keys {
        // The first example has always been there, and shows whether the message is still what it was.
        ["examples", "0", ..] | ["commands" | "interim", _, ..] => Some((2, Loss::Substance)),
        ["examples", _, ..] => Some((2, Loss::Growth)),
        ["access" | "simulate" | "range" | "rule" | "needs" | "success" | "means", ..] => Some((1, Loss::Growth)),
        ["tag", key, ..] if !["each", "epc"].contains(key) => Some((2, Loss::Growth)),
        ["item" | "reply", "tag", key, ..] if !["each", "epc"].contains(key) => Some((3, Loss::Growth)),
        _ => keys.windows(2).position(is_fields_key).map(|at| (at + 2, Loss::Growth)),
    }
}

struct Step<'a> {
    /// A key, or an element's index.
    name: String,
    node: u32,
    value: &'a Node,
}

impl Node {
    /// A scalar's text; empty for anything else.
    pub(crate) fn text(&self) -> &str {
        if let Kind::Scalar(text) = &self.kind { text } else { "" }
    }

    fn yields(&self) -> bool {
        let says_so =
            |(key, value): &(Self, Self)| key.text() == "yields" && crate::literal::boolean(value.text()) == Ok(true);
        matches!(&self.kind, Kind::Map(entries) if entries.iter().any(says_so))
    }

    fn steps_to(&self, place: Place) -> Vec<Step<'_>> {
        let step = match &self.kind {
            Kind::Scalar(_) => None,
            Kind::List(all) => all.iter().enumerate().rfind(|(_, one)| one.place <= place).map(|(index, value)| Step {
                name: index.to_string(),
                node: value.place.node,
                value,
            }),
            Kind::Map(all) => all.iter().rfind(|(key, _)| key.place <= place).map(|(key, value)| Step {
                name: key.text().to_owned(),
                node: key.place.node,
                value,
            }),
        };
        let inner = step.as_ref().map(|step| step.value.steps_to(place)).unwrap_or_default();
        step.into_iter().chain(inner).collect()
    }

    /// Takes out the element, or the entry with the key, of this number.
    pub(super) fn remove(&mut self, node: u32) {
        let holder = match &mut self.kind {
            Kind::Scalar(_) => None,
            Kind::List(all) => {
                all.retain(|one| one.place.node != node);
                all.iter_mut().rfind(|one| one.place.node < node)
            }
            Kind::Map(all) => {
                all.retain(|(key, _)| key.place.node != node);
                all.iter_mut().rfind(|(key, _)| key.place.node < node).map(|(_, value)| value)
            }
        };
        if let Some(holder) = holder {
            holder.remove(node);
        }
    }
}
