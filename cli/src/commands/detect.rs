//! `tagwire detect`

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use super::decode::{Source, read_sample};
use crate::capture::Format;
use crate::failure::{note, warn};
use crate::hints::{self, Fit, Reading};
use crate::stdout;

#[derive(clap::Args)]
pub struct Arguments {
    /// The capture; stdin if left out. Its first 64 KiB of bytes count.
    file: Option<PathBuf>,
    /// The capture's form, if the guess is wrong
    #[arg(long)]
    format: Option<Format>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let sample = read_sample(&Source { file: arguments.file.clone(), format: arguments.format, from: None })?;
    ensure!(sample.bytes > 0, "the capture has no bytes");
    let (fits, others): (Vec<_>, Vec<_>) = hints::rank(&sample)?.into_iter().partition(|fit| fit.is_likely(&sample));
    let damage =
        || hints::damage(&fits.iter().chain(&others).map(|fit| fit.engine.clone()).collect::<Vec<_>>(), &sample);
    let Some(best) = fits.first() else {
        match damage() {
            Some(damage) => bail!("no built-in model fits this capture as it is; {damage}"),
            None => bail!(
                "no built-in model fits this capture; {}, which `tagwire checksum` and `tagwire new` help to describe",
                hints::USUAL_CAUSES
            ),
        }
    };
    let (width, mut text) = (fits.iter().map(|fit| fit.arguments.len()).max().unwrap_or(0), String::new());
    for Fit { arguments, reading: Reading { tally, .. }, .. } in &fits {
        writeln!(text, "{arguments:<width$}  {:>3}%  {tally}", (100.0 * tally.share()) as u32)?;
    }
    stdout::print(&text)?;
    let level: Vec<_> =
        fits.iter().take_while(|fit| fit.score == best.score).map(|fit| fit.arguments.as_str()).collect();
    if level.len() > 1 {
        note(&format!("these fit equally well: {}", level.join(", ")));
    }
    let hint = (best.reading.tally.share() <= 0.5).then(damage).flatten();
    best.reading.doubt.iter().chain(&hint).for_each(|hint| warn(hint));
    Ok(())
}
