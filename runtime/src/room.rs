//! How much memory a decoder or a reader has.

use crate::Framing;

/// The buffers of a [`Decoder`](crate::Decoder) or a `Reader`: [`FullRoom`], or [`RoomFor`] a size of your choice.
pub trait Room<F: Framing> {
    /// Holds the bytes that have come, or a request.
    #[doc(hidden)]
    type Buffer: AsRef<[u8]> + AsMut<[u8]> + Send + Sync;

    /// Holds a frame once unwrapped.
    #[doc(hidden)]
    type Scratch: AsRef<[u8]> + AsMut<[u8]> + Send + Sync;

    /// Holds the events that nobody has asked for yet.
    #[doc(hidden)]
    type Queue: AsRef<[u8]> + AsMut<[u8]> + Send + Sync;

    #[doc(hidden)]
    fn buffer(framing: &F) -> Self::Buffer;

    #[doc(hidden)]
    fn scratch(framing: &F) -> Self::Scratch;

    #[doc(hidden)]
    fn queue(framing: &F) -> Self::Queue;
}

/// Room for every frame that the model can send. The event queue has 256 KiB with `std`, and else two such frames.
#[derive(Debug, Clone, Copy)]
pub struct FullRoom;

impl<F: Framing> Room<F> for FullRoom {
    type Buffer = F::Buffer;
    type Scratch = F::Scratch;
    #[cfg(feature = "std")]
    type Queue = std::vec::Vec<u8>;
    #[cfg(not(feature = "std"))]
    type Queue = F::Buffer;

    fn buffer(framing: &F) -> F::Buffer {
        framing.buffer()
    }

    fn scratch(framing: &F) -> F::Scratch {
        framing.scratch()
    }

    fn queue(framing: &F) -> Self::Queue {
        #[cfg(feature = "std")]
        return std::vec![0; framing.buffer().as_ref().len().max(256 * 1024)];
        #[cfg(not(feature = "std"))]
        return framing.buffer();
    }
}

/// Room for frames of up to `FRAME` bytes, and for `QUEUE` bytes of events that come while nobody asks for them.
///
/// A reader takes `3 * FRAME + QUEUE` bytes for this. Each event in the queue takes five bytes more than its frame.
/// A larger frame is [`Damage::TooLarge`](crate::Damage::TooLarge) to a decoder, and
/// [`FrameTooLarge`](crate::client::Error::FrameTooLarge) to a reader.
#[derive(Debug, Clone, Copy)]
pub struct RoomFor<const FRAME: usize, const QUEUE: usize = 0>;

impl<F: Framing, const FRAME: usize, const QUEUE: usize> Room<F> for RoomFor<FRAME, QUEUE> {
    type Buffer = [u8; FRAME];
    type Scratch = [u8; FRAME];
    type Queue = [u8; QUEUE];

    fn buffer(_: &F) -> [u8; FRAME] {
        const { assert!(FRAME >= 8, "`RoomFor` needs a `FRAME` of at least 8 bytes") };
        [0; FRAME]
    }

    fn scratch(_: &F) -> [u8; FRAME] {
        [0; FRAME]
    }

    fn queue(_: &F) -> [u8; QUEUE] {
        [0; QUEUE]
    }
}
