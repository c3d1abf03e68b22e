//! Hands each line to the reader of its shape, and keeps what one line says about the next.

use tagwire_runtime::Side;

use super::column::{Column, Row, gap};
use super::dump::Dump;
use super::hex_line::{self, Run, Separator};
use super::label::Label;
use super::literal::{self, Literal};
use super::numbers::{Numbers, marked_hex};
use super::outbox::{Outbox, Question};
use super::strace::Quoted;
use super::words::{Word, excerpt, hex_pairs, is_hex, words};
use super::{Error, Format, refuse};

/// How many skipped lines are named one by one.
const SKIPS_NAMED: usize = 5;
const CONTINUED: &str = "a line without a mark is taken to continue the line before it";

#[derive(Default)]
pub struct Text {
    pub out: Outbox,
    numbers: Numbers,
    dump: Dump,
    quoted: Option<Quoted>,
    /// The side of lines that name none.
    side: Option<Side>,
    /// That side comes from a line of bytes, not from a heading.
    side_is_carried: bool,
    /// The last line had the plain form.
    in_plain: bool,
    /// Some line of bytes named its side.
    directed: bool,
    /// A `<-` was seen, so `->` is an arrow too.
    arrows: bool,
    /// Wireshark's Follow Stream, which indents the second node.
    following: bool,
    /// Bytes are parted by colons, so three of them can look like a time.
    colons: bool,
    /// The line before was socat's heading.
    after_socat: bool,
    in_comment: bool,
    descriptor: Option<u32>,
    skipped: usize,
}

impl Text {
    pub fn new(format: Option<Format>) -> Self {
        let mut text = Self::default();
        text.dump.stated = format == Some(Format::Dump);
        if let Some(format @ (Format::Hex | Format::Decimal)) = format {
            text.numbers.stated = true;
            text.out.settle(Question::Decimal, format == Format::Decimal);
            text.out.settle(Question::Reversed, false);
        }
        text
    }

    pub fn read(&mut self, line: &str) -> Result<(), Error> {
        self.out.line += 1;
        self.line(line.trim_end())?;
        if self.out.is_full() { self.out.stop_waiting() } else { Ok(()) }
    }

    pub fn finish(&mut self) -> Result<(), Error> {
        self.end_string();
        self.dump.end(&mut self.out);
        self.out.stop_waiting()?;
        if self.skipped > 0 && !self.out.met_bytes {
            let message = "no line holds hex, a dump, a list or a byte string; give {format} raw if this text is what \
                           the reader sent";
            return Err(Error::Form { line: None, message: message.into() });
        }
        if self.in_comment {
            self.out.loss("a `/*` comment isn't closed, so the lines after it were left out");
        }
        if self.skipped > SKIPS_NAMED {
            self.out.note(format!("{} lines without bytes were skipped in all", self.skipped));
        }
        Ok(())
    }

    fn line(&mut self, mut line: &str) -> Result<(), Error> {
        if self.in_comment {
            let Some((_, rest)) = line.split_once("*/") else { return Ok(()) };
            (line, self.in_comment) = (rest, false);
        }
        let content = line.trim_start();
        if self.quoted.as_mut().is_some_and(|quoted| quoted.dump_line(content, &mut self.out)) {
            return Ok(());
        }
        self.end_string();
        if content.is_empty() || content.starts_with(['#', ';']) || content.starts_with("//") {
            return Ok(());
        }
        if self.dump.bare_line(content, &mut self.out) || self.intercepted(line) || self.plain(content) {
            return Ok(());
        }
        if let Some(message) = refuse::heading(content) {
            return Err(Error::at(self.out.line, message));
        }
        self.following |= content.starts_with("Follow: ");
        if self.following && ["Follow: ", "Filter: ", "Node "].iter().any(|start| content.starts_with(start)) {
            return Ok(());
        }
        let after_socat = std::mem::take(&mut self.after_socat);
        let words = words(line);
        if let Some(parts) = self.dump.split(line, &words).filter(|_| !self.numbers.stated) {
            let from = self.side_of(parts.label);
            return self.dump.row(&parts, from, &mut self.out);
        }
        self.dump.end(&mut self.out);
        if self.row_with_column(line, &words) {
            return Ok(());
        }
        if after_socat && !(line.starts_with(' ') && words.iter().all(Word::is_byte)) {
            return Err(Error::at(self.out.line, refuse::SOCAT_TEXT));
        }
        match literal::find(line).filter(|literal| comment_start(literal.label).is_none()) {
            Some(literal) => self.literal(literal),
            None => {
                let line = self.without_comments(line);
                self.numbers_or_heading(line.trim_end())
            }
        }
    }

