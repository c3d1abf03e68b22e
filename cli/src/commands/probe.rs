//! `tagwire probe`

use anyhow::{Context, Result};
use serde_json::{Map, Value, json};
use tagwire_dynamic::Model;
use tagwire_dynamic::probe::Match;
use tagwire_runtime::blocking::{Device, Port};

use crate::failure::note;
use crate::live::{LineOptions, search};
use crate::stdout;
use crate::target::mistake;

#[derive(clap::Args)]
pub struct Arguments {
    /// A device such as /dev/ttyUSB0 or COM3, or tcp://HOST:PORT. Without it, the devices are listed and nothing is sent.
    #[arg(long)]
    port: Option<String>,
    /// Try only this model or definition; give it again for more
    #[arg(long, requires = "port")]
    model: Vec<String>,
    /// Print one JSON object per match, the best first
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    line: LineOptions,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Some(port) = &arguments.port else { return list_devices(arguments.json) };
    let mut names: Vec<_> = arguments.model.iter().map(String::as_str).collect();
    if names.is_empty() {
        names = Model::built_in_names().collect();
    }
    let models = names.iter().map(|name| Model::open(name).map_err(mistake)).collect::<Result<Vec<_>>>()?;
    let options = arguments.line.on(port);
    let found = search::run(models.clone(), &options)?;
    for own in &found.matches {
        let name =
            names.iter().zip(&models).find(|(_, model)| model.name() == own.model.name()).map_or("", |own| own.0);
        let command = format!("tagwire {} {}", search::first_command(own), search::arguments(name, own, &options));
        stdout::print(&format!("{}\n", if arguments.json { object(name, own, command).to_string() } else { command }))?;
    }
    match (found.best(), found.matches.len()) {
        (None, _) => {
            note("these models can't be told apart by their answers; the reader's label or manual tells which it is")
        }
        (Some(_), 2..) => note("all of these answer, but only the first reads the tags that the reader sends"),
        _ => {}
    }
    if found.matches.iter().all(|own| !own.has_answered) {
        note("the reader sends tags by itself, and answers no request; `--passive` only listens");
    }
    Ok(())
}

fn object(name: &str, found: &Match, command: String) -> Value {
    let mut object = json!({"model": name, "framing": found.model.framing()});
    found.baud.into_iter().for_each(|baud| object["baud"] = baud.into());
    let settings = found.settings.iter().map(|own| (own.name.clone(), own.value.clone().into()));
    (object["settings"], object["command_line"]) = (settings.collect::<Map<_, _>>().into(), command.into());
    object
}

fn list_devices(is_json: bool) -> Result<()> {
    let devices = Port::devices().context("the serial ports can't be listed")?;
    for Device { port, adapter, .. } in &devices {
        let line =
            if is_json { json!({"port": port, "adapter": adapter}).to_string() } else { format!("{port}  {adapter}") };
        stdout::print(&format!("{}\n", tagwire_dynamic::text::visible(line.trim_end())))?;
    }
    note(if devices.is_empty() {
        "no serial port was found"
    } else {
        "`tagwire probe --port PORT` finds the reader on one"
    });
    Ok(())
}
