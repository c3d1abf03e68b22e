//! Rust types and values for the IR's.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::tokens::{byte_array, decimal, hex, ident, string};
use super::{Generator, Usage, names};
use crate::ir::*;

/// Where bytes and text of varying size live.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Storage {
    /// In the frame.
    #[default]
    Borrowed,
    /// In the value, as an error outlives its frame.
    InPlace,
}

impl Storage {
    pub fn of(kind: Kind) -> Self {
        if kind == Kind::Error { Self::InPlace } else { Self::Borrowed }
    }
}

/// The bits of the Rust integer that holds so many.
pub(super) fn holder_bits(bits: u32) -> u32 {
    bits.next_power_of_two().max(8)
}

pub(super) fn unsigned(bits: u32) -> Ident {
    ident(&format!("u{}", holder_bits(bits)))
}

/// `value as to`, unless it has that type already.
pub(super) fn cast(value: TokenStream, from: &Ident, to: &Ident) -> TokenStream {
    match syn::parse2(value.clone()) {
        _ if from == to => value,
        Ok(syn::Expr::Binary(_)) => quote!((#value) as #to),
        _ => quote!(#value as #to),
    }
}

/// An operand of any operator.
pub(super) fn atom(value: TokenStream) -> TokenStream {
    if matches!(syn::parse2(value.clone()), Ok(syn::Expr::Binary(_) | syn::Expr::Cast(_))) {
        quote!((#value))
    } else {
        value
    }
}

impl Generator<'_> {
    /// Whether it holds bytes, text or lists that vary in size.
    pub(super) fn varies(&self, ty: &Type) -> bool {
        match ty {
            Type::Number(_) | Type::Bytes(Size::Fixed(_)) | Type::Text(Size::Fixed(_), _) => false,
            Type::Struct(index) => self.varies[*index],
            Type::List(element, Size::Fixed(_)) => self.varies(element),
            Type::Choice(choice) => choice.alternatives.iter().any(|alternative| self.varies(&alternative.ty)),
            _ => true,
        }
    }

    /// The number that a Rust value of this one can hold. An enum keeps its own width, however a field narrows it.
    pub(super) fn holder(&self, number: Number) -> Number {
        let bits =
            if let Meaning::Enum(index) = number.meaning { self.model.enums[index].number.bits } else { number.bits };
        Number { signed: number.signed, ..Number::unsigned(holder_bits(bits)) }
    }

    pub(super) fn integer(&self, number: Number) -> Ident {
        ident(&format!("{}{}", if number.signed { "i" } else { "u" }, self.holder(number).bits))
    }

    pub(super) fn enum_name(&self, index: usize) -> Ident {
        names::type_name(&self.model.enums[index].name)
    }

    fn twin_name(&self, name: &str, usage: Usage, storage: Storage) -> Ident {
        match storage == Storage::InPlace && usage.stored && usage.borrowed {
            true => names::stored_type_name(name, !self.type_names.contains(&format!("Stored{}", names::camel(name)))),
            false => names::type_name(name),
        }
    }

    pub(super) fn struct_name(&self, index: usize, storage: Storage) -> Ident {
        self.twin_name(&self.model.structs[index].name, self.structs[index], storage)
    }

    pub(super) fn choice_name(&self, choice: &Choice, storage: Storage) -> Ident {
        self.twin_name(
            &choice.name,
            self.choices.get(choice.name.as_str()).map(|used| used.1).unwrap_or_default(),
            storage,
        )
    }

    pub(super) fn message_name(&self, message: usize) -> Ident {
        self.struct_name(self.model.messages[message].body, Storage::of(self.model.messages[message].kind))
    }

    pub(super) fn borrows(&self, message: usize) -> bool {
        self.varies[self.model.messages[message].body] && self.model.messages[message].kind != Kind::Error
    }

    /// A message's type, borrowing for `lifetime` if it borrows.
    pub(super) fn message_type(&self, message: usize, lifetime: TokenStream) -> TokenStream {
        let (name, lifetime) = (self.message_name(message), self.borrows(message).then(|| quote!(<#lifetime>)));
        quote!(#name #lifetime)
    }

    pub(super) fn is_contextual(&self, ty: &Type) -> bool {
        matches!(ty, Type::Struct(index) if self.model.structs[*index].shape.contextual)
    }

    /// The field's type when it is there.
    pub(super) fn present_type(&self, field: &Field, storage: Storage) -> TokenStream {
        let room =
            self.model.layouts(tagwire_runtime::Side::Reader).map(|layout| *layout.payload.end()).max().unwrap_or(0);
        self.rust_type(&field.ty, field.shape.lengths.max.min(room), storage)
    }

    pub(super) fn field_type(&self, field: &Field, storage: Storage) -> TokenStream {
        let present = self.present_type(field, storage);
        if field.presence == Presence::Always { present } else { quote!(Option<#present>) }
    }

    fn rust_type(&self, ty: &Type, capacity: usize, storage: Storage) -> TokenStream {
        let lifetime = (self.varies(ty) && storage == Storage::Borrowed).then(|| quote!(<'a>));
        let most = decimal(capacity);
        match (ty, storage) {
            (Type::Number(number), _) => {
                let name = match number.meaning {
                    Meaning::Plain => self.integer(*number),
                    Meaning::Boolean => ident("bool"),
                    Meaning::Enum(index) => self.enum_name(index),
                };
                if number.none.is_some() { quote!(Option<#name>) } else { quote!(#name) }
            }
            (Type::Bytes(Size::Fixed(size)), _) => decimal(*size).pipe(|size| quote!([u8; #size])),
            (Type::Text(Size::Fixed(size), _), _) => decimal(*size).pipe(|size| quote!(Text<#size>)),
            (Type::Bytes(_), Storage::Borrowed) => quote!(&'a [u8]),
            (Type::Bytes(_), Storage::InPlace) => quote!(Bytes<#most>),
            (Type::Text(..), Storage::Borrowed) => quote!(&'a str),
            (Type::Text(..), Storage::InPlace) => quote!(Text<#most>),
            (Type::Struct(index), _) => self.struct_name(*index, storage).pipe(|name| quote!(#name #lifetime)),
            (Type::Choice(choice), _) => self.choice_name(choice, storage).pipe(|name| quote!(#name #lifetime)),
            (Type::List(element, count), _) => match (self.rust_type(element, capacity, storage), count) {
                (each, Size::Fixed(count)) => decimal(*count).pipe(|count| quote!([#each; #count])),
                (each, _) if self.is_contextual(element) => quote!(List<'a, #each, Model>),
                (each, _) => quote!(List<'a, #each>),
            },
        }
    }

    /// A number's Rust value, from an expression for its integer.
    pub(super) fn of_integer(&self, number: Number, raw: TokenStream) -> TokenStream {
        let value = |raw: TokenStream| match number.meaning {
            Meaning::Plain => raw,
            Meaning::Boolean => atom(raw).pipe(|raw| quote!(#raw != 0)),
            Meaning::Enum(index) => self.enum_name(index).pipe(|name| quote!(#name(#raw))),
        };
        match number.none.map(hex) {
            None => value(raw),
            Some(none) => {
                (atom(raw.clone()), value(raw)).pipe(|(raw, value)| quote!((#raw != #none).then_some(#value)))
            }
        }
    }

    /// A number's integer, from an expression for its Rust value.
    pub(super) fn to_integer(&self, number: Number, value: TokenStream) -> TokenStream {
        match (number.meaning, number.none.map(hex)) {
            (Meaning::Boolean, _) => quote!(u8::from(#value)),
            (Meaning::Plain, None) => value,
            (Meaning::Plain, Some(none)) => quote!(#value.unwrap_or(#none)),
            (Meaning::Enum(_), None) => quote!(#value.0),
            (Meaning::Enum(_), Some(none)) => quote!(#value.map_or(#none, |value| value.0)),
        }
    }

    /// A constant expression for a field's value.
    pub(super) fn field_value(&self, field: &Field, value: &Value, storage: Storage) -> TokenStream {
        match (&field.presence, value) {
            (Presence::Always, _) => self.value(&field.ty, value, storage),
            (_, Value::Absent) => quote!(None),
            _ => self.value(&field.ty, value, storage).pipe(|value| quote!(Some(#value))),
        }
    }

    pub(super) fn struct_value(
        &self,
        index: usize,
        name: TokenStream,
        values: &[Value],
        storage: Storage,
    ) -> TokenStream {
        let visible = self.model.structs[index].fields.iter().zip(values).filter(|(field, _)| field.is_visible());
        let fields: Vec<_> = visible
            .map(|(field, value)| {
                (names::field(&field.name), self.field_value(field, value, storage))
                    .pipe(|(name, value)| quote!(#name: #value))
            })
            .collect();
        if fields.is_empty() && self.structs[index].by_host { name } else { quote!(#name { #(#fields),* }) }
    }

    pub(super) fn value(&self, ty: &Type, value: &Value, storage: Storage) -> TokenStream {
        match (ty, value) {
            (Type::Number(number), Value::Number(own)) => {
                let plain = match number.meaning {
                    Meaning::Plain => decimal(*own),
                    Meaning::Boolean => (*own != 0).pipe(|own| quote!(#own)),
                    Meaning::Enum(index) => match (self.enum_name(index), self.model.enums[index].named(*own)) {
                        (name, Some(named)) => names::constant(&named.name).pipe(|constant| quote!(#name::#constant)),
                        (name, None) => hex(*own).pipe(|own| quote!(#name(#own))),
                    },
                };
                number.none.map_or(plain.clone(), |none| if none == *own { quote!(None) } else { quote!(Some(#plain)) })
            }
            (Type::Bytes(size), Value::Bytes(bytes)) => {
                let is_uniform = bytes.len() > 4 && bytes.iter().all(|byte| *byte == bytes[0]);
                let array = if is_uniform {
                    (hex(bytes[0]), decimal(bytes.len())).pipe(|(byte, len)| quote!([#byte; #len]))
                } else {
                    byte_array(bytes)
                };
                match (size, storage) {
                    (Size::Fixed(_), _) => array,
                    (_, Storage::Borrowed) => quote!(&#array),
                    (_, Storage::InPlace) => quote!(const { Bytes::new(&#array).unwrap() }),
                }
            }
            (Type::Text(size, _), Value::Text(text)) => match (string(text), matches!(size, Size::Fixed(_)), storage) {
                (text, false, Storage::Borrowed) => quote!(#text),
                (text, ..) => quote!(const { Text::new(#text).unwrap() }),
            },
            (Type::Struct(index), _) => self.struct_value(
                *index,
                self.struct_name(*index, storage).pipe(|name| quote!(#name)),
                value.many(),
                storage,
            ),
            (Type::List(element, count), Value::Many(elements)) => {
                let each = elements.iter().map(|value| self.value(element, value, storage));
                let array = match (elements.len(), elements.iter().all(|value| *value == elements[0])) {
                    (len @ 5.., true) => (self.value(element, &elements[0], storage), decimal(len))
                        .pipe(|(one, len)| quote!([#one; #len])),
                    _ => quote!([#(#each),*]),
                };
                if matches!(count, Size::Fixed(_)) { array } else { quote!(List::new(const { &#array })) }
            }
            (Type::Choice(choice), Value::Choice(taken, value)) => {
                let alternative = &choice.alternatives[*taken];
                let (name, variant) = (self.choice_name(choice, storage), names::variant(&alternative.name));
                let inner = alternative
                    .is_visible()
                    .then(|| self.value(&alternative.ty, value, storage).pipe(|inner| quote!((#inner))));
                quote!(#name::#variant #inner)
            }
            _ => quote!(Default::default()),
        }
    }
}

/// Names a value for the one `quote!` that needs it.
pub(super) trait Pipe: Sized {
    fn pipe<T>(self, then: impl FnOnce(Self) -> T) -> T {
        then(self)
    }
}

impl<T> Pipe for T {}
