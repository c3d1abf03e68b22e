//! A port that remembers what has crossed it.

use std::io;
use std::time::Duration;

use tagwire_runtime::blocking::Transport;
use tagwire_runtime::client::Fault;

/// After a pause this long, a reader has given up any request that it was in the middle of.
const QUIET: Duration = Duration::from_millis(550);

/// How many of the latest bytes are kept.
const KEPT: usize = 16 << 10;

pub(super) struct Line<T> {
    port: T,
    pub heard: Vec<u8>,
    /// How many bytes have come in all.
    pub total: usize,
    /// What has gone since the last long pause.
    sent: Vec<u8>,
    last_write: Duration,
}

pub(super) fn failed(fault: Fault<io::Error>) -> io::Error {
    match fault {
        Fault::Io(error) => error,
        Fault::Closed => {
            io::Error::new(io::ErrorKind::UnexpectedEof, "the connection is closed, or the reader was unplugged")
        }
    }
}

impl<T: Transport<Error = io::Error>> Line<T> {
    pub fn new(mut port: T) -> Self {
        Self { last_write: port.now(), port, heard: Vec::new(), total: 0, sent: Vec::new() }
    }

    /// Drops what came before the port had this speed.
    pub fn discard(&mut self) -> Result<(), Fault<io::Error>> {
        for _ in 0..64 {
            if self.port.read(&mut [0; 4096], Duration::ZERO)? == 0 {
                break;
            }
        }
        Ok(())
    }

    pub fn listen(&mut self, length: Duration) -> Result<(), Fault<io::Error>> {
        let end = self.now() + length;
        while let Some(left) = end.checked_sub(self.now()).filter(|left| !left.is_zero()) {
            self.read(&mut [0; 4096], left)?;
        }
        Ok(())
    }

    /// Listens until nothing has gone for a long pause.
    pub fn settle(&mut self) -> Result<(), Fault<io::Error>> {
        let left = (self.last_write + QUIET).saturating_sub(self.now());
        self.sent.clear();
        self.listen(left)
    }

    pub fn send(&mut self, mut bytes: &[u8]) -> Result<(), Fault<io::Error>> {
        while !bytes.is_empty() {
            let len = Some(self.write(bytes, QUIET)?).filter(|len| *len > 0);
            bytes =
                &bytes[len.ok_or(Fault::Io(io::Error::new(io::ErrorKind::TimedOut, "the port takes no bytes")))?..];
        }
        Ok(())
    }

    /// What a reader may still be waiting for the end of.
    pub fn recent(&self) -> &[u8] {
        &self.sent
    }
}

impl<T: Transport<Error = io::Error>> Transport for Line<T> {
    type Error = io::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        let len = self.port.read(buffer, timeout)?;
        self.heard.extend(&buffer[..len]);
        self.heard.drain(..self.heard.len().saturating_sub(KEPT));
        self.total += len;
        Ok(len)
    }

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        let len = self.port.write(bytes, timeout)?;
        self.sent.extend(&bytes[..len]);
        self.last_write = self.port.now();
        Ok(len)
    }

    fn now(&mut self) -> Duration {
        self.port.now()
    }
}
