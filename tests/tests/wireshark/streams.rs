//! Damage, TCP's ways, filters and preferences. The frames are those of the manuals.

use std::path::Path;

use tagwire_codegen::Definition;
use tagwire_codegen::interpret::Interpreter;
use tagwire_runtime::Side;

use crate::built_in;
use crate::pcap::{PORT, Traffic};
use crate::run::{Bench, Piece};

const INVENTORY: &str = "> 7C FF FF 20 00 00 66";
const TAG: &str = "< CC FF FF 20 02 10 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 C9 83";
const GET_POWER: &str = "> 01 00 24 03 00 00 01 98 B1";
const POWER: &str = "< 01 FF 06 01 0A A6 51";

/// Each frame or run of noise, behind the number of its packet.
fn outline(pieces: &[Piece]) -> Vec<String> {
    let line =
        |piece: &Piece| format!("{} {} {}{}", piece.packet, piece.get("kind"), piece.get("name"), piece.get("problem"));
    pieces.iter().filter(|piece| piece.field("kind").is_some()).map(line).collect()
}

/// The outline, which must be the same on every way through the capture.
fn outline_of(model: &str, traffic: &Traffic) -> Vec<String> {
    let bench = Bench::new(&built_in(model), traffic);
    let first = outline(&bench.pieces(&[]));
    assert_eq!(outline(&bench.pieces(&["-2"])), first);
    assert_eq!(outline(&bench.pieces(&["-2", "-Y", "tcp"])), first);
    assert_eq!(outline(&bench.pieces_on_lua_54()), first);
    first
}

#[test]
#[ignore = "needs tshark and lua5.4"]
fn a_bad_checksum_gets_its_verdict_and_the_next_frame_is_found() {
    let bad = TAG.replace("C9 83", "C9 5F");
    let traffic = Traffic::of(&[INVENTORY, &format!("< 00 11 {} {}", &bad[1..], &TAG[1..])]);
    assert_eq!(
        outline_of("mm", &traffic),
        ["1 request inventory", "2 noise no frame starts here", "2 noise checksum 5F, expected 83", "2 item inventory"]
    );
    let bench = Bench::new(&built_in("mm"), &traffic);
    let pieces = bench.pieces(&[]);
    assert_eq!([pieces[2].get("checksum"), pieces[2].get("frame.check.expected")], ["0", "0x83"]);
    assert!(pieces[2].field("expert.bad_checksum").is_some());
    assert_eq!([pieces[3].get("checksum"), pieces[3].get("request_in")], ["1", "1"]);
    assert_eq!(pieces[3].field("item.inventory.rssi").unwrap().bytes, "c9");
    assert_eq!(pieces[3].field("item.inventory.rssi").unwrap().label, "rssi: -55 (-55 dBm)");
}

#[test]
#[ignore = "needs tshark and lua5.4"]
fn a_false_start_in_noise_does_not_hold_up_the_frames_behind_it() {
    // The noise announces 255 bytes of payload.
    let traffic = Traffic::of(&[INVENTORY, "< 00 CC FF FF 20 02 FF", TAG]);
    assert_eq!(
        outline_of("mm", &traffic),
        [
            "1 request inventory",
            "2 noise no frame starts here",
            "3 noise a frame that is cut short",
            "3 item inventory"
        ]
    );
}

#[test]
#[ignore = "needs tshark and lua5.4"]
fn a_second_pass_finds_what_a_cut_frame_hid_at_the_end() {
    let bench = Bench::new(&built_in("mm"), &Traffic::of(&["< CC FF FF 20 02 FF", TAG]));
    assert!(bench.pieces(&[]).iter().all(|piece| piece.field("unfinished").is_some()));
    for passes in [&["-2"][..], &["-2", "-Y", "tcp"]] {
        assert_eq!(outline(&bench.pieces(passes)), ["2 noise a frame that is cut short", "2 item inventory"]);
    }
}

