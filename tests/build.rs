//! Generates a module for each file in definitions/.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use tagwire_codegen::Build;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=definitions");
    let mut files =
        fs::read_dir("definitions")?.map(|entry| entry.map(|entry| entry.path())).collect::<Result<Vec<_>, _>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "yaml"));
    files.sort();

    let (mut modules, mut calls) = (String::new(), String::new());
    for file in files {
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
    Ok(())
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
