//! Holds back the signals that ask the command to end, so that it can leave things in order.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// Supervisors such as `timeout` send two signals at once. Within this time they count as one.
const ECHO: Duration = Duration::from_millis(50);

#[derive(Clone, Default)]
pub struct Signals {
    /// The last that came, or 0.
    caught: Arc<AtomicUsize>,
    has_come: Arc<AtomicBool>,
    /// Whether the next ends the process.
    is_fatal: Arc<AtomicBool>,
}

impl Signals {
    /// From now on, Ctrl-C and its like are only noted.
    fn hold() -> Result<Self> {
        let signals = Self::default();
        let watch = |signal: c_int| {
            flag::register_conditional_default(signal, signals.is_fatal.clone())?;
            flag::register(signal, signals.has_come.clone())?;
            flag::register_usize(signal, signals.caught.clone(), signal as usize).map(drop)
        };
        [SIGINT, SIGTERM].into_iter().chain(hang_up()).try_for_each(watch).context("cannot watch for Ctrl-C")?;
        Ok(signals)
    }

    /// Notes the first signal. A second ends the process, wherever it may be blocked.
    pub fn hold_first() -> Result<Self> {
        let signals = Self::hold()?;
        flag::register(SIGINT, signals.is_fatal.clone())?;
        let watched = signals.clone();
        std::thread::Builder::new().spawn(move || {
            while !watched.has_come() {
                std::thread::sleep(ECHO);
            }
            std::thread::sleep(ECHO);
            watched.is_fatal.store(true, Ordering::SeqCst);
        })?;
        Ok(signals)
    }

    /// Runs `work` to its end. A signal that came meanwhile takes effect after it.
    pub fn after<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
        let signals = Self::hold()?;
        let outcome = work();
        signals.is_fatal.store(true, Ordering::SeqCst);
        if let signal @ 1.. = signals.caught.load(Ordering::SeqCst) {
            signal_hook::low_level::emulate_default_handler(signal as c_int)?;
        }
        outcome
    }

    pub fn has_come(&self) -> bool {
        self.has_come.load(Ordering::SeqCst)
    }

    /// What [`has_come`](Self::has_come) reads.
    pub fn flag(&self) -> &AtomicBool {
        &self.has_come
    }
}

/// SIGHUP, unless `nohup` has had it ignored.
#[cfg(unix)]
fn hang_up() -> Option<c_int> {
    use std::io::{self, IsTerminal};

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // Only Linux tells. Elsewhere, output on a terminal rules `nohup` out.
    let is_heard =
        ignored.map_or_else(|| io::stdout().is_terminal() || io::stderr().is_terminal(), |mask| mask & 1 == 0);
    is_heard.then_some(signal_hook::consts::SIGHUP)
}

#[cfg(not(unix))]
fn hang_up() -> Option<c_int> {
    None
}
