//! The keys that only the simulator reads.

use serde::Deserialize;

use super::keys::keys;
use super::shapes::{At, Map, OneOrMore, OrMap, Word};

/// The field that holds a tag's EPC, or a pick's keys; of several, the first that applies.
pub(crate) type Picks = OneOrMore<OrMap<Word, Pick>>;

/// What a command does with tags.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs)]
pub enum Action {
    Search,
    Read,
    Write,
    Lock,
    Kill,
}

/// Why a request is refused.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs)]
pub enum Cause {
    BadChecksum,
    UnknownCommand,
    BadLength,
    BadValue,
    NoTag,
    Overrun,
    WrongPassword,
    Locked,
    LowPower,
}

keys! {
    /// What a command does, where its fields don't show it.
    #[derive(Default)]
    struct Simulate {
        /// The answer's field that is read from memory.
        reads: Option<Word>,
        /// The request's field that is written to memory.
        writes: Option<Word>,
        /// The tag's memory bank, counted in words. Without it the memory is the reader's own, counted in bytes.
        bank: Option<Word>,
        /// Where in the memory to begin.
        start: Option<Word>,
        /// How much to read.
        length: Option<Word>,
        /// The request's bytes that become the tag's EPC.
        renames: Option<Word>,
        /// What it does with tags, if no other key says.
        does: Option<At<Action>>,
        /// How the request names its tag.
        picks: Option<Picks>,
        /// How the request names the tag of later commands.
        selects: Option<Picks>,
        /// Fields of replies, as `COMMAND.FIELD`, each with the request's field that it shows from now on.
        sets: Option<Map<OrMap<Word, Stored>>>,
        /// Values that the reply has until a setter changes them, as the command line writes them.
        shows: Option<Word>,
        /// The reply's fields that count tags.
        counts: Option<OneOrMore<Word>>,
        /// The most tags to report.
        limit: Option<Word>,
        /// How many times a command that ends in silence reports its tags.
        rounds: Option<Word>,
        /// Whether the reader reports tags unasked from now on.
        streams: Option<Word>,
    }

    /// How a request names a tag.
    struct Pick {
        /// The request's bytes: a whole EPC or, with `bank`, a mask.
        by: Word,
        /// The field for the tag's PC word.
        pc: Option<Word>,
        /// The field for its CRC.
        crc: Option<Word>,
        /// The memory bank that the mask is compared with.
        bank: Option<Word>,
        /// The bit at which the mask begins; 0 if left out.
        pointer: Option<Word>,
        /// How many of the mask's bits count; all if left out.
        bits: Option<Word>,
        /// When it applies.
        r#if: Option<Word>,
    }

    /// A field that is stored only at times.
    struct Stored {
        /// The request's field.
        from: Word,
        /// When it is stored.
        r#if: Option<Word>,
    }

    /// When the simulator gives an error.
    struct Refusal {
        /// What is wrong with the request.
        when: OneOrMore<Cause>,
        /// Only for commands that do this with tags.
        does: Option<OneOrMore<Action>>,
        /// The error's values, as the command line writes them.
        with: Option<Word>,
    }
}
