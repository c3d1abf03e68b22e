//! How well a model reads a sample, and which settings read it better.

use std::cmp::Reverse;
use std::convert::Infallible;

use tagwire_codegen::ir::{Field, Meaning, Role, Setting, Type};
use tagwire_runtime::{Rssi, TagRead};

use super::sample::Sample;
use crate::text::count;
use crate::transcript::{Recorder, Transcript};
use crate::{Content, Model, Record, Side, Tally};

/// Why a tag read is unlikely to be right.
pub fn doubt(model: &Model, tag: &TagRead) -> Option<String> {
    let (size, announced) = (tag.epc.len(), tag.pc.map(|pc| usize::from(pc >> 11) * 2));
    let has = || format!("a tag's EPC has {}", count(size as u64, "byte"));
    match announced {
        _ if size == 0 => Some("a tag's EPC is empty, or is not whole words".to_owned()),
        _ if size % 2 == 1 && !has_cards(model, size) => Some(format!("{}, which is not whole words", has())),
        Some(announced) if announced != size => Some(format!("{}, but its PC word says {announced}", has())),
        _ if tag.has_bad_crc => Some("a tag's CRC does not match its PC word and EPC".to_owned()),
        _ if matches!(tag.rssi, Some(Rssi::Dbm(1..))) => {
            Some("a tag's RSSI is above 0 dBm, so that byte probably means something else".to_owned())
        }
        _ => None,
    }
}

/// Whether the definition has identities of just this size, as of a card that is no Gen2 tag.
fn has_cards(model: &Model, size: usize) -> bool {
    let (model, has_size) = (model.ir(), |(_, field): &(String, &Field)| field.fixed_size() == Some(size));
    model.messages.iter().any(|own| own.has_tags && model.epc_fields(&Type::Struct(own.body)).iter().any(has_size))
}

/// What one model makes of a sample.
#[derive(Debug, Clone, Default)]
pub struct Reading {
    /// Its messages and its noise.
    pub tally: Tally,
    /// The tag reads, doubtful or not.
    pub tags: u64,
    /// What is wrong with the first doubtful one.
    pub doubt: Option<String>,
    /// The reader's first value that the manual doesn't allow, if the reading is [`validated`](Self::validated).
    pub(crate) breach: Option<String>,
    /// For each side, its frames that fit no message or hold a doubtful tag.
    flaws: [u64; 2],
    /// The lengths, PC words and constants that tags' frames confirm.
    checks: u64,
}

impl Reading {
    /// Reads the sample.
    pub(crate) fn of(model: &Model, sample: &Sample) -> Self {
        Self::read(model, sample, false)
    }

    /// Also looks for a [`breach`](Self::breach), which takes longer.
    pub(crate) fn validated(model: &Model, sample: &Sample) -> Self {
        Self::read(model, sample, true)
    }

    fn read(model: &Model, sample: &Sample, validates: bool) -> Self {
        let (mut transcript, mut recorder) = (Transcript::new(model, model), Recorder::new(model.clone()));
        let mut reading = Self::default();
        let listener = &mut recorder.telling(|record| {
            reading.judge(&record, validates);
            Ok::<_, Infallible>(())
        });
        let Ok(()) = sample.chunks.iter().try_for_each(|chunk| transcript.push(chunk.from, &chunk.bytes, listener));
        let Ok(()) = transcript.finish(listener);
        Self { tally: recorder.tally, ..reading }
    }

    fn judge(&mut self, record: &Record, validates: bool) {
        let Content::Message(message) = &record.content else {
            return self.flaws[record.from as usize] += u64::from(matches!(record.content, Content::Unknown(_)));
        };
        if validates && record.from == Side::Reader && self.breach.is_none() {
            self.breach = message.validate().err().map(|outside| format!("in what the reader sent, {outside}"));
        }
        let (earlier, mut confirmed, mut doubted) = (self.tags, 0, None);
        let read = message.tags(|tag| {
            self.tags += 1;
            confirmed += u64::from(tag.pc.is_some());
            doubted = doubted.take().or_else(|| doubt(&message.model, &tag));
        });
        let is_flawed = read.is_err() || doubted.is_some();
        self.flaws[record.from as usize] += u64::from(is_flawed);
        self.doubt = self.doubt.take().or(doubted);
        if self.tags > earlier && !is_flawed && !message.model.ir().settings.is_empty() {
            let rows = message.model.engine().explain(record.from, record.bytes);
            let is_check = |role: &&Role| matches!(role, Role::Constant(_) | Role::Solved { .. } | Role::SizeOf(_));
            self.checks +=
                confirmed + rows.iter().filter_map(|row| Some(&row.field?.0.role)).filter(is_check).count() as u64;
        }
    }

    /// Whether it explains most of the bytes, and far more than `other` does.
    pub(super) fn outdoes(&self, other: &Self) -> bool {
        self.tally.share() > 0.5 && self.tally.share() > other.tally.share() + 0.3
    }

    /// Less is better. A field that takes the rest fits anything, so a length that is confirmed outweighs it.
    fn blame(&self) -> impl Ord + use<> {
        (self.flaws[Side::Reader as usize], self.flaws[Side::Host as usize], Reverse(self.checks))
    }
}

/// A value for a setting, as [`Model::with_setting`] takes it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SettingValue {
    /// The setting's name.
    pub name: String,
    /// The value.
    pub value: String,
}

/// The other values of a setting that read the sample best, if they beat the model's `own` reading.
pub fn better_settings(model: &Model, sample: &Sample, own: &Reading) -> Vec<SettingValue> {
    best_settings(model, sample, own).into_iter().map(|(setting, _)| setting).collect()
}

pub(super) fn best_settings(model: &Model, sample: &Sample, own: &Reading) -> Vec<(SettingValue, Reading)> {
    let mut found = Vec::new();
    for Setting { field, number } in &model.ir().settings {
        let values = match number.meaning {
            Meaning::Enum(id) => model.ir().enums[id].values.iter().map(|named| named.name.as_str()).collect(),
            Meaning::Boolean => vec!["false", "true"],
            Meaning::Plain => Vec::new(),
        };
        for value in values {
            let variant = model.clone().with_setting(&field.name, value).ok();
            if let Some(variant) = variant.filter(|variant| variant.engine().settings() != model.engine().settings()) {
                found.push((
                    SettingValue { name: field.name.clone(), value: value.to_owned() },
                    Reading::of(&variant, sample),
                ));
            }
        }
    }
    let best = found.iter().map(|(_, reading)| reading.blame()).min().filter(|best| *best < own.blame());
    found.retain(|(_, reading)| Some(reading.blame()) == best);
    found
}
