//! The nom parsers that fields are read with. They are named after the definition language's types.
//!
//! Small functions are always inlined here and in the modules beside it, as passing their results takes more code than
//! they have. A debug build would only grow by that.

use nom::{IResult, error::ErrorKind, error::ParseError};

use crate::list::ElementParser;
use crate::slices::take_first;
use crate::{Error, List, Problem};

/// The rest of the input and a value, or the place where reading failed.
pub type Parsed<'a, T> = IResult<&'a [u8], T, Unplaced>;

/// An [`Error`] whose offset is still an address, as a parser does not know where the payload began.
#[derive(Debug, Clone, Copy)]
pub struct Unplaced {
    field: &'static str,
    address: usize,
    problem: Problem,
}

impl Unplaced {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at(input: &[u8], problem: Problem) -> Self {
        Self { field: "", address: input.as_ptr().addr(), problem }
    }

    /// The error, with its offset counted from the start of `payload`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn within(self, payload: &[u8]) -> Error {
        let offset = self.address.saturating_sub(payload.as_ptr().addr()).min(payload.len());
        Error { offset, ..Error::new(self.field, self.problem) }
    }
}

impl ParseError<&[u8]> for Unplaced {
    #[inline]
    fn from_error_kind(input: &[u8], _: ErrorKind) -> Self {
        Self::at(input, Problem::TooShort)
    }

    #[inline]
    fn append(_: &[u8], _: ErrorKind, other: Self) -> Self {
        other
    }
}

/// Lets `?` pass on a missing setting or request. No other alternative of a choice can mend that, so it is final.
impl From<Error> for nom::Err<Unplaced> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from(error: Error) -> Self {
        Self::Failure(Unplaced { field: error.field, address: error.offset, problem: error.problem })
    }
}

/// Fails at the start of `input`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn fail<T>(input: &[u8], problem: Problem) -> Result<T, nom::Err<Unplaced>> {
    Err(nom::Err::Error(Unplaced::at(input, problem)))
}

/// Fails at the start of `input` unless the condition holds.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn ensure(input: &[u8], holds: bool, problem: Problem) -> Result<(), nom::Err<Unplaced>> {
    if holds { Ok(()) } else { fail(input, problem) }
}

/// Names the field that an error belongs to.
pub trait Named {
    /// Gives the error this field's name, unless a field within it has given its own.
    fn named(self, field: &'static str) -> Self;
}

impl<T> Named for Result<T, nom::Err<Unplaced>> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn named(self, name: &'static str) -> Self {
        match self {
            Ok(value) => Ok(value),
            Err(nom::Err::Error(own)) => Err(nom::Err::Error(Unplaced { field: innermost(own.field, name), ..own })),
            Err(nom::Err::Failure(own)) => {
                Err(nom::Err::Failure(Unplaced { field: innermost(own.field, name), ..own }))
            }
            Err(nom::Err::Incomplete(needed)) => Err(nom::Err::Incomplete(needed)),
        }
    }
}

impl<T> Named for Result<T, Error> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn named(self, name: &'static str) -> Self {
        match self {
            Ok(value) => Ok(value),
            Err(own) => Err(Error { field: innermost(own.field, name), ..own }),
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn innermost(inner: &'static str, outer: &'static str) -> &'static str {
    if inner.is_empty() { outer } else { inner }
}

/// The outcome of parsing all or part of `payload`, as a plain result.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn finish<T>(payload: &[u8], parsed: Result<T, nom::Err<Unplaced>>) -> Result<T, Error> {
    match parsed {
        Ok(value) => Ok(value),
        Err(nom::Err::Error(fault) | nom::Err::Failure(fault)) => Err(fault.within(payload)),
        Err(nom::Err::Incomplete(_)) => Err(Error { offset: payload.len(), ..Problem::TooShort.into() }),
    }
}

/// The value, if parsing it left nothing over.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn exactly<T>(parsed: Parsed<'_, T>) -> Result<T, nom::Err<Unplaced>> {
    let (rest, value) = parsed?;
    ensure(rest, rest.is_empty(), Problem::TooLong)?;
    Ok(value)
}

