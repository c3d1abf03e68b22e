//! The checksums alone, which no decoder can beat.

use crate::workload::{crc, lrc};

pub fn mm(mut input: &[u8]) -> Option<u64> {
    while !input.is_empty() {
        let (check, covered) = input.split_off(..7 + usize::from(*input.get(5)?))?.split_last()?;
        (lrc(covered) == *check).then_some(())?;
    }
    Some(0)
}

pub fn gnetplus(mut input: &[u8]) -> Option<u64> {
    while !input.is_empty() {
        let (covered, check) = input.split_off(..6 + usize::from(*input.get(3)?))?.split_last_chunk()?;
        (crc(&covered[1..]) == u16::from_be_bytes(*check)).then_some(())?;
    }
    Some(0)
}
