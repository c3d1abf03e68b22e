//! Definitions, and what is made from one.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tagwire_dynamic::generate::{self, Runtime};
use tagwire_dynamic::text::{self, hex};
use tagwire_dynamic::{self as dynamic, Definition, Request};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::outline::Outline;
use crate::{Js, error};

/// What diagnostics call the text in the editor.
const FILE: &str = "definition";

/// The definitions to start from.
#[derive(Serialize, Tsify)]
#[tsify(hashmap_as_object)]
#[serde(rename_all = "camelCase")]
pub struct Catalogue {
    built_in: BTreeMap<&'static str, String>,
    template: &'static str,
}

#[wasm_bindgen]
pub fn catalogue() -> Js<Catalogue> {
    let built_in = dynamic::Model::built_in_names().filter_map(|name| Some((name, Definition::built_in_yaml(name)?)));
    Ok(Catalogue { built_in: built_in.collect(), template: Definition::TEMPLATE }.into_ts()?)
}

#[derive(Serialize, Tsify)]
pub struct Mistake {
    code: String,
    message: String,
    /// Its notes and its help.
    more: Vec<String>,
    /// Counted from 1. There is none if it is about the whole text, or lies in a built-in file.
    line: Option<usize>,
    /// In characters, counted from 1.
    columns: (usize, usize),
}

impl From<dynamic::Mistake> for Mistake {
    fn from(dynamic::Mistake { code, message, file, line, columns, notes, help, .. }: dynamic::Mistake) -> Self {
        let elsewhere = line.filter(|_| file != FILE).map(|line| format!("in {file}, line {line}"));
        let line = line.filter(|_| elsewhere.is_none());
        let more = elsewhere.into_iter().chain(notes).chain(help).collect();
        Self { code, message, more, line, columns: (columns.start, columns.end) }
    }
}

/// A definition's text, once it has been checked.
#[wasm_bindgen]
pub struct Checked(Result<Definition, dynamic::Diagnostics>);

/// What the user states about a reader. An empty text states nothing.
#[derive(Default, Serialize, Deserialize, Tsify)]
#[tsify(hashmap_as_object)]
pub struct Choices {
    pub framing: String,
    pub settings: BTreeMap<String, String>,
    pub address: String,
}

#[wasm_bindgen]
impl Checked {
    #[wasm_bindgen(constructor)]
    pub fn new(yaml: &str) -> Self {
        Self(Definition::parse(FILE, yaml))
    }

    pub fn mistakes(&self) -> Result<Vec<Ts<Mistake>>, JsError> {
        let all = self.0.as_ref().err().map(dynamic::Diagnostics::mistakes).unwrap_or_default();
        all.into_iter().map(|own| Ok(Mistake::from(own).into_ts()?)).collect()
    }

    pub fn outline(&self) -> Js<Outline> {
        Ok(Outline::of(&self.plain_model()?).into_ts()?)
    }

    pub fn model(&self, choices: Ts<Choices>) -> Result<Model, JsError> {
        let (mut model, mut choices) = (self.plain_model()?, choices.to_rust()?);
        choices.settings.retain(|_, value| !value.is_empty());
        if !choices.framing.is_empty() {
            model = model.with_framing(&choices.framing).map_err(error)?;
        }
        for (name, value) in &choices.settings {
            model = model.with_setting(name, value).map_err(error)?;
        }
        if !choices.address.is_empty() {
            let address = text::number(&choices.address).map_err(|problem| error(format!("the address: {problem}")))?;
            model = model
                .with_address(address.try_into().map_err(|_| error("an address is not negative"))?)
                .map_err(error)?;
        }
        Ok(Model { inner: model, choices })
    }

    fn plain_model(&self) -> Result<dynamic::Model, JsError> {
        self.0.as_ref().map(dynamic::Model::new).map_err(|_| error("the definition has mistakes"))
    }
}

#[derive(Serialize, Tsify)]
pub struct TextFile {
    path: String,
    text: String,
}

impl TextFile {
    fn of(generate::File { path, text, .. }: generate::File) -> Js<Self> {
        Ok(Self { path, text }.into_ts()?)
    }
}

/// A command's form, as the user has filled it in.
#[derive(Deserialize, Tsify)]
pub struct Order {
    command: String,
    /// Words such as `power=20dBm`.
    fields: Vec<String>,
    /// Whether values can lie outside the manual's ranges.
    force: bool,
}

/// What an order would send.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Preview {
    frame: String,
    cautions: Vec<String>,
    is_irreversible: bool,
}

#[wasm_bindgen]
pub struct Model {
    pub(crate) inner: dynamic::Model,
    pub(crate) choices: Choices,
}

#[wasm_bindgen]
impl Model {
    /// The crate's files. It finds the runtime in the folder `runtime`.
    #[wasm_bindgen(js_name = "crate")]
    pub fn rust_crate(&self, runtime: String) -> Result<Vec<Ts<TextFile>>, JsError> {
        self.inner.generate_crate(Runtime::Path(runtime)).into_iter().map(TextFile::of).collect()
    }

    pub fn page(&self) -> Js<TextFile> {
        TextFile::of(self.inner.generate_page())
    }

    pub fn dissector(&self) -> Js<TextFile> {
        TextFile::of(self.inner.generate_dissector())
    }

    pub fn preview(&self, order: Ts<Order>) -> Js<Preview> {
        let request = self.request(&order.to_rust()?)?;
        let frame = hex(&self.inner.encode(&request).map_err(error)?, " ");
        let cautions = request.cautions().iter().map(ToString::to_string).collect();
        Ok(Preview { frame, cautions, is_irreversible: request.is_irreversible() }.into_ts()?)
    }
}

impl Model {
    pub(crate) fn request(&self, order: &Order) -> Result<Request, JsError> {
        let request = self.inner.request(&order.command, &order.fields).map_err(error)?;
        match request.validate() {
            Err(outside) if !order.force => Err(error(format!("{outside}; `Force` sends it anyway"))),
            _ => Ok(request),
        }
    }
}
