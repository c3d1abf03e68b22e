//! What goes wrong on a bad line.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use fastrand::Rng;
use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::ir::{Header, LayoutSet};
use tagwire_codegen::suggest;
use tagwire_runtime::{Damage, Frame, Framing, Reject, Side};

use crate::reader::{Answer, Reader, largest};
use crate::{Error, Output};

/// A kind of trouble that the simulator can inject into its line.
///
/// Only the last three lose anything; the others add bytes or pauses.
#[doc(alias = "InjectedFault")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A pause within a frame.
    Split,
    /// Random bytes before a frame.
    Noise,
    /// A copy with a wrong checksum before a frame that has one.
    BadChecksum,
    /// The start of a frame before the whole of it.
    Cut,
    /// The start of a frame with the largest length, before the real one.
    FalseStart,
    /// The end of a frame at the start of every connection.
    MidFrame,
    /// An event between request and answer.
    Event,
    /// Every request comes back, as from some RS-485 adapters.
    Echo,
    /// An answer from another address first, unless the request was for any reader.
    Foreign,
    /// The answer comes after its timeout.
    Late,
    /// The request is carried out, but not answered.
    Silence,
    /// The connection is dropped within a frame. On a pty, the rest is only lost.
    Disconnect,
}

const NAMES: [(Fault, &str); 12] = [
    (Fault::Split, "split"),
    (Fault::Noise, "noise"),
    (Fault::BadChecksum, "bad-checksum"),
    (Fault::Cut, "cut"),
    (Fault::FalseStart, "false-start"),
    (Fault::MidFrame, "mid-frame"),
    (Fault::Event, "event"),
    (Fault::Echo, "echo"),
    (Fault::Foreign, "foreign"),
    (Fault::Late, "late"),
    (Fault::Silence, "silence"),
    (Fault::Disconnect, "disconnect"),
];

impl Fault {
    /// Every kind.
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.into_iter().map(|(fault, _)| fault)
    }

    /// As the command line writes it.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Fault {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::all().find(|fault| fault.name() == name).ok_or_else(|| {
            Error(format!(
                "there is no fault `{name}`; {}",
                suggest(name, Self::all().map(Self::name)).unwrap_or_default()
            ))
        })
    }
}

/// Which faults to inject, and how often. The same seed and the same requests give the same bytes.
#[derive(Debug, Clone)]
pub struct Faults {
    kinds: Vec<Fault>,
    percent: u8,
    random: Rng,
}

/// Outputs, each with the pause before it.
pub(crate) type Script = Vec<(Duration, Output)>;

impl Faults {
    /// One of these kinds strikes a quarter of all answers and rounds.
    pub fn new(kinds: impl IntoIterator<Item = Fault>, seed: u64) -> Self {
        Self { kinds: kinds.into_iter().collect(), percent: 25, random: Rng::with_seed(seed) }
    }

    /// Strikes this many in a hundred instead.
    pub fn with_rate(self, percent: u8) -> Self {
        Self { percent, ..self }
    }

    /// A number below `end`, or 0. It is drawn as 32 bits, so that a seed means the same on every machine.
    fn below(&mut self, end: usize) -> usize {
        self.random.u32(..end.max(1) as u32) as usize
    }

    fn strike(&mut self) -> Option<Fault> {
        let by_chance: Vec<_> =
            self.kinds.iter().copied().filter(|kind| !matches!(kind, Fault::Echo | Fault::MidFrame)).collect();
        let kind = by_chance.get(self.below(by_chance.len())).copied();
        kind.filter(|_| self.below(100) < self.percent.into())
    }

    /// What a new client finds on the line.
    pub(crate) fn opening(&mut self, reader: &Reader) -> Script {
        if !self.kinds.contains(&Fault::MidFrame) {
            return Script::new();
        }
        let examples = reader.engine.model().examples.iter().filter(|one| one.framing == reader.engine.framing_id());
        let shown = examples.flat_map(|example| &example.frames).find(|frame| frame.from == Side::Reader);
        let frame = reader.any_event().or(shown.map(|frame| frame.bytes.clone())).unwrap_or_default();
        let tail = frame.get(1 + self.below(frame.len().saturating_sub(1))..).unwrap_or_default();
        vec![(Duration::ZERO, Output::Bytes(tail.to_vec()))]
    }

