//! The commands that talk to a reader, from end to end: against scripted readers, and against the simulator.

mod call;
mod config;
#[cfg(unix)]
mod guide;
mod inventory;
mod presence;
#[cfg(unix)]
mod probe;
mod process;
mod script;
mod simulate;
mod simulated;
mod tag;
#[cfg(unix)]
mod terminal;
mod upload;
