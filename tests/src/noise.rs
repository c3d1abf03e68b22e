//! Measures what noise does to a stream of frames. docs/noise.md has the method and the figures.

use std::collections::HashSet;
use std::ops::Range;

use fastrand::Rng;
use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::ir::*;
use tagwire_runtime::{Decoder, Framing, Piece, Side};

/// The bits of a layout's checksums, if it has any.
pub fn checksum_bits(engine: &Interpreter, layout: &Layout) -> Option<u32> {
    let widths = layout.parts.iter().flat_map(Part::slots).filter_map(|slot| match slot.content {
        Content::Checksum { algorithm, .. } => Some(engine.model().algorithms[algorithm].width()),
        _ => None,
    });
    widths.reduce(|all, width| all + width)
}

/// The frames with a checksum that a side sends in the examples, brought into the engine's framing, with the bits of
/// the shortest checksum among them.
pub fn checked_frames(engine: &Interpreter, from: Side) -> Option<(Vec<Vec<u8>>, u32)> {
    let (model, mut frames, mut bits) = (engine.model(), Vec::new(), None::<u32>);
    let layouts = engine.framing().layouts(from);
    for example in &model.examples {
        let (mut own, mut scratch) = (engine.clone(), engine.scratch());
        own.use_framing(&model.framings[example.framing].name).ok()?;
        for frame in example.frames.iter().filter(|frame| frame.from == from && frame.message.is_some()) {
            let frame = own.split(from, &frame.bytes, &mut scratch, true).ok()?.frame(&frame.bytes, &scratch);
            let layout = layouts.iter().find(|layout| layout.name == frame.header.layout.unwrap_or(LayoutId::FIRST));
            if let Some(width) = layout.and_then(|layout| checksum_bits(engine, layout)) {
                frames.extend(engine.encode_payload(from, LayoutSet::ALL, &frame.header, frame.payload));
                bits = Some(bits.map_or(width, |bits| bits.min(width)));
            }
        }
    }
    Some((frames, bits?))
}

/// Where the decoder finds frames in a stream.
fn found<F: Framing + Clone>(model: &F, from: Side, mut stream: &[u8]) -> HashSet<Range<usize>> {
    let (mut decoder, mut frames, mut at) = (Decoder::new(model.clone(), from), HashSet::new(), 0);
    let mut note = |piece: Piece<F::Header>| match piece {
        Piece::Frame(frame) => {
            frames.insert(at..at + frame.bytes.len());
            at += frame.bytes.len();
        }
        Piece::Noise(noise) => at += noise.bytes.len(),
    };
    while let Some(piece) = decoder.next(&mut stream) {
        note(piece);
    }
    while let Some(piece) = decoder.flush() {
        note(piece);
    }
    frames
}

/// How many of `count` frames are lost when a burst of 1 to 32 random bytes comes before each.
pub fn lost<F: Framing + Clone>(rng: &mut Rng, model: &F, from: Side, frames: &[Vec<u8>], count: usize) -> usize {
    let (mut stream, mut places) = (Vec::new(), Vec::new());
    for _ in 0..count {
        stream.extend((0..rng.u8(1..=32)).map(|_| rng.u8(..)));
        let start = stream.len();
        stream.extend(crate::random::pick(rng, frames));
        places.push(start..stream.len());
    }
    let found = found(model, from, &stream);
    places.iter().filter(|place| !found.contains(place)).count()
}

/// What can happen to a frame.
#[derive(Debug, Clone, Copy)]
pub enum Harm {
    /// One bit flips.
    OneBit,
    /// Two bits flip, anywhere.
    TwoBits,
    /// Two to eight bytes in a row become random ones.
    Burst,
}

/// How many of `count` frames still pass for a frame of their length after this harm.
pub fn passed<F: Framing>(rng: &mut Rng, model: &F, frames: &[Vec<u8>], harm: Harm, count: usize) -> usize {
    let mut scratch = model.scratch();
    let mut read = |bytes: &[u8]| {
        let split = model.split(Side::Reader, bytes, scratch.as_mut(), true).ok()?;
        (split.len == bytes.len()).then_some(())
    };
    let passes = |_: &usize| {
        let sound = crate::random::pick(rng, frames);
        let mut bytes = sound.clone();
        while bytes == *sound {
            let mut flip = |bytes: &mut [u8]| bytes[rng.usize(..bytes.len())] ^= 1 << rng.u8(..8);
            match harm {
                Harm::OneBit => flip(&mut bytes),
                Harm::TwoBits => (0..2).for_each(|_| flip(&mut bytes)),
                Harm::Burst => {
                    let len = rng.usize(2..=8).min(bytes.len());
                    let start = rng.usize(..=bytes.len() - len);
                    rng.fill(&mut bytes[start..start + len]);
                }
            }
        }
        read(&bytes).is_some()
    };
    (0..count).filter(passes).count()
}
