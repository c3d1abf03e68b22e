//! Byte strings with backslash escapes, as Python, C, Rust and strace print them.

use super::words::{excerpt, hex_pairs};

pub struct Literal<'a> {
    /// The text before it.
    pub label: &'a str,
    pub bytes: Result<Vec<u8>, String>,
    /// The text after it.
    pub rest: &'a str,
}

/// The line's byte string; several that only spaces or commas part count as one.
pub fn find(line: &str) -> Option<Literal<'_>> {
    let Some((mut label, mut rest)) = opening(line) else {
        // Escapes without quotes.
        let at = line.find("\\x")?;
        let (label, body) = line.split_at(at);
        let whole = label.is_empty() || label.ends_with([' ', '\t']);
        let bytes = body.split("\\x").skip(1).map(|digits| hex_pairs(digits.trim_end()).filter(|byte| byte.len() == 1));
        let bytes = bytes.collect::<Option<Vec<_>>>().filter(|_| whole).map(|bytes| bytes.concat());
        return Some(Literal { label, bytes: bytes.ok_or("the byte string has no quotes".into()), rest: "" });
    };
    label = label.strip_suffix('b').unwrap_or(label);
    let mut bytes = Vec::new();
    loop {
        match string(rest, &mut bytes) {
            Ok(after) => rest = after,
            Err(problem) => return Some(Literal { label, bytes: Err(problem), rest: "" }),
        }
        let next = rest.trim_start_matches([' ', ',', '+']);
        let next = next.strip_prefix('b').unwrap_or(next);
        if !next.starts_with(['\'', '"']) {
            return Some(Literal { label, bytes: Ok(bytes), rest });
        }
        rest = next;
    }
}

/// Cuts the line before the quote that opens bytes rather than prose or hex.
fn opening(line: &str) -> Option<(&str, &str)> {
    line.match_indices(['\'', '"']).take(32).map(|(at, _)| line.split_at(at)).find(|(before, rest)| {
        let prefixed = before.strip_suffix('b').is_some_and(|before| !before.ends_with(char::is_alphanumeric));
        let body = rest[1..].split(&rest[..1]).next().unwrap_or_default();
        let numeric = |escape: &str| escape.starts_with(|c: char| c == 'x' || c.is_digit(8));
        let escaped = !before.ends_with(char::is_alphanumeric) && body.split('\\').skip(1).any(numeric);
        prefixed || escaped || descriptor(before).is_some()
    })
}

/// The file descriptor in strace's `read(3, `.
pub fn descriptor(label: &str) -> Option<u32> {
    let (call, arguments) = label.strip_suffix(", ")?.rsplit_once('(')?;
    let traced = ["read", "write", "recvfrom", "sendto"].iter().any(|name| call.ends_with(name));
    arguments.split('<').next().filter(|_| traced)?.parse().ok()
}

/// Reads the string that `text` opens, and returns what follows it.
fn string<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Result<&'a str, String> {
    let source = text.as_bytes();
    let mut at = 1;
    loop {
        let (byte, length) = match source[at..] {
            [] => return Err("the byte string isn't closed (it was cut or wrapped)".into()),
            [quote, ..] if quote == source[0] => return Ok(&text[at + 1..]),
            [b'\\', ..] => escape(&text[at + 1..]).ok_or_else(|| format!("bad escape at {}", excerpt(&text[at..])))?,
            [byte @ b' '..=b'~', ..] => (byte, 1),
            _ => return Err(format!("the byte string has an unescaped character at {}", excerpt(&text[at..]))),
        };
        bytes.push(byte);
        at += length;
    }
}

/// The byte, and the escape's length with its backslash.
fn escape(text: &str) -> Option<(u8, usize)> {
    let byte = match *text.as_bytes().first()? {
        b'x' => return Some((*hex_pairs(text.get(1..3)?)?.first()?, 4)),
        b'0'..=b'7' => {
            let digits = text.bytes().take(3).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
            return Some((u8::from_str_radix(&text[..digits], 8).ok()?, digits + 1));
        }
        b'a' => 7,
        b'b' => 8,
        b't' => 9,
        b'n' => 10,
        b'v' => 11,
        b'f' => 12,
        b'r' => 13,
        b'e' => 27,
        byte @ (b'\\' | b'\'' | b'"' | b'?') => byte,
        _ => return None,
    };
    Some((byte, 2))
}
