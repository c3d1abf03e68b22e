//! A simulated reader for any tagwire definition, to try and test a client without hardware.
//!
//! ```
//! use tagwire_sim::{Definition, Simulator};
//!
//! let definition = Definition::parse("mine.yaml", "{format: 1, name: mine, extends: mm}")?;
//! let server = Simulator::of(&definition).with_numbered_tags(3).listen("127.0.0.1:0")?;
//! assert!(server.port().starts_with("tcp://127.0.0.1:"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Simulator`] has no I/O and no clock. A [`Server`] puts it on TCP or a pty, and a [`Wire`] joins it to a
//! blocking client in the same thread.

mod faults;
mod reader;
mod serve;
mod simulator;
mod tag;
mod values;
mod wire;

pub use faults::{Fault, Faults};
pub use serve::Server;
pub use simulator::{Error, Output, Simulator};
pub use tag::Tag;
pub use tagwire_codegen::Definition;
pub use wire::Wire;
