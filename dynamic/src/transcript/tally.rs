//! Counts what a conversation holds.

use std::fmt;

use crate::Kind;
use crate::text::count;

/// How many messages and how much noise some traffic holds. It shows as a line such as `1 request, 3 items, no noise`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Tally {
    /// By [`Kind`].
    messages: [u64; 5],
    /// The sound frames that fit no message.
    pub unknown_frames: u64,
    /// The bytes in messages, and in frames that only lack a setting or their request.
    pub explained_bytes: u64,
    /// The bytes in other sound frames.
    pub framed_bytes: u64,
    /// The bytes in no frame.
    pub noise_bytes: u64,
    /// The frames that either side could have sent, so that only their order told.
    pub guessed_frames: u64,
}

impl Tally {
    /// Counts a message of so many bytes.
    pub(crate) fn count(&mut self, kind: Kind, len: usize) {
        self.messages[kind as usize] += 1;
        self.explained_bytes += len as u64;
    }

    /// How many messages of a kind there are.
    pub fn messages(&self, kind: Kind) -> u64 {
        self.messages[kind as usize]
    }

    /// How many sound frames there are.
    pub fn frames(&self) -> u64 {
        self.messages.iter().sum::<u64>() + self.unknown_frames
    }

    /// Whether most bytes are in no frame.
    pub(crate) fn is_mostly_noise(&self) -> bool {
        self.noise_bytes > self.explained_bytes + self.framed_bytes
    }

    /// The share of the bytes that are explained, from 0 to 1.
    pub fn share(&self) -> f64 {
        self.explained_bytes as f64 / (self.explained_bytes + self.framed_bytes + self.noise_bytes).max(1) as f64
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kinds = Kind::ALL.map(|kind| (self.messages[kind as usize], kind.name()));
        let counts =
            kinds.into_iter().chain([(self.unknown_frames, "unknown frame")]).filter(|(number, _)| *number > 0);
        let mut parts: Vec<_> = counts.map(|(number, thing)| count(number, thing)).collect();
        parts.push(if self.noise_bytes == 0 {
            "no noise".to_owned()
        } else {
            format!("{} of noise", count(self.noise_bytes, "byte"))
        });
        f.write_str(&parts.join(", "))
    }
}
