//! The Rust values for the IR's.

use super::code::{Code, Name, code};
use super::data::Storage;
use super::literals::{byte_array, decimal, hex};
use super::{Generator, names};
use crate::ir::*;

/// The runtime's types that a value can name, and that a doc example then imports.
pub(super) const BYTES: Name = Name("Bytes");
pub(super) const LIST: Name = Name("List");
pub(super) const TEXT: Name = Name("Text");

impl Generator<'_> {
    /// A number's Rust value, from an expression for its integer.
    pub(super) fn of_integer(&self, number: Number, raw: Code) -> Code {
        let value = match number.meaning {
            Meaning::Plain => raw.clone(),
            Meaning::Boolean => raw.clone().infix(Operator::NotEqual, code!(0)),
            Meaning::Enum(id) => {
                let name = self.enum_name(id);
                code!(#name(#raw))
            }
        };
        let Some(none) = number.none else { return value };
        let is_some = raw.infix(Operator::NotEqual, hex(none));
        code!((#is_some).then_some(#value))
    }

    /// A number's integer, from an expression for its Rust value.
    pub(super) fn to_integer(&self, number: Number, value: Code) -> Code {
        match (number.meaning, number.none.map(hex)) {
            (Meaning::Boolean, _) => code!(u8::from(#value)),
            (Meaning::Plain, None) => value,
            (Meaning::Plain, Some(none)) => code!(#value.unwrap_or(#none)),
            (Meaning::Enum(_), None) => code!(#value.0),
            (Meaning::Enum(_), Some(none)) => code!(#value.map_or(#none, |value| value.0)),
        }
    }

    /// A test that an integer lies in a range, unless its type says so.
    pub(super) fn is_within(&self, number: Number, range: &std::ops::RangeInclusive<i128>, raw: Code) -> Option<Code> {
        let (held, min, max) = (self.holder(number).bounds(), decimal(*range.start()), decimal(*range.end()));
        match (range.start() > held.start(), range.end() < held.end()) {
            (false, false) => None,
            _ if range.start() == range.end() => Some(raw.infix(Operator::Equal, min)),
            (false, true) => Some(raw.infix(Operator::LessOrEqual, max)),
            (true, false) => Some(raw.infix(Operator::GreaterOrEqual, min)),
            (true, true) => Some(code!((#min..=#max).contains(&#raw))),
        }
    }

    /// `name: value`, in a struct's literal.
    pub(super) fn field_value(&self, field: &Field, value: &Value, storage: Storage) -> Code {
        let (name, present) = (names::field(&field.name), self.value(&field.ty, value, storage));
        match (&field.presence, value) {
            (Presence::Always, _) => code!(#name: #present),
            (_, Value::Absent) => code!(#name: None),
            _ => code!(#name: Some(#present)),
        }
    }

    /// A struct's literal, from its visible `fields`.
    pub(super) fn struct_literal(&self, id: StructId, name: Code, fields: Vec<Code>) -> Code {
        if fields.is_empty() && self.usage(id).by_host { name } else { code!(#name { #(#fields),* }) }
    }

    pub(super) fn struct_value(&self, id: StructId, name: Code, values: &[Value], storage: Storage) -> Code {
        let visible = self.model.structs[id].fields.iter().zip(values).filter(|(field, _)| field.is_visible());
        self.struct_literal(id, name, visible.map(|(field, value)| self.field_value(field, value, storage)).collect())
    }

    pub(super) fn message_value(&self, id: MessageId, value: &Value) -> Code {
        let message = &self.model.messages[id];
        self.value(&Type::Struct(message.body), value, Storage::of(message.kind))
    }

    /// A constant expression.
    pub(super) fn value(&self, ty: &Type, value: &Value, storage: Storage) -> Code {
        match (ty, value) {
            (Type::Number(number), Value::Number(own)) => self.number_value(*number, *own),
            (Type::Bytes(size), Value::Bytes(bytes)) => {
                let array = repeated(bytes, |byte| hex(*byte)).unwrap_or_else(|| byte_array(bytes));
                match (size, storage) {
                    (Size::Fixed(_), _) => array,
                    (Size::Hex(..), _) | (_, Storage::InPlace) => code!(const { #BYTES::new(&#array).unwrap() }),
                    _ => code!(&#array),
                }
            }
            (Type::Text(..), Value::Text(text)) => match &**text {
                text if self.borrows(ty, storage) => code!(#text),
                text => code!(const { #TEXT::new(#text).unwrap() }),
            },
            (Type::Struct(id), _) => {
                let name = self.struct_name(*id, storage);
                self.struct_value(*id, code!(#name), value.many(), storage)
            }
            (Type::List(element, count), Value::Many(elements)) => {
                let one = |value: &Value| self.value(element, value, storage);
                let array = repeated(elements, one).unwrap_or_else(|| {
                    let each: Vec<_> = elements.iter().map(one).collect();
                    code!([#(#each),*])
                });
                if matches!(count, Size::Fixed(_)) { array } else { code!(#LIST::new(const { &#array })) }
            }
            (Type::Choice(choice), Value::Choice(taken, value)) => {
                let alternative = &choice.alternatives[*taken];
                let (name, variant) = (self.choice_name(choice, storage), names::variant(&alternative.name));
                let inner = self.value(&alternative.ty, value, storage);
                if alternative.is_visible() { code!(#name::#variant(#inner)) } else { code!(#name::#variant) }
            }
            _ => code!(Default::default()),
        }
    }

    pub(super) fn number_value(&self, number: Number, own: i128) -> Code {
        let plain = match number.meaning {
            Meaning::Plain => decimal(own),
            Meaning::Boolean if own == 0 => code!(false),
            Meaning::Boolean => code!(true),
            Meaning::Enum(id) => {
                let (name, raw) = (self.enum_name(id), hex(own));
                let constant = self.model.enums[id].named(own).map(|named| names::constant(&named.name));
                constant.map_or(code!(#name(#raw)), |constant| code!(#name::#constant))
            }
        };
        match number.none {
            None => plain,
            Some(none) if none == own => code!(None),
            Some(_) => code!(Some(#plain)),
        }
    }
}

/// `[one; len]`, if there are many elements and all are the same.
fn repeated<T: PartialEq>(elements: &[T], spell: impl Fn(&T) -> Code) -> Option<Code> {
    let first = elements.first().filter(|first| elements.len() > 4 && elements.iter().all(|own| own == *first))?;
    let (one, len) = (spell(first), decimal(elements.len()));
    Some(code!([#one; #len]))
}
