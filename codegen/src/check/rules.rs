//! A struct's `rule`s and `needs`. They are checked once it is whole, so they can name any of its fields.

use super::resolve::ResolvedField;
use super::scope::Scope;
use super::{Checked, Checker, REPORTED, fail_with, prose, questions};
use crate::diagnostic::Code;
use crate::ir::*;
use crate::syntax::{Or, Word};

impl Checker<'_> {
    pub(super) fn rules(&mut self, made: &Struct, givens: &[ResolvedField]) -> Checked<Vec<Rule>> {
        let mut rules = Vec::new();
        let mut is_sound = true;
        for (index, given) in givens.with_ids() {
            rules.extend(range_of_length(made, index));
            is_sound &= self.run(|checker| checker.rules_on(made, vec![index], given, &mut rules)).is_some();
        }
        if is_sound { Ok(rules) } else { Err(REPORTED) }
    }

    /// Those of one field, and of its alternatives.
    fn rules_on(&mut self, made: &Struct, subject: Path, given: &ResolvedField, rules: &mut Vec<Rule>) -> Checked<()> {
        let own = given.keys.rule.iter().flat_map(|all| all.as_slice()).map(|rule| match rule {
            Or::Short(that) => (that, None, false),
            Or::Long(rule) => (&rule.that, prose(&rule.doc), false),
        });
        for (word, doc, is_need) in own.chain(given.keys.needs.iter().map(|word| (word, None, true))) {
            let Some((holds, each)) = self.rule(made, &subject, word)? else { continue };
            let (text, doc) = (prose(&Some(word.clone())).unwrap_or_default(), doc.unwrap_or_default());
            rules.push(Rule { subject: subject.clone(), each, holds, text, doc, is_need });
        }
        for (index, (key, form)) in given.keys.choice.iter().flat_map(|forms| forms.iter()).enumerate() {
            let alternative = self.resolve(key, form, &given.type_name)?;
            self.rules_on(made, [&subject[..], &[FieldId::at(index)]].concat(), &alternative, rules)?;
        }
        Ok(())
    }

    /// The condition, and whether it is about each element. A constant has no use for its type's rule.
    fn rule(&mut self, made: &Struct, subject: &[FieldId], word: &Word) -> Checked<Option<(Expr, bool)>> {
        let path = self.model.dotted(&made.fields, subject);
        let element = match self.model.field_at(&made.fields, subject) {
            Field { role: Role::Constant(_), .. } => return Ok(None),
            derived if derived.is_derived() => {
                let message = format!("`{path}` is derived, so no value is given for it");
                return fail_with(
                    Code::MisplacedKey,
                    word.place,
                    message,
                    "put the rule on what it counts, with `size(..)`",
                );
            }
            other => other.as_element(),
        };
        let subject = Some(if element.is_none() { &path } else { "value" });
        let scope = Scope {
            fields: &made.fields,
            element: element.as_slice(),
            subject,
            outside: true,
            lenient: true,
            ..Scope::default()
        };
        let holds = self.condition(word, &scope)?;
        if !holds.origins().iter().all(|origin| matches!(origin, Origin::Field(_) | Origin::Element(_))) {
            let help = "`validate()` sees nothing but the struct; say the rest in `doc`";
            return fail_with(Code::Expression, word.place, "a rule can name only the fields of its own struct", help);
        }
        let each = holds.origins().iter().any(|origin| matches!(origin, Origin::Element(_)));
        Ok(Some((holds, each)))
    }
}

/// Nobody gives a derived length, so its `range` becomes a rule on what it counts.
fn range_of_length(made: &Struct, index: FieldId) -> Option<Rule> {
    let range = made.fields[index].range.as_ref()?;
    let (source, factor, offset) = match &made.fields[index].role {
        Role::Solved { source, factor: factor @ 1.., offset } => (*source, *factor, offset.constant()?),
        Role::SizeOf(span) => match *made.measured(*span) {
            [Stretch::Field(source)] if matches!(made.fields[source].ty, Type::Bytes(Size::Rest)) => (source, 1, 0),
            _ => return None,
        },
        _ => return None,
    };
    let size = |count: i128| Some(i64::try_from(count).ok()?.checked_mul(factor)?.checked_add(offset)?.max(0));
    let (min, max, name) = (size(*range.start())?, size(*range.end())?, &made.fields[source].name);
    let compare = |operator, limit| {
        Expr::binary(operator, questions::size_of(Origin::Field(vec![source]), name).0, Expr::Constant(limit))
    };
    let most = compare(Operator::LessOrEqual, max);
    let holds = if min == 0 { most } else { Expr::binary(Operator::And, compare(Operator::GreaterOrEqual, min), most) };
    let things = if matches!(made.fields[source].ty, Type::List(..)) { "elements" } else { "bytes" };
    let (text, doc) =
        (format!("size({name}) in [{min}..={max}]"), format!("The manual allows {min} to {max} {things}."));
    Some(Rule { subject: vec![source], each: false, holds, text, doc, is_need: false })
}
