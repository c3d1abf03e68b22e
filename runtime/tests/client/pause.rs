//! Calls in the middle of an inventory.

use tagwire_runtime::client::{Error, Plan, Polled, Presence};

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
    let mut rest = Vec::new();
    tags.pause_with(|tag| rest.push(tag.epc[0])).unwrap().call(&ask(GET)).unwrap();
    assert!(tags.now() < ms(100));
    assert_eq!((rest, tags.next_tag().unwrap().unwrap().epc[0]), (vec![2], 3));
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
    let mut reader = reader([start, ok(STOP), vec![(1, frame(TAGS, &[2])), (2, frame(GET, &[]))]]);
    let (mut tags, mut rest) = (reader.inventory(Plan::new()), Vec::new());
    tags.next_tag().unwrap();
    tags.pause_with(drop).unwrap().call(&ask(GET)).unwrap();
    tags.stop(|tag| rest.push(tag.epc[0])).unwrap();
    assert_eq!((rest, reader.transport_mut().codes()), (vec![2], vec![START, STOP, GET]));
}

#[cfg(feature = "alloc")]
#[test]
fn a_counted_round_of_listening_runs_to_its_end_and_the_last_loses_no_event() {
    let start = vec![(1, frame(START, &[])), (2, frame(TAGS, &[1])), (900, frame(TAGS, &[2]))];
    let mut reader = reader([start, ok(STOP), vec![(1, frame(TAGS, &[3])), (2, frame(GET, &[]))]]);
    let mut tags = reader.inventory(Plan::new().rounds(1));
    tags.next_tag().unwrap();
    tags.call(&ask(GET)).unwrap();
    assert!(tags.now() > ms(1000));
    assert_eq!(all(tags), [2, 3]);
    assert_eq!(reader.transport_mut().codes(), [START, STOP, GET]);
}

#[cfg(feature = "alloc")]
#[test]
fn an_error_in_the_rest_of_the_round_keeps_its_place_and_does_not_fail_the_call() {
    let items = [&[1][..], &[2], &[], &[3]].map(|item| frame(ITEM, item)).concat();
    let round = vec![(1, items), (2, frame(REFUSAL, &[3]))];
    let mut reader = scripted(ASKED, [ok(START), round, ok(STOP), ok(GET)]);
    let mut tags = reader.inventory(Plan::new().rounds(1));
    tags.next_tag().unwrap();
    tags.call(&ask(GET)).unwrap();
    let rest = Vec::from_iter(tags.map(|read| read.map(|tag| tag.epc[0])));
    assert!(matches!(rest[..], [Ok(2), Err(Error::Misfit { .. }), Ok(3), Err(Error::Refused { .. })]), "{rest:?}");
}

#[test]
fn a_bad_event_is_told_once() {
    let first = vec![(1, frame(START, &[])), (2, frame(TAGS, &[])), (3, frame(TAGS, &[1]))];
    let mut reader = reader([first, ok(STOP), vec![(1, frame(START, &[])), (2, frame(TAGS, &[2]))]]);
    let mut tags = reader.inventory(Plan::new());
    assert!(matches!(tags.next_tag(), Err(Error::Misfit { .. })));
    tags.next_tag().unwrap();
    tags.pause_with(drop).unwrap();
    assert_eq!(*tags.next_tag().unwrap().unwrap().epc, [2]);
}

#[test]
fn the_time_of_a_pause_does_not_count_against_a_tag() {
    let first = vec![(1, frame(START, &[])), (200, frame(TAGS, &[1, 2]))];
    let second = vec![(100, frame(START, &[])), (300, frame(TAGS, &[1]))];
    let mut reader = reader([first, ok(STOP), second]);
    let (mut tags, mut presence, mut gone) = (reader.inventory(Plan::new()), Presence::new(ms(500)), Vec::new());
    while tags.now() < ms(300) {
        tags.poll_presence(&mut presence, ms(10)).unwrap();
    }
    tags.pause_with(drop).unwrap().event(ms(600)).unwrap();
    while tags.now() < ms(2000) {
        if let Polled::Left(tag) = tags.poll_presence(&mut presence, ms(10)).unwrap() {
            gone.push((tag.epc[0], tags.now().as_millis() / 100));
        }
    }
    // The reader is stopped from 0.3 to 1.0 s. The tags are last read at 0.2 and 1.2 s.
    assert_eq!(gone, [(2, 14), (1, 17)]);
}
