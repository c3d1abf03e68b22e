//! A command whose request is on the wire, and when its answer is over.

use core::time::Duration;

use super::Instead;
use super::line::IDLE_GAP;
use super::time::Time;
use crate::{Answer, Command, End, Frame, Protocol};

/// For how many timeouts frames that are of no use can hold up the end of a command, or the next one.
pub(super) const LONGEST_DRAIN: u8 = 10;

/// What a frame is to a command: an [`Answer`] that holds nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Reply,
    Item,
    Refusal,
    Interim,
    Misfit,
    Unrelated,
}

/// What a command's [`Verdict`] leaves out.
pub(crate) struct Detail<E> {
    /// How many items the frame says there are.
    pub announced: Option<u32>,
    pub misfit: Option<E>,
}

/// A command without its types, so that the state machine is compiled once for each model.
pub(crate) trait AnyCommand<M: Protocol> {
    /// Writes the request, and says how to wait for its answer.
    fn launch(&self, model: &M, buffer: &mut [u8], terms: &mut Terms) -> Result<usize, M::Error>;

    fn weigh(&self, model: &M, frame: &Frame<'_, M::Header>, detail: &mut Detail<M::Error>) -> Verdict;
}

impl<M: Protocol> dyn AnyCommand<M> + '_ {
    pub fn judge(&self, model: &M, frame: &Frame<'_, M::Header>) -> Verdict {
        self.weigh(model, frame, &mut Detail { announced: None, misfit: None })
    }
}

impl<M: Protocol, C: Command<M>> AnyCommand<M> for C {
    fn launch(&self, model: &M, buffer: &mut [u8], terms: &mut Terms) -> Result<usize, M::Error> {
        let time = |time: Option<Duration>| time.map_or(Time::NEVER, Time::from);
        *terms = Terms {
            command: self.command(),
            timeout: self.timeout().unwrap_or_else(|| model.link().timeout).into(),
            silence: time(if let End::Silence(pause) = self.end() { Some(pause) } else { None }),
            limit: time(self.time_limit()),
            has_reply: self.end() == End::Reply,
            is_counted: self.end() == End::Count,
            has_items: self.has_items(),
        };
        self.write_request(model, buffer)
    }

    fn weigh(&self, model: &M, frame: &Frame<'_, M::Header>, detail: &mut Detail<M::Error>) -> Verdict {
        if !model.is_ours(&frame.header) || !model.is_current(&frame.header) {
            return Verdict::Unrelated;
        }
        match self.answer(model, frame) {
            Answer::Reply(_) => Verdict::Reply,
            Answer::Item(_, count) => {
                detail.announced = count.map(|count| count.clamp(0, u32::MAX.into()) as u32);
                Verdict::Item
            }
            Answer::Refusal(_) => Verdict::Refusal,
            Answer::Interim(_) => Verdict::Interim,
            Answer::Misfit(problem) => {
                detail.misfit = Some(problem);
                Verdict::Misfit
            }
            Answer::Unrelated => Verdict::Unrelated,
        }
    }
}

/// How a command is waited for. A time that it lacks is [`Time::NEVER`].
#[derive(Default)]
pub(crate) struct Terms {
    pub command: &'static str,
    pub timeout: Time,
    /// The pause that ends it.
    silence: Time,
    /// How long items may keep coming.
    pub limit: Time,
    pub has_reply: bool,
    is_counted: bool,
    pub has_items: bool,
}

/// What has come of the last request. It stays once its command is over, to explain an error.
#[derive(Default)]
pub(super) struct Pending {
    /// When the last byte of the request went, or the last frame of the answer came.
    pub since: Time,
    /// When to stop waiting, however many items come.
    pub cutoff: Time,
    /// When the limit on its items is reached.
    pub limit_at: Time,
    /// When the last item or interim refusal came, or else the command began.
    last: Time,
    has_parts: bool,
    /// Whether a frame that was too large may have been the reply.
    pub has_lost_frame: bool,
    /// The most telling thing that has come.
    pub instead: Instead,
    items: u32,
    /// How many items the last one said there are.
    announced: Option<u32>,
    misfits: u32,
}

impl Pending {
    pub fn new(now: Time) -> Self {
        Self { since: now, cutoff: Time::NEVER, limit_at: Time::NEVER, last: now, ..Self::default() }
    }

    /// Whether a pause would now end the command well.
    pub fn may_fall_silent(&self, terms: &Terms) -> bool {
        !terms.has_reply && !terms.is_counted && (self.has_parts || !terms.has_items)
    }

    /// When the wait is over. A frame that is `under_way` may be an item, so it is no silence.
    pub fn deadline(&self, terms: &Terms, under_way: bool) -> Time {
        let wait = match self.may_fall_silent(terms) {
            true if under_way && terms.silence != Time::ZERO => terms.silence.max(terms.timeout),
            true => terms.silence,
            false => terms.timeout,
        };
        self.since.plus(wait).min(self.cutoff)
    }

    /// Notes an item or an interim refusal.
    #[inline(never)]
    pub fn progress(&mut self, terms: &Terms, now: Time) {
        (self.since, self.last, self.instead, self.has_parts) = (now, now, Instead::Part, true);
        self.limit_at.bound(now.plus(terms.limit));
    }

    /// Notes that the reader has the request. The wait for the answer starts again, once.
    pub fn acknowledge(&mut self, now: Time) {
        if !matches!(self.instead, Instead::Part) {
            (self.since, self.instead) = (now, Instead::Part);
        }
    }

    /// Notes something that is not its answer.
    pub fn note(&mut self, instead: Instead) {
        if instead.weight() > self.instead.weight() {
            self.instead = instead;
        }
    }

    /// Notes a frame that does not fit. If it may be an item, more may follow it.
    pub fn note_misfit(&mut self, terms: &Terms, now: Time) {
        if terms.has_items {
            self.misfits = self.misfits.wrapping_add(1);
            self.since = now;
            self.since.bound(self.last.plus(terms.timeout.times(LONGEST_DRAIN)));
        }
    }

    /// Whether the missing items can all be among the misfits. Only silence shows it, as a misfit may be no item.
    pub fn is_accounted_for(&self, terms: &Terms) -> bool {
        terms.is_counted && self.announced.is_some_and(|announced| self.items.saturating_add(self.misfits) >= announced)
    }

    /// Counts an item. Returns whether it is the last of those announced.
    pub fn count(&mut self, terms: &Terms, announced: Option<u32>) -> bool {
        self.items = self.items.wrapping_add(1);
        self.announced = announced.or(self.announced);
        terms.is_counted && self.announced.is_some_and(|announced| self.items >= announced)
    }

    /// Notes a frame that came after the caller had gone. Only the next command is at hand to judge it.
    pub fn drain(&mut self, terms: &Terms, verdict: Verdict, is_event: bool, now: Time) {
        let is_last = match verdict {
            Verdict::Item | Verdict::Interim if terms.has_items => return self.progress(terms, now),
            Verdict::Reply | Verdict::Refusal => true,
            _ => !terms.has_items && !is_event,
        };
        if is_last {
            self.cutoff.bound(now.plus(IDLE_GAP));
        }
    }
}
