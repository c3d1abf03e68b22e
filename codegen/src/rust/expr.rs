//! Expressions, worked out in `i64`.

use proc_macro2::Ident;

use super::Generator;
use super::code::{Code, FACTS, HEADER, MODEL, code};
use super::data::{Storage, integer_for};
use super::literals::{decimal, hex};
use crate::ir::*;
use crate::names::{self, ident};

/// How an expression reaches what it names.
#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    pub fields: &'a [Field],
    /// What holds them; `None` if each is a variable.
    pub owner: Option<Code>,
    /// The fields of a list's element.
    pub element: &'a [Field],
    /// What holds those; `None` if each is a variable.
    pub element_owner: Option<Code>,
    /// Where their bytes live.
    pub storage: Storage,
    /// Whether it stands in a closure that gives `None` for anything that is missing.
    pub lenient: bool,
    /// The most that each term of a formula can be.
    pub terms: &'a [f64],
}

impl<'a> Scope<'a> {
    pub fn variables(fields: &'a [Field], storage: Storage) -> Self {
        Self { fields, storage, ..Self::default() }
    }

    pub fn members(owner: Code, fields: &'a [Field]) -> Self {
        Self { fields, owner: Some(owner), ..Self::default() }
    }
}

/// The way to a field, which may lead through some that are missing.
pub(super) struct Lookup {
    /// The field's value, with `?` wherever it may be missing.
    pub value: Code,
    /// The same as an `Option`, unless it is sure to be there.
    pub optional: Option<Code>,
}

