//! Generating from a build script.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::{Definition, Derives, Diagnostics};

/// Writes a definition's module to `$OUT_DIR/NAME.rs`, where NAME is the model's.
///
/// ```no_run
/// // In build.rs:
/// tagwire_codegen::Build::new("reader.yaml").run()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// The crate then has `include!(concat!(env!("OUT_DIR"), "/NAME.rs"));`, and depends on `tagwire-runtime`.
#[derive(Debug, Clone)]
#[must_use]
pub struct Build {
    path: PathBuf,
    derives: Derives,
}

impl Build {
    /// For the definition at this path.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self { path: path.as_ref().to_owned(), derives: Derives::default() }
    }

    /// Has the types implement `Serialize` and `Deserialize`, which needs the runtime's feature `serde`.
    pub fn serde(self) -> Self {
        Self { derives: Derives { serde: true, ..self.derives }, ..self }
    }

    /// Has the types implement `defmt::Format`, which needs `defmt` and the runtime's feature of that name.
    pub fn defmt(self) -> Self {
        Self { derives: Derives { defmt: true, ..self.derives }, ..self }
    }

    /// Writes the module, and tells cargo to run the script again when a file of the definition changes.
    ///
    /// It returns the module's path. The error shows the YAML lines at fault, also when `main` returns it.
    pub fn run(self) -> Result<PathBuf, Diagnostics> {
        let definition = Definition::load(&self.path)?;
        definition.model().files.iter().for_each(|file| println!("cargo::rerun-if-changed={}", file.display()));
        let folder = env::var_os("OUT_DIR")
            .ok_or_else(|| Diagnostics::of_file(&self.path, "OUT_DIR is not set; `Build` is for build scripts"))?;
        let path = Path::new(&folder).join(definition.name()).with_extension("rs");
        fs::write(&path, definition.to_rust(self.derives))
            .map_err(|error| Diagnostics::of_file(&path, &format!("the file can't be written: {error}")))?;
        Ok(path)
    }
}
