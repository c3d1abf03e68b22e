//! `tagwire upload`

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use tagwire_dynamic::text::count;

use crate::failure::usage;
use crate::live::{Connector, Consent, PortOptions};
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
    let connector = Connector::new(&arguments.target, &arguments.port)?;
    let (name, upload) = (connector.model().name(), connector.description().upload.as_ref());
    let upload = upload.ok_or_else(|| usage(format!("{name} takes no image, as its definition has no `upload`")))?;
    connector.protect(&arguments.file)?;
    let image = read_image(&arguments.file, upload.limit)?;
    let size = count(image.len() as u64, "byte");
    if upload.is_irreversible {
        arguments.consent.require(&format!("an upload of {size}"))?;
    }

    let mut reader = connector.reader(connector.open()?)?;
    let style = ProgressStyle::with_template("{wide_bar} {bytes} of {total_bytes}, {eta} left")?;
    let bar = ProgressBar::new(image.len() as u64).with_style(style);
    bar.tick();
    let mut accepted = 0;
    let outcome = reader.upload(&image, |done| {
        accepted = done;
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();
    drop(reader);

    let chunks = count(image.len().div_ceil(upload.chunk) as u64, "chunk");
    outcome.map_err(|trouble| {
        let place = if accepted < image.len() {
            format!("at chunk {} (counted from 0) of {chunks}", accepted / upload.chunk)
        } else {
            "at its finishing request".to_owned()
        };
        anyhow!("{}\nthe upload stopped {place}, with {accepted} of {size} accepted", connector.explain(&trouble))
    })?;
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
