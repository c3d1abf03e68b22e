//! Expressions, worked out in `i64`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::coded::constant_type;
use super::data::{Pipe, Storage, atom, cast};
use super::tokens::{decimal, hex, ident, string};
use super::{Generator, names};
use crate::ir::*;

/// How an expression reaches what it names.
#[derive(Clone, Default)]
pub(super) struct Reach<'a> {
    pub fields: &'a [Field],
    /// What holds them; `None` if each is a variable.
    pub owner: Option<TokenStream>,
    /// The fields of a list's element.
    pub element: &'a [Field],
    /// What holds those; `None` if each is a variable.
    pub element_owner: Option<TokenStream>,
    /// Where their bytes live.
    pub storage: Storage,
    /// Whether it stands in a closure that gives `None` for anything that is missing.
    pub lenient: bool,
    /// The most that each term of a formula can be.
    pub terms: &'a [f64],
}

impl<'a> Reach<'a> {
    pub fn variables(fields: &'a [Field]) -> Self {
        Self { fields, ..Self::default() }
    }

    pub fn members(owner: TokenStream, fields: &'a [Field]) -> Self {
        Self { fields, owner: Some(owner), ..Self::default() }
    }
}

/// The variable that holds the input as it stood before a step.
pub(super) fn step_start(step: usize) -> proc_macro2::Ident {
    names::helper("start", &step.to_string())
}

