//! Gives the runtime's client a [`Model`]'s data, as a generated crate does with its own.

use std::fmt;
use std::time::Duration;

use tagwire_codegen::interpret::{Decoded, leaked};
use tagwire_codegen::ir::{self, Address, Header};
use tagwire_runtime::engine::Addresses;
use tagwire_runtime::outcome::Failure;
use tagwire_runtime::{Answer, Command, End, Inventory, Link, Phase, Problem, Protocol, TagRead, Upload};

use crate::{CodecError, Frame, Message, Model, Request};

/// An error message from the reader. It shows as its meaning.
#[derive(Debug, Clone)]
pub struct Refusal(Box<Message<'static>>);

impl Refusal {
    /// The message, with its fields.
    pub fn message(&self) -> &Message<'static> {
        &self.0
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.meaning().unwrap_or_default())
    }
}

impl std::error::Error for Refusal {}

impl Model {
    fn message<'a>(&self, decoded: Decoded<'a>, frame: &Frame) -> Message<'a> {
        Message { model: self.clone(), decoded, header: frame.header }
    }
}

impl Protocol for Model {
    type Error = CodecError;
    type Refusal = Refusal;
    type Event<'a> = Message<'a>;

    fn link(&self) -> Link {
        self.ir().link
    }

    fn event<'a>(&self, frame: &Frame<'a>) -> Option<Message<'a>> {
        Some(self.message(self.engine().event(frame)?, frame))
    }

    fn event_misfit(&self, frame: &Frame) -> Option<CodecError> {
        self.engine().event_misfit(frame)
    }

    fn addresses(&self, header: &Header) -> Option<Addresses> {
        let Address { field, broadcast } = self.ir().address?;
        Some(Addresses { ours: self.engine().blank_header()[field], broadcast, found: header[field] })
    }
}

impl Command<Model> for Request {
    /// `None` if silence or a count ends the command.
    type Reply<'a> = Option<Message<'a>>;
    type Item<'a> = Message<'a>;

    fn command(&self) -> &'static str {
        leaked(self.name())
    }

    fn timeout(&self) -> Option<Duration> {
        self.definition().timeout
    }

    fn time_limit(&self) -> Option<Duration> {
        self.definition().limit
    }

    fn end(&self) -> End {
        match self.definition().end {
            ir::End::Reply(_) => End::Reply,
            ir::End::Silence(pause) => End::Silence(pause),
            ir::End::Count(_) => End::Count,
        }
    }

    fn has_items(&self) -> bool {
        self.has_items()
    }

    fn no_reply<'a>(&self) -> Option<Self::Reply<'a>> {
        (self.end() != End::Reply).then_some(None)
    }

    fn write_request(&self, model: &Model, buffer: &mut [u8]) -> Result<usize, CodecError> {
        let frame = model.encode(self)?;
        let room = buffer.get_mut(..frame.len()).ok_or(tagwire_runtime::Error::from(Problem::BufferTooSmall))?;
        room.copy_from_slice(&frame);
        Ok(frame.len())
    }

    fn answer<'a>(
        &self,
        model: &Model,
        frame: &Frame<'a>,
    ) -> Answer<Self::Reply<'a>, Message<'a>, Refusal, CodecError> {
        if model.own(self).is_err() {
            return Answer::Unrelated;
        }
        let model = model.after(self);
        let refusal = |error| Refusal(Box::new(model.message(error, frame).into_owned()));
        let message = |decoded| model.message(decoded, frame);
        model.engine().answer(self.command, frame).convert(
            |reply| Some(message(reply)),
            message,
            refusal,
            |error| error,
        )
    }

    fn failure_in(&self, model: &Model, frame: &Frame) -> Option<Failure> {
        self.definition().own_answers().find(|own| self.model.ir().body(*own).can_fail)?;
        match self.answer(model, frame) {
            Answer::Reply(Some(own)) | Answer::Item(own, _) => own.failure(),
            _ => None,
        }
    }
}

impl Inventory for Model {
    type Step = Request;

    fn steps(&self, phase: Phase) -> Result<impl Iterator<Item = Request>, CodecError> {
        let mut steps = Vec::new();
        for step in self.ir().inventory.steps(phase) {
            steps.extend(self.engine().is_sent(step)?.then(|| self.fixed_request(step)));
        }
        Ok(steps.into_iter())
    }

    fn means_no_tag(&self, refusal: &Refusal) -> bool {
        self.engine().means_no_tag(&refusal.0.decoded)
    }

    fn tag_reads(
        &self,
        step: Option<&Request>,
        frame: &Frame,
        each: &mut impl FnMut(TagRead),
    ) -> Result<(), CodecError> {
        step.map_or(self.clone(), |step| self.after(step)).engine().tag_reads(frame, each)
    }
}

/// A model without `upload` takes no image.
impl Upload for Model {
    type Chunk<'a> = Request;
    type Finish = Request;

    fn chunk_size(&self) -> usize {
        self.ir().upload.as_ref().map_or(1, |upload| upload.chunk)
    }

    fn image_limit(&self) -> usize {
        self.ir().upload.as_ref().map_or(0, |upload| upload.limit)
    }

    fn chunk<'a>(&self, index: usize, data: &'a [u8]) -> Result<Self::Chunk<'a>, CodecError> {
        let upload = self.ir().upload.as_ref().ok_or(tagwire_runtime::Error::from(Problem::UnknownHeader))?;
        let mut values = upload.request.value.many().to_vec();
        values[upload.data] = ir::Value::Bytes(data.to_vec().into());
        if let Some(field) = upload.index {
            values[field] = ir::Value::Number(index as i128);
        }
        Ok(self.request_of(upload.request.command, ir::Value::Many(values)))
    }

    fn finish(&self) -> Option<Request> {
        Some(self.fixed_request(self.ir().upload.as_ref()?.finish.as_ref()?))
    }
}
