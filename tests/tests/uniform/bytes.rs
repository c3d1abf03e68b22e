//! The bytes of tag access. The client and the simulator share a definition, and so would share its mistakes. These
//! frames are the manuals' own, or were put together from the manuals' layouts and given their checksums apart from tagwire.

use tagwire_all_models::{tagwire_chafon_cf, tagwire_m100, tagwire_mm};
use tagwire_runtime::Codec;
use tagwire_runtime::access::{Access, Area, Bank, ErrorKind, Lock, Operation};
use tagwire_runtime::blocking::Reader;
use tagwire_runtime::client::Error;
use tagwire_tests::dialogue::Dialogue;

use crate::bench::{Bench, bytes, dynamic, epc};

const EPC: &str = "E2003411B802011383258566";

/// For each model, requests that must come in this order, with others between them.
const REQUESTS: [(&str, &[&str]); 9] = [
    (
        "mm",
        &[
            "7CFFFF2D000E020CE2003411B802011383258566B5",
            "7CFFFF2100070000FFFF0300025B",
            "7CFFFF22000B0000FFFF0300021234567842",
            "7CFFFF2600070000FFFF020080D9",
            "7CFFFF2600070000FFFF000C034C",
            "7CFFFF2600070000FFFF008000DB",
            "7CFFFF22000D0000FFFF0101031000CAFE00017B",
            "7CFFFF280005876543210009",
            "7CFFFF2D0002000057",
        ],
    ),
    (
        "m100",
        &[
            "BB000C0015010000001070003000E2003411B8020113832585665A7E",
            "BB003900090000FFFF0300000002457E",
            "BB0049000D0000FFFF0300000002123456786D7E",
            "BB008200070000FFFF020080097E",
            "BB008200070000FFFF000C03967E",
            "BB008200070000FFFF008000077E",
            "BB0049000F0000FFFF01000100031000CAFE0001347E",
            "BB0065000487654321B97E",
        ],
    ),
    (
        "chafon",
        &[
            "18FF0206E2003411B8020113832585660300020000FFFF3C31",
            "1CFF030206E2003411B8020113832585660300123456780000FFFF745F",
            "17FF0606E2003411B80201138325856601020000FFFFD126",
            "17FF0606E2003411B80201138325856604030000FFFF1239",
            "17FF0606E2003411B80201138325856602000000FFFF243C",
            "1EFF030306E2003411B80201138325856601011000CAFE00010000FFFF2CBF",
            "0DFF0502CAFE000187654321FC4A",
        ],
    ),
    (
        "r2000",
        &[
            "A011FF85000CE2003411B80201138325856637",
            "A00AFF810300020000FFFFD3",
            "A00EFF820000FFFF03000212345678BA",
            "A009FF830000FFFF0401D2",
            "A009FF830000FFFF0103D3",
            "A009FF830000FFFF0300D4",
            "A010FF820000FFFF0101031000CAFE0001F3",
            "A007FF848765432186",
            "A004FF8501D7",
        ],
    ),
    (
        "chafon_cf",
        &[
            "CFFF00070F000060E2003411B802011383258566119F",
            "CFFF000309000000FFFF03000002C67A",
            "CFFF00040D000000FFFF03000002123456783E26",
            "CFFF0005060000FFFF01026588",
            "CFFF0005060000FFFF04030AB9",
            "CFFF0005060000FFFF02006CF2",
            "CFFF00040F000000FFFF010001031000CAFE0001BEDB",
            "CFFF00060487654321277D",
            "CFFF000703000000F899",
        ],
    ),
    (
        "silion",
        &[
            "FF202803E8040300000000020000FFFF00000010703000E2003411B8020113832585666A44",
            "FF232403E80400000000030000FFFF00000010703000E2003411B802011383258566123456783431",
            "FF1E2503E8040000FFFF0080008000000010703000E2003411B80201138325856651B8",
            "FF1E2503E8040000FFFF0003000300000010703000E2003411B80201138325856682FB",
            "FF1E2503E8040000FFFF0020000000000010703000E2003411B8020113832585660AFA",
            "FF1E2303E8040000FFFF00000010703000E2003411B802011383258566CAFE000116CA",
            "FF132603E804876543210000000010301000CAFE0001B983",
        ],
    ),
    (
        "ex10",
        &[
            "1C0019083000E2003411B80201138325856603E60000FFFF030000000002",
            "20001A083000E2003411B80201138325856603E60000FFFF03000000000212345678",
            "1A001E083000E2003411B80201138325856603E60000FFFFCAFE0001",
            "0E001C041000CAFE0001D81687654321",
        ],
    ),
    (
        "uhf860",
        &[
            "0100330E3000E2003411B8020113832585661717",
            "010037030300025A84",
            "0100350B03000000FFFF02123456789F15",
            "0100350D01010000FFFF031000CAFE0001E01C",
            "01003D0487654321AE27",
        ],
    ),
    ("mm_classic", &["7CFFFF1232030300023A", "7CFFFF1231070300021234567823", "7CFFFF1231090101031000CAFE00015C"]),
];

