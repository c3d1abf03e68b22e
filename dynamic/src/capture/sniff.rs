//! Tells raw bytes from text, reading no further than it must.

use std::io::Read;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::input::{BLOCK, Input, clean, escape_length};
use super::text::Text;
use super::{Error, Format, refuse};

pub enum Kind {
    Raw,
    /// Raw, though it begins like text.
    PrintableRaw,
    /// With its encoding, if that is UTF-16.
    Text(Option<&'static Encoding>),
}

pub fn sniff(input: &mut Input<impl Read>, format: Option<Format>) -> Result<Kind, Error> {
    if format == Some(Format::Raw) {
        return Ok(Kind::Raw);
    }
    let mut trial = Trial { text: Text::new(None), scanned: 0, line_start: 0, shown: false, shown_clearly: false };
    loop {
        input.look_further()?;
        let head = &input.ahead[..];
        let last_look = input.ended || head.len() >= BLOCK;
        if let Some(message) = refuse::container(head) {
            return Err(Error::Form { line: None, message: message.into() });
        }
        if !last_look && refuse::may_become_container(head) {
            continue;
        }
        match utf16(head, last_look) {
            Utf16::Yes(encoding) => return Ok(Kind::Text(Some(encoding))),
            Utf16::Maybe => continue,
            Utf16::No if format.is_some() || head.starts_with(b"\xEF\xBB\xBF") => return Ok(Kind::Text(None)),
            Utf16::No => {}
        }
        match trial.is_raw(head, input.ended) {
            Some(true) if trial.scanned >= 4 && head[..trial.scanned].is_ascii() => return Ok(Kind::PrintableRaw),
            Some(true) => return Ok(Kind::Raw),
            // A few binary bytes can lack control characters, but they are seldom UTF-8.
            None if input.ended && std::str::from_utf8(head).is_err() => return Ok(Kind::Raw),
            None if !last_look => {}
            _ => return Ok(Kind::Text(None)),
        }
    }
}

enum Utf16 {
    Yes(&'static Encoding),
    Maybe,
    No,
}

/// A frame can begin with FF FE too, so even a mark needs text behind it.
fn utf16(head: &[u8], last_look: bool) -> Utf16 {
    let is_text = |unit: u16| matches!(unit, 9 | 10 | 13 | 0x1B | 0x20..=0x7E);
    let mut verdict = Utf16::No;
    for (encoding, unit) in [(UTF_16LE, u16::from_le_bytes as fn(_) -> _), (UTF_16BE, u16::from_be_bytes)] {
        let mut units = head.as_chunks::<2>().0.iter().map(|&pair| unit(pair)).take(128).peekable();
        let marked = units.next_if_eq(&0xFEFF).is_some();
        let units: Vec<u16> = units.take_while(|&unit| is_text(unit) || marked && unit > 0x7F).collect();
        let unbroken = units.len() + usize::from(marked) == head.len() / 2;
        let ascii = units.iter().filter(|&&unit| is_text(unit)).count();
        let whole = unbroken && (last_look || units.last() == Some(&10)) && (marked || ascii >= 3);
        if ascii >= 8 || whole && ascii == units.len() {
            return Utf16::Yes(encoding);
        }
        if unbroken && !last_look {
            verdict = Utf16::Maybe;
        }
    }
    verdict
}

/// A trial reading of the input as text.
struct Trial {
    text: Text,
    scanned: usize,
    line_start: usize,
    /// Some line spelled out bytes.
    shown: bool,
    /// It did so in a way that no text-mode reader would.
    shown_clearly: bool,
}

impl Trial {
    fn is_raw(&mut self, head: &[u8], ended: bool) -> Option<bool> {
        while let Some(&byte) = head.get(self.scanned) {
            let rest = &head[self.scanned..];
            match byte {
                b'\r' | b'\n' => {
                    let line = &head[self.line_start..self.scanned];
                    if !self.shown && is_bare(line) {
                        match rest {
                            [b'\r'] if !ended => return None,
                            [b'\n', ..] | [b'\r', b'\n', ..] | [b'\r', b'\r', b'\n', ..] if line[0] != b':' => {}
                            _ => return Some(true),
                        }
                    }
                    self.try_line(line);
                    if self.shown_clearly {
                        return Some(false);
                    }
                    self.line_start = self.scanned + 1;
                }
                0x1B => match escape_length(rest) {
                    Some(length) => self.scanned += length - 1,
                    None if !ended && rest.len() < 32 && matches!(rest.get(1), None | Some(b'[' | b']' | b'(')) => {
                        return None;
                    }
                    None => return Some(true),
                },
                // DOS ends text files so.
                0x1A if rest.len() == 1 && self.scanned > 0 && self.shown => {}
                b'\t' => {}
                0..0x20 => return Some(true),
                _ => {}
            }
            self.scanned += 1;
        }
        if ended {
            self.try_line(&head[self.line_start..]);
        }
        self.shown.then_some(false)
    }

    fn try_line(&mut self, line: &[u8]) {
        let refused = self.text.read(&clean(line)).is_err();
        if refused || std::mem::take(&mut self.text.out.met_bytes) {
            self.shown = true;
            self.shown_clearly = line.len() >= 4 && line.is_ascii() && line.iter().any(|byte| b" <>".contains(byte));
        }
    }
}

/// Hex as a text-mode reader sends it: unspaced, perhaps behind the colon that starts an ASCII frame.
fn is_bare(line: &[u8]) -> bool {
    let digits = line.strip_prefix(b":").unwrap_or(line);
    !digits.is_empty() && digits.iter().all(u8::is_ascii_hexdigit)
}
