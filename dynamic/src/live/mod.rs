//! Works with a reader as the command does, for a front end that people use.
//!
//! The runtime's client tells what has happened, and leaves the rest to your program. A [`Connector`] also decides which
//! troubles end an inventory, guards against changing the wrong tag, records the line, and says what the user can do
//! about a failure. It does that in the words of your [`FrontEnd`].
//!
//! What talks to the reader is `async`, so that a browser can run it. It needs no reactor: its port blocks, or is
//! [attached](Connector::attach), and any `block_on` will do.
//!
//! ```
//! use std::sync::Arc;
//!
//! use tagwire_dynamic::live::{Connector, FrontEnd, TagAction, Options, TagJob};
//! use tagwire_dynamic::runtime::access::Bank;
//! use tagwire_dynamic::{Model, Terms};
//!
//! struct Form;
//!
//! impl Terms for Form {
//!     fn switch(&self, name: &str) -> String { format!("the box {name}") }
//!     fn option(&self, name: &str, value: &str) -> String { format!("{name}: {value}") }
//!     fn setting(&self, name: &str, value: &str) -> String { self.option(name, value) }
//!     fn model(&self, name: &str, choices: &[String]) -> String { format!("{name} ({})", choices.join(", ")) }
//! }
//!
//! impl FrontEnd for Form {
//!     fn terms(&self) -> &dyn Terms { self }
//!     fn warn(&self, text: &str) { eprintln!("{text}") }
//!     fn note(&self, _: &str) {}
//! }
//!
//! let connector = Connector::new(Arc::new(Form), Model::open("m100")?, Options::new("sim"))?;
//! let mut reader = connector.open()?;
//! let job = TagJob::new(TagAction::Read { bank: Bank::Tid, start: 0, words: None });
//! let error = pollster::block_on(connector.find_tag(&mut reader, &job)).unwrap_err();
//! assert!(error.to_string().starts_with("3 tags are in reach; name one with `epc: `"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod advice;
mod answer;
mod config;
mod connector;
mod error;
mod inventory;
mod options;
mod port;
#[cfg(feature = "serialport")]
mod probe;
mod recording;
mod tag;
mod upload;

use std::io;
use std::time::Duration;

#[doc(hidden)]
pub use answer::Judge;
pub use connector::Connector;
pub use error::{Cause, Error};
pub use inventory::{Demand, InventoryOptions, Passage, Watcher};
pub use options::Options;
pub use port::OpenPort;
#[doc(hidden)]
pub use recording::timestamp;
pub use tag::{Done, FoundTag, TagAction, TagJob};
use tagwire_runtime::{access, asynchronous, client};

use crate::{Model, Terms};

/// The longest that anything waits before it looks whether the user wants to stop.
const GLANCE: Duration = Duration::from_millis(50);

/// The runtime's client, on a line that a [`Connector`] has opened.
pub type Reader<'c> = asynchronous::Reader<Model, OpenPort<'c>>;

/// Why the client could not talk to a reader.
pub type Trouble = client::Error<Model, io::Error>;

/// Why the client could not do something to a tag.
pub type TagTrouble = access::Error<Model, io::Error>;

/// The program between a [`Connector`] and its user.
pub trait FrontEnd: Send + Sync {
    /// How its user states a choice.
    fn terms(&self) -> &dyn Terms;

    /// Tells the user of something that may be wrong.
    fn warn(&self, text: &str);

    /// Tells the user of something worth knowing.
    fn note(&self, text: &str);

    /// Whether the user has given up. Every wait for the reader then fails within 50 ms.
    fn is_interrupted(&self) -> bool {
        false
    }
}
