//! The native part of the Python package `tagwire`: objects in, objects out.
//!
//! The package's Python files give the API its names, docstrings and checks of arguments. Of this module, users see
//! only `Message`.

mod config;
mod decode;
mod errors;
mod events;
mod feed;
mod front;
mod message;
mod model;
mod ports;
mod reader;
mod simulator;
mod tag;
mod task;
mod values;
mod worker;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        config::Configuration,
        decode::{Capture, Decoder},
        message::Message,
        model::{Model, models},
        ports::{ports, probe},
        reader::Reader,
        simulator::Simulator,
        task::Task,
        values::{parse_hex, parse_prefix},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| tagwire::run(arguments))
    }
}
