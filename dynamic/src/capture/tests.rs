use std::io::{self, Read};

use tagwire_runtime::Side;

use super::input::LINE_LIMIT;
use super::{Capture, Entry, Format, Remark};

/// Hands out `step` bytes at a time. An open pipe fails where a real one would block.
struct Pipe<'a> {
    rest: &'a [u8],
    step: usize,
    open: bool,
}

impl Read for Pipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() && self.open {
            return Err(io::Error::other("would wait"));
        }
        let size = self.step.min(buffer.len());
        self.rest.read(&mut buffer[..size])
    }
}

/// Each side's run of bytes behind `>`, `<` or `?`; `!LINE` for a loss; and any error.
fn summary(reader: impl Read, format: Option<Format>) -> String {
    let mut text = String::new();
    let mut side = None;
    for entry in Capture::new(reader, format) {
        match entry {
            Ok(Entry::Bytes(chunk)) => {
                assert!(!chunk.bytes.is_empty());
                if side.replace(chunk.from) != Some(chunk.from) {
                    text += chunk.from.map_or(" ?", |side| if side == Side::Host { " >" } else { " <" });
                }
                text.extend(chunk.bytes.iter().map(|byte| format!("{byte:02X}")));
            }
            Ok(Entry::Loss(Remark { line, .. })) => {
                side = None;
                text += &format!(" !{line}");
            }
            Ok(Entry::Note(_)) => {}
            Err(error) => text += &format!(" error: {error}"),
        }
    }
    text.trim().into()
}

/// Reads the sample whole and byte by byte, which must agree.
fn read(sample: impl AsRef<[u8]>) -> String {
    let rest = sample.as_ref();
    let whole = summary(rest, None);
    assert_eq!(summary(Pipe { rest, step: 1, open: false }, None), whole, "{}", rest.escape_ascii());
    whole
}

