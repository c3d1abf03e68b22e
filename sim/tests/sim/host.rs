//! A host that speaks to a simulator in the words of the command line.

use std::time::Duration;

use tagwire_codegen::interpret::{Decoded, Input, Interpreter, leaves};
use tagwire_codegen::ir::*;
use tagwire_codegen::literal;
use tagwire_runtime::{Decoder, Piece, Side};
use tagwire_sim::{Output, Simulator};

pub struct Host {
    pub engine: Interpreter,
    pub simulator: Simulator,
    pub now: Duration,
}

impl Host {
    pub fn new(model: &str, tags: usize) -> Self {
        Self::with(crate::engine(model), tags)
    }

    pub fn with(engine: Interpreter, tags: usize) -> Self {
        let simulator = Simulator::new(engine.clone()).with_numbered_tags(tags).with_streaming(false);
        Self { engine, simulator, now: Duration::ZERO }
    }

    /// What comes in so many milliseconds.
    pub fn listen(&mut self, millis: u64) -> Vec<u8> {
        let mut bytes = Vec::new();
        for _ in 0..millis / 10 {
            self.now += Duration::from_millis(10);
            while let Some(Output::Bytes(more)) = self.simulator.poll(self.now) {
                bytes.extend(more);
            }
        }
        bytes
    }

    pub fn send(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.simulator.receive(bytes, self.now);
        self.listen(50)
    }

    pub fn send_hex(&mut self, hex: &str) -> String {
        literal::hex(&self.send(&literal::bytes(hex).unwrap()), " ")
    }

    pub fn encode(&mut self, command: CommandId, value: &Value) -> Vec<u8> {
        let message = self.engine.model().commands[command].request;
        let header = self.engine.header(message, None, value);
        self.engine.sent(command, header, value);
        self.engine.encode(message, &header, value).unwrap()
    }

    pub fn request(&mut self, words: &str) -> Vec<u8> {
        let mut words = words.split_whitespace();
        let command = self.engine.command(words.next().unwrap()).unwrap();
        let message = self.engine.model().commands[command].request;
        let value = self.engine.fill(message, &Input::from_assignments(words).unwrap()).unwrap();
        self.encode(command, &value)
    }

    /// The messages in bytes that must hold nothing else.
    pub fn decode(&self, mut bytes: &[u8]) -> Vec<Decoded<'static>> {
        let (mut decoder, mut all) = (Decoder::new(self.engine.clone(), Side::Reader), Vec::new());
        while let Some(piece) = decoder.next(&mut bytes) {
            let Piece::Frame(frame) = piece else { panic!("{piece:?}") };
            let Decoded { message, command, interim, value } = self.engine.decode(Side::Reader, &frame).unwrap();
            all.push(Decoded { message, command, interim, value: value.to_owned() });
        }
        assert_eq!(decoder.held(), b"");
        all
    }

    /// Each message as its name, its kind and `FIELD=VALUE` words.
    pub fn show(&self, bytes: &[u8]) -> Vec<String> {
        let model = self.engine.model();
        let line = |decoded: Decoded| {
            let fields = leaves(model, &model.body(decoded.message).fields, decoded.value.many());
            fields.into_iter().fold(
                model.messages[decoded.message].title(),
                |line, tagwire_codegen::interpret::Leaf { name, ty, value, .. }| {
                    let text = match (ty.number().map(|number| number.meaning), value) {
                        (Some(Meaning::Enum(index)), Value::Number(number)) => {
                            model.enums[index].named(*number).map_or(number.to_string(), |named| named.name.clone())
                        }
                        (_, Value::Number(number)) => number.to_string(),
                        (_, Value::Text(text)) => text.to_string(),
                        _ => literal::hex(value.bytes().unwrap_or_default(), ""),
                    };
                    format!("{line} {name}={text}")
                },
            )
        };
        self.decode(bytes).into_iter().map(line).collect()
    }

    pub fn call(&mut self, words: &str) -> Vec<String> {
        let request = self.request(words);
        let answer = self.send(&request);
        self.show(&answer)
    }

    /// Checks that the last answer has each of `wanted`'s words.
    #[track_caller]
    pub fn expect(&mut self, words: &str, wanted: &str) {
        let last = self.call(words).pop().unwrap_or_default();
        let has = |word| last.split(' ').any(|own| own == word);
        assert!(wanted.split(' ').all(has), "{}: `{words}` gave `{last}`, not `{wanted}`", self.engine.model().name);
    }
}
