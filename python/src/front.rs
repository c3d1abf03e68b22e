//! The core's advice in terms of keyword arguments, and its warnings on their way to `logging`.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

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
    work: Mutex<UnderWay>,
}

/// What happens to work that is cancelled.
#[derive(Clone, Copy, PartialEq)]
pub enum OnCancel {
    /// Its wait for the reader ends.
    Interrupt,
    /// So too, and as it changes the reader in steps, a warning tells how far it has come.
    Report,
    /// It sees that by itself, and first leaves the reader in order.
    Tidy,
}

#[derive(Default)]
struct UnderWay {
    /// What cancels it.
    current: Option<(Arc<AtomicBool>, OnCancel)>,
    /// Whether all work is cancelled, also what has not begun.
    is_called_off: bool,
}

impl Front {
    pub fn new() -> Arc<Self> {
        let (remarks, untold) = crossbeam_channel::bounded(MOST_REMARKS);
        Arc::new(Self { remarks, untold, work: Mutex::default() })
    }

    pub fn tell(&self, py: Python) -> PyResult<()> {
        self.untold.try_iter().try_for_each(|(level, remark)| log(py, level, &remark))
    }

    /// Does work that `flag` cancels, unless that has happened already.
    pub fn until<T>(&self, flag: Arc<AtomicBool>, on_cancel: OnCancel, work: impl FnOnce() -> T) -> Option<T> {
        let mut under_way = self.work();
        if under_way.is_called_off || flag.load(Ordering::SeqCst) {
            return None;
        }
        under_way.current = Some((flag, on_cancel));
        drop(under_way);
        let outcome = work();
        self.work().current = None;
        Some(outcome)
    }

    pub fn call_off(&self) {
        let mut under_way = self.work();
        under_way.is_called_off = true;
        under_way.current.iter().for_each(|(flag, _)| flag.store(true, Ordering::SeqCst));
    }

    fn work(&self) -> MutexGuard<'_, UnderWay> {
        self.work.lock().unwrap_or_else(PoisonError::into_inner)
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
        matches!(&self.work().current, Some((flag, OnCancel::Interrupt | OnCancel::Report)) if flag.load(Ordering::SeqCst))
    }
}
