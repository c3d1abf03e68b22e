//! `tagwire inventory`

mod lines;
mod report;
mod table;

use std::time::Duration;

use anyhow::Result;
use lines::Form;
use pollster::FutureExt;
use report::{Filter, Report};
use tagwire_dynamic::live::InventoryOptions;
use tagwire_dynamic::text;

use crate::failure::usage;
use crate::live::{self, PortOptions};
use crate::target::Target;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// Print one JSON object per read
    #[arg(long)]
    json: bool,
    /// Print a heading, and one row of CSV per read
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print only the first read of each EPC
    #[arg(long)]
    unique: bool,
    /// Show only the EPCs that begin with these hex digits
    #[arg(long, value_name = "HEX", value_parser = prefix)]
    prefix: Option<String>,
    /// Print one line when a tag arrives, and one when it has been gone this long, such as 2s
    #[arg(long, value_name = "DURATION", value_parser = live::duration, conflicts_with = "unique")]
    presence: Option<Duration>,
    /// Stop after this many rounds
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    rounds: Option<u64>,
    /// Stop after this long, such as 10s
    #[arg(long = "for", value_name = "DURATION", value_parser = live::duration)]
    length: Option<Duration>,
    /// Send nothing, and listen to a reader that reports tags by itself
    #[arg(long)]
    passive: bool,
    /// Keep opening the port while the reader is gone
    #[arg(long)]
    reconnect: bool,
    #[command(flatten)]
    port: PortOptions,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if arguments.passive && arguments.target.is_auto() {
        return Err(usage(
            "`auto` has to ask the reader, and `--passive` sends nothing; `tagwire probe` finds the model",
        ));
    }
    let connector = arguments.port.connector_if(&arguments.target, arguments.passive)?;
    connector.check_inventory()?;
    let mut inventory = InventoryOptions::default();
    (inventory.rounds, inventory.duration, inventory.presence) =
        (arguments.rounds, arguments.length, arguments.presence);
    (inventory.is_passive, inventory.reconnects) = (arguments.passive, arguments.reconnect);

    let form = arguments.json.then_some(Form::Json).or(arguments.csv.then_some(Form::Csv));
    let filter = Filter { prefix: arguments.prefix.clone().unwrap_or_default(), is_unique: arguments.unique };
    let mut report = Report::begin(form, filter, arguments.presence.is_some())?;
    let outcome = connector.inventory(&mut None, &inventory, &mut report).block_on();
    outcome.map_err(Into::into).and(report.finish())?;
    Ok(connector.finish()?)
}

fn prefix(hex: &str) -> Result<String, String> {
    Ok(Some(text::hex_prefix(hex)?).filter(|own| !own.is_empty()).ok_or("it has no digits")?)
}
