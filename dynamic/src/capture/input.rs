//! Blocks of input, and the lines of text in them.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use encoding_rs::{BIG5, Decoder, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};

use super::{Error, label};

/// The most that is read at once.
pub const BLOCK: usize = 64 * 1024;
/// The longest line, in bytes.
pub const LINE_LIMIT: usize = 1024 * 1024;

/// A reader that can be looked into before its bytes are taken.
pub struct Input<R> {
    reader: R,
    block: Box<[u8]>,
    pub ahead: Vec<u8>,
    pub ended: bool,
}

impl<R: Read> Input<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, block: vec![0; BLOCK].into(), ahead: Vec::new(), ended: false }
    }

    /// Reads once, so that a pipe is never asked for more than it has.
    pub fn look_further(&mut self) -> Result<(), Error> {
        while !self.ended {
            match self.reader.read(&mut self.block) {
                Ok(0) => self.ended = true,
                Ok(count) => {
                    self.ahead.extend_from_slice(&self.block[..count]);
                    break;
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::Io(error)),
            }
        }
        Ok(())
    }

    pub fn take(&mut self) -> Result<Option<Vec<u8>>, Error> {
        if self.ahead.is_empty() {
            self.look_further()?;
        }
        Ok(Some(std::mem::take(&mut self.ahead)).filter(|bytes| !bytes.is_empty()))
    }
}

/// Cuts input at LF, CRLF or CR.
pub struct Lines {
    utf16: Option<Decoder>,
    block: Vec<u8>,
    at: usize,
    after_cr: bool,
    count: usize,
}

impl Lines {
    pub fn new(utf16: Option<&'static Encoding>) -> Self {
        Self { utf16: utf16.map(Encoding::new_decoder), block: Vec::new(), at: 0, after_cr: false, count: 0 }
    }

    pub fn next(&mut self, input: &mut Input<impl Read>) -> Result<Option<String>, Error> {
        let mut line = Vec::new();
        loop {
            let rest = &self.block[self.at..];
            let Some(&first) = rest.first() else {
                if self.refill(input)? {
                    continue;
                }
                return Ok((!line.is_empty()).then(|| clean(&line)));
            };
            if std::mem::take(&mut self.after_cr) && first == b'\n' {
                self.at += 1;
                continue;
            }
            let end = rest.iter().position(|byte| matches!(byte, b'\r' | b'\n'));
            line.extend_from_slice(&rest[..end.unwrap_or(rest.len())]);
            if line.len() > LINE_LIMIT {
                let message = "the line is longer than 1 MiB; break it between bytes, or give {format} raw if the \
                               capture isn't text";
                return Err(Error::at(self.count + 1, message));
            }
            self.at += end.map_or(rest.len(), |end| end + 1);
            if let Some(end) = end {
                self.after_cr = rest[end] == b'\r';
                self.count += 1;
                return Ok(Some(clean(&line)));
            }
        }
    }

    fn refill(&mut self, input: &mut Input<impl Read>) -> Result<bool, Error> {
        let Some(mut block) = input.take()? else { return Ok(false) };
        if let Some(decoder) = &mut self.utf16 {
            let mut text = String::with_capacity(3 * block.len() + 16);
            // The room suffices, and a broken character shows as U+FFFD.
            let _ = decoder.decode_to_string(&block, &mut text, false);
            block = text.into_bytes();
        }
        (self.block, self.at) = (block, 0);
        Ok(true)
    }
}

/// A line as its reader saw it: decoded, without colour codes, and with look-alike characters made ASCII.
pub fn clean(line: &[u8]) -> String {
    let text = decode(line);
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.into_owned();
    }
    let mut cleaned = String::with_capacity(text.len());
    let mut rest = &*text;
    while let Some(c) = rest.chars().next() {
        let escape = escape_length(rest.as_bytes());
        rest = &rest[escape.unwrap_or(c.len_utf8())..];
        match c {
            _ if escape.is_some() => {}
            '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{2060}' => {}
            '\x1A' if rest.is_empty() => {}
            '\t' => cleaned.push(c),
            _ if c.is_whitespace() => cleaned.push(' '),
            '\u{2010}'..='\u{2014}' | '\u{2212}' => cleaned.push('-'),
            '\u{FF01}'..='\u{FF5E}' => cleaned.extend(char::from_u32(u32::from(c) - 0xFEE0)),
            '…' => cleaned.push_str("..."),
            _ => cleaned.push(c),
        }
    }
    cleaned
}

/// Hex is the same in every code page, so the choice matters only to direction words.
fn decode(line: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(line) {
        return text.into();
    }
    [GBK, BIG5, SHIFT_JIS]
        .iter()
        .filter_map(|encoding| encoding.decode_without_bom_handling_and_without_replacement(line))
        .find(|text| label::east_asian_side(text).is_some())
        .unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(line).0)
}

/// The length of the terminal escape sequence that `bytes` begins with.
pub fn escape_length(bytes: &[u8]) -> Option<usize> {
    match bytes {
        [0x1B, b'[', rest @ ..] => {
            let parameters = rest.iter().take_while(|byte| matches!(byte, b'0'..=b'?')).count();
            rest.get(parameters)?.is_ascii_alphabetic().then_some(parameters + 3)
        }
        [0x1B, b']', b'0'..=b'2', b';', rest @ ..] => Some(rest.iter().take(256).position(|&byte| byte == 7)? + 5),
        [0x1B, b'(', b'B', ..] => Some(3),
        _ => None,
    }
}
