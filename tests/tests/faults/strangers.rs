//! Sound frames that are not the answer: events, echoes and other readers.

use tagwire_codegen::ir::Kind;
use tagwire_runtime::{Framing, Side};

use crate::cases::{Case, Subject, always, for_cases, for_subjects};
use crate::client::Heard;
use crate::wire::ms;

fn has_events(subject: &Subject) -> bool {
    subject.engine.model().messages_of(Kind::Event).next().is_some()
}

#[test]
fn events_between_request_and_reply_are_kept_and_never_taken_for_it() {
    for_subjects(has_events, |subject| {
        for ((event, case), count) in subject.events.iter().flat_map(|pair| [(pair, 1), (pair, 300)]) {
            let (mut client, _) = case.survives(vec![(5, [event.bytes.repeat(count), case.answer()].concat())]);
            let events: Vec<_> = std::iter::from_fn(|| client.event(ms(0))).collect();
            assert_eq!(events, vec![event.json(case.model()); count], "{case}");
        }
        subject.events.len()
    });
}

#[test]
fn a_reader_that_is_streaming_when_the_port_opens_answers() {
    let streams =
        |subject: &Subject| has_events(subject) || subject.engine.model().messages_of(Kind::Item).next().is_some();
    for_subjects(streams, |subject| {
        // A model without events streams the items of a command that another program began.
        let items = subject.cases.iter().filter_map(|other| {
            let item = &other.answers[0];
            let case = subject.cases.iter().find(|case| !case.awaits(&item.header))?;
            (other.model().messages[item.message].kind == Kind::Item).then_some((item, case))
        });
        let streamed: Vec<_> = subject.events.iter().map(|(event, case)| (event, case)).chain(items).collect();
        for (frame, case) in &streamed {
            for cut in 1..frame.bytes.len() {
                let (mut client, wire) = case.connect([vec![(7, case.answer())]]);
                wire.borrow_mut().play(vec![(0, frame.bytes[cut..].to_vec())]);
                wire.borrow_mut().play((1..200).map(|index| (index * 5, frame.bytes.clone())).collect());
                let heard = client.exchange(&case.request.bytes);
                assert_eq!(heard, case.expected(), "{case}, from byte {cut} of {:02X?}", frame.bytes);
            }
        }
        streamed.len()
    });
}

/// Whether the request's bytes, heard back, are a sound reply or item of its own.
fn echo_is_an_answer(case: &Case) -> bool {
    let (engine, bytes, mut scratch) = (case.asked(), &case.request.bytes, case.engine.scratch());
    let split = engine.split(Side::Reader, bytes, &mut scratch, true);
    let decoded = split.ok().and_then(|split| engine.decode(Side::Reader, &split.frame(bytes, &scratch)).ok());
    decoded.is_some_and(|decoded| matches!(case.model().messages[decoded.message].kind, Kind::Reply | Kind::Item))
}

#[test]
fn an_echo_is_skipped() {
    for_cases(always, |case| {
        let script = vec![(1, case.request.bytes.clone()), (9, case.answer())];
        if !echo_is_an_answer(case) {
            case.survives(script.clone());
        }
        let (mut client, _) = case.connect([script]);
        client.set_echo(true);
        assert_eq!(client.exchange(&case.request.bytes), case.expected(), "{case}, told of the echo");
        true
    });
}

#[test]
fn an_answer_from_another_address_is_not_ours() {
    let has_address = |subject: &Subject| {
        subject
            .engine
            .model()
            .address
            .map(|address| address.field)
            .is_some_and(|field| subject.layouts()[0].header.contains(&field))
    };
    for_cases(has_address, |case| {
        let (ours, theirs) = (case.at(1), case.at(2));
        ours.survives(vec![(1, theirs.answer()), (5, ours.answer())]);
        let heard = ours.connect([vec![(1, theirs.answer())]]).0.exchange(&ours.request.bytes);
        assert!(matches!(heard[..], [Heard::Timeout(_) | Heard::Reply(serde_json::Value::Null)]), "{ours}: {heard:?}");
        true
    });
}
