//! `call`, `inventory` and `upload` from end to end: against scripted readers, and against the simulator.

mod call;
mod inventory;
mod process;
mod script;
mod simulate;
mod simulated;
#[cfg(unix)]
mod terminal;
mod upload;