    /// The plain form, which no guess may touch.
    fn plain(&mut self, line: &str) -> bool {
        let continued = self.side.filter(|_| self.in_plain).map(|side| (side, line));
        self.in_plain = false;
        let Some((side, rest)) = mark(line).or(continued) else { return false };
        let numbers: Vec<&str> = rest.split('#').next().unwrap_or_default().split_whitespace().collect();
        if self.dump.stated || !numbers.iter().all(|number| is_hex(number)) {
            return false;
        }
        self.dump.end(&mut self.out);
        self.out.settle(Question::Reversed, false);
        (self.side, self.side_is_carried, self.directed) = (Some(side), !numbers.is_empty(), true);
        if mark(line).is_none() {
            self.out.note_once(CONTINUED);
        }
        self.in_plain = !numbers.is_empty();
        if self.in_plain {
            self.numbers.read(&numbers, false, Some(side), &mut self.out);
        }
        true
    }

    /// interceptty prints one byte a line, and its arrows point the other way. A tab or a `(c)` gives it away.
    fn intercepted(&mut self, line: &str) -> bool {
        let parsed = mark(line).and_then(|(side, rest)| {
            let (digits, after) = rest.trim_start().strip_prefix("0x")?.split_at_checked(2)?;
            let shown = after.starts_with(" (") || after.starts_with(" [");
            Some((side, hex_pairs(digits)?, shown || rest.starts_with(" \t"))).filter(|_| shown || after.is_empty())
        });
        let Some((side, byte, sure)) = parsed else { return false };
        if sure || side == Side::Host {
            self.out.settle(Question::Reversed, sure);
        }
        let [marked, reversed] = [side, side.other()].map(|side| self.out.chunk(Some(side), byte.clone()));
        self.out.either(Question::Reversed, marked, reversed);
        if self.out.answer(Question::Reversed) == Some(true) {
            self.out.note_once("this is read as interceptty's log, where < marks the host");
        }
        true
    }

    /// Hex and its text column, without an offset.
    fn row_with_column(&mut self, line: &str, words: &[Word]) -> bool {
        let Some(first) = words.iter().find(|word| word.text.len() == 2 && word.is_byte()) else { return false };
        let (label, rest) = line.split_at(first.at);
        let Some(row) = Row::read(rest).filter(|_| self.out.answer(Question::Decimal) != Some(true)) else {
            return false;
        };
        let bare = label.trim().is_empty();
        let after_number = words.iter().rfind(|word| word.at < first.at).is_some_and(|word| is_hex(word.text));
        let marked = || !after_number && Label::read(label).side.is_some();
        let fits = matches!(row.column, Column::Fits { .. }) && !rest.ends_with(" ...") || rest.ends_with("  ...");
        let remark = row.column == Column::Differs && row.groups.len() > 2 && comment_start(rest).is_none();
        if !(fits && row.column != Column::Differs || remark && !rest.contains("...")) || !(bare || marked()) {
            return false;
        }
        if remark {
            self.out.note_once("text that stands apart after the bytes is taken as a remark");
        }
        let from = self.side_of(label);
        self.out.settle(Question::Decimal, false);
        self.out.bytes(from, row.straight());
        true
    }

    fn literal(&mut self, literal: Literal) -> Result<(), Error> {
        if let Some(this) = literal::descriptor(literal.label)
            && *self.descriptor.get_or_insert(this) != this
        {
            let message = "the trace has several file descriptors; keep only the port's, as `strace -P DEVICE` does";
            return Err(Error::at(self.out.line, message));
        }
        let from = self.side_of(literal.label);
        let given = literal.bytes.as_ref().map_or(0, Vec::len);
        match literal.bytes {
            Ok(bytes) => {
                if bytes.len() >= 8 && bytes.iter().all(u8::is_ascii_hexdigit) {
                    self.out.note_once("the byte string is read as ASCII text; if it spells hex, remove its `b`");
                }
                self.out.bytes(from, bytes);
            }
            Err(problem) => self.out.loss(format!("{problem}; the line is left out")),
        }
        let rest = &literal.rest[..comment_start(literal.rest).unwrap_or(literal.rest.len())];
        let is_cut = rest.contains("...");
        self.quoted = Some(Quoted::new(from, given, is_cut.then_some(self.out.line)));
        if !is_cut && literal::find(rest).is_some() {
            self.out.loss(format!("{} is left out; put each byte string on its own line", excerpt(rest)));
        }
        Ok(())
    }

