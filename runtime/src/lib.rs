//! What every crate that tagwire generates stands on. A generated crate knows one reader's bytes; this crate knows how
//! to find frames in a stream, and how to talk to any reader. Generated crates re-export it as `runtime`.
//!
//! There are three layers, and you can stop at any of them:
//!
//! 1. A generated `Model` is a [`Codec`]. It encodes a message into a frame, and tells which message a [`Frame`] holds.
//! 2. A [`Decoder`] takes bytes as they come, in reads of any size. It gives back frames, and [`Noise`] for the bytes
//!    that are in no frame. After damage it finds the next frame by itself.
//! 3. The [`client`] sends a [`Command`] and waits for its answer. It also keeps events, runs inventories that give a
//!    [`TagRead`] for any model, and uploads images. [`access`] and [`config`] are alike for every model too.
//!
//! Here are the first two, with the crate `tagwire-mm`:
//!
//! ```
//! use tagwire_mm::{GetPower, Model, Reply};
//! use tagwire_runtime::{Codec, Decoder, Incoming, Piece, Side};
//!
//! let model = Model::new();
//! let mut buffer = [0; Model::MAX_FRAME];
//! assert_eq!(model.encode(&GetPower, &mut buffer)?, [0x7C, 0xFF, 0xFF, 0x50, 0x00, 0x00, 0x36]);
//!
//! // A stray byte comes first, and the reply is cut into two reads.
//! let reads: [&[u8]; 2] = [&[0x00, 0xCC, 0xFF, 0xFF], &[0x50, 0x00, 0x01, 0x1A, 0xCB]];
//! let model = model.after(&GetPower);
//! let mut decoder = Decoder::new(model, Side::Reader);
//! let (mut power, mut noise) = (None, 0);
//! for mut read in reads {
//!     while let Some(piece) = decoder.next(&mut read) {
//!         match piece {
//!             Piece::Noise(run) => noise += run.bytes.len(),
//!             Piece::Frame(frame) => {
//!                 if let Incoming::Reply(Reply::GetPower(reply)) = model.incoming(&frame)? {
//!                     power = Some(reply.power);
//!                 }
//!             }
//!         }
//!     }
//! }
//! assert_eq!((power, noise), (Some(26), 1));
//! # Ok::<(), tagwire_runtime::Error>(())
//! ```
//!
//! No input makes it panic, and a decoded message borrows its bytes from the frame. Without features it needs neither
//! `std` nor a heap. To talk to a reader, turn on `std`, `serialport` or `embedded-io` for `blocking::Reader`, or
//! `tokio`, `tokio-serial` or `embedded-io-async` for `asynchronous::Reader`.

#![no_std]
#![allow(clippy::result_large_err, reason = "an error of tag access holds an EPC and a refusal, and there is no heap")]

#[cfg(any(feature = "alloc", test))]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

pub mod access;
#[cfg(any(feature = "tokio", feature = "embedded-io-async"))]
pub mod asynchronous;
#[cfg(any(feature = "std", feature = "embedded-io"))]
pub mod blocking;
pub mod client;
mod coded;
pub mod config;
mod data;
mod decoder;
mod error;
mod example;
mod fields;
mod forward;
mod frame;
mod gates;
mod list;
#[cfg(feature = "defmt")]
mod logging;
pub mod outcome;
mod protocol;
#[cfg(feature = "std")]
pub mod rf;
mod room;
#[cfg(feature = "serialport")]
mod serial;
mod slices;
mod tag;
mod words;

#[doc(hidden)]
pub mod checksum;
#[doc(hidden)]
pub mod columns;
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
pub mod options;
#[doc(hidden)]
#[cfg(feature = "alloc")]
pub mod owned;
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
#[cfg(feature = "defmt")]
pub use defmt;
#[doc(hidden)]
pub use error::describe_refusal;
pub use error::{Error, Problem};
pub use example::Example;
pub use frame::{Damage, Frame, Framing, Reject, Side};
pub use list::{List, ListIter};
#[cfg(feature = "alloc")]
pub use owned::IntoOwned;
pub use protocol::{
    Answer, Codec, Command, End, Incoming, IncomingOf, Inventory, Link, Message, Parity, Phase, Probe, Protocol,
    Single, Upload,
};
pub use room::{FullRoom, Room, RoomFor};
#[cfg(feature = "serde")]
pub use ser::Compact;
#[doc(hidden)]
#[cfg(feature = "serde")]
pub use serde;
pub use tag::{Dbm, Epc, Rssi, TagRead};
pub use words::ParseError;
#[doc(hidden)]
pub use words::coded as parse_coded;

/// Whether size counts for more than speed.
const SMALL: bool = cfg!(any(feature = "small", target_os = "none", target_os = "espidf"));
