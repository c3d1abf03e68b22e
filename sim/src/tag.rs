//! A Gen2 tag and its memory.

use std::ops::Range;

use crc::{CRC_16_GENIBUS, Crc};

const EPC_BANK: usize = 1;
/// The CRC and the PC word come first.
const EPC_START: usize = 4;
/// What the five length bits of a PC word can count.
const LONGEST_EPC: usize = 62;
const USER_BYTES: usize = 512;

/// A tag in the simulated field.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tag {
    banks: [Vec<u8>; 4],
    /// Kept beside the PC word, which can't count an odd number of bytes.
    epc_size: usize,
}

impl Tag {
    /// A tag with this EPC, or `None` unless that has 1 to 62 bytes. Its passwords and user memory are zero.
    pub fn new(epc: &[u8]) -> Option<Self> {
        let banks = [vec![0; 8], vec![0; EPC_START + LONGEST_EPC], Vec::new(), vec![0; USER_BYTES]];
        let mut tag = Self { banks, epc_size: 0 };
        tag.rename(epc)?;
        let serial = Crc::<u64>::new(&crc::CRC_64_XZ).checksum(epc).to_be_bytes();
        tag.banks[2] = [[0xE2, 0x00, 0x00, 0x00].as_slice(), &serial].concat();
        Some(tag)
    }

    /// The tag whose EPC of `size` bytes ends in `number`, if that fits.
    pub(crate) fn numbered(number: usize, size: usize) -> Option<Self> {
        let digits = (number as u64).to_be_bytes();
        let digits = &digits[(number as u64).leading_zeros() as usize / 8..];
        let mut epc = vec![0; size.checked_sub(digits.len())?];
        if let Some(first) = epc.first_mut().filter(|_| size > 4) {
            *first = 0xE2;
        }
        epc.extend(digits);
        Self::new(&epc)
    }

    /// Its EPC, as it is now.
    pub fn epc(&self) -> &[u8] {
        &self.banks[EPC_BANK][EPC_START..][..self.epc_size]
    }

    /// Its protocol control word.
    pub fn pc(&self) -> u16 {
        u16::from_be_bytes([self.banks[EPC_BANK][2], self.banks[EPC_BANK][3]])
    }

    /// One of its memories by Gen2's number: 0 reserved, 1 EPC, 2 TID and 3 user.
    pub fn bank(&self, bank: usize) -> Option<&[u8]> {
        self.banks.get(bank).map(Vec::as_slice)
    }

    pub(crate) fn crc(&self) -> u16 {
        Crc::<u16>::new(&CRC_16_GENIBUS).checksum(&self.banks[EPC_BANK][2..EPC_START + self.epc_size])
    }

    /// A signal strength that differs between tags, and stays with each.
    pub(crate) fn dbm(&self) -> i128 {
        -40 - i128::from(self.crc() % 30)
    }

    pub(crate) fn rename(&mut self, epc: &[u8]) -> Option<()> {
        self.banks[EPC_BANK]
            .get_mut(EPC_START..EPC_START + epc.len())
            .filter(|_| !epc.is_empty())?
            .copy_from_slice(epc);
        let pc = self.pc() & 0x07FF | (epc.len().div_ceil(2) as u16) << 11;
        self.banks[EPC_BANK][2..EPC_START].copy_from_slice(&pc.to_be_bytes());
        self.epc_size = epc.len();
        self.store_crc();
        Some(())
    }

    pub(crate) fn read(&self, bank: usize, bytes: Range<usize>) -> Option<&[u8]> {
        self.bank(bank)?.get(bytes)
    }

    pub(crate) fn write(&mut self, bank: usize, start: usize, data: &[u8]) -> Option<()> {
        let bytes = start..start.checked_add(data.len())?;
        self.banks.get_mut(bank)?.get_mut(bytes.clone())?.copy_from_slice(data);
        if bank == EPC_BANK && bytes.contains(&2) {
            self.epc_size = usize::from(self.pc() >> 11) * 2;
        }
        self.store_crc();
        Some(())
    }

    fn store_crc(&mut self) {
        let crc = self.crc();
        self.banks[EPC_BANK][..2].copy_from_slice(&crc.to_be_bytes());
    }
}
