//! The data for the runtime's procedures: inventories and uploads.

use tagwire_runtime::Phase;

use super::Generator;
use super::code::{Code, FACTS, MODEL, Name, code};
use super::data::Storage;
use super::expr::Scope;
use super::literals::{decimal, option};
use crate::ir::*;
use crate::names::{self, ident};

pub(super) const REFUSAL: Name = Name("refusal");

impl Generator<'_> {
    /// A request's value. Its computed numbers read the `scope`, and `other` can give any field another value.
    pub(super) fn request_value(
        &self,
        request: &FixedRequest,
        scope: &Scope,
        other: impl Fn(FieldId) -> Option<Code>,
    ) -> Code {
        let message = self.model.commands[request.command].request;
        let computed = |id: FieldId, field: &Field| {
            let (number, (_, expr)) = (field.ty.number()?, request.computed.iter().find(|own| own.0 == id)?);
            Some(self.of_integer(number, self.int(expr, scope).cast(&ident("i64"), &self.integer(number))))
        };
        let field =
            |(id, field): (FieldId, &Field)| match (names::field(&field.name), other(id).or(computed(id, field))) {
                (name, Some(value)) => code!(#name: #value),
                _ => self.field_value(field, &request.value.many()[id], Storage::Borrowed),
            };
        let name = self.message_name(message);
        self.struct_literal(
            self.model.messages[message].body,
            code!(#name),
            self.model.body(message).visible().map(field).collect(),
        )
    }

    pub(super) fn fixed_request(&self, request: &FixedRequest) -> Code {
        self.request_value(request, &Scope::default(), |_| None)
    }

    /// Whether `refusal` is this one.
    pub(super) fn is_error(&self, ErrorMatch { error, condition }: &ErrorMatch) -> Code {
        let variant = names::variant(&self.model.messages[*error].name);
        let scope = Scope { lenient: true, ..Scope::members(code!(error), &self.model.body(*error).fields) };
        let is_sure = |origin: &&Origin| {
            let Origin::Field(path) = origin else { return false };
            let is_plain = |field: &&Field| field.is_plain() && field.ty.number().is_some_and(|own| own.none.is_none());
            self.model.walk(scope.fields, path).iter().all(is_plain)
        };
        match condition.as_ref().map(|condition| self.test(condition, &scope)) {
            Some(holds) if condition.iter().flat_map(Expr::origins).all(|origin| is_sure(&origin)) => {
                code!(matches!(#REFUSAL, Refusal::#variant(error) if #holds))
            }
            Some(holds) => {
                code!(matches!(#REFUSAL, Refusal::#variant(error) if tag::given(|| Some(#holds)) == Some(true)))
            }
            None => code!(matches!(#REFUSAL, Refusal::#variant(_))),
        }
    }

    /// A method of `Inventory` that has a result for some of the steps, unless it has one for none.
    fn by_step(&self, name: Code, ty: Code, otherwise: Code, result: impl Fn(&Step) -> Option<Code>) -> Option<Code> {
        let mut arms = Code::default();
        for phase in [Phase::Start, Phase::Round, Phase::Stop] {
            for (index, step) in self.model.inventory.steps(phase).iter().enumerate() {
                let (phase, index) = (ident(&format!("{phase:?}")), decimal(index));
                arms.extend(result(step).map(|result| code!((Phase::#phase, #index) => #result,)));
            }
        }
        let body = (!arms.is_empty()).then(|| code!(Ok(match (phase, index) { #arms _ => #otherwise })))?;
        let (facts, body) = (body.parameter(FACTS), body.with_variable(MODEL, code!(self)));
        Some(
            code!(fn #name(&self, phase: Phase, index: usize, #facts: &runtime::engine::Facts) -> Result<#ty, Error> { #body }),
        )
    }

    /// The methods that say what to send when.
    fn steps(&self) -> Code {
        let (turn, scope) = (code!(runtime::engine::Turn), Scope::default());
        let send = self.by_step(code!(step), code!(#turn<Self::Step>), code!(#turn::End), |step| {
            let (request, how) =
                (self.fixed_request(&step.request), if step.is_optional { code!(Try) } else { code!(Send) });
            let sent = code!(#turn::#how(#request.into()));
            let holds = step.condition.as_ref().map(|own| self.test(own, &scope));
            Some(holds.map(|holds| code!(if #holds { #sent } else { #turn::Skip })).unwrap_or(sent))
        });
        let repeats = self
            .by_step(code!(repeats), code!(bool), code!(false), |step| Some(self.test(step.again.as_ref()?, &scope)));
        let note = |(id, _): (CommandId, &Command)| self.note(id);
        let notes =
            Some(self.model.commands.with_ids().filter_map(note).collect::<Code>()).filter(|all| !all.is_empty());
        let notes = notes.map(|all| code!(fn note(&self, step: &Self::Step, frame: Option<&Frame<'_>>, facts: &mut runtime::engine::Facts) { #all }));
        code!(#send #repeats #notes)
    }

    /// A statement that keeps or forgets what later steps need of this command's answer.
    fn note(&self, id: CommandId) -> Option<Code> {
        let command = &self.model.commands[id];
        let scope =
            Scope { lenient: true, ..Scope::members(code!(message), &self.model.body(command.last_answer()?).fields) };
        let (mut kept, mut forgotten) = (Code::default(), Code::default());
        for (fact, Carried { path, number, name, .. }) in self.model.facts().filter(|(_, own)| own.command == id) {
            let question = self
                .model
                .field_at(scope.fields, path)
                .ty
                .number()
                .map_or(Question::Size, |_| Question::OrZero(*number));
            let value = self.int(&Expr::Ask(question, Origin::Field(path.clone()), name.clone()), &scope);
            let value =
                if question == Question::Size { code!(tag::given(|| Some(#value)).unwrap_or(0)) } else { value };
            let fact = decimal(fact);
            kept.extend([code!(facts[#fact] = #value;)]);
            forgotten.extend([code!(facts[#fact] = 0;)]);
        }
        let (variant, answer) =
            (names::variant(&command.name), command.reply().map_or(code!(Item(message, _)), |_| code!(Reply(message))));
        (!kept.is_empty()).then(|| code! {
            if let Request::#variant(request) = step {
                match frame.map(|frame| request.answer(self, frame)) { Some(Answer::#answer) => { #kept } None => { #forgotten } _ => {} }
            }
        })
    }

    pub(super) fn inventory(&self) -> Code {
        if !self.model.reports_tags() {
            return Code::default();
        }
        let is_empty = Code::join(Operator::Or, self.model.inventory.empty.iter().map(|one| self.is_error(one)));
        let (steps, is_empty) = (self.steps(), is_empty.unwrap_or(code!(false)).with_variable(MODEL, code!(self)));
        let refusal = is_empty.parameter(REFUSAL);
        let carrier = |message: &Message| {
            let (kind, variant) = (names::kind(message.kind), names::variant(&message.name));
            (message.title(), code!(Ok(Incoming::#kind(#kind::#variant(message))) => message.tags(&model, each),))
        };
        let (titles, arms): (Vec<_>, Code) = self.model.messages.iter().filter(|own| own.has_tags).map(carrier).unzip();
        let unasked = self.model.messages_of(Kind::Error).next().map(|_| {
            code! {
                fn refusal(&self, frame: &Frame<'_>) -> Option<Refusal> {
                    if let Ok(Incoming::Refusal(refusal, _)) = self.incoming(frame) { Some(refusal) } else { None }
                }
            }
        });
        let gone = self.model.events_with(EventRole::Departure).map(|event| {
            let variant = names::variant(&self.model.messages[event].name);
            code!(if let Some(Event::#variant(event)) = self.event(frame) { event.tags(self, each)?; })
        });
        let departures = Some(gone.collect::<Code>()).filter(|all| !all.is_empty()).map(|all| {
            code!(fn departures(&self, frame: &Frame<'_>, each: &mut impl FnMut(TagRead)) -> Result<(), Error> { #all Ok(()) })
        });
        code! {
            impl runtime::Inventory for Model {
                type Step = Request<'static>;
                #steps
                fn means_no_tag(&self, #refusal: &Refusal) -> bool { #is_empty }
                #unasked
                #departures
                fn tag_reads(&self, step: Option<&Self::Step>, frame: &Frame<'_>, each: &mut impl FnMut(TagRead)) -> Result<(), Error> {
                    let model = step.map_or(*self, |step| self.after(step));
                    match model.incoming(frame) {
                        #arms
                        Ok(_) => Ok(()),
                        Err(error) => runtime::engine::lost_tags(error, |error| matches!(error.message, #(#titles)|*)),
                    }
                }
            }
        }
    }

    pub(super) fn upload(&self) -> Code {
        let Some(upload) = &self.model.upload else { return Code::default() };
        let request = self.model.commands[upload.request.command].request;
        let field = |(id, field): (FieldId, &Field)| match (names::field(&field.name), &field.name) {
            (name, _) if id == upload.data && name == "data" => code!(data),
            (name, _) if id == upload.data => code!(#name: data),
            (name, own) if Some(id) == upload.index => {
                code!(#name: index.try_into().or(Err(Error::new(#own, Problem::DoesNotFit)))?)
            }
            _ => self.field_value(field, &upload.request.value.many()[id], Storage::Borrowed),
        };
        let fields: Vec<_> = self.model.body(request).visible().map(field).collect();
        let (name, chunk_type) = (self.message_name(request), self.message_type(request, code!('a)));
        let last = upload.finish.as_ref().unwrap_or(&upload.request).command;
        let finish_type = self.message_type(self.model.commands[last].request, code!('static));
        let finish = option(upload.finish.as_ref().map(|finish| self.fixed_request(finish)));
        let (size, limit, index) =
            (decimal(upload.chunk), decimal(upload.limit), upload.index.map_or(code!(_), |_| code!(index)));
        code! {
            impl runtime::Upload for Model {
                type Chunk<'a> = #chunk_type;
                type Finish = #finish_type;
                fn chunk_size(&self) -> usize { #size }
                fn image_limit(&self) -> usize { #limit }
                fn chunk<'a>(&self, #index: usize, data: &'a [u8]) -> Result<Self::Chunk<'a>, Error> { Ok(#name { #(#fields),* }) }
                fn finish(&self) -> Option<Self::Finish> { #finish }
            }
        }
    }
}
