//! The `Header` type: declaring, building and testing it.

use tagwire_runtime::Side;

use crate::ir::*;
use crate::rust::code::{Code, HEADER, code};
use crate::rust::data::unsigned;
use crate::rust::docs::{doc_line, docs};
use crate::rust::literals::{hex, pattern};
use crate::rust::{Generator, names};

impl Generator<'_> {
    pub(in crate::rust) fn has_named_layouts(&self) -> bool {
        self.model.layout_names.len() > 1
    }

    /// The `layout` of a header in the layout of this name.
    pub(in crate::rust) fn layout_value(&self, name: LayoutId) -> Code {
        if name == LayoutId::FIRST {
            return code!(None);
        }
        let variant = names::variant(self.model.layout_name(name));
        code!(Some(Layout::#variant))
    }

    /// A `Header` with these `name: value` fields, and the others from `base`.
    pub(in crate::rust) fn header_value(&self, fields: Vec<Code>, base: Code) -> Code {
        let all = self.model.header.len() + usize::from(self.has_named_layouts());
        match fields.len() {
            0 => base,
            count if count == all => code!(Header { #(#fields),* }),
            _ => code!(Header { #(#fields,)* ..#base }),
        }
    }

    /// Whether `header` is one that is `wanted`, unless every header from that side is.
    pub(in crate::rust) fn header_test(&self, wanted: &HeaderMatch, from: Side) -> Option<Code> {
        let layouts = (!self.model.layout_set(from).is_within(wanted.layouts)).then(|| {
            let allowed: Vec<_> = wanted.layouts.iter().map(|name| self.layout_value(name)).collect();
            code!(matches!(#HEADER.layout, #(#allowed)|*))
        });
        let has_value = |HeaderValues { field, values }: &HeaderValues| {
            let (field, any) = (self.header_field(*field), pattern(values));
            if values.len() == 1 { field.infix(Operator::Equal, any) } else { code!(matches!(#field, #any)) }
        };
        Code::join(Operator::And, layouts.into_iter().chain(wanted.fields.iter().map(has_value)))
    }

    pub(super) fn header_type(&self) -> Code {
        let (mut fields, mut defaults) = (Code::default(), Vec::new());
        if self.has_named_layouts() {
            let doc = doc_line("The frame's layout. `None` sends a message in the first that holds it.");
            fields.extend([code!(#doc pub layout: Option<Layout>,)]);
            defaults.push(code!(layout: None));
        }
        for HeaderField { name: own, about, bits, default } in &self.model.header {
            let (docs, rename) = (
                docs(about, &format!("`{own}`")),
                names::is_renamed(own).then(|| self.serde(code!(serde(rename = #own)))),
            );
            let (name, ty, default) = (names::field(own), unsigned(*bits), hex(*default));
            fields.extend([code!(#docs #rename pub #name: #ty,)]);
            defaults.push(code!(#name: #default));
        }
        let (serialize, layouts) = (self.header_derives(), self.has_named_layouts().then(|| self.layout_enum()));
        code! {
            /// A sound frame, whose payload has not been read yet.
            pub type Frame<'a> = runtime::Frame<'a, Header>;

            /// The plain numbers around a payload. A field that a frame's layout lacks keeps its default.
            #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
            #serialize
            #[non_exhaustive]
            pub struct Header { #fields }

            impl Header { pub(super) const BLANK: Self = Self { #(#defaults),* }; }

            #layouts
        }
    }

    fn layout_enum(&self) -> Code {
        let variant = |LayoutName(name): &LayoutName| {
            let (doc, rename, variant) =
                (doc_line(&format!("`{name}`")), self.serde(code!(serde(rename = #name))), names::variant(name));
            code!(#doc #rename #variant,)
        };
        let (variants, serialize): (Code, _) =
            (self.model.layout_names[1..].iter().map(variant).collect(), self.header_derives());
        code! {
            /// The forms of frame that share the wire.
            #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
            #serialize
            #[non_exhaustive]
            pub enum Layout { #variants }
        }
    }
}
