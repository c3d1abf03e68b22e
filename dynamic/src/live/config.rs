//! Reads and changes a reader's configuration, and says what a change still needs.

use tagwire_runtime::config::Lasts;

use super::{Cause, Connector, Error, Reader, Trouble};
use crate::config::{Configuration, Plan};

impl Connector {
    /// Fails if the model has no configuration, or is to `store` one and can't.
    pub fn check_config(&self, store: bool) -> Result<(), Error> {
        let (name, description) = (self.model().name(), self.description());
        if description.config.is_empty() {
            return Err(Error::usage(format!("{name} has no configuration, as its definition has no `config`")));
        } else if store && !description.can_store_config {
            return Err(Error::usage(format!("{name} has no command that stores its values")));
        }
        Ok(())
    }

    /// All that the reader can tell. It fails if that is nothing.
    pub async fn read_config(&self, reader: &mut Reader<'_>) -> Result<Configuration, Error> {
        let mut configuration = Configuration::new(self.model());
        reader.read_config(&mut configuration).await.map_err(|trouble| self.explain(trouble))?;
        match configuration.missing().first() {
            Some((_, reason)) if configuration.entries().is_empty() => {
                Err(Error::new(Cause::Answer, format!("{reason}\nno part could be read; check the model")))
            }
            _ => Ok(configuration),
        }
    }

    /// Tells the user which parts of a configuration the reader has not given.
    pub fn tell_missing(&self, configuration: &Configuration) {
        for (part, reason) in configuration.missing() {
            self.front.warn(&format!("`{part}` is left out: {reason}"));
        }
    }

    /// Tells the user which of a file's values a plan leaves out.
    pub fn tell_left_out(&self, plan: &Plan) {
        if !plan.held_back.is_empty() {
            let (names, switch) = (plan.held_back.join(", "), self.front.terms().switch("with_line"));
            self.front.note(&format!("left alone, as they can cut the line: {names}; `{switch}` loads them too"));
        }
        if !plan.passed_over.is_empty() {
            let names = plan.passed_over.join(", ");
            self.front.warn(&format!("not loaded, as this reader lacks them or can't change them: {names}"));
        }
    }

    /// Makes the changes, and has the reader `store` them if asked. Returns whether it still answers on this line.
    pub async fn change_config(&self, reader: &mut Reader<'_>, plan: &mut Plan, store: bool) -> Result<bool, Error> {
        let all: Vec<Vec<_>> =
            plan.edits.iter().map(|edit| edit.changes.iter().map(|own| own.name.clone()).collect()).collect();
        let names = |range: std::ops::Range<usize>| all[range].concat().join(", ");
        for (index, edit) in plan.edits.iter_mut().enumerate() {
            let (own, is_last) = (names(index..index + 1), index + 1 == all.len());
            let changed = match reader.change(edit).await {
                Ok(changed) => changed,
                Err(trouble @ Trouble::SilentAfterChange { .. }) if edit.can_cut_line && is_last && !store => {
                    self.front.warn(&format!("{own}: {trouble}; reach it with its new values"));
                    return Ok(false);
                }
                Err(trouble) => {
                    let done = (index > 0).then(|| format!("\nchanged before that: {}", names(0..index)));
                    let left = (!is_last).then(|| format!("\nnot changed: {}", names(index + 1..all.len())));
                    let after = String::from_iter(done.into_iter().chain(left));
                    return Err(self.explain(trouble).between(&format!("{own}: "), &after));
                }
            };
            let note = |text: &str| self.front.note(&format!("{own}: this {text}"));
            match changed.lasts {
                Lasts::IfStored if !store => note(&format!(
                    "lasts until a restart; `{}` stores it in the reader",
                    self.front.terms().switch("store")
                )),
                Lasts::UntilRestart => note("lasts only until a restart"),
                _ => {}
            }
            if changed.needs_restart {
                note("takes effect after a restart");
            }
        }
        if store {
            reader.store_config().await.map_err(|trouble| self.explain(trouble))?;
        }
        Ok(true)
    }
}
