//! The capture readers, and the transcript behind them: each byte that is read is reported once.

#![no_main]

use std::io::{self, Read};
use std::sync::LazyLock;

use anyhow::Result;
use libfuzzer_sys::fuzz_target;
use tagwire::capture::{Capture, Entry, Format};
use tagwire::decode::Follower;
use tagwire::line::Place;
use tagwire::transcript::{Listener, Transcript};
use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::ir::Header;
use tagwire_runtime::{Damage, Frame, Side};

/// A `*` in a dump can stand for far more, which would only slow the search.
const MAX_BYTES: usize = 1 << 14;
const FORMATS: [Format; 5] = [Format::Raw, Format::Text, Format::Hex, Format::Decimal, Format::Dump];

static ENGINES: LazyLock<Vec<Interpreter>> = LazyLock::new(|| {
    let names = ["mm", "rf385", "uhf860", "chafon", "text_lines", "stuffed", "short_long", "no_header"];
    names.into_iter().flat_map(tagwire_tests::engines).collect()
});

fuzz_target!(init: LazyLock::force(&ENGINES), |data: &[u8]| {
    let [model, format, step, capture @ ..] = data else { return };
    let engine = &ENGINES[usize::from(*model) % ENGINES.len()];
    let format = FORMATS.get(usize::from(format.wrapping_sub(1))).copied();
    let pipe = Pipe { rest: capture, step: if *step == 0 { usize::MAX } else { usize::from(*step) } };

    let mut audit = Audit { follower: Follower::new(engine.clone()), ends: [0; 2], frames: 0 };
    let (mut transcript, mut read) = (Transcript::new(engine, engine), 0);
    for entry in Capture::new(pipe, format) {
        match entry {
            Ok(Entry::Bytes(chunk)) if read + chunk.bytes.len() > MAX_BYTES => break,
            Ok(Entry::Bytes(chunk)) => {
                assert!(!chunk.bytes.is_empty());
                read += chunk.bytes.len();
                transcript.push(chunk.from, &chunk.bytes, &mut audit).unwrap();
            }
            Ok(Entry::Loss { .. }) => transcript.cut(&mut audit).unwrap(),
            Ok(Entry::Note { .. }) => {}
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
    transcript.finish(&mut audit).unwrap();
    // An optional last byte that comes late is in no report, and shows only in its side's next offset.
    let unreported = (read as u64).checked_sub(audit.ends.iter().sum()).unwrap();
    assert!(unreported <= audit.frames.min(2), "{unreported} bytes are lost");
});

struct Pipe<'a> {
    rest: &'a [u8],
    step: usize,
}

impl Read for Pipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.step.min(buffer.len());
        self.rest.read(&mut buffer[..size])
    }
}

struct Audit {
    follower: Follower,
    /// Where each side's last report ended.
    ends: [u64; 2],
    frames: u64,
}

impl Audit {
    fn note(&mut self, place: Place) {
        let end = &mut self.ends[place.from as usize];
        assert!(matches!(place.offset.checked_sub(*end), Some(0 | 1)) && !place.bytes.is_empty());
        *end = place.offset + place.bytes.len() as u64;
    }
}

impl Listener<Header> for Audit {
    fn frame(&mut self, place: Place, frame: &Frame<Header>) -> Result<()> {
        self.note(place);
        self.frames += 1;
        self.follower.frame(place, frame)
    }

    fn noise(&mut self, place: Place, damage: Damage) -> Result<()> {
        self.note(place);
        self.follower.noise(place, damage)
    }

    fn loss(&mut self) {
        self.follower.loss();
    }

    fn sender(&mut self, host: &Frame<Header>, reader: &Frame<Header>) -> Side {
        self.follower.sender(host, reader)
    }
}