fn check(cases: &[(&str, &str)]) {
    let results = cases.iter().map(|&(sample, expected)| (sample, expected, read(sample)));
    let wrong: Vec<_> = results.filter(|(_, expected, got)| expected != got).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

const PLAIN: &[(&str, &str)] = &[
    ("", ""),
    ("# nothing yet\n\n", ""),
    ("> BB 00 22\n<bb0122 # reply 12 34\n", ">BB0022 <BB0122"),
    (">01\n<10\n>\n> 20 10 30", ">01 <10 >201030"),
    ("> 0000 01 02\n> 00000010  41 42  AB\n", ">00000102000000104142AB"),
    ("> BB 00\n  22 7E\n< 01#x\r\n", ">BB00227E <01"),
    ("> BB\n0000 01 02\n", ">BB00000102"),
    ("> BB 00\r< BB 01\r", ">BB00 <BB01"),
    ("Bench test, 57600 baud\n> BB 00\n", ">BB00"),
    ("\u{FEFF}\x1B[32m> BB\u{A0}00\x1B[0m\n", ">BB00"),
    ("> BB 00 2\n< BB0\n> BB 0G 22\n> ZZ\n< 01\n", "!1 !2 !3 !4 <01"),
];

const LINES: &[(&str, &str)] = &[
    ("BB 0 22 A \r\n", "?BB00220A"),
    ("2 10 0\nBB 1\n", "?021000BB01"),
    ("BB-00-22\n10-20-30\n", "?BB0022102030"),
    ("09:41:07 BB 00\n09:41:08.250 -> 10 20\n", "?BB001020"),
    ("2025-03-04T09:41:07.1Z TX BB0022\n2025-03-04 09:41:07,123 rx: 10 20\n", ">BB0022 <1020"),
    ("Mar 14 09:41:07 gate app[812]: sent 3 bytes: bb 00 22\n", ">BB0022"),
    ("03-14 09:41:07.120  1234  5678 D Uart: recv(12): BB 00 22\n", "<BB0022"),
    ("[  12.345678] TX[3]: BB 00 22\nRX (2 bytes) 10 20\n", ">BB0022 <1020"),
    ("TX: BB 00 22 (3 bytes)\nRX: BB 01 len=2\n", ">BB0022 <BB01"),
    ("[09:41:07][D][uart:1]: >>> BB:00:22\n[09:41:07][D][uart:1]: <<< 10:20:30\n", ">BB0022 <102030"),
    ("RX: 10:20:30\n", "<102030"),
    ("Received: 187 0 32 2\n", "<BB002002"),
    ("09:41:07.1\tTX\t12\tBB 00\n1741081267.120 < BB 01\n", ">BB00 <BB01"),
    ("<BB><00>\n0x220x7E\n", "?BB00227E"),
    ("Report 12 03 2025\nBB 00\n", "?BB00"),
    ("10:20:30:40\n", "?10203040"),
    ("PC -> Reader: BB 00\nPC <- Reader: BB 01\nReader to host: 02\n", ">BB00 <BB0102"),
    ("sendCommand: [BB] [00]\nresponse: {10}{20}\n", ">BB00 <1020"),
    ("[2025-03-04 09:41:07.120]# RECV HEX>\nBB 01\n\n22\n", "<BB0122"),
    ("[04/03/2025 09:41:07] Read data (COM7)\n    41 42           AB\n", "<4142"),
    ("< 2025/03/04 09:41:07.5  length=3 from=0 to=2\n bb 23 22    .#\"\n--\n", "<BB2322"),
    ("< 0xbb\n< 0x41 (A)\n> \t0x01\n", ">BB41 <01"),
    ("< 0xbb\n> 0x01\n", "<BB >01"),
    ("1,TX,BB 00 22\n2,RX,\"BB 01 22\"\n", ">BB0022 <BB0122"),
    ("183220 BB 00 22\n183290 BB 01 22\n", "?BB0022BB0122"),
    ("000000 TX BB 00 22\n000120 RX BB 01 22\n", ">BB0022 <BB0122"),
    ("Baud: 115200\nTX: BB 00\nTags found: 12\nEPC: E2 00 34 11\n", ">BB00 !4"),
    ("BB 00 2G 00 00 22\nBG 00 22 00\nTX: BB 00 ... 22 7E\n", "!1 !2 !3"),
    ("RX: BB 00 22 ...\n", "<BB0022 !1"),
    ("07 . 00 . EE . 00 . 94 . 7B . 00 . BD\n", "?0700EE00947B00BD"),
    ("RX: 07 . 00 . EE . 00 . 94 . \n07.00.10.20.30.7B\n", "<0700EE009407001020307B"),
    ("07 00 238 00 148 123 00 189\n07 00 12\n", "?0700EE00947B00BD07000C"),
    ("007 000 238 010\n", "?0700EE0A"),
    ("BB 00\n07 00 238\n", "?BB00 !2"),
    ("10.20.30.40\nBB 00\n", "?BB00"),
];

const DUMPS: &[(&str, &str)] = &[
    ("00000000: bb00 2241  ..\"A\n00000004: 4142       AB\n", "?BB0022414142"),
    ("00000000: 6162 3132  ab12\n", "?61623132"),
    ("00000000  01 02  |..|\n*\n00000006  03  |.|\n00000007\n", "?01020102010203"),
    ("0000000 00bb 0022\n0000003\n", "?BB0022"),
    ("0000000 00bb 0022\n0000004\n", "?BB002200"),
    ("0000000 01 02 03 04 05 06 07 08\n0000010 09\n0000011\n", "?010203040506070809"),
    ("00000000: 4100bb42  B..A\n", "?42BB0041"),
    ("0000  01 02  ..\n0004  03 04  ..\n", "?0102 !2 ?0304"),
    ("0000  01 02  ..\n*\n", "?0102 !2"),
    (" bb 01 ff 00\n*\n bb 01\n", "?BB01FF00 !2 ?BB01"),
    ("0000  01 02  ..\n0002  0G 04  ..\n", "?0102 !2"),
    ("000001.250 TX   0000  BB 00   ..\n000001.300 RX   0000  41      A\n", ">BB00 <41"),
    ("Follow: tcp,hex\n00000000  bb 00  ..\n\t00000000  01  .\n00000002  22  \"\n", ">BB00 <01 >22"),
    ("0000: 00 01 02 03 04 05 06 07-08 09  ..........\n", "?00010203040506070809"),
];

const PROGRAMS: &[(&str, &str)] = &[
    ("[20, 10]\n[187, 0]\n", "?140ABB00"),
    ("[20, 10]\n[bb, 00]\n", "?2010BB00"),
    ("[-69, 0, -1]\n", "?BB00FF"),
    ("[187 0 34]\n", "?BB0022"),
    ("[\n    187,\n    16,\n    34\n]\n", "?BB1022"),
    ("[187, 0, 300]\n", "!1"),
    ("uint8_t request[3] = { /* one\n two */ 0xBB, 0, // 12 34\n 0x22 };\n", ">BB0022"),
    ("byte[] x = new byte[] {(byte) 0xBB, 16, (byte)0x22};\n", "?BB1022"),
    ("['0xbb', '0x0', '0x22']\n", "?BB0022"),
    ("{\"type\":\"Buffer\",\"data\":[187,0,34]}\n", "?BB0022"),
    ("bytes.fromhex('bb 00 22')\n", "?BB0022"),
    ("<Buffer 10 20 ... 9 more bytes>\n<Buffer bb>\n", "?1020 !1 ?BB"),
    ("RX bytearray(b'\\xbb\\x000#\\'\\r\\n')\n", "<BB003023270D0A"),
    ("\\xbb\\x00\n", "?BB00"),
    ("write(3, \"\\273\\0\\\"\", 3) = 3\nread(3, \"A\"..., 64) = 40\n", ">BB0022 <41 !2"),
    ("b'\\xbb\\x0\n", "!1"),
];

#[test]
fn plain_form() {
    check(PLAIN);
}

#[test]
fn hex_behind_times_and_labels() {
    check(LINES);
}

#[test]
fn dumps() {
    check(DUMPS);
}

#[test]
fn lists_and_byte_strings() {
    check(PROGRAMS);
}

#[test]
fn a_traced_call_counts_once_and_its_dump_completes_a_string_that_was_cut() {
    let row = |offset: &str, hex: &str, text: &str| format!(" | {offset}  {hex:<49} {text:<16} |\n");
    let write = format!("write(3, \"|\\377 \", 3) = 3\n{}", row("00000", "7c ff 20", "|. "));
    let rows =
        [row("00000", "cc 41 41 41 41 41 41 41  41 41 41 41 41 41 41 41", ".AAAAAAAAAAAAAAA"), row("00010", "42", "B")];
    let cut = format!("10:17:54.619982 read(3, \"\\314A\"..., 64) = 17\n{}", rows.concat());
    assert_eq!(read(format!("{write}{cut}{write}")), format!(">7CFF20 <CC{}42 >7CFF20", "41".repeat(15)));
}

#[test]
fn encodings() {
    let text = "[09:41:07.120]发→◇BB 00 □\r\n[09:41:07.200]收←◆BB 01\r\n";
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    assert_eq!(read(encoding_rs::GBK.encode(text).0), ">BB00 <BB01");
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_eq!(read(utf16(text, order)), ">BB00 <BB01");
        assert_eq!(read(utf16(&format!("\u{FEFF}日志\n{text}"), order)), ">BB00 <BB01");
    }
    assert_eq!(read(b"Pr\xFCfung\n> BB 00 # gr\xF6\xDFer\n"), ">BB00");
}

