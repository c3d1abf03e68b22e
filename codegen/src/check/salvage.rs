//! Sets the wrong messages aside, so that the others can still be compared and their examples run.

use super::{Checked, Checker, REPORTED};
use crate::syntax::{BrokenParts, File, Map, Or};

impl Checker<'_> {
    /// Stops at an entry whose mistake has been reported.
    pub(super) fn intact(&self, section: &str, name: &str) -> Checked<()> {
        if self.broken.has_entry(section, name) { Err(REPORTED) } else { Ok(()) }
    }
}

/// The file without its damaged messages, and without the examples that may need them.
pub(super) fn sound_part(file: &File, broken: &BrokenParts) -> File {
    fn retain<T>(map: &mut Option<Map<T>>, section: &str, broken: &BrokenParts) {
        map.iter_mut().for_each(|map| map.0.retain(|(key, _)| !broken.has_entry(section, key)));
    }

    let mut file = file.clone();
    file.examples.take_if(|_| broken.has("examples"));
    retain(&mut file.commands, "commands", broken);
    retain(&mut file.events, "events", broken);
    retain(&mut file.errors, "errors", broken);
    if broken.has_any_of("errors") {
        let commands = file.commands.iter_mut().flat_map(|commands| &mut commands.0);
        let examples = commands.flat_map(|(_, command)| command.examples.iter_mut().flatten());
        examples.for_each(|example| example.value.error = None);
    }
    if broken.has_any_of("commands") {
        for (_, error) in file.errors.iter_mut().flat_map(|errors| &mut errors.0) {
            if let Or::Long(keys) = &mut error.value {
                keys.examples = None;
            }
        }
    }
    file
}
