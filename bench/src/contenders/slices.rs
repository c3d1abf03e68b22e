//! By hand, on slices, for this one message.

use tagwire_runtime::checksum::Checksum;

use super::{Contender, Encode};
use crate::workload::{MODBUS, Tag, crc, fold_gnetplus, fold_mm, lrc};

pub const CONTENDER: Contender = Contender { name: "slices", decode: [mm, gnetplus], encode: Some(encode) };

pub const STREAMS: [super::Decode; 2] =
    [|input| stream(input, (5, 7), mm_from), |input| stream(input, (3, 6), gnetplus_from)];

/// The least that a stream takes: it copies each read, and cuts frames by their length byte. It can't skip noise.
#[inline(always)]
fn stream(input: &[u8], (length_at, overhead): (usize, usize), read: fn(u64, &[u8]) -> Option<u64>) -> Option<u64> {
    let (mut digest, mut buffer, mut start, mut end) = (0, [0; 524], 0, 0);
    for bytes in input.chunks(64) {
        if end + bytes.len() > buffer.len() {
            buffer.copy_within(start..end, 0);
            (start, end) = (0, end - start);
        }
        buffer[end..end + bytes.len()].copy_from_slice(bytes);
        end += bytes.len();
        while let held = &buffer[start..end]
            && let Some(frame) = held.get(length_at).and_then(|length| held.get(..overhead + usize::from(*length)))
        {
            (digest, start) = (read(digest, frame)?, start + frame.len());
        }
    }
    Some(digest)
}

fn mm(input: &[u8]) -> Option<u64> {
    mm_from(0, input)
}

fn gnetplus(input: &[u8]) -> Option<u64> {
    gnetplus_from(0, input)
}

#[inline(always)]
fn mm_from(mut digest: u64, mut input: &[u8]) -> Option<u64> {
    while !input.is_empty() {
        let &[0xCC, low, high, 0x20, 0x05, length] = input.first_chunk()? else { return None };
        let (check, covered) = input.split_off(..7 + usize::from(length))?.split_last()?;
        (lrc(covered) == *check).then_some(())?;
        let [antenna, pc_high, pc_low, rest @ .., rssi] = &covered[6..] else { return None };
        let (epc, extra) = rest.split_at_checked(usize::from(pc_high >> 3) * 2)?;
        let (address, pc) = (u16::from_le_bytes([low, high]), u16::from_be_bytes([*pc_high, *pc_low]));
        digest = fold_mm(digest, address, *antenna, pc, epc, extra, *rssi as i8);
    }
    Some(digest)
}

#[inline(always)]
fn gnetplus_from(mut digest: u64, mut input: &[u8]) -> Option<u64> {
    while !input.is_empty() {
        let &[0x01, address, 0x11, length] = input.first_chunk()? else { return None };
        let (covered, check) = input.split_off(..6 + usize::from(length))?.split_last_chunk()?;
        (crc(&covered[1..]) == u16::from_be_bytes(*check)).then_some(())?;
        let [0x49, number, rssi, f2, f1, f0, size, pc_high, pc_low, epc @ .., antenna] = &covered[4..] else {
            return None;
        };
        (epc.len() == usize::from(pc_high >> 3) * 2 && usize::from(*size) == epc.len() + 2).then_some(())?;
        let (frequency, pc) = (u32::from_be_bytes([0, *f2, *f1, *f0]), u16::from_be_bytes([*pc_high, *pc_low]));
        digest = fold_gnetplus(digest, (address, *number, *antenna), *rssi as i8, frequency, pc, epc);
    }
    Some(digest)
}

pub fn encode(tags: &[Tag]) -> [Encode<'_>; 2] {
    [Box::new(|out| each(tags, out, write_mm)), Box::new(|out| each(tags, out, write_gnetplus))]
}

#[inline(always)]
fn each(tags: &[Tag], out: &mut [u8], write: impl Fn(&Tag, &mut [u8]) -> Option<usize>) -> Option<usize> {
    tags.iter().try_fold(0, |at, tag| {
        (tag.epc.len() == usize::from(tag.pc >> 11) * 2).then_some(())?;
        Some(at + write(tag, out.get_mut(at..)?)?)
    })
}

#[inline(always)]
fn write_mm(tag: &Tag, out: &mut [u8]) -> Option<usize> {
    let (len, [pc_high, pc_low]) = (tag.epc.len(), tag.pc.to_be_bytes());
    let frame = out.get_mut(..len + 11)?;
    let head = [0xCC, 0xFF, 0xFF, 0x20, 0x05, len as u8 + 4, tag.antenna, pc_high, pc_low];
    frame[..9].copy_from_slice(&head);
    frame[9..9 + len].copy_from_slice(&tag.epc);
    // Summing the fields is faster than reading the frame back.
    let check = lrc(&head).wrapping_add(lrc(&tag.epc)).wrapping_sub(tag.rssi as u8);
    frame[9 + len..].copy_from_slice(&[tag.rssi as u8, check]);
    Some(len + 11)
}

#[inline(always)]
fn write_gnetplus(tag: &Tag, out: &mut [u8]) -> Option<usize> {
    let (len, [pc_high, pc_low]) = (tag.epc.len(), tag.pc.to_be_bytes());
    let [0, f2, f1, f0] = tag.frequency.to_be_bytes() else { return None };
    let frame = out.get_mut(..len + 16)?;
    let size = len as u8;
    let head = [0x01, 0x00, 0x11, size + 10, 0x49, tag.number, tag.rssi as u8, f2, f1, f0, size + 2, pc_high, pc_low];
    frame[..13].copy_from_slice(&head);
    frame[13..13 + len].copy_from_slice(&tag.epc);
    frame[13 + len] = tag.antenna;
    let check = MODBUS.of([&head[1..], &tag.epc, &[tag.antenna]]) as u16;
    frame[14 + len..].copy_from_slice(&check.to_be_bytes());
    Some(len + 16)
}
