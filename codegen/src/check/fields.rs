//! One field of a message or struct.

use super::limits::{MAX_CHOICE_DEPTH, MAX_DEPTH, MAX_FIELDS, MAX_WEIGHT};
use super::resolve::{ResolvedField, number_of};
use super::scope::Scope;
use super::{Checked, Checker, REPORTED, about, fail, fail_with, integer, optional, parsed, prose, sizes};
use crate::diagnostic::{Code, Diagnostic};
use crate::interpret::{self, Input};
use crate::ir::*;
use crate::literal;
use crate::syntax::{self, At, FieldForm, Map, Word};

impl Shape {
    pub(super) fn plain(lengths: Lengths, weight: usize) -> Self {
        let (constants, flexible, exact) = (Vec::new(), false, true);
        Self { lengths, constants, flexible, exact, open_digits: None, contextual: false, needs_request: false, weight }
    }

    pub(super) fn depend_on(&mut self, expr: &Expr) {
        let origins = expr.origins();
        self.needs_request |= origins.iter().any(|origin| matches!(origin, Origin::Request(_)));
        self.contextual |=
            self.needs_request || origins.iter().any(|origin| matches!(origin, Origin::Setting(_) | Origin::Outer(_)));
        self.exact = false;
    }

    /// Takes on what holds for a whole if it holds for a part.
    pub(super) fn include(&mut self, part: &Field) {
        self.contextual |= part.shape.contextual;
        self.needs_request |= part.shape.needs_request;
        self.exact &= part.shape.exact && part.presence == Presence::Always;
        self.weight = self.weight.saturating_add(part.shape.weight);
        part.condition().into_iter().for_each(|condition| self.depend_on(condition));
    }
}

impl Field {
    /// One that is always there, and that nothing more is said of.
    pub(super) fn plain(name: &str, ty: Type, shape: Shape) -> Self {
        Self {
            name: name.to_owned(),
            about: About::default(),
            ty,
            key: None,
            prefix: Vec::new(),
            separator: Vec::new(),
            is_repeated: false,
            max: None,
            shape,
            presence: Presence::Always,
            room: Room::All,
            role: Role::Given,
            unit: None,
            scale: None,
            range: None,
            success: Vec::new(),
            means: Vec::new(),
            default: None,
        }
    }
}

