//! From values to a payload.

use tagwire_runtime::write::{Outline, Sink, has_size};
use tagwire_runtime::{Problem, gen2};

use super::{Fault, Interpreter, Outer};
use crate::ir::*;

type Written<'m> = Result<(), Fault<'m>>;

pub(super) fn message<'m>(
    engine: &'m Interpreter,
    index: usize,
    header: &Header,
    value: &Value,
) -> Result<Vec<u8>, Fault<'m>> {
    let (message, mut out) = (&engine.model.messages[index], Vec::new());
    let (writer, own) = (
        Writer { model: &engine.model, engine: Some(engine), outer: Outer::default() },
        engine.header(index, None, value),
    );
    let is_matched = message.header.iter().all(|(field, values)| values.contains(&own.values[*field]));
    let holds = |condition: &Expr| condition.evaluate(&|leaf| engine.leaf(leaf, value.many(), header));
    if !is_matched || message.condition.as_ref().map_or(Ok(1), holds)? == 0 {
        return Err(Problem::Condition.into());
    }
    writer.structure(&engine.model.structs[message.body], value.many(), &mut out)?;
    Ok(out)
}

/// The bytes of a constant.
pub(crate) fn constant_bytes(model: &Model, ty: &Type, value: &Value) -> Result<Vec<u8>, Problem> {
    let mut out = Vec::new();
    Writer { model, engine: None, outer: Outer::default() }
        .value(ty, value, &[], &mut out)
        .map_err(|fault| fault.problem)?;
    Ok(out)
}

pub(super) fn word(coding: Coding, word: u64, out: &mut Vec<u8>) {
    match coding {
        Coding::BigEndian(size) => out.be(word, size),
        Coding::LittleEndian(size) => out.le(word, size),
        Coding::Digits(radix, count) => out.digits(word, radix, count),
        Coding::Elsewhere => {}
    }
}

struct Writer<'m> {
    model: &'m Model,
    engine: Option<&'m Interpreter>,
    outer: Outer,
}

