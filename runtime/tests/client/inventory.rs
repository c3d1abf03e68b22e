//! Tag reads.

use tagwire_runtime::blocking::Tags;
use tagwire_runtime::client::{Error, Plan, Polled};

use crate::model::*;
use crate::wire::{Script, Wire, reader, scripted};

pub const ASKED: Demo = Demo { round: Some(SCAN) };

pub fn ok(code: u8) -> Script {
    vec![(1, frame(code, &[]))]
}

pub fn all(tags: Tags<'_, Demo, Wire>) -> Vec<u8> {
    tags.map(|tag| tag.unwrap().epc[0]).collect()
}

#[test]
fn rounds_give_every_tag_of_items_and_events() {
    let many: Vec<u8> = (0..255).collect();
    let first = vec![(1, frame(ITEM, &many)), (2, frame(TAGS, &[1])), (3, frame(BUTTON, &[9])), (4, frame(SCAN, &[]))];
    let empty = vec![(1, frame(INTERIM, &[NO_TAG])), (2, frame(REFUSAL, &[NO_TAG])), (2, frame(ITEM, &[2]))];
    let mut reader = scripted(ASKED, [ok(START), first, empty, ok(STOP)]);
    assert_eq!(all(reader.inventory(Plan::new().rounds(2))), [many, vec![1, 2]].concat());
    assert_eq!(reader.transport_mut().codes(), [START, SCAN, SCAN, STOP]);
    assert_eq!(reader.event(ms(0)).unwrap(), Some(&[9][..]));
    assert_eq!(reader.event(ms(0)).unwrap(), None);
}

#[test]
fn a_passive_inventory_sends_nothing_and_begins_with_the_queued_tags() {
    let queued = [frame(BUTTON, &[8]), frame(TAGS, &[1]), frame(BUTTON, &[9]), frame(TAGS, &[2]), frame(GET, &[])];
    let mut reader = reader([vec![(1, queued.concat()), (1500, frame(TAGS, &[3])), (2500, frame(TAGS, &[4]))]]);
    reader.call(&ask(GET)).unwrap();
    assert_eq!(all(reader.inventory(Plan::passive().rounds(2))), [1, 2, 3]);
    assert_eq!(reader.transport_mut().codes(), [GET]);
    for event in [8, 9, 4] {
        assert_eq!(reader.event(ms(1000)).unwrap(), Some(&[event][..]));
    }
}

#[test]
fn a_bounded_wait_returns_on_time_and_sends_nothing_twice() {
    let mut reader = scripted(ASKED, [ok(START), vec![(500, frame(ITEM, &[1]))]]);
    let mut tags = reader.inventory(Plan::new());
    for wait in [0, 100, 0, 100, 100] {
        assert_eq!(tags.poll(ms(wait)).unwrap(), Polled::Pending);
    }
    drop(tags);
    assert_eq!((reader.transport_mut().now, reader.transport_mut().codes()), (ms(300), vec![START, SCAN]));
}

#[test]
fn stop_ends_an_endless_round_and_hands_over_the_last_tags() {
    let endless = (1..=110).map(|tag| (u64::from(tag) * 10, frame(ITEM, &[tag]))).collect();
    let mut reader = scripted(ASKED, [ok(START), endless, vec![(200, frame(STOP, &[]))]]);
    let mut tags = reader.inventory(Plan::new());
    let mut seen = vec![tags.next_tag().unwrap().unwrap().epc[0]];
    tags.stop(|tag| seen.push(tag.epc[0])).unwrap();
    assert_eq!(seen, (1..=110).collect::<Vec<_>>());
    assert_eq!(reader.transport_mut().codes(), [START, SCAN, STOP]);
}

#[test]
fn a_misfit_among_items_is_told_whichever_message_it_resembles() {
    let mut reader = scripted(ASKED, [ok(START), vec![(1, frame(REFUSAL, &[])), (2, frame(SCAN, &[]))], ok(STOP)]);
    let mut tags = reader.inventory(Plan::new().rounds(1));
    assert!(matches!(tags.next_tag(), Err(Error::Misfit { .. })));
    assert_eq!(tags.next_tag().unwrap(), None);
}

#[test]
fn it_tells_what_was_answered_and_what_remains() {
    let no_tag = vec![(1, frame(REFUSAL, &[NO_TAG]))];
    let mut reader = scripted(ASKED, [ok(START), ok(SCAN), no_tag, vec![(1, vec![])]]);
    let mut tags = reader.inventory(Plan::new().rounds(5));
    assert!(matches!(tags.next_tag(), Err(Error::Closed)));
    assert_eq!((tags.answered(), tags.remaining()), (3, Plan::new().rounds(3)));
}

#[test]
fn trouble_is_told_and_the_inventory_goes_on() {
    let troubled = vec![(1, frame(INTERIM, &[2])), (2, frame(ITEM, &[])), (3, frame(REFUSAL, &[3]))];
    let last = vec![(1, frame(ITEM, &[1])), (2, frame(REFUSAL, &[4]))];
    let mut reader = scripted(ASKED, [ok(START), troubled, vec![], last, ok(STOP)]);
    let mut tags = reader.inventory(Plan::new());
    assert_eq!(tags.poll(ms(500)).unwrap(), Polled::Interim(Refusal(2)));
    assert!(matches!(tags.next_tag(), Err(Error::Misfit { .. })));
    assert!(matches!(tags.next_tag(), Err(Error::Refused { .. })));
    assert!(matches!(tags.next_tag(), Err(Error::Timeout { .. })));
    assert_eq!(*tags.next_tag().unwrap().unwrap().epc, [1]);
    assert!(matches!(tags.stop(drop), Err(Error::Refused { refusal: Refusal(4), .. })));
    assert_eq!(reader.transport_mut().codes().last(), Some(&STOP));
}

#[test]
fn the_iterator_goes_on_after_an_error_and_ends_after_a_close() {
    let last = vec![(1, frame(ITEM, &[1])), (2, vec![])];
    let mut reader = scripted(ASKED, [ok(START), vec![(1, frame(REFUSAL, &[3]))], last]);
    let mut tags = reader.inventory(Plan::new());
    let told = Vec::from_iter(tags.by_ref().take(9));
    assert!(matches!(told[..], [Err(Error::Refused { .. }), Ok(_), Err(Error::Closed)]), "{told:?}");
    assert!(tags.next().is_none());
}
