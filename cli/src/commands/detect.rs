//! `tagwire detect`

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use tagwire_dynamic::Terms;
use tagwire_dynamic::diagnose::{self, USUAL_CAUSES};

use crate::failure::{note, warn};
use crate::hints::Flags;
use crate::source::{Format, Source};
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
    let sample = Source { file: arguments.file.as_deref(), format: arguments.format }.sample()?;
    ensure!(!sample.is_empty(), "the capture has no bytes");
    let all = diagnose::detect(&sample)?;
    let damage = || diagnose::damage(&all.iter().map(|fit| fit.model.clone()).collect::<Vec<_>>(), &sample);
    let fits: Vec<_> = all.iter().filter(|fit| fit.is_likely).collect();
    let Some(best) = fits.first() else {
        match damage() {
            Some(damage) => bail!("no built-in model fits this capture as it is; {damage}"),
            None => bail!(
                "no built-in model fits this capture; {USUAL_CAUSES}, which `tagwire checksum` and `tagwire new` help to describe"
            ),
        }
    };
    let names: Vec<_> = fits.iter().map(|fit| Flags.fit(fit)).collect();
    let (width, mut text) = (names.iter().map(String::len).max().unwrap_or(0), String::new());
    for (name, fit) in names.iter().zip(&fits) {
        writeln!(text, "{name:<width$}  {:>3}%  {}", (100.0 * fit.reading.tally.share()) as u32, fit.reading.tally)?;
    }
    stdout::print(&text)?;
    let level = &names[..fits.iter().take_while(|fit| fit.score == best.score).count()];
    if level.len() > 1 {
        note(&format!("these fit equally well: {}", level.join(", ")));
    }
    let hint = (best.reading.tally.share() <= 0.5).then(damage).flatten();
    best.reading.doubt.iter().chain(&hint).for_each(|hint| warn(hint));
    Ok(())
}
