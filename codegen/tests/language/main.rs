//! The definition language as its authors meet it.

mod diagnostics;
mod manual;
mod reference;
mod saved;
mod schema;
mod siblings;

use std::path::{Path, PathBuf};

/// A path within the repository.
fn path(inner: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(inner)
}

/// What definitions in tests have unless they say otherwise.
const FRAMES: &str = "\
frames:
  both: [start: {const: A5}, code: u8, length: {type: u8, size_of: payload}, payload: message]
";
