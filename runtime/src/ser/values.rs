//! Numbers, coded values, bytes, text, options and lists.

#[cfg(feature = "alloc")]
use alloc::{string::String, vec::Vec};
use core::fmt;
use core::str::FromStr;

use serde::de::{Error, SeqAccess, Unexpected, Visitor};
use serde::ser::SerializeTuple;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Form, Formed, Put, Take, Wanted};
use crate::data::Hex;
use crate::{Bytes, List, ParseError, Text};

/// Serde's own arrays are tuples, and stop here.
const LONGEST_TUPLE: usize = 32;

macro_rules! scalars {
    ($($type:ty $({ $($put:item)* } { $($take:item)* })?),*) => {$(
        impl Put for $type {
            fn put<S: Serializer>(&self, _: Form, to: S) -> Result<S::Ok, S::Error> {
                self.serialize(to)
            }

            fn is_blank(&self) -> bool {
                *self == Self::default()
            }

            $($($put)*)?
        }

        impl Take for $type {
            $($($take)*)?

            fn take<'de, D: Deserializer<'de>>(_: Form, from: D) -> Result<Self, D::Error> {
                Self::deserialize(from)
            }
        }
    )*};
}

scalars!(bool, i8, i16, i32, i64, u16, u32, u64, u8 {
    fn as_bytes(run: &[u8]) -> Option<&[u8]> {
        Some(run)
    }
} {
    const OF_BYTE: Option<fn(u8) -> u8> = Some(|byte| byte);
});

impl<T: Put + ?Sized> Put for &T {
    fn put<S: Serializer>(&self, form: Form, to: S) -> Result<S::Ok, S::Error> {
        T::put(self, form, to)
    }

    fn is_blank(&self) -> bool {
        T::is_blank(self)
    }

    fn is_bare(&self, form: Form) -> bool {
        T::is_bare(self, form)
    }
}

/// Writes a coded value: its name, or else its number.
pub fn put_coded<S: Serializer>(name: Option<&str>, number: impl Put, form: Form, to: S) -> Result<S::Ok, S::Error> {
    match name.filter(|_| !form.is_compact) {
        Some(name) => to.serialize_str(name),
        None => number.put(form, to),
    }
}

/// Reads one.
pub fn take_coded<'de, D: Deserializer<'de>, N: Take + TryFrom<i128>, T: FromStr<Err = ParseError>>(
    of_number: fn(N) -> T,
    form: Form,
    from: D,
) -> Result<T, D::Error> {
    struct NameOrNumber<N, T>(fn(N) -> T);

    impl<N: TryFrom<i128>, T: FromStr<Err = ParseError>> Visitor<'_> for NameOrNumber<N, T> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "a name or a {}", core::any::type_name::<N>())
        }

        fn visit_str<E: Error>(self, text: &str) -> Result<T, E> {
            text.parse().map_err(|error| E::custom(format_args!("`{text}`: {error}")))
        }

        fn visit_u64<E: Error>(self, own: u64) -> Result<T, E> {
            N::try_from(own.into()).map(self.0).map_err(|_| E::invalid_value(Unexpected::Unsigned(own), &self))
        }

        fn visit_i64<E: Error>(self, own: i64) -> Result<T, E> {
            N::try_from(own.into()).map(self.0).map_err(|_| E::invalid_value(Unexpected::Signed(own), &self))
        }
    }
    if form.is_compact { N::take(form, from).map(of_number) } else { from.deserialize_any(NameOrNumber(of_number)) }
}

impl<T: Put> Put for Option<T> {
    fn put<S: Serializer>(&self, form: Form, to: S) -> Result<S::Ok, S::Error> {
        match self {
            // As a list, since many formats can't tell `Some(None)` from `None`. Postcard's bytes are the same.
            _ if form.is_compact => to.collect_seq(self.iter().map(|value| Formed(value, form))),
            Some(value) if value.is_bare(form) => value.put(form, to),
            Some(value) => to.serialize_some(&Formed(value, form)),
            None => to.serialize_none(),
        }
    }

    fn is_blank(&self) -> bool {
        self.is_none()
    }
}

