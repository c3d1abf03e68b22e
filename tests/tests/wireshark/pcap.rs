//! TCP connections as a capture file.

use tagwire_runtime::Side;

/// The port that the reader listens on. No model has it as its own.
pub const PORT: u16 = 7777;

pub struct Segment {
    pub connection: u16,
    pub from: Side,
    pub sequence: u32,
    pub bytes: Vec<u8>,
}

#[derive(Default)]
pub struct Traffic {
    pub segments: Vec<Segment>,
    /// The port of the end that listens, and whether that is the host's, unless the reader listens on [`PORT`].
    pub listener: Option<(u16, Side)>,
    connection: u16,
    sent: [u32; 2],
}

impl Traffic {
    /// Starts another connection, and returns Wireshark's number for it.
    pub fn connect(&mut self) -> u16 {
        self.connection += u16::from(self.sent != [0; 2]);
        self.sent = [0; 2];
        self.connection
    }

    pub fn send(&mut self, from: Side, bytes: &[u8]) {
        let sequence = 1 + self.sent[from as usize];
        self.segments.push(Segment { connection: self.connection, from, sequence, bytes: bytes.to_vec() });
        self.sent[from as usize] += bytes.len() as u32;
    }

    /// Sends a segment for each line, which is hex behind `>` or `<`.
    pub fn of(lines: &[&str]) -> Self {
        let mut traffic = Self::default();
        for (mark, hex) in lines.iter().map(|line| line.split_at(1)) {
            let bytes: Vec<_> = hex.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
            traffic.send(if mark == ">" { Side::Host } else { Side::Reader }, &bytes);
        }
        traffic
    }

    /// A segment's source and destination ports.
    pub fn ports(&self, segment: &Segment) -> [u16; 2] {
        let (port, listener) = self.listener.unwrap_or((PORT, Side::Reader));
        let other = 50000 + segment.connection;
        if segment.from == listener { [port, other] } else { [other, port] }
    }

    /// The classic pcap format, with bare IPv4 packets. Wireshark doesn't check their checksums.
    pub fn pcap(&self) -> Vec<u8> {
        const RAW_IP: u32 = 101;
        let mut file = [0xA1B2_C3D4, 0x0004_0002, 0, 0, 0xFFFF, RAW_IP].map(u32::to_le_bytes).concat();
        for (second, segment) in self.segments.iter().enumerate() {
            let size = 40 + segment.bytes.len() as u16;
            file.extend([second as u32, 0, size.into(), size.into()].map(u32::to_le_bytes).concat());
            file.extend([0x4500, size, 0, 0, 0x4006, 0].map(u16::to_be_bytes).concat());
            file.extend([segment.from, segment.from.other()].map(|side| [192, 0, 2, 1 + side as u8]).concat());
            file.extend(self.ports(segment).map(u16::to_be_bytes).concat());
            file.extend([segment.sequence, 0].map(u32::to_be_bytes).concat());
            file.extend([0x5008, 0xFFFF, 0, 0].map(u16::to_be_bytes).concat());
            file.extend(&segment.bytes);
        }
        file
    }
}
