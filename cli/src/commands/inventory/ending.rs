//! Whether it is time to stop: by the clock, or by Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// The longest that anything waits before it looks again.
const GLANCE: Duration = Duration::from_millis(50);

pub struct Ending {
    interrupted: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

impl Ending {
    /// From now on Ctrl-C only asks for the end. A second one ends the process at once.
    pub fn watch(length: Option<Duration>) -> Result<Self> {
        let (interrupted, impatient) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicBool::new(false)));
        // Supervisors such as `timeout` send SIGTERM twice, so it never counts as a second.
        flag::register_conditional_default(SIGINT, impatient.clone())
            .and_then(|_| flag::register(SIGINT, impatient))
            .and_then(|_| flag::register(SIGINT, interrupted.clone()))
            .and_then(|_| flag::register(SIGTERM, interrupted.clone()))
            .context("cannot watch for Ctrl-C")?;
        Ok(Self { interrupted, deadline: length.and_then(|length| Instant::now().checked_add(length)) })
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// How long to wait before asking again, or `None` if it is time to stop.
    pub fn patience(&self) -> Option<Duration> {
        let left = self.deadline.map_or(GLANCE, |deadline| deadline.saturating_duration_since(Instant::now()));
        (!left.is_zero() && !self.is_interrupted()).then(|| left.min(GLANCE))
    }
}
