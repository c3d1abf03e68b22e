//! Entries on their way out. Bytes that can be read in two ways wait here until a later line decides.

use std::collections::VecDeque;

use tagwire_runtime::Side;

use super::input::BLOCK;
use super::{Chunk, Entry, Error, Remark};

/// How many entries, or bytes, may wait for an answer.
const WAITING_ENTRIES: usize = 4096;
const WAITING_BYTES: usize = 1024 * 1024;

/// Something that holds for a whole capture, but that a single line may not show.
#[derive(Clone, Copy, PartialEq)]
pub enum Question {
    /// Are the numbers decimal rather than hex?
    Decimal,
    /// Does the dump show little-endian words?
    Swapped,
    /// Does `<` mark the host, as in interceptty?
    Reversed,
}

enum Item {
    Ready(Entry),
    /// The readings for no and for yes.
    Either(Question, [Chunk; 2]),
    /// Expanded only on the way out, since a short `*` line can stand for megabytes.
    Repeat(Chunk, usize),
}

#[derive(Default)]
pub struct Outbox {
    /// The line being read.
    pub line: usize,
    /// Whether any line held bytes, readable or not.
    pub met_bytes: bool,
    /// Whether a run of digits was cut into pairs, which goes wrong if leading zeros were left out.
    pub has_unspaced_hex: bool,
    items: VecDeque<Item>,
    answers: [Option<bool>; 3],
    waiting_bytes: usize,
    said: Vec<&'static str>,
}

impl Outbox {
    pub fn chunk(&self, from: Option<Side>, bytes: Vec<u8>) -> Chunk {
        Chunk { from, bytes, line: Some(self.line), is_unspaced: false }
    }

    pub fn bytes(&mut self, from: Option<Side>, bytes: Vec<u8>) {
        self.push(self.chunk(from, bytes));
    }

    pub fn push(&mut self, chunk: Chunk) {
        self.count(&chunk);
        if !chunk.bytes.is_empty() {
            self.items.push_back(Item::Ready(Entry::Bytes(chunk)));
        }
    }

    /// Sends `size` bytes, going round and round `row`.
    pub fn repeat(&mut self, row: Chunk, size: usize) {
        if size > 0 && !row.bytes.is_empty() {
            self.items.push_back(Item::Repeat(row, size));
        }
    }

    pub fn either(&mut self, question: Question, no: Chunk, yes: Chunk) {
        match self.answer(question) {
            _ if no == yes => self.push(no),
            Some(answer) => self.push(if answer { yes } else { no }),
            None => {
                self.count(&no);
                self.items.push_back(Item::Either(question, [no, yes]));
            }
        }
    }

    fn count(&mut self, chunk: &Chunk) {
        self.met_bytes = true;
        self.waiting_bytes += chunk.bytes.len();
    }

    pub fn answer(&self, question: Question) -> Option<bool> {
        self.answers[question as usize]
    }

    /// The first answer stands.
    pub fn settle(&mut self, question: Question, answer: bool) {
        self.answers[question as usize].get_or_insert(answer);
    }

    pub fn loss(&mut self, message: impl Into<String>) {
        self.loss_at(self.line, message);
    }

    pub fn loss_at(&mut self, line: usize, message: impl Into<String>) {
        self.met_bytes = true;
        self.items.push_back(Item::Ready(Entry::Loss(Remark { line, message: message.into() })));
    }

    pub fn note(&mut self, message: impl Into<String>) {
        self.items.push_back(Item::Ready(Entry::Note(Remark { line: self.line, message: message.into() })));
    }

    pub fn note_once(&mut self, message: &'static str) {
        if !self.said.contains(&message) {
            self.said.push(message);
            self.note(message);
        }
    }

    pub fn is_full(&self) -> bool {
        self.items.len() > WAITING_ENTRIES || self.waiting_bytes > WAITING_BYTES
    }

    /// Gives up waiting for answers.
    pub fn stop_waiting(&mut self) -> Result<(), Error> {
        self.settle(Question::Reversed, false);
        for item in &self.items {
            let Item::Either(question, [chunk, _]) = item else { continue };
            let message = match question {
                _ if self.answer(*question).is_some() => continue,
                Question::Decimal => "these numbers could be hex or decimal; give {format} hex or {format} decimal",
                _ => {
                    "these groups could be in wire order or little-endian (`xxd -e`); dump with plain `xxd`, or give \
                     {format} dump if they are in wire order"
                }
            };
            return Err(Error::Form { line: chunk.line, message: message.into() });
        }
        Ok(())
    }

    pub fn pop(&mut self) -> Option<Entry> {
        let Some(item) = self.items.pop_front() else {
            self.waiting_bytes = 0;
            return None;
        };
        match item {
            Item::Ready(entry) => Some(entry),
            Item::Either(question, [no, yes]) => match self.answer(question) {
                Some(answer) => Some(Entry::Bytes(if answer { yes } else { no })),
                None => {
                    self.items.push_front(Item::Either(question, [no, yes]));
                    None
                }
            },
            Item::Repeat(row, size) => {
                let now = size.min((BLOCK / row.bytes.len()).max(1) * row.bytes.len());
                let chunk = Chunk { bytes: row.bytes.iter().copied().cycle().take(now).collect(), ..row };
                if size > now {
                    self.items.push_front(Item::Repeat(row, size - now));
                }
                Some(Entry::Bytes(chunk))
            }
        }
    }
}
