//! Follows a conversation, and makes records of its frames.

use std::collections::VecDeque;

use tagwire_codegen::interpret::Decoded;
use tagwire_codegen::ir::{End, Header};
use tagwire_runtime::{Damage, Problem};

use super::listener::{Excerpt, Listener};
use super::tally::Tally;
use crate::{CodecError, Content, Frame, Kind, Model, Record, Side};

/// How many requests back a late answer is looked for.
const REMEMBERED: usize = 16;

/// Keeps track of the request that the reader is answering, and counts what it sees.
pub struct Recorder {
    /// The model, after the last request.
    pub model: Model,
    pub(crate) tally: Tally,
    /// Whether the last request still lacks its end.
    awaiting: bool,
    /// The latest requests' sequence numbers, each with the model after that request.
    numbered: VecDeque<(u64, Model)>,
}

impl Recorder {
    /// Starts with the request that `model` is after, if any.
    pub fn new(model: Model) -> Self {
        Self { awaiting: model.engine().pending().is_some(), model, tally: Tally::default(), numbered: VecDeque::new() }
    }

    /// A listener that gives `each` the records.
    pub fn telling<E, F: FnMut(Record) -> Result<(), E>>(&mut self, each: F) -> Telling<'_, F> {
        Telling { recorder: self, each }
    }

    /// Takes a sound frame.
    #[inline(always)]
    pub fn frame<'a>(&mut self, Excerpt { from, offset, .. }: Excerpt, frame: &Frame<'a>) -> Record<'a> {
        let earlier = if self.numbered.is_empty() || from == Side::Host { None } else { Some(self.asker_of(frame)) };
        let (read, len) = (earlier.as_ref().unwrap_or(&self.model).engine().decode(from, frame), frame.bytes.len());
        match &read {
            Ok(Decoded { message, command, interim, value }) => {
                let kind = self.model.ir().messages[*message].kind;
                self.tally.count(kind, len);
                self.awaiting &= *interim || matches!(kind, Kind::Item | Kind::Event);
                if let (Kind::Request, Some(command)) =
                    (kind, command.filter(|own| !self.model.ir().commands[*own].is_duty))
                {
                    let own = &self.model.ir().commands[command];
                    self.awaiting = own.item.is_some() || !matches!(own.end, End::Silence(_));
                    self.model.engine_mut().sent(command, frame.header, value);
                    if let Some(number) = self.model.engine().sequence_in(&frame.header) {
                        self.numbered.truncate(REMEMBERED - 1);
                        self.numbered.push_front((number, self.model.clone()));
                    }
                }
            }
            Err(error) => {
                self.tally.unknown_frames += 1;
                *if error.problem.is_final() {
                    &mut self.tally.explained_bytes
                } else {
                    &mut self.tally.framed_bytes
                } += len as u64;
                self.lose_track(from);
            }
        }
        earlier.as_ref().unwrap_or(&self.model).record(from, offset, frame, read)
    }

    /// The model after the request whose sequence number a frame has, or else after none.
    fn asker_of(&self, frame: &Frame) -> Model {
        let (engine, mut unasked) = (self.model.engine(), self.model.clone());
        if !engine.repeats_sequence(&frame.header) {
            return unasked;
        }
        let asked = self.numbered.iter().find(|own| Some(own.0) == engine.sequence_in(&frame.header));
        asked.map(|own| own.1.clone()).unwrap_or_else(|| {
            unasked.engine_mut().forget_request();
            unasked
        })
    }

    /// Takes bytes that are in no frame.
    pub fn noise<'a>(&mut self, Excerpt { from, offset, bytes }: Excerpt<'a>, damage: Damage) -> Record<'a> {
        self.tally.noise_bytes += bytes.len() as u64;
        // A stray byte or two, such as a line end behind a request, is no request.
        if damage != Damage::NoStart || bytes.len() > 2 {
            self.lose_track(from);
        }
        Record { from, offset, bytes, content: Content::Noise(damage) }
    }

    /// Notes that bytes are missing.
    pub fn loss(&mut self) {
        // A capture of the reader alone has no request to lose.
        if self.tally.messages(Kind::Request) > 0 {
            self.lose_track(Side::Host);
        }
    }

    /// What the host sent may have been any request.
    fn lose_track(&mut self, from: Side) {
        if from == Side::Host {
            self.model.engine_mut().forget_request();
            self.numbered.clear();
            self.awaiting = true;
        }
    }

    /// Who sent a frame that is sound for both sides, given as each side's.
    pub fn sender(&mut self, host: &Frame, reader: &Frame) -> Side {
        let engine = self.model.engine();
        let fit = |read: &Result<Decoded, CodecError>| match read {
            Ok(_) => 3,
            Err(error) if error.problem.is_final() => 2,
            Err(error) => u8::from(error.problem != Problem::UnknownHeader),
        };
        let (as_host, as_reader) = (engine.decode(Side::Host, host), engine.decode(Side::Reader, reader));
        let is_known = |from, frame: &Frame| tagwire_runtime::Framing::knows(engine, from, &frame.header);
        let [host_fit, reader_fit] =
            [(fit(&as_host), is_known(Side::Host, host)), (fit(&as_reader), is_known(Side::Reader, reader))];
        if host_fit != reader_fit {
            return if host_fit > reader_fit { Side::Host } else { Side::Reader };
        }
        self.tally.guessed_frames += 1;
        let answers = as_reader.as_ref().map_or(true, |answer| {
            answer.command.is_none() || engine.pending().is_none_or(|asked| answer.command == Some(asked))
        });
        if self.awaiting && answers { Side::Reader } else { Side::Host }
    }
}

/// See [`Recorder::telling`].
pub struct Telling<'r, F> {
    recorder: &'r mut Recorder,
    each: F,
}

impl<E, F: FnMut(Record) -> Result<(), E>> Listener<Header> for Telling<'_, F> {
    type Error = E;

    #[inline]
    fn frame(&mut self, excerpt: Excerpt, frame: &Frame) -> Result<(), E> {
        (self.each)(self.recorder.frame(excerpt, frame))
    }

    fn noise(&mut self, excerpt: Excerpt, damage: Damage) -> Result<(), E> {
        (self.each)(self.recorder.noise(excerpt, damage))
    }

    fn loss(&mut self) {
        self.recorder.loss();
    }

    fn sender(&mut self, host: &Frame, reader: &Frame) -> Side {
        self.recorder.sender(host, reader)
    }
}
