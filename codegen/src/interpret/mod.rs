//! Reads and writes a model's frames straight from the IR, with no compiler.

mod advice;
mod client;
mod explain;
mod failure;
mod frame;
mod input;
pub mod json;
mod outer;
mod read;
mod transcribe;
mod write;

use std::fmt;
use std::sync::Arc;

pub use client::{Received, Refusal, Request};
pub use explain::{Row, first_difference, leaves};
pub use input::{Input, InputError, fill_field, fill_value, zero_value};
pub use outer::Outer;
use tagwire_runtime::matching::{Misfit, Trial};
use tagwire_runtime::{Answer, Frame, Problem, Side};
pub use transcribe::{Transcriber, Transcription};
pub(crate) use write::constant_bytes;

use crate::diagnostic::suggest;
use crate::ir::{Candidate, Expr, Header, Kind, Meaning, Model, Origin, Question, Role, Value, ones};

/// A model, with the choices that a user makes for it and the request that is under way.
#[derive(Debug, Clone)]
pub struct Interpreter {
    model: Arc<Model>,
    framing: usize,
    settings: Vec<Option<i128>>,
    /// The header of a message that fixes nothing. It holds the reader's address.
    blank: Header,
    pending: Option<Pending>,
}

#[derive(Debug, Clone)]
struct Pending {
    command: usize,
    header: Header,
    /// The command's share of the model's carried fields, by index.
    carried: Vec<(usize, i64)>,
}

/// The message that a frame holds.
#[derive(Debug, Clone, PartialEq)]
pub struct Decoded<'a> {
    /// An index into the model's messages.
    pub message: usize,
    /// The command that it belongs to, if that is known.
    pub command: Option<usize>,
    /// Whether it is an error that does not end its command.
    pub interim: bool,
    /// Its fields.
    pub value: Value<'a>,
}

/// As [`tagwire_runtime::Error`], with names that are not known at compile time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    /// The message that was being read, or nothing.
    pub message: String,
    /// The field at fault, or nothing.
    pub field: String,
    /// Where in the payload it begins.
    pub offset: usize,
    /// What is wrong.
    pub problem: Problem,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.problem.describe(&self.message, &self.field, self.offset, f)
    }
}

impl std::error::Error for Error {}

impl From<tagwire_runtime::Error> for Error {
    fn from(error: tagwire_runtime::Error) -> Self {
        let tagwire_runtime::Error { message, field, offset, problem, .. } = error;
        Self { message: message.to_owned(), field: field.to_owned(), offset, problem }
    }
}

/// An [`Error`] that has cost no allocation yet, as most only lead to the next candidate.
#[derive(Debug, Clone, Copy)]
struct Fault<'m> {
    message: Option<usize>,
    field: &'m str,
    offset: usize,
    problem: Problem,
}

impl<'m> Fault<'m> {
    fn named(self, field: &'m str) -> Self {
        Self { field: if self.field.is_empty() { field } else { self.field }, ..self }
    }

    fn error(self, model: &Model) -> Error {
        let message = self.message.map(|message| model.messages[message].title()).unwrap_or_default();
        Error { message, field: self.field.to_owned(), offset: self.offset, problem: self.problem }
    }
}

impl From<Problem> for Fault<'_> {
    fn from(problem: Problem) -> Self {
        Self { message: None, field: "", offset: 0, problem }
    }
}

impl From<tagwire_runtime::Error> for Fault<'_> {
    fn from(error: tagwire_runtime::Error) -> Self {
        Self { message: None, field: error.field, offset: error.offset, problem: error.problem }
    }
}

impl Misfit for Fault<'_> {
    fn place(&self) -> (usize, Problem) {
        (self.offset, self.problem)
    }
}

type Answered<'m, 'a> = Answer<Decoded<'a>, Decoded<'a>, Decoded<'a>, Fault<'m>>;

