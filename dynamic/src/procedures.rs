//! Gives the runtime a [`Model`]'s data for tag access, configuration and probing.

use tagwire_codegen::interpret::Decoded;
use tagwire_codegen::ir::{self, FixedRequest, Rewrite};
use tagwire_runtime::access::{Access, Limits, Order, Selector, Task};
use tagwire_runtime::config::{Configure, Errand, Knob, Outline};
use tagwire_runtime::engine::turn_region;
use tagwire_runtime::{Answer, Command, Probe, Problem, TagRead};

use crate::config::{as_given, each_number};
use crate::{CodecError, Error, Frame, Message, Model, Request};

/// One value for each field of a message.
pub(crate) type Values = Vec<ir::Value<'static>>;

const NO_ACCESS: Limits = Limits {
    tasks: &[],
    selector: Selector::None,
    needs_pc: false,
    read_has_password: false,
    mask_bytes: 0,
    read_words: 1,
    write_words: 1,
};

fn unknown() -> CodecError {
    tagwire_runtime::Error::from(Problem::UnknownHeader).into()
}

impl Model {
    /// Checks that the manual lets the reader select a tag with this EPC.
    #[doc(hidden)]
    pub fn validate_epc(&self, epc: &[u8]) -> Result<(), Error> {
        let outcome = |epc: &[u8]| {
            let order = Order { epc, ..Order::new(Task::Read) };
            let mut requests =
                [Task::Select, Task::Read].into_iter().filter_map(|task| self.order(&Order { task, ..order }).ok());
            requests.try_for_each(|request| request.validate())
        };
        // What is wrong with any EPC is no fault of this one.
        outcome(&[0; 12]).map_or(Ok(()), |()| outcome(epc))
    }

    /// The reply or the item in a frame that answers `request`.
    fn answer_to<'a>(&self, request: &Request, frame: &Frame<'a>) -> Result<Message<'a>, CodecError> {
        match request.answer(self, frame) {
            Answer::Reply(Some(message)) | Answer::Item(message, _) => Ok(message),
            Answer::Misfit(error) => Err(error),
            _ => Err(unknown()),
        }
    }

    /// The values in a getter's reply.
    pub(crate) fn shown_by(&self, getter: &FixedRequest, reply: &Frame) -> Result<Values, CodecError> {
        let Decoded { message, value, .. } = self.answer_to(&self.fixed_request(getter), reply)?.decoded;
        Ok(as_given(self.ir(), &ir::Type::Struct(self.ir().messages[message].body), &value).many().to_vec())
    }

    pub(crate) fn setter(&self, rewrite: &Rewrite, values: Values) -> Request {
        self.request_of(rewrite.request.command, ir::Value::Many(values))
    }
}

/// A model whose definition has no `access` can do nothing.
impl Access for Model {
    type Order<'a> = Request;

    fn limits(&self) -> Limits<'_> {
        self.ir().access.as_ref().map_or(NO_ACCESS, ir::TagAccess::limits)
    }

    fn order(&self, order: &Order) -> Result<Request, CodecError> {
        let template = self.ir().access.as_ref().and_then(|access| access.template(order.task)).ok_or_else(unknown)?;
        Ok(self.request_of(template.request.command, template.values(self.ir(), order)))
    }

    fn reselect(&self, reply: &Frame) -> Result<Option<Request>, CodecError> {
        let found = self.ir().access.as_ref().and_then(|own| own.reselect.as_ref().zip(own.template(Task::Recall)));
        let Some((rewrite, recall)) = found else { return Ok(None) };
        Ok(Some(self.setter(rewrite, rewrite.values(self.ir(), &self.shown_by(&recall.request, reply)?))))
    }

    fn findings(
        &self,
        request: &Request,
        frame: &Frame,
        tag: &mut impl FnMut(TagRead),
        memory: &mut impl FnMut(&[u8]),
    ) -> Result<(), CodecError> {
        let (answer, command) = (self.answer_to(request, frame)?, request.definition());
        let is_read = |access: &&ir::TagAccess| {
            access.template(Task::Read).is_some_and(|read| read.request.command == request.command)
                && command.item.or(command.reply()) == Some(answer.decoded.message)
        };
        let found = self.ir().access.as_ref().filter(is_read);
        found.and_then(|own| ir::Value::at(answer.decoded.value.many(), &own.memory)?.bytes()).map(memory);
        answer.tags(tag)
    }
}

/// A model whose definition has no `config` has nothing to read or change.
impl Configure for Model {
    type Errand<'a> = Request;

    fn outline(&self) -> Outline<'_> {
        self.ir().config.outline()
    }

    fn errand(&self, block: usize, errand: Errand) -> Option<Request> {
        Some(self.fixed_request(self.ir().config.blocks.get(block)?.request(errand)?))
    }

    fn turned<R>(
        &self,
        knob: Knob,
        reply: &Frame,
        turn: &mut impl FnMut(i64) -> i64,
        then: impl FnOnce(&Request) -> R,
    ) -> Result<Option<R>, CodecError> {
        let (model, ir::Config { blocks, power, region, .. }) = (self.ir(), &self.ir().config);
        let (power, region) =
            (power.as_ref().filter(|_| knob == Knob::Power), region.as_ref().filter(|_| knob == Knob::Region));
        let place = power.map(|own| (own.block, own.setter)).or(region.map(|own| (own.block, own.setter)));
        let Some((block, rewrite)) = place.map(|(block, setter)| (&blocks[block], &blocks[block].setters[setter]))
        else {
            return Ok(None);
        };
        let (fields, mut shown) = (&model.body(block.reply).fields, self.shown_by(&block.getter, reply)?);
        for path in power.iter().flat_map(|power| &power.paths) {
            each_number(model, fields, &mut shown, path, &mut |number| *number = turn(*number as i64).into());
        }
        if let Some(region) = region {
            let mut own = ir::Value::at(&shown, &region.path).unwrap_or(&ir::Value::Absent);
            let chosen = turn_region(&mut own, &Vec::from_iter(&region.values), turn);
            chosen.into_iter().for_each(|chosen| region.choose(model, chosen, &mut shown));
        }
        Ok(Some(then(&self.setter(rewrite, rewrite.values(model, &shown)))))
    }
}

impl Probe for Model {
    type Question = Request;

    fn question(&self) -> Option<Request> {
        self.ir().probe.as_ref().map(|probe| self.fixed_request(&probe.request))
    }

    fn recognizes(&self, frame: &Frame) -> bool {
        let Some(ir::Probe { request, condition: Some(condition), .. }) = &self.ir().probe else { return true };
        self.shown_by(request, frame).is_ok_and(|shown| self.engine().holds(condition, &ir::Value::Many(shown)))
    }
}
