//! A model, and the frames that it makes.

use std::path::PathBuf;

use pyo3::prelude::*;
use tagwire_dynamic::{self as dynamic, Caution, Definition, Encoder, Kind, Request};

use crate::errors::mistake;
use crate::front::{Level, log};
use crate::values::{Given, assignments, named};

#[pyclass(frozen, module = "tagwire._native")]
pub struct Model(pub dynamic::Model);

/// A name, its doc, whether it is irreversible, and for each kind of its messages the fields with their facts.
type Command = (String, String, bool, Vec<(&'static str, Vec<(String, String)>)>);

#[pyfunction]
pub fn models() -> Vec<&'static str> {
    dynamic::Model::built_in_names().collect()
}

/// A request. Values outside the manual's ranges are refused unless `force`.
pub fn request(py: Python, model: &dynamic::Model, command: &str, fields: Given, force: bool) -> PyResult<Request> {
    let request = model.request(command, assignments(fields)?).map_err(mistake)?;
    if !force {
        request.validate().map_err(mistake)?;
    }
    for caution in request.cautions() {
        let level = if matches!(caution, Caution::WireUnits(_)) { Level::Info } else { Level::Warning };
        log(py, level, &caution.to_string())?;
    }
    Ok(request)
}

fn of(definition: Result<Definition, dynamic::Diagnostics>) -> PyResult<Model> {
    Ok(Model(dynamic::Model::new(&definition.map_err(|error| mistake(error.into()))?)))
}

#[pymethods]
impl Model {
    #[staticmethod]
    fn open(py: Python, name: &str) -> PyResult<Self> {
        py.detach(|| dynamic::Model::open(name)).map(Self).map_err(mistake)
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        of(py.detach(|| Definition::load(path)))
    }

    #[staticmethod]
    fn parse(py: Python, name: &str, yaml: &str) -> PyResult<Self> {
        of(py.detach(|| Definition::parse(name, yaml)))
    }

    fn choose(&self, framing: Option<&str>, settings: Vec<(String, String)>, address: Option<u64>) -> PyResult<Self> {
        let model = framing.into_iter().try_fold(self.0.clone(), dynamic::Model::with_framing);
        let model = settings.iter().fold(model, |model, (name, value)| model?.with_setting(name, value));
        address.into_iter().fold(model, |model, address| model?.with_address(address)).map(Self).map_err(mistake)
    }

    fn replying_to(&self, command: &str, words: Vec<String>) -> PyResult<Self> {
        self.0.replying_to(command, words).map(Self).map_err(mistake)
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn framing(&self) -> &str {
        self.0.framing()
    }

    fn framings(&self) -> Vec<String> {
        self.0.describe().framings.into_iter().map(|framing| framing.name).collect()
    }

    fn commands(&self) -> Vec<Command> {
        let fields = |message: dynamic::describe::Message| {
            (message.kind.name(), message.fields.into_iter().map(|field| (field.name, field.facts)).collect())
        };
        let all = self.0.describe().commands.into_iter();
        all.map(|own| (own.name, own.doc, own.is_irreversible, own.messages.into_iter().map(fields).collect()))
            .collect()
    }

    fn encode(&self, py: Python, command: &str, fields: Given, force: bool, layout: Option<&str>) -> PyResult<Vec<u8>> {
        self.encoder(layout)?.request(&request(py, &self.0, command, fields, force)?).map_err(mistake)
    }

    fn encode_message(
        &self,
        kind: &str,
        name: &str,
        fields: Given,
        header: Vec<(String, u64)>,
        layout: Option<&str>,
    ) -> PyResult<Vec<u8>> {
        let kind = named("kind", kind, &Kind::ALL.map(|kind| (kind.name(), kind)))?;
        self.encoder(layout)?.message(kind, name, assignments(fields)?, header).map_err(mistake)
    }
}

impl Model {
    fn encoder(&self, layout: Option<&str>) -> PyResult<Encoder> {
        layout.into_iter().try_fold(Encoder::new(self.0.clone()), Encoder::with_layout).map_err(mistake)
    }
}
