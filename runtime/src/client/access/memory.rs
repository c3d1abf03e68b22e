//! Reads and writes of any length, in the parts that the reader takes.

use super::identity::{Identity, PC_WORD, announced};
use super::requests::Deed;
use super::{Chosen, Outcome};
use crate::access::{Access, Bank, Error, ErrorKind, Selector, Task};
use crate::client::drive::Drive;
use crate::outcome::TagFault;

/// The word of the reserved bank at which the access password begins.
pub(super) const ACCESS_WORD: u32 = 2;

/// Each part of `data` that one request takes, with its first word.
fn parts(start: u32, data: &[u8], words: usize) -> impl DoubleEndedIterator<Item = (u32, &[u8])> {
    data.chunks(words * 2).enumerate().map(move |(index, part)| (start + (index * words) as u32, part))
}

impl<M: Access, D: Drive<M>> Chosen<'_, M, D> {
    /// Reads so many bytes, part by part. `each` is told where a part lies among them.
    pub(super) async fn fetch(
        &mut self,
        bank: Bank,
        start: u32,
        bytes: usize,
        mut each: impl FnMut(usize, &[u8]),
    ) -> Outcome<(), M, D> {
        let (total, most) = (bytes / 2, self.model.limits().read_words);
        for done in (0..total).step_by(most) {
            let (start, words) = (start + done as u32, most.min(total - done));
            let (deed, mut is_whole) = (Deed { bank, start, words, ..Deed::new(Task::Read, self.password) }, false);
            self.reach(deed)?;
            self.carry_out(deed, |part| {
                is_whole = part.len() == words * 2;
                each(done * 2, part);
            })
            .await?;
            self.linger(deed).await?;
            if !is_whole {
                return Err(ErrorKind::WrongLength.into());
            }
        }
        Ok(())
    }

    pub(super) async fn compare(&mut self, bank: Bank, start: u32, data: &[u8]) -> Outcome<(), M, D> {
        let mut differs = None;
        self.fetch(bank, start, data.len(), |offset, part| {
            let at = data.iter().skip(offset).zip(part).position(|(written, read)| written != read);
            differs = differs.or(at.map(|at| start + ((offset + at) / 2) as u32));
        })
        .await?;
        differs.map_or(Ok(()), |word| Err(ErrorKind::Differs(word).into()))
    }

    /// Fails if the reader's request has no room for this address.
    fn reach(&self, deed: Deed) -> Outcome<(), M, D> {
        self.rehearse(deed).map_err(|cause| match self.rehearse(Deed { start: PC_WORD, ..deed }) {
            Ok(()) => Error { cause: Some(cause), ..ErrorKind::Tag(TagFault::Overrun).into() },
            Err(_) => cause.into(),
        })
    }

    /// Writes part by part, and keeps up with what that does to the tag's identity and its password.
    pub(super) async fn put(&mut self, bank: Bank, start: u32, data: &[u8]) -> Outcome<(), M, D> {
        let most = self.model.limits().write_words;
        let deed = |password, (start, data)| Deed {
            bank,
            start,
            words: <[u8]>::len(data) / 2,
            data,
            ..Deed::new(Task::Write, password)
        };
        // Failing at the last part would leave half of it written.
        parts(start, data, most).next_back().map_or(Ok(()), |last| self.reach(deed(0, last)))?;
        if let (Bank::Epc, PC_WORD, [high, low, ..]) = (bank, start, data) {
            self.learn_epc(announced(u16::from_be_bytes([*high, *low])), data.len().min(most * 2) - 2).await?;
        }
        let mut earlier = None;
        for (start, part) in parts(start, data, most) {
            if let Some((was, start)) = earlier.replace((self.identity, start)) {
                self.follow(was, bank, start).await?;
            }
            self.carry_out(deed(self.password, (start, part)), |_| {}).await?;
            match bank {
                Bank::Epc => self.identity = self.identity.written(start, part),
                Bank::Reserved => self.password = self.password_after(start, part),
                Bank::Tid | Bank::User => {}
            }
        }
        Ok(())
    }

    /// Reads the memory that a longer EPC of `size` bytes takes in, unless the write that makes it longer `covers` it.
    async fn learn_epc(&mut self, size: usize, covers: usize) -> Outcome<(), M, D> {
        let (mut known, old) = (self.identity, self.identity.epc().len().next_multiple_of(2));
        if size > old.max(covers) {
            let start = PC_WORD + 1 + old as u32 / 2;
            let note = |offset: usize, part: &[u8]| known = known.written(start + offset as u32 / 2, part);
            self.fetch(Bank::Epc, start, size - old, note).await?;
            self.identity = known;
        }
        Ok(())
    }

    /// The access password after a write to the reserved bank.
    fn password_after(&self, start: u32, data: &[u8]) -> u32 {
        let mut reserved = u64::from(self.password).to_be_bytes();
        reserved.iter_mut().skip((start as usize).saturating_mul(2)).zip(data).for_each(|(cell, byte)| *cell = *byte);
        // Half a new password is no use to someone who didn't give the old one.
        let is_known = self.password != 0 || start <= ACCESS_WORD && start as usize * 2 + data.len() >= reserved.len();
        if is_known { u64::from_be_bytes(reserved) as u32 } else { 0 }
    }

    /// Finds and selects the tag again, if a write at `start` may have changed what it answers to.
    pub(super) async fn follow(&mut self, was: Identity, bank: Bank, start: u32) -> Outcome<(), M, D> {
        let limits = self.model.limits();
        // Many chips work out a bit of the PC word from the first word of the user bank.
        let may_have_new_pc = limits.needs_pc && bank == Bank::User && start == 0;
        if limits.selector == Selector::None || was.bytes() == self.identity.bytes() && !may_have_new_pc {
            return Ok(());
        }
        // On some readers the old selection would hide it from the look.
        self.select().await?;
        let expected = self.identity;
        self.locate(Some(&expected.epc()), |_| {}).await.map_err(|error| {
            match error.is_no_tag() && bank == Bank::Epc {
                true => ErrorKind::Differs(start).into(),
                false => error,
            }
        })?;
        self.lookalike.map_or(Ok(()), |other| Err(ErrorKind::Lookalike(other)))?;
        if self.identity == expected { Ok(()) } else { self.select().await }
    }
}
