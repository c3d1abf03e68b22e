//! Skips a request that the line returns, as some RS-485 adapters do.
//!
//! This goes by bytes, as a request need not be a sound frame from the reader, and may hold one.

use super::connection::FromReader;
use super::pending::{AnyCommand, Verdict};
use crate::{Decoder, Protocol, Reject, Room};

#[derive(Debug, Default)]
pub(super) struct Echo {
    /// Whether the line is said to return every request.
    pub is_certain: bool,
    /// Whether the last request may still come back.
    pub is_due: bool,
}

impl Echo {
    /// Drops the echo if the held bytes begin with it. Returns false while it is too early to tell.
    pub fn skip<M: Protocol, R: Room<M>>(
        &mut self,
        decoder: &mut Decoder<M, R, FromReader>,
        request: &[u8],
        command: Option<&dyn AnyCommand<M>>,
    ) -> bool {
        if !self.is_due {
            return true;
        }
        if !decoder.held().starts_with(request) {
            // A whole frame that only begins like the request is no echo, unless the line is said to echo.
            return !request.starts_with(decoder.held()) || (!self.is_certain && decoder.peek(0, true).is_ok());
        }
        if self.is_certain || is_no_answer(decoder, request.len(), command) {
            decoder.skip(request.len());
            self.is_due = false;
        }
        true
    }
}

/// Whether the first `len` held bytes, which repeat the request, are surely not the start of its answer.
fn is_no_answer<M: Protocol, R: Room<M>>(
    decoder: &mut Decoder<M, R, FromReader>,
    len: usize,
    command: Option<&dyn AnyCommand<M>>,
) -> bool {
    match decoder.peek(0, true) {
        Ok((_, frame)) if frame.bytes.len() > len => false,
        Ok((model, frame)) => !command.is_some_and(|command| {
            frame.bytes.len() == len && matches!(command.judge(model, &frame), Verdict::Reply | Verdict::Item)
        }),
        // A reply may begin with its request's bytes, so only a frame behind them settles it.
        Err(Reject::Incomplete(_)) => decoder.peek(len, true).is_ok(),
        Err(Reject::Damaged(_)) => true,
    }
}