impl Interpreter {
    /// With the first framing, the default address and the settings' defaults.
    pub fn new(model: Arc<Model>) -> Self {
        let settings = model.settings.iter().map(|setting| setting.default.as_ref()?.number()).collect();
        let mut blank = Header::default();
        blank.values.iter_mut().zip(&model.header).for_each(|(value, field)| *value = field.default);
        Self { model, framing: 0, settings, blank, pending: None }
    }

    /// The model.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// An index into the model's framings.
    pub fn framing_index(&self) -> usize {
        self.framing
    }

    /// The value of each of the model's settings.
    pub fn settings(&self) -> &[Option<i128>] {
        &self.settings
    }

    /// The header of a message that fixes nothing.
    pub fn blank_header(&self) -> Header {
        self.blank
    }

    /// The command that is under way.
    pub fn pending(&self) -> Option<usize> {
        self.pending.as_ref().map(|pending| pending.command)
    }

    /// Picks a framing by name.
    pub fn use_framing(&mut self, name: &str) -> Result<(), String> {
        self.framing = position("framing", name, self.model.framings.iter().map(|framing| framing.name.as_str()))?;
        Ok(())
    }

    /// States a setting. Returns its index and value.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(usize, i128), String> {
        let index = position("setting", name, self.model.settings.iter().map(|setting| setting.name.as_str()))?;
        let value = fill_field(&self.model, &self.model.settings[index], &Input::Text(value.to_owned()));
        self.settings[index] = value.map_err(|error| format!("`{name}`: {error}"))?.number();
        Ok((index, self.settings[index].unwrap_or(0)))
    }

    /// Addresses one reader.
    pub fn set_address(&mut self, address: u64) -> Result<(), String> {
        let index = self.model.address().ok_or_else(|| format!("{}'s frames have no address", self.model.name))?;
        let bits = self.model.header[index].bits;
        if address > ones(bits) {
            return Err(format!("{}'s addresses have {bits} bits", self.model.name));
        }
        self.blank.values[index] = address;
        Ok(())
    }

    /// The index of the command with this name.
    pub fn command(&self, name: &str) -> Result<usize, String> {
        position("command", name, self.model.commands.iter().map(|command| command.name.as_str()))
    }

    /// Notes that a request has been sent, which the reader's next frames answer.
    pub fn sent(&mut self, command: usize, header: Header, request: &Value) {
        let own = self.model.carried.iter().enumerate().filter(|(_, carried)| carried.command == command);
        let read = |(index, carried): (usize, &crate::ir::Carried)| {
            Some((index, Value::at(request.many(), &carried.path)?.number()? as i64))
        };
        self.pending = Some(Pending { command, header, carried: own.filter_map(read).collect() });
    }

    /// Notes that it is not known what the reader's next frames answer.
    pub fn forget_request(&mut self) {
        self.pending = None;
    }

    /// The message in a frame.
    pub fn decode<'a>(&self, from: Side, frame: &Frame<'a, Header>) -> Result<Decoded<'a>, Error> {
        let decoded = match (from, self.pending.as_ref().map(|pending| self.answer(pending.command, frame))) {
            (Side::Host, _) => self.first_of(&self.model.requests, frame),
            (_, None | Some(Answer::Unrelated)) => self.first_of(&self.model.unasked, frame),
            (
                _,
                Some(Answer::Reply(found) | Answer::Item(found, _) | Answer::Refusal(found) | Answer::Interim(found)),
            ) => Ok(found),
            (_, Some(Answer::Misfit(fault))) => Err(fault),
        };
        decoded.map_err(|fault| fault.error(&self.model))
    }

    fn first_of<'a>(&self, candidates: &[Candidate], frame: &Frame<'a, Header>) -> Result<Decoded<'a>, Fault<'_>> {
        let mut trial = Trial::new();
        for candidate in candidates {
            trial.attempt(self.header_fits(candidate, &frame.header), || self.read_as(candidate, frame));
            if trial.is_settled() {
                break;
            }
        }
        trial.finish()
    }

    fn answer<'a>(&self, command: usize, frame: &Frame<'a, Header>) -> Answered<'_, 'a> {
        let (command, mut trial) = (&self.model.commands[command], Trial::new());
        for candidate in &command.answers {
            let (fits, read) = (self.header_fits(candidate, &frame.header), || self.read_as(candidate, frame));
            let count = |item: &Decoded| match command.end {
                crate::ir::End::Count(field) => item.value.many()[field].number().map(|count| count as i64),
                _ => None,
            };
            match self.model.messages[candidate.message].kind {
                Kind::Event => trial.rule_out(fits, || read().is_ok()),
                Kind::Item => trial.attempt(fits, || {
                    read().map(|item| (count(&item), item)).map(|(count, item)| Answer::Item(item, count))
                }),
                Kind::Error if candidate.interim => trial.attempt(fits, || read().map(Answer::Interim)),
                Kind::Error => trial.attempt(fits, || read().map(Answer::Refusal)),
                _ => trial.attempt(fits, || read().map(Answer::Reply)),
            }
        }
        trial.answer()
    }

    /// Whether a frame's header is one that the candidate can have.
    pub fn header_fits(&self, candidate: &Candidate, header: &Header) -> bool {
        candidate.header.iter().all(|(field, values)| values.contains(&header.values[*field]))
            && self.model.messages[candidate.message].layouts >> header.layout.unwrap_or(0) & 1 == 1
    }

    fn read_as<'a>(&self, candidate: &Candidate, frame: &Frame<'a, Header>) -> Result<Decoded<'a>, Fault<'_>> {
        let Candidate { message, command, interim, .. } = *candidate;
        if self.model.messages[message]
            .gate
            .as_ref()
            .is_some_and(|gate| self.evaluate(gate, &[], &frame.header) == Some(0))
        {
            return Err(Problem::UnknownHeader.into());
        }
        let value =
            read::message(self, message, frame, None).map_err(|fault| Fault { message: Some(message), ..fault })?;
        Ok(Decoded { message, command, interim, value })
    }

    /// The header that a message is sent with. An error repeats values of `command`, or else of the pending request.
    pub fn header(&self, message: usize, command: Option<usize>, value: &Value) -> Header {
        let mut header = self.blank;
        let answers = command.or(self.pending()).map_or(&[][..], |command| &self.model.commands[command].answers);
        let own = &self.model.messages[message].header;
        for (field, values) in
            answers.iter().find(|answer| answer.message == message).map_or(own, |answer| &answer.header)
        {
            let is_echo = own.iter().all(|(fixed, _)| fixed != field);
            let asked = self.pending.as_ref().map(|pending| pending.header.values[*field]);
            header.values[*field] = asked.filter(|asked| is_echo && values.contains(asked)).unwrap_or(values[0]);
        }
        for (field, value) in self.model.body(message).fields.iter().zip(value.many()) {
            if let (Role::Header(index), Value::Number(number)) = (&field.role, value) {
                header.values[*index] = *number as u64;
            }
        }
        header
    }

    /// A message's values, from what a person or a file gives and the defaults.
    pub fn fill(&self, message: usize, input: &Input) -> Result<Value<'static>, InputError> {
        input::fill_message(self, message, input)
    }

    /// A message's frame.
    pub fn encode(&self, message: usize, header: &Header, value: &Value) -> Result<Vec<u8>, Error> {
        let payload = write::message(self, message, header, value).map_err(|fault| fault.error(&self.model))?;
        let message = &self.model.messages[message];
        self.encode_payload(message.kind.side(), message.layouts, header, &payload)
    }

    /// A frame around any payload, in the first of `layouts` that holds it.
    pub fn encode_payload(&self, from: Side, layouts: u32, header: &Header, payload: &[u8]) -> Result<Vec<u8>, Error> {
        let mut outcome = Err(Fault::from(Problem::UnknownHeader));
        for layout in self.model.framings[self.framing].layouts(from) {
            if layouts >> layout.name & 1 == 1
                && header.layout.is_none_or(|only| layout.name == usize::from(only) || layout.name == 0)
            {
                outcome = outcome.or_else(|_| frame::write(&self.model, layout, header, payload));
            }
        }
        outcome.map_err(|fault| fault.error(&self.model))
    }

    /// The value of an expression that reads these fields and this header.
    pub fn evaluate(&self, expr: &Expr, fields: &[Value], header: &Header) -> Option<i64> {
        expr.evaluate(&|leaf| self.leaf(leaf, fields, header)).ok()
    }

    fn leaf(&self, leaf: &Expr, fields: &[Value], header: &Header) -> Result<i64, Fault<'_>> {
        let lacking = |problem, field| Fault { field, ..Fault::from(problem) };
        match leaf {
            Expr::Read(Origin::Field(path) | Origin::Element(path), number, _) => {
                let found = Value::at(fields, path).and_then(Value::number).filter(|found| number.none != Some(*found));
                found.map(|found| found as i64).ok_or(Fault::from(Problem::Presence))
            }
            Expr::Ask(question, Origin::Field(path) | Origin::Element(path), _) => {
                self.ask(*question, Value::at(fields, path)).ok_or(Fault::from(Problem::Presence))
            }
            Expr::Read(Origin::Header(index), ..) => Ok(header.values[*index] as i64),
            Expr::Read(Origin::Setting(index), ..) => match self.settings[*index] {
                Some(value) => Ok(value as i64),
                None => Err(lacking(Problem::NeedsSetting, &self.model.settings[*index].name)),
            },
            Expr::Read(Origin::Request(index), ..) => {
                let known =
                    self.pending.iter().flat_map(|pending| &pending.carried).find(|carried| carried.0 == *index);
                known.map(|carried| carried.1).ok_or(lacking(Problem::NeedsRequest, &self.model.carried[*index].name))
            }
            _ => Err(Problem::Presence.into()),
        }
    }

    /// What a rule or a tag read asks about a value, which is `None` if its field is absent.
    fn ask(&self, question: Question, value: Option<&Value>) -> Option<i64> {
        let (Question::Listed(number) | Question::Constant(number, _)) = question else {
            let size = |value: &Value| value.bytes().map_or(value.many().len(), <[u8]>::len) as i64;
            return if question == Question::Has { Some(value.is_some().into()) } else { value.map(size) };
        };
        let (Meaning::Enum(index), own) = (number.meaning, value?.number().filter(|own| number.none != Some(*own))?)
        else {
            return None;
        };
        match (question, self.model.enums[index].named(own)) {
            (Question::Constant(_, constant), named) => named?.constants.get(constant).copied(),
            (_, named) => Some(named.is_some().into()),
        }
    }

    /// The value of an expression over a struct's `fields` and one `element` of a list, unless it reads something absent.
    fn evaluate_among(&self, expr: &Expr, fields: &[Value], element: &[Value]) -> Option<i64> {
        let among = |leaf: &Expr| if matches!(leaf.origins()[..], [Origin::Element(_)]) { element } else { fields };
        expr.evaluate(&|leaf| self.leaf(leaf, among(leaf), &self.blank)).ok()
    }

    /// The commands that a frame from the reader could answer, if their request had been sent.
    pub fn commands_answered_by(&self, frame: &Frame<Header>) -> Vec<usize> {
        let fits = |one: &Candidate| {
            let is_answer = one.command.is_some() && self.header_fits(one, &frame.header);
            is_answer && self.read_as(one, frame).err().is_none_or(|fault| fault.problem.is_final())
        };
        (0..self.model.commands.len()).filter(|index| self.model.commands[*index].answers.iter().any(fits)).collect()
    }
}

fn position<'a>(what: &str, name: &str, known: impl Iterator<Item = &'a str> + Clone) -> Result<usize, String> {
    known.clone().position(|known| known == name).ok_or_else(|| match suggest(name, known) {
        Some(help) => format!("there is no {what} `{name}`; {help}"),
        None => format!("there is no {what} `{name}`, as this model has none"),
    })
}
