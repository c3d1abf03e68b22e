//! `inventory` against scripted readers.

use crate::process::run;
#[cfg(unix)]
use crate::process::{Running, tagwire};
use crate::script::*;

const RF385_START: &str = "01 00 12 01 00 B1 A1";
const RF385_STOP: &str = "01 00 12 01 01 71 60";
const RF385_DONE: &str = "01 FF 06 01 00 A1 D1";
const RF385_TAG: &str = "01 FF 11 16 49 00 B7 0D DF C2 0E 30 00 E2 80 68 94 20 00 50 00 7E A0 64 D0 00 68 23";

fn two_rounds(peer: &mut Peer) {
    peer.expect(MM_INVENTORY).send(&mm_item("AA 01")).send(&mm_event("EE 01")).send(MM_SUMMARY);
    peer.expect(MM_INVENTORY).send(&mm_item("AA 01")).send(MM_SUMMARY).expect_end();
}

/// Checks that a line begins with a time, and gives the rest.
fn untimed(line: &str) -> &str {
    humantime::parse_rfc3339(&line[..24]).unwrap();
    &line[24..]
}

#[test]
fn each_read_is_a_line_in_the_form_asked_for() {
    let plain = against("inventory mm --rounds 2", two_rounds).success().stdout;
    let (first, second) = ("  AA01  rssi=-55 dBm  antenna=1", "  EE01  rssi=-55 dBm  antenna=1");
    assert_eq!(plain.lines().map(untimed).collect::<Vec<_>>(), [first, second, first]);

    let csv = against("inventory mm --rounds 2 --csv --unique", two_rounds).success().stdout;
    let rows = csv.strip_prefix("time,epc,pc,rssi,rssi_unit,antenna,frequency_khz\n").unwrap();
    assert_eq!(rows.lines().map(untimed).collect::<Vec<_>>(), [",AA01,2048,-55,dBm,1,", ",EE01,2048,-55,dBm,1,"]);
}

#[cfg(unix)]
#[test]
fn a_tag_that_comes_while_the_reader_stops_is_kept() {
    let (started, wait) = std::sync::mpsc::channel();
    let reader = Scripted::new(move |peer| {
        peer.expect(RF385_START);
        started.send(()).unwrap();
        peer.send(RF385_DONE).expect(RF385_STOP).send(RF385_TAG).send(RF385_DONE).expect_end();
    });
    let inventory = Running::start(&mut tagwire(&format!("inventory rf385 --json {PATIENT} --port {}", reader.port)));
    wait.recv().unwrap();
    inventory.interrupt();
    let ended = inventory.wait();
    reader.finish();
    let mut lines = ended.success().json();
    lines[0].as_object_mut().unwrap().remove("time").unwrap();
    let tag = serde_json::json!({
        "epc": "E2806894200050007EA064D0", "pc": 0x3000, "rssi": -73, "rssi_unit": "dBm", "antenna": 0,
        "frequency_khz": 909_250,
    });
    assert_eq!(lines, [tag]);
}

#[test]
fn a_closed_line_fails_after_its_tags() {
    let ended = against("inventory mm --passive --json", |peer| {
        peer.send(&mm_event("EE 01"));
    });
    assert_eq!(ended.expect(1, "the connection is closed").column("epc"), ["EE01"]);
}

#[test]
fn listening_sends_nothing() {
    against("inventory rf385 --passive --for 200ms", Peer::expect_end).success();
}

#[test]
fn no_tag_is_no_failure_but_another_refusal_is() {
    let ended = against("inventory mm", |peer| {
        peer.expect(MM_INVENTORY).send("CC FF FF 20 01 01 15 FF");
        peer.expect(MM_INVENTORY).send(&mm(0xFFFF, 0x20, 1, "09")).expect_end();
    });
    ended.expect(1, "The reader could not carry out the command");
}

#[test]
fn a_mute_reader_is_not_taken_for_an_empty_field() {
    against("inventory mm --timeout 100ms", |peer| peer.expect(MM_INVENTORY).expect_end())
        .expect(1, "no answer to `inventory`");
}

