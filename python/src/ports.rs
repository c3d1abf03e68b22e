//! The serial ports, and which reader is on a port.

use pyo3::prelude::*;
use tagwire_dynamic::live::Options;
use tagwire_dynamic::runtime::blocking::Port;

use crate::errors::PortError;
use crate::front::{Front, OnCancel};
use crate::model::Model;
use crate::task::{Task, spawn};

/// A port, its speed, and whether DTR and RTS are on.
pub type Line = (String, Option<u32>, bool, bool);

pub fn options((port, baud, dtr, rts): Line) -> Options {
    let mut options = Options::new(port);
    (options.baud, options.dtr, options.rts) = (baud, dtr, rts);
    options
}

#[pyfunction]
pub fn ports(py: Python) -> PyResult<Vec<(String, String)>> {
    let all = py
        .detach(Port::devices)
        .map_err(|error| PortError::new_err(format!("the serial ports can't be listed: {error}")))?;
    Ok(all.into_iter().map(|device| (device.port, device.adapter)).collect())
}

/// Gives each match: its model, its settings, its speed, and whether it is better than all others.
#[pyfunction]
pub fn probe(line: Line, models: Vec<PyRef<Model>>) -> PyResult<Task> {
    let (front, models) = (Front::new(), Vec::from_iter(models.iter().map(|model| model.0.clone())));
    let (task, mut outlet) = Task::new(&front);
    spawn(move || {
        let search = || options(line).probe(&*front, models, |_| {});
        let Some(found) = front.until(outlet.cancellation(), OnCancel::Interrupt, search) else { return };
        let outcome = found.map(|found| {
            let has_best = found.best().is_some();
            for (index, own) in found.matches.into_iter().enumerate() {
                let settings = Vec::from_iter(own.settings.into_iter().map(|own| (own.name, own.value)));
                outlet.give((Model(own.model), settings, own.baud, has_best && index == 0));
            }
        });
        outlet.end(outcome);
    })?;
    Ok(task)
}
