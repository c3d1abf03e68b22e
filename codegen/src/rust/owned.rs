//! The module `owned`: a twin on the heap for each type that borrows from a frame.

use proc_macro2::Ident;

use super::code::{Code, code};
use super::data::Storage;
use super::{Generator, names};
use crate::ir::*;

/// The module's docs.
pub(super) const OWNED: &str = " Twins of the types that borrow from a frame, which can be kept and deserialised.";

impl Generator<'_> {
    /// `Vec` or `String`, by its path if the definition has a type of that name.
    pub(super) fn heap_type(&self, name: &str) -> Code {
        let own = names::ident(name);
        if self.type_names.contains(name) { code!(runtime::owned::#own) } else { code!(#own) }
    }

    pub(super) fn owned(&self) -> Code {
        let (mut twins, mut plain) = (Code::default(), Vec::new());
        for (id, _) in self.structs.with_ids().filter(|(_, facts)| facts.usage.borrowed) {
            let name = self.struct_name(id, Storage::Borrowed);
            if self.varies(&Type::Struct(id)) { twins.extend([self.twin_struct(id, name)]) } else { plain.push(name) }
        }
        for (choice, _) in self.choices.values().filter(|(_, usage)| usage.borrowed) {
            let (name, varies) = (
                self.choice_name(choice, Storage::Borrowed),
                choice.alternatives.iter().any(|own| self.varies(&own.ty)),
            );
            if varies { twins.extend([self.twin_choice(choice, name)]) } else { plain.push(name) }
        }
        // Errors borrow nothing, but generic code can then treat all kinds alike.
        plain.push(names::kind(Kind::Error));
        let kinds: Code = [Kind::Request, Kind::Reply, Kind::Item, Kind::Event]
            .map(|kind| self.twin_kind(kind))
            .into_iter()
            .collect();
        let heap: Vec<_> =
            ["String", "Vec"].into_iter().filter(|own| !self.type_names.contains(*own)).map(names::ident).collect();
        code! {
            #[allow(unused_imports)]
            use super::runtime::owned::{#(#heap),*};
            #kinds
            #twins
            runtime::plain!(#(#plain),*);
        }
    }

    fn twin_struct(&self, id: StructId, name: Ident) -> Code {
        let field = |(_, field): (FieldId, &Field)| (names::field(&field.name), self.field_type(field, Storage::Owned));
        let (fields, types): (Vec<_>, Vec<_>) = self.model.structs[id].visible().map(field).unzip();
        let (head, open) = (twin_head(&name), (!self.usage(id).by_host).then(|| code!(#[non_exhaustive])));
        code! {
            #head #open pub struct #name { #(pub #fields: #types),* }
            runtime::twin!(#name { #(#fields),* });
        }
    }

    fn twin_choice(&self, choice: &Choice, name: Ident) -> Code {
        let variant = |one: &Field| {
            let (name, ty) = (names::variant(&one.name), self.present_type(one, Storage::Owned));
            if one.is_visible() { (code!(#name(#ty)), code!(#name(value))) } else { (code!(#name), code!(#name)) }
        };
        let (head, (declared, listed)): (_, (Vec<_>, Vec<_>)) =
            (twin_head(&name), choice.alternatives.iter().map(variant).unzip());
        code! {
            #head #[non_exhaustive] pub enum #name { #(#declared),* }
            runtime::twin!(choice #name { #(#listed),* });
        }
    }

    fn twin_kind(&self, kind: Kind) -> Code {
        let all = || self.model.messages_of(kind);
        let (variants, types): (Vec<_>, Vec<_>) =
            all().map(|(id, own)| (names::variant(&own.name), self.message_name(id))).unzip();
        let (name, spare) =
            (names::kind(kind), (!all().any(|(id, _)| self.message_borrows(id))).then(|| code!(Never_)));
        let head = twin_head(&name);
        code! {
            #head #[non_exhaustive] pub enum #name { #(#variants(#types)),* }
            runtime::twin!(kind #name { #(#variants),* } #spare);
        }
    }
}

fn twin_head(name: &Ident) -> Code {
    let doc = format!(" An owned [`{name}`](super::{name}).");
    code!(#[doc = #doc] #[derive(Debug, Clone, PartialEq, Eq)])
}
