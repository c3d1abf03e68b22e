//! The `Model` type: what the user states about a reader, and what answers depend on.

use super::code::{Code, Name, code};
use super::data::{Storage, unsigned};
use super::docs::{doc_line, field_docs, paragraphs};
use super::literals::{decimal, hex};
use super::{Generator, names};
use crate::ir::*;

const FRAMING: Name = Name("framing");
const SETTINGS: Name = Name("settings");

/// A public field of `Model`.
struct ModelField<'m> {
    name: &'m str,
    docs: Code,
    ty: Code,
    default: Option<Code>,
}

impl<'m> Generator<'m> {
    pub(super) fn model(&self) -> Code {
        Code::from_iter([
            self.model_struct(),
            self.sent(),
            self.protocol(),
            self.codec(),
            self.inventory(),
            self.upload(),
            [self.access(), self.config(), self.probe()].into_iter().flatten().collect(),
        ])
    }

    fn model_fields(&self) -> Vec<ModelField<'m>> {
        let address = self.model.address.map(|Address { field, broadcast }| {
            let any = broadcast.map(|any| format!("; {any:#04X} reaches any reader")).unwrap_or_default();
            let (ty, default) = (unsigned(self.model.header[field].bits), Some(hex(self.model.header[field].default)));
            ModelField {
                name: "address",
                docs: doc_line(&format!("The reader's address{any}.")),
                ty: code!(#ty),
                default,
            }
        });
        let framing = self.has_framings().then(|| {
            let (docs, first) =
                (doc_line("How frames are sent on this connection."), names::variant(&self.model.framings[0].name));
            ModelField { name: "framing", docs, ty: code!(Framing), default: Some(code!(Framing::#first)) }
        });
        let settings = self.model.settings.iter().map(|Setting { field, .. }| ModelField {
            name: &field.name,
            docs: field_docs(field, []),
            ty: self.field_type(field, Storage::Borrowed),
            default: field.default.as_ref().map(|default| self.value(&field.ty, default, Storage::Borrowed)),
        });
        address.into_iter().chain(framing).chain(settings).collect()
    }

    fn model_struct(&self) -> Code {
        let (mut fields, mut defaults, mut methods) = (Vec::new(), Vec::new(), Vec::new());
        for ModelField { name, docs, ty, default } in self.model_fields() {
            let (field, setter, doc) =
                (names::field(name), names::setter(name), doc_line(&format!("With this `{name}`.")));
            let (held, default, given) = match default {
                Some(default) => (ty.clone(), default, code!(#field)),
                None => (code!(Option<#ty>), code!(None), code!(Some(#field))),
            };
            fields.push(code!(#docs pub #field: #held));
            defaults.push(code!(#field: #default));
            methods.push(code!(#doc #[must_use] pub const fn #setter(mut self, #field: #ty) -> Self { self.#field = #given; self }));
        }
        if let Some(most @ 1..) = self.model.structs.iter().map(|layout| layout.outer.len()).max() {
            let most = decimal(most);
            fields.push(code!(pub(super) outer_: [i64; #most]));
            defaults.push(code!(outer_: [0; #most]));
            methods.push(code! {
                /// For a struct that names these fields of the structs around it.
                #[inline]
                pub(super) fn within<const N: usize>(&self, outer: [i64; N]) -> Self {
                    let mut model = *self;
                    model.outer_[..N].copy_from_slice(&outer);
                    model
                }
            });
        }
        let name = |field: HeaderId| names::field(&self.model.header[field].name);
        let mut known: Vec<_> =
            self.model.address.iter().map(|own| name(own.field)).map(|name| code!(#name: self.address)).collect();
        if let Some(&Sequence { field, .. }) = self.model.sequence.as_ref() {
            let (name, ty, first) =
                (name(field), unsigned(self.model.header[field].bits), hex(self.model.header[field].default));
            fields.push(code!(pub(super) sequence_: #ty));
            defaults.push(code!(sequence_: #first));
            known.push(code!(#name: self.sequence_));
        }
        let blank = self.header_value(known, code!(Header::BLANK));
        let name = &self.model.name;
        let docs = paragraphs([format!(
            "The `{name}` protocol, with what you know about one reader. Encoding and decoding are in [`Codec`]."
        )]);
        code! {
            #docs
            #[derive(Debug, Clone, Copy, PartialEq, Eq)]
            pub struct Model { #(#fields,)* pub(super) sent: Sent }

            impl Model {
                /// With the definition's defaults.
                pub const fn new() -> Self { Self { #(#defaults,)* sent: Sent::NOTHING } }
                #(#methods)*
                /// The header of a message that fixes nothing.
                #[inline]
                pub(super) const fn blank(&self) -> Header { #blank }
            }

            impl Default for Model { fn default() -> Self { Self::new() } }
        }
    }

    fn sent(&self) -> Code {
        let commands: Vec<_> = self
            .model
            .commands
            .iter()
            .filter(|own| !own.is_duty)
            .map(|command| names::variant(&command.name))
            .collect();
        let carried = |(id, carried): (CarriedId, &Carried)| {
            let field = self.model.field_at(&self.model.request_body(carried.command).fields, &carried.path);
            (self.carried_name(id), self.field_type(field, Storage::Borrowed))
        };
        let (names, types): (Vec<_>, Vec<_>) = self.model.carried.with_ids().map(carried).unzip();
        let rest = (!names.is_empty()).then(|| code!(..Sent::NOTHING));
        let asked = (!commands.is_empty()).then(|| {
            code! {
                impl Model {
                    #[inline]
                    pub(super) fn asked(&self, command: Asked, header: Header) -> Self {
                        let mut model = *self;
                        model.sent = Sent { command: Some(command), header, #rest };
                        model
                    }
                }
            }
        });
        code! {
            #[derive(Debug, Clone, Copy, PartialEq, Eq)]
            pub(super) enum Asked { #(#commands),* }

            /// What answers depend on of the request that was sent last.
            #[derive(Debug, Clone, Copy, PartialEq, Eq)]
            pub(super) struct Sent { command: Option<Asked>, pub(super) header: Header, #(pub(super) #names: Option<#types>),* }

            impl Sent { const NOTHING: Self = Self { command: None, header: Header::BLANK, #(#names: None),* }; }
            #asked
            pub(super) type Answered<R, I> = Answer<R, I, Refusal, Error>;
        }
    }

    /// `Codec::configured`.
    pub(super) fn configured(&self) -> Code {
        let framing = |(id, framing): (FramingId, &Framing)| {
            let (index, name) = (decimal(id.index()), names::variant(&framing.name));
            code!(if #FRAMING == #index { model.framing = Framing::#name; })
        };
        let setting = |(id, Setting { field, number }): (SettingId, &Setting)| {
            let (setter, index) = (names::setter(&field.name), decimal(id.index()));
            let value = self.of_integer(*number, code!(value).cast(&names::ident("i128"), &self.integer(*number)));
            let stated = if id == SettingId::FIRST { code!(#SETTINGS.first()) } else { code!(#SETTINGS.get(#index)) };
            code!(if let Some(&Some(value)) = #stated { model = model.#setter(#value); })
        };
        let mut changes: Code = self.model.framings.with_ids().skip(1).map(framing).collect();
        changes.extend(self.model.settings.with_ids().map(setting));
        let (framing, settings) = (changes.parameter(FRAMING), changes.parameter(SETTINGS));
        let body =
            if changes.is_empty() { code!(Self::new()) } else { code!(let mut model = Self::new(); #changes model) };
        code!(fn configured(#framing: usize, #settings: &[Option<i128>]) -> Self { #body })
    }
}
