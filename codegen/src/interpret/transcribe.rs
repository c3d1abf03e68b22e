//! A short way from a payload to its JSON, for the flat events and items that make up most of a long capture.
//!
//! It takes only frames that it is sure of. All others, and all faults, are for [`Interpreter::decode`].

use tagwire_runtime::Frame;

use super::{Interpreter, json};
use crate::ir::*;

/// How many numbers and places a program can remember.
const SLOTS: usize = 32;
/// The most text in one step.
const TEXT: usize = 16;

/// One step of reading a payload and writing its JSON.
#[derive(Debug)]
enum Op {
    /// Writes so many of these bytes. Copying them all and cutting back is faster than a copy of varying size.
    Text([u8; TEXT], usize),
    /// Passes over these bytes.
    Constant(Vec<u8>),
    /// Reads a word for the numbers that follow.
    Word(Coding),
    /// Keeps the word's bits from this place up in a slot, and writes them if they are shown.
    Number { number: Number, shift: u32, slot: usize, is_shown: bool },
    /// Writes so many bytes, or all but so many. The expression reads slots.
    Bytes { size: Expr, all_but: bool },
    /// Keeps the number of bytes that remain in a slot.
    Mark(usize),
    /// Checks that the first slot holds the number of bytes since the second was marked.
    Measure(usize, usize),
}

/// A program for each message that can have one.
#[derive(Debug)]
pub struct Transcriber(Vec<Option<Vec<Op>>>);

/// A message that a frame probably holds, and the way to its JSON.
#[derive(Debug, Clone, Copy)]
pub struct Transcription<'a> {
    /// The message, and its command.
    pub candidate: &'a Candidate,
    program: &'a [Op],
}

impl Transcriber {
    /// Compiles the model's events and items.
    pub fn new(model: &Model) -> Self {
        let program = |message: &Message| {
            let mut compiler = Compiler { model, ops: Vec::new(), slots: 0 };
            (matches!(message.kind, Kind::Event | Kind::Item)
                && message.condition.is_none()
                && !model.structs[message.body].can_fail)
                .then_some(())?;
            compiler.structure(&model.structs[message.body]).map(|()| compiler.ops)
        };
        Self(model.messages.iter().map(program).collect())
    }

    /// The first message that a frame from the reader can be, if that has a program.
    pub fn find<'a>(&'a self, engine: &'a Interpreter, frame: &Frame<Header>) -> Option<Transcription<'a>> {
        let model = &*engine.model;
        let has_header = |candidate: &&Candidate| engine.header_fits(candidate, &frame.header);
        let answers = engine.pending().map_or(&[][..], |command| &model.commands[command].answers);
        let is_answer = answers.iter().any(|answer| has_header(&answer));
        let may_fit = |candidate: &&Candidate| {
            let shape = &model.body(candidate.message).shape;
            let holds =
                |&(at, mask, value): &(usize, u8, u8)| frame.payload.get(at).is_some_and(|byte| byte & mask == value);
            shape.contextual || (shape.lengths.contains(frame.payload.len()) && shape.constants.iter().all(holds))
        };
        let candidate = if is_answer { answers } else { &model.unasked }.iter().filter(has_header).find(may_fit)?;
        // An event among a command's answers only sends the search on to the unasked messages.
        let program = self.0[candidate.message].as_ref().filter(|_| !is_answer || candidate.command.is_some())?;
        Some(Transcription { candidate, program })
    }
}

impl Transcription<'_> {
    /// Writes the message's fields. `None` means that the payload is not this message, and leaves part of them written.
    pub fn write(self, out: &mut Vec<u8>, model: &Model, mut input: &[u8]) -> Option<()> {
        let (mut slots, mut word) = ([0_i64; SLOTS], 0);
        let gather = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
        for op in self.program {
            match op {
                Op::Text(text, len) => {
                    out.extend_from_slice(text);
                    out.truncate(out.len() - TEXT + len);
                }
                Op::Constant(bytes) => input = input.strip_prefix(bytes.as_slice())?,
                Op::Word(Coding::BigEndian(1)) => word = (*input.split_off_first()?).into(),
                Op::Word(Coding::BigEndian(size)) => word = input.split_off(..*size)?.iter().fold(0, gather),
                Op::Word(coding) => word = input.split_off(..coding.lengths().min)?.iter().rfold(0, gather),
                Op::Number { number, shift, slot, is_shown } => {
                    let value = number.extend(word >> shift & ones(number.bits));
                    slots[*slot] = value as i64;
                    if *is_shown {
                        json::number(out, model, number, value);
                    }
                }
                Op::Bytes { size, all_but } => {
                    let read = |leaf: &Expr| match leaf {
                        Expr::Read(Origin::Term(slot), ..) => Ok(slots[*slot]),
                        _ => Err(()),
                    };
                    let size = usize::try_from(size.constant().or_else(|| size.evaluate(&read).ok())?).ok()?;
                    json::hex(out, input.split_off(..if *all_but { input.len().checked_sub(size)? } else { size })?);
                }
                Op::Mark(slot) => slots[*slot] = input.len() as i64,
                Op::Measure(size, mark) => (slots[*size] == slots[*mark] - input.len() as i64).then_some(())?,
            }
        }
        input.is_empty().then_some(())
    }
}

