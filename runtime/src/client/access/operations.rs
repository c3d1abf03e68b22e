//! What can be done to a tag. Each operation selects it, does its work, and puts the reader's selection back.

use super::identity::{LONGEST_EPC, PC_WORD};
use super::memory::ACCESS_WORD;
use super::requests::Deed;
use super::{Chosen, Outcome};
use crate::Epc;
use crate::access::{Access, Area, Bank, Error, ErrorKind, Lock, OldEpc, Operation, Password, Selector, Task};
use crate::client::drive::Drive;
use crate::outcome::TagFault;

/// Fails unless so many bytes from the word `start` on are whole words, which all have an address.
fn whole_words(start: u32, bytes: usize) -> Result<(), ErrorKind> {
    if bytes == 0 || bytes % 2 == 1 {
        return Err(ErrorKind::Invalid("a tag's memory is read and written in whole words of two bytes"));
    }
    let end = u32::try_from(bytes / 2).ok().and_then(|words| start.checked_add(words));
    end.map(drop).ok_or(ErrorKind::Tag(TagFault::Overrun))
}

/// Marks a failure that comes after a confirmed write, and doesn't show that the write went wrong.
fn unverified<M: Access, E>(error: Error<M, E>) -> Error<M, E> {
    Error { is_unverified: !matches!(error.kind, ErrorKind::Differs(_)), ..error }
}

impl<M: Access, D: Drive<M>> Chosen<'_, M, D> {
    pub async fn read(&mut self, bank: Bank, start: u32, buffer: &mut [u8]) -> Outcome<(), M, D> {
        let bytes = whole_words(start, buffer.len()).map(|()| buffer.len())?;
        let selection = self.recall(Operation::Read).await?;
        let outcome = async {
            self.make_sure(self.password, false).await?;
            let fill =
                |offset, part: &[u8]| buffer.iter_mut().skip(offset).zip(part).for_each(|(to, from)| *to = *from);
            self.fetch(bank, start, bytes, fill).await
        };
        let outcome = outcome.await;
        self.release(selection, outcome).await
    }

    pub async fn write(&mut self, bank: Bank, start: u32, data: &[u8]) -> Outcome<(), M, D> {
        whole_words(start, data.len())?;
        match (bank, start, data) {
            (Bank::Epc, 0, _) => {
                Err(ErrorKind::Invalid("word 0 of the EPC bank is the tag's own CRC; the EPC begins at word 2"))
            }
            (Bank::Epc, PC_WORD, [..8, ..]) => {
                Err(ErrorKind::Invalid("this PC word would leave the tag without an EPC"))
            }
            _ => Ok(()),
        }?;
        let selection = self.recall(Operation::Write).await?;
        let outcome = async {
            self.make_sure(self.password, bank == Bank::Epc).await?;
            let was = self.identity;
            self.put(bank, start, data).await?;
            self.follow(was, bank, start).await.map_err(unverified)?;
            self.compare(bank, start, data).await.map_err(unverified)
        };
        let outcome = outcome.await;
        self.release(selection, outcome).await
    }

    pub async fn set_password(&mut self, kind: Password, password: u32) -> Outcome<(), M, D> {
        self.write(Bank::Reserved, if kind == Password::Access { ACCESS_WORD } else { 0 }, &password.to_be_bytes())
            .await
    }

    pub async fn set_epc(&mut self, epc: &[u8]) -> Outcome<OldEpc, M, D> {
        if epc.is_empty() || epc.len() % 2 == 1 || epc.len() > LONGEST_EPC {
            return Err(ErrorKind::Invalid("an EPC has 1 to 31 whole words of two bytes").into());
        }
        let (old, selection) = (self.identity.epc(), self.recall(Operation::SetEpc).await?);
        let outcome = self.rename(epc).await;
        self.release(selection, outcome).await?;
        let words_written = self.written;
        self.confirm_epc(old).await.map_err(|error| Error { words_written, ..unverified(error) })
    }

    pub async fn lock(&mut self, area: Area, lock: Lock) -> Outcome<(), M, D> {
        let deed = Deed { lock: (area as u8, lock as u8), ..Deed::new(Task::Lock, self.password) };
        self.once(Operation::Lock, self.password, deed).await
    }

    pub async fn kill(&mut self, password: u32) -> Outcome<(), M, D> {
        if password == 0 {
            return Err(ErrorKind::Invalid("a tag can't be killed with the password 0").into());
        }
        self.once(Operation::Kill, 0, Deed::new(Task::Kill, password)).await?;
        if self.sees(self.identity.epc()).await? { Err(ErrorKind::Survived.into()) } else { Ok(()) }
    }

    /// An operation of one request.
    async fn once(&mut self, operation: Operation, access_password: u32, deed: Deed<'_>) -> Outcome<(), M, D> {
        let selection = self.recall(operation).await?;
        let outcome = async {
            self.make_sure(access_password, false).await?;
            self.carry_out(deed, |_| {}).await
        };
        let outcome = outcome.await;
        self.release(selection, outcome).await
    }

    /// Selects the tag and reads its PC word and EPC, which shows that it alone answers and takes the password.
    async fn make_sure(&mut self, password: u32, writes_epc_bank: bool) -> Outcome<(), M, D> {
        self.select().await?;
        // A reader that names tags by their whole EPC and mends that bank by itself may lay it out in its own way.
        let checks_epc = writes_epc_bank || self.model.limits().selector != Selector::Epc || !self.has(Task::Rename);
        let (mut found, bytes) = (self.identity, if checks_epc { self.identity.bytes().len() } else { 2 });
        let own = core::mem::replace(&mut self.password, password);
        let note = |offset: usize, part: &[u8]| found = found.written(PC_WORD + offset as u32 / 2, part);
        let fetched = self.fetch(Bank::Epc, PC_WORD, bytes.next_multiple_of(2), note).await;
        self.password = own;
        fetched?;
        if checks_epc && found.epc() != self.identity.epc() {
            return Err(ErrorKind::OtherTag(found.epc()).into());
        }
        if checks_epc && !self.model.limits().needs_pc {
            self.identity = found;
        }
        Ok(())
    }

    async fn rename(&mut self, epc: &[u8]) -> Outcome<(), M, D> {
        let is_readers_job = self.has(Task::Rename);
        self.make_sure(self.password, !is_readers_job).await?;
        let renamed = self.identity.renamed(epc);
        if !is_readers_job {
            return self.put(Bank::Epc, PC_WORD, renamed.bytes()).await;
        }
        let deed =
            Deed { start: PC_WORD + 1, words: epc.len() / 2, data: epc, ..Deed::new(Task::Rename, self.password) };
        self.carry_out(deed, |_| {}).await?;
        self.identity = renamed;
        Ok(())
    }

    /// Reads a new EPC back. A look does that even where the reader could no longer select the tag.
    async fn confirm_epc(&mut self, old: Epc) -> Outcome<OldEpc, M, D> {
        let (new, mut is_old_there) = (self.identity.epc(), false);
        let located = self.locate(Some(&new), |tag| is_old_there |= tag.epc == old).await;
        located.map_err(|error| {
            if error.is_no_tag() && is_old_there { ErrorKind::Differs(PC_WORD + 1).into() } else { error }
        })?;
        let is_old_there = new != old && (is_old_there || self.sees(old).await?);
        Ok(if is_old_there { OldEpc::StillInReach } else { OldEpc::Gone })
    }
}
