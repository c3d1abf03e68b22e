//! Builds the reader's frames, starting from the definition's examples.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::sync::Arc;

use tagwire_codegen::interpret::{Decoded, Interpreter};
use tagwire_codegen::ir::*;
use tagwire_runtime::engine::Facts;
use tagwire_runtime::{Framing, Side};

use crate::values::{self, Values};

/// The request being answered, if any, and the reader as it stands for it.
pub(super) struct Exchange {
    pub engine: Interpreter,
    pub model: Arc<Model>,
    pub command: Option<CommandId>,
    /// The request's header, with the reader's own address.
    pub header: Header,
    pub request: Values,
    /// Why the answer is not what it should be.
    pub warning: OnceCell<String>,
}

/// A message that is being put together.
#[derive(Clone)]
pub(super) struct Draft {
    pub message: MessageId,
    pub values: Values,
    /// The header of the example that it started from.
    header: Option<Header>,
}

impl Draft {
    pub fn put(&mut self, model: &Model, path: &[FieldId], value: Value<'static>) {
        put(model, &model.body(self.message).fields, &mut self.values, path, value);
    }
}

impl Exchange {
    pub fn new(engine: &Interpreter, header: Header, command: Option<CommandId>, request: &Value) -> Self {
        let (mut engine, model) = (engine.clone(), engine.model().clone());
        let mut values = Values::new();
        if let Some(command) = command {
            let fields = &model.body(model.commands[command].request).fields;
            values = values::complete(&engine, fields, request.to_owned().many());
            engine.sent(command, header, &Value::Many(values.clone()));
        }
        Self { engine, model, command, header, request: values, warning: OnceCell::new() }
    }

    /// How well an example suits the settings: those that it states count for or against it.
    pub fn agreement(&self, example: &Example) -> i32 {
        let vote = |&(index, value): &(SettingId, i128)| match self.engine.settings()[index.index()] {
            Some(own) if own == value => 1,
            Some(_) => -1,
            None => 0,
        };
        example.settings.iter().map(vote).sum()
    }

    fn has_same_request(&self, example: &Example) -> bool {
        let asked = example.frames.first().and_then(|frame| frame.message.as_ref());
        asked.is_some_and(|(message, value)| {
            self.model.messages[*message].kind == Kind::Request
                && values::complete(&self.engine, &self.model.body(*message).fields, value.many()) == self.request
        })
    }

    /// Whether an inventory would ask again after this answer, and so never be done with a reader that always gives it.
    fn asks_for_more(&self, message: MessageId, value: &Value) -> bool {
        let mut facts = Facts::default();
        for (fact, carried) in
            self.model.facts().filter(|(_, own)| self.model.commands[own.command].last_answer() == Some(message))
        {
            facts[fact] = Value::at(value.many(), &carried.path).and_then(Value::number).unwrap_or(0) as i64;
        }
        let holds = |again: &Expr, facts| self.engine.reckon(again, facts).is_ok_and(|holds| holds != 0);
        let mut repeats = self.model.inventory.round.iter().filter_map(|step| step.again.as_ref());
        facts != Facts::default() && repeats.any(|again| holds(again, &facts))
    }

    /// Where a message can start from, best first: its examples, its defaults, and those with nothing left empty.
    pub fn drafts(&self, message: MessageId) -> Vec<Draft> {
        let mut found = Vec::new();
        for example in &self.model.examples {
            for frame in &example.frames {
                if let Some((_, value)) = frame.message.as_ref().filter(|(shown, _)| *shown == message) {
                    let value = &self.succeeding(message, value);
                    let rank =
                        (!self.asks_for_more(message, value), self.agreement(example), self.has_same_request(example));
                    found.push((rank, Draft { message, values: value.many().to_vec(), header: Some(frame.header) }));
                }
            }
        }
        found.sort_by_key(|(rank, _)| Reverse(*rank));
        let filled = (!self.model.messages[message].has_tags).then(|| self.filled(message));
        found.into_iter().map(|(_, draft)| draft).chain([self.blank(message)]).chain(filled).collect()
    }

