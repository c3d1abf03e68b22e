//! One conversation with a reader. Bytes and time go in; it has no I/O and no clock.

use core::ops::Range;
use core::time::Duration;

use super::Fault;
use super::duties::Owed;
use super::echo::Echo;
use super::line::Line;
use super::pending::{LONGEST_DRAIN, Pending, Terms};
use super::queue::Queue;
use super::state::State;
use super::time::Time;
use crate::slices::part;
use crate::split::Split;
use crate::{Decoder, Frame, FullRoom, Protocol, Room, Side};

/// Transports are never asked to wait longer, as some overflow.
const LONGEST_WAIT: Time = Time::millis(60_000);

/// Where a frame's bytes begin.
#[derive(Clone, Copy)]
pub(super) enum FrameIn {
    Decoder(usize),
    Queue(usize),
}

/// [`Side::Reader`] as a type, so that no code for the host's frames is linked.
#[derive(Clone, Copy)]
pub(super) struct FromReader;

impl From<FromReader> for Side {
    fn from(_: FromReader) -> Self {
        Self::Reader
    }
}

/// One conversation with a reader. Times count from any fixed moment.
///
/// # The order of calls
///
/// 1. Call [`begin`](Self::begin) once for each command. Waiting for events needs no such call.
/// 2. Tell it the [time](Self::at), call one of the polls, such as [`poll_event`](Self::poll_event), and do what its
///    [`Next`](super::Next) says, waiting no longer than [`patience`](Self::patience):
///    - `Write`: write [`unsent`](Self::unsent), and give the result to [`sent`](Self::sent).
///    - `Read`: read into [`room`](Self::room), and give the result to [`received`](Self::received). Give it even if
///      nothing came, as only that shows that time has passed.
/// 3. Repeat step 2, with the same command, until the poll is `Ready` or fails.
/// 4. Take the result with [`reply`](Self::reply), [`part`](Self::part) or [`event`](Self::event). It borrows from the
///    connection, and is gone with the next poll or read.
///
/// The caller may stop between any two calls. The next command then waits until the rest of the answer has passed.
// In this order, what is used most lies within reach of a microcontroller's short instructions.
#[repr(C)]
pub struct Connection<M: Protocol, R: Room<M> = FullRoom> {
    pub(super) state: State,
    pub(super) echo: Echo,
    pub(super) has_met_damage: bool,
    /// Whether a frame was too large, and its rest may still be coming.
    pub(super) is_overflowing: bool,
    /// Whether a call has passed over such a frame, which may have been an event.
    pub(super) has_lost_frame: bool,
    /// Whether the last write took nothing, and its time is up.
    pub(super) is_stuck: bool,
    pub(super) is_greeted: bool,
    /// Whether a request has taken the model's sequence number.
    pub(super) is_number_taken: bool,
    /// The last request is `request[..unsent.end]`.
    pub(super) unsent: Range<usize>,
    pub(super) now: Time,
    /// When the I/O that a poll has asked for is to end.
    pub(super) wake: Time,
    pub(super) terms: Terms,
    pub(super) line: Line,
    pub(super) pending: Pending,
    /// The frame that was heard or recalled last.
    pub(super) current: Option<(FrameIn, Split<M::Header>)>,
    /// When the queued command began.
    pub(super) begun: Time,
    /// Where the stream stood when the request was sent. Nothing that starts earlier answers it.
    pub(super) fresh: u64,
    /// What replaces the definition's timeouts.
    pub(super) timeout: Option<Time>,
    pub(super) frames: u64,
    /// The first answer to the request that did not fit.
    pub(super) misfit: Option<M::Error>,
    /// The problem behind the last halt.
    pub(super) problem: Option<M::Error>,
    pub(super) owed: Owed,
    pub(super) decoder: Decoder<M, R, FromReader>,
    pub(super) events: Queue<R::Queue>,
    pub(super) request: R::Buffer,
}

impl<M: Protocol, R: Room<M>> Connection<M, R> {
    /// A connection to a reader that may be in the middle of a frame, unless it is one that greets.
    #[inline(always)]
    pub fn new(model: M) -> Self {
        let in_step = model.greets();
        Self {
            state: State::Idle,
            echo: Echo::default(),
            has_met_damage: false,
            is_overflowing: false,
            has_lost_frame: false,
            is_stuck: false,
            is_greeted: false,
            is_number_taken: false,
            unsent: 0..0,
            now: Time::ZERO,
            wake: Time::ZERO,
            terms: Terms::default(),
            line: Line::default(),
            pending: Pending::default(),
            current: None,
            begun: Time::ZERO,
            fresh: 0,
            timeout: None,
            frames: 0,
            misfit: None,
            problem: None,
            owed: Owed::default(),
            events: Queue::new(R::queue(&model)),
            request: R::buffer(&model),
            decoder: Decoder::starting(model, FromReader, in_step),
        }
    }

    /// The model that it speaks.
    pub fn model(&self) -> &M {
        self.decoder.model()
    }

    /// How many sound frames have come from our reader.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// Whether a checksum has failed, once a request had gone or a sound frame had come. Asking forgets it.
    pub fn take_damage(&mut self) -> bool {
        core::mem::take(&mut self.has_met_damage)
    }

