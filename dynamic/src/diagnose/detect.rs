//! Ranks the built-in models by how much of a sample they explain.

use std::cmp::Reverse;
use std::sync::OnceLock;

use tagwire_codegen::ir::{Content, Layout};

use super::reading::{Reading, SettingValue, best_settings};
use super::sample::Sample;
use crate::{Error, Model};

/// How well a built-in model fits.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fit {
    /// The model, in that framing and with those settings.
    pub model: Model,
    /// The framing's name, unless it is the model's default.
    pub framing: Option<String>,
    /// The values of settings that fit best, where the bytes tell.
    pub settings: Vec<SettingValue>,
    /// What the model makes of the sample.
    pub reading: Reading,
    /// More is better. It means something only beside the other fits of the same sample.
    pub score: u64,
    /// Whether it explains more than chance would. Noise passes for a short frame now and then.
    pub is_likely: bool,
}

impl Fit {
    fn new(model: Model, framing: Option<String>, sample: &Sample) -> Self {
        let plain = Reading::of(&model, sample);
        let mut better = if plain.tally.frames() > 0 { best_settings(&model, sample, &plain) } else { Vec::new() };
        // Where the bytes leave a choice, none is named.
        let (setting, reading) = better.pop().filter(|_| better.is_empty()).unzip();
        let reading = reading.unwrap_or(plain);
        let mut slots = model.engine().framing().reader.iter().flat_map(Layout::slots);
        let is_checked = slots.any(|slot| matches!(slot.content, Content::Checksum { .. }));
        // A message counts twice its bytes, and any other frame once if a checksum vouches for it.
        let score = 2 * reading.tally.explained_bytes + if is_checked { reading.tally.framed_bytes } else { 0 };
        let is_likely = score > 0 && score * 10 >= sample.len() as u64;
        let stated = setting.as_ref().and_then(|own| model.clone().with_setting(&own.name, &own.value).ok());
        Self {
            model: stated.unwrap_or(model.clone()),
            framing,
            settings: Vec::from_iter(setting),
            reading,
            score,
            is_likely,
        }
    }
}

/// They are read only once, as a program may ask for hints after each frame.
fn built_in() -> Result<&'static [Model], Error> {
    static ALL: OnceLock<Vec<Model>> = OnceLock::new();
    if let Some(all) = ALL.get() {
        return Ok(all);
    }
    let all = Model::built_in_names().map(Model::open).collect::<Result<_, _>>()?;
    Ok(ALL.get_or_init(|| all))
}

/// Every built-in model in each of its framings, the best first.
pub fn detect(sample: &Sample) -> Result<Vec<Fit>, Error> {
    let mut fits = Vec::new();
    for model in built_in()? {
        for (index, framing) in model.ir().framings.iter().enumerate() {
            let stated = (index > 0).then(|| framing.name.clone());
            fits.push(Fit::new(model.clone().with_framing(&framing.name)?, stated, sample));
        }
    }
    fits.sort_by_key(|fit| Reverse(fit.score));
    // A relative that only has the same frames is no candidate beside one that knows their messages.
    if fits.first().is_some_and(|best| best.reading.tally.explained_bytes > 0) {
        fits.retain(|fit| fit.reading.tally.explained_bytes > 0);
    }
    Ok(fits)
}

/// A built-in model that explains far more of the sample than `own` does, or finds tags where that finds none.
pub fn other_model(sample: &Sample, own: &Reading) -> Option<Fit> {
    let finds_tags = |other: &Reading| own.tags == 0 && other.tags > 0 && other.tally.share() > 0.5;
    detect(sample).ok()?.into_iter().find(|fit| fit.reading.outdoes(own) || finds_tags(&fit.reading))
}
