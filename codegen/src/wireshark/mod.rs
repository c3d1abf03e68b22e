//! The Wireshark back end.

use crate::interpret::Interpreter;
use crate::output::Output;

/// A Lua dissector, whose preferences start at the interpreter's framing and settings.
pub fn dissector(engine: &Interpreter, command: &str) -> Output {
    Output::new(
        format!("{}.lua", engine.model().name),
        ("--", ""),
        &format!(". Run `{command}` to write it again."),
        "",
    )
}
