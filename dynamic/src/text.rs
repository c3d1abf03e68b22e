//! Bytes and numbers as tagwire writes and reads them, so that every front end does it alike.

#[doc(inline)]
pub use tagwire_codegen::literal::{bytes, hex, number, visible};

use crate::Side;

/// What a line of this side's bytes begins with.
pub fn mark(from: Side) -> char {
    if from == Side::Host { '>' } else { '<' }
}

/// A number with a regular English noun, such as `1 byte` or `3 replies`.
pub fn count(number: u64, thing: &str) -> String {
    match (number, thing.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'o', 'u']))) {
        (1, _) => format!("1 {thing}"),
        (_, Some(stem)) => format!("{number} {stem}ies"),
        (_, None) => format!("{number} {thing}s"),
    }
}
