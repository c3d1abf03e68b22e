//! A frame that the release decodes keeps its name, with its request and without.

use serde_json::Value as Json;
use tagwire_codegen::Definition;
use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::ir::{Kind, Value};
use tagwire_runtime::{Framing, Side};
use tagwire_tests::random;

use crate::yaml_files;

/// Each model as it was released, and as it is.
fn models() -> impl Iterator<Item = [Interpreter; 2]> {
    yaml_files("protocols").into_iter().map(|file| {
        let then = Definition::load(file).unwrap();
        let now = Definition::built_in(then.name()).expect("no model is withdrawn").unwrap();
        [then, now].map(|definition| Interpreter::new(definition.model().clone()))
    })
}

/// The line of `decode --json`, if the frame is a message. A request is remembered.
fn decode(engine: &mut Interpreter, from: Side, bytes: &[u8]) -> Option<Json> {
    let mut scratch = engine.scratch();
    let frame = engine.split(from, bytes, &mut scratch, true).ok()?.frame(bytes, &scratch);
    let decoded = engine.decode(from, &frame).ok()?;
    let line = tagwire_tests::json_line(engine, from, bytes);
    if from == Side::Host {
        engine.sent(decoded.command?, frame.header, &decoded.value);
    }
    serde_json::from_str(&line).ok()
}

/// Whether `now` has all that `then` has. Keys may be new, and a number may have gained a name.
fn keeps(then: &Json, now: &Json) -> bool {
    match (then, now) {
        (Json::Object(then), _) => then.iter().all(|(key, value)| key == "meaning" || keeps(value, &now[key])),
        (Json::Array(then), Json::Array(now)) => {
            then.len() == now.len() && then.iter().zip(now).all(|(then, now)| keeps(then, now))
        }
        _ => then == now || (then.is_number() && now.is_string()),
    }
}

/// Decodes a frame after the pending request and with none, and gives what both versions make of it.
fn readings(engines: &mut [Interpreter; 2], from: Side, bytes: &[u8]) -> Vec<(Json, Json)> {
    let mut alone = engines.clone();
    alone.iter_mut().for_each(Interpreter::forget_request);
    let read = |[then, now]: &mut [Interpreter; 2]| {
        Some((decode(then, from, bytes)?, decode(now, from, bytes).unwrap_or_default()))
    };
    [&mut alone, engines].into_iter().filter_map(read).collect()
}

#[test]
#[ignore = "needs the release's files"]
fn its_examples_keep_their_values() {
    for plain in models() {
        let model = plain[0].model().clone();
        for example in &model.examples {
            let mut engines = plain.clone();
            for engine in &mut engines {
                engine.use_framing(&model.framings[example.framing].name).unwrap();
                for (setting, value) in &example.settings {
                    engine.set(&model.settings[*setting].field.name, &value.to_string()).unwrap();
                }
            }
            for frame in &example.frames {
                for (then, now) in readings(&mut engines, frame.from, &frame.bytes) {
                    assert!(keeps(&then, &now), "{}: {then} is now {now}", model.name);
                }
            }
        }
    }
}

#[test]
#[ignore = "needs the release's files"]
fn random_frames_keep_their_names() {
    let rng = &mut random::seeded();
    for mut engines in models() {
        let (model, mut compared) = (engines[0].model().clone(), 0);
        for request in model.requests.iter().cycle().take(40 * model.requests.len()) {
            let answers = &model.commands[request.command.unwrap()].answers;
            let events = model.unasked.iter().filter(|one| model.messages[one.message].kind == Kind::Event);
            for candidate in [request].into_iter().chain(answers).chain(events) {
                let value = random::message(rng, &engines[0], candidate.message).unwrap_or(Value::Absent);
                let Ok(bytes) = random::frame(rng, &engines[0], candidate, &value) else { continue };
                for (then, now) in readings(&mut engines, model.messages[candidate.message].kind.side(), &bytes) {
                    let is_same = ["kind", "name", "error"].iter().all(|key| then[key] == now[key]);
                    assert!(is_same, "{}: {then} is now {now}", model.name);
                    compared += 1;
                }
            }
        }
        assert!(compared > 20 * model.messages.len(), "{}: only {compared} frames", model.name);
    }
}
