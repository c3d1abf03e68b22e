//! A hint names the cause that the bytes bear out, and no other.

use crate::{GET_POWER, POWER, TAG, decode, run};

const USUAL: &str = "the usual causes are a wrong baud rate, bad wiring, and another protocol";
/// From the manual of m100.
const NOTICE: &str = "BB 02 22 00 11 C9 34 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 3A 76 EF 7E";

/// Both `decode` and `detect` say so, and name no other cause.
#[track_caller]
fn blames(model: &str, capture: &str, cause: &str) {
    for outcome in [decode(model, capture), run(&["detect"], capture)] {
        let causes = [
            "usual causes",
            "inverted",
            "stands alone",
            "XON",
            "zero",
            "lost its last",
            "bytes were dropped",
            "its checksum",
        ];
        let named = causes.iter().filter(|cause| outcome.stderr.contains(**cause)).count();
        assert!(outcome.status == 1 && outcome.stderr.contains(cause) && named == 1, "{outcome:?}");
    }
}

/// What a port at 8N1 makes of these bytes if it takes `samples` bits for each one sent.
fn heard(hex: &str, samples: usize, is_inverted: bool) -> String {
    let mut line = vec![true; 4];
    for byte in hex.split(' ').map(|pair| u8::from_str_radix(pair, 16).unwrap()) {
        line.extend([false].into_iter().chain((0..8).map(|bit| byte >> bit & 1 == 1)).chain([true]));
    }
    let line: Vec<_> = line.into_iter().chain([true; 10]).flat_map(|high| vec![high != is_inverted; samples]).collect();
    let (mut at, mut text) = (1, "<".to_owned());
    while at + 9 < line.len() {
        if line[at - 1] && !line[at] {
            text += &format!(" {:02X}", (0..8).map(|bit| u8::from(line[at + 1 + bit]) << bit).sum::<u8>());
            at += 9;
        }
        at += 1;
    }
    text
}

#[test]
fn garbage_gets_the_usual_causes() {
    blames("chafon", "< 53 57 00 03 FF 10 44", USUAL);
    blames("m100", "< 0A 08 AA 0A 0C 78 7E B8 88 A9 6A EC", USUAL);
}

#[test]
fn levels_and_timing_are_named_where_they_show() {
    blames("m100", &heard(NOTICE, 1, true), "m100 with inverted levels");
    blames("mm", &heard(TAG, 1, true), "mm with inverted levels");
    blames("m100", "< 44 FE 00 FF FE EA E9 81", "m100 with inverted levels");
    blames("m100", &heard(NOTICE, 2, false), "baud rate is at least twice");
}

#[test]
fn lost_bytes_are_named_by_the_repair_that_works() {
    let cut = "< CC FF FF 20 05 10 00 34 00 E2 00 47 04 13 10 68 21 C7 65 01 0A\n";
    blames("mm", &cut.repeat(3), "a frame of mm that lost its last 2 bytes");
    blames("m100", &format!("< {} {}", NOTICE.replace(" 5C", ""), NOTICE.replace(" 1F EB", "")), "bytes were dropped");
    blames("chafon", "< 11 00 EE 00 30 75 1F EB 70 5C 04 E3 D5 0D 70 42 71", "bytes were dropped");
    blames("mm", &TAG.replace(" 11", "").replace(" 13", ""), "XON/XOFF");
    blames("mm", &TAG.replace(" 0", "").replace(' ', ""), "leading zero");
    blames("m100", &NOTICE.replace("EF", "EE"), "whole but for its checksum");
}

#[test]
fn the_dialect_that_fits_is_named() {
    for frame in ["< 07 00 01 01 01 00 1E 4B", "< 14 00 EE 00 01 0C BC A0 02 22 07 00 00 00 00 03 61 78 66 0B 05"] {
        let stderr = decode("chafon", frame).stderr;
        assert!(stderr.contains("not whole words") && stderr.contains("`--set dialect=reader288`"), "{stderr}");
        assert!(run(&["detect"], frame).stdout.starts_with("chafon --set dialect=reader288 "));
        assert!(!run(&["decode", "chafon", "--set=dialect=reader288"], frame).stderr.contains("warning"));
    }
    let old = "< 11 00 EE 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 42 71";
    assert!(run(&["decode", "chafon", "--set=dialect=reader288"], old).stderr.contains("`--set dialect=reader18`"));
    assert!(!decode("chafon", old).stderr.contains("warning"));
}

