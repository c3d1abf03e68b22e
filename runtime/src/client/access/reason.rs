//! Why a tag refuses, where the reader doesn't say. Only reads are sent to find out.

use super::requests::Deed;
use super::{Chosen, Outcome};
use crate::access::{Access, Bank, Error, ErrorKind, Task};
use crate::client;
use crate::client::drive::Drive;
use crate::outcome::TagFault;

/// The words of the reserved bank that hold the two passwords.
const PASSWORD_WORDS: u32 = 4;

fn is_refusal<M: Access, E>(error: &client::Error<M, E>) -> bool {
    matches!(error, client::Error::Refused { .. } | client::Error::Failed { .. })
}

impl<M: Access, D: Drive<M>> Chosen<'_, M, D> {
    /// As [`send_to_tag`](Self::send_to_tag), with a reason for a vague refusal.
    pub(super) async fn carry_out(&mut self, deed: Deed<'_>, memory: impl FnMut(&[u8])) -> Outcome<(), M, D> {
        let Err(error) = self.send_to_tag(deed, memory).await else { return Ok(()) };
        let error = self.with_reason(deed, error).await;
        // A tag takes a write word by word, so all but a refusal of the whole can leave a part behind.
        let is_sure = match error.kind {
            ErrorKind::Tag(TagFault::Overrun) => deed.words == 1,
            ErrorKind::Tag(TagFault::Locked) => !error.is_inferred || deed.task == Task::Lock,
            ErrorKind::Tag(TagFault::WrongPassword) | ErrorKind::Stopped => true,
            _ => matches!(error.cause, Some(client::Error::Encode(_))),
        };
        Err(Error { is_unsure: !is_sure && deed.task != Task::Read, ..error })
    }

    async fn with_reason(&mut self, deed: Deed<'_>, error: Error<M, D::Io>) -> Error<M, D::Io> {
        let said = error.tag_fault();
        // A tag answers a wrong password with silence, so a reader may take it for absent.
        if !error.cause.as_ref().is_some_and(is_refusal) || said.is_some_and(|fault| fault != TagFault::NoTag) {
            return error;
        }
        match self.infer(deed, said).await {
            Ok(Some(fault)) if Some(fault) != said => Error { kind: ErrorKind::Tag(fault), is_inferred: true, ..error },
            _ => error,
        }
    }

    async fn infer(&mut self, deed: Deed<'_>, said: Option<TagFault>) -> Outcome<Option<TagFault>, M, D> {
        if !self.reads(Deed::new(Task::Read, 0)).await? {
            let is_gone = said.is_some() || !self.sees(self.identity.epc()).await?;
            return Ok(is_gone.then_some(TagFault::NoTag));
        }
        let is_password_wrong = match (deed.task, deed.password) {
            (Task::Kill, _) | (Task::Lock, 0) => true,
            (_, 0) => false,
            (_, password) => !self.reads(Deed::new(Task::Read, password)).await?,
        };
        if is_password_wrong || said.is_some() {
            return Ok(if is_password_wrong { Some(TagFault::WrongPassword) } else { said });
        }
        let last = deed.start.saturating_add(deed.words.saturating_sub(1) as u32);
        let is_there = match (deed.task, deed.bank) {
            (Task::Lock, _) => true,
            (_, Bank::Reserved) => last < PASSWORD_WORDS,
            _ => {
                let read = Deed { task: Task::Read, start: last, words: 1, data: &[], ..deed };
                self.rehearse(read).is_ok() && self.reads(read).await?
            }
        };
        if is_there && deed.password != 0 && deed.task != Task::Read && !self.model.limits().read_has_password {
            return Ok(Some(TagFault::WrongPassword));
        }
        let can_be_locked = deed.task != Task::Read || deed.bank == Bank::Reserved;
        Ok(if is_there { can_be_locked.then_some(TagFault::Locked) } else { Some(TagFault::Overrun) })
    }

    async fn reads(&mut self, deed: Deed<'_>) -> Outcome<bool, M, D> {
        self.go_on()?;
        match self.send(deed, |_| {}, |_| {}).await {
            Err(error) if !is_refusal(&error) => Err(error.into()),
            outcome => Ok(outcome.is_ok()),
        }
    }
}
