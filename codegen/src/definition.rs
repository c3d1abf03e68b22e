//! Loading a definition.

use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::{Code, Diagnostic, Diagnostics, Location};
use crate::inherit::{self, Attempt};
use crate::ir::Model;
use crate::source::Source;

/// A definition that has been checked, and whose examples pass.
#[derive(Debug, Clone)]
pub struct Definition(Arc<Model>);

impl Definition {
    /// A small definition to start from, as `tagwire new` writes it. Its model is called `my_reader`.
    pub const TEMPLATE: &str = include_str!("template.yaml");

    /// Reads a YAML file, and those that it names in `use` and `extends`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        Self::model_in(Source::from_file(path.as_ref()))
    }

    /// Reads YAML that is in memory. `name` is what diagnostics call it; `use` and `extends` find only built-in files.
    pub fn parse(name: &str, yaml: impl AsRef<[u8]>) -> Result<Self, Diagnostics> {
        Self::model_in(Source::from_bytes(name, yaml.as_ref()))
    }

    /// The model's name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The built-in model of this name, if there is one.
    pub fn built_in(name: &str) -> Option<Result<Self, Diagnostics>> {
        Source::built_in(name).filter(|_| !name.contains('/')).map(Self::model_in)
    }

    /// The YAML of that model, for an editor.
    pub fn built_in_yaml(name: &str) -> Option<String> {
        Source::built_in(name).filter(|_| !name.contains('/')).map(|source| source.text)
    }

    /// Like [`load`](Self::load), but gives `None` for a sound file that only has types.
    #[doc(hidden)]
    pub fn check(path: &Path) -> Result<Option<Self>, Diagnostics> {
        Self::read(Source::from_file(path)).map(|(definition, _)| definition)
    }

    #[doc(hidden)]
    pub fn model(&self) -> &Arc<Model> {
        &self.0
    }

    #[doc(hidden)]
    pub fn of(model: Arc<Model>) -> Self {
        Self(model)
    }

    fn model_in(source: Source) -> Result<Self, Diagnostics> {
        let (definition, sources) = Self::read(source)?;
        definition.ok_or_else(|| {
            let error =
                Diagnostic::located(Code::MissingKey, Location::File(0), "this file has no `name` and no `frames`");
            Diagnostics::new(sources, vec![error.help("a file of types is for other definitions to `use`")])
        })
    }

    fn read(source: Source) -> Result<(Option<Self>, Vec<Source>), Diagnostics> {
        let Attempt { model, loader } = inherit::check(&source);
        if !loader.errors.is_empty() {
            return Err(Diagnostics::new(loader.sources, loader.errors));
        }
        let files = loader.sources.iter().filter_map(|source| source.path.clone()).collect();
        Ok((model.map(|model| Self(Arc::new(Model { files, ..model }))), loader.sources))
    }
}
