//! Reads and writes of a tag's memory and the reader's own.

use std::ops::Range;

use tagwire_codegen::ir::*;

use super::compose::{Draft, Exchange};
use crate::Tag;

/// The reader's own memory has every address that 16 bits can give.
const OWN_BYTES: usize = 0x1_0000;

/// Which tags a command goes to.
#[derive(Debug, Clone, Default)]
pub(super) enum Selection {
    #[default]
    Any,
    Epc(Vec<u8>),
    Mask {
        bank: usize,
        pointer: usize,
        bits: usize,
        mask: Vec<u8>,
    },
}

impl Selection {
    pub fn takes(&self, tag: &Tag) -> bool {
        let bit = |bytes: &[u8], at: usize| Some(bytes.get(at / 8)? >> (7 - at % 8) & 1);
        match self {
            Self::Any => true,
            Self::Epc(epc) => tag.epc() == epc,
            Self::Mask { bank, pointer, bits, mask } => tag
                .bank(*bank)
                .is_some_and(|bank| (0..*bits).all(|at| bit(bank, pointer.saturating_add(at)) == bit(mask, at))),
        }
    }
}

/// Where a request reads or writes.
pub(super) struct Transfer {
    /// `None` for the reader's own memory.
    pub bank: Option<usize>,
    pub bytes: Range<usize>,
    /// What to write; `None` for a read.
    pub data: Option<Vec<u8>>,
}

impl Exchange {
    /// The tags that the first of `picks` that applies names.
    pub fn selection(&self, picks: &[Pick]) -> Option<Selection> {
        picks.iter().filter(|pick| self.allows(&pick.condition)).find_map(|pick| {
            let bytes = Value::at(&self.request, &pick.by)?.bytes().filter(|bytes| !bytes.is_empty())?.to_vec();
            let Some(bank) = self.count(&pick.bank) else { return Some(Selection::Epc(bytes)) };
            let bits = self.count(&pick.bits).unwrap_or(usize::MAX).min(bytes.len() * 8);
            Some(Selection::Mask { bank, pointer: self.count(&pick.pointer).unwrap_or(0), bits, mask: bytes })
        })
    }

    /// Does to one tag what the command does, but for removing a dead one. Returns what it has read.
    pub fn act_on(
        &self,
        tag: &mut Tag,
        does: &Behaviour,
        transfer: Option<&Transfer>,
    ) -> Result<Option<Vec<u8>>, Cause> {
        let given = does.password.as_ref().and_then(|path| Value::at(&self.request, path));
        let gather = |bytes: &[u8]| bytes.iter().fold(0, |word, byte| word << 8 | u32::from(*byte));
        let password =
            given.and_then(|own| own.number().map(|own| own as u32).or(own.bytes().map(gather))).unwrap_or(0);
        match (transfer, &does.renames, does.action) {
            (Some(Transfer { bank: Some(bank), bytes, data }), ..) => match data {
                Some(data) => tag.write(*bank, bytes.start, data, password)?,
                None => return tag.read(*bank, bytes.clone(), password).map(Some),
            },
            (_, Some(path), _) => {
                tag.write_epc(Value::at(&self.request, path).and_then(Value::bytes).unwrap_or_default(), password)?;
            }
            (.., Some(Action::Lock)) => tag.apply_lock(self.lock_payload(does).ok_or(Cause::BadValue)?, password)?,
            // Without a password in the request there is nothing to check.
            (.., Some(Action::Kill)) if does.password.is_some() => tag.accept_kill(password)?,
            _ => drop(tag.is_secured(password)?),
        }
        Ok(None)
    }

    /// The twenty bits of the Gen2 Lock that the request stands for. They are 0 unless the definition says which.
    fn lock_payload(&self, does: &Behaviour) -> Option<u32> {
        let (mut payload, mut area, mut action) = (0, None, 0);
        for (path, operand) in &does.lock {
            let number = Value::at(&self.request, path)?.number()? as i64;
            let among = |values: &[i64]| values.iter().position(|own| *own == number).map(|place| place as u32);
            match operand {
                Operand::Area(values) => area = Some(among(values)?),
                Operand::Action(values) => action = among(values)?,
                Operand::LockBit(index) => payload |= (number as u32) << (19 - index),
                Operand::LockMask => payload |= (number as u32) << 10,
                _ => payload |= number as u32,
            }
        }
        Some(area.map_or(payload, |area| ((0b10 | action) << 10 | action) << (8 - 2 * area)))
    }

