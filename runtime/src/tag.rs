//! The tag read that all models share.

use core::fmt;

use crate::Bytes;

/// A tag's identity. A Gen2 EPC has at most 62 bytes; the rest is room for readers that report more with it.
pub type Epc = Bytes<66>;

/// How strongly a tag was heard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rssi {
    /// In dBm.
    Dbm(i32),
    /// On the reader's own scale.
    Raw(i32),
}

impl Rssi {
    /// The number, whatever its scale.
    pub const fn value(self) -> i32 {
        let (Self::Dbm(value) | Self::Raw(value)) = self;
        value
    }
}

impl fmt::Display for Rssi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Dbm(value) => write!(f, "{value} dBm"),
            Self::Raw(value) => write!(f, "{value}"),
        }
    }
}

/// One sighting of a tag. It borrows nothing, so it can cross a channel.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TagRead {
    /// The Electronic Product Code.
    pub epc: Epc,
    /// The protocol control word.
    pub pc: Option<u16>,
    /// The signal's strength.
    pub rssi: Option<Rssi>,
    /// The antenna, numbered as the reader does.
    pub antenna: Option<u8>,
    /// The carrier frequency.
    pub frequency_khz: Option<u32>,
    /// Whether the reader gave the tag's CRC, and that does not match the PC word and the EPC.
    pub has_bad_crc: bool,
}

impl TagRead {
    /// A read that has only an EPC.
    pub const fn new(epc: Epc) -> Self {
        Self { epc, pc: None, rssi: None, antenna: None, frequency_khz: None, has_bad_crc: false }
    }
}
