//! Finds out which model a reader is, and at which speed it talks.
//!
//! It listens first. Then it sends each definition's harmless `probe` request, at the models' usual speeds first. A
//! model whose frames come back is then asked by itself, and only its own kind of reply makes it a match.
//!
//! ```no_run
//! use tagwire_dynamic::probe::Search;
//! use tagwire_dynamic::runtime::blocking::Port;
//!
//! let found = Search::built_in()?.run(|link| Port::open("/dev/ttyUSB0", link), |_| {})?;
//! for own in &found.matches {
//!     println!("{} at {:?} baud", own.model.name(), own.baud);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod evidence;
mod line;
mod sweep;

use std::cmp::Reverse;
use std::io;

use sweep::Sweep;
use tagwire_runtime::blocking::Transport;
use tagwire_runtime::{Link, Probe, Protocol};

use crate::diagnose::SettingValue;
use crate::{Error, Model};

/// The speeds to try with every model, the likely ones first.
const SPEEDS: [u32; 11] = [115_200, 57_600, 38_400, 19_200, 9600, 230_400, 460_800, 921_600, 4800, 2400, 1200];

/// A model that a reader can be.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Match {
    /// The model, in the framing and with the settings that fit.
    pub model: Model,
    /// The speed, on a serial line.
    pub baud: Option<u32>,
    /// Those of the settings that are not the definition's defaults.
    pub settings: Vec<SettingValue>,
    /// Whether the reader has answered or greeted as this model does. If not, it has only sent tags by itself.
    pub has_answered: bool,
    /// Whether the reader sends tags by itself that this model can read.
    pub reads_its_tags: bool,
}

impl Match {
    fn rank(&self) -> (bool, bool) {
        (self.has_answered, self.reads_its_tags)
    }
}

/// What a search has found.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Found {
    /// The best come first.
    pub matches: Vec<Match>,
    /// How many bytes have come in all. Bytes without a match mean that something is there.
    pub bytes_heard: usize,
}

impl Found {
    /// The match that fits better than any other, if there is one.
    pub fn best(&self) -> Option<&Match> {
        self.matches.first().filter(|first| self.matches.get(1).is_none_or(|next| next.rank() < first.rank()))
    }
}

/// How far a search has got.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress {
    /// The speed that it tries next, on a serial line.
    pub baud: Option<u32>,
    /// How many tries are over.
    pub done: usize,
    /// How many there are at most.
    pub total: usize,
}

/// The models and speeds to try.
#[derive(Debug, Clone)]
pub struct Search {
    /// Each model in each of its framings.
    candidates: Vec<Model>,
    baud: Option<u32>,
    is_tcp: bool,
}

impl Search {
    /// Among these models, in all their framings, on a serial line of any speed.
    pub fn new(models: impl IntoIterator<Item = Model>) -> Self {
        let in_each_framing = |model: Model| {
            let names = Vec::from_iter(model.ir().framings.iter().map(|framing| framing.name.clone()));
            names.into_iter().filter_map(move |name| model.clone().with_framing(&name).ok())
        };
        Self { candidates: models.into_iter().flat_map(in_each_framing).collect(), baud: None, is_tcp: false }
    }

    /// Among the built-in models.
    pub fn built_in() -> Result<Self, Error> {
        Ok(Self::new(Model::built_in_names().map(Model::open).collect::<Result<Vec<_>, _>>()?))
    }

    /// At this speed alone.
    #[must_use]
    pub fn with_baud(self, baud: u32) -> Self {
        Self { baud: Some(baud), ..self }
    }

    /// Over TCP, which has no speed.
    #[must_use]
    pub fn over_tcp(self) -> Self {
        Self { is_tcp: true, ..self }
    }

    /// Runs until something fits. `open` is called for each speed, once the port before has been dropped.
    pub fn run<T: Transport<Error = io::Error>>(
        &self,
        mut open: impl FnMut(&Link) -> io::Result<T>,
        mut progress: impl FnMut(Progress),
    ) -> io::Result<Found> {
        let (tries, mut found, mut has_sent) = (self.tries(), Found::default(), false);
        for (done, (link, asked)) in tries.iter().enumerate() {
            let baud = (!self.is_tcp).then_some(link.baud);
            progress(Progress { baud, done, total: tries.len() });
            let known = self.candidates.iter().filter(|model| self.is_tcp || at(model, link.baud, link) == *link);
            let mut sweep = Sweep::new(open(link)?, baud, known.collect(), has_sent)?;
            found.matches = sweep.run(asked)?;
            (found.bytes_heard, has_sent) = (found.bytes_heard + sweep.bytes(), true);
            if !found.matches.is_empty() {
                break;
            }
        }
        found.matches.sort_by_key(|own| Reverse(own.rank()));
        Ok(found)
    }

    /// Each line setting, with the models to ask there.
    fn tries(&self) -> Vec<(Link, Vec<&Model>)> {
        let Some(any) = self.candidates.first().map(Model::link) else { return Vec::new() };
        let askable = || self.candidates.iter().filter(|model| model.question().is_some());
        if self.is_tcp {
            return vec![(any, askable().collect())];
        }
        let is_usual = |model: &Model, baud| model.link().baud == baud && !model.engine().framing().is_for_tcp();
        let mut tries = Vec::new();
        let add = |from: usize, tries: &mut Vec<(Link, Vec<_>)>, model, baud| {
            let link = at(model, baud, &any);
            let place = tries.iter().skip(from).position(|own| own.0 == link).map_or(tries.len(), |place| from + place);
            tries.extend((place == tries.len()).then(|| (link, Vec::new())));
            tries[place].1.extend(askable().find(|own| std::ptr::eq(*own, model)));
        };
        let usual = self.candidates.iter().filter(|model| self.baud.is_none() && is_usual(model, model.link().baud));
        usual.for_each(|model| add(0, &mut tries, model, model.link().baud));
        tries.sort_by_key(|(_, asked)| Reverse(asked.len()));
        let first = tries.len();
        for baud in self.baud.map_or(SPEEDS.to_vec(), |baud| vec![baud]) {
            let rest = self.candidates.iter().filter(|model| self.baud.is_some() || !is_usual(model, baud));
            rest.for_each(|model| add(first, &mut tries, model, baud));
        }
        tries
    }
}

/// `other` with a model's data bits, parity and stop bits, at this speed.
fn at(model: &Model, baud: u32, other: &Link) -> Link {
    let (own, mut link) = (model.link(), *other);
    (link.baud, link.data_bits, link.parity, link.stop_bits) = (baud, own.data_bits, own.parity, own.stop_bits);
    link
}
