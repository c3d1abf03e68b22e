//! The prelude that the first release's crates import by glob. It is frozen: one more name here could clash with one of
//! theirs. Code that is generated today imports by name.

pub use core::convert::Infallible;
pub use core::time::Duration;

pub use crate::checksum::{Checksum, Crc, CrcParameters, Fold, Sum};
pub use crate::matching::{self, Trial};
pub use crate::parse::{self, Named as _, Parsed};
pub use crate::protocol::IncomingOf;
pub use crate::split::{self, Cursor, Split};
pub use crate::wrap::Wrap;
pub use crate::write::{self, Outline, Search, Sink, Writer};
pub use crate::{
    Answer, Bytes, Codec, Command, Damage, End, Epc, Error, Framing as _, Incoming, Link, List, Message, Parity, Phase,
    Problem, Protocol, Reject, Rssi, Side, Single, TagRead, Text,
};

/// Parts of a [`TagRead`].
pub mod tag {
    use crate::{Epc, Error, Problem, TagRead};

    /// A read of this EPC.
    #[inline]
    pub fn read(epc: impl AsRef<[u8]>) -> Result<TagRead, Error> {
        Epc::new(epc.as_ref()).map(TagRead::new).ok_or(Error::new("epc", Problem::DoesNotFit))
    }

    /// Whether the reader gives a CRC, and it is not that of the read's PC word and EPC.
    #[inline]
    pub fn contradicts(read: &TagRead, crc: Option<u16>) -> bool {
        read.pc.zip(crc).is_some_and(|(pc, crc)| crate::gen2::crc(pc, &read.epc) != crc)
    }

    /// Something that the reader may not have given.
    #[inline]
    pub fn given<T>(value: impl FnOnce() -> Option<T>) -> Option<T> {
        value()
    }

    /// A number, if the reader gives it and it fits.
    #[inline]
    pub fn number<T: TryFrom<i64>>(value: impl FnOnce() -> Option<i64>) -> Option<T> {
        value()?.try_into().ok()
    }
}

/// Shows and serialises a coded value by its name, or else by its number.
#[doc(hidden)]
#[macro_export]
macro_rules! coded {
    ($type:ident) => {
        impl ::core::fmt::Display for $type {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                match self.name() {
                    ::core::option::Option::Some(name) => f.pad(name),
                    ::core::option::Option::None => ::core::fmt::Display::fmt(&self.0, f),
                }
            }
        }

        impl ::core::fmt::Debug for $type {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(self, f)
            }
        }

        $crate::serialize_coded!($type);
    };
}

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! serialize_coded {
    ($type:ident) => {
        impl $crate::serde::Serialize for $type {
            fn serialize<S: $crate::serde::Serializer>(&self, to: S) -> ::core::result::Result<S::Ok, S::Error> {
                $crate::ser::coded(self.name(), self.0, to)
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! serialize_coded {
    ($type:ident) => {};
}
