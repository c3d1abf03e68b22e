//! Enums, as open newtypes with named constants.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::data::{Pipe, cast};
use super::expr::Reach;
use super::tokens::{decimal, docs, hex, ident, mentions, string};
use super::{Generator, names};
use crate::ir::*;

/// The type of a constant or formula with these bounds.
fn result_type(min: i128, max: i128) -> Ident {
    let fits = |low: i128, high: i128| low <= min && max <= high;
    ident(if fits(0, u32::MAX.into()) {
        "u32"
    } else if fits(i32::MIN.into(), i32::MAX.into()) {
        "i32"
    } else {
        "i64"
    })
}

impl Generator<'_> {
    pub(super) fn coded(&self, index: usize) -> TokenStream {
        let coded = &self.model.enums[index];
        let (name, integer) = (self.enum_name(index), self.integer(coded.number));
        let constants = coded.values.iter().map(|named| {
            let docs = docs(&About { doc: named.doc.clone(), assumed: None }, &format!("`{}`", named.name));
            (names::constant(&named.name), hex(named.value))
                .pipe(|(name, value)| quote!(#docs pub const #name: Self = Self(#value);))
        });
        let lookup = |value: &dyn Fn(&Named) -> Option<TokenStream>| {
            let arm = |named: &Named| {
                (names::constant(&named.name), value(named)?)
                    .pipe(|(name, value)| Some(quote!(Self::#name => Some(#value),)))
            };
            let arms: Vec<_> = coded.values.iter().filter_map(arm).collect();
            let others = (arms.len() as u128) < 1 << self.holder(coded.number).bits;
            others.then(|| quote!(_ => None,)).pipe(|others| quote!(match self { #(#arms)* #others }))
        };
        let names = lookup(&|named| Some(string(&named.name).pipe(|name| quote!(#name))));
        let meanings = match coded.values.iter().any(|named| !named.doc.is_empty()) {
            true => lookup(&|named| Some(string(named.meaning()).pipe(|meaning| quote!(#meaning)))),
            false => quote!(self.name()),
        };
        let methods = coded.constants.iter().enumerate().map(|(at, constant)| {
            let (doc, method, ty) =
                (format!(" Its `{constant}`, if it has one."), names::field(constant), constant_type(coded, at));
            lookup(&|named| Some(decimal(*named.constants.get(at)?)))
                .pipe(|body| quote!(#[doc = #doc] pub const fn #method(self) -> Option<#ty> { #body }))
        });
        let formulas = coded.formulas.iter().map(|formula| self.formula(coded, formula));
        let docs = docs(&coded.about, &format!("The values of `{}`.", coded.name));
        quote! {
            #docs
            #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub struct #name(pub #integer);

            impl #name {
                #(#constants)*
                /// Its name in the definition, if it has one.
                pub const fn name(self) -> Option<&'static str> { #names }
                /// What it means, if the definition names it.
                pub const fn meaning(self) -> Option<&'static str> { #meanings }
                #(#methods)*
                #(#formulas)*
            }

            runtime::coded!(#name);
        }
    }

    fn formula(&self, coded: &Enum, formula: &Formula) -> TokenStream {
        let widest = |at: usize| if constant_type(coded, at) == "i64" { i64::MAX as f64 } else { u32::MAX.into() };
        let terms: Vec<f64> =
            (0..coded.constants.len()).map(widest).chain(formula.arguments.iter().map(|_| u16::MAX.into())).collect();
        let value = self.int(&formula.expr, &Reach { terms: &terms, ..Reach::default() });
        let is_used = |name: &&String| mentions(&value, &names::variable(name));
        let constants = coded.constants.iter().enumerate().filter(|(_, name)| is_used(name)).map(|(at, name)| {
            let (variable, method) = (names::variable(name), names::field(name));
            cast(quote!(self.#method()?), &constant_type(coded, at), &ident("i64"))
                .pipe(|value| quote!(let #variable = #value;))
        });
        let arguments = formula
            .arguments
            .iter()
            .filter(is_used)
            .map(|name| names::variable(name).pipe(|name| quote!(let #name = i64::from(#name);)));
        let parameters = formula
            .arguments
            .iter()
            .map(|name| if is_used(&name) { names::variable(name) } else { ident(&format!("_{name}")) });
        let (doc, name) = (format!(" `{}`, if it has those constants.", formula.expr), names::field(&formula.name));
        let ty = result_type(*formula.bounds.start(), *formula.bounds.end());
        let result = cast(value.clone(), &ident("i64"), &ty);
        quote!(#[doc = #doc] pub fn #name(self, #(#parameters: u16),*) -> Option<#ty> { #(#constants)* #(#arguments)* Some(#result) })
    }
}

pub(super) fn constant_type(coded: &Enum, at: usize) -> Ident {
    let all = coded.values.iter().filter_map(|named| named.constants.get(at)).map(|value| i128::from(*value));
    result_type(all.clone().min().unwrap_or(0), all.max().unwrap_or(0))
}
