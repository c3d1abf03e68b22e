//! What generated tests check a definition's examples with. It panics where an example fails.

use crate::split::Split;
use crate::{Codec, Frame, Message, Side};

/// One example frame.
pub struct Golden<M: Codec> {
    model: M,
    bytes: M::Buffer,
    scratch: M::Scratch,
    split: Split<M::Header>,
}

impl<M: Codec> Golden<M> {
    /// Checks that these bytes, in spaced hex, are one whole frame.
    #[track_caller]
    pub fn new(model: M, from: Side, hex: &str) -> Self {
        let (mut bytes, mut scratch, len) = (model.buffer(), model.scratch(), hex.split_whitespace().count());
        for (byte, digits) in bytes.as_mut().iter_mut().zip(hex.split_whitespace()) {
            *byte = u8::from_str_radix(digits, 16).expect("the example is hex");
        }
        let split = model.split(from, &bytes.as_ref()[..len], scratch.as_mut(), true).expect("the example is a frame");
        assert_eq!(split.len, len, "the frame takes all of the example's bytes");
        Self { model, bytes, scratch, split }
    }

    /// The frame.
    pub fn frame(&self) -> Frame<'_, M::Header> {
        self.split.clone().frame(self.bytes.as_ref(), self.scratch.as_ref())
    }

    /// Checks that a message encodes to the example's bytes, and to an optional last byte that the example lacks.
    #[track_caller]
    pub fn assert_encodes(&self, header: M::Header, message: &impl Message<M>) {
        let mut buffer = self.model.buffer();
        let encoded = self.model.encode_with(&header, message, buffer.as_mut()).expect("the example encodes");
        let required = self.split.awaited.map_or(Some(encoded), |last| encoded.strip_suffix(&[last]));
        assert_eq!(required, Some(self.frame().bytes));
    }
}
