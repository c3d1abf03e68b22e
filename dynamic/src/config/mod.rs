//! A reader's whole configuration, by names and as text: to show it, to save it, and to change some of it.
//!
//! ```
//! use tagwire_dynamic::Model;
//! use tagwire_dynamic::config::{Configuration, Wishes};
//! use tagwire_dynamic::runtime::blocking::Reader;
//! use tagwire_sim::{Simulator, Wire};
//!
//! let model = Model::open("chafon_cf")?;
//! let wishes = Wishes::new(&model).with_words(["power=20", "region=us", "q=6"])?;
//!
//! let mut reader = Reader::new(model.clone(), Wire::new(Simulator::new(&model)));
//! let mut configuration = Configuration::new(&model);
//! reader.read_config(&mut configuration)?;
//! for mut edit in configuration.plan(&wishes)?.edits {
//!     reader.change(&mut edit)?;
//! }
//! assert_eq!(reader.region()?, Some("us"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod entries;
mod names;
mod plan;
mod values;
mod wishes;

use std::fmt::{Display, Write};
use std::path::Path;
use std::{fs, io};

pub use entries::Entry;
pub(crate) use names::{Named, all_names};
pub use plan::{Change, Edit, Plan};
use tagwire_codegen::interpret::json;
use tagwire_runtime::Dbm;
use tagwire_runtime::config::Snapshot;
pub(crate) use values::{as_given, each_number};
pub use wishes::Wishes;

use crate::procedures::Values;
use crate::{Frame, Model};

/// What a reader has said of its configuration. Fill it with the reader's `read_config`.
#[derive(Debug, Clone)]
pub struct Configuration {
    model: Model,
    /// For each block, its getter's reply, or why there is none.
    replies: Vec<Result<Values, String>>,
}

impl Snapshot<Model> for Configuration {
    fn note(&mut self, model: &Model, block: usize, reply: Result<&Frame, &dyn Display>) {
        if let Some((own, definition)) = self.replies.get_mut(block).zip(self.model.ir().config.blocks.get(block)) {
            let reply = reply.map_err(ToString::to_string);
            let is_own = |_: &_| std::sync::Arc::ptr_eq(model.ir(), self.model.ir());
            *own = reply.and_then(|reply| {
                let reply = Some(reply).filter(is_own).ok_or("the reader is of another model")?;
                model.shown_by(&definition.getter, reply).map_err(|error| error.to_string())
            });
        }
    }
}

impl Configuration {
    /// One that has not been read yet.
    pub fn new(model: &Model) -> Self {
        Self { model: model.clone(), replies: vec![Err("it was not read".to_owned()); model.ir().config.blocks.len()] }
    }

    fn blocks(&self) -> impl Iterator<Item = (usize, &Values)> {
        self.replies.iter().enumerate().filter_map(|(block, reply)| Some((block, reply.as_ref().ok()?)))
    }

    /// Its values, with `power` and `region` first. Powers that differ come one by one.
    pub fn entries(&self) -> Vec<Entry<'_>> {
        let each = self.blocks().flat_map(|(block, values)| entries::of(&self.model, block, values, false));
        let mut all: Vec<_> = each.collect();
        all.sort_by_key(|entry| ["power", "region"].iter().position(|own| *own == entry.name).unwrap_or(2));
        all
    }

    /// The parts that the reader has not given, each with the reason.
    pub fn missing(&self) -> Vec<(&str, &str)> {
        let all = self.model.ir().config.blocks.iter().zip(&self.replies);
        all.filter_map(|(block, reply)| Some((block.name.as_str(), reply.as_ref().err()?.as_str()))).collect()
    }

    /// The transmit power; of several, the highest.
    pub fn power(&self) -> Option<Dbm> {
        let power = self.model.ir().config.power.as_ref()?;
        let steps = entries::powers(&self.model, power.block, self.replies[power.block].as_ref().ok()?);
        Some(Dbm::from_hundredths((steps.into_iter().max()? * i128::from(power.step)).try_into().ok()?))
    }

    /// One object with a key for each entry, and `power_dbm` in place of `power`. Other numbers are in wire units.
    pub fn to_json(&self) -> String {
        let power = self.power().map(|power| format!("\"power_dbm\":{}", power.to_f64()));
        let entries =
            self.entries().into_iter().filter(|entry| entry.name != "power" || power.is_none()).map(|entry| {
                let mut key = Vec::new();
                json::text(&mut key, &entry.name);
                format!("{}:{}", String::from_utf8_lossy(&key), entry.json)
            });
        format!("{{{}}}", Vec::from_iter(power.clone().into_iter().chain(entries)).join(","))
    }

    /// A file for people to edit, which [`Wishes::with_file`] reads. What can't be changed is a comment.
    pub fn to_yaml(&self) -> String {
        let mut text = format!("# The configuration of a reader of the model {}.\n", self.model.name());
        for Entry { name, yaml, can_change, can_cut_line, .. } in self.entries() {
            let note = if can_cut_line { "   # loaded only if asked, as it can cut the line" } else { "" };
            let _ = writeln!(text, "{}{name}: {yaml}{note}", if can_change { "" } else { "# " });
        }
        text
    }

    /// Writes [that file](Self::to_yaml). An older one is replaced only once the new one is whole.
    pub fn save(&self, path: &Path) -> io::Result<()> {
        let written = match path.canonicalize().ok().filter(|old| old.is_file()) {
            Some(old) => {
                let new = old.with_added_extension(format!("{}.new", std::process::id()));
                let permit = |()| fs::set_permissions(&new, old.metadata()?.permissions());
                let replaced = fs::write(&new, self.to_yaml()).and_then(permit).and_then(|()| fs::rename(&new, &old));
                replaced.inspect_err(|_| _ = fs::remove_file(&new))
            }
            None => fs::write(path, self.to_yaml()),
        };
        written.map_err(|error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display())))
    }
}
