//! A definition's examples as tests, and as the crate's doc example.

use std::collections::HashSet;

use tagwire_runtime::Side;

use super::Generator;
use super::code::{Code, Name, code};
use super::docs::paragraphs;
use super::literals::{byte_array, decimal, hex, option, side};
use super::print::print;
use super::values::{BYTES, LIST, TEXT};
use crate::ir::*;
use crate::names::{self, ident};
use crate::{literal, markdown};

const DECODER: Name = Name("Decoder");
const PIECE: Name = Name("Piece");

impl Generator<'_> {
    pub(super) fn golden(&self) -> Code {
        let mut taken = HashSet::new();
        let test = |example: &Example| {
            let owner = if example.owner.is_empty() { "unknown_frame" } else { &example.owner };
            let words = example.source.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
            let plain = [owner].into_iter().chain(words.take(6)).collect::<Vec<_>>().join("_").to_ascii_lowercase();
            let mut numbered =
                (1..).map(|number| if number == 1 { plain.clone() } else { format!("{plain}_{number}") });
            let name = names::field(&numbered.find(|name| taken.insert(name.clone())).unwrap_or_default());
            let (docs, body) = (paragraphs([markdown::escape(&example.doc)]), self.example(example));
            code!(#docs #[test] fn #name() { #body })
        };
        let tests: Code = self.model.examples.iter().map(test).collect();
        if tests.is_empty() { tests } else { code!(use runtime::golden::Golden; #tests) }
    }

    fn example_model(&self, example: &Example) -> Code {
        let mut model = code!(Model::new());
        if example.framing != FramingId::FIRST {
            let name = names::variant(&self.model.framings[example.framing].name);
            model = code!(#model.with_framing(Framing::#name));
        }
        for (id, value) in &example.settings {
            let Setting { field, number } = &self.model.settings[*id];
            let (setter, value) = (names::setter(&field.name), self.number_value(*number, *value));
            model = code!(#model.#setter(#value));
        }
        model
    }

    /// The model as it stands before an example's first frame.
    pub(super) fn model_before(&self, example: &Example) -> Code {
        let request = example.after.map(|command| self.message_name(self.model.commands[command].request));
        let (model, after) =
            (self.example_model(example), request.map(|name| code!(.after(&<#name as Default>::default()))));
        code!(#model #after)
    }

    fn example(&self, example: &Example) -> Code {
        let model = self.model_before(example);
        let mut body = code!(let model = #model;);
        for (at, frame) in example.frames.iter().enumerate() {
            body.extend((at == 1).then(|| code!(let model = model.after(&request);)));
            body.extend([self.example_frame(example, frame)]);
        }
        body
    }

    fn example_frame(&self, example: &Example, frame: &ExampleFrame) -> Code {
        let (from, bytes) = (side(frame.from), literal::hex(&frame.bytes, " "));
        let mut found = code!(let wire = Golden::new(model, #from, #bytes););
        for (field, value) in &frame.stated {
            let (name, value) = (names::field(&self.model.header[*field].name), hex(*value));
            found.extend([code!(assert_eq!(wire.frame().header.#name, #value);)]);
        }
        let decode = if frame.from == Side::Host { code!(request) } else { code!(incoming) };
        let Some((id, value)) = &frame.message else {
            return code!(#found assert!(model.#decode(&wire.frame()).is_err()););
        };
        let kind = self.model.messages[*id].kind;
        let (name, variant, value) = (ident(kind.name()), names::kind(kind), self.message_value(*id, value));
        let command = option(frame.command.map(|command| &self.model.commands[command].name).map(|name| code!(#name)));
        let expected = match kind {
            Kind::Request => code!(request.into()),
            Kind::Error => code!(Incoming::Refusal(error.into(), #command)),
            _ => code!(Incoming::#variant(#name.into())),
        };
        let header = self.header_value(self.unusual_header(example, frame, *id), code!(#name.header(&model)));
        code! {
            let #name = #value;
            #found
            assert_eq!(model.#decode(&wire.frame()), Ok(#expected));
            wire.assert_encodes(#header, &#name);
        }
    }

    /// The `name: value` fields in which a frame's header differs from the one that its message has in the test.
    fn unusual_header(&self, example: &Example, frame: &ExampleFrame, id: MessageId) -> Vec<Code> {
        let message = &self.model.messages[id];
        let layouts = self.model.framings[example.framing].layouts(frame.from);
        let has_choice = layouts.iter().filter(|layout| message.header.layouts.contains(layout.name)).count() > 1;
        let layout = frame.header.layout.filter(|_| has_choice).map(|own| self.layout_value(own));
        let field = |(id, own): (HeaderId, &HeaderField)| {
            let may_echo = message.kind == Kind::Error && !message.header.fixes(id);
            let usual = if may_echo && example.frames.len() == 1 { own.default } else { frame.usual_header[id] };
            let (name, value) = (names::field(&own.name), hex(frame.header[id]));
            (frame.header[id] != usual || may_echo && example.after.is_some()).then(|| code!(#name: #value))
        };
        layout
            .map(|own| code!(layout: #own))
            .into_iter()
            .chain(self.model.header.with_ids().filter_map(field))
            .collect()
    }

    /// A program for the crate's front page, from a short example that has values both ways.
    pub(super) fn doc_example(&self, krate: &str) -> String {
        let is_bare = |frame: &ExampleFrame| {
            frame.message.as_ref().is_none_or(|(id, _)| self.model.body(*id).visible().count() == 0)
        };
        let is_plain = |frame: &ExampleFrame| {
            let has_choice =
                frame.message.as_ref().is_some_and(|(id, _)| self.model.messages[*id].header.layouts.len() > 1);
            frame.header.in_layout(None) == frame.usual_header.in_layout(None) && !has_choice
        };
        let exchanges = self.model.examples.iter().filter_map(|example| match example.frames.as_slice() {
            [request, answer] if is_plain(request) => Some((example, request, answer)),
            _ => None,
        });
        let best = exchanges.min_by_key(|(_, request, answer)| {
            (is_bare(answer), is_bare(request), request.bytes.len() + answer.bytes.len() > 40)
        });
        let body =
            best.and_then(|(example, request, answer)| self.exchange(example, request, answer)).unwrap_or(code! {
                let model = Model::new();
                let mut decoder = #DECODER::new(model, Side::Reader);
                let mut input: &[u8] = &[];
                while let Some(piece) = decoder.next(&mut input) {
                    if let #PIECE::Frame(frame) = piece {
                        println!("{:?}", model.incoming(&frame)?);
                    }
                }
            });
        // Only what is used is imported, as a definition's own type can be called `Decoder` or `Piece`.
        let [bytes, decoder, list, piece, text] =
            [BYTES, DECODER, LIST, PIECE, TEXT].map(|name| body.uses(name).then(|| code!(#name,)));
        let krate = ident(krate);
        let uses =
            print(&code!(use #krate::runtime::{#bytes Codec, #decoder #list #piece Side, #text}; use #krate::*;));
        let main = print(&code!(fn main() { #body }));
        let statements: Vec<_> = main.lines().filter_map(|line| line.strip_prefix("    ")).collect();
        format!("{uses}\n{}\n# Ok::<(), std::boxed::Box<dyn std::error::Error>>(())", statements.join("\n"))
    }

    /// Statements that encode a request, and decode what answers it.
    fn exchange(&self, example: &Example, request: &ExampleFrame, answer: &ExampleFrame) -> Option<Code> {
        let (id, value) = request.message.as_ref()?;
        let sent = byte_array(&request.bytes.iter().copied().chain(request.trailer).collect::<Vec<_>>());
        let (model, request, heard) =
            (self.example_model(example), self.message_value(*id, value), byte_array(&answer.bytes));
        let room = decimal(match self.model.scratch_size() {
            0 => 0,
            size => size.min(256).max(answer.bytes.len()),
        });
        Some(code! {
            let model = #model;
            let request = #request;
            let mut buffer = [0; Model::MAX_FRAME];
            assert_eq!(model.encode(&request, &mut buffer)?, #sent);
            let heard = #heard;
            let mut scratch = [0; #room];
            let frame = model.frame(Side::Reader, &heard, &mut scratch)?;
            println!("{:?}", model.after(&request).incoming(&frame)?);
        })
    }
}