impl<'m> Writer<'m> {
    fn evaluate(&self, expr: &Expr, values: &[Value]) -> Result<i64, Fault<'m>> {
        expr.evaluate(&|leaf| match self.outer.get(leaf) {
            Some(number) => Ok(number),
            None => self.engine.ok_or(Problem::Size)?.leaf(leaf, values, &Header::default()),
        })
    }

    fn structure(&self, layout: &'m Struct, given: &[Value], out: &mut Vec<u8>) -> Written<'m> {
        out.ensure(given.len() == layout.fields.len(), Problem::Presence)?;
        let mut values = given.to_vec();
        for &index in &layout.derived {
            let field = &layout.fields[index];
            let derived = self.derive(layout, field, &values, out).map(|derived| Value::Number(derived.into()));
            // A value that the user gives although it is derived must agree.
            let agrees = |derived| match &given[index] {
                Value::Absent => Ok(derived),
                stated => Ok(out.ensure(*stated == derived, Problem::Size).map(|()| derived)?),
            };
            values[index] = derived.and_then(agrees).map_err(|fault: Fault| fault.named(&field.name))?;
        }
        let optional = || {
            layout.fields.iter().zip(&values).map(|(field, value)| (field, field.presence == Presence::Optional, value))
        };
        for ((_, is_optional, earlier), (field, is_also, later)) in optional().zip(optional().skip(1)) {
            let is_gap = is_optional && is_also && *earlier == Value::Absent && *later != Value::Absent;
            out.ensure(!is_gap, Problem::Ambiguous).map_err(|error| Fault::from(error).named(&field.name))?;
        }
        for (field, value) in
            layout.fields.iter().zip(&values).filter(|(field, _)| matches!(field.role, Role::Header(_)))
        {
            self.value(&field.ty, value, &[], out).map_err(|fault| fault.named(&field.name))?;
        }
        layout.steps.iter().try_for_each(|step| self.step(layout, step, &values, out))
    }

    fn derive(&self, layout: &'m Struct, field: &Field, values: &[Value], out: &Vec<u8>) -> Result<i64, Fault<'m>> {
        let max = field.ty.number().map_or(0, |number| i64::try_from(*number.bounds().end()).unwrap_or(i64::MAX));
        match &field.role {
            Role::Solved { source, factor, offset } => {
                let size = values[*source].bytes().map_or(values[*source].many().len(), <[u8]>::len);
                let solved = out.solve(size, *factor, self.evaluate(offset, values)?, max);
                solved.map_err(|error| Fault::from(error).named(&layout.fields[*source].name))
            }
            Role::SizeOf(span) => {
                let mut measured = Vec::new();
                for step in &layout.steps[span.clone()] {
                    match layout.step_size(step) {
                        Some(size) => measured.resize(measured.len() + size, 0),
                        None => self.step(layout, step, values, &mut measured)?,
                    }
                }
                Ok(out.solve(measured.len(), 1, 0, max)?)
            }
            _ => Ok(0),
        }
    }

    fn step(&self, layout: &'m Struct, step: &Step, values: &[Value], out: &mut Vec<u8>) -> Written<'m> {
        let (coding, parts) = match step {
            Step::Field(index) => {
                let field = &layout.fields[*index];
                return self.field(field, &values[*index], values, out).map_err(|fault| fault.named(&field.name));
            }
            Step::Bits(coding, parts) => (*coding, parts),
        };
        let mut all = 0;
        for part in parts {
            let field = &layout.fields[part.field];
            let value = if let Role::Constant(constant) = &field.role { constant } else { &values[part.field] };
            self.value(&field.ty, value, &[], out).map_err(|fault| fault.named(&field.name))?;
            all |= (value.number().unwrap_or(0) as u64 >> part.value_shift & ones(part.width)) << part.shift;
        }
        word(coding, all, out);
        Ok(())
    }

    fn field(&self, field: &'m Field, value: &Value, values: &[Value], out: &mut Vec<u8>) -> Written<'m> {
        let is_there = match &field.presence {
            Presence::Always => true,
            Presence::If(condition) => self.evaluate(condition, values)? != 0,
            Presence::Optional => *value != Value::Absent,
        };
        out.ensure(
            is_there == (*value != Value::Absent) || matches!(field.role, Role::Constant(_)),
            Problem::Presence,
        )?;
        if let Room::Confirmed { pc, crc } = field.room {
            let [pc_word, crc_word] = [pc, crc].map(|at| values[at].number().unwrap_or(0) as u16);
            let has_more = values[crc + 1..].iter().any(|later| *later != Value::Absent);
            out.ensure(
                gen2::reads_back(pc_word, value.bytes().unwrap_or_default(), crc_word, has_more),
                Problem::Ambiguous,
            )?;
        }
        if is_there {
            let start = out.len();
            self.present(field, value, values, out)?;
            out.ensure(field.presence != Presence::Optional || out.len() > start, Problem::Ambiguous)?;
        }
        Ok(())
    }

    fn present(&self, field: &'m Field, value: &Value, values: &[Value], out: &mut Vec<u8>) -> Written<'m> {
        self.value(&field.ty, if let Role::Constant(constant) = &field.role { constant } else { value }, values, out)
    }

    fn value(&self, ty: &'m Type, value: &Value, values: &[Value], out: &mut Vec<u8>) -> Written<'m> {
        match (ty, value, value.bytes()) {
            (Type::Number(number), Value::Number(value), _) => {
                out.ensure(number.bounds().contains(value), Problem::DoesNotFit)?;
                word(number.coding, *value as u64, out);
            }
            (Type::Text(Size::Fixed(size), pad), Value::Text(text), _) => out.padded(text, *size, *pad)?,
            (Type::Bytes(Size::Until(end)) | Type::Text(Size::Until(end), _), _, Some(bytes)) => {
                out.terminated(bytes, end)?
            }
            (Type::Bytes(size) | Type::Text(size, _), _, Some(bytes)) => {
                self.check_size(size, bytes.len(), values, out)?;
                out.put(bytes);
            }
            (Type::Struct(index), Value::Many(fields), _) => {
                let layout = &self.model.structs[*index];
                Self { outer: self.outer.inside(layout, values), ..*self }.structure(layout, fields, out)?
            }
            (Type::List(element, count), Value::Many(elements), _) => {
                self.check_size(count, elements.len(), values, out)?;
                elements.iter().try_for_each(|value| self.value(element, value, values, out))?;
            }
            (Type::Choice(choice), Value::Choice(taken, value), _) => {
                self.choice(choice, *taken, value, values, out)?
            }
            _ => out.ensure(false, Problem::Presence)?,
        }
        Ok(())
    }

    fn check_size(&self, size: &Size, len: usize, values: &[Value], out: &Vec<u8>) -> Written<'m> {
        let fits = match size {
            Size::Fixed(size) => len == *size,
            Size::Given(size) => has_size(len, self.evaluate(size, values)?),
            _ => true,
        };
        Ok(out.ensure(fits, Problem::Size)?)
    }

    fn choice(
        &self,
        choice: &'m Choice,
        taken: usize,
        value: &Value,
        values: &[Value],
        out: &mut Vec<u8>,
    ) -> Written<'m> {
        let is_allowed = |one: &Field| {
            Ok::<_, Fault>(one.condition().map_or(Ok(1), |condition| self.evaluate(condition, values))? != 0)
        };
        let own = &choice.alternatives[taken];
        out.ensure(is_allowed(own)?, Problem::Presence)?;
        let mut bytes = Vec::new();
        let _ = self.present(own, value, values, &mut bytes);
        let outline = Outline::of(|outline| {
            outline.put(&bytes);
            Ok(())
        });
        for rival in choice.rivals(taken) {
            let fits = outline.may_start_with(&rival.shape.prefix())
                && (!choice.by_length || rival.shape.lengths.contains(bytes.len()));
            out.ensure(!(is_allowed(rival)? && fits), Problem::Ambiguous)?;
        }
        self.present(own, value, values, out)
    }
}
