//! The capture readers, and the transcript behind them: each byte that is read is reported once, and a
//! record that is kept reads the same again.

#![no_main]

use std::convert::Infallible;
use std::io::{self, Read};
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use tagwire_dynamic::capture::{Capture, Entry, Format};
use tagwire_dynamic::transcript::{Recorder, Transcript};
use tagwire_dynamic::{Content, KeptRecord, Model, Record};

/// A `*` in a dump can stand for far more, which would only slow the search.
const MAX_BYTES: usize = 1 << 14;
const FORMATS: [Format; 5] = [Format::Raw, Format::Text, Format::Hex, Format::Decimal, Format::Dump];

static MODELS: LazyLock<Vec<Model>> = LazyLock::new(|| {
    let names = ["mm", "rf385", "uhf860", "chafon", "text_lines", "stuffed", "short_long", "no_header"];
    names.into_iter().flat_map(tagwire_tests::engines).map(Model::from).collect()
});

fuzz_target!(init: LazyLock::force(&MODELS), |data: &[u8]| {
    let [model, format, step, capture @ ..] = data else { return };
    let model = &MODELS[usize::from(*model) % MODELS.len()];
    let format = FORMATS.get(usize::from(format.wrapping_sub(1))).copied();
    let pipe = Pipe { rest: capture, step: if *step == 0 { usize::MAX } else { usize::from(*step) } };

    let (mut audit, mut recorder) = (Audit::default(), Recorder::new(model.clone()));
    let listener = &mut recorder.telling(|record| { audit.note(&record); Ok::<_, Infallible>(()) });
    let (mut transcript, mut read) = (Transcript::new(model, model), 0);
    for entry in Capture::new(pipe, format) {
        match entry {
            Ok(Entry::Bytes(chunk)) if read + chunk.bytes.len() > MAX_BYTES => break,
            Ok(Entry::Bytes(chunk)) => {
                assert!(!chunk.bytes.is_empty());
                read += chunk.bytes.len();
                transcript.push(chunk.from, &chunk.bytes, listener).unwrap();
            }
            Ok(Entry::Loss(_)) => transcript.cut(listener).unwrap(),
            Ok(_) => {}
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
    transcript.finish(listener).unwrap();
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

#[derive(Default)]
struct Audit {
    /// Where each side's last report ended.
    ends: [u64; 2],
    frames: u64,
}

impl Audit {
    fn note(&mut self, record: &Record) {
        let end = &mut self.ends[record.from as usize];
        assert!(matches!(record.offset.checked_sub(*end), Some(0 | 1)) && !record.bytes.is_empty());
        *end = record.offset + record.bytes.len() as u64;
        assert_eq!(KeptRecord::of(record).read(|again| json(&again)), json(record));
        self.frames += u64::from(!matches!(record.content, Content::Noise(_)));
    }
}

fn json(record: &Record) -> Vec<u8> {
    let mut line = Vec::new();
    record.write_json(&mut line);
    line
}
