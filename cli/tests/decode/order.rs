//! Where frames and noise lie in a capture.

use crate::{GET_POWER, INVENTORY, POWER, TAG, decode, run};

#[test]
fn offsets_count_each_direction_however_lines_break() {
    let (head, tail) = TAG.split_at(14);
    let outcome = decode("mm", &format!("> {INVENTORY} 00\n< {TAG} {head}\n{tail}\n> {INVENTORY}"));
    assert_eq!(
        outcome.columns(&["from", "kind", "offset"]),
        ["host request 0", "host noise 7", "reader item 0", "reader item 23", "host request 8"]
    );
}

#[test]
fn a_frame_split_around_the_other_side_comes_where_it_began() {
    let (head, tail) = TAG.split_at(14);
    let outcome = decode("mm", &format!("< {head}\n> {INVENTORY}\n<{tail} {TAG}"));
    assert_eq!(outcome.columns(&["kind", "offset"]), ["item 0", "request 0", "item 23"]);
}

#[test]
fn a_split_reply_answers_the_request_before_its_first_byte() {
    let capture = format!("> {GET_POWER}\n< 01 FF 06\n> 01 00 24 03 00 0E 01 F8 B5\n< 01 0A A6 51\n< {POWER}");
    assert_eq!(
        decode("rf385", &capture).columns(&["kind", "name"]),
        ["request get_power", "reply get_power", "request get_tag_event_type", "reply get_tag_event_type"]
    );
}

#[test]
fn a_frame_without_start_or_checksum_ends_when_the_other_side_speaks() {
    let outcome = decode("ex10", "< 0C 00 18\n> 03 00 18 01 01\n< 02 00 18 00");
    assert_eq!(outcome.columns(&["kind", "offset"]), ["noise 0", "request 0", "reply 3"]);
}

#[test]
fn an_optional_last_byte_counts_whenever_it_comes() {
    // Twelve bytes, and then perhaps ETX.
    let removal = "02 52 30 38 30 30 41 42 43 44 0D 0A";
    for (between, offset) in [(" 03", 13), ("\n< 03", 13), ("", 12)] {
        let outcome = decode("rf385", &format!("< {removal}{between}\n< {removal}"));
        assert_eq!(outcome.columns(&["kind", "offset"]), ["event 0".to_owned(), format!("event {offset}")]);
    }
    let outcome = decode("rf385", &format!("< {removal}\n> {GET_POWER}\n< 03 {POWER}"));
    assert_eq!(outcome.columns(&["kind", "offset"]), ["event 0", "request 0", "reply 13"]);
}

#[test]
fn noise_says_why_it_is_noise() {
    for (model, bytes, reason) in [
        ("mm", "00 11", "no frame starts here"),
        ("mm", "7C FF FF 20 00 00 5F", "checksum 5F, expected 66"),
        ("mm", "7C FF FF 20 00", "a frame that is cut short"),
        ("m100", "BB 00 22 00 00 22 7F", "a marker is wrong or missing"),
        ("r2000", "A0 01 FF 72", "an impossible length"),
    ] {
        let outcome = decode(model, &format!("> {bytes}"));
        assert_eq!(outcome.columns(&["problem", "bytes"]), [format!("{reason} {}", bytes.replace(' ', ""))]);
    }
}

#[test]
fn noise_and_unknown_frames_encode_to_their_bytes() {
    // No command has the code 0xEE.
    let capture = format!("> 00 11\n> 7C FF FF EE 00 01 AB EC\n< {TAG}\n");
    let decoded = decode("mm", &capture);
    assert_eq!(decoded.columns(&["kind"]), ["noise", "unknown", "item"]);
    assert_eq!(run(&["encode", "mm", "--json"], decoded.stdout).stdout, capture);
}
