//! The parts of a definition that have mistakes of form. Checking passes them over, as what is left of them would only
//! make other things look wrong.

use std::collections::HashSet;

use crate::source::Place;
use crate::source::node::{Kind, Node};

/// The keys whose entries stand or fall one by one.
const SECTIONS: [&str; 6] = ["commands", "events", "errors", "types", "settings", "config"];
/// The keys that stand or fall as a whole.
const WHOLES: [&str; 11] =
    ["doc", "source", "assumed", "link", "frames", "framings", "success", "inventory", "upload", "probe", "examples"];

#[derive(Debug, Clone, Default)]
pub(crate) struct BrokenParts {
    /// Such as `link` or `commands.beep`.
    parts: HashSet<String>,
    /// Whether there is no telling what is affected.
    pub is_total: bool,
}

impl BrokenParts {
    /// Notes a mistake at this node of a file.
    pub(super) fn locate(&mut self, root: &Node, place: Place) {
        let part = entry_at(root, place).and_then(|(section, key, value)| match entry_at(value, place) {
            _ if WHOLES.contains(&section) && key.place != place => Some(section.to_owned()),
            Some((name, ..)) if SECTIONS.contains(&section) => Some(format!("{section}.{name}")),
            _ => None,
        });
        self.is_total |= part.is_none();
        self.parts.extend(part);
    }

    pub fn add(&mut self, section: &str, name: &str) {
        self.parts.insert(format!("{section}.{name}"));
    }

    pub fn has(&self, key: &str) -> bool {
        self.parts.contains(key)
    }

    pub fn has_entry(&self, section: &str, name: &str) -> bool {
        !self.parts.is_empty() && self.has(&format!("{section}.{name}"))
    }

    pub fn has_any_of(&self, section: &str) -> bool {
        self.parts.iter().any(|part| part.split_once('.').is_some_and(|(own, _)| own == section))
    }
}

/// The name, key and value of the map's entry that holds this place.
fn entry_at(map: &Node, place: Place) -> Option<(&str, &Node, &Node)> {
    let Kind::Map(entries) = &map.kind else { return None };
    let (key, value) = &entries[entries.partition_point(|(key, _)| key.place <= place).checked_sub(1)?];
    if let Kind::Scalar(name) = &key.kind { Some((name, key, value)) } else { None }
}
