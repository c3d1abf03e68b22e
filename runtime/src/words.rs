//! Values from the text that people write.

use core::fmt;

use crate::parse::nibble;

/// Why text is no [`Epc`](crate::Epc), or no coded value.
#[derive(Debug, Clone, Copy)]
pub struct ParseError(Expected);

#[derive(Debug, Clone, Copy)]
enum Expected {
    /// A hex digit at this place.
    Digit(usize),
    EvenDigits,
    AtMost(usize),
    /// A number of this type, or one of the names that the function gives by their places.
    Coded(&'static str, fn(usize) -> Option<&'static str>),
}

impl ParseError {
    pub(crate) fn too_long(most: usize) -> Self {
        Self(Expected::AtMost(most))
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Expected::Digit(place) => write!(f, "character {} is no hex digit", place + 1),
            Expected::EvenDigits => f.write_str("the last byte has only one hex digit"),
            Expected::AtMost(most) => write!(f, "there is room for {most} bytes at most"),
            Expected::Coded(number, name) => {
                f.write_str("expected ")?;
                (0..).map_while(name).try_for_each(|name| write!(f, "`{name}`, "))?;
                write!(f, "or a number that fits in a {number}")
            }
        }
    }
}

impl core::error::Error for ParseError {}

/// Gives `each` the bytes that are spelt in hex, with their places. Returns how many there are.
pub(crate) fn hex(text: &str, mut each: impl FnMut(usize, u8)) -> Result<usize, ParseError> {
    let (mut len, mut high) = (0, None);
    for (place, character) in text.chars().enumerate() {
        match (u8::try_from(character).ok().and_then(nibble), high.take()) {
            (Some(first), None) => high = Some(first),
            (Some(low), Some(high)) => {
                each(len, high << 4 | low);
                len += 1;
            }
            (None, None) if character.is_whitespace() => {}
            (None, _) => return Err(ParseError(Expected::Digit(place))),
        }
    }
    high.map_or(Ok(len), |_| Err(ParseError(Expected::EvenDigits)))
}

/// The number of a coded value, from one of the `names` of its `numbers` in either case, or in decimal or hex.
pub fn coded<N: TryFrom<i128> + Copy>(
    text: &str,
    numbers: &[N],
    names: fn(usize) -> Option<&'static str>,
) -> Result<N, ParseError> {
    let text = text.trim();
    let named = (0..).map_while(names).zip(numbers).find(|(name, _)| name.eq_ignore_ascii_case(text));
    let number = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => crate::parse::number(digits.as_bytes(), 16).map(i128::from),
        None => text.parse().ok(),
    };
    let found = named.map(|(_, number)| *number).or_else(|| number?.try_into().ok());
    found.ok_or(ParseError(Expected::Coded(core::any::type_name::<N>(), names)))
}
