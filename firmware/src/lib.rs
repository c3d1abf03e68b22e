//! What a program needs to run on the host's C library alone.

#![no_std]

use core::hint::black_box;

use tagwire_runtime::{Answer, Codec, Command, Decoder, Message, Piece, Side};

#[link(name = "c")]
unsafe extern "C" {
    #[cfg(feature = "small")]
    safe fn abort() -> !;
    /// Nothing defines this, so a program links only if the optimiser has removed every way to panic.
    #[cfg(not(feature = "small"))]
    #[link_name = "a_panic_is_reachable"]
    safe fn abort() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    abort()
}

/// Defines the program's entry point.
#[macro_export]
macro_rules! main {
    ($body:block) => {
        #[unsafe(no_mangle)]
        extern "C" fn main() -> i32 {
            $body;
            0
        }
    };
}

/// Encodes a request, and finds and decodes its reply in a stream.
pub fn exchange<M: Codec>(model: M, request: &(impl Command<M> + Message<M>)) {
    let mut buffer = [0; 300];
    let _ = black_box(model.encode(black_box(request), &mut buffer));
    let (mut decoder, mut input) = (Decoder::new(model, Side::Reader), black_box(&buffer[..]));
    while let Some(piece) = decoder.next(&mut input) {
        if let Piece::Frame(frame) = piece
            && let Answer::Reply(reply) = request.answer(&model, &frame)
        {
            black_box(reply);
        }
    }
}
