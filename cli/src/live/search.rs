//! Finds the reader on a port, for `probe` and for the model `auto`.

use std::time::Duration;

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use tagwire_dynamic::Model;
use tagwire_dynamic::probe::{Found, Match, Progress, Search};
use tagwire_dynamic::text::count;
use tagwire_runtime::Protocol;
use tagwire_runtime::blocking::Port;

use super::LineOptions;
use crate::failure::{note, usage};
use crate::hints;
use crate::show::shell_word;

/// Fails if nothing fits.
pub fn run(models: Vec<Model>, port: &str, line: &LineOptions) -> Result<Found> {
    let is_tcp = line.check(port)?;
    if port == "sim" {
        return Err(usage("`--port sim` needs a model; `tagwire simulate MODEL --pty` gives a port to probe"));
    } else if is_tcp && port.matches(':').count() == 1 {
        return Err(usage("models differ in their TCP port, so write tcp://HOST:PORT"));
    }
    let search = match (Search::new(models), line.baud) {
        (search, _) if is_tcp => search.over_tcp(),
        (search, Some(baud)) => search.with_baud(baud),
        (search, None) => search,
    };
    let bar = ProgressBar::new(1).with_style(ProgressStyle::with_template("{spinner} trying {msg} ({pos} of {len})")?);
    bar.enable_steady_tick(Duration::from_millis(100));
    let show = |Progress { baud, done, total, .. }| {
        bar.set_length(total as u64);
        bar.set_position(done as u64 + 1);
        bar.set_message(baud.map_or(port.to_owned(), |baud| format!("{baud} baud")));
    };
    let found = search.run(|link| Port::open(port, &line.link(*link, None)), show);
    bar.finish_and_clear();
    match found? {
        found if !found.matches.is_empty() => Ok(found),
        Found { bytes: 0, .. } => {
            bail!("no reader answers on {port}, and nothing came; check its power and its wiring")
        }
        Found { bytes, .. } => bail!(
            "no model fits the {} that came from {port}; `tagwire new` starts a definition for another reader",
            count(bytes as u64, "byte")
        ),
    }
}

/// The one built-in model that fits.
pub fn pick(port: &str, line: &LineOptions) -> Result<Match> {
    let found = run(Model::built_in_names().map(Model::open).collect::<Result<_, _>>()?, port, line)?;
    let words = |own: &Match| arguments(own.model.name(), own, port, line);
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
pub fn arguments(name: &str, found: &Match, port: &str, line: &LineOptions) -> String {
    let framings = found.model.describe().framings;
    let mut words = vec![shell_word(name)];
    words.extend((framings[0].name != found.model.framing()).then(|| format!("--framing {}", found.model.framing())));
    words.extend(found.settings.iter().map(hints::flag));
    words.push(format!("--port {}", shell_word(port)));
    words.extend(found.baud.filter(|baud| *baud != found.model.link().baud).map(|baud| format!("--baud {baud}")));
    words.extend(line.levels());
    words.join(" ")
}
