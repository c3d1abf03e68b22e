//! What is too large is refused in plain words, and `generate` harms nothing.

mod definitions;
mod input;
mod output;

use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};

#[derive(Debug)]
struct Outcome {
    status: Option<i32>,
    stderr: String,
}

impl Outcome {
    #[track_caller]
    fn passes(&self) {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
    }

    #[track_caller]
    fn refuses(&self, reason: &str) {
        assert!(self.status == Some(1) && self.stderr.contains(reason), "no `{reason}` in {self:?}");
    }
}

/// Runs the command in a folder, and feeds it `input` for as long as it reads.
fn fed(folder: &Path, arguments: &[&str], mut input: impl Read + Send) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tagwire"));
    command.current_dir(folder).args(arguments).env("NO_COLOR", "1");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || io::copy(&mut input, &mut stdin).is_ok());
        child.wait_with_output().unwrap()
    });
    Outcome { status: output.status.code(), stderr: String::from_utf8(output.stderr).unwrap() }
}

fn tagwire(folder: &Path, arguments: &[&str]) -> Outcome {
    fed(folder, arguments, io::empty())
}
