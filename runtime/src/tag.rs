//! The tag read that all models share.

use core::fmt;

use crate::Bytes;

/// A tag's identity. A Gen2 EPC has at most 62 bytes; the rest is room for readers that report more with it.
pub type Epc = Bytes<66>;

/// How strongly a tag was heard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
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

/// A signal's strength in dBm, to a hundredth.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Dbm(i16);

impl Dbm {
    /// From hundredths of a dBm.
    pub const fn from_hundredths(hundredths: i16) -> Self {
        Self(hundredths)
    }

    /// In hundredths of a dBm.
    pub const fn hundredths(self) -> i16 {
        self.0
    }

    /// In dBm.
    pub const fn to_f64(self) -> f64 {
        self.0 as f64 / 100.0
    }
}

/// With the decimals that it needs, as in `-51.5 dBm`.
impl fmt::Display for Dbm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, amount) = (if self.0 < 0 { "-" } else { "" }, self.0.unsigned_abs());
        match (amount / 100, amount % 100) {
            (whole, 0) => write!(f, "{sign}{whole} dBm"),
            (whole, part) if part % 10 == 0 => write!(f, "{sign}{whole}.{} dBm", part / 10),
            (whole, part) => write!(f, "{sign}{whole}.{part:02} dBm"),
        }
    }
}

/// One sighting of a tag. It borrows nothing, so it can cross a channel.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct TagRead {
    /// The Electronic Product Code.
    pub epc: Epc,
    /// The protocol control word.
    pub pc: Option<u16>,
    /// The signal's strength.
    pub rssi: Option<Rssi>,
    /// What a raw `rssi` is in dBm, where the definition says. [`dbm`](Self::dbm) gives it for any reader.
    pub rssi_dbm: Option<Dbm>,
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
        Self { epc, pc: None, rssi: None, rssi_dbm: None, antenna: None, frequency_khz: None, has_bad_crc: false }
    }

    /// The signal's strength, if it is known in dBm.
    pub fn dbm(&self) -> Option<Dbm> {
        let Some(Rssi::Dbm(whole)) = self.rssi else { return self.rssi_dbm };
        Some(Dbm(whole.checked_mul(100)?.try_into().ok()?))
    }
}
