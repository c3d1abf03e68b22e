//! `tagwire encode`

use std::io::{BufRead, Read};

use anyhow::{Context, Result, anyhow, ensure};
use tagwire_dynamic::text::{hex, mark};
use tagwire_dynamic::{Encoder, Error, Lack, Terms};

use crate::hints::Flags;
use crate::stdout;
use crate::target::{self, Target, mistake};

/// The longest line of JSON, in bytes.
const MAX_LINE: u64 = 16 << 20;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// The command
    #[arg(required_unless_present = "json", conflicts_with = "json")]
    command: Option<String>,
    /// Its fields. Numbers are in wire units, or have their unit (20dBm, 300ms). Bytes are hex, lists comma-separated
    /// and nested fields dotted.
    #[arg(value_name = "FIELD=VALUE")]
    fields: Vec<String>,
    /// Read lines of `decode --json` from stdin, and print a marked line of hex for each
    #[arg(long)]
    json: bool,
    /// With --json, the request that the first lines answer, if they lack it
    #[arg(long, value_name = "'COMMAND FIELD=VALUE...'", requires = "json", conflicts_with = "command")]
    reply_to: Option<String>,
    /// The layout to use where several can carry a message, if not the first
    #[arg(long, value_name = "NAME")]
    layout: Option<String>,
    /// The reader's address, if not the one that reaches any
    #[arg(long, value_parser = target::number)]
    address: Option<u64>,
    /// Accept values outside the manual's ranges
    #[arg(long)]
    force: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let target = &arguments.target;
    let mut model = target::addressed(target.load()?, arguments.address)?;
    if let Some(request) = &arguments.reply_to {
        model = target.replying_to(&model, request)?;
    }
    let mut encoder = Encoder::new(model.clone());
    if let Some(layout) = &arguments.layout {
        encoder = encoder.with_layout(layout).map_err(mistake)?;
    }
    let Some(command) = &arguments.command else { return lines(encoder) };
    let request = target.request(&model, command, &arguments.fields, arguments.force)?;
    stdout::print(&format!("{}\n", hex(&encoder.request(&request).map_err(mistake)?, " ")))
}

fn lines(mut encoder: Encoder) -> Result<()> {
    let (mut stdin, mut line) = (std::io::stdin().lock(), String::new());
    for number in 1_u64.. {
        line.clear();
        let mut one = || -> Result<Option<String>> {
            if (&mut stdin).take(MAX_LINE).read_line(&mut line)? == 0 {
                return Ok(None);
            }
            ensure!((line.len() as u64) < MAX_LINE, "it is longer than {} MiB", MAX_LINE >> 20);
            let text = line.trim_start_matches('\u{FEFF}').trim();
            if text.is_empty() {
                return Ok(Some(String::new()));
            }
            let (from, frame) = encoder.line(text).map_err(with_remedy)?;
            Ok(Some(format!("{} {}\n", mark(from), hex(&frame, " "))))
        };
        let Some(encoded) = one().with_context(|| format!("line {number}"))? else { break };
        stdout::print(&encoded)?;
    }
    Ok(())
}

fn with_remedy(error: Error) -> anyhow::Error {
    match &error {
        Error::Codec(own) if let Some(lack) = Lack::of(own) => anyhow!("{error}; {}", Flags.remedy(lack)),
        _ => error.into(),
    }
}
