//! Serial ports, through the `serialport` crate.

use std::boxed::Box;
use std::io::{self, ErrorKind, Read, Write};
use std::time::Duration;

use serialport::{DataBits, FlowControl, SerialPort, StopBits};

use super::Transport;
use super::port::{now, patient};
use crate::client::Fault;
use crate::{Link, Parity};

pub(super) fn open(device: &str, link: &Link) -> io::Result<Box<dyn SerialPort>> {
    let invalid = |what| move |()| io::Error::new(ErrorKind::InvalidInput, what);
    let parity = match link.parity {
        Parity::None => serialport::Parity::None,
        Parity::Even => serialport::Parity::Even,
        Parity::Odd => serialport::Parity::Odd,
    };
    let builder = serialport::new(device, link.baud)
        .data_bits(DataBits::try_from(link.data_bits).map_err(invalid("there must be 5 to 8 data bits"))?)
        .stop_bits(StopBits::try_from(link.stop_bits).map_err(invalid("there must be 1 or 2 stop bits"))?)
        .parity(parity)
        .flow_control(FlowControl::None);
    Ok(builder.open()?)
}

/// Reads and writes share one timeout, so each sets it. Windows takes zero to mean that a write has none.
fn set_timeout(port: &mut dyn SerialPort, timeout: Duration) -> io::Result<()> {
    Ok(port.set_timeout(if cfg!(windows) { timeout.max(Duration::from_millis(1)) } else { timeout })?)
}

impl Transport for Box<dyn SerialPort> {
    type Error = io::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        patient(set_timeout(&mut **self, timeout).and_then(|()| Read::read(self, buffer)))
    }

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        patient(set_timeout(&mut **self, timeout).and_then(|()| Write::write(self, bytes)))
    }

    fn now(&mut self) -> Duration {
        now()
    }
}
