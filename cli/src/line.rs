//! One line of `decode --json`.

use serde_json::Value as Json;
use tagwire_codegen::interpret::{Decoded, Input, Interpreter, json};
use tagwire_codegen::ir::*;
use tagwire_runtime::{Damage, Side};

/// Bytes of a capture, and where they lie.
#[derive(Debug, Clone, Copy)]
pub struct Place<'a> {
    /// Who sent them.
    pub from: Side,
    /// How many bytes that side sent before them.
    pub offset: u64,
    /// The bytes.
    pub bytes: &'a [u8],
}

/// The name that a message goes by: its command's, if it has one.
pub fn name(engine: &Interpreter, message: MessageId, command: Option<CommandId>) -> &str {
    let model = engine.model();
    command.map_or(&model.messages[message].name, |command| &model.commands[command].name)
}

/// Calls `each` with the name and value of every header field that a message's name doesn't fix.
///
/// Returns the layout's name, if the message can come in others too.
pub fn open_header<'e>(
    engine: &'e Interpreter,
    from: Side,
    message: Option<(MessageId, Option<CommandId>)>,
    header: &Header,
    mut each: impl FnMut(&'e str, u64),
) -> Option<&'e str> {
    let model = engine.model();
    let own: Option<&Message> = message.map(|(index, _)| &model.messages[index]);
    let is_fixed = |field: HeaderId| {
        let has_one = |fixed: &HeaderMatch| fixed.values(field).is_some_and(|values| values.len() == 1);
        match (own, message) {
            // An error goes by its command's name, which fixes only what it repeats of the request.
            (Some(error), Some((index, command))) if error.kind == Kind::Error => {
                let mut answers = command.iter().flat_map(|command| &model.commands[*command].answers);
                !has_one(&error.header) && answers.any(|answer| answer.message == index && has_one(&answer.header))
            }
            _ => own.is_some_and(|own| has_one(&own.header)),
        }
    };
    let layouts = engine.framing().layouts(from);
    let layout = layouts.iter().find(|layout| layout.name == header.layout.unwrap_or(LayoutId::FIRST))?;
    layout
        .header
        .iter()
        .filter(|field| !is_fixed(**field))
        .for_each(|&field| each(&model.header[field].name, header[field]));
    let carries = |layout: &&Layout| own.is_none_or(|own| own.header.layouts.contains(layout.name));
    (layouts.len() > 1 && layouts.iter().filter(carries).count() > 1).then(|| model.layout_name(layout.name))
}

fn begin(out: &mut Vec<u8>, place: Place, kind: &str, name: Option<&str>) {
    match place.from {
        Side::Host => out.extend_from_slice(br#"{"from":"host","kind":"#),
        Side::Reader => out.extend_from_slice(br#"{"from":"reader","kind":"#),
    }
    json::word(out, kind);
    out.extend_from_slice(br#","name":"#);
    match name {
        Some(name) => json::word(out, name),
        None => out.extend_from_slice(b"null"),
    }
    out.extend_from_slice(br#","offset":"#);
    json::integer(out, place.offset.into());
}

fn header(
    out: &mut Vec<u8>,
    engine: &Interpreter,
    from: Side,
    message: Option<(MessageId, Option<CommandId>)>,
    header: &Header,
) {
    out.extend_from_slice(br#","header":{"#);
    let layout = open_header(engine, from, message, header, |name, value| {
        json::key(out, name);
        json::integer(out, value.into());
    });
    if let Some(layout) = layout {
        json::key(out, "layout");
        json::word(out, layout);
    }
    out.extend_from_slice(br#"},"fields":"#);
}

fn end(out: &mut Vec<u8>, place: Place) {
    out.extend_from_slice(br#","bytes":"#);
    json::hex(out, place.bytes);
    out.extend_from_slice(b"}\n");
}

/// Writes a message that the interpreter has decoded.
pub fn decoded(out: &mut Vec<u8>, engine: &Interpreter, place: Place, values: &Header, decoded: &Decoded) {
    let fields = |out: &mut Vec<u8>| {
        json::fields(out, engine.model(), &engine.model().body(decoded.message).fields, decoded.value.many())
    };
    let meaning = || engine.meaning(decoded.message, &decoded.value);
    message(out, engine, place, (decoded.message, decoded.command), values, fields, meaning);
}

/// Writes a message, given its index and its command's, a way to write its fields, and an error's meaning.
pub fn message(
    out: &mut Vec<u8>,
    engine: &Interpreter,
    place: Place,
    (index, command): (MessageId, Option<CommandId>),
    values: &Header,
    fields: impl FnOnce(&mut Vec<u8>),
    meaning: impl FnOnce() -> String,
) {
    let own = &engine.model().messages[index];
    begin(out, place, own.kind.name(), Some(name(engine, index, command)));
    if own.kind == Kind::Error {
        json::key(out, "error");
        json::word(out, &own.name);
        json::key(out, "meaning");
        json::text(out, &meaning());
    }
    header(out, engine, place.from, Some((index, command)), values);
    fields(out);
    end(out, place);
}

/// Writes a sound frame that fits no message.
pub fn unknown(out: &mut Vec<u8>, engine: &Interpreter, place: Place, values: &Header, payload: &[u8], problem: &str) {
    begin(out, place, "unknown", None);
    json::key(out, "problem");
    json::text(out, problem);
    header(out, engine, place.from, None, values);
    out.extend_from_slice(br#"{"payload":"#);
    json::hex(out, payload);
    out.push(b'}');
    end(out, place);
}

/// Writes bytes that are in no frame.
pub fn noise(out: &mut Vec<u8>, place: Place, damage: Damage) {
    begin(out, place, "noise", None);
    json::key(out, "problem");
    json::text(out, &damage.to_string());
    end(out, place);
}

/// The values that a line's `fields` give.
pub fn input(json: &Json) -> Input {
    match json {
        Json::Null => Input::Null,
        Json::String(text) => Input::Text(text.clone()),
        Json::Array(elements) => Input::List(elements.iter().map(input).collect()),
        Json::Object(entries) => Input::Map(entries.iter().map(|(name, value)| (name.clone(), input(value))).collect()),
        scalar => Input::Text(scalar.to_string()),
    }
}