/// The value of a message, which must take up its whole payload.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn message<T>(message: &'static str, payload: &[u8], fields: Parsed<'_, T>) -> Result<T, Error> {
    match finish(payload, exactly(fields)) {
        Ok(value) => Ok(value),
        Err(error) => Err(Error { message, ..error }),
    }
}

/// Checks a message's own condition.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn condition(message: &'static str, holds: impl FnOnce() -> Result<bool, Error>) -> Result<(), Error> {
    holds()
        .and_then(|holds| crate::write::ensure(holds, Problem::Condition))
        .map_err(|error| Error { message, ..error })
}

/// Whether `len` is one of `min`, `min + step` and so on, up to `max`.
#[inline]
pub fn is_among(len: usize, min: usize, max: usize, step: usize) -> bool {
    len <= max && len.checked_sub(min).is_some_and(|above| above.checked_rem(step).unwrap_or(0) == 0)
}

/// Tries alternatives until one takes up all of its input.
#[derive(Debug)]
pub struct Alternatives<'a, T> {
    input: &'a [u8],
    found: Option<Parsed<'a, T>>,
}

impl<'a, T> Alternatives<'a, T> {
    /// None has been tried yet.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(input: &'a [u8]) -> Self {
        Self { input, found: None }
    }

    /// Tries one more.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn or(self, alternative: impl FnOnce(&'a [u8]) -> Parsed<'a, T>) -> Self {
        let is_final = |parsed: &Parsed<'a, T>| matches!(parsed, Ok(([], _)) | Err(nom::Err::Failure(_)));
        Self { found: self.found.or_else(|| Some(alternative(self.input)).filter(is_final)), ..self }
    }

    /// The first that fitted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish(self) -> Parsed<'a, T> {
        self.found.unwrap_or_else(|| fail(self.input, Problem::NoAlternative))
    }
}

/// A setting that a layout depends on.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn setting<T>(value: Option<T>, name: &'static str) -> Result<T, Error> {
    value.ok_or(Error::new(name, Problem::NeedsSetting))
}

/// A field of the request that a layout depends on.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn requested<T>(value: Option<T>, name: &'static str) -> Result<T, Error> {
    value.ok_or(Error::new(name, Problem::NeedsRequest))
}

/// The result of a size or count expression as a length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn length(input: &[u8], size: i64) -> Result<usize, nom::Err<Unplaced>> {
    match usize::try_from(size) {
        Ok(size) => Ok(size),
        Err(_) if size < 0 => fail(input, Problem::Size),
        Err(_) => fail(input, Problem::TooShort),
    }
}

/// As nom's `take`, which leaves a panic in that the optimiser can't always remove.
#[cfg_attr(not(debug_assertions), inline(always))]
fn take(input: &[u8], size: usize) -> Parsed<'_, &[u8]> {
    match input.split_at_checked(size) {
        Some((taken, rest)) => Ok((rest, taken)),
        None => fail(input, Problem::TooShort),
    }
}

/// `size` bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn bytes(input: &[u8], size: i64) -> Parsed<'_, &[u8]> {
    take(input, length(input, size)?)
}

/// All bytes but the last `tail`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn all_but(input: &[u8], tail: i64) -> Parsed<'_, &[u8]> {
    match input.len().checked_sub(length(input, tail)?) {
        Some(size) => take(input, size),
        None => fail(input, Problem::TooShort),
    }
}

/// The bytes before `terminator`, which is consumed.
#[inline]
pub fn until<'a>(input: &'a [u8], terminator: &[u8]) -> Parsed<'a, &'a [u8]> {
    let mut rest = input;
    loop {
        if let Some(after) = rest.strip_prefix(terminator) {
            return Ok((after, consumed(input, rest)));
        }
        if take_first(&mut rest).is_none() {
            return fail(input, Problem::Unterminated);
        }
    }
}

/// The part of `input` that comes before `rest`.
#[inline]
pub fn consumed<'a>(input: &'a [u8], rest: &[u8]) -> &'a [u8] {
    input.get(..input.len().saturating_sub(rest.len())).unwrap_or_default()
}

