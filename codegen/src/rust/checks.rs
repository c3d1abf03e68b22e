//! The code that looks over a struct's values: `validate` and `failure`.

use super::Generator;
use super::access::some_fault;
use super::code::{Code, code};
use super::data::Storage;
use super::expr::Scope;
use super::literals::hex;
use crate::ir::*;
use crate::names::{self, ident};

/// The statements for a number or a struct, given its field, its own type and an expression for its value.
type Visit<'a> = &'a dyn Fn(&Field, &Type, Code) -> Option<Code>;

impl Generator<'_> {
    /// Statements that fail at the first value that the manual doesn't allow.
    pub(super) fn validate_struct(&self, layout: &Struct, storage: Storage) -> Code {
        let mut checks = self.visit_fields(layout, storage, &|field, ty, value| match (ty, &field.range) {
            (Type::Struct(id), _) if self.structs[*id].has_limits => Some(code!(#value.validate()?;)),
            (Type::Number(number), Some(range)) => {
                let (holds, name) = (self.is_within(*number, range, self.to_integer(*number, value))?, &field.name);
                Some(code!(write::advised(#holds, #name)?;))
            }
            _ => None,
        });
        checks.extend(layout.rules.iter().filter(|rule| !rule.is_need).map(|rule| self.rule(layout, rule, storage)));
        checks
    }

    fn rule(&self, layout: &Struct, rule: &Rule, storage: Storage) -> Code {
        let subject = self.model.field_at(&layout.fields, &rule.subject);
        let element = subject.as_element();
        let scope = Scope {
            element: element.as_slice(),
            storage,
            lenient: true,
            ..Scope::members(code!(self), &layout.fields)
        };
        let (name, holds) = (&subject.name, self.test(&rule.holds, &scope));
        let check = code!(write::ruled(#name, || Some(#holds))?;);
        if !rule.each {
            return check;
        }
        self.lookup(&Origin::Field(rule.subject.clone()), &scope).with(|list| code!(for value in #list { #check }))
    }

    /// The method that gives a struct's failure, if it can have one.
    pub(super) fn failure_method(&self, layout: &Struct, storage: Storage) -> Option<Code> {
        let check = |field: &Field, ty: &Type, value: Code| match ty {
            Type::Struct(_) if self.model.can_fail(ty) => {
                Some(code!(if let Some(failure) = #value.failure() { return Some(failure); }))
            }
            Type::Number(number) if !field.success.is_empty() => Some(self.number_failure(field, *number, value)),
            _ => None,
        };
        let checks = layout.can_fail.then(|| self.visit_fields(layout, storage, &check))?;
        Some(code! {
            /// The first failure that it reports, if any.
            pub fn failure(&self) -> Option<runtime::outcome::Failure> { #checks None }
        })
    }

    fn number_failure(&self, field: &Field, number: Number, value: Code) -> Code {
        let good: Vec<_> = field.success.iter().map(|good| hex(*good)).collect();
        let words = number.enumeration().map_or(code!(None, None), |_| code!(#value.name(), #value.meaning()));
        let (name, raw) = (&field.name, self.to_integer(number, value));
        let wide = raw.clone().cast(&self.integer(number), &ident("i128"));
        let arm = |same: &[(i128, _)]| {
            let (codes, fault) = (Vec::from_iter(same.iter().map(|own| hex(own.0))), some_fault(same[0].1));
            code!(#(#codes)|* => #fault,)
        };
        let arms: Code = field.means.chunk_by(|one, next| one.1 == next.1).map(arm).collect();
        let of_tag = (!arms.is_empty()).then(|| code!(.of_tag(match #raw { #arms _ => None })));
        code!(if !matches!(#raw, #(#good)|*) { return Some(runtime::outcome::Failure::new(#name, #wide, #words) #of_tag); })
    }

    /// The statements of `visit` for every number and struct that is there, in lists and choices too.
    pub(super) fn visit_fields(&self, layout: &Struct, storage: Storage, visit: Visit) -> Code {
        let each = |(_, field): (FieldId, &Field)| {
            let name = names::field(&field.name);
            if field.presence == Presence::Always {
                return self.visit(field, &field.ty, code!(self.#name), storage, visit);
            }
            let body = self.visit(field, &field.ty, code!(value), storage, visit)?;
            Some(code!(if let Some(value) = self.#name { #body }))
        };
        layout.visible().filter_map(each).collect()
    }

    fn visit(&self, field: &Field, ty: &Type, value: Code, storage: Storage, visit: Visit) -> Option<Code> {
        let inner = |field: &Field, ty: &Type| self.visit(field, ty, code!(value), storage, visit);
        match ty {
            Type::Number(number) if number.none.is_some() => {
                let body = inner(field, &Type::Number(Number { none: None, ..*number }))?;
                Some(code!(if let Some(value) = #value { #body }))
            }
            Type::List(element, _) => inner(field, element).map(|body| code!(for value in #value { #body })),
            Type::Choice(choice) => {
                let name = self.choice_name(choice, storage);
                let each = |one: &Field| {
                    let (variant, body) = (names::variant(&one.name), inner(one, &one.ty)?);
                    Some(match choice.alternatives.len() {
                        1 => code!(let #name::#variant(value) = #value; #body),
                        _ => code!(if let #name::#variant(value) = #value { #body }),
                    })
                };
                Some(choice.alternatives.iter().filter_map(each).collect()).filter(|all: &Code| !all.is_empty())
            }
            _ => visit(field, ty, value),
        }
    }
}