#[test]
#[ignore = "needs tshark and lua5.4"]
fn a_reply_answers_the_request_before_its_first_byte_on_its_own_connection() {
    let mut traffic = Traffic::of(&[GET_POWER, "< 01 FF 06", "> 01 00 24 03 00 0E 01 F8 B5", "< 01 0A A6 51", POWER]);
    traffic.connect();
    traffic.send(Side::Reader, &Traffic::of(&[POWER]).segments[0].bytes);
    assert_eq!(
        outline_of("rf385", &traffic),
        [
            "1 request get_power",
            "3 request get_tag_event_type",
            "4 reply get_power",
            "5 reply get_tag_event_type",
            "6 unknown no message has this header"
        ]
    );
}

#[test]
#[ignore = "needs tshark and lua5.4"]
fn no_reply_is_read_by_the_request_before_a_damaged_one() {
    for damaged in ["> 01 00 24 03 00 0E 01 F8 B6", "> 01 00 24 30 00 0E 01 F8 B5"] {
        let traffic = Traffic::of(&[GET_POWER, POWER, damaged, POWER]);
        let found = outline(&Bench::new(&built_in("rf385"), &traffic).pieces(&[]));
        assert_eq!(found[1], "2 reply get_power");
        assert_eq!(found.last().unwrap(), "4 unknown no message has this header");
    }
}

#[test]
#[ignore = "needs tshark and lua5.4"]
fn no_frame_is_joined_across_a_lost_segment_and_a_repeated_one_counts_once() {
    let (head, tail) = TAG.split_at(31);
    let tail = format!("<{tail}");
    let mut lossy = Traffic::of(&[head, &tail, head, &tail, TAG]);
    lossy.segments.drain(1..3);
    assert_eq!(
        outline_of("mm", &lossy),
        ["2 noise a frame that is cut short", "2 noise no frame starts here", "3 item inventory"]
    );

    let mut repeating = Traffic::of(&[head, TAG]);
    repeating.segments[1].sequence = 1;
    let pieces = Bench::new(&built_in("mm"), &repeating).pieces(&["-o", "tcp.analyze_sequence_numbers:false"]);
    assert_eq!(outline(&pieces), ["2 item inventory"]);
}

#[test]
#[ignore = "needs tshark and lua5.4"]
fn segments_that_tcp_puts_back_in_order_are_read() {
    let (head, tail) = TAG.split_at(31);
    let mut traffic = Traffic::of(&[TAG, head, &format!("<{tail}"), TAG]);
    traffic.segments.swap(1, 2);
    let bench = Bench::new(&built_in("mm"), &traffic);
    for passes in [&[][..], &["-2"], &["-2", "-Y", "tcp"]] {
        let pieces = bench.pieces(&[&["-o", "tcp.reassemble_out_of_order:true"], passes].concat());
        assert_eq!(outline(&pieces), ["1 item inventory", "3 item inventory", "4 item inventory"]);
    }
}

#[test]
#[ignore = "needs tshark and lua5.4"]
fn an_optional_last_byte_may_come_late_or_never() {
    let removal = "< 02 52 30 38 30 30 41 42 43 44 0D 0A";
    let found = outline_of("rf385", &Traffic::of(&[removal, "< 03", removal, removal]));
    assert_eq!(found.iter().map(|line| &line[..7]).collect::<Vec<_>>(), ["1 event", "3 event", "4 event"]);
}

