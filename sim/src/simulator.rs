//! The simulated reader as its line sees it: bytes and time go in, and bytes come out.

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

use tagwire_codegen::Definition;
use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::ir::Header;
use tagwire_codegen::literal::hex;
use tagwire_runtime::{Damage, Decoder, Piece, Side};

use crate::faults::Script;
use crate::reader::{Answer, Reader};
use crate::{Faults, Tag};

/// How long a new client has to speak before it is taken to be only listening.
const FIRST_WORD: Duration = Duration::from_millis(500);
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

/// What a [`Simulator`] does to its line. More kinds may come, so a `match` needs an arm for the rest:
///
/// ```compile_fail,E0004
/// use tagwire_sim::Output;
///
/// fn size(output: Output) -> usize {
///     match output {
///         Output::Bytes(bytes) => bytes.len(),
///         Output::Disconnect => 0,
///     }
/// }
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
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
    line: Line,
    /// When its first client came, from which the tags' visits count.
    began: Option<Duration>,
}

/// What is on its way to the host.
struct Line {
    faults: Faults,
    /// In order, each with the time when it is due.
    outbox: VecDeque<(Duration, Output)>,
    /// Whether noise has come since the last frame or pause, so that a wrong checksum may be no request's.
    is_noisy: bool,
}

impl Line {
    fn schedule(&mut self, script: Script, now: Duration) {
        for (pause, output) in script.into_iter().filter(|(_, output)| *output != Output::Bytes(Vec::new())) {
            let free = self.outbox.back().map_or(now, |(due, _)| now.max(*due));
            self.outbox.push_back((free + pause, output));
        }
    }

    /// Returns whether the piece was a damaged request, and has been refused.
    fn take(&mut self, reader: &mut Reader, piece: Piece<Header>, now: Duration) -> bool {
        let was_noisy = std::mem::replace(&mut self.is_noisy, matches!(piece, Piece::Noise(_)));
        match piece {
            Piece::Frame(frame) => {
                let nothing = Answer { frames: Vec::new(), delay: Duration::ZERO, timeout: Duration::ZERO };
                let answer = reader.answer(&frame).unwrap_or(nothing);
                let script = self.faults.apply(reader, Some(&frame), answer);
                self.schedule(script, now);
                false
            }
            Piece::Noise(noise) => {
                let is_request = !was_noisy && matches!(noise.damage, Damage::Checksum { .. });
                let Some(refusal) = is_request.then(|| reader.refuse_damage()).flatten() else { return false };
                self.schedule(vec![(Duration::ZERO, Output::Bytes(refusal))], now);
                true
            }
        }
    }
}

impl Simulator {
    /// A reader of this model, with its first framing, its settings' defaults and no tags.
    pub fn of(definition: &Definition) -> Self {
        Self::new(Interpreter::new(definition.model().clone()))
    }

    /// A reader of a `&tagwire_dynamic::Model`, with the framing and the settings that that has, and no tags.
    pub fn new(model: impl Into<Interpreter>) -> Self {
        let engine = model.into();
        let (decoder, zero) = (Decoder::new(engine.clone(), Side::Host), Duration::ZERO);
        let line = Line { faults: Faults::new([], 0), outbox: VecDeque::new(), is_noisy: false };
        Self { reader: Reader::new(engine), decoder, last_heard: zero, next_round: zero, line, began: None }
    }

    /// Picks one of the model's framings.
    pub fn with_framing(mut self, name: &str) -> Result<Self, Error> {
        self.reader.engine.use_framing(name).map_err(Error)?;
        self.forget_input();
        Ok(self)
    }

    /// States one of the model's settings, as `--set NAME=VALUE` does.
    pub fn with_setting(mut self, name: &str, value: &str) -> Result<Self, Error> {
        self.reader.engine.set(name, value).map_err(Error)?;
        Ok(self)
    }

    /// Answers only this address and the one that reaches any reader. Otherwise it answers every address.
    pub fn with_address(mut self, address: u64) -> Result<Self, Error> {
        self.reader.engine.set_address(address).map_err(Error)?;
        self.reader.fixed_address = Some(address);
        Ok(self)
    }

    /// Says whether it begins by reporting tags unasked. Otherwise it does if the model has no other way,
    /// but where a request starts the reports, only until the first request of any kind.
    pub fn with_streaming(mut self, is_streaming: bool) -> Self {
        (self.reader.is_streaming, self.reader.is_offering) = (is_streaming, false);
        self
    }

    /// Makes its line a bad one.
    pub fn with_faults(mut self, faults: Faults) -> Self {
        self.line.faults = faults;
        self
    }

    /// Hands each finished upload to `listener`, before the host is told that it has arrived.
    pub fn on_upload(mut self, listener: impl FnMut(&[u8]) + Send + 'static) -> Self {
        self.reader.image.listener = Some(Box::new(listener));
        self
    }

