//! What a model makes of the bytes on a line.

use tagwire_codegen::ir::{Meaning, Origin};
use tagwire_runtime::engine::Role;
use tagwire_runtime::{Decoder, Piece, Probe, Protocol};

use crate::capture::Chunk;
use crate::diagnose::{Reading, Sample, SettingValue, better_settings};
use crate::{Frame, Model, Side};

/// A model with some of its settings stated.
pub(super) type Variant = (Model, Vec<SettingValue>);

/// The most combinations of settings that are tried.
const MOST_VARIANTS: usize = 16;

fn any_frame(model: &Model, mut heard: &[u8], test: impl Fn(&Frame) -> bool) -> bool {
    let (mut decoder, mut is_found) = (Decoder::new(model.clone(), Side::Reader), false);
    while let Some(piece) = decoder.next(&mut heard) {
        is_found |= matches!(piece, Piece::Frame(frame) if test(&frame));
    }
    while let Some(piece) = decoder.flush() {
        is_found |= matches!(piece, Piece::Frame(frame) if test(&frame));
    }
    is_found
}

/// Whether one of its frames has come. Where noise can pass for a frame, that must hold a message too.
pub(super) fn is_suspect(model: &Model, heard: &[u8]) -> bool {
    let asked = model.question().map_or(model.clone(), |question| model.after(&question));
    any_frame(model, heard, |frame| model.can_tell_noise() || asked.engine().decode(Side::Reader, frame).is_ok())
}

pub(super) fn has_greeted(model: &Model, heard: &[u8]) -> bool {
    any_frame(model, heard, |frame| matches!(model.role(frame), Some(Role::Greeting(_))))
}

/// The model with any setting that it needs, if it reads sound tags from most of the bytes.
pub(super) fn reading_tags(model: &Model, heard: &[u8]) -> Option<Variant> {
    let mut sample = Sample::default();
    sample.push(Chunk::new(Some(Side::Reader), heard));
    let settings =
        Some(better_settings(model, &sample, &Reading::of(model, &sample))).filter(|better| better.len() == 1);
    let settings = settings.unwrap_or_default();
    let model = settings.iter().try_fold(model.clone(), |model, own| model.with_setting(&own.name, &own.value)).ok()?;
    let Reading { tags, doubt, tally, .. } = Reading::of(&model, &sample);
    (tags > 0 && doubt.is_none() && tally.share() > 0.5 && model.can_tell_noise()).then_some((model, settings))
}

/// Whether a reader of this model would find `request` behind the `earlier` bytes, and not take it for their rest.
pub(super) fn would_hear(model: &Model, earlier: &[u8], request: &[u8]) -> bool {
    let (mut decoder, all, mut is_last) = (Decoder::new(model.clone(), Side::Host), [earlier, request].concat(), false);
    let mut bytes = &all[..];
    while let Some(piece) = decoder.next(&mut bytes) {
        is_last = matches!(piece, Piece::Frame(frame) if frame.bytes == request);
    }
    is_last || earlier.is_empty()
}

/// The model with each value of the settings that its probe names, its own first.
pub(super) fn variants(model: &Model) -> Vec<Variant> {
    let (ir, mut all) = (model.ir(), vec![(model.clone(), Vec::new())]);
    let mut named: Vec<_> = ir.probe.iter().flat_map(|probe| &probe.condition).flat_map(|own| own.origins()).collect();
    named.dedup();
    for setting in
        named.into_iter().filter_map(|own| if let Origin::Setting(id) = own { Some(&ir.settings[*id]) } else { None })
    {
        let values = match setting.number.meaning {
            Meaning::Enum(id) => ir.enums[id].values.iter().map(|named| named.name.as_str()).collect(),
            Meaning::Boolean => vec!["false", "true"],
            Meaning::Plain => Vec::new(),
        };
        for ((model, stated), value) in all.clone().iter().flat_map(|own| values.iter().map(move |value| (own, value)))
        {
            let Ok(other) = model.clone().with_setting(&setting.field.name, value) else { continue };
            if all.len() < MOST_VARIANTS && all.iter().all(|own| own.0.engine().settings() != other.engine().settings())
            {
                let own = SettingValue { name: setting.field.name.clone(), value: (*value).to_owned() };
                all.push((other, [&stated[..], &[own]].concat()));
            }
        }
    }
    all
}
