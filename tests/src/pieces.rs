//! What a stream decoder finds, in a form that both engines share.

use tagwire_codegen::ir::Header;
use tagwire_runtime::{Damage, Decoder, Framing, Piece, Side};

/// A [`Piece`] that borrows nothing.
#[derive(Debug, Clone, PartialEq)]
pub enum Seen {
    /// A sound frame.
    #[allow(missing_docs, reason = "they are those of a frame")]
    Frame { header: Header, payload: Vec<u8>, bytes: Vec<u8> },
    /// A run of bytes in no frame.
    Noise(Vec<u8>, Damage),
}

impl Seen {
    /// As they were on the wire.
    pub fn bytes(&self) -> &[u8] {
        let (Self::Frame { bytes, .. } | Self::Noise(bytes, _)) = self;
        bytes
    }
}

/// What a decoder finds. Each run of noise is one piece, with the reason of its first byte.
pub fn pieces<F: Framing>(model: F, from: Side, chunks: &[&[u8]], convert: impl Fn(&F::Header) -> Header) -> Vec<Seen> {
    let (mut decoder, mut seen) = (Decoder::new(model, from), Vec::new());
    let mut note = |piece: Piece<F::Header>| match (piece, seen.last_mut()) {
        (Piece::Noise(noise), Some(Seen::Noise(bytes, _))) => bytes.extend(noise.bytes),
        (Piece::Noise(noise), _) => seen.push(Seen::Noise(noise.bytes.to_vec(), noise.damage)),
        (Piece::Frame(frame), _) => {
            let (payload, bytes) = (frame.payload.to_vec(), frame.bytes.to_vec());
            seen.push(Seen::Frame { header: convert(&frame.header), payload, bytes });
        }
    };
    for mut chunk in chunks.iter().copied() {
        while let Some(piece) = decoder.next(&mut chunk) {
            note(piece);
        }
    }
    while let Some(piece) = decoder.flush() {
        note(piece);
    }
    seen
}

/// Whether a frame's optional last byte can also begin a frame.
pub fn shares_a_byte(model: &impl Framing, from: Side) -> bool {
    (0..=u8::MAX).any(|byte| model.is_doubtful_end(from, byte))
}

/// What does not depend on the reads. A frame is given at once, so a read that ends in a shared byte puts that in the
/// `bytes` of two frames.
pub fn settled(model: &impl Framing, from: Side, mut pieces: Vec<Seen>) -> Vec<Seen> {
    let is_open = shares_a_byte(model, from);
    for piece in &mut pieces {
        if let (Seen::Frame { bytes, .. }, true) = (piece, is_open) {
            bytes.clear();
        }
    }
    pieces
}
