//! Keeps every model's encode, decode, stream and client paths alive, for any arguments. It is linked, not run.

#![no_std]
#![no_main]

use core::hint::black_box;
use core::time::Duration;

use tagwire_runtime::blocking::{Reader, Transport};
use tagwire_runtime::client::Fault;
use tagwire_runtime::{Codec, Command, Decoder, Frame, Message, Side};

include!(concat!(env!("OUT_DIR"), "/test_models.rs"));

/// Makes the optimiser compile a call for arguments that it knows nothing about, and keep its result.
macro_rules! keep {
    (|$($argument:ident: $type:ty),*| $call:expr) => {
        black_box((|$($argument: $type),*| _ = black_box($call)) as fn($($type),*))
    };
}

/// A line that may do anything.
struct Line;

impl Transport for Line {
    type Error = ();

    fn read(&mut self, buffer: &mut [u8], _: Duration) -> Result<usize, Fault<()>> {
        black_box(buffer);
        black_box(Ok(0))
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<usize, Fault<()>> {
        black_box(bytes);
        black_box(Ok(0))
    }

    fn now(&mut self) -> Duration {
        black_box(Duration::ZERO)
    }
}

fn encoding<M: Codec, T: Message<M>>() {
    keep!(|model: &M, message: &T, out: &mut [u8]| model.encode(message, out));
    keep!(|model: &M, header: &M::Header, message: &T, out: &mut [u8]| model.encode_with(header, message, out));
}

fn entry_points<M>()
where
    M: Codec<Refusal: Message<M>, Event<'static>: Message<M>, Request<'static>: Command<M>>,
{
    encoding::<M, M::Request<'static>>();
    encoding::<M, M::Reply<'static>>();
    encoding::<M, M::Item<'static>>();
    encoding::<M, M::Event<'static>>();
    encoding::<M, M::Refusal>();
    keep!(|model: &M, from: Side, input: &[u8], scratch: &mut [u8]| model.frame(from, input, scratch));
    keep!(|model: &M, frame: &Frame<M::Header>| model.request(frame));
    keep!(|model: &M, frame: &Frame<M::Header>| model.incoming(frame));
    keep!(|model: &M, request: &M::Request<'static>| model.after(request));
    keep!(|model: M, from: Side| Decoder::mid_stream(model, from));
    keep!(|decoder: &mut Decoder<M>, input: &mut &[u8]| decoder.next(input));
    keep!(|decoder: &mut Decoder<M>| decoder.flush());
    keep!(|reader: &mut Reader<M, Line>, wait: Duration| reader.event(wait));
    keep!(|reader: &mut Reader<M, Line>, request: &M::Request<'static>| {
        reader.send(request).map(|mut exchange| while black_box(exchange.next_part()).is_ok() {})
    });
}

tagwire_firmware::main!({
    macro_rules! each {
        ($name:ident, $model:ty) => {
            entry_points::<$model>();
        };
    }
    tagwire_all_models::for_each_model!(each);
    for_each_test_model!(each);
    #[cfg(feature = "planted")]
    keep!(|bytes: &[u8]| bytes[3]);
});
