//! How commands end, the event queue, and uploads.

use std::convert::Infallible;
use std::time::Duration;

use tagwire_runtime::Side;
use tagwire_runtime::blocking::{Reader, Transport};
use tagwire_runtime::client::{Error, Fault, Part, Tap};

use crate::model::*;
use crate::wire::{Script, Wire, reader};

/// How many parts come before the reply, and when that does.
fn parts(code: u8, script: Script) -> Result<(usize, u128), Error<Demo, Infallible>> {
    let mut reader = reader([script]);
    let request = ask(code);
    let mut exchange = reader.send(&request)?;
    let mut count = 0;
    while !matches!(exchange.next_part()?.unwrap(), Part::Reply(_)) {
        count += 1;
    }
    Ok((count, reader.transport_mut().now.as_millis() - 50))
}

fn item(time: u64, first: u8) -> (u64, Vec<u8>) {
    (time, frame(ITEM, &[first]))
}

#[test]
fn the_timeout_starts_again_with_each_item() {
    assert_eq!(parts(SCAN, vec![item(900, 1), item(1800, 1), (2700, frame(SCAN, &[]))]).unwrap(), (2, 2700));
    assert!(matches!(parts(SCAN, vec![item(900, 1)]), Err(Error::Timeout { .. })));
}

#[test]
fn silence_ends_a_command_once_a_first_frame_has_come() {
    assert_eq!(parts(POLL, vec![item(500, 1), item(590, 2), (650, frame(BUTTON, &[]))]).unwrap(), (2, 690));
    assert_eq!(parts(POLL, vec![(500, frame(INTERIM, &[1]))]).unwrap(), (1, 600));
    assert!(matches!(parts(POLL, vec![]), Err(Error::Timeout { .. })));
    assert_eq!(parts(RESET, vec![]).unwrap(), (0, 100));
}

#[test]
fn a_pause_within_an_item_is_no_silence() {
    let split = frame(ITEM, &[2]);
    assert_eq!(parts(POLL, vec![item(1, 1), (2, split[..3].to_vec()), (500, split[3..].to_vec())]).unwrap(), (2, 600));
    assert_eq!(parts(POLL, vec![(1, vec![0xA5, 1, 2, 250]), item(2, 1)]).unwrap(), (1, 152));
}

#[test]
fn a_count_ends_a_command_at_its_last_item() {
    assert_eq!(parts(LIST, vec![item(1, 2), item(300, 2), item(301, 2)]).unwrap(), (2, 300));
}

#[test]
fn a_slow_caller_finds_the_reply_behind_the_backlog() {
    /// Five seconds pass between any two reads, and each gives little.
    struct Slow(Wire);

    impl Transport for Slow {
        type Error = Infallible;

        fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<Infallible>> {
            self.0.now += ms(5000);
            self.0.read(&mut buffer[..100], timeout)
        }

        fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<Infallible>> {
            self.0.write(bytes, timeout)
        }

        fn now(&mut self) -> Duration {
            self.0.now
        }
    }
    let backlog = [frame(BUTTON, &[0; 200]).repeat(9), frame(GET, &[7])].concat();
    let mut reader = Reader::new(Demo::default(), Slow(reader([vec![(1, backlog)]]).into_transport()));
    assert_eq!(reader.call(&ask(GET)).unwrap(), [7]);
}

#[test]
fn refusals_misfits_and_bad_requests_are_told_apart() {
    let mut reader = reader([vec![(1, frame(REFUSAL, &[3]))], vec![(1, frame(POWER, &[1, 2]))]]);
    assert!(matches!(reader.call(&ask(GET)), Err(Error::Refused { command: "get", refusal: Refusal(3), .. })));
    assert!(matches!(reader.call(&ask(POWER)), Err(Error::Misfit { .. })));
    assert!(matches!(reader.call(&Ask(GET, vec![0; 256])), Err(Error::Encode(_))));
    assert_eq!(reader.transport_mut().codes(), [GET, POWER]);
    assert!(parts(POWER, vec![(1, frame(POWER, &[1, 2])), (2, frame(POWER, &[1]))]).is_ok());
}

#[test]
fn a_misfit_item_is_told_in_its_place_however_the_command_ends() {
    for (code, end) in [(SCAN, vec![(200, frame(SCAN, &[]))]), (POLL, vec![]), (LIST, vec![])] {
        // The misfit is all that keeps the pause between the items below the silence that ends `POLL`.
        let mut reader = reader([[vec![item(1, 2), (80, frame(ITEM, &[])), item(160, 2)], end].concat()]);
        let request = ask(code);
        let mut exchange = reader.send(&request).unwrap();
        assert!(matches!(exchange.next_part(), Ok(Some(Part::Item(_)))));
        assert!(matches!(exchange.next_part(), Err(Error::Misfit { command: Some(_), .. })));
        assert!(matches!(exchange.next_part(), Ok(Some(Part::Item(_)))));
        assert!(matches!(exchange.next_part(), Ok(Some(Part::Reply(_)))));
        assert!(matches!(exchange.next_part(), Ok(None)));
    }
}

