//! Embeds the built-in definitions, so that `use` and `extends` find them wherever the generator runs.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    // A package holds a copy behind the link; a checkout without symbolic links has only the original.
    let linked = package.join("protocols");
    let root = if linked.is_dir() { linked } else { package.join("../protocols") };
    println!("cargo::rerun-if-changed={}", root.display());

    let mut entries = Vec::new();
    collect(&root, "", &mut entries)?;
    entries.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("built_in.rs"), format!("&[{}]", entries.concat()))
}

fn collect(folder: &Path, prefix: &str, entries: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = format!("{prefix}{}", path.file_stem().unwrap_or_default().to_string_lossy());
        if path.is_dir() {
            collect(&path, &format!("{name}/"), entries)?;
        } else if path.extension().is_some_and(|extension| extension == "yaml") {
            entries.push(format!("({name:?}, include_bytes!({path:?})),"));
        }
    }
    Ok(())
}
