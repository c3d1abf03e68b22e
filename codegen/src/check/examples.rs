//! Runs a definition's examples, both ways.

use std::sync::Arc;

use tagwire_runtime::{Framing as _, Side};

use super::messages::keys_of;
use super::{Checked, Stop, fail, fail_with, integer, parsed, prose};
use crate::diagnostic::{Code, Diagnostic};
use crate::interpret::{self, Decoded, Input, Interpreter};
use crate::ir::*;
use crate::literal;
use crate::source::Place;
use crate::syntax::{self, At, File, Or, Sender};

impl syntax::Value {
    pub(super) fn input(&self) -> Input {
        match &self.0.value {
            Or::Short(Or::Short(word)) => Input::Text(word.value.clone()),
            Or::Short(Or::Long(list)) => Input::List(list.iter().map(Self::input).collect()),
            Or::Long(map) => Input::Fields(map.iter().map(|(key, value)| (key.value.clone(), value.input())).collect()),
        }
    }

    /// The place of as much of a path as is written.
    pub(super) fn place_of(&self, path: &[String]) -> Place {
        let inner = path.first().and_then(|step| match &self.0.value {
            Or::Short(Or::Long(list)) => list.get(step.parse::<usize>().ok()?),
            Or::Long(map) => map.get(step).map(|(_, value)| value),
            _ => None,
        });
        inner.map_or(self.0.place, |inner| inner.place_of(&path[1..]))
    }
}

/// Whose example it is.
#[derive(Clone, Copy)]
enum Owner {
    Command(CommandId),
    Message(MessageId),
    File,
}

/// What a frame of an example must turn out to be.
#[derive(Clone, Copy)]
enum Wanted {
    Message(MessageId),
    AnyError,
    Nothing,
}

pub(super) fn check(file: &File, model: Model, errors: &mut Vec<Diagnostic>) -> Option<Model> {
    let commands = file.commands.iter().flat_map(|commands| commands.iter()).enumerate();
    let mut groups: Vec<_> = commands
        .map(|(index, (_, command))| (Owner::Command(CommandId::at(index)), command.examples.clone()))
        .collect();
    for (kind, written) in [(Kind::Event, &file.events), (Kind::Error, &file.errors)] {
        let examples = written
            .iter()
            .flat_map(|all| all.iter())
            .map(|(_, form)| keys_of(Some(form)).examples.map(|all| all.value));
        groups.extend(model.messages_of(kind).map(|(index, _)| Owner::Message(index)).zip(examples));
    }
    groups.push((Owner::File, file.examples.clone()));

    let model = Arc::new(model);
    let mut examples = Vec::new();
    for (owner, given) in groups.iter().flat_map(|(owner, all)| all.iter().flatten().map(|given| (*owner, given))) {
        match example(&model, owner, given) {
            Ok(example) => examples.push(example),
            Err(stop) => errors.extend(stop.0.map(|error| *error)),
        }
    }
    Some(Model { examples, ..Arc::unwrap_or_clone(model) })
}

fn example(model: &Arc<Model>, owner: Owner, given: &At<syntax::Example>) -> Checked<Example> {
    let mut engine = Interpreter::new(model.clone());
    if let Some(framing) = &given.framing {
        engine.use_framing(framing).or_else(|message| fail(Code::UnknownName, framing.place, message))?;
    }
    let mut settings = Vec::new();
    for (key, value) in given.settings.iter().flat_map(|settings| settings.iter()) {
        settings.push(engine.set(key, value).or_else(|message| fail(Code::BadValue, key.place, message))?);
    }
    let framing = engine.framing_id();
    let (name, after, frames) = match owner {
        Owner::Command(command) => (model.commands[command].name.clone(), None, exchange(engine, command, given)?),
        Owner::Message(message) => {
            let (after, frame) = lone_message(&engine, message, &single(given)?)?;
            (model.messages[message].name.clone(), after, vec![frame])
        }
        Owner::File => (String::new(), None, vec![stray(&engine, given)?]),
    };
    let (source, doc) = (prose(&Some(given.source.clone())).unwrap_or_default(), prose(&given.doc).unwrap_or_default());
    Ok(Example { owner: name, source, doc, framing, settings, after, frames })
}

fn exchange(mut engine: Interpreter, index: CommandId, given: &At<syntax::Example>) -> Checked<Vec<ExampleFrame>> {
    let command = engine.model().commands[index].clone();
    let (Some(request), None, None, None) =
        (&given.request, given.bytes.as_ref().or(given.text.as_ref()), &given.fields, &given.header)
    else {
        let help = "write `request: {bytes: ..., fields: {...}}`, and `reply` likewise";
        return fail_with(
            Code::MissingKey,
            given.place,
            "a command's example has its frames under `request` and `reply`",
            help,
        );
    };
    let mut frames = vec![frame(&engine, Side::Host, Wanted::Message(command.request), request)?];
    if let Some((_, value)) = &frames[0].message {
        engine.sent(index, frames[0].header, value);
    }
    let items = given.items.iter().flat_map(|items| items.iter()).map(|item| (item, command.item, "item"));
    for (answer, message, kind) in items.chain(given.reply.iter().map(|reply| (reply, command.reply(), "reply"))) {
        let Some(message) = message else {
            return fail_with(
                Code::Example,
                answer.place,
                format!("`{}` has no {kind}", command.name),
                "describe it in the command, or remove it from the example",
            );
        };
        frames.push(frame(&engine, Side::Reader, Wanted::Message(message), answer)?);
    }
    frames.extend(given.error.as_ref().map(|error| frame(&engine, Side::Reader, Wanted::AnyError, error)).transpose()?);
    Ok(frames)
}