struct Compiler<'m> {
    model: &'m Model,
    ops: Vec<Op>,
    slots: usize,
}

impl Compiler<'_> {
    fn text(&mut self, text: &str) {
        for byte in text.bytes() {
            match self.ops.last_mut() {
                Some(Op::Text(earlier, len @ ..TEXT)) => (earlier[*len], *len) = (byte, *len + 1),
                _ => self.ops.push(Op::Text([byte; TEXT], 1)),
            }
        }
    }

    fn structure(&mut self, layout: &Struct) -> Option<()> {
        // Each field has a slot for its value, and one for where what it measures starts.
        let (base, count) = (self.slots, layout.fields.len());
        self.slots = Some(base + 2 * count).filter(|slots| *slots <= SLOTS)?;
        let spans = layout.fields.iter().enumerate().filter_map(|(index, field)| match &field.role {
            Role::SizeOf(span) => Some((index, span)),
            _ => None,
        });
        let is_plain = |field: &Field| {
            field.presence == Presence::Always && !matches!(field.role, Role::Reserved | Role::Header(_))
        };
        layout.fields.iter().all(is_plain).then_some(())?;
        self.text("{");
        for (at, step) in layout.steps.iter().enumerate() {
            self.ops.extend(
                spans.clone().filter(|(_, span)| span.start == at).map(|(index, _)| Op::Mark(base + count + index)),
            );
            match step {
                Step::Field(index) => self.field(layout, *index, base)?,
                Step::Bits(coding, parts) => {
                    self.ops.push(Op::Word(*coding));
                    for part in parts {
                        let field = &layout.fields[part.field];
                        let number = field
                            .ty
                            .number()
                            .filter(|number| number.bits == part.width && !matches!(field.role, Role::Constant(_)))?;
                        self.key(layout, part.field);
                        self.ops.push(Op::Number {
                            number,
                            shift: part.shift,
                            slot: base + part.field,
                            is_shown: field.is_visible(),
                        });
                    }
                }
            }
            for (index, _) in spans.clone().filter(|(_, span)| span.end == at + 1) {
                layout.steps[..=at].iter().any(|step| step.holds(index)).then_some(())?;
                self.ops.push(Op::Measure(base + index, base + count + index));
            }
        }
        self.text("}");
        Some(())
    }

    fn key(&mut self, layout: &Struct, index: usize) {
        if layout.fields[index].is_visible() {
            let comma = if layout.fields[..index].iter().any(Field::is_visible) { "," } else { "" };
            self.text(&format!("{comma}\"{}\":", layout.fields[index].name));
        }
    }

    fn field(&mut self, layout: &Struct, index: usize, base: usize) -> Option<()> {
        let field = &layout.fields[index];
        self.key(layout, index);
        let sized = |size: &Expr, all_but| Some(Op::Bytes { size: in_slots(size, base)?, all_but });
        let op = match (&field.role, &field.ty, &field.room) {
            (Role::Constant(value), ..) => Op::Constant(value.bytes()?.to_vec()),
            (_, Type::Number(number), _) if field.shape.exact => {
                self.ops.push(Op::Word(number.coding));
                Op::Number { number: *number, shift: 0, slot: base + index, is_shown: field.is_visible() }
            }
            (_, Type::Bytes(Size::Fixed(size)), _) => sized(&Expr::Constant(*size as i64), false)?,
            (_, Type::Bytes(Size::Given(size)), _) | (_, Type::Bytes(Size::Rest), Room::Exactly(size)) => {
                sized(size, false)?
            }
            (_, Type::Bytes(Size::Rest), Room::AllBut(tail)) => sized(tail, true)?,
            (_, Type::Bytes(Size::Rest), Room::All) => sized(&Expr::Constant(0), true)?,
            (_, Type::Struct(inner), _) if !field.shape.flexible => return self.structure(&self.model.structs[*inner]),
            _ => return None,
        };
        self.ops.push(op);
        Some(())
    }
}

/// The expression with the slot as a term for each field of its own struct, if it reads nothing else.
fn in_slots(expr: &Expr, base: usize) -> Option<Expr> {
    Some(match expr {
        Expr::Constant(_) | Expr::Named(..) => expr.clone(),
        Expr::Read(Origin::Field(path), number, name) if path.len() == 1 => {
            Expr::Read(Origin::Term(base + path[0]), *number, name.clone())
        }
        Expr::Binary(operator, left, right) => Expr::binary(*operator, in_slots(left, base)?, in_slots(right, base)?),
        _ => return None,
    })
}
