//! What a definition's names become in Rust.

use heck::ToUpperCamelCase;
use proc_macro2::{Ident, Span};

use crate::ir::Kind;

/// What every generated `Model` has besides its settings.
pub(crate) const MODEL_FIELDS: [&str; 3] = ["address", "framing", "sent"];

/// The names that generated code gives or relies on. A definition's own type gets a `_` behind it instead.
const TAKEN_TYPES: &str = "Answer Answered Asked Bytes Checksum Clone Codec Command Copy Crc CrcParameters Cursor Damage Debug Default \
    Duration End Epc Eq Err Error Event FnMut Fold Frame Framing From Golden Hash Header Heard Incoming IncomingOf Infallible Into Item Iterator Layout Link \
    List Message Model None Ok Option Ord Outline Parity Parsed PartialEq PartialOrd Phase Problem Protocol Refusal Reject \
    Reply Request Result Rssi Search Self Sent Serialize Side Single Sink Some Split Sum TagRead Text Trial TryFrom Wrap Writer";

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn for gen \
    if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try type typeof \
    unsafe unsized use virtual where while yield";

/// The keywords that can't be raw identifiers.
const PATH_KEYWORDS: &str = "crate self super";

/// The variables of generated functions, which a field's variable must not hide.
const TAKEN_VARIABLES: &str =
    "awaited buffer element frame header input message model out outline plain scratch size wire word";

fn is_in(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|listed| listed == name)
}

pub(crate) fn camel(name: &str) -> String {
    name.to_upper_camel_case()
}

pub(crate) fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

fn free_name(name: &str, is_taken: bool) -> Ident {
    ident(&format!("{name}{}", if is_taken { "_" } else { "" }))
}

pub(crate) fn type_name(name: &str) -> Ident {
    free_name(&camel(name), is_in(TAKEN_TYPES, &camel(name)))
}

/// The twin of a type that stores its bytes in place.
pub(crate) fn stored_type_name(name: &str, is_free: bool) -> Ident {
    free_name(&format!("Stored{}", camel(name)), !is_free)
}

pub(crate) fn variant(name: &str) -> Ident {
    free_name(&camel(name), name == "self")
}

pub(crate) fn constant(name: &str) -> Ident {
    ident(&name.to_ascii_uppercase())
}

pub(crate) fn field(name: &str) -> Ident {
    if is_in(KEYWORDS, name) { Ident::new_raw(name, Span::call_site()) } else { free_name(name, is_renamed(name)) }
}

/// Whether a field has another name in Rust.
pub(crate) fn is_renamed(name: &str) -> bool {
    is_in(PATH_KEYWORDS, name)
}

/// The method of `Model` that states this.
pub(crate) fn setter(name: &str) -> Ident {
    ident(&format!("with_{name}"))
}

/// The enum of all messages of a kind.
pub(crate) fn kind(kind: Kind) -> Ident {
    ident(["Request", "Reply", "Item", "Refusal", "Event"][kind as usize])
}

/// The variable that holds a field's value.
pub(crate) fn variable(name: &str) -> Ident {
    if is_in(TAKEN_VARIABLES, name) { free_name(name, true) } else { field(name) }
}

/// A variable of generated code that belongs to a field. No name in a definition ends in `_`.
pub(crate) fn helper(role: &str, name: &str) -> Ident {
    free_name(&format!("{role}_{name}"), true)
}
