//! `call` against scripted readers.

use std::sync::mpsc;

use crate::process::{Running, run, tagwire};
use crate::script::*;

#[test]
fn events_keep_their_place_and_the_lines_are_those_of_decoding_the_recording() {
    let folder = tempfile::tempdir().unwrap();
    let capture = folder.path().join("capture.txt").display().to_string();
    for form in ["", "--json"] {
        let called = against(&format!("call mm inventory {form} --record {capture}"), |peer| {
            peer.expect(MM_INVENTORY).send("00 11").send(&mm_event("EE 01")).send(&mm_item("AA 01"));
            peer.send(&mm_event("EE 02")).send(&mm_item("AA 02")).send(MM_SUMMARY).expect_end();
        })
        .success();
        let decoded = run(&format!("decode mm {capture} {form}")).success();
        // Before them come the request and the noise.
        assert_eq!(called.stdout.lines().collect::<Vec<_>>(), decoded.stdout.lines().skip(2).collect::<Vec<_>>());
        if form == "--json" {
            assert_eq!(called.column("kind"), ["event", "item", "event", "item", "reply"]);
            assert_eq!(called.json()[0]["offset"], 2);
            assert_eq!(called.json()[3]["fields"]["tag"]["epc"], "AA02");
        }
    }
}

#[test]
fn an_item_is_printed_and_recorded_before_the_reply_comes() {
    let folder = tempfile::tempdir().unwrap();
    let capture = folder.path().join("capture.txt");
    let (go_on, wait) = mpsc::channel();
    let reader = Scripted::new(move |peer| {
        peer.expect(MM_INVENTORY).send(&mm_item("AA 01"));
        wait.recv().unwrap()
    });
    let words = format!("call mm inventory {PATIENT} --port {} --record", reader.port);
    let mut call = Running::start(tagwire(&words).arg(&capture));
    assert!(call.line().contains("AA01"));
    assert!(std::fs::read_to_string(&capture).unwrap().contains("AA 01"));
    go_on.send(()).unwrap();
    reader.finish();
    call.wait().expect(1, "the connection is closed");
}

#[test]
fn a_refusal_is_printed_and_fails_with_its_meaning() {
    let ended = against("call rf385 set_working_mode mode=auto --json", |peer| {
        peer.expect("01 00 12 01 00 B1 A1").send("01 FF 15 01 F8 E6 21").expect_end();
    });
    assert_eq!(ended.expect(1, "A parameter was wrong").column("kind"), ["error"]);
}

#[test]
fn an_item_that_does_not_fit_is_printed_and_fails_after_the_rest() {
    let ended = against("call mm inventory --json", |peer| {
        let short = mm(0xFFFF, 0x20, 2, "01 30 00 AA BB C9");
        peer.expect(MM_INVENTORY).send(&short).send(&mm_item("AA 01")).send(MM_SUMMARY).expect_end();
    });
    assert_eq!(ended.expect(1, "1 frame did not fit").column("kind"), ["unknown", "item", "reply"]);
}

#[test]
fn only_the_addressed_readers_answer_to_this_request_is_printed() {
    let ended = against("call mm get_power --address 0x0102 --json", |peer| {
        peer.expect("7C 02 01 50 00 00 31").send(&mm(7, 0x50, 0, "05")).send(&mm(0x0102, 0x51, 0, ""));
        peer.send(&mm(0x0102, 0x50, 0, "1A")).expect_end();
    });
    let lines = ended.expect(0, "no answer to this request").json();
    assert_eq!((lines.len(), &lines[0]["fields"]["power"]), (1, &26.into()));
}

#[test]
fn an_echo_that_could_be_the_reply_is_skipped_on_the_users_word() {
    // The request's one byte, 16 dBm, is also the status for success.
    let ended = against("call r2000 set_temporary_power power=16 --force --echo", |peer| {
        peer.expect("A0 04 FF 66 10 E7").send("A0 04 FF 66 10 E7").send("A0 04 01 66 11 E4").expect_end();
    });
    ended.expect(1, "refuses");
}

#[test]
fn silence_is_a_timeout_that_names_the_command_and_sends_nothing_twice() {
    let ended = against("call mm get_power --timeout 100ms", |peer| peer.expect(MM_GET_POWER).expect_end());
    ended.expect(1, "no answer to `get_power` within 100 ms; check the port, the baud rate and the model");
}

