//! Follows a conversation, and counts what it holds.

use std::fmt;

use anyhow::Result;
use tagwire_codegen::interpret::{Decoded, Error, Interpreter};
use tagwire_codegen::ir::{End, Header, Kind};
use tagwire_runtime::{Damage, Frame, Problem, Side};

use crate::line::Place;
use crate::show::count;
use crate::transcript::Listener;

#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    /// By [`Kind`].
    messages: [u64; 5],
    unknown: u64,
    /// The bytes in messages, and in frames that only lack a setting or their request.
    pub explained: u64,
    /// The bytes in other sound frames.
    pub framed: u64,
    pub noise: u64,
    /// The frames whose sender only their order told.
    pub guessed: u64,
}

impl Tally {
    /// Counts a message of so many bytes.
    pub fn count(&mut self, kind: Kind, len: usize) {
        self.messages[kind as usize] += 1;
        self.explained += len as u64;
    }

    pub fn frames(&self) -> u64 {
        self.messages.iter().sum::<u64>() + self.unknown
    }

    pub fn has_only_events(&self) -> bool {
        self.messages[Kind::Event as usize] == self.frames()
    }

    pub fn is_mostly_noise(&self) -> bool {
        self.noise > self.explained + self.framed
    }

    /// The share of the bytes that it explains.
    pub fn share(&self) -> f64 {
        self.explained as f64 / (self.explained + self.framed + self.noise).max(1) as f64
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kinds = [Kind::Request, Kind::Reply, Kind::Item, Kind::Error, Kind::Event]
            .map(|kind| (self.messages[kind as usize], kind.name()));
        let counts = kinds.into_iter().chain([(self.unknown, "unknown frame")]).filter(|(number, _)| *number > 0);
        let mut parts: Vec<_> = counts.map(|(number, thing)| count(number, thing)).collect();
        parts.push(if self.noise == 0 {
            "no noise".to_owned()
        } else {
            format!("{} of noise", count(self.noise, "byte"))
        });
        f.write_str(&parts.join(", "))
    }
}

/// Keeps track of the request that the reader is answering.
pub struct Follower {
    /// The model, after the last request.
    pub engine: Interpreter,
    pub(crate) tally: Tally,
    /// Whether the last request still lacks its end.
    awaiting: bool,
}

impl Follower {
    /// Starts with the request that `engine` has, if any.
    pub fn new(engine: Interpreter) -> Self {
        Self { awaiting: engine.pending().is_some(), engine, tally: Tally::default() }
    }

    pub(crate) fn decode<'a>(&mut self, from: Side, frame: &Frame<'a, Header>) -> Result<Decoded<'a>, Error> {
        let (decoded, len) = (self.engine.decode(from, frame), frame.bytes.len() as u64);
        match &decoded {
            Ok(Decoded { message, command, interim, value }) => {
                let kind = self.engine.model().messages[*message].kind;
                self.tally.count(kind, frame.bytes.len());
                self.awaiting &= *interim || matches!(kind, Kind::Item | Kind::Event);
                if let (Kind::Request, Some(command)) = (kind, *command) {
                    let own = &self.engine.model().commands[command];
                    self.awaiting = own.item.is_some() || !matches!(own.end, End::Silence(_));
                    self.engine.sent(command, frame.header, value);
                }
            }
            Err(error) => {
                self.tally.unknown += 1;
                *if error.problem.is_final() { &mut self.tally.explained } else { &mut self.tally.framed } += len;
                self.lose_track(from);
            }
        }
        decoded
    }

    /// What the host sent may have been any request.
    fn lose_track(&mut self, from: Side) {
        if from == Side::Host {
            self.engine.forget_request();
            self.awaiting = true;
        }
    }
}

impl Listener<Header> for Follower {
    fn frame(&mut self, place: Place, frame: &Frame<Header>) -> Result<()> {
        let _ = self.decode(place.from, frame);
        Ok(())
    }

    fn noise(&mut self, place: Place, damage: Damage) -> Result<()> {
        self.tally.noise += place.bytes.len() as u64;
        // A stray byte or two, such as a line end behind a request, is no request.
        if damage != Damage::NoStart || place.bytes.len() > 2 {
            self.lose_track(place.from);
        }
        Ok(())
    }

    fn loss(&mut self) {
        // A capture of the reader alone has no request to lose.
        if self.tally.messages[Kind::Request as usize] > 0 {
            self.lose_track(Side::Host);
        }
    }

    fn sender(&mut self, host: &Frame<Header>, reader: &Frame<Header>) -> Side {
        let fit = |read: &Result<Decoded, Error>| match read {
            Ok(_) => 3,
            Err(error) if error.problem.is_final() => 2,
            Err(error) => u8::from(error.problem != Problem::UnknownHeader),
        };
        let (as_host, as_reader) = (self.engine.decode(Side::Host, host), self.engine.decode(Side::Reader, reader));
        let is_known = |from, frame: &Frame<Header>| tagwire_runtime::Framing::knows(&self.engine, from, &frame.header);
        let [host_fit, reader_fit] =
            [(fit(&as_host), is_known(Side::Host, host)), (fit(&as_reader), is_known(Side::Reader, reader))];
        if host_fit != reader_fit {
            return if host_fit > reader_fit { Side::Host } else { Side::Reader };
        }
        self.tally.guessed += 1;
        let answers = as_reader.as_ref().map_or(true, |answer| {
            answer.command.is_none() || self.engine.pending().is_none_or(|asked| answer.command == Some(asked))
        });
        if self.awaiting && answers { Side::Reader } else { Side::Host }
    }
}
