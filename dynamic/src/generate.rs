//! What `tagwire generate` writes, as text. Nothing here touches the disk.
//!
//! ```
//! use tagwire_dynamic::Model;
//! use tagwire_dynamic::generate::Runtime;
//!
//! let files = Model::open("mm")?.generate_crate(Runtime::Path("../runtime".to_owned()));
//! assert!(files[0].path == "Cargo.toml" && files[0].text.contains(r#"name = "tagwire-mm""#));
//! # Ok::<(), tagwire_dynamic::Error>(())
//! ```

#[doc(inline)]
pub use tagwire_codegen::Runtime;
use tagwire_codegen::output::Output;
use tagwire_codegen::{Package, dissector, reference};

use crate::Model;

/// What a file's first line tells its reader to run.
const COMMAND: &str = "tagwire generate";

/// A generated file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// Its place within the folder that it is written to, with `/` between names.
    pub path: String,
    /// What it holds.
    pub text: String,
}

impl Model {
    /// The files of a Rust crate.
    pub fn generate_crate(&self, runtime: Runtime) -> Vec<File> {
        let package = Package { runtime, metadata: String::new(), command: COMMAND.to_owned() };
        package.files(&self.definition()).into_iter().map(file).collect()
    }

    /// A reference page in Markdown.
    pub fn generate_page(&self) -> File {
        file(reference(&self.definition(), COMMAND))
    }

    /// A Wireshark dissector in Lua, whose preferences start at this model's framing and settings.
    pub fn generate_dissector(&self) -> File {
        file(dissector(self, COMMAND))
    }
}

fn file(Output { path, text }: Output) -> File {
    File { path: path.to_string_lossy().into_owned(), text }
}
