//! A simulated reader for any tagwire definition, to try and test a client without hardware.
//!
//! A [`Simulator`] answers as the definition says. It has [`Tag`]s in its field, and a getter shows what its setter has
//! stored. Other values come from the definition's examples. [`Faults`] add the trouble of a bad line.
//!
//! It has no I/O and no clock. A [`Wire`] joins it to a blocking client in the same thread, here for `tagwire-mm`:
//!
//! ```
//! use tagwire_mm::runtime::blocking::Reader;
//! use tagwire_mm::{GetPower, Model, SetPower};
//! use tagwire_sim::{Definition, Simulator, Wire};
//!
//! let definition = Definition::built_in("mm").ok_or("no such model")??;
//! let mut reader = Reader::new(Model::new(), Wire::on_virtual_time(Simulator::of(&definition)));
//! reader.call(&SetPower { power: 20 })?;
//! assert_eq!(reader.call(&GetPower)?.power, 20);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Server`] puts it on TCP or a pty, for a client in any language:
//!
//! ```
//! use tagwire_sim::{Definition, Simulator};
//!
//! let definition = Definition::parse("mine.yaml", "{format: 1, name: mine, extends: mm}")?;
//! let server = Simulator::of(&definition).with_numbered_tags(3).listen("127.0.0.1:0")?;
//! assert!(server.port().starts_with("tcp://127.0.0.1:"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod faults;
mod reader;
mod serve;
mod simulator;
mod tag;
mod tag_line;
mod values;
mod visit;
mod wire;

pub use faults::{Fault, Faults};
pub use serve::Server;
pub use simulator::{Error, Output, Simulator};
pub use tag::Tag;
pub use tagwire_codegen::Definition;
pub use tagwire_runtime::access::{Area, Lock, Password};
pub use wire::Wire;
