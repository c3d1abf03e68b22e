//! Failures of tag access are the same for all models.

use tagwire_runtime::access::{Access, Area, Bank, ErrorKind, Lock, Operation};
use tagwire_runtime::client::Error;
use tagwire_runtime::outcome::TagFault::{self, *};

use crate::access::{ONE, TWO};
use crate::bench::{Bench, bytes};
use crate::on_models;

fn each_fault_has_its_name_and_the_readers_refusal(name: &str, model: impl Access) {
    let guarded = "access=11111111 kill=22222222 locked=user,access";
    // These readers give one refusal for a locked tag and a weak one.
    let weak = if ["mm", "r2000", "ex10", "uhf860"].contains(&name) { Locked } else { LowPower };
    let cases: [(&str, u32, &str, TagFault); 9] = [
        (guarded, 0, "write", Locked),
        (guarded, 0x1111_1112, "write", WrongPassword),
        (guarded, 0, "read passwords", Locked),
        (guarded, 0, "unlock", WrongPassword),
        (guarded, 0x1111_1111, "kill", WrongPassword),
        ("", 0, "write tid", Locked),
        ("", 0, "read far", Overrun),
        ("power=low", 0, "write", weak),
        ("", 0, "write to one that has gone", NoTag),
    ];
    for (keys, password, deed, fault) in
        cases.into_iter().filter(|case| case.2 != "unlock" || model.can(Operation::Lock))
    {
        let mut reader = Bench::reader(name, model.clone(), [TWO.to_owned(), format!("{ONE} {keys}")]);
        let before = reader.transport_mut().tags();
        reader.transport_mut().meddler = Box::new(move |command, simulator| {
            simulator.tags_mut().truncate(if fault == NoTag && command == "write_tag" { 1 } else { 2 });
            true
        });
        let mut tag = reader.tag(Some(&bytes(ONE))).unwrap().with_password(password);
        let error = match deed {
            "read passwords" => tag.read(Bank::Reserved, 0, &mut [0; 8]),
            "read far" => tag.read(Bank::Tid, 4, &mut [0; 8]),
            "unlock" => tag.lock(Area::User, Lock::Open),
            "kill" => tag.kill(password),
            "write tid" => tag.write(Bank::Tid, 0, &[1, 2]),
            _ => tag.write(Bank::User, 0, &[1, 2]),
        };
        let error = error.unwrap_err();
        assert_eq!(error.tag_fault(), Some(fault), "{deed} on `{keys}`: {error:?}", error = error.kind);
        assert!(matches!(error.cause, Some(Error::Refused { .. } | Error::Failed { .. })), "{deed}");
        assert_eq!((error.is_no_tag(), error.words_written), (fault == NoTag, 0));
        let bench = reader.transport_mut();
        assert!(before.starts_with(&bench.tags()) && bench.count("write_tag") <= 1, "{deed}: {:?}", bench.commands);
    }
}

on_models!(each_fault_has_its_name_and_the_readers_refusal: mm m100 chafon r2000 ex10 uhf860 chafon_cf silion accessible);

fn a_write_that_goes_unanswered_says_how_far_it_got_and_is_not_sent_again(name: &str, model: impl Access) {
    let (mut reader, mut writes) = (Bench::reader(name, model, [ONE]), 0);
    reader.transport_mut().meddler = Box::new(move |command, _| {
        writes += usize::from(command == "write_tag");
        command != "write_tag" || writes < 3
    });
    let error = reader.tag(None).unwrap().write(Bank::User, 1, &[7; 200]).unwrap_err();
    assert!(matches!(error.cause, Some(Error::Timeout { command: "write_tag", .. })));
    assert_eq!((error.kind, error.words_written, error.is_unsure), (ErrorKind::Reader, 64, true));
    assert!(error.to_string().contains("64 words had been written"), "{error}");
    let bench = reader.transport_mut();
    assert_eq!((bench.count("write_tag"), &bench.tags()[0].bank(3).unwrap()[129..131]), (3, &[7, 0][..]));
}

on_models!(a_write_that_goes_unanswered_says_how_far_it_got_and_is_not_sent_again: mm m100 chafon r2000 ex10 silion mm_classic);

fn an_address_that_the_request_cannot_hold_is_refused_before_any_write(name: &str, model: impl Access) {
    let mut reader = Bench::reader(name, model, [ONE]);
    let error = reader.tag(None).unwrap().write(Bank::User, 200, &[7; 200]).unwrap_err();
    assert_eq!((error.tag_fault(), reader.transport_mut().count("write_tag")), (Some(Overrun), 0));
}

on_models!(an_address_that_the_request_cannot_hold_is_refused_before_any_write: mm chafon r2000 uhf860 mm_classic);

fn a_selection_that_cannot_be_put_back_is_told(name: &str, model: impl Access) {
    let (mut reader, mut has_written) = (Bench::reader(name, model, [ONE]), false);
    reader.transport_mut().meddler = Box::new(move |command, _| {
        has_written |= command == "write_tag";
        !has_written || command == "write_tag" || command == "read_tag"
    });
    let error = reader.tag(None).unwrap().write(Bank::User, 1, &[7, 7]).unwrap_err();
    assert_eq!((error.is_selection_lost, error.words_written), (true, 1));
}

on_models!(a_selection_that_cannot_be_put_back_is_told: mm m100 r2000 chafon_cf);

fn a_change_that_the_tag_does_not_keep_is_found_out(name: &str, model: impl Access) {
    let mut reader = Bench::reader(name, model, [format!("{ONE} kill=00000001")]);
    let fresh = reader.transport_mut().tags();
    reader.transport_mut().meddler = Box::new(move |_, simulator| {
        simulator.tags_mut().clone_from(&fresh);
        true
    });
    let data = [0, 0, 0, 9];
    assert_eq!(reader.tag(None).unwrap().write(Bank::User, 4, &data).unwrap_err().kind, ErrorKind::Differs(5));
    assert_eq!(reader.tag(None).unwrap().set_epc(&data).unwrap_err().kind, ErrorKind::Differs(2));
    assert_eq!(reader.tag(None).unwrap().kill(1).unwrap_err().kind, ErrorKind::Survived);
}

on_models!(a_change_that_the_tag_does_not_keep_is_found_out: mm m100 chafon r2000 ex10 uhf860 chafon_cf silion);
