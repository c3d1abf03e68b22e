//! On which line of a capture a record begins.

use tagwire_dynamic::capture::Chunk;
use tagwire_dynamic::{Record, Side};

#[derive(Default)]
pub struct Lines {
    /// For the host and the reader, how many bytes it has sent by the end of each of its lines.
    ends: [Vec<(u64, usize)>; 2],
    /// Whether some bytes have had no line or no sender, so that later offsets don't tell.
    is_lost: bool,
}

impl Lines {
    pub fn take(&mut self, chunk: &Chunk) {
        self.is_lost |= chunk.from.is_none() || chunk.line.is_none();
        let Some((from, line)) = chunk.from.zip(chunk.line).filter(|_| !self.is_lost) else { return };
        let ends = &mut self.ends[usize::from(from == Side::Reader)];
        ends.push((ends.last().map_or(0, |(end, _)| *end) + chunk.bytes.len() as u64, line));
    }

    pub fn of(&self, record: &Record) -> Option<usize> {
        let ends = &self.ends[usize::from(record.from == Side::Reader)];
        ends.get(ends.partition_point(|(end, _)| *end <= record.offset)).map(|(_, line)| *line)
    }
}
