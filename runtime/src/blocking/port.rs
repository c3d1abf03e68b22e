//! Opens a port by its name, and reads and writes TCP.

use std::boxed::Box;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use super::{Reader, Transport};
use crate::client::{Fault, net};
use crate::{Link, Protocol};

/// A TCP connection or a serial port.
pub struct Port(Box<dyn Transport<Error = io::Error> + Send>);

impl Port {
    /// Opens `tcp://HOST:PORT`, or with the feature `serialport` a device such as `/dev/ttyUSB0` or `COM3`.
    ///
    /// A device is opened for this process alone, and set to raw mode, no flow control and the settings of `link`. For another baud rate, change the
    /// model's [`Link`] before passing it. An address can leave out the port if the link has a usual one.
    pub fn open(address: &str, link: &Link) -> io::Result<Self> {
        let port = match net::tcp_address(address, link) {
            Some(host) => connect(&host).map(|stream| Self(Box::new(stream))),
            #[cfg(feature = "serialport")]
            None => super::serial::open(address, link).map(|port| Self(Box::new(port))),
            #[cfg(not(feature = "serialport"))]
            None => Err(io::Error::new(ErrorKind::Unsupported, "a device needs the feature `serialport`")),
        };
        port.map_err(|error| net::cannot_open(address, &error))
    }
}

impl<M: Protocol> Reader<M, Port> {
    /// Opens a [`Port`] with the model's own line settings.
    pub fn open(model: M, address: &str) -> io::Result<Self> {
        let port = Port::open(address, &model.link())?;
        Ok(Self::new(model, port))
    }
}

fn connect(host: &str) -> io::Result<TcpStream> {
    let mut result = Err(io::Error::new(ErrorKind::NotFound, "the host has no address"));
    for address in host.to_socket_addrs()? {
        result = result.or_else(|_| TcpStream::connect_timeout(&address, net::CONNECT_TIMEOUT));
    }
    let stream = result?;
    #[cfg(not(target_family = "wasm"))]
    net::tune(&(&stream).into())?;
    Ok(stream)
}

pub(super) fn now() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

/// For ports on which `TimedOut` only means that the wait is over.
pub(super) fn patient(result: io::Result<usize>) -> Result<usize, Fault<io::Error>> {
    match result {
        Err(error) if error.kind() == ErrorKind::TimedOut => Ok(0),
        other => net::outcome(other),
    }
}

/// Does one read or write within `timeout`. A socket's own timeout cannot be zero.
fn within(
    stream: &TcpStream,
    timeout: Duration,
    set_timeout: fn(&TcpStream, Option<Duration>) -> io::Result<()>,
    transfer: impl FnOnce(&TcpStream) -> io::Result<usize>,
) -> Result<usize, Fault<io::Error>> {
    let result = stream.set_nonblocking(timeout.is_zero()).and_then(|()| {
        // Some systems refuse options once the peer has gone. The transfer then returns at once, and says so.
        let _ = set_timeout(stream, Some(timeout.max(Duration::from_millis(1))));
        transfer(stream)
    });
    // On Unix a wait ends in `WouldBlock`, and `TimedOut` means that keepalive has failed.
    if cfg!(unix) { net::outcome(result) } else { patient(result) }
}

impl Transport for TcpStream {
    type Error = io::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        within(self, timeout, Self::set_read_timeout, |mut stream| Read::read(&mut stream, buffer))
    }

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        within(self, timeout, Self::set_write_timeout, |mut stream| Write::write(&mut stream, bytes))
    }

    fn now(&mut self) -> Duration {
        now()
    }
}

impl Transport for Port {
    type Error = io::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        self.0.read(buffer, timeout)
    }

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        self.0.write(bytes, timeout)
    }

    fn now(&mut self) -> Duration {
        self.0.now()
    }
}

impl std::fmt::Debug for Port {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Port").finish_non_exhaustive()
    }
}
