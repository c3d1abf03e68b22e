//! A scripted reader on virtual time.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io;
use std::rc::Rc;
use std::task::Poll;
use std::time::Duration;

use tagwire_runtime::blocking::Port;
use tagwire_runtime::client::Fault;
use tagwire_runtime::{asynchronous, blocking};

/// Bytes, each with its delay in milliseconds from the request. No bytes at all close the line.
pub type Script = Vec<(u64, Vec<u8>)>;

type Moved = Result<usize, Fault<io::Error>>;

pub fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

#[derive(Debug, Default)]
pub struct Wire {
    pub now: Duration,
    /// Each request, and when it went.
    pub written: Vec<(Duration, Vec<u8>)>,
    pub reads: usize,
    /// What answers each request.
    pub answers: VecDeque<Script>,
    coming: VecDeque<(Duration, Vec<u8>)>,
}

impl Wire {
    pub fn play(&mut self, script: Script) {
        self.coming.extend(script.into_iter().map(|(delay, bytes)| (self.now + ms(delay), bytes)));
        self.coming.make_contiguous().sort_by_key(|(time, _)| *time);
    }

    /// The time since the last request.
    pub fn waited(&self) -> Duration {
        self.now - self.written.last().unwrap().0
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Moved {
        self.reads += 1;
        assert!(self.reads < 100_000 && !buffer.is_empty(), "the client spins");
        let Some((time, bytes)) = self.coming.front_mut().filter(|(time, _)| *time <= self.now + timeout) else {
            self.now += timeout;
            return Ok(0);
        };
        self.now = self.now.max(*time);
        if bytes.is_empty() {
            return Err(Fault::Closed);
        }
        let len = bytes.len().min(buffer.len());
        buffer[..len].copy_from_slice(bytes.drain(..len).as_slice());
        if bytes.is_empty() {
            self.coming.pop_front();
        }
        Ok(len)
    }

    fn write(&mut self, bytes: &[u8]) -> Moved {
        self.written.push((self.now, bytes.to_vec()));
        let script = self.answers.pop_front().unwrap_or_default();
        self.play(script);
        Ok(bytes.len())
    }
}

pub type Shared = Rc<RefCell<Wire>>;

/// One transport for both kinds of test, so that each model's client is compiled once.
pub enum Line {
    Scripted(Shared),
    #[cfg_attr(not(target_os = "linux"), expect(dead_code))]
    Real(Port),
}

impl blocking::Transport for Line {
    type Error = io::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Moved {
        match self {
            Self::Scripted(wire) => wire.borrow_mut().read(buffer, timeout),
            Self::Real(port) => port.read(buffer, timeout),
        }
    }

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Moved {
        match self {
            Self::Scripted(wire) => wire.borrow_mut().write(bytes),
            Self::Real(port) => port.write(bytes, timeout),
        }
    }

    fn now(&mut self) -> Duration {
        match self {
            Self::Scripted(wire) => wire.borrow().now,
            Self::Real(port) => port.now(),
        }
    }
}

/// Is pending once before each read and write, which is where a call can be cancelled.
pub struct Yielding(pub Shared);

async fn pause() {
    let mut is_over = false;
    std::future::poll_fn(|_| if std::mem::replace(&mut is_over, true) { Poll::Ready(()) } else { Poll::Pending }).await;
}

impl asynchronous::Transport for Yielding {
    type Error = io::Error;

    async fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Moved {
        pause().await;
        self.0.borrow_mut().read(buffer, timeout)
    }

    async fn write(&mut self, bytes: &[u8], _: Duration) -> Moved {
        pause().await;
        self.0.borrow_mut().write(bytes)
    }

    fn now(&mut self) -> Duration {
        self.0.borrow().now
    }
}
