//! Bytes and numbers as tagwire writes and reads them, so that every front end does it alike.

#[doc(inline)]
pub use tagwire_codegen::literal::{bytes, hex, number, visible};

use crate::Side;

/// The digits with which some bytes begin, in upper case. It is hex as [`bytes`] reads it, but can end in half a byte.
///
/// ```
/// use tagwire_dynamic::text::hex_prefix;
///
/// assert_eq!(hex_prefix("e2:8").unwrap(), "E28");
/// assert_eq!(hex_prefix("0x3").unwrap(), "3");
/// assert_eq!(hex_prefix("0x3, 0x4").unwrap(), "0304");
/// assert!(hex_prefix("0x").is_err());
/// ```
pub fn hex_prefix(text: &str) -> Result<String, String> {
    let text = text.trim();
    // Among other bytes `0x3` is 03, but by itself it is half of one.
    if let [b'0', b'x' | b'X', digit] | [digit, b'h' | b'H'] = text.as_bytes()
        && digit.is_ascii_hexdigit()
    {
        return Ok(char::from(digit.to_ascii_uppercase()).into());
    }
    bytes(text).map(|whole| hex(&whole, "")).or_else(|problem| {
        let filled = bytes(&format!("{text}0")).ok().filter(|_| text.ends_with(|last: char| last.is_ascii_hexdigit()));
        let mut digits = hex(&filled.ok_or(problem)?, "");
        digits.pop();
        Ok(digits)
    })
}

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
