//! Enums, as open newtypes with named constants.

use super::Generator;
use super::code::{Code, code};
use super::data::integer_for;
use super::docs::{doc_line, docs};
use super::expr::Scope;
use super::literals::{decimal, hex};
use crate::ir::*;
use crate::names::{self, ident};

impl Generator<'_> {
    pub(super) fn coded(&self, id: EnumId) -> Code {
        let coded = &self.model.enums[id];
        let constant = |named: &Named| {
            let docs = docs(&About { doc: named.doc.clone(), assumed: None }, &format!("`{}`", named.name));
            let (name, value) = (names::constant(&named.name), hex(named.value));
            code!(#docs pub const #name: Self = Self(#value);)
        };
        let constants: Code = coded.values.iter().map(constant).collect();
        let text = |text: &str| Some(code!(#text));
        let names = self.table(coded, |named| text(&named.name));
        let has_meanings = coded.values.iter().any(|named| !named.doc.is_empty());
        let meanings = if has_meanings { self.table(coded, |named| text(named.meaning())) } else { code!(self.name()) };
        let method = |(at, constant): (usize, &String)| {
            let doc = doc_line(&format!("Its `{constant}`, if it has one."));
            let (method, ty) = (names::field(constant), integer_for(&coded.constant_bounds(at)));
            let body = self.table(coded, |named| Some(decimal(*named.constants.get(at)?)));
            code!(#doc pub const fn #method(self) -> Option<#ty> { #body })
        };
        let mut methods: Code = coded.constants.iter().enumerate().map(method).collect();
        methods.extend(coded.formulas.iter().map(|formula| self.formula(coded, formula)));
        let named: Vec<_> = coded.values.iter().map(|own| names::constant(&own.name)).collect();
        let (name, integer) = (self.enum_name(id), self.integer(coded.number));
        let docs = docs(&coded.about, &format!("The values of `{}`.", coded.name));
        code! {
            #docs
            #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub struct #name(pub #integer);

            impl #name {
                #constants
                /// Its name in the definition, if it has one.
                pub const fn name(self) -> Option<&'static str> { #names }
                /// What it means, if the definition names it.
                pub const fn meaning(self) -> Option<&'static str> { #meanings }
                #methods
            }

            runtime::coded!(#name: #(#named),*);
        }
    }

    /// A `match` that gives what `entry` has for each named value, and `None` for the others.
    fn table(&self, coded: &Enum, entry: impl Fn(&Named) -> Option<Code>) -> Code {
        let arm = |named: &Named| {
            let (name, value) = (names::constant(&named.name), entry(named)?);
            Some(code!(Self::#name => Some(#value),))
        };
        let arms: Vec<_> = coded.values.iter().filter_map(arm).collect();
        let others = ((arms.len() as u128) < 1 << self.holder(coded.number).bits).then(|| code!(_ => None,));
        code!(match self { #(#arms)* #others })
    }

    fn formula(&self, coded: &Enum, formula: &Formula) -> Code {
        let types: Vec<_> = (0..coded.constants.len()).map(|at| integer_for(&coded.constant_bounds(at))).collect();
        let widest = types.iter().map(|ty| if ty == "i64" { i64::MAX as f64 } else { u32::MAX.into() });
        let terms: Vec<f64> = widest.chain(formula.arguments.iter().map(|_| u16::MAX.into())).collect();
        let value = self.int(&formula.expr, &Scope { terms: &terms, ..Scope::default() });
        let (mut parameters, mut variables) = (Vec::new(), Code::default());
        for (name, ty) in coded.constants.iter().zip(&types).filter(|(name, _)| value.uses(names::variable(name))) {
            let (variable, method) = (names::variable(name), names::field(name));
            let constant = code!(self.#method()?).cast(ty, &ident("i64"));
            variables.extend([code!(let #variable = #constant;)]);
        }
        for name in &formula.arguments {
            let variable = Some(names::variable(name)).filter(|variable| value.uses(variable.clone()));
            variables.extend(variable.as_ref().map(|variable| code!(let #variable = i64::from(#variable);)));
            parameters.push(variable.unwrap_or_else(|| ident(&format!("_{name}"))));
        }
        let doc = doc_line(&format!("`{}`, if it has those constants.", formula.expr));
        let (name, ty) = (names::field(&formula.name), integer_for(&formula.bounds));
        let result = value.cast(&ident("i64"), &ty);
        code!(#doc pub fn #name(self, #(#parameters: u16),*) -> Option<#ty> { #variables Some(#result) })
    }
}
