//! `tagwire simulate`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use tagwire_sim::{Fault, Faults, Server, Simulator, Tag};

use crate::failure::{note, usage, warn};
use crate::stdout;
use crate::target::{self, Target};

const USUAL_TAGS: usize = 3;
const MOST_TAGS: usize = 10_000;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("place").required(true))]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// Serves on a new pseudo-terminal
    #[arg(long, group = "place")]
    pty: bool,
    /// Serves on this TCP address, such as 127.0.0.1:4001; port 0 picks a free one
    #[arg(long, group = "place", value_name = "ADDRESS")]
    listen: Option<String>,
    /// The only speed that the pseudo-terminal understands; at any other, both sides hear garbage
    #[arg(long, conflicts_with = "listen", value_parser = clap::value_parser!(u32).range(1..))]
    baud: Option<u32>,
    /// How many tags are in the field, or a file with one on each line: its EPC, and any passwords, locks and times [default: 3]
    #[arg(long, value_name = "N|FILE")]
    tags: Option<String>,
    /// Answers only this address and the one that reaches any reader
    #[arg(long, value_parser = target::number)]
    address: Option<u64>,
    /// Reports tags unasked from the start
    #[arg(long)]
    streaming: bool,
    /// Kinds of trouble on the wire, with commas between them
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(Fault::all().map(Fault::name)).try_map(|name| name.parse::<Fault>()))]
    faults: Vec<Fault>,
    /// How many of a hundred answers a fault strikes
    #[arg(long, value_name = "PERCENT", default_value_t = 25, value_parser = clap::value_parser!(u8).range(..=100))]
    fault_rate: u8,
    /// Makes other faults; the same seed makes the same ones
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Writes each finished upload to this file
    #[arg(long, value_name = "FILE")]
    save_upload: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let server = serve(simulator(arguments)?, arguments)?;
    stdout::print(&format!("{}\n", server.port()))?;
    note(&format!("simulating {}; Ctrl-C ends it", arguments.target.model));
    server.wait().context("the simulator's port has failed")
}

fn simulator(arguments: &Arguments) -> Result<Simulator> {
    let model = arguments.target.load()?;
    let (name, description) = (model.name(), model.describe());
    let faults = Faults::new(arguments.faults.iter().copied(), arguments.seed).with_rate(arguments.fault_rate);
    let mut simulator = Simulator::new(&model).with_faults(faults).on_warning(warn);
    if let Some(address) = arguments.address {
        simulator = simulator.with_address(address).map_err(usage)?;
    }
    if arguments.streaming {
        if description.inventory.as_ref().is_none_or(|inventory| !inventory.has_events) {
            return Err(usage(format!("{name} reports no tags unasked")));
        }
        simulator = simulator.with_streaming(true);
    }
    if let Some(path) = arguments.save_upload.clone() {
        if description.upload.is_none_or(|upload| !upload.has_finish) {
            return Err(usage(format!("{name} has no upload with a request that finishes it")));
        }
        simulator = simulator.on_upload(move |image| {
            if let Err(error) = std::fs::write(&path, image) {
                warn(&format!("{} can't be written: {error}", path.display()));
            }
        });
    }
    simulator = match arguments.tags.as_deref() {
        None => simulator.with_numbered_tags(USUAL_TAGS),
        Some(count) if count.bytes().all(|byte| byte.is_ascii_digit()) => with_count(simulator, count)?,
        Some(path) => simulator.with_tags(read_tags(Path::new(path))?),
    };
    if description.inventory.is_some() {
        simulator.check_tags()?;
    } else if arguments.tags.is_some() {
        warn(&format!("no message of {name} reports a tag"));
    }
    Ok(simulator)
}

fn with_count(simulator: Simulator, count: &str) -> Result<Simulator> {
    let count = count.parse().ok().filter(|count| *count <= MOST_TAGS);
    let count = count.ok_or_else(|| usage(format!("`--tags` takes a number up to {MOST_TAGS}, or a file")))?;
    let simulator = simulator.with_numbered_tags(count);
    if simulator.tags().len() < count {
        bail!("this model's EPCs can number only {} tags", simulator.tags().len());
    }
    Ok(simulator)
}

fn read_tags(path: &Path) -> Result<Vec<Tag>> {
    let text = std::fs::read_to_string(path).with_context(|| format!("{} can't be read", path.display()))?;
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
    let lines = text.split(['\n', '\r']).map(|line| line.split('#').next().unwrap_or_default().trim());
    let tag = |(index, line): (usize, &str)| {
        line.parse().map_err(|problem| anyhow!("{}:{}: {problem}", path.display(), index + 1))
    };
    lines.enumerate().filter(|(_, line)| !line.is_empty()).map(tag).collect()
}

fn serve(simulator: Simulator, arguments: &Arguments) -> Result<Server> {
    match arguments.listen.as_deref().map(|address| address.strip_prefix("tcp://").unwrap_or(address)) {
        Some(address) => simulator.listen(address).map_err(|error| match error.kind() {
            std::io::ErrorKind::InvalidInput => {
                usage(format!("`--listen {address}` is not HOST:PORT, such as 127.0.0.1:0"))
            }
            _ => anyhow::Error::new(error).context(format!("can't listen on {address}")),
        }),
        #[cfg(unix)]
        None => match arguments.baud {
            Some(baud) => simulator.open_pty_at(baud),
            None => simulator.open_pty(),
        }
        .context("can't open a pty"),
        #[cfg(not(unix))]
        None => Err(usage("this system has no ptys; use `--listen 127.0.0.1:0`")),
    }
}