#[test]
fn raw_bytes() {
    let samples: [&[u8]; 7] =
        [b"\xBB\0\x22", b"\x02E200\r\n\x03", b"E200\rE201\r", b":0102\r", b"\xFF\xFE\x01\0", b"\n\0\x01", b"\xCC\xFF"];
    for sample in samples {
        assert_eq!(read(sample), summary(sample, Some(Format::Raw)));
    }
    assert_eq!(summary(&b"00\r\n\x03\x02"[..], None), "?30300D0A0302");
}

#[test]
fn refusals_name_a_way_out() {
    let cases: [(&[u8], &str); 9] = [
        (b"\xD4\xC3\xB2\xA1\x02\0", "--as wireshark"),
        (b"\n\r\r\n\x1C\0\0\0", "--as wireshark"),
        (b"0000  02 00 00 00 00 01 02 00 00 00 00 02 08 00 45 00\n", "--as wireshark"),
        (b"[20, 10, 30]\n", "line 1: these numbers could be hex or decimal"),
        (b"00000000: 01020304  ....\n", "the format dump"),
        (b"0000000 273  \\0   \"\n", "od -tx1"),
        (b"0000000 000273 000042\n", "od -tx1"),
        (b"> 2025/03/04 09:41:07.5  length=2 from=0 to=1\nAB\n", "socat -x"),
        (b"uwAiAAAifg==\n", "the format raw"),
    ];
    for (sample, advice) in cases {
        let result = read(sample);
        assert!(result.starts_with("error: ") && result.contains(advice), "{result}");
    }
}

