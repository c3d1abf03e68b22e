//! Tries the three ways to use a definition from a user's crate.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::{cargo, run};

pub fn check(root: &Path) -> Result<()> {
    let generate = "run --quiet --package tagwire -- generate examples/acme.yaml --runtime . --out";
    run(cargo(generate).arg("examples/with-generated-crate/acme").current_dir(root))?;
    for name in ["with-generated-crate", "with-macro", "with-build-script"] {
        let folder = root.join("examples").join(name);
        fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        for task in ["run --quiet", "test --quiet --workspace"] {
            run(&mut cargo_in(root, &folder, task))?;
        }
    }
    ["with-macro", "with-build-script"].into_iter().try_for_each(|name| follows_edits(root, name))?;
    points_to_send(root)
}

fn target(root: &Path) -> PathBuf {
    root.join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// With the workspace's target folder and profile, most dependencies are built already.
fn cargo_in(root: &Path, folder: &Path, arguments: &str) -> Command {
    let mut command = cargo(arguments);
    command.current_dir(folder).env("CARGO_TARGET_DIR", target(root)).env("CARGO_PROFILE_DEV_DEBUG", "false");
    command
}

/// Edits a file that a copy of the example uses, and then breaks it.
fn follows_edits(root: &Path, name: &str) -> Result<()> {
    let (example, scratch) = (root.join("examples").join(name), target(root).join("edited"));
    let copy = scratch.join(name);
    fs::create_dir_all(copy.join("src"))?;
    for file in ["Cargo.lock", "build.rs", "src/main.rs"].into_iter().filter(|file| example.join(file).exists()) {
        let text = fs::read_to_string(example.join(file))?;
        fs::write(copy.join(file), text.replace("assert_eq!", "// "))?;
    }
    let manifest = fs::read_to_string(example.join("Cargo.toml"))?.replace(name, &format!("{name}-edited"));
    fs::write(copy.join("Cargo.toml"), manifest.replace("../..", &root.to_string_lossy().replace('\\', "/")))?;
    let definition =
        "{format: 1, name: acme, use: used, frames: {both: [start: marker, payload: {type: message, size: 1}]},
        commands: {set_power: {request: [power: u8], until: {silence: 1s}}}}";
    fs::write(scratch.join("acme.yaml"), definition)?;

    for (marker, expected) in [("A1", "[A1, 14]"), ("B2", "[B2, 14]"), ("GG", "3 |   marker: {const: GG}")] {
        fs::write(scratch.join("used.yaml"), format!("format: 1\ntypes:\n  marker: {{const: {marker}}}\n"))?;
        let output = cargo_in(root, &copy, "run --quiet --color never").output()?;
        let told = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        ensure!(told.contains(expected), "after an edit, {name} should show `{expected}`, but shows:\n{told}");
        ensure!(!told.contains("error[E"), "{name} shows a second error:\n{told}");
    }
    eprintln!("{name} follows edits, and shows the YAML line of a mistake");
    Ok(())
}

/// What the compiler says of `call` with a command that has items.
fn points_to_send(root: &Path) -> Result<()> {
    let (folder, model) = (target(root).join("edited/call-with-items"), root.join("generated/mm"));
    fs::create_dir_all(folder.join("src"))?;
    fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
    let needs = format!("tagwire-mm = {{ path = {model:?}, features = ['std'] }}");
    fs::write(
        folder.join("Cargo.toml"),
        format!("package.name = 'own'\npackage.edition = '2024'\ndependencies.{needs}\n[workspace]"),
    )?;
    let reader = "tagwire_mm::runtime::blocking::Reader::open(tagwire_mm::Model::new(), \"\").unwrap()";
    fs::write(folder.join("src/main.rs"), format!("fn main() {{ {reader}.call(&tagwire_mm::Inventory); }}"))?;
    let told = String::from_utf8(cargo_in(root, &folder, "check --quiet --color never").output()?.stderr)?;
    ensure!(told.contains("which `call` would lose: use `send`"), "`call` with items should point to `send`:\n{told}");
    Ok(())
}
