//! `tagwire upload`

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use pollster::FutureExt;
use tagwire_dynamic::text::count;

use crate::live::{Consent, PortOptions};
use crate::stdout;
use crate::target::Target;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// The image
    file: PathBuf,
    #[command(flatten)]
    consent: Consent,
    #[command(flatten)]
    port: PortOptions,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let connector = arguments.port.connector(&arguments.target)?;
    let upload = connector.check_upload()?;
    connector.protect(&arguments.file)?;
    let image = read_image(&arguments.file, upload.limit)?;
    let size = count(image.len() as u64, "byte");
    if upload.is_irreversible {
        arguments.consent.require(&format!("an upload of {size}"))?;
    }

    let mut reader = connector.open()?;
    let style = ProgressStyle::with_template("{wide_bar} {bytes} of {total_bytes}, {eta} left")?;
    let bar = ProgressBar::new(image.len() as u64).with_style(style);
    bar.tick();
    let outcome = connector.upload(&mut reader, &image, |done| bar.set_position(done as u64)).block_on();
    bar.finish_and_clear();
    drop(reader);
    outcome?;

    let chunks = count(image.len().div_ceil(upload.chunk) as u64, "chunk");
    connector.finish()?;
    stdout::print(&format!("uploaded {size} in {chunks}\n"))
}

/// Reads no further than it must, as the file may be endless.
fn read_image(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let (name, mut image) = (path.display(), Vec::new());
    File::open(path)
        .and_then(|file| file.take((limit as u64).saturating_add(1)).read_to_end(&mut image))
        .with_context(|| format!("cannot read {name}"))?;
    ensure!(!image.is_empty(), "{name} is empty; nothing was sent");
    ensure!(image.len() <= limit, "{name} is larger than the limit of {limit} bytes; nothing was sent");
    Ok(image)
}
