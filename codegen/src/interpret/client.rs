//! Lets the runtime's client drive the interpreter as it does a generated model.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use tagwire_runtime::generated::tag as parts;
use tagwire_runtime::{self as runtime, Answer, Frame, Link, Phase, Problem, Protocol, Rssi, Side, TagRead};

use super::{Decoded, Error, Fault, Interpreter};
use crate::ir::*;

/// A request with its values.
#[derive(Debug, Clone)]
pub struct Request {
    index: usize,
    value: Value<'static>,
    name: &'static str,
    end: runtime::End,
    timeout: Option<Duration>,
    limit: Option<Duration>,
    has_items: bool,
}

/// A message with the frame that it came in. It borrows nothing.
#[derive(Debug, Clone)]
pub struct Received {
    /// The message.
    pub decoded: Decoded<'static>,
    /// The frame's header.
    pub header: Header,
    /// The frame's bytes.
    pub bytes: Vec<u8>,
}

impl Received {
    fn new(decoded: &Decoded, frame: &Frame<Header>) -> Self {
        let Decoded { message, command, interim, ref value } = *decoded;
        let decoded = Decoded { message, command, interim, value: value.to_owned() };
        Self { decoded, header: frame.header, bytes: frame.bytes.to_vec() }
    }
}

/// An error message from the reader.
#[derive(Debug, Clone)]
pub struct Refusal {
    /// The message.
    pub received: Box<Received>,
    text: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Refusal {}

/// The client's errors outlive the model, so they name commands by `&'static str`. Each name is leaked once.
pub(super) fn intern(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let interned = names.get(name).copied().unwrap_or_else(|| name.to_owned().leak());
    names.insert(interned);
    interned
}

impl Interpreter {
    /// A command with these values for its request.
    pub fn request(&self, index: usize, value: Value<'static>) -> Request {
        let command = &self.model.commands[index];
        let end = match command.end {
            End::Reply(_) => runtime::End::Reply,
            End::Silence(pause) => runtime::End::Silence(pause),
            End::Count(_) => runtime::End::Count,
        };
        Request {
            index,
            value,
            name: intern(&command.name),
            end,
            timeout: command.timeout,
            limit: command.limit,
            has_items: command.item.is_some(),
        }
    }

    /// The interpreter as it stands once `request` has been sent.
    pub fn after(&self, request: &Request) -> Self {
        let mut after = self.clone();
        after.sent(
            request.index,
            self.header(self.model.commands[request.index].request, None, &request.value),
            &request.value,
        );
        after
    }

    /// What an error message means, in the manual's words and with its code.
    pub fn meaning(&self, error: usize, value: &Value) -> String {
        struct Described<'a>(&'a str, Option<i128>, &'a str);
        impl fmt::Display for Described<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                runtime::describe_refusal(self.0, self.1, self.2, f)
            }
        }
        let (message, reason) = (&self.model.messages[error], self.model.body(error).reason());
        let code = reason.and_then(|(field, _)| value.many().get(field)?.number());
        let named = reason.zip(code).and_then(|((_, index), code)| self.model.enums[index].named(code));
        Described(&message.name, code, named.map_or(message.about.doc.as_str(), Named::meaning)).to_string()
    }

    /// The tags in a message. One whose bytes are no EPC comes as an empty read.
    pub fn tags_in(&self, decoded: &Decoded, each: &mut impl FnMut(TagRead)) -> Result<(), Error> {
        let Some(tag) = &self.model.messages[decoded.message].tag else { return Ok(()) };
        let fields = decoded.value.many();
        let elements = match &tag.each {
            Some(path) => Value::at(fields, path).map_or(&[][..], Value::many),
            None => &[Value::Absent],
        };
        for element in elements {
            let number = |expr: &Option<Expr>| self.evaluate_among(expr.as_ref()?, fields, element.many());
            let epc = match &tag.epc {
                Origin::Element(path) => Value::at(element.many(), path),
                Origin::Field(path) => Value::at(fields, path),
                _ => None,
            };
            let Some(epc) = epc.and_then(Value::bytes) else { continue };
            let mut read = parts::read(epc)?;
            read.pc = parts::number(|| number(&tag.pc));
            read.rssi = parts::number(|| number(&tag.rssi)).map(if tag.dbm { Rssi::Dbm } else { Rssi::Raw });
            read.antenna = parts::number(|| number(&tag.antenna));
            read.has_bad_crc = parts::contradicts(&read, parts::number(|| number(&tag.crc)));
            read.frequency_khz = parts::number(|| number(&tag.frequency_khz));
            each(if number(&tag.condition) == Some(0) { TagRead::default() } else { read });
        }
        Ok(())
    }
}

impl Protocol for Interpreter {
    type Error = Error;
    type Refusal = Refusal;
    type Event<'a> = Received;

    fn link(&self) -> Link {
        self.model.link
    }

    fn event<'a>(&self, frame: &Frame<'a, Header>) -> Option<Received> {
        let events =
            self.model.unasked.iter().take_while(|one| self.model.messages[one.message].kind == Kind::Event).count();
        Some(Received::new(&self.first_of(&self.model.unasked[..events], frame).ok()?, frame))
    }

    fn event_misfit(&self, frame: &Frame<'_, Header>) -> Option<Error> {
        let events: Vec<_> = self.model.distinct_events().cloned().collect();
        let fault = self.first_of(&events, frame).err().filter(|fault| fault.message.is_some())?;
        Some(fault.error(&self.model))
    }

    fn is_ours(&self, header: &Header) -> bool {
        self.model.address().is_none_or(|index| {
            let (ours, broadcast) = (self.blank.values[index], self.model.header[index].address.flatten());
            header.values[index] == ours || broadcast == Some(ours)
        })
    }
}

