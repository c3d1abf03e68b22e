//! The client for threads and for firmware without an executor.
//!
//! ```no_run
//! # #[cfg(feature = "std")]
//! # fn read<M: tagwire_runtime::Inventory>(model: M) -> Result<(), Box<dyn std::error::Error>> {
//! use tagwire_runtime::{blocking::Reader, client::Plan};
//!
//! let mut reader = Reader::open(model, "/dev/ttyUSB0")?;
//! for tag in reader.inventory(Plan::new().rounds(10)) {
//!     println!("{}", tag?.epc);
//! }
//! # Ok(()) }
//! ```

#[cfg(feature = "embedded-io")]
mod embedded;
#[cfg(feature = "std")]
mod port;
#[cfg(feature = "serialport")]
mod serial;

use core::time::Duration;

#[cfg(feature = "embedded-io")]
pub use embedded::Embedded;
#[cfg(feature = "std")]
pub use port::Port;
#[cfg(feature = "serialport")]
pub use serial::Device;

use crate::client::Fault;

/// A line to a reader, with the clock that its timeouts run on. A [`Tap`](crate::client::Tap) shows its bytes.
pub trait Transport {
    /// Why it fails, other than by closing.
    type Error;

    /// Reads what has come, waiting at most `timeout`, which can be zero, for the first byte. Returns 0 if none came.
    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<Self::Error>>;

    /// Writes some of `bytes`, and returns how many: 0 if there was no room within `timeout`.
    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<Self::Error>>;

    /// The time since any fixed moment. It must never go back.
    fn now(&mut self) -> Duration;
}

impl<T: Transport + ?Sized> Transport for &mut T {
    type Error = T::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<T::Error>> {
        T::read(self, buffer, timeout)
    }

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<T::Error>> {
        T::write(self, bytes, timeout)
    }

    fn now(&mut self) -> Duration {
        T::now(self)
    }
}

crate::client::reader::reader!();

/// The tags and errors of [`next_tag`](Tags::next_tag). It ends after [`Error::Closed`] too.
impl<M: Inventory, T: Transport, R: Room<M>> Iterator for Tags<'_, M, T, R> {
    type Item = Result<TagRead, Error<M, T::Error>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_item()
    }
}
