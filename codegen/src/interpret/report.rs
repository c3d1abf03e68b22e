//! What a message reports: a refusal's meaning, a failure in its fields, and tags.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Mutex, PoisonError};

use tagwire_runtime::engine::{self, TagParts};
use tagwire_runtime::outcome::{Failure, TagFault};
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
    pub fn means_no_tag(&self, error: &Decoded) -> bool {
        self.model.inventory.empty.iter().any(|empty| self.is_error(error, empty))
    }

    /// What an error says of a tag.
    pub fn tag_fault(&self, error: &Decoded) -> Option<TagFault> {
        self.model.faults.iter().find(|(own, _)| self.is_error(error, own)).map(|own| own.1)
    }

    fn is_error(&self, Decoded { message, value, .. }: &Decoded, ErrorMatch { error, condition }: &ErrorMatch) -> bool {
        error == message && condition.iter().all(|condition| self.holds(condition, value))
    }

    /// Whether a condition on a message's fields holds, and names none that is absent.
    pub fn holds(&self, condition: &Expr, message: &Value) -> bool {
        self.evaluate_among(condition, message.many(), &[]).is_some_and(|holds| holds != 0)
    }

    /// The tags in a frame from the reader.
    pub fn tag_reads(&self, frame: &Frame<Header>, each: &mut impl FnMut(TagRead)) -> Result<(), Error> {
        let has_tags = |error: &ErrorRef| error.message.is_some_and(|message| self.model.messages[message].has_tags);
        match self.try_decode(Side::Reader, frame) {
            Ok(decoded) => self.tags_in(&decoded, each),
            Err(error) => engine::lost_tags(error, has_tags).map_err(|error| error.owned(&self.model)),
        }
    }

    /// The tags in a message. One whose bytes are no EPC comes as an empty read.
    pub fn tags_in(&self, decoded: &Decoded, each: &mut impl FnMut(TagRead)) -> Result<(), Error> {
        if self.model.messages[decoded.message].has_tags { self.tags_named(decoded, each) } else { Ok(()) }
    }

    /// The same, whether or not they are reads. Those of a departure aren't.
    pub fn tags_named(&self, decoded: &Decoded, each: &mut impl FnMut(TagRead)) -> Result<(), Error> {
        self.tags_within(&Type::Struct(self.model.messages[decoded.message].body), &decoded.value, TagParts::NONE, each)
    }

    /// The tags in a value, of which the structs around it have said `shared`.
    fn tags_within(
        &self,
        ty: &Type,
        value: &Value,
        shared: TagParts,
        each: &mut impl FnMut(TagRead),
    ) -> Result<(), Error> {
        match (ty, value) {
            _ if !self.model.holds_tags(ty) => Ok(()),
            (Type::Struct(id), Value::Many(values)) => match &self.model.structs[*id] {
                Struct { tag: Some(tag), .. } if !tag.epc.is_empty() => self.own_tags(tag, values, shared, each),
                Struct { tag, fields, .. } => {
                    let shared = tag.as_ref().map_or(shared, |tag| self.tag_parts(tag, values, &[], shared));
                    fields
                        .iter()
                        .zip(values)
                        .try_for_each(|(field, own)| self.tags_within(&field.ty, own, shared, each))
                }
            },
            (Type::List(element, _), Value::Many(all)) => {
                all.iter().try_for_each(|own| self.tags_within(element, own, shared, each))
            }
            (Type::Choice(choice), Value::Choice(taken, own)) => {
                self.tags_within(&choice.alternatives[*taken].ty, own, shared, each)
            }
            _ => Ok(()),
        }
    }

    fn own_tags(
        &self,
        tag: &Tag,
        fields: &[Value],
        shared: TagParts,
        each: &mut impl FnMut(TagRead),
    ) -> Result<(), Error> {
        let elements = match &tag.each {
            Some(path) => Value::at(fields, path).map_or(&[][..], Value::many),
            None => &[Value::Absent],
        };
        for element in elements {
            let element = if let Value::Many(members) = element { members } else { std::slice::from_ref(element) };
            let epc = tag.epc.iter().find_map(|EpcPlace { origin, number }| {
                let found = match origin {
                    Origin::Element(path) => Value::at(element, path),
                    Origin::Field(path) => Value::at(fields, path),
                    _ => None,
                }?;
                let Some(number) = number else { return found.bytes().map(Cow::from) };
                let card = found.number().filter(|card| number.none != Some(*card))?.to_be_bytes();
                Some(card[card.len() - number.bits.div_ceil(8) as usize..].to_vec().into())
            });
            if let Some(epc) = epc {
                self.tag_parts(tag, fields, element, shared).tell(epc, each)?;
            }
        }
        Ok(())
    }

    fn tag_parts(&self, tag: &Tag, fields: &[Value], element: &[Value], mut parts: TagParts) -> TagParts {
        let number = |expr: &Expr| self.evaluate_among(expr, fields, element);
        for (part, expr) in tag.numbers.iter().rev() {
            let slot = match part {
                TagPart::Pc => &mut parts.pc,
                TagPart::Crc => &mut parts.crc,
                TagPart::RssiDbm => &mut parts.rssi_dbm,
                TagPart::RssiRaw => &mut parts.rssi_raw,
                TagPart::RssiHundredths => &mut parts.rssi_hundredths,
                TagPart::Antenna => &mut parts.antenna,
                TagPart::FrequencyKhz => &mut parts.frequency_khz,
            };
            *slot = number(expr).or(*slot);
        }
        TagParts { is_epc: tag.condition.as_ref().and_then(number).map(|holds| holds != 0).or(parts.is_epc), ..parts }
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
                let fault = field.means.iter().find(|own| own.0 == *code).map(|own| own.1);
                Some(Failure::new(leaked(&field.name), *code, name, meaning).of_tag(fault))
            },
        )
    }
}
