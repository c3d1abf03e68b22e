//! Opens a serial port with a link's settings, for either kind of reader.

use std::io::{self, ErrorKind};

use serialport::{DataBits, FlowControl, SerialPort, SerialPortBuilder, StopBits};

use crate::{Link, Parity};

pub(crate) fn open<P: SerialPort>(
    device: &str,
    link: &Link,
    open: impl FnOnce(SerialPortBuilder) -> serialport::Result<P>,
) -> io::Result<P> {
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
    let mut port = open(builder).map_err(|error| match error.kind() {
        // The port is opened for us alone, and this is what Unix says when someone else has it.
        serialport::ErrorKind::NoDevice if cfg!(unix) => {
            io::Error::new(ErrorKind::ResourceBusy, "another program has the port open")
        }
        _ => error.into(),
    })?;
    // Unix turns both lines on as it opens a port, and Windows leaves them off. A device without them, such as a
    // pseudo-terminal, fails here and works all the same.
    if cfg!(windows) || !link.dtr {
        let _ = port.write_data_terminal_ready(link.dtr);
    }
    if cfg!(windows) || !link.rts {
        let _ = port.write_request_to_send(link.rts);
    }
    Ok(port)
}
