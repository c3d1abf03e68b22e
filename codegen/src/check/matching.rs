//! Orders the messages that a frame can be, and refuses pairs that can't be told apart.

use std::ops::ControlFlow;

use tagwire_runtime::Side;

use super::Checker;
use super::known::known_headers;
use super::limits::{MAX_ANSWERS, MAX_ERRORS};
use super::pattern::{Pattern, candidate, overlapping, sorted};
use super::strays::strays;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::*;

impl Checker<'_> {
    pub(super) fn matching(&mut self) {
        let of_kind = |model: &Model, kind| model.messages_of(kind).map(|(index, _)| candidate(model, index)).collect();
        self.model.requests = self.distinct(of_kind(&self.model, Kind::Request));
        let events = self.distinct(of_kind(&self.model, Kind::Event));
        let scopes = self.error_scopes();
        scopes.iter().for_each(|scope| self.model.messages[scope.error].is_general = scope.ends.is_none());
        let success = self.header_match(self.file.success.as_ref(), Side::Reader).unwrap_or_default().fields;
        let mut total = 0;
        for command in (0..self.model.commands.len()).map(CommandId::at) {
            let answers = self.answers(command, &events, &scopes, &success);
            total += answers.len();
            answers.iter().for_each(|answer| note_echoes(&mut self.model.messages[answer.message], answer));
            self.model.commands[command].answers = answers;
            if total > MAX_ANSWERS {
                let message = format!("all commands together can have at most {MAX_ANSWERS} answers");
                let place = self.model.messages[self.model.commands[command].request].place;
                let help = "make one error with an enum of many, or list each error's `commands`";
                return self.errors.push(Diagnostic::new(Code::Limit, place, message).help(help));
            }
            if self.errors.len() >= MAX_ERRORS {
                return;
            }
        }
        let is_distinct =
            |event: &&Candidate| self.model.commands.iter().all(|command| !command.answers.contains(event));
        self.model.distinct_events = events.iter().filter(is_distinct).cloned().collect();
        self.model.unasked = [events.clone(), strays(&self.model, &scopes, &success)].concat();
        self.model.events = events;
        self.model.known_headers = [Side::Host, Side::Reader].map(|from| known_headers(&self.model, from));
    }

    /// Sorts candidates, and reports each pair of which neither is more specific.
    pub(super) fn distinct(&mut self, candidates: Vec<Candidate>) -> Vec<Candidate> {
        let candidates = sorted(&self.model, candidates);
        overlapping(&self.model, &candidates, |first, second| {
            let [earlier, later] = [first, second].map(|at| &self.model.messages[candidates[at].message]);
            // The file that extends it may be older, and have relied on these frames.
            let takes_from_sibling =
                earlier.yields && earlier.kind == later.kind && earlier.place.file() > later.place.file();
            if takes_from_sibling
                || !Pattern::of(&self.model, &candidates[first])
                    .is_more_specific(Pattern::of(&self.model, &candidates[second]))
            {
                let [earlier, later] = if candidates[first].message < candidates[second].message {
                    [earlier, later]
                } else {
                    [later, earlier]
                };
                let message = format!("a frame can be both the {} and the {}", later.title(), earlier.title());
                let error = Diagnostic::new(Code::Ambiguous, later.place, message)
                    .related(earlier.place, "neither is more specific")
                    .help("tell them apart by `match`, by a `const` field, by their length or by an `if`");
                if !self.errors.contains(&error) {
                    self.errors.push(error);
                }
            }
            if self.errors.len() < MAX_ERRORS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        candidates
    }
}

/// Notes the header fields that an answer has beyond its message's own.
fn note_echoes(message: &mut Message, answer: &Candidate) {
    for HeaderValues { field, .. } in &answer.header.fields {
        if !message.header.fixes(*field) && !message.echoed.contains(field) {
            message.echoed.push(*field);
        }
    }
}
