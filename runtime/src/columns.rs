//! The fields of text protocols: decimals with a sign or a point, bytes as hex digits, and columns that show by how they begin.

use crate::list::ElementParser;
use crate::parse::{self, Parsed};
use crate::write::Sink;
use crate::{Bytes, Error, List, Problem};

/// What a value's first byte can be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum First {
    /// Any, or there is none.
    Any,
    /// A decimal digit.
    Digit,
    /// A decimal digit or a sign.
    Signed,
    /// A hex digit.
    Hex,
}

impl First {
    /// Whether a value can begin with this byte.
    #[inline]
    pub fn allows(self, byte: u8) -> bool {
        match self {
            Self::Any => true,
            Self::Digit => byte.is_ascii_digit(),
            Self::Signed => matches!(byte, b'0'..=b'9' | b'+' | b'-'),
            Self::Hex => byte.is_ascii_hexdigit(),
        }
    }
}

/// How a column begins: its constant bytes, and what follows those.
#[derive(Debug, Clone, Copy)]
pub struct Ahead<'a>(pub &'a [u8], pub First);

impl Ahead<'_> {
    /// Whether `input` begins so.
    #[inline]
    pub fn is_in(self, input: &[u8]) -> bool {
        input
            .strip_prefix(self.0)
            .is_some_and(|rest| rest.first().map_or(self.1 == First::Any, |own| self.1.allows(*own)))
    }

    /// Whether what `write` writes begins so.
    pub fn is_written(self, write: impl FnOnce(&mut Peek<'_>) -> Result<(), Error>) -> bool {
        let mut peek = Peek { rest: self, verdict: None };
        // Writing it for real fails in the same way, and knows the offset.
        let _ = write(&mut peek);
        peek.verdict.unwrap_or(peek.rest.is_in(&[]))
    }
}

/// See [`Ahead::is_written`].
#[derive(Debug)]
pub struct Peek<'a> {
    rest: Ahead<'a>,
    verdict: Option<bool>,
}

impl Sink for Peek<'_> {
    fn put(&mut self, bytes: &[u8]) {
        for byte in bytes {
            self.verdict = self.verdict.or_else(|| match crate::slices::take_first(&mut self.rest.0) {
                Some(expected) => (expected != byte).then_some(false),
                None => Some(self.rest.1.allows(*byte)),
            });
        }
    }
}

/// Reads a value behind its prefix.
#[inline]
pub fn behind<'a, T>(prefix: &[u8], input: &'a [u8], read: impl FnOnce(&'a [u8]) -> Parsed<'a, T>) -> Parsed<'a, T> {
    read(parse::constant(input, prefix)?.0)
}

/// Elements of at least one byte each, for as long as another is ahead. `element` passes over any `separator`.
#[inline]
pub fn repeated<'a, T: Copy, C: Copy>(
    ahead: Ahead<'_>,
    separator: &[u8],
    input: &'a [u8],
    context: C,
    element: ElementParser<'a, T, C>,
) -> Parsed<'a, List<'a, T, C>> {
    let (mut rest, mut count) = (input, 0_usize);
    while rest.strip_prefix(if count == 0 { &[][..] } else { separator }).is_some_and(|next| ahead.is_in(next)) {
        (rest, _) = element(rest, context)?;
        count = count.wrapping_add(1);
    }
    Ok((rest, List::checked(parse::consumed(input, rest), count, context, element)))
}

/// Reads an element, behind a separator unless it is the first.
#[inline]
pub fn separated<'a, T>(
    separator: &[u8],
    input: &'a [u8],
    read: impl FnOnce(&'a [u8]) -> Parsed<'a, T>,
) -> Parsed<'a, T> {
    read(input.strip_prefix(separator).unwrap_or(input))
}

