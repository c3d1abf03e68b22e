//! A line to a simulator in the same thread.

use std::collections::VecDeque;
use std::io;
use std::time::{Duration, Instant};

use tagwire_runtime::blocking::Transport;
use tagwire_runtime::client::Fault;

use crate::{Output, Simulator};

/// A [`Transport`] for the blocking client, with a simulator at its far end.
#[doc(alias = "MockPort", alias = "Loopback")]
#[derive(Debug)]
pub struct Wire {
    simulator: Simulator,
    clock: Clock,
    unread: VecDeque<u8>,
    is_closed: bool,
}

#[derive(Debug)]
enum Clock {
    Since(Instant),
    Virtual(Duration),
}

impl Wire {
    /// A line on which waiting takes real time.
    pub fn new(simulator: Simulator) -> Self {
        Self::with_clock(simulator, Clock::Since(Instant::now()))
    }

    /// A line on which waiting takes no time, so that tests are quick and always run alike.
    pub fn on_virtual_time(simulator: Simulator) -> Self {
        Self::with_clock(simulator, Clock::Virtual(Duration::ZERO))
    }

    fn with_clock(mut simulator: Simulator, clock: Clock) -> Self {
        simulator.connect(Duration::ZERO);
        Self { simulator, clock, unread: VecDeque::new(), is_closed: false }
    }

    /// The simulator as it is now.
    pub fn simulator(&self) -> &Simulator {
        &self.simulator
    }

    /// The same, to change it while the line is open.
    pub fn simulator_mut(&mut self) -> &mut Simulator {
        &mut self.simulator
    }

    /// Ends the line, and gives the simulator back.
    pub fn into_simulator(self) -> Simulator {
        self.simulator
    }

    fn wait_until(&mut self, time: Duration) {
        match &mut self.clock {
            Clock::Since(start) => std::thread::sleep(time.saturating_sub(start.elapsed())),
            Clock::Virtual(now) => *now = time.max(*now),
        }
    }
}

impl Transport for Wire {
    type Error = io::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        let end = self.now().saturating_add(timeout);
        while self.unread.is_empty() {
            if self.is_closed {
                return Err(Fault::Closed);
            }
            let now = self.now();
            match self.simulator.poll(now) {
                Some(Output::Bytes(bytes)) => self.unread = bytes.into(),
                Some(Output::Disconnect) => self.is_closed = true,
                None if now >= end => return Ok(0),
                None => self.wait_until(self.simulator.deadline().map_or(end, |due| due.min(end))),
            }
        }
        io::Read::read(&mut self.unread, buffer).map_err(Fault::Io)
    }

    fn write(&mut self, bytes: &[u8], _timeout: Duration) -> Result<usize, Fault<io::Error>> {
        if self.is_closed {
            return Err(Fault::Closed);
        }
        let now = self.now();
        self.simulator.receive(bytes, now);
        Ok(bytes.len())
    }

    fn now(&mut self) -> Duration {
        match self.clock {
            Clock::Since(start) => start.elapsed(),
            Clock::Virtual(now) => now,
        }
    }
}
