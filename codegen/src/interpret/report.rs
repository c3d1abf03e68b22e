//! What a message reports: a refusal's meaning, a failure in its fields, and tags.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use tagwire_runtime::engine::{self, TagParts};
use tagwire_runtime::outcome::Failure;
use tagwire_runtime::{self as runtime, Frame, Side, TagRead};

use super::error::ErrorRef;
use super::{Decoded, Error, Interpreter, Leaf, leaves};
use crate::ir::*;

/// The client's errors outlive the model, so they name commands by `&'static str`. Each name is leaked once.
pub fn leaked(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let interned = names.get(name).copied().unwrap_or_else(|| name.to_owned().leak());
    names.insert(interned);
    interned
}

impl Interpreter {
    /// What an error message means, in the manual's words and with its code.
    pub fn meaning(&self, error: MessageId, value: &Value) -> String {
        struct Described<'a>(&'a str, Option<i128>, &'a str);
        impl fmt::Display for Described<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                runtime::describe_refusal(self.0, self.1, self.2, f)
            }
        }
        let (message, reason) = (&self.model.messages[error], self.model.body(error).reason());
        let code = reason.and_then(|reason| value.many().get(reason.field.index())?.number());
        let named = reason.zip(code).and_then(|(reason, code)| self.model.enums[reason.values].named(code));
        Described(&message.name, code, named.map_or(message.about.doc.as_str(), Named::meaning)).to_string()
    }

    /// Whether an error only means that no tag answered.
    pub fn means_no_tag(&self, Decoded { message, value, .. }: &Decoded) -> bool {
        let holds =
            |condition: &Expr| self.evaluate_among(condition, value.many(), &[]).is_some_and(|holds| holds != 0);
        self.model
            .inventory
            .empty
            .iter()
            .any(|empty| empty.error == *message && empty.condition.as_ref().is_none_or(holds))
    }

    /// The tags in a frame from the reader.
    pub fn tag_reads(&self, frame: &Frame<Header>, each: &mut impl FnMut(TagRead)) -> Result<(), Error> {
        let has_tags =
            |error: &ErrorRef| error.message.is_some_and(|message| self.model.messages[message].tag.is_some());
        match self.try_decode(Side::Reader, frame) {
            Ok(decoded) => self.tags_in(&decoded, each),
            Err(error) => engine::lost_tags(error, has_tags).map_err(|error| error.owned(&self.model)),
        }
    }

    /// The tags in a message. One whose bytes are no EPC comes as an empty read.
    pub fn tags_in(&self, decoded: &Decoded, each: &mut impl FnMut(TagRead)) -> Result<(), Error> {
        let Some(tag) = &self.model.messages[decoded.message].tag else { return Ok(()) };
        let fields = decoded.value.many();
        let elements = match &tag.each {
            Some(path) => Value::at(fields, path).map_or(&[][..], Value::many),
            None => &[Value::Absent],
        };
        for element in elements {
            let number = |expr: &Option<Expr>| self.evaluate_among(expr.as_ref()?, fields, element.many());
            let epc = match &tag.epc {
                Origin::Element(path) => Value::at(element.many(), path),
                Origin::Field(path) => Value::at(fields, path),
                _ => None,
            };
            let Some(epc) = epc.and_then(Value::bytes) else { continue };
            let parts = TagParts {
                epc,
                pc: number(&tag.pc),
                crc: number(&tag.crc),
                rssi_dbm: number(&tag.rssi_dbm),
                rssi_raw: number(&tag.rssi_raw),
                antenna: number(&tag.antenna),
                frequency_khz: number(&tag.frequency_khz),
                is_epc: number(&tag.condition).map(|holds| holds != 0),
            };
            each(parts.read()?);
        }
        Ok(())
    }

    /// The first field that has none of its `success` values.
    pub fn failure_in(&self, decoded: &Decoded) -> Option<Failure> {
        let body = Some(self.model.body(decoded.message)).filter(|body| body.can_fail)?;
        leaves(&self.model, &body.fields, decoded.value.many()).into_iter().find_map(
            |Leaf { field, ty, value, .. }| {
                let (Type::Number(number), Value::Number(code)) = (ty, value) else { return None };
                if field.success.is_empty() || field.success.contains(code) {
                    return None;
                }
                let named = number.enumeration().and_then(|id| self.model.enums[id].named(*code));
                let (name, meaning) = named.map(|named| (leaked(&named.name), leaked(named.meaning()))).unzip();
                Some(Failure::new(leaked(&field.name), *code, name, meaning))
            },
        )
    }
}
