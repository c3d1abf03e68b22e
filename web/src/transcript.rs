//! The records of a capture, or of what crosses a line. The page asks only for those that it shows.

use std::collections::VecDeque;
use std::convert::Infallible;

use serde::Serialize;
use tagwire_dynamic::capture::{self, Chunk, Remark};
use tagwire_dynamic::text::{count, hex, mark, visible};
use tagwire_dynamic::{Content, Decoder, KeptRecord, Line, Message, Side, Terms};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::capture::Reading;
use crate::example::Example;
use crate::lines::Lines;
use crate::model::Model;
use crate::rows::{Detail, Row};
use crate::terms::Controls;
use crate::{Js, error};

/// How many entries are kept. The oldest make room, as a line can be open for days.
const MOST_ENTRIES: usize = 2_000_000;
const MOST_NOTES: usize = 100;

enum Entry {
    Message(KeptRecord),
    /// Noise, or a frame that fits no message.
    Trouble(KeptRecord),
    Loss(Remark),
}

#[derive(Default)]
struct Entries {
    kept: VecDeque<Entry>,
    /// The number of the first that is kept.
    first: usize,
    troubles: usize,
    notes: Vec<String>,
}

impl Entries {
    fn take(&mut self, line: Line) -> Result<(), Infallible> {
        let entry = match line {
            Line::Record(record) if matches!(record.content, Content::Message(_)) => {
                Entry::Message(KeptRecord::of(&record))
            }
            Line::Record(record) => Entry::Trouble(KeptRecord::of(&record)),
            Line::Loss(remark) => Entry::Loss(remark),
            Line::Note(remark) => {
                self.notes.extend((self.notes.len() < MOST_NOTES).then(|| visible(&remark.to_string())));
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.troubles += usize::from(!matches!(entry, Entry::Message(_)));
        if self.kept.len() == MOST_ENTRIES {
            self.kept.pop_front();
            self.first += 1;
        }
        self.kept.push_back(entry);
        Ok(())
    }
}

#[derive(Serialize, Tsify)]
pub struct Summary {
    /// The numbers of the first entry that is kept, and of the one behind the last.
    first: usize,
    end: usize,
    /// How many are no message.
    troubles: usize,
    tally: String,
    /// Remarks on how the capture was read.
    notes: Vec<String>,
}

#[wasm_bindgen]
pub struct Transcript {
    decoder: Decoder,
    entries: Entries,
    lines: Lines,
    /// Why the capture could not be read to its end.
    failure: Option<capture::Error>,
}

#[wasm_bindgen]
impl Transcript {
    /// An empty one, for a line.
    #[wasm_bindgen(constructor)]
    pub fn new(model: &Model) -> Self {
        Self {
            decoder: Decoder::new(model.inner.clone()),
            entries: Entries::default(),
            lines: Lines::default(),
            failure: None,
        }
    }

    pub fn of(model: &Model, bytes: &[u8], reading: Ts<Reading>) -> Result<Self, JsError> {
        let (mut transcript, reading) = (Self::new(model), reading.to_rust()?);
        let mut words = reading.reply_to.split_whitespace();
        if let Some(command) = words.next() {
            let asking = model.inner.replying_to(command, words).map_err(|own| error(format!("`Reply to`: {own}")))?;
            transcript.decoder = Decoder::new(asking);
        }
        for entry in reading.capture(bytes) {
            match entry {
                Ok(entry) => transcript.take(entry),
                Err(failure) => transcript.failure = Some(failure),
            }
        }
        transcript.flush();
        Ok(transcript)
    }

    pub fn push(&mut self, #[wasm_bindgen(js_name = isHost)] is_host: bool, bytes: &[u8]) {
        self.take(capture::Entry::Bytes(Chunk::new(Some(if is_host { Side::Host } else { Side::Reader }), bytes)));
    }

    /// Lists the bytes that are still held, as the start of a frame is.
    pub fn flush(&mut self) {
        let Ok(()) = self.decoder.flush(|line| self.entries.take(line));
    }

    pub fn summary(&self) -> Js<Summary> {
        let Entries { first, troubles, .. } = self.entries;
        let tally = self.decoder.summary().tally.to_string();
        Ok(Summary { first, end: first + self.entries.kept.len(), troubles, tally, notes: self.entries.notes.clone() }
            .into_ts()?)
    }

    /// What is likely to be wrong. It can take a moment.
    pub fn hints(&self) -> Vec<String> {
        let summary = self.decoder.summary();
        let guessed = (summary.tally.guessed_frames > 0).then(|| {
            let frames = count(summary.tally.guessed_frames, "frame");
            format!("either side could have sent {frames}, so their order decided; mark lines with `>` and `<`, or choose `From`")
        });
        let dropped = (self.entries.first > 0).then(|| format!("only the last {MOST_ENTRIES} entries are listed"));
        let failure = self.failure.iter().map(ToString::to_string);
        let hints = summary.hints().into_iter().map(|hint| Controls.hint(hint));
        let all = failure.chain(hints).chain(guessed).chain(dropped);
        all.map(|text| visible(&text)).collect()
    }

    pub fn row(&self, number: usize) -> Js<Row> {
        Ok(match self.entry(number)? {
            Entry::Message(kept) | Entry::Trouble(kept) => kept.read(Row::of),
            Entry::Loss(remark) => Row::lost(remark),
        }
        .into_ts()?)
    }

    pub fn detail(&self, number: usize) -> Js<Detail> {
        Ok(match self.entry(number)? {
            Entry::Message(kept) | Entry::Trouble(kept) => kept.read(|record| Detail::of(record, &self.lines)),
            Entry::Loss(remark) => Detail::lost(remark),
        }
        .into_ts()?)
    }

    /// The next entry from `start` on that is no message, going round at the end.
    #[wasm_bindgen(js_name = nextTrouble)]
    pub fn next_trouble(&self, start: usize) -> Option<usize> {
        let Entries { kept, first, .. } = &self.entries;
        let mut order = (0..kept.len()).map(|step| (start.saturating_sub(*first) + step) % kept.len());
        order.find(|at| !matches!(kept[*at], Entry::Message(_))).map(|at| first + at)
    }

    /// An example of the exchange that an entry is part of.
    pub fn example(&self, model: &Model, number: usize) -> Js<Example> {
        let (kept, at) = (&self.entries.kept, number.saturating_sub(self.entries.first));
        let chosen = message(self.entry(number)?).ok_or_else(|| error("only a message can be an example"))?;
        let (before, after) = (kept.range(..at).rev().filter_map(message), kept.range(at + 1..).filter_map(message));
        Ok(Example::of(model, chosen, before, after).map_err(error)?.into_ts()?)
    }

    /// All that is listed, as a capture.
    pub fn text(&self) -> String {
        let line = |entry: &Entry| match entry {
            Entry::Message(kept) | Entry::Trouble(kept) => {
                kept.read(|record| format!("{} {}\n", mark(record.from), hex(record.bytes, " ")))
            }
            Entry::Loss(_) => String::new(),
        };
        self.entries.kept.iter().map(line).collect()
    }

    fn take(&mut self, entry: capture::Entry) {
        if let capture::Entry::Bytes(chunk) = &entry {
            self.lines.take(chunk);
        }
        let Ok(()) = self.decoder.push(entry, |line| self.entries.take(line));
    }

    fn entry(&self, number: usize) -> Result<&Entry, JsError> {
        let at = number.checked_sub(self.entries.first);
        at.and_then(|at| self.entries.kept.get(at)).ok_or_else(|| error("that frame is no longer listed"))
    }
}

fn message(entry: &Entry) -> Option<Message<'static>> {
    let Entry::Message(kept) = entry else { return None };
    kept.read(|record| if let Content::Message(message) = record.content { Some(message.into_owned()) } else { None })
}