    /// Tells `listener`, in words for people, of each answer that the definition can't carry or would misread.
    pub fn on_warning(mut self, listener: impl FnMut(&str) + Send + 'static) -> Self {
        self.reader.warn = Box::new(listener);
        self
    }

    /// Makes these the tags in the field.
    pub fn with_tags(mut self, tags: impl IntoIterator<Item = Tag>) -> Self {
        (self.reader.tags, self.reader.away) = tags.into_iter().partition(|tag| tag.visit.includes(Duration::ZERO));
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

    /// The same, to put tags into the field or to take some out.
    pub fn tags_mut(&mut self) -> &mut Vec<Tag> {
        &mut self.reader.tags
    }

    /// Fails if the model's inventory can't report one of the tags, and would leave it out.
    pub fn check_tags(&self) -> Result<(), Error> {
        self.reader.misfit().map_or(Ok(()), |tag| {
            let (model, epc) = (&self.reader.engine.model().name, hex(tag.epc(), ""));
            Err(Error(format!("no message of {model} can report the EPC {epc}, of {} bytes", tag.epc().len())))
        })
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
        self.began.get_or_insert(now);
        self.forget_input();
        self.line.outbox.clear();
        let greeting = self.reader.greeting(true).map(|greeting| (Duration::ZERO, Output::Bytes(greeting)));
        self.line.schedule(Vec::from_iter(greeting), now);
        let opening = self.line.faults.opening(&self.reader);
        self.line.schedule(opening, now);
        self.next_round = now + if self.reader.is_offering { FIRST_WORD } else { Duration::ZERO };
    }

    fn move_tags(&mut self, now: Duration) {
        self.reader.move_tags(now.saturating_sub(*self.began.get_or_insert(now)));
    }

    fn forget_input(&mut self) {
        self.decoder = Decoder::new(self.reader.engine.clone(), Side::Host);
        self.line.is_noisy = false;
    }

    /// Takes bytes from the host, cut in any way.
    pub fn receive(&mut self, mut bytes: &[u8], now: Duration) {
        if bytes.is_empty() {
            return;
        }
        self.move_tags(now);
        self.give_up_request(now);
        self.last_heard = now;
        let gap = self.reader.round_gap();
        while let Some(piece) = self.decoder.next(&mut bytes) {
            if self.line.take(&mut self.reader, piece, now) {
                // The rest of a refused request must not pass for the start of the next.
                self.forget_input();
                break;
            }
        }
        if let Some(new) = self.reader.round_gap().filter(|new| gap != Some(*new) || self.next_round > now + *new) {
            self.next_round = now + new;
        }
    }

    /// After a pause, an unfinished request is noise, and a whole one behind its start is found.
    fn give_up_request(&mut self, now: Duration) {
        if now >= self.last_heard + REQUEST_GAP {
            while let Some(piece) = self.decoder.flush() {
                self.line.take(&mut self.reader, piece, now);
            }
            self.decoder.idle();
            self.line.is_noisy = false;
        }
    }

    /// The next thing that is due by `now`. Call it until it gives `None`.
    pub fn poll(&mut self, now: Duration) -> Option<Output> {
        self.give_up_request(now);
        if let Some(gap) = self.reader.round_gap().filter(|_| !self.owes_answer() && now >= self.next_round) {
            self.next_round = now + gap;
            self.move_tags(now);
            let timeout = self.reader.engine.model().link.timeout;
            let round = Answer { frames: self.reader.next_round(), delay: Duration::ZERO, timeout };
            let script = self.line.faults.apply(&self.reader, None, round);
            self.line.schedule(script, now);
        }
        self.line.outbox.front().filter(|(due, _)| *due <= now)?;
        self.line.outbox.pop_front().map(|(_, output)| output)
    }

    /// When [`poll`](Self::poll) next has something to do, unless bytes come first.
    pub fn deadline(&self) -> Option<Duration> {
        let output = self.line.outbox.front().map(|(due, _)| *due).or(self.reader.round_gap().map(|_| self.next_round));
        let input = (!self.decoder.held().is_empty()).then_some(self.last_heard + REQUEST_GAP);
        output.into_iter().chain(input).min()
    }

    /// What it says to a second client, if it has a greeting that refuses.
    pub(crate) fn refusal_of_client(&self) -> Option<Vec<u8>> {
        self.reader.greeting(false)
    }

    pub(crate) fn owes_answer(&self) -> bool {
        !self.line.outbox.is_empty()
    }
}

impl fmt::Debug for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model = &self.reader.engine.model().name;
        f.debug_struct("Simulator").field("model", model).field("tags", &self.tags().len()).finish_non_exhaustive()
    }
}
