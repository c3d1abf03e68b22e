//! The `tagwire` command. It checks definitions, generates crates from them, decodes captures and talks to readers.
//!
//! ```console
//! $ tagwire encode mm inventory
//! 7C FF FF 20 00 00 66
//! ```
//!
//! It only parses flags, opens ports and prints. The work is done by `tagwire-dynamic`, and by `tagwire-codegen` for
//! `check`, `generate` and `new`. Programs use those crates, or this command's flags and JSON.

mod commands;
mod failure;
mod hints;
mod live;
mod show;
mod signals;
mod source;
mod stdout;
mod target;

use std::ffi::OsString;

use clap::Parser;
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
    /// Reads, writes, locks or kills one tag, alike for every model
    #[command(subcommand)]
    Tag(tag::Arguments),
    /// Shows, changes, saves or loads a reader's configuration
    Config(config::Arguments),
    /// Finds out which reader is on a port, or lists the serial ports
    Probe(probe::Arguments),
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

/// Runs the command as this process, and returns its exit status. The first argument is the program's name.
///
/// It is for programs that carry the command, as the Python package does. It can take over signals and end the process.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    failure::exit(match Cli::parse_from(arguments) {
        Cli::List(arguments) => list::run(&arguments),
        Cli::Check(arguments) => check::run(&arguments),
        Cli::Generate(arguments) => generate::run(&arguments),
        Cli::Decode(arguments) => decode::run(&arguments),
        Cli::Encode(arguments) => encode::run(&arguments),
        Cli::Call(arguments) => call::run(&arguments),
        Cli::Inventory(arguments) => inventory::run(&arguments),
        Cli::Tag(arguments) => tag::run(&arguments),
        Cli::Config(arguments) => config::run(&arguments),
        Cli::Probe(arguments) => probe::run(&arguments),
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
