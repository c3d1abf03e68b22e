//! Which model fits some traffic, and why it doesn't read well.
//!
//! A hint needs evidence: another reading or a repair is tried on a [`Sample`], and named only if it works.
//!
//! ```
//! use tagwire_dynamic::capture::Chunk;
//! use tagwire_dynamic::diagnose::{Sample, detect};
//!
//! let mut sample = Sample::default();
//! sample.push(Chunk::new(None, &[0x7C, 0xFF, 0xFF, 0x20, 0x00, 0x00, 0x66]));
//! let best = &detect(&sample)?[0];
//! assert!(best.is_likely && best.model.name() == "mm");
//! # Ok::<(), tagwire_dynamic::Error>(())
//! ```

mod detect;
mod levels;
mod reading;
mod repair;
mod sample;

pub(crate) use detect::other_model;
pub use detect::{Fit, detect};
pub(crate) use reading::better_settings;
#[cfg(feature = "live")]
pub(crate) use reading::doubt;
pub use reading::{Reading, SettingValue};
pub use sample::Sample;

use crate::{Model, Side, Tally};

/// What to say of noise when the bytes show no more.
#[doc(hidden)]
pub const USUAL_CAUSES: &str = "the usual causes are a wrong baud rate, bad wiring, and another protocol";

/// Something that is likely to be wrong with a capture, or with the way that it was read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Hint {
    /// A value is doubtful, or the bytes are damaged. The text says how.
    Trouble(String),
    /// The frames fit better with any of these.
    Settings(Vec<SettingValue>),
    /// The marks of the two sides seem to be exchanged.
    Reversed,
    /// Another built-in model explains far more.
    OtherModel(Box<Fit>),
}

/// What happened to the bytes, if they are damaged frames of one of these models.
pub fn damage(models: &[Model], sample: &Sample) -> Option<String> {
    repair::cause(models, sample).or_else(|| levels::cause(models, sample))
}

impl Model {
    /// Whether the reader's frames have a marker or a checksum. Without either, noise passes for frames.
    #[doc(hidden)]
    pub fn can_tell_noise(&self) -> bool {
        self.engine().framing().is_anchored(Side::Reader)
    }
}

/// `sample` is the start of a capture; `whole` and `losses` count all of it.
pub(crate) fn hints(model: &Model, sample: &Sample, whole: &Tally, losses: u64) -> Vec<Hint> {
    let own = Reading::validated(model, sample);
    let cause = || {
        if Reading::of(model, &sample.reversed()).outdoes(&own) {
            return Some(Hint::Reversed);
        }
        if let Some(fit) = other_model(sample, &own) {
            return Some(Hint::OtherModel(Box::new(fit)));
        }
        let usual =
            (whole.is_mostly_noise() && losses == 0).then(|| format!("most bytes are in no frame; {USUAL_CAUSES}"));
        (own.tally.noise_bytes > 0).then(|| damage(std::slice::from_ref(model), sample))?.or(usual).map(Hint::Trouble)
    };
    let settings = Some(better_settings(model, sample, &own)).filter(|better| !better.is_empty()).map(Hint::Settings);
    let advice = settings.or_else(|| (whole.share() <= 0.9 && !sample.is_empty()).then(cause)?);
    own.doubt.or(own.breach).map(Hint::Trouble).into_iter().chain(advice).collect()
}
