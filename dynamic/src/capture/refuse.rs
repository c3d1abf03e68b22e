//! Forms that would be misread, each with the way to a form that works.

const PCAP: &str = "this is a pcap or pcapng file; open it in Wireshark with the dissector from \
                    `tagwire generate MODEL --as wireshark --out DIR`";
const PACKED: &str = "this is an archive or an office document; unpack it, or save it as plain text";
const UTF32: &str = "this is UTF-32 text; save it as UTF-8";
pub const PACKETS: &str = "these are whole network packets, headers included; save Wireshark's Follow TCP Stream as a \
                           hex dump, or open the pcap with the dissector from `tagwire generate MODEL --as wireshark --out DIR`";
pub const SOCAT_TEXT: &str = "`socat -v` shows unprintable bytes as dots, so they are lost; capture with `socat -x`";
pub const NOT_HEX_DUMP: &str = "this dump shows characters, octal or decimal (as `od` and `od -c` do), not hex bytes; \
                                dump with `od -tx1`, `hexdump -C` or `xxd`";
pub const TEXT_MODE: &str = "the terminal logged this as text, which loses bytes; switch it to hex and capture again";

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"\xD4\xC3\xB2\xA1", PCAP),
    (b"\xA1\xB2\xC3\xD4", PCAP),
    (b"\x4D\x3C\xB2\xA1", PCAP),
    (b"\xA1\xB2\x3C\x4D", PCAP),
    (b"\x0A\x0D\x0D\x0A", PCAP),
    (b"\x1F\x8B\x08", PACKED),
    (b"PK\x03\x04", PACKED),
    (b"\xFD7zXZ\0", PACKED),
    (b"\x28\xB5\x2F\xFD", PACKED),
    (b"{\\rtf", PACKED),
    (b"\xFF\xFE\0\0", UTF32),
    (b"\0\0\xFE\xFF", UTF32),
];

/// Why a file that begins so isn't a capture.
pub fn container(head: &[u8]) -> Option<&'static str> {
    SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)).map(|&(_, message)| message)
}

pub fn may_become_container(head: &[u8]) -> bool {
    SIGNATURES.iter().any(|(signature, _)| signature.starts_with(head))
}

/// Why the capture that this line heads can't be read.
pub fn heading(line: &str) -> Option<&'static str> {
    if line.contains("start_time") && line.contains("duration") || line.starts_with("Time [s]") {
        Some(
            "a logic analyser's table doesn't say which channel is the host; export the data column alone, in hex, or \
             write lines of hex marked > and <",
        )
    } else if line.starts_with("Follow: ") && !line.ends_with(",hex") && !line.ends_with(",raw") {
        Some("this stream was followed as text, which loses bytes; use `-z follow,tcp,hex,N`")
    } else if line.contains("unsigned char pkt") && line.ends_with('{') {
        Some(PACKETS)
    } else {
        None
    }
}

/// Whether a dump's first row begins an IP packet: behind an Ethernet, Linux or loopback header, or bare.
pub fn is_packet(row: &[u8]) -> bool {
    matches!(row.get(12..), Some([0x08, 0x00, 0x45, ..] | [0x86, 0xDD, 0x60, ..]))
        || matches!(row, [0, 0 | 4, 0 | 3, 1 | 4, 0, 6, _, _, _, _, _, _, _, _, 0x08, 0x00, ..])
        || matches!(row, [2, 0, 0, 0, 0x45, 0, ..] | [0x45, _, _, _, _, _, 0 | 0x40, 0, _, 6 | 17, ..])
}
