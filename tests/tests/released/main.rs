//! Today's definitions against those of the release, whose files `.ci/promises` puts in `TAGWIRE_RELEASE`.

mod frames;
mod siblings;

use std::fs;
use std::path::{Path, PathBuf};

use tagwire_codegen::Definition;

fn released(inner: &str) -> PathBuf {
    Path::new(&std::env::var_os("TAGWIRE_RELEASE").expect("run this through .ci/promises")).join(inner)
}

fn yaml_files(folder: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(released(folder)).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = all.filter(|path| path.extension().is_some_and(|extension| extension == "yaml")).collect();
    assert!(!files.is_empty(), "{folder}");
    files
}

#[test]
#[ignore = "needs the release's files"]
fn its_definitions_check_in_place_and_beside_todays_built_in_files() {
    for file in ["protocols", "tests/definitions", "examples", "cli/src/commands/new"].map(yaml_files).concat() {
        Definition::load(&file).unwrap();
        Definition::parse(&file.display().to_string(), fs::read(&file).unwrap()).unwrap();
    }
}
