//! `cargo xtask`. It links no generated crate, so it builds even when those are broken.

mod examples;
mod generate;
mod web;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use clap::Parser;

/// The repository's own tasks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Writes everything that comes from the definitions
    Generate {
        /// Write nothing, and fail if anything is stale
        #[arg(long)]
        check: bool,
    },
    /// Times generated code against hand-written code and other generators
    Bench {
        /// Print one JSON object for each result
        #[arg(long)]
        json: bool,
    },
    /// Builds and runs the crates in examples/ that stand outside the workspace
    Examples,
    /// Builds the workbench into target/web/. It needs Node.js 20 or later.
    Web,
    /// Prints what `tagwire decode --json` does, from the generated crate: MODEL FILE [--framing ..] [--set ..]
    Replay {
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<OsString>,
    },
}

fn main() -> ExitCode {
    let done = match Task::parse() {
        Task::Generate { check } => generate::run(&root(), check),
        Task::Bench { json } => {
            let mut bench =
                cargo("run --quiet --release --manifest-path bench/Cargo.toml --target-dir target/bench --");
            // Otherwise, where a loop happens to lie moves a ratio by a tenth.
            bench.env("RUSTFLAGS", "-Cllvm-args=-align-loops=64");
            run(bench.args(json.then_some("--json")).current_dir(root()))
        }
        Task::Examples => examples::check(&root()),
        Task::Web => web::build(&root()),
        Task::Replay { arguments } => run(cargo("run --quiet --package tagwire-tests --bin replay --").args(arguments)),
    };
    done.map_or_else(
        |error| {
            eprintln!("{error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn root() -> PathBuf {
    // Cargo sets this for each run, which holds even if the checkout has moved since the build.
    let own = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").into());
    Path::new(&own).parent().map(Path::to_owned).unwrap_or_default()
}

fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args(arguments.split_whitespace());
    command
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("{command:?} can't be run"))?;
    ensure!(status.success(), "{command:?} failed");
    Ok(())
}