/// Runs the command on a definition with these lines behind its frames.
fn with_definition(yaml: &str, arguments: &[&str], input: &str) -> crate::Outcome {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.yaml");
    let host = "start: {const: A5}, code: u8, length: {type: u8, size_of: payload}, payload: message";
    let reader = host.replace("code: u8", "status: u8");
    std::fs::write(&path, format!("format: 1\nname: own\nframes: {{host: [{host}], reader: [{reader}]}}\n{yaml}"))
        .unwrap();
    run(&[&[arguments[0], path.to_str().unwrap()], &arguments[1..]].concat(), input)
}

#[test]
fn a_confirmed_length_outweighs_a_field_that_takes_the_rest() {
    let yaml = "settings: {counts: {type: bool, default: false}}
events:
  bare: {if: '!settings.counts', fields: [epc: bytes], tag: {epc: epc}}
  counted: {if: settings.counts, fields: [length: u8, epc: {type: bytes, size: length}, rssi: u8], tag: {epc: epc}}";
    assert!(with_definition(yaml, &["decode"], "< A5 00 04 02 12 34 50").stderr.contains("`--set counts=true`"));
    assert!(!with_definition(yaml, &["decode"], "< A5 00 04 03 12 34 50").stderr.contains("warning"));
}

#[test]
fn an_error_that_cannot_apply_is_not_blamed_for_a_missing_request() {
    let yaml = "success: {status: 0}
commands: {one: {match: {code: 1}, reply: [a: u8]}, two: {match: {code: 2}, reply: [b: u8]}}
errors: {failure: {if: header.status != 0}}";
    let outcome = with_definition(yaml, &["decode"], "< A5 00 01 07");
    assert!(outcome.stdout.contains("give the request with `--reply-to`"), "{outcome:?}");
}

#[test]
fn what_was_decoded_with_its_request_is_encoded_with_it() {
    let yaml =
        "commands: {read: {match: {code: 1}, request: [size: u8], reply: [data: {type: bytes, size: request.size}]}}";
    let line = with_definition(yaml, &["decode", "--json", "--reply-to=read size=2"], "A5 00 02 12 34").stdout;
    assert!(with_definition(yaml, &["encode", "--json"], &line).stderr.contains("give it with `--reply-to`"));
    assert_eq!(
        with_definition(yaml, &["encode", "--json", "--reply-to=read size=2"], &line).stdout,
        "< A5 00 02 12 34\n"
    );
    assert!(!decode("rf385", &format!("> {GET_POWER}\n< {POWER}")).stderr.contains("warning"));
}

#[test]
fn a_pc_word_or_a_tags_crc_casts_doubt_on_an_epc() {
    let line = |setting: &str, text: &str| {
        run(&["decode", "rf385", "--format=raw", "--from=reader", "--set", setting], text).stderr
    };
    let with_crc = |epc: &str| line("tag_event_type=line_with_crc", &format!("\x023000{epc}8FB0\r\n\x03"));
    assert!(!with_crc("E2806894200050007EA064D0").contains("warning"));
    assert!(with_crc("E2806894200050007EA064D1").contains("CRC does not match"));
    assert!(
        line("tag_event_type=bare_epc", "3000E2806894200050007EA064D0\r").contains("`--set tag_event_type=bare_tag`")
    );
}

#[test]
fn bytes_behind_an_epc_are_no_phase_unless_the_command_can_ask_for_one() {
    let outcome = decode("r2000", "< A0 13 01 89 85 28 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 49 C0");
    assert_eq!(outcome.columns(&["kind"]), ["unknown"]);
}

#[test]
fn a_byte_that_a_firmware_adds_does_not_pass_for_data_or_an_rssi() {
    for (model, frame, doubt) in [
        ("m100", "BB 01 39 00 14 0E 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 12 34 56 78 01 29 7E", "whole words"),
        ("mm", "CC FF FF 20 05 11 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 C9 01 7E", "above 0 dBm"),
    ] {
        let outcome = decode(model, &format!("< {frame}"));
        assert!(outcome.status == 0 && outcome.stderr.contains(doubt), "{outcome:?}");
    }
}

#[test]
fn a_status_in_place_of_a_measurement_gets_a_warning() {
    assert!(decode("r2000", "< A0 04 01 7E 41 9C").stderr.contains("probably a failure's status"));
}

#[test]
fn tags_that_a_reply_counts_but_lacks_get_a_warning() {
    assert!(decode("uhf860", "> 01 00 43 01 01 A0 31\n< 01 FF 06 01 05 A2 11").stderr.contains("`found` can't be 5"));
}
