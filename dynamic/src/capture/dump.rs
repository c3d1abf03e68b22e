//! Rows behind offsets. The offsets show where rows are missing, and how much a `*` stands for.

use tagwire_runtime::Side;

use super::column::{Column, Row, gap};
use super::label::Label;
use super::outbox::{Outbox, Question};
use super::words::{Word, excerpt, is_hex};
use super::{Chunk, Error, refuse};

/// The most bytes that one `*` may stand for.
const REPEAT_LIMIT: u64 = 1 << 30;

/// A line cut at its offset.
pub struct Parts<'a> {
    pub label: &'a str,
    offset: &'a str,
    colon: bool,
    rest: &'a str,
}

#[derive(Clone)]
struct Seen {
    offset: String,
    row: Chunk,
}

#[derive(Default)]
pub struct Dump {
    /// The user said that this is a dump, in wire order.
    pub stated: bool,
    last: Option<Seen>,
    /// The last row of each side and indentation, which may count their offsets apart.
    streams: [Option<Seen>; 6],
    radix: Option<u32>,
    starred: bool,
    /// The last byte of a row of words, which is padding if the next offset says so.
    held: Option<Chunk>,
}

impl Dump {
    /// Cuts the line at its offset, if it has one.
    pub fn split<'a>(&self, line: &'a str, words: &[Word<'a>]) -> Option<Parts<'a>> {
        let word = words.iter().take(12).take_while(|word| !word.is_byte() || self.stated).find(|word| {
            let digits = word.text.trim_start_matches("0x").trim_end_matches('h');
            let alone = word.gap.ends_with([' ', '\t']) || word.at == 0;
            alone && is_hex(digits) && (self.stated || digits.len() >= 3 && (word.at < 9 || digits.starts_with('0')))
        })?;
        let offset = word.text.strip_prefix("0x").unwrap_or(word.text).trim_end_matches('h');
        let after = &line[word.end()..];
        let rest = after.strip_prefix(':').or(after.strip_prefix(" |")).or(after.strip_prefix(" -")).unwrap_or(after);
        let parts = Parts { label: &line[..word.at], offset, colon: rest.len() < after.len(), rest };
        if offset.len() > 16 || gap(rest) == 0 || rest.trim().is_empty() {
            return None;
        }
        let first = rest.split_whitespace().next().unwrap_or_default();
        let like_last = self.last.as_ref().is_some_and(|last| last.offset.len() == offset.len());
        let zero = offset.bytes().all(|digit| digit == b'0');
        let narrower = first.len() < offset.len();
        let row = Row::read(rest);
        let found = match row.map(|row| row.column) {
            _ if self.stated => true,
            // Characters, octal or decimal, or else a damaged row.
            None => parts.label.trim().is_empty() && (like_last || zero && offset.len() >= 6),
            Some(Column::Fits { .. }) => like_last || offset.starts_with('0') || parts.colon || gap(rest) > 1,
            Some(_) if parts.colon => like_last || offset.starts_with('0'),
            Some(_) => {
                (narrower || offset.len() == 7)
                    && (like_last || zero || offset.starts_with("00") && offset.ends_with('0'))
            }
        };
        // A time in milliseconds is followed by a direction word, not by bytes.
        let is_time = !self.stated && first.len() > 1 && !is_hex(first) && Label::read(first).side.is_some();
        (found && !is_time).then_some(parts)
    }

    pub fn row(&mut self, parts: &Parts, from: Option<Side>, out: &mut Outbox) -> Result<(), Error> {
        let row = Row::read(parts.rest).filter(|row| !is_decimal(parts, row));
        let Some(row) = row else {
            if self.last.is_none() && parts.offset.len() == 7 {
                return Err(Error::at(out.line, refuse::NOT_HEX_DUMP));
            }
            self.end(out);
            self.streams = Default::default();
            out.loss(format!("{} isn't a row of hex bytes; the line is left out", excerpt(parts.rest)));
            return Ok(());
        };
        let width = row.groups[0].len();
        let words = width > 1 && !parts.colon && row.column == Column::Absent && !self.stated;
        if words && !matches!(width, 2 | 4 | 8) {
            return Err(Error::at(out.line, refuse::NOT_HEX_DUMP));
        }
        let at_start = parts.offset.bytes().all(|digit| digit == b'0');
        if at_start && !self.stated && refuse::is_packet(&row.straight()) {
            return Err(Error::at(out.line, refuse::PACKETS));
        }
        let stream = from.map_or(0, |side| side as usize + 1) * 2 + usize::from(gap(parts.label) > 0);
        if at_start {
            self.end(out);
        } else {
            self.reach(parts.offset, Some(stream), out);
        }
        if self.last.is_none() && row.column == Column::Absent && !parts.colon && parts.offset.len() % 2 != 1 {
            out.note_once("the first number of each row is read as an offset; give {format} hex if it is bytes");
        }
        // `xxd -e` pads a short group on its left.
        let wide = width > 2 || gap(parts.rest) > 4;
        let bytes = self.send(&row, words, wide, from, out)?;
        self.last = Some(Seen { offset: parts.offset.into(), row: out.chunk(from, bytes) });
        self.streams[stream].clone_from(&self.last);
        Ok(())
    }

    /// Sends the row in wire order, and returns what a `*` would repeat.
    fn send(
        &mut self,
        row: &Row,
        words: bool,
        wide: bool,
        from: Option<Side>,
        out: &mut Outbox,
    ) -> Result<Vec<u8>, Error> {
        match row.column {
            _ if self.stated => out.settle(Question::Swapped, false),
            Column::Fits { straight, swapped } if straight != swapped => {
                out.settle(Question::Swapped, swapped);
                if out.answer(Question::Swapped) != Some(swapped) {
                    return Err(Error::at(out.line, "the text column shows another byte order here; dump with `xxd`"));
                }
            }
            _ if !wide && !words && row.straight() != row.swapped() => out.settle(Question::Swapped, false),
            _ => {}
        }
        if row.column == Column::Differs {
            out.note("the text column doesn't match the hex; the hex is used");
        }
        let swapped = words || out.answer(Question::Swapped) == Some(true);
        if swapped {
            out.note_once(
                "the groups are read as little-endian words, as `hexdump`, `od -x` and `xxd -e` print them; give \
                 {format} dump if they are in wire order",
            );
        }
        let bytes = if swapped { row.swapped() } else { row.straight() };
        if words {
            let (sure, last) = bytes.split_at(bytes.len() + 1 - row.groups[row.groups.len() - 1].len());
            out.bytes(from, sure.to_vec());
            self.held = Some(out.chunk(from, last.to_vec()));
        } else {
            out.either(Question::Swapped, out.chunk(from, row.straight()), out.chunk(from, row.swapped()));
        }
        Ok(bytes)
    }

    /// Reads a `*` or a closing offset, if the line is one.
    pub fn bare_line(&mut self, line: &str, out: &mut Outbox) -> bool {
        let Some(last) = &self.last else {
            let hides_rows = line == "*" && out.met_bytes;
            if hides_rows {
                out.loss("without offsets, nothing tells how many rows the `*` stands for; dump with -v");
            }
            return hides_rows;
        };
        if line == "*" {
            self.starred = true;
        } else if is_hex(line) && line.len() == last.offset.len() {
            self.reach(line, None, out);
            self.last = None;
            self.streams = Default::default();
        } else {
            return false;
        }
        true
    }

    /// Accounts for everything up to `offset`, where a row of `stream` begins or else the dump ends.
    fn reach(&mut self, offset: &str, stream: Option<usize>, out: &mut Outbox) {
        let mut held = self.held.take();
        let own = stream.and_then(|stream| self.streams[stream].as_ref());
        let Some(last) = &self.last else {
            return out.note(format!("the dump starts at offset {offset}, so its beginning may be missing"));
        };
        let radixes = self.radix.map_or(vec![16, 8, 10], |radix| vec![radix]);
        // How far the offset lies past the end of a row, in each radix that is still possible.
        let distances = |seen: &Seen| -> Vec<(u32, i128)> {
            let value = |text: &str, radix| u64::from_str_radix(text, radix).ok().map(i128::from);
            let past = |radix| Some(value(offset, radix)? - value(&seen.offset, radix)? - seen.row.bytes.len() as i128);
            radixes.iter().filter_map(|&radix| Some((radix, past(radix)?))).collect()
        };
        if std::mem::take(&mut self.starred) {
            let words = held.map(|held| out.push(held)).is_some();
            let whole_rows = |size: i128| stream.is_none() || size % last.row.bytes.len() as i128 == 0;
            let mut sizes = distances(last);
            sizes.retain(|&(_, size)| (0..=REPEAT_LIMIT.into()).contains(&size) && whole_rows(size));
            // Bytes behind seven digits come from `od`, in octal; words come from it or from `hexdump`, in hex.
            if words && sizes.len() > 1 {
                return out.loss("the offsets could be hex or octal, so the size of the `*` is unclear; dump with -v");
            }
            let likely = if offset.len() == 7 { 8 } else { 16 };
            let Some(&(radix, size)) = sizes.iter().find(|(radix, _)| *radix == likely).or(sizes.first()) else {
                return out.loss(format!("offset {offset} doesn't tell how many bytes the `*` stands for"));
            };
            out.repeat(last.row.clone(), size as usize);
            if sizes.len() > 1 && offset.len() == 7 {
                out.note(format!("the `*` is sized by taking offsets as base {radix}; `hexdump -C` leaves no doubt"));
            }
            return;
        }
        let padding = held.as_ref().filter(|_| stream.is_none()).map_or(0, |held| held.bytes.len() as i128);
        let mut fits = distances(last);
        fits.extend(own.map(distances).unwrap_or_default());
        fits.retain(|(_, distance)| (-padding..=0).contains(distance));
        if let (Some(held), Some(&(_, distance))) = (&mut held, fits.first()) {
            held.bytes.truncate(held.bytes.len() - distance.unsigned_abs() as usize);
        }
        held.into_iter().for_each(|held| out.push(held));
        match fits[..] {
            [] => out.loss(format!("offset {offset} doesn't follow the row before it; rows are missing or were cut")),
            [(radix, _), ..] if fits.iter().all(|fit| fit.0 == radix) => self.radix = Some(radix),
            _ => {}
        }
    }

    /// Ends a dump that has no closing offset.
    pub fn end(&mut self, out: &mut Outbox) {
        if let Some(held) = self.held.take() {
            let padded = held.bytes.last() == Some(&0);
            out.push(held);
            if padded {
                out.note("the dump has no closing offset, so its last zero byte may be padding");
            }
        }
        if std::mem::take(&mut self.starred) {
            out.loss("no offset tells how many bytes the `*` stands for");
        }
    }
}

/// `od -tu1` and `od -c` pad to wider columns than hex needs, and their numbers can pass for it.
fn is_decimal(parts: &Parts, row: &Row) -> bool {
    parts.offset.len() == 7 && !parts.colon && row.groups[0].len() == 1 && gap(parts.rest) > 1
}
