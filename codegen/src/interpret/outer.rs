//! What a struct knows of the structs around it.

use super::Interpreter;
use crate::ir::{Expr, Header, Origin, Struct, Value};

/// The values of a struct's [`outer`](Struct::outer) numbers, as far as they are known. A message itself has none.
#[derive(Debug, Clone, Default)]
pub struct Outer(Vec<Option<i64>>);

impl Outer {
    /// Those of `inner`, a struct that follows the fields `earlier` in the one that these belong to.
    pub fn inside(&self, inner: &Struct, earlier: &[Value]) -> Self {
        Self(inner.outer.iter().map(|leaf| self.field(leaf, earlier)).collect())
    }

    /// The value of an expression in the struct that these belong to.
    pub fn evaluate(&self, engine: &Interpreter, expr: &Expr, earlier: &[Value]) -> Option<i64> {
        let header = Header::default();
        expr.evaluate(&|leaf| self.get(leaf).map_or_else(|| engine.leaf(leaf, earlier, &header), Ok)).ok()
    }

    /// The number, if `leaf` reads an outer one that is known.
    pub(super) fn get(&self, leaf: &Expr) -> Option<i64> {
        if let Expr::Read(Origin::Outer(index), ..) = leaf { *self.0.get(*index)? } else { None }
    }

    /// The number, if `leaf` reads an own or outer one that is known.
    pub(super) fn field(&self, leaf: &Expr, earlier: &[Value]) -> Option<i64> {
        match leaf {
            Expr::Read(Origin::Field(path), ..) => Some(Value::at(earlier, path)?.number()? as i64),
            _ => self.get(leaf),
        }
    }
}
