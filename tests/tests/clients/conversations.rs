//! Whole conversations, byte for byte, with the generated code and the interpreter. The scripts hold published frames,
//! and others whose checksums were computed apart from tagwire.

use tagwire_all_models::{tagwire_chafon_cf, tagwire_llrp, tagwire_mm_classic, tagwire_silion};
use tagwire_codegen::Definition;
use tagwire_codegen::literal::hex;
use tagwire_runtime::blocking::Reader;
use tagwire_runtime::client::{Error, Plan};
use tagwire_runtime::{Codec, Inventory, RoomFor, Rssi, TagRead};
use tagwire_tests::definitions::{acknowledged, metratec, nation, numbered};

use tagwire_tests::dialogue::Dialogue;

fn show(tag: &TagRead) -> String {
    let antenna = tag.antenna.map(|antenna| format!(" on {antenna}"));
    let raw = if let Some(Rssi::Raw(raw)) = tag.rssi { format!(" raw {raw}") } else { String::new() };
    let dbm = tag.dbm().map(|dbm| format!(" at {dbm}"));
    format!("{}{}{raw}{}", hex(&tag.epc, ""), antenna.unwrap_or_default(), dbm.unwrap_or_default())
}

fn inventory_of<M: Inventory>(model: M, rounds: u64, dialogue: Dialogue) -> Vec<String> {
    let (mut reader, mut heard) = (Reader::new(model, dialogue), Vec::new());
    let mut tags = reader.inventory(Plan::new().rounds(rounds));
    while let Some(outcome) = tags.next_tag().transpose() {
        let is_last = matches!(outcome, Err(Error::TurnedAway(_) | Error::NoGreeting(_) | Error::Timeout { .. }));
        heard.push(outcome.map_or_else(|error| error.to_string(), |tag| show(&tag)));
        if is_last {
            break;
        }
    }
    drop(tags);
    reader.into_transport().assert_over();
    heard
}

/// Checks an inventory's reads and errors with both engines, on a fast line and byte by byte.
#[track_caller]
fn inventory<M: Inventory + Codec>(model: M, rounds: u64, script: &str, expected: &[&str]) {
    let own = || Definition::load(format!("{}/definitions/{}.yaml", env!("CARGO_MANIFEST_DIR"), M::NAME));
    let definition = Definition::built_in(M::NAME).unwrap_or_else(own).unwrap();
    for chunk in [usize::MAX, 1] {
        let dialogue = || Dialogue::new(script, chunk);
        assert_eq!(inventory_of(model, rounds, dialogue()), expected);
        assert_eq!(inventory_of(tagwire_dynamic::Model::new(&definition), rounds, dialogue()), expected);
    }
}

#[test]
fn mm_classic_gives_asked_and_pushed_tags() {
    let script = "
        > 7C FFFF 11 32 00 43
        < CC FFFF 10 32 0D 01 E2002064790701750920B7B8 F2
        < CC FFFF 11 00 02 0E 01 E2003411B802011383258566 77 02 300833B2DDD9014000000000 EA
        > 7C FFFF 11 32 00 43
        < CC FFFF 11 01 00 24";
    let tags = ["E2002064790701750920B7B8 on 1", "E2003411B802011383258566 on 1", "300833B2DDD9014000000000 on 2"];
    inventory(tagwire_mm_classic::Model::new(), 2, script, &tags);
}

#[test]
fn a_record_with_a_wrong_checksum_is_no_tag() {
    let script = "
        > 7C FFFF 11 32 00 43
        < CC FFFF 11 00 01 0E 01 E2003411B802011383258567 77";
    let heard = inventory_of(tagwire_mm_classic::Model::new(), 1, Dialogue::new(script, 99));
    assert!(!heard.is_empty() && heard.iter().all(|error| error.contains("the checksum is wrong")), "{heard:?}");
}

