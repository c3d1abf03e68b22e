//! Requests, from a command's name and `FIELD=VALUE` words.

use std::fmt;

use tagwire_codegen::interpret::{Input, InputError, Leaf, fill_field, fill_value, leaves, zero_value};
use tagwire_codegen::ir::{self, ById, CommandId, Field, FieldId, FixedRequest, MessageId};

use crate::assignment::{joined, singles};
use crate::{Assignment, Error, Model, text};

/// A command with the values of its request.
///
/// Only the [`Model`] that made it can send it, and clones of that, also with another address, framing or setting.
/// Any other model refuses it, even one that was opened from the same file.
#[derive(Debug, Clone)]
pub struct Request {
    pub(crate) model: Model,
    pub(crate) command: CommandId,
    pub(crate) value: ir::Value<'static>,
    /// The values that it was made from.
    given: Input,
}

/// Something in a request that is allowed, but may not do what was meant.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caution {
    /// The reader will ignore a field that was given.
    Ignored(String),
    /// A bare number would be another value if it had the field's unit.
    WireUnits(String),
}

impl fmt::Display for Caution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Ignored(text) | Self::WireUnits(text)) = self;
        f.write_str(text)
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Self::Field(error.to_string())
    }
}

impl Model {
    /// A request, from words such as `bank=tid` and `power=20dBm`, or other [`Assignment`]s. A field that is not given
    /// has its default.
    ///
    /// A bare number is in wire units. Bytes are hex, a list has commas, and a nested field has a dotted name.
    pub fn request(
        &self,
        command: &str,
        fields: impl IntoIterator<Item = impl Into<Assignment>>,
    ) -> Result<Request, Error> {
        let command = self.engine().command(command).map_err(Error::Choice)?;
        let given = joined(fields)?;
        let value = self.engine().fill(self.ir().commands[command].request, &given)?;
        Ok(Request { given, ..self.request_of(command, value) })
    }

    /// Like [`after`](Self::after), for a request of which you know only the fields that its answers depend on.
    pub fn replying_to(
        &self,
        command: &str,
        fields: impl IntoIterator<Item = impl Into<Assignment>>,
    ) -> Result<Self, Error> {
        let (model, id) = (self.ir(), self.engine().command(command).map_err(Error::Choice)?);
        let (body, words) = (&model.request_body(id).fields, Vec::from_iter(fields.into_iter().map(Into::into)));
        let given = match joined(words.clone())? {
            Input::Fields(given) if given.iter().all(|(name, _)| body.iter().any(|field| field.name == *name)) => given,
            // That names the unknown field.
            _ => return Ok(self.after(&self.request(command, words)?)),
        };
        let value = |(at, field): (FieldId, &Field)| {
            let is_needed = model.carried.iter().any(|carried| carried.command == id && carried.path[0] == at);
            match given.iter().find(|(name, _)| *name == field.name) {
                Some((_, input)) => {
                    fill_field(model, field, input).map_err(|error| Error::Field(format!("`{}`: {error}", field.name)))
                }
                None if is_needed && field.default.is_none() => {
                    fill_value(model, &field.ty, &Input::Fields(Vec::new()))
                        .map_err(|_| Error::Incomplete { command: command.to_owned(), field: field.name.clone() })
                }
                None => Ok(zero_value(model, field)),
            }
        };
        let values = body.with_ids().map(value).collect::<Result<_, _>>()?;
        Ok(self.after(&self.request_of(id, ir::Value::Many(values))))
    }

    /// A harmless request that the reader answers at once, if the definition names one.
    #[doc(hidden)]
    pub fn ping(&self) -> Option<Request> {
        self.ir().inventory.ping.as_ref().map(|ping| self.fixed_request(ping))
    }

    pub(crate) fn request_of(&self, command: CommandId, value: ir::Value<'static>) -> Request {
        Request { model: self.clone(), command, value, given: Input::None }
    }

    pub(crate) fn fixed_request(&self, request: &FixedRequest) -> Request {
        self.request_of(request.command, request.value.clone())
    }
}

impl Request {
    /// Its command's name.
    pub fn name(&self) -> &str {
        &self.definition().name
    }

    /// Whether what it does can't be undone. Ask the user before you send such a request.
    pub fn is_irreversible(&self) -> bool {
        self.definition().irreversible
    }

    /// Whether items can come before its end.
    pub fn has_items(&self) -> bool {
        self.definition().item.is_some()
    }

    /// Checks its values against the manual's ranges and rules, which encoding does not. A rule that names a
    /// setting takes that from the model that made the request.
    pub fn validate(&self) -> Result<(), Error> {
        self.model.engine().validate(self.message(), &self.value).map_err(Error::OutOfRange)
    }

    /// What to tell a person who has typed its fields.
    pub fn cautions(&self) -> Vec<Caution> {
        let mut typed = singles(String::new(), &self.given);
        typed.retain(|(_, input)| **input != Input::None && **input != Input::Text(String::new()));
        let is_within = |inner: &str, outer: &str| {
            inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let mut cautions = Vec::new();
        for (name, need) in self.model.engine().idle_fields(self.message(), &self.value) {
            if typed.iter().any(|(own, _)| is_within(own, &name) || is_within(&name, own)) {
                cautions.push(Caution::Ignored(format!(
                    "`{name}` changes nothing, as the reader ignores it unless `{need}`"
                )));
            }
        }
        let model = self.model.ir();
        for Leaf { name, field, .. } in leaves(model, &model.request_body(self.command).fields, self.value.many()) {
            let bare = typed.iter().find(|(own, _)| *own == name).and_then(|(_, typed)| match typed {
                Input::Text(digits) | Input::Number(digits) => text::number(digits).ok(),
                _ => None,
            });
            if let Some((number, (other, _))) = bare.and_then(|number| Some((number, field.other_reading(number)?))) {
                let meant = field.in_units(number);
                cautions.push(Caution::WireUnits(format!(
                    "`{name}={number}` is in wire units, and means {meant}; `{name}={other}` is another value"
                )));
            }
        }
        cautions
    }

    pub(crate) fn definition(&self) -> &ir::Command {
        &self.model.ir().commands[self.command]
    }

    pub(crate) fn message(&self) -> MessageId {
        self.definition().request
    }

    /// Its header, as `model` sends it.
    pub(crate) fn header(&self, model: &Model) -> ir::Header {
        model.engine().header(self.message(), None, &self.value)
    }
}