impl<T: Take> Take for Option<T> {
    fn take<'de, D: Deserializer<'de>>(form: Form, from: D) -> Result<Self, D::Error> {
        let visitor = Optional(Wanted::new(form));
        if form.is_compact { from.deserialize_seq(visitor) } else { from.deserialize_option(visitor) }
    }

    fn null() -> Option<Self> {
        Some(None)
    }
}

struct Optional<T>(Wanted<T>);

impl<'de, T: Take> Visitor<'de> for Optional<T> {
    type Value = Option<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value or null")
    }

    fn visit_some<D: Deserializer<'de>>(self, from: D) -> Result<Option<T>, D::Error> {
        T::take(self.0.0, from).map(Some)
    }

    /// A field that is absent is left out, so null is first of all the number that means "none".
    fn visit_none<E>(self) -> Result<Option<T>, E> {
        Ok(T::null())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut from: A) -> Result<Option<T>, A::Error> {
        match from.size_hint() {
            Some(len @ 2..) => Err(Error::invalid_length(len, &"one value at most")),
            _ => from.next_element_seed(self.0),
        }
    }

    fn visit_unit<E: Error>(self) -> Result<Option<T>, E> {
        self.visit_none()
    }
}

impl<T: Put> Put for [T] {
    fn put<S: Serializer>(&self, form: Form, to: S) -> Result<S::Ok, S::Error> {
        match T::as_bytes(self).filter(|_| !form.has_numbers) {
            Some(bytes) if form.is_compact => to.serialize_bytes(bytes),
            Some(bytes) => to.collect_str(&Hex(bytes)),
            None => to.collect_seq(self.iter().map(|element| Formed(element, form))),
        }
    }

    fn is_blank(&self) -> bool {
        T::as_bytes(self).map_or(self.is_empty(), |bytes| bytes.iter().all(|byte| *byte == 0))
    }

    fn is_bare(&self, form: Form) -> bool {
        T::as_bytes(self).is_some() && !form.has_numbers
    }
}

impl<T: Put, const N: usize> Put for [T; N] {
    fn put<S: Serializer>(&self, form: Form, to: S) -> Result<S::Ok, S::Error> {
        if self.is_bare(form) {
            return self[..].put(form, to);
        }
        let mut tuple = to.serialize_tuple(N)?;
        self.iter().try_for_each(|element| tuple.serialize_element(&Formed(element, form)))?;
        tuple.end()
    }

    fn is_blank(&self) -> bool {
        self[..].is_blank()
    }

    fn is_bare(&self, form: Form) -> bool {
        N > LONGEST_TUPLE || self[..].is_bare(form)
    }
}

impl<T: Put + Copy, C: Copy> Put for List<'_, T, C> {
    fn put<S: Serializer>(&self, form: Form, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.iter().map(|element| Formed(element, form)))
    }

    fn is_blank(&self) -> bool {
        self.is_empty()
    }
}

/// Hands over the elements of a list, or bytes, one by one. It gives their number.
struct Run<T, F>(Wanted<T>, F);

impl<T: Take, F: FnMut(usize, T)> Run<T, F> {
    fn take<'de, D: Deserializer<'de>>(form: Form, len: Option<usize>, from: D, each: F) -> Result<usize, D::Error> {
        let run = Self(Wanted::new(form), each);
        match (run.of_byte(), len) {
            (Some(_), _) if form.is_compact => from.deserialize_bytes(run),
            (Some(_), _) => from.deserialize_str(run),
            (None, Some(len @ ..=LONGEST_TUPLE)) => from.deserialize_tuple(len, run),
            (None, _) => from.deserialize_seq(run),
        }
    }

    fn of_byte(&self) -> Option<fn(u8) -> T> {
        T::OF_BYTE.filter(|_| !self.0.0.has_numbers)
    }
}

