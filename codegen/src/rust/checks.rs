//! The code that looks over a struct's values: `validate` and `failure`.

use proc_macro2::TokenStream;
use quote::quote;

use super::data::{Storage, cast};
use super::expr::Reach;
use super::tags::with;
use super::tokens::{hex, ident, string};
use super::{Generator, names};
use crate::ir::*;

/// The statements for a number or a struct, given its field, its own type and an expression for its value.
type Visit<'a> = &'a dyn Fn(&Field, &Type, TokenStream) -> TokenStream;

impl Generator<'_> {
    /// Statements that fail at the first value that the manual doesn't allow.
    pub(super) fn validate_struct(&self, layout: &Struct, storage: Storage) -> TokenStream {
        let ranges = self.visit_fields(layout, storage, &|field, ty, value| match (ty, &field.range) {
            (Type::Struct(index), _) if self.has_ranges[*index] => quote!(#value.validate()?;),
            (Type::Number(number), Some(range)) => {
                let (holds, name) =
                    (self.is_within(*number, range, self.to_integer(*number, value)), string(&field.name));
                holds.map(|holds| quote!(write::advised(#holds, #name)?;)).unwrap_or_default()
            }
            _ => TokenStream::new(),
        });
        let rules = layout.rules.iter().filter(|rule| !rule.is_need).map(|rule| self.rule(layout, rule, storage));
        quote!(#ranges #(#rules)*)
    }

    fn rule(&self, layout: &Struct, rule: &Rule, storage: Storage) -> TokenStream {
        let steps = self.model.walk(&layout.fields, &rule.subject);
        let subject = steps[steps.len() - 1];
        let element = match &subject.ty {
            Type::List(ty, _) => vec![Field {
                name: "value".to_owned(),
                ty: (**ty).clone(),
                presence: Presence::Always,
                ..subject.clone()
            }],
            _ => Vec::new(),
        };
        let reach = Reach {
            element: &element,
            element_owner: None,
            storage,
            lenient: true,
            ..Reach::members(quote!(self), &layout.fields)
        };
        let (name, holds) = (string(&subject.name), self.test(&rule.holds, &reach));
        let check = quote!(write::ruled(#name, || Some(#holds))?;);
        if !rule.each {
            return check;
        }
        with(self.path(&Origin::Field(rule.subject.clone()), &reach), |list| quote!(for value in #list { #check }))
    }

    /// The method that gives a struct's failure, if it can have one.
    pub(super) fn failure_method(&self, layout: &Struct, storage: Storage) -> Option<TokenStream> {
        let checks = self.visit_fields(Some(layout).filter(|layout| layout.can_fail)?, storage, &|field, ty, value| match ty {
            Type::Struct(_) if self.model.can_fail(ty) => quote!(if let Some(failure) = #value.failure() { return Some(failure); }),
            Type::Number(number) if !field.success.is_empty() => {
                let (raw, good) = (self.to_integer(*number, value.clone()), field.success.iter().map(|code| hex(*code)));
                let (name, code) = (string(&field.name), cast(raw.clone(), &self.integer(*number), &ident("i128")));
                let words = match number.meaning {
                    Meaning::Enum(_) => quote!(#value.name(), #value.meaning()),
                    _ => quote!(None, None),
                };
                quote!(if !matches!(#raw, #(#good)|*) { return Some(runtime::outcome::Failure::new(#name, #code, #words)); })
            }
            _ => TokenStream::new(),
        });
        Some(quote! {
            /// The first failure that it reports, if any.
            pub fn failure(&self) -> Option<runtime::outcome::Failure> { #checks None }
        })
    }

    /// The statements of `visit` for every number and struct that is there, in lists and choices too.
    fn visit_fields(&self, layout: &Struct, storage: Storage, visit: Visit) -> TokenStream {
        let each = layout.fields.iter().filter(|field| field.is_visible()).map(|field| {
            let name = names::field(&field.name);
            match field.presence {
                Presence::Always => self.visit(field, &field.ty, quote!(self.#name), storage, visit),
                _ => within(
                    quote!(if let Some(value) = self.#name),
                    self.visit(field, &field.ty, quote!(value), storage, visit),
                ),
            }
        });
        each.collect()
    }

    fn visit(&self, field: &Field, ty: &Type, value: TokenStream, storage: Storage, visit: Visit) -> TokenStream {
        let inner = |field: &Field, ty: &Type| self.visit(field, ty, quote!(value), storage, visit);
        match ty {
            Type::Number(number) if number.none.is_some() => within(
                quote!(if let Some(value) = #value),
                inner(field, &Type::Number(Number { none: None, ..*number })),
            ),
            Type::List(element, _) => within(quote!(for value in #value), inner(field, element)),
            Type::Choice(choice) => {
                let name = self.choice_name(choice, storage);
                let each = choice.alternatives.iter().map(|one| {
                    let (variant, checks) = (names::variant(&one.name), inner(one, &one.ty));
                    if choice.alternatives.len() == 1 && !checks.is_empty() {
                        return quote!(let #name::#variant(value) = #value; #checks);
                    }
                    within(quote!(if let #name::#variant(value) = #value), checks)
                });
                each.collect()
            }
            _ => visit(field, ty, value),
        }
    }
}

/// A block under `head`, or nothing if it would be empty.
fn within(head: TokenStream, body: TokenStream) -> TokenStream {
    if body.is_empty() { body } else { quote!(#head { #body }) }
}
