//! Looks at a file's text for what would keep the YAML library busy for minutes, before any of its limits applies.

use crate::diagnostic::{Code, Diagnostic, Location};
use crate::source::node::MAX_DEPTH;

/// The scanner takes quadratic time over nested brackets and over `%TAG` lines.
pub(super) fn refuse_slow_text(text: &str, file: usize) -> Result<(), Diagnostic> {
    // Only a parser knows which quotes count, so brackets are counted both with and without those in quotes.
    let (mut depths, mut quote) = ([0_usize; 2], None);
    for (line, number) in text.lines().zip(1..) {
        let refuse = |code, message| Err(Diagnostic::located(code, Location::Text(file, number, 1), message));
        if line.starts_with("%TAG") {
            return refuse(Code::Yaml, "a definition has no YAML tags".to_owned());
        }
        let (mut previous, mut is_comment, mut is_escaped) = (b' ', false, false);
        quote = quote.filter(|_| depths[1] > 0);
        for byte in line.bytes() {
            match (quote, byte) {
                _ if is_comment || std::mem::take(&mut is_escaped) => {}
                (Some(b'"'), b'\\') => is_escaped = true,
                (Some(open), _) if open == byte => quote = None,
                (None, b'"' | b'\'') if b" \t[{,:'".contains(&previous) => quote = Some(byte),
                (None, b'#') => is_comment = previous.is_ascii_whitespace(),
                _ => {}
            }
            previous = byte;
            for depth in &mut depths[..if quote.is_some() || is_comment { 1 } else { 2 }] {
                match byte {
                    b'[' | b'{' => *depth += 1,
                    b']' | b'}' => *depth = depth.saturating_sub(1),
                    _ => {}
                }
                if *depth > 4 * MAX_DEPTH {
                    return refuse(Code::Limit, format!("the file nests deeper than {MAX_DEPTH} levels"));
                }
            }
        }
    }
    Ok(())
}

/// The length of the longest number that an alias may repeat. The library reads it anew each time, and hands over only
/// its value.
pub(super) fn longest_aliased_number(text: &str) -> usize {
    let has_name_behind = |sign| text.split(sign).skip(1).any(|rest| rest.starts_with(is_in_word));
    if !has_name_behind('&') || !has_name_behind('*') {
        return 0;
    }
    let is_number = |word: &&str| {
        let digits = word.trim_start_matches(['+', '-']);
        word.parse::<f64>().is_ok() || ["0x", "0o", "0b"].iter().any(|prefix| digits.starts_with(prefix))
    };
    text.split(|sign| !is_in_word(sign)).filter(is_number).map(str::len).max().unwrap_or(0)
}

fn is_in_word(sign: char) -> bool {
    sign.is_ascii_alphanumeric() || matches!(sign, '.' | '+' | '-' | '_')
}
