//! Readers on a loopback socket that do as a test says. They share no code with the product.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// For tests in which no timeout is meant to pass, however busy the machine is.
pub const PATIENT: &str = "--timeout 60s";

pub const MM_INVENTORY: &str = "7C FF FF 20 00 00 66";
pub const MM_GET_POWER: &str = "7C FF FF 50 00 00 36";
pub const MM_POWER: &str = "CC FF FF 50 00 01 1A CB";
pub const MM_SUMMARY: &str = "CC FF FF 20 02 03 00 27 27 C3";

/// Unasked, in the dialect reader288.
pub const CHAFON_TAG: &str = "14 00 EE 00 01 0C BC A0 02 22 07 00 00 00 00 03 61 78 66 0B 05";
pub const M100_TAG: &str = "BB 02 22 00 11 C9 34 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 3A 76 EF 7E";

pub fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|pair| u8::from_str_radix(pair, 16).unwrap()).collect()
}

/// A frame from an mm reader, with its length and checksum.
pub fn mm(address: u16, code: u8, status: u8, payload: &str) -> String {
    let ([low, high], payload) = (address.to_le_bytes(), hex(payload));
    let mut bytes = [&[0xCC, low, high, code, status, payload.len() as u8], &payload[..]].concat();
    bytes.push(bytes.iter().fold(0_u8, |sum, byte| sum.wrapping_sub(*byte)));
    bytes.iter().map(|byte| format!("{byte:02X} ")).collect()
}

/// A tag with an EPC of one word, on antenna 1 at -55 dBm, in answer to `inventory`.
pub fn mm_item(epc: &str) -> String {
    mm(0xFFFF, 0x20, 2, &format!("01 08 00 {epc} C9"))
}

/// The same, unasked.
pub fn mm_event(epc: &str) -> String {
    mm(0xFFFF, 0x20, 5, &format!("01 08 00 {epc} C9"))
}

/// The reader's end of one connection.
pub struct Peer(TcpStream);

impl Peer {
    pub fn take(&mut self, len: usize) -> Vec<u8> {
        let mut bytes = vec![0; len];
        self.0.read_exact(&mut bytes).unwrap();
        bytes
    }

    pub fn expect(&mut self, request: &str) -> &mut Self {
        assert_eq!(self.take(hex(request).len()), hex(request));
        self
    }

    pub fn send(&mut self, bytes: &str) -> &mut Self {
        self.0.write_all(&hex(bytes)).unwrap();
        self
    }

    /// Sends the same bytes again and again, until the host has gone.
    pub fn stream(&mut self, bytes: &str) {
        while self.0.write_all(&hex(bytes)).is_ok() {
            thread::sleep(Duration::from_millis(20));
        }
    }

    /// Answers each request with the same bytes, until the host has gone.
    pub fn parrot(&mut self, bytes: &str) {
        while self.0.read(&mut [0; 256]).is_ok_and(|len| len > 0) && self.0.write_all(&hex(bytes)).is_ok() {}
    }

    /// Checks that the host closes without sending any more.
    pub fn expect_end(&mut self) {
        assert_eq!(self.rest(), [0_u8; 0]);
    }

    pub fn rest(&mut self) -> Vec<u8> {
        let mut rest = Vec::new();
        self.0.read_to_end(&mut rest).unwrap();
        rest
    }
}

pub struct Scripted {
    /// What `--port` takes.
    pub port: String,
    /// Held to the end, so that no other test is given its address.
    listener: TcpListener,
    thread: JoinHandle<()>,
}

impl Scripted {
    /// A reader for one connection.
    pub fn new(script: impl FnOnce(&mut Peer) + Send + 'static) -> Self {
        Self::accepting(|accept| script(&mut accept()))
    }

    /// A reader whose script accepts each connection.
    pub fn accepting(script: impl FnOnce(&dyn Fn() -> Peer) + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = format!("tcp://{}", listener.local_addr().unwrap());
        let theirs = listener.try_clone().unwrap();
        let accept = move || {
            let (stream, _) = theirs.accept().unwrap();
            stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
            Peer(stream)
        };
        Self { port, listener, thread: thread::spawn(move || script(&accept)) }
    }

    /// Fails if the script did.
    pub fn finish(self) {
        self.thread.join().unwrap();
    }
}

/// Runs the command against a script, which must hold too.
#[track_caller]
pub fn against(words: &str, script: impl FnOnce(&mut Peer) + Send + 'static) -> crate::process::Ended {
    let reader = Scripted::new(script);
    let timeout = if words.contains("--timeout") { "" } else { PATIENT };
    let ended = crate::process::run(&format!("{words} {timeout} --port {}", reader.port));
    // If the command never connected, this frees the script, which then fails.
    drop(TcpStream::connect(reader.listener.local_addr().unwrap()).unwrap());
    assert!(reader.thread.join().is_ok(), "the script failed: {ended:#?}");
    ended
}

/// Runs the command, and checks that it does not even connect.
#[track_caller]
pub fn untouched(words: &str) -> crate::process::Ended {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let ended = crate::process::run(&format!("{words} --port tcp://{}", listener.local_addr().unwrap()));
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err(), "it connected: {ended:#?}");
    ended
}
