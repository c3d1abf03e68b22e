//! The single requests of tag access, and the selection around them.

use core::sync::atomic::Ordering;
use core::time::Duration;

use super::identity::{Identity, PC_WORD};
use super::{Chosen, Outcome};
use crate::access::{Access, Bank, Error, ErrorKind, Operation, Order, Selector, Task};
use crate::client::drive::{Drive, Kept};
use crate::client::halt::ready;
use crate::client::pending::{AnyCommand, Verdict};
use crate::client::poll::Heard;
use crate::client::{self, Next, Wait};
use crate::{Command, Epc, Room, TagRead};

/// How long to wait for a second tag's reply, where a selection can take several.
const LINGER: Duration = Duration::from_millis(100);

/// What a request asks of the tag. The [`Identity`] adds which tag that is.
#[derive(Clone, Copy)]
pub(super) struct Deed<'d> {
    pub task: Task,
    pub password: u32,
    pub bank: Bank,
    pub start: u32,
    pub words: usize,
    pub data: &'d [u8],
    pub lock: (u8, u8),
}

impl<'d> Deed<'d> {
    pub fn new(task: Task, password: u32) -> Self {
        Self { task, password, bank: Bank::Epc, start: PC_WORD, words: 1, data: &[], lock: (0, 0) }
    }

    fn order<M: Access>(&self, model: &M, tag: &'d Identity) -> Order<'d> {
        let Self { task, password, bank, start, words, data, lock: (area, action) } = *self;
        Order { password, bank: bank as u8, start, words, data, area, action, ..tag.order(task, &model.limits()) }
    }
}

impl<M: Access, D: Drive<M>> Chosen<'_, M, D> {
    pub(super) fn has(&self, task: Task) -> bool {
        self.model.limits().tasks.contains(&task)
    }

    pub(super) fn require(&self, operation: Operation) -> Result<(), ErrorKind> {
        if self.model.can(operation) { Ok(()) } else { Err(ErrorKind::Unsupported(operation)) }
    }

