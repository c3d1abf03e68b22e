//! How the command ends when it fails, and its other messages on stderr.

use std::fmt;
use std::io::Write;

use anstyle::{AnsiColor, Style};
use tagwire_dynamic::live::{self, Cause};
use tagwire_dynamic::{Diagnostics, text};

/// The command line is wrong, which gives exit status 2.
#[derive(Debug)]
pub struct Usage(String);

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// A mistake on the command line.
pub fn usage(message: impl ToString) -> anyhow::Error {
    Usage(message.to_string()).into()
}

/// Nobody reads stdout any more, which is a quiet end.
#[derive(Debug)]
pub struct Unheard;

impl fmt::Display for Unheard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("stdout is closed")
    }
}

impl std::error::Error for Unheard {}

/// Reports how a command ended, and returns its exit status.
pub fn exit(outcome: anyhow::Result<()>) -> u8 {
    let Err(error) = outcome else { return 0 };
    if error.is::<Unheard>() {
        return 0;
    }
    match error.downcast_ref::<Diagnostics>() {
        Some(diagnostics) => report(diagnostics),
        None => self::error(&format!("{error:#}")),
    }
    let is_misuse = error.downcast_ref().is_some_and(|own: &live::Error| matches!(own.cause(), Cause::Usage));
    if is_misuse || error.is::<Usage>() { 2 } else { 1 }
}

/// Shows what is wrong with a definition.
pub fn report(diagnostics: &Diagnostics) {
    tell(&format!("{}\n", diagnostics.colored()));
}

/// Writes a line to stderr. Unlike `eprintln!`, it doesn't panic if that is closed.
pub fn tell(line: &str) {
    let _ = writeln!(anstream::stderr(), "{line}");
}

/// Tells of a failure.
pub fn error(message: &str) {
    labelled("error", AnsiColor::Red, message);
}

/// Tells of something that may be wrong.
pub fn warn(message: &str) {
    labelled("warning", AnsiColor::Yellow, message);
}

/// Tells of something worth knowing.
pub fn note(message: &str) {
    labelled("note", AnsiColor::Cyan, message);
}

fn labelled(label: &str, colour: AnsiColor, message: &str) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    // A message can quote a capture or a reader.
    let message = text::visible(message);
    tell(&format!("{style}{label}{style:#}: {message}"));
}
