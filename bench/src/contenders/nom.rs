//! By hand, with nom.

use nom::bytes::complete::{tag, take};
use nom::combinator::{all_consuming, consumed, verify};
use nom::multi::length_data;
use nom::number::complete::{be_u16, be_u24, i8, le_u16, u8};
use nom::{IResult, Parser};

use super::Contender;
use crate::workload::{crc, fold_gnetplus, fold_mm, lrc};

pub const CONTENDER: Contender =
    Contender { name: "nom", decode: [|input| each(input, mm), |input| each(input, gnetplus)], encode: None };

type Read<'a, T> = IResult<&'a [u8], T, ()>;

#[inline(always)]
fn each(mut input: &[u8], frame: impl Fn(u64, &[u8]) -> Read<u64>) -> Option<u64> {
    let mut digest = 0;
    while !input.is_empty() {
        (input, digest) = frame(digest, input).ok()?;
    }
    Some(digest)
}

#[inline(always)]
fn pc_epc(input: &[u8]) -> Read<'_, (u16, &[u8])> {
    let (input, pc) = be_u16(input)?;
    take((pc >> 11) * 2).map(|epc| (pc, epc)).parse(input)
}

#[inline(always)]
fn mm(digest: u64, input: &[u8]) -> Read<'_, u64> {
    let head = (tag(&[0xCC][..]), le_u16, tag(&[0x20, 0x05][..]), length_data(u8));
    let (input, (covered, (_, address, _, payload))) = consumed(head).parse(input)?;
    let (input, _) = verify(u8, |check| *check == lrc(covered)).parse(input)?;
    let (rest, (antenna, (pc, epc))) = (u8, pc_epc).parse(payload)?;
    let (_, (extra, rssi)) = (take(rest.len().saturating_sub(1)), i8).parse(rest)?;
    Ok((input, fold_mm(digest, address, antenna, pc, epc, extra, rssi)))
}

#[inline(always)]
fn gnetplus(digest: u64, input: &[u8]) -> Read<'_, u64> {
    let head = (tag(&[0x01][..]), consumed((u8, tag(&[0x11][..]), length_data(u8))));
    let (input, (_, (covered, (address, _, payload)))) = { head }.parse(input)?;
    let (input, _) = verify(be_u16, |check| *check == crc(covered)).parse(input)?;
    let fields = (tag(&[0x49][..]), u8, i8, be_u24, length_data(u8).and_then(all_consuming(pc_epc)), u8);
    let (_, (_, number, rssi, frequency, (pc, epc), antenna)) = all_consuming(fields).parse(payload)?;
    Ok((input, fold_gnetplus(digest, (address, number, antenna), rssi, frequency, pc, epc)))
}
