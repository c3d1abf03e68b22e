//! `strace -e read=FD -e write=FD` follows a call's byte string, which it may cut short, with a dump of all its bytes.

use tagwire_runtime::Side;

use super::outbox::Outbox;
use super::words::{hex_pairs, is_hex};

/// How many characters a row has between its offset and its text column.
const HEX_WIDTH: usize = 49;

/// The last byte string, while a dump of it may follow.
pub struct Quoted {
    from: Option<Side>,
    /// How many of the dump's bytes the string has given already.
    given: usize,
    /// Its line, if it was cut short and no dump has made up for that.
    cut_at: Option<usize>,
}

impl Quoted {
    pub fn new(from: Option<Side>, given: usize, cut_at: Option<usize>) -> Self {
        Self { from, given, cut_at }
    }

    /// Reads the line, if it belongs to the dump.
    pub fn dump_line(&mut self, line: &str, out: &mut Outbox) -> bool {
        let Some(mut bytes) = row(line) else { return line.starts_with("* ") && line.contains(" bytes in buffer ") };
        let repeated = self.given.min(bytes.len());
        self.given -= repeated;
        if repeated < bytes.len() {
            self.cut_at = None;
            out.bytes(self.from, bytes.split_off(repeated));
        }
        true
    }

    pub fn end(self, out: &mut Outbox) {
        if let Some(line) = self.cut_at {
            out.loss_at(line, "the program that printed this string cut it short");
        }
    }
}

fn row(line: &str) -> Option<Vec<u8>> {
    let (offset, rest) = line.strip_prefix("| ")?.split_once("  ")?;
    let hex = rest.get(..HEX_WIDTH).filter(|_| is_hex(offset))?;
    hex_pairs(&hex.replace(' ', ""))
}
