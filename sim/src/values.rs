//! Makes and changes a message's values so that they suit its layout.

use tagwire_codegen::interpret::{Interpreter, Outer};
use tagwire_codegen::ir::*;

/// One value for each field of a struct.
pub(crate) type Values = Vec<Value<'static>>;

/// The longest that a field is made to suit its size, and the furthest that a length is searched for.
const LARGEST: i64 = 0xFFFF;

/// `given`, with what the layout needs added, what it has no room for dropped, and derived fields left to the encoder.
pub(crate) fn complete(engine: &Interpreter, fields: &[Field], given: &[Value<'static>]) -> Values {
    complete_within(engine, &Outer::default(), fields, given)
}

fn complete_within(engine: &Interpreter, outer: &Outer, fields: &[Field], given: &[Value<'static>]) -> Values {
    let mut values = Values::new();
    for (index, field) in fields.iter().enumerate() {
        let given = given.get(index).unwrap_or(&Value::Absent);
        let is_there = match &field.presence {
            Presence::Always => true,
            Presence::If(condition) => holds(engine, outer, condition, &values).unwrap_or(*given != Value::Absent),
            Presence::Optional | Presence::Ahead(_) => *given != Value::Absent,
        };
        if is_there {
            agree_on_outer_sizes(engine, outer, fields, field, given, &mut values);
        }
        let mut value =
            if is_there { value_of(engine, outer, field, &field.ty, given, &values) } else { Value::Absent };
        agree_on_size(engine, outer, fields, field, &mut value, &mut values);
        values.push(value);
    }
    values
}

/// Gives empty text, bytes and lists one element, which [`complete`] then makes to suit.
pub(crate) fn fill_empty(value: &mut Value<'static>) {
    match value {
        Value::Text(text) if text.is_empty() => *text = "0".into(),
        Value::Bytes(bytes) if bytes.is_empty() => *bytes = vec![0].into(),
        Value::Many(elements) if elements.is_empty() => elements.push(Value::Absent),
        Value::Many(elements) => elements.iter_mut().for_each(fill_empty),
        Value::Choice(_, inner) => fill_empty(inner),
        _ => {}
    }
}

fn holds(engine: &Interpreter, outer: &Outer, condition: &Expr, values: &[Value]) -> Option<bool> {
    outer.evaluate(engine, condition, values).map(|result| result != 0)
}

fn value_of(
    engine: &Interpreter,
    outer: &Outer,
    field: &Field,
    ty: &Type,
    given: &Value<'static>,
    earlier: &[Value],
) -> Value<'static> {
    let given = field.default.as_ref().filter(|_| *given == Value::Absent && *ty == field.ty).unwrap_or(given);
    match (ty, given) {
        _ if !field.is_visible() => Value::Absent,
        (Type::Struct(index), _) => {
            let layout = &engine.model().structs[*index];
            Value::Many(complete_within(engine, &outer.inside(layout, earlier), &layout.fields, given.many()))
        }
        (Type::List(element, count), _) => {
            let count = if let Size::Fixed(count) = count { *count } else { given.many().len() };
            let elements = given.many().iter().chain(std::iter::repeat(&Value::Absent)).take(count);
            Value::Many(elements.map(|given| value_of(engine, outer, field, element, given, earlier)).collect())
        }
        (Type::Choice(choice), _) => {
            let is_allowed = |index: &FieldId| {
                let condition = choice.alternatives[*index].condition();
                condition.is_none_or(|condition| holds(engine, outer, condition, earlier) != Some(false))
            };
            let (taken, given) = match given {
                Value::Choice(taken, inner) if is_allowed(taken) => (*taken, &**inner),
                _ => (
                    choice.alternatives.with_ids().map(|(id, _)| id).find(is_allowed).unwrap_or(FieldId::FIRST),
                    &Value::Absent,
                ),
            };
            let alternative = &choice.alternatives[taken];
            Value::Choice(taken, Box::new(value_of(engine, outer, alternative, &alternative.ty, given, earlier)))
        }
        (Type::Number(number), Value::Absent) => Value::Number(plausible(engine.model(), field, *number)),
        (Type::Bytes(size), Value::Absent) => Value::Bytes(match (size, size.plain()) {
            (_, Size::Fixed(size)) => vec![0; *size].into(),
            (Size::Hex(..), Size::Rest) => vec![0].into(),
            _ => Vec::new().into(),
        }),
        (Type::Text(..), Value::Absent) => Value::Text("".into()),
        _ => given.clone(),
    }
}

/// An enum's first value, or else the number nearest to zero that the manual allows.
fn plausible(model: &Model, field: &Field, number: Number) -> i128 {
    match (number.meaning, &field.range) {
        (Meaning::Enum(index), _) => model.enums[index].values.first().map_or(0, |named| named.value),
        (_, Some(range)) => 0.min(*range.end()).max(*range.start()),
        _ => 0,
    }
}

/// The expression that gives a field's size, and the length of its value, if it has both.
fn size_and_length<'f>(field: &'f Field, value: &Value) -> Option<(&'f Expr, i64)> {
    Some((field.ty.given_size().filter(|_| *value != Value::Absent)?, value.size() as i64))
}

