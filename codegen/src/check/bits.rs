//! Gathers bit fields into words.

use super::resolve::{ResolvedField, integer_type};
use super::{Checked, REPORTED, fail_with, integer};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{self, *};
use crate::source::Place;
use crate::syntax::{Entry, FieldForm, Or, Word};

/// A field, or some of its bits, in wire order.
pub(super) struct Placed {
    field: FieldId,
    /// `None` for whole bytes.
    width: Option<u32>,
    place: Place,
    /// The field whose highest bits these are. It may come later, so `field` is known only once all are placed.
    above: Option<Word>,
}

/// Narrows a field by the bits that it `lends`.
pub(super) fn lend(given: &mut ResolvedField) -> Checked<()> {
    let Some(loans) = &given.keys.lends else { return Ok(()) };
    let ty = given.keys.r#type.as_ref().map(|name| integer_type(name));
    let is_plain = |number: &Number| !number.signed && matches!(number.coding, Coding::BigEndian(_));
    let own = given.keys.bits.as_ref().map(|bits| integer(bits, 1..=64_u32)).transpose()?;
    let lent = loans.iter().map(|(_, bits)| integer(bits, 1..=64_u32)).sum::<Checked<u32>>()?;
    let whole = ty.map_or(own, |ty| ty.filter(is_plain).map(|number| own.unwrap_or(number.bits)));
    let is_simple = given.keys.values.is_none() && given.keys.none.is_none() && given.keys.range.is_none();
    let Some(left @ 1..) = whole.filter(|_| is_simple).and_then(|whole| whole.checked_sub(lent)) else {
        let message = "only an unsigned big-endian number can lend bits, and it must keep one";
        return fail_with(Code::Bits, loans.place, message, "it can have no `values`, `none` or `range`");
    };
    given.keys.bits = Some(Word { place: loans.place, value: left.to_string() });
    Ok(())
}

/// Gives a bit field the width of all its pieces, and returns that of the first if there are several.
pub(super) fn widen(given: &mut ResolvedField, all: &[Entry<FieldForm>], own: usize) -> Checked<Option<u32>> {
    let Some(bits) = &mut given.keys.bits else { return Ok(None) };
    let name = &given.name.value;
    let more = all.iter().enumerate().filter_map(|(at, Entry(_, form))| match form {
        Or::Long(keys) if at > own && keys.continues.as_deref() == Some(name) => keys.bits.as_ref(),
        Or::Long(keys) if at != own => {
            keys.lends.as_ref()?.iter().find(|loan| loan.0.value == *name).map(|loan| &loan.1)
        }
        _ => None,
    });
    let (own, more) = (integer(bits, 1..=64_u32)?, more.map(|bits| integer(bits, 1..=64_u32)).sum::<Checked<u32>>()?);
    bits.value = (own + more).to_string();
    Ok((more > 0).then_some(own))
}

/// Adds a field to a struct, or its bits to the field that it continues.
pub(super) fn place(
    fields: &mut Vec<Field>,
    pieces: &mut Vec<Placed>,
    (field, first): (Field, Option<u32>),
    given: &ResolvedField,
    broken: &[String],
) -> Checked<()> {
    let width = field
        .ty
        .number()
        .filter(|number| number.coding == Coding::Elsewhere)
        .map(|number| first.unwrap_or(number.bits));
    for (target, bits) in given.keys.lends.iter().flat_map(|loans| loans.iter()) {
        let width = Some(integer(bits, 1..=64_u32)?);
        pieces.push(Placed { field: FieldId::FIRST, width, place: target.place, above: Some(target.clone()) });
    }
    let Some(target) = &given.keys.continues else {
        if !matches!(field.role, Role::Header(_)) {
            pieces.push(Placed { field: fields.next_id(), width, place: given.name.place, above: None });
        }
        fields.push(field);
        return Ok(());
    };
    given.allow("`continues`", "bits continues")?;
    let run = || {
        let bits = pieces.iter().rev().take_while(|piece| piece.width.is_some());
        bits.filter(|piece| piece.above.is_none()).map(|piece| piece.field)
    };
    let Some(index) = run().find(|index| fields[*index].name == target.value) else {
        let error =
            Diagnostic::unknown("earlier bit field", target, target.place, run().map(|at| fields[at].name.as_str()));
        return Err(if broken.is_empty() { error.into() } else { REPORTED });
    };
    let whole = &fields[index];
    if whole.ty.number().is_none_or(|number| number.meaning == Meaning::Boolean)
        || matches!(whole.role, Role::Constant(_))
    {
        return fail_with(
            Code::Bits,
            target.place,
            "a flag or a constant can't be continued",
            "make the first part a plain bit field",
        );
    }
    pieces.push(Placed { field: index, width, place: given.name.place, above: None });
    Ok(())
}

