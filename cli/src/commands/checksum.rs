//! `tagwire checksum`

use std::path::PathBuf;

use anyhow::{Result, bail};
use tagwire_dynamic::checksum;

use crate::failure::note;
use crate::source::{Format, Source};
use crate::stdout;

#[derive(clap::Args)]
pub struct Arguments {
    /// Whole frames, one on each line; stdin if left out. Its first 64 KiB of bytes count.
    file: Option<PathBuf>,
    /// The capture's form, if the guess is wrong
    #[arg(long)]
    format: Option<Format>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let findings = checksum::find(&Source { file: arguments.file.as_deref(), format: arguments.format }.sample()?)?;
    if findings.len() > 1 {
        note("the two sides differ, so give `host` and `reader` a layout each");
    }
    for finding in findings {
        stdout::print(&finding.yaml)?;
        if let Some(doubt) = finding.doubt {
            bail!(doubt);
        }
        finding.notes.iter().for_each(|text| note(text));
    }
    Ok(())
}
