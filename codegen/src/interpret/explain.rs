//! Each field of a frame beside its bytes.

use std::ops::Range;

use tagwire_runtime::split::Split;
use tagwire_runtime::write::{Sink, measure};
use tagwire_runtime::{Framing as _, Side};

use super::Interpreter;
use super::frame::{LayoutWalk, MAX_PARTS};
use super::read::{self, Row};
use crate::ir::*;

impl Interpreter {
    /// The frame that `bytes` begin with, where no more bytes can come.
    pub fn split_whole(&self, from: Side, bytes: &[u8], scratch: &mut [u8]) -> Option<Split<Header>> {
        self.walk_whole(from, bytes, scratch).map(|(_, _, split)| split)
    }

    fn walk_whole(
        &self,
        from: Side,
        bytes: &[u8],
        scratch: &mut [u8],
    ) -> Option<(&Layout, LayoutWalk<'_, MAX_PARTS>, Split<Header>)> {
        self.framing().layouts(from).iter().find_map(|layout| {
            let mut walk = LayoutWalk::new(&self.model, layout);
            walk.read(&self.blank, bytes, scratch).ok().map(|split| (layout, walk, split))
        })
    }

    /// The fields of the frame that `bytes` begin with, in wire order. A payload that fits no message is one row.
    pub fn explain(&self, from: Side, bytes: &[u8]) -> Vec<Row<'_>> {
        let mut scratch = self.scratch();
        let Some((layout, walk, split)) = self.walk_whole(from, bytes, &mut scratch) else { return Vec::new() };
        let frame = split.frame(bytes, &scratch);
        // Where each plain byte of the wrap begins on the wire.
        let mut wire = Vec::new();
        if let Some(wrap) = &layout.wrap {
            wire.push(walk.place(wrap.parts.first).start);
            for byte in &scratch[..walk.place(PartId::at(wrap.parts.last.index() - 1)).end] {
                let size = measure(|out| {
                    wrap.encoding.as_wrap().onto(out).u8(*byte);
                    Ok(())
                });
                wire.push(wire[wire.len() - 1] + size.unwrap_or(1));
            }
        }
        let mut rows = Vec::new();
        for (id, part) in layout.parts.with_ids() {
            let Range { start, end } = walk.place(id);
            let on_wire = |span: Range<usize>| if part.wrapped { wire[span.start]..wire[span.end] } else { span };
            let row = |name: &str, value| Row { name: name.to_owned(), span: on_wire(start..end), field: None, value };
            match &part.kind {
                PartKind::Open(_) | PartKind::Close => {}
                PartKind::Word(_, slots) => {
                    rows.extend(slots.iter().enumerate().map(|(index, slot)| {
                        row(&slot.name, Value::Number(walk.number(SlotId { part: id, index }).into()))
                    }));
                }
                PartKind::Payload(_) => match self.decode(from, &frame) {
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
