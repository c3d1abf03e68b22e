//! Real sockets and ptys.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::thread;

use tagwire_runtime::blocking::{Port, Reader};
use tagwire_runtime::client::Error;

use crate::model::*;

/// Bytes that a terminal would act on.
const CONTROLS: [u8; 7] = [0x11, 0x13, 0x0D, 0x0A, 0x03, 0x7F, 0xFF];

/// Has one exchange with `peer`, which then goes away.
fn converse(mut reader: Reader<Demo, Port>, mut peer: impl Read + Write + Send + 'static) {
    assert_eq!(reader.event(ms(20)).unwrap(), None);
    reader.set_timeout(Some(ms(30_000)));
    let peer = thread::spawn(move || {
        let mut request = [0; 12];
        peer.read_exact(&mut request).unwrap();
        assert_eq!(request[..], frame(GET, &CONTROLS));
        peer.write_all(&frame(GET, &CONTROLS.repeat(2))).unwrap();
        peer
    });
    assert_eq!(reader.call(&Ask(GET, CONTROLS.to_vec())).unwrap(), CONTROLS.repeat(2));
    drop(peer.join().unwrap());
    assert!(matches!(reader.call(&ask(GET)), Err(Error::Closed)));
}

#[test]
fn tcp_carries_a_call_and_tells_a_close() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let reader = Reader::open(Demo::default(), &format!("tcp://{}", listener.local_addr().unwrap())).unwrap();
    converse(reader, listener.accept().unwrap().0);
}

#[cfg(all(feature = "serialport", target_os = "linux"))]
#[test]
fn a_pty_carries_control_bytes_unchanged_and_tells_a_hang_up() {
    use serialport::{SerialPort, TTYPort};

    let (mut master, slave) = TTYPort::pair().unwrap();
    master.set_timeout(ms(30_000)).unwrap();
    let name = slave.name().unwrap();
    // The pair comes in raw mode, which would prove nothing.
    assert!(std::process::Command::new("stty").args(["-F", &name, "sane", "ixon"]).status().unwrap().success());
    let reader = Reader::open(Demo::default(), &name).unwrap();
    drop(slave);
    converse(reader, master);
}

#[test]
fn a_port_that_cannot_be_opened_is_named() {
    let error = Reader::open(Demo::default(), "no/such/device").unwrap_err();
    assert!(error.to_string().starts_with("cannot open no/such/device: "), "{error}");
}

#[cfg(all(feature = "serialport", target_os = "linux"))]
#[test]
fn a_write_to_a_pty_that_nobody_reads_gives_up() {
    use serialport::{SerialPort, TTYPort};
    use tagwire_runtime::Protocol;
    use tagwire_runtime::blocking::Transport;

    let (_master, slave) = TTYPort::pair().unwrap();
    let mut port = Port::open(&slave.name().unwrap(), &Demo::default().link()).unwrap();
    let is_full = (0..10_000).any(|_| port.write(&[0; 60_000], ms(20)).unwrap() == 0);
    assert!(is_full);
}

#[cfg(all(feature = "serialport", target_os = "linux"))]
#[test]
fn a_read_ends_although_another_program_takes_the_bytes() {
    use serialport::{SerialPort, TTYPort};
    use tagwire_runtime::Protocol;
    use tagwire_runtime::blocking::Transport;

    let (master, mut thief) = TTYPort::pair().unwrap();
    let mut port = Port::open(&thief.name().unwrap(), &Demo::default().link()).unwrap();
    thief.set_timeout(ms(30_000)).unwrap();
    thread::spawn(move || while thief.read(&mut [0; 16]).is_ok() {});
    let (done, wait) = std::sync::mpsc::channel();
    let mut sender = master.try_clone_native().unwrap();
    thread::spawn(move || {
        for _ in 0..100 {
            sender.write_all(&[1]).unwrap();
            port.read(&mut [0; 16], ms(5)).unwrap();
        }
        done.send(()).unwrap();
    });
    assert!(wait.recv_timeout(ms(30_000)).is_ok());
}
