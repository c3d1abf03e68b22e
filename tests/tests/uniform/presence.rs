//! Tags that come and go.

use std::time::Duration;

use tagwire_runtime::Inventory;
use tagwire_runtime::blocking::{Reader, Transport};
use tagwire_runtime::client::{Plan, Polled, Presence};
use tagwire_tests::dialogue::Dialogue;

use crate::access::{ONE, TWO};
use crate::bench::{Bench, dynamic, generated};
use crate::on_models;

/// Each change within so many half seconds: `+` or `-`, and the EPC's last digit.
fn changes(
    reader: &mut Reader<impl Inventory, impl Transport>,
    plan: Plan,
    absence: u64,
    halves: u64,
) -> Vec<(String, u64)> {
    let (mut presence, mut all) = (Presence::new(Duration::from_millis(absence)), Vec::new());
    let (start, mut half) = (reader.transport_mut().now(), 0);
    let mut tags = reader.inventory(plan);
    while half < halves {
        match tags.poll_presence(&mut presence, Duration::from_millis(100)) {
            Ok(Polled::Arrived(tag)) => all.push((format!("+{:X}", tag.epc[11] & 15), half)),
            Ok(Polled::Left(tag)) => all.push((format!("-{:X}", tag.epc[11] & 15), half)),
            _ => {}
        }
        half = (tags.now() - start).as_millis() as u64 / 500;
    }
    all
}

fn a_tag_arrives_once_and_leaves_after_its_absence(name: &str, model: impl Inventory) {
    let mut reader =
        Bench::reader(name, model, [ONE.to_owned(), format!("{TWO} arrives=1050ms leaves=2050ms every=4s")]);
    let expected = [("+1", 0), ("+2", 2), ("-2", 6), ("+2", 10)].map(|(change, half)| (change.to_owned(), half));
    assert_eq!(changes(&mut reader, Plan::new(), 1100, 12), expected);
}

on_models!(a_tag_arrives_once_and_leaves_after_its_absence: mm m100 chafon r2000 ex10 uhf860 chafon_cf silion mm_classic rf385 llrp);

fn a_silent_reader_makes_no_tag_leave(name: &str, model: impl Inventory) {
    let (mut reader, mut rounds) = (Bench::reader(name, model, [ONE]), 0);
    reader.transport_mut().meddler = Box::new(move |_, _| {
        rounds += 1;
        !(3..6).contains(&rounds)
    });
    assert_eq!(changes(&mut reader, Plan::new(), 500, 20), [("+1".to_owned(), 0)]);
}

on_models!(a_silent_reader_makes_no_tag_leave: mm m100);

/// The manual's packets of event type 4.
const ARRIVED: &str = "< 01 FF 11 16 49 00 B7 0D DF C2 0E 30 00 E2 80 68 94 20 00 50 00 7E A0 64 D0 00 68 23\n";
const REMOVED: &str = "< 01 FF 11 16 52 00 C2 0D D9 E6 0E 30 00 E2 80 68 94 20 00 50 00 7E A0 64 D0 00 3A F4\n";

fn the_readers_own_word_counts(_: &str, model: impl Inventory) {
    let reader = |script: &[&str]| Reader::new(model.clone(), Dialogue::new(&script.concat(), 64));
    let names = |all: Vec<(String, u64)>| Vec::from_iter(all.into_iter().map(|own| own.0));
    assert_eq!(names(changes(&mut reader(&[ARRIVED]), Plan::passive(), 100, 4)), ["+0"]);
    assert_eq!(names(changes(&mut reader(&[REMOVED, ARRIVED, REMOVED]), Plan::passive(), 60_000, 4)), ["+0", "-0"]);
    // Without `poll_presence` a removal is no read, and stays an event.
    let mut reader = reader(&[REMOVED]);
    assert!(reader.inventory(Plan::passive().rounds(1)).next_tag().is_ok_and(|tag| tag.is_none()));
    assert!(reader.event(Duration::ZERO).is_ok_and(|event| event.is_some()));
}

on_models!(the_readers_own_word_counts: rf385);

#[test]
fn the_simulator_says_that_a_tag_has_gone_where_it_says_that_it_has_come() {
    for form in ["presence_lines", "presence_packets"] {
        let bench = Bench::new(
            &dynamic("rf385").with_setting("tag_event_type", form).unwrap(),
            [format!("{ONE} leaves=1200ms")],
        );
        let all = changes(&mut Reader::new(generated::rf385::Model::new(), bench), Plan::new(), 60_000, 4);
        assert_eq!(all, [("+1".to_owned(), 0), ("-1".to_owned(), 2)]);
    }
}
