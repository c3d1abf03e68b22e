//! What goes wrong on real wires.

use tagwire_runtime::client::{Error, Instead, Part};

use crate::model::*;
use crate::wire::{Script, reader};

/// The reply to a first call, and how many milliseconds it took from the request, which waits out one idle gap.
fn answer(request: Ask, script: Script) -> (Vec<u8>, u128) {
    let mut reader = reader([script]);
    let reply = reader.call(&request).unwrap().to_vec();
    (reply, reader.transport_mut().now.as_millis() - 50)
}

#[test]
fn a_frame_split_anywhere_by_a_long_pause_is_whole() {
    let payload = [&[0xA5, 0x0D][..], &frame(BUTTON, &[1]), &frame(ITEM, &[2])].concat();
    let reply = frame(SCAN, &payload);
    for cut in 1..reply.len() {
        let script = vec![(5, reply[..cut].to_vec()), (900, reply[cut..].to_vec())];
        assert_eq!(answer(ask(SCAN), script), (payload.clone(), 900), "cut at {cut}");
    }
}

#[test]
fn hundreds_of_frames_in_one_read_all_arrive() {
    let items: Vec<_> = (0..=255).map(|tag| frame(ITEM, &[tag])).collect();
    let mut reader = reader([vec![(5, [items.concat(), frame(SCAN, &[])].concat())]]);
    let request = ask(SCAN);
    let mut exchange = reader.send(&request).unwrap();
    for item in items {
        assert_eq!(exchange.next_part().unwrap(), Some(Part::Item((Header { address: OURS, code: ITEM }, item))));
    }
    assert_eq!(exchange.next_part().unwrap(), Some(Part::Reply(&[][..])));
    assert_eq!(exchange.next_part().unwrap(), None);
}

#[test]
fn a_valid_reply_inside_a_payload_is_only_payload() {
    let inner = frame(GET, &[9]);
    let script = frame(GET, &inner).into_iter().zip(0..).map(|(byte, time)| (time, vec![byte])).collect();
    assert_eq!(answer(ask(GET), script).0, inner);
}

#[test]
fn a_reply_within_the_claimed_length_of_a_damaged_frame_is_found() {
    let mut bad = frame(BUTTON, &frame(GET, &[7]));
    *bad.last_mut().unwrap() ^= 1;
    assert_eq!(answer(ask(GET), vec![(5, bad)]), (vec![7], 5));
    let cut = frame(BUTTON, &[0; 4])[..5].to_vec();
    assert_eq!(answer(ask(GET), vec![(5, cut), (6, frame(GET, &[7]))]), (vec![7], 6));
}

#[test]
fn a_false_start_costs_one_idle_gap_and_no_event() {
    let mut reader = reader([vec![(5, [vec![0xA5, 1, 2, 250], frame(BUTTON, &[1]), frame(GET, &[7])].concat())]]);
    assert_eq!(reader.call(&ask(GET)).unwrap(), [7]);
    assert_eq!(reader.transport_mut().now, ms(50 + 55));
    assert_eq!(reader.event(ms(0)).unwrap(), Some(&[1][..]));
}

#[test]
fn a_false_start_before_an_event_is_given_up_after_the_timeout() {
    let mut reader = reader([]);
    reader.transport_mut().play(vec![(0, [vec![0xA5, 1, 2, 250], frame(BUTTON, &[1])].concat())]);
    assert_eq!(reader.event(ms(999)).unwrap(), None);
    assert_eq!(reader.event(ms(1)).unwrap(), Some(&[1][..]));
}

#[test]
fn a_reader_that_is_streaming_when_the_port_opens_answers() {
    let event = frame(TAGS, b"\xA512\r\n");
    for cut in 1..event.len() {
        let mut reader = reader([vec![(7, frame(GET, &[7]))]]);
        reader.transport_mut().play(vec![(0, event[cut..].to_vec())]);
        reader.transport_mut().play((1..500).map(|index| (index * 5, event.clone())).collect());
        assert_eq!(reader.call(&ask(GET)).unwrap(), [7]);
        assert!(reader.transport_mut().now < ms(200));
    }
}

#[test]
fn the_first_reply_can_be_a_line_with_no_checksum() {
    assert_eq!(answer(ask(LINE), vec![(1, b"42\r\n".to_vec())]), (vec![4, 2], 1));
    assert_eq!(answer(ask(LINE), vec![(1, b"42\r".to_vec())]), (vec![4, 2], 51));
}

#[test]
fn events_before_and_during_a_call_are_kept_in_order() {
    let split = frame(BUTTON, &[2]);
    let script =
        vec![(1, split[3..].to_vec()), (2, frame(BUTTON, &[3])), (3, frame(GET, &[7])), (4, frame(TAGS, &[4]))];
    let mut reader = reader([script]);
    reader.transport_mut().play(vec![(0, frame(BUTTON, &[1])), (0, split[..3].to_vec())]);
    assert_eq!(reader.call(&ask(GET)).unwrap(), [7]);
    for event in 1..=4 {
        assert_eq!(reader.event(ms(10)).unwrap(), Some(&[event][..]));
    }
    assert_eq!(reader.event(ms(10)).unwrap(), None);
}

