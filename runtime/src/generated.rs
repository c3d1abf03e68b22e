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
