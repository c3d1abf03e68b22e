//! An open port that counts and records what crosses it.

use std::cell::{Cell, RefCell};
use std::time::Duration;
use std::{fmt, io};

use tagwire_runtime::blocking::Transport;
use tagwire_runtime::client::Fault;
use tagwire_runtime::{Side, asynchronous};

use super::recording::Recording;
use super::{FrontEnd, GLANCE};
use crate::capture::Chunk;
use crate::diagnose::Sample;

/// A device, a socket or a simulator.
pub type AnyPort = Box<dyn Transport<Error = io::Error>>;

/// How many of the latest bytes are kept, for hints.
const KEPT_BYTES: usize = 16 << 10;

/// What has crossed the line.
#[derive(Default)]
pub struct Traffic {
    counts: [Cell<u64>; 2],
    latest: RefCell<Sample>,
}

impl Traffic {
    /// How many bytes a side has sent.
    pub fn sent_by(&self, side: Side) -> u64 {
        self.counts[side as usize].get()
    }

    pub fn latest(&self) -> Sample {
        self.latest.borrow().without_echoes()
    }

    /// Whether bytes have come since the last request, even if only its echo.
    pub fn has_heard_since_request(&self) -> bool {
        !self.latest.borrow().since_request().is_empty()
    }

    pub fn forget_latest(&self) {
        self.latest.take();
    }

    pub fn forget_all(&self) {
        self.counts.iter().for_each(|count| count.set(0));
        self.forget_latest();
    }

    fn add(&self, from: Side, bytes: &[u8]) {
        if !bytes.is_empty() {
            self.counts[from as usize].update(|count| count + bytes.len() as u64);
            let mut latest = self.latest.borrow_mut();
            latest.keep_latest(KEPT_BYTES);
            latest.push(Chunk::new(Some(from), bytes));
        }
    }
}

/// A port whose waits end when the user gives up. A request that has begun to go is still finished.
pub struct Interruptible<'a> {
    pub port: AnyPort,
    pub front: &'a dyn FrontEnd,
}

impl Transport for Interruptible<'_> {
    type Error = io::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        if self.front.is_interrupted() {
            return Err(Fault::Io(io::ErrorKind::Interrupted.into()));
        }
        self.port.read(buffer, timeout.min(GLANCE))
    }

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        self.port.write(bytes, timeout)
    }

    fn now(&mut self) -> Duration {
        self.port.now()
    }
}

/// The port that a [`Connector`](super::Connector) has opened.
pub struct OpenPort<'a> {
    pub(super) port: Interruptible<'a>,
    pub(super) recording: &'a RefCell<Option<Recording>>,
    pub(super) traffic: &'a Traffic,
}

impl OpenPort<'_> {
    fn crossed(&self, from: Side, bytes: &[u8]) {
        self.traffic.add(from, bytes);
        if let Some(recording) = &mut *self.recording.borrow_mut() {
            recording.bytes(from, bytes);
        }
    }
}

impl asynchronous::Transport for OpenPort<'_> {
    type Error = io::Error;

    async fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        let len = self.port.read(buffer, timeout)?;
        self.crossed(Side::Reader, &buffer[..len]);
        Ok(yielding(len).await)
    }

    async fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        let len = self.port.write(bytes, timeout)?;
        self.crossed(Side::Host, &bytes[..len]);
        Ok(yielding(len).await)
    }

    fn now(&mut self) -> Duration {
        self.port.now()
    }
}

/// Yields if no bytes have moved. A port that can't block needs that to get more.
async fn yielding(moved: usize) -> usize {
    if moved == 0 {
        futures_lite::future::yield_now().await;
    }
    moved
}

impl fmt::Debug for OpenPort<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OpenPort").finish_non_exhaustive()
    }
}
