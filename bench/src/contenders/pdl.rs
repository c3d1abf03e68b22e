//! Google's packet description language, with one flat packet for each protocol.
//!
//! It can't size the EPC by the PC word, so the frame's length sizes it and the PC word is checked by hand.

use pdl_derive::pdl_inline;
use pdl_runtime::Packet;

use super::{Contender, Encode};
use crate::workload::{Tag, crc, fold_gnetplus, fold_mm, lrc};

pub const CONTENDER: Contender = Contender { name: "pdl", decode: [mm, gnetplus], encode: Some(encode) };

#[pdl_inline(
    r#"
    big_endian_packets
    packet Mm {
        _fixed_ = 0xCC : 8, address : 16, _fixed_ = 0x2005 : 16, _size_(_payload_) : 8,
        antenna : 8, pc : 16, _payload_ : [+4], rssi : 8,
    }
    packet Gnetplus {
        _fixed_ = 0x01 : 8, address : 8, _fixed_ = 0x11 : 8, length : 8, _fixed_ = 0x49 : 8,
        number : 8, rssi : 8, frequency : 24, _size_(_payload_) : 8, pc : 16, _payload_ : [+2], antenna : 8,
    }
    "#
)]
#[allow(warnings)]
mod packets {}
use packets::{Gnetplus, Mm};

fn mm(mut input: &[u8]) -> Option<u64> {
    let mut digest = 0;
    while !input.is_empty() {
        let (frame, rest) = Mm::decode(input).ok()?;
        let (check, covered) = input.split_off(..input.len() - rest.len() + 1)?.split_last()?;
        (lrc(covered) == *check).then_some(())?;
        let (epc, extra) = frame.payload.split_at_checked(usize::from(frame.pc >> 11) * 2)?;
        digest = fold_mm(digest, frame.address.swap_bytes(), frame.antenna, frame.pc, epc, extra, frame.rssi as i8);
    }
    Some(digest)
}

fn gnetplus(mut input: &[u8]) -> Option<u64> {
    let mut digest = 0;
    while !input.is_empty() {
        let (Gnetplus { address, length, number, rssi, frequency, pc, payload, antenna }, rest) =
            Gnetplus::decode(input).ok()?;
        let (covered, check) = input.split_off(..input.len() - rest.len() + 2)?.split_last_chunk()?;
        let is_sized = payload.len() == usize::from(pc >> 11) * 2 && usize::from(length) == payload.len() + 10;
        (crc(&covered[1..]) == u16::from_be_bytes(*check) && is_sized).then_some(())?;
        digest = fold_gnetplus(digest, (address, number, antenna), rssi as i8, frequency, pc, &payload);
    }
    Some(digest)
}

fn encode(tags: &[Tag]) -> [Encode<'_>; 2] {
    let mm = |tag: &Tag| Mm {
        address: 0xFFFF,
        antenna: tag.antenna,
        pc: tag.pc,
        payload: tag.epc.clone(),
        rssi: tag.rssi as u8,
    };
    let gnetplus = |&Tag { pc, ref epc, rssi, antenna, number, frequency }: &Tag| Gnetplus {
        address: 0,
        length: epc.len() as u8 + 10,
        number,
        rssi: rssi as u8,
        frequency,
        pc,
        payload: epc.clone(),
        antenna,
    };
    let (mm, gnetplus): (Vec<_>, Vec<_>) = (tags.iter().map(mm).collect(), tags.iter().map(gnetplus).collect());
    [
        Box::new(move |out| super::write_mm(&mm, out, written)),
        Box::new(move |out| super::write_gnetplus(&gnetplus, out, written)),
    ]
}

#[inline(always)]
fn written(frame: &impl Packet, mut out: &mut [u8]) -> Option<usize> {
    let room = out.len();
    frame.encode(&mut out).ok().map(|()| room - out.len())
}
