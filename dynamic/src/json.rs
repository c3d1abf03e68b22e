//! A record as one line of JSON.

use serde_json::Value as Json;
use tagwire_codegen::interpret::{Input, Interpreter, json};
use tagwire_codegen::ir::{self, CommandId, Header, HeaderField, HeaderId, HeaderMatch, Layout, LayoutId, MessageId};

use crate::transcript::Excerpt;
use crate::{Content, Kind, Record, Side};

/// Which message a frame holds.
#[derive(Debug, Clone, Copy)]
pub struct Identity {
    pub message: MessageId,
    /// The command that it belongs to, if that is known.
    pub command: Option<CommandId>,
}

impl Identity {
    /// The name that it goes by: its command's, if it has one.
    #[inline]
    pub fn name(self, model: &ir::Model) -> &str {
        self.command.map_or(&model.messages[self.message].name, |command| &model.commands[command].name)
    }

    /// Whether that name leaves a header field only one value.
    #[inline]
    fn fixes(self, model: &ir::Model, field: HeaderId) -> bool {
        let has_one = |fixed: &HeaderMatch| fixed.values(field).is_some_and(|values| values.len() == 1);
        let own = &model.messages[self.message];
        if own.kind != Kind::Error {
            return has_one(&own.header);
        }
        // An error goes by its command's name, which fixes only what it repeats of the request.
        let mut answers = self.command.iter().flat_map(|command| &model.commands[*command].answers);
        !has_one(&own.header) && answers.any(|answer| answer.message == self.message && has_one(&answer.header))
    }
}

/// Calls `each` for every header field that a message's name doesn't fix.
///
/// Returns the layout's name, if the message can come in others too.
#[inline]
pub(crate) fn open_header<'e>(
    engine: &'e Interpreter,
    from: Side,
    message: Option<Identity>,
    header: &Header,
    mut each: impl FnMut(HeaderId, &'e HeaderField),
) -> Option<&'e str> {
    let (model, layouts) = (engine.model(), engine.framing().layouts(from));
    let layout = layouts.iter().find(|layout| layout.name == header.layout.unwrap_or(LayoutId::FIRST))?;
    for field in layout.header.iter().filter(|field| !message.is_some_and(|own| own.fixes(model, **field))) {
        each(*field, &model.header[*field]);
    }
    let carries =
        |layout: &&Layout| message.is_none_or(|own| model.messages[own.message].header.layouts.contains(layout.name));
    (layouts.len() > 1 && layouts.iter().filter(carries).count() > 1).then(|| model.layout_name(layout.name))
}

impl Record<'_> {
    /// Adds it to `out` as one line of JSON, the same as `tagwire decode --json` prints. An [`Encoder`](crate::Encoder)
    /// turns that back into bytes.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        let excerpt = Excerpt { from: self.from, offset: self.offset, bytes: self.bytes };
        match &self.content {
            Content::Message(own) => {
                let fields =
                    |out: &mut Vec<u8>| json::fields(out, own.model.ir(), own.definition(), own.decoded.value.many());
                message(out, own.model.engine(), excerpt, own.identity(), &own.header, fields, own.meaning());
            }
            Content::Unknown(own) => {
                begin(out, excerpt, "unknown", None);
                json::key(out, "problem");
                json::text(out, &own.problem());
                header(out, own.model.engine(), self.from, None, &own.frame.header);
                out.extend_from_slice(br#"{"payload":"#);
                json::hex(out, own.payload());
                out.push(b'}');
                end(out, excerpt);
            }
            Content::Noise(damage) => {
                begin(out, excerpt, "noise", None);
                json::key(out, "problem");
                json::text(out, &damage.to_string());
                end(out, excerpt);
            }
        }
    }
}

/// Writes a message's line, given a way to write its fields, and its `meaning` if it is an error.
#[inline]
pub fn message(
    out: &mut Vec<u8>,
    engine: &Interpreter,
    excerpt: Excerpt,
    identity: Identity,
    values: &Header,
    fields: impl FnOnce(&mut Vec<u8>),
    meaning: Option<String>,
) {
    let own = &engine.model().messages[identity.message];
    begin(out, excerpt, own.kind.name(), Some(identity.name(engine.model())));
    if let Some(meaning) = meaning {
        json::key(out, "error");
        json::word(out, &own.name);
        json::key(out, "meaning");
        json::text(out, &meaning);
    }
    header(out, engine, excerpt.from, Some(identity), values);
    fields(out);
    end(out, excerpt);
}

#[inline(always)]
fn begin(out: &mut Vec<u8>, excerpt: Excerpt, kind: &str, name: Option<&str>) {
    match excerpt.from {
        Side::Host => out.extend_from_slice(br#"{"from":"host","kind":""#),
        Side::Reader => out.extend_from_slice(br#"{"from":"reader","kind":""#),
    }
    out.extend_from_slice(kind.as_bytes());
    out.extend_from_slice(br#"","name":"#);
    match name {
        Some(name) => json::word(out, name),
        None => out.extend_from_slice(b"null"),
    }
    out.extend_from_slice(br#","offset":"#);
    json::integer(out, excerpt.offset.into());
}

fn header(out: &mut Vec<u8>, engine: &Interpreter, from: Side, message: Option<Identity>, header: &Header) {
    out.extend_from_slice(br#","header":{"#);
    let layout = open_header(engine, from, message, header, |id, field| {
        json::key(out, &field.name);
        json::integer(out, header[id].into());
    });
    if let Some(layout) = layout {
        json::key(out, "layout");
        json::word(out, layout);
    }
    out.extend_from_slice(br#"},"fields":"#);
}

fn end(out: &mut Vec<u8>, excerpt: Excerpt) {
    out.extend_from_slice(br#","bytes":"#);
    json::hex(out, excerpt.bytes);
    out.extend_from_slice(b"}\n");
}

/// The values that a line's `fields` give.
pub fn input(json: &Json) -> Input {
    match json {
        Json::Null => Input::None,
        Json::String(text) => Input::Text(text.clone()),
        Json::Array(elements) => Input::List(elements.iter().map(input).collect()),
        Json::Object(entries) => {
            Input::Fields(entries.iter().map(|(name, value)| (name.clone(), input(value))).collect())
        }
        scalar => Input::Text(scalar.to_string()),
    }
}
