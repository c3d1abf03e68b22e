//! From the text of a definition to its keys, each with its place.

mod broken;
mod de;
mod guard;
mod keys;
mod merge;
mod part;
mod procedures;
mod shapes;
mod simulation;
mod types;
pub(crate) mod yaml;

pub(crate) use broken::BrokenParts;
pub(crate) use merge::{Loader, words};
pub(crate) use part::{Loss, Part};
pub(crate) use procedures::{Access, Block, Locks};
pub(crate) use shapes::{At, Entry, Map, OneOrMore, Or, OrMap, Word};
pub use simulation::{Action, Cause};
pub(crate) use simulation::{Pick, Picks, Refusal, Simulate, Stored};
pub use types::EventRole;
pub(crate) use types::*;

/// The JSON Schema of a definition, for editors, as the file at `path` that `command` writes.
#[cfg(feature = "schema")]
#[doc(hidden)]
pub fn schema(path: &str, command: &str) -> crate::output::Output {
    let mut schema = schemars::generate::SchemaSettings::draft07().into_generator().into_root_schema_for::<File>();
    schema.insert("title".into(), "tagwire definition".into());
    schema.insert("$comment".into(), format!("{}. `{command}` writes it.", crate::output::MARK).into());
    let mut schema = schema.to_value();
    // This puts the mark first, and keeps the text the same whichever features serde_json has.
    schema.sort_all_objects();
    crate::output::Output { path: path.into(), text: format!("{schema:#}\n") }
}
