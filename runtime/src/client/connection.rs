//! The state machine that matches requests with what answers them. Bytes and time go in; it has no I/O.

use core::ops::Range;
use core::time::Duration;

use super::flight::{Asked, Flight, LONGEST_DRAIN};
use super::line::{IDLE_GAP, Line};
use super::queue::Queue;
use super::time::Time;
use super::{Error, Fault, Instead};
use crate::decoder::Found;
use crate::split::Split;
use crate::{Answer, Damage, Decoder, End, Frame, Protocol, Reject, Side};

/// Transports are never asked to wait longer, as some overflow.
const LONGEST_WAIT: Duration = Duration::from_secs(60);

/// What a poll found, or what must happen before the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Next<T> {
    /// The result.
    Ready(T),
    /// Read into [`Connection::room`], waiting at most this long, and tell [`Connection::received`].
    Read(Duration),
    /// Write [`Connection::unsent`], waiting at most this long, and tell [`Connection::sent`].
    Write(Duration),
}

/// The value of a [`Next`] that is ready; any other is returned to the caller.
macro_rules! ready {
    ($next:expr) => {
        match $next {
            Next::Ready(value) => value,
            Next::Read(wait) => return Ok(Next::Read(wait)),
            Next::Write(wait) => return Ok(Next::Write(wait)),
        }
    };
}
pub(super) use ready;

/// What happened on the line. But for `Ended`, it is about the [current frame](Connection::frame).
pub(super) enum Heard<R> {
    Reply,
    Item,
    Interim(R),
    /// Silence or a count has ended the command.
    Ended,
    /// A frame with the header of an answer, but not its payload.
    Misfit,
    Event,
    /// A frame from our reader that nobody waits for.
    Stray,
}

/// Where a frame's bytes are.
#[derive(Clone, Copy)]
enum Place {
    Decoder(usize),
    Queue(usize),
}

type Outcome<M, E> = Result<Heard<<M as Protocol>::Refusal>, Error<M, E>>;
pub(super) type Poll<T, M, E> = Result<Next<T>, Error<M, E>>;

/// One conversation with a reader. Times count from any fixed moment.
pub struct Connection<M: Protocol> {
    decoder: Decoder<M>,
    pub(super) line: Line,
    pub(super) events: Queue<M>,
    current: Option<(Place, Split<M::Header>)>,
    /// The last request is `request[..unsent.end]`.
    request: M::Buffer,
    unsent: Range<usize>,
    /// Where the stream stood when it was sent. Nothing that starts earlier answers it.
    fresh: u64,
    /// Whether its echo may still come.
    echo_due: bool,
    /// Since when a command has been waiting for its turn.
    waiting: Option<Duration>,
    pub(super) flight: Option<Flight<M>>,
    timeout: Option<Duration>,
    echoes: bool,
    frames: u64,
    has_met_damage: bool,
}