#[test]
fn chafon_cf_gives_tenths_of_a_dbm_and_takes_no_barcode_for_a_tag() {
    let script = "
        > CF FF 0001 05 01 00000001 EF78
        < CF 00 0001 12 00 FE02 01 00 0C E280689400004035E34530F1 B2B5
        < CF 00 0089 01 02 98B2
        < CF 00 0001 0C 00 0000 00 00 06 02 414231 030D 7ECF
        < CF 00 0001 08 00 FD35 04 07 02 BEEF E966
        < CF 00 0001 01 12 421D";
    let tags = ["E280689400004035E34530F1 on 1 raw -510 at -51 dBm", "BEEF on 4 raw -715 at -71.5 dBm"];
    inventory(tagwire_chafon_cf::Model::new(), 1, script, &tags);
}

#[test]
fn silion_boots_and_then_fetches_until_it_has_every_tag() {
    let script = "
        > FF 00 0C 1D03
        < FF 01 0C 0000 11 6340
        > FF 00 04 1D0B
        < FF 14 04 0000 22021100 31020020 20250714 25071400 00000010 25A6
        > FF 05 22 00 0000 00C8 0877
        < FF 04 22 0000 00 0000 03 7BAB
        > FF 03 29 000E 00 FA22
        < FF 1E 29 0000 000E 00 02 B9 02 0DC852 0030 0800 AAAA 0000 BE 01 0DC852 0030 0800 BBBB 0000 3928
        > FF 03 29 000E 00 FA22
        < FF 13 29 0000 000E 00 01 C0 04 0E2612 0040 1000 CCCCDDDD 0000 AD65
        > FF 05 22 00 0000 00C8 0877
        < FF 00 22 0400 84E0";
    let tags = ["AAAA on 2 at -71 dBm", "BBBB on 1 at -66 dBm", "CCCCDDDD on 4 at -64 dBm"];
    inventory(tagwire_silion::Model::new(), 2, script, &tags);
}

#[test]
fn silion_is_not_booted_twice_and_a_stream_left_running_ends() {
    let round = "
        > FF 05 22 00 0000 00C8 0877
        < FF 04 22 0000 00 0000 00 7BA8";
    for phase in ["FF 01 0C 0000 12 6343", "FF 00 0C AA49 EF05"] {
        inventory(tagwire_silion::Model::new(), 1, &format!("> FF 00 0C 1D03\n< {phase}{round}"), &[]);
    }
}

#[test]
fn nation_gives_tags_among_options_and_its_check_is_echoed() {
    let script = "
        > 5A 0001 02FF 0000 885A
        < 5A 0001 02FF 0001 00 79B1
        > 5A 0001 0210 0005 00000001 01 F487
        < 5A 0001 0210 0001 00 29B5
        < 5A 0001 1200 0018 000C E2806915600002166510B331 3000 01 01 FE 08 000DF732 497B
        < 5A 0001 1112 0004 00000007 3F3D
        > 5A 0001 1112 0004 00000007 3F3D
        < 5A 0001 1200 000B 0002 BEEF 0800 03 09 64 01 4B F9CB
        > 5A 0001 02FF 0000 885A
        < 5A 0001 02FF 0001 00 79B1";
    inventory(nation::Model::new(), 1, script, &["E2806915600002166510B331 on 1 raw 254", "BEEF on 3 raw 75"]);
}

#[test]
fn metratec_gives_each_tag_the_antenna_of_its_round() {
    let script = r"
        > 'AT+CINV\r'
        < 'OK\r\n'
        < '+CINV: 3034257B,-52\r+CINV: E2001111,E200600311753F23,-61\r+CINV: <ROUND FINISHED, ANT=2>\r\n'
        < '+HBT\r\n'
        < '+CINV: <NO TAGS FOUND>\r+CINV: <ROUND FINISHED, ANT=3>\r\n'
        < '+CINV: BEEF\r+CINV: <ROUND FINISHED, ANT=4>\r\n'
        > 'AT+BINV\r'
        < 'OK\r\n'";
    inventory(
        metratec::Model::new(),
        1,
        script,
        &["3034257B on 2 at -52 dBm", "E2001111 on 2 at -61 dBm", "BEEF on 4"],
    );
}

