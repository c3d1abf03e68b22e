//! What a layout's lengths and checksums cover, where its payload ends and how large it gets.

use super::frames::{Draft, MAX_FRAME};
use super::{Checked, fail, fail_with, parsed};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::*;
use crate::literal;
use crate::syntax::{Place, Word};

pub(super) fn finish(mut draft: Draft, name: usize, place: Place, stated: Option<usize>) -> Checked<Layout> {
    for (part, slot, words) in std::mem::take(&mut draft.covers) {
        let covered = words.iter().map(|word| spans(&draft, word)).collect::<Checked<Vec<_>>>()?.concat();
        if let Piece::Word(_, slots) = &mut draft.parts[part].piece
            && let Content::Length(spans) | Content::Checksum { over: spans, .. } = &mut slots[slot].content
        {
            *spans = covered;
        }
    }
    let last = draft.parts.len().saturating_sub(1);
    if let Some(at) =
        draft.parts.iter().position(|part| matches!(part.piece, Piece::Trailer(_))).filter(|at| *at != last)
    {
        return fail_with(
            Code::Frame,
            draft.places[at],
            "only the last field of a layout can be optional",
            "for frames with and without it, give the side two named layouts",
        );
    }
    let required = draft.parts.iter().filter(|part| !matches!(part.piece, Piece::Trailer(_)));
    let fixed: usize = required.map(Part::size).sum();
    let payload = draft.parts.iter().position(|part| matches!(part.piece, Piece::Payload(_)));
    if fixed == 0 && !payload.is_some_and(|at| matches!(draft.parts[at].piece, Piece::Payload(Extent::Fixed(_)))) {
        return fail(Code::Frame, place, "a layout needs a field of fixed size, such as a marker or a length");
    }
    let most = match payload {
        Some(payload) => bound_payload(&mut draft, payload)?,
        None => Some(0),
    };
    let (least, growth) = match (payload.map(|at| &draft.parts[at]), &draft.wrap) {
        (Some(Part { piece: Piece::Payload(Extent::Fixed(size)), .. }), wrap) => {
            (*size, 1 + usize::from(wrap.is_some()))
        }
        (_, wrap) => (0, 1 + usize::from(wrap.is_some())),
    };
    let around: usize = draft.parts.iter().map(|part| part.size() * if part.wrapped { 2 } else { 1 }).sum();
    let implied = most.map(|most| around.saturating_add(most.saturating_mul(growth)));
    let max = match (stated, implied) {
        (Some(stated), _) if stated < fixed + least => {
            return fail_with(
                Code::Frame,
                place,
                "this layout is longer than `max`",
                "raise `max`, which counts the whole frame",
            );
        }
        (Some(stated), _) => stated.min(implied.unwrap_or(MAX_FRAME)),
        (None, Some(implied)) if most <= Some(least.max(255)) && implied <= MAX_FRAME => implied,
        _ => {
            let help = "add `max: 1024` beside `host`, `reader` or `both`, with the size from the manual";
            return fail_with(Code::MissingKey, place, "the framing needs `max`, its largest frame in bytes", help);
        }
    };
    let is_checksum = |slot: &Slot| matches!(slot.content, Content::Checksum { .. });
    let is_marked = match &draft.parts[0].piece {
        Piece::Word(_, slots) => matches!(slots[0].content, Content::Constant(_)) && slots[0].bits >= 8,
        other => matches!(other, Piece::Marker(_)),
    };
    let anchored = (is_marked && max > 1) || draft.parts.iter().flat_map(Part::slots).any(is_checksum);
    // A terminator alone is more likely the end of a damaged line than an empty message.
    let is_bare = !anchored && payload.is_some() && draft.parts.iter().all(|part| part.slots().is_empty());
    let payload = least.max(is_bare.into())..=most.unwrap_or(max).min(max - fixed);
    schedule_checks(&mut draft.parts);
    let behind = draft.parts.iter().skip_while(|part| !matches!(part.piece, Piece::Payload(_)));
    let behind = behind.take_while(|part| !matches!(part.piece, Piece::Close | Piece::Trailer(_)));
    let tail = behind.map(Part::size).sum();
    let slots = draft.parts.iter().flat_map(Part::slots);
    let header =
        slots.filter_map(|slot| if let Content::Header(index) = slot.content { Some(index) } else { None }).collect();
    Ok(Layout {
        name,
        header,
        tail,
        derived: order(&draft)?,
        parts: draft.parts,
        wrap: draft.wrap,
        anchored,
        max,
        payload,
    })
}