fn single(given: &At<syntax::Example>) -> Checked<At<syntax::ExampleFrame>> {
    let is_exchange =
        given.request.is_some() || given.items.is_some() || given.reply.is_some() || given.error.is_some();
    let (bytes, text) = (given.bytes.clone(), given.text.clone());
    if is_exchange || (bytes.is_none() && text.is_none()) {
        return fail(Code::MissingKey, given.place, "this example is one frame, with `bytes` beside `source`");
    }
    let (fields, header, erratum) = (given.fields.clone(), given.header.clone(), given.erratum.clone());
    Ok(At { place: given.place, value: syntax::ExampleFrame { bytes, text, fields, header, erratum } })
}

/// An event or an error. An error that can't be told alone is tried as the answer to each of its commands.
fn lone_message(
    engine: &Interpreter,
    message: MessageId,
    given: &At<syntax::ExampleFrame>,
) -> Checked<(Option<CommandId>, ExampleFrame)> {
    let alone = frame(engine, Side::Reader, Wanted::Message(message), given);
    let model = engine.model();
    if alone.is_err() && model.messages[message].kind == Kind::Error {
        for (index, command) in model.commands.with_ids() {
            if command.answers.iter().any(|answer| answer.message == message) {
                let mut engine = engine.clone();
                engine.sent(index, engine.header(command.request, None, &Value::Absent), &Value::Absent);
                if let Ok(found) = frame(&engine, Side::Reader, Wanted::Message(message), given) {
                    return Ok((Some(index), found));
                }
            }
        }
    }
    Ok((None, alone?))
}

fn stray(engine: &Interpreter, given: &At<syntax::Example>) -> Checked<ExampleFrame> {
    let (written, from) = (single(given)?, given.from.as_ref().map(|from| from.value));
    let attempt = |side| frame(engine, side, Wanted::Nothing, &written);
    match from {
        Some(Sender::Host) => attempt(Side::Host),
        Some(Sender::Reader) => attempt(Side::Reader),
        None => attempt(Side::Host).or_else(|first| attempt(Side::Reader).or(Err(first))),
    }
}

fn frame(engine: &Interpreter, from: Side, wanted: Wanted, given: &At<syntax::ExampleFrame>) -> Checked<ExampleFrame> {
    let model = engine.model();
    let (Some(words), None) =
        (given.bytes.as_ref().or(given.text.as_ref()), given.bytes.as_ref().and(given.text.as_ref()))
    else {
        return fail(Code::MissingKey, given.place, "an example's frame has either `bytes` or `text`");
    };
    let words = words.as_slice();
    let read = |word: &syntax::Word| {
        if given.text.is_some() { Ok(word.as_bytes().to_vec()) } else { parsed(word, literal::bytes) }
    };
    let place = words.first().map_or(given.place, |word| word.place);
    let bytes = words.iter().map(read).collect::<Checked<Vec<_>>>()?.concat();
    let values = |message: MessageId| {
        let input = given.fields.as_ref().map_or(Input::Fields(Vec::new()), syntax::Value::input);
        engine.fill(message, &input).or_else(|error| {
            fail(
                Code::Example,
                given.fields.as_ref().map_or(place, |fields| fields.place_of(&error.path)),
                error.to_string(),
            )
        })
    };
    let expected = if let Wanted::Message(message) = wanted { Some((message, values(message)?)) } else { None };
    let mismatch = |message: String, header: Option<Header>| {
        let error = Diagnostic::new(Code::Example, place, message);
        let encoded = expected.as_ref().map(|(message, value)| {
            let mut usual = engine.header(*message, None, value);
            if let Some((address, header)) = model.address.zip(header) {
                usual[address.field] = header[address.field];
            }
            engine.encode(*message, &usual, value)
        });
        match encoded {
            Some(Ok(encoded)) => Err(compare(engine, error, from, &bytes, &encoded).into()),
            Some(Err(fault)) => Err(error.note(format!("its fields can't be encoded: {fault}")).into()),
            None => Err(error.into()),
        }
    };

    let mut scratch = engine.scratch();
    let split = match engine.split(from, &bytes, &mut scratch, true) {
        Ok(split) if split.len == bytes.len() => split,
        Ok(split) => return mismatch(format!("the frame ends after {} of these bytes", split.len), Some(split.header)),
        Err(reject) => return mismatch(format!("these bytes are no frame from the {from}: {reject}"), None),
    };
    let trailer = split.awaited;
    let found = split.frame(&bytes, &scratch);
    let message = match (wanted, engine.decode(from, &found)) {
        (Wanted::Nothing, Err(_)) => None,
        (Wanted::Message(wanted), Ok(decoded)) if decoded.message == wanted => Some(decoded),
        (Wanted::AnyError, Ok(decoded)) if model.messages[decoded.message].kind == Kind::Error => Some(decoded),
        (_, Ok(other)) => {
            let title = model.messages[other.message].title();
            let refused = mismatch(format!("these bytes are the {title}"), Some(found.header));
            return refused.map_err(|stop| match rival(engine, wanted, &other, &found.header, place) {
                Some(rival) => Stop(stop.0.map(|error| error.related(rival, "that is written here").into())),
                None => stop,
            });
        }
        (_, Err(fault)) => return mismatch(format!("these bytes don't decode: {fault}"), Some(found.header)),
    };

    let command = message.as_ref().and_then(|decoded| decoded.command);
    let (mut usual_header, mut stated_value) = (found.header, None);
    if let Some(Decoded { message, value: decoded, .. }) = message {
        let value = values(message)?;
        if let Some((path, stated, actual)) = interpret::first_difference(model, message, &value, &decoded) {
            return mismatch(
                format!("the example says `{path}` is {stated}, but its bytes say {actual}"),
                Some(found.header),
            );
        }
        let sent: Vec<u8> = bytes.iter().copied().chain(trailer).collect();
        if engine.encode(message, &found.header, &value).ok() != Some(sent) {
            return mismatch("the fields encode to other bytes".to_owned(), Some(found.header));
        }
        usual_header = engine.header(message, command, &value);
        stated_value = Some((message, value));
    } else if let Some(fields) = &given.fields {
        return fail_with(
            Code::MisplacedKey,
            fields.0.place.key(),
            "a frame that fits no message has no `fields`",
            "move the example to its command, event or error",
        );
    }

    let stated = stated_header(model, given, &found.header)?;
    let erratum = given.erratum.as_ref().map(|erratum| Erratum {
        reason: prose(&Some(erratum.reason.clone())).unwrap_or_default(),
        printed: prose(&erratum.printed),
    });
    let header = found.header;
    Ok(ExampleFrame { from, bytes, trailer, message: stated_value, command, stated, header, usual_header, erratum })
}

