//! Structs and choices.

use proc_macro2::TokenStream;
use quote::quote;

use super::data::{Pipe, Storage};
use super::parse::shorthand;
use super::tokens::{described, docs, paragraphs, parameter, string};
use super::{Generator, Serde, Usage, names};
use crate::interpret::zero_value;
use crate::ir::*;
use crate::markdown;

impl Usage {
    fn storages(self) -> impl Iterator<Item = Storage> {
        [self.borrowed.then_some(Storage::Borrowed), self.stored.then_some(Storage::InPlace)].into_iter().flatten()
    }
}

impl Generator<'_> {
    pub(super) fn types(&self) -> TokenStream {
        let mut items: TokenStream = (0..self.model.enums.len()).map(|index| self.coded(index)).collect();
        let bodies: std::collections::HashSet<usize> = self.model.messages.iter().map(|message| message.body).collect();
        for index in (0..self.model.structs.len()).filter(|index| !bodies.contains(index)) {
            items.extend(self.structs[index].storages().map(|storage| self.plain_struct(index, storage)));
        }
        for (choice, usage) in self.choices.values() {
            items.extend(usage.storages().map(|storage| self.choice(choice, storage)));
        }
        items
    }

    pub(super) fn serde(&self, attributes: TokenStream) -> TokenStream {
        match self.serde {
            _ if attributes.is_empty() => attributes,
            Serde::Never => TokenStream::new(),
            Serde::Always => quote!(#[cfg_attr(all(), #attributes)]),
            Serde::Feature => quote!(#[cfg_attr(feature = "serde", #attributes)]),
        }
    }

    pub(super) fn derive_serialize(&self) -> TokenStream {
        self.serde(quote!(derive(runtime::serde::Serialize), serde(crate = "runtime::serde")))
    }

    /// An event can be read from so many places that the compiler would keep it out of line, and its fields in memory.
    pub(super) fn inline(&self, index: usize) -> TokenStream {
        if self.structs[index].in_event { quote!(#[inline(always)]) } else { quote!(#[inline]) }
    }

    pub(super) fn parse_signature(&self, index: usize, storage: Storage, more: TokenStream) -> TokenStream {
        match (self.varies[index] && storage == Storage::Borrowed, more.is_empty()) {
            (true, _) => quote!((input: &'a [u8], #more) -> Parsed<'a, Self>),
            (false, false) => quote!(<'a>(input: &'a [u8], #more) -> Parsed<'a, Self>),
            (false, true) => quote!((input: &[u8]) -> Parsed<'_, Self>),
        }
    }

    fn plain_struct(&self, index: usize, storage: Storage) -> TokenStream {
        let layout = &self.model.structs[index];
        let (parse, write) = (self.parse_struct(index, storage), self.write_struct(index, storage));
        let model =
            |body| layout.shape.contextual.then(|| parameter("model", body).pipe(|model| quote!(#model: &Model,)));
        let (parse_model, write_model, out) = (model(&parse), model(&write), parameter("out", &write));
        let inline = self.inline(index);
        let signature = self.parse_signature(index, storage, parse_model.unwrap_or_default());
        let methods = quote! {
            #inline
            pub(super) fn parse #signature { #parse }
            #[inline]
            pub(super) fn write(&self, #write_model #out: &mut impl Sink) -> Result<(), Error> { #write }
        };
        self.structure(index, storage, docs(&layout.about, &format!("The fields of `{}`.", layout.name)), methods)
    }

    /// A struct with its `Default`, `new`, `validate` and these other methods.
    pub(super) fn structure(
        &self,
        index: usize,
        storage: Storage,
        docs: TokenStream,
        methods: TokenStream,
    ) -> TokenStream {
        let (layout, by_host) = (&self.model.structs[index], self.structs[index].by_host);
        let visible: Vec<&Field> = layout.fields.iter().filter(|field| field.is_visible()).collect();
        let name = self.struct_name(index, storage);
        let lifetime = (self.varies[index] && storage == Storage::Borrowed).then(|| quote!(<'a>));
        let fields = layout.fields.iter().enumerate().filter(|(_, field)| field.is_visible()).map(|(at, field)| {
            let rules: Vec<_> = layout.rules_on(at).collect();
            let (docs, serde) = (self.field_docs(field, &rules), self.serde(serde_field(field)));
            (names::field(&field.name), self.field_type(field, storage))
                .pipe(|(name, ty)| quote!(#docs #serde pub #name: #ty))
        });
        let body = if visible.is_empty() && by_host { quote!(;) } else { quote!({ #(#fields),* }) };

        let is_derivable = |field: &&Field| {
            let is_long = matches!(field.ty, Type::Bytes(Size::Fixed(33..)) | Type::List(_, Size::Fixed(33..)));
            let plain = Field { default: None, ..(*field).clone() };
            (!is_long || field.presence != Presence::Always)
                && zero_value(self.model, field) == zero_value(self.model, &plain)
        };
        let (derive_default, default) = if visible.iter().all(is_derivable) {
            (Some(quote!(Default,)), None)
        } else {
            let values: Vec<_> = layout.fields.iter().map(|field| zero_value(self.model, field)).collect();
            let (value, elided) =
                (self.struct_value(index, quote!(Self), &values, storage), lifetime.as_ref().map(|_| quote!(<'_>)));
            (None, Some(quote!(impl Default for #name #elided { fn default() -> Self { #value } })))
        };

        let checks = self.validate_struct(layout, storage);
        let validate = (by_host || !checks.is_empty()).then(|| {
            quote! {
                /// Checks its values against the manual's ranges and rules, which encoding does not.
                pub fn validate(&self) -> Result<(), Error> { #checks Ok(()) }
            }
        });
        let failure = self.failure_method(layout, storage);
        let (open, new) = (!by_host).then(|| (quote!(#[non_exhaustive]), self.constructor(&visible, storage))).unzip();
        let serialize = self.derive_serialize();
        quote! {
            #docs
            #[derive(Debug, Clone, Copy, #derive_default PartialEq, Eq)]
            #serialize
            #open
            pub struct #name #lifetime #body
            #default
            impl #lifetime #name #lifetime { #new #validate #failure #methods }
        }
    }

    fn constructor(&self, visible: &[&Field], storage: Storage) -> TokenStream {
        let is_required = |field: &&&Field| {
            field.role != Role::Reserved && field.presence == Presence::Always && field.default.is_none()
        };
        let required: Vec<_> = visible.iter().filter(is_required).collect();
        let parameters = required.iter().map(|field| {
            (names::variable(&field.name), self.field_type(field, storage)).pipe(|(name, ty)| quote!(#name: #ty))
        });
        let fields = required.iter().map(|field| shorthand(&field.name));
        let (doc, value) = match (required.len(), visible.len()) {
            (0, 0) => (" The message.", quote!(Self {})),
            (0, _) => (" With every field at its default.", quote!(Self::default())),
            (required, all) if required == all => (" With these values.", quote!(Self { #(#fields),* })),
            _ => (
                " With these values, and the other fields at their defaults.",
                quote!(Self { #(#fields,)* ..Self::default() }),
            ),
        };
        let many = (required.len() > 7).then(|| quote!(#[allow(clippy::too_many_arguments)]));
        quote!(#[doc = #doc] #many pub fn new(#(#parameters),*) -> Self { #value })
    }

    pub(super) fn field_docs(&self, field: &Field, rules: &[&Rule]) -> TokenStream {
        let fallback = if field.role == Role::Reserved {
            "Reserved, and kept as it is read.".to_owned()
        } else {
            format!("`{}`", field.name)
        };
        let mut text = described(&field.about, &fallback);
        let presence = match &field.presence {
            Presence::If(condition) => Some(format!("There exactly if `{condition}`.")),
            _ => None,
        };
        let unit = field.describe_unit().map(|unit| format!("Unit: {}.", markdown::escape(&unit)));
        let range = field.range.as_ref().map(|range| format!("The manual allows `{range:?}`."));
        text.insert(
            1,
            [unit, range, presence]
                .into_iter()
                .flatten()
                .chain(rules.iter().map(|rule| markdown::escape(&rule.describe())))
                .collect::<Vec<_>>()
                .join(" "),
        );
        paragraphs(text)
    }

    fn choice(&self, choice: &Choice, storage: Storage) -> TokenStream {
        let ty = Type::Choice(Box::new(choice.clone()));
        let (name, borrows) = (self.choice_name(choice, storage), self.varies(&ty) && storage == Storage::Borrowed);
        let is_bare = !choice.alternatives[0].is_visible();
        let variants = choice.alternatives.iter().enumerate().map(|(at, one)| {
            let (docs, variant, own) = (self.field_docs(one, &[]), names::variant(&one.name), string(&one.name));
            let with = serialize_with(&one.ty, "").filter(|_| one.is_visible());
            let (serde, default) =
                (self.serde(quote!(serde(rename = #own, #with))), (is_bare && at == 0).then(|| quote!(#[default])));
            let inner = one.is_visible().then(|| self.present_type(one, storage).pipe(|ty| quote!((#ty))));
            quote!(#docs #serde #default #variant #inner)
        });
        let default = (!is_bare).then(|| {
            let first = Field { presence: Presence::Always, ..choice.alternatives[0].clone() };
            let (variant, value) =
                (names::variant(&first.name), self.value(&first.ty, &zero_value(self.model, &first), storage));
            borrows.then(|| quote!(<'_>)).pipe(
                |elided| quote!(impl Default for #name #elided { fn default() -> Self { Self::#variant(#value) } }),
            )
        });
        let (docs, serialize) =
            (docs(&choice.about, &format!("The forms of `{}`.", choice.name)), self.derive_serialize());
        let (derive_default, lifetime) = (is_bare.then(|| quote!(Default,)), borrows.then(|| quote!(<'a>)));
        quote! {
            #docs
            #[derive(Debug, Clone, Copy, #derive_default PartialEq, Eq)]
            #serialize
            #[non_exhaustive]
            pub enum #name #lifetime { #(#variants),* }
            #default
        }
    }
}

fn serialize_with(ty: &Type, prefix: &str) -> Option<TokenStream> {
    let function = match ty {
        Type::Bytes(_) => "hex",
        Type::List(_, Size::Fixed(33..)) => "array",
        _ => return None,
    };
    Some(format!("runtime::ser::{prefix}{function}").pipe(|function| quote!(serialize_with = #function)))
}

/// What makes a field serialise as `decode --json` shows it.
fn serde_field(field: &Field) -> TokenStream {
    let skip = match (&field.presence, &field.ty) {
        (_, Type::Bytes(_)) if field.hides_zero() => Some("runtime::ser::are_zero"),
        _ if field.hides_zero() => Some("runtime::ser::is_zero"),
        (Presence::Always, _) => None,
        _ => (!crate::interpret::json::is_shown(field, &Value::Absent)).then_some("Option::is_none"),
    };
    let with = serialize_with(&field.ty, if field.presence == Presence::Always { "" } else { "optional_" });
    let rename = names::field(&field.name)
        .to_string()
        .ends_with('_')
        .then(|| string(&field.name).pipe(|name| quote!(rename = #name)));
    let keys: Vec<_> =
        [rename, with, skip.map(|test| quote!(skip_serializing_if = #test))].into_iter().flatten().collect();
    if keys.is_empty() { TokenStream::new() } else { quote!(serde(#(#keys),*)) }
}