#[test]
fn what_cannot_be_undone_needs_yes() {
    untouched("call mm kill_tag password=0x87654321").expect(2, "--yes");
    let ended = against("call mm kill_tag password=0x87654321 --yes", |peer| {
        peer.expect("7C FF FF 28 00 05 87 65 43 21 00 09").send(&mm(0xFFFF, 0x28, 0, "00 08 00 AA 01")).expect_end();
    });
    assert!(ended.success().stdout.contains("AA01"));
}

#[test]
fn a_bad_command_line_sends_nothing() {
    untouched("call mm set_power power=200").expect(1, "--force");
    run("call mm get_power --port tcp://127.0.0.1").expect(2, "no usual TCP port");
    untouched("call mm get_powr").expect(2, "get_power");
    untouched("call mm get_power --timeout 5").expect(2, "500ms");
    untouched("call mm get_power --address 0x10000").expect(2, "16 bits");
}

#[test]
fn a_missing_port_is_named_and_leaves_an_older_recording_alone() {
    let folder = tempfile::tempdir().unwrap();
    let (port, capture) = (folder.path().join("ttyNone"), folder.path().join("capture.txt"));
    std::fs::write(&capture, "old").unwrap();
    run(&format!("call mm get_power --port {} --record {}", port.display(), capture.display())).expect(1, "ttyNone");
    assert_eq!(std::fs::read_to_string(&capture).unwrap(), "old");
}

#[test]
fn a_false_start_does_not_hide_the_reply() {
    let ended = against("call mm get_power --json", |peer| {
        peer.expect(MM_GET_POWER).send("CC FF FF 50 00 F0").send(MM_POWER).expect_end();
    });
    assert_eq!(ended.success().json()[0]["offset"], 6);
}

#[test]
fn a_failed_item_is_printed_with_the_rest_and_then_fails_the_call() {
    let ended = against("call r2000 write_tag bank=user start=0 data=1234 --json", |peer| {
        peer.take(14);
        peer.send("A0 19 01 82 00 02 10 30 00 E2 00 00 00 00 00 00 00 00 00 00 02 32 44 33 84 01 70");
        peer.send("A0 19 01 82 00 02 10 30 00 E2 00 00 00 00 00 00 00 00 00 00 03 32 44 10 84 01 92").expect_end();
    });
    let ended = ended.expect(1, "tag E20000000000000000000002: ").expect(1, "write_failed");
    assert!(!ended.stderr.contains("E20000000000000000000003"));
    assert_eq!(ended.column("kind"), ["item", "item"]);
}

#[test]
fn a_bad_checksum_is_not_blamed_on_the_port() {
    let ended = against("call mm get_power --timeout 1s", |peer| {
        peer.expect(MM_GET_POWER).send(&MM_POWER.replace("CB", "CA")).expect_end();
    });
    assert!(!ended.expect(1, "checksum CA, expected CB").stderr.contains("baud"));
}

#[test]
fn a_model_with_a_framing_for_tcp_says_that_it_is_needed() {
    against("call ex10 get_version --timeout 100ms", |peer| drop(peer.rest())).expect(1, "needs `--framing tcp`");
}

#[test]
fn a_streaming_reader_is_named_with_the_way_to_stop_it() {
    let ended =
        against("call chafon set_power power=20 --set dialect=reader288 --timeout 1s", |peer| peer.stream(CHAFON_TAG));
    let ended = ended.expect(1, "the reader is streaming").expect(1, "`set_read_mode mode=answer`");
    assert!(!ended.stderr.contains("baud"));
    against("call m100 inventory_single", |peer| peer.stream(M100_TAG)).expect(1, "`inventory_stop`");
}

#[test]
fn an_echo_and_a_stream_of_empty_rounds_are_named() {
    against("call mm get_power --timeout 1s", |peer| peer.parrot(MM_GET_POWER)).expect(1, "a line that echoes");
    against("call m100 get_power --timeout 1s", |peer| peer.stream("BB 01 FF 00 01 15 16 7E"))
        .expect(1, "`inventory_stop`");
}

#[test]
fn an_answer_outside_the_manuals_range_gets_a_warning() {
    // This is also the status `radio_silent`, and nothing in the frame tells them apart.
    against("call r2000 get_power", |peer| peer.parrot("A0 04 01 77 53 91")).expect(0, "outside the manual's range");
}