#[test]
fn an_ack_and_padding_come_before_a_reply_of_card_numbers() {
    let script = "
        > 555500 0000FF 01 4A B6
        < 0000FF00FF 00 00 55
        < 0000FF 06 4B 0504030201 A6";
    inventory(acknowledged::Model::new(), 1, script, &["0102030405"]);
}

#[test]
fn numbers_wrap_and_a_late_reply_is_not_taken() {
    // The host's first number is 0, and then they run from 1 to 3. The top bit asks for a confirmation.
    let script = "
        > @ 00 0001 00
        < @ 00 8001 00
        > @ 01 0002 04 09 612062
        < @ 00 0002 01 66
        < @ 01 0002 01 07
        > @ 02 0003 01 07
        < @ 00 0007 03 05 ABCD
        > @ 00 0006 05 0005 ABCD 07
        < @ 82 0003 0F 01 00 02 01 AABBCCDD FE0C 02 010203 A1
        > @ 02 0005 00
        > @ 03 0003 01 07
        < @ 00 0009 03 05 1234
        < @ 03 0003 01 00
        > @ 01 0004 00"
        .replace('@', &hex(b"RFIDLongmarker", ""));
    let tags = ["AABBCCDD on 1 raw -500 at -50 dBm", "010203 on 1 raw 161 at -49.5 dBm", "1234 on 5"];
    inventory(numbered::Model::new(), 1, &script, &tags);
}

#[test]
fn a_reader_that_always_has_more_is_given_up() {
    let rounds = (0..=1000).map(|count| (count + 1) % 3 + 1);
    let fetches: String =
        rounds.map(|number| format!("> @ 0{number} 0003 01 00\n< @ 0{number} 0003 01 01\n")).collect();
    let script = format!("> @ 00 0001 00\n< @ 00 0001 00\n> @ 01 0002 04 09 612062\n< @ 01 0002 01 00\n{fetches}");
    let script = script.replace('@', &hex(b"RFIDLongmarker", ""));
    inventory(numbered::Model::new(), 1, &script, &["`fetch` was repeated 1000 times without an end"]);
}

mod llrp {
    use super::*;

    const REPORT: &str =
        "< 043D 0000002C 4095892F 00F00022 8D 3005FB63AC1F3841EC880467 810001 86CE 820004EC2EA8354C09 880001";
    const TAG: &str = "3005FB63AC1F3841EC880467 on 1 at -50 dBm";

    fn greeting(status: u16) -> String {
        format!("< 043F 00000020 0AB288C9 00F60016 0080000C 0004F8535BAADAFF 01000006 {status:04X}")
    }

    fn reply(kind: u16, id: u32, status: u16) -> String {
        format!("< {:04X} 00000012 {id:08X} 011F0008 {status:04X} 0000", 0x400 + kind)
    }

    /// A whole session, with more lines before the first reply and while the ROSpec runs.
    fn session(early: &str, running: &str) -> String {
        [
            &greeting(0),
            "> 0429 0000000E 00000001 00000000",
            early,
            &reply(51, 1, 109),
            "> 0415 0000000E 00000002 00000000",
            &reply(31, 2, 0),
            "> 0403 00000014 00000003 00 00DC0009 01 00002710",
            &reply(13, 3, 0),
            "> 0414 00000050 00000004 00B10046 00000001 00 00 00B20012 00B3000500 00B600090000000000",
            "> 00B70018 00010000 00B800090000000000 00BA0007000101 00ED0012 020001 00EE000B 1400 015C000500",
            &reply(30, 4, 0),
            "> 0418 0000000E 00000005 00000001",
            &reply(34, 5, 0),
            "> 0440 0000000A 00000006",
            "> 0416 0000000E 00000007 00000001",
            &reply(32, 7, 0),
            running,
            "> 0417 0000000E 00000008 00000001",
            &reply(33, 8, 0),
            "> 0415 0000000E 00000009 00000000",
            &reply(31, 9, 0),
            "> 040E 0000000A 0000000A",
            &reply(4, 10, 0),
        ]
        .join("\n")
    }

