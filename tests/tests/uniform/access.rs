//! Tag access touches one tag, the right one, and leaves the reader as it was.

use std::sync::atomic::{AtomicBool, Ordering};

use tagwire_runtime::access::{Access, Area, Bank, ErrorKind, Lock, OldEpc, Operation, Password};
use tagwire_runtime::outcome::TagFault;

use crate::bench::{Bench, bytes, epc};
use crate::on_models;

pub const ONE: &str = "E20000000000000000000001";
pub const TWO: &str = "E20000000000000000000002";

fn one_of_forty_gets_a_longer_and_a_shorter_epc(name: &str, model: impl Access) {
    let mut reader = Bench::reader(name, model, (1..=40).map(|number| format!("E2{number:022X}")));
    let (before, mut old) = (reader.transport_mut().tags(), format!("E2{:022X}", 38));
    // The last is the start of every other EPC.
    for (new, pc) in [("1111222233334444555566667777AAAA", 0x4000), ("CAFE", 0x0800), ("E2000000", 0x1000)] {
        assert_eq!(reader.tag(Some(&bytes(&old))).unwrap().set_epc(&bytes(new)).unwrap(), OldEpc::Gone);
        let after = reader.transport_mut().tags();
        assert_eq!(Vec::from_iter((0..40).filter(|at| before[*at] != after[*at])), [37]);
        assert_eq!((after[37].epc(), after[37].pc()), (&bytes(new)[..], pc));
        old = new.to_owned();
    }
}

on_models!(one_of_forty_gets_a_longer_and_a_shorter_epc: mm m100 chafon r2000 ex10 uhf860 chafon_cf silion accessible);

fn an_epc_is_not_taken_for_a_longer_one_that_it_begins(name: &str, model: impl Access) {
    let longer = format!("{ONE}AAAA");
    let mut reader = Bench::reader(name, model, [&longer, ONE]);
    let written = reader.tag(Some(&bytes(ONE))).map(|mut tag| tag.write(Bank::User, 0, &[7, 7]).unwrap());
    let user = Vec::from_iter(reader.transport_mut().tags().iter().map(|tag| tag.bank(3).unwrap()[0]));
    match name {
        "chafon_cf" => assert_eq!((written.unwrap_err().kind, user), (ErrorKind::Lookalike(epc(&longer)), vec![0, 0])),
        _ => assert_eq!((written.unwrap(), user), ((), vec![0, 7])),
    }
    reader.tag(Some(&bytes(&longer))).unwrap().write(Bank::User, 0, &[9, 9]).unwrap();
    assert_eq!(reader.transport_mut().tags()[0].bank(3).unwrap()[0], 9);
}

on_models!(an_epc_is_not_taken_for_a_longer_one_that_it_begins: mm m100 chafon r2000 ex10 uhf860 chafon_cf silion accessible);

fn a_mask_that_is_too_short_for_an_epc_is_no_licence(name: &str, model: impl Access) {
    let [one, other] = ["01", "02"].map(|end| format!("{}{end}", "AB".repeat(39)));
    let mut reader = Bench::reader(name, model.clone(), [&other, &one]);
    assert_eq!(reader.tag(Some(&bytes(&one))).unwrap_err().kind, ErrorKind::Lookalike(epc(&other)));
    let mut reader = Bench::reader(name, model, [ONE, &one]);
    reader.tag(Some(&bytes(&one))).unwrap().set_epc(&[0xCD; 62]).unwrap();
    assert_eq!(reader.transport_mut().tags()[1].epc(), [0xCD; 62]);
}

on_models!(a_mask_that_is_too_short_for_an_epc_is_no_licence: m100 silion chafon_cf);

fn without_an_epc_exactly_one_tag_must_be_in_reach(name: &str, model: impl Access) {
    assert!(Bench::reader(name, model.clone(), [""; 0]).tag(None).unwrap_err().is_no_tag());
    assert_eq!(Bench::reader(name, model.clone(), [ONE]).tag(None).unwrap().epc(), epc(ONE));
    let (mut reader, mut seen) = (Bench::reader(name, model, [ONE, TWO]), std::collections::BTreeSet::new());
    assert_eq!(reader.tag_among(None, |tag| _ = seen.insert(tag.epc)).unwrap_err().kind, ErrorKind::SeveralTags);
    assert_eq!(Vec::from_iter(seen), [epc(ONE), epc(TWO)]);
    assert!(reader.tag(Some(&[1, 2])).unwrap_err().is_no_tag());
}

