//! A message's values as a flat list with dotted names.

use super::json;
use crate::ir::*;

/// A number, bytes or text within a message. An empty list and a bare alternative count too.
#[derive(Debug, Clone)]
pub struct Leaf<'v, 'a> {
    /// Such as `tag.epc` or `powers.0`.
    pub name: String,
    /// Its field, or the list that it is an element of.
    pub field: &'v Field,
    /// Its own type.
    pub ty: &'v Type,
    /// Its value.
    pub value: &'v Value<'a>,
}

/// The leaves that a user sees.
pub fn leaves<'v, 'a>(model: &'v Model, fields: &'v [Field], values: &'v [Value<'a>]) -> Vec<Leaf<'v, 'a>> {
    let mut found = Vec::new();
    add_fields(model, "", fields, values, &mut found);
    found
}

fn add_fields<'v, 'a>(
    model: &'v Model,
    prefix: &str,
    fields: &'v [Field],
    values: &'v [Value<'a>],
    found: &mut Vec<Leaf<'v, 'a>>,
) {
    for (field, value) in fields.iter().zip(values).filter(|(field, value)| json::is_shown(field, value)) {
        add(model, Leaf { name: format!("{prefix}{}", field.name), field, ty: &field.ty, value }, found);
    }
}

fn add<'v, 'a>(model: &'v Model, leaf: Leaf<'v, 'a>, found: &mut Vec<Leaf<'v, 'a>>) {
    let name = &leaf.name;
    match (leaf.ty, leaf.value) {
        (Type::Struct(id), Value::Many(values)) => {
            add_fields(model, &format!("{name}."), &model.structs[*id].fields, values, found)
        }
        (Type::List(element, _), Value::Many(elements)) if !elements.is_empty() => {
            for (index, value) in elements.iter().enumerate() {
                add(model, Leaf { name: format!("{name}.{index}"), field: leaf.field, ty: element, value }, found);
            }
        }
        (Type::Choice(choice), Value::Choice(taken, value)) if choice.alternatives[*taken].is_visible() => {
            let field = &choice.alternatives[*taken];
            add(model, Leaf { name: format!("{name}.{}", field.name), field, ty: &field.ty, value }, found);
        }
        _ => found.push(leaf),
    }
}

/// The first field in which two values of a message differ, and each one's value there.
pub fn first_difference(
    model: &Model,
    message: MessageId,
    one: &Value,
    other: &Value,
) -> Option<(String, String, String)> {
    let shown = |value: &Value| -> Vec<(String, String)> {
        let show = |Leaf { name, ty, value, .. }| {
            let mut text = Vec::new();
            json::value(&mut text, model, ty, value);
            (name, String::from_utf8_lossy(&text).into_owned())
        };
        leaves(model, &model.body(message).fields, value.many()).into_iter().map(show).collect()
    };
    let (one, other) = (shown(one), shown(other));
    let at = (0..one.len().max(other.len())).find(|&at| one.get(at) != other.get(at))?;
    let value_of = |all: &[(String, String)], name: &str| {
        all.iter().find(|leaf| leaf.0 == name).map_or("left out".to_owned(), |leaf| leaf.1.clone())
    };
    let name = one
        .get(at)
        .into_iter()
        .chain(other.get(at))
        .map(|leaf| &leaf.0)
        .find(|name| value_of(&one, name) != value_of(&other, name))?;
    Some((name.clone(), value_of(&one, name), value_of(&other, name)))
}