#[test]
#[ignore = "needs tshark and lua5.4"]
fn fields_can_be_filtered_and_the_info_column_sums_up() {
    let write = "> 7C FF FF 22 00 0B 00 00 00 00 01 02 02 12 34 56 78 40";
    let bench = Bench::new(&built_in("mm"), &Traffic::of(&[INVENTORY, TAG, write]));
    let decode_as = format!("tcp.port=={PORT},tagwire_mm");
    let info = |filter| bench.tshark(&["-d", &decode_as, "-Y", filter, "-T", "fields", "-e", "_ws.col.Info"]);
    let tag = "< inventory item antenna=0 pc=12288 epc=E2003411B802011383258566 rssi=-55 dBm\n";
    assert_eq!(info("tagwire_mm.item.inventory.rssi < -50"), tag);
    assert_eq!(info("tagwire_mm.epc contains 34:11:b8"), tag);
    assert!(info(r#"tagwire_mm.request.write_tag.bank == "epc""#).starts_with("> write_tag request"));
    assert_eq!(info(r#"tagwire_mm.checksum == "bad" || tagwire_mm.kind == "error""#), "");
}

#[test]
#[ignore = "needs tshark and lua5.4"]
fn preferences_choose_the_framing_the_settings_and_the_listening_end() {
    let mut traffic = Traffic::of(&["> AA 00 22 00 00 22 DD"]);
    traffic.listener = Some((PORT, Side::Host));
    let bench = Bench::new(&built_in("m100"), &traffic);
    let mut chosen = vec!["-o", "tagwire_m100.port_owner:host"];
    assert_eq!(bench.pieces(&chosen)[0].get("kind"), "noise");
    chosen.extend(["-o", "tagwire_m100.framing:aa"]);
    assert_eq!(bench.pieces(&chosen)[0].get("kind"), "request");

    let bench = Bench::new(&built_in("rf385"), &Traffic::of(&["< 30 38 30 30 41 42 43 44 0D"]));
    assert!(bench.pieces(&[])[0].get("problem").starts_with("the setting `tag_event_type` is needed"));
    for (setting, epc) in [("bare_tag", "ab:cd"), ("bare_epc", "08:00:ab:cd")] {
        let pieces = bench.pieces(&["-o", &format!("tagwire_rf385.setting_tag_event_type:{setting}")]);
        assert_eq!(pieces[0].get("epc"), epc);
    }
}

#[test]
#[ignore = "needs tshark and lua5.4"]
fn two_dissectors_load_together_and_one_takes_its_usual_port() {
    let mut traffic = Traffic::of(&["> A0 03 FF 72 EC"]);
    traffic.listener = Some((4001, Side::Reader));
    let bench = Bench::new(&built_in("r2000"), &traffic);
    let other = format!("lua_script:{}", bench.write(&built_in("mm")).display());
    let kinds = |more: &[&str]| {
        let fields = ["-X", &other, "-T", "fields", "-e", "tagwire_r2000.kind", "-e", "tagwire_mm.kind"];
        bench.tshark(&[&fields, more].concat())
    };
    assert_eq!(kinds(&[]), "request\t\n");
    assert_eq!(kinds(&["-o", "tagwire_r2000.port:0"]), "\t\n");
    assert_eq!(kinds(&["-o", "tagwire_r2000.port:0", "-o", "tagwire_mm.port:4001"]), "\tnoise\n");
}

#[test]
#[ignore = "needs tshark and lua5.4"]
fn a_readers_text_cannot_steer_the_terminal() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/wireshark/odd.yaml");
    let definition = Definition::check(Path::new(path)).unwrap().unwrap();
    // The text is "a", U+009B, "b", U+202E, "c" and an escape.
    let traffic = Traffic::of(&[
        "> A5 01 0C 00 00 00 00 00 00 00 01 00 02 00 00",
        "< A5 01 10 00 00 00 00 00 00 00 61 C2 9B 62 E2 80 AE 63 1B",
    ]);
    let bench = Bench::new(&Interpreter::new(definition.model().clone()), &traffic);
    let port = format!("{}.port:{PORT}", bench.protocol);
    for view in [&["-o", &port][..], &["-o", &port, "-O", &bench.protocol]] {
        let shown = bench.tshark(view);
        assert!(shown.contains("a\u{FFFD}b\u{FFFD}c") && !shown.contains(['\u{9B}', '\u{202E}', '\x1B']), "{shown:?}");
    }
}
