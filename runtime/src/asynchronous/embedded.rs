//! Ports that implement the `embedded-io-async` traits.

use core::future::poll_fn;
use core::pin::pin;
use core::task::Poll;
use core::time::Duration;

use embedded_io_async::{Read, Write};

use super::Transport;
use crate::client::Fault;

/// The executor's time.
pub trait Clock {
    /// The time since any fixed moment. It must never go back.
    fn now(&mut self) -> Duration;

    /// Waits this long.
    fn sleep(&mut self, duration: Duration) -> impl Future<Output = ()>;
}

/// An `embedded-io-async` port with a clock.
///
/// A timeout drops the port's read or write, which must lose no bytes by that: use a buffered UART.
#[derive(Debug)]
pub struct Embedded<P, C> {
    port: P,
    clock: C,
    /// The flush is left to the next read, so that a write is done in one step or not at all.
    unflushed: bool,
}

impl<P, C: Clock> Embedded<P, C> {
    /// Talks over a port that is already set up.
    pub fn new(port: P, clock: C) -> Self {
        Self { port, clock, unflushed: false }
    }

    /// Gives the port back.
    pub fn into_inner(self) -> P {
        self.port
    }
}

async fn within<E: embedded_io::Error>(
    timer: impl Future<Output = ()>,
    work: impl Future<Output = Result<usize, E>>,
) -> Result<usize, Fault<E>> {
    let (mut timer, mut work) = (pin!(timer), pin!(work));
    poll_fn(|context| match work.as_mut().poll(context) {
        Poll::Ready(result) => Poll::Ready(Fault::transferred(result)),
        Poll::Pending => timer.as_mut().poll(context).map(|()| Ok(0)),
    })
    .await
}

impl<P: Read + Write, C: Clock> Transport for Embedded<P, C> {
    type Error = P::Error;

    async fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<P::Error>> {
        let read = async {
            if self.unflushed {
                self.port.flush().await?;
                self.unflushed = false;
            }
            self.port.read(buffer).await
        };
        within(self.clock.sleep(timeout), read).await
    }

    async fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<P::Error>> {
        self.unflushed = true;
        within(self.clock.sleep(timeout), self.port.write(bytes)).await
    }

    fn now(&mut self) -> Duration {
        self.clock.now()
    }
}