    /// Fails once the user has asked to stop.
    pub(super) fn go_on(&self) -> Result<(), ErrorKind> {
        if self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) { Err(ErrorKind::Stopped) } else { Ok(()) }
    }

    /// Fails if the request can't be made, and sends nothing.
    pub(super) fn rehearse(&self, deed: Deed) -> Result<(), client::Error<M, D::Io>> {
        let request = self.model.order(&deed.order(&self.model, &self.identity));
        let encoded =
            request.and_then(|request| request.write_request(&self.model, D::Room::buffer(&self.model).as_mut()));
        encoded.map(drop).map_err(client::Error::Encode)
    }

    /// Sends one request. Returns how many of its answers name a tag.
    pub(super) async fn send(
        &mut self,
        deed: Deed<'_>,
        mut tag: impl FnMut(TagRead),
        mut memory: impl FnMut(&[u8]),
    ) -> Result<usize, client::Error<M, D::Io>> {
        let (Self { reader, identity, .. }, mut answers) = (self, 0);
        let asked = reader.ask(|connection, failure| {
            let model = connection.model();
            let request = model.order(&deed.order(model, identity)).map_err(client::Error::Encode)?;
            let each = |model: &M, frame: &crate::Frame<'_, M::Header>| {
                let mut names_tag = false;
                let mut tag = |read| {
                    names_tag = true;
                    tag(read);
                };
                // The frame has been read once already, so this can't fail.
                let _ = model.findings(&request, frame, &mut tag, &mut memory);
                answers += usize::from(names_tag);
            };
            connection.poll_answer(&request, failure, each)
        });
        asked.await.map(|()| answers)
    }

    /// Sends one request to the tag, and fails if the answer is from another, or from several.
    pub(super) async fn send_to_tag(&mut self, deed: Deed<'_>, memory: impl FnMut(&[u8])) -> Outcome<(), M, D> {
        self.go_on()?;
        // After a write to the EPC, readers differ in which one they name.
        let later = match (deed.task, deed.bank) {
            (Task::Rename, _) => self.identity.renamed(deed.data),
            (Task::Write, Bank::Epc) => self.identity.written(deed.start, deed.data),
            _ => self.identity,
        };
        let (own, mut other) = ([self.identity.epc(), later.epc()], None::<Epc>);
        let note = |tag: TagRead| other = other.or(Some(tag.epc).filter(|epc| !own.contains(epc)));
        let answers = self.send(deed, note, memory).await?;
        self.written += if matches!(deed.task, Task::Write | Task::Rename) { deed.data.len() / 2 } else { 0 };
        match (other, answers) {
            (Some(other), _) => Err(ErrorKind::OtherTag(other).into()),
            (None, 2..) => Err(ErrorKind::SharedEpc(answers).into()),
            _ => Ok(()),
        }
    }

    /// Fails if further tags answer a read that has had its reply.
    pub(super) async fn linger(&mut self, deed: Deed<'_>) -> Outcome<(), M, D> {
        if self.model.limits().selector != Selector::Start {
            return Ok(());
        }
        let Self { reader, identity, .. } = self;
        let (mut wait, mut answers) = (Wait::new(LINGER, reader.now()), 1);
        let lingered = reader.drive(|connection| {
            loop {
                let Some(heard) = ready!(connection.listen(&mut wait)?) else { return Ok(Next::Ready(())) };
                if heard == Heard::Event {
                    connection.keep();
                }
                let (model, Some(frame)) = (connection.model(), connection.frame()) else { continue };
                let request = model.order(&deed.order(model, identity)).map_err(client::Error::Encode)?;
                answers += usize::from(<dyn AnyCommand<M>>::judge(&request, model, &frame) == Verdict::Reply);
            }
        });
        lingered.await?;
        if answers > 1 { Err(ErrorKind::SharedEpc(answers).into()) } else { Ok(()) }
    }

    /// Begins an operation. Returns the reader's own selection, which [`release`](Self::release) must be given.
    pub(super) async fn recall(&mut self, operation: Operation) -> Outcome<Kept<M, D>, M, D> {
        self.require(operation)?;
        self.lookalike.map_or(Ok(()), |other| Err(ErrorKind::Lookalike(other)))?;
        self.go_on()?;
        self.written = 0;
        let mut selection = Kept::new(&self.model);
        if self.has(Task::Recall) {
            let Self { reader, identity, .. } = self;
            let asked = reader.ask(|connection, failure| {
                let model = connection.model();
                let request = model.order(&identity.order(Task::Recall, &model.limits()));
                let request = request.map_err(client::Error::Encode)?;
                connection.poll_answer(&request, failure, |_, frame| selection.keep(frame))
            });
            asked.await?;
        }
        Ok(selection)
    }

    /// Makes the tag that of later requests, where those don't name it themselves.
    pub(super) async fn select(&mut self) -> Outcome<(), M, D> {
        if self.has(Task::Select) {
            self.send(Deed::new(Task::Select, 0), |_| {}, |_| {}).await?;
        }
        Ok(())
    }

    /// Ends an operation, however it went, and puts the reader's own selection back.
    pub(super) async fn release(&mut self, selection: Kept<M, D>, outcome: Outcome<(), M, D>) -> Outcome<(), M, D> {
        let restored = if self.has(Task::Recall) {
            let asked = self.reader.ask(|connection, failure| {
                let request = selection.frame().map(|reply| connection.model().reselect(&reply));
                let request = request.transpose().map_err(client::Error::Encode)?.flatten();
                request.map_or(Ok(Next::Ready(())), |own| connection.poll_answer(&own, failure, |_, _| {}))
            });
            asked.await
        } else if self.has(Task::Clear) {
            self.send(Deed::new(Task::Clear, 0), |_| {}, |_| {}).await.map(drop)
        } else {
            Ok(())
        };
        let (is_selection_lost, words_written) = (restored.is_err(), self.written);
        outcome.and(restored.map_err(Error::from)).map_err(|error| Error { is_selection_lost, words_written, ..error })
    }
}
