//! Values of fields.

use std::borrow::Cow;

use super::{Field, FieldId, Id, Model, Type};

/// A field's value. What it means follows from the field's [`Type`](super::Type).
#[derive(Debug, Clone, PartialEq)]
pub enum Value<'a> {
    /// The field is not there, or is left to the encoder.
    Absent,
    /// An integer, a boolean or an enum, as on the wire.
    Number(i128),
    /// Bytes.
    Bytes(Cow<'a, [u8]>),
    /// Text without its padding.
    Text(Cow<'a, str>),
    /// A list's elements, or one value for each field of a struct.
    Many(Vec<Value<'a>>),
    /// Which alternative, and its value.
    Choice(FieldId, Box<Value<'a>>),
}

impl<'a> Value<'a> {
    /// The number, if it is one.
    pub fn number(&self) -> Option<i128> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    /// The bytes of bytes or text.
    pub fn bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Bytes(bytes) => Some(bytes),
            Self::Text(text) => Some(text.as_bytes()),
            _ => None,
        }
    }

    /// A list's elements or a struct's values.
    pub fn many(&self) -> &[Self] {
        if let Self::Many(values) = self { values } else { &[] }
    }

    /// How many bytes or elements it has.
    pub fn size(&self) -> usize {
        self.bytes().map_or(self.many().len(), <[u8]>::len)
    }

    /// The value that a path leads to, starting among `values`.
    pub fn at<'v>(values: &'v [Self], path: &[FieldId]) -> Option<&'v Self> {
        let (first, rest) = path.split_first()?;
        let found = rest.iter().try_fold(values.get(first.index())?, |value, id| match value {
            Self::Choice(taken, value) => (taken == id).then_some(&**value),
            _ => value.many().get(id.index()),
        });
        found.filter(|value| !matches!(value, Self::Absent))
    }

    /// A copy that borrows nothing.
    pub fn to_owned(&self) -> Value<'static> {
        match self {
            Self::Absent => Value::Absent,
            Self::Number(number) => Value::Number(*number),
            Self::Bytes(bytes) => Value::Bytes(bytes.to_vec().into()),
            Self::Text(text) => Value::Text(text.to_string().into()),
            Self::Many(values) => Value::Many(values.iter().map(Self::to_owned).collect()),
            Self::Choice(taken, value) => Value::Choice(*taken, Box::new(Self::to_owned(value))),
        }
    }
}

/// Puts `value` at the end of a path, making whatever leads there.
pub fn put(model: &Model, fields: &[Field], values: &mut Vec<Value<'static>>, path: &[FieldId], value: Value<'static>) {
    let Some((&first, rest)) = path.split_first() else { return };
    values.resize(fields.len(), Value::Absent);
    put_within(model, &fields[first].ty, &mut values[first], rest, value);
}

/// The same within one value.
pub fn put_within(model: &Model, ty: &Type, place: &mut Value<'static>, path: &[FieldId], value: Value<'static>) {
    *place = match (path.split_first(), ty, std::mem::replace(place, Value::Absent)) {
        (None, ..) => value,
        (Some((&wanted, rest)), Type::Choice(choice), old) => {
            let mut inner = match old {
                Value::Choice(taken, inner) if taken == wanted => inner,
                _ => Box::new(Value::Absent),
            };
            put_within(model, &choice.alternatives[wanted].ty, &mut inner, rest, value);
            Value::Choice(wanted, inner)
        }
        (_, _, old) => {
            let mut values = old.many().to_vec();
            put(model, ty.members(model), &mut values, path, value);
            Value::Many(values)
        }
    };
}
