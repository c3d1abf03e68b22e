//! What a capture tells without a definition: which built-in model fits it, and which checksum.

use serde::{Deserialize, Serialize};
use tagwire_dynamic::capture::{self, Capture};
use tagwire_dynamic::diagnose::{self, Sample};
use tagwire_dynamic::{Side, Terms, checksum};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::model::Choices;
use crate::terms::Controls;
use crate::{Js, error};

/// What the user states about a capture. An empty text states nothing.
#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Reading {
    /// `raw`, `text`, `hex`, `decimal` or `dump`.
    format: String,
    /// `host` or `reader`.
    from: String,
    /// The request that the reader is answering: a command, and words such as `bank=tid`.
    pub reply_to: String,
}

impl Reading {
    pub fn capture<'a>(&self, bytes: &'a [u8]) -> Capture<&'a [u8]> {
        use capture::Format::{Decimal, Dump, Hex, Raw, Text};
        let formats = [("raw", Raw), ("text", Text), ("hex", Hex), ("decimal", Decimal), ("dump", Dump)];
        let format = formats.into_iter().find(|(name, _)| *name == self.format).map(|(_, format)| format);
        let from = [Side::Host, Side::Reader].into_iter().find(|side| side.to_string() == self.from);
        let from = from.or((!self.reply_to.trim().is_empty()).then_some(Side::Reader));
        Capture::new(bytes, format).with_sender(from).with_format_option("Format:")
    }

    fn sample(&self, bytes: &[u8]) -> Result<Sample, JsError> {
        Sample::read(self.capture(bytes), |_| Ok(())).map_err(error)
    }
}

#[derive(Default, Serialize, Tsify)]
#[tsify(hashmap_as_object)]
pub struct Detected {
    /// The model that fits best, if any fits.
    name: Option<String>,
    choices: Choices,
    note: Option<String>,
}

#[wasm_bindgen]
pub fn detect(bytes: &[u8], reading: Ts<Reading>) -> Js<Detected> {
    let mut detected = Detected::default();
    // Decoding tells what is wrong with a capture that can't be read.
    let Some(sample) = reading.to_rust()?.sample(bytes).ok().filter(|sample| !sample.is_empty()) else {
        return Ok(detected.into_ts()?);
    };
    let all = diagnose::detect(&sample).map_err(error)?;
    if let Some(best) = all.iter().find(|fit| fit.is_likely) {
        let level: Vec<_> = all.iter().filter(|fit| fit.score == best.score).map(|fit| Controls.fit(fit)).collect();
        detected.name = Some(best.model.name().to_owned());
        detected.choices.framing = best.framing.clone().unwrap_or_default();
        detected.choices.settings.extend(best.settings.iter().cloned().map(|own| (own.name, own.value)));
        detected.note = (level.len() > 1).then(|| format!("these fit equally well: `{}`", level.join("`, `")));
    } else {
        let models: Vec<_> = all.into_iter().map(|fit| fit.model).collect();
        let advice = "for another protocol, `Find checksum` and then start a `New` definition";
        let damage = diagnose::damage(&models, &sample).unwrap_or(advice.to_owned());
        detected.note = Some(format!("no built-in model fits this capture; {damage}"));
    }
    Ok(detected.into_ts()?)
}

#[derive(Serialize, Tsify)]
pub struct Finding {
    yaml: String,
    notes: Vec<String>,
}

/// One finding, or the host's and the reader's if they differ.
#[wasm_bindgen(js_name = findChecksum)]
pub fn find_checksum(bytes: &[u8], reading: Ts<Reading>) -> Result<Vec<Ts<Finding>>, JsError> {
    let found = checksum::find(&reading.to_rust()?.sample(bytes)?).map_err(error)?;
    let finding = |checksum::Finding { yaml, doubt, notes, .. }| {
        Ok(Finding { yaml, notes: doubt.map_or(notes, |doubt| vec![doubt]) }.into_ts()?)
    };
    found.into_iter().map(finding).collect()
}
