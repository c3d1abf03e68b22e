//! The `Model` type, and its implementations of the runtime's traits.

use proc_macro2::TokenStream;
use quote::quote;

use super::data::{Pipe, Storage, unsigned};
use super::messages::kind_name;
use super::tokens::{decimal, docs, duration, hex, ident, mentions, parameter, string};
use super::{Generator, names};
use crate::ir::*;

/// A public field of `Model`.
struct Knob {
    name: String,
    docs: TokenStream,
    ty: TokenStream,
    default: Option<TokenStream>,
}

impl Generator<'_> {
    pub(super) fn model(&self) -> TokenStream {
        [self.model_struct(), self.sent(), self.protocol(), self.codec(), self.inventory(), self.upload()]
            .into_iter()
            .collect()
    }

    fn knobs(&self) -> Vec<Knob> {
        let address = self.model.address().map(|index| &self.model.header[index]).map(|field| Knob {
            name: "address".to_owned(),
            docs: match field.address.flatten() {
                Some(any) => {
                    format!(" The reader's address; {any:#04X} reaches any reader.").pipe(|doc| quote!(#[doc = #doc]))
                }
                None => quote!(#[doc = " The reader's address."]),
            },
            ty: unsigned(field.bits).pipe(|ty| quote!(#ty)),
            default: Some(hex(field.default)),
        });
        let framing = self.has_framings().then(|| Knob {
            name: "framing".to_owned(),
            docs: quote!(#[doc = " How frames are sent on this connection."]),
            ty: quote!(Framing),
            default: Some(names::variant(&self.model.framings[0].name).pipe(|first| quote!(Framing::#first))),
        });
        let settings = self.model.settings.iter().map(|setting| Knob {
            name: setting.name.clone(),
            docs: self.field_docs(setting, &[]),
            ty: self.field_type(setting, Storage::Borrowed),
            default: setting.default.as_ref().map(|default| self.value(&setting.ty, default, Storage::Borrowed)),
        });
        address.into_iter().chain(framing).chain(settings).collect()
    }

    fn model_struct(&self) -> TokenStream {
        let (mut fields, mut defaults, mut setters) = (Vec::new(), Vec::new(), Vec::new());
        for Knob { name, docs, ty, default } in self.knobs() {
            let (field, setter, doc) =
                (names::field(&name), ident(&format!("with_{name}")), format!(" With this `{name}`."));
            let (held, given) = if default.is_some() {
                (ty.clone(), quote!(#field))
            } else {
                (quote!(Option<#ty>), quote!(Some(#field)))
            };
            fields.push(quote!(#docs pub #field: #held));
            defaults.push(default.unwrap_or(quote!(None)).pipe(|default| quote!(#field: #default)));
            setters.push(quote!(#[doc = #doc] #[must_use] pub const fn #setter(mut self, #field: #ty) -> Self { self.#field = #given; self }));
        }
        if let Some(most @ 1..) = self.model.structs.iter().map(|layout| layout.outer.len()).max() {
            let most = decimal(most);
            fields.push(quote!(pub(super) outer_: [i64; #most]));
            defaults.push(quote!(outer_: [0; #most]));
            setters.push(quote! {
                /// For a struct that names these fields of the structs around it.
                #[inline]
                pub(super) fn within<const N: usize>(&self, outer: [i64; N]) -> Self {
                    let mut model = *self;
                    model.outer_[..N].copy_from_slice(&outer);
                    model
                }
            });
        }
        let address = self
            .model
            .address()
            .map(|index| names::field(&self.model.header[index].name).pipe(|name| quote!(#name: self.address)));
        let blank = self.header_value(address.into_iter().collect(), quote!(Header::BLANK));
        let docs = docs(
            &About::default(),
            &format!(
                "The `{}` protocol, with what you know about one reader. Encoding and decoding are in [`Codec`].",
                self.model.name
            ),
        );
        quote! {
            #docs
            #[derive(Debug, Clone, Copy, PartialEq, Eq)]
            pub struct Model { #(#fields,)* pub(super) sent: Sent }

            impl Model {
                /// With the definition's defaults.
                pub const fn new() -> Self { Self { #(#defaults,)* sent: Sent::NOTHING } }
                #(#setters)*
                /// The header of a message that fixes nothing.
                #[inline]
                pub(super) const fn blank(&self) -> Header { #blank }
            }

            impl Default for Model { fn default() -> Self { Self::new() } }
        }
    }

    fn sent(&self) -> TokenStream {
        let commands = self.model.commands.iter().map(|command| names::variant(&command.name));
        let names: Vec<_> = (0..self.model.carried.len()).map(|index| self.carried(index)).collect();
        let types = self.model.carried.iter().map(|carried| {
            let field = self
                .model
                .walk(&self.model.body(self.model.commands[carried.command].request).fields, &carried.path)
                .pop();
            field.map(|field| self.field_type(field, Storage::Borrowed))
        });
        let rest = (!names.is_empty()).then(|| quote!(..Sent::NOTHING));
        let asked = (!self.model.commands.is_empty()).then(|| {
            quote! {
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
        quote! {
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

    fn protocol(&self) -> TokenStream {
        let link = &self.model.link;
        let parity = ident(&format!("{:?}", link.parity)).pipe(|name| quote!(Parity::#name));
        let (baud, data, stop, timeout) =
            (decimal(link.baud), decimal(link.data_bits), decimal(link.stop_bits), duration(link.timeout));
        let port = link.port.map(decimal).map_or(quote!(None), |port| quote!(Some(#port)));
        let events = self.model.unasked.iter().filter(|one| self.model.messages[one.message].kind == Kind::Event);
        let events: TokenStream = events.map(|event| self.event_attempt(event)).collect();
        let header = mentions(&events, &ident("header")).then(|| quote!(let header = &frame.header;));
        let events = quote!(#header #events None);
        let (frame, event) = (parameter("frame", &events), self.kind_type(Kind::Event, quote!('a)));
        let distinct: TokenStream =
            self.model.distinct_events().map(|event| self.attempt(event, quote!(self), quote!(drop))).collect();
        let misfit = (!distinct.is_empty()).then(|| self.attempts(distinct, quote!(misfit)));
        let misfit =
            misfit.map(|misfit| quote!(fn event_misfit(&self, frame: &Frame<'_>) -> Option<Error> { #misfit }));
        let is_ours = self.model.address().map(|index| {
            let field = &self.model.header[index];
            let (name, any) = (
                names::field(&field.name),
                field.address.flatten().map(hex).map(|any| quote!(|| self.address == #any)),
            );
            quote!(fn is_ours(&self, header: &Header) -> bool { header.#name == self.address #any })
        });
        quote! {
            impl Protocol for Model {
                type Error = Error;
                type Refusal = Refusal;
                type Event<'a> = #event;
                fn link(&self) -> Link { const { Link::new(#baud, (#data, #parity, #stop), #timeout, #port) } }
                #[inline(always)]
                fn event<'a>(&self, #frame: &Frame<'a>) -> Option<Self::Event<'a>> { #events }
                #misfit
                #is_ours
            }
        }
    }

    /// A statement that returns the event if the frame is one. It keeps no reason, which makes it faster than a trial.
    fn event_attempt(&self, event: &Candidate) -> TokenStream {
        let (fits, name) = (self.header_test(&event.header, event.message), self.message_name(event.message));
        let read = quote! {
            match #name::decode(self, frame) {
                Ok(event) => return Some(event.into()),
                Err(error) if error.problem.is_final() => return None,
                Err(_) => {}
            }
        };
        if fits.to_string() == "true" { read } else { quote!(if #fits { #read }) }
    }

    fn configured(&self) -> TokenStream {
        let framings = self.model.framings.iter().enumerate().skip(1).map(|(index, framing)| {
            (decimal(index), names::variant(&framing.name))
                .pipe(|(index, name)| quote!(if framing == #index { model.framing = Framing::#name; }))
        });
        let settings = self.model.settings.iter().enumerate().filter_map(|(index, setting)| {
            let (number, setter, index) =
                (setting.ty.number()?, ident(&format!("with_{}", setting.name)), decimal(index));
            let value = self.of_integer(number, self.integer(number).pipe(|integer| quote!(value as #integer)));
            let stated = if index.to_string() == "0" { quote!(settings.first()) } else { quote!(settings.get(#index)) };
            Some(quote!(if let Some(&Some(value)) = #stated { model = model.#setter(#value); }))
        });
        let changes: TokenStream = framings.chain(settings).collect();
        let (framing, settings) = (parameter("framing", &changes), parameter("settings", &changes));
        let body =
            if changes.is_empty() { quote!(Self::new()) } else { quote!(let mut model = Self::new(); #changes model) };
        quote!(fn configured(#framing: usize, #settings: &[Option<i128>]) -> Self { #body })
    }

    fn codec(&self) -> TokenStream {
        let (name, max) = (string(&self.model.name), decimal(self.model.max_frame()));
        let [request, reply, item] =
            [Kind::Request, Kind::Reply, Kind::Item].map(|kind| self.kind_type(kind, quote!('a)));
        let requests =
            self.model.requests.iter().map(|request| self.attempt(request, quote!(self), quote!(Request::from)));
        let requests = self.attempts(requests.collect(), quote!(finish));
        let unasked = self.model.unasked.iter().map(|one| {
            let convert = match (
                self.model.messages[one.message].kind,
                one.command.map(|command| string(&self.model.commands[command].name)),
            ) {
                (Kind::Error, Some(command)) => quote!(|error| Incoming::Refusal(error.into(), Some(#command))),
                (Kind::Error, None) => quote!(|error| Incoming::Refusal(error.into(), None)),
                (kind, _) => (kind_name(kind), ident(kind.name()))
                    .pipe(|(variant, own)| quote!(|#own| Incoming::#variant(#own.into()))),
            };
            self.attempt(one, quote!(self), convert)
        });
        let unasked = self.attempts(unasked.collect(), quote!(finish));
        let answers = self.model.commands.iter().map(|command| {
            let (variant, request, name) =
                (names::variant(&command.name), self.message_name(command.request), string(&command.name));
            quote!(Asked::#variant => #request::answers(self, frame).incoming(#name),)
        });
        let answers = quote!(match self.sent.command? { #(#answers)* });
        let [request_frame, answer_frame, unasked_frame] =
            [&requests, &answers, &unasked].map(|body| parameter("frame", body));
        let (write, configured) = (self.write_frame(), self.configured());
        quote! {
            impl Codec for Model {
                const NAME: &'static str = #name;
                const MAX_FRAME: usize = #max;
                type Request<'a> = #request;
                type Reply<'a> = #reply;
                type Item<'a> = #item;
                fn request<'a>(&self, #request_frame: &Frame<'a>) -> Result<Self::Request<'a>, Error> { #requests }
                #[inline(always)]
                fn incoming<'a>(&self, frame: &Frame<'a>) -> Result<Heard<'a>, Error> {
                    // Events are most of what a busy reader sends, so they have a short way of their own.
                    let event = if self.sent.command.is_none() { self.event(frame) } else { None };
                    if let Some(event) = event {
                        return Ok(Incoming::Event(event));
                    }
                    let (model, frame) = (*self, *frame);
                    matching::aside(move || model.answer(&frame).unwrap_or_else(|| model.unasked(&frame)))
                }
                #configured
                #write
            }

            type Heard<'a> = IncomingOf<'a, Model>;

            impl Model {
                fn answer<'a>(&self, #answer_frame: &Frame<'a>) -> Option<Result<Heard<'a>, Error>> { #answers }
                /// What a frame is that answers no known request.
                fn unasked<'a>(&self, #unasked_frame: &Frame<'a>) -> Result<Heard<'a>, Error> { #unasked }
            }
        }
    }
}
