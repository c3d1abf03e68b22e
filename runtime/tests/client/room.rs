//! Readers and decoders with little room.

use tagwire_runtime::blocking::Reader;
use tagwire_runtime::client::{Error, Plan};
use tagwire_runtime::{Damage, Decoder, Piece, RoomFor, Side};

use crate::inventory::{ASKED, ok};
use crate::model::*;
use crate::wire::{Script, Wire, reader};

/// A frame has five bytes besides its payload.
fn small(answers: impl IntoIterator<Item = Script>) -> Reader<Demo, Wire, RoomFor<16, 22>> {
    Reader::with_room(ASKED, reader(answers).into_transport(), RoomFor)
}

#[test]
fn a_frame_that_fills_the_room_is_read_wherever_it_begins() {
    for before in 0..20 {
        let mut reader = small([vec![(1, [vec![0; before], frame(GET, &[7; 11])].concat())]]);
        assert_eq!(reader.call(&ask(GET)).unwrap(), [7; 11], "behind {before} bytes");
    }
}

#[test]
fn one_byte_more_is_an_error_and_the_next_call_works() {
    let mut reader = small([vec![(1, frame(GET, &[7; 12]))], vec![(1, frame(GET, &[8]))]]);
    let error = reader.call(&ask(GET)).unwrap_err();
    assert_eq!(error.to_string(), "a frame is lost, as it has more than the 16 bytes that `RoomFor` allows");
    assert_eq!(reader.call(&ask(GET)).unwrap(), [8]);
}

#[test]
fn a_large_event_does_not_fail_a_call_and_is_told_among_the_events() {
    let large = || frame(BUTTON, &[7; 20]);
    let mut reader = small([vec![(1, large()), (2, frame(GET, &[8]))], ok(GET), vec![]]);
    assert_eq!(reader.call(&ask(GET)).unwrap(), [8]);
    assert!(matches!(reader.event(ms(0)), Err(Error::FrameTooLarge { .. })));
    assert_eq!(reader.event(ms(0)).unwrap(), None);

    reader.transport_mut().play(vec![(0, large())]);
    reader.call(&ask(GET)).unwrap();
    assert!(matches!(reader.call(&ask(GET)), Err(Error::Timeout { .. })));
}

#[test]
fn an_inventory_tells_of_each_large_frame_once_and_goes_on() {
    // Each of its bytes looks like the start of another.
    let large = frame(ITEM, &[0xA5; 60]);
    let round = vec![(1, [large, frame(ITEM, &[1])].concat()), (200, frame(ITEM, &[2; 40])), (300, frame(SCAN, &[]))];
    let mut reader = small([ok(START), round, ok(STOP)]);
    let told = reader.inventory(Plan::new().rounds(1)).map(|read| match read {
        Ok(tag) => tag.epc.to_string(),
        Err(error) => format!("{error:?}"),
    });
    assert_eq!(Vec::from_iter(told), ["FrameTooLarge { room: 16 }", "01", "FrameTooLarge { room: 16 }"]);
}

#[test]
fn the_queue_has_the_size_that_was_chosen() {
    let events = [1, 2, 3].map(|event| frame(BUTTON, &[event])).concat();
    let mut reader = small([vec![(1, events), (2, frame(GET, &[]))]]);
    reader.call(&ask(GET)).unwrap();
    assert_eq!(reader.event(ms(0)).unwrap(), Some(&[1][..]));
    assert_eq!(reader.event(ms(0)).unwrap(), Some(&[2][..]));
    assert!(matches!(reader.event(ms(0)), Err(Error::EventsLost(1))));
}

#[test]
fn a_decoder_finds_the_same_in_reads_of_any_size() {
    let stream = [frame(GET, &[1; 11]), frame(GET, &[2; 12]), frame(GET, &[3]), frame(GET, &[4; 11])].concat();
    for size in 1..=stream.len() {
        let (mut decoder, mut found) = (Decoder::with_room(Demo::default(), Side::Reader, RoomFor::<16>), Vec::new());
        for mut read in stream.chunks(size) {
            while let Some(piece) = decoder.next(&mut read) {
                match piece {
                    Piece::Frame(frame) => found.push(Ok(frame.payload[0])),
                    Piece::Noise(noise) if noise.damage == Damage::NoStart => {}
                    Piece::Noise(noise) => found.push(Err(noise.damage)),
                }
            }
        }
        assert_eq!(found, [Ok(1), Err(Damage::TooLarge), Ok(3), Ok(4)], "in reads of {size}");
    }
}
