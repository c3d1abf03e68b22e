//! Answers that come in pieces, all at once, late or never.

use std::task::{Context, Poll, Waker};

use tagwire_codegen::ir::{End, Kind};

use crate::cases::{Case, always, for_cases, for_subjects};
use crate::client::{Heard, open_async};
use crate::wire::{Shared, Yielding, ms};

#[test]
fn a_frame_split_anywhere_by_a_long_pause_gives_the_same_messages() {
    for_cases(always, |case| {
        let (answer, pause) = (case.answer(), case.timeout().as_millis() as u64 - 10);
        let is_between = |cut| {
            (1..case.answers.len()).any(|at| case.answers[..at].iter().map(|one| one.bytes.len()).sum::<usize>() == cut)
        };
        // A pause between frames is what ends some commands.
        let ends_early = |cut| matches!(case.command().end, End::Silence(_)) && is_between(cut);
        for cut in (1..answer.len()).filter(|cut| !ends_early(*cut)) {
            case.survives(vec![(5, answer[..cut].to_vec()), (pause, answer[cut..].to_vec())]);
        }
        case.survives(answer.iter().map(|byte| (1, vec![*byte])).collect());
        true
    });
}

#[test]
fn hundreds_of_items_in_one_read_all_arrive() {
    let has_items = |case: &Case| {
        case.model().messages[case.answers[0].message].kind == Kind::Item
            && !matches!(case.command().end, End::Count(_))
    };
    for_cases(
        |subject| subject.cases.iter().any(has_items),
        |case| {
            if has_items(case) {
                let answers = [vec![case.answers[0].clone(); 300], case.answers.clone()].concat();
                let many = Case { answers, ..case.clone() };
                many.survives(vec![(5, many.answer())]);
            }
            has_items(case)
        },
    );
}

#[test]
fn a_late_reply_that_is_waiting_or_has_begun_is_not_given_to_the_next_command() {
    for_cases(always, |case| {
        if case.command().item.is_some() || case.command().reply().is_none() {
            return false;
        }
        let (answer, late) = (case.answer(), case.timeout().as_millis() as u64 + 10);
        for rest_at in [late, late + 150] {
            let first = vec![(late, answer[..2].to_vec()), (rest_at, answer[2..].to_vec())];
            let (mut client, wire) = case.connect([first, vec![], vec![(5, answer.clone())]]);
            for _ in 0..2 {
                let heard = client.exchange(&case.request.bytes);
                assert!(matches!(heard[..], [Heard::Timeout(_)]), "{case}: {heard:?}");
                wire.borrow_mut().now += ms(20);
            }
            assert_eq!(client.exchange(&case.request.bytes), case.expected(), "{case}");
        }
        true
    });
}

#[test]
fn a_late_reply_whose_header_names_another_command_is_passed_over() {
    let foreign = |case: &Case, late: &Case| late.answers.iter().all(|answer| !case.awaits(&answer.header));
    for_subjects(
        |subject| subject.cases.iter().any(|late| foreign(&subject.cases[0], late)),
        |subject| {
            let pairs = subject.cases.iter().zip(subject.cases.iter().cycle().skip(3));
            let pairs = pairs.filter(|(case, late)| foreign(case, late));
            pairs.inspect(|(case, late)| drop(case.survives(vec![(1, late.answer()), (5, case.answer())]))).count()
        },
    );
}

#[test]
fn no_answer_is_a_timeout_that_names_the_command_and_gives_advice() {
    for_cases(always, |case| {
        if case.command().item.is_none() && case.command().reply().is_none() {
            return false;
        }
        let (mut client, wire) = case.connect([]);
        let (name, time) = (&case.command().name, case.timeout().as_millis());
        let advice = format!("no answer to `{name}` within {time} ms; check the port, the baud rate and the model");
        assert_eq!(client.exchange(&case.request.bytes), [Heard::Timeout(advice)], "{case}");
        let wire = wire.borrow();
        assert_eq!((wire.waited(), wire.written.len()), (case.timeout(), 1), "{case}");
        true
    });
}

#[test]
fn a_close_is_a_prompt_error_of_its_own() {
    for_cases(always, |case| {
        let (mut client, wire) = case.connect([vec![(5, case.answer()[..2].to_vec()), (6, vec![])]]);
        for _ in 0..2 {
            assert_eq!(client.exchange(&case.request.bytes), [Heard::Closed], "{case}");
        }
        let wire = wire.borrow();
        assert!(wire.waited() == ms(6) && wire.reads < 9 && wire.written.len() == 1, "{case}: {wire:?}");
        true
    });
}

#[test]
fn the_call_after_a_cancelled_one_gets_its_own_answer() {
    let same_reader = |a: &Case, b: &Case| {
        (a.engine.settings(), a.engine.blank_header()) == (b.engine.settings(), b.engine.blank_header())
    };
    let context = || Context::from_waker(Waker::noop());
    for_subjects(always, |subject| {
        let mut trials = 0;
        for pair in subject.cases.windows(2).filter(|pair| same_reader(&pair[0], &pair[1])) {
            let (first, next) = (&pair[0], &pair[1]);
            for polls in 1.. {
                let (wire, answer) = (Shared::default(), first.answer());
                wire.borrow_mut().answers.push_back(vec![(5, answer[..2].to_vec()), (30, answer[2..].to_vec())]);
                let mut client = open_async(&first.engine, Yielding(wire.clone()));
                let mut call = client.exchange(&first.request.bytes);
                if (0..polls).any(|_| call.as_mut().poll(&mut context()).is_ready()) {
                    break;
                }
                drop(call);
                // The old answer is still on its way when a client that doesn't wait for it sends the next request.
                wire.borrow_mut().answers = [vec![(40, next.answer())]].into();
                let mut call = client.exchange(&next.request.bytes);
                let heard = loop {
                    if let Poll::Ready(heard) = call.as_mut().poll(&mut context()) {
                        break heard;
                    }
                };
                assert_eq!(heard, next.expected(), "{next}, after {first} was polled {polls} times");
                trials += 1;
            }
        }
        trials
    });
}
