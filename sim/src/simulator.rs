//! The simulated reader as its line sees it: bytes and time go in, and bytes come out.

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

use tagwire_codegen::Definition;
use tagwire_codegen::interpret::Interpreter;
use tagwire_runtime::{Decoder, Piece, Side};

use crate::Tag;
use crate::reader::Reader;

/// The time between rounds of unasked reports.
const ROUND_GAP: Duration = Duration::from_millis(100);
/// The pause after which an unfinished request is given up.
const REQUEST_GAP: Duration = Duration::from_millis(500);

/// A choice that the definition does not allow.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(pub(crate) String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// What a [`Simulator`] does to its line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Output {
    /// It sends these bytes.
    Bytes(Vec<u8>),
    /// It drops the connection.
    Disconnect,
}

/// A simulated reader, with no I/O and no clock. Times count from any fixed moment.
pub struct Simulator {
    reader: Reader,
    decoder: Decoder<Interpreter>,
    last_heard: Duration,
    next_round: Duration,
    outbox: VecDeque<(Duration, Output)>,
}

impl Simulator {
    /// A reader of this model, with its first framing, its settings' defaults and no tags.
    pub fn of(definition: &Definition) -> Self {
        Self::new(Interpreter::new(definition.model().clone()))
    }

    #[doc(hidden)]
    pub fn new(engine: Interpreter) -> Self {
        let (decoder, zero) = (Decoder::new(engine.clone(), Side::Host), Duration::ZERO);
        Self { reader: Reader::new(engine), decoder, last_heard: zero, next_round: zero, outbox: VecDeque::new() }
    }

    /// Picks one of the model's framings.
    pub fn with_framing(mut self, name: &str) -> Result<Self, Error> {
        self.reader.engine.use_framing(name).map_err(Error)?;
        self.decoder = Decoder::new(self.reader.engine.clone(), Side::Host);
        Ok(self)
    }

    /// States one of the model's settings, as `--set NAME=VALUE` does.
    pub fn with_setting(mut self, name: &str, value: &str) -> Result<Self, Error> {
        self.reader.engine.set(name, value).map_err(Error)?;
        Ok(self)
    }

    /// Makes these the tags in the field.
    pub fn with_tags(mut self, tags: impl IntoIterator<Item = Tag>) -> Self {
        self.reader.tags = tags.into_iter().collect();
        self
    }

    /// Puts `count` tags in the field, with the EPCs `E2000000 00000000 00000001` and up.
    ///
    /// Where the model fixes another size for EPCs, they have that size, and there are as many as it can number.
    pub fn with_numbered_tags(self, count: usize) -> Self {
        let size = self.reader.epc_size();
        self.with_tags((1..=count).map_while(|number| Tag::numbered(number, size)))
    }

    /// The tags in the field, with what has been written to them.
    pub fn tags(&self) -> &[Tag] {
        &self.reader.tags
    }

    /// The chunks of the latest upload, joined.
    pub fn uploaded(&self) -> &[u8] {
        &self.reader.image.bytes
    }

    /// Whether the request that finishes an upload has followed those chunks.
    pub fn is_upload_finished(&self) -> bool {
        self.reader.image.is_finished
    }

    /// Starts on a new client. What was on its way from or to the last one is lost.
    pub fn connect(&mut self, now: Duration) {
        self.decoder = Decoder::new(self.reader.engine.clone(), Side::Host);
        self.outbox.clear();
        self.next_round = now;
    }

    /// Takes bytes from the host, cut in any way.
    pub fn receive(&mut self, mut bytes: &[u8], now: Duration) {
        if !bytes.is_empty() {
            self.last_heard = now;
        }
        while let Some(piece) = self.decoder.next(&mut bytes) {
            if let Piece::Frame(frame) = piece {
                let answer = self.reader.answer(&frame);
                self.outbox.push_back((now + answer.delay, Output::Bytes(answer.frames.concat())));
            }
        }
    }

    /// The next thing that is due by `now`. Call it until it gives `None`.
    pub fn poll(&mut self, now: Duration) -> Option<Output> {
        if now >= self.last_heard + REQUEST_GAP {
            while self.decoder.flush().is_some() {}
        }
        if self.outbox.is_empty() && self.reader.is_streaming && now >= self.next_round {
            self.next_round = now + ROUND_GAP;
            self.outbox.push_back((now, Output::Bytes(self.reader.report_unasked().concat())));
        }
        self.outbox.front().filter(|(due, _)| *due <= now)?;
        self.outbox.pop_front().map(|(_, output)| output)
    }

    /// When [`poll`](Self::poll) next has something to do, unless bytes come first.
    pub fn deadline(&self) -> Option<Duration> {
        self.outbox.front().map(|(due, _)| *due).or(self.reader.is_streaming.then_some(self.next_round))
    }

    pub(crate) fn owes_answer(&self) -> bool {
        !self.outbox.is_empty()
    }
}

impl fmt::Debug for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = &self.reader.engine.model().name;
        f.debug_struct("Simulator").field("model", model).field("tags", &self.tags().len()).finish_non_exhaustive()
    }
}
