//! The client for tokio, and for firmware with an executor.
//!
//! Any of its futures can be dropped. A request of which nothing has gone is then never sent, and one that has begun
//! to go is finished by the next use of the reader, which keeps the old answer from the next command.

#[cfg(feature = "embedded-io-async")]
mod embedded;
#[cfg(feature = "tokio")]
mod port;
#[cfg(feature = "tokio")]
mod tokio;

use core::borrow::BorrowMut;
use core::time::Duration;

use futures_lite::Stream;

#[cfg(feature = "embedded-io-async")]
pub use self::embedded::{Clock, Embedded};
#[cfg(feature = "tokio")]
pub use self::{port::Port, tokio::Tokio};
use crate::client::Fault;

/// A line to a reader, with the clock that its timeouts run on. A [`Tap`](crate::client::Tap) shows its bytes.
///
/// A read or write that is dropped before it is ready must have moved no bytes.
pub trait Transport {
    /// Why it fails, other than by closing.
    type Error;

    /// Reads what has come, waiting at most `timeout`, which can be zero, for the first byte. Returns 0 if none came.
    fn read(&mut self, buffer: &mut [u8], timeout: Duration)
    -> impl Future<Output = Result<usize, Fault<Self::Error>>>;

    /// Writes some of `bytes`, and returns how many: 0 if there was no room within `timeout`.
    fn write(&mut self, bytes: &[u8], timeout: Duration) -> impl Future<Output = Result<usize, Fault<Self::Error>>>;

    /// The time since any fixed moment. It must never go back.
    fn now(&mut self) -> Duration;
}

impl<T: Transport> Transport for &mut T {
    type Error = T::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> impl Future<Output = Result<usize, Fault<T::Error>>> {
        T::read(self, buffer, timeout)
    }

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> impl Future<Output = Result<usize, Fault<T::Error>>> {
        T::write(self, bytes, timeout)
    }

    fn now(&mut self) -> Duration {
        T::now(self)
    }
}

crate::client::reader::reader!(async await);

impl<'a, M: Inventory, T: Transport, R: Room<M>> Tags<'a, M, T, R> {
    /// The tags and errors of [`next_tag`](Self::next_tag) as a stream, which ends after [`Error::Closed`] too.
    ///
    /// Pin it, as with `pin!`. Once it is dropped, the inventory can go on or [`stop`](Self::stop).
    pub fn stream(&mut self) -> impl Stream<Item = Result<TagRead, Error<M, T::Error>>> {
        Self::stream_of(self)
    }

    /// The same stream, which takes the inventory with it.
    pub fn into_stream(self) -> impl Stream<Item = Result<TagRead, Error<M, T::Error>>> {
        Self::stream_of(self)
    }

    fn stream_of(tags: impl BorrowMut<Self>) -> impl Stream<Item = Result<TagRead, Error<M, T::Error>>> {
        let stream =
            futures_lite::stream::unfold(tags, async |mut tags| Some((tags.borrow_mut().next_item().await?, tags)));
        futures_lite::StreamExt::fuse(stream)
    }
}
