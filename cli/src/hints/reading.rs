//! How well a model, a framing and settings read a sample, and which others read it better.

use std::cmp::Reverse;

use anyhow::Result;
use tagwire_codegen::built_in_models;
use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::ir::{Content, Header, Meaning, Part, Role, Setting};
use tagwire_runtime::{Damage, Frame, Rssi, Side, TagRead};

use super::Sample;
use crate::commands::decode::tally::{Follower, Tally};
use crate::line::Place;
use crate::show::count;
use crate::target;
use crate::transcript::{Listener, Transcript};

/// Why a tag read is unlikely to be right.
pub fn doubt(tag: &TagRead) -> Option<String> {
    let (size, announced) = (tag.epc.len(), tag.pc.map(|pc| usize::from(pc >> 11) * 2));
    let has = || format!("a tag's EPC has {}", count(size as u64, "byte"));
    match announced {
        _ if size == 0 => Some("a tag's EPC is empty, or is not whole words".to_owned()),
        _ if size % 2 == 1 => Some(format!("{}, which is not whole words", has())),
        Some(announced) if announced != size => Some(format!("{}, but its PC word says {announced}", has())),
        _ if tag.has_bad_crc => Some("a tag's CRC does not match its PC word and EPC".to_owned()),
        _ if matches!(tag.rssi, Some(Rssi::Dbm(1..))) => {
            Some("a tag's RSSI is above 0 dBm, so that byte probably means something else".to_owned())
        }
        _ => None,
    }
}

/// What one model makes of a sample.
#[derive(Default)]
pub struct Reading {
    pub tally: Tally,
    /// The tag reads, doubtful or not.
    pub tags: u64,
    /// What is wrong with the first doubtful one.
    pub doubt: Option<String>,
    /// The reader's first value that the manual doesn't allow, if the reading is [`validated`](Self::validated).
    pub breach: Option<String>,
    /// For each side, its frames that fit no message or hold a doubtful tag.
    flaws: [u64; 2],
    /// The lengths, PC words and constants that tags' frames confirm.
    checks: u64,
}

impl Reading {
    pub fn of(engine: &Interpreter, sample: &Sample) -> Self {
        Self::read(engine, sample, false)
    }

    /// With its `breach`, which the many readings that are only tried have no use for.
    pub fn validated(engine: &Interpreter, sample: &Sample) -> Self {
        Self::read(engine, sample, true)
    }

    fn read(engine: &Interpreter, sample: &Sample, validates: bool) -> Self {
        let mut transcript = Transcript::new(engine, engine);
        let mut judge = Judge { follower: Follower::new(engine.clone()), reading: Self::default(), validates };
        // A judge never fails.
        let _ = sample.chunks.iter().try_for_each(|chunk| transcript.push(chunk.from, &chunk.bytes, &mut judge));
        let _ = transcript.finish(&mut judge);
        Self { tally: judge.follower.tally, ..judge.reading }
    }

    /// Whether it explains most of the bytes, and far more than `other` does.
    pub fn outdoes(&self, other: &Self) -> bool {
        self.tally.share() > 0.5 && self.tally.share() > other.tally.share() + 0.3
    }

    /// Less is better. A field that takes the rest fits anything, so a length that is confirmed outweighs it.
    fn blame(&self) -> impl Ord + use<> {
        (self.flaws[Side::Reader as usize], self.flaws[Side::Host as usize], Reverse(self.checks))
    }
}

struct Judge {
    follower: Follower,
    reading: Reading,
    validates: bool,
}

impl Listener<Header> for Judge {
    fn frame(&mut self, place: Place, frame: &Frame<Header>) -> Result<()> {
        let (decoded, reading) = (self.follower.decode(place.from, frame), &mut self.reading);
        let (engine, earlier, mut doubted) = (&self.follower.engine, reading.tags, None);
        let mut confirmed = 0;
        let read = decoded.and_then(|decoded| {
            if self.validates && place.from == Side::Reader && reading.breach.is_none() {
                let outside = engine.validate(decoded.message, &decoded.value).err();
                reading.breach = outside.map(|outside| format!("in what the reader sent, {outside}"));
            }
            engine.tags_in(&decoded, &mut |tag| {
                reading.tags += 1;
                confirmed += u64::from(tag.pc.is_some());
                doubted = doubted.take().or_else(|| doubt(&tag));
            })
        });
        let is_flawed = read.is_err() || doubted.is_some();
        reading.flaws[place.from as usize] += u64::from(is_flawed);
        reading.doubt = reading.doubt.take().or(doubted);
        if reading.tags > earlier && !is_flawed && !engine.model().settings.is_empty() {
            let roles = engine.explain(place.from, frame.bytes).into_iter().filter_map(|row| Some(&row.field?.0.role));
            let is_check = |role: &&Role| matches!(role, Role::Constant(_) | Role::Solved { .. } | Role::SizeOf(_));
            reading.checks += confirmed + roles.filter(is_check).count() as u64;
        }
        Ok(())
    }

