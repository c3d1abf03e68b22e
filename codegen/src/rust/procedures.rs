//! The data for the runtime's procedures: tag reads, inventories and uploads.

use super::Generator;
use super::code::{Code, MODEL, Name, code};
use super::data::Storage;
use super::expr::Scope;
use super::literals::{decimal, option};
use crate::ir::*;
use crate::names::{self, ident};

const ELEMENT: Name = Name("element");
const PHASE: Name = Name("phase");
const REFUSAL: Name = Name("refusal");

impl Generator<'_> {
    /// The method that hands over the tags in a message.
    pub(super) fn tag_method(&self, message: MessageId) -> Option<Code> {
        let (tag, fields) = (self.model.messages[message].tag.as_ref()?, &self.model.body(message).fields);
        let list = tag.each.as_ref().map(|path| self.model.field_at(fields, path));
        let scope = Scope {
            element: list.map_or(&[], |list| list.ty.element().members(self.model)),
            element_owner: Some(code!(#ELEMENT)),
            lenient: true,
            ..Scope::members(code!(self), fields)
        };
        let mut body = self.lookup(&tag.epc, &scope).with(|epc| self.tag_read(tag, epc, &scope));
        if let Some(path) = &tag.each {
            let element = body.parameter(ELEMENT);
            body =
                self.lookup(&Origin::Field(path.clone()), &scope).with(|list| code!(for #element in #list { #body }));
        }
        let model = body.parameter(MODEL);
        Some(
            code!(pub(super) fn tags(&self, #model: &Model, each: &mut impl FnMut(TagRead)) -> Result<(), Error> { #body Ok(()) }),
        )
    }

    /// Statements that hand over one tag.
    fn tag_read(&self, tag: &Tag, epc: Code, scope: &Scope) -> Code {
        let Tag { pc, crc, rssi_dbm, rssi_raw, antenna, frequency_khz, condition, .. } = tag;
        let numbers = [
            ("pc", pc),
            ("crc", crc),
            ("rssi_dbm", rssi_dbm),
            ("rssi_raw", rssi_raw),
            ("antenna", antenna),
            ("frequency_khz", frequency_khz),
        ];
        let numbers = numbers.into_iter().filter_map(|(name, expr)| Some((name, self.int(expr.as_ref()?, scope))));
        let set = |(name, value): (&str, Code)| {
            let name = ident(name);
            code!(parts.#name = tag::given(|| Some(#value));)
        };
        let parts: Code =
            numbers.chain(condition.iter().map(|holds| ("is_epc", self.test(holds, scope)))).map(set).collect();
        let changed = (!parts.is_empty()).then(|| code!(mut));
        code!(let #changed parts = runtime::engine::TagParts::of(&#epc); #parts each(parts.read()?);)
    }

    fn fixed_request(&self, request: &FixedRequest) -> Code {
        self.message_value(self.model.commands[request.command].request, &request.value)
    }

    /// Whether `refusal` is this one.
    fn is_no_tag(&self, NoTag { error, condition }: &NoTag) -> Code {
        let variant = names::variant(&self.model.messages[*error].name);
        let scope = Scope { lenient: true, ..Scope::members(code!(error), &self.model.body(*error).fields) };
        match condition.as_ref().map(|condition| self.test(condition, &scope)) {
            Some(holds) => {
                code!(matches!(#REFUSAL, Refusal::#variant(error) if tag::given(|| Some(#holds)) == Some(true)))
            }
            None => code!(matches!(#REFUSAL, Refusal::#variant(_))),
        }
    }

    /// The body of `Inventory::steps`. Every phase has an array of the same length, as they must have one type.
    fn steps(&self) -> Code {
        let Inventory { start, round, stop, .. } = &self.model.inventory;
        let most = start.len().max(round.len()).max(stop.len());
        if most == 0 {
            return code!(Ok(core::iter::empty()));
        }
        let step = |step: &FixedRequest| {
            let (request, holds) =
                (self.fixed_request(step), step.condition.as_ref().map(|own| self.test(own, &Scope::default())));
            holds.map_or(code!(Some(#request.into())), |holds| code!((#holds).then_some(#request.into())))
        };
        let [start, round, stop] = [start, round, stop].map(|steps| {
            let steps: Vec<_> = (0..most).map(|at| steps.get(at).map_or(code!(None), step)).collect();
            code!([#(#steps),*])
        });
        let count = decimal(most);
        let body = code! {
            let steps: [Option<Self::Step>; #count] = match #PHASE { Phase::Start => #start, Phase::Round => #round, Phase::Stop => #stop, };
            Ok(steps.into_iter().flatten())
        };
        body.with_variable(MODEL, code!(self))
    }

    pub(super) fn inventory(&self) -> Code {
        if !self.model.reports_tags() {
            return Code::default();
        }
        let is_empty = Code::join(Operator::Or, self.model.inventory.empty.iter().map(|one| self.is_no_tag(one)));
        let (steps, is_empty) = (self.steps(), is_empty.unwrap_or(code!(false)).with_variable(MODEL, code!(self)));
        let (phase, refusal) = (steps.parameter(PHASE), is_empty.parameter(REFUSAL));
        let carrier = |message: &Message| {
            let (kind, variant) = (names::kind(message.kind), names::variant(&message.name));
            (message.title(), code!(Ok(Incoming::#kind(#kind::#variant(message))) => message.tags(&model, each),))
        };
        let (titles, arms): (Vec<_>, Code) =
            self.model.messages.iter().filter(|own| own.tag.is_some()).map(carrier).unzip();
        code! {
            impl runtime::Inventory for Model {
                type Step = Request<'static>;
                fn steps(&self, #phase: Phase) -> Result<impl Iterator<Item = Self::Step>, Error> { #steps }
                fn means_no_tag(&self, #refusal: &Refusal) -> bool { #is_empty }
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