    fn end_string(&mut self) {
        if let Some(quoted) = self.quoted.take() {
            quoted.end(&mut self.out);
        }
    }

    fn without_comments(&mut self, mut rest: &str) -> String {
        let mut kept = String::new();
        while let Some(at) = comment_start(rest) {
            kept.push_str(&rest[..at]);
            let block = rest[at..].strip_prefix("/*");
            let closed = block.and_then(|block| block.split_once("*/"));
            self.in_comment = block.is_some() && closed.is_none();
            rest = closed.map_or("", |(_, after)| after);
            kept.push(' ');
        }
        (kept + rest).replace("(byte)", "")
    }

    fn numbers_or_heading(&mut self, whole: &str) -> Result<(), Error> {
        if whole.contains(|c: char| c < ' ' && c != '\t') {
            self.out
                .loss("the line has control characters and is left out; give {format} raw if the capture is binary");
            return Ok(());
        }
        let cut = whole.rsplit_once("...").filter(|(_, after)| is_omission(after));
        let line = cut.map_or(whole, |(before, _)| before);
        let mut words = words(line);
        let line = hex_line::without_count(line, &mut words);
        let run = hex_line::find(line, &words).or_else(|| self.time_as_bytes(line, &words));
        let read = run.is_some_and(|run| self.run(run));
        if cut.is_some() && (read || words.is_empty() && self.out.met_bytes) {
            let omission = excerpt(&whole[line.len()..]);
            self.out.loss(format!("the program that printed this cut it short at {omission}; print it all, as hex"));
        } else if !read {
            return self.other(whole);
        }
        Ok(())
    }