#[test]
fn format_overrides_the_guess() {
    let read = |sample: &str, format| summary(sample.as_bytes(), Some(format));
    assert_eq!(read("[20, 10]", Format::Hex), "?2010");
    assert_eq!(read("20 10", Format::Decimal), "?140A");
    assert_eq!(read("0000 01 02", Format::Hex), "?00000102");
    assert_eq!(read("0000000 00bb 0022", Format::Dump), "?00BB0022");
    assert_eq!(read("E200\r", Format::Text), "?E200");
    assert_eq!(read("> 01", Format::Raw), "?3E203031");
}

#[test]
fn bytes_come_out_before_more_input_is_awaited() {
    for line in [&b">01\n"[..], b"> 10 20\r", b"BB00\n", b"RX: BB 01\n", b"[187, 0]\n", b"\xBB\0\x22", b"0000  41  A\n"]
    {
        let first = Capture::new(Pipe { rest: line, step: 64, open: true }, None).next();
        assert!(matches!(first, Some(Ok(Entry::Bytes(_)))), "{}: {first:?}", line.escape_ascii());
    }
}

#[test]
fn long_lines_are_read_up_to_the_limit() {
    assert_eq!(read(format!("< {}\n", "A5 ".repeat(40_000))), format!("<{}", "A5".repeat(40_000)));
    let too_long = format!("> 01\n< {}", "A".repeat(LINE_LIMIT));
    assert!(summary(too_long.as_bytes(), None).starts_with(">01 error: line 2: the line is longer"));
}

#[test]
fn doubt_does_not_pile_up() {
    let lists = "[20, 10]\n".repeat(10_000);
    assert!(summary(Pipe { rest: lists.as_bytes(), step: 64, open: true }, None).contains("hex or decimal"));
}

#[test]
fn damaged_samples_never_panic() {
    let samples: Vec<_> = [PLAIN, LINES, DUMPS, PROGRAMS].concat().iter().map(|case| case.0.as_bytes()).collect();
    let mut state = 1u64;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % limit
    };
    for _ in 0..5_000 {
        let mut sample = samples[below(samples.len())].to_vec();
        for _ in 0..=below(4) {
            let donor = samples[below(samples.len())];
            let piece = match below(4) {
                0 => vec![below(256) as u8],
                1 => "收→é".into(),
                _ => donor.iter().skip(below(donor.len() + 1)).take(below(12)).copied().collect(),
            };
            let at = below(sample.len() + 1);
            sample.splice(at..sample.len().min(at + below(3)), piece);
        }
        let format = [None, None, Some(Format::Text), Some(Format::Dump), Some(Format::Decimal)][below(5)];
        Capture::new(&sample[..], format).take(50).for_each(drop);
    }
}
