//! Where an EPC ends, by its PC word and its tag's CRC.

use crate::parse::{self, Parsed};

/// A tag's CRC-16/GENIBUS, without a table, which would cost firmware half a kilobyte.
#[inline]
pub(crate) fn crc(pc: u16, epc: impl Iterator<Item = u8>) -> u16 {
    let step = |crc: u16, _| (crc << 1) ^ if crc & 0x8000 == 0 { 0 } else { 0x1021 };
    !pc.to_be_bytes().into_iter().chain(epc).fold(0xFFFF, |crc, byte| (0..8).fold(crc ^ (u16::from(byte) << 8), step))
}

/// The size that the PC word gives, if the CRC that follows so many `bytes` confirms it.
#[inline]
fn confirmed_size(pc: u16, mut bytes: impl Iterator<Item = u8>) -> Option<usize> {
    let size = usize::from(pc >> 11).wrapping_mul(2);
    let crc = crc(pc, bytes.by_ref().take(size));
    (u16::from_be_bytes([bytes.next()?, bytes.next()?]) == crc).then_some(size)
}

/// The EPC that `input` begins with. Unless its CRC is found where the PC word says, it is all but the last two bytes.
#[inline]
pub fn epc(input: &[u8], pc: u16) -> Parsed<'_, &[u8]> {
    let has_more = input.len() > usize::from(pc >> 11).wrapping_add(1).wrapping_mul(2);
    match has_more.then(|| confirmed_size(pc, input.iter().copied())).flatten() {
        Some(size) => parse::bytes(input, size as i64),
        None => parse::all_but(input, 2),
    }
}

/// Whether [`epc`] would find this EPC again. `has_more` says that bytes follow the CRC.
#[inline]
pub fn reads_back(pc: u16, epc: impl AsRef<[u8]>, crc: u16, has_more: bool) -> bool {
    let epc = epc.as_ref();
    let confirmed = confirmed_size(pc, epc.iter().copied().chain(crc.to_be_bytes()));
    confirmed.map_or(!has_more, |size| size == epc.len())
}
