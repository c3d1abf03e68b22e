//! Finds the numbers that end a line: hex behind a time or a label, or a list from a program.

use super::label;
use super::numbers::marked_hex;
use super::words::{DOTTED, Word, is_hex};

/// Numbers with one kind of separator between them all.
pub struct Run<'a> {
    /// The text before them.
    pub label: &'a str,
    pub numbers: Vec<&'a str>,
    pub separator: Separator,
    /// They stand in brackets or between commas.
    pub listed: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Space,
    Tab,
    Comma,
    Colon,
    Dash,
    Dot,
    /// As in `[7C] [FF]`.
    Brackets,
}

fn separator(gap: &str) -> Option<Separator> {
    let marks = gap.trim_matches([' ', '\t', '\'', '"', '$', '&', '%']);
    match marks.as_bytes() {
        [] if gap.contains('\t') => Some(Separator::Tab),
        [] if !gap.contains(['\'', '"']) => Some(Separator::Space),
        b":" if gap == marks => Some(Separator::Colon),
        b"-" if gap == marks => Some(Separator::Dash),
        b"-" if gap.ends_with(" -") => Some(Separator::Space),
        b"." if gap == marks || gap.starts_with(' ') => Some(Separator::Dot),
        b";" => Some(Separator::Comma),
        [b']', .., b'['] | [b'}', .., b'{'] | [b'>', .., b'<'] if marks[1..marks.len() - 1].trim().is_empty() => {
            Some(Separator::Brackets)
        }
        _ if marks.matches(',').count() == 1 && marks.chars().all(|c| ", -[]{}".contains(c)) => Some(Separator::Comma),
        _ => None,
    }
}

fn is_number(word: &Word) -> bool {
    !word.is_time && (is_hex(word.text) || marked_hex(word.text).is_some())
}

/// Drops a closing `(7 bytes)` or `len=7`.
pub fn without_count<'a>(line: &'a str, words: &mut Vec<Word<'a>>) -> &'a str {
    let [_, .., first, second] = words[..] else { return line };
    let named = |word: Word, names: &[&str]| names.iter().any(|name| word.text.eq_ignore_ascii_case(name));
    let counts = first.is_digits() && named(second, &["bytes", "byte"]) && first.gap.contains(['(', '[', ','])
        || named(first, &["len", "length", "size"]) && second.is_digits();
    if !counts || !is_number(&words[words.len() - 3]) {
        return line;
    }
    words.truncate(words.len() - 2);
    &line[..first.at - first.gap.len()]
}

/// The numbers that end the line, unless they may be only the tail of its bytes.
pub fn find<'a>(line: &'a str, words: &[Word<'a>]) -> Option<Run<'a>> {
    let last = words.last().filter(|word| is_number(word))?;
    let tail = &line[last.end()..];
    let kind = separator(last.gap);
    let tail = tail.strip_suffix('.').filter(|_| kind == Some(Separator::Dot)).unwrap_or(tail);
    // SSCOM closes what it sent with a square.
    if !tail.chars().all(|c| " \t,;:-)]}>'\"`|□".contains(c)) {
        return None;
    }
    let joined = |pair: &&[Word]| is_number(&pair[0]) && kind.is_some() && separator(pair[1].gap) == kind;
    let count = 1 + words.windows(2).rev().take_while(joined).count();
    let (before, run) = words.split_at(words.len() - count);
    // Fewer numbers between dots are a version or an address.
    if !ends_label(before, &run[0]) || kind == Some(Separator::Dot) && count < DOTTED {
        return None;
    }
    let separator = kind.filter(|_| count > 1).unwrap_or(Separator::Space);
    let opened = run[0].gap.contains(['[', '{', '(']) && tail.contains([']', '}', ')']);
    let comma = separator == Separator::Comma || tail.contains(',');
    let short = run.iter().all(|word| word.text.len() <= 3);
    let listed = comma || separator == Separator::Space && short && (opened || tail.contains([']', '}']));
    let signed = |word: &Word| {
        let minus = word.gap.strip_suffix('-').filter(|_| separator != Separator::Dash);
        // A dash that touches the label is no sign.
        minus.is_some_and(|gap| (word.at == 1 || !gap.is_empty()) && (listed || word.is_digits()))
    };
    let numbers = run.iter().map(|word| &line[word.at - usize::from(signed(word))..word.end()]).collect();
    let label = &line[..run[0].at];
    let label = label.strip_suffix('<').filter(|_| tail.starts_with('>')).unwrap_or(label);
    Some(Run { label, numbers, separator, listed })
}

/// Whether `before` is a label, rather than bytes that end in a typing error.
fn ends_label(before: &[Word], first: &Word) -> bool {
    if first.gap.contains(['^', '?', '\u{FFFD}']) || first.gap.contains("..") {
        return false;
    }
    let Some(last) = before.last() else { return !first.gap.trim_end().ends_with('.') };
    let lettered = |word: &Word| word.is_byte() && !word.is_digits();
    let in_a_row = |pair: &[Word]| pair[0].is_byte() && pair[1].is_byte() && separator(pair[1].gap).is_some();
    if before.windows(2).any(in_a_row) || before.first().is_some_and(lettered) || before.iter().any(is_long_hex) {
        return false;
    }
    if last.is_time || label::is_known(last.text) {
        return true;
    }
    if is_number(last) {
        // A count, an index or a port: `TX[7]: `, `12: `, `12,`.
        return last.is_digits()
            && match separator(first.gap) {
                Some(Separator::Space | Separator::Dash) => false,
                Some(_) => before.len() > 1 || !last.is_byte(),
                None => true,
            };
    }
    let wordy = last.text.chars().filter(|c| !c.is_ascii_hexdigit()).count() > 1 && last.text.len() > 2;
    separator(first.gap).is_none() || wordy && !before.iter().any(Word::is_byte)
}

fn is_long_hex(word: &Word) -> bool {
    let misprints = word.text.bytes().filter(|byte| !byte.is_ascii_hexdigit()).count();
    word.text.len() >= 10 && !word.is_time && !word.is_digits() && misprints <= 1
}

/// Whether a line that couldn't be read seems to hold bytes all the same.
pub fn seems_to_hold_bytes(words: &[Word]) -> bool {
    let is_value = |word: &Word| word.is_byte() || word.is_digits() && word.text.len() <= 3;
    words.iter().any(|word| is_long_hex(word) || word.text.len() == 8 && is_hex(word.text) && !word.is_digits())
        || words.first().is_some_and(|word| word.is_byte() && !word.is_digits())
        || words.windows(2).any(|pair| pair.iter().all(Word::is_byte) && !pair.iter().all(Word::is_digits))
        || words.windows(3).any(|three| three.iter().all(is_value))
}