impl Checker<'_> {
    pub(super) fn field(&mut self, given: &ResolvedField, scope: &Scope) -> Checked<Field> {
        self.work += 1;
        match self.work {
            MAX_FIELDS => {
                return fail(
                    Code::Limit,
                    given.name.place,
                    format!("a definition can have at most {MAX_FIELDS} fields"),
                );
            }
            ..MAX_FIELDS => {}
            _ => return Err(REPORTED),
        }
        let (keys, unplaced) = (&given.keys, given.unplaced());
        if let Some(checksum) = &keys.checksum {
            return self.inner_checksum(given, checksum);
        }
        let (ty, shape) = match &unplaced {
            // Its key or its prefix is all that it has.
            Some(bare) if bare.allow("", "if").is_ok() => {
                (Type::Bytes(Size::Fixed(0)), Shape::plain(Lengths::exactly(0), 0))
            }
            bare => self.element(bare.as_ref().unwrap_or(given), scope)?,
        };
        let range = keys.range.as_ref().map(|range| advice(range, ty.number())).transpose()?;
        let (ty, shape) = match &keys.count {
            Some(count) => self.list(count, ty, shape, scope)?,
            None => (ty, shape),
        };
        if shape.weight > MAX_WEIGHT {
            return fail(
                Code::Limit,
                given.name.place,
                format!("a value can hold at most {MAX_WEIGHT} numbers and fixed bytes"),
            );
        }
        let decimals = ty.element().number().map(|number| number.decimals).filter(|places| *places > 0);
        let mut field = Field {
            about: about(&keys.doc, &keys.assumed),
            presence: self.presence(given, &shape, scope)?,
            max: optional(&keys.max, 1..=MAX_WEIGHT as u32)?.filter(|_| keys.digits.is_none()).map(|max| max as usize),
            role: if given.base() == "reserved" { Role::Reserved } else { Role::Given },
            unit: prose(&keys.unit),
            scale: keys
                .scale
                .as_ref()
                .map(scale)
                .transpose()?
                .or(decimals.map(|places| 1.0 / f64::from(10_u32.pow(places)))),
            range,
            ..Field::plain(&given.name, ty, shape)
        };
        if unplaced.is_some() {
            self.place(&mut field, given)?;
        }
        field.success = self.success(&field, keys)?;
        field.means = self.means(&field, keys)?;
        if let Some(constant) = &keys.r#const {
            given.allow(
                "a constant",
                "type const bits values formulas digits size pad if unit scale range rule success means default",
            )?;
            field.success.clear();
            self.make_constant(&mut field, constant)?;
        } else if let Some(default) = &keys.default {
            field.default = Some(self.value(&field, default)?);
        }
        Ok(field)
    }

    fn presence(&mut self, given: &ResolvedField, shape: &Shape, scope: &Scope) -> Checked<Presence> {
        let (place, is_marked) = (given.name.place, given.keys.key.is_some() || given.keys.prefix.is_some());
        match (&given.keys.r#if, given.is_optional()) {
            (None, false) => Ok(Presence::Always),
            (Some(condition), false) => Ok(Presence::If(self.condition(condition, scope)?)),
            (None, true) if shape.lengths.min > 0 || shape.flexible || is_marked => Ok(Presence::Optional),
            (None, true) => {
                let message = "an optional field must take at least one byte, or it can't be told from none";
                fail_with(Code::Size, place, message, "leave out `optional`; the field can be empty")
            }
            (Some(_), true) => {
                let help = "put the optional field in a struct, and give that the `if`";
                fail_with(Code::MisplacedKey, place, "a field can't have both `if` and `optional`", help)
            }
        }
    }

    /// The field's type, leaving `count` aside.
    fn element(&mut self, given: &ResolvedField, scope: &Scope) -> Checked<(Type, Shape)> {
        let keys = &given.keys;
        let inner = Scope { request: scope.request.filter(|_| !given.shared), ..*scope };
        if let Some(alternatives) = &keys.choice {
            given.allow("a choice", "choice if optional default rule needs")?;
            return self.nested(given, |checker| checker.choice(given, alternatives, &inner));
        }
        if let Some(fields) = &keys.fields {
            given.allow("a struct", "type fields tag count if optional default rule needs")?;
            if let Some(tag) =
                keys.tag.as_ref().filter(|tag| given.type_keys.tag.as_ref().is_none_or(|own| own.place != tag.place))
            {
                let help = format!("move it to the type, or write `fields: {}`", given.type_name.value);
                return fail_with(Code::MisplacedKey, tag.place.key(), "`tag` stands beside a struct's `fields`", help);
            }
            let index = self.nested(given, |checker| checker.named_struct(given, fields, &inner))?;
            return Ok((Type::Struct(index), self.model.structs[index].shape.clone()));
        }
        let is_number = keys.values.is_some() || keys.bits.is_some() || keys.digits.is_some();
        match given.base() {
            "message" => fail_with(
                Code::Frame,
                given.name.place,
                "only a frame has a `message` field",
                "for the rest of the payload, use `bytes`",
            ),
            "reserved" if keys.bits.is_some() => {
                given.allow("reserved bits", "type bits default")?;
                self.number(given)
            }
            "reserved" => {
                given.allow("reserved bytes", "type size default if optional")?;
                let size = optional(&keys.size, 1..=MAX_WEIGHT as u32)?.unwrap_or(1) as usize;
                Ok((Type::Bytes(Size::Fixed(size)), Shape::plain(Lengths::exactly(size), size)))
            }
            "bytes" | "text" => self.string(given, scope),
            "" if !is_number && keys.r#const.is_some() => {
                given.allow("constant bytes", "const if")?;
                self.string(given, scope)
            }
            "" if !is_number => {
                let message = format!("`{}` has no type", given.name.value);
                fail_with(
                    Code::MissingKey,
                    given.name.place,
                    message,
                    "give it one, such as `type: u8` or `type: bytes`",
                )
            }
            _ => self.number(given),
        }
    }

    fn nested<T>(&mut self, given: &ResolvedField, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.depth == MAX_DEPTH {
            let message = format!("structs and choices nest deeper than {MAX_DEPTH} here");
            return fail_with(Code::Limit, given.name.place, message, "a type can't contain itself");
        }
        self.depth += 1;
        let result = check(self);
        self.depth -= 1;
        result
    }

    fn number(&mut self, given: &ResolvedField) -> Checked<(Type, Shape)> {
        let keys = &given.keys;
        let usual = "type unit scale range rule needs success means default none const values formulas size_of";
        let mut number = number_of(keys)?;
        match (&keys.r#in, number.coding) {
            (Some(_), _) => given.allow(
                "a header field",
                "type unit scale range rule needs success means default none values formulas bits in",
            )?,
            (_, Coding::Elsewhere) => given.allow("a bit field", &format!("{usual} bits continues lends"))?,
            _ => given.allow("a number in a message", &format!("{usual} digits decimals size count if optional"))?,
        }
        if keys.r#in.is_some() {
            number.coding = Coding::Elsewhere;
        }
        if let Some(values) = &keys.values {
            let index = self.enumeration(given, values)?;
            let whole = self.model.enums[index].number;
            if number.bits > whole.bits {
                return fail_with(
                    Code::Bits,
                    given.name.place,
                    format!("the enum has only {} bits", whole.bits),
                    "give the enum itself the wider `type` or `bits`",
                );
            }
            number.meaning = Meaning::Enum(index);
        } else if let Some(formulas) = &keys.formulas {
            return fail_with(
                Code::MisplacedKey,
                formulas.place.key(),
                "`formulas` go with `values`",
                "move them to an enum whose values have constants (`with`)",
            );
        }
        if let (Some(none), Meaning::Boolean) = (&keys.none, number.meaning) {
            return fail_with(
                Code::MisplacedKey,
                none.place.key(),
                "a boolean has no number to spare for `none`",
                "make it an enum, with `values`",
            );
        }
        number.none = optional(&keys.none, number.bounds())?;
        let exact =
            !matches!(number.coding, Coding::Digits(..)) && (number.meaning != Meaning::Boolean || number.bits == 1);
        Ok((
            Type::Number(number),
            Shape {
                exact,
                open_digits: matches!(number.coding, Coding::Digits(_, None)).then_some(10),
                ..Shape::plain(number.coding.lengths(), 1)
            },
        ))
    }

    /// A `size` or `count`, and the shape of that many bytes.
    pub(super) fn size(&mut self, word: &Word, scope: &Scope) -> Checked<(Size, Shape)> {
        if word.value == "rest" && scope.fields.iter().all(|field| field.name != "rest") {
            return Ok(rest());
        }
        let (expr, bounds) = self.expression(word, scope)?;
        let mut shape = Shape::plain(bounds.lengths(), 1);
        match expr.constant() {
            _ if bounds.max < 1 => fail_with(
                Code::Size,
                word.place,
                "a size or count must be able to be 1 or more",
                "remove the field if it is always empty",
            ),
            Some(_) => Ok((Size::Fixed(shape.lengths.min), Shape { weight: shape.lengths.min, ..shape })),
            None => {
                shape.depend_on(&expr);
                Ok((Size::Given(expr), shape))
            }
        }
    }

    fn list(&mut self, count: &Word, element: Type, each: Shape, scope: &Scope) -> Checked<(Type, Shape)> {
        sizes::check_element(&each, &Ahead::of(&self.model, &[], &element), count.place)?;
        let (size, counts) = self.size(count, scope)?;
        let shape = Shape {
            open_digits: each.open_digits,
            lengths: each.lengths.times(counts.lengths),
            exact: counts.exact && each.exact && each.constants.is_empty() && each.lengths.fixed().is_some(),
            contextual: counts.contextual || each.contextual,
            needs_request: counts.needs_request || each.needs_request,
            weight: counts.weight.saturating_mul(each.weight),
            ..counts
        };
        Ok((Type::List(Box::new(element), size), shape))
    }

    fn choice(&mut self, given: &ResolvedField, forms: &At<Map<FieldForm>>, scope: &Scope) -> Checked<(Type, Shape)> {
        Diagnostic::at_most(64, "alternatives in a choice", forms.places())?;
        let mut alternatives = Vec::new();
        for (key, form) in forms.iter() {
            let alternative = self.run(|checker| {
                let mut one = checker.resolve(key, form, &given.type_name)?;
                if one.allow("", "if").is_ok() {
                    one.keys.r#const = Some(Word { place: key.place, value: String::new() });
                }
                if let Some(confirm) = &one.keys.confirm {
                    let message = "an alternative has no PC word before it";
                    return fail_with(
                        Code::MisplacedKey,
                        confirm.place.key(),
                        message,
                        "put the three fields in a struct",
                    );
                }
                let field = checker.field(&one, scope)?;
                let is_bits = field.ty.number().is_some_and(|number| number.coding == Coding::Elsewhere);
                let is_derived = one.keys.size_of.is_some() || field.is_derived();
                if is_bits || one.is_optional() || is_derived || field.key.is_some() || field.role == Role::Reserved {
                    let message =
                        "an alternative can't be optional, keyed, reserved, derived, in the header or a bit field";
                    return fail_with(Code::MisplacedKey, key.place, message, "put it in a struct, with `fields`");
                }
                Ok(field)
            });
            alternatives.push(alternative);
        }
        let alternatives: Vec<Field> = alternatives.into_iter().collect::<Option<_>>().ok_or(REPORTED)?;
        let [earlier @ .., last] = alternatives.as_slice() else {
            return fail_with(
                Code::BadValue,
                forms.place,
                "a choice needs alternatives",
                "write `choice: {short: u8, long: u16}`",
            );
        };
        if alternatives.iter().any(|one| choice_depth(&one.ty) >= MAX_CHOICE_DEPTH) {
            let message = format!("choices can lie directly within one another at most {MAX_CHOICE_DEPTH} deep");
            return fail_with(Code::Limit, forms.place, message, "put an inner one in a struct, with `fields`");
        }
        super::collisions::distinct(forms.iter().map(|(key, _)| (key.as_str(), key.place)))?;
        let by_length = earlier.iter().any(|one| one.condition().is_none() && one.shape.prefix().is_empty());
        let lengths = earlier.iter().fold(last.shape.lengths, |all, one| all.or(one.shape.lengths));
        let flexible = by_length || alternatives.iter().any(|one| one.shape.flexible);
        let open_digits = alternatives.iter().filter_map(|one| one.shape.open_digits).max();
        let mut shape = Shape { flexible, open_digits, exact: false, ..Shape::plain(lengths, 1) };
        alternatives.iter().for_each(|one| shape.include(one));
        for (index, later) in alternatives.iter().enumerate() {
            let hides = |one: &&Field| {
                let covers = !by_length || (one.shape.exact && later.shape.lengths.within(one.shape.lengths));
                one.condition().is_none() && covers && later.shape.prefix().starts_with(&one.shape.prefix())
            };
            if let Some(one) = alternatives[..index].iter().find(hides) {
                let message = format!("`{}` is never taken, as `{}` always fits first", later.name, one.name);
                return fail_with(Code::Ambiguous, forms[index].0.place, message, "reorder them, or add an `if`");
            }
        }
        if self.choices.insert(forms.place) {
            self.type_names.push((given.type_name.value.clone(), given.type_name.place));
        }
        let about = about(&given.type_keys.doc, &given.type_keys.assumed);
        Ok((
            Type::Choice(Box::new(Choice { name: given.type_name.value.clone(), about, alternatives, by_length })),
            shape,
        ))
    }

    fn make_constant(&mut self, field: &mut Field, constant: &Word) -> Checked<()> {
        let value = interpret::fill_value(&self.model, &field.ty, &Input::Text(constant.value.clone()))
            .or_else(|error| fail(Code::BadValue, constant.place, error.to_string()))?;
        let bytes = interpret::constant_bytes(&self.model, &field.ty, &value)
            .or_else(|problem| fail(Code::BadValue, constant.place, problem.to_string()))?;
        field.role = Role::Constant(value);
        if field.ty.number().is_some_and(|number| number.coding == Coding::Elsewhere) {
            return Ok(());
        }
        // Whatever its type, a constant of whole bytes is read and written as those bytes.
        field.shape = Shape { exact: true, ..Shape::plain(Lengths::exactly(0), 0).behind(&bytes) };
        (field.ty, field.range) = (Type::Bytes(Size::Fixed(bytes.len())), None);
        field.role = Role::Constant(Value::Bytes(bytes.into()));
        Ok(())
    }

    fn value(&self, field: &Field, given: &syntax::Value) -> Checked<Value<'static>> {
        interpret::fill_field(&self.model, field, &given.input())
            .or_else(|error| fail(Code::BadValue, given.place_of(&error.path), error.to_string()))
    }

    fn success(&self, field: &Field, keys: &syntax::Field) -> Checked<Vec<i128>> {
        let Some(words) = &keys.success else { return Ok(Vec::new()) };
        let ty = field.ty.element();
        if words.as_slice().is_empty() || ty.number().is_none_or(|number| number.none.is_some()) {
            let help = "write `success: 0`, or `success: [ok, done]`, on a field without `none`";
            return fail_with(Code::BadValue, words.place, "`success` lists values of a number", help);
        }
        words.as_slice().iter().map(|word| self.listed_number(ty, word)).collect()
    }

    /// A number of this type, by its name or its digits.
    pub(super) fn listed_number(&self, ty: &Type, word: &Word) -> Checked<i128> {
        match interpret::fill_value(&self.model, ty, &Input::Text(word.value.clone())) {
            Ok(value) => Ok(value.number().unwrap_or(0)),
            Err(error) => fail(Code::BadValue, word.place, error.to_string()),
        }
    }
}

