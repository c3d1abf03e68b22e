//! The data for tag access and probing, and what refusals say of a tag.

use tagwire_runtime::access::Task;
use tagwire_runtime::outcome::TagFault;

use super::Generator;
use super::code::{Code, FRAME, MODEL, Name, code};
use super::data::Storage;
use super::expr::Scope;
use super::literals::{decimal, hex};
use super::procedures::REFUSAL;
use crate::ir::*;
use crate::names::{self, ident};

const MEMORY: Name = Name("memory");

/// The variant of this name in one of the runtime's enums.
pub(super) fn variant_of(value: impl std::fmt::Debug) -> proc_macro2::Ident {
    ident(&format!("{value:?}"))
}

pub(super) fn some_fault(fault: TagFault) -> Code {
    let fault = variant_of(fault);
    code!(Some(runtime::outcome::TagFault::#fault))
}

impl Generator<'_> {
    /// `Protocol::tag_fault`.
    pub(super) fn tag_fault(&self) -> Option<Code> {
        let one = |(error, fault): &(ErrorMatch, TagFault)| {
            let (holds, fault) = (self.is_error(error), some_fault(*fault));
            code!(if #holds { return #fault; })
        };
        let tests = Some(self.model.faults.iter().map(one).collect::<Code>()).filter(|all| !all.is_empty())?;
        Some(code!(fn tag_fault(#REFUSAL: &Refusal) -> Option<runtime::outcome::TagFault> { #tests None }))
    }

    pub(super) fn access(&self) -> Option<Code> {
        let access = self.model.access.as_ref()?;
        let limits = access.limits;
        let (tasks, selector) = (Vec::from_iter(access.tasks.iter().map(variant_of)), variant_of(limits.selector));
        let [mask_bytes, read_words, write_words] =
            [limits.mask_bytes, limits.read_words, limits.write_words].map(decimal);
        let [needs_pc, read_has_password] = [limits.needs_pc, limits.read_has_password].map(variant_of);
        let arm = |(task, template): (_, &Template)| {
            let request = self.request_with(&template.request, &|path, field| {
                template.operands.iter().find(|own| own.0 == path).map(|(_, operand)| self.operand(*operand, field))
            });
            code!(access::Task::#task => Ok(Request::from(#request)),)
        };
        let arms: Code = tasks.iter().zip(&access.templates).map(arm).collect();
        let reselect = access.reselect.as_ref().zip(access.template(Task::Recall)).map(|(rewrite, recall)| {
            let (reply, request) =
                (self.reply_to(&recall.request, code!(self)), self.rewritten(rewrite, &recall.request, false));
            code! {
                fn reselect<'a>(&self, #FRAME: &Frame<'a>) -> Result<Option<Request<'a>>, Error> {
                    let reply = #reply?;
                    let request = #request;
                    Ok(Some(request.into()))
                }
            }
        });
        let findings = self.findings(access);
        Some(code! {
            impl runtime::access::Access for Model {
                type Order<'a> = Request<'a>;
                fn limits(&self) -> runtime::access::Limits<'_> {
                    use runtime::access::{Limits, Selector, Task};
                    Limits {
                        tasks: &[#(Task::#tasks),*],
                        selector: Selector::#selector,
                        needs_pc: #needs_pc,
                        read_has_password: #read_has_password,
                        mask_bytes: #mask_bytes,
                        read_words: #read_words,
                        write_words: #write_words,
                    }
                }
                fn order<'a>(&self, order: &runtime::access::Order<'a>) -> Result<Request<'a>, Error> {
                    use runtime::{access, engine::fit};
                    match order.task { #arms _ => Err(Problem::UnknownHeader.into()) }
                }
                #reselect
                #findings
            }
        })
    }

    /// The value of a field that takes this part of the `order`.
    fn operand(&self, operand: Operand, field: &Field) -> Code {
        let listed = |values: &[i64]| Vec::from_iter(values.iter().map(|value| hex(*value)));
        let (part, name) = (|| ident(&heck::AsSnakeCase(format!("{operand:?}")).to_string()), &field.name);
        let given = match operand {
            Operand::PrefixBits => code!(order.prefix.len() * 8),
            Operand::MaskBits => code!(order.mask.len() * 8),
            Operand::PasswordBytes => code!(&order.password.to_be_bytes()[..]),
            Operand::Crc | Operand::LockMask | Operand::LockAction | Operand::LockPayload => {
                let part = part();
                code!(order.#part())
            }
            Operand::LockBit(index) => {
                let index = decimal(index);
                return self.present(field, code!(order.lock_bit(#index)));
            }
            Operand::Area(values) => {
                let values = listed(&values);
                code!(order.area_among([#(#values),*]))
            }
            Operand::Action(values) => {
                let values = listed(&values);
                code!(order.action_among([#(#values),*]))
            }
            _ => {
                let part = part();
                code!(order.#part)
            }
        };
        let fitted = match field.ty.number() {
            Some(number @ Number { none: None, meaning: Meaning::Plain | Meaning::Enum(_), .. }) => {
                self.of_integer(number, code!(fit(#given, #name)?))
            }
            Some(number) => {
                let ty = self.integer(number);
                self.of_integer(number, code!(fit::<#ty>(#given, #name)?))
            }
            None => code!(fit(#given, #name)?),
        };
        self.present(field, fitted)
    }

    fn findings(&self, access: &TagAccess) -> Code {
        let read = access.template(Task::Read).map(|read| &self.model.commands[read.request.command]);
        let memory = read.and_then(|read| read.item.or(read.reply())).map(|answer| {
            let message = &self.model.messages[answer];
            let scope = Scope::members(code!(message), &self.model.body(answer).fields);
            let field = self.model.field_at(&self.model.body(answer).fields, &access.memory);
            let borrow = (!self.borrows(&field.ty, Storage::Borrowed)).then(|| code!(&));
            let hand_over =
                self.lookup(&Origin::Field(access.memory.clone()), &scope).with(|data| code!(#MEMORY(#borrow #data);));
            let (kind, variant) = (names::kind(message.kind), names::variant(&message.name));
            code!(if let Ok(Incoming::#kind(#kind::#variant(message))) = model.incoming(frame) { #hand_over })
        });
        code! {
            fn findings(&self, request: &Request<'_>, frame: &Frame<'_>, tag: &mut impl FnMut(TagRead), memory: &mut impl FnMut(&[u8])) -> Result<(), Error> {
                let model = self.after(request);
                #memory
                runtime::Inventory::tag_reads(&model, None, frame, tag)
            }
        }
    }

    pub(super) fn probe(&self) -> Option<Code> {
        let Some(Probe { request, reply, condition }) = &self.model.probe else {
            return self.model.events_with(EventRole::Greeting).next().map(|_| {
                code! {
                    impl runtime::Probe for Model {
                        type Question = Request<'static>;
                        fn question(&self) -> Option<Self::Question> { None }
                    }
                }
            });
        };
        let recognizes = condition.as_ref().map(|condition| {
            let scope = Scope { lenient: true, ..Scope::members(code!(reply), &self.model.body(*reply).fields) };
            let (holds, reply) = (self.test(condition, &scope), self.reply_to(request, code!(self)));
            let test = code!(tag::given(|| { let reply = #reply.ok()?; Some(#holds) }) == Some(true));
            let body = test.with_variable(MODEL, code!(self));
            code!(fn recognizes(&self, #FRAME: &Frame<'_>) -> bool { #body })
        });
        let (ty, request) = (
            self.message_type(self.model.commands[request.command].request, code!('static)),
            self.fixed_request(request),
        );
        Some(code! {
            impl runtime::Probe for Model {
                type Question = #ty;
                fn question(&self) -> Option<Self::Question> { Some(#request) }
                #recognizes
            }
        })
    }
}