impl Generator<'_> {
    /// An `i64`.
    pub(super) fn int(&self, expr: &Expr, reach: &Reach) -> TokenStream {
        match expr {
            Expr::Constant(value) | Expr::Named(value, _) => decimal(*value),
            Expr::Since(step) => step_start(*step).pipe(|start| quote!(parse::since(#start, input))),
            Expr::Ask(Question::Size, origin, _) => {
                let value = self.path(origin, reach);
                quote!(#value.len() as i64)
            }
            Expr::Ask(
                Question::Constant(number @ Number { meaning: Meaning::Enum(index), .. }, constant),
                origin,
                name,
            ) => {
                let (value, coded) = (self.read(origin, *number, name, reach), &self.model.enums[*index]);
                let method = names::field(&coded.constants[*constant]);
                cast(quote!(#value.#method()?), &constant_type(coded, *constant), &ident("i64"))
            }
            Expr::Read(origin @ Origin::Outer(_), number, name) => self.read(origin, *number, name, reach),
            Expr::Read(origin, number, name) => {
                let value = self.read(origin, *number, name, reach);
                let raw = if let Meaning::Enum(_) = number.meaning { quote!(#value.0) } else { value };
                match (self.holder(*number).bits, number.signed) {
                    (64, true) => raw,
                    (64, false) => quote!(#raw as i64),
                    _ => quote!(i64::from(#raw)),
                }
            }
            Expr::Binary(operator, left, right) if !operator.is_logical() => {
                let wrapping = ["wrapping_add", "wrapping_sub", "wrapping_mul"].get(*operator as usize);
                match wrapping.filter(|_| self.magnitude(expr, reach) >= i64::MAX as f64).map(|name| ident(name)) {
                    // Only a value that is too wide for its field gets this far, and encoding then refuses it.
                    Some(method) => (self.int(left, reach), self.int(right, reach))
                        .pipe(|(left, right)| quote!(i64::#method(#left, #right))),
                    None => self.infix(*operator, left, right, reach),
                }
            }
            _ => self.test(expr, reach).pipe(|holds| quote!(i64::from(#holds))),
        }
    }

    /// A `bool`.
    pub(super) fn test(&self, expr: &Expr, reach: &Reach) -> TokenStream {
        match expr {
            Expr::Read(Origin::Outer(_), ..) => self.int(expr, reach).pipe(|value| quote!(#value != 0)),
            Expr::Read(origin, number, name) if expr.is_logical() => self.read(origin, *number, name, reach),
            Expr::Ask(Question::Has, Origin::Field(path), _) => {
                let (owner, field) = (&reach.owner, &reach.fields[path[0]]);
                let name = names::field(&field.name);
                let (Type::Choice(choice), Some(taken)) = (&field.ty, path.get(1)) else {
                    return quote!(#owner.#name.is_some());
                };
                let variant = names::variant(&choice.alternatives[*taken].name);
                let taken = self.choice_name(choice, reach.storage).pipe(|choice| quote!(#choice::#variant { .. }));
                match field.presence {
                    Presence::Always => quote!(matches!(#owner.#name, #taken)),
                    _ => quote!(matches!(#owner.#name, Some(#taken))),
                }
            }
            Expr::Ask(Question::Listed(number), origin, name) => {
                let value = self.read(origin, *number, name, reach);
                quote!(#value.name().is_some())
            }
            Expr::Not(inner) if inner.is_logical() => atom(self.test(inner, reach)).pipe(|inner| quote!(!#inner)),
            Expr::Not(inner) => atom(self.int(inner, reach)).pipe(|inner| quote!(#inner == 0)),
            Expr::Binary(operator @ (Operator::And | Operator::Or), left, right) => {
                let [left, right] = [left, right].map(|side| match **side {
                    Expr::Binary(inner @ (Operator::And | Operator::Or), ..) if inner != *operator => {
                        atom(self.test(side, reach))
                    }
                    _ => self.test(side, reach),
                });
                symbol(*operator).pipe(|operator| quote!(#left #operator #right))
            }
            Expr::Binary(operator, left, right) if operator.is_logical() => match (&**left, &**right) {
                (
                    Expr::Read(origin, number @ Number { meaning: Meaning::Enum(index), .. }, name),
                    Expr::Named(_, named),
                ) if !matches!(origin, Origin::Outer(_)) => {
                    let (value, operator) = (self.read(origin, *number, name, reach), symbol(*operator));
                    (self.enum_name(*index), names::constant(named))
                        .pipe(|(name, named)| quote!(#value #operator #name::#named))
                }
                _ => self.infix(*operator, left, right, reach),
            },
            _ => atom(self.int(expr, reach)).pipe(|value| quote!(#value != 0)),
        }
    }

    fn infix(&self, operator: Operator, left: &Expr, right: &Expr, reach: &Reach) -> TokenStream {
        use Operator::{Add, BitAnd, BitOr, BitXor, Multiply, Subtract};
        let operand = |side: &Expr, is_left: bool| match (operator, side) {
            (BitAnd | BitOr | BitXor, Expr::Constant(mask)) => hex(*mask),
            (Add | Subtract, Expr::Binary(Multiply, ..)) => self.int(side, reach),
            (Add | Subtract, Expr::Binary(Add | Subtract, ..)) if is_left => self.int(side, reach),
            _ => atom(self.int(side, reach)),
        };
        (operand(left, true), symbol(operator), operand(right, false))
            .pipe(|(left, operator, right)| quote!(#left #operator #right))
    }

    /// The furthest from 0 that an expression gets, if its fields hold anything that their Rust types can.
    fn magnitude(&self, expr: &Expr, reach: &Reach) -> f64 {
        match expr {
            Expr::Constant(value) | Expr::Named(value, _) => value.unsigned_abs() as f64,
            Expr::Read(Origin::Term(index), ..) => reach.terms[*index],
            Expr::Read(_, number, _) => 2_f64.powi(self.holder(*number).bits as i32),
            Expr::Binary(operator, left, right) => {
                match (operator, self.magnitude(left, reach), self.magnitude(right, reach)) {
                    (Operator::Multiply, left, right) => left * right,
                    (Operator::ShiftLeft, left, right) => left * right.exp2(),
                    (Operator::Add | Operator::Subtract, left, right) => left + right,
                    (_, left, right) => 2.0 * (left + right),
                }
            }
            Expr::Ask(Question::Constant(..), ..) => i64::MAX as f64,
            Expr::Since(_) | Expr::Not(_) | Expr::Ask(..) => u32::MAX.into(),
        }
    }

    fn read(&self, origin: &Origin, number: Number, name: &str, reach: &Reach) -> TokenStream {
        let known = |value: TokenStream, or_fail: TokenStream, name: &str| match string(name) {
            _ if reach.lenient => quote!(#value?),
            name => quote!(parse::#or_fail(#value, #name)?),
        };
        match origin {
            Origin::Field(_) | Origin::Element(_) => (self.path(origin, reach), number.none.map(|_| quote!(?)))
                .pipe(|(value, unwrap)| quote!(#value #unwrap)),
            // It is kept as an `i64`, whatever it means.
            Origin::Outer(index) => decimal(*index).pipe(|index| quote!(model.outer_[#index])),
            Origin::Term(_) => names::variable(name).into_token_stream(),
            Origin::Header(index) => names::field(&self.model.header[*index].name).pipe(|field| quote!(header.#field)),
            Origin::Request(index) => {
                known(self.carried(*index).pipe(|field| quote!(model.sent.#field)), quote!(requested), name)
            }
            Origin::Setting(index) => {
                match (&self.model.settings[*index], names::field(&self.model.settings[*index].name)) {
                    (Field { default: Some(_), .. }, field) => quote!(model.#field),
                    (setting, field) => known(quote!(model.#field), quote!(setting), &setting.name),
                }
            }
        }
    }

    /// A copy of the model with the outer fields that this struct names, if it names any.
    pub(super) fn model_within(&self, index: usize, reach: &Reach) -> Option<TokenStream> {
        let values: Vec<_> = self.model.structs[index].outer.iter().map(|read| self.int(read, reach)).collect();
        (!values.is_empty()).then(|| quote!(model.within([#(#values),*])))
    }

    /// The `&Model` that this struct is read and written with.
    pub(super) fn model_for(&self, index: usize, reach: &Reach) -> TokenStream {
        self.model_within(index, reach).map_or(quote!(model), |model| quote!(&#model))
    }

    /// The value that a path leads to, with `?` wherever it may be missing.
    pub(super) fn path(&self, origin: &Origin, reach: &Reach) -> TokenStream {
        let (mut value, steps) = match origin {
            Origin::Element(path) => (reach.element_owner.clone(), self.model.walk(reach.element, path)),
            Origin::Field(path) => (reach.owner.clone(), self.model.walk(reach.fields, path)),
            _ => (None, Vec::new()),
        };
        let mut outer: Option<&Type> = None;
        for field in steps {
            let unwrap = (field.presence != Presence::Always).then(|| quote!(?));
            value = Some(match (value, outer) {
                (Some(value), Some(Type::Choice(choice))) => {
                    let (name, variant) = (self.choice_name(choice, reach.storage), names::variant(&field.name));
                    match choice.alternatives.len() {
                        1 => quote!(({ let #name::#variant(taken) = #value; Some(taken) })?),
                        _ => quote!((if let #name::#variant(taken) = #value { Some(taken) } else { None })?),
                    }
                }
                (Some(value), _) => names::field(&field.name).pipe(|field| quote!(#value.#field #unwrap)),
                (None, _) => names::variable(&field.name).pipe(|variable| quote!(#variable #unwrap)),
            });
            outer = Some(&field.ty);
        }
        value.unwrap_or_default()
    }

    /// The field of `Sent` that keeps a request's value for its answers.
    pub(super) fn carried(&self, index: usize) -> proc_macro2::Ident {
        let name = |carried: &Carried| {
            format!(
                "{}_{}",
                self.model.commands[carried.command].name,
                carried.name.trim_start_matches("request.").replace('.', "_")
            )
        };
        match name(&self.model.carried[index]) {
            own if self.model.carried[..index].iter().any(|other| name(other) == own) => {
                names::helper(&own, &index.to_string())
            }
            own => ident(&own),
        }
    }
}

fn symbol(operator: Operator) -> TokenStream {
    operator.symbol().parse().unwrap_or_default()
}
