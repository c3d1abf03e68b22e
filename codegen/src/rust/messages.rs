//! A message's struct, and the enums of all messages of a kind.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tagwire_runtime::Side;

use super::data::{Pipe, Storage, cast};
use super::expr::Reach;
use super::tokens::{described, hex, ident, mentions, paragraphs, parameter, pattern, string};
use super::{Generator, names};
use crate::ir::*;

pub(super) fn side(side: Side) -> TokenStream {
    if side == Side::Host { quote!(Side::Host) } else { quote!(Side::Reader) }
}

/// The enum of all messages of a kind.
pub(super) fn kind_name(kind: Kind) -> Ident {
    ident(["Request", "Reply", "Item", "Refusal", "Event"][kind as usize])
}

fn failure_method(body: TokenStream) -> TokenStream {
    quote!(fn failure(&self) -> Option<runtime::outcome::Failure> { #body })
}

fn reads_header(condition: &Expr) -> bool {
    condition.origins().iter().any(|origin| matches!(origin, Origin::Header(_)))
}

impl Generator<'_> {
    pub(super) fn messages(&self) -> TokenStream {
        let lone = [Kind::Event, Kind::Error].into_iter().flat_map(|kind| self.model.messages_of(kind));
        let lone = lone.map(|(index, message)| {
            self.message(index, &format!("The `{}` {}.", message.name, message.kind.name()), None, quote!())
        });
        let kinds = [
            (Kind::Request, " Any request."),
            (Kind::Reply, " Any reply: what ends a command."),
            (Kind::Item, " Any item: what comes before the end of a command."),
            (Kind::Event, " Anything that the reader sends unasked."),
            (Kind::Error, " Any of the reader's refusals."),
        ];
        lone.chain(kinds.map(|(kind, doc)| self.kind_enum(kind, doc)))
            .chain([self.refusal(), self.any_command()])
            .collect()
    }

    /// A message's struct, with `more` in its docs and these other methods.
    pub(super) fn message(
        &self,
        index: usize,
        fallback: &str,
        more: Option<String>,
        methods: TokenStream,
    ) -> TokenStream {
        let message = &self.model.messages[index];
        let (storage, title) = (Storage::of(message.kind), string(&message.title()));
        let fields = &self.model.body(index).fields;
        let parse = self.parse_struct(message.body, storage);
        let lifetime = if self.borrows(index) { quote!('a) } else { quote!('_) };
        let needs = [("model", quote!(&Model), quote!(model)), ("header", quote!(&Header), quote!(&frame.header))];
        let needs = needs.into_iter().filter(|need| mentions(&parse, &ident(need.0)));
        let (parameters, arguments): (Vec<_>, Vec<_>) =
            needs.map(|(name, ty, argument)| (ident(name).pipe(|name| quote!(#name: #ty)), argument)).unzip();
        let signature = self.parse_signature(message.body, storage, quote!(#(#parameters),*));
        let read = quote!(parse::message(#title, frame.payload, Self::parse(frame.payload, #(#arguments),*)));
        let body = match &message.condition {
            None => read,
            Some(condition) => {
                let holds = self.test(condition, &Reach::members(quote!(message), fields));
                quote!(let message = #read?; parse::condition(#title, || Ok(#holds))?; Ok(message))
            }
        };
        let gate = message.gate.as_ref().map(|gate| self.test(gate, &Reach::default()));
        let gate = gate.map(|holds| quote!(write::ensure(#holds, Problem::UnknownHeader)?;));
        let body = quote!(#gate #body);
        let header = mentions(&body, &ident("header")).then(|| quote!(let header = &frame.header;));
        let (model, tags) = (parameter("model", &body), self.tag_method(index));
        let inline = self.inline(message.body);
        let methods = quote! {
            #inline
            pub(super) fn decode(#model: &Model, frame: &Frame<#lifetime>) -> Result<Self, Error> { #header #body }
            #inline
            fn parse #signature { #parse }
            #tags
            #methods
        };
        let mut text = described(&message.about, fallback);
        text.extend(more);
        [self.structure(message.body, storage, paragraphs(text), methods), self.message_impl(index)]
            .into_iter()
            .collect()
    }

    fn message_impl(&self, index: usize) -> TokenStream {
        let message = &self.model.messages[index];
        let fields = &self.model.body(index).fields;
        let lifted = |field: usize| {
            let own = fields.iter().find(|own| own.role == Role::Header(field))?;
            Some(self.to_integer(own.ty.number()?, names::field(&own.name).pipe(|name| quote!(self.#name))))
        };
        let answers =
            self.model.commands.iter().filter(|_| message.kind == Kind::Error).flat_map(|command| &command.answers);
        let echoed: Vec<usize> = answers
            .filter(|answer| answer.message == index)
            .flat_map(|answer| &answer.header)
            .map(|own| own.0)
            .collect();
        let values = self.model.header.iter().enumerate().filter_map(|(field, about)| {
            let name = names::field(&about.name);
            let fixed = message.header.iter().find(|own| own.0 == field).map(|own| hex(own.1[0]));
            let value = lifted(field).or(fixed).or(echoed.contains(&field).then(|| quote!(model.sent.header.#name)))?;
            Some(quote!(#name: #value))
        });
        let header = self.header_value(values.collect(), quote!(model.blank()));

        let listed = message.header.iter().filter_map(|(field, values)| {
            lifted(*field).map(|raw| pattern(values).pipe(|values| quote!(matches!(#raw, #values))))
        });
        let ensure = |holds: TokenStream| quote!(write::ensure(#holds, Problem::Condition));
        let holds = |condition: &Expr| self.test(condition, &Reach::members(quote!(self), fields));
        let (on_header, on_fields): (Vec<_>, Vec<_>) = message.condition.iter().partition(|own| reads_header(own));
        let checks = listed.chain(on_fields.into_iter().map(holds)).map(ensure);
        let write =
            self.write_struct(message.body, Storage::of(message.kind)).pipe(|write| quote!(#(#checks?;)* #write));
        let check_header = on_header.into_iter().map(holds).map(ensure).map(|check| {
            let model = parameter("model", &check);
            quote!(#[inline] fn check_header(&self, #model: &Model, header: &Header) -> Result<(), Error> { #check })
        });

        let all = self.model.layouts(message.kind.side()).fold(0, |all, layout| all | 1 << layout.name);
        let layouts = (message.layouts != all)
            .then(|| hex(message.layouts).pipe(|bits| quote!(fn layouts(&self) -> u32 { #bits })));
        let (ty, name, side) = (self.message_type(index, quote!('_)), string(&message.name), side(message.kind.side()));
        let (header_model, model, out) =
            (parameter("model", &header), parameter("model", &write), parameter("out", &write));
        let sent = (message.kind == Kind::Request).then(|| self.sent_method(index));
        let failure = self.model.body(index).can_fail.then(|| failure_method(quote!(Self::failure(self))));
        quote! {
                    impl Message<Model> for #ty {
                        fn name(&self) -> &'static str { #name }
                        #[inline]
                        fn header(&self, #header_model: &Model) -> Header { #header }
                        #[inline]
                        fn side(&self) -> Side { #side }
                        #failure
        #layouts
                        #(#check_header)*
                        #[inline]
                        fn write_payload(&self, #model: &Model, #out: &mut impl Sink) -> Result<(), Error> { #write }
                        #sent
                    }
                }
    }

    /// A `Header` with these `name: value` fields, and the others from `base`.
    pub(super) fn header_value(&self, fields: Vec<TokenStream>, base: TokenStream) -> TokenStream {
        match fields.len() {
            0 => base,
            count if count == self.model.header.len() + usize::from(self.has_named_layouts()) => {
                quote!(Header { #(#fields),* })
            }
            _ => quote!(Header { #(#fields,)* ..#base }),
        }
    }

    pub(super) fn kind_borrows(&self, kind: Kind) -> bool {
        self.model.messages_of(kind).any(|(index, _)| self.borrows(index))
    }

    pub(super) fn kind_type(&self, kind: Kind, lifetime: TokenStream) -> TokenStream {
        (kind_name(kind), (kind != Kind::Error).then(|| quote!(<#lifetime>)))
            .pipe(|(name, lifetime)| quote!(#name #lifetime))
    }

    /// A `match` that gives the same for the message in every variant.
    pub(super) fn for_each_variant(&self, kind: Kind, each: TokenStream) -> TokenStream {
        let variants: Vec<_> = self.model.messages_of(kind).map(|(_, message)| names::variant(&message.name)).collect();
        match (variants.is_empty(), self.never_arm(kind)) {
            (true, None) => quote!(match *self {}),
            (_, never) => quote!(match self { #(Self::#variants(message) => #each,)* #never }),
        }
    }

    /// A `match` that gives `each` for the messages that are `picked` and `None` for the others, unless none is.
    pub(super) fn for_some_variants(
        &self,
        kind: Kind,
        picked: impl Fn(&Message) -> bool,
        each: TokenStream,
    ) -> Option<TokenStream> {
        let (own, others): (Vec<_>, Vec<_>) =
            self.model.messages_of(kind).map(|(_, message)| message).partition(|one| picked(one));
        let variants = own.iter().map(|message| names::variant(&message.name));
        let rest = if others.is_empty() { self.never_arm(kind) } else { Some(quote!(_ => None,)) };
        (!own.is_empty()).then(|| quote!(match self { #(Self::#variants(message) => #each,)* #rest }))
    }

    /// The arm for the variant that only holds a lifetime, so that a first message that borrows breaks nobody.
    pub(super) fn never_arm(&self, kind: Kind) -> Option<TokenStream> {
        (kind != Kind::Error && !self.kind_borrows(kind)).then(|| quote!(Self::Never_(never) => match **never {},))
    }

    fn kind_enum(&self, kind: Kind, doc: &str) -> TokenStream {
        let (declared, elided) = (self.kind_type(kind, quote!('a)), self.kind_type(kind, quote!('_)));
        let variants = self.model.messages_of(kind).map(|(index, message)| {
            let (own, doc) = (string(&message.name), format!(" See [`{}`].", self.message_name(index)));
            let (serde, variant, ty) = (
                self.serde(quote!(serde(rename = #own))),
                names::variant(&message.name),
                self.message_type(index, quote!('a)),
            );
            quote!(#[doc = #doc] #serde #variant(#ty))
        });
        let skip = self.serde(quote!(serde(skip)));
        let spare = self.never_arm(kind).map(|_| quote!(#[doc(hidden)] #skip Never_(&'a Infallible)));
        let conversions = self.model.messages_of(kind).map(|(index, message)| {
            let (variant, ty) = (names::variant(&message.name), self.message_type(index, quote!('a)));
            let (generics, target) = if self.borrows(index) { (quote!(<'a>), &declared) } else { (quote!(), &elided) };
            quote!(impl #generics From<#ty> for #target { #[inline] fn from(message: #ty) -> Self { Self::#variant(message) } })
        });
        let never = matches!(kind, Kind::Reply | Kind::Item).then(|| {
            quote! {
                impl From<Infallible> for #elided { fn from(never: Infallible) -> Self { match never {} } }
            }
        });
        let each = |call| self.for_each_variant(kind, call);
        let (name, header, layouts) =
            (each(quote!(message.name())), each(quote!(message.header(model))), each(quote!(message.layouts())));
        let write = each(quote!(message.write_payload(model, out)));
        let (model, out, side) = (parameter("model", &write), parameter("out", &write), side(kind.side()));
        let layouts = self.has_named_layouts().then(|| quote!(fn layouts(&self) -> u32 { #layouts }));
        let has_check = self.model.messages_of(kind).any(|(_, message)| message.condition.iter().any(reads_header));
        let check_header = has_check.then(|| {
            let check = each(quote!(message.check_header(model, header)));
            quote!(fn check_header(&self, model: &Model, header: &Header) -> Result<(), Error> { #check })
        });
        let sent = (kind == Kind::Request).then(|| {
            each(quote!(message.sent(model))).pipe(|sent| quote!(fn sent(&self, #model: &Model) -> Model { #sent }))
        });
        let can_fail = |message: &Message| self.model.structs[message.body].can_fail;
        let failure = self.for_some_variants(kind, can_fail, quote!(message.failure())).map(failure_method);
        let serialize = self.derive_serialize();
        quote! {
                    #[doc = #doc]
                    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
                    #serialize
                    #[non_exhaustive]
                    pub enum #declared { #(#variants,)* #spare }
                    #(#conversions)*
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

    fn refusal(&self) -> TokenStream {
        let (mut meanings, mut codes) = (Vec::new(), Vec::new());
        for (index, message) in self.model.messages_of(Kind::Error) {
            let (variant, doc) = (names::variant(&message.name), string(&message.about.doc));
            let Some((at, coded)) = self.model.body(index).reason() else {
                meanings.push(quote!(Self::#variant(_) => #doc));
                codes.push(quote!(Self::#variant(_) => None));
                continue;
            };
            let field = &self.model.body(index).fields[at];
            let (name, code) = (names::field(&field.name), |value| {
                cast(value, &self.integer(self.model.enums[coded].number), &ident("i128"))
            });
            let (meaning, code) = match field.presence {
                Presence::Always => {
                    (quote!(error.#name.meaning()), code(quote!(error.#name.0)).pipe(|code| quote!(Some(#code))))
                }
                _ => {
                    let ty = self.enum_name(coded);
                    (
                        quote!(error.#name.and_then(#ty::meaning)),
                        code(quote!(reason.0)).pipe(|code| quote!(error.#name.map(|reason| #code))),
                    )
                }
            };
            meanings.push(quote!(Self::#variant(error) => #meaning.unwrap_or(#doc)));
            codes.push(quote!(Self::#variant(error) => #code));
        }
        quote! {
            impl Refusal {
                /// What it means, by the manual.
                pub fn meaning(&self) -> &'static str { match *self { #(#meanings,)* } }
                /// The number of its reason, if it gives one.
                pub fn code(&self) -> Option<i128> { match *self { #(#codes,)* } }
            }

            impl core::fmt::Display for Refusal {
                fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                    runtime::describe_refusal(self.name(), self.code(), self.meaning(), f)
                }
            }

            impl core::error::Error for Refusal {}
        }
    }
}
