//! deku, without its `bits` feature.

use deku::prelude::*;

use super::{Contender, Encode};
use crate::workload::{Tag, crc, fold_gnetplus, fold_mm, lrc};

pub const CONTENDER: Contender = Contender { name: "deku", decode: [mm, gnetplus], encode: Some(encode) };

#[derive(DekuRead, DekuWrite)]
#[deku(magic = b"\xCC", endian = "big")]
struct Mm {
    #[deku(endian = "little")]
    address: u16,
    #[deku(assert_eq = "0x2005")]
    code: u16,
    length: u8,
    antenna: u8,
    pc: u16,
    #[deku(count = "(pc >> 11) * 2")]
    epc: Vec<u8>,
    #[deku(count = "usize::from(*length).saturating_sub(4 + epc.len())")]
    extra: Vec<u8>,
    rssi: i8,
}

#[derive(DekuRead, DekuWrite)]
#[deku(magic = b"\x01", endian = "big")]
struct Gnetplus {
    address: u8,
    #[deku(assert_eq = "0x11")]
    code: u8,
    length: u8,
    #[deku(assert_eq = "0x49")]
    kind: u8,
    number: u8,
    rssi: i8,
    #[deku(bytes = 3)]
    frequency: u32,
    size: u8,
    pc: u16,
    #[deku(count = "(pc >> 11) * 2", assert = "usize::from(*size) == epc.len() + 2 && *length == size + 8")]
    epc: Vec<u8>,
    antenna: u8,
}

fn mm(mut input: &[u8]) -> Option<u64> {
    let mut digest = 0;
    while !input.is_empty() {
        let ((rest, _), frame) = Mm::from_bytes((input, 0)).ok()?;
        let (check, covered) = input.split_off(..input.len() - rest.len() + 1)?.split_last()?;
        (lrc(covered) == *check).then_some(())?;
        digest = fold_mm(digest, frame.address, frame.antenna, frame.pc, &frame.epc, &frame.extra, frame.rssi);
    }
    Some(digest)
}

fn gnetplus(mut input: &[u8]) -> Option<u64> {
    let mut digest = 0;
    while !input.is_empty() {
        let ((rest, _), frame) = Gnetplus::from_bytes((input, 0)).ok()?;
        let (covered, check) = input.split_off(..input.len() - rest.len() + 2)?.split_last_chunk()?;
        (crc(&covered[1..]) == u16::from_be_bytes(*check)).then_some(())?;
        let bytes = (frame.address, frame.number, frame.antenna);
        digest = fold_gnetplus(digest, bytes, frame.rssi, frame.frequency, frame.pc, &frame.epc);
    }
    Some(digest)
}

fn encode(tags: &[Tag]) -> [Encode<'_>; 2] {
    let mm = |&Tag { pc, ref epc, rssi, antenna, .. }: &Tag| Mm {
        address: 0xFFFF,
        code: 0x2005,
        length: epc.len() as u8 + 4,
        antenna,
        pc,
        epc: epc.clone(),
        extra: Vec::new(),
        rssi,
    };
    let gnetplus = |&Tag { pc, ref epc, rssi, antenna, number, frequency }: &Tag| {
        let size = epc.len() as u8 + 2;
        Gnetplus {
            address: 0,
            code: 0x11,
            length: size + 8,
            kind: 0x49,
            number,
            rssi,
            frequency,
            size,
            pc,
            epc: epc.clone(),
            antenna,
        }
    };
    let (mm, gnetplus): (Vec<_>, Vec<_>) = (tags.iter().map(mm).collect(), tags.iter().map(gnetplus).collect());
    [
        Box::new(move |out| super::write_mm(&mm, out, |frame, out| frame.to_slice(out).ok())),
        Box::new(move |out| super::write_gnetplus(&gnetplus, out, |frame, out| frame.to_slice(out).ok())),
    ]
}
