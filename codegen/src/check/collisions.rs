//! Names that differ in a definition but would be one in Rust.

use std::collections::HashMap;

use super::{Checked, Checker};
use crate::diagnostic::{Code, Diagnostic};
use crate::names;
use crate::source::Place;

/// Refuses two names that make the same type or variant.
pub(super) fn distinct<'a>(names: impl Iterator<Item = (&'a str, Place)>) -> Checked<()> {
    collisions(names).next().map_or(Ok(()), |error| Err(error.into()))
}

fn collisions<'a>(names: impl Iterator<Item = (&'a str, Place)>) -> impl Iterator<Item = Diagnostic> {
    let mut taken = HashMap::new();
    names.filter_map(move |(name, place)| {
        let rust = names::camel(name);
        let first = *taken.entry(rust.clone()).or_insert(place);
        let error = || {
            Diagnostic::new(Code::RustName, place, format!("two things would be called `{rust}` in Rust"))
                .related(first, "this is the other")
                .help("rename one; what is written in place is called after its owner and its field")
        };
        (first != place).then(error)
    })
}

impl Checker<'_> {
    pub(super) fn collisions(&mut self) {
        self.errors.extend(collisions(self.type_names.iter().map(|(name, place)| (name.as_str(), *place))));
        for (key, _) in self.file.settings.iter().flat_map(|settings| settings.iter()) {
            if names::MODEL_FIELDS.contains(&key.as_str()) {
                let message = format!("a setting can't be called `{}`, which every model has", key.value);
                self.errors.push(Diagnostic::new(Code::RustName, key.place, message));
            }
        }
    }
}
