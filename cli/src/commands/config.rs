//! `tagwire config`

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use tagwire_dynamic::config::{Change, Configuration, Plan, Wishes};
use tagwire_dynamic::{Error, Model};
use tagwire_runtime::blocking::Reader;
use tagwire_runtime::config::Lasts;

use crate::failure::{note, tell, usage, warn};
use crate::live::{Connector, Consent, Port, PortOptions, Trouble};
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
    let connector = Connector::new(&arguments.target, &arguments.port)?;
    let wishes = wishes(arguments, &connector)?;
    let mut reader = connector.reader(connector.open()?)?;
    let mut configuration = read(&connector, &mut reader)?;
    let mut plan = configuration.plan(&wishes).map_err(mistake)?;
    announce(arguments, &plan);
    if !arguments.dry_run && (arguments.store || !plan.edits.is_empty()) {
        if arguments.load.is_some() && !plan.edits.is_empty() {
            arguments.consent.confirm()?;
        }
        if !apply(arguments, &connector, &mut reader, &mut plan)? {
            ensure!(arguments.save.is_none(), "nothing was saved, as the reader no longer answers here");
            drop(reader);
            return connector.finish();
        }
        configuration = read(&connector, &mut reader)?;
    }
    drop(reader);
    configuration.missing().iter().for_each(|(part, reason)| warn(&format!("`{part}` is left out: {reason}")));
    arguments.save.iter().try_for_each(|path| save(path, &configuration.to_yaml()))?;
    stdout::print(&if arguments.json { configuration.to_json() + "\n" } else { table(&configuration)? })?;
    connector.finish()
}

fn wishes(arguments: &Arguments, connector: &Connector) -> Result<Wishes> {
    let (model, description) = (connector.model(), connector.description());
    if description.config.is_empty() {
        return Err(usage(format!("{} has no configuration, as its definition has no `config`", model.name())));
    } else if arguments.store && !description.can_save_config {
        return Err(usage(format!("{} has no command that stores its values", model.name())));
    }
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

fn read(connector: &Connector, reader: &mut Reader<Model, impl Port>) -> Result<Configuration> {
    let mut configuration = Configuration::new(connector.model());
    reader.read_config(&mut configuration).map_err(|trouble| connector.explain(&trouble))?;
    match configuration.missing().first() {
        Some((_, reason)) if configuration.entries().is_empty() => {
            Err(anyhow!("{reason}\nno part could be read; check the model"))
        }
        _ => Ok(configuration),
    }
}

fn announce(arguments: &Arguments, plan: &Plan) {
    for Change { name, from, to, .. } in plan.edits.iter().flat_map(|edit| &edit.changes) {
        tell(&format!("{name}: {from} -> {to}"));
    }
    if plan.edits.is_empty() && (arguments.load.is_some() || !arguments.values.is_empty()) {
        note("there is nothing to change");
    }
    if !plan.held_back.is_empty() {
        note(&format!(
            "left alone, as they can cut the line: {}; `--with-line` loads them too",
            plan.held_back.join(", ")
        ));
    }
    if !plan.passed_over.is_empty() {
        warn(&format!("not loaded, as this reader lacks them or can't change them: {}", plan.passed_over.join(", ")));
    }
}

/// Makes the changes, and says what they still need. Returns whether the reader still answers.
fn apply(
    arguments: &Arguments,
    connector: &Connector,
    reader: &mut Reader<Model, impl Port>,
    plan: &mut Plan,
) -> Result<bool> {
    let all: Vec<Vec<_>> =
        plan.edits.iter().map(|edit| edit.changes.iter().map(|own| own.name.clone()).collect()).collect();
    let names = |range: std::ops::Range<usize>| all[range].concat().join(", ");
    for (index, edit) in plan.edits.iter_mut().enumerate() {
        let (own, is_last) = (names(index..index + 1), index + 1 == all.len() && !arguments.store);
        let changed = match reader.change(edit) {
            Ok(changed) => changed,
            Err(trouble @ Trouble::Unconfirmed { .. }) if edit.is_line && is_last => {
                warn(&format!("{own}: {trouble}; reach it with its new values"));
                return Ok(false);
            }
            Err(trouble) => {
                let done = (index > 0).then(|| format!("\nchanged before that: {}", names(0..index)));
                let left = (index + 1 < all.len()).then(|| format!("\nnot changed: {}", names(index + 1..all.len())));
                return Err(anyhow!(
                    "{own}: {}{}{}",
                    connector.explain(&trouble),
                    done.unwrap_or_default(),
                    left.unwrap_or_default()
                ));
            }
        };
        match changed.lasts {
            Lasts::IfSaved if !arguments.store => {
                note(&format!("{own}: this lasts until a restart; `--store` saves it in the reader"))
            }
            Lasts::UntilRestart => note(&format!("{own}: this lasts only until a restart")),
            _ => {}
        }
        if changed.needs_restart {
            note(&format!("{own}: this takes effect after a restart"));
        }
    }
    if arguments.store {
        reader.save_config().map_err(|trouble| connector.explain(&trouble))?;
    }
    Ok(true)
}

fn table(configuration: &Configuration) -> Result<String> {
    let (entries, mut text) = (configuration.entries(), String::new());
    let width = entries.iter().map(|entry| entry.name.len()).max().unwrap_or(0);
    entries
        .iter()
        .try_for_each(|entry| writeln!(text, "{}", format!("{:width$}  {}", entry.name, entry.text).trim_end()))?;
    Ok(text)
}

/// An older file is replaced only once the new one is whole.
fn save(path: &Path, yaml: &str) -> Result<()> {
    let written = match path.canonicalize().ok().filter(|old| old.is_file()) {
        Some(old) => {
            let new = old.with_added_extension(format!("{}.new", std::process::id()));
            let permit = |()| std::fs::set_permissions(&new, old.metadata()?.permissions());
            let replaced = std::fs::write(&new, yaml).and_then(permit).and_then(|()| std::fs::rename(&new, &old));
            replaced.inspect_err(|_| _ = std::fs::remove_file(&new))
        }
        None => std::fs::write(path, yaml),
    };
    written.with_context(|| format!("cannot write {}", path.display()))
}