    fn time_as_bytes<'a>(&self, line: &'a str, words: &[Word<'a>]) -> Option<Run<'a>> {
        let last = words.last().filter(|word| word.is_time && word.text.len() == 8 && word.end() == line.len())?;
        let (label, numbers): (_, Vec<_>) = (&line[..last.at], last.text.split(':').collect());
        let announced = label.trim_end().ends_with([':', '>', '<']) && Label::read(label).side.is_some();
        let expected = self.colons || announced;
        (expected && numbers.len() == 3).then_some(Run { label, numbers, separator: Separator::Colon, listed: false })
    }

    /// Reads the run, unless it is only a number in a sentence.
    fn run(&mut self, mut run: Run) -> bool {
        let label = Label::read(run.label);
        let first = run.numbers[0];
        let all_digits = |number: &str| number.bytes().all(|byte| byte.is_ascii_digit());
        let has_year = run.numbers.iter().all(|number| all_digits(number)) && run.numbers.iter().any(|n| n.len() == 4);
        let telling = run.numbers.len() >= 3 && !has_year || first.len() >= 8 && !all_digits(first);
        let hex_like = run.numbers.iter().all(|number| number.len() == 2 || marked_hex(number).is_some());
        let plausible = match label.side {
            _ if run.label.trim_end().ends_with('=') && !telling => false,
            _ if label.foreign == 0 && !run.label.ends_with(" to ") => {
                !run.label.contains("COM") || telling || hex_like
            }
            Some(_) => telling || hex_like && !run.label.trim_end().ends_with(char::is_alphabetic),
            None => telling,
        };
        if !plausible {
            return false;
        }
        if label.side.is_none() && label.foreign > 0 {
            if self.directed {
                self.out.loss(format!("{} names no side, so its numbers are left out", excerpt(run.label)));
                return true;
            }
            self.out.note_once("text before the bytes that names no side is ignored");
        }
        let rest_are_bytes = run.numbers.len() > 2 && run.numbers[1..].iter().all(|number| number.len() <= 2);
        if rest_are_bytes && all_digits(first) && first.len() > 3 && !self.numbers.stated {
            self.out.note_once("the first number of a line is read as a time; give {format} hex if it is bytes");
            run.numbers.remove(0);
        }
        self.colons |= run.separator == Separator::Colon;
        let from = self.side_of(run.label);
        self.numbers.read(&run.numbers, run.listed, from, &mut self.out);
        true
    }

    /// A line that yields no bytes: a heading for those below, damage, or prose.
    fn other(&mut self, line: &str) -> Result<(), Error> {
        let words = words(line);
        let label = Label::read(line);
        let marked = mark(line).is_some_and(|(_, rest)| !rest.starts_with(['>', '<', 'B'])) && !label.has_time;
        self.after_socat = mark(line).is_some() && line.contains(" length=") && line.contains(" from=");
        if !self.after_socat && (hex_line::seems_to_hold_bytes(&words) || marked && !words.is_empty()) {
            let odd_one = words.iter().skip_while(|word| !word.is_byte()).find(|word| !is_hex(word.text));
            let culprit = excerpt(odd_one.map_or(line, |word| word.text));
            self.out.loss(format!("{culprit} can't be read as bytes; the line is left out"));
            return Ok(());
        }
        if label.side.is_some() && line.contains(" ASCII") && line.ends_with('>') {
            return Err(Error::at(self.out.line, refuse::TEXT_MODE));
        }
        let opens = line.ends_with(['[', '{', '(']);
        let heads = label.foreign == 0 || opens || label.foreign <= 3 && line.ends_with([':', '>']);
        if heads && (opens || label.side.is_some() && !words.is_empty() || label.has_time || line.len() <= 3) {
            if !words.is_empty() || label.side.is_some() {
                self.side = self.named_side(&label);
                self.side_is_carried = false;
            }
        } else if label.side.is_some() && label.foreign == 1 && words.last().is_some_and(|word| word.gap.contains(':'))
        {
            self.out.loss(format!("{} can't be read as bytes; the line is left out", excerpt(line)));
        } else if !words.is_empty() {
            self.side = None;
            self.skipped += 1;
            if self.skipped <= SKIPS_NAMED {
                self.out.note(format!("skipped {}, which holds no bytes", excerpt(line)));
            }
        }
        Ok(())
    }

    fn named_side(&mut self, label: &Label) -> Option<Side> {
        if label.is_peer || self.following {
            self.out.note_once("Wireshark's first peer is taken to be the host");
        }
        label.side.filter(|_| !label.is_monitor || self.arrows)
    }

    /// The side of the bytes behind `text`.
    fn side_of(&mut self, text: &str) -> Option<Side> {
        let label = Label::read(text);
        self.arrows |= text.contains("<-");
        let named = self.named_side(&label);
        if self.following {
            return Some(if gap(text) > 0 { Side::Reader } else { Side::Host });
        }
        // A heading holds until the next one; a line's own side holds only for lines with no label at all.
        if named.is_some() || self.side_is_carried && text.contains(char::is_alphanumeric) {
            (self.side, self.side_is_carried) = (named, true);
            self.directed |= named.is_some();
        } else if self.side_is_carried && self.side.is_some() {
            self.out.note_once(CONTINUED);
        }
        self.side
    }
}

fn mark(line: &str) -> Option<(Side, &str)> {
    let host = line.strip_prefix('>').map(|rest| (Side::Host, rest));
    host.or(line.strip_prefix('<').map(|rest| (Side::Reader, rest)))
}

/// A `#` that touches a label, as in `[10:15:02]# RECV` or `TX #3:`, starts no comment.
fn comment_start(line: &str) -> Option<usize> {
    line.match_indices(['#', '/', ';']).map(|(at, _)| at).find(|&at| {
        let (before, rest) = line.split_at(at);
        let spaced = before.is_empty() || before.ends_with([' ', '\t', ',', ';']);
        let after = rest[1..].trim_start();
        match rest.as_bytes() {
            [b'/', b'*', ..] => spaced || before.ends_with(['{', '[']),
            [b'/', b'/', ..] => !before.ends_with(':'),
            [b'#', ..] => spaced && !rest[1..].starts_with(|c: char| c.is_ascii_digit()),
            [b';', ..] => after.split([' ', ';']).next().is_some_and(|word| word.len() > 2 && !word.starts_with("0x")),
            _ => false,
        }
    })
}

/// What may follow the dots that stand for bytes left out, as in `... 19 more bytes>`.
fn is_omission(text: &str) -> bool {
    text.contains(" more") || !text.contains(char::is_alphanumeric)
}
