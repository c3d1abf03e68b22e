//! A definition's examples as tests, and as the crate's doc example.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::quote;
use tagwire_runtime::Side;

use super::data::{Pipe, Storage};
use super::messages::{kind_name, side};
use super::tokens::{byte_array, decimal, format, hex, ident, paragraphs, string};
use super::{Generator, names};
use crate::ir::*;
use crate::{literal, markdown};

impl Generator<'_> {
    pub(super) fn golden(&self) -> TokenStream {
        let mut taken = HashSet::new();
        let tests: TokenStream = self
            .model
            .examples
            .iter()
            .map(|example| {
                let owner = if example.owner.is_empty() { "unknown_frame" } else { &example.owner };
                let words =
                    example.source.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).take(6);
                let plain = [owner].into_iter().chain(words).collect::<Vec<_>>().join("_").to_ascii_lowercase();
                let numbered =
                    (1..).map(|number| if number == 1 { plain.clone() } else { format!("{plain}_{number}") });
                let name =
                    names::field(&numbered.into_iter().find(|name| taken.insert(name.clone())).unwrap_or_default());
                let (docs, body) = (paragraphs([markdown::escape(&example.doc)]), self.example(example));
                quote!(#docs #[test] fn #name() { #body })
            })
            .collect();
        if tests.is_empty() { tests } else { quote!(use runtime::golden::Golden; #tests) }
    }

    fn example_model(&self, example: &Example) -> TokenStream {
        let framing = (example.framing > 0).then(|| {
            names::variant(&self.model.framings[example.framing].name)
                .pipe(|name| quote!(.with_framing(Framing::#name)))
        });
        let settings = example.settings.iter().map(|(index, value)| {
            let setting = &self.model.settings[*index];
            (
                ident(&format!("with_{}", setting.name)),
                self.value(&setting.ty, &Value::Number(*value), Storage::Borrowed),
            )
                .pipe(|(setter, value)| quote!(.#setter(#value)))
        });
        quote!(Model::new() #framing #(#settings)*)
    }

    fn message_value(&self, message: usize, value: &Value) -> TokenStream {
        let message = &self.model.messages[message];
        self.value(&Type::Struct(message.body), value, Storage::of(message.kind))
    }

    fn example(&self, example: &Example) -> TokenStream {
        let after = example.after.map(|command| {
            self.message_name(self.model.commands[command].request)
                .pipe(|name| quote!(.after(&<#name as Default>::default())))
        });
        let model = self.example_model(example);
        let frames = example.frames.iter().enumerate().map(|(at, frame)| {
            let sent = (at == 1).then(|| quote!(let model = model.after(&request);));
            self.example_frame(example, frame).pipe(|checks| quote!(#sent #checks))
        });
        quote!(let model = #model #after; #(#frames)*)
    }

    fn example_frame(&self, example: &Example, frame: &ExampleFrame) -> TokenStream {
        let (from, bytes) = (side(frame.from), string(&literal::hex(&frame.bytes, " ")));
        let stated = frame.stated.iter().map(|(field, value)| {
            (names::field(&self.model.header[*field].name), hex(*value))
                .pipe(|(name, value)| quote!(assert_eq!(wire.frame().header.#name, #value);))
        });
        let found = quote!(let wire = Golden::new(model, #from, #bytes); #(#stated)*);
        let decoded = if frame.from == Side::Host {
            quote!(model.request(&wire.frame()))
        } else {
            quote!(model.incoming(&wire.frame()))
        };
        let Some((index, value)) = &frame.message else { return quote!(#found assert!(#decoded.is_err());) };
        let message = &self.model.messages[*index];
        let (name, value) = (ident(message.kind.name()), self.message_value(*index, value));
        let expected = match (message.kind, frame.command.map(|command| string(&self.model.commands[command].name))) {
            (Kind::Request, _) => quote!(request.into()),
            (Kind::Error, Some(command)) => quote!(Incoming::Refusal(error.into(), Some(#command))),
            (Kind::Error, None) => quote!(Incoming::Refusal(error.into(), None)),
            (kind, _) => kind_name(kind).pipe(|kind| quote!(Incoming::#kind(#name.into()))),
        };
        let layouts = self.model.framings[example.framing]
            .layouts(frame.from)
            .iter()
            .filter(|layout| message.layouts >> layout.name & 1 == 1);
        let layout = frame
            .header
            .layout
            .filter(|_| layouts.count() > 1)
            .map(|own| self.layout_value(own.into()).pipe(|own| quote!(layout: #own)));
        let is_echo = |field: usize| {
            message.kind == Kind::Error
                && example.frames.len() == 1
                && example.after.is_none()
                && message.header.iter().all(|own| own.0 != field)
        };
        let unusual = self.model.header.iter().enumerate().filter(|(field, own)| {
            frame.header.values[*field] != if is_echo(*field) { own.default } else { frame.usual_header.values[*field] }
                || (message.kind == Kind::Error
                    && example.after.is_some()
                    && message.header.iter().all(|own| own.0 != *field))
        });
        let unusual = unusual.map(|(field, own)| {
            (names::field(&own.name), hex(frame.header.values[field])).pipe(|(name, value)| quote!(#name: #value))
        });
        let header = self.header_value(layout.into_iter().chain(unusual).collect(), quote!(#name.header(&model)));
        quote! {
            let #name = #value;
            #found
            assert_eq!(#decoded, Ok(#expected));
            wire.assert_encodes(#header, &#name);
        }
    }

    /// A program for the crate's front page, from a short example that has values both ways.
    pub(super) fn doc_example(&self, krate: &str) -> String {
        let shown = |frame: &ExampleFrame| {
            frame.message.as_ref().map_or(0, |(index, _)| {
                self.model.body(*index).fields.iter().filter(|field| field.is_visible()).count()
            })
        };
        let is_plain =
            |frame: &ExampleFrame| frame.header.values == frame.usual_header.values && !self.has_layout_choice(frame);
        let exchanges =
            self.model.examples.iter().filter(|example| example.frames.len() == 2 && is_plain(&example.frames[0]));
        let best = exchanges.min_by_key(|example| {
            (
                shown(&example.frames[1]) == 0,
                shown(&example.frames[0]) == 0,
                example.frames[0].bytes.len() + example.frames[1].bytes.len() > 40,
            )
        });
        let body = match best.and_then(|example| Some((example, example.frames[0].message.as_ref()?))) {
            Some((example, (request, value))) => {
                let (model, request) = (self.example_model(example), self.message_value(*request, value));
                let sent = byte_array(
                    &example.frames[0].bytes.iter().copied().chain(example.frames[0].trailer).collect::<Vec<_>>(),
                );
                let (heard, room) = (
                    byte_array(&example.frames[1].bytes),
                    decimal(self.model.scratch_size().min(256).max(if self.model.scratch_size() > 0 {
                        example.frames[1].bytes.len()
                    } else {
                        0
                    })),
                );
                quote! {
                    let model = #model;
                    let request = #request;
                    let mut buffer = [0; Model::MAX_FRAME];
                    assert_eq!(model.encode(&request, &mut buffer)?, #sent);
                    let heard = #heard;
                    let mut scratch = [0; #room];
                    let frame = model.frame(Side::Reader, &heard, &mut scratch)?;
                    println!("{:?}", model.after(&request).incoming(&frame)?);
                }
            }
            None => quote! {
                let model = Model::new();
                let mut decoder = Decoder::new(model, Side::Reader);
                let mut input: &[u8] = &[];
                while let Some(piece) = decoder.next(&mut input) {
                    if let Piece::Frame(frame) = piece {
                        println!("{:?}", model.incoming(&frame)?);
                    }
                }
            },
        };
        // A definition's own type can be called `Decoder` or `Piece`.
        let wanted: &[&str] =
            if best.is_some() { &["Codec", "List", "Side", "Text"] } else { &["Codec", "Decoder", "Piece", "Side"] };
        let used = wanted
            .iter()
            .map(|name| ident(name))
            .filter(|name| name == "Codec" || super::tokens::mentions(&body, name));
        let krate = ident(krate);
        let uses = format(quote!(use #krate::runtime::{#(#used),*}; use #krate::*;));
        let main = format(quote!(fn main() { #body }));
        let statements: Vec<_> = main.lines().filter_map(|line| line.strip_prefix("    ")).collect();
        format!("{uses}\n{}\n# Ok::<(), std::boxed::Box<dyn std::error::Error>>(())", statements.join("\n"))
    }

    fn has_layout_choice(&self, frame: &ExampleFrame) -> bool {
        frame.message.as_ref().is_some_and(|(index, _)| self.model.messages[*index].layouts.count_ones() > 1)
    }
}
