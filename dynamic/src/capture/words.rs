//! Cuts a line into words, keeping a time or a date whole so that it can't pass for hex.

/// The fewest numbers between dots that are taken for bytes.
pub const DOTTED: usize = 5;

#[derive(Clone, Copy)]
pub struct Word<'a> {
    /// The spaces and punctuation before it.
    pub gap: &'a str,
    pub text: &'a str,
    /// Where it starts in the line.
    pub at: usize,
    pub is_time: bool,
}

impl Word<'_> {
    pub fn end(&self) -> usize {
        self.at + self.text.len()
    }

    pub fn is_digits(&self) -> bool {
        self.text.bytes().all(|byte| byte.is_ascii_digit())
    }

    pub fn is_byte(&self) -> bool {
        let digits = self.text.strip_prefix("0x").unwrap_or(self.text);
        digits.len() == 2 && is_hex(digits)
    }
}

pub fn is_hex(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// The bytes that an even number of hex digits spell.
pub fn hex_pairs(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|value| value as u8);
    let (pairs, []) = text.as_bytes().as_chunks::<2>() else { return None };
    pairs.iter().map(|&[high, low]| Some(digit(high)? << 4 | digit(low)?)).collect()
}

/// The start of some text, fit for a message.
pub fn excerpt(text: &str) -> String {
    let mut chars = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = chars.by_ref().take(40).collect();
    format!("`{start}{}`", if chars.next().is_some() { "..." } else { "" })
}

pub fn words(line: &str) -> Vec<Word<'_>> {
    let mut words: Vec<Word> = Vec::new();
    let mut end = 0;
    while let Some(skip) = line[end..].find(char::is_alphanumeric) {
        let (gap, at) = (&line[end..end + skip], end + skip);
        let rest = &line[at..];
        let inside_hex = matches!(gap, ":" | "-" | ".") && words.last().is_some_and(Word::is_byte);
        let time = if inside_hex || starts_dotted_bytes(rest) { None } else { time_length(rest) };
        // Chinese has no spaces, so a change of script ends a word.
        let wide = |c: char| c >= '\u{2E80}';
        let script = rest.starts_with(wide);
        let glued = (rest.starts_with("0x") && rest.get(4..6) == Some("0x")).then_some(4);
        let length =
            time.or(glued).or_else(|| rest.find(|c: char| !(c.is_alphanumeric() || c == '_') || wide(c) != script));
        end = at + length.unwrap_or(rest.len());
        words.push(Word { gap, text: &line[at..end], at, is_time: time.is_some() });
    }
    words
}

fn starts_dotted_bytes(text: &str) -> bool {
    let (parts, _) = text.as_bytes().as_chunks::<3>();
    let is_byte = |[high, low, dot]: &[u8; 3]| high.is_ascii_hexdigit() && low.is_ascii_hexdigit() && *dot == b'.';
    parts.get(..DOTTED - 1).is_some_and(|parts| parts.iter().all(is_byte))
}

/// `9` is one digit, `+` one or more, and anything else itself. Longer shapes come first.
const TIMES: &[&str] = &[
    "9999-99-99T99:99:99.+",
    "9999-99-99T99:99:99",
    "9999-99-99",
    "99-99-9999",
    "99-99-99 99:99:99.+",
    "99-99-99 99:99:99",
    "99-99 99:99:99.+",
    "99-99 99:99:99",
    "+/+/+",
    "+.+.+.+:+",
    "+.+.+.+",
    "+:99:99.+.+",
    "+:99:99.+",
    "+:99:99,999",
    "+:99:99:999",
    "+:99:99",
    "+:99.+",
    "+.+.+",
    "+.+",
];

fn time_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
    if digits == 0 || !matches!(bytes.get(digits), Some(b'-' | b'/' | b'.' | b':')) {
        return None;
    }
    if let Some(length) = fit("+:99 ", bytes).filter(|&length| length < bytes.len()) {
        return Some(length - 1);
    }
    TIMES.iter().find_map(|shape| {
        let mut length = fit(shape, bytes)?;
        let zone = ["Z", "ms", "s"].iter().find_map(|unit| fit(unit, &bytes[length..]));
        length += zone.unwrap_or(0);
        match bytes[length..] {
            [next, ..] if next.is_ascii_alphanumeric() => None,
            // Hex with colons goes on where a time would end.
            [b':', next, ..] if next.is_ascii_hexdigit() && *shape == "+:99:99" => None,
            _ => Some(length),
        }
    })
}

fn fit(shape: &str, text: &[u8]) -> Option<usize> {
    shape.bytes().try_fold(0, |at, wanted| {
        let length = match wanted {
            b'+' => text[at..].iter().take_while(|byte| byte.is_ascii_digit()).count(),
            b'9' => usize::from(text.get(at)?.is_ascii_digit()),
            _ => usize::from(*text.get(at)? == wanted),
        };
        (length > 0).then_some(at + length)
    })
}
