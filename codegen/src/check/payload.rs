//! A frame's payload, and its own `size`.

use super::bounds::Bounds;
use super::draft::Draft;
use super::limits::MAX_FRAME;
use super::resolve::ResolvedField;
use super::scope::Scope;
use super::{Checked, Checker, fail_with, integer, sizes};
use crate::diagnostic::Code;
use crate::ir::*;
use crate::syntax::{Entry, Fields, Word};

impl Checker<'_> {
    /// The payload's `size` as written, which is needed before the field that it names is reached.
    pub(super) fn payload_size(&self, fields: &Fields, depth: usize) -> Option<String> {
        self.entries(fields).ok()?.0.iter().find_map(|Entry(key, form)| {
            let given = self.resolve(key, form, "").ok()?;
            match (given.base(), &given.keys.fields) {
                ("message", _) => given.keys.size.map(|size| size.value),
                (_, inner) => self.payload_size(inner.as_ref().filter(|_| depth == 0)?, 1),
            }
        })
    }

    pub(super) fn payload(&mut self, given: &ResolvedField, draft: &mut Draft) -> Checked<()> {
        if draft.parts.iter().any(|part| matches!(part.kind, PartKind::Payload(_))) {
            return fail_with(
                Code::Frame,
                given.name.place,
                "a layout can have one `message` field",
                "make the other a header field, or a field of each message",
            );
        }
        let extent = match &given.keys.size {
            Some(size) if crate::literal::number(size).is_ok() => {
                Extent::Fixed(integer(size, 1..=MAX_FRAME as u32)? as usize)
            }
            Some(size) => self.scale_length(size, draft).map(|()| Extent::Implied)?,
            None => Extent::Implied,
        };
        draft.push(given, PartKind::Payload(extent));
        Ok(())
    }

    /// Makes the earlier field that `size` names the length of the payload, which is the next part.
    fn scale_length(&mut self, size: &Word, draft: &mut Draft) -> Checked<()> {
        let payload = draft.parts.next_id();
        let term = |(id, slot): (SlotId, &Slot)| (id, (slot.name.clone(), Bounds::new(0, slot.max.into())));
        let (slots, terms): (Vec<_>, Vec<_>) = draft.slots().map(term).unzip();
        let (expr, _) = self.expression(size, &Scope { terms: Some(&terms), ..Scope::default() })?;
        if let [origin @ Origin::Term(index)] = expr.origins()[..]
            && let Some((factor @ 1..=256, Expr::Constant(offset @ -65536..=65536))) = sizes::linear(&expr, origin)
            && let slot = draft.slot_mut(slots[*index])?
            && slot.content == Content::Length(Vec::new())
        {
            slot.content = Content::Length(vec![Span { first: payload, last: payload }]);
            slot.scaling = Scaling { factor, offset };
            return Ok(());
        }
        let help = "name one earlier plain number, as in `size: words * 2` or `size: length - 1`";
        fail_with(Code::Size, size.place, "the frame's length can't be derived from this size", help)
    }
}