impl<M: Protocol> Connection<M> {
    /// A connection to a reader that may be in the middle of a frame.
    pub fn new(model: M) -> Self {
        Self {
            line: Line::default(),
            events: Queue::new(&model),
            current: None,
            request: model.buffer(),
            unsent: 0..0,
            fresh: 0,
            echo_due: false,
            waiting: None,
            flight: None,
            timeout: None,
            echoes: false,
            frames: 0,
            has_met_damage: false,
            decoder: Decoder::mid_stream(model, Side::Reader),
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

    /// Whether a checksum has failed, once a request had gone or a sound frame had come.
    pub fn has_met_damage(&self) -> bool {
        self.has_met_damage
    }

    /// Replaces the timeouts of the link and of every command.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    /// Says whether the line returns every request.
    pub fn set_echo(&mut self, echoes: bool) {
        self.echoes = echoes;
    }

    /// Where to read to.
    pub fn room(&mut self) -> &mut [u8] {
        self.current = None;
        self.decoder.room()
    }

    /// Takes the result of a read: 0 if nothing came in time.
    pub fn received<E>(&mut self, result: Result<usize, Fault<E>>, now: Duration) -> Result<(), Error<M, E>> {
        match result {
            Ok(len) => {
                self.line.read(len, now);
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
        self.request.as_ref().get(self.unsent.clone()).unwrap_or_default()
    }

    /// Takes the result of a write: 0 if nothing went in time.
    pub fn sent<E>(&mut self, result: Result<usize, Fault<E>>, now: Duration) -> Result<(), Error<M, E>> {
        match (result, &mut self.flight) {
            (Err(fault), _) => return self.fault(fault),
            (Ok(len @ 1..), Some(flight)) => {
                self.unsent.start = self.unsent.start.saturating_add(len);
                flight.since = now;
            }
            (Ok(_), Some(flight)) if now >= flight.since.plus(flight.timeout) => {
                let error = Error::Timeout { command: flight.command, after: flight.timeout, instead: flight.instead };
                self.flight = None;
                return Err(error);
            }
            (Ok(_), _) => {}
        }
        Ok(())
    }

    /// A close is told only after the frames that came before it.
    fn fault<E>(&mut self, fault: Fault<E>) -> Result<(), Error<M, E>> {
        if let Fault::Io(error) = fault {
            return Err(Error::Io(error));
        }
        self.line.closed = true;
        self.decoder.give_up(usize::MAX);
        Ok(())
    }

    /// Starts a command: the polls that follow must all be given the same one.
    pub fn begin(&mut self, now: Duration) {
        self.abandon();
        self.waiting = Some(now);
        self.line.look_again();
        if let Some(flight) = &mut self.flight {
            flight.cut_off(LONGEST_DRAIN, now);
        }
    }

    /// Leaves the command under way, if any. A request of which nothing has gone is never sent.
    pub(super) fn abandon(&mut self) {
        self.waiting = None;
        self.flight = self.flight.take().filter(|flight| self.unsent.start > 0 && !flight.complete && !flight.overrun);
        if let Some(flight) = &mut self.flight {
            flight.abandoned = true;
        }
    }

    /// Whether a command has begun and not ended.
    pub(super) fn is_busy(&self) -> bool {
        self.waiting.is_some() || self.flight.as_ref().is_some_and(|flight| !flight.abandoned)
    }

    /// Whether the whole request has gone.
    pub(super) fn is_sent(&self) -> bool {
        self.waiting.is_none() && self.unsent().is_empty()
    }

    /// The reply timeout, where no command has a say.
    pub(super) fn timeout(&self) -> Duration {
        self.timeout.unwrap_or_else(|| self.model().link().timeout)
    }

    /// The frame that was heard or recalled last.
    pub(super) fn frame(&self) -> Option<Frame<'_, M::Header>> {
        let (place, split) = self.current.clone()?;
        let window = match place {
            Place::Decoder(start) => self.decoder.window(start),
            Place::Queue(place) => self.events.get(place),
        };
        Some(self.decoder.frame(window, split))
    }

    /// How many bytes of the stream are accounted for. A frame that was just heard ends here.
    pub(super) fn position(&self) -> u64 {
        self.decoder.position()
    }

    /// Fails if the current frame is a misfit that may have been an item, as no better frame can take its place.
    pub(super) fn tell_lost_item<E>(&self, command: &dyn Asked<M>) -> Result<(), Error<M, E>> {
        let Some(flight) = self.flight.as_ref().filter(|flight| flight.has_items) else { return Ok(()) };
        match self.frame().map(|frame| command.judge(self.model(), &frame)) {
            Some(Answer::Misfit(problem)) => Err(Error::Misfit { command: Some(flight.command), problem }),
            _ => Ok(()),
        }
    }

    /// Leaves no current frame.
    pub(super) fn forget(&mut self) {
        self.current = None;
    }

    /// Puts the current frame in the event queue.
    pub(super) fn keep(&mut self) {
        if let Some((Place::Decoder(start), split)) = self.current.take() {
            self.events.push(self.decoder.window(start).get(..split.len).unwrap_or_default());
        }
    }

    /// Makes a queued event the current frame.
    pub(super) fn recall(&mut self, place: usize) {
        self.current = self.decoder.split_copy(self.events.get(place)).map(|split| (Place::Queue(place), split));
    }

    /// Goes on until something is heard or I/O is needed.
    pub(super) fn turn<E>(&mut self, command: Option<&dyn Asked<M>>, now: Duration) -> Poll<Heard<M::Refusal>, M, E> {
        if self.flight.take_if(|flight| flight.complete).is_some() {
            return Ok(Next::Ready(Heard::Ended));
        }
        if let Some(Flight { command, limit, .. }) = self.flight.take_if(|flight| flight.overrun) {
            return Err(Error::Endless { command, after: limit.unwrap_or_default() });
        }
        loop {
            if let Some(flight) = self.flight.as_ref().filter(|_| !self.unsent().is_empty() && !self.line.closed) {
                let wait = flight.since.plus(flight.timeout).minus(now);
                return Ok(Next::Write(wait.min(LONGEST_WAIT)));
            }
            // Until it is sent, a command has no claim on any frame.
            let sent = command.filter(|_| self.waiting.is_none());
            let deadline = self.flight.as_ref().map(|flight| flight.deadline(self.under_way()));
            let overdue = deadline.is_some_and(|deadline| self.line.passed(deadline));
            let idle = self.line.quiet >= IDLE_GAP;
            if idle || overdue {
                self.decoder.idle();
            }
            while self.skip_echo(sent) || idle || overdue || self.line.closed {
                let Some((start, found)) = self.decoder.advance(&mut &[][..]) else { break };
                let fresh = self.decoder.position().saturating_sub(found.len() as u64) >= self.fresh;
                match found {
                    Found::Frame(split) => {
                        self.current = Some((Place::Decoder(start), split));
                        if let Some(outcome) = self.classify(command, fresh, now) {
                            return outcome.map(Next::Ready);
                        }
                        self.note(fresh, Instead::OtherReader);
                    }
                    Found::Noise(_, damage) => {
                        self.has_met_damage |= matches!(damage, Damage::Checksum { .. })
                            && (self.frames > 0 || fresh && self.flight.is_some());

                        self.note(fresh, Instead::Noise(damage));
                    }
                }
            }
            if self.line.closed {
                (self.waiting, self.flight) = (None, None);
                return Err(Error::Closed);
            }
            let patience = self.flight.as_ref().map_or_else(|| self.timeout(), |flight| flight.timeout).max(IDLE_GAP);
            let holding = !self.decoder.held().is_empty();
            if holding && self.line.quiet >= patience {
                self.decoder.give_up(usize::MAX);
                continue;
            }
            if (idle || overdue) && sent.is_some_and(|command| self.look_behind(command, overdue)) {
                continue;
            }
            // Noise may have gone since, and with it the reason to wait out a silence.
            let deadline = self.flight.as_ref().map(|flight| flight.deadline(self.under_way()));
            if deadline.is_some_and(|deadline| self.line.passed(deadline)) {
                self.note(self.under_way(), Instead::Noise(Damage::Cut));
                match self.flight.take().filter(|flight| !flight.abandoned) {
                    Some(flight) => return expire(flight).map(Next::Ready),
                    None => continue,
                }
            }
            let mut wake = deadline;
            if let (Some(command), Some(since), None) = (command, self.waiting, &self.flight) {
                // Out of step, a reply with no marker or checksum would be taken for noise.
                let clear = since.plus(IDLE_GAP.times(2));
                let clear = if self.decoder.in_step() || idle { since } else { clear };
                if self.line.passed(clear) {
                    self.launch(command, now)?;
                    continue;
                }
                wake = Some(clear);
            }
            let limit = self.flight.as_ref().and_then(Flight::limit_at).filter(|limit| !self.line.passed(*limit));
            let pauses = [self.line.quiet_at(IDLE_GAP), self.line.quiet_at(patience).filter(|_| holding), limit];
            let wake = pauses.into_iter().flatten().fold(wake.unwrap_or(Duration::MAX), Duration::min);
            return Ok(Next::Read(wake.minus(now).min(LONGEST_WAIT)));
        }
    }

    fn launch<E>(&mut self, command: &dyn Asked<M>, now: Duration) -> Result<(), Error<M, E>> {
        (self.waiting, self.unsent, self.echo_due) = (None, 0..0, false);
        self.unsent.end = command.encode(self.decoder.model(), self.request.as_mut()).map_err(Error::Encode)?;
        self.fresh = self.decoder.position().saturating_add(self.decoder.held().len() as u64);
        self.echo_due = true;
        self.flight = Some(command.flight(self.model(), self.timeout, now));
        Ok(())
    }

    /// Notes what came in place of the answer, if it came after the request.
    fn note(&mut self, fresh: bool, instead: Instead) {
        if let Some(flight) = self.flight.as_mut().filter(|_| fresh) {
            flight.note(instead);
        }
    }

    /// How many of the held bytes came before the request went.
    fn stale(&self) -> usize {
        usize::try_from(self.fresh.saturating_sub(self.decoder.position())).unwrap_or(usize::MAX)
    }

    /// Whether part of a frame has come since the request went.
    fn under_way(&self) -> bool {
        self.decoder.held().len() > self.stale()
    }

    /// Drops the request's echo if it is next. Returns false while it is too early to tell.
    ///
    /// This goes by bytes, as a request need not be a sound frame from the reader, and may hold one.
    fn skip_echo(&mut self, command: Option<&dyn Asked<M>>) -> bool {
        if !self.echo_due || self.stale() > 0 {
            return true;
        }
        let request = self.request.as_ref().get(..self.unsent.end).unwrap_or_default();
        let (held, len) = (self.decoder.held(), request.len());
        if !held.starts_with(request) {
            // A whole frame that only begins like the request is no echo, unless the line is said to echo.
            return !request.starts_with(held) || (!self.echoes && self.decoder.peek(0, true).is_ok());
        }
        let is_echo = self.echoes
            || match self.decoder.peek(0, true) {
                Ok((_, frame)) if frame.bytes.len() > len => false,
                Ok((model, frame)) => !command.is_some_and(|command| {
                    frame.bytes.len() == len
                        && matches!(command.judge(model, &frame), Answer::Reply(()) | Answer::Item(..))
                }),
                // A reply may begin with its request's bytes, so only a frame behind them settles it.
                Err(Reject::Incomplete(_)) => self.decoder.peek(len, true).is_ok(),
                Err(Reject::Damaged(_)) => true,
            };
        if is_echo {
            self.decoder.skip(len);
            self.echo_due = false;
        }
        true
    }

    /// Gives up an unfinished frame if what the command awaits lies behind its start.
    fn look_behind(&mut self, command: &dyn Asked<M>, overdue: bool) -> bool {
        let Some(flight) = &self.flight else { return false };
        // While a reply is still to come, an item in there is as likely to be part of an EPC.
        let items = overdue || flight.end != End::Reply;
        self.decoder.look_behind(self.stale(), |model, frame| match command.judge(model, frame) {
            Answer::Reply(()) | Answer::Refusal(_) => true,
            Answer::Item(..) | Answer::Interim(_) => items,
            Answer::Misfit(_) => overdue,
            Answer::Unrelated => false,
        })
    }

    /// What the current frame means; nothing, if another reader sent it.
    fn classify<E>(&mut self, command: Option<&dyn Asked<M>>, fresh: bool, now: Duration) -> Option<Outcome<M, E>> {
        let frame = self.frame().filter(|frame| self.model().is_ours(&frame.header))?;
        let command = command.filter(|_| fresh && self.flight.is_some());
        let verdict = command.map_or(Answer::Unrelated, |command| command.judge(self.model(), &frame));
        let awaited = self.flight.as_ref().is_some_and(|flight| !flight.abandoned)
            && !matches!(verdict, Answer::Misfit(_) | Answer::Unrelated);
        let is_event = !awaited && self.model().event(&frame).is_some();
        self.frames = self.frames.saturating_add(1);
        let unasked = if is_event { Heard::Event } else { Heard::Stray };
        let Some(flight) = self.flight.as_mut().filter(|_| fresh) else { return Some(Ok(unasked)) };
        if flight.abandoned {
            flight.drain(&verdict, is_event, now);
            return Some(Ok(unasked));
        }
        flight.note(Instead::OtherFrames);
        if awaited {
            flight.overrun = flight.limit_at().is_some_and(|limit| self.line.passed(limit));
            flight.progress(now);
            self.echo_due = false;
        }
        Some(match verdict {
            Answer::Reply(()) => {
                self.flight = None;
                Ok(Heard::Reply)
            }
            Answer::Refusal(refusal) => {
                let command = flight.command;
                self.flight = None;
                Err(Error::Refused { command, refusal })
            }
            Answer::Item((), announced) => {
                flight.count(announced);
                Ok(Heard::Item)
            }
            Answer::Interim(refusal) => Ok(Heard::Interim(refusal)),
            Answer::Misfit(problem) if !is_event => {
                flight.note_misfit(problem, now);
                Ok(Heard::Misfit)
            }
            Answer::Misfit(_) | Answer::Unrelated => Ok(unasked),
        })
    }
}

/// How a command ends once its deadline has passed.
fn expire<M: Protocol, E>(flight: Flight<M>) -> Outcome<M, E> {
    if flight.is_accounted_for() {
        return Ok(Heard::Ended);
    }
    match (flight.silence(), flight.misfit) {
        // Among items, a misfit was told as it came.
        (Some(_), Some(_)) if flight.has_items => Ok(Heard::Ended),
        (Some(_), None) => Ok(Heard::Ended),
        (_, Some(problem)) => Err(Error::Misfit { command: Some(flight.command), problem }),
        (None, None) => Err(Error::Timeout { command: flight.command, after: flight.timeout, instead: flight.instead }),
    }
}

impl<M: Protocol> core::fmt::Debug for Connection<M> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let command = self.flight.as_ref().map(|flight| flight.command);
        f.debug_struct("Connection").field("decoder", &self.decoder).field("command", &command).finish_non_exhaustive()
    }
}
