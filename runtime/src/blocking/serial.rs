//! Serial ports, through the `serialport` crate.

use std::boxed::Box;
use std::format;
use std::io::{self, ErrorKind, Read, Write};
use std::string::String;
use std::time::Duration;
use std::vec::Vec;

use serialport::SerialPort;

use super::Transport;
use super::port::{now, patient};
use crate::Link;
use crate::client::Fault;

pub(super) fn open(device: &str, link: &Link) -> io::Result<Box<dyn SerialPort>> {
    let port = crate::serial::open(device, link, serialport::SerialPortBuilder::open_native)?;
    #[cfg(unix)]
    never_block(&port)?;
    Ok(Box::new(port))
}

/// One of the system's serial ports.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Device {
    /// What to open, such as `/dev/ttyUSB0` or `COM3`.
    pub port: String,
    /// What is known of its adapter, for people. It can be empty.
    pub adapter: String,
}

impl super::Port {
    /// The system's serial ports. None is opened.
    pub fn devices() -> io::Result<Vec<Device>> {
        let describe = |kind| match kind {
            serialport::SerialPortType::UsbPort(usb) => {
                let names = [usb.manufacturer, usb.product].into_iter().flatten().map(|name| format!(" {name}"));
                format!("USB {:04x}:{:04x}{}", usb.vid, usb.pid, names.collect::<String>())
            }
            _ => String::new(),
        };
        // `serialport` panics without this folder, which a container may lack.
        if cfg!(target_os = "linux") && std::fs::read_dir("/sys/class/tty").is_err() {
            return Ok(Vec::new());
        }
        let device = |own: serialport::SerialPortInfo| Device { port: own.port_name, adapter: describe(own.port_type) };
        let mut all: Vec<_> = serialport::available_ports()?.into_iter().map(device).collect();
        all.sort();
        Ok(all)
    }
}

/// `serialport` waits for bytes and then reads. If another program has taken them by then, that read must not block.
#[cfg(unix)]
fn never_block(port: &impl std::os::fd::AsRawFd) -> io::Result<()> {
    use nix::fcntl::{FcntlArg, OFlag, fcntl};
    fcntl(port.as_raw_fd(), FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).map(drop).map_err(io::Error::from)
}

/// Reads and writes share one timeout, so each sets it. Windows takes zero to mean that a write has none.
fn set_timeout(port: &mut dyn SerialPort, timeout: Duration) -> io::Result<()> {
    Ok(port.set_timeout(if cfg!(windows) { timeout.max(Duration::from_millis(1)) } else { timeout })?)
}

/// What a terminal that says it is writable takes without blocking.
const SURE_ROOM: usize = 256;

/// `serialport` drops the system's error code, so an unplugged adapter shows only as one of these kinds.
fn outcome(result: io::Result<usize>) -> Result<usize, Fault<io::Error>> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::Other | ErrorKind::NotFound) => Err(Fault::Closed),
        other => patient(other),
    }
}

impl Transport for Box<dyn SerialPort> {
    type Error = io::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        if cfg!(windows) && timeout.is_zero() && self.bytes_to_read().is_ok_and(|waiting| waiting == 0) {
            return Ok(0);
        }
        outcome(set_timeout(&mut **self, timeout).and_then(|()| Read::read(self, buffer)))
    }

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        // On Unix the timeout covers only the wait for room, and the write then blocks until all has gone.
        let bytes = bytes.get(..SURE_ROOM).unwrap_or(bytes);
        match set_timeout(&mut **self, timeout).and_then(|()| Write::write(self, bytes)) {
            // That is how a write times out on Windows.
            Ok(0) => Ok(0),
            other => outcome(other),
        }
    }

    fn now(&mut self) -> Duration {
        now()
    }
}
