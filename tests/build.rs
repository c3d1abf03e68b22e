//! Generates a module for each file in definitions/, and a doc test for each Rust snippet in the docs.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use tagwire_codegen::Build;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut modules, mut calls) = (String::new(), String::new());
    for file in files_in("definitions", "yaml")? {
        let module = Build::new(&file).serde().run()?;
        writeln!(modules, "include!({module:?});")?;
        writeln!(calls, "$each!({}, $crate::definitions::r#{}::Model);", stem(&file), stem(&module))?;
    }
    let each = format!(
        "/// Calls a macro for each file in definitions/, with the file's name and its `Model` type.\n\
         #[macro_export]\n\
         macro_rules! for_each_test_model {{ ($each:ident) => {{ {calls} }}; }}"
    );
    fs::write(Path::new(&env::var("OUT_DIR")?).join("all.rs"), modules + &each)?;
    fs::write(Path::new(&env::var("OUT_DIR")?).join("snippets.md"), snippets()?)?;
    Ok(())
}

/// Each snippet under its page's name, with an end that lets it use `?`.
fn snippets() -> Result<String, Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../README.md");
    let mut pages = vec![PathBuf::from("../README.md")];
    pages.extend(files_in("../docs", "md")?);
    // The guide's snippets are parts of the crates in examples/, which a test of the command checks.
    pages.retain(|page| stem(page) != "adding-a-reader");
    let mut all = String::new();
    for page in pages {
        for rest in fs::read_to_string(&page)?.split("```rust").skip(1) {
            let snippet = rest.split("```").next().unwrap_or_default();
            if snippet.starts_with(",ignore") {
                return Err(format!("{} has a snippet that is not compiled", page.display()).into());
            }
            writeln!(all, "# {}\n\n```rust{snippet}Ok::<(), Box<dyn std::error::Error>>(())\n```\n", stem(&page))?;
        }
    }
    Ok(all)
}

fn files_in(folder: &str, extension: &str) -> io::Result<Vec<PathBuf>> {
    println!("cargo::rerun-if-changed={folder}");
    let mut files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|own| own == extension));
    files.sort();
    Ok(files)
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
