//! What the longer procedures stand on. They are written once, as `async` functions, and a blocking reader runs them
//! to their end at once.

use core::marker::PhantomData;
use core::time::Duration;

use super::halt::{Poll, explained, ready};
use super::{Connection, Error, Next};
use crate::outcome::Failure;
use crate::{Answer, Command, Frame, Protocol, Room};

/// A reader of either kind.
pub(crate) trait Drive<M: Protocol> {
    /// Why its transport fails.
    type Io;

    type Room: Room<M>;

    fn connection(&mut self) -> &mut Connection<M, Self::Room>;

    fn now(&mut self) -> Duration;

    /// Does the I/O that `poll` asks for, until it is ready.
    async fn drive<R>(
        &mut self,
        poll: impl FnMut(&mut Connection<M, Self::Room>) -> Poll<R, M, Self::Io>,
    ) -> Result<R, Error<M, Self::Io>>;

    fn model(&mut self) -> &M {
        self.connection().model()
    }

    /// Runs one command, which `poll` hands to [`Connection::poll_answer`]. So no request is held across a wait.
    async fn ask(
        &mut self,
        mut poll: impl FnMut(&mut Connection<M, Self::Room>, &mut Option<Failure>) -> Poll<(), M, Self::Io>,
    ) -> Result<(), Error<M, Self::Io>> {
        let (now, mut failure) = (self.now(), None);
        self.connection().at(now).begin();
        let outcome = self.drive(|connection| poll(connection, &mut failure)).await;
        self.connection().abandon();
        outcome
    }
}

/// The result of a future that never waits, as those of a blocking reader don't.
#[cfg(any(feature = "std", feature = "embedded-io"))]
pub(crate) fn finish<R>(future: impl Future<Output = R>) -> R {
    use core::task::{Context, Poll, Waker};

    let (mut future, mut context) = (core::pin::pin!(future), Context::from_waker(Waker::noop()));
    loop {
        if let Poll::Ready(result) = future.as_mut().poll(&mut context) {
            return result;
        }
    }
}

impl<M: Protocol, R: Room<M>> Connection<M, R> {
    /// Shows `each` the command's items and its reply, unless they report a failure. The first that does is the
    /// error, once the command is over.
    pub(super) fn poll_answer<E>(
        &mut self,
        command: &impl Command<M>,
        failure: &mut Option<Failure>,
        mut each: impl FnMut(&M, &Frame<'_, M::Header>),
    ) -> Poll<(), M, E> {
        while ready!(explained(self.poll_part(command), |halt| self.explain(halt, command))?) {
            let is_own =
                |frame: &Frame<_>| matches!(command.answer(self.model(), frame), Answer::Reply(_) | Answer::Item(..));
            let Some(frame) = self.frame().filter(is_own) else { continue };
            match command.failure_in(self.model(), &frame) {
                Some(own) => *failure = failure.or(Some(own)),
                None => each(self.model(), &frame),
            }
        }
        failure.map_or(Ok(Next::Ready(())), |failure| Err(Error::Failed { command: command.command(), failure }))
    }
}

/// An answer that outlasts the commands behind it.
pub(super) struct Kept<M: Protocol, D: Drive<M>> {
    // A whole frame's room would be copied through every future that holds it.
    #[cfg(feature = "alloc")]
    payload: alloc::vec::Vec<u8>,
    #[cfg(not(feature = "alloc"))]
    payload: <D::Room as Room<M>>::Buffer,
    /// Its header, and the length of its payload.
    head: Option<(M::Header, usize)>,
    reader: PhantomData<fn() -> D>,
}

impl<M: Protocol, D: Drive<M>> Kept<M, D> {
    #[cfg(feature = "alloc")]
    pub fn new(_: &M) -> Self {
        Self { payload: alloc::vec::Vec::new(), head: None, reader: PhantomData }
    }

    #[cfg(not(feature = "alloc"))]
    pub fn new(model: &M) -> Self {
        Self { payload: D::Room::buffer(model), head: None, reader: PhantomData }
    }

    pub fn keep(&mut self, frame: &Frame<'_, M::Header>) {
        #[cfg(feature = "alloc")]
        self.payload.resize(frame.payload.len(), 0);
        let room: &mut [u8] = self.payload.as_mut();
        self.head = room.get_mut(..frame.payload.len()).map(|room| {
            room.copy_from_slice(frame.payload);
            (frame.header, room.len())
        });
    }

    pub fn frame(&self) -> Option<Frame<'_, M::Header>> {
        let ((header, len), room): (_, &[u8]) = (self.head?, self.payload.as_ref());
        Some(Frame { header, payload: room.get(..len)?, bytes: &[] })
    }
}
