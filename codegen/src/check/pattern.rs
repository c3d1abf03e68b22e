//! Compares what frames may be: whether one frame can fit two candidates, and which is more specific.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

use crate::ir::*;

/// What can be seen of a candidate without reading its fields.
#[derive(Clone, Copy)]
pub(super) struct Pattern<'a> {
    header: &'a HeaderMatch,
    shape: &'a Shape,
    condition: Option<&'a Expr>,
}

impl<'a> Pattern<'a> {
    pub fn of(model: &'a Model, candidate: &'a Candidate) -> Self {
        let message = &model.messages[candidate.message];
        let shape = &model.structs[message.body].shape;
        Self { header: &candidate.header, shape, condition: message.condition.as_ref() }
    }

    pub fn shares_header(self, other: Self) -> bool {
        let meet = |own: &HeaderValues| {
            other.header.values(own.field).is_none_or(|theirs| own.values.iter().any(|value| theirs.contains(value)))
        };
        !(self.header.layouts & other.header.layouts).is_empty() && self.header.fields.iter().all(meet)
    }

    /// Whether one frame can fit both. Two different conditions are trusted to exclude each other.
    pub fn overlaps(self, other: Self) -> bool {
        self.shares_bytes(other)
            && self.condition.zip(other.condition).is_none_or(|(own, theirs)| own.to_string() == theirs.to_string())
    }

    /// Whether its header values or its `if` say anything about this header field.
    pub fn minds(self, field: HeaderId) -> bool {
        self.header.fixes(field)
            || self.condition.is_some_and(|condition| condition.header_fields().any(|own| own == field))
    }

    /// Whether one frame can fit both, conditions aside.
    pub fn shares_bytes(self, other: Self) -> bool {
        let clash = |own: &ConstantBits| {
            let differs = |theirs: &ConstantBits| (own.value ^ theirs.value) & own.mask & theirs.mask != 0;
            other.shape.constants.iter().any(|theirs| own.offset == theirs.offset && differs(theirs))
        };
        self.shares_header(other)
            && self.shape.lengths.overlaps(other.shape.lengths)
            && !self.shape.constants.iter().any(clash)
    }

    fn header_within(self, other: Self) -> bool {
        let inside = |theirs: &HeaderValues| {
            self.header.values(theirs.field).is_some_and(|own| own.iter().all(|value| theirs.values.contains(value)))
        };
        self.header.layouts.is_within(other.header.layouts) && other.header.fields.iter().all(inside)
    }

    fn constants_within(self, other: Self) -> bool {
        let covers =
            |own: &ConstantBits, theirs: &ConstantBits| own.offset == theirs.offset && theirs.mask & !own.mask == 0;
        other.shape.constants.iter().all(|theirs| self.shape.constants.iter().any(|own| covers(own, theirs)))
    }

    /// Whether it fixes more header values than `other`, or else more constants.
    pub fn is_marked_beyond(self, other: Self) -> bool {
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
        let values: usize = self.header.fields.iter().map(|fixed| fixed.values.len()).sum();
        let constants: u32 = self.shape.constants.iter().map(|constant| constant.mask.count_ones()).sum();
        let marks = (Reverse(self.header.fields.len()), values, self.header.layouts.len(), Reverse(constants));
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
        for (index, candidate) in candidates.iter().enumerate() {
            match candidate.header.values(HeaderId::at(field)) {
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

pub(super) fn candidate(model: &Model, message: MessageId) -> Candidate {
    let Message { kind, command, header, .. } = &model.messages[message];
    let verdict = match (kind, command.map(|command| model.commands[command].end)) {
        (Kind::Request, _) => Verdict::Request,
        (Kind::Reply, _) => Verdict::Reply,
        (Kind::Item, Some(End::Count(field))) => Verdict::Item(Some(field)),
        (Kind::Item, _) => Verdict::Item(None),
        (Kind::Error, _) => Verdict::Refusal,
        (Kind::Event, _) => Verdict::Event,
    };
    Candidate { message, command: *command, header: header.clone(), verdict }
}

pub(super) fn sorted(model: &Model, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.sort_by_cached_key(|candidate| Pattern::of(model, candidate).rank());
    candidates
}
