//! Changes within the values of a getter's reply.

use tagwire_codegen::interpret::{Interpreter, Outer};
use tagwire_codegen::ir::{Field, FieldId, Id, Model, Type, Value};

/// Calls `each` for every number that lies at a path. In a list, the path goes on in each element.
pub(crate) fn each_number(
    model: &Model,
    fields: &[Field],
    values: &mut [Value],
    path: &[FieldId],
    each: &mut impl FnMut(&mut i128),
) {
    if let Some((first, rest)) = path.split_first() {
        within(model, &fields[*first].ty, &mut values[*first], rest, each);
    }
}

fn within(model: &Model, ty: &Type, value: &mut Value, path: &[FieldId], each: &mut impl FnMut(&mut i128)) {
    match (ty, value) {
        (_, Value::Number(number)) => each(number),
        (Type::List(element, _), Value::Many(all)) => {
            all.iter_mut().for_each(|own| within(model, element, own, path, each))
        }
        (_, Value::Many(values)) => each_number(model, ty.members(model), values, path, each),
        (_, Value::Choice(taken, own)) if path.first() == Some(taken) => {
            within(model, &ty.members(model)[*taken].ty, own, &path[1..], each);
        }
        _ => {}
    }
}

/// The place that these steps lead to: each a field, an alternative or an element. A struct or an alternative that is
/// missing on the way is made, with nothing but its defaults. A missing element is `None`.
pub(super) fn place<'v>(
    model: &Model,
    ty: &Type,
    value: &'v mut Value<'static>,
    steps: &[usize],
) -> Option<&'v mut Value<'static>> {
    let Some((&first, rest)) = steps.split_first() else { return Some(value) };
    match (ty, &*value) {
        (Type::Struct(_), Value::Absent) => {
            let usual = |field: &Field| field.default.clone().unwrap_or(Value::Absent);
            *value = Value::Many(ty.members(model).iter().map(usual).collect());
        }
        (Type::Choice(_), Value::Choice(taken, _)) if taken.index() == first => {}
        (Type::Choice(_), _) => *value = Value::Choice(FieldId::at(first), Box::new(Value::Absent)),
        _ => {}
    }
    let inner = ty.members(model).get(first).map_or(ty.element(), |field| &field.ty);
    match value {
        Value::Many(all) => place(model, inner, all.get_mut(first)?, rest),
        Value::Choice(_, own) => place(model, inner, own, rest),
        _ => None,
    }
}

/// Drops the fields whose `if` no longer holds.
pub(super) fn prune(engine: &Interpreter, outer: &Outer, fields: &[Field], values: &mut [Value]) {
    for (index, field) in fields.iter().enumerate().take(values.len()) {
        let (earlier, own) = values.split_at_mut(index);
        if field.condition().is_some_and(|condition| outer.evaluate(engine, condition, earlier) == Some(0)) {
            own[0] = Value::Absent;
        } else if let (Type::Struct(id), Value::Many(inner)) = (&field.ty, &mut own[0]) {
            let layout = &engine.model().structs[*id];
            prune(engine, &outer.inside(layout, earlier), &layout.fields, inner);
        }
    }
}

/// A value as a user would give it: without the constants and lengths that only decoding fills in.
pub(crate) fn as_given(model: &Model, ty: &Type, value: &Value) -> Value<'static> {
    let member = |field: &Field, own| if field.is_visible() { as_given(model, &field.ty, own) } else { Value::Absent };
    match (ty, value) {
        (Type::List(element, _), Value::Many(all)) => {
            Value::Many(all.iter().map(|own| as_given(model, element, own)).collect())
        }
        (_, Value::Many(all)) => {
            Value::Many(ty.members(model).iter().zip(all).map(|(field, own)| member(field, own)).collect())
        }
        (_, Value::Choice(taken, own)) => Value::Choice(*taken, Box::new(member(&ty.members(model)[*taken], own))),
        _ => value.to_owned(),
    }
}