on_models!(without_an_epc_exactly_one_tag_must_be_in_reach: mm m100 chafon r2000 ex10 uhf860 chafon_cf silion mm_classic);

fn a_reader_that_cannot_select_takes_only_a_lone_tag(name: &str, model: impl Access) {
    let mut reader = Bench::reader(name, model.clone(), [ONE, TWO]);
    assert_eq!(reader.tag(Some(&bytes(TWO))).unwrap_err().kind, ErrorKind::Lookalike(epc(ONE)));
    let mut reader = Bench::reader(name, model, [ONE]);
    for new in ["1234", TWO] {
        reader.tag(None).unwrap().set_epc(&bytes(new)).unwrap();
        assert_eq!(reader.transport_mut().tags()[0].epc(), bytes(new));
    }
    let mut tag = reader.tag(None).unwrap();
    assert_eq!(tag.lock(Area::Epc, Lock::Locked).unwrap_err().kind, ErrorKind::Unsupported(Operation::Lock));
    // Another tag takes its place between the look and the write.
    reader.transport_mut().meddler = Box::new(|command, simulator| {
        simulator.tags_mut().iter_mut().filter(|_| command == "read_tag").for_each(|tag| *tag = ONE.parse().unwrap());
        true
    });
    assert_eq!(
        reader.tag(None).unwrap().write(Bank::User, 0, &[1, 2]).unwrap_err().kind,
        ErrorKind::OtherTag(epc(ONE))
    );
    assert_eq!(reader.transport_mut().tags()[0].bank(3).unwrap()[..2], [0, 0]);
}

on_models!(a_reader_that_cannot_select_takes_only_a_lone_tag: mm_classic);

fn twins_are_told_of(name: &str, model: impl Access) {
    assert!(
        !Bench::reader(name, model.clone(), [ONE, TWO]).tag(Some(&bytes(ONE))).is_ok_and(|tag| tag.may_share_epc())
    );
    assert!(!Bench::reader(name, model.clone(), [ONE]).tag(None).unwrap().may_share_epc());
    let mut reader = Bench::reader(name, model, [ONE, ONE]);
    assert!(reader.tag(None).unwrap().may_share_epc());
    let outcome = reader.tag(None).unwrap().set_epc(&bytes(TWO)).map_err(|error| error.kind);
    let changed = reader.transport_mut().tags().iter().filter(|tag| tag.epc() == bytes(TWO)).count();
    // An r2000 would write to both, and its read shows that in time.
    let expected = if name == "r2000" { (Err(ErrorKind::SharedEpc(2)), 0) } else { (Ok(OldEpc::StillInReach), 1) };
    assert_eq!((outcome, changed), expected);
}

on_models!(twins_are_told_of: mm m100 chafon r2000 ex10 uhf860 silion mm_classic);

fn long_transfers_are_split(name: &str, model: impl Access) {
    let (mut reader, data) = (Bench::reader(name, model, [ONE]), Vec::from_iter(0..200_u8));
    let (mut tag, mut read) = (reader.tag(None).unwrap(), [0xFF; 204]);
    tag.write(Bank::User, 3, &data).unwrap();
    tag.read(Bank::User, 2, &mut read).unwrap();
    assert_eq!(read[..], [&[0, 0], &data[..], &[0, 0]].concat());
    assert_eq!(reader.transport_mut().tags()[0].bank(3).unwrap()[6..206], data);
    assert_eq!(reader.transport_mut().count("write_tag"), if name == "accessible" { 50 } else { 4 });
}

on_models!(long_transfers_are_split: mm m100 chafon r2000 ex10 uhf860 chafon_cf silion mm_classic accessible);