#[test]
fn a_late_reply_is_not_given_to_the_next_command() {
    let late = frame(GET, &[1]);
    // It is waiting whole, or has begun, when the next request goes.
    for rest_at in [1100, 1210] {
        let first = vec![(1100, late[..2].to_vec()), (rest_at, late[2..].to_vec())];
        let mut reader = reader([first, vec![(20, frame(GET, &[2]))]]);
        assert!(matches!(reader.call(&ask(GET)), Err(Error::Timeout { .. })));
        reader.transport_mut().now += ms(200);
        assert_eq!(reader.call(&ask(GET)).unwrap(), [2]);
    }
    assert_eq!(answer(ask(GET), vec![(1, frame(POWER, &[1])), (2, frame(GET, &[2]))]).0, [2]);
}

#[test]
fn an_echo_is_skipped_with_any_frame_inside_it() {
    let request = Ask(POWER, frame(REFUSAL, &[1]));
    let mut script: Script = frame(POWER, &request.1).into_iter().map(|byte| (1, vec![byte])).collect();
    script.push((9, frame(POWER, &[26])));
    assert_eq!(answer(request, script), (vec![26], 9));

    let mut reader = reader([vec![(1, frame(POWER, &[]))]]);
    assert!(matches!(reader.call(&ask(POWER)), Err(Error::Timeout { .. })), "an echo is no misfit");
}

#[test]
fn an_echo_that_could_be_the_reply_is_skipped_only_on_the_users_word() {
    assert_eq!(answer(Ask(GET, vec![1]), vec![(1, frame(GET, &[1]))]).0, [1]);
    for reply in [1, 2] {
        let mut reader = reader([vec![(1, frame(GET, &[1])), (9, frame(GET, &[reply]))]]);
        reader.set_echo(true);
        assert_eq!(reader.call(&Ask(GET, vec![1])).unwrap(), [reply]);
        assert_eq!(reader.transport_mut().now, ms(59));
    }
}

#[test]
fn frames_from_another_address_are_not_ours() {
    let other = [frame_from(2, GET, &[1]), frame_from(2, BUTTON, &[1]), frame_from(2, REFUSAL, &[1])].concat();
    let mut reader = reader([vec![(1, other), (2, frame(GET, &[7]))]]);
    assert_eq!(reader.call(&ask(GET)).unwrap(), [7]);
    assert_eq!(reader.event(ms(0)).unwrap(), None);
}

#[test]
fn no_answer_is_a_timeout_with_advice_and_no_second_request() {
    let mut reader = reader([(1..400).map(|index| (index * 10, frame(BUTTON, &[1]))).collect()]);
    let message = reader.call(&ask(GET)).unwrap_err().to_string();
    assert_eq!(
        message,
        "no answer to `get` within 1000 ms; the reader sends sound frames, but none answers this request"
    );
    assert_eq!((reader.transport_mut().now, reader.transport_mut().codes()), (ms(1050), vec![GET]));
}

#[test]
fn a_write_that_makes_no_progress_times_out() {
    let mut reader = reader([vec![(1, frame(POWER, &[7]))]]);
    reader.transport_mut().stalled = true;
    assert!(matches!(reader.call(&ask(GET)), Err(Error::Timeout { .. })));
    reader.transport_mut().stalled = false;
    assert_eq!(reader.call(&ask(POWER)).unwrap(), [7]);
    assert_eq!(reader.transport_mut().codes(), [POWER]);
}

#[test]
fn a_close_is_prompt_and_loses_nothing_that_came_before_it() {
    let last = [frame(BUTTON, &[1]), vec![0xA5, 1, 2, 250], frame(GET, &[7])].concat();
    let mut reader = reader([vec![(5, last), (6, vec![])]]);
    assert_eq!(reader.call(&ask(GET)).unwrap(), [7]);
    assert!(matches!(reader.call(&ask(GET)), Err(Error::Closed)));
    assert_eq!(reader.event(ms(500)).unwrap(), Some(&[1][..]));
    assert!(matches!(reader.event(ms(500)), Err(Error::Closed)));
    let wire = reader.into_transport();
    assert!(wire.now == ms(56) && wire.reads < 9 && wire.written.len() == 1, "{wire:?}");
}

#[test]
fn a_timeout_tells_what_came_instead() {
    let instead = |bytes: Vec<u8>| match reader([vec![(5, bytes)]]).call(&ask(GET)) {
        Err(Error::Timeout { instead, .. }) => instead,
        other => panic!("{other:?}"),
    };
    let mut damaged = frame(GET, &[7]);
    *damaged.last_mut().unwrap() ^= 1;
    assert!(matches!(instead(damaged), Instead::Noise(tagwire_runtime::Damage::Checksum { .. })));
    assert_eq!(instead(frame(BUTTON, &[1])), Instead::OtherFrames);
    assert!(matches!(reader([]).call(&ask(GET)), Err(Error::Timeout { instead: Instead::Silence, .. })));
}
