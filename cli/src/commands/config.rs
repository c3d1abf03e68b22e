//! `tagwire config`

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use pollster::FutureExt;
use tagwire_dynamic::Error;
use tagwire_dynamic::config::{Change, Configuration, Plan, Wishes};
use tagwire_dynamic::live::Connector;

use crate::failure::{note, tell, usage};
use crate::live::{Consent, PortOptions};
use crate::stdout;
use crate::target::Target;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// What to change, such as power=20 or region=europe; `tagwire list MODEL` shows the names
    #[arg(value_name = "NAME=VALUE")]
    values: Vec<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Write the configuration to a YAML file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Give the reader the values in such a file, but for its address, speed and network
    #[arg(long, value_name = "FILE")]
    load: Option<PathBuf>,
    /// Load the address, the speed and the network too, which can cut the line
    #[arg(long, requires = "load")]
    with_line: bool,
    /// Only show what would change
    #[arg(long)]
    dry_run: bool,
    /// Have the reader store its values, where they would otherwise end with a restart
    #[arg(long, conflicts_with = "dry_run")]
    store: bool,
    /// Accept values outside the manual's ranges
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    consent: Consent,
    #[command(flatten)]
    port: PortOptions,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let connector = arguments.port.connector(&arguments.target)?;
    let wishes = wishes(arguments, &connector)?;
    let mut reader = connector.open()?;
    let mut configuration = connector.read_config(&mut reader).block_on()?;
    let mut plan = configuration.plan(&wishes).map_err(mistake)?;
    announce(arguments, &plan);
    connector.tell_left_out(&plan);
    if !arguments.dry_run && (arguments.store || !plan.edits.is_empty()) {
        if arguments.load.is_some() && !plan.edits.is_empty() {
            arguments.consent.confirm()?;
        }
        if !connector.change_config(&mut reader, &mut plan, arguments.store).block_on()? {
            ensure!(arguments.save.is_none(), "nothing was saved, as the reader no longer answers here");
            drop(reader);
            return Ok(connector.finish()?);
        }
        configuration = connector.read_config(&mut reader).block_on()?;
    }
    drop(reader);
    connector.tell_missing(&configuration);
    arguments.save.iter().try_for_each(|path| configuration.save(path))?;
    stdout::print(&if arguments.json { configuration.to_json() + "\n" } else { table(&configuration)? })?;
    Ok(connector.finish()?)
}

fn wishes(arguments: &Arguments, connector: &Connector) -> Result<Wishes> {
    let (model, description) = (connector.model(), connector.description());
    connector.check_config(arguments.store)?;
    arguments.load.iter().chain(&arguments.save).try_for_each(|path| connector.protect(path))?;
    let saved = arguments.save.as_ref().and_then(|path| path.canonicalize().ok());
    if let Some(file) = description.files.iter().find(|file| saved.is_some() && file.canonicalize().ok() == saved) {
        return Err(usage(format!("`--save` would overwrite {}", file.display())));
    }
    let wishes = Wishes::new(model).with_line(arguments.with_line).with_force(arguments.force);
    let wishes = arguments.load.iter().try_fold(wishes, Wishes::with_file).map_err(mistake)?;
    wishes.with_words(&arguments.values).map_err(mistake)
}

fn mistake(error: Error) -> anyhow::Error {
    match error {
        Error::Field(_) => usage(error),
        Error::OutOfRange(_) => anyhow!("{error}; `--force` uses it anyway"),
        other => crate::target::mistake(other),
    }
}

fn announce(arguments: &Arguments, plan: &Plan) {
    for Change { name, old, new, .. } in plan.edits.iter().flat_map(|edit| &edit.changes) {
        tell(&format!("{name}: {old} -> {new}"));
    }
    if plan.edits.is_empty() && (arguments.load.is_some() || !arguments.values.is_empty()) {
        note("there is nothing to change");
    }
}

fn table(configuration: &Configuration) -> Result<String> {
    let (entries, mut text) = (configuration.entries(), String::new());
    let width = entries.iter().map(|entry| entry.name.len()).max().unwrap_or(0);
    entries
        .iter()
        .try_for_each(|entry| writeln!(text, "{}", format!("{:width$}  {}", entry.name, entry.text).trim_end()))?;
    Ok(text)
}