    fn noise(&mut self, place: Place, damage: Damage) -> Result<()> {
        self.follower.noise(place, damage)
    }

    fn loss(&mut self) {
        self.follower.loss();
    }

    fn sender(&mut self, host: &Frame<Header>, reader: &Frame<Header>) -> Side {
        self.follower.sender(host, reader)
    }
}

/// The other values of one setting that read the sample best, if they beat `own`, each as `--set NAME=VALUE`.
fn better_settings(engine: &Interpreter, sample: &Sample, own: &Reading) -> Vec<(String, Reading)> {
    let (model, mut found) = (engine.model(), Vec::new());
    for Setting { field: setting, .. } in &model.settings {
        let values = match setting.ty.number().map(|number| number.meaning) {
            Some(Meaning::Enum(index)) => model.enums[index].values.iter().map(|named| named.name.as_str()).collect(),
            Some(Meaning::Boolean) => vec!["false", "true"],
            _ => Vec::new(),
        };
        for value in values {
            let mut variant = engine.clone();
            if variant.set(&setting.name, value).is_ok() && variant.settings() != engine.settings() {
                found.push((format!("--set {}={value}", setting.name), Reading::of(&variant, sample)));
            }
        }
    }
    let best = found.iter().map(|(_, reading)| reading.blame()).min().filter(|best| *best < own.blame());
    found.retain(|(_, reading)| Some(reading.blame()) == best);
    found
}

/// Names the value of a setting that reads the sample better than `own` does.
pub fn setting(engine: &Interpreter, sample: &Sample, own: &Reading) -> Option<String> {
    let flags: Vec<_> = better_settings(engine, sample, own).iter().map(|(flag, _)| format!("`{flag}`")).collect();
    (!flags.is_empty()).then(|| format!("the frames fit better with {}", flags.join(" or ")))
}

/// How well a built-in model fits.
pub struct Fit {
    /// The model's name, and the flags that fit best.
    pub arguments: String,
    /// The model, without the settings among those flags.
    pub engine: Interpreter,
    pub reading: Reading,
    /// A message counts twice its bytes. A frame that is no message counts once, if a checksum vouches for it.
    pub score: u64,
}

impl Fit {
    fn new(engine: Interpreter, mut arguments: String, sample: &Sample) -> Self {
        let mut reading = Reading::of(&engine, sample);
        let mut better = if reading.tally.frames() > 0 { better_settings(&engine, sample, &reading) } else { vec![] };
        // Where the bytes leave a choice, none is named.
        if let Some((flag, own)) = better.pop().filter(|_| better.is_empty()) {
            (arguments, reading) = (format!("{arguments} {flag}"), own);
        }
        let parts = engine.framing().reader.iter().flat_map(|layout| &layout.parts);
        let is_checked = parts.flat_map(Part::slots).any(|slot| matches!(slot.content, Content::Checksum { .. }));
        let score = 2 * reading.tally.explained + if is_checked { reading.tally.framed } else { 0 };
        Self { arguments, engine, reading, score }
    }

    /// Noise passes for a short frame now and then.
    pub fn is_likely(&self, sample: &Sample) -> bool {
        self.score > 0 && self.score * 10 >= sample.bytes as u64
    }
}

/// Every built-in model and framing, the best first.
pub fn rank(sample: &Sample) -> Result<Vec<Fit>> {
    let mut fits = Vec::new();
    for name in built_in_models() {
        let model = target::definition(name)?.model().clone();
        for (index, framing) in model.framings.iter().enumerate() {
            let mut engine = Interpreter::new(model.clone());
            engine.use_framing(&framing.name).map_err(anyhow::Error::msg)?;
            let arguments = if index == 0 { name.to_owned() } else { format!("{name} --framing {}", framing.name) };
            fits.push(Fit::new(engine, arguments, sample));
        }
    }
    fits.sort_by_key(|fit| Reverse(fit.score));
    Ok(fits)
}

/// A built-in model that explains far more of the sample than `own` does, or finds tags where that finds none.
pub fn other_model(sample: &Sample, own: &Reading) -> Option<Fit> {
    let finds_tags = |other: &Reading| own.tags == 0 && other.tags > 0 && other.tally.share() > 0.5;
    rank(sample).ok()?.into_iter().find(|fit| fit.reading.outdoes(own) || finds_tags(&fit.reading))
}