/// The parts that `first..=last` names. It is cut in two where it runs into or out of the wrap.
fn spans(draft: &Draft, word: &Word) -> Checked<Vec<Span>> {
    let find = |name: &str| {
        let known = || draft.names.iter().map(|(known, _)| known.as_str());
        let index = known().position(|known| known == name);
        index
            .map(|index| draft.names[index].1.clone())
            .ok_or_else(|| Diagnostic::unknown("field", name, word.place, known()))
    };
    let (first, last) = parsed(word, literal::ends)?;
    let (start, end) = (*find(first)?.start(), *find(last)?.end());
    if start > end {
        return fail_with(
            Code::Frame,
            word.place,
            format!("`{first}` comes after `{last}`"),
            format!("write `{last}..={first}`"),
        );
    } else if matches!(draft.parts[end].piece, Piece::Trailer(_)) {
        return fail_with(
            Code::Frame,
            word.place,
            "a length or checksum can't cover an optional marker",
            "end the span at the field before it",
        );
    }
    let (open, close) = draft.wrap.as_ref().map_or((0, 0), |wrap| wrap.parts.clone().into_inner());
    let pieces = match (draft.parts[start].wrapped, draft.parts[end].wrapped) {
        (false, true) => vec![start..open, open + 1..end + 1],
        (true, false) => vec![start..close, close + 1..end + 1],
        _ => return Ok(vec![start..=end]),
    };
    Ok(pieces.into_iter().filter(|piece| !piece.is_empty()).map(|piece| piece.start..=piece.end - 1).collect())
}

/// Settles where the payload and the wrap end. Returns the largest payload, if the layout limits it.
fn bound_payload(draft: &mut Draft, payload: usize) -> Checked<Option<usize>> {
    let wrapped = draft.parts[payload].wrapped;
    let mut own = match &draft.parts[payload].piece {
        Piece::Payload(Extent::Fixed(size)) => Some((Extent::Fixed(*size), *size)),
        _ => length_before(draft, payload),
    };
    let slots = draft
        .parts
        .iter()
        .enumerate()
        .flat_map(|(part, holder)| holder.slots().iter().enumerate().map(move |(at, slot)| (part, at, slot)));
    for (part, slot, _) in slots.filter(|(.., slot)| slot.scaling.is_some()) {
        if own.as_ref().map(|own| &own.0) != Some(&Extent::Length { part, slot, fixed: 0 }) {
            let help = "leave out the payload's `size`, or the earlier `size_of` that covers it";
            return fail_with(Code::Size, draft.places[payload], "two lengths say where this payload ends", help);
        }
    }
    let mut most = own.as_ref().map(|own| own.1);
    if let Some(open) = draft.wrap.as_ref().map(|wrap| *wrap.parts.start()) {
        if !wrapped {
            return fail_with(
                Code::Frame,
                draft.places[open],
                "a wrap must hold the payload",
                "for a number as text, use `digits`",
            );
        }
        let extent = match length_before(draft, open) {
            Some((extent, wire)) => {
                most = most.or(Some(wire));
                extent
            }
            None if own.is_some() => Extent::Implied,
            None => marker_behind(draft, draft.wrap.as_ref().map_or(open, |wrap| *wrap.parts.end()), payload)?,
        };
        draft.parts[open].piece = Piece::Open(extent);
        own = own.or(Some((Extent::Implied, 0)));
    }
    let extent = own.map_or_else(|| marker_behind(draft, payload, payload), |own| Ok(own.0))?;
    draft.parts[payload].piece = Piece::Payload(extent);
    Ok(most)
}

