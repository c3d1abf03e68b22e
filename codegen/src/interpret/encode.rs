//! From a message to its header and its frame.

use tagwire_runtime::{Problem, Side};

use super::error::{Error, ErrorRef};
use super::{Interpreter, frame, write};
use crate::ir::*;

impl Interpreter {
    /// The header that a message is sent with. An error repeats values of `command`, or else of the pending request.
    pub fn header(&self, message: MessageId, command: Option<CommandId>, value: &Value) -> Header {
        let (mut header, own) = (self.blank, &self.model.messages[message]);
        let answers = command.or(self.pending()).map_or(&[][..], |command| &self.model.commands[command].answers);
        let fixed =
            answers.iter().find(|answer| answer.message == message).map_or(&own.header, |answer| &answer.header);
        for HeaderValues { field, values } in &fixed.fields {
            let asked = self.pending.as_ref().map(|pending| pending.header[*field]);
            header[*field] =
                asked.filter(|asked| own.echoed.contains(field) && values.contains(asked)).unwrap_or(values[0]);
        }
        for (field, value) in self.model.body(message).fields.iter().zip(value.many()) {
            if let (Role::Header(id), Value::Number(number)) = (&field.role, value) {
                header[*id] = *number as u64;
            }
        }
        header
    }

    /// A message's frame.
    pub fn encode(&self, message: MessageId, header: &Header, value: &Value) -> Result<Vec<u8>, Error> {
        let payload = write::message(self, message, header, value).map_err(|error| error.owned(&self.model))?;
        let message = &self.model.messages[message];
        self.encode_payload(message.kind.side(), message.header.layouts, header, &payload)
    }

    /// The payload of a request, if that is the same for every model's settings.
    pub(crate) fn constant_payload(&self, request: &FixedRequest) -> Option<Vec<u8>> {
        let id = self.model.commands[request.command].request;
        let is_constant = request.computed.is_empty()
            && !self.model.body(id).shape.contextual
            && self.model.messages[id].condition.is_none();
        write::message(self, id, &self.blank, &request.value).ok().filter(|_| is_constant)
    }

    /// A frame around any payload, in the first of `layouts` that holds it.
    pub fn encode_payload(
        &self,
        from: Side,
        layouts: LayoutSet,
        header: &Header,
        payload: &[u8],
    ) -> Result<Vec<u8>, Error> {
        let is_asked = |name: LayoutId| name == LayoutId::FIRST || header.layout.is_none_or(|only| name == only);
        let mut outcome = Err(ErrorRef::from(Problem::UnknownHeader));
        for layout in self.framing().layouts(from).iter().filter(|own| layouts.contains(own.name) && is_asked(own.name))
        {
            outcome = outcome.or_else(|_| frame::write(&self.model, layout, header, payload));
        }
        outcome.map_err(|error| error.owned(&self.model))
    }
}