impl runtime::Command<Interpreter> for Request {
    type Reply<'a> = Option<Received>;
    type Item<'a> = Received;

    fn command(&self) -> &'static str {
        self.name
    }

    fn timeout(&self) -> Option<Duration> {
        self.timeout
    }

    fn time_limit(&self) -> Option<Duration> {
        self.limit
    }

    fn end(&self) -> runtime::End {
        self.end
    }

    fn has_items(&self) -> bool {
        self.has_items
    }

    fn no_reply<'a>(&self) -> Option<Self::Reply<'a>> {
        (self.end != runtime::End::Reply).then_some(None)
    }

    fn write_request(&self, engine: &Interpreter, buffer: &mut [u8]) -> Result<usize, Error> {
        let message = engine.model.commands[self.index].request;
        let frame = engine.encode(message, &engine.header(message, None, &self.value), &self.value)?;
        buffer.get_mut(..frame.len()).ok_or(runtime::Error::from(Problem::BufferTooSmall))?.copy_from_slice(&frame);
        Ok(frame.len())
    }

    fn failure_in(&self, engine: &Interpreter, frame: &Frame<'_, Header>) -> Option<runtime::outcome::Failure> {
        let command = &engine.model.commands[self.index];
        command.item.into_iter().chain(command.reply()).find(|own| engine.model.body(*own).can_fail)?;
        match engine.after(self).answer(self.index, frame) {
            Answer::Reply(own) | Answer::Item(own, _) => engine.failure_in(&own),
            _ => None,
        }
    }

    fn answer<'a>(
        &self,
        engine: &Interpreter,
        frame: &Frame<'a, Header>,
    ) -> Answer<Self::Reply<'a>, Self::Item<'a>, Refusal, Error> {
        let engine = engine.after(self);
        let refusal = |error: Decoded| Refusal {
            text: engine.meaning(error.message, &error.value),
            received: Box::new(Received::new(&error, frame)),
        };
        match engine.answer(self.index, frame) {
            Answer::Reply(reply) => Answer::Reply(Some(Received::new(&reply, frame))),
            Answer::Item(item, count) => Answer::Item(Received::new(&item, frame), count),
            Answer::Refusal(error) => Answer::Refusal(refusal(error)),
            Answer::Interim(error) => Answer::Interim(refusal(error)),
            Answer::Misfit(fault) => Answer::Misfit(fault.error(&engine.model)),
            Answer::Unrelated => Answer::Unrelated,
        }
    }
}

impl runtime::Inventory for Interpreter {
    type Step = Request;

    fn steps(&self, phase: Phase) -> Result<impl Iterator<Item = Request>, Error> {
        let Inventory { start, round, stop, .. } = &self.model.inventory;
        let mut steps = Vec::new();
        for order in [start, round, stop][phase as usize] {
            let holds = |condition: &Expr| condition.evaluate(&|leaf| self.leaf(leaf, &[], &self.blank));
            if order.condition.as_ref().map_or(Ok(1), holds).map_err(|fault: Fault| fault.error(&self.model))? != 0 {
                steps.push(self.request(order.command, order.value.clone()));
            }
        }
        Ok(steps.into_iter())
    }

    fn means_no_tag(&self, refusal: &Refusal) -> bool {
        let Decoded { message, value, .. } = &refusal.received.decoded;
        let holds =
            |condition: &Expr| self.evaluate_among(condition, value.many(), &[]).is_some_and(|holds| holds != 0);
        self.model
            .inventory
            .empty
            .iter()
            .any(|empty| empty.error == *message && empty.condition.as_ref().is_none_or(holds))
    }

    fn tag_reads(
        &self,
        step: Option<&Request>,
        frame: &Frame<'_, Header>,
        each: &mut impl FnMut(TagRead),
    ) -> Result<(), Error> {
        let engine = step.map_or_else(|| self.clone(), |step| self.after(step));
        match engine.decode(Side::Reader, frame) {
            Ok(decoded) => engine.tags_in(&decoded, each),
            Err(error) => {
                let holds_tags = |message: &Message| message.tag.is_some() && message.title() == error.message;
                let is_lost = error.problem == Problem::NeedsSetting || self.model.messages.iter().any(holds_tags);
                if is_lost { Err(error) } else { Ok(()) }
            }
        }
    }
}

impl runtime::Upload for Interpreter {
    type Chunk<'a> = Request;
    type Finish = Request;

    fn chunk_size(&self) -> usize {
        self.model.upload.as_ref().map_or(1, |upload| upload.chunk)
    }

    fn image_limit(&self) -> usize {
        self.model.upload.as_ref().map_or(0, |upload| upload.limit)
    }

    fn chunk<'a>(&self, index: usize, data: &'a [u8]) -> Result<Self::Chunk<'a>, Error> {
        let upload = self.model.upload.as_ref().ok_or(runtime::Error::from(Problem::UnknownHeader))?;
        let mut values = upload.request.value.many().to_vec();
        values[upload.data] = Value::Bytes(data.to_vec().into());
        if let Some(field) = upload.index {
            values[field] = Value::Number(index as i128);
        }
        Ok(self.request(upload.request.command, Value::Many(values)))
    }

    fn finish(&self) -> Option<Request> {
        let finish = self.model.upload.as_ref()?.finish.as_ref()?;
        Some(self.request(finish.command, finish.value.clone()))
    }
}
