//! `decode`, `detect` and `encode --json`, run as a user runs them.

mod detect;
mod encode;
mod examples;
mod hints;
mod order;
mod people;
mod pipes;
mod sides;
mod status;

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value as Json;

// Frames from the manuals of mm and rf385.
const INVENTORY: &str = "7C FF FF 20 00 00 66";
const TAG: &str = "CC FF FF 20 02 10 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 C9 83";
const GET_POWER: &str = "01 00 24 03 00 00 01 98 B1";
const POWER: &str = "01 FF 06 01 0A A6 51";

#[derive(Debug)]
struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Outcome {
    fn json(&self) -> Vec<Json> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The values of these keys, for each line of JSON.
    fn columns(&self, keys: &[&str]) -> Vec<String> {
        let plain = |value: &Json| value.as_str().map_or(value.to_string(), str::to_owned);
        self.json().iter().map(|line| keys.iter().map(|key| plain(&line[key])).collect::<Vec<_>>().join(" ")).collect()
    }
}

/// The command with pipes at all ends, and nothing in its environment that asks for colour or against it.
fn tagwire(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tagwire"));
    command.args(arguments).env_remove("NO_COLOR").env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Outcome {
    let mut child = command.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = std::thread::scope(|scope| {
        // The command may end before it has read all.
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().unwrap()
    });
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { status: output.status.code().unwrap(), stdout, stderr }
}

fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    finish(&mut tagwire(arguments), input)
}

fn decode(model: &str, capture: &str) -> Outcome {
    run(&["decode", model, "--json"], capture)
}
