//! The flags that say how to reach a reader, and opening its port.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use tagwire_dynamic::Model;
use tagwire_dynamic::describe::Description;
use tagwire_runtime::blocking::{Port, Reader};
use tagwire_runtime::{Link, Protocol};
use tagwire_sim::Simulator;

use super::recording::Recording;
use super::search;
use super::wire::{AnyPort, Traffic, Wire};
use crate::failure::{note, usage, warn};
use crate::target::{self, Target};

/// How many tags `--port sim` has in its field.
const SIMULATED_TAGS: usize = 3;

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
    pub baud: Option<u32>,
    /// The serial port's DTR line; on unless you say otherwise
    #[arg(long, value_name = "LEVEL")]
    dtr: Option<Level>,
    /// The serial port's RTS line; on unless you say otherwise
    #[arg(long, value_name = "LEVEL")]
    rts: Option<Level>,
}

impl LineOptions {
    /// Refuses a port of an unknown kind. Returns whether it is a TCP address.
    pub fn check(&self, port: &str) -> Result<bool> {
        let is_tcp = port.starts_with("tcp://");
        if port.contains("://") && !is_tcp {
            return Err(usage(format!("`--port {port}` is not a device, tcp://HOST:PORT or `sim`")));
        }
        let serial = [("baud", self.baud.is_some()), ("dtr", self.dtr.is_some()), ("rts", self.rts.is_some())];
        for (flag, _) in serial.iter().filter(|(_, is_given)| *is_given && is_tcp) {
            note(&format!("`--{flag}` has no effect over TCP"));
        }
        Ok(is_tcp)
    }

    /// `link` with these levels, and at this speed if there is one.
    pub fn link(&self, mut link: Link, baud: Option<u32>) -> Link {
        (link.baud, link.dtr, link.rts) =
            (baud.unwrap_or(link.baud), self.dtr != Some(Level::Off), self.rts != Some(Level::Off));
        link
    }

    /// The flags that turn a line off, as far as they are given.
    pub fn levels(&self) -> impl Iterator<Item = String> {
        let all = [("dtr", self.dtr), ("rts", self.rts)].into_iter();
        all.filter(|own| own.1 == Some(Level::Off)).map(|(flag, _)| format!("--{flag} off"))
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Level {
    On,
    Off,
}

impl PortOptions {
    pub fn is_tcp(&self) -> bool {
        self.port.starts_with("tcp://")
    }
}

/// Opens a reader's port, as often as needed, into one recording.
pub struct Connector<'a> {
    options: &'a PortOptions,
    model: Model,
    baud: Option<u32>,
    description: Description,
    recording: RefCell<Option<Recording>>,
    traffic: Traffic,
    is_passive: bool,
}

impl<'a> Connector<'a> {
    /// Loads the model. Nothing is opened yet, unless the reader has to be probed for it.
    pub fn new(target: &Target, options: &'a PortOptions) -> Result<Self> {
        let (model, baud) = if target.is_auto() {
            let found = search::pick(&options.port, &options.line)?;
            (target.choices.apply(found.model)?, found.baud)
        } else {
            (target.load()?, options.line.check(&options.port).map(|_| options.line.baud)?)
        };
        let model = target::addressed(model, options.address)?;
        if options.is_tcp() && options.port.matches(':').count() == 1 && model.link().port.is_none() {
            return Err(usage(format!("{} has no usual TCP port; write tcp://HOST:PORT", model.name())));
        }
        let connector = Self {
            options,
            description: model.describe(),
            model,
            baud,
            recording: RefCell::default(),
            traffic: Traffic::default(),
            is_passive: false,
        };
        connector.description.files.iter().try_for_each(|file| connector.protect(file))?;
        Ok(connector)
    }

    /// Says that nothing will be sent, so that `--port sim` has to speak unasked.
    pub fn passive(self, is_passive: bool) -> Self {
        Self { is_passive, ..self }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn description(&self) -> &Description {
        &self.description
    }

    /// The time that replaces the definition's timeouts.
    pub fn timeout(&self) -> Option<Duration> {
        self.options.timeout
    }

    pub fn is_passive(&self) -> bool {
        self.is_passive
    }

    pub fn is_tcp(&self) -> bool {
        self.options.is_tcp()
    }

    pub fn traffic(&self) -> &Traffic {
        &self.traffic
    }

    /// Refuses to record over one of the command's inputs.
    pub fn protect(&self, input: &Path) -> Result<()> {
        let record = self.options.record.as_ref().and_then(|record| record.canonicalize().ok());
        if record.is_some() && record == input.canonicalize().ok() {
            return Err(usage(format!("`--record` would overwrite {}", input.display())));
        }
        Ok(())
    }

    pub fn open(&self) -> io::Result<AnyPort> {
        if self.options.port == "sim" {
            let simulator = Simulator::new(&self.model).with_numbered_tags(SIMULATED_TAGS).on_warning(warn);
            let simulator = if self.is_passive { simulator.with_streaming(true) } else { simulator };
            return Ok(Box::new(tagwire_sim::Wire::new(simulator)));
        }
        Ok(Box::new(Port::open(&self.options.port, &self.options.line.link(self.model.link(), self.baud))?))
    }

    /// A reader on an open port. The recording begins only now, so that a mistyped port leaves an older one alone.
    pub fn reader(&self, port: AnyPort) -> Result<Reader<Model, Wire<'_>>> {
        match (&mut *self.recording.borrow_mut(), &self.options.record) {
            (Some(recording), _) => recording.reopened(),
            (recording, Some(path)) => *recording = Some(Recording::create(path, &self.model, &self.description)?),
            (None, None) => {}
        }
        let wire = Wire { port, recording: &self.recording, traffic: &self.traffic };
        let mut reader = Reader::new(self.model.clone(), wire);
        reader.set_timeout(self.options.timeout);
        reader.set_echo(self.options.echo);
        Ok(reader)
    }

    /// Fails if the recording is not whole.
    pub fn finish(self) -> Result<()> {
        self.recording.into_inner().map_or(Ok(()), Recording::finish)
    }
}
