//! Builds the workbench: its Rust as WebAssembly, and then the page around that.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::{cargo, run};

const TARGET: &str = "wasm32-unknown-unknown";

pub fn build(root: &Path) -> Result<()> {
    let (web, target) = (root.join("web"), root.join("target"));
    // `cargo-for` also serves a machine whose rustup can't add the target.
    let mut module = if cfg!(unix) { Command::new(root.join(".ci/cargo-for")) } else { cargo("") };
    module.args(if cfg!(unix) { &[TARGET, "build"][..] } else { &["build", "--target", TARGET] });
    run(module.args(["--locked", "--release", "--target-dir"]).arg(target.join("wasm")).current_dir(&web))?;

    let module = target.join("wasm").join(TARGET).join("release/tagwire_web.wasm");
    let mut bindgen = cargo("run --quiet --locked --package bindgen --target-dir");
    run(bindgen.arg(target.join("wasm")).arg(module).arg("build").current_dir(&web))?;

    // A crate that the page generates comes with the runtime, as no registry has that.
    let mut runtime = cargo("package --quiet --package tagwire-runtime --no-verify --allow-dirty --exclude-lockfile");
    run(runtime.args(["--target-dir", "web/build"]).current_dir(root))?;

    for task in ["ci --no-audit --no-fund --loglevel=error", "run --silent build"] {
        let mut npm = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
        run(npm.args(task.split(' ')).current_dir(&web))?;
    }
    Ok(())
}
