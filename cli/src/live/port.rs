//! The flags that say how to reach a reader.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use tagwire_dynamic::live::{Connector, Options};

use super::search;
use crate::failure::note;
use crate::hints::Flags;
use crate::target::{self, Target};

#[derive(clap::Args)]
#[command(next_help_heading = "Connection")]
pub struct PortOptions {
    /// A device such as /dev/ttyUSB0 or COM3, tcp://HOST:PORT, or `sim` for a simulated reader
    #[arg(long)]
    port: String,
    #[command(flatten)]
    line: LineOptions,
    /// The reader's address, if not the one that reaches any
    #[arg(long, value_parser = target::number)]
    address: Option<u64>,
    /// How long to wait for each answer, such as 500ms, in place of the definition's times
    #[arg(long, value_name = "DURATION", value_parser = super::duration)]
    timeout: Option<Duration>,
    /// The line returns every request, as some RS-485 adapters do
    #[arg(long)]
    echo: bool,
    /// Write both sides' bytes to a capture that `decode` reads
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
}

/// What is said of a serial line.
#[derive(clap::Args)]
pub struct LineOptions {
    /// The device's speed, if not the model's usual one
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    baud: Option<u32>,
    /// The serial port's DTR line; on unless you say otherwise
    #[arg(long, value_name = "LEVEL")]
    dtr: Option<Level>,
    /// The serial port's RTS line; on unless you say otherwise
    #[arg(long, value_name = "LEVEL")]
    rts: Option<Level>,
}

impl LineOptions {
    pub fn on(&self, port: &str) -> Options {
        let mut options = Options::new(port);
        let serial = [("baud", self.baud.is_some()), ("dtr", self.dtr.is_some()), ("rts", self.rts.is_some())];
        for (flag, _) in serial.iter().filter(|(_, is_given)| *is_given && options.is_tcp()) {
            note(&format!("`--{flag}` has no effect over TCP"));
        }
        (options.baud, options.dtr, options.rts) =
            (self.baud, self.dtr != Some(Level::Off), self.rts != Some(Level::Off));
        options
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Level {
    On,
    Off,
}

impl PortOptions {
    /// Loads the model. Nothing is opened yet, unless the reader has to be probed for it.
    pub fn connector(&self, target: &Target) -> Result<Connector> {
        self.connector_if(target, false)
    }

    /// The same where nothing may be sent, so that `--port sim` has to speak unasked.
    pub fn connector_if(&self, target: &Target, is_passive: bool) -> Result<Connector> {
        let mut options = self.line.on(&self.port);
        let model = if target.is_auto() {
            let found = search::pick(&options)?;
            options.baud = found.baud;
            target.choices.apply(found.model)?
        } else {
            target.load()?
        };
        (options.timeout, options.echo, options.record) = (self.timeout, self.echo, self.record.clone());
        options.sim_streams = is_passive;
        Ok(Connector::new(Arc::new(Flags), target::addressed(model, self.address)?, options)?)
    }
}
