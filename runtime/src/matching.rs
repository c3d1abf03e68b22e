//! Tries the messages that a frame may be, in order.

use crate::{Answer, Error, Problem};

/// Keeps the first message that fits, or else the failure that got furthest.
#[derive(Debug)]
pub struct Trial<T, E = Error> {
    outcome: Option<Result<T, E>>,
    settled: bool,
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
        Self { outcome: None, settled: false }
    }

    /// Whether further attempts will be passed over.
    #[inline]
    pub const fn is_settled(&self) -> bool {
        self.settled
    }

    /// Reads the frame as one message, if the header is that message's and no earlier one has fitted.
    #[inline(always)]
    pub fn attempt(&mut self, header_fits: bool, read: impl FnOnce() -> Result<T, E>) {
        if header_fits && !self.settled {
            let outcome = read();
            self.settled = outcome.as_ref().err().is_none_or(|error| error.place().1.is_final());
            match (&self.outcome, &outcome) {
                (Some(Err(earlier)), Err(later)) if !self.settled && progress(later) <= progress(earlier) => {}
                _ => self.outcome = Some(outcome),
            }
        }
    }

    /// Why no message fits, if any has the header.
    #[inline]
    pub fn misfit(self) -> Option<E> {
        self.outcome?.err()
    }

    /// The message, or why there is none.
    #[inline]
    pub fn finish(self) -> Result<T, E> {
        self.outcome.unwrap_or_else(|| Err(Problem::UnknownHeader.into()))
    }
}

impl<T, E: Misfit> Default for Trial<T, E> {
    fn default() -> Self {
        Self::new()
    }
}

impl<R, I, F, E: Misfit> Trial<Answer<R, I, F, E>, E> {
    /// Settles that the frame is no answer, if it is this event.
    #[inline(always)]
    pub fn rule_out(&mut self, header_fits: bool, is_event: impl FnOnce() -> bool) {
        if header_fits && !self.settled && is_event() {
            *self = Self { outcome: Some(Ok(Answer::Unrelated)), settled: true };
        }
    }

    /// What the frame means to the command.
    #[inline]
    pub fn answer(self) -> Answer<R, I, F, E> {
        self.outcome.map_or(Answer::Unrelated, |outcome| outcome.unwrap_or_else(Answer::Misfit))
    }
}

/// Does rare work out of line, so that the usual way stays short and its values stay in registers.
#[inline(always)]
pub fn aside<T: Copy>(work: impl FnOnce() -> T) -> T {
    #[cold]
    #[inline(never)]
    fn call<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    // Without the copy, the call would write straight to the caller's result, and so pin that in memory.
    *core::hint::black_box(&call(work))
}
