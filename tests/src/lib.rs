//! What the tests that cross crates share.

pub mod definitions;
pub mod dialogue;
pub mod noise;
pub mod pieces;
pub mod random;
pub mod twin;

use std::path::Path;

use tagwire_codegen::Definition;
use tagwire_codegen::interpret::Interpreter;
use tagwire_runtime::{Framing, Side};

/// The interpreter for a built-in model or a file in definitions/, once for each of its framings.
///
/// # Panics
///
/// If there is no such definition, or it is wrong.
pub fn engines(name: &str) -> Vec<Interpreter> {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("definitions/{name}.yaml"));
    let loaded = Definition::built_in(name).unwrap_or_else(|| Definition::load(file));
    let model = loaded.unwrap_or_else(|error| panic!("{error}")).model().clone();
    let in_framing = |name: &str| {
        let mut engine = Interpreter::new(model.clone());
        engine.use_framing(name).expect("the name is the model's own");
        engine
    };
    model.framings.iter().map(|framing| in_framing(&framing.name)).collect()
}

/// Such as `ex10 (tcp)`, or only the model's name if it has one framing.
pub fn title(engine: &Interpreter) -> String {
    match engine.model().framings.as_slice() {
        [_] => engine.model().name.clone(),
        framings => format!("{} ({})", engine.model().name, framings[engine.framing_id()].name),
    }
}

/// The interpreter's line of `decode --json` for a frame.
///
/// # Panics
///
/// If the bytes are no sound frame.
pub fn json_line(engine: &Interpreter, from: Side, bytes: &[u8]) -> String {
    let (mut scratch, mut line) = (engine.scratch(), Vec::new());
    let frame = engine.split(from, bytes, &mut scratch, true).expect("the frame is sound").frame(bytes, &scratch);
    tagwire_dynamic::Model::from(engine.clone()).decode_frame(from, 0, &frame).write_json(&mut line);
    String::from_utf8(line).expect("JSON is UTF-8")
}

#[cfg(doctest)]
#[doc = include_str!(concat!(env!("OUT_DIR"), "/snippets.md"))]
mod snippets {}