fn leading_digits(input: &[u8]) -> usize {
    input.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// A decimal number within `min..=max`, in `count` characters or else in as many as follow. A sign is one of them.
/// With `decimals` it can have so many digits behind a point, and counts in units of the last.
#[inline]
pub fn decimal(input: &[u8], count: Option<usize>, decimals: u32, min: i64, max: i64) -> Parsed<'_, i64> {
    let sign = usize::from(matches!(input, [b'+' | b'-', ..]));
    let open = || leading_digits(input.get(sign..).unwrap_or_default()).wrapping_add(sign);
    let (rest, text) = parse::bytes(input, count.unwrap_or_else(open) as i64)?;
    let (fraction, rest) = match rest {
        [b'.', behind @ ..] if decimals > 0 && leading_digits(behind) > 0 => {
            behind.split_at_checked(leading_digits(behind)).unwrap_or_default()
        }
        _ => (&[][..], rest),
    };
    let scaled = |digits, places: u32| parse::number(digits, 10)?.checked_mul(10_u64.checked_pow(places)?);
    let number = || {
        let part =
            if fraction.is_empty() { 0 } else { scaled(fraction, decimals.checked_sub(fraction.len() as u32)?)? };
        let amount = scaled(text.get(sign..)?, decimals)?.checked_add(part)?;
        if let [b'-', ..] = text { 0_i64.checked_sub_unsigned(amount) } else { amount.try_into().ok() }
    };
    match number() {
        Some(number) if (min..=max).contains(&number) => Ok((rest, number)),
        _ => parse::fail(input, Problem::NotDigits),
    }
}

/// The reverse of [`decimal`].
pub fn put_decimal(number: i64, count: Option<usize>, decimals: u32, out: &mut impl Sink) {
    if number < 0 {
        out.u8(b'-');
    }
    let (amount, one) = (number.unsigned_abs(), 10_u64.wrapping_pow(decimals));
    out.digits(amount.checked_div(one).unwrap_or(0), 10, count.map(|count| count.saturating_sub((number < 0).into())));
    if decimals > 0 {
        out.u8(b'.');
        out.digits(amount.checked_rem(one).unwrap_or(0), 10, Some(decimals as usize));
    }
}

/// What parts hex digits, if anything: a character, and the bytes between two of those.
pub type Spacing = Option<(u8, usize)>;

/// The character that stands before the byte with this index.
#[inline]
fn space_before(index: usize, spacing: Spacing) -> Option<u8> {
    spacing.filter(|(_, every)| index > 0 && index.checked_rem(*every) == Some(0)).map(|(space, _)| space)
}

/// The hex digits of `size` bytes, or else all that follow. They make at most `max` bytes. The spaces may be missing.
#[inline]
pub fn hex_digits(input: &[u8], size: Option<i64>, max: usize, spacing: Spacing) -> Parsed<'_, &[u8]> {
    let (mut rest, mut count, size) = (input, 0_usize, size.map(|size| parse::length(input, size)).transpose()?);
    while size.is_none_or(|size| count < size) {
        match rest.strip_prefix(space_before(count, spacing).as_slice()).unwrap_or(rest) {
            [high, low, behind @ ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => rest = behind,
            _ => break,
        }
        count = count.wrapping_add(1);
    }
    let has_ended = || count > 0 && !rest.first().is_some_and(u8::is_ascii_hexdigit);
    parse::ensure(input, size.map_or_else(has_ended, |size| size == count), Problem::NotDigits)?;
    parse::ensure(input, count <= max, Problem::DoesNotFit)?;
    Ok((rest, parse::consumed(input, rest)))
}

/// The bytes that the hex digits among these characters spell.
#[inline]
pub fn unhex(text: &[u8]) -> impl Iterator<Item = u8> {
    let mut digits = text.iter().filter_map(|digit| char::from(*digit).to_digit(16));
    core::iter::from_fn(move || Some(((digits.next()? << 4) | digits.next()?) as u8))
}

/// As [`hex_digits`], and gives their bytes.
#[inline]
pub fn hex<const N: usize>(input: &[u8], size: Option<i64>, spacing: Spacing) -> Parsed<'_, Bytes<N>> {
    parse::map(hex_digits(input, size, N, spacing), |digits| {
        let mut bytes = [0; N];
        let count = bytes.iter_mut().zip(unhex(digits)).map(|(slot, byte)| *slot = byte).count();
        bytes.get(..count).and_then(Bytes::new).unwrap_or_default()
    })
}

/// The reverse of [`hex`].
pub fn put_hex(bytes: &[u8], spacing: Spacing, out: &mut impl Sink) {
    for (index, byte) in bytes.iter().enumerate() {
        out.put(space_before(index, spacing).as_slice());
        out.digits((*byte).into(), 16, Some(2));
    }
}