/// An earlier length that gives the size of a payload or wrap, and the most that it can say of that.
fn length_before(draft: &Draft, target: usize) -> Option<(Extent, usize)> {
    let wrapped = draft.parts[target].wrapped;
    let slots = draft.parts[..target]
        .iter()
        .enumerate()
        .flat_map(|(part, holder)| holder.slots().iter().enumerate().map(move |(index, slot)| (part, index, slot)));
    slots.into_iter().find_map(|(part, index, slot)| {
        let Content::Length(spans) = &slot.content else { return None };
        let is_level = |span: &Span| draft.parts[*span.start()].wrapped == wrapped;
        spans.iter().find(|span| span.contains(&target) && is_level(span))?;
        let counted = spans.iter().flat_map(|span| &draft.parts[span.clone()]).filter(|part| wrapped || !part.wrapped);
        let (fixed, (factor, offset)) = (counted.map(Part::size).sum(), slot.scaling.unwrap_or((1, 0)));
        Some((
            Extent::Length { part, slot: index, fixed },
            usize::try_from((i128::from(slot.max) * i128::from(factor) + i128::from(offset)).max(0))
                .unwrap_or(usize::MAX)
                .saturating_sub(fixed),
        ))
    })
}

fn marker_behind(draft: &Draft, end: usize, payload: usize) -> Checked<Extent> {
    let mut between = 0;
    for (at, part) in draft.parts.iter().enumerate().skip(end + 1) {
        // Markers in a row are one, as an escape byte alone would end the frame too soon.
        let markers = draft.parts[at..]
            .iter()
            .map_while(|part| if let Piece::Marker(bytes) = &part.piece { Some(bytes) } else { None });
        let marker: Vec<u8> = markers.flatten().copied().take(tagwire_runtime::write::MAX_MARKER).collect();
        if !marker.is_empty() {
            return Ok(Extent::Marker { marker, between });
        }
        between += part.size();
    }
    let help = "put a length before it (`size_of`), give it a `size`, or end the frame with a marker; where the code decides the size, use named layouts with `only`";
    fail_with(Code::Size, draft.places[payload], "there is no telling where the payload ends", help)
}

/// Lengths and checksums, each after those whose bytes it depends on.
fn order(draft: &Draft) -> Checked<Vec<usize>> {
    let is_stuffed = draft.wrap.as_ref().is_some_and(|wrap| wrap.encoding != Encoding::Hex);
    let needs = |part: usize, other: usize| {
        draft.parts[part].slots().iter().any(|slot| {
            let is_length = matches!(slot.content, Content::Length(_));
            let is_stuffing =
                |span: &Span| is_stuffed && draft.parts[other].wrapped && !draft.parts[*span.start()].wrapped;
            slot.content.spans().iter().any(|span| span.contains(&other) && (!is_length || is_stuffing(span)))
        })
    };
    let is_derived = |part: &usize| draft.parts[*part].slots().iter().any(|slot| !slot.content.spans().is_empty());
    let (mut waiting, mut ordered): (Vec<usize>, _) = ((0..draft.parts.len()).filter(is_derived).collect(), Vec::new());
    while let Some(&first) = waiting.first() {
        let Some(at) = waiting.iter().position(|&part| waiting.iter().all(|&other| !needs(part, other))) else {
            return fail_with(
                Code::Frame,
                draft.places[first],
                "this length or checksum depends on its own bytes",
                "end the span before this field, or leave it out with a list: `over: [a..=b, c..=d]`",
            );
        };
        ordered.push(waiting.remove(at));
    }
    Ok(ordered)
}

/// Has each length and checksum checked as soon as it can be. A length that bounds the payload or wrap needs no check.
fn schedule_checks(parts: &mut [Part]) {
    for at in 0..parts.len() {
        for (index, slot) in parts[at].slots().to_vec().iter().enumerate() {
            let is_it =
                |extent: &Extent| matches!(*extent, Extent::Length { part, slot, .. } if (part, slot) == (at, index));
            let bounds = parts
                .iter()
                .any(|part| matches!(&part.piece, Piece::Payload(extent) | Piece::Open(extent) if is_it(extent)));
            if let Some(last) = slot.content.spans().iter().map(|span| *span.end()).max().filter(|_| !bounds) {
                parts[last.max(at)].checks.push((at, index));
            }
        }
    }
}
