//! An EPC whose end its PC word tells and its tag's CRC confirms.

use super::resolve::ResolvedField;
use super::{Checked, fail_with, parsed};
use crate::diagnostic::Code;
use crate::ir::*;
use crate::literal;

pub(super) fn confirm(made: &mut Struct, givens: &[ResolvedField]) -> Checked<()> {
    for (index, given) in givens.with_ids() {
        let Some(word) = &given.keys.confirm else { continue };
        let (first, last) = parsed(word, literal::ends)?;
        let (pc, crc) = (FieldId::at(index.index().wrapping_sub(1)), index.next());
        let is_plain = |field: &Field| field.role == Role::Given && field.presence == Presence::Always;
        let word_type = Type::Number(Number { coding: Coding::BigEndian(2), ..Number::unsigned(16) });
        let is_word = |at: FieldId, name: &str| {
            made.fields
                .get(at.index())
                .is_some_and(|field| field.name == name && field.ty == word_type && is_plain(field))
        };
        let own = &made.fields[index];
        if !is_word(pc, first) || !is_word(crc, last) || own.ty != Type::Bytes(Size::Rest) || !is_plain(own) {
            let message = "`confirm` goes on `bytes` without a size, and names the `u16` on either side of them";
            let help = "write `[pc: u16, epc: {type: bytes, confirm: pc..=crc}, crc: u16]`";
            return fail_with(Code::Size, word.place, message, help);
        }
        let is_measured = made.fields.iter().any(|field| matches!(field.role, Role::SizeOf(_)));
        if is_measured || made.fields[crc.next().index()..].iter().any(|field| field.presence != Presence::Optional) {
            let message = "only optional fields can follow the CRC, and the struct can have no `size_of`";
            return fail_with(
                Code::Size,
                word.place,
                message,
                "put the PC word, the EPC and the CRC in a struct of their own",
            );
        }
        made.fields[index].room = Room::Confirmed { pc, crc };
        made.fields[index].shape.exact = false;
    }
    Ok(())
}
