//! The values of fields, with their names in place of the IR's ids.

use tagwire_codegen::interpret::json;
use tagwire_codegen::ir::{self, Field, Meaning, Type};

/// A field's value. It has the form that JSON shows, except that bytes are bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// The field is absent, or holds the number that means "no value".
    None,
    /// A boolean or a flag.
    Bool(bool),
    /// An integer in wire units, or a coded value that has no name.
    Number(i128),
    /// A coded value by its name, or an alternative that holds nothing.
    Name(&'a str),
    /// Bytes.
    Bytes(&'a [u8]),
    /// Text, without its padding.
    Text(&'a str),
    /// A list's elements.
    List(Vec<Value<'a>>),
    /// A struct's fields in wire order, or the one alternative of a choice.
    Fields(Vec<(&'a str, Value<'a>)>),
}

impl<'a> Value<'a> {
    /// The value within it that a dotted name leads to, such as `tag.epc` or `powers.0`.
    pub fn get(&self, path: &str) -> Option<&Self> {
        path.split('.').try_fold(self, |value, name| match value {
            Self::Fields(fields) => fields.iter().find(|field| field.0 == name).map(|field| &field.1),
            Self::List(elements) => elements.get(name.parse::<usize>().ok()?),
            _ => None,
        })
    }

    pub(crate) fn of(model: &'a ir::Model, ty: &'a Type, value: &'a ir::Value) -> Self {
        match (ty, value) {
            (Type::Number(number), ir::Value::Number(own)) => match number.meaning {
                _ if number.none == Some(*own) => Self::None,
                Meaning::Boolean => Self::Bool(*own != 0),
                Meaning::Enum(id) => {
                    model.enums[id].named(*own).map_or(Self::Number(*own), |named| Self::Name(&named.name))
                }
                Meaning::Plain => Self::Number(*own),
            },
            (_, ir::Value::Bytes(bytes)) => Self::Bytes(bytes),
            (_, ir::Value::Text(text)) => Self::Text(text),
            (Type::Struct(id), ir::Value::Many(values)) => Self::of_fields(model, &model.structs[*id].fields, values),
            (Type::List(element, _), ir::Value::Many(all)) => {
                Self::List(all.iter().map(|own| Self::of(model, element, own)).collect())
            }
            (Type::Choice(choice), ir::Value::Choice(taken, own)) => match &choice.alternatives[*taken] {
                bare if !bare.is_visible() => Self::Name(&bare.name),
                field => Self::Fields(vec![(&field.name, Self::of(model, &field.ty, own))]),
            },
            _ => Self::None,
        }
    }

    pub(crate) fn of_fields(model: &'a ir::Model, fields: &'a [Field], values: &'a [ir::Value]) -> Self {
        let shown = fields.iter().zip(values).filter(|(field, value)| json::is_shown(field, value));
        Self::Fields(shown.map(|(field, value)| (field.name.as_str(), Self::of(model, &field.ty, value))).collect())
    }
}

/// A value for people: scaled, and with its unit. Text is quoted, with its control characters escaped.
pub(crate) fn shown(model: &ir::Model, field: &Field, ty: &Type, value: &ir::Value) -> String {
    match Value::of(model, ty, value) {
        Value::Number(number) if ty.number().is_some_and(|own| own.meaning == Meaning::Plain) => field.in_units(number),
        Value::Text(text) => format!("{text:?}"),
        Value::None => "none".to_owned(),
        _ => {
            let mut text = Vec::new();
            json::value(&mut text, model, ty, value);
            String::from_utf8_lossy(&text).trim_matches('"').to_owned()
        }
    }
}
