//! Structs and choices.

use std::collections::HashSet;

use super::code::{Code, MODEL, OUT, code};
use super::data::Storage;
use super::docs::{doc_line, docs, field_docs};
use super::parse::shorthand;
use super::{Generator, Usage, names};
use crate::interpret::zero_value;
use crate::ir::*;

impl Usage {
    pub(super) fn storages(self) -> impl Iterator<Item = Storage> {
        [self.borrowed.then_some(Storage::Borrowed), self.stored.then_some(Storage::InPlace)].into_iter().flatten()
    }
}

impl Generator<'_> {
    pub(super) fn types(&self) -> Code {
        let mut items: Code = self.model.enums.with_ids().map(|(id, _)| self.coded(id)).collect();
        let bodies: HashSet<StructId> = self.model.messages.iter().map(|message| message.body).collect();
        for (id, facts) in self.structs.with_ids().filter(|(id, _)| !bodies.contains(id)) {
            items.extend(facts.usage.storages().map(|storage| self.plain_struct(id, storage)));
        }
        for (choice, usage) in self.choices.values() {
            items.extend(usage.storages().map(|storage| self.choice(choice, storage)));
        }
        items
    }

    /// An event can be read from so many places that the compiler would keep it out of line, and its fields in memory.
    pub(super) fn inline(&self, id: StructId) -> Code {
        if self.structs[id].usage.in_event { code!(#[inline(always)]) } else { code!(#[inline]) }
    }

    pub(super) fn parse_signature(&self, id: StructId, storage: Storage, more: Vec<Code>) -> Code {
        match (self.borrows(&Type::Struct(id), storage), more.is_empty()) {
            (true, _) => code!((input: &'a [u8], #(#more),*) -> Parsed<'a, Self>),
            (false, false) => code!(<'a>(input: &'a [u8], #(#more),*) -> Parsed<'a, Self>),
            (false, true) => code!((input: &[u8]) -> Parsed<'_, Self>),
        }
    }

    fn plain_struct(&self, id: StructId, storage: Storage) -> Code {
        let layout = &self.model.structs[id];
        let (parse, write) = (self.parse_struct(id, storage), self.write_struct(id, storage));
        let model = |body: &Code| -> Vec<Code> {
            let model = body.parameter(MODEL);
            layout.shape.contextual.then(|| code!(#model: &Model)).into_iter().collect()
        };
        let (inline, signature) = (self.inline(id), self.parse_signature(id, storage, model(&parse)));
        let (model, out) = (model(&write), write.parameter(OUT));
        let tags = self.structs[id]
            .usage
            .gives_tags
            .then(|| self.tag_method(id, true))
            .filter(|_| storage == Storage::Borrowed || !self.structs[id].usage.borrowed);
        let methods = code! {
            #tags
            #inline
            pub(super) fn parse #signature { #parse }
            #[inline]
            pub(super) fn write(&self, #(#model,)* #out: &mut impl Sink) -> Result<(), Error> { #write }
        };
        self.structure(id, storage, docs(&layout.about, &format!("The fields of `{}`.", layout.name)), methods)
    }

    /// A struct with its `Default`, `new`, `validate` and these other methods.
    pub(super) fn structure(&self, id: StructId, storage: Storage, docs: Code, methods: Code) -> Code {
        let (layout, by_host) = (&self.model.structs[id], self.structs[id].usage.by_host);
        let declare = |(at, field): (FieldId, &Field)| {
            let docs = field_docs(field, layout.rules_on(at));
            let (name, ty) = (names::field(&field.name), self.field_type(field, storage));
            code!(#docs pub #name: #ty)
        };
        let fields: Vec<_> = layout.visible().map(declare).collect();
        let is_unit = fields.is_empty() && by_host;
        let body = if is_unit { code!(;) } else { code!({ #(#fields),* }) };
        let checks = self.validate_struct(layout, storage);
        let validate = (by_host || !checks.is_empty()).then(|| {
            code! {
                /// Checks its values against the manual's ranges and rules, which encoding does not.
                pub fn validate(&self) -> Result<(), Error> { #checks Ok(()) }
            }
        });
        let (open, new) = (!by_host).then(|| (code!(#[non_exhaustive]), self.constructor(layout, storage))).unzip();
        let (default, failure) = (self.default_impl(id, storage), self.failure_method(layout, storage));
        let (derive_default, format) = (default.is_none().then(|| code!(Default,)), self.derive_format());
        let serde = self.serde_fields(id, storage, is_unit);
        let table = self.option_table(layout);
        let (name, lifetime) =
            (self.struct_name(id, storage), self.borrows(&Type::Struct(id), storage).then(|| code!(<'a>)));
        code! {
            #docs
            #[derive(Debug, Clone, Copy, #derive_default PartialEq, Eq)]
            #format
            #open
            pub struct #name #lifetime #body
            #serde
            #default
            impl #lifetime #name #lifetime { #table #new #validate #failure #methods }
        }
    }

    /// A struct's `Default`, unless that can be derived.
    fn default_impl(&self, id: StructId, storage: Storage) -> Option<Code> {
        let layout = &self.model.structs[id];
        let is_derivable = |(_, field): (FieldId, &Field)| {
            let is_long = matches!(field.ty, Type::Bytes(Size::Fixed(33..)) | Type::List(_, Size::Fixed(33..)));
            let plain = Field { default: None, ..field.clone() };
            (!is_long || field.presence != Presence::Always)
                && zero_value(self.model, field) == zero_value(self.model, &plain)
        };
        if layout.visible().all(is_derivable) {
            return None;
        }
        let values: Vec<_> = layout.fields.iter().map(|field| zero_value(self.model, field)).collect();
        let (name, value) = (self.struct_name(id, storage), self.struct_value(id, code!(Self), &values, storage));
        let elided = self.borrows(&Type::Struct(id), storage).then(|| code!(<'_>));
        Some(code!(impl Default for #name #elided { fn default() -> Self { #value } }))
    }

    fn constructor(&self, layout: &Struct, storage: Storage) -> Code {
        let (mut parameters, mut fields) = (Vec::new(), Vec::new());
        for (_, field) in layout.visible() {
            if field.role != Role::Reserved
                && field.presence == Presence::Always
                && !field.is_repeated
                && field.default.is_none()
            {
                let (name, ty) = (names::variable(&field.name), self.field_type(field, storage));
                parameters.push(code!(#name: #ty));
                fields.push(shorthand(&field.name));
            }
        }
        let (doc, value) = match (fields.len(), layout.visible().count()) {
            (0, 0) => ("The message.", code!(Self {})),
            (0, _) => ("With every field at its default.", code!(Self::default())),
            (required, all) if required == all => ("With these values.", code!(Self { #(#fields),* })),
            _ => (
                "With these values, and the other fields at their defaults.",
                code!(Self { #(#fields,)* ..Self::default() }),
            ),
        };
        let (doc, many) = (doc_line(doc), (fields.len() > 7).then(|| code!(#[allow(clippy::too_many_arguments)])));
        code!(#doc #many pub fn new(#(#parameters),*) -> Self { #value })
    }

    fn choice(&self, choice: &Choice, storage: Storage) -> Code {
        let (name, first) = (self.choice_name(choice, storage), choice.alternatives[0].when_there());
        let (borrows, is_bare) = (self.borrows(&Type::Choice(Box::new(choice.clone())), storage), !first.is_visible());
        let variant = |(id, one): (FieldId, &Field)| {
            let (docs, variant) = (field_docs(one, []), names::variant(&one.name));
            let default = (is_bare && id == FieldId::FIRST).then(|| code!(#[default]));
            let inner = one.is_visible().then(|| self.present_type(one, storage)).map(|ty| code!((#ty)));
            code!(#docs #default #variant #inner)
        };
        let variants: Vec<_> = choice.alternatives.with_ids().map(variant).collect();
        let default = (!is_bare).then(|| {
            let (variant, elided) = (names::variant(&first.name), borrows.then(|| code!(<'_>)));
            let value = self.value(&first.ty, &zero_value(self.model, &first), storage);
            code!(impl Default for #name #elided { fn default() -> Self { Self::#variant(#value) } })
        });
        let (docs, format) = (docs(&choice.about, &format!("The forms of `{}`.", choice.name)), self.derive_format());
        let serde = self.serde_choice(choice, storage);
        let (derive_default, lifetime) = (is_bare.then(|| code!(Default,)), borrows.then(|| code!(<'a>)));
        code! {
            #docs
            #[derive(Debug, Clone, Copy, #derive_default PartialEq, Eq)]
            #format
            #[non_exhaustive]
            pub enum #name #lifetime { #(#variants),* }
            #serde
            #default
        }
    }
}
