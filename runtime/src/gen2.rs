//! Where an EPC ends, by its PC word and its tag's CRC.

use crate::parse::{self, Parsed};

/// A tag's CRC-16/GENIBUS, without a table, which would cost firmware half a kilobyte.
#[inline]
pub(crate) fn crc(pc: u16, epc: &[u8]) -> u16 {
    !update(update(0xFFFF, &pc.to_be_bytes()), epc)
}

#[inline]
fn update(crc: u16, bytes: &[u8]) -> u16 {
    bytes.iter().fold(crc, |crc, &byte| {
        let top = crc >> 8 ^ u16::from(byte);
        let top = top ^ top >> 4;
        crc << 8 ^ top << 12 ^ top << 5 ^ top
    })
}

/// The bytes that the PC word gives the EPC.
#[inline]
fn size(pc: u16) -> usize {
    usize::from(pc >> 11).wrapping_mul(2)
}

/// How many bytes behind the EPC that `input` begins with are not its own.
#[inline]
fn tail(input: &[u8], pc: u16) -> usize {
    match input.split_at_checked(size(pc)) {
        Some((epc, rest @ [high, low, _, ..])) if crc(pc, epc) == u16::from_be_bytes([*high, *low]) => rest.len(),
        _ => 2,
    }
}

/// The EPC that `input` begins with. Unless its CRC is found where the PC word says, it is all but the last two bytes.
#[inline(always)]
pub fn epc(input: &[u8], pc: u16) -> Parsed<'_, &[u8]> {
    parse::all_but(input, tail(input, pc) as i64)
}

/// Whether [`epc`] would find this EPC again. `has_more` says that bytes follow the CRC.
#[inline]
pub fn reads_back(pc: u16, epc: impl AsRef<[u8]>, tag_crc: u16, has_more: bool) -> bool {
    let epc = epc.as_ref();
    let mut behind = epc.iter().copied().chain(tag_crc.to_be_bytes()).skip(size(pc));
    let found = behind.next().zip(behind.next()).map(|(high, low)| u16::from_be_bytes([high, low]));
    if found.is_some() && epc.get(..size(pc)).map(|epc| crc(pc, epc)) == found {
        size(pc) == epc.len()
    } else {
        !has_more
    }
}
