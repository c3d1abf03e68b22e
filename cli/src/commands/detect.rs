//! `tagwire detect`

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use tagwire_codegen::built_in_models;
use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::ir::{Content, Meaning, Part};

use super::decode::tally::Tally;
use super::decode::{Sample, Source, read_sample};
use crate::capture::Format;
use crate::failure::note;
use crate::{stdout, target};

#[derive(clap::Args)]
pub struct Arguments {
    /// The capture; stdin if left out. Its first 64 KiB of bytes count.
    file: Option<PathBuf>,
    /// The capture's form, if the guess is wrong
    #[arg(long)]
    format: Option<Format>,
}

/// How well a model fits.
pub struct Fit {
    /// The model's name, and the flags that fit best.
    pub arguments: String,
    pub tally: Tally,
    score: u64,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let sample = read_sample(&Source { file: arguments.file.clone(), format: arguments.format, from: None })?;
    ensure!(sample.bytes > 0, "the capture has no bytes");
    let fits = rank(&sample)?;
    let Some(best) = fits.first() else {
        bail!("no built-in model fits this capture; `tagwire checksum` and `tagwire new` help to describe a new one");
    };
    let (width, mut text) = (fits.iter().map(|fit| fit.arguments.len()).max().unwrap_or(0), String::new());
    for Fit { arguments, tally, .. } in &fits {
        writeln!(text, "{arguments:<width$}  {:>3}%  {tally}", (100.0 * tally.share()) as u32)?;
    }
    stdout::print(&text)?;
    let level: Vec<_> =
        fits.iter().take_while(|fit| fit.score == best.score).map(|fit| fit.arguments.as_str()).collect();
    if level.len() > 1 {
        note(&format!("these fit equally well: {}", level.join(", ")));
    }
    Ok(())
}

/// The built-in models and framings that fit at all, the best first.
pub fn rank(sample: &Sample) -> Result<Vec<Fit>> {
    let mut fits = Vec::new();
    for name in built_in_models() {
        let model = target::definition(name)?.model().clone();
        for (index, framing) in model.framings.iter().enumerate() {
            let mut engine = Interpreter::new(model.clone());
            engine.use_framing(&framing.name).map_err(anyhow::Error::msg)?;
            let arguments = if index == 0 { name.to_owned() } else { format!("{name} --framing {}", framing.name) };
            let best = variants(&engine, &arguments)
                .into_iter()
                .rev()
                .map(|(engine, arguments)| fit(&engine, arguments, sample))
                .max_by_key(|fit| fit.score);
            // Noise passes for a short frame now and then.
            fits.extend(best.filter(|fit| fit.score > 0 && fit.score * 10 >= sample.bytes as u64));
        }
    }
    fits.sort_by_key(|fit| std::cmp::Reverse(fit.score));
    Ok(fits)
}

/// The model as it is, and with each other value of each setting that has a default.
fn variants(engine: &Interpreter, arguments: &str) -> Vec<(Interpreter, String)> {
    let mut variants = vec![(engine.clone(), arguments.to_owned())];
    for setting in engine.model().settings.iter().filter(|setting| setting.default.is_some()) {
        let Some(Meaning::Enum(index)) = setting.ty.number().map(|number| number.meaning) else { continue };
        for named in &engine.model().enums[index].values {
            let mut variant = engine.clone();
            if variant.set(&setting.name, &named.name).is_ok() && variant.settings() != engine.settings() {
                variants.push((variant, format!("{arguments} --set {}={}", setting.name, named.name)));
            }
        }
    }
    variants
}

/// A message counts twice its bytes. A frame that is no message counts once, if a checksum vouches for it.
fn fit(engine: &Interpreter, arguments: String, sample: &Sample) -> Fit {
    let tally = Tally::of(engine, sample);
    let parts = engine.model().framings[engine.framing_index()].reader.iter().flat_map(|layout| &layout.parts);
    let is_checked = parts.flat_map(Part::slots).any(|slot| matches!(slot.content, Content::Checksum { .. }));
    Fit { arguments, tally, score: 2 * tally.explained + if is_checked { tally.framed } else { 0 } }
}