fn requests_are_the_manuals(name: &str, model: impl Access) {
    let keys = if name == "mm_classic" { "" } else { "access=0000FFFF kill=87654321" };
    let (mut reader, can_lock) =
        (Bench::reader(name, model.clone(), [format!("{EPC} {keys}")]), model.can(Operation::Lock));
    let mut tag = reader.tag(Some(&bytes(EPC))).unwrap().with_password(if keys.is_empty() { 0 } else { 0xFFFF });
    tag.read(Bank::User, 0, &mut [0; 4]).unwrap();
    tag.write(Bank::User, 0, &[0x12, 0x34, 0x56, 0x78]).unwrap();
    let locks = [(Area::AccessPassword, Lock::Locked), (Area::User, Lock::LockedForGood), (Area::Epc, Lock::Open)];
    locks.into_iter().filter(|_| can_lock).for_each(|(area, lock)| tag.lock(area, lock).unwrap());
    tag.set_epc(&[0xCA, 0xFE, 0x00, 0x01]).unwrap();
    if model.can(Operation::Kill) {
        tag.kill(0x8765_4321).unwrap();
    }
    let sent = reader.into_transport().sent;
    let mut rest = sent.iter();
    for wanted in REQUESTS.iter().find(|own| own.0 == name).unwrap().1 {
        assert!(rest.any(|frame| *frame == bytes(wanted)), "{name} did not send {wanted}: {sent:02X?}");
    }
}

crate::on_models!(requests_are_the_manuals: mm m100 chafon r2000 ex10 uhf860 chafon_cf silion mm_classic);

/// Runs a script that must be used up, with both engines, on a fast line and byte by byte.
macro_rules! dialogue {
    ($model:ty, $script:expr, |$reader:ident| $body:expr) => {
        for chunk in [usize::MAX, 1] {
            let mut $reader = Reader::new(<$model>::new(), Dialogue::new($script, chunk));
            $body;
            $reader.into_transport().assert_over();
            let mut $reader = Reader::new(dynamic(<$model>::NAME), Dialogue::new($script, chunk));
            $body;
            $reader.into_transport().assert_over();
        }
    };
}

#[test]
fn mm_locks_a_password_as_its_manual_shows() {
    let script = "
        > 7C FF FF 20 00 00 66
        < CC FF FF 20 02 10 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 C9 83
        < CC FF FF 20 02 03 00 27 27 C3
        > 7C FF FF 2C 00 00 5A
        < CC FF FF 2C 00 02 00 00 08
        > 7C FF FF 2D 00 0E 02 0C E2 00 34 11 B8 02 01 13 83 25 85 66 B5
        < CC FF FF 2D 00 00 09
        > 7C FF FF 21 00 07 00 00 FF FF 01 01 07 57
        < CC FF FF 21 00 1D 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 88
        > 7C FF FF 26 00 07 00 00 FF FF 02 00 80 D9
        < CC FF FF 26 00 0F 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 49
        > 7C FF FF 2D 00 02 00 00 57
        < CC FF FF 2D 00 00 09";
    dialogue!(tagwire_mm::Model, script, |reader| {
        reader.tag(Some(&bytes(EPC))).unwrap().with_password(0xFFFF).lock(Area::AccessPassword, Lock::Locked).unwrap()
    });
}

#[test]
fn nothing_is_changed_once_another_tag_has_answered() {
    let script = "
        > 7C FF FF 20 00 00 66
        < CC FF FF 20 02 10 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 C9 83
        < CC FF FF 20 02 03 00 27 27 C3
        > 7C FF FF 2C 00 00 5A
        < CC FF FF 2C 00 02 00 00 08
        > 7C FF FF 2D 00 0E 02 0C E2 00 34 11 B8 02 01 13 83 25 85 66 B5
        < CC FF FF 2D 00 00 09
        > 7C FF FF 21 00 07 00 00 FF FF 01 01 07 57
        < CC FF FF 21 00 1D 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 67 30 00 E2 00 34 11 B8 02 01 13 83 25 85 67 86
        > 7C FF FF 2D 00 02 00 00 57
        < CC FF FF 2D 00 00 09";
    dialogue!(tagwire_mm::Model, script, |reader| {
        let error = reader.tag(Some(&bytes(EPC))).unwrap().with_password(0xFFFF).set_epc(&[1, 2]).unwrap_err();
        assert_eq!(error.kind, ErrorKind::OtherTag(epc("E2003411B802011383258567")))
    });
}

