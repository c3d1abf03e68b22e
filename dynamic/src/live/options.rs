//! How a reader is reached.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use tagwire_runtime::Link;
use tagwire_runtime::blocking::Port;

use super::{Error, FrontEnd};

/// How a reader is reached.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// A device such as `/dev/ttyUSB0` or `COM3`, `tcp://HOST:PORT`, or `sim` for a simulated reader with three tags.
    pub port: String,
    /// The device's speed, if not the model's usual one.
    pub baud: Option<u32>,
    /// Whether the device's DTR line is on.
    pub dtr: bool,
    /// Whether its RTS line is on.
    pub rts: bool,
    /// What replaces every timeout of the definition.
    pub timeout: Option<Duration>,
    /// Whether the line returns every request.
    pub echo: bool,
    /// Where to write both sides' bytes, as a capture.
    pub record: Option<PathBuf>,
    /// Whether the simulated reader reports tags unasked, for a user who will send nothing.
    #[doc(hidden)]
    pub sim_streams: bool,
}

impl Options {
    /// For this port, with the model's own line settings and timeouts.
    pub fn new(port: impl Into<String>) -> Self {
        let port = port.into();
        Self { port, baud: None, dtr: true, rts: true, timeout: None, echo: false, record: None, sim_streams: false }
    }

    /// Whether the port is a TCP address.
    pub fn is_tcp(&self) -> bool {
        self.port.starts_with("tcp://")
    }

    /// Refuses a port of an unknown kind.
    pub(super) fn check(&self, front: &dyn FrontEnd) -> Result<(), Error> {
        if self.port.contains("://") && !self.is_tcp() {
            let port = front.terms().option("port", &self.port);
            return Err(Error::usage(format!("`{port}` is not a device, tcp://HOST:PORT or `sim`")));
        }
        Ok(())
    }

    pub(super) fn is_sim(&self) -> bool {
        self.port == "sim"
    }

    pub(super) fn lacks_tcp_port(&self) -> bool {
        self.is_tcp() && self.port.matches(':').count() == 1
    }

    pub(super) fn open(&self, mut link: Link) -> io::Result<Port> {
        (link.baud, link.dtr, link.rts) = (self.baud.unwrap_or(link.baud), self.dtr, self.rts);
        let is_address = self.port.rsplit_once(':').is_some_and(|(_, number)| number.parse::<u16>().is_ok());
        Port::open(&self.port, &link).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound if is_address && !self.port.contains('/') => {
                io::Error::new(error.kind(), format!("{error}; for a TCP address, write tcp://{}", self.port))
            }
            _ => error,
        })
    }
}
