//! Work on another thread, whose results Python waits for.
//!
//! So no wait holds the interpreter, Ctrl-C ends any of them at once, and the work can still leave the reader in order.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use tagwire_dynamic::live::FrontEnd;

use crate::errors::{Fault, PortError, usage};
use crate::front::Front;

/// How often a wait looks for signals.
const GLANCE: Duration = Duration::from_millis(20);

/// A result, which becomes an object once it has reached the interpreter.
type Delivery = Result<Box<dyn FnOnce(Python) -> PyResult<Py<PyAny>> + Send>, Fault>;

/// What the two ends know of each other.
#[derive(Default)]
struct Flags {
    is_cancelled: Arc<AtomicBool>,
    /// Whether Python has turned away from the results, for now or for good.
    is_resting: AtomicBool,
    is_over: AtomicBool,
    /// Whether its error has gone to the log.
    is_logged: AtomicBool,
    /// How many results have been asked for.
    asked: AtomicU64,
}

impl Flags {
    /// An error that nobody may ever ask for must not vanish.
    fn log(&self, front: &Front, fault: &Fault) {
        if let Fault::Live(error) = fault
            && !self.is_logged.swap(true, SeqCst)
        {
            front.warn(&format!("in the background: {error}"));
        }
    }
}

/// The worker's end.
pub struct Outlet {
    results: Sender<Delivery>,
    flags: Arc<Flags>,
    front: Arc<Front>,
    given: u64,
}

impl Outlet {
    pub fn give(&mut self, value: impl for<'py> IntoPyObject<'py> + Send + 'static) {
        self.given += 1;
        let _ = self.results.send(Ok(Box::new(|py| value.into_py_any(py))));
    }

    pub fn end(self, outcome: Result<(), impl Into<Fault>>) {
        self.flags.is_over.store(true, SeqCst);
        outcome.unwrap_or_else(|fault| self.fail(fault.into()));
    }

    fn fail(&self, fault: Fault) {
        if self.is_resting() {
            self.flags.log(&self.front, &fault);
        }
        let _ = self.results.send(Err(fault));
    }

    pub fn is_resting(&self) -> bool {
        self.flags.is_resting.load(SeqCst)
    }

    pub fn cancellation(&self) -> Arc<AtomicBool> {
        self.flags.is_cancelled.clone()
    }

    /// Waits until Python has dealt with the results so far.
    pub fn keep_pace(&self) {
        while !(self.is_awaited() || self.is_cancelled() || self.is_resting()) {
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    pub fn is_cancelled(&self) -> bool {
        self.flags.is_cancelled.load(SeqCst)
    }

    /// Whether Python is waiting for a result that has not been given yet.
    pub fn is_awaited(&self) -> bool {
        self.flags.asked.load(SeqCst) > self.given
    }
}

impl Drop for Outlet {
    fn drop(&mut self) {
        if !self.flags.is_over.swap(true, SeqCst) {
            self.fail(PortError::new_err("the reader is closed").into());
        }
    }
}

/// Python's end: an iterator of the results.
#[pyclass(frozen, module = "tagwire._native")]
pub struct Task {
    results: Receiver<Delivery>,
    flags: Arc<Flags>,
    front: Arc<Front>,
    /// For work that goes only as far as it is asked to, what makes it look at the flags. Dropping ends such work.
    wake: Option<Box<dyn Fn() + Send + Sync>>,
    process: Process,
}

/// The process whose threads do some work. A fork has none of them.
#[derive(Clone, Copy)]
pub struct Process(u32);

impl Process {
    pub fn current() -> Self {
        Self(std::process::id())
    }

    pub fn check(self) -> PyResult<()> {
        if self.0 == std::process::id() {
            Ok(())
        } else {
            Err(usage("this was opened before a fork; open it again here"))
        }
    }
}

impl Task {
    pub fn new(front: &Arc<Front>) -> (Self, Outlet) {
        let ((sender, results), flags) = (crossbeam_channel::unbounded(), Arc::<Flags>::default());
        let outlet = Outlet { results: sender, flags: flags.clone(), front: front.clone(), given: 0 };
        (Self { results, flags, front: front.clone(), wake: None, process: Process::current() }, outlet)
    }

    pub fn on_demand(mut self, wake: impl Fn() + Send + Sync + 'static) -> Self {
        self.wake = Some(Box::new(wake));
        self
    }

    fn wake(&self) {
        self.wake.iter().filter(|_| self.process.check().is_ok()).for_each(|wake| wake());
    }

    fn wait(&self, py: Python) -> PyResult<Option<Delivery>> {
        loop {
            py.check_signals()?;
            let received = py.detach(|| self.results.recv_timeout(GLANCE));
            self.front.tell(py)?;
            if !matches!(received, Err(RecvTimeoutError::Timeout)) {
                return Ok(received.ok());
            }
        }
    }
}

#[pymethods]
impl Task {
    fn __iter__(this: PyRef<Self>) -> PyRef<Self> {
        this
    }

    fn __next__(&self, py: Python) -> PyResult<Option<Py<PyAny>>> {
        self.process.check()?;
        self.flags.is_resting.store(false, SeqCst);
        self.flags.asked.fetch_add(1, SeqCst);
        self.wake();
        let delivery = self.wait(py).inspect_err(|_| {
            self.cancel();
            self.rest();
        })?;
        delivery.map(|delivery| delivery.map_err(|fault| fault.raise(py))?(py)).transpose()
    }

    fn cancel(&self) {
        self.flags.is_cancelled.store(true, SeqCst);
        self.wake();
    }

    fn is_over(&self) -> bool {
        self.flags.is_over.load(SeqCst)
    }

    fn rest(&self) {
        self.flags.is_resting.store(true, SeqCst);
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.rest();
        self.results.try_iter().filter_map(Result::err).for_each(|fault| self.flags.log(&self.front, &fault));
        if self.wake.is_some() {
            self.cancel();
        }
    }
}

pub fn spawn(work: impl FnOnce() + Send + 'static) -> PyResult<()> {
    let spawned = std::thread::Builder::new().name("tagwire".to_owned()).spawn(work);
    spawned.map(drop).map_err(|error| PortError::new_err(format!("no thread can be started for the port: {error}")))
}
