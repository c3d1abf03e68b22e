//! Any tagwire definition at run time, with no generated code. Use it where a program learns its reader's model from a
//! configuration file, or serves every model alike. If you know the model when you compile, its generated crate is
//! faster and has types.
//!
//! A [`Model`] is a definition, together with what you know about one reader. It makes [`Request`]s from names and
//! text, and it reads [`Message`]s, whose fields are [`Value`]s.
//!
//! ```
//! use tagwire_dynamic::capture::Capture;
//! use tagwire_dynamic::{Content, Line, Model, Value};
//!
//! let model = Model::open("mm")?; // A built-in name, or the path of a YAML file.
//! let request = model.request("inventory", [""; 0])?;
//! assert_eq!(model.encode(&request)?, [0x7C, 0xFF, 0xFF, 0x20, 0x00, 0x00, 0x66]);
//!
//! let capture = "> 7C FF FF 20 00 00 66\n< CC FF FF 20 02 06 00 08 00 12 34 C9 F7";
//! let mut items = Vec::new();
//! let summary = model.decode(Capture::new(capture.as_bytes(), None), |line| {
//!     if let Line::Record(record) = line
//!         && let Content::Message(message) = record.content
//!     {
//!         items.push(message.into_owned());
//!     }
//!     Ok::<_, tagwire_dynamic::capture::Error>(())
//! })?;
//! assert_eq!(items[1].get("tag.epc"), Some(Value::Bytes(&[0x12, 0x34])));
//! assert_eq!(summary.tally.to_string(), "1 request, 1 item, no noise");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Talking to a reader
//!
//! The runtime's clients take a [`Model`] in place of a generated one. Use their `send` and not `call`, as any request
//! may turn out to have items. With the feature `serialport`, open a device or a `tcp://` address with
//! `runtime::blocking::Reader::open`. Here a simulated reader stands in for one:
//!
//! ```
//! use tagwire_dynamic::Model;
//! use tagwire_dynamic::runtime::blocking::Reader;
//! use tagwire_dynamic::runtime::client::{Part, Plan};
//! use tagwire_sim::{Simulator, Wire};
//!
//! let model = Model::open("m100")?;
//! let port = Wire::new(Simulator::new(&model).with_numbered_tags(2));
//! let mut reader = Reader::new(model.clone(), port);
//!
//! let request = model.request("set_power", ["power=20dBm"])?;
//! request.validate()?;
//! let mut answer = reader.send(&request)?;
//! while let Some(part) = answer.next_part()? {
//!     // A refusal is an error. But an item or a reply can also report a failure, such as a write to one tag.
//!     if let Part::Item(message) | Part::Reply(Some(message)) = part {
//!         assert_eq!(message.failure(), None);
//!     }
//! }
//!
//! let mut tags = reader.inventory(Plan::new().rounds(1));
//! assert_eq!(tags.next_tag()?.map(|tag| tag.epc[11]), Some(1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The other modules
//!
//! | Module | Tells |
//! |---|---|
//! | [`capture`] | Which bytes a log, a dump or a raw file holds |
//! | [`config`] | What a reader's configuration is, by names and as text, and how to change it |
//! | `probe` | Which model a reader is, and at which speed it talks; with the feature `serialport` |
//! | `live` | What the command does with a reader, and what it advises; with the feature `live` |
//! | [`describe`] | Which commands, fields and settings a model has |
//! | [`diagnose`] | Which built-in model fits a capture, and why one doesn't read well |
//! | [`checksum`] | Which checksum fits a few frames |
//! | [`generate`] | What a model's crate, reference page and dissector hold |
//! | [`text`] | How tagwire writes bytes and numbers |
//!
//! Items that these pages don't show serve the project's own tests, and can change in any release.

mod assignment;
pub mod capture;
pub mod checksum;
mod client;
pub mod config;
mod decode;
pub mod describe;
pub mod diagnose;
mod encoder;
mod error;
pub mod generate;
#[doc(hidden)]
pub mod json;
mod kept;
#[cfg(feature = "live")]
pub mod live;
mod message;
mod model;
#[cfg(feature = "serialport")]
pub mod probe;
mod procedures;
mod record;
mod request;
mod terms;
pub mod text;
#[doc(hidden)]
pub mod transcript;
mod value;

pub use assignment::Assignment;
pub use client::Refusal;
pub use decode::{Decoder, Line, Summary};
pub use encoder::Encoder;
pub use error::{Error, Lack};
pub use kept::KeptRecord;
pub use message::{HeaderValue, Message};
pub use model::{Frame, Model};
pub use record::{Content, Record, Row, Unknown};
pub use request::{Caution, Request};
#[doc(inline)]
pub use tagwire_codegen::interpret::Error as CodecError;
#[doc(inline)]
pub use tagwire_codegen::interpret::Input;
#[doc(inline)]
pub use tagwire_codegen::ir::Kind;
pub use tagwire_codegen::{Definition, Diagnostics, Mistake};
pub use tagwire_runtime as runtime;
pub use tagwire_runtime::Side;
pub use terms::Terms;
pub use transcript::tally::Tally;
pub use value::Value;
