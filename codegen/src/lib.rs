//! Checks a tagwire definition, and turns it into Rust.
//!
//! A definition is a YAML file that describes a reader's frames and messages, with example frames from its manual.
//! Loading one gives a [`Definition`] only if it has no mistakes and every example decodes and encodes as it says.
//! Otherwise you get [`Diagnostics`], which show each mistake in its line.
//!
//! ```
//! use tagwire_codegen::Definition;
//!
//! let yaml = "
//! format: 1
//! name: demo
//! frames:
//!   both: [start: {const: A5}, code: u8, length: {type: u8, size_of: payload}, payload: message]
//! commands:
//!   set_power:
//!     match: {code: 0x11}
//!     request: [power: u8]
//!     examples:
//!       - source: section 3.1
//!         request: {bytes: A5 11 01 14, fields: {power: 20}}
//! ";
//! assert_eq!(Definition::parse("demo.yaml", yaml)?.name(), "demo");
//!
//! let wrong = Definition::parse("demo.yaml", yaml.replace("power: 20", "power: 21")).unwrap_err();
//! assert!(wrong.to_string().contains("demo.yaml:12"));
//! # Ok::<(), tagwire_codegen::Diagnostics>(())
//! ```
//!
//! To get the Rust, use [`Build`] in a build script; `tagwire-macros` and the `tagwire` command give the same code. To
//! use a definition without generating anything, give it to `tagwire-dynamic` or `tagwire-sim`.
//!
//! Items that these pages don't show serve the other tagwire crates, and can change in any release.

#![cfg_attr(not(feature = "tools"), allow(dead_code, unused_imports, reason = "the tools use the rest"))]

mod build;
mod check;
mod definition;
mod diagnostic;
mod inherit;
#[cfg(feature = "tools")]
#[doc(hidden)]
pub mod interpret;
#[cfg(not(feature = "tools"))]
mod interpret;
#[doc(hidden)]
pub mod ir;
#[doc(hidden)]
pub mod literal;
mod markdown;
mod names;
#[cfg(feature = "tools")]
#[doc(hidden)]
pub mod output;
#[cfg(feature = "tools")]
mod reference;
mod rust;
mod source;
mod syntax;
#[cfg(feature = "tools")]
#[doc(hidden)]
pub mod values;
#[cfg(feature = "tools")]
mod wireshark;

pub use build::Build;
#[doc(hidden)]
pub use check::{catalogue, named_algorithm};
pub use definition::Definition;
#[doc(hidden)]
pub use diagnostic::suggest;
pub use diagnostic::{Diagnostics, Mistake};
#[cfg(feature = "tools")]
#[doc(hidden)]
pub use reference::reference;
#[doc(hidden)]
pub use rust::Derives;
#[cfg(feature = "tools")]
#[doc(hidden)]
pub use rust::{Package, Runtime};
#[doc(hidden)]
pub use source::built_in_models;
#[cfg(feature = "schema")]
#[doc(hidden)]
pub use syntax::schema;
#[cfg(feature = "tools")]
#[doc(hidden)]
pub use wireshark::dissector;
