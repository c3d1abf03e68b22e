//! A scripted reader on virtual time.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::time::Duration;

use tagwire_runtime::blocking::{Reader, Transport};
use tagwire_runtime::client::Fault;

use crate::model::{Demo, ms};

/// Bytes, each with its delay in milliseconds from the request. No bytes at all close the line.
pub type Script = Vec<(u64, Vec<u8>)>;

#[derive(Debug, Default)]
pub struct Wire {
    pub now: Duration,
    pub written: Vec<Vec<u8>>,
    pub reads: usize,
    pub stalled: bool,
    coming: VecDeque<(Duration, Vec<u8>)>,
    answers: VecDeque<Script>,
}

impl Wire {
    pub fn play(&mut self, script: Script) {
        self.coming.extend(script.into_iter().map(|(delay, bytes)| (self.now + ms(delay), bytes)));
        self.coming.make_contiguous().sort_by_key(|(time, _)| *time);
    }

    /// The codes of the requests so far.
    pub fn codes(&self) -> Vec<u8> {
        self.written.iter().map(|request| request[2]).collect()
    }
}

/// A reader that answers each request with the next script.
pub fn scripted(model: Demo, answers: impl IntoIterator<Item = Script>) -> Reader<Demo, Wire> {
    Reader::new(model, Wire { answers: answers.into_iter().collect(), ..Wire::default() })
}

pub fn reader(answers: impl IntoIterator<Item = Script>) -> Reader<Demo, Wire> {
    scripted(Demo::default(), answers)
}

impl Transport for Wire {
    type Error = Infallible;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<Infallible>> {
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

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<Infallible>> {
        if self.stalled {
            self.now += timeout;
            return Ok(0);
        }
        self.written.push(bytes.to_vec());
        let script = self.answers.pop_front().unwrap_or_default();
        self.play(script);
        Ok(bytes.len())
    }

    fn now(&mut self) -> Duration {
        self.now
    }
}
