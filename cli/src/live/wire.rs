//! An open port that counts and records what crosses it.

use std::cell::{Cell, RefCell};
use std::io;
use std::time::Duration;

use tagwire_runtime::Side;
use tagwire_runtime::blocking::Transport;
use tagwire_runtime::client::Fault;

use super::recording::Recording;

/// A device, a socket or a simulator.
pub type AnyPort = Box<dyn Transport<Error = io::Error>>;

/// How many bytes each side has sent.
#[derive(Default)]
pub struct Traffic([Cell<u64>; 2]);

impl Traffic {
    pub fn sent_by(&self, side: Side) -> u64 {
        self.0[side as usize].get()
    }
}

pub struct Wire<'a> {
    pub(super) port: AnyPort,
    pub(super) recording: &'a RefCell<Option<Recording>>,
    pub(super) traffic: &'a Traffic,
}

impl Wire<'_> {
    fn crossed(&self, from: Side, bytes: &[u8]) {
        self.traffic.0[from as usize].update(|count| count + bytes.len() as u64);
        if let Some(recording) = &mut *self.recording.borrow_mut() {
            recording.bytes(from, bytes);
        }
    }
}

impl Transport for Wire<'_> {
    type Error = io::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        self.port.read(buffer, timeout).inspect(|&len| self.crossed(Side::Reader, &buffer[..len]))
    }

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        self.port.write(bytes, timeout).inspect(|&len| self.crossed(Side::Host, &bytes[..len]))
    }

    fn now(&mut self) -> Duration {
        self.port.now()
    }
}
