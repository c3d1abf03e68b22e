//! Each field of a frame beside its bytes.

use std::ops::Range;

use tagwire_runtime::write::{Sink, measure};
use tagwire_runtime::{Framing as _, Side};

use super::frame::{MAX_PARTS, Walk};
use super::{Interpreter, json, read};
use crate::ir::*;

/// One field of a frame.
#[derive(Debug, Clone)]
pub struct Row<'m> {
    /// Its dotted name.
    pub name: String,
    /// The wire bytes that it lies in. Bit fields share theirs.
    pub span: Range<usize>,
    /// A payload's field, and its type or that of its elements; `None` for a field of the frame.
    pub field: Option<(&'m Field, &'m Type)>,
    /// Its value.
    pub value: Value<'static>,
}

impl Interpreter {
    /// The fields of the frame that `bytes` begin with, in wire order. A payload that fits no message is one row.
    pub fn explain(&self, from: Side, bytes: &[u8]) -> Vec<Row<'_>> {
        let mut scratch = self.scratch();
        let found = self.model.framings[self.framing].layouts(from).iter().find_map(|layout| {
            let mut walk = Walk::<MAX_PARTS>::new(&self.model, layout);
            walk.read(&self.blank, bytes, &mut scratch).ok().map(|split| (layout, walk, split))
        });
        let Some((layout, walk, split)) = found else { return Vec::new() };
        let frame = split.frame(bytes, &scratch);
        // Where each plain byte of the wrap begins on the wire.
        let mut wire = Vec::new();
        if let Some(wrap) = &layout.wrap {
            wire.push(walk.places[*wrap.parts.start()].0 as usize);
            for byte in &scratch[..walk.places[wrap.parts.end() - 1].1 as usize] {
                let size = measure(|out| {
                    wrap.encoding.as_wrap().onto(out).u8(*byte);
                    Ok(())
                });
                wire.push(wire[wire.len() - 1] + size.unwrap_or(1));
            }
        }
        let mut rows = Vec::new();
        for (index, part) in layout.parts.iter().enumerate() {
            let (start, end) = (walk.places[index].0 as usize, walk.places[index].1 as usize);
            let on_wire = |span: Range<usize>| if part.wrapped { wire[span.start]..wire[span.end] } else { span };
            let row = |name: &str, value| Row { name: name.to_owned(), span: on_wire(start..end), field: None, value };
            match &part.piece {
                Piece::Open(_) | Piece::Close => {}
                Piece::Word(_, slots) => {
                    rows.extend(
                        slots
                            .iter()
                            .enumerate()
                            .map(|(at, slot)| row(&slot.name, Value::Number(walk.number(index, at).into()))),
                    );
                }
                Piece::Payload(_) => match self.decode(from, &frame) {
                    Ok(decoded) => {
                        let mut inner = Vec::new();
                        let _ = read::message(self, decoded.message, &frame, Some(&mut inner));
                        rows.extend(
                            inner
                                .into_iter()
                                .map(|row| Row { span: on_wire(start + row.span.start..start + row.span.end), ..row }),
                        );
                    }
                    Err(_) => rows.push(row(&part.name, Value::Bytes(frame.payload.to_vec().into()))),
                },
                _ => rows.extend((start < end).then(|| row(&part.name, Value::Absent))),
            }
        }
        rows
    }
}

/// A number, bytes or text within a message: its dotted name, its field, its own type and its value.
pub type Leaf<'v, 'a> = (String, &'v Field, &'v Type, &'v Value<'a>);

/// The leaves that a user sees. An empty list and a bare alternative count as leaves.
pub fn leaves<'v, 'a>(model: &'v Model, fields: &'v [Field], values: &'v [Value<'a>]) -> Vec<Leaf<'v, 'a>> {
    fn descend<'v, 'a>(model: &'v Model, (name, field, ty, value): Leaf<'v, 'a>, found: &mut Vec<Leaf<'v, 'a>>) {
        match (ty, value) {
            (Type::Struct(index), Value::Many(values)) => {
                let inner = leaves(model, &model.structs[*index].fields, values).into_iter();
                found.extend(inner.map(|(own, field, ty, value)| (format!("{name}.{own}"), field, ty, value)));
            }
            (Type::List(element, _), Value::Many(elements)) if !elements.is_empty() => {
                for (index, value) in elements.iter().enumerate() {
                    descend(model, (format!("{name}.{index}"), field, element, value), found);
                }
            }
            (Type::Choice(choice), Value::Choice(taken, value)) if choice.alternatives[*taken].is_visible() => {
                let field = &choice.alternatives[*taken];
                descend(model, (format!("{name}.{}", field.name), field, &field.ty, value), found);
            }
            _ => found.push((name, field, ty, value)),
        }
    }
    let mut found = Vec::new();
    for (field, value) in fields.iter().zip(values).filter(|(field, value)| json::is_shown(field, value)) {
        descend(model, (field.name.clone(), field, &field.ty, value), &mut found);
    }
    found
}

/// The first field in which two values of a message differ, and each one's value there.
pub fn first_difference(model: &Model, message: usize, one: &Value, other: &Value) -> Option<(String, String, String)> {
    let shown = |value: &Value| -> Vec<(String, String)> {
        let show = |(name, _, ty, value): Leaf| {
            let mut text = Vec::new();
            json::value(&mut text, model, ty, value);
            (name, String::from_utf8_lossy(&text).into_owned())
        };
        leaves(model, &model.body(message).fields, value.many()).into_iter().map(show).collect()
    };
    let (one, other) = (shown(one), shown(other));
    let at = (0..one.len().max(other.len())).find(|&at| one.get(at) != other.get(at))?;
    let value_of = |all: &[(String, String)], name: &str| {
        all.iter().find(|leaf| leaf.0 == name).map_or("left out".to_owned(), |leaf| leaf.1.clone())
    };
    let name = one
        .get(at)
        .into_iter()
        .chain(other.get(at))
        .map(|leaf| &leaf.0)
        .find(|name| value_of(&one, name) != value_of(&other, name))?;
    Some((name.clone(), value_of(&one, name), value_of(&other, name)))
}
