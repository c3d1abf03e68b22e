//! The tag events that every contender reads and writes, and what they all share.

use tagwire_runtime::checksum::{Checksum, Crc, CrcParameters, Fold, Sum};

pub const FRAMES: usize = 200_000;

/// One tag event, with the fields of both protocols.
pub struct Tag {
    pub pc: u16,
    pub epc: Vec<u8>,
    pub rssi: i8,
    pub antenna: u8,
    pub number: u8,
    pub frequency: u32,
}

/// Nine in ten have an EPC of 12 bytes, and the others one of 4 to 32.
pub fn tags() -> Vec<Tag> {
    let mut random = fastrand::Rng::with_seed(1);
    let tag = |_| {
        let words = if random.u8(..10) < 9 { 6 } else { [2, 4, 8, 10, 12, 16][random.usize(..6)] };
        Tag {
            pc: words << 11,
            epc: (0..words * 2).map(|_| random.u8(..)).collect(),
            rssi: random.i8(-90..-30),
            antenna: random.u8(..4),
            number: random.u8(..),
            frequency: 902_750 + 500 * random.u32(..50),
        }
    };
    (0..FRAMES).map(tag).collect()
}

#[inline(always)]
pub fn lrc(bytes: &[u8]) -> u8 {
    Sum { fold: Fold::Negate, width: 8, init: 0, xor_out: 0 }.of([bytes]) as u8
}

pub const MODBUS: &Crc =
    &Crc::new(CrcParameters { width: 16, poly: 0x8005, init: 0xFFFF, reflect_in: true, reflect_out: true, xor_out: 0 });

#[inline(always)]
pub fn crc(bytes: &[u8]) -> u16 {
    MODBUS.of([bytes]) as u16
}

/// Stands for a run of bytes by its length and its last four, so that hashing doesn't drown what is measured.
#[inline(always)]
fn summary(bytes: &[u8]) -> u64 {
    bytes.len() as u64 + bytes.last_chunk().map_or(0, |last| u32::from_le_bytes(*last).into())
}

#[inline(always)]
pub fn fold_mm(digest: u64, address: u16, antenna: u8, pc: u16, epc: &[u8], extra: &[u8], rssi: i8) -> u64 {
    let numbers = u64::from(address) + u64::from(antenna) + u64::from(pc) + u64::from(rssi as u8);
    digest.rotate_left(5) ^ (numbers + summary(epc) + extra.len() as u64)
}

#[inline(always)]
pub fn fold_gnetplus(
    digest: u64,
    (address, number, antenna): (u8, u8, u8),
    rssi: i8,
    frequency: u32,
    pc: u16,
    epc: &[u8],
) -> u64 {
    let bytes = u64::from(address) + u64::from(number) + u64::from(antenna) + u64::from(rssi as u8);
    digest.rotate_left(5) ^ (bytes + u64::from(frequency) + u64::from(pc) + summary(epc))
}
