//! Who sent a frame, and what it answers.

use serde_json::json;

use crate::{GET_POWER, INVENTORY, POWER, TAG, decode, run};

#[test]
fn a_side_that_only_the_order_tells_is_said_to_be_a_guess() {
    // The request picks an antenna and its reply gives a status, each in one byte.
    let both_ways = "A0 04 FF 74 00 E9";
    let outcome = decode("r2000", &format!("{both_ways}\nA0 04 01 74 10 D7"));
    assert_eq!(outcome.columns(&["from"]), ["host", "reader"]);
    assert!(outcome.stderr.contains("either side could have sent"), "{outcome:?}");

    assert_eq!(decode("r2000", &format!("> {both_ways}")).stderr, "1 request, no noise\n");
    assert_eq!(decode("mm", &format!("{INVENTORY} {TAG}")).stderr, "1 request, 1 item, no noise\n");
}

#[test]
fn from_gives_a_side_only_to_bytes_without_a_mark() {
    let outcome = run(&["decode", "r2000", "--json", "--from=reader"], "A0 04 FF 74 00 E9\n> A0 04 FF 74 00 E9");
    assert_eq!(outcome.columns(&["from"]), ["reader", "host"]);
}

#[test]
fn reversed_marks_are_pointed_out_and_not_mended() {
    for (model, request, answer, kind) in [("mm", INVENTORY, TAG, "noise"), ("rf385", GET_POWER, POWER, "unknown")] {
        let outcome = decode(model, &format!("< {request}\n> {answer}"));
        assert_eq!(outcome.columns(&["kind"]), [kind; 2]);
        assert!(outcome.stderr.contains("the directions look reversed"), "{outcome:?}");
    }
}

#[test]
fn an_answer_that_names_its_command_needs_no_request() {
    assert_eq!(decode("mm", &format!("< {TAG}")).columns(&["kind", "name"]), ["item inventory"]);
}

#[test]
fn an_answer_that_does_not_name_its_command_asks_for_reply_to() {
    let line = &decode("rf385", &format!("< {POWER}")).json()[0];
    assert_eq!(line["kind"], "unknown");
    assert!(line["problem"].as_str().unwrap().contains("`--reply-to`"));

    let outcome = run(&["decode", "rf385", "--json", "--reply-to=get_power"], format!("{POWER} {POWER}"));
    assert_eq!(outcome.columns(&["name", "fields"]), [r#"get_power {"power":10}"#; 2]);
}

#[test]
fn reply_to_supplies_the_fields_that_a_layout_depends_on() {
    let reply = "< 0C 00 18 00 04 10 00 CA FE 00 01 D8 16 02";
    assert!(decode("ex10", reply).columns(&["problem"])[0].contains("`--reply-to`"));
    let tag = |request| {
        run(&["decode", "ex10", "--json", "--reply-to", request], reply).json()[0]["fields"]["tags"][0].take()
    };
    let id = json!({"pc": 0x1000, "epc": "CAFE0001", "crc": 0xD816});
    assert_eq!(tag("inventory antenna=false"), json!({"tag": id, "rssi": 2}));
    assert_eq!(tag("inventory rssi=false"), json!({"tag": id, "antenna": 2}));
}

#[test]
fn no_reply_is_read_by_the_request_before_a_damaged_one() {
    for damaged in ["01 00 24 03 00 0E 01 F8 B6", "01 00 24 30 00 0E 01 F8 B5", "24 03 00 0E"] {
        let outcome = decode("rf385", &format!("> {GET_POWER}\n< {POWER}\n> {damaged}\n< {POWER}"));
        assert_eq!(outcome.columns(&["kind"]), ["request", "reply", "noise", "unknown"], "{damaged}");
    }
}

#[test]
fn no_reply_is_read_by_the_request_before_a_line_that_is_lost() {
    let outcome = decode("rf385", &format!("> {GET_POWER}\n< {POWER}\n> 01 00 24 03 00 0E 01 F8 BS\n< {POWER}"));
    assert!(outcome.stderr.contains("line 3"), "{outcome:?}");
    assert_eq!(outcome.columns(&["kind"]), ["request", "reply", "unknown"]);

    let capture = format!("< {POWER}\n< 01 FF 06 01 0A A6 S1\n< {POWER}");
    assert_eq!(run(&["decode", "rf385", "--json", "--reply-to=get_power"], capture).columns(&["kind"]), ["reply"; 2]);
}
