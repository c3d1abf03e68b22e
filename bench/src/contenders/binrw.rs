//! binrw, on a cursor over the slice.

use std::io::Cursor;

use binrw::{BinRead, BinWrite, binrw};

use super::{Contender, Encode};
use crate::workload::{Tag, crc, fold_gnetplus, fold_mm, lrc};

pub const CONTENDER: Contender = Contender { name: "binrw", decode: [mm, gnetplus], encode: Some(encode) };

#[binrw]
#[brw(big, magic = 0xCC_u8)]
struct Mm {
    #[brw(little)]
    address: u16,
    #[brw(magic = 0x2005_u16)]
    #[bw(calc = (epc.len() + extra.len() + 4) as u8)]
    length: u8,
    antenna: u8,
    pc: u16,
    #[br(count = (pc >> 11) * 2)]
    epc: Vec<u8>,
    #[br(count = usize::from(length).saturating_sub(4 + epc.len()))]
    extra: Vec<u8>,
    rssi: i8,
}

#[binrw]
#[brw(big, magic = 0x01_u8)]
struct Gnetplus {
    address: u8,
    #[brw(magic = 0x11_u8)]
    #[bw(calc = epc.len() as u8 + 10)]
    length: u8,
    #[brw(magic = 0x49_u8)]
    number: u8,
    rssi: i8,
    frequency: [u8; 3],
    #[bw(calc = epc.len() as u8 + 2)]
    size: u8,
    pc: u16,
    #[br(count = (pc >> 11) * 2, assert(usize::from(size) == epc.len() + 2 && length == size + 8))]
    epc: Vec<u8>,
    antenna: u8,
}

fn mm(mut input: &[u8]) -> Option<u64> {
    let mut digest = 0;
    while !input.is_empty() {
        let mut cursor = Cursor::new(input);
        let frame = Mm::read(&mut cursor).ok()?;
        let (check, covered) = input.split_off(..cursor.position() as usize + 1)?.split_last()?;
        (lrc(covered) == *check).then_some(())?;
        digest = fold_mm(digest, frame.address, frame.antenna, frame.pc, &frame.epc, &frame.extra, frame.rssi);
    }
    Some(digest)
}

fn gnetplus(mut input: &[u8]) -> Option<u64> {
    let mut digest = 0;
    while !input.is_empty() {
        let mut cursor = Cursor::new(input);
        let Gnetplus { address, number, rssi, frequency: [f2, f1, f0], pc, epc, antenna } =
            Gnetplus::read(&mut cursor).ok()?;
        let (covered, check) = input.split_off(..cursor.position() as usize + 2)?.split_last_chunk()?;
        (crc(&covered[1..]) == u16::from_be_bytes(*check)).then_some(())?;
        digest = fold_gnetplus(digest, (address, number, antenna), rssi, u32::from_be_bytes([0, f2, f1, f0]), pc, &epc);
    }
    Some(digest)
}

fn encode(tags: &[Tag]) -> [Encode<'_>; 2] {
    let mm = |tag: &Tag| Mm {
        address: 0xFFFF,
        antenna: tag.antenna,
        pc: tag.pc,
        epc: tag.epc.clone(),
        extra: Vec::new(),
        rssi: tag.rssi,
    };
    let gnetplus = |&Tag { pc, ref epc, rssi, antenna, number, frequency }: &Tag| {
        let [_, frequency @ ..] = frequency.to_be_bytes();
        Gnetplus { address: 0, number, rssi, frequency, pc, epc: epc.clone(), antenna }
    };
    let (mm, gnetplus): (Vec<_>, Vec<_>) = (tags.iter().map(mm).collect(), tags.iter().map(gnetplus).collect());
    [
        Box::new(move |out| super::write_mm(&mm, out, |frame, out| written(out, |cursor| frame.write(cursor)))),
        Box::new(move |out| {
            super::write_gnetplus(&gnetplus, out, |frame, out| written(out, |cursor| frame.write(cursor)))
        }),
    ]
}

#[inline(always)]
fn written(out: &mut [u8], write: impl FnOnce(&mut Cursor<&mut [u8]>) -> binrw::BinResult<()>) -> Option<usize> {
    let mut cursor = Cursor::new(out);
    write(&mut cursor).ok().map(|()| cursor.position() as usize)
}
