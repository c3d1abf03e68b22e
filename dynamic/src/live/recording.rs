//! Writes what crosses the line as a capture.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use super::{Cause, Connector, Error, FrontEnd};
use crate::Side;
use crate::text::{hex, mark};

/// A capture in the plain form. Nothing is buffered, so it is whole however the program ends.
pub struct Recording {
    path: PathBuf,
    file: io::Result<File>,
    front: Arc<dyn FrontEnd>,
}

impl Recording {
    pub fn create(path: &Path, connector: &Connector) -> Result<Self, Error> {
        let model = connector.model();
        let framing = (connector.description().framings.len() > 1).then(|| format!(", framing {}", model.framing()));
        let title = format!("# Model {}{}\n", model.name(), framing.unwrap_or_default());
        let file = File::create(path).and_then(|mut file| file.write_all(title.as_bytes()).map(|()| file));
        let file = Ok(file.map_err(|error| cannot_write(path, error))?);
        Ok(Self { path: path.to_owned(), file, front: connector.front.clone() })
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
            self.front.warn(&format!("the recording ends here: {error}"));
            self.file = Err(error);
        }
    }

    pub fn finish(self) -> Result<(), Error> {
        self.file.map(drop).map_err(|error| cannot_write(&self.path, error))
    }
}

/// The present moment in UTC, such as `2026-03-01T10:15:02.120Z`.
pub fn timestamp() -> String {
    humantime::format_rfc3339_millis(SystemTime::now().max(UNIX_EPOCH)).to_string()
}

fn cannot_write(path: &Path, error: io::Error) -> Error {
    let text = format!("cannot record to {}: {error}", path.display());
    Error::new(Cause::Recording(error), text)
}
