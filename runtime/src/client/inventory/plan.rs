//! What an inventory is asked for, and what it gives.

use crate::TagRead;

/// The options of an inventory: how many rounds it runs, and whether it only listens.
#[doc(alias = "InventoryOptions")]
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Plan {
    pub(super) rounds: Option<u64>,
    pub(super) passive: bool,
}

impl Plan {
    /// Starts the reader, and runs rounds until stopped.
    pub const fn new() -> Self {
        Self { rounds: None, passive: false }
    }

    /// Sends no request, and listens to a reader that reports tags by itself.
    pub const fn passive() -> Self {
        Self { rounds: None, passive: true }
    }

    /// Stops after this many rounds. Where a round sends nothing, it is one reply timeout of listening.
    #[must_use]
    pub const fn rounds(self, rounds: u64) -> Self {
        Self { rounds: Some(rounds), ..self }
    }
}

/// The result of one poll of an inventory: a tag, or why there is none.
#[doc(alias = "InventoryEvent")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Polled<F> {
    /// A tag.
    Tag(TagRead),
    /// A refusal that does not end the round, such as a report about one antenna.
    Interim(F),
    /// Nothing yet.
    Pending,
    /// The last round is over, and the reader is stopped.
    Done,
    /// A request was cut off at its definition's `time_limit`, as the reader keeps sending. The inventory goes on.
    Endless,
    /// Only from `poll_presence`: a tag has come.
    Arrived(TagRead),
    /// Only from `poll_presence`: a tag has gone. This is its last read.
    Left(TagRead),
}
