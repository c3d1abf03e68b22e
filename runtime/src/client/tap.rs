//! Shows the bytes on the wire.

use core::time::Duration;

use super::Fault;
use crate::Side;

/// A transport of either kind that shows a closure the bytes of each read and write, with the side that sent them.
///
/// A frame can come in several pieces, and a piece can hold several frames.
pub struct Tap<T, F> {
    transport: T,
    show: F,
}

impl<T, F: FnMut(Side, &[u8])> Tap<T, F> {
    /// Around a transport that is already open.
    pub fn new(transport: T, show: F) -> Self {
        Self { transport, show }
    }

    /// Gives the transport back.
    pub fn into_inner(self) -> T {
        self.transport
    }

    fn moved<E>(&mut self, from: Side, bytes: &[u8], result: Result<usize, Fault<E>>) -> Result<usize, Fault<E>> {
        if let Some(bytes @ [_, ..]) = result.as_ref().ok().and_then(|len| bytes.get(..*len)) {
            (self.show)(from, bytes);
        }
        result
    }
}

macro_rules! transport {
    ($kind:ident $($async:ident $await:ident)?) => {
        impl<T: crate::$kind::Transport, F: FnMut(Side, &[u8])> crate::$kind::Transport for Tap<T, F> {
            type Error = T::Error;

            $($async)? fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<T::Error>> {
                let result = self.transport.read(buffer, timeout)$(.$await)?;
                self.moved(Side::Reader, buffer, result)
            }

            $($async)? fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<T::Error>> {
                let result = self.transport.write(bytes, timeout)$(.$await)?;
                self.moved(Side::Host, bytes, result)
            }

            fn now(&mut self) -> Duration {
                self.transport.now()
            }
        }
    };
}

#[cfg(any(feature = "std", feature = "embedded-io"))]
transport!(blocking);
#[cfg(any(feature = "tokio", feature = "embedded-io-async"))]
transport!(asynchronous async await);

impl<T: core::fmt::Debug, F> core::fmt::Debug for Tap<T, F> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_tuple("Tap").field(&self.transport).finish_non_exhaustive()
    }
}
