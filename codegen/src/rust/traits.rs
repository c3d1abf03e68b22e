//! What gives generated types the traits of serde and defmt.

use super::code::{Code, code};
use super::data::Storage;
use super::{Generator, When, names};
use crate::interpret::json;
use crate::ir::*;

fn attributes(when: When, feature: &str, attributes: Code) -> Code {
    match when {
        When::Never => Code::default(),
        When::Always => code!(#[cfg_attr(all(), #attributes)]),
        When::Feature => code!(#[cfg_attr(feature = #feature, #attributes)]),
    }
}

impl Generator<'_> {
    /// Attributes that hold only where the types implement `Serialize`.
    pub(super) fn serde(&self, all: Code) -> Code {
        attributes(self.serde, "serde", all)
    }

    /// An item that exists only where the types implement `Serialize`.
    pub(super) fn only_with_serde(&self, item: Code) -> Code {
        match self.serde {
            When::Never => Code::default(),
            When::Always => item,
            When::Feature => code!(#[cfg(feature = "serde")] #item),
        }
    }

    pub(super) fn derive_format(&self) -> Code {
        attributes(self.defmt, "defmt", code!(derive(defmt::Format)))
    }

    pub(super) fn header_derives(&self) -> Code {
        Code::from_iter([self.serde(code!(derive(Serialize), serde(crate = "runtime::serde"))), self.derive_format()])
    }

    /// The runtime's macros give nothing without its feature, so they need no `cfg`.
    fn serde_macro(&self, call: Code) -> Code {
        if self.serde == When::Never { Code::default() } else { code!(runtime::#call;) }
    }

    pub(super) fn serde_fields(&self, id: StructId, storage: Storage, is_unit: bool) -> Code {
        let field = |(_, field): (FieldId, &Field)| {
            let (name, own) = (names::field(&field.name), &field.name);
            let key = (name != own).then(|| code!(as #own));
            let flags: Code = presence_flag(field).into_iter().chain(type_flag(&field.ty)).collect();
            let flags = (!flags.is_empty()).then(|| code!(: #flags));
            code!(#name #key #flags)
        };
        let fields: Vec<_> = self.model.structs[id].visible().map(field).collect();
        let (name, fields) = (self.struct_name(id, storage), (!is_unit).then(|| code!({ #(#fields),* })));
        let lifetime = self.borrows(&Type::Struct(id), storage).then(|| code!(<'_>));
        self.serde_macro(code!(fields!(#name #lifetime #fields)))
    }

    pub(super) fn serde_choice(&self, choice: &Choice, storage: Storage) -> Code {
        let variant = |one: &Field| {
            let (own, variant, flag) =
                (&one.name, names::variant(&one.name), type_flag(&one.ty).unwrap_or(code!(value)));
            let inner = one.is_visible().then(|| code!((#flag)));
            code!(#own #variant #inner)
        };
        let (name, variants): (_, Vec<_>) =
            (self.choice_name(choice, storage), choice.alternatives.iter().map(variant).collect());
        let lifetime = self.borrows(&Type::Choice(Box::new(choice.clone())), storage).then(|| code!(<'_>));
        self.serde_macro(code!(variants!(#name #lifetime { #(#variants),* })))
    }

    pub(super) fn serde_kind(&self, kind: Kind) -> Code {
        let variant = |(_, Message { name, .. }): (MessageId, &Message)| {
            let variant = names::variant(name);
            code!(#name #variant)
        };
        let variants: Vec<_> = self.model.messages_of(kind).map(variant).collect();
        let name = names::kind(kind);
        self.serde_macro(code!(variants!(kind #name { #(#variants),* })))
    }
}

/// When a field is left out, as `decode --json` does it, and when input may lack it.
fn presence_flag(field: &Field) -> Option<Code> {
    let has_none = field.ty.number().is_some_and(|number| number.none.is_some());
    let is_list = matches!(&field.ty, Type::List(_, count) if !matches!(count, Size::Fixed(_)));
    match field.presence {
        _ if field.hides_zero() => Some(code!(sparse)),
        Presence::Always => (field.default.is_some() || has_none || is_list).then(|| code!(default)),
        _ if json::is_shown(field, &Value::Absent) => Some(code!(nullable)),
        _ => Some(code!(sparse)),
    }
}

/// Tells a list of `u8` from bytes, which can have the same Rust type.
fn type_flag(ty: &Type) -> Option<Code> {
    let Type::List(element, _) = ty else { return None };
    let is_byte = |own: &Number| own.meaning == Meaning::Plain && own.bits <= 8 && !own.signed && own.none.is_none();
    if element.number().as_ref().is_some_and(is_byte) { Some(code!(numbers)) } else { type_flag(element) }
}