#[test]
fn an_unanswered_start_is_a_lost_reader_unless_tags_come() {
    let ended = against("inventory rf385 --timeout 500ms", |peer| {
        peer.expect(RF385_START).send("00").expect(RF385_STOP).expect_end();
    });
    ended.expect(1, "error: no answer to `set_working_mode`");

    let ended = against("inventory rf385 --rounds 1 --json --timeout 3s", |peer| {
        peer.expect(RF385_START).send(RF385_TAG).expect(RF385_STOP).send(RF385_DONE).expect_end();
    });
    assert_eq!(ended.expect(0, "warning: no answer").column("epc"), ["E2806894200050007EA064D0"]);
}

#[test]
fn one_lost_reply_is_survived_but_not_as_the_last() {
    let script = |peer: &mut Peer| {
        peer.expect(MM_INVENTORY).send(&mm_item("AA 01"));
        peer.expect(MM_INVENTORY).send(&mm_item("AA 02")).send(MM_SUMMARY).expect_end();
    };
    let ended = against("inventory mm --rounds 2 --json --timeout 3s", script);
    assert_eq!(ended.expect(0, "warning: no answer").column("epc"), ["AA01", "AA02"]);

    let ended = against("inventory mm --rounds 1 --timeout 500ms", |peer| {
        peer.expect(MM_INVENTORY).send(&mm_item("AA 01")).expect_end();
    });
    ended.expect(1, "error: no answer");
}

#[test]
fn a_frame_that_does_not_fit_is_told_and_fails_if_no_tag_was_read() {
    for (good, status) in [(mm_item("AA 01"), 0), (String::new(), 1)] {
        let ended = against("inventory mm --rounds 1", move |peer| {
            let short = mm(0xFFFF, 0x20, 2, "01 30 00 AA BB C9");
            peer.expect(MM_INVENTORY).send(&short).send(&good).send(MM_SUMMARY).expect_end();
        });
        ended.expect(status, "1 frame did not fit");
    }
}

#[test]
fn a_missing_setting_is_named_and_the_reader_is_stopped() {
    let ended = against("inventory rf385", |peer| {
        peer.expect(RF385_START).send(RF385_DONE).send("45 32 38 30 36 38 39 34 0D");
        peer.expect(RF385_STOP).send(RF385_DONE).expect_end();
    });
    ended.expect(1, "--set tag_event_type=VALUE");
}

#[test]
fn reconnecting_goes_on_with_the_rounds_that_are_left_in_one_recording() {
    let folder = tempfile::tempdir().unwrap();
    let capture = folder.path().join("capture.txt").display().to_string();
    let reader = Scripted::accepting(|accept| {
        accept().expect(MM_INVENTORY).send(&mm_item("AA 01")).send(MM_SUMMARY).expect(MM_INVENTORY);
        drop(accept());
        accept().expect(MM_INVENTORY).send(&mm_item("AA 01")).send(&mm_item("AA 02")).send(MM_SUMMARY).expect_end();
    });
    let flags = format!("--rounds 2 --reconnect --unique --json {PATIENT} --record {capture}");
    let ended = run(&format!("inventory mm {flags} --port {}", reader.port)).expect(0, "the reader is back");
    reader.finish();
    assert_eq!(ended.column("epc"), ["AA01", "AA02"]);
    assert_eq!(ended.stderr.matches("warning").count(), 1);
    let kinds = run(&format!("decode mm {capture} --json --strict")).success().column("kind");
    assert_eq!(kinds.iter().filter(|kind| *kind == "item").count(), 3);
}

#[test]
fn reconnecting_to_a_port_that_never_comes_fails_in_the_end() {
    let folder = tempfile::tempdir().unwrap();
    let port = folder.path().join("ttyNone");
    run(&format!("inventory mm --reconnect --for 200ms --port {}", port.display())).expect(1, "error: cannot open");
}

#[test]
fn a_model_without_tags_says_so() {
    untouched("inventory uhf880").expect(2, "uhf880 reports no tags");
}

#[cfg(unix)]
#[test]
fn ctrl_c_or_a_closed_stdout_stops_the_reader_and_ends_quietly() {
    for end in [|running: &mut Running| running.interrupt(), Running::close_stdout] {
        let reader = Scripted::new(|peer| {
            peer.expect(RF385_START).send(RF385_DONE).send(RF385_TAG).expect(RF385_STOP).send(RF385_DONE).expect_end();
        });
        let mut inventory = Running::start(&mut tagwire(&format!("inventory rf385 {PATIENT} --port {}", reader.port)));
        assert!(inventory.line().contains("E2806894200050007EA064D0"));
        end(&mut inventory);
        assert_eq!(inventory.wait().success().stderr, "");
        reader.finish();
    }
}