impl Lookup {
    fn maybe(optional: Code) -> Self {
        Self { value: code!(#optional?), optional: Some(optional) }
    }

    /// Statements that use the value, and are passed over if it is missing.
    pub fn with(self, statements: impl FnOnce(Code) -> Code) -> Code {
        let Some(optional) = self.optional else { return statements(self.value) };
        let statements = statements(code!(found));
        code!(if let Some(found) = tag::given(|| #optional) { #statements })
    }
}

/// The variable that holds the input as it stood before a stretch.
pub(super) fn mark(stretch: StretchId) -> Ident {
    names::helper("start", &stretch.index().to_string())
}

impl Generator<'_> {
    /// An `i64`.
    pub(super) fn int(&self, expr: &Expr, scope: &Scope) -> Code {
        match expr {
            Expr::Constant(value) | Expr::Named(value, _) => decimal(*value),
            Expr::Since(stretch) => {
                let start = mark(*stretch);
                code!(parse::since(#start, input))
            }
            Expr::Ask(Question::OrZero(number), origin, _) => {
                let value = self.widened(*number, self.lookup(origin, scope).value);
                code!(tag::given(|| Some(#value)).unwrap_or(0))
            }
            Expr::Ask(Question::Size, origin, _) => {
                let value = self.lookup(origin, scope).value;
                code!(#value.len()).cast(&ident("usize"), &ident("i64"))
            }
            Expr::Ask(
                Question::Constant(number @ Number { meaning: Meaning::Enum(id), .. }, constant),
                origin,
                name,
            ) => {
                let (value, coded) = (self.read(origin, *number, name, scope), &self.model.enums[*id]);
                let method = names::field(&coded.constants[*constant]);
                code!(#value.#method()?).cast(&integer_for(&coded.constant_bounds(*constant)), &ident("i64"))
            }
            Expr::Read(origin, number, name) if is_widened(origin) => self.read(origin, *number, name, scope),
            Expr::Read(origin, number, name) => self.widened(*number, self.read(origin, *number, name, scope)),
            Expr::Binary(operator, left, right) if !operator.is_logical() => {
                let wrapping = ["wrapping_add", "wrapping_sub", "wrapping_mul"].get(*operator as usize);
                let Some(method) = wrapping.filter(|_| self.magnitude(expr, scope) >= i64::MAX as f64) else {
                    return self.arithmetic(*operator, left, right, scope);
                };
                // Only a value that is too wide for its field gets this far, and encoding then refuses it.
                let (method, left, right) = (ident(method), self.int(left, scope), self.int(right, scope));
                code!(i64::#method(#left, #right))
            }
            _ => {
                let holds = self.test(expr, scope);
                code!(i64::from(#holds))
            }
        }
    }

    /// A number's Rust value as an `i64`.
    pub(super) fn widened(&self, number: Number, value: Code) -> Code {
        let raw = if number.enumeration().is_some() { code!(#value.0) } else { value };
        if self.holder(number).bits == 64 {
            raw.cast(&self.integer(number), &ident("i64"))
        } else {
            code!(i64::from(#raw))
        }
    }

    /// A `bool`.
    pub(super) fn test(&self, expr: &Expr, scope: &Scope) -> Code {
        match expr {
            Expr::Read(origin, number, name) if expr.is_logical() && !is_widened(origin) => {
                self.read(origin, *number, name, scope)
            }
            Expr::Ask(Question::Has, Origin::Field(path), _) => self.has(path, scope),
            Expr::Ask(Question::Listed(number), origin, name) => {
                let value = self.read(origin, *number, name, scope);
                code!(#value.name().is_some())
            }
            Expr::Not(inner)
                if inner.is_logical() && !matches!(&**inner, Expr::Read(origin, ..) if is_widened(origin)) =>
            {
                let inner = self.test(inner, scope).operand();
                code!(!#inner)
            }
            Expr::Not(inner) => self.int(inner, scope).infix(Operator::Equal, code!(0)),
            Expr::Binary(operator @ (Operator::And | Operator::Or), left, right) => {
                self.test(left, scope).infix(*operator, self.test(right, scope))
            }
            Expr::Binary(operator, left, right) if operator.is_logical() => match (&**left, &**right) {
                (
                    Expr::Read(origin, number @ Number { meaning: Meaning::Enum(id), .. }, name),
                    Expr::Named(_, named),
                ) if !is_widened(origin) => {
                    let (coded, named) = (self.enum_name(*id), names::constant(named));
                    self.read(origin, *number, name, scope).infix(*operator, code!(#coded::#named))
                }
                _ => self.arithmetic(*operator, left, right, scope),
            },
            _ => self.int(expr, scope).infix(Operator::NotEqual, code!(0)),
        }
    }

    /// Whether a field, or an alternative of one, is there.
    fn has(&self, path: &[FieldId], scope: &Scope) -> Code {
        let (owner, field) = (&scope.owner, &scope.fields[path[0]]);
        let name = names::field(&field.name);
        let (Type::Choice(choice), Some(taken)) = (&field.ty, path.get(1)) else {
            return code!(#owner.#name.is_some());
        };
        let (choice, variant) =
            (self.choice_name(choice, scope.storage), names::variant(&choice.alternatives[*taken].name));
        match field.presence {
            Presence::Always => code!(matches!(#owner.#name, #choice::#variant { .. })),
            _ => code!(matches!(#owner.#name, Some(#choice::#variant { .. }))),
        }
    }

    /// An operator on two `i64`s.
    fn arithmetic(&self, operator: Operator, left: &Expr, right: &Expr, scope: &Scope) -> Code {
        let operand = |side: &Expr| match (operator, side) {
            (Operator::BitAnd | Operator::BitOr | Operator::BitXor, Expr::Constant(mask)) => hex(*mask),
            _ => self.int(side, scope),
        };
        operand(left).infix(operator, operand(right))
    }

    /// The furthest from 0 that an expression gets, if its fields hold anything that their Rust types can.
    fn magnitude(&self, expr: &Expr, scope: &Scope) -> f64 {
        match expr {
            Expr::Constant(value) | Expr::Named(value, _) => value.unsigned_abs() as f64,
            Expr::Read(Origin::Term(index), ..) => scope.terms[*index],
            Expr::Read(_, number, _) | Expr::Ask(Question::OrZero(number), ..) => {
                2_f64.powi(self.holder(*number).bits as i32)
            }
            Expr::Binary(operator, left, right) => {
                match (operator, self.magnitude(left, scope), self.magnitude(right, scope)) {
                    (Operator::Multiply, left, right) => left * right,
                    (Operator::ShiftLeft, left, right) => left * right.exp2(),
                    (Operator::Add | Operator::Subtract, left, right) => left + right,
                    (_, left, right) => 2.0 * (left + right),
                }
            }
            Expr::Ask(Question::Constant(..) | Question::Size, ..) => i64::MAX as f64,
            Expr::Since(_) | Expr::Not(_) | Expr::Ask(..) => u32::MAX.into(),
        }
    }

    /// The Rust value of a number that an expression names.
    fn read(&self, origin: &Origin, number: Number, name: &str, scope: &Scope) -> Code {
        let known = |value: Code, or_fail: Code, name: &str| {
            if scope.lenient { code!(#value?) } else { code!(parse::#or_fail(#value, #name)?) }
        };
        match origin {
            Origin::Field(_) | Origin::Element(_) => {
                let value = self.lookup(origin, scope).value;
                if number.none.is_some() { code!(#value?) } else { value }
            }
            // These two are kept as an `i64`, whatever they mean.
            Origin::Outer(id) => {
                let index = decimal(id.index());
                code!(#MODEL.outer_[#index])
            }
            Origin::Fact(index) => {
                let index = decimal(*index);
                code!(#FACTS[#index])
            }
            Origin::Term(_) => Code::variable(names::variable(name)),
            Origin::Header(id) => self.header_field(*id),
            Origin::Request(id) => {
                let field = self.carried_name(*id);
                known(code!(#MODEL.sent.#field), code!(requested), name)
            }
            Origin::Setting(id) => {
                let setting = &self.model.settings[*id].field;
                let field = names::field(&setting.name);
                let value = code!(#MODEL.#field);
                if setting.default.is_some() { value } else { known(value, code!(setting), &setting.name) }
            }
        }
    }

    /// `header.name`.
    pub(super) fn header_field(&self, id: HeaderId) -> Code {
        let name = names::field(&self.model.header[id].name);
        code!(#HEADER.#name)
    }

    /// A copy of the model with the outer fields that this struct names, if it names any.
    pub(super) fn model_within(&self, id: StructId, scope: &Scope) -> Option<Code> {
        let values: Vec<_> = self.model.structs[id].outer.iter().map(|read| self.int(read, scope)).collect();
        (!values.is_empty()).then(|| code!(#MODEL.within([#(#values),*])))
    }

    /// The `&Model` that this struct is read and written with.
    pub(super) fn model_for(&self, id: StructId, scope: &Scope) -> Code {
        self.model_within(id, scope).map_or(code!(#MODEL), |model| code!(&#model))
    }

    pub(super) fn lookup(&self, origin: &Origin, scope: &Scope) -> Lookup {
        let (owner, fields) = match origin {
            Origin::Element(path) => (&scope.element_owner, self.model.walk(scope.element, path)),
            Origin::Field(path) => (&scope.owner, self.model.walk(scope.fields, path)),
            _ => (&None, Vec::new()),
        };
        let mut found = Lookup { value: owner.clone().unwrap_or_default(), optional: None };
        let mut outer: Option<&Type> = None;
        for field in fields {
            let (value, name) = (&found.value, names::field(&field.name));
            let own = if value.is_empty() { Code::variable(names::variable(&field.name)) } else { code!(#value.#name) };
            found = match outer {
                Some(Type::Choice(choice)) => Lookup::maybe(self.alternative(choice, field, value, scope.storage)),
                _ if field.presence != Presence::Always => Lookup::maybe(own),
                _ => Lookup { optional: found.optional.map(|_| code!(Some(#own))), value: own },
            };
            outer = Some(&field.ty);
        }
        found
    }

    /// An `Option` of what `value` holds, if it is this alternative.
    fn alternative(&self, choice: &Choice, wanted: &Field, value: &Code, storage: Storage) -> Code {
        let (name, variant) = (self.choice_name(choice, storage), names::variant(&wanted.name));
        match choice.alternatives.len() {
            1 => code!(({ let #name::#variant(taken) = #value; Some(taken) })),
            _ => code!((if let #name::#variant(taken) = #value { Some(taken) } else { None })),
        }
    }

    /// The field of `Sent` that keeps a request's value for its answers.
    pub(super) fn carried_name(&self, id: CarriedId) -> Ident {
        let name = |carried: &Carried| {
            let path = carried.name.trim_start_matches("request.").replace('.', "_");
            format!("{}_{path}", self.model.commands[carried.command].name)
        };
        let own = name(&self.model.carried[id]);
        let is_taken = self.model.carried[..id.index()].iter().any(|other| name(other) == own);
        if is_taken { names::helper(&own, &id.index().to_string()) } else { ident(&own) }
    }
}

/// Whether generated code keeps such a value as an `i64`, whatever its field's type.
fn is_widened(origin: &Origin) -> bool {
    matches!(origin, Origin::Outer(_) | Origin::Fact(_))
}
