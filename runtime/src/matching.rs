//! Tries the messages that a frame may be, in order.

use crate::{Answer, Error, Frame, Problem};

/// Keeps the first message that fits, or else the failure that got furthest.
#[derive(Debug)]
pub struct Trial<T, E = Error> {
    found: Option<T>,
    misfits: Misfits<E>,
}

#[derive(Debug)]
struct Misfits<E> {
    best: Option<E>,
    is_settled: bool,
}

impl<E: Misfit> Misfits<E> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn note(&mut self, later: E) {
        self.is_settled = later.place().1.is_final();
        if self.is_settled || self.best.as_ref().is_none_or(|earlier| progress(&later) > progress(earlier)) {
            self.best = Some(later);
        }
    }
}

/// Why a message does not fit.
pub trait Misfit: From<Problem> {
    /// How far reading got, and what stopped it.
    fn place(&self) -> (usize, Problem);
}

impl Misfit for Error {
    #[inline]
    fn place(&self) -> (usize, Problem) {
        (self.offset, self.problem)
    }
}

/// An error whose condition rules the header out has not even begun to fit.
#[inline]
fn progress(misfit: &impl Misfit) -> (usize, bool) {
    let (offset, problem) = misfit.place();
    (offset, problem != Problem::UnknownHeader)
}

impl<T, E: Misfit> Trial<T, E> {
    /// Nothing has been tried yet.
    #[inline]
    pub const fn new() -> Self {
        Self { found: None, misfits: Misfits { best: None, is_settled: false } }
    }

    /// Whether further attempts will be passed over.
    #[inline]
    pub const fn is_settled(&self) -> bool {
        self.misfits.is_settled
    }

    /// Reads the frame as one message, if the header is that message's and no earlier one has fitted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn attempt(&mut self, header_fits: bool, read: impl FnOnce() -> Result<T, E>) {
        if header_fits && !self.is_settled() {
            match read() {
                Ok(value) => (self.found, self.misfits.is_settled) = (Some(value), true),
                Err(misfit) => self.misfits.note(misfit),
            }
        }
    }

    /// The message, if one fits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn found(self) -> Option<T> {
        self.found
    }

    /// Why no message fits, if any has the header.
    #[inline]
    pub fn misfit(self) -> Option<E> {
        self.misfits.best.filter(|_| self.found.is_none())
    }

    /// The message, or why there is none.
    #[inline]
    pub fn finish(self) -> Result<T, E> {
        match self.found {
            Some(found) => Ok(found),
            None => Err(self.misfits.best.unwrap_or_else(|| Problem::UnknownHeader.into())),
        }
    }
}

impl<T, E: Misfit> Default for Trial<T, E> {
    fn default() -> Self {
        Self::new()
    }
}

impl<R, I, F, E: Misfit> Trial<Answer<R, I, F, E>, E> {
    /// Settles that the frame is no answer, if it is this event.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rule_out(&mut self, header_fits: bool, is_event: impl FnOnce() -> bool) {
        if header_fits && !self.is_settled() && is_event() {
            (self.found, self.misfits.is_settled) = (Some(Answer::Unrelated), true);
        }
    }

    /// What the frame means to the command.
    #[inline]
    pub fn answer(self) -> Answer<R, I, F, E> {
        self.found.unwrap_or_else(|| self.misfits.best.map_or(Answer::Unrelated, Answer::Misfit))
    }
}

/// A [`Trial`] of one frame, to which an engine offers its candidates in order.
///
/// Each comes with whether the frame's header is its own, and with a function that reads it from the model and the frame.
#[derive(Debug)]
pub struct Candidates<M, W, T, E = Error> {
    model: M,
    frame: W,
    trial: Trial<T, E>,
}

impl<M: Copy, W: Copy, T, E: Misfit> Candidates<M, W, T, E> {
    /// None has been offered yet.
    #[inline]
    pub const fn new(model: M, frame: W) -> Self {
        Self { model, frame, trial: Trial::new() }
    }

