//! The enums of all messages of a kind.

use super::Generator;
use super::code::{Code, FRAME, MODEL, OUT, code};
use super::commands::failure_in_method;
use super::docs::doc_line;
use super::literals::side;
use super::names::{self, ident};
use crate::ir::*;

impl Generator<'_> {
    pub(super) fn kinds(&self) -> Code {
        let enums = [
            (Kind::Request, "Any request."),
            (Kind::Reply, "Any reply: what ends a command."),
            (Kind::Item, "Any item: what comes before the end of a command."),
            (Kind::Event, "Anything that the reader sends unasked."),
            (Kind::Error, "Any of the reader's refusals."),
        ];
        enums
            .map(|(kind, doc)| self.kind_enum(kind, doc))
            .into_iter()
            .chain([self.refusal(), self.any_command()])
            .collect()
    }

    pub(super) fn kind_type(&self, kind: Kind, lifetime: Code) -> Code {
        let name = names::kind(kind);
        if kind == Kind::Error { code!(#name) } else { code!(#name<#lifetime>) }
    }

    /// Whether it needs a variant that only holds a lifetime, so that a first message that borrows breaks nobody.
    fn has_spare_variant(&self, kind: Kind) -> bool {
        kind != Kind::Error && !self.model.messages_of(kind).any(|(id, _)| self.message_borrows(id))
    }

    fn for_each_variant(&self, kind: Kind, each: Code) -> Code {
        let variants: Vec<_> = self.model.messages_of(kind).map(|(_, message)| names::variant(&message.name)).collect();
        let arms: Code = variants.iter().map(|variant| code!(Self::#variant(message) => #each,)).collect();
        match (variants.is_empty(), self.never_arm(kind)) {
            (true, None) => code!(match *self {}),
            (_, never) => code!(match self { #arms #never }),
        }
    }

    fn for_some_variants(&self, kind: Kind, picked: impl Fn(&Message) -> bool, each: Code) -> Option<Code> {
        let (own, others): (Vec<_>, Vec<_>) =
            self.model.messages_of(kind).map(|(_, message)| message).partition(|one| picked(one));
        let variants: Vec<_> = own.iter().map(|message| names::variant(&message.name)).collect();
        let rest = if others.is_empty() { self.never_arm(kind) } else { Some(code!(_ => None,)) };
        (!own.is_empty()).then(|| code!(match self { #(Self::#variants(message) => #each,)* #rest }))
    }

    fn never_arm(&self, kind: Kind) -> Option<Code> {
        self.has_spare_variant(kind).then(|| code!(Self::Never_(never) => match **never {},))
    }

    fn kind_enum(&self, kind: Kind, doc: &str) -> Code {
        let (declared, elided) = (self.kind_type(kind, code!('a)), self.kind_type(kind, code!('_)));
        let variant = |(id, message): (MessageId, &Message)| {
            let (own, doc) = (&message.name, doc_line(&format!("See [`{}`].", self.message_name(id))));
            let (serde, variant, ty) =
                (self.serde(code!(serde(rename = #own))), names::variant(own), self.message_type(id, code!('a)));
            code!(#doc #serde #variant(#ty),)
        };
        let variants: Code = self.model.messages_of(kind).map(variant).collect();
        let skip = self.serde(code!(serde(skip)));
        let spare = self.has_spare_variant(kind).then(|| code!(#[doc(hidden)] #skip Never_(&'a Infallible)));
        let conversions: Code = self.model.messages_of(kind).map(|(id, message)| {
            let (variant, ty) = (names::variant(&message.name), self.message_type(id, code!('a)));
            let (generics, target) = if self.message_borrows(id) { (code!(<'a>), &declared) } else { (code!(), &elided) };
            code!(impl #generics From<#ty> for #target { #[inline] fn from(message: #ty) -> Self { Self::#variant(message) } })
        }).collect();
        let never = matches!(kind, Kind::Reply | Kind::Item).then(
            || code!(impl From<Infallible> for #elided { fn from(never: Infallible) -> Self { match never {} } }),
        );
        let each = |call| self.for_each_variant(kind, call);
        let (name, header, layouts) =
            (each(code!(message.name())), each(code!(message.header(model))), each(code!(message.layouts())));
        let write = each(code!(message.write_payload(#MODEL, #OUT)));
        let (model, out, side) = (write.parameter(MODEL), write.parameter(OUT), side(kind.side()));
        let layouts = self.has_named_layouts().then(|| code!(fn layouts(&self) -> u32 { #layouts }));
        let has_check = self
            .model
            .messages_of(kind)
            .any(|(_, message)| message.condition.iter().flat_map(Expr::header_fields).count() > 0);
        let check = each(code!(message.check_header(model, header)));
        let check_header = has_check
            .then(|| code!(fn check_header(&self, model: &Model, header: &Header) -> Result<(), Error> { #check }));
        let sent = each(code!(message.sent(model)));
        let sent = (kind == Kind::Request).then(|| code!(fn sent(&self, #model: &Model) -> Model { #sent }));
        let failure =
            self.for_some_variants(kind, |message| self.model.structs[message.body].can_fail, code!(message.failure()));
        let failure = failure.map(|body| code!(fn failure(&self) -> Option<runtime::outcome::Failure> { #body }));
        let (doc, serialize) = (doc_line(doc), self.derive_serialize());
        code! {
            #doc
            #[derive(Debug, Clone, Copy, PartialEq, Eq)]
            #serialize
            #[non_exhaustive]
            pub enum #declared { #variants #spare }
            #conversions
            #never
            impl Message<Model> for #elided {
                fn name(&self) -> &'static str { #name }
                fn header(&self, #model: &Model) -> Header { #header }
                fn side(&self) -> Side { #side }
                #failure
                #layouts
                #check_header
                fn write_payload(&self, #model: &Model, #out: &mut impl Sink) -> Result<(), Error> { #write }
                #sent
            }
        }
    }

    fn any_command(&self) -> Code {
        let each = |call| self.for_each_variant(Kind::Request, call);
        let (timeout, end, has_items) =
            (each(code!(message.timeout())), each(code!(message.end())), each(code!(message.has_items())));
        let some = |picked: &dyn Fn(&Command) -> bool, call| {
            self.for_some_variants(
                Kind::Request,
                |request| request.command.is_some_and(|own| picked(&self.model.commands[own])),
                call,
            )
        };
        let limit = some(&|command| command.limit.is_some(), code!(message.time_limit()));
        let limit = limit.map(|limit| code!(fn time_limit(&self) -> Option<Duration> { #limit }));
        let failure = some(&|command| self.failure_in(command).is_some(), code!(message.failure_in(model, frame)))
            .map(failure_in_method);
        let arms: Code = self
            .model
            .commands
            .iter()
            .map(|command| {
                let reply =
                    if command.reply().is_some() { code!(|reply| Some(reply.into())) } else { code!(|()| None) };
                let variant = names::variant(&command.name);
                code!(Self::#variant(request) => request.answer(#MODEL, #FRAME).map(#reply, Item::from),)
            })
            .collect();
        let never = self.never_arm(Kind::Request);
        let (model, frame) = (arms.parameter(MODEL), arms.parameter(FRAME));
        let own = code!(<Self as Command<Model>>);
        code! {
            impl Command<Model> for Request<'_> {
                type Reply<'f> = Option<Reply<'f>>;
                type Item<'f> = Item<'f>;
                fn command(&self) -> &'static str { self.name() }
                fn timeout(&self) -> Option<Duration> { #timeout }
                #limit
                fn end(&self) -> End { #end }
                fn has_items(&self) -> bool { #has_items }
                fn no_reply<'f>(&self) -> Option<#own::Reply<'f>> { (self.end() != End::Reply).then_some(None) }
                fn write_request(&self, model: &Model, buffer: &mut [u8]) -> Result<usize, Error> { model.encode(self, buffer).map(<[u8]>::len) }
                fn answer<'f>(&self, #model: &Model, #frame: &Frame<'f>) -> Answered<#own::Reply<'f>, #own::Item<'f>> { match self { #arms #never } }
                #failure
            }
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