pub(super) fn rest() -> (Size, Shape) {
    (Size::Rest, Shape { flexible: true, ..Shape::plain(Lengths::at_least(0), 1) })
}

/// Bytes that end a field or a payload.
pub(super) fn marker(word: &Word, most: usize) -> Checked<Vec<u8>> {
    match parsed(word, literal::bytes)? {
        bytes if (1..=most).contains(&bytes.len()) => Ok(bytes),
        _ => fail(Code::BadValue, word.place, format!("a marker has 1 to {most} bytes, written in hex")),
    }
}

fn scale(word: &Word) -> Checked<f64> {
    match word.parse::<f64>() {
        Ok(scale) if scale.is_normal() => Ok(scale),
        _ => fail(Code::BadValue, word.place, format!("`{}` is not a factor such as 0.01 or 100", word.value)),
    }
}

fn advice(word: &Word, number: Option<Number>) -> Checked<std::ops::RangeInclusive<i128>> {
    let (min, max) = parsed(word, literal::ends)?;
    let Some(number) = number.filter(|number| number.meaning != Meaning::Boolean) else {
        return fail_with(
            Code::MisplacedKey,
            word.place,
            "only an integer has a `range`",
            "remove it, or say it in `doc`",
        );
    };
    let end = |text: &str, bounds| integer(&Word { place: word.place, value: text.to_owned() }, bounds);
    let min = end(min, number.bounds())?;
    Ok(min..=end(max, min..=*number.bounds().end())?)
}

fn choice_depth(ty: &Type) -> usize {
    match ty {
        Type::Choice(choice) => 1 + choice.alternatives.iter().map(|one| choice_depth(&one.ty)).max().unwrap_or(0),
        Type::List(element, _) => choice_depth(element),
        _ => 0,
    }
}
