//! A message's struct.

use super::code::{Code, FRAME, HEADER, MODEL, OUT, code};
use super::data::Storage;
use super::docs::{described, paragraphs};
use super::expr::Scope;
use super::literals::{hex, pattern, side};
use super::{Generator, names};
use crate::ir::*;

/// A body that may use `header`, in a function that has the `frame`.
pub(super) fn with_header(body: Code) -> Code {
    body.with_variable(HEADER, code!(&#FRAME.header))
}

impl Generator<'_> {
    /// The events and errors, which belong to no command.
    pub(super) fn lone_messages(&self) -> Code {
        let all = [Kind::Event, Kind::Error].into_iter().flat_map(|kind| self.model.messages_of(kind));
        let fallback = |message: &Message| format!("The `{}` {}.", message.name, message.kind.name());
        all.map(|(id, message)| self.message(id, &fallback(message), self.what_it_ends(id), Code::default())).collect()
    }

    /// A paragraph for an error's docs.
    fn what_it_ends(&self, error: MessageId) -> Option<String> {
        let sent: Vec<_> = self.model.commands.iter().filter(|command| !command.answers.is_empty()).collect();
        let commands = |verdict: Verdict| {
            let has_it = |own: &&&Command| own.answers.iter().any(|one| one.message == error && one.verdict == verdict);
            let link = |command: &&Command| format!("[`{}`]", self.message_name(command.request));
            match sent.iter().filter(has_it).map(link).collect::<Vec<_>>().as_slice() {
                [] => None,
                [only] => Some(only.clone()),
                all if all.len() == sent.len() => Some("any command".to_owned()),
                [others @ .., last] => Some(format!("{} or {last}", others.join(", "))),
            }
        };
        let ends = commands(Verdict::Refusal).map(|names| format!("It can end {names}."));
        let interrupts =
            commands(Verdict::Interim).map(|names| format!("It can come during {names}, which then goes on."));
        ends.into_iter().chain(interrupts).reduce(|first, second| format!("{first} {second}"))
    }

    /// A message's struct, with `more` in its docs and these other methods.
    pub(super) fn message(&self, id: MessageId, fallback: &str, more: Option<String>, methods: Code) -> Code {
        let message = &self.model.messages[id];
        let (decode, tags) =
            (self.decode_methods(id), message.names_tags().then(|| self.tag_method(message.body, false)));
        let docs = paragraphs(described(&message.about, fallback).into_iter().chain(more));
        let own = self.structure(message.body, Storage::of(message.kind), docs, code!(#decode #tags #methods));
        Code::from_iter([own, self.message_impl(id)])
    }

    /// `decode`, which reads a frame, and `parse`, which reads its payload.
    fn decode_methods(&self, id: MessageId) -> Code {
        let message = &self.model.messages[id];
        let (storage, title) = (Storage::of(message.kind), message.title());
        let parse = self.parse_struct(message.body, storage);
        let needs = [(MODEL, code!(&Model), code!(#MODEL)), (HEADER, code!(&Header), code!(&frame.header))];
        let needs = needs.into_iter().filter(|(name, ..)| parse.uses(*name));
        let (parameters, arguments): (_, Vec<_>) =
            needs.map(|(name, ty, argument)| (code!(#name: #ty), argument)).unzip();
        let mut body = code!(parse::message(#title, frame.payload, Self::parse(frame.payload, #(#arguments),*)));
        if let Some(condition) = &message.condition {
            let holds = self.test(condition, &Scope::members(code!(message), &self.model.body(id).fields));
            body = code!(let message = #body?; parse::condition(#title, || Ok(#holds))?; Ok(message));
        }
        if let Some(gate) = &message.gate {
            let holds = self.test(gate, &Scope::default());
            body = code!(write::ensure(#holds, Problem::UnknownHeader)?; #body);
        }
        let (model, body) = (body.parameter(MODEL), with_header(body));
        let (inline, signature) = (self.inline(message.body), self.parse_signature(message.body, storage, parameters));
        let lifetime = if self.message_borrows(id) { code!('a) } else { code!('_) };
        code! {
            #inline
            pub(super) fn decode(#model: &Model, frame: &Frame<#lifetime>) -> Result<Self, Error> { #body }
            #inline
            fn parse #signature { #parse }
        }
    }

    fn message_impl(&self, id: MessageId) -> Code {
        let (message, layout) = (&self.model.messages[id], self.model.body(id));
        let ensure = |holds: Code| code!(write::ensure(#holds, Problem::Condition));
        let is_listed = |fixed: &HeaderValues| {
            let (raw, any) = (self.own_header_value(layout, fixed.field)?, pattern(&fixed.values));
            Some(code!(matches!(#raw, #any)))
        };
        let holds = message.condition.as_ref().map(|own| self.test(own, &Scope::members(code!(self), &layout.fields)));
        let (on_header, on_fields) =
            if holds.as_ref().is_some_and(|own| own.uses(HEADER)) { (holds, None) } else { (None, holds) };
        let check_header = on_header.map(ensure).map(|check| {
            let model = check.parameter(MODEL);
            code!(#[inline] fn check_header(&self, #model: &Model, header: &Header) -> Result<(), Error> { #check })
        });
        let checks: Vec<_> = message.header.fields.iter().filter_map(is_listed).chain(on_fields).map(ensure).collect();
        let write = self.write_struct(message.body, Storage::of(message.kind));
        let (header, write) = (self.usual_header(id), code!(#(#checks?;)* #write));
        let (header_model, model, out) = (header.parameter(MODEL), write.parameter(MODEL), write.parameter(OUT));

        let layouts = Some(message.header.layouts).filter(|own| *own != self.model.layout_set(message.kind.side()));
        let layouts = layouts.map(|own| hex(own.bits())).map(|bits| code!(fn layouts(&self) -> u32 { #bits }));
        let failure = layout.can_fail.then(|| {
            code!(
                fn failure(&self) -> Option<runtime::outcome::Failure> {
                    Self::failure(self)
                }
            )
        });
        let (ty, name, side) = (self.message_type(id, code!('_)), &message.name, side(message.kind.side()));
        let (asked, sent) = match message
            .command
            .filter(|own| message.kind == Kind::Request && !self.model.commands[*own].is_duty)
            .map(|own| self.sent_method(own))
        {
            Some(None) => (Some(names::variant(name)).map(|variant| code!(, Asked::#variant)), None),
            sent => (None, sent),
        };
        code! {
            impl Message<Model> for #ty {
                runtime::named!(#name, #side #asked);
                #[inline]
                fn header(&self, #header_model: &Model) -> Header { #header }
                #failure
                #layouts
                #check_header
                #[inline]
                fn write_payload(&self, #model: &Model, #out: &mut impl Sink) -> Result<(), Error> { #write }
                #sent
            }
        }
    }

    /// The integer of the message's field that travels in this header field, if it has one.
    fn own_header_value(&self, layout: &Struct, id: HeaderId) -> Option<Code> {
        let field = layout.in_header(id)?;
        let name = names::field(&field.name);
        Some(self.to_integer(field.ty.number()?, code!(self.#name)))
    }

    /// The header that a message is sent with.
    fn usual_header(&self, message: MessageId) -> Code {
        let (own, layout) = (&self.model.messages[message], self.model.body(message));
        let field = |(id, field): (HeaderId, &HeaderField)| {
            let (name, fixed) = (names::field(&field.name), own.header.values(id).map(|values| hex(values[0])));
            let echoed = own.echoed.contains(&id).then(|| self.echo(own, id));
            let value = self.own_header_value(layout, id).or(fixed).or(echoed)?;
            Some(code!(#name: #value))
        };
        self.header_value(self.model.header.with_ids().filter_map(field).collect(), code!(#MODEL.blank()))
    }

    /// Notes in the model what the answers to a request depend on, if that is more than its header.
    fn sent_method(&self, command: CommandId) -> Option<Code> {
        let scope = Scope::members(code!(self), &self.model.request_body(command).fields);
        let keep = |(id, carried): (CarriedId, &Carried)| {
            let (name, value) =
                (self.carried_name(id), self.lookup(&Origin::Field(carried.path.clone()), &scope).value);
            code!(model.sent.#name = Some(#value);)
        };
        let kept: Code = self.model.carried.with_ids().filter(|(_, own)| own.command == command).map(keep).collect();
        let variant = names::variant(&self.model.commands[command].name);
        (!kept.is_empty()).then(|| {
            code!(fn sent(&self, model: &Model) -> Model { let mut model = model.asked(Asked::#variant, self.header(model)); #kept model })
        })
    }
}
