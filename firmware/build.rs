//! Generates the test definitions too, so that the proof covers every construct of the language.
//! They derive `defmt::Format`, which nothing else compiles for them.

use std::{env, fs, path::Path};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = "../tests/definitions";
    println!("cargo::rerun-if-changed={folder}");
    let (mut modules, mut calls) = (String::new(), String::new());
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "yaml") {
            let module = tagwire_codegen::Build::new(path).defmt().run()?;
            let name = module.file_stem().unwrap_or_default().to_string_lossy();
            modules += &format!("include!({module:?});\n");
            calls += &format!("$each!(r#{name}, crate::r#{name}::Model); ");
        }
    }
    let list = format!("{modules}macro_rules! for_each_test_model {{ ($each:ident) => {{ {calls} }}; }}\n");
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("test_models.rs"), list)?)
}
