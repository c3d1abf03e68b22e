//! What the blocking and the async `Reader` share: errors, the parts of an answer and the plan of an inventory.
//!
//! Both are thin loops around one state machine, which has no I/O and no clock.

#[cfg(any(feature = "std", feature = "embedded-io", feature = "embedded-io-async"))]
pub(crate) mod access;
#[cfg(any(feature = "std", feature = "embedded-io", feature = "embedded-io-async"))]
pub(crate) mod config;
mod connection;
#[cfg(any(feature = "std", feature = "embedded-io", feature = "embedded-io-async"))]
pub(crate) mod drive;
mod duties;
mod echo;
mod error;
pub(crate) mod halt;
pub(crate) mod inventory;
mod line;
#[cfg(feature = "std")]
pub(crate) mod net;
mod pending;
mod poll;
#[cfg(any(feature = "std", feature = "embedded-io", feature = "embedded-io-async"))]
pub(crate) mod probe;
#[cfg(any(feature = "std", feature = "embedded-io", feature = "embedded-io-async"))]
pub(crate) mod procedures;
mod queue;
#[cfg(any(feature = "std", feature = "embedded-io", feature = "embedded-io-async"))]
pub(crate) mod reader;
mod requests;
mod state;
#[cfg(any(feature = "std", feature = "embedded-io", feature = "embedded-io-async"))]
pub(crate) mod tags;
#[cfg(any(feature = "std", feature = "embedded-io", feature = "embedded-io-async"))]
mod tap;
pub(crate) mod time;
mod upload;
mod watch;

#[doc(hidden)]
pub use connection::Connection;
pub use error::{Error, Fault, Instead};
#[doc(hidden)]
pub use halt::Next;
#[doc(hidden)]
pub use inventory::Rounds;
pub use inventory::{Plan, Polled, Presence};
#[doc(hidden)]
pub use requests::Wait;
pub use requests::{Part, PartOf};
#[cfg(any(feature = "std", feature = "embedded-io", feature = "embedded-io-async"))]
pub use tap::Tap;
#[doc(hidden)]
pub use upload::Transfer;
#[doc(hidden)]
pub use watch::Seen;
