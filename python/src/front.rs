//! The core's advice in terms of keyword arguments, and its warnings on their way to `logging`.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crossbeam_channel::{Receiver, Sender};
use pyo3::prelude::*;
use tagwire_dynamic::live::FrontEnd;
use tagwire_dynamic::{Terms, text};

/// How many remarks wait for Python to come by. Any more are dropped.
const MOST_REMARKS: usize = 1024;

pub struct Keywords;

impl Terms for Keywords {
    fn switch(&self, name: &str) -> String {
        format!("{name}=True")
    }

    fn option(&self, name: &str, value: &str) -> String {
        if value.is_empty() { format!("{name}=") } else { format!("{name}={value:?}") }
    }

    fn setting(&self, name: &str, value: &str) -> String {
        format!("settings={{{name:?}: {value:?}}}")
    }

    fn model(&self, name: &str, choices: &[String]) -> String {
        format!("Model({})", [&[format!("{name:?}")], choices].concat().join(", "))
    }
}

#[derive(Clone, Copy)]
pub enum Level {
    Info = 20,
    Warning = 30,
}

pub fn log(py: Python, level: Level, remark: &str) -> PyResult<()> {
    let logger = py.import("logging")?.call_method1("getLogger", ("tagwire",))?;
    // A remark can quote a capture or a reader.
    logger.call_method1("log", (level as u8, text::visible(remark))).map(drop)
}

/// The front end for work on another thread, which never calls into Python. Its remarks wait until they are told.
pub struct Front {
    remarks: Sender<(Level, String)>,
    untold: Receiver<(Level, String)>,
    /// What interrupts the work under way.
    interruption: Mutex<Option<Arc<AtomicBool>>>,
    /// Whether all work that can be interrupted is.
    pub is_hurried: AtomicBool,
}

impl Front {
    pub fn new() -> Arc<Self> {
        let (remarks, untold) = crossbeam_channel::bounded(MOST_REMARKS);
        Arc::new(Self { remarks, untold, interruption: Mutex::default(), is_hurried: AtomicBool::new(false) })
    }

    pub fn tell(&self, py: Python) -> PyResult<()> {
        self.untold.try_iter().try_for_each(|(level, remark)| log(py, level, &remark))
    }

    /// Does work whose waits for the reader end once `flag` is set.
    pub fn until<T>(&self, flag: &Arc<AtomicBool>, work: impl FnOnce() -> T) -> T {
        let set = |flag| *self.interruption.lock().unwrap_or_else(PoisonError::into_inner) = flag;
        set(Some(flag.clone()));
        let outcome = work();
        set(None);
        outcome
    }
}

impl FrontEnd for Front {
    fn terms(&self) -> &dyn Terms {
        &Keywords
    }

    fn warn(&self, text: &str) {
        let _ = self.remarks.try_send((Level::Warning, text.to_owned()));
    }

    fn note(&self, text: &str) {
        let _ = self.remarks.try_send((Level::Info, text.to_owned()));
    }

    fn is_interrupted(&self) -> bool {
        let flag = self.interruption.lock().unwrap_or_else(PoisonError::into_inner);
        flag.as_ref().is_some_and(|flag| flag.load(Ordering::SeqCst) || self.is_hurried.load(Ordering::SeqCst))
    }
}