impl<'de, T: Take, F: FnMut(usize, T)> Visitor<'de> for Run<T, F> {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.of_byte().is_some() { "bytes in hex" } else { "a list" })
    }

    fn visit_str<E: Error>(mut self, text: &str) -> Result<usize, E> {
        let of_byte = self.of_byte().ok_or_else(|| E::invalid_type(Unexpected::Str(text), &self))?;
        crate::words::hex(text, |at, byte| self.1(at, of_byte(byte))).map_err(E::custom)
    }

    fn visit_bytes<E: Error>(mut self, bytes: &[u8]) -> Result<usize, E> {
        let of_byte = self.of_byte().ok_or_else(|| E::invalid_type(Unexpected::Bytes(bytes), &self))?;
        bytes.iter().enumerate().for_each(|(at, byte)| self.1(at, of_byte(*byte)));
        Ok(bytes.len())
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut from: A) -> Result<usize, A::Error> {
        let mut len = 0;
        while let Some(element) = from.next_element_seed(Wanted::new(self.0.0))? {
            self.1(len, element);
            len += 1;
        }
        Ok(len)
    }
}

/// As many elements as fit in `N`, and how many there are.
fn take_array<'de, D: Deserializer<'de>, T: Take + Default, const N: usize>(
    form: Form,
    from: D,
) -> Result<([T; N], usize), D::Error> {
    let mut all = core::array::from_fn(|_| T::default());
    let len = Run::take(form, Some(N), from, |at, own| all.get_mut(at).map_or((), |slot| *slot = own))?;
    Ok((all, len))
}

impl<T: Take + Default, const N: usize> Take for [T; N] {
    fn take<'de, D: Deserializer<'de>>(form: Form, from: D) -> Result<Self, D::Error> {
        let (all, len) = take_array(form, from)?;
        if len == N { Ok(all) } else { Err(Error::custom(format_args!("the length must be {N}, not {len}"))) }
    }
}

impl<const N: usize> Put for Bytes<N> {
    fn put<S: Serializer>(&self, form: Form, to: S) -> Result<S::Ok, S::Error> {
        self[..].put(form, to)
    }

    fn is_blank(&self) -> bool {
        self[..].is_blank()
    }

    fn is_bare(&self, _: Form) -> bool {
        true
    }
}

impl<const N: usize> Take for Bytes<N> {
    fn take<'de, D: Deserializer<'de>>(form: Form, from: D) -> Result<Self, D::Error> {
        let (all, len) = take_array::<_, u8, N>(form, from)?;
        all.get(..len).and_then(Self::new).ok_or_else(|| Error::custom(ParseError::too_long(N)))
    }
}

impl Put for str {
    fn put<S: Serializer>(&self, _: Form, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(self)
    }
}

impl<const N: usize> Put for Text<N> {
    fn put<S: Serializer>(&self, _: Form, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(self)
    }
}

/// Makes a value of text, unless that has more than so many bytes.
struct OfText<T>(fn(&str) -> Option<T>, usize);

impl<T> Visitor<'_> for OfText<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("text")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<T, E> {
        self.0(text).ok_or_else(|| E::custom(ParseError::too_long(self.1)))
    }
}

impl<const N: usize> Take for Text<N> {
    fn take<'de, D: Deserializer<'de>>(_: Form, from: D) -> Result<Self, D::Error> {
        from.deserialize_str(OfText(Self::new, N))
    }
}

#[cfg(feature = "alloc")]
impl Take for String {
    fn take<'de, D: Deserializer<'de>>(_: Form, from: D) -> Result<Self, D::Error> {
        from.deserialize_str(OfText(|text| Some(text.into()), usize::MAX))
    }
}

#[cfg(feature = "alloc")]
impl<T: Put> Put for Vec<T> {
    fn put<S: Serializer>(&self, form: Form, to: S) -> Result<S::Ok, S::Error> {
        self[..].put(form, to)
    }
}

#[cfg(feature = "alloc")]
impl<T: Take> Take for Vec<T> {
    fn take<'de, D: Deserializer<'de>>(form: Form, from: D) -> Result<Self, D::Error> {
        let mut all = Self::new();
        Run::take(form, None, from, |_, element| all.push(element)).map(|_| all)
    }
}

crate::serde_of!(put [const N: usize] Bytes<N>);
crate::serde_of!(take [const N: usize] Bytes<N>);
crate::serde_of!(put [const N: usize] Text<N>);
crate::serde_of!(take [const N: usize] Text<N>);

impl<T: Copy + Serialize, C: Copy> Serialize for List<'_, T, C> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self)
    }
}