/// Finds the field of each piece that is lent to one.
pub(super) fn join_high_bits(fields: &[Field], pieces: &mut [Placed]) -> Checked<()> {
    for at in 0..pieces.len() {
        let Some(target) = pieces[at].above.clone() else { continue };
        let is_plain = |field: &Field| {
            let is_bits = |number: Number| number == Number::unsigned(number.bits);
            field.role == Role::Given && field.ty.number().is_some_and(is_bits)
        };
        let is_free = |id: &FieldId| pieces[..at].iter().all(|piece| piece.above.is_none() || piece.field != *id);
        let lender = pieces[at..].iter().find(|piece| piece.above.is_none()).map(|piece| piece.field);
        let candidates = || {
            fields
                .with_ids()
                .filter(|(id, field)| is_plain(field) && Some(*id) != lender)
                .map(|(id, _)| id)
                .filter(is_free)
        };
        let unknown = || {
            let names = candidates().map(|index| fields[index].name.as_str());
            Diagnostic::unknown("plain bit field", &target, target.place, names)
                .note("it must be an unsigned number without `values` or `none`, and can borrow from one field")
        };
        pieces[at].field = candidates().find(|index| fields[*index].name == target.value).ok_or_else(unknown)?;
    }
    Ok(())
}

/// `word` is the integer type that all the pieces must fill together.
pub(super) fn wire(pieces: &[Placed], word: Option<&Word>) -> Checked<Vec<Stretch>> {
    let total = |run: &[Placed]| run.iter().filter_map(|piece| piece.width).sum::<u32>();
    if let Some(word) = word {
        return match integer_type(word) {
            Some(number) if pieces.iter().all(|piece| piece.width.is_some()) && total(pieces) == number.bits => {
                Ok(vec![pack(pieces, pieces, number.coding)])
            }
            _ => fail_with(
                Code::Bits,
                word.place,
                format!("a struct of type `{}` needs bit fields that fill it", word.value),
                "make their `bits` add up to the type's width, with a `reserved` field for spare ones",
            ),
        };
    }
    let (mut wire, mut start) = (Vec::new(), 0);
    for (at, piece) in pieces.iter().enumerate() {
        let (run, rest) = (&pieces[start..=at], &pieces[at + 1..]);
        let (bits, goes_on) = (total(run), rest.first().is_some_and(|next| next.width.is_some()));
        let is_continued = || {
            let low = |piece: &&Placed| piece.above.is_none();
            rest.iter().filter(low).any(|later| run.iter().filter(low).any(|piece| piece.field == later.field))
        };
        if piece.width.is_none() {
            wire.push(Stretch::Field(piece.field));
        } else if bits > 64 {
            return fail_with(
                Code::Bits,
                piece.place,
                "bit fields must come to a whole byte within 64 bits",
                "split the field that crosses the 64th bit",
            );
        } else if bits % 8 == 0 && !is_continued() {
            wire.push(pack(run, pieces, Coding::BigEndian(bits as usize / 8)));
        } else if goes_on {
            continue;
        } else {
            return unfilled(bits, piece.place);
        }
        start = at + 1;
    }
    Ok(wire)
}

pub(super) fn unfilled<T>(bits: u32, place: Place) -> Checked<T> {
    let help = format!("add `- unused: {{type: reserved, bits: {}}}` where the spare bits are", 8 - bits % 8);
    fail_with(Code::Bits, place, format!("these bit fields take {bits} bits, which does not fill their bytes"), help)
}

fn pack(run: &[Placed], all: &[Placed], coding: Coding) -> Stretch {
    let part = |(at, piece): (usize, &Placed)| {
        let later = &run[at + 1..];
        let lower = if piece.above.is_some() { all } else { later };
        let own_lower = lower.iter().filter(|other| other.field == piece.field && other.above.is_none());
        Bits {
            field: piece.field,
            width: piece.width.unwrap_or(0),
            shift: later.iter().filter_map(|later| later.width).sum(),
            value_shift: own_lower.filter_map(|lower| lower.width).sum(),
        }
    };
    Stretch::Word(ir::Word { coding, pieces: run.iter().enumerate().map(part).collect() })
}

/// A word's constant bits.
pub(super) fn constants(word: &ir::Word, fields: &[Field]) -> Vec<ConstantBits> {
    let (mut mask, mut value) = (0_u64, 0_u64);
    for piece in &word.pieces {
        if let Role::Constant(constant) = &fields[piece.field].role {
            mask |= piece.of_value(u64::MAX);
            value |= piece.of_value(constant.number().unwrap_or(0) as u64);
        }
    }
    let size = word.coding.lengths().min;
    let byte = |offset: usize| {
        let shift = 8 * if word.coding == Coding::LittleEndian(size) { offset } else { size - 1 - offset };
        ConstantBits { offset, mask: (mask >> shift) as u8, value: (value >> shift) as u8 }
    };
    (0..size).map(byte).filter(|bits| bits.mask != 0).collect()
}
