//! The Rust types for the IR's.

use proc_macro2::Ident;

use super::code::{Code, code};
use super::literals::decimal;
use super::{Generator, Usage};
use crate::ir::*;
use crate::names::{self, ident};

/// Where bytes and text of varying size live.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Storage {
    /// In the frame.
    #[default]
    Borrowed,
    /// In the value, as an error outlives its frame.
    InPlace,
    /// On the heap, in the twin of a type that borrows.
    Owned,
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

/// The type of an enum's constant or formula that has these bounds.
pub(super) fn integer_for(bounds: &std::ops::RangeInclusive<i128>) -> Ident {
    let fits = |low: i128, high: i128| low <= *bounds.start() && *bounds.end() <= high;
    match (fits(0, u32::MAX.into()), fits(i32::MIN.into(), i32::MAX.into())) {
        (true, _) => ident("u32"),
        (_, true) => ident("i32"),
        _ => ident("i64"),
    }
}

impl Generator<'_> {
    /// Whether it holds bytes, text or lists that vary in size.
    pub(super) fn varies(&self, ty: &Type) -> bool {
        match ty {
            Type::Number(_) | Type::Bytes(Size::Fixed(_) | Size::Hex(..)) | Type::Text(Size::Fixed(_), _) => false,
            Type::Struct(id) => self.structs[*id].varies,
            Type::List(element, Size::Fixed(_)) => self.varies(element),
            Type::Choice(choice) => choice.alternatives.iter().any(|alternative| self.varies(&alternative.ty)),
            _ => true,
        }
    }

    /// Whether its Rust type has a lifetime.
    pub(super) fn borrows(&self, ty: &Type, storage: Storage) -> bool {
        storage == Storage::Borrowed && self.varies(ty)
    }

    /// The number that a Rust value of this one can hold. An enum keeps its own width, however a field narrows it.
    pub(super) fn holder(&self, number: Number) -> Number {
        let bits = number.enumeration().map_or(number.bits, |id| self.model.enums[id].number.bits);
        Number { signed: number.signed, ..Number::unsigned(holder_bits(bits)) }
    }

    pub(super) fn integer(&self, number: Number) -> Ident {
        ident(&format!("{}{}", if number.signed { "i" } else { "u" }, self.holder(number).bits))
    }

    pub(super) fn enum_name(&self, id: EnumId) -> Ident {
        names::type_name(&self.model.enums[id].name)
    }

    fn twin_name(&self, name: &str, usage: Usage, storage: Storage) -> Ident {
        match storage == Storage::InPlace && usage.stored && usage.borrowed {
            true => names::stored_type_name(name, !self.type_names.contains(&format!("Stored{}", names::camel(name)))),
            false => names::type_name(name),
        }
    }

    pub(super) fn struct_name(&self, id: StructId, storage: Storage) -> Ident {
        self.twin_name(&self.model.structs[id].name, self.usage(id), storage)
    }

    pub(super) fn choice_name(&self, choice: &Choice, storage: Storage) -> Ident {
        let usage = self.choices.get(choice.name.as_str()).map(|used| used.1).unwrap_or_default();
        self.twin_name(&choice.name, usage, storage)
    }

    pub(super) fn message_name(&self, id: MessageId) -> Ident {
        self.struct_name(self.model.messages[id].body, Storage::of(self.model.messages[id].kind))
    }

    pub(super) fn message_borrows(&self, id: MessageId) -> bool {
        let message = &self.model.messages[id];
        self.borrows(&Type::Struct(message.body), Storage::of(message.kind))
    }

    /// A message's type, borrowing for `lifetime` if it borrows.
    pub(super) fn message_type(&self, id: MessageId, lifetime: Code) -> Code {
        let (name, lifetime) = (self.message_name(id), self.message_borrows(id).then(|| code!(<#lifetime>)));
        code!(#name #lifetime)
    }

    pub(super) fn is_contextual(&self, ty: &Type) -> bool {
        matches!(ty, Type::Struct(id) if self.model.structs[*id].shape.contextual)
    }

    /// The field's type when it is there.
    pub(super) fn present_type(&self, field: &Field, storage: Storage) -> Code {
        self.rust_type(&field.ty, self.model.capacity(field), storage)
    }

    pub(super) fn field_type(&self, field: &Field, storage: Storage) -> Code {
        let present = self.present_type(field, storage);
        if field.presence == Presence::Always { present } else { code!(Option<#present>) }
    }

    fn rust_type(&self, ty: &Type, capacity: usize, storage: Storage) -> Code {
        let named = |name: Ident| if self.borrows(ty, storage) { code!(#name<'a>) } else { code!(#name) };
        let size = match ty {
            Type::Bytes(Size::Fixed(size)) | Type::Text(Size::Fixed(size), _) | Type::List(_, Size::Fixed(size)) => {
                *size
            }
            Type::Bytes(Size::Hex(_, max, _)) => *max,
            _ => capacity,
        };
        let (size, vec) = (decimal(size), self.heap_type("Vec"));
        match (ty, storage) {
            (Type::Number(number), _) => {
                let name = match number.meaning {
                    Meaning::Plain => self.integer(*number),
                    Meaning::Boolean => ident("bool"),
                    Meaning::Enum(id) => self.enum_name(id),
                };
                if number.none.is_some() { code!(Option<#name>) } else { code!(#name) }
            }
            (Type::Bytes(Size::Fixed(_)), _) => code!([u8; #size]),
            (Type::Bytes(Size::Hex(..)), _) | (Type::Bytes(_), Storage::InPlace) => code!(Bytes<#size>),
            (Type::Bytes(_), Storage::Borrowed) => code!(&'a [u8]),
            (Type::Text(Size::Fixed(_), _), _) | (Type::Text(..), Storage::InPlace) => code!(Text<#size>),
            (Type::Text(..), Storage::Borrowed) => code!(&'a str),
            (Type::Bytes(_), Storage::Owned) => code!(#vec<u8>),
            (Type::Text(..), Storage::Owned) => self.heap_type("String"),
            (Type::Struct(id), _) => named(self.struct_name(*id, storage)),
            (Type::Choice(choice), _) => named(self.choice_name(choice, storage)),
            (Type::List(element, count), _) => match (self.rust_type(element, capacity, storage), count) {
                (each, Size::Fixed(_)) => code!([#each; #size]),
                (each, _) if storage == Storage::Owned => code!(#vec<#each>),
                (each, _) if self.is_contextual(element) => code!(List<'a, #each, Model>),
                (each, _) => code!(List<'a, #each>),
            },
        }
    }
}
