//! `means`: what an error or a value says of a tag.

use tagwire_runtime::outcome::TagFault;

use super::{Checked, Checker, fail, fail_with};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::*;
use crate::syntax::{self, Or, Word};

pub(super) fn tag_fault(word: &Word) -> Checked<TagFault> {
    let found = TAG_FAULTS.iter().find(|own| own.0 == word.value).map(|own| own.1);
    Ok(found.ok_or_else(|| Diagnostic::unknown("fault", word, word.place, TAG_FAULTS.map(|own| own.0)))?)
}

impl Checker<'_> {
    pub(super) fn means(&self, field: &Field, keys: &syntax::Field) -> Checked<Vec<(i128, TagFault)>> {
        let mut all = Vec::new();
        for (fault, words) in keys.means.iter().flat_map(|means| means.iter()) {
            if field.ty.number().is_none_or(|number| number.none.is_some()) {
                let help = "write `means: {no_tag: 0x15}` on a number without `none`";
                return fail_with(Code::BadValue, fault.place, "`means` lists values of a number", help);
            }
            let fault = tag_fault(fault)?;
            for word in words.as_slice() {
                let number = self.listed_number(&field.ty, word)?;
                if all.iter().any(|own: &(i128, _)| own.0 == number) {
                    return fail(Code::RepeatedName, word.place, format!("`{}` is listed twice", word.value));
                }
                all.push((number, fault));
            }
        }
        Ok(all)
    }

    /// Lists, for all errors, what each says of a tag and when.
    pub(super) fn tag_faults(&mut self) {
        let (file, mut all) = (self.file, Vec::new());
        for error in Vec::from_iter(self.model.messages_of(Kind::Error).map(|own| own.0)) {
            let mut conditions = Vec::new();
            self.conditions(&self.model.body(error).fields, &[], &mut conditions);
            all.extend(conditions.into_iter().map(|(own, fault)| (ErrorMatch { error, condition: Some(own) }, fault)));
            let given = file.errors.as_ref().and_then(|errors| errors.get(&self.model.messages[error].name));
            if let Some((_, syntax::At { value: Or::Long(keys), .. })) = given {
                let fault = keys.means.as_ref().and_then(|word| self.report(tag_fault(word)));
                all.extend(fault.map(|fault| (ErrorMatch { error, condition: None }, fault)));
            }
        }
        let is_own = |origin: &&Origin| matches!(origin, Origin::Field(_));
        for empty in &self.model.inventory.empty {
            let is_told = |(own, _): &(ErrorMatch, _)| match (&own.condition, &empty.condition) {
                (Some(own_condition), Some(condition)) => own.error == empty.error && allows(own_condition, condition),
                (condition, _) => own.error == empty.error && condition.is_none(),
            };
            if empty.condition.iter().all(|own| own.origins().iter().all(is_own)) && !all.iter().any(is_told) {
                all.push((empty.clone(), TagFault::NoTag));
            }
        }
        self.model.faults = all;
    }

    fn conditions(&self, fields: &[Field], outer: &[FieldId], found: &mut Vec<(Expr, TagFault)>) {
        for (id, field) in fields.with_ids().filter(|(_, field)| field.is_visible()) {
            let path = [outer, &[id]].concat();
            self.conditions(field.ty.members(&self.model), &path, found);
            let Some(number) = field.ty.number() else { continue };
            let is = |&(value, _): &(i128, TagFault)| {
                let named = number.enumeration().and_then(|id| self.model.enums[id].named(value));
                let value =
                    named.map_or(Expr::Constant(value as i64), |own| Expr::Named(value as i64, own.name.clone()));
                Expr::binary(
                    Operator::Equal,
                    Expr::Read(Origin::Field(path.clone()), number, field.name.clone()),
                    value,
                )
            };
            for same in field.means.chunk_by(|one, next| one.1 == next.1) {
                let any = same.iter().map(is).reduce(|earlier, later| Expr::binary(Operator::Or, earlier, later));
                found.extend(any.map(|any| (any, same[0].1)));
            }
        }
    }
}

/// Whether `one` is among the conditions that `any` joins by `||`.
fn allows(any: &Expr, one: &Expr) -> bool {
    any == one || matches!(any, Expr::Binary(Operator::Or, left, right) if allows(left, one) || allows(right, one))
}
