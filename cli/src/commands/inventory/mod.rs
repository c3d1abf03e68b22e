//! `tagwire inventory`

mod ending;
mod lines;
mod outcome;
mod ping;
mod report;
mod session;
mod table;

use std::time::Duration;

use anyhow::Result;
use ending::Ending;
use lines::Form;
use report::Report;
use session::Session;
use tagwire_runtime::client::Plan;

use crate::failure::{usage, warn};
use crate::live::{self, Connector, PortOptions};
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
    let connector = Connector::new(&arguments.target, &arguments.port)?.passive(arguments.passive);
    let name = connector.model().name();
    let Some(steps) = &connector.description().inventory else {
        return Err(usage(format!("{name} reports no tags, as no message in its definition has a `tag`")));
    };
    if !arguments.passive && steps.start.is_empty() && steps.round.is_empty() && !steps.has_events {
        warn(&format!("{name} has no `inventory` request to send and no event with a `tag`, so this only listens"));
    }
    let plan = if arguments.passive { Plan::passive() } else { Plan::new() };
    let plan = arguments.rounds.map_or(plan, |rounds| plan.rounds(rounds));
    let form = arguments.json.then_some(Form::Json).or(arguments.csv.then_some(Form::Csv));

    let ending = Ending::watch(arguments.length)?;
    let mut report = Report::begin(form, arguments.unique)?;
    let outcome = Session::new(&connector, steps, ending, &mut report, plan).run(arguments.reconnect);
    outcome.and(report.finish())?;
    connector.finish()
}
