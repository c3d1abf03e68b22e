//! What the transports on `std` share: addresses, socket options and the meaning of errors.

use std::borrow::ToOwned;
use std::format;
use std::io::{self, ErrorKind};
use std::string::String;
use std::time::Duration;

use super::Fault;
use crate::Link;

pub(crate) const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);

/// The `HOST:PORT` of a `tcp://` address, with the model's usual port if it names none.
pub(crate) fn tcp_address(address: &str, link: &Link) -> Option<String> {
    let host = address.strip_prefix("tcp://")?.trim_end_matches('/');
    Some(match link.port {
        Some(port) if !host.contains(':') || host.ends_with(']') => format!("{host}:{port}"),
        _ => host.to_owned(),
    })
}

/// Sends requests at once, and finds out within some 20 seconds that an idle peer has vanished.
#[cfg(not(target_family = "wasm"))]
pub(crate) fn tune(socket: &socket2::SockRef<'_>) -> io::Result<()> {
    let keepalive = socket2::TcpKeepalive::new().with_time(Duration::from_secs(10));
    #[cfg(any(target_os = "linux", target_os = "macos", target_os = "freebsd", windows))]
    let keepalive = keepalive.with_interval(Duration::from_secs(1));
    // Keepalive does not run while a request is unacknowledged.
    #[cfg(target_os = "linux")]
    socket.set_tcp_user_timeout(Some(Duration::from_secs(20)))?;
    socket.set_tcp_keepalive(&keepalive)?;
    socket.set_tcp_nodelay(true)
}

pub(crate) fn cannot_open(address: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot open {address}: {error}"))
}

/// A read's or write's result, as a transport gives it.
pub(crate) fn outcome(result: io::Result<usize>) -> Result<usize, Fault<io::Error>> {
    // EIO, ENXIO and ENODEV, which an unplugged adapter gives; on Windows, the like.
    const UNPLUGGED: &[i32] = if cfg!(windows) { &[5, 22, 31, 995, 1167] } else { &[5, 6, 19] };
    let error = match result {
        Ok(0) => return Err(Fault::Closed),
        Ok(len) => return Ok(len),
        Err(error) => error,
    };
    match error.kind() {
        ErrorKind::WouldBlock | ErrorKind::Interrupted => Ok(0),
        ErrorKind::BrokenPipe
        | ErrorKind::ConnectionAborted
        | ErrorKind::ConnectionReset
        | ErrorKind::HostUnreachable
        | ErrorKind::NetworkUnreachable
        | ErrorKind::NotConnected
        | ErrorKind::TimedOut
        | ErrorKind::UnexpectedEof => Err(Fault::Closed),
        _ if error.raw_os_error().is_some_and(|code| UNPLUGGED.contains(&code)) => Err(Fault::Closed),
        _ => Err(Fault::Io(error)),
    }
}
