//! From the text of a definition to its keys, each with its place.

mod de;
mod merge;
mod node;
mod shapes;
mod source;
mod types;

pub(crate) use merge::Loader;
pub(crate) use node::Place;
pub(crate) use shapes::{At, Entry, Map, OneOrMore, Or, OrMap, Word};
pub(crate) use source::Source;
pub use source::built_in_models;
pub(crate) use types::*;

/// The JSON Schema of a definition, for editors.
#[cfg(feature = "schema")]
#[doc(hidden)]
pub fn schema() -> schemars::Schema {
    let mut schema = schemars::generate::SchemaSettings::draft07().into_generator().into_root_schema_for::<File>();
    schema.insert("title".into(), "tagwire definition".into());
    schema
}
