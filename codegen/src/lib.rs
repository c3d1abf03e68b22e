//! Turns a tagwire definition into Rust. In a build script, use [`Build`]. A [`Definition`] is what the
//! simulator takes.
//!
//! ```
//! let yaml = "{format: 1, name: my_reader, extends: mm}";
//! let definition = tagwire_codegen::Definition::parse("my_reader.yaml", yaml)?;
//! assert_eq!(definition.name(), "my_reader");
//! # Ok::<(), tagwire_codegen::Diagnostics>(())
//! ```
//!
//! Items that these pages don't show serve the other tagwire crates, and can change in any release.

mod build;
mod check;
mod definition;
mod diagnostic;
mod inherit;
#[doc(hidden)]
pub mod interpret;
#[doc(hidden)]
pub mod ir;
#[doc(hidden)]
pub mod literal;
mod markdown;
#[doc(hidden)]
pub mod output;
mod reference;
mod rust;
mod source;
mod syntax;
mod wireshark;

pub use build::Build;
#[doc(hidden)]
pub use check::{catalogue, named_algorithm};
pub use definition::Definition;
pub use diagnostic::Diagnostics;
#[doc(hidden)]
pub use diagnostic::suggest;
#[doc(hidden)]
pub use reference::reference;
#[doc(hidden)]
pub use rust::{Package, Runtime};
#[doc(hidden)]
pub use source::built_in_models;
#[cfg(feature = "schema")]
#[doc(hidden)]
pub use syntax::schema;
#[doc(hidden)]
pub use wireshark::dissector;
