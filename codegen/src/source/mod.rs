//! A definition's text, and finding places in it.

pub(crate) mod node;

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// The largest definition file, in bytes.
const MAX_FILE: usize = 4 << 20;

const BUILT_IN: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// The names of the built-in models.
pub fn built_in_models() -> impl Iterator<Item = &'static str> {
    built_in_files().filter(|name| !name.contains('/'))
}

pub(crate) fn built_in_files() -> impl Iterator<Item = &'static str> {
    BUILT_IN.iter().map(|(name, _)| *name)
}

/// Where a node of YAML is written. Places sort in reading order.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place {
    /// The file's number among those of the definition.
    pub file: u32,
    /// The node's number in that file.
    pub node: u32,
}

impl Place {
    pub fn file(self) -> usize {
        self.file as usize
    }

    /// The key of the value at this place.
    pub fn key(self) -> Self {
        Self { node: self.node.saturating_sub(1), ..self }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Source {
    /// As diagnostics show it.
    pub name: String,
    /// `None` for a built-in definition, or one given as bytes.
    pub path: Option<PathBuf>,
    pub text: String,
    /// Why the file can't be read, with the line if there is one.
    pub fault: Option<(Option<usize>, String)>,
}

impl Source {
    pub fn from_file(path: &Path) -> Self {
        let read = || -> io::Result<Vec<u8>> {
            let mut bytes = Vec::new();
            fs::File::open(path)?.take(MAX_FILE as u64 + 1).read_to_end(&mut bytes)?;
            Ok(bytes)
        };
        let name = path.display().to_string();
        let source = match read() {
            Ok(bytes) => Self::from_bytes(&name, &bytes),
            Err(error) => {
                Self { fault: Some((None, format!("the file can't be read: {error}"))), ..Self::from_bytes(&name, &[]) }
            }
        };
        Self { path: Some(path.to_owned()), ..source }
    }

    pub fn built_in(name: &str) -> Option<Self> {
        let (_, bytes) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
        Some(Self::from_bytes(&format!("<built-in>/{name}.yaml"), bytes))
    }

    pub fn from_bytes(name: &str, bytes: &[u8]) -> Self {
        let (text, fault) = match bytes.len() {
            0..=MAX_FILE => decode(bytes),
            _ => (String::new(), Some((None, format!("the file is larger than {} MiB", MAX_FILE >> 20)))),
        };
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
        Self { name: crate::literal::visible(name), path: None, text, fault }
    }

    pub fn span_of(&self, place: Place) -> Option<Range<usize>> {
        let (line, column, scalar) = node::locate(&self.text, place)?;
        Some(self.span_at(line, column, scalar.as_deref()))
    }

    /// The line and the column of a byte, both counted from 1.
    pub fn position(&self, at: usize) -> (usize, usize) {
        let before = &self.text[..at];
        (1 + before.matches('\n').count(), 1 + before.chars().rev().take_while(|sign| *sign != '\n').count())
    }

    /// The scalar at this line and column, or else the word there or the rest of the line.
    pub fn span_at(&self, line: usize, column: usize, scalar: Option<&str>) -> Range<usize> {
        let line_start: usize = self.text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
        let line = self.text[line_start..].lines().next().unwrap_or_default();
        let skipped = line.char_indices().nth(column.saturating_sub(1)).map_or(line.len(), |(at, _)| at);
        let rest = &line[skipped..];
        let len = match scalar.filter(|scalar| !scalar.is_empty()) {
            Some(scalar) if rest.starts_with(scalar) => scalar.len(),
            _ => rest.trim_end().len(),
        };
        line_start + skipped..line_start + skipped + len
    }
}

fn decode(bytes: &[u8]) -> (String, Option<(Option<usize>, String)>) {
    let unit: fn([u8; 2]) -> u16 = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => u16::from_be_bytes,
        _ => {
            let fault = str::from_utf8(bytes).err().map(|error| {
                let line = 1 + bytes[..error.valid_up_to()].iter().filter(|byte| **byte == b'\n').count();
                (Some(line), "this line is not UTF-8; save the file as UTF-8".to_owned())
            });
            return (String::from_utf8_lossy(bytes).into_owned(), fault);
        }
    };
    let (pairs, odd) = bytes.as_chunks();
    match String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>()) {
        Ok(text) if odd.is_empty() && !text.contains('\0') => (text, None),
        _ => (String::new(), Some((None, "the file is neither UTF-8 nor UTF-16; save it as UTF-8".to_owned()))),
    }
}
