//! Enums, their constants and their formulas.

use std::collections::HashMap;

use super::bounds::Bounds;
use super::resolve::{ResolvedField, number_of};
use super::scope::Scope;
use super::{Checked, Checker, REPORTED, about, fail_with, integer, name, prose};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Enum, EnumId, Formula, Meaning, Named, push};
use crate::syntax::{self, At, Map, Or, OrMap, Word};

type Values = At<Map<OrMap<Word, syntax::Named>>>;

impl Checker<'_> {
    /// The enum that a field's `values` make.
    pub(super) fn enumeration(&mut self, given: &ResolvedField, values: &Values) -> Checked<EnumId> {
        if let Some(known) = self.enums.get(&values.place) {
            return known.ok_or(REPORTED);
        }
        self.enums.insert(values.place, None);
        let keys = &given.type_keys;
        Diagnostic::at_most(64, "formulas in an enum", keys.formulas.iter().flat_map(|formulas| formulas.places()))?;
        let number = number_of(keys)?;
        if number.meaning == Meaning::Boolean || values.is_empty() {
            return fail_with(
                Code::BadValue,
                values.place,
                "`values` must name at least one number of an integer",
                "write `values: {off: 0, on: 1}`, with no `type` or one such as `u16`",
            );
        }
        let mut made = Enum {
            name: given.type_name.value.clone(),
            about: about(&keys.doc, &keys.assumed),
            number,
            values: Vec::new(),
            constants: Vec::new(),
            formulas: Vec::new(),
        };
        let (mut taken, errors) = (HashMap::new(), self.errors.len());
        for (key, form) in values.iter() {
            let named = named(key, form, &mut made).and_then(|named| match taken.insert(named.value, key) {
                None => Ok(named),
                Some(first) => {
                    let message = format!("`{}` has the same number as `{}`", key.value, first.value);
                    Err(Diagnostic::new(Code::RepeatedName, key.place, message)
                        .related(first.place, "named here")
                        .into())
                }
            });
            made.values.extend(self.report(named));
        }
        for (signature, text) in keys.formulas.iter().flat_map(|formulas| formulas.iter()) {
            let formula = self.run(|checker| checker.formula(signature, text, &made));
            made.formulas.extend(formula);
        }
        if self.errors.len() > errors {
            return Err(REPORTED);
        }
        self.type_names.push((made.name.clone(), given.type_name.place));
        let id = push(&mut self.model.enums, made);
        self.enums.insert(values.place, Some(id));
        Ok(id)
    }

    fn formula(&mut self, signature: &Word, text: &Word, made: &Enum) -> Checked<Formula> {
        let part = |text: &str| name(&Word { place: signature.place, value: text.trim().to_owned() });
        let (called, list) =
            signature.strip_suffix(')').and_then(|open| open.split_once('(')).unwrap_or((signature, ""));
        let called = part(called)?;
        let arguments = list.split(',').filter(|_| !list.is_empty()).map(part).collect::<Checked<Vec<_>>>()?;
        Diagnostic::at_most(64, "arguments in a formula", arguments.iter().map(|_| signature.place))?;
        if made.constants.is_empty() {
            return fail_with(Code::MissingKey, signature.place, "a formula needs constants", "give the values `with`");
        }
        let constants =
            made.constants.iter().enumerate().map(|(index, name)| (name.clone(), made.constant_bounds(index).into()));
        let terms: Vec<_> =
            constants.chain(arguments.iter().map(|name| (name.clone(), Bounds::new(0, 0xFFFF)))).collect();
        let methods = made.constants.iter().chain(made.formulas.iter().map(|formula| &formula.name));
        let is_repeated = (1..terms.len()).any(|at| terms[..at].iter().any(|term| term.0 == terms[at].0));
        if is_repeated || is_method(&called) || methods.into_iter().any(|method| *method == called) {
            return fail_with(
                Code::RepeatedName,
                signature.place,
                "the formula repeats a name that this enum has already",
                "rename the formula or its argument; `name` and `meaning` are taken too",
            );
        }
        let (expr, bounds) = self.expression(text, &Scope { terms: Some(&terms), ..Scope::default() })?;
        Ok(Formula { name: called, arguments, expr, bounds: bounds.min..=bounds.max })
    }
}

/// Whether every generated enum has a method of this name.
fn is_method(name: &str) -> bool {
    ["name", "meaning"].contains(&name)
}

fn named(key: &Word, form: &OrMap<Word, syntax::Named>, made: &mut Enum) -> Checked<Named> {
    let (value, doc, with) = match form {
        Or::Short(value) => (value, None, None),
        Or::Long(named) => (&named.value, prose(&named.doc), named.with.as_ref()),
    };
    let mut constants = Vec::new();
    if let Some(with) = with {
        Diagnostic::at_most(64, "constants in `with`", with.places())?;
        if made.constants.is_empty() {
            made.constants = with.iter().map(|(key, _)| name(key)).collect::<Checked<_>>()?;
        }
        if let Some((key, _)) = with.iter().find(|(key, _)| is_method(key)) {
            return fail_with(
                Code::RustName,
                key.place,
                format!("every enum has a method `{}` already", key.value),
                "rename the constant",
            );
        }
        for constant in &made.constants {
            let Some((_, value)) = with.get(constant).filter(|_| with.len() == made.constants.len()) else {
                let help = format!("give it `{}`", made.constants.join("`, `"));
                return fail_with(
                    Code::MissingKey,
                    key.place,
                    "all values with `with` must have the same constants",
                    help,
                );
            };
            constants.push(integer(value, -i64::MAX..=i64::MAX)?);
        }
    }
    Ok(Named {
        name: name(key)?,
        doc: doc.unwrap_or_default(),
        value: integer(value, made.number.bounds())?,
        constants,
    })
}
