//! Failures that a message reports in its own fields.

use tagwire_runtime::outcome::Failure;

use super::client::intern;
use super::{Decoded, Interpreter, leaves};
use crate::ir::{Meaning, Type, Value};

impl Interpreter {
    /// The first field that has none of its `success` values.
    pub fn failure_in(&self, decoded: &Decoded) -> Option<Failure> {
        let body = Some(self.model.body(decoded.message)).filter(|body| body.can_fail)?;
        leaves(&self.model, &body.fields, decoded.value.many()).into_iter().find_map(|(_, field, ty, value)| {
            let (Type::Number(number), Value::Number(code)) = (ty, value) else { return None };
            if field.success.is_empty() || field.success.contains(code) {
                return None;
            }
            let named =
                if let Meaning::Enum(index) = number.meaning { self.model.enums[index].named(*code) } else { None };
            let (name, meaning) = named.map(|named| (intern(&named.name), intern(named.meaning()))).unzip();
            Some(Failure::new(intern(&field.name), *code, name, meaning))
        })
    }
}
