//! The commands that help to write a definition.

mod checksum;
mod guide;
mod new;
mod readme;
mod trial;

use std::path::Path;
use std::process::Command;

struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

fn tagwire(folder: &Path, arguments: &[&str]) -> Outcome {
    let output =
        Command::new(env!("CARGO_BIN_EXE_tagwire")).current_dir(folder).args(arguments).env("NO_COLOR", "1").output();
    let output = output.unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Outcome { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}
