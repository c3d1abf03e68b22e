//! The `tagwire` command. Its flags and JSON are its interface; this library is only for the project's own tests.
//!
//! ```sh
//! tagwire encode mm read_tag bank=tid start=0 words=6
//! tagwire decode mm capture.txt
//! ```

#[doc(hidden)]
pub mod capture;
mod commands;
#[doc(hidden)]
pub mod failure;
mod hints;
#[doc(hidden)]
pub mod line;
mod live;
mod show;
mod signals;
mod stdout;
#[doc(hidden)]
pub mod target;
#[doc(hidden)]
pub mod transcript;

use std::process::ExitCode;

use clap::Parser;
#[doc(hidden)]
pub use commands::decode;
use commands::*;

/// Speaks serial RFID readers' protocols, as a YAML definition describes them.
#[derive(Parser)]
#[command(name = "tagwire", version)]
enum Cli {
    /// Lists the models, or one model's commands and fields
    List(list::Arguments),
    /// Checks definitions and runs their examples
    Check(check::Arguments),
    /// Writes a Rust crate, a reference page or a Wireshark dissector
    Generate(generate::Arguments),
    /// Decodes a capture
    Decode(decode::Arguments),
    /// Prints a request's bytes
    Encode(encode::Arguments),
    /// Sends a command to a reader, and prints what answers it
    Call(call::Arguments),
    /// Reads tags, alike for every model
    Inventory(inventory::Arguments),
    /// Sends a reader an image, such as firmware
    Upload(upload::Arguments),
    /// Runs a simulated reader, and prints the port to use
    Simulate(simulate::Arguments),
    /// Ranks the built-in models by how much of a capture they explain
    Detect(detect::Arguments),
    /// Writes a definition to start from
    New(new::Arguments),
    /// Finds the checksum that fits a few frames
    Checksum(checksum::Arguments),
    /// Prints a script that lets a shell complete this command
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command with the process's arguments.
#[doc(hidden)]
pub fn main() -> ExitCode {
    failure::exit(match Cli::parse() {
        Cli::List(arguments) => list::run(&arguments),
        Cli::Check(arguments) => check::run(&arguments),
        Cli::Generate(arguments) => generate::run(&arguments),
        Cli::Decode(arguments) => decode::run(&arguments),
        Cli::Encode(arguments) => encode::run(&arguments),
        Cli::Call(arguments) => call::run(&arguments),
        Cli::Inventory(arguments) => inventory::run(&arguments),
        Cli::Upload(arguments) => upload::run(&arguments),
        Cli::Simulate(arguments) => simulate::run(&arguments),
        Cli::Detect(arguments) => detect::run(&arguments),
        Cli::New(arguments) => new::run(&arguments),
        Cli::Checksum(arguments) => checksum::run(&arguments),
        Cli::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut <Cli as clap::CommandFactory>::command(), "tagwire", &mut script);
            stdout::print(&String::from_utf8_lossy(&script))
        }
    })
}
