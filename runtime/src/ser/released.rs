//! What the first release's crates name in their `serde` attributes.

use serde::{Serialize, Serializer};

use crate::data::Hex;

/// Bytes, as upper-case hex.
pub fn hex<S: Serializer>(bytes: &impl AsRef<[u8]>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&Hex(bytes.as_ref()))
}

/// Bytes that may be absent.
pub fn optional_hex<S: Serializer>(bytes: &Option<impl AsRef<[u8]>>, serializer: S) -> Result<S::Ok, S::Error> {
    match bytes {
        Some(bytes) => hex(bytes, serializer),
        None => serializer.serialize_none(),
    }
}

/// An array of any length; serde's own stop at 32.
pub fn array<S: Serializer, const N: usize>(array: &[impl Serialize; N], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(array)
}

/// An array that may be absent.
pub fn optional_array<S: Serializer, const N: usize>(
    array: &Option<[impl Serialize; N]>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match array {
        Some(array) => serializer.collect_seq(array),
        None => serializer.serialize_none(),
    }
}

/// Whether reserved bits are all zero, and so not worth showing.
pub fn is_zero<T: Default + PartialEq>(bits: &T) -> bool {
    *bits == T::default()
}

/// Whether reserved bytes are all zero, and so not worth showing.
pub fn are_zero(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| *byte == 0)
}
