//! Links for the board, and makes each generated crate a module whose golden tests are plain functions.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rustc-link-search={}", env::var("CARGO_MANIFEST_DIR")?);
    println!("cargo::rustc-link-arg=-Tlink.x");
    println!("cargo::rerun-if-changed=memory.x");
    println!("cargo::rerun-if-changed=../generated");
    let (mut modules, mut tests) = (String::new(), String::new());
    for entry in fs::read_dir("../generated")? {
        let source = fs::canonicalize(entry?.path().join("src"))?;
        let Ok(golden) = fs::read_to_string(source.join("golden.rs")) else { continue };
        let model = source.parent().and_then(Path::file_name).unwrap_or_default().display();
        let root = fs::read_to_string(source.join("lib.rs"))?;
        let root = root[root.find("\nmod ").ok_or("no modules")?..].replace("#[cfg(test)]\nmod golden;", "");
        let public = golden.replace("#[test]\nfn ", "pub fn ");
        writeln!(modules, "#[path = {source:?}] mod {model} {{ {root} pub mod golden {{ {public} }} }}")?;
        for test in golden.split("#[test]\nfn ").skip(1).filter_map(|rest| rest.split('(').next()) {
            writeln!(tests, "(\"{model}::{test}\", {model}::golden::{test}),")?;
        }
    }
    let out = PathBuf::from(env::var("OUT_DIR")?).join("golden.rs");
    Ok(fs::write(out, format!("{modules}const TESTS: &[(&str, fn())] = &[{tests}];"))?)
}
