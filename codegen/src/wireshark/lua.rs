//! Lua values as source text. Whatever a definition says gets here as a quoted string, and so never runs.

use std::fmt::{self, Display};

use crate::ir::Id;

/// The longest table that stays on one line.
const WIDTH: usize = 100;

const KEYWORDS: [&str; 22] = [
    "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "goto", "if", "in", "local", "nil",
    "not", "or", "repeat", "return", "then", "true", "until", "while",
];

/// The source of one value.
pub struct Lua(pub String);

impl Lua {
    /// A number of up to 64 bits, signed or not, as the engine's integer with the same bits.
    pub fn int(number: impl Into<i128>) -> Self {
        let number = number.into();
        Self(match i32::try_from(number) {
            Ok(small) => format!("int({small})"),
            Err(_) => format!("int(\"{:016X}\")", number as u64),
        })
    }

    /// Lua counts from 1.
    pub fn index(index: usize) -> Self {
        Self::from(index + 1)
    }

    pub fn id(id: impl Id) -> Self {
        Self::index(id.index())
    }

    pub fn bytes(bytes: &[u8]) -> Self {
        Self(format!("\"{}\"", bytes.iter().map(|byte| format!("\\x{byte:02X}")).collect::<String>()))
    }

    pub fn list(values: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Table(values.into_iter().map(|value| value.into().0).collect()).into()
    }
}

impl Display for Lua {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<usize> for Lua {
    fn from(number: usize) -> Self {
        Self(number.to_string())
    }
}

impl From<u32> for Lua {
    fn from(number: u32) -> Self {
        Self(number.to_string())
    }
}

impl From<&str> for Lua {
    fn from(text: &str) -> Self {
        let escape = |character: char| match character {
            '"' | '\\' => format!("\\{character}"),
            _ if character.is_ascii_control() => format!("\\x{:02X}", u32::from(character)),
            _ => character.to_string(),
        };
        Self(format!("\"{}\"", text.chars().map(escape).collect::<String>()))
    }
}

impl From<&String> for Lua {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

/// The entries of a table, as source.
pub struct Table(Vec<String>);

impl Table {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn with(mut self, key: &str, value: impl Into<Lua>) -> Self {
        let is_name = key.starts_with(|first: char| first.is_ascii_lowercase())
            && key.chars().all(|character| character.is_ascii_alphanumeric() || character == '_')
            && !KEYWORDS.contains(&key);
        let key = if is_name { key.to_owned() } else { format!("[{}]", Lua::from(key)) };
        self.0.push(format!("{key} = {}", value.into()));
        self
    }

    /// Adds the value if there is one.
    pub fn some(self, key: &str, value: Option<impl Into<Lua>>) -> Self {
        value.into_iter().fold(self, |table, value| table.with(key, value))
    }

    /// Adds the key if it holds.
    pub fn flag(self, key: &str, holds: bool) -> Self {
        self.some(key, holds.then(|| Lua("true".to_owned())))
    }

    /// Adds a doc, as one line, unless it is empty.
    pub fn doc(self, doc: &str) -> Self {
        let line = doc.split_whitespace().collect::<Vec<_>>().join(" ");
        self.some("doc", Some(&line).filter(|line| !line.is_empty()))
    }
}

impl<'a> FromIterator<(&'a str, Lua)> for Table {
    fn from_iter<I: IntoIterator<Item = (&'a str, Lua)>>(entries: I) -> Self {
        entries.into_iter().fold(Self::new(), |table, (key, value)| table.with(key, value))
    }
}

impl From<Table> for Lua {
    fn from(Table(entries): Table) -> Self {
        let line = entries.join(", ");
        if line.len() <= WIDTH && !line.contains('\n') {
            return Self(format!("{{{line}}}"));
        }
        let lines: String = entries.iter().map(|entry| format!("  {},\n", entry.replace('\n', "\n  "))).collect();
        Self(format!("{{\n{lines}}}"))
    }
}
