//! A reader's configuration.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tagwire_dynamic::Error;
use tagwire_dynamic::config::{self, Wishes};

use crate::errors::FileError;
use crate::values::to_python;

/// How it is to be changed.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Switches {
    pub with_line: bool,
    pub store: bool,
    pub dry_run: bool,
    pub force: bool,
}

/// A whole configuration to load.
#[derive(FromPyObject)]
pub enum Saved {
    Read(Configuration),
    File(PathBuf),
}

impl Saved {
    pub fn add_to(wishes: Wishes, saved: Self) -> Result<Wishes, Error> {
        match saved {
            Self::Read(configuration) => wishes.with_yaml("Config", &configuration.0.to_yaml()),
            Self::File(path) => wishes.with_file(path),
        }
    }
}

#[pyclass(frozen, from_py_object, module = "tagwire._native")]
#[derive(Clone)]
pub struct Configuration(pub config::Configuration);

#[pymethods]
impl Configuration {
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let values = PyDict::new(py);
        self.0.power().map(|power| values.set_item("power", power.to_f64())).transpose()?;
        for entry in self.0.entries().iter().filter(|entry| entry.name != "power" || self.0.power().is_none()) {
            values.set_item(&entry.name, to_python(py, &entry.value)?)?;
        }
        Ok(values)
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(&path)).map_err(|error| FileError::new_err(error.to_string()))
    }
}