/// How many bytes lie between the start of `input` and `rest`.
#[inline]
pub fn since(input: &[u8], rest: &[u8]) -> i64 {
    (input.len().wrapping_sub(rest.len()) as u32).into()
}

/// Reads a field that takes up all the room that `room` gives it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn within<'a, T>(room: Parsed<'a, &'a [u8]>, field: impl FnOnce(&'a [u8]) -> Parsed<'a, T>) -> Parsed<'a, T> {
    let (rest, room) = room?;
    Ok((rest, exactly(field(room))?))
}

/// Reads a field that is there only if `present`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn when<'a, T>(
    present: bool,
    input: &'a [u8],
    field: impl FnOnce(&'a [u8]) -> Parsed<'a, T>,
) -> Parsed<'a, Option<T>> {
    if present { map(field(input), Some) } else { Ok((input, None)) }
}

/// Converts what a parser read.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn map<T, U>(parsed: Parsed<'_, T>, convert: impl FnOnce(T) -> U) -> Parsed<'_, U> {
    let (rest, value) = parsed?;
    Ok((rest, convert(value)))
}

/// All bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn rest(input: &[u8]) -> Parsed<'_, &[u8]> {
    nom::combinator::rest(input)
}

/// `N` bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn array<const N: usize>(input: &[u8]) -> Parsed<'_, [u8; N]> {
    match input.split_first_chunk() {
        Some((bytes, rest)) => Ok((rest, *bytes)),
        None => fail(input, Problem::TooShort),
    }
}

/// Exactly these bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn constant<'a>(input: &'a [u8], expected: &[u8]) -> Parsed<'a, ()> {
    let (rest, found) = take(input, expected.len())?;
    ensure(input, found == expected, Problem::Constant)?;
    Ok((rest, ()))
}

/// One byte that is 0 or 1.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn bool(input: &[u8]) -> Parsed<'_, bool> {
    let (rest, byte) = u8(input)?;
    ensure(input, byte <= 1, Problem::NotBoolean)?;
    Ok((rest, byte == 1))
}

/// The bytes that another parser took, as UTF-8.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn text<'a>(parsed: Parsed<'a, &'a [u8]>) -> Parsed<'a, &'a str> {
    let (rest, bytes) = parsed?;
    match core::str::from_utf8(bytes) {
        Ok(text) => Ok((rest, text)),
        Err(_) => fail(bytes, Problem::NotText),
    }
}

/// `size` bytes of UTF-8, without the padding at their end.
#[inline]
pub fn padded(input: &[u8], size: i64, pad: u8) -> Parsed<'_, &str> {
    let (rest, mut bytes) = bytes(input, size)?;
    while let Some(shorter) = bytes.strip_suffix(&[pad]) {
        bytes = shorter;
    }
    text(Ok((rest, bytes)))
}

/// A copy of what another parser borrowed.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn stored<'a, T: AsRef<[u8]> + ?Sized, S: TryFrom<&'a T>>(parsed: Parsed<'a, &'a T>) -> Parsed<'a, S> {
    let (rest, borrowed) = parsed?;
    S::try_from(borrowed).map(|stored| (rest, stored)).or_else(|_| fail(borrowed.as_ref(), Problem::DoesNotFit))
}

/// What another parser borrowed, unless that has more than `max` bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn at_most<'a, T: AsRef<[u8]> + ?Sized>(parsed: Parsed<'a, &'a T>, max: usize) -> Parsed<'a, &'a T> {
    let (rest, borrowed) = parsed?;
    ensure(borrowed.as_ref(), borrowed.as_ref().len() <= max, Problem::DoesNotFit)?;
    Ok((rest, borrowed))
}

/// The value of a hex digit.
#[inline]
pub(crate) fn nibble(digit: u8) -> Option<u8> {
    match digit {
        b'0'..=b'9' => Some(digit - b'0'),
        b'A'..=b'F' | b'a'..=b'f' => Some((digit & 7) + 9),
        _ => None,
    }
}

/// The byte that two hex digits spell.
#[inline]
pub(crate) fn hex_pair(high: u8, low: u8) -> Option<u8> {
    Some(nibble(high)? << 4 | nibble(low)?)
}