    /// Offers a message, and says what to make of it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn offer<V>(&mut self, fits: bool, read: impl FnOnce(M, W) -> Result<V, E>, convert: impl FnOnce(V) -> T) {
        if fits && !self.is_settled() {
            shared(Self::try_one, self, (read, convert));
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_one<V>(&mut self, (read, convert): (impl FnOnce(M, W) -> Result<V, E>, impl FnOnce(V) -> T)) {
        match shared(read, self.model, self.frame) {
            Ok(value) => (self.trial.found, self.trial.misfits.is_settled) = (Some(convert(value)), true),
            Err(misfit) => shared(Misfits::note, &mut self.trial.misfits, misfit),
        }
    }

    /// See [`Trial::is_settled`].
    #[inline]
    pub const fn is_settled(&self) -> bool {
        self.trial.is_settled()
    }

    /// What has come of the offers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn trial(self) -> Trial<T, E> {
        self.trial
    }

    /// See [`Trial::misfit`].
    #[inline]
    pub fn misfit(self) -> Option<E> {
        self.trial.misfit()
    }

    /// See [`Trial::finish`].
    #[inline]
    pub fn finish(self) -> Result<T, E> {
        self.trial.finish()
    }
}

/// During a command, each candidate is offered as what it means to that command.
impl<M: Copy, W: Copy, R, I, F, E: Misfit> Candidates<M, W, Answer<R, I, F, E>, E> {
    /// Offers its reply.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reply(&mut self, fits: bool, read: impl FnOnce(M, W) -> Result<R, E>) {
        self.offer(fits, read, Answer::Reply);
    }

    /// Offers its item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn item(&mut self, fits: bool, read: impl FnOnce(M, W) -> Result<I, E>) {
        self.offer(fits, read, |item| Answer::Item(item, None));
    }

    /// Offers an item that says how many there are.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn counted_item(&mut self, fits: bool, read: impl FnOnce(M, W) -> Result<I, E>, count: impl FnOnce(&I) -> i64) {
        self.offer(fits, read, |item| {
            let count = count(&item);
            Answer::Item(item, Some(count))
        });
    }

    /// Offers an error that ends it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn refusal<V: Into<F>>(&mut self, fits: bool, read: impl FnOnce(M, W) -> Result<V, E>) {
        self.offer(fits, read, |error| Answer::Refusal(error.into()));
    }

    /// Offers an error that does not end it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn interim<V: Into<F>>(&mut self, fits: bool, read: impl FnOnce(M, W) -> Result<V, E>) {
        self.offer(fits, read, |error| Answer::Interim(error.into()));
    }

    /// Offers an event. If the frame is that, it is no answer; if not, that is no reason for a misfit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn event<V>(&mut self, fits: bool, read: impl FnOnce(M, W) -> Result<V, E>) {
        self.trial.rule_out(fits, || shared(read, self.model, self.frame).is_ok());
    }

    /// See [`Trial::answer`].
    #[inline]
    pub fn answer(self) -> Answer<R, I, F, E> {
        self.trial.answer()
    }
}

/// Reads a message. Where size counts, all who read it share one copy of its function.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn shared<M, W, T>(read: impl FnOnce(M, W) -> T, model: M, frame: W) -> T {
    #[inline(never)]
    fn call<M, W, T>(read: impl FnOnce(M, W) -> T, model: M, frame: W) -> T {
        read(model, frame)
    }
    if crate::SMALL { call(read, model, frame) } else { read(model, frame) }
}

/// Where size counts, does this work out of line, so that its result stays in one piece.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn apart<T>(work: impl FnOnce() -> T) -> T {
    shared(|work, ()| work(), work, ())
}

/// Does rare work out of line, so that the usual way stays short and its values stay in registers.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn aside<T: Copy>(work: impl FnOnce() -> T) -> T {
    #[cold]
    #[inline(never)]
    fn call<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    // Without the copy, the call would write straight to the caller's result, and so pin that in memory.
    *core::hint::black_box(&call(work))
}

/// Reads a frame [`aside`]. It is copied part by part, as keeping its padding too would take time on the usual way.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn read_aside<'a, M: Copy, H: Copy, T: Copy>(
    &model: &M,
    &Frame { header, payload, bytes }: &Frame<'a, H>,
    read: impl FnOnce(&M, &Frame<'a, H>) -> T,
) -> T {
    aside(move || read(&model, &Frame { header, payload, bytes }))
}
