//! Lets the runtime's client drive the interpreter as it does a generated model.

use std::fmt;
use std::time::Duration;

use tagwire_runtime::engine::{self, Addresses};
use tagwire_runtime::{self as runtime, Answer, Frame, Link, Phase, Problem, Protocol, Side, TagRead};

use super::error::{Error, ErrorRef};
use super::report::leaked;
use super::{Decoded, Interpreter};
use crate::ir::*;

/// A request with its values.
#[derive(Debug, Clone)]
pub struct Request {
    command: CommandId,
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

impl Interpreter {
    /// A command with these values for its request.
    pub fn request(&self, id: CommandId, value: Value<'static>) -> Request {
        let command = &self.model.commands[id];
        let end = match command.end {
            End::Reply(_) => runtime::End::Reply,
            End::Silence(pause) => runtime::End::Silence(pause),
            End::Count(_) => runtime::End::Count,
        };
        Request {
            command: id,
            value,
            name: leaked(&command.name),
            end,
            timeout: command.timeout,
            limit: command.limit,
            has_items: command.item.is_some(),
        }
    }

    /// A request that the definition spells out.
    pub fn fixed_request(&self, request: &FixedRequest) -> Request {
        self.request(request.command, request.value.clone())
    }

    /// The interpreter as it stands once `request` has been sent.
    pub fn after(&self, request: &Request) -> Self {
        let mut after = self.clone();
        after.sent(
            request.command,
            self.header(self.model.commands[request.command].request, None, &request.value),
            &request.value,
        );
        after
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
        Some(Received::new(&self.first_of(&self.model.events, frame).ok()?, frame))
    }

    fn event_misfit(&self, frame: &Frame<'_, Header>) -> Option<Error> {
        let error = self.first_of(&self.model.distinct_events, frame).err()?;
        error.message.map(|_| error.owned(&self.model))
    }

    fn addresses(&self, header: &Header) -> Option<Addresses> {
        let Address { field, broadcast } = self.model.address?;
        Some(Addresses { ours: self.blank[field], broadcast, found: header[field] })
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
        let message = engine.model.commands[self.command].request;
        let frame = engine.encode(message, &engine.header(message, None, &self.value), &self.value)?;
        buffer.get_mut(..frame.len()).ok_or(runtime::Error::from(Problem::BufferTooSmall))?.copy_from_slice(&frame);
        Ok(frame.len())
    }

    fn failure_in(&self, engine: &Interpreter, frame: &Frame<'_, Header>) -> Option<runtime::outcome::Failure> {
        let command = &engine.model.commands[self.command];
        command.own_answers().find(|own| engine.model.body(*own).can_fail)?;
        match engine.after(self).answer(self.command, frame) {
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
        match engine.answer(self.command, frame) {
            Answer::Reply(reply) => Answer::Reply(Some(Received::new(&reply, frame))),
            Answer::Item(item, count) => Answer::Item(Received::new(&item, frame), count),
            Answer::Refusal(error) => Answer::Refusal(refusal(error)),
            Answer::Interim(error) => Answer::Interim(refusal(error)),
            Answer::Misfit(error) => Answer::Misfit(error.owned(&engine.model)),
            Answer::Unrelated => Answer::Unrelated,
        }
    }
}

impl runtime::Inventory for Interpreter {
    type Step = Request;

    fn steps(&self, phase: Phase) -> Result<impl Iterator<Item = Request>, Error> {
        let mut steps = Vec::new();
        for step in self.model.inventory.steps(phase) {
            let holds = |condition: &Expr| condition.evaluate(&|leaf| self.leaf(leaf, &[], &self.blank));
            if step.condition.as_ref().map_or(Ok(1), holds).map_err(|error: ErrorRef| error.owned(&self.model))? != 0 {
                steps.push(self.fixed_request(step));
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
        let after = step.map_or_else(|| self.clone(), |step| self.after(step));
        let has_tags =
            |error: &ErrorRef| error.message.is_some_and(|message| self.model.messages[message].tag.is_some());
        match after.try_decode(Side::Reader, frame) {
            Ok(decoded) => after.tags_in(&decoded, each),
            Err(error) => engine::lost_tags(error, has_tags).map_err(|error| error.owned(&self.model)),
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
        Some(self.fixed_request(self.model.upload.as_ref()?.finish.as_ref()?))
    }
}
