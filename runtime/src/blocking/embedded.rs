//! Ports that implement the `embedded-io` traits.

use core::time::Duration;

use embedded_io::{Read, ReadReady, Write};

use super::Transport;
use crate::client::Fault;
use crate::client::time::Time;

/// An `embedded-io` port with a clock. It waits for bytes by polling, and its writes have no timeout.
#[derive(Debug)]
pub struct Embedded<P, C> {
    port: P,
    clock: C,
}

impl<P, C: FnMut() -> Duration> Embedded<P, C> {
    /// `clock` gives the time since any fixed moment.
    pub fn new(port: P, clock: C) -> Self {
        Self { port, clock }
    }

    /// Gives the port back.
    pub fn into_inner(self) -> P {
        self.port
    }
}

impl<P: Read + ReadReady + Write, C: FnMut() -> Duration> Transport for Embedded<P, C> {
    type Error = P::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<P::Error>> {
        let mut deadline = Time::NEVER;
        while !self.port.read_ready().map_err(Fault::embedded)? {
            let now = Time::from(self.now());
            deadline.bound(now.plus(timeout.into()));
            if now >= deadline {
                return Ok(0);
            }
        }
        Fault::transferred(self.port.read(buffer))
    }

    fn write(&mut self, bytes: &[u8], _timeout: Duration) -> Result<usize, Fault<P::Error>> {
        let len = Fault::transferred(self.port.write(bytes))?;
        self.port.flush().map_err(Fault::embedded)?;
        Ok(len)
    }

    fn now(&mut self) -> Duration {
        (self.clock)()
    }
}