    pub fn transfer(&self, access: &Access) -> Result<Transfer, Cause> {
        let number = |expr| self.evaluate(expr).and_then(|number| usize::try_from(number).ok()).ok_or(Cause::BadValue);
        let bank = access.bank.as_ref().map(number).transpose()?;
        if bank.is_some_and(|bank| bank > 3) {
            return Err(Cause::BadValue);
        }
        let unit = if bank.is_some() { 2 } else { 1 };
        let start = number(&access.start)?.saturating_mul(unit);
        let (size, data) = match (&access.length, self.command) {
            (None, Some(command)) => {
                let data = self.bytes_at(self.model.commands[command].request, &self.request, &access.data);
                (data.as_ref().ok_or(Cause::BadValue)?.len(), data)
            }
            (length, _) => (number(length.as_ref().ok_or(Cause::BadValue)?)?.saturating_mul(unit), None),
        };
        Ok(Transfer { bank, bytes: start..start.saturating_add(size), data })
    }

    fn type_at(&self, message: MessageId, path: &[FieldId]) -> Option<&Type> {
        self.model.walk(&self.model.body(message).fields, path).pop().map(|field| &field.ty)
    }

    /// A field of bytes, or a number as it is on the wire.
    pub fn bytes_at(&self, message: MessageId, values: &[Value], path: &[FieldId]) -> Option<Vec<u8>> {
        let value = Value::at(values, path)?;
        match self.type_at(message, path)?.number().map(|number| number.coding) {
            Some(Coding::BigEndian(size)) => Some(value.number()?.to_be_bytes()[16 - size..].to_vec()),
            Some(Coding::LittleEndian(size)) => Some(value.number()?.to_le_bytes()[..size].to_vec()),
            _ => value.bytes().map(<[u8]>::to_vec),
        }
    }

    /// The reverse of [`bytes_at`](Self::bytes_at).
    pub fn put_bytes(&self, draft: &mut Draft, path: &[FieldId], bytes: &[u8]) {
        let gather = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
        let value = match self.type_at(draft.message, path).and_then(Type::number) {
            Some(number) if matches!(number.coding, Coding::LittleEndian(_)) => {
                Value::Number(number.extend(bytes.iter().rfold(0, gather)))
            }
            Some(number) => Value::Number(number.extend(bytes.iter().fold(0, gather))),
            None => Value::Bytes(bytes.to_vec().into()),
        };
        draft.put(&self.model, path, value);
    }

    /// The reader's own memory when it is new: what the examples read from it, and the settings where a getter shows one.
    pub fn first_memory(&self) -> Vec<u8> {
        let (model, mut memory) = (&self.model, vec![0; OWN_BYTES]);
        for example in model.examples.iter().rev() {
            let mut messages = example.frames.iter().filter_map(|frame| frame.message.as_ref());
            let (Some((asked, request)), Some((message, answer))) = (messages.next(), messages.next()) else {
                continue;
            };
            let Some(command) = model.messages[*asked].command else { continue };
            let Some(access) = &model.simulation.commands[command].access else { continue };
            let exchange = Self::new(&self.engine, self.header, Some(command), request);
            if let Ok(Transfer { bank: None, bytes, data: None }) = exchange.transfer(access)
                && Some(*message) == model.commands[command].item.or(model.commands[command].reply())
            {
                let mut draft = self.blank(*message);
                draft.values = answer.many().to_vec();
                self.show_settings(&mut draft);
                let data = self.bytes_at(*message, &draft.values, &access.data).unwrap_or_default();
                memory.iter_mut().take(bytes.end).skip(bytes.start).zip(data).for_each(|(cell, byte)| *cell = byte);
            }
        }
        memory
    }
}
