//! Messages as people read them.

use std::fmt::Write;

use anstyle::{AnsiColor, Style};
use tagwire_codegen::interpret::{Decoded, Interpreter, Row, json, leaves};
use tagwire_codegen::ir::*;
use tagwire_codegen::literal;
use tagwire_runtime::{Damage, Side};

use crate::line::{self, Place};

/// How many bytes of noise or of an unknown payload a line shows.
const SHOWN_BYTES: usize = 48;

/// Writes aligned lines.
pub struct Show {
    colour: bool,
    name_width: usize,
}

impl Show {
    pub fn new(model: &Model) -> Self {
        let name_width = model.messages.iter().map(|message| message.name.len()).max().unwrap_or(0);
        Self { colour: crate::stdout::has_colour(), name_width }
    }

    fn style(&self, style: Style) -> Style {
        if self.colour { style } else { Style::new() }
    }

    fn line(&self, from: Side, (kind, colour): (&str, AnsiColor), name: &str, details: &str) -> String {
        let (tint, bold) = (self.style(colour.on_default()), self.style(Style::new().bold()));
        let (mark, padding) = (mark(from), " ".repeat(self.name_width.saturating_sub(name.len())));
        format!("{}\n", format!("{tint}{mark} {kind:<7}{tint:#} {bold}{name}{bold:#}{padding}  {details}").trim_end())
    }

    fn pair(&self, name: &str, value: &str) -> String {
        let dim = self.style(Style::new().dimmed());
        format!("{dim}{name}={dim:#}{value}")
    }

    pub fn message(&self, engine: &Interpreter, from: Side, header: &Header, decoded: &Decoded) -> String {
        let model = engine.model();
        let (kind, fields) = (model.messages[decoded.message].kind, &model.body(decoded.message).fields);
        let mut details: Vec<String> = Vec::new();
        details.extend((kind == Kind::Error).then(|| engine.meaning(decoded.message, &decoded.value)));
        let all = leaves(model, fields, decoded.value.many());
        let list_of = |name: &str| {
            name.rsplit_once('.').filter(|(_, last)| last.parse::<usize>().is_ok()).map(|(list, _)| list.to_owned())
        };
        for run in all.chunk_by(|a, b| list_of(&a.name).is_some() && list_of(&a.name) == list_of(&b.name)) {
            let values: Vec<_> = run.iter().map(|leaf| value(model, leaf.field, leaf.ty, leaf.value)).collect();
            details.push(self.pair(&list_of(&run[0].name).unwrap_or(run[0].name.clone()), &values.join(",")));
        }
        let is_usual = |name: &str, own: u64| {
            let is_default = model.header.iter().any(|field| field.name == name && field.default == own);
            is_default || fields.iter().any(|field| field.name == name && matches!(field.role, Role::Header(_)))
        };
        let mut open = Vec::new();
        line::open_header(engine, from, Some((decoded.message, decoded.command)), header, |name, own| {
            open.extend((!is_usual(name, own)).then(|| format!("{name}={own:#04X}")));
        });
        let dim = self.style(Style::new().dimmed());
        details.extend((!open.is_empty()).then(|| format!("{dim}[{}]{dim:#}", open.join(" "))));
        let colour =
            [AnsiColor::Cyan, AnsiColor::Green, AnsiColor::Green, AnsiColor::Red, AnsiColor::Magenta][kind as usize];
        self.line(
            from,
            (kind.name(), colour),
            line::name(engine, decoded.message, decoded.command),
            &details.join("  "),
        )
    }

    pub fn unknown(&self, engine: &Interpreter, from: Side, header: &Header, payload: &[u8], problem: &str) -> String {
        let mut details = Vec::new();
        line::open_header(engine, from, None, header, |name, own| {
            details.push(self.pair(name, &format!("{own:#04X}")))
        });
        details.extend([self.pair("payload", &literal::hex(payload, "")), format!("({problem})")]);
        self.line(from, ("unknown", AnsiColor::Yellow), "", &details.join("  "))
    }

    pub fn noise(&self, place: Place, damage: Damage) -> String {
        let (len, shown) = (place.bytes.len(), &place.bytes[..place.bytes.len().min(SHOWN_BYTES)]);
        let more = if len > shown.len() { " .." } else { "" };
        let details = format!(
            "{} at offset {}, {damage}: {}{more}",
            count(len as u64, "byte"),
            place.offset,
            literal::hex(shown, " ")
        );
        self.line(place.from, ("noise", AnsiColor::Yellow), "", &details)
    }

    /// Each field of a frame beside its bytes.
    pub fn explanation(&self, engine: &Interpreter, from: Side, bytes: &[u8]) -> String {
        const PER_LINE: usize = 8;
        let (rows, dim) = (engine.explain(from, bytes), self.style(Style::new().dimmed()));
        let width = rows.iter().map(|row| row.name.len()).max().unwrap_or(0);
        // Manuals give lengths in decimal, and codes and checksums in hex.
        let is_length = |name: &str| {
            let mut slots = engine.model().layouts(from).flat_map(|layout| &layout.parts).flat_map(Part::slots);
            slots.any(|slot| slot.name == name && matches!(slot.content, Content::Length(_)))
        };
        let (mut text, mut shown) = (String::new(), 0);
        for Row { name, span, field, value: own } in &rows {
            let meaning = match (field, own) {
                (Some((field, _)), _) if matches!(field.role, Role::Constant(_)) => String::new(),
                (Some((field, ty)), _) => value(engine.model(), field, ty, own),
                (None, Value::Number(number)) if is_length(name) => number.to_string(),
                (None, Value::Number(number)) => format!("{number:#04X}"),
                (None, _) => String::new(),
            };
            // Bit fields share their bytes, which stand beside the first.
            let mut chunks = bytes[span.start.max(shown).min(span.end)..span.end]
                .chunks(PER_LINE)
                .map(|chunk| literal::hex(chunk, " "));
            let line = format!("    {:<24} {dim}{name:<width$}{dim:#}  {meaning}", chunks.next().unwrap_or_default());
            let _ = writeln!(text, "{}", line.trim_end());
            chunks.for_each(|chunk| text.extend(["    ", &chunk, "\n"]));
            shown = span.end;
        }
        text + "\n"
    }
}

pub fn mark(from: Side) -> char {
    if from == Side::Host { '>' } else { '<' }
}

/// Such as `1 byte` or `3 bytes`.
pub fn count(number: u64, thing: &str) -> String {
    match (number, thing.strip_suffix('y')) {
        (1, _) => format!("1 {thing}"),
        (_, Some(stem)) => format!("{number} {stem}ies"),
        (_, None) => format!("{number} {thing}s"),
    }
}

/// A value, scaled and with its unit. Text is quoted, with its control characters escaped.
pub fn value(model: &Model, field: &Field, ty: &Type, value: &Value) -> String {
    match (ty.number(), value) {
        (Some(Number { meaning: Meaning::Plain, none, .. }), Value::Number(number)) if none != Some(*number) => {
            field.in_units(*number)
        }
        (_, Value::Text(text)) => format!("{text:?}"),
        _ => {
            let mut text = Vec::new();
            json::value(&mut text, model, ty, value);
            let text = String::from_utf8_lossy(&text);
            if text == "null" { "none".to_owned() } else { text.trim_matches('"').to_owned() }
        }
    }
}

/// An argument as a hint repeats it: quoted, if a shell would otherwise split or change it.
pub fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-+./:@".contains(c) || c == std::path::MAIN_SEPARATOR;
    if word.chars().all(is_plain) {
        word.to_owned()
    } else if cfg!(windows) {
        format!("\"{word}\"")
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