/// Where the message that has taken an example's frame is written, if that is another file and one of the two must go.
fn rival(engine: &Interpreter, wanted: Wanted, taken: &Decoded, header: &Header, example: Place) -> Option<Place> {
    let model = engine.model();
    let other = &model.messages[taken.message];
    let owner = taken.command.map_or(other, |command| &model.messages[model.commands[command].request]);
    let competes = |own: MessageId| {
        let mut candidates = model.requests.iter().chain(&model.unasked);
        matches!(other.kind, Kind::Request | Kind::Event)
            && candidates.any(|one| one.message == own && one.header.allows(header))
            && model.messages[own].kind == other.kind
    };
    match wanted {
        _ if other.place.file() < example.file() => Some(other.place),
        Wanted::Message(own) if competes(own) => Some(other.place),
        Wanted::Nothing if owner.yields => Some(owner.place),
        _ => None,
    }
    .filter(|rival| rival.file() != example.file())
}

fn stated_header(model: &Model, given: &syntax::ExampleFrame, found: &Header) -> Checked<Vec<(HeaderId, u64)>> {
    let known = || model.header.iter().map(|field| field.name.as_str());
    let one = |(key, word): &(syntax::Word, syntax::Word)| {
        let index = model.header.id_of(|field| field.name == key.value);
        let index = index.ok_or_else(|| Diagnostic::unknown("header field", key, key.place, known()))?;
        match (integer(word, 0..=u64::MAX)?, found[index]) {
            (stated, actual) if stated == actual => Ok((index, stated)),
            (_, actual) => {
                fail(Code::Example, word.place, format!("the bytes say that `{}` is {actual:#X}", key.value))
            }
        }
    };
    given.header.iter().flat_map(|header| header.iter()).map(one).collect()
}

/// Adds the two byte strings to an error, and the field at which they part.
fn compare(engine: &Interpreter, error: Diagnostic, from: Side, written: &[u8], encoded: &[u8]) -> Diagnostic {
    let Some(at) = (0..written.len().max(encoded.len())).find(|&at| written.get(at) != encoded.get(at)) else {
        return error;
    };
    let window = |bytes: &[u8]| {
        let (start, end) = (at.saturating_sub(24).min(bytes.len()), bytes.len().min(at + 16));
        let [before, after] = [start > 0, end < bytes.len()].map(|is_cut| if is_cut { ".." } else { "" });
        format!("{before} {} {after}", literal::hex(&bytes[start..end], " ")).trim().to_owned()
    };
    let field = engine.explain(from, encoded).into_iter().rfind(|row| row.span.contains(&at));
    let field = field.map_or(String::new(), |row| format!(", in `{}`", row.name));
    error
        .note(format!("the example has {}", window(written)))
        .note(format!("its fields give {}", window(encoded)))
        .note(format!("they part at byte {at}{field}"))
}
