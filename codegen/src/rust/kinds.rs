//! The enums of all messages of a kind.

use super::Generator;
use super::code::{Code, code};
use super::docs::doc_line;
use crate::ir::*;
use crate::names::{self, ident};

impl Generator<'_> {
    pub(super) fn kinds(&self) -> Code {
        let enums = [
            (Kind::Request, "Any request."),
            (Kind::Reply, "Any reply: what ends a command."),
            (Kind::Item, "Any item: what comes before the end of a command."),
            (Kind::Event, "Anything that the reader sends unasked."),
            (Kind::Error, "Any of the reader's refusals."),
        ];
        enums.map(|(kind, doc)| self.kind_enum(kind, doc)).into_iter().chain([self.refusal()]).collect()
    }

    fn kind_enum(&self, kind: Kind, doc: &str) -> Code {
        let (mut variants, mut plain, mut borrowing) = (Code::default(), Vec::new(), Vec::new());
        for (id, Message { name: own, .. }) in self.model.messages_of(kind) {
            let (variant, name, ty) = (names::variant(own), self.message_name(id), self.message_type(id, code!('a)));
            let doc = doc_line(&format!("See [`{name}`]."));
            variants.extend([code!(#doc #variant(#ty),)]);
            if self.message_borrows(id) { &mut borrowing } else { &mut plain }.push(code!(#variant(#name)));
        }
        let (name, lifetime) = (names::kind(kind), (kind != Kind::Error).then(|| code!(<'a>)));
        // It has its lifetime from the start, so that a first message that borrows breaks nobody.
        let spare = (lifetime.is_some() && borrowing.is_empty()).then(|| code!(#[doc(hidden)] Never_(&'a Infallible)));
        let (doc, format, serde) = (doc_line(doc), self.derive_format(), self.serde_kind(kind));
        code! {
            #doc
            #[derive(Debug, Clone, Copy, PartialEq, Eq)]
            #format
            #[non_exhaustive]
            pub enum #name #lifetime { #variants #spare }

            runtime::any_message!(#name, plain [#(#plain),*], borrowing [#(#borrowing),*]);
            #serde
        }
    }

    fn refusal(&self) -> Code {
        let (meanings, codes): (Code, Code) =
            self.model.messages_of(Kind::Error).map(|(id, _)| self.refusal_arms(id)).unzip();
        code! {
            impl Refusal {
                /// What it means, by the manual.
                pub fn meaning(&self) -> &'static str { match *self { #meanings } }
                /// The number of its reason, if it gives one.
                pub fn code(&self) -> Option<i128> { match *self { #codes } }
            }

            impl core::fmt::Display for Refusal {
                fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                    runtime::describe_refusal(self.name(), self.code(), self.meaning(), f)
                }
            }

            impl core::error::Error for Refusal {}
        }
    }

    /// One error's arms in `meaning` and in `code`.
    fn refusal_arms(&self, id: MessageId) -> (Code, Code) {
        let (message, layout) = (&self.model.messages[id], self.model.body(id));
        let (variant, doc) = (names::variant(&message.name), &message.about.doc);
        let Some(Reason { field, values }) = layout.reason() else {
            return (code!(Self::#variant(_) => #doc,), code!(Self::#variant(_) => None,));
        };
        let (name, ty) = (names::field(&layout.fields[field].name), self.enum_name(values));
        let wide = |raw: Code| raw.cast(&self.integer(self.model.enums[values].number), &ident("i128"));
        let (sure, given) = (wide(code!(error.#name.0)), wide(code!(reason.0)));
        let (meaning, number) = match layout.fields[field].presence {
            Presence::Always => (code!(error.#name.meaning()), code!(Some(#sure))),
            _ => (code!(error.#name.and_then(#ty::meaning)), code!(error.#name.map(|reason| #given))),
        };
        (code!(Self::#variant(error) => #meaning.unwrap_or(#doc),), code!(Self::#variant(error) => #number,))
    }
}
