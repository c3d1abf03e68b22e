//! Orders the messages that a frame can be, and refuses pairs that can't be told apart.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::ControlFlow;

use tagwire_runtime::Side;

use super::messages::keys_of;
use super::strays::strays;
use super::{Checker, MAX_ERRORS};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::*;
use crate::syntax::{At, Word};

/// The most answers of all commands together. An error counts once for each command that it can answer.
const MAX_ANSWERS: usize = 65_536;

/// What can be seen of a candidate without reading its fields.
#[derive(Clone, Copy)]
pub(super) struct Pattern<'a> {
    header: &'a HeaderMatch,
    layouts: u32,
    shape: &'a Shape,
    condition: Option<&'a Expr>,
}

impl<'a> Pattern<'a> {
    pub fn of(model: &'a Model, candidate: &'a Candidate) -> Self {
        let message = &model.messages[candidate.message];
        let shape = &model.structs[message.body].shape;
        Self { header: &candidate.header, layouts: message.layouts, shape, condition: message.condition.as_ref() }
    }

    fn values(self, field: usize) -> Option<&'a Vec<u64>> {
        self.header.iter().find(|(own, _)| *own == field).map(|(_, values)| values)
    }

    fn shares_header(self, other: Self) -> bool {
        let meet = |(field, own): &(usize, Vec<u64>)| {
            other.values(*field).is_none_or(|theirs| own.iter().any(|value| theirs.contains(value)))
        };
        self.layouts & other.layouts != 0 && self.header.iter().all(meet)
    }

    /// Whether one frame can fit both. Two different conditions are trusted to exclude each other.
    fn overlaps(self, other: Self) -> bool {
        self.shares_bytes(other)
            && self.condition.zip(other.condition).is_none_or(|(own, theirs)| own.to_string() == theirs.to_string())
    }

    /// Whether its header values or its `if` say anything about this header field.
    fn minds(self, field: usize) -> bool {
        self.values(field).is_some()
            || self.condition.is_some_and(|condition| condition.origins().contains(&&Origin::Header(field)))
    }

    /// Whether one frame can fit both, conditions aside.
    fn shares_bytes(self, other: Self) -> bool {
        let clash =
            |a: &(usize, u8, u8)| other.shape.constants.iter().any(|b| a.0 == b.0 && (a.2 ^ b.2) & a.1 & b.1 != 0);
        self.shares_header(other)
            && self.shape.lengths.overlaps(other.shape.lengths)
            && !self.shape.constants.iter().any(clash)
    }

    fn header_within(self, other: Self) -> bool {
        let inside = |(field, theirs): &(usize, Vec<u64>)| {
            self.values(*field).is_some_and(|own| own.iter().all(|value| theirs.contains(value)))
        };
        self.layouts & !other.layouts == 0 && other.header.iter().all(inside)
    }

    fn constants_within(self, other: Self) -> bool {
        other.shape.constants.iter().all(|b| self.shape.constants.iter().any(|a| a.0 == b.0 && b.1 & !a.1 == 0))
    }

    /// Whether it fixes more header values than `other`, or else more constants.
    fn is_marked_beyond(self, other: Self) -> bool {
        let more_constants = self.constants_within(other) && !other.constants_within(self);
        self.header_within(other) && (!other.header_within(self) || more_constants)
    }

    pub fn is_more_specific(self, other: Self) -> bool {
        let is_marked_alike = self.header_within(other) && self.constants_within(other);
        let (own, theirs) = (self.shape.lengths, other.shape.lengths);
        let is_narrower = match (self.condition, other.condition) {
            (Some(_), None) => true,
            (None, Some(_)) => false,
            _ => own != theirs && (own.within(theirs) || (own.max < Lengths::ENDLESS && own.count() < theirs.count())),
        };
        self.is_marked_beyond(other) || (is_marked_alike && is_narrower)
    }

    /// Sorts what is more specific first.
    fn rank(self) -> impl Ord + use<> {
        let values: usize = self.header.iter().map(|(_, values)| values.len()).sum();
        let constants: u32 = self.shape.constants.iter().map(|constant| constant.1.count_ones()).sum();
        let marks = (Reverse(self.header.len()), values, self.layouts.count_ones(), Reverse(constants));
        (marks, self.condition.is_none(), self.shape.lengths.count())
    }
}

