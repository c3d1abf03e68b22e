//! Gives the runtime's client a [`Model`]'s data, as a generated crate does with its own.

use std::fmt;
use std::time::Duration;

use tagwire_codegen::interpret::{Decoded, leaked};
use tagwire_codegen::ir::{self, Address, Header, Kind};
use tagwire_runtime::engine::{Addresses, Facts, Role, Turn};
use tagwire_runtime::outcome::{Failure, TagFault};
use tagwire_runtime::{Answer, Command, End, Inventory, Link, Phase, Problem, Protocol, Side, TagRead, Upload};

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
    #[inline]
    pub(crate) fn message<'a>(&self, decoded: Decoded<'a>, frame: &Frame<'a>) -> Message<'a> {
        Message { model: self.clone(), decoded, header: frame.header, bytes: frame.bytes.into() }
    }
}

impl Protocol for Model {
    type Error = CodecError;
    type Refusal = Refusal;
    type Event<'a> = Message<'a>;

    fn link(&self) -> Link {
        self.ir().link
    }

    fn tag_fault(refusal: &Refusal) -> Option<TagFault> {
        refusal.0.model.engine().tag_fault(&refusal.0.decoded)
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

    fn count_request(&mut self) {
        if self.ir().sequence.is_some() {
            self.engine_mut().count_request();
        }
    }

    fn is_current(&self, header: &Header) -> bool {
        self.engine().sequence_in(header) == self.engine().sequence_in(&self.engine().blank_header())
    }

    fn greets(&self) -> bool {
        self.ir().events_with(ir::EventRole::Greeting).next().is_some()
    }

    fn acknowledges(&self) -> bool {
        self.ir().events_with(ir::EventRole::Ack).next().is_some()
    }

    fn role(&self, frame: &Frame) -> Option<Role> {
        self.engine().role(frame)
    }

    fn has_duties(&self) -> bool {
        !self.ir().duties.is_empty()
    }

    fn write_answer(&self, frame: &Frame, buffer: &mut [u8]) -> Option<(&'static str, Result<usize, CodecError>)> {
        let (command, answer) = self.engine().owed(frame)?;
        Some((leaked(&self.ir().commands[command].name), answer.and_then(|answer| copy(&answer, buffer))))
    }
}

fn copy(frame: &[u8], buffer: &mut [u8]) -> Result<usize, CodecError> {
    let room = buffer.get_mut(..frame.len()).ok_or(tagwire_runtime::Error::from(Problem::BufferTooSmall))?;
    room.copy_from_slice(frame);
    Ok(frame.len())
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
        copy(&model.encode(self)?, buffer)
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

    fn step(&self, phase: Phase, index: usize, facts: &Facts) -> Result<Turn<Request>, CodecError> {
        let Some(step) = self.ir().inventory.steps(phase).get(index) else { return Ok(Turn::End) };
        if !self.engine().is_sent(step, facts)? {
            return Ok(Turn::Skip);
        }
        let values = step.request.values(|expr| self.engine().reckon(expr, facts).ok());
        let values = values.ok_or(tagwire_runtime::Error::from(Problem::NeedsSetting))?;
        let request = self.request_of(step.request.command, ir::Value::Many(values));
        Ok(if step.is_optional { Turn::Try(request) } else { Turn::Send(request) })
    }

    fn closes_from(&self) -> Option<usize> {
        self.ir().inventory.closes_from
    }

    fn repeats(&self, phase: Phase, index: usize, facts: &Facts) -> Result<bool, CodecError> {
        let again = self.ir().inventory.steps(phase).get(index).and_then(|step| step.again.as_ref());
        Ok(again.map_or(Ok(0), |again| self.engine().reckon(again, facts))? != 0)
    }

    fn note(&self, step: &Request, frame: Option<&Frame>, facts: &mut Facts) {
        if !self.ir().replied.is_empty() {
            self.after(step).engine().note(step.command, frame, facts);
        }
    }

    fn means_no_tag(&self, refusal: &Refusal) -> bool {
        self.engine().means_no_tag(&refusal.0.decoded)
    }

    fn refusal(&self, frame: &Frame) -> Option<Refusal> {
        let decoded = self.engine().decode(Side::Reader, frame).ok()?;
        let is_error = self.ir().messages[decoded.message].kind == Kind::Error;
        is_error.then(|| Refusal(Box::new(self.message(decoded, frame).into_owned())))
    }

    fn tag_reads(
        &self,
        step: Option<&Request>,
        frame: &Frame,
        each: &mut impl FnMut(TagRead),
    ) -> Result<(), CodecError> {
        step.map_or(self.clone(), |step| self.after(step)).engine().tag_reads(frame, each)
    }

    fn departures(&self, frame: &Frame, each: &mut impl FnMut(TagRead)) -> Result<(), CodecError> {
        self.engine().event(frame).map_or(Ok(()), |event| self.engine().tags_named(&event, each))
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
