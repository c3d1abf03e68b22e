//! A message that has been read from a frame.

use std::borrow::Cow;
use std::fmt;

use tagwire_codegen::interpret::{Decoded, Leaf, leaves};
use tagwire_codegen::ir;
use tagwire_runtime::TagRead;
use tagwire_runtime::outcome::Failure;

use crate::json::{self, Identity};
use crate::{CodecError, Error, Kind, Model, Side, Value, value};

/// A request, reply, item, error or event. It may borrow its bytes from the frame.
#[derive(Clone)]
pub struct Message<'a> {
    pub(crate) model: Model,
    pub(crate) decoded: Decoded<'a>,
    pub(crate) header: ir::Header,
    pub(crate) bytes: Cow<'a, [u8]>,
}

/// One of the numbers around a payload.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct HeaderValue<'a> {
    /// Its name.
    pub name: &'a str,
    /// Its value.
    pub value: u64,
    /// Whether it is its default, or is shown by a field of the message anyway.
    pub is_usual: bool,
}

impl HeaderValue<'_> {
    /// Those of a frame's header values that its message's name does not fix.
    pub(crate) fn all<'m>(
        model: &'m Model,
        from: Side,
        message: Option<Identity>,
        header: &ir::Header,
    ) -> Vec<HeaderValue<'m>> {
        let mut all = Vec::new();
        json::open_header(model.engine(), from, message, header, |id, field| {
            let is_shown = message.is_some_and(|own| model.ir().body(own.message).in_header(id).is_some());
            all.push(HeaderValue {
                name: &field.name,
                value: header[id],
                is_usual: is_shown || header[id] == field.default,
            });
        });
        all
    }
}

impl Message<'_> {
    /// What it is.
    #[inline]
    pub fn kind(&self) -> Kind {
        self.model.ir().messages[self.decoded.message].kind
    }

    /// The name of its command. An event has its own, and so has an error whose command is not known.
    pub fn name(&self) -> &str {
        self.identity().name(self.model.ir())
    }

    /// For an error, its own name.
    pub fn error(&self) -> Option<&str> {
        (self.kind() == Kind::Error).then(|| self.model.ir().messages[self.decoded.message].name.as_str())
    }

    /// For an error, what it means, in the manual's words and with its code.
    pub fn meaning(&self) -> Option<String> {
        self.error().map(|_| self.model.engine().meaning(self.decoded.message, &self.decoded.value))
    }

    /// Its frame, as it was on the wire.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Its fields, as [`Value::Fields`]. Lengths and constants are left out.
    pub fn fields(&self) -> Value<'_> {
        Value::of_fields(self.model.ir(), self.definition(), self.decoded.value.many())
    }

    /// The value of one field, by its dotted name, such as `tag.epc`.
    pub fn get(&self, path: &str) -> Option<Value<'_>> {
        self.fields().get(path).cloned()
    }

    /// Its fields for people: each dotted name, and the value with its unit. A list of numbers is one entry.
    pub fn shown(&self) -> Vec<(String, String)> {
        let mut all = leaves(self.model.ir(), self.definition(), self.decoded.value.many());
        // A repeated field that never came is as absent as an optional one.
        all.retain(|leaf| !(leaf.field.is_repeated && leaf.ty == &leaf.field.ty));
        let list_of = |leaf: &Leaf| {
            let (list, last) = leaf.name.rsplit_once('.')?;
            last.parse::<usize>().ok().map(|_| list.to_owned())
        };
        let entry = |run: &[Leaf]| {
            let values: Vec<_> =
                run.iter().map(|leaf| value::shown(self.model.ir(), leaf.field, leaf.ty, leaf.value)).collect();
            (list_of(&run[0]).unwrap_or(run[0].name.clone()), values.join(","))
        };
        all.chunk_by(|one, next| list_of(one).is_some() && list_of(one) == list_of(next)).map(entry).collect()
    }

    /// The values in its frame's header that its name does not fix, such as the reader's address.
    pub fn header(&self) -> Vec<HeaderValue<'_>> {
        HeaderValue::all(&self.model, self.kind().side(), Some(self.identity()), &self.header)
    }

    /// Calls `each` for every tag that it reports. Skip a read whose EPC is empty: it stands for bytes that are no EPC,
    /// where the client would give `Error::NoEpc`.
    pub fn tags(&self, mut each: impl FnMut(TagRead)) -> Result<(), CodecError> {
        self.model.engine().tags_in(&self.decoded, &mut each)
    }

    /// The first failure that it reports in its own fields, as an item may for one tag.
    pub fn failure(&self) -> Option<Failure> {
        self.model.engine().failure_in(&self.decoded)
    }

    /// Checks its values against the manual's ranges and rules.
    pub fn validate(&self) -> Result<(), Error> {
        self.model.engine().validate(self.decoded.message, &self.decoded.value).map_err(Error::OutOfRange)
    }

    /// The same message, borrowing nothing.
    pub fn into_owned(self) -> Message<'static> {
        let Decoded { message, command, interim, value } = self.decoded;
        let decoded = Decoded { message, command, interim, value: value.to_owned() };
        Message { model: self.model, decoded, header: self.header, bytes: self.bytes.into_owned().into() }
    }

    #[inline]
    pub(crate) fn identity(&self) -> Identity {
        Identity { message: self.decoded.message, command: self.decoded.command }
    }

    #[inline]
    pub(crate) fn definition(&self) -> &[ir::Field] {
        &self.model.ir().body(self.decoded.message).fields
    }
}

impl fmt::Debug for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Message")
            .field("kind", &self.kind())
            .field("name", &self.name())
            .field("fields", &self.fields())
            .finish()
    }
}
