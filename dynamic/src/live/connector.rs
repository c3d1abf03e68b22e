//! Opens a reader's port.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use tagwire_runtime::Protocol;
use tagwire_runtime::blocking::Transport;
use tagwire_sim::Simulator;

use super::port::{AnyPort, Interruptible, Traffic};
use super::recording::Recording;
use super::{Error, FrontEnd, OpenPort, Options, Reader};
use crate::Model;
use crate::describe::Description;

/// How many tags the port `sim` has in its field.
const SIMULATED_TAGS: usize = 3;

/// Opens a reader's port, as often as needed, into one recording. It keeps the latest bytes, to explain failures by.
pub struct Connector {
    pub(super) front: Arc<dyn FrontEnd>,
    pub(super) options: Options,
    pub(super) traffic: Traffic,
    model: Model,
    description: Description,
    recording: RefCell<Option<Recording>>,
}

impl Connector {
    /// Nothing is opened yet.
    pub fn new(front: Arc<dyn FrontEnd>, model: Model, options: Options) -> Result<Self, Error> {
        options.check(&*front)?;
        if options.lacks_tcp_port() && model.link().port.is_none() {
            return Err(Error::usage(format!("{} has no usual TCP port; write tcp://HOST:PORT", model.name())));
        }
        let (description, recording, traffic) = (model.describe(), RefCell::default(), Traffic::default());
        let connector = Self { front, options, traffic, model, description, recording };
        connector.description.files.iter().try_for_each(|file| connector.protect(file))?;
        Ok(connector)
    }

    /// The reader's model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// What that offers.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// Refuses to record over one of the user's inputs.
    #[doc(hidden)]
    pub fn protect(&self, input: &Path) -> Result<(), Error> {
        let record = self.options.record.as_ref().and_then(|record| record.canonicalize().ok());
        if record.is_some() && record == input.canonicalize().ok() {
            return Err(Error::usage(format!("`{}` would overwrite {}", self.option("record"), input.display())));
        }
        Ok(())
    }

    /// Opens the port. The recording begins only then, so that a mistyped port leaves an older one alone.
    pub fn open(&self) -> Result<Reader<'_>, Error> {
        self.reader_on(self.port()?)
    }

    /// Takes a port that you have opened, in place of the one that the options name.
    ///
    /// It need not wait. Whenever it moves no bytes, the future that uses it yields, to be polled again when you like.
    pub fn attach(&self, port: impl Transport<Error = io::Error> + 'static) -> Result<Reader<'_>, Error> {
        self.reader_on(Box::new(port))
    }

    fn reader_on(&self, port: AnyPort) -> Result<Reader<'_>, Error> {
        let port = Interruptible { port, front: &*self.front };
        match (&mut *self.recording.borrow_mut(), &self.options.record) {
            (Some(recording), _) => recording.reopened(),
            (recording, Some(path)) => *recording = Some(Recording::create(path, self)?),
            (None, None) => {}
        }
        let port = OpenPort { port, recording: &self.recording, traffic: &self.traffic };
        let mut reader = Reader::new(self.model.clone(), port);
        reader.set_timeout(self.options.timeout);
        reader.set_echo(self.options.echo);
        Ok(reader)
    }

    /// The reader in `slot`, which is [opened](Self::open) first if there is none.
    pub fn open_in<'s, 'c>(&'c self, slot: &'s mut Option<Reader<'c>>) -> Result<&'s mut Reader<'c>, Error> {
        let reader = slot.take().map_or_else(|| self.open(), Ok)?;
        Ok(slot.insert(reader))
    }

    /// Fails if the recording is not whole.
    pub fn finish(self) -> Result<(), Error> {
        self.recording.into_inner().map_or(Ok(()), Recording::finish)
    }

    fn port(&self) -> Result<AnyPort, Error> {
        if !self.options.is_sim() {
            return Ok(Box::new(self.options.open(self.model.link()).map_err(Error::port)?));
        }
        let (simulator, front) = (Simulator::new(&self.model).with_numbered_tags(SIMULATED_TAGS), self.front.clone());
        let simulator = if self.options.sim_streams { simulator.with_streaming(true) } else { simulator };
        Ok(Box::new(tagwire_sim::Wire::new(simulator.on_warning(move |text| front.warn(text)))))
    }

    /// An option that takes a value, as the user writes it.
    pub(super) fn option(&self, name: &str) -> String {
        self.front.terms().option(name, "")
    }
}

impl fmt::Debug for Connector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Connector").field("model", &self.model).field("options", &self.options).finish_non_exhaustive()
    }
}
