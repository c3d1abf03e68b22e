//! The decoder and the client, against a small model that is written by hand.

// The helpers serve tests that only some features build.
#![cfg_attr(not(all(feature = "serialport", feature = "tokio")), allow(dead_code))]

mod decoder;
mod model;

#[cfg(any(feature = "std", feature = "embedded-io"))]
mod calls;
#[cfg(feature = "tokio")]
mod cancel;
#[cfg(all(feature = "embedded-io", feature = "embedded-io-async"))]
mod embedded;
#[cfg(any(feature = "std", feature = "embedded-io"))]
mod faults;
#[cfg(any(feature = "std", feature = "embedded-io"))]
mod inventory;
#[cfg(any(feature = "std", feature = "embedded-io"))]
mod pause;
#[cfg(feature = "std")]
mod ports;
#[cfg(any(feature = "std", feature = "embedded-io"))]
mod room;
#[cfg(any(feature = "std", feature = "embedded-io"))]
mod wire;
