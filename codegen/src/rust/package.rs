//! The files of a generated crate.

use std::path::PathBuf;

use super::code::{Code, code};
use super::docs::described;
use super::owned::OWNED;
use super::print::print;
use super::{Generator, Module, When, names};
use crate::Definition;
use crate::ir::Model;
use crate::markdown;
use crate::output::Output;

/// Where a generated crate finds `tagwire-runtime`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Runtime {
    /// In a registry.
    Registry,
    /// In this folder, absolute or from the crate.
    Path(String),
    /// In this git repository.
    Git(String),
}

/// What a generated crate's manifest says besides the model's name.
#[derive(Debug, Clone)]
pub struct Package {
    /// Where the runtime is.
    pub runtime: Runtime,
    /// More lines for the `[package]` table.
    pub metadata: String,
    /// The command that writes the crate again.
    pub command: String,
}

/// Those that only turn on the runtime's.
const FEATURES: [&str; 9] =
    ["alloc", "embedded-io", "embedded-io-async", "serde", "serialport", "small", "std", "tokio", "tokio-serial"];

/// What generated code and the runtime need. The tools may need a newer one.
const OLDEST_RUST: &str = "1.85";

fn toml_string(text: &str) -> String {
    let mut quoted = Vec::new();
    crate::interpret::json::text(&mut quoted, text);
    String::from_utf8_lossy(&quoted).into_owned()
}

impl Package {
    /// The crate's files.
    pub fn files(&self, definition: &Definition) -> Vec<Output> {
        let model = definition.model();
        let generator = Generator::new(model, When::Feature, When::Feature);
        let origin = format!(". Edit {}'s definition instead, and run `{}`.", model.name, self.command);
        let rust = |name: &str, doc: &[String], items: Code| {
            let doc: Vec<_> = doc.iter().map(|line| format!(" {line}").trim_end().to_owned()).collect();
            Output::new(format!("src/{name}.rs"), ("//", ""), &origin, &print(&code!(#(#![doc = #doc])* #items)))
        };
        let module = |Module { name, doc, items }: &Module| {
            // Choices of plain values need nothing else, unless they are serialised.
            let is_plain = model.enums.is_empty() && model.structs.len() == model.messages.len();
            let unused = (is_plain && *name == "types").then(|| code!(#[allow(unused_imports)]));
            let imports = (!items.is_empty()).then(|| code!(#unused use super::*;));
            rust(name, &[(*doc).to_owned()], code!(#imports #items))
        };
        let modules = generator.modules();
        let declared: Vec<_> = modules.iter().map(|module| names::field(module.name)).collect();
        let root = generator.root(&modules);
        let lib = code! {
            #![no_std]
            #![forbid(unsafe_code)]
            #![allow(clippy::large_enum_variant, reason = "there is no heap to box a variant on")]
            #![allow(clippy::collapsible_if, clippy::collapsible_match, clippy::nonminimal_bool, reason = "code follows the definition")]
            #(mod #declared;)*
            #root
            runtime::with_alloc!(#[allow(missing_docs)] pub mod owned;);
            #[cfg(test)]
            mod golden;
        };
        let golden = Module {
            name: "golden",
            doc: "The definition's examples, decoded and encoded.",
            items: generator.golden(),
        };
        let owned = Module { name: "owned", doc: OWNED.trim_start(), items: generator.owned() };
        let mut files = vec![
            Output::new("Cargo.toml", ("#", ""), &origin, &self.manifest(model)),
            Output::new("rustfmt.toml", ("#", ""), &origin, "disable_all_formatting = true\n"),
            rust("lib", &front_page(&generator), lib),
        ];
        files.extend(modules.iter().chain([&owned, &golden]).map(module));
        files
    }

    /// The files that another model's crate can have, but these lack.
    pub fn leftovers(files: &[Output]) -> Vec<PathBuf> {
        let optional = ["commands", "types"].map(|name| PathBuf::from(format!("src/{name}.rs")));
        optional.into_iter().filter(|path| files.iter().all(|file| file.path != *path)).collect()
    }

    fn manifest(&self, model: &Model) -> String {
        let version = env!("CARGO_PKG_VERSION");
        let source = match &self.runtime {
            Runtime::Registry => String::new(),
            Runtime::Path(path) => format!(", path = {}", toml_string(path)),
            Runtime::Git(url) => format!(", git = {}", toml_string(url)),
        };
        let about =
            if model.about.doc.is_empty() { format!("The {} protocol", model.name) } else { model.about.doc.clone() };
        let features: String =
            FEATURES.map(|feature| format!("{feature} = [\"tagwire-runtime/{feature}\"]\n")).concat();
        let heap = format!(
            "\n[dev-dependencies]\ntagwire-runtime = {{ version = \"{version}\"{source}, features = [\"alloc\"] }}\n"
        );
        let for_tests = if super::frames::has_large_frames(model) { heap } else { String::new() };
        format!(
            "[package]\nname = \"tagwire-{name}\"\ndescription = {about}\nversion = \"{version}\"\nedition = \"2024\"\n\
             rust-version = \"{rust}\"\n{metadata}\n[features]\n{features}\
             defmt = [\"dep:defmt\", \"tagwire-runtime/defmt\"]\n\n\
             [dependencies]\ndefmt = {{ version = \"1\", optional = true }}\n\
             tagwire-runtime = {{ version = \"{version}\"{source} }}\n{for_tests}",
            name = model.name,
            about = toml_string(&about),
            rust = OLDEST_RUST,
            metadata = self.metadata,
        )
    }
}

fn front_page(generator: &Generator) -> Vec<String> {
    let model = generator.model;
    let mut text = described(&model.about, &format!("The `{}` protocol.", model.name));
    text.push(
        "Start from [`Model`]. [`Request`] lists the commands, and [`Event`] what the reader sends unasked. To talk to a \
         reader, turn on the feature `serialport`, `std`, `tokio`, `embedded-io` or `embedded-io-async`, and see \
         [`runtime::client`]. The features `serde` and `defmt` give those crates' traits."
            .to_owned(),
    );
    let mut lines: Vec<String> =
        text.iter().flat_map(|text| markdown::lines(text, 100).into_iter().chain([String::new()])).collect();
    let example = generator.doc_example(&format!("tagwire_{}", model.name));
    lines.extend(format!("```\n{example}\n```").lines().map(str::to_owned));
    lines
}