#[test]
fn a_misfit_is_not_the_silence_that_means_success() {
    assert!(matches!(parts(RESET, vec![(1, frame(REFUSAL, &[]))]), Err(Error::Misfit { .. })));
}

#[test]
fn the_users_timeout_replaces_the_definitions() {
    let mut reader = reader([vec![(3000, frame(GET, &[7]))]]);
    reader.set_timeout(Some(std::time::Duration::MAX));
    assert_eq!(reader.call(&ask(GET)).unwrap(), [7]);
}

#[test]
fn a_full_queue_tells_how_many_events_are_missing_and_where() {
    let events: Vec<u8> = (0..3000).flat_map(|index| frame(BUTTON, &[index as u8; 100])).collect();
    let mut reader = reader([vec![(1, events), (2, frame(GET, &[])), (3, frame(BUTTON, &[1]))]]);
    reader.call(&ask(GET)).unwrap();
    let mut kept = 0;
    let error = loop {
        match reader.event(ms(10)) {
            Ok(event) => assert_eq!(event.unwrap(), [kept as u8; 100]),
            Err(error) => break error,
        }
        kept += 1;
    };
    assert!(matches!(error, Error::EventsLost(lost) if kept > 0 && kept + lost == 3000));
    assert_eq!(reader.event(ms(10)).unwrap(), Some(&[1][..]));
}

#[test]
fn the_rest_of_a_dropped_answer_never_reaches_the_next_command() {
    let old = vec![item(800, 1), item(1600, 1), (2400, frame(SCAN, &[1]))];
    let mut reader = reader([old, vec![(900, frame(SCAN, &[2]))]]);
    drop(reader.send(&ask(SCAN)).unwrap());
    assert_eq!(reader.call(&ask(SCAN)).unwrap(), [2]);
}

#[test]
fn endless_items_do_not_hold_up_the_command_that_stops_them() {
    let mut reader = reader([(1..900).map(|index| item(index * 20, 1)).collect(), vec![(1, frame(STOP, &[]))]]);
    drop(reader.send(&ask(SCAN)).unwrap());
    reader.call(&ask(STOP)).unwrap();
    assert_eq!(reader.transport_mut().now, ms(1051));
}

#[test]
fn an_image_goes_in_chunks_and_is_finished() {
    let mut reader = reader([CHUNK, CHUNK, FINISH].map(|code| vec![(1, frame(code, &[]))]));
    let mut progress = vec![];
    reader.upload(&[1, 2, 3, 4, 5], |done| progress.push(done)).unwrap();
    assert_eq!(progress, [4, 5]);
    assert_eq!(
        reader.into_transport().written,
        [frame(CHUNK, &[0, 1, 2, 3, 4]), frame(CHUNK, &[1, 5]), frame(FINISH, &[])]
    );
}

#[test]
fn a_bad_size_or_a_refused_chunk_stops_an_upload() {
    let mut reader = reader([vec![(1, frame(CHUNK, &[]))], vec![(1, frame(REFUSAL, &[3]))]]);
    assert!(matches!(reader.upload(&[], drop), Err(Error::ImageSize { .. })));
    assert!(matches!(reader.upload(&[0; 11], drop), Err(Error::ImageSize { .. })));
    assert_eq!(reader.upload(&[0; 10], drop).unwrap_err().to_string(), "the reader refuses chunk 1: status 3");
    assert_eq!(reader.transport_mut().codes(), [CHUNK, CHUNK]);
}

#[test]
fn an_error_has_the_refusal_as_its_source() {
    let error = reader([vec![(1, frame(REFUSAL, &[3]))]]).call(&ask(GET)).map(drop).unwrap_err();
    assert_eq!(std::error::Error::source(&error).unwrap().downcast_ref(), Some(&Refusal(3)));
}

#[test]
fn a_tap_shows_each_side_s_bytes() {
    let (wire, mut shown) = (reader([vec![(1, vec![0]), (2, frame(GET, &[7]))]]).into_transport(), Vec::new());
    let tap = Tap::new(wire, |from, bytes: &[u8]| shown.push((from, bytes.to_vec())));
    Reader::new(Demo::default(), tap).call(&ask(GET)).unwrap();
    assert_eq!(shown, [(Side::Host, frame(GET, &[])), (Side::Reader, vec![0]), (Side::Reader, frame(GET, &[7]))]);
}

#[cfg(feature = "alloc")]
#[test]
fn owned_replies_can_be_collected() {
    let mut reader = reader([1, 2].map(|reply| vec![(1, frame(GET, &[reply]))]));
    assert_eq!([(); 2].map(|()| reader.call_owned(&ask(GET)).unwrap()), [[1], [2]]);
}
