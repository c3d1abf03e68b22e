//! A reader that follows a script, on virtual time, and fails if the host doesn't.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::time::Duration;

use tagwire_codegen::literal::{bytes, hex};
use tagwire_runtime::Side;
use tagwire_runtime::blocking::Transport;
use tagwire_runtime::client::Fault;

/// A transport for the blocking client.
pub struct Dialogue {
    /// What each side has yet to send.
    turns: VecDeque<(Side, VecDeque<u8>)>,
    /// The most bytes that one read or write takes.
    chunk: usize,
    now: Duration,
}

impl Dialogue {
    /// Each line is `>` for the host or `<` for the reader, and then hex, or text in `'`.
    pub fn new(script: &str, chunk: usize) -> Self {
        let turn = |line: &str| {
            let (mark, rest) = line.trim_start().split_once(' ')?;
            let from = [(">", Side::Host), ("<", Side::Reader)].into_iter().find(|own| own.0 == mark)?.1;
            let text = rest.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
            let unescaped = |text: &str| text.replace("\\r", "\r").replace("\\n", "\n").into_bytes();
            Some((from, text.map_or_else(|| bytes(rest).unwrap(), unescaped).into()))
        };
        Self { turns: script.lines().filter_map(turn).collect(), chunk, now: Duration::ZERO }
    }

    /// Fails unless both sides have sent all of it.
    #[track_caller]
    pub fn assert_over(&self) {
        assert!(self.turns.is_empty(), "the script goes on: {:02X?}", self.turns);
    }

    /// The next bytes, if it is that side's turn.
    fn take(&mut self, from: Side, most: usize) -> Vec<u8> {
        let Some((_, left)) = self.turns.front_mut().filter(|turn| turn.0 == from) else { return Vec::new() };
        let taken = left.drain(..most.min(self.chunk).min(left.len())).collect();
        self.turns.pop_front_if(|turn| turn.1.is_empty());
        taken
    }
}

impl Transport for Dialogue {
    type Error = Infallible;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<Infallible>> {
        let sent = self.take(Side::Reader, buffer.len());
        self.now += if sent.is_empty() { timeout } else { Duration::ZERO };
        buffer[..sent.len()].copy_from_slice(&sent);
        Ok(sent.len())
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<usize, Fault<Infallible>> {
        let wanted = self.take(Side::Host, bytes.len());
        let is_right = !wanted.is_empty() && bytes.starts_with(&wanted);
        assert!(is_right, "the host sends {}, not {}", hex(bytes, " "), hex(&wanted, " "));
        Ok(wanted.len())
    }

    fn now(&mut self) -> Duration {
        self.now
    }
}