/// Makes the number at `path` one that `suits` a `length`: its bits, or else the least. Returns whether there is one.
fn search(
    model: &Model,
    fields: &[Field],
    earlier: &mut Values,
    path: &[FieldId],
    length: i64,
    suits: impl Fn(&[Value]) -> bool,
) -> bool {
    let mut tried = earlier.clone();
    for number in [8 * length].into_iter().chain(0..=LARGEST) {
        put(model, &fields[..earlier.len()], &mut tried, path, Value::Number(number.into()));
        if suits(&tried) {
            *earlier = tried;
            return true;
        }
    }
    false
}

/// Changes the earlier fields that give sizes in a struct, so that they suit it or the first element of a list.
fn agree_on_outer_sizes(
    engine: &Interpreter,
    outer: &Outer,
    fields: &[Field],
    field: &Field,
    given: &Value,
    earlier: &mut Values,
) {
    let Some(layout) = field.ty.inner_struct(engine.model()) else { return };
    let first = if matches!(field.ty, Type::List(..)) { given.many().first() } else { Some(given) };
    let inner = first.map_or(&[][..], Value::many);
    for (size, length) in layout.fields.iter().zip(inner).filter_map(|(field, value)| size_and_length(field, value)) {
        let size_in = |values: &[Value]| outer.inside(layout, values).evaluate(engine, size, inner);
        if let Some(Origin::Outer(index)) = size.origins().first()
            && let Expr::Read(Origin::Field(path), ..) = &layout.outer[*index]
            && size_in(earlier).is_some_and(|wanted| wanted != length)
        {
            search(engine.model(), fields, earlier, path, length, |tried| size_in(tried) == Some(length));
        }
    }
}

/// Where a size is not derived, changes the earlier field that gives it, or else the value's own length.
fn agree_on_size(
    engine: &Interpreter,
    outer: &Outer,
    fields: &[Field],
    field: &Field,
    value: &mut Value<'static>,
    earlier: &mut Values,
) {
    let Some((size, length)) = size_and_length(field, value) else { return };
    let size_in = |values: &[Value]| outer.evaluate(engine, size, values);
    let Some(wanted) = size_in(earlier).filter(|wanted| *wanted != length) else { return };
    if let Some(Origin::Field(path)) = size.origins().first()
        && search(engine.model(), fields, earlier, path, length, |tried| size_in(tried) == Some(length))
    {
        return;
    }
    let wanted = wanted.clamp(0, LARGEST) as usize;
    match (value, &field.ty) {
        (Value::Bytes(bytes), _) => bytes.to_mut().resize(wanted, 0),
        (Value::Text(text), _) => *text = format!("{text:wanted$.wanted$}").into(),
        (Value::Many(elements), Type::List(element, _)) => {
            elements.resize(wanted, value_of(engine, outer, field, element, &Value::Absent, earlier));
        }
        _ => {}
    }
}