    /// An example's answer may show a failure, which a simulated command doesn't have.
    fn succeeding(&self, message: MessageId, value: &Value<'static>) -> Value<'static> {
        let is_answer = self.model.messages[message].command.is_some();
        let mended = |(field, own): (&Field, &Value<'static>)| match (field.success.first(), own) {
            (Some(good), Value::Number(code)) if is_answer && !field.success.contains(code) => Value::Number(*good),
            _ => own.clone(),
        };
        Value::Many(self.model.body(message).fields.iter().zip(value.many()).map(mended).collect())
    }

    /// For layouts in which an empty payload is no frame, such as a bare line of text.
    fn filled(&self, message: MessageId) -> Draft {
        let mut draft = self.blank(message);
        draft.values = values::complete(&self.engine, &self.model.body(message).fields, &draft.values);
        draft.values.iter_mut().for_each(values::fill_empty);
        draft
    }

    pub fn blank(&self, message: MessageId) -> Draft {
        let matched = |field: &Field| {
            let fixed =
                self.model.messages[message].header.fields.iter().find(|fixed| field.role == Role::Header(fixed.field));
            fixed.map_or(Value::Absent, |fixed| Value::Number(fixed.values[0].into()))
        };
        Draft { message, values: self.model.body(message).fields.iter().map(matched).collect(), header: None }
    }

    /// The frame, if the values fit one.
    pub fn encode(&self, draft: &Draft) -> Option<Vec<u8>> {
        let (header, value) = self.finish(draft);
        self.engine.encode(draft.message, &header, &value).ok()
    }

    fn finish(&self, draft: &Draft) -> (Header, Value<'static>) {
        let fields = &self.model.body(draft.message).fields;
        let value = Value::Many(values::complete(&self.engine, fields, &draft.values));
        let mut header = self.engine.header(draft.message, self.command, &value);
        let answers = self.command.map_or(&[][..], |command| &self.model.commands[command].answers);
        let candidate = answers.iter().find(|candidate| candidate.message == draft.message);
        let fixed = candidate.map_or(&self.model.messages[draft.message].header, |candidate| &candidate.header);
        // What the message leaves open, such as the address or a sequence number, repeats the request.
        for (index, _) in self.model.header.with_ids() {
            if !fixed.fixes(index) && fields.iter().all(|field| field.role != Role::Header(index)) {
                let is_asked = self.model.layouts(Side::Host).any(|layout| layout.header.contains(&index));
                let example = draft
                    .header
                    .filter(|_| !is_asked && self.model.address.is_none_or(|address| address.field != index));
                header[index] = example.unwrap_or(self.header)[index];
            }
        }
        (header, value)
    }

    /// The frame in the first layout from which a host would read this message with these values, and find `is_right`.
    pub fn encode_checked(&self, draft: &Draft, is_right: impl Fn(&Decoded) -> bool) -> Option<Vec<u8>> {
        let ((mut header, value), mut scratch) = (self.finish(draft), self.engine.scratch());
        self.engine.framing().reader.iter().find_map(|layout| {
            header.layout = Some(layout.name);
            let encode = |value: &Value| self.engine.encode(draft.message, &header, value).ok();
            let bytes = encode(&value)?;
            let split = self.engine.split(Side::Reader, &bytes, &mut scratch, true).ok()?;
            let decoded = self.engine.decode(Side::Reader, &split.frame(&bytes, &scratch)).ok()?;
            let is_same = decoded.message == draft.message && encode(&decoded.value)? == bytes;
            (is_same && is_right(&decoded)).then(|| bytes.clone())
        })
    }

    /// The frame of the first draft that gives a sound one.
    pub fn first_sound(&self, drafts: &[Draft]) -> Option<Vec<u8>> {
        drafts.iter().find_map(|draft| self.encode_checked(draft, |_| true))
    }

    /// The frame of an event with this role, that reports a failure or none.
    pub fn event_with(&self, role: EventRole, fails: bool) -> Option<Vec<u8>> {
        let mut drafts = self.model.events_with(role).flat_map(|event| self.drafts(event));
        drafts.find_map(|draft| self.encode_checked(&draft, |event| self.engine.failure_in(event).is_some() == fails))
    }

    /// A reply's field that is named as one of the request's repeats it, unless a setter gives its value.
    pub fn repeat_request(&self, reply: &mut Draft) {
        let Some(command) = self.command else { return };
        let asked = &self.model.body(self.model.commands[command].request).fields;
        let stores = || self.model.simulation.commands[command].stores.iter().filter(|store| store.getter == command);
        for (index, field) in self.model.body(reply.message).fields.with_ids() {
            let namesake = asked.id_of(|asked| asked.name == field.name && asked.ty.holds_like(&field.ty));
            if let Some(value) = namesake.and_then(|at| Value::at(&self.request, &[at]))
                && stores().all(|store| store.to[0] != index)
            {
                reply.put(&self.model, &[index], value.clone());
            }
        }
    }

    /// A field that is named as a setting shows it.
    pub fn show_settings(&self, draft: &mut Draft) {
        for (index, field) in self.model.body(draft.message).fields.with_ids() {
            let namesake = self
                .model
                .settings
                .iter()
                .position(|one| one.field.name == field.name && one.field.ty.holds_like(&field.ty));
            if let Some(value) = namesake.and_then(|at| self.engine.settings()[at]) {
                draft.put(&self.model, &[index], Value::Number(value));
            }
        }
    }

    /// The value of an expression over the request.
    pub fn evaluate(&self, expr: &Expr) -> Option<i64> {
        self.engine.evaluate(expr, &self.request, &self.header)
    }

    pub fn count(&self, expr: &Option<Expr>) -> Option<usize> {
        self.evaluate(expr.as_ref()?)?.try_into().ok()
    }

    /// Whether a condition holds, or there is none.
    pub fn allows(&self, condition: &Option<Expr>) -> bool {
        condition.as_ref().is_none_or(|condition| self.evaluate(condition).is_some_and(|holds| holds != 0))
    }
}