    #[test]
    fn a_keepalive_is_answered_during_a_call_and_between_reports() {
        let keepalive = |id: u32| format!("< 043E 0000000A {id:08X}\n> 0448 0000000A {id:08X}");
        let short = "< 043D 0000001D 00000002 00F00013 00F1000A 0020 DEADBEEF 86C4 810002";
        let running = [REPORT, &keepalive(1), "< 043D 0000000A 00000000", &greeting(4), short].join("\n");
        inventory(
            tagwire_llrp::Model::new(),
            1,
            &session(&keepalive(77), &running),
            &[TAG, "DEADBEEF on 2 at -60 dBm"],
        );
    }

    #[test]
    fn a_keepalive_is_answered_when_the_last_request_fills_the_room() {
        let whole = session("", "");
        let added = reply(30, 4, 0);
        let script = whole.replace(&added, &format!("< 043E 0000000A 00000009\n> 0448 0000000A 00000009\n{added}"));
        let mut reader = Reader::with_room(tagwire_llrp::Model::new(), Dialogue::new(&script, 64), RoomFor::<80, 80>);
        assert!(reader.inventory(Plan::new().rounds(1)).next().is_none());
        reader.into_transport().assert_over();
    }

    #[test]
    fn a_pause_leaves_the_connection_open_until_the_inventory_ends() {
        fn check(model: impl Inventory, plan: Plan) {
            let mut reader = Reader::new(model, Dialogue::new(&session("", REPORT), 64));
            let mut tags = reader.inventory(plan);
            tags.next_tag().unwrap();
            tags.pause().unwrap();
            assert_eq!(tags.answered(), 9, "seven steps start it, and two stop it");
            if plan == Plan::new() {
                tags.stop(drop).unwrap()
            } else {
                assert!(tags.next().is_none())
            }
            reader.into_transport().assert_over();
        }
        for plan in [Plan::new(), Plan::new().rounds(1)] {
            check(tagwire_llrp::Model::new(), plan);
            check(tagwire_dynamic::Model::open("llrp").unwrap(), plan);
        }
    }

    #[test]
    fn an_earlier_clients_reports_and_replies_do_no_harm() {
        let early = [REPORT, &reply(51, 900, 0)].join("\n");
        inventory(tagwire_llrp::Model::new(), 1, &session(&early, REPORT), &[TAG, TAG]);
    }

    #[test]
    fn a_report_can_hold_thousands_of_tags() {
        let tags = 0..5000_u32;
        let report: String = tags.clone().map(|tag| format!("00F00016 8D {tag:024X} 810003 86C0")).collect();
        let report = format!("< 043D {:08X} 00000001 {report}", 10 + 22 * tags.len());
        let expected: Vec<_> = tags.map(|tag| format!("{tag:024X} on 3 at -64 dBm")).collect();
        inventory(
            tagwire_llrp::Model::new(),
            1,
            &session("", &report),
            &Vec::from_iter(expected.iter().map(|own| &**own)),
        );
    }

    #[test]
    fn a_second_client_is_told_and_sends_nothing() {
        let refusal = "the reader refuses the connection: Another client is connected, and it serves one at a time \
            (busy_with_client, code 0x02)";
        inventory(tagwire_llrp::Model::new(), 1, &greeting(2), &[refusal]);
    }

    #[test]
    fn nothing_is_sent_before_the_greeting() {
        let silence = "the reader did not greet within 5000 ms; check the port and the model";
        inventory(tagwire_llrp::Model::new(), 1, "", &[silence]);
    }
}
