//! Writes what crosses the line as a capture.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tagwire_dynamic::describe::Description;
use tagwire_dynamic::text::hex;
use tagwire_dynamic::{Model, Side};

use super::timestamp;
use crate::failure::warn;
use crate::show::mark;

/// A capture in the plain form. Nothing is buffered, so it is whole however the command ends.
pub struct Recording {
    path: PathBuf,
    file: io::Result<File>,
}

impl Recording {
    pub fn create(path: &Path, model: &Model, description: &Description) -> Result<Self> {
        let framing = (description.framings.len() > 1).then(|| format!(", framing {}", model.framing()));
        let title = format!("# Model {}{}\n", model.name(), framing.unwrap_or_default());
        let file = File::create(path).and_then(|mut file| file.write_all(title.as_bytes()).map(|()| file));
        Ok(Self { path: path.to_owned(), file: Ok(file.with_context(|| cannot_write(path))?) })
    }

    pub fn bytes(&mut self, from: Side, bytes: &[u8]) {
        if !bytes.is_empty() {
            self.line(&format!("{} {}  # {}\n", mark(from), hex(bytes, " "), timestamp()));
        }
    }

    pub fn reopened(&mut self) {
        self.line("# The port was opened again\n");
    }

    /// A full disk must not cut a command short, least of all a firmware update, so its error waits for the end.
    fn line(&mut self, line: &str) {
        if let Ok(Err(error)) = self.file.as_mut().map(|file| file.write_all(line.as_bytes())) {
            warn(&format!("the recording ends here: {error}"));
            self.file = Err(error);
        }
    }

    pub fn finish(self) -> Result<()> {
        self.file.map(drop).with_context(|| cannot_write(&self.path))
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot record to {}", path.display())
}
