//! Calls in the middle of an inventory.

use tagwire_runtime::client::{Error, Plan};

use crate::inventory::{ASKED, all, ok};
use crate::model::*;
use crate::wire::{reader, scripted};

#[cfg(feature = "alloc")]
#[test]
fn a_call_waits_for_the_round_and_loses_no_tag() {
    let many: Vec<u8> = (1..=200).collect();
    let first =
        vec![(1, frame(ITEM, &many)), (2, frame(ITEM, &[201])), (3, frame(TAGS, &[202])), (4, frame(SCAN, &[]))];
    let call = vec![(1, frame(TAGS, &[203])), (2, frame(GET, &[7]))];
    let second = vec![(1, frame(ITEM, &[204])), (2, frame(SCAN, &[]))];
    let mut reader = scripted(ASKED, [ok(START), first, ok(STOP), call, ok(GET), ok(START), second, ok(STOP)]);
    let mut tags = reader.inventory(Plan::new().rounds(2));
    assert_eq!(*tags.next_tag().unwrap().unwrap().epc, [1]);
    assert_eq!(tags.call(&ask(GET)).unwrap(), [7]);
    tags.call(&ask(GET)).unwrap();
    assert_eq!(all(tags), Vec::from_iter(2..=204));
    assert_eq!(reader.transport_mut().codes(), [START, SCAN, STOP, GET, GET, START, SCAN, STOP]);
}

#[cfg(feature = "alloc")]
#[test]
fn a_stop_behind_a_pause_hands_over_what_was_held_and_starts_nothing() {
    let round = vec![(1, frame(ITEM, &[1, 2])), (2, frame(ITEM, &[3])), (3, frame(SCAN, &[]))];
    let mut reader = scripted(ASKED, [ok(START), round, ok(STOP)]);
    let (mut tags, mut rest) = (reader.inventory(Plan::new()), Vec::new());
    tags.next_tag().unwrap();
    tags.pause().unwrap();
    tags.stop(|tag| rest.push(tag.epc[0])).unwrap();
    assert_eq!((rest, reader.transport_mut().codes()), (vec![2, 3], vec![START, SCAN, STOP]));
}

#[test]
fn a_pause_in_the_last_round_does_not_start_the_reader_again() {
    let round = vec![(1, frame(ITEM, &[1, 2, 3])), (3, frame(SCAN, &[]))];
    let mut reader = scripted(ASKED, [ok(START), round, ok(STOP), ok(GET)]);
    let (mut tags, mut rest) = (reader.inventory(Plan::new().rounds(1)), Vec::new());
    tags.next_tag().unwrap();
    tags.pause_with(|tag| rest.push(tag.epc[0])).unwrap().call(&ask(GET)).unwrap();
    assert_eq!((rest, all(tags)), (vec![2, 3], vec![]));
    assert_eq!(reader.transport_mut().codes(), [START, SCAN, STOP, GET]);
}

#[test]
fn a_pause_before_the_first_tag_sends_nothing_of_its_own() {
    let mut reader = scripted(ASKED, [ok(GET), ok(START), ok(SCAN), ok(STOP)]);
    let mut tags = reader.inventory(Plan::new().rounds(1));
    tags.pause_with(drop).unwrap().call(&ask(GET)).unwrap();
    assert_eq!(all(tags), []);
    assert_eq!(reader.transport_mut().codes(), [GET, START, SCAN, STOP]);
}

#[test]
fn a_reader_that_reports_by_itself_is_stopped_at_once_and_started_again() {
    let start = |tag| vec![(1, frame(START, &[])), (2, frame(TAGS, &[tag]))];
    let stop = vec![(1, frame(TAGS, &[2])), (2, frame(STOP, &[]))];
    let mut reader = reader([start(1), stop, ok(GET), start(3)]);
    let mut tags = reader.inventory(Plan::new());
    tags.next_tag().unwrap();
    tags.pause_with(|_| panic!("an event waits in its queue")).unwrap().call(&ask(GET)).unwrap();
    assert!(tags.now() < ms(100));
    assert_eq!(Vec::from_iter(tags.take(2).map(|tag| tag.unwrap().epc[0])), [2, 3]);
    assert_eq!(reader.transport_mut().codes(), [START, STOP, GET, START]);
}

#[test]
fn a_round_that_never_ends_holds_a_pause_up_for_ten_timeouts() {
    let endless = (1..=200).map(|tag| (u64::from(tag) * 100, frame(ITEM, &[tag]))).collect();
    let mut reader = scripted(ASKED, [ok(START), endless, ok(STOP)]);
    let mut tags = reader.inventory(Plan::new());
    tags.next_tag().unwrap();
    tags.pause_with(drop).unwrap();
    assert!((ms(10_000)..ms(11_000)).contains(&tags.now()));
}

#[test]
fn a_reader_that_will_not_stop_fails_the_pause() {
    let round = vec![(1, frame(ITEM, &[1])), (2, frame(SCAN, &[]))];
    let mut reader = scripted(ASKED, [ok(START), round.clone(), vec![(1, frame(REFUSAL, &[3]))], ok(START), round]);
    let mut tags = reader.inventory(Plan::new());
    tags.next_tag().unwrap();
    assert!(matches!(tags.pause_with(drop), Err(Error::Refused { refusal: Refusal(3), .. })));
    assert!(tags.next_tag().unwrap().is_some());
}

#[test]
fn a_stop_behind_a_pause_hands_over_the_events_that_waited() {
    let start = vec![(1, frame(START, &[])), (2, frame(TAGS, &[1]))];
    let mut reader = reader([start, vec![(1, frame(TAGS, &[2])), (2, frame(STOP, &[]))]]);
    let (mut tags, mut rest) = (reader.inventory(Plan::new()), Vec::new());
    tags.next_tag().unwrap();
    tags.pause_with(drop).unwrap();
    tags.stop(|tag| rest.push(tag.epc[0])).unwrap();
    assert_eq!((rest, reader.transport_mut().codes()), (vec![2], vec![START, STOP]));
}
