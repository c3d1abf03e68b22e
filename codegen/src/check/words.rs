//! The plain values of a definition: names, numbers, times and prose.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::stop::{Checked, fail, fail_with};
use crate::diagnostic::Code;
use crate::ir::About;
use crate::literal;
use crate::syntax::Word;

/// Text for people, on one line per paragraph and free of control characters.
pub(super) fn prose(text: &Option<Word>) -> Option<String> {
    let words =
        text.as_ref()?.split(|c: char| c.is_whitespace() || literal::is_hidden(c)).filter(|word| !word.is_empty());
    Some(words.collect::<Vec<_>>().join(" ")).filter(|text| !text.is_empty())
}

pub(super) fn about(doc: &Option<Word>, assumed: &Option<Word>) -> About {
    About { doc: prose(doc).unwrap_or_default(), assumed: prose(assumed) }
}

pub(super) fn name(word: &Word) -> Checked<String> {
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
    let is_joined = !word.contains("__") && !word.ends_with('_');
    if word.starts_with(|c: char| c.is_ascii_lowercase()) && word.chars().all(is_plain) && is_joined && word.len() <= 64
    {
        return Ok(word.value.clone());
    }
    let mended: String =
        heck::AsSnakeCase(word.as_str()).to_string().chars().filter(|c| is_plain(*c)).take(60).collect();
    let mended = match mended.split('_').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_") {
        _ if !word.is_ascii() || word.is_empty() => "get_power".to_owned(),
        mended if mended.starts_with(|c: char| c.is_ascii_lowercase()) => mended,
        mended => format!("n{mended}"),
    };
    let message = format!("`{}` is not a name in snake_case", word.value);
    fail_with(
        Code::BadValue,
        word.place,
        message,
        format!("start with a letter and use a-z, 0-9 and `_`, as in `{mended}`"),
    )
}

pub(super) fn parsed<'w, T>(word: &'w Word, parse: impl FnOnce(&'w str) -> Result<T, String>) -> Checked<T> {
    parse(word).or_else(|message| fail(Code::BadValue, word.place, message))
}

pub(super) fn integer<T: Copy + Into<i128> + TryFrom<i128>>(word: &Word, bounds: RangeInclusive<T>) -> Checked<T> {
    let (value, min, max) = (parsed(word, literal::number)?, (*bounds.start()).into(), (*bounds.end()).into());
    match T::try_from(value) {
        Ok(converted) if (min..=max).contains(&value) => Ok(converted),
        _ => fail(Code::BadValue, word.place, format!("{} is not within {min}..={max}", word.value)),
    }
}

pub(super) fn optional<T: Copy + Into<i128> + TryFrom<i128>>(
    word: &Option<Word>,
    bounds: RangeInclusive<T>,
) -> Checked<Option<T>> {
    word.as_ref().map(|word| integer(word, bounds)).transpose()
}

pub(super) fn time(word: &Word) -> Checked<Duration> {
    parsed(word, literal::time)
}
