//! What an engine gives the procedures. Generated code and the interpreter only fetch these values from their messages;
//! what follows from them is decided here, once.

use crate::matching::Misfit;
use crate::{Epc, Error, Problem, Rssi, TagRead};

/// The addresses that tell whether a frame is from our reader.
#[derive(Debug, Clone, Copy)]
pub struct Addresses {
    /// The one that we send to.
    pub ours: u64,
    /// The one that reaches any reader.
    pub broadcast: Option<u64>,
    /// The one in the frame.
    pub found: u64,
}

impl Addresses {
    /// Any reader's frame is ours if we broadcast.
    #[inline]
    pub(crate) fn agree(self) -> bool {
        self.found == self.ours || self.broadcast == Some(self.ours)
    }
}

/// What a message says of one tag. A part is `None` if the reader does not give it.
#[derive(Debug, Clone, Copy, Default)]
#[allow(missing_docs)]
pub struct TagParts<'a> {
    pub epc: &'a [u8],
    pub pc: Option<i64>,
    pub crc: Option<i64>,
    pub rssi_dbm: Option<i64>,
    pub rssi_raw: Option<i64>,
    pub antenna: Option<i64>,
    pub frequency_khz: Option<i64>,
    /// The definition's condition for the bytes to be an EPC.
    pub is_epc: Option<bool>,
}

impl<'a> TagParts<'a> {
    /// Only the EPC.
    #[inline]
    pub fn of(epc: &'a (impl AsRef<[u8]> + ?Sized)) -> Self {
        Self { epc: epc.as_ref(), ..Self::default() }
    }

    /// The tag read. It is empty if the bytes are no EPC, and it lacks any number that is too large for it.
    #[inline]
    pub fn read(self) -> Result<TagRead, Error> {
        fn fitting<T: TryFrom<i64>>(number: Option<i64>) -> Option<T> {
            number?.try_into().ok()
        }
        let epc = Epc::new(self.epc).ok_or(Error::new("epc", Problem::DoesNotFit))?;
        let (pc, crc) = (fitting(self.pc), fitting::<u16>(self.crc));
        let read = TagRead {
            epc,
            pc,
            rssi: fitting(self.rssi_dbm).map(Rssi::Dbm).or(fitting(self.rssi_raw).map(Rssi::Raw)),
            antenna: fitting(self.antenna),
            frequency_khz: fitting(self.frequency_khz),
            has_bad_crc: pc.zip(crc).is_some_and(|(pc, crc)| crate::gen2::crc(pc, self.epc.iter().copied()) != crc),
        };
        Ok(if self.is_epc == Some(false) { TagRead::default() } else { read })
    }
}

/// What it means to an inventory that a frame can't be read: an error only if tags may be lost with it.
#[inline]
pub fn lost_tags<E: Misfit>(misfit: E, message_has_tags: impl FnOnce(&E) -> bool) -> Result<(), E> {
    if misfit.place().1 == Problem::NeedsSetting || message_has_tags(&misfit) { Err(misfit) } else { Ok(()) }
}
