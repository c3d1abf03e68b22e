//! One try of a search: at one speed, it listens, asks the models in turn, and questions those whose frames come.

use std::io;
use std::time::Duration;

use tagwire_runtime::Probe;
use tagwire_runtime::blocking::{Reader, Transport};
use tagwire_runtime::client::{Error, Fault};

use super::Match;
use super::evidence::{has_greeted, is_suspect, reading_tags, variants, would_hear};
use super::line::{Line, failed};
use crate::Model;

/// How long it listens before its first request. A reader that greets gets the longer pause of [`Line::settle`].
const LISTEN: Duration = Duration::from_millis(250);
/// The wait behind each request. A later answer is still heard, behind another.
const GAP: Duration = Duration::from_millis(60);
/// The wait behind the last.
const TAIL: Duration = Duration::from_millis(120);
/// How long a suspect may take over its answer.
const PATIENCE: Duration = Duration::from_millis(500);
/// The bits of a request and its reply, at most.
const EXCHANGE_BITS: u32 = 800;

type Outcome<T> = Result<T, Fault<io::Error>>;

pub(super) struct Sweep<'a, T> {
    line: Line<T>,
    baud: Option<u32>,
    /// The models that have not been questioned yet.
    open: Vec<&'a Model>,
    questioned: Vec<&'a Model>,
    matches: Vec<Match>,
    /// Whether the reader may have heard garbage, from requests at another speed.
    is_after_other: bool,
}

impl<'a, T: Transport<Error = io::Error>> Sweep<'a, T> {
    pub fn new(port: T, baud: Option<u32>, known: Vec<&'a Model>, is_after_other: bool) -> io::Result<Self> {
        let mut line = Line::new(port);
        baud.map_or(Ok(()), |_| line.discard()).map_err(failed)?;
        Ok(Self { line, baud, open: known, questioned: Vec::new(), matches: Vec::new(), is_after_other })
    }

    pub fn bytes(&self) -> usize {
        self.line.total
    }

    pub fn run(&mut self, asked: &[&Model]) -> io::Result<Vec<Match>> {
        let outcome = self.ask(asked);
        // A reader that turns us away greets and closes.
        let outcome = outcome.or_else(|fault| self.question_suspects().and(Err(fault)));
        for model in std::mem::take(&mut self.questioned) {
            let is_it = |own: &&mut Match| (own.model.name(), own.model.framing()) == (model.name(), model.framing());
            match (self.matches.iter_mut().find(is_it), reading_tags(model, &self.line.heard)) {
                (Some(own), found) => own.reads_its_tags = found.is_some(),
                (None, Some((model, settings))) => {
                    self.matches.push(Match {
                        model,
                        baud: self.baud,
                        settings,
                        has_answered: false,
                        reads_its_tags: true,
                    });
                }
                (None, None) => {}
            }
        }
        if self.matches.iter().any(|own| own.has_answered) {
            self.matches.retain(|own| own.has_answered);
        }
        outcome.or_else(|fault| if self.matches.is_empty() { Err(failed(fault)) } else { Ok(()) })?;
        Ok(std::mem::take(&mut self.matches))
    }

    /// `usual`, and the time that the bytes take. A network is given twice as long.
    fn wait(&self, usual: Duration) -> Duration {
        usual + self.baud.map_or(usual, |baud| Duration::from_secs(1) * EXCHANGE_BITS / baud.max(1))
    }

    fn ask(&mut self, asked: &[&Model]) -> Outcome<()> {
        if self.is_after_other || self.baud.is_none() { self.line.settle() } else { self.line.listen(LISTEN) }?;
        let mut left: Vec<_> = asked.iter().filter_map(|model| Some((*model, request(model)?))).collect();
        while !self.question_suspects()? && !left.is_empty() {
            let is_heard = |before: &[u8], own: &(&Model, Vec<u8>)| {
                would_hear(own.0, &[self.line.recent(), before].concat(), &own.1)
            };
            // Of the requests that would be heard now, the one that leaves the fewest others unheard goes first.
            let ready = left.iter().filter(|own| is_heard(&[], own));
            let next = ready.min_by_key(|own| left.iter().filter(|other| !is_heard(&own.1, other)).count());
            let Some((_, next)) = next.cloned() else {
                self.line.settle()?;
                continue;
            };
            left.retain(|own| own.1 != next);
            self.line.send(&next)?;
            self.line.listen(self.wait(GAP) + if left.is_empty() { TAIL } else { Duration::ZERO })?;
        }
        Ok(())
    }

    /// Asks each model whose frames have come. Returns whether anything fits.
    fn question_suspects(&mut self) -> Outcome<bool> {
        while let Some(place) = self.open.iter().position(|model| is_suspect(model, &self.line.heard)) {
            let model = self.open.remove(place);
            self.questioned.push(model);
            for (model, settings) in variants(model) {
                if has_greeted(&model, &self.line.heard) || self.answers(&model)? {
                    self.matches.push(Match {
                        model,
                        baud: self.baud,
                        settings,
                        has_answered: true,
                        reads_its_tags: false,
                    });
                    break;
                }
            }
        }
        Ok(!self.matches.is_empty())
    }

    fn answers(&mut self, model: &Model) -> Outcome<bool> {
        let Some(request) = request(model) else { return Ok(false) };
        if !would_hear(model, self.line.recent(), &request) {
            self.line.settle()?;
        }
        let timeout = self.wait(PATIENCE);
        let mut reader = Reader::new(model.clone(), &mut self.line);
        reader.set_timeout(Some(timeout));
        reader.probe().or_else(|error| match error {
            Error::Closed => Err(Fault::Closed),
            Error::Io(error) => Err(Fault::Io(error)),
            _ => Ok(false),
        })
    }
}

fn request(model: &Model) -> Option<Vec<u8>> {
    model.encode(&model.question()?).ok()
}
