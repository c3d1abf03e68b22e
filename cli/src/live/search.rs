//! Finds the reader on a port, for `probe` and for the model `auto`.

use std::time::Duration;

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use tagwire_dynamic::live::Options;
use tagwire_dynamic::probe::{Found, Match, Progress};
use tagwire_dynamic::{Model, Terms};
use tagwire_runtime::Protocol;

use crate::failure::note;
use crate::hints::Flags;
use crate::show::shell_word;

/// Fails if nothing fits.
pub fn run(models: Vec<Model>, options: &Options) -> Result<Found> {
    let bar = ProgressBar::new(1).with_style(ProgressStyle::with_template("{spinner} trying {msg} ({pos} of {len})")?);
    bar.enable_steady_tick(Duration::from_millis(100));
    let show = |Progress { baud, done, total, .. }| {
        bar.set_length(total as u64);
        bar.set_position(done as u64 + 1);
        bar.set_message(baud.map_or(options.port.clone(), |baud| format!("{baud} baud")));
    };
    let found = options.probe(&Flags, models, show);
    bar.finish_and_clear();
    Ok(found?)
}

/// The one built-in model that fits.
pub fn pick(options: &Options) -> Result<Match> {
    let found = run(Model::built_in_names().map(Model::open).collect::<Result<_, _>>()?, options)?;
    let words = |own: &Match| arguments(own.model.name(), own, options);
    let Some(best) = found.best() else {
        let all: String = found.matches.iter().map(|own| format!("\n  {}", words(own))).collect();
        bail!("these models can't be told apart, so write one in place of `auto`:{all}");
    };
    note(&format!("found `{}`", words(best)));
    Ok(best.clone())
}

/// The subcommand to try first.
pub fn first_command(found: &Match) -> &'static str {
    if found.model.describe().inventory.is_some() { "inventory" } else { "config" }
}

/// The model and the flags that reach this reader.
pub fn arguments(name: &str, found: &Match, options: &Options) -> String {
    let framings = found.model.describe().framings;
    let mut words = vec![shell_word(name)];
    words.extend((framings[0].name != found.model.framing()).then(|| format!("--framing {}", found.model.framing())));
    words.extend(found.settings.iter().map(|own| Flags.setting(&own.name, &own.value)));
    words.push(format!("--port {}", shell_word(&options.port)));
    words.extend(found.baud.filter(|baud| *baud != found.model.link().baud).map(|baud| format!("--baud {baud}")));
    let levels = [("dtr", options.dtr), ("rts", options.rts)];
    words.extend(levels.iter().filter(|(_, is_on)| !is_on).map(|(flag, _)| Flags.option(flag, "off")));
    words.join(" ")
}
