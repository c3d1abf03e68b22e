//! The model's `Protocol` and `Codec`: its link, and telling which message a frame holds.

use super::Generator;
use super::code::{Code, FRAME, code};
use super::literals::{decimal, duration, hex, option};
use crate::ir::*;
use crate::names::{self, ident};

impl Generator<'_> {
    pub(super) fn protocol(&self) -> Code {
        let link = &self.model.link;
        let (baud, data, stop) = (decimal(link.baud), decimal(link.data_bits), decimal(link.stop_bits));
        let (parity, timeout, port) =
            (ident(&format!("{:?}", link.parity)), duration(link.timeout), option(link.port.map(decimal)));
        let events: Code = self.model.events.iter().map(|event| self.offer(event, code!(Event::from))).collect();
        let has_events = !events.is_empty();
        let events = if has_events { self.trial(code!(self), events, code!(trial)) } else { code!(Trial::new()) };
        let frame = events.parameter(FRAME);
        let distinct: Code = self.model.distinct_events.iter().map(|event| self.offer(event, code!(drop))).collect();
        let misfit = (!distinct.is_empty()).then(|| self.trial(code!(self), distinct, code!(misfit)));
        let misfit = misfit.map(|misfit| code!(fn event_misfit(&self, frame: &Frame<'_>) -> Option<Error> { #misfit }));
        let (conversation, tag_fault) = (self.conversation(), self.tag_fault());
        let addresses = self.model.address.map(|Address { field, broadcast }| {
            let wide =
                |address: Code| if self.model.header[field].bits > 32 { address } else { code!(#address.into()) };
            let (ours, found, broadcast) =
                (wide(code!(self.address)), wide(self.header_field(field)), option(broadcast.map(hex)));
            code! {
                fn addresses(&self, header: &Header) -> Option<runtime::engine::Addresses> {
                    Some(runtime::engine::Addresses { ours: #ours, broadcast: #broadcast, found: #found })
                }
            }
        });
        code! {
            impl Protocol for Model {
                type Error = Error;
                type Refusal = Refusal;
                type Event<'a> = Event<'a>;
                const HAS_EVENTS: bool = #has_events;
                fn link(&self) -> Link { const { Link::new(#baud, (#data, Parity::#parity, #stop), #timeout, #port) } }
                #[inline(always)]
                fn event<'a>(&self, frame: &Frame<'a>) -> Option<Self::Event<'a>> { self.events(frame).found() }
                #tag_fault
                #misfit
                #addresses
                #conversation
            }

            impl Model {
                #[inline(always)]
                fn events<'a>(&self, frame: &Frame<'a>) -> Trial<Event<'a>> { matching::shared(Self::try_events, self, frame) }
                #[inline(always)]
                fn try_events<'a>(&self, #frame: &Frame<'a>) -> Trial<Event<'a>> { #events }
            }
        }
    }

    /// What makes an `Incoming` of a candidate's message.
    fn incoming(&self, candidate: &Candidate) -> Code {
        let kind = self.model.messages[candidate.message].kind;
        let command =
            option(candidate.command.map(|command| &self.model.commands[command].name).map(|name| code!(#name)));
        match (kind, names::kind(kind), ident(kind.name())) {
            (Kind::Error, ..) => code!(|error| Incoming::Refusal(error.into(), #command)),
            (_, variant, own) => code!(|#own| Incoming::#variant(#own.into())),
        }
    }

    pub(super) fn codec(&self) -> Code {
        let requests = self.model.requests.iter().map(|request| self.offer(request, code!(Request::from)));
        let requests = self.trial(code!(self), requests.collect(), code!(finish));
        let events = (!self.model.events.is_empty())
            .then(|| code!(best.offer(true, |model, frame| model.events(frame).finish(), Incoming::Event);));
        let strays =
            self.model.unasked[self.model.events.len()..].iter().map(|one| self.offer(one, self.incoming(one)));
        let unasked = self.trial(code!(self), events.into_iter().chain(strays).collect(), code!(finish));
        let answer = |command: &Command| {
            let (variant, request, name) =
                (names::variant(&command.name), self.message_name(command.request), &command.name);
            code!(Asked::#variant => #request::answers(self, #FRAME).incoming(#name),)
        };
        let answers: Code = self.model.commands.iter().filter(|own| !own.is_duty).map(answer).collect();
        let [request_frame, answer_frame, unasked_frame] =
            [&requests, &answers, &unasked].map(|body| body.parameter(FRAME));
        let (name, max, write, configured) =
            (&self.model.name, decimal(self.model.max_frame()), self.write_frame(), self.configured());
        code! {
            impl Codec for Model {
                const NAME: &'static str = #name;
                const MAX_FRAME: usize = #max;
                type Request<'a> = Request<'a>;
                type Reply<'a> = Reply<'a>;
                type Item<'a> = Item<'a>;
                fn request<'a>(&self, #request_frame: &Frame<'a>) -> Result<Self::Request<'a>, Error> { #requests }
                #[inline(always)]
                fn incoming<'a>(&self, frame: &Frame<'a>) -> Result<Heard<'a>, Error> {
                    // Events are most of what a busy reader sends, so they have a short way of their own.
                    let event = if self.sent.command.is_none() { self.event(frame) } else { None };
                    if let Some(event) = event {
                        return Ok(Incoming::Event(event));
                    }
                    matching::read_aside(self, frame, |model, frame| model.answer(frame).unwrap_or_else(|| model.unasked(frame)))
                }
                #configured
                #write
            }

            type Heard<'a> = IncomingOf<'a, Model>;

            impl Model {
                fn answer<'a>(&self, #answer_frame: &Frame<'a>) -> Option<Result<Heard<'a>, Error>> {
                    match self.sent.command? { #answers }
                }
                /// What a frame is that answers no known request.
                fn unasked<'a>(&self, #unasked_frame: &Frame<'a>) -> Result<Heard<'a>, Error> { #unasked }
            }
        }
    }
}
