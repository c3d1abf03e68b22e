//! The generated crates' clients behind trait objects, so that each test is written once.

use std::io;
use std::pin::Pin;
use std::time::Duration;

use serde::Serialize;
use serde_json::{Value as Json, json};
use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::ir::Id;
use tagwire_runtime::client::{Error, Part};
use tagwire_runtime::{Codec, Decoder, Framing, Piece, Protocol, Side, asynchronous, blocking};

use crate::wire::{Line, Yielding};

/// What a client hands over.
#[derive(Debug, Clone, PartialEq)]
pub enum Heard {
    Item(Json),
    Interim(Json),
    /// Null, where silence or a count ends the command.
    Reply(Json),
    Refused(Json),
    Timeout(String),
    Closed,
    Other(String),
}

pub trait Client {
    /// Sends the typed request that a frame holds, and gathers its answer.
    fn exchange(&mut self, request: &[u8]) -> Vec<Heard>;

    fn event(&mut self, timeout: Duration) -> Option<Json>;

    fn set_echo(&mut self, echoes: bool);

    #[cfg(target_os = "linux")]
    fn set_timeout(&mut self, timeout: Duration);

    /// The bytes that the model's decoder reports as noise.
    fn noise(&self, stream: &[u8]) -> Vec<u8>;
}

pub trait AsyncClient {
    fn exchange<'a>(&'a mut self, request: &'a [u8]) -> Pin<Box<dyn Future<Output = Vec<Heard>> + 'a>>;
}

fn to_json(message: impl Serialize) -> Json {
    json!(message)
}

fn part(part: Part<impl Serialize, impl Serialize, impl Serialize>) -> Heard {
    match part {
        Part::Item(item) => Heard::Item(to_json(item)),
        Part::Interim(refusal) => Heard::Interim(to_json(refusal)),
        Part::Reply(reply) => Heard::Reply(to_json(reply)),
    }
}

fn failure<M: Protocol<Refusal: Serialize>>(error: Error<M, io::Error>) -> Heard {
    match error {
        Error::Refused { refusal, .. } => Heard::Refused(to_json(refusal)),
        Error::Timeout { .. } => Heard::Timeout(error.to_string()),
        Error::Closed => Heard::Closed,
        other => Heard::Other(other.to_string()),
    }
}

fn noise<M: Framing>(model: M, mut stream: &[u8]) -> Vec<u8> {
    let (mut decoder, mut noise) = (Decoder::new(model, Side::Reader), Vec::new());
    let mut note = |piece: Piece<M::Header>| {
        if let Piece::Noise(found) = piece {
            noise.extend(found.bytes);
        }
    };
    while let Some(piece) = decoder.next(&mut stream) {
        note(piece);
    }
    while let Some(piece) = decoder.flush() {
        note(piece);
    }
    noise
}

/// A model's own `with_address` hides this one.
trait NoAddress: Sized {
    fn with_address(self, _: u8) -> Self {
        self
    }
}

impl<M> NoAddress for M {}

macro_rules! exchange {
    ($reader:ident, $bytes:ident $(, $await:ident)?) => {{
        let (model, mut heard) = (*$reader.model(), Vec::new());
        let mut scratch = model.scratch();
        let request = model.request(&model.frame(Side::Host, $bytes, &mut scratch).unwrap()).unwrap();
        let mut exchange = match $reader.send(&request)$(.$await)? {
            Ok(exchange) => exchange,
            Err(error) => return vec![failure(error)],
        };
        loop {
            match exchange.next_part()$(.$await)? {
                Ok(Some(next)) => heard.push(part(next)),
                Ok(None) => break heard,
                Err(error) => break [heard, vec![failure(error)]].concat(),
            }
        }
    }};
}

macro_rules! clients {
    ($name:ident, $model:ty) => {
        impl Client for blocking::Reader<$model, Line> {
            fn exchange(&mut self, request: &[u8]) -> Vec<Heard> {
                exchange!(self, request)
            }

            fn event(&mut self, timeout: Duration) -> Option<Json> {
                self.event(timeout).unwrap().map(to_json)
            }

            fn set_echo(&mut self, echoes: bool) {
                self.set_echo(echoes);
            }

            #[cfg(target_os = "linux")]
            fn set_timeout(&mut self, timeout: Duration) {
                self.set_timeout(Some(timeout));
            }

            fn noise(&self, stream: &[u8]) -> Vec<u8> {
                noise(*self.model(), stream)
            }
        }

        impl AsyncClient for asynchronous::Reader<$model, Yielding> {
            fn exchange<'a>(&'a mut self, request: &'a [u8]) -> Pin<Box<dyn Future<Output = Vec<Heard>> + 'a>> {
                Box::pin(async move { exchange!(self, request, await) })
            }
        }
    };
}

tagwire_all_models::for_each_model!(clients);

/// Defines a function that gives a `Reader` of the generated model with the interpreter's name and choices.
macro_rules! opener {
    ($function:ident, $kind:ident, $transport:ty, $client:ident) => {
        pub fn $function(engine: &Interpreter, transport: $transport) -> Box<dyn $client> {
            let address =
                engine.model().address.map(|address| address.field).map_or(0, |field| engine.blank_header()[field]);
            macro_rules! try_model {
                ($name:ident, $model:ty) => {
                    if engine.model().name == <$model>::NAME {
                        let model = <$model>::configured(engine.framing_id().index(), engine.settings());
                        return Box::new($kind::Reader::new(
                            model.with_address(address.try_into().unwrap()),
                            transport,
                        ));
                    }
                };
            }
            tagwire_all_models::for_each_model!(try_model);
            unreachable!("every built-in model has a crate")
        }
    };
}

opener!(open, blocking, Line, Client);
opener!(open_async, asynchronous, Yielding, AsyncClient);