    /// Replaces the timeouts of the link and of every command.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout.map(Time::from);
    }

    /// Says whether the line returns every request.
    pub fn set_echo(&mut self, echoes: bool) {
        self.echo.is_certain = echoes;
    }

    /// Tells it the time.
    pub fn at(&mut self, now: Duration) -> &mut Self {
        self.now = now.into();
        self
    }

    /// How long the read or write that a poll has asked for may take.
    pub fn patience(&self) -> Duration {
        let mut left = if self.wake > self.now { self.wake.minus(self.now) } else { Time::ZERO };
        left.bound(LONGEST_WAIT);
        left.into()
    }

    /// Where to read to.
    pub fn room(&mut self) -> &mut [u8] {
        self.current = None;
        self.decoder.room()
    }

    /// Takes the result of a read: 0 if nothing came in time.
    pub fn received<E>(&mut self, result: Result<usize, Fault<E>>) -> Result<(), E> {
        match result {
            Ok(len) => {
                self.line.read(len, self.now);
                if len > 0 {
                    self.decoder.filled(len);
                }
            }
            Err(fault) => self.fault(fault)?,
        }
        Ok(())
    }

    /// What to write.
    pub fn unsent(&self) -> &[u8] {
        let unsent = if self.owes() { &self.owed.unsent } else { &self.unsent };
        part(self.request.as_ref(), unsent.clone())
    }

    /// Takes the result of a write: 0 if nothing went in time.
    pub fn sent<E>(&mut self, result: Result<usize, Fault<E>>) -> Result<(), E> {
        match result {
            Err(fault) => return self.fault(fault),
            Ok(0) => self.is_stuck = self.now >= self.wake,
            Ok(len) if self.owes() => {
                (self.owed.unsent.start, self.owed.since) = (self.owed.unsent.start.wrapping_add(len), self.now)
            }
            Ok(len) => (self.unsent.start, self.pending.since) = (self.unsent.start.wrapping_add(len), self.now),
        }
        Ok(())
    }

    /// A close is told only after the frames that came before it.
    fn fault<E>(&mut self, fault: Fault<E>) -> Result<(), E> {
        if let Fault::Io(error) = fault {
            return Err(error);
        }
        self.line.closed = true;
        self.decoder.give_up(usize::MAX);
        Ok(())
    }

    /// Starts a command: the polls that follow must all be given the same one.
    pub fn begin(&mut self) {
        self.abandon();
        self.cut_off(LONGEST_DRAIN);
        self.state = if self.state == State::Draining { State::Behind } else { State::Queued };
        self.begun = self.now;
        self.line.look_again();
    }

    /// Leaves the command under way, if any. A request of which nothing has gone is never sent, and needs no draining.
    pub(super) fn abandon(&mut self) {
        self.state = if self.state.is_pending() && self.unsent.start > 0 { State::Draining } else { State::Idle };
    }

    /// Waits for the pending command no longer than this many of its timeouts from now.
    pub(super) fn cut_off(&mut self, timeouts: u8) {
        self.pending.cutoff.bound(self.now.plus(self.terms.timeout.times(timeouts)));
    }

    /// Whether the whole request has gone.
    pub(super) fn is_sent(&self) -> bool {
        !self.state.is_queued() && self.unsent.is_empty()
    }

    /// The reply timeout, where no command has a say.
    pub(super) fn timeout(&self) -> Time {
        self.timeout.unwrap_or_else(|| self.model().link().timeout.into())
    }

    /// The frame that was heard or recalled last.
    pub(super) fn frame(&self) -> Option<Frame<'_, M::Header>> {
        let (place, split) = self.current.clone()?;
        let window = match place {
            FrameIn::Queue(place) if M::HAS_EVENTS => self.events.get(place),
            FrameIn::Decoder(start) | FrameIn::Queue(start) => self.decoder.window(start),
        };
        Some(self.decoder.frame(window, split))
    }

    /// How many bytes of the stream are accounted for. A frame that was just heard ends here.
    pub(super) fn position(&self) -> u64 {
        self.decoder.position()
    }

    /// Leaves no current frame.
    pub(super) fn forget(&mut self) {
        self.current = None;
    }

    /// Puts the current frame in the event queue.
    pub(super) fn keep(&mut self) {
        if let Some((FrameIn::Decoder(start), split)) = self.current.take().filter(|_| M::HAS_EVENTS) {
            self.events.push(part(self.decoder.window(start), 0..split.len));
        }
    }

    /// Takes the current frame out of the event queue, if it is in there.
    pub(super) fn unqueue(&mut self) {
        if let (true, &Some((FrameIn::Queue(place), _))) = (M::HAS_EVENTS, &self.current) {
            self.events.remove(place);
        }
    }

    /// Makes a queued event the current frame.
    pub(super) fn recall(&mut self, place: usize) {
        self.current = self.decoder.split_copy(self.events.get(place)).map(|split| (FrameIn::Queue(place), split));
    }
}

impl<M: Protocol, R: Room<M>> core::fmt::Debug for Connection<M, R> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let command = self.state.is_pending().then_some(self.terms.command);
        f.debug_struct("Connection").field("decoder", &self.decoder).field("command", &command).finish_non_exhaustive()
    }
}
