//! Results on their way to stdout.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::Result;

use crate::failure::Unheard;

/// Whether stdout takes colours: on a terminal, unless NO_COLOR says otherwise.
pub fn has_colour() -> bool {
    anstream::AutoStream::auto(io::stdout()).current_choice() == anstream::ColorChoice::AlwaysAnsi
}

/// Whether stdout is a pipe that nobody reads any more. Otherwise only a write would show that.
#[cfg(unix)]
pub fn is_unheard() -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    let out = io::stdout();
    let mut watched = [PollFd::new(&out, PollFlags::empty())];
    poll(&mut watched, Some(&Timespec::default())).is_ok()
        && watched[0].revents().intersects(PollFlags::ERR | PollFlags::HUP)
}

#[cfg(not(unix))]
pub fn is_unheard() -> bool {
    false
}

/// Waits at most `wait` until a line can be written without blocking. Returns whether it can.
#[cfg(unix)]
pub fn has_room(wait: Duration) -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    let out = io::stdout();
    match poll(&mut [PollFd::new(&out, PollFlags::OUT)], Some(&Timespec::try_from(wait).unwrap_or_default())) {
        Ok(ready) => ready > 0,
        Err(error) => error != rustix::io::Errno::INTR,
    }
}

#[cfg(not(unix))]
pub fn has_room(_: Duration) -> bool {
    true
}

pub fn print(text: &str) -> Result<()> {
    write(text.as_bytes())
}

/// Writes and flushes.
pub fn write(bytes: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(bytes).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Unheard.into(),
        _ => anyhow::Error::new(error).context("stdout can't be written"),
    })
}