    /// An answer, or with no request a round, as it reaches the host.
    pub(crate) fn apply(&mut self, reader: &Reader, request: Option<&Frame<Header>>, answer: Answer) -> Script {
        let Answer { frames, mut delay, timeout } = answer;
        let echo = request.filter(|_| self.kinds.contains(&Fault::Echo));
        let mut script: Script =
            echo.map(|echo| (Duration::ZERO, Output::Bytes(echo.bytes.to_vec()))).into_iter().collect();
        let (earlier, later) = frames.split_at(self.below(frames.len()));
        let Some(victim) = later.first() else { return script };
        let (mut bytes, start) = (frames.concat(), earlier.iter().map(Vec::len).sum::<usize>());
        let within = (1 + self.below(victim.len() - 1)).min(victim.len() - 1);
        let mut insert = |at: usize, extra: Option<Vec<u8>>| drop(bytes.splice(at..at, extra.unwrap_or_default()));
        let mut sequel = None;
        match self.strike() {
            Some(Fault::Noise) => insert(start, Some((0..=self.below(16)).map(|_| self.random.u8(..)).collect())),
            Some(Fault::BadChecksum) => insert(start, self.damaged(&reader.engine, victim)),
            Some(Fault::Cut) => insert(start, Some(victim[..within].to_vec())),
            Some(Fault::FalseStart) => insert(start, false_start(&reader.engine)),
            Some(Fault::Event) => insert(0, request.and_then(|_| reader.any_event())),
            Some(Fault::Foreign) => insert(0, request.and_then(|request| reader.foreign_answer(request))),
            Some(Fault::Split) => {
                let pause = (timeout / 4).min(Duration::from_millis(1 + self.below(200) as u64));
                sequel = Some((pause, Output::Bytes(bytes.split_off(start + within))));
            }
            Some(Fault::Late) if request.is_some() => delay = timeout + (timeout / 2).min(Duration::from_secs(1)),
            Some(Fault::Silence) => return script,
            Some(Fault::Disconnect) => {
                bytes.truncate(start + within);
                sequel = Some((Duration::ZERO, Output::Disconnect));
            }
            _ => {}
        }
        script.extend([(delay, Output::Bytes(bytes))].into_iter().chain(sequel));
        script
    }

    /// The frame with one bit changed so that only its checksum tells.
    fn damaged(&mut self, engine: &Interpreter, frame: &[u8]) -> Option<Vec<u8>> {
        let (first, mut scratch) = (self.below(frame.len()), engine.scratch());
        (first..frame.len()).chain(0..first).find_map(|at| {
            let mut copy = frame.to_vec();
            copy[at] ^= 1;
            let outcome = engine.split(Side::Reader, &copy, &mut scratch, true);
            matches!(outcome, Err(Reject::Damaged(Damage::Checksum { .. }))).then_some(copy)
        })
    }
}

/// The few bytes that make a host wait for the most others.
fn false_start(engine: &Interpreter) -> Option<Vec<u8>> {
    let layout = engine.framing().reader.first()?;
    let encode =
        |size| engine.encode_payload(Side::Reader, LayoutSet::ALL, &engine.blank_header(), &vec![0; size]).ok();
    let (least, most) = (*layout.payload.start(), layout.max.min(*layout.payload.end()));
    let largest = encode(largest(most, |size| encode(size.max(least)).is_some()).max(least))?;
    let mut scratch = engine.scratch();
    let awaited = |size: &usize| match engine.split(Side::Reader, &largest[..*size], &mut scratch, true) {
        Err(Reject::Incomplete(more)) => more,
        _ => 0,
    };
    (1..largest.len().min(16)).rev().max_by_key(awaited).map(|size| largest[..size].to_vec())
}
