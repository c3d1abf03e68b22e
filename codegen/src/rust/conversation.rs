//! The model's part in a conversation: its sequence numbers, the events with a role, and the answers that the host owes.

use super::Generator;
use super::code::{Code, FRAME, HEADER, MODEL, Name, code};
use super::data::unsigned;
use super::expr::Scope;
use super::literals::hex;
use super::messages::with_header;
use crate::ir::*;
use crate::names::{self, ident};

const MESSAGE: Name = Name("message");

impl Generator<'_> {
    /// The methods of `Protocol` that this model needs for that.
    pub(super) fn conversation(&self) -> Code {
        [self.sequence(), self.roles(), self.duties()].into_iter().flatten().collect()
    }

    fn sequence(&self) -> Option<Code> {
        let Sequence { field, numbers } = self.model.sequence.as_ref()?;
        let (found, first, last) = (self.header_field(*field), hex(*numbers.start()), hex(*numbers.end()));
        let ty = unsigned(self.model.header[*field].bits);
        let current = code!(self.sequence_).cast(&ty, &ident("u64"));
        let next = code!(runtime::engine::next_number(#current, #first..=#last)).cast(&ident("u64"), &ty);
        Some(code! {
            fn count_request(&mut self) { self.sequence_ = #next; }
            fn is_current(&self, header: &Header) -> bool { #found == self.sequence_ }
        })
    }

    fn roles(&self) -> Option<Code> {
        let arm = |event: &Message| {
            let variant = names::variant(&event.name);
            Some(match event.role? {
                EventRole::Greeting => {
                    code!(Event::#variant(event) => Some(runtime::engine::Role::Greeting(Message::failure(&event))),)
                }
                other => {
                    let role = super::access::variant_of(other);
                    code!(Event::#variant(_) => Some(runtime::engine::Role::#role),)
                }
            })
        };
        let arms =
            Some(self.model.messages.iter().filter_map(arm).collect::<Code>()).filter(|arms| !arms.is_empty())?;
        let allow_unreachable = self
            .model
            .messages_of(Kind::Event)
            .all(|(_, event)| event.role.is_some())
            .then(|| code!(#[allow(unreachable_patterns)]));
        let has =
            |role, method: Code| self.model.events_with(role).next().map(|_| code!(fn #method(&self) -> bool { true }));
        let (greets, acknowledges) =
            (has(EventRole::Greeting, code!(greets)), has(EventRole::Ack, code!(acknowledges)));
        Some(code! {
            #greets
            #acknowledges
            fn role(&self, frame: &Frame<'_>) -> Option<runtime::engine::Role> { match self.event(frame)? { #arms #allow_unreachable _ => None } }
        })
    }

    fn duties(&self) -> Option<Code> {
        let duties = Some(self.model.duties.iter().map(|duty| self.duty(duty)).collect::<Code>())
            .filter(|all| !all.is_empty())?;
        let number = self.model.sequence.as_ref().map(|sequence| self.header_field(sequence.field));
        let model = number.map_or(code!(self), |number| code!(&Self { sequence_: #number, ..*self }));
        let body = with_header(duties.with_variable(MODEL, model));
        Some(code! {
            fn has_duties(&self) -> bool { true }
            fn write_answer(&self, #FRAME: &Frame<'_>, buffer: &mut [u8]) -> Option<(&'static str, Result<usize, Error>)> { #body None }
        })
    }

    /// A statement that returns the answer, if the frame asks for it.
    fn duty(&self, Duty { request, copied, to, condition }: &Duty) -> Code {
        let fields = to.as_ref().map_or(&[][..], |to| &self.model.body(to.message).fields);
        let (scope, name) = (Scope::members(code!(#MESSAGE), fields), &self.model.commands[request.command].name);
        let copy = |id: FieldId| {
            let own = names::field(&fields[copied.iter().find(|pair| pair.0 == id)?.1].name);
            Some(code!(#MESSAGE.#own))
        };
        let request = self.request_value(request, &scope, copy);
        let mut body = code!(return Some((#name, #request.write_request(#MODEL, buffer))););
        if let Some(holds) = condition.as_ref().map(|own| self.test(own, &Scope { lenient: true, ..scope.clone() })) {
            body = code!(if tag::given(|| Some(#holds)) == Some(true) { #body });
        }
        let Some(to) = to else { return body };
        let ty = self.message_name(to.message);
        body = match body.uses(MESSAGE) {
            true => code!(if let Ok(message) = #ty::decode(#MODEL, #FRAME) { #body }),
            false => code!(if #ty::decode(#MODEL, #FRAME).is_ok() { #body }),
        };
        self.fits(to).map(|fits| code!(if #fits { #body })).unwrap_or(body)
    }

    /// What an error has in a header field that it takes from the last request.
    pub(super) fn echo(&self, error: &Message, id: HeaderId) -> Code {
        let Some(relative) = error.relative.iter().find(|own| own.field == id) else {
            let name = names::field(&self.model.header[id].name);
            return code!(#MODEL.sent.header.#name);
        };
        let value =
            self.int(&relative.expr, &Scope::default()).cast(&ident("i64"), &unsigned(self.model.header[id].bits));
        code!({ let #HEADER = #MODEL.sent.header; #value })
    }
}
