//! Everything that is generated from protocols/ and from the test definitions.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use tagwire_codegen::output::{self, Output};
use tagwire_codegen::{Definition, Package, Runtime};

const COMMAND: &str = "cargo xtask generate";
const ORIGIN: &str = ". Run `cargo xtask generate` to write it again.";
/// The folders that hold generated files only, which go when their definition does.
const OWNED: [&str; 2] = ["generated", "docs/readers"];

pub fn run(root: &Path, check: bool) -> Result<()> {
    let files = outputs(root)?;
    let stale: Vec<_> = files.iter().filter(|file| !file.is_current(root)).map(|file| file.path.clone()).collect();
    let mut orphans = Vec::new();
    OWNED.iter().try_for_each(|folder| find_generated(root, Path::new(folder), &mut orphans))?;
    orphans.retain(|path| files.iter().all(|file| file.path != *path));
    if check {
        let listed: String = stale.iter().chain(&orphans).map(|path| format!("\n  {}", path.display())).collect();
        ensure!(listed.is_empty(), "these files are stale; run `{COMMAND}`:{listed}");
        return Ok(());
    }
    output::write(root, &files)?;
    for orphan in &orphans {
        fs::remove_file(root.join(orphan))?;
        // Only an empty folder can be removed this way.
        orphan.ancestors().skip(1).take(2).for_each(|folder| drop(fs::remove_dir(root.join(folder))));
    }
    eprintln!("{} files are current; {} were written and {} removed", files.len(), stale.len(), orphans.len());
    Ok(())
}

fn outputs(root: &Path) -> Result<Vec<Output>> {
    let definitions = load(&root.join("protocols"))?;
    let package = Package {
        runtime: Runtime::Path("../../runtime".to_owned()),
        metadata: "license.workspace = true\nkeywords.workspace = true\nreadme.workspace = true\ncategories = [\"no-std::no-alloc\", \"hardware-support\"]\n".to_owned(),
        command: COMMAND.to_owned(),
    };
    let mut files = Vec::new();
    for definition in &definitions {
        let folder = Path::new("generated").join(definition.name());
        files
            .extend(package.files(definition).into_iter().map(|file| Output { path: folder.join(&file.path), ..file }));
        let page = tagwire_codegen::reference(definition, COMMAND);
        files.push(Output { path: Path::new("docs/readers").join(&page.path), ..page });
    }
    files.push(tagwire_codegen::schema("docs/definition.schema.json", COMMAND));
    files.extend(list_crate(&definitions));
    Ok(files)
}

fn load(folder: &Path) -> Result<Vec<Definition>> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "yaml"));
    paths.sort();
    let (mut definitions, mut errors) = (Vec::new(), Vec::new());
    for path in &paths {
        let shown = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path);
        match Definition::load(shown) {
            Ok(definition) if path.file_stem().is_some_and(|stem| stem == definition.name()) => {
                definitions.push(definition)
            }
            Ok(definition) => {
                errors.push(format!("{} must be called {}.yaml, after its model", shown.display(), definition.name()))
            }
            Err(diagnostics) => errors.push(diagnostics.to_string()),
        }
    }
    if !errors.is_empty() {
        bail!("{}\n\nNothing was generated.", errors.join("\n\n"));
    }
    Ok(definitions)
}

/// The crate through which tests reach every generated crate.
fn list_crate(definitions: &[Definition]) -> [Output; 3] {
    let names = || definitions.iter().map(Definition::name);
    let dependencies: String = names().map(|name| format!("tagwire-{name} = {{ path = \"../{name}\" }}\n")).collect();
    let features: String = names().map(|name| format!("    \"tagwire-{name}/serde\",\n")).collect();
    let manifest = format!(
        "[package]\nname = \"tagwire-all-models\"\npublish = false\nedition.workspace = true\n\n\
         [features]\nserde = [\n{features}]\n\n[dependencies]\n{dependencies}"
    );
    let exports: String = names().map(|name| format!("pub use tagwire_{name};\n")).collect();
    let calls: String =
        names().map(|name| format!("        $each!({name}, $crate::tagwire_{name}::Model);\n")).collect();
    let source = format!(
        "//! Every built-in model, for tests.\n\n#![no_std]\n\n{exports}\n\
         /// Calls a macro for each model, with its name and its `Model` type.\n\
         #[macro_export]\nmacro_rules! for_each_model {{\n    ($each:ident) => {{\n{calls}    }};\n}}\n"
    );
    let folder = Path::new("generated/all-models");
    [
        Output::new(folder.join("Cargo.toml"), ("#", ""), ORIGIN, &manifest),
        Output::new(folder.join("rustfmt.toml"), ("#", ""), ORIGIN, "disable_all_formatting = true\n"),
        Output::new(folder.join("src/lib.rs"), ("//", ""), ORIGIN, &source),
    ]
}

fn find_generated(root: &Path, folder: &Path, found: &mut Vec<PathBuf>) -> Result<()> {
    for entry in fs::read_dir(root.join(folder)).into_iter().flatten() {
        let entry = entry?;
        let path = folder.join(entry.file_name());
        if entry.file_type()?.is_dir() && entry.file_name() != "target" {
            find_generated(root, &path, found)?;
        } else if output::is_generated(&entry.path()) {
            found.push(path);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_committed_files_are_current() {
        super::run(&crate::root(), true).unwrap();
    }
}
