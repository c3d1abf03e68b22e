//! The generated crates' public API, choosing among all of a model's messages.

use tagwire_runtime::{Codec, Decoder, Incoming, Message, Piece, Side};
use {tagwire_mm as mm, tagwire_rf385 as rf385};

use super::{Contender, Encode};
use crate::workload::{Tag, fold_gnetplus, fold_mm};

pub const CONTENDER: Contender = Contender { name: "tagwire", decode: [mm_frames, rf385_frames], encode: Some(encode) };
pub const STREAMS: [super::Decode; 2] = [mm_stream, rf385_stream];

macro_rules! loops {
    ($model:ty, $fold:ident, $frames:ident, $stream:ident) => {
        fn $frames(mut input: &[u8]) -> Option<u64> {
            let (model, mut digest, mut scratch) = (<$model>::new(), 0, [0; 256]);
            while !input.is_empty() {
                let frame = model.frame(Side::Reader, input, &mut scratch).ok()?;
                digest = $fold(digest, &model, &frame)?;
                input = &input[frame.bytes.len()..];
            }
            Some(digest)
        }

        fn $stream(input: &[u8]) -> Option<u64> {
            let (model, mut digest) = (<$model>::new(), 0);
            let mut decoder = Decoder::new(model, Side::Reader);
            for mut read in input.chunks(64) {
                while let Some(piece) = decoder.next(&mut read) {
                    let Piece::Frame(frame) = piece else { return None };
                    digest = $fold(digest, &model, &frame)?;
                }
            }
            Some(digest)
        }
    };
}

loops!(mm::Model, mm_event, mm_frames, mm_stream);
loops!(rf385::Model, rf385_event, rf385_frames, rf385_stream);

#[inline(always)]
fn mm_event(digest: u64, model: &mm::Model, frame: &mm::Frame) -> Option<u64> {
    let Ok(Incoming::Event(mm::Event::TagSeen(seen))) = model.incoming(frame) else { return None };
    Some(fold_mm(digest, frame.header.address, seen.antenna, seen.tag.pc, seen.tag.epc, seen.extra, seen.rssi))
}

#[inline(always)]
fn rf385_event(digest: u64, model: &rf385::Model, frame: &rf385::Frame) -> Option<u64> {
    let Ok(Incoming::Event(rf385::Event::TagArrived(arrived))) = model.incoming(frame) else { return None };
    let rf385::TagReport { number, rssi, frequency, tag, antenna, .. } = arrived.report;
    Some(fold_gnetplus(digest, (frame.header.address, number, antenna), rssi, frequency, tag.pc, tag.epc))
}

/// Counts the pieces in any bytes.
pub fn pieces<M: Codec + Default>(input: &[u8]) -> Option<u64> {
    let (mut count, mut decoder) = (0, Decoder::new(M::default(), Side::Reader));
    for mut read in input.chunks(64) {
        while decoder.next(&mut read).is_some() {
            count += 1;
        }
    }
    Some(count)
}

fn encode(tags: &[Tag]) -> [Encode<'_>; 2] {
    fn seen(tag: &Tag) -> mm::TagSeen<'_> {
        mm::TagSeen::new(tag.antenna, mm::PcEpc::new(tag.pc, &tag.epc), &[], tag.rssi)
    }
    fn arrived(tag: &Tag) -> rf385::TagArrived<'_> {
        let identity = rf385::PcEpc::new(tag.pc, &tag.epc);
        rf385::TagArrived::new(rf385::TagReport::new(tag.number, tag.rssi, tag.frequency, identity, tag.antenna))
    }
    [
        Box::new(|out| each(mm::Model::new(), tags.iter().map(seen), out)),
        Box::new(|out| each(rf385::Model::new(), tags.iter().map(arrived), out)),
    ]
}

#[inline(always)]
fn each<M: Codec>(model: M, mut messages: impl Iterator<Item = impl Message<M>>, out: &mut [u8]) -> Option<usize> {
    messages.try_fold(0, |at, message| Some(at + model.encode(&message, out.get_mut(at..)?).ok()?.len()))
}