/// The number that `digits` spell.
#[inline]
pub fn number(digits: &[u8], radix: u32) -> Option<u64> {
    digits.first()?;
    digits.iter().try_fold(0_u64, |number, &digit| {
        let digit = nibble(digit).filter(|digit| u32::from(*digit) < radix)?;
        number.checked_mul(radix.into())?.checked_add(digit.into())
    })
}

/// A number of at most `max`, in `count` digits or else in as many decimal digits as follow.
#[inline]
pub fn digits(input: &[u8], radix: u32, count: Option<usize>, max: u64) -> Parsed<'_, u64> {
    let count = count.unwrap_or_else(|| input.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let (rest, digits) = take(input, count)?;
    match number(digits, radix) {
        Some(number) if number <= max => Ok((rest, number)),
        _ => fail(input, Problem::NotDigits),
    }
}

/// `N` elements.
#[inline]
pub fn repeat<'a, T: Copy + Default, const N: usize>(
    input: &'a [u8],
    element: impl Fn(&'a [u8]) -> Parsed<'a, T>,
) -> Parsed<'a, [T; N]> {
    let (mut rest, mut elements) = (input, [T::default(); N]);
    for slot in &mut elements {
        (rest, *slot) = element(rest)?;
    }
    Ok((rest, elements))
}

/// `count` elements, each of at least one byte.
#[inline]
pub fn list<'a, T: Copy, C: Copy>(
    input: &'a [u8],
    count: i64,
    context: C,
    element: ElementParser<'a, T, C>,
) -> Parsed<'a, List<'a, T, C>> {
    let count = length(input, count)?;
    let mut rest = input;
    for _ in 0..count {
        (rest, _) = element(rest, context)?;
    }
    Ok((rest, List::checked(consumed(input, rest), count, context, element)))
}

/// Elements of at least one byte each, to the end of the input.
#[inline]
pub fn list_of_rest<'a, T: Copy, C: Copy>(
    input: &'a [u8],
    context: C,
    element: ElementParser<'a, T, C>,
) -> Parsed<'a, List<'a, T, C>> {
    let (after, bytes) = rest(input)?;
    let (mut rest, mut count) = (bytes, 0_usize);
    while !rest.is_empty() {
        (rest, _) = element(rest, context)?;
        count = count.wrapping_add(1);
    }
    Ok((after, List::checked(bytes, count, context, element)))
}

macro_rules! integers {
    ($($size:literal: $be:ident $le:ident -> $type:ty;)*) => {$(
        #[doc = concat!("A big-endian integer of ", $size, " bytes.")]
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $be(input: &[u8]) -> Parsed<'_, $type> {
            let widen = |bytes: [u8; $size]| {
                let mut wide = [0; size_of::<$type>()];
                wide[..$size].copy_from_slice(&bytes);
                <$type>::from_be_bytes(wide) >> (<$type>::BITS - $size * 8)
            };
            map(array(input), widen)
        }

        #[doc = concat!("A little-endian integer of ", $size, " bytes.")]
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn $le(input: &[u8]) -> Parsed<'_, $type> {
            let widen = |bytes: [u8; $size]| {
                let mut wide = [0; size_of::<$type>()];
                wide[size_of::<$type>() - $size..].copy_from_slice(&bytes);
                <$type>::from_le_bytes(wide) >> (<$type>::BITS - $size * 8)
            };
            map(array(input), widen)
        }
    )*};
}

integers! {
    2: u16 u16le -> u16;  2: i16 i16le -> i16;
    3: u24 u24le -> u32;  3: i24 i24le -> i32;
    4: u32 u32le -> u32;  4: i32 i32le -> i32;
    5: u40 u40le -> u64;  5: i40 i40le -> i64;
    6: u48 u48le -> u64;  6: i48 i48le -> i64;
    7: u56 u56le -> u64;  7: i56 i56le -> i64;
    8: u64 u64le -> u64;  8: i64 i64le -> i64;
}

/// One unsigned byte.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn u8(input: &[u8]) -> Parsed<'_, u8> {
    map(array(input), u8::from_be_bytes)
}

/// One signed byte.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn i8(input: &[u8]) -> Parsed<'_, i8> {
    map(array(input), i8::from_be_bytes)
}
