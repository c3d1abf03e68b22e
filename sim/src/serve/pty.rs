//! The reader's end of a pseudo-terminal.

use std::io;
use std::os::fd::OwnedFd;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::io::{Errno, FdFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions, QueueSelector};
use tagwire_runtime::blocking::Transport;
use tagwire_runtime::client::Fault;

use super::uart::misread;

/// How long the buffer may stay full before nobody is taken to listen.
const PATIENCE: Duration = Duration::from_secs(3);

pub(super) struct Pty {
    master: OwnedFd,
    /// Held open, so that the pty and its raw mode outlast each client.
    device: OwnedFd,
    opened: Instant,
    full_since: Option<Instant>,
    /// The only speed that it understands, if not any.
    baud: Option<u32>,
}

impl Pty {
    /// A new pty, and the path that clients open.
    pub fn open(baud: Option<u32>) -> io::Result<(Self, String)> {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        rustix::io::fcntl_setfd(&master, FdFlags::CLOEXEC)?;
        rustix::io::ioctl_fionbio(&master, true)?;
        pty::grantpt(&master)?;
        pty::unlockpt(&master)?;
        let path = pty::ptsname(&master, Vec::new())?;
        let device = rustix::fs::open(&path, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty())?;
        let mut modes = termios::tcgetattr(&device)?;
        modes.make_raw();
        baud.map_or(Ok(()), |baud| modes.set_speed(baud))?;
        termios::tcsetattr(&device, OptionalActions::Now, &modes)?;
        Ok((
            Self { master, device, opened: Instant::now(), full_since: None, baud },
            path.to_string_lossy().into_owned(),
        ))
    }

    /// Its own speed and the client's, if they differ.
    fn speeds(&self) -> Option<(u32, u32)> {
        Some((self.baud?, termios::tcgetattr(&self.device).ok()?.output_speed())).filter(|(own, other)| own != other)
    }

    fn when_ready(
        &self,
        flags: PollFlags,
        timeout: Duration,
        transfer: impl FnOnce() -> Result<usize, Errno>,
    ) -> Result<usize, Fault<io::Error>> {
        // A client that is killed leaves its claim to the device behind, which would keep the next one out.
        let _ = termios::ioctl_tiocnxcl(&self.device);
        let timeout = Timespec::try_from(timeout).ok();
        match poll(&mut [PollFd::new(&self.master, flags)], timeout.as_ref()).and_then(|_| transfer()) {
            Err(Errno::AGAIN | Errno::INTR) => Ok(0),
            outcome => outcome.map_err(|error| Fault::Io(error.into())),
        }
    }
}

impl Transport for Pty {
    type Error = io::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        let len = self.when_ready(PollFlags::IN, timeout, || rustix::io::read(&self.master, &mut *buffer))?;
        let Some((own, other)) = self.speeds() else { return Ok(len) };
        let heard = misread(&buffer[..len], other, own);
        Ok(buffer.iter_mut().zip(heard).map(|(cell, byte)| *cell = byte).count())
    }

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        if let Some((own, other)) = self.speeds() {
            // Garbage that finds no room is no loss.
            let garbage = misread(bytes, own, other);
            self.when_ready(PollFlags::OUT, timeout, || rustix::io::write(&self.master, &garbage))?;
            return Ok(bytes.len());
        }
        let written = self.when_ready(PollFlags::OUT, timeout, || rustix::io::write(&self.master, bytes))?;
        if written > 0 {
            self.full_since = None;
        } else if self.full_since.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
            self.full_since = None;
            termios::tcflush(&self.device, QueueSelector::IFlush).map_err(|error| Fault::Io(error.into()))?;
            return Err(Fault::Closed);
        }
        Ok(written)
    }

    fn now(&mut self) -> Duration {
        self.opened.elapsed()
    }
}
