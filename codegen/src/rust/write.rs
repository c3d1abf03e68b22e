//! The code that writes a struct.

use super::Generator;
use super::code::{Code, Name, OUT, code};
use super::data::{Storage, unsigned};
use super::expr::Scope;
use super::literals::{byte_array, byte_string, decimal, hex, option};
use super::parse::{ahead_value, extract, integer_method, shifted, shorthand};
use crate::ir::*;
use crate::names::{self, ident};

/// What an alternative's bytes look like, to hold against its rivals.
const OUTLINE: Name = Name("outline");

/// The field that is being written.
pub(super) struct Target<'a> {
    /// What an error calls it.
    name: &'a str,
    scope: &'a Scope<'a>,
    /// Whether its size has been derived from it, and so needs no check.
    is_solved: bool,
}

impl<'a> Target<'a> {
    pub fn new(field: &'a Field, scope: &'a Scope<'a>) -> Self {
        Self { name: &field.name, scope, is_solved: false }
    }

    fn ensure(&self, holds: Code, problem: &str) -> Code {
        let (name, problem) = (self.name, ident(problem));
        code!(#OUT.ensure(#holds, Problem::#problem).named(#name)?;)
    }
}

impl Generator<'_> {
    /// The body of a function that writes `self` to `out`.
    pub(super) fn write_struct(&self, id: StructId, storage: Storage) -> Code {
        let layout = &self.model.structs[id];
        let steps = self.write_steps(layout, &layout.writing, &Scope::variables(&layout.fields, storage));
        let visible = layout.visible().map(|(_, field)| &field.name);
        let (used, unused): (Vec<_>, Vec<_>) = visible.partition(|name| steps.uses(names::variable(name)));
        let used: Vec<_> = used.into_iter().map(|name| shorthand(name)).collect();
        let rest = (!unused.is_empty()).then(|| code!(..));
        let variables = (!used.is_empty()).then(|| code!(let Self { #(#used,)* #rest } = *self;));
        code!(#variables #steps Ok(()))
    }

    fn write_steps(&self, layout: &Struct, steps: &[WriteStep], scope: &Scope) -> Code {
        steps.iter().map(|step| self.write_step(layout, step, scope)).collect()
    }

    fn write_step(&self, layout: &Struct, step: &WriteStep, scope: &Scope) -> Code {
        let target = |id: FieldId| Target::new(&scope.fields[id], scope);
        let variable = |id: &FieldId| Code::variable(names::variable(&scope.fields[*id].name));
        let derive = |field: &FieldId, arguments: Code, max: &i64, blamed: &FieldId| {
            let integer = scope.fields[*field].ty.number().map(|number| self.integer(number));
            let (variable, max, name) = (variable(field), decimal(*max), target(*blamed).name);
            (variable, code!(#OUT.solve(#arguments, #max).named(#name)? as #integer))
        };
        match step {
            WriteStep::Solve { field, max, source, factor, offset } => {
                let (sized, factor, offset) = (variable(source), decimal(*factor), self.int(offset, scope));
                match derive(field, code!(#sized.len(), #factor, #offset), max, source) {
                    (own, value) if scope.fields[*source].presence == Presence::Always => code!(let #own = #value;),
                    (own, value) => code!(let #own = match #sized { Some(#sized) => Some(#value), None => None };),
                }
            }
            WriteStep::Measure { field, max, fixed, varying } => {
                let (varying, offset) = (self.write_steps(layout, varying, scope), decimal(-(*fixed as i64)));
                let size =
                    if varying.is_empty() { code!(0) } else { code!(write::measure(|out| { #varying Ok(()) })?) };
                let (own, value) = derive(field, code!(#size, 1, #offset), max, field);
                code!(let #own = #value;)
            }
            WriteStep::Digest { field, algorithm, over } => {
                let (own, algorithm, over) =
                    (variable(field), self.algorithm_name(*algorithm), self.write_steps(layout, over, scope));
                let sum = scope.fields[*field]
                    .ty
                    .number()
                    .map(|number| code!(out.finish()).cast(&ident("u64"), &self.integer(number)));
                code!(let #own = { let out = &mut runtime::checksum::digest(|| #algorithm); #over #sum };)
            }
            WriteStep::RefuseLookalike { field, ahead, later } => {
                let (own, ahead, later) = (variable(field), ahead_value(ahead), self.write_steps(layout, later, scope));
                let is_there = (!scope.fields[*field].is_repeated).then(|| code!(#own.is_some() ||));
                target(*field).ensure(code!(#is_there !#ahead.is_written(|out| { #later Ok(()) })), "Ambiguous")
            }
            WriteStep::Options => self.write_options(layout, scope),
            WriteStep::Field { field, is_as_given: true, .. } => {
                let own = variable(field);
                let inner = self.write_present(&scope.fields[*field], &own, &target(*field));
                code!(if let Some(#own) = #own { #inner })
            }
            WriteStep::RefuseGap { earlier, later } => {
                let [first, second] = [earlier, later].map(variable);
                target(*later)
                    .ensure(code!(#first.is_some()).infix(Operator::Or, code!(#second.is_none())), "Ambiguous")
            }
            WriteStep::CheckNumber(field) => {
                let number = scope.fields[*field].ty.number();
                number.map(|number| self.check_number(number, &variable(field), &target(*field))).unwrap_or_default()
            }
            WriteStep::CheckEpc { pc, epc, crc, later } => {
                let is_there = later.iter().map(variable).map(|later| code!(#later.is_some()));
                let has_more = Code::join(Operator::Or, is_there).unwrap_or(code!(false));
                let [pc, bytes, crc] = [pc, epc, crc].map(variable);
                target(*epc).ensure(code!(runtime::gen2::reads_back(#pc, #bytes, #crc, #has_more)), "Ambiguous")
            }
            WriteStep::Field { field, is_solved, needs_bytes, .. } => self.write_field(
                &scope.fields[*field],
                *needs_bytes,
                &Target { is_solved: *is_solved, ..target(*field) },
            ),
            WriteStep::Word { coding, constant, pieces } => self.write_word(*coding, *constant, pieces, scope),
        }
    }

    fn write_word(&self, coding: Coding, constant: u64, pieces: &[Bits], scope: &Scope) -> Code {
        let word = unsigned(8 * coding.lengths().min as u32);
        let piece = |own: &Bits| {
            let field = &scope.fields[own.field];
            let (number, value) = (field.ty.number()?, Code::variable(names::variable(&field.name)));
            let raw = match number.meaning {
                Meaning::Boolean => code!(#word::from(#value)),
                _ => self.to_integer(number, value).cast(&self.integer(number), &word),
            };
            let bits = extract(raw, own.value_shift, own.width, if number.signed { 65 } else { number.bits });
            Some(shifted(bits, Operator::ShiftLeft, own.shift))
        };
        let pieces = pieces.iter().filter_map(piece).chain((constant != 0).then(|| hex(constant)));
        let (method, all) = (integer_method(coding, false), Code::join(Operator::BitOr, pieces).unwrap_or(hex(0)));
        code!(#OUT.#method(#all);)
    }

    /// Refuses what the Rust type holds but the wire does not.
    fn check_number(&self, number: Number, value: &Code, target: &Target) -> Code {
        let spare = number.none.map(|none| {
            let spare = self.number_value(Number { none: None, ..number }, none);
            target.ensure(value.clone().infix(Operator::NotEqual, code!(Some(#spare))), "Ambiguous")
        });
        let fits = self.is_within(number, &number.bounds(), self.to_integer(number, value.clone()));
        let fits = fits.filter(|_| number.meaning != Meaning::Boolean).map(|fits| target.ensure(fits, "DoesNotFit"));
        code!(#spare #fits)
    }

    fn write_field(&self, field: &Field, needs_bytes: bool, target: &Target) -> Code {
        let (variable, name) = (Code::variable(names::variable(&field.name)), target.name);
        let mut inner = self.write_present(field, &variable, target);
        if needs_bytes {
            inner = code!(write::not_empty(#OUT, |out| { #inner Ok(()) }).named(#name)?;);
        }
        match (&field.presence, field.condition().map(|holds| self.test(holds, target.scope))) {
            (Presence::Always, _) => inner,
            (_, Some(holds)) if matches!(field.role, Role::Constant(_)) => code!(if #holds { #inner }),
            (_, holds) => {
                let agrees = holds.map(|holds| code!(#variable.is_some()).infix(Operator::Equal, holds));
                let check = agrees.map(|agrees| target.ensure(agrees, "Presence"));
                code!(#check if let Some(#variable) = #variable { #inner })
            }
        }
    }

    fn write_present(&self, field: &Field, value: &Code, target: &Target) -> Code {
        match (&field.role, &field.ty) {
            (Role::Constant(Value::Bytes(bytes)), _) if bytes.is_empty() => Code::default(),
            (Role::Constant(Value::Bytes(bytes)), _) => {
                let bytes = byte_array(bytes);
                code!(#OUT.small(&#bytes);)
            }
            _ if field.is_repeated => {
                let each = self.write_once(field, &code!(element), target);
                if field.separator.is_empty() {
                    return code!(for element in #value { #each });
                }
                let separator = byte_string(&field.separator);
                code! {{
                    let mut between_: &[u8] = &[];
                    for element in #value { #OUT.put(between_); between_ = #separator; #each }
                }}
            }
            _ => self.write_once(field, value, target),
        }
    }

    /// Writes what a field holds each time that it comes, behind its prefix.
    pub(super) fn write_once(&self, field: &Field, value: &Code, target: &Target) -> Code {
        let prefix =
            (!field.prefix.is_empty()).then(|| byte_string(&field.prefix)).map(|prefix| code!(#OUT.put(#prefix);));
        let fits = field.max.map(decimal).map(|max| target.ensure(code!(#value.len() <= #max), "DoesNotFit"));
        let own = match field.each_time() {
            Type::Number(number) if field.is_derived() => self.put_number(*number, value),
            other => self.write_value(other, value, target),
        };
        code!(#prefix #fits #own)
    }

    fn put_number(&self, number: Number, value: &Code) -> Code {
        let raw = self.to_integer(number, value.clone());
        let Coding::Digits(radix, count) = number.coding else {
            let method = integer_method(number.coding, number.signed);
            return code!(#OUT.#method(#raw););
        };
        if number.is_punctuated() {
            let decimals = decimal(number.decimals);
            let (raw, count) = (raw.cast(&self.integer(number), &ident("i64")), option(count.map(decimal)));
            return code!(runtime::columns::put_decimal(#raw, #count, #decimals, #OUT););
        }
        let (raw, radix, count) =
            (raw.cast(&self.integer(number), &ident("u64")), decimal(radix), option(count.map(decimal)));
        code!(#OUT.digits(#raw, #radix, #count);)
    }

    fn write_value(&self, ty: &Type, value: &Code, target: &Target) -> Code {
        let name = target.name;
        let size = ty.given_size().filter(|_| !target.is_solved).map(|size| self.int(size, target.scope));
        let check = size.map(|size| target.ensure(code!(write::has_size(#value.len(), #size)), "Size"));
        match ty {
            Type::Number(number) => {
                Code::from_iter([self.check_number(*number, value, target), self.put_number(*number, value)])
            }
            Type::Text(Size::Fixed(size), pad) => {
                let (size, pad) = (decimal(*size), hex(*pad));
                code!(#OUT.padded(&#value, #size, #pad).named(#name)?;)
            }
            Type::Bytes(Size::Hex(size, _, spacing)) => {
                let own = match **size {
                    Size::Fixed(size) => Some(code!(#value.len()).infix(Operator::Equal, decimal(size))),
                    Size::Rest => Some(code!(!#value.is_empty())),
                    _ => None,
                };
                let own = own.map(|holds| target.ensure(holds, "Size"));
                let spacing = super::parse::spacing_value(*spacing);
                code!(#check #own runtime::columns::put_hex(&#value, #spacing, #OUT);)
            }
            Type::Bytes(size) | Type::Text(size, _) => {
                let bytes = match ty {
                    Type::Text(..) => code!(#value.as_bytes()),
                    _ if self.borrows(ty, target.scope.storage) => value.clone(),
                    _ => code!(&#value),
                };
                let Size::Until(end) = size else { return code!(#check #OUT.put(#bytes);) };
                let end = byte_array(end);
                code!(#OUT.terminated(#bytes, &#end).named(#name)?;)
            }
            Type::Struct(id) => {
                let model =
                    self.is_contextual(ty).then(|| self.model_for(*id, target.scope)).map(|model| code!(#model,));
                code!(#value.write(#model #OUT).named(#name)?;)
            }
            Type::List(element, _) => {
                let each = self.write_value(element, &code!(element), target);
                code!(#check for element in #value { #each })
            }
            Type::Choice(choice) => {
                let arms: Code =
                    choice.alternatives.with_ids().map(|(id, _)| self.write_alternative(choice, id, target)).collect();
                code!(match #value { #arms })
            }
        }
    }

    /// The arm of a `match` that writes one alternative, unless an earlier one would be read in its place.
    fn write_alternative(&self, choice: &Choice, id: FieldId, target: &Target) -> Code {
        let own = &choice.alternatives[id];
        let condition = |alternative: &Field| alternative.condition().map(|holds| self.test(holds, target.scope));
        let refuse = |rival: &Field| {
            let Lengths { min, max, step } = rival.shape.lengths;
            let [min, max, step] = [min, max, step].map(decimal);
            let prefix =
                Some(rival.shape.prefix()).filter(|prefix| !prefix.is_empty()).map(|prefix| byte_array(&prefix));
            let starts = prefix.map(|prefix| code!(#OUTLINE.may_start_with(&#prefix)));
            let sized = choice.by_length.then(|| code!(parse::is_among(#OUTLINE.len, #min, #max, #step)));
            let tests = [condition(rival), starts, sized].into_iter().flatten().map(Code::operand);
            let fits = Code::join(Operator::And, tests).unwrap_or_default().operand();
            target.ensure(code!(!#fits), "Ambiguous")
        };
        let taken = Code::variable(names::helper("as", &own.name));
        let written = self.write_present(own, &taken, target);
        let out = written.parameter(OUT);
        let rivals: Code = choice.rivals(id).map(refuse).collect();
        let rivals = rivals.with_variable(OUTLINE, code!(Outline::of(|#out| { #written Ok(()) })));
        let allowed = condition(own).map(|holds| target.ensure(holds, "Presence"));
        let (name, variant) = (self.choice_name(choice, target.scope.storage), names::variant(&own.name));
        let binding = own.is_visible().then(|| code!((#taken)));
        code!(#name::#variant #binding => { #allowed #rivals #written })
    }
}
