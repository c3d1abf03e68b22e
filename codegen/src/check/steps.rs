//! Lowers a finished struct to the steps that read and write it.

use crate::ir::*;

pub(super) fn reading(made: &Struct, derived: &[FieldId]) -> Vec<ReadStep> {
    let from_header = |(field, own): (FieldId, &Field)| match own.role {
        Role::Header(from) => Some(ReadStep::Header { field, from }),
        _ => None,
    };
    let checks: Vec<_> = derived.iter().filter_map(|field| size_check(made, *field)).collect();
    let is_marked = |stretch: StretchId| {
        checks.iter().any(|(_, check)| {
            matches!(*check, ReadStep::CheckSize { own, start, end, .. } if [Some(own), Some(start), end].contains(&Some(stretch)))
        })
    };
    let mut steps: Vec<_> = made.fields.with_ids().filter_map(from_header).collect();
    for (id, stretch) in made.wire.with_ids() {
        steps.extend(is_marked(id).then_some(ReadStep::Mark(id)));
        steps.push(match stretch {
            Stretch::Field(field) => ReadStep::Field(*field),
            Stretch::Word(word) => ReadStep::Word(word.clone(), bit_fields(made, id, word)),
        });
        steps.extend(checks.iter().filter(|(behind, _)| *behind == id).map(|(_, check)| check.clone()));
    }
    steps
}

/// The check of a `size_of`, and the stretch that it follows: its own or the last that it measures, whichever is later.
fn size_check(made: &Struct, field: FieldId) -> Option<(StretchId, ReadStep)> {
    let (Role::SizeOf(span), own) = (&made.fields[field].role, made.stretch_of(field)?) else { return None };
    let end = (own > span.last).then(|| span.last.next());
    Some((own.max(span.last), ReadStep::CheckSize { field, own, start: span.first, end }))
}

/// The fields in a word, each where its lowest piece there stands.
fn bit_fields(made: &Struct, stretch: StretchId, word: &Word) -> Vec<BitField> {
    let with_lowest = |lowest: &Bits| {
        let field = lowest.field;
        let pieces: Vec<_> = word.pieces.iter().filter(|piece| piece.field == field).copied().collect();
        let is_lowest = pieces.iter().all(|piece| piece.value_shift >= lowest.value_shift);
        is_lowest.then(|| BitField { field, pieces, has_begun: made.stretch_of(field) != Some(stretch) })
    };
    word.pieces.iter().filter_map(with_lowest).collect()
}

pub(super) fn writing(made: &Struct, derived: &[FieldId]) -> Vec<WriteStep> {
    let fields = || made.fields.with_ids();
    let mut steps: Vec<_> = derived.iter().filter_map(|field| derivation(made, *field)).collect();
    for ((earlier, first), (later, second)) in fields().zip(fields().skip(1)) {
        let are_optional = first.presence == Presence::Optional && second.presence == Presence::Optional;
        steps.extend(are_optional.then_some(WriteStep::RefuseGap { earlier, later }));
    }
    let in_header = fields().filter(|(_, field)| matches!(field.role, Role::Header(_)));
    steps.extend(in_header.map(|(field, _)| WriteStep::CheckNumber(field)));
    steps.extend(made.wire.iter().flat_map(|stretch| put(made, stretch)));
    steps
}

fn derivation(made: &Struct, field: FieldId) -> Option<WriteStep> {
    let max = i64::try_from(*made.fields[field].ty.number()?.bounds().end()).unwrap_or(i64::MAX);
    match made.fields[field].role.clone() {
        Role::Solved { source, factor, offset } => Some(WriteStep::Solve { field, max, source, factor, offset }),
        Role::SizeOf(span) => {
            let size = |stretch: &Stretch| match stretch {
                Stretch::Field(field) => made.fields[*field].lengths().fixed(),
                Stretch::Word(word) => word.coding.lengths().fixed(),
            };
            let varying = made.measured(span).iter().filter(|stretch| size(stretch).is_none());
            let varying = varying.flat_map(|stretch| put(made, stretch)).collect();
            Some(WriteStep::Measure { field, max, fixed: made.measured(span).iter().filter_map(size).sum(), varying })
        }
        _ => None,
    }
}

/// The steps that write one stretch.
fn put(made: &Struct, stretch: &Stretch) -> Vec<WriteStep> {
    match stretch {
        Stretch::Field(field) => put_field(made, *field),
        Stretch::Word(word) => put_word(made, word),
    }
}

fn put_field(made: &Struct, field: FieldId) -> Vec<WriteStep> {
    let own = &made.fields[field];
    let is_solved =
        made.fields.iter().any(|other| matches!(other.role, Role::Solved { source, .. } if source == field));
    let needs_bytes = own.presence == Presence::Optional && own.shape.lengths.min == 0;
    let mut steps = Vec::new();
    if let Room::Confirmed { pc, crc } = own.room {
        let later = made.fields.with_ids().map(|(id, _)| id).filter(|id| *id > crc).collect();
        steps.push(WriteStep::CheckEpc { pc, epc: field, crc, later });
    }
    steps.push(WriteStep::Field { field, is_solved, needs_bytes });
    steps
}

fn put_word(made: &Struct, word: &Word) -> Vec<WriteStep> {
    let (mut steps, mut constant, mut pieces) = (Vec::new(), 0, Vec::new());
    for piece in &word.pieces {
        let field = &made.fields[piece.field];
        if let Role::Constant(value) = &field.role {
            constant |= piece.of_value(value.number().unwrap_or(0) as u64);
            continue;
        }
        let is_highest = field.ty.number().is_some_and(|number| piece.value_shift + piece.width == number.bits);
        steps.extend((is_highest && !field.is_derived()).then_some(WriteStep::CheckNumber(piece.field)));
        pieces.push(*piece);
    }
    steps.push(WriteStep::Word { coding: word.coding, constant, pieces });
    steps
}
