//! The data for the runtime's inventories: what to send when, and where the tags are.

use tagwire_runtime::Phase;

use super::Generator;
use super::code::{Code, FACTS, FRAME, MODEL, Name, code};
use super::expr::Scope;
use super::literals::{byte_array, decimal};
use super::procedures::REFUSAL;
use crate::interpret::Interpreter;
use crate::ir::*;
use crate::names::{self, ident};

const EACH: Name = Name("each");
const STEP: Name = Name("step");

const PHASES: [Phase; 3] = [Phase::Start, Phase::Round, Phase::Stop];

impl Generator<'_> {
    /// A method of `Inventory` that has a result for some of the steps, unless it has one for none.
    fn by_step(&self, name: Code, ty: Code, otherwise: Code, result: impl Fn(&Step) -> Option<Code>) -> Option<Code> {
        let mut arms = Code::default();
        for phase in PHASES {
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
            let variant = names::variant(&self.model.commands[step.request.command].name);
            let payload = self.spelt_payload(step.request.command, Some(step)).map(|bytes| byte_array(&bytes));
            let payload = payload.map_or(code!(()), |bytes| code!(&#bytes));
            let sent = code!(#turn::#how(Step_::#variant(#request, #payload)));
            let holds = step.condition.as_ref().map(|own| self.test(own, &scope));
            Some(holds.map(|holds| code!(if #holds { #sent } else { #turn::Skip })).unwrap_or(sent))
        });
        let repeats = self
            .by_step(code!(repeats), code!(bool), code!(false), |step| Some(self.test(step.again.as_ref()?, &scope)));
        let note = |(id, _): (CommandId, &Command)| self.note(id);
        let notes =
            Some(self.model.commands.with_ids().filter_map(note).collect::<Code>()).filter(|all| !all.is_empty());
        let notes = notes.map(|all| code!(fn note(&self, step: &Self::Step, frame: Option<&Frame<'_>>, facts: &mut runtime::engine::Facts) { #all }));
        let closes = self.model.inventory.closes_from.map(decimal);
        let closes = closes.map(|index| code!(fn closes_from(&self) -> Option<usize> { Some(#index) }));
        code!(#send #closes #repeats #notes)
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
            #[allow(irrefutable_let_patterns)]
            if let Step_::#variant(request, _) = step {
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
                    if let Ok(Incoming::Refusal(refusal, _)) = self.unasked(frame) { Some(refusal) } else { None }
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
        let variant = |(id, command): (CommandId, &Command)| {
            let (variant, request) =
                (names::variant(&command.name), self.message_type(command.request, code!('static)));
            let payload = self.spelt_payload(id, None).map_or(code!(()), |_| code!(&'static [u8]));
            code!(#variant(#request, #payload))
        };
        let (variants, own_reads): (Vec<_>, _) = (self.step_commands().map(variant).collect(), self.own_tag_reads());
        let asks = (!self.model.inventory.steps(Phase::Round).is_empty()).then(|| {
            code!(
                const ASKS: bool = true;
            )
        });
        code! {
            runtime::steps!(#(#variants),*);

            impl runtime::Inventory for Model {
                type Step = Step_;
                #asks
                #steps
                fn means_no_tag(&self, #refusal: &Refusal) -> bool { #is_empty }
                #unasked
                #departures
                fn tag_reads(&self, step: Option<&Self::Step>, frame: &Frame<'_>, each: &mut impl FnMut(TagRead)) -> Result<(), Error> {
                    let model = step.map_or(*self, |step| step.sent(self));
                    match model.incoming(frame) {
                        #arms
                        Ok(_) => Ok(()),
                        Err(error) => runtime::engine::lost_tags(error, |error| matches!(error.message, #(#titles)|*)),
                    }
                }
                #own_reads
            }
        }
    }

    fn steps_of(&self, command: CommandId) -> impl Iterator<Item = &Step> {
        let all = PHASES.into_iter().flat_map(|phase| self.model.inventory.steps(phase));
        all.filter(move |step| step.request.command == command)
    }

    /// The commands that an inventory sends.
    fn step_commands(&self) -> impl Iterator<Item = (CommandId, &Command)> {
        self.model.commands.with_ids().filter(|(id, _)| self.steps_of(*id).next().is_some())
    }

    /// A step's payload, or any step's, if all of the command's are known now and the code that writes them is larger.
    fn spelt_payload(&self, command: CommandId, step: Option<&Step>) -> Option<Vec<u8>> {
        let engine = Interpreter::new(self.model.clone());
        let all: Option<Vec<_>> = self.steps_of(command).map(|own| engine.constant_payload(&own.request)).collect();
        let long = all?.into_iter().find(|payload| payload.len() > 2)?;
        step.map_or(Some(long), |step| engine.constant_payload(&step.request))
    }

    /// The method that finds tags only in answers to a step, and in events.
    fn own_tag_reads(&self) -> Code {
        let lost = |messages: Vec<MessageId>| {
            let carriers = messages.into_iter().map(|own| &self.model.messages[own]).filter(|own| own.has_tags);
            let titles: Vec<_> = carriers.map(Message::title).collect();
            let test =
                if titles.is_empty() { code!(|_| false) } else { code!(|error| matches!(error.message, #(#titles)|*)) };
            code!(runtime::engine::lost_tags(error, #test))
        };
        let in_answer = |(_, command): (CommandId, &Command)| {
            let answers = [(command.reply(), code!(Reply(message))), (command.item, code!(Item(message, _)))];
            let carriers =
                answers.into_iter().filter(|(own, _)| own.is_some_and(|own| self.model.messages[own].has_tags));
            let arms: Code = carriers
                .map(|(_, own)| code!(Answer::#own => return message.tags(&self.after(request), #EACH),))
                .collect();
            let (variant, lost) = (names::variant(&command.name), lost(command.own_answers().collect()));
            code! {
                if let Some(Step_::#variant(request, _)) = #STEP {
                    match request.answer(self, #FRAME) {
                        #arms
                        Answer::Misfit(error) => return #lost,
                        Answer::Unrelated => {}
                        _ => return Ok(()),
                    }
                }
            }
        };
        let events: Vec<_> = self.model.events.iter().map(|event| event.message).collect();
        let carriers = events.iter().map(|own| &self.model.messages[*own]).filter(|own| own.has_tags);
        let variants: Vec<_> = carriers.map(|event| names::variant(&event.name)).collect();
        let arms: Code = variants.iter().map(|own| code!(Ok(Event::#own(event)) => event.tags(self, #EACH),)).collect();
        let (mut body, lost): (Code, _) = (self.step_commands().map(in_answer).collect(), lost(events));
        let others = code!(#[allow(unreachable_patterns)] Ok(_) => Ok(()), Err(error) => #lost,);
        body.extend([code!(match self.events(#FRAME).finish() { #arms #others })]);
        let [step, frame, each] = [STEP, FRAME, EACH].map(|name| body.parameter(name));
        code!(fn own_tag_reads(&self, #step: Option<&Step_>, #frame: &Frame<'_>, #each: &mut impl FnMut(TagRead)) -> Result<(), Error> { #body })
    }
}