/// Calls `each` with the pairs of candidates that one frame can fit, perhaps more than once, until it has had enough.
pub(super) fn overlapping(
    model: &Model,
    candidates: &[Candidate],
    mut each: impl FnMut(usize, usize) -> ControlFlow<()>,
) {
    // Only those that share a value in the most telling header field, or leave it open, need comparing.
    let pattern = |index: usize| Pattern::of(model, &candidates[index]);
    let grouped = |field: usize| {
        let (mut groups, mut open) = (BTreeMap::<u64, Vec<usize>>::new(), Vec::new());
        for index in 0..candidates.len() {
            match pattern(index).values(field) {
                Some(values) => values.iter().for_each(|value| groups.entry(*value).or_default().push(index)),
                None => open.push(index),
            }
        }
        (groups, open)
    };
    let pairs = |(groups, open): &(BTreeMap<u64, Vec<usize>>, Vec<usize>)| -> u64 {
        let within = groups.values().map(|group| (group.len() as u64).pow(2));
        within.sum::<u64>() + 2 * open.len() as u64 * candidates.len() as u64
    };
    // A field that no frame has leaves all open.
    let (groups, open) = (0..=model.header.len()).map(grouped).min_by_key(pairs).unwrap_or_default();
    let within = groups.values().flat_map(|group| {
        group.iter().enumerate().flat_map(|(at, &one)| group[..at].iter().map(move |&other| (other, one)))
    });
    let with_open = open.iter().flat_map(|&one| {
        let open = &open;
        let rivals = (0..candidates.len()).filter(move |other| *other < one || open.binary_search(other).is_err());
        rivals.map(move |other| (one.min(other), one.max(other)))
    });
    let mut found = within.chain(with_open).filter(|&(first, second)| pattern(second).overlaps(pattern(first)));
    let _ = found.try_for_each(|(first, second)| each(first, second));
}

pub(super) fn candidate(model: &Model, message: usize) -> Candidate {
    let Message { command, header, .. } = &model.messages[message];
    Candidate { message, command: *command, header: header.clone(), interim: false }
}

pub(super) fn sorted(model: &Model, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.sort_by_cached_key(|candidate| Pattern::of(model, candidate).rank());
    candidates
}

/// The commands that an error ends, if not all, and those during which it is only a report.
pub(super) struct Reach {
    pub error: usize,
    pub ends: Option<HashSet<usize>>,
    interim: HashSet<usize>,
}

