//! What every crate that tagwire generates stands on: field parsers, a writer, checksums, a stream decoder and
//! a [`client`].
//!
//! Without features it needs neither `std` nor a heap. To talk to a reader, turn on `std`, `serialport` or
//! `embedded-io` for `blocking::Reader`, or `tokio` or `embedded-io-async` for `asynchronous::Reader`.

#![no_std]

#[cfg(any(feature = "alloc", test))]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(any(feature = "tokio", feature = "embedded-io-async"))]
pub mod asynchronous;
#[cfg(any(feature = "std", feature = "embedded-io"))]
pub mod blocking;
pub mod client;
mod data;
mod decoder;
mod error;
mod forward;
mod frame;
mod list;
pub mod outcome;
mod protocol;
#[cfg(feature = "std")]
pub mod rf;
mod tag;

#[doc(hidden)]
pub mod checksum;
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod gen2;
#[doc(hidden)]
pub mod generated;
#[doc(hidden)]
pub mod golden;
#[doc(hidden)]
pub mod matching;
#[doc(hidden)]
pub mod parse;
#[doc(hidden)]
#[cfg(feature = "serde")]
pub mod ser;
#[doc(hidden)]
pub mod split;
#[doc(hidden)]
pub mod wrap;
#[doc(hidden)]
pub mod write;

pub use data::{Bytes, Text};
pub use decoder::{Decoder, Noise, Piece};
#[doc(hidden)]
pub use error::describe_refusal;
pub use error::{Error, Problem};
pub use frame::{Damage, Frame, Framing, Reject, Side};
pub use list::{List, ListIter};
pub use protocol::{
    Answer, Codec, Command, End, Incoming, IncomingOf, Inventory, Link, Message, Parity, Phase, Protocol, Single,
    Upload,
};
#[doc(hidden)]
#[cfg(feature = "serde")]
pub use serde;
pub use tag::{Epc, Rssi, TagRead};

/// Whether size counts for more than speed.
const SMALL: bool = cfg!(any(feature = "small", target_os = "none", target_os = "espidf"));