#[test]
fn a_pc_word_that_the_user_bank_changes_is_followed_and_a_wrong_read_back_is_told() {
    let script = "
        > BB 00 22 00 00 22 7E
        < BB 02 22 00 11 C9 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 C7 D3 D5 7E
        > BB 00 0B 00 00 0B 7E
        < BB 01 0B 00 09 01 00 00 00 20 10 00 AA BB AB 7E
        > BB 00 0C 00 15 01 00 00 00 10 70 00 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 DF 7E
        < BB 01 0C 00 01 00 0E 7E
        > BB 00 39 00 09 00 00 00 00 01 00 01 00 07 4B 7E
        < BB 01 39 00 1D 0E 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 DF 7E
        > BB 00 49 00 0B 00 00 00 00 03 00 00 00 01 12 34 9E 7E
        < BB 01 49 00 10 0E 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 00 A5 7E
        > BB 00 0C 00 15 01 00 00 00 10 70 00 30 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 DF 7E
        < BB 01 0C 00 01 00 0E 7E
        > BB 00 22 00 00 22 7E
        < BB 02 22 00 11 C9 34 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 3A 76 EF 7E
        > BB 00 0C 00 15 01 00 00 00 10 70 00 34 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 E3 7E
        < BB 01 0C 00 01 00 0E 7E
        > BB 00 39 00 09 00 00 00 00 03 00 00 00 01 46 7E
        < BB 01 39 00 11 0E 34 00 30 75 1F EB 70 5C 59 04 E3 D5 0D 70 12 35 E1 7E
        > BB 00 0C 00 09 01 00 00 00 20 10 00 AA BB AB 7E
        < BB 01 0C 00 01 00 0E 7E";
    dialogue!(tagwire_m100::Model, script, |reader| {
        let error = reader
            .tag(Some(&bytes("30751FEB705C5904E3D50D70")))
            .unwrap()
            .write(Bank::User, 0, &[0x12, 0x34])
            .unwrap_err();
        assert_eq!((error.kind, error.words_written), (ErrorKind::Differs(0), 1))
    });
}

#[test]
fn a_second_reply_of_chafon_cf_shows_a_twin_before_anything_is_written() {
    let script = "
        > CF FF 00 01 05 01 00 00 00 01 EF 78
        < CF 00 00 01 12 00 FD F0 01 00 0C E2 80 68 94 00 00 40 35 E3 45 30 F1 CE 0B
        < CF 00 00 01 01 12 42 1D
        > CF FF 00 01 05 01 00 00 00 01 EF 78
        < CF 00 00 01 12 00 FD F0 01 00 0C E2 80 68 94 00 00 40 35 E3 45 30 F1 CE 0B
        < CF 00 00 01 01 12 42 1D
        > CF FF 00 07 0F 00 00 60 E2 80 68 94 00 00 40 35 E3 45 30 F1 36 00
        < CF 00 00 07 01 00 A7 57
        > CF FF 00 03 09 00 00 00 00 00 01 00 01 07 B9 09
        < CF 00 00 03 23 00 00 01 BC 3A 30 00 0C E2 80 68 94 00 00 40 35 E3 45 30 F1 07 30 00 E2 80 68 94 00 00 40 35 E3 45 30 F1 3F F6
        < CF 00 00 03 23 00 00 01 BC 3A 30 00 0C E2 80 68 94 00 00 40 35 E3 45 30 F1 07 30 00 E2 80 68 94 00 00 40 35 E3 45 30 F1 3F F6
        > CF FF 0007 03 0000 00 F899
        < CF 00 00 07 01 00 A7 57";
    dialogue!(tagwire_chafon_cf::Model, script, |reader| {
        assert_eq!(reader.tag(None).unwrap().set_epc(&[1, 2]).unwrap_err().kind, ErrorKind::SharedEpc(2))
    });
}

#[test]
fn every_models_way_of_saying_no_tag_is_known() {
    let cases = [
        ("mm", "inventory", "7CFFFF20000066", "CC FF FF 20 01 01 15 FF"),
        ("mm_classic", "inventory_multi", "7CFFFF11320043", "CCFFFF11010024"),
        ("m100", "inventory_single", "BB00220000227E", "BB 01 FF 00 01 15 16 7E"),
        ("m100", "kill_tag password=0xFFFF", "BB006500040000FFFF677E", "BB 01 FF 00 01 12 13 7E"),
        ("chafon", "inventory", "04 FF 01 1B B4", "05 00 01 FB F2 3D"),
        ("r2000", "kill_tag password=0x11223344", "A007FF84112233442C", "A0 04 FF 84 36 A3"),
        ("chafon_cf", "kill_tag password=1", "CF FF 00 06 04 00 00 00 01 2C CE", "CF 00 00 06 01 12 CE 18"),
        ("ex10", "kill_tag tag.pc=0 tag.epc= tag.crc=0 password=1", "0A 00 1C 02 00 00 00 00 00 00 00 01", "02001C01"),
        ("silion", "kill_tag password=0x11223344", "FF082603E80011223344009116", "FF 00 26 04 00 C4 64"),
    ];
    for (name, words, request, refusal) in cases {
        let (model, mut words) = (dynamic(name), words.split(' '));
        let command = model.request(words.next().unwrap(), words).unwrap();
        let mut reader = Reader::new(model, Dialogue::new(&format!("> {request}\n< {refusal}"), usize::MAX));
        let error = reader.send(&command).unwrap().next_part().map(drop).unwrap_err();
        assert!(error.is_no_tag() && matches!(error, Error::Refused { .. }), "{name}: {error}");
    }
}