impl Checker<'_> {
    pub(super) fn matching(&mut self) {
        let of_kind = |model: &Model, kind| model.messages_of(kind).map(|(index, _)| candidate(model, index)).collect();
        self.model.requests = self.distinct(of_kind(&self.model, Kind::Request));
        let events = self.distinct(of_kind(&self.model, Kind::Event));
        let reaches = self.reaches();
        let success = self.header_match(self.file.success.as_ref(), Side::Reader).unwrap_or_default().0;
        let mut total = 0;
        for command in 0..self.model.commands.len() {
            let answers = self.answers(command, &events, &reaches, &success);
            total += answers.len();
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
        self.model.unasked = [events, strays(&self.model, &reaches, &success)].concat();
    }

    /// Sorts candidates, and reports each pair of which neither is more specific.
    fn distinct(&mut self, candidates: Vec<Candidate>) -> Vec<Candidate> {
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

    fn reaches(&mut self) -> Vec<Reach> {
        let names: HashMap<String, usize> =
            self.model.commands.iter().map(|command| command.name.clone()).zip(0..).collect();
        let errors: Vec<usize> = self.model.messages_of(Kind::Error).map(|(index, _)| index).collect();
        let (file, damage) = (self.file, self.damage.clone());
        let mut find = |list: Option<At<Vec<Word>>>| {
            let one = |name: &Word| {
                let known = file.commands.iter().flat_map(|commands| commands.names());
                let unknown = || Diagnostic::unknown("command", name, name.place, known);
                self.run(|_| Ok(*names.get(name.as_str()).ok_or_else(unknown)?))
            };
            Some(list?.iter().filter(|name| !damage.has_entry("commands", name)).filter_map(one).collect())
        };
        let written = file.errors.iter().flat_map(|errors| errors.iter()).map(|(_, form)| keys_of(Some(form)));
        let reach = |(error, keys): (usize, crate::syntax::Message)| Reach {
            error,
            ends: find(keys.commands),
            interim: find(keys.interim).unwrap_or_default(),
        };
        errors.into_iter().zip(written).map(reach).collect()
    }

    /// An error as it answers one command, whose header values it repeats.
    fn refusal(&self, reach: &Reach, command: usize, success: &HeaderMatch) -> Candidate {
        let (error, mut made) = (&self.model.messages[reach.error], candidate(&self.model, reach.error));
        for (field, values) in &self.model.messages[self.model.commands[command].request].header {
            let is_lifted = self.model.structs[error.body].fields.iter().any(|own| own.role == Role::Header(*field));
            let is_taken = is_lifted || error.header.iter().chain(success).any(|(own, _)| own == field);
            if !is_taken && error.layouts & !self.layouts_with(Side::Reader, *field) == 0 {
                made.header.push((*field, values.clone()));
            }
        }
        made.header.sort();
        Candidate { command: Some(command), interim: reach.interim.contains(&command), ..made }
    }

    fn answers(
        &mut self,
        index: usize,
        events: &[Candidate],
        reaches: &[Reach],
        success: &HeaderMatch,
    ) -> Vec<Candidate> {
        let command = &self.model.commands[index];
        let mut own: Vec<_> =
            command.item.into_iter().chain(command.reply()).map(|own| candidate(&self.model, own)).collect();
        let mut general = Vec::new();
        for reach in reaches {
            match &reach.ends {
                None => general.push(self.refusal(reach, index, success)),
                Some(ends) if ends.contains(&index) || reach.interim.contains(&index) => {
                    own.push(self.refusal(reach, index, success))
                }
                Some(_) => {}
            }
        }
        let (own, general) = (self.distinct(own), self.distinct(general));
        let model = &self.model;
        let any = |list: &[Candidate], one: &Candidate, test: &dyn Fn(Pattern, Pattern) -> bool| {
            list.iter().any(|other| test(Pattern::of(model, one), Pattern::of(model, other)))
        };
        let rivals = events
            .iter()
            .filter(|event| [&own, &general].iter().any(|list| any(list, event, &|a, b| a.shares_header(b))));
        let (early_events, late_events): (Vec<_>, Vec<_>) =
            rivals.cloned().partition(|event| any(&own, event, &|a, b| a.overlaps(b) && a.is_more_specific(b)));
        let own = sorted(model, [own, early_events].concat());
        // An error that minds a header field which the reply leaves open says more than the reply does.
        let outranks = |error: &Candidate, answer: &Candidate| {
            let (error, answer) = (Pattern::of(model, error), Pattern::of(model, answer));
            let minds_more = (0..model.header.len()).any(|field| error.minds(field) && !answer.minds(field));
            error.shares_bytes(answer) && (minds_more || (error.overlaps(answer) && error.is_marked_beyond(answer)))
        };
        // What is more specific than such an error goes ahead with it.
        let early = general
            .iter()
            .rposition(|error| own.iter().any(|answer| outranks(error, answer)))
            .map_or(0, |last| last + 1);
        let (early_errors, late_errors) = general.split_at(early);
        let safe = own.iter().take_while(|answer| early_errors.iter().all(|error| !outranks(error, answer))).count();
        [&own[..safe], early_errors, &own[safe..], &late_events, late_errors].concat()
    }
}
