//! Opens a TCP connection or a serial port by its name.

use std::io;
use std::time::Duration;

use tokio::net::TcpStream;

use super::{Reader, Tokio, Transport};
use crate::client::{Fault, net};
use crate::{Link, Protocol};

/// A TCP connection or a serial port, on tokio.
#[derive(Debug)]
pub struct Port(Kind);

#[derive(Debug)]
enum Kind {
    Tcp(Tokio<TcpStream>),
    #[cfg(feature = "tokio-serial")]
    Serial(Tokio<tokio_serial::SerialStream>),
}

impl Port {
    /// Opens `tcp://HOST:PORT`, or with the feature `tokio-serial` a device, as [the blocking
    /// one](crate::blocking::Port::open) does.
    pub async fn open(address: &str, link: &Link) -> io::Result<Self> {
        if net::tcp_address(address, link).is_some() {
            return Ok(Self(Kind::Tcp(Tokio::open(address, link).await?)));
        }
        #[cfg(feature = "tokio-serial")]
        let port = crate::serial::open(address, link, |builder| tokio_serial::SerialStream::open(&builder))
            .map(|stream| Self(Kind::Serial(Tokio::new(stream))));
        #[cfg(not(feature = "tokio-serial"))]
        let port = Err(io::Error::new(io::ErrorKind::Unsupported, "a device needs the feature `tokio-serial`"));
        port.map_err(|error| net::cannot_open(address, &error))
    }
}

impl<M: Protocol> Reader<M, Port> {
    /// Opens a [`Port`] with the model's own line settings.
    pub async fn open_port(model: M, address: &str) -> io::Result<Self> {
        let link = model.link();
        Ok(Self::new(model, Port::open(address, &link).await?))
    }
}

macro_rules! either {
    ($port:ident, $own:ident => $work:expr) => {
        match &mut $port.0 {
            Kind::Tcp($own) => $work,
            #[cfg(feature = "tokio-serial")]
            Kind::Serial($own) => $work,
        }
    };
}

impl Transport for Port {
    type Error = io::Error;

    async fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        either!(self, own => own.read(buffer, timeout).await)
    }

    async fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        either!(self, own => own.write(bytes, timeout).await)
    }

    fn now(&mut self) -> Duration {
        either!(self, own => own.now())
    }
}
