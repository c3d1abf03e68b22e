//! Which answers can be told without their request.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::answers::ErrorScope;
use super::pattern::{Pattern, candidate, overlapping, sorted};
use crate::ir::*;

/// The answers whose header names one command, and the errors that need none, in the order to try.
pub(super) fn strays(model: &Model, scopes: &[ErrorScope], success: &[HeaderValues]) -> Vec<Candidate> {
    let names_command = |answer: &&Candidate| match model.messages[answer.message].kind {
        Kind::Error => answer.header.fields.len() > model.messages[answer.message].header.fields.len(),
        Kind::Event => false,
        _ => {
            answer.header.fields.iter().any(|value| !success.contains(value))
                || (answer.header.fields.is_empty() && model.commands.len() == 1)
        }
    };
    let mut named: Vec<Candidate> =
        model.commands.iter().flat_map(|command| &command.answers).filter(names_command).cloned().collect();

    let is_general: Vec<bool> = named.iter().map(|answer| model.messages[answer.message].is_general).collect();
    let command_yields = |command: CommandId| model.messages[model.commands[command].request].yields;
    let yields: Vec<bool> = named.iter().map(|answer| answer.command.is_some_and(command_yields)).collect();
    give_up_second_values(model, &mut named, &is_general);

    let (mut dropped, mut shields) = (vec![false; named.len()], vec![false; named.len()]);
    overlapping(model, &named, |first, second| {
        shields[first] |= named[first].command == named[second].command;
        if named[first].command != named[second].command && !yields[first] && !yields[second] {
            // A general error gives way to another command's reply, as it does to its own command's.
            dropped[first] |= is_general[first] || !is_general[second];
            dropped[second] |= is_general[second] || !is_general[first];
        }
        ControlFlow::Continue(())
    });
    // A frame that older commands leave in doubt is no surer to be a later one's.
    overlapping(model, &named, |first, second| {
        for (own, other) in [(first, second), (second, first)] {
            dropped[own] |= yields[own] && !yields[other] && dropped[other];
        }
        ControlFlow::Continue(())
    });

    // Meeting one that needs its request ends the search, so those go last unless a later one would be misread.
    let is_needy = |at: usize| model.body(named[at].message).shape.needs_request && !shields[at];
    let kept = |yielding: bool, needy: bool| -> Vec<Candidate> {
        let is_wanted = |at: &usize| !dropped[*at] && yields[*at] == yielding && is_needy(*at) == needy;
        (0..named.len()).filter(is_wanted).map(|at| named[at].clone()).collect()
    };
    let older = named.iter().zip(&yields).filter(|(_, yields)| !**yields).map(|(answer, _)| answer.message).collect();
    [kept(false, false), nameless(model, scopes, &older), kept(false, true), kept(true, false), kept(true, true)]
        .concat()
}

/// An answer that lists several header values leaves all but its first to any other command's answer that has them.
fn give_up_second_values(model: &Model, named: &mut [Candidate], is_general: &[bool]) {
    let written = named.to_vec();
    overlapping(model, &written, |first, second| {
        if written[first].command != written[second].command && !is_general[first] && !is_general[second] {
            for (own, other) in [(first, second), (second, first)] {
                for HeaderValues { field, values } in &mut named[own].header.fields {
                    let theirs = written[other].header.values(*field);
                    if let Some(theirs) = theirs.filter(|theirs| !theirs.contains(&values[0])) {
                        values.retain(|value| !theirs.contains(value));
                    }
                }
            }
        }
        ControlFlow::Continue(())
    });
}

/// The errors that their own header values, layout or constants mark. Those in `named` can be told with a command.
fn nameless(model: &Model, scopes: &[ErrorScope], named: &HashSet<MessageId>) -> Vec<Candidate> {
    let is_self_evident = |scope: &&ErrorScope| {
        let error = &model.messages[scope.error];
        let tests_header = error.condition.iter().flat_map(Expr::header_fields).next().is_some();
        let is_marked = !error.header.fields.is_empty()
            || tests_header
            || !model.body(scope.error).shape.prefix().is_empty()
            || !error.header.layouts.contains(LayoutId::FIRST);
        is_marked && (error.is_general || !named.contains(&scope.error))
    };
    let mut errors =
        sorted(model, scopes.iter().filter(is_self_evident).map(|scope| candidate(model, scope.error)).collect());
    let mut unclear = HashSet::new();
    overlapping(model, &errors, |a, b| {
        if !Pattern::of(model, &errors[a]).is_more_specific(Pattern::of(model, &errors[b])) {
            unclear.extend([errors[a].message, errors[b].message]);
        }
        ControlFlow::Continue(())
    });
    errors.retain(|error| !unclear.contains(&error.message));
    errors
}