fn a_write_to_the_epc_bank_keeps_hold_of_its_tag(name: &str, model: impl Access) {
    let mut reader = Bench::reader(name, model, [TWO, ONE]);
    let mut tag = reader.tag(Some(&bytes(ONE))).unwrap();
    tag.write(Bank::Epc, 2, &[0x30, 0x34]).unwrap();
    tag.write(Bank::Epc, 8, &[0xAB, 0xCD]).unwrap();
    tag.write(Bank::Epc, 1, &[0x38, 0x00]).unwrap();
    assert_eq!(tag.epc(), epc("303400000000000000000001ABCD"));
    assert!(matches!(tag.write(Bank::Epc, 0, &[0, 0]).unwrap_err().kind, ErrorKind::Invalid(_)));
    assert!(matches!(tag.write(Bank::Epc, 1, &[0, 0]).unwrap_err().kind, ErrorKind::Invalid(_)));
    let tags = reader.transport_mut().tags();
    assert_eq!([tags[0].epc(), tags[1].epc()], [bytes(TWO), bytes("303400000000000000000001ABCD")]);
}

on_models!(a_write_to_the_epc_bank_keeps_hold_of_its_tag: mm m100 chafon r2000 ex10 uhf860 chafon_cf silion accessible);

fn passwords_and_locks_do_as_gen2_says(name: &str, model: impl Access) {
    let mut reader = Bench::reader(name, model, [TWO, ONE]);
    let mut tag = reader.tag(Some(&bytes(ONE))).unwrap();
    tag.set_password(Password::Kill, 0x0102_0304).unwrap();
    tag.set_password(Password::Access, 0xA1A2_A3A4).unwrap();
    tag.lock(Area::AccessPassword, Lock::Locked).unwrap();
    // The new one must serve the read-back.
    tag.set_password(Password::Access, 0xB1B2_B3B4).unwrap();
    tag.lock(Area::KillPassword, Lock::OpenForGood).unwrap();
    tag.lock(Area::Epc, Lock::Locked).unwrap();
    tag.lock(Area::User, Lock::LockedForGood).unwrap();
    assert_eq!(tag.lock(Area::User, Lock::Open).unwrap_err().tag_fault(), Some(TagFault::Locked));
    let [other, own] = &reader.transport_mut().tags()[..] else { panic!() };
    assert_eq!((other, own.bank(0).unwrap()), (&TWO.parse().unwrap(), &bytes("01020304B1B2B3B4")[..]));
    let locks = [Area::KillPassword, Area::AccessPassword, Area::Epc, Area::User].map(|area| own.lock(area));
    assert_eq!(locks, [Lock::OpenForGood, Lock::Locked, Lock::Locked, Lock::LockedForGood]);
    reader.tag(Some(&bytes(ONE))).unwrap().kill(0x0102_0304).unwrap();
    assert_eq!(reader.transport_mut().tags(), [TWO.parse().unwrap()]);
}

on_models!(passwords_and_locks_do_as_gen2_says: mm m100 chafon r2000 chafon_cf silion accessible);

fn the_readers_own_selection_is_put_back(name: &str, model: impl Access) {
    let select = match name {
        "mm" => format!("set_epc_match mode=select_alternate epc={TWO}"),
        "m100" => format!("set_select target=sl mask_bits=96 mask={TWO}"),
        _ => format!("set_epc_match mode=set filter.epc={TWO}"),
    };
    let get = select.split(' ').next().unwrap().replace("set_", "get_");
    for is_selecting in [false, true] {
        let (mut reader, stop) =
            (Bench::reader(name, model.clone(), [ONE, TWO]), &*Box::leak(Box::new(AtomicBool::new(false))));
        if is_selecting {
            reader.transport_mut().call(&select);
        }
        let before = reader.transport_mut().call(&get);
        assert_eq!(before.contains(TWO), is_selecting);
        reader.tag(Some(&bytes(ONE))).unwrap().write(Bank::User, 0, &[1, 2]).unwrap();
        assert_eq!(reader.transport_mut().call(&get), before);
        reader.tag(Some(&bytes(ONE))).unwrap().write(Bank::Tid, 0, &[1, 2]).unwrap_err();
        assert_eq!(reader.transport_mut().call(&get), before);
        reader.transport_mut().meddler = Box::new(|command, _| {
            stop.fetch_or(command == "write_tag", Ordering::Relaxed);
            true
        });
        let error = reader.tag(Some(&bytes(ONE))).unwrap().with_stop(stop).write(Bank::User, 1, &[5; 200]).unwrap_err();
        assert_eq!((error.kind, error.words_written, error.is_selection_lost), (ErrorKind::Stopped, 32, false));
        assert_eq!(reader.transport_mut().call(&get), before);
    }
}

on_models!(the_readers_own_selection_is_put_back: mm m100 r2000);
