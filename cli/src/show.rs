//! Records as lines on stdout: for people, or as JSON.

use std::fmt::Write;

use anstyle::{AnsiColor, Style};
use tagwire_dynamic::text::{count, hex, mark};
use tagwire_dynamic::{Content, HeaderValue, Kind, Message, Model, Record, Row, Side, Terms, Unknown};
use tagwire_runtime::Damage;

use crate::hints::Flags;

/// How many bytes of noise a line shows.
const SHOWN_BYTES: usize = 48;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Json,
    Line,
    /// A line, and then each field beside its bytes.
    Explained,
}

impl Form {
    pub fn json_if(json: bool) -> Self {
        if json { Self::Json } else { Self::Line }
    }
}

pub struct Show {
    form: Form,
    colour: bool,
    name_width: usize,
}

impl Show {
    pub fn new(model: &Model, form: Form) -> Self {
        let description = model.describe();
        let messages = description.commands.iter().flat_map(|command| &command.messages).chain(&description.others);
        let name_width = messages.map(|message| message.name.len()).max().unwrap_or(0);
        Self { form, colour: crate::stdout::has_colour(), name_width }
    }

    /// Adds a record to `out`.
    pub fn write(&self, out: &mut Vec<u8>, record: &mut Record) {
        if let Content::Unknown(unknown) = &mut record.content {
            unknown.remedy = unknown.lack().map(|lack| Flags.remedy(lack));
        }
        let line = match &record.content {
            _ if self.form == Form::Json => return record.write_json(out),
            Content::Message(message) => self.message(record.from, message),
            Content::Unknown(unknown) => self.unknown(record.from, unknown),
            Content::Noise(damage) => return out.extend(self.noise(record, *damage).bytes()),
        };
        out.extend(line.bytes());
        if self.form == Form::Explained {
            out.extend(self.explanation(record).bytes());
        }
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

    fn message(&self, from: Side, message: &Message) -> String {
        let fields = message.shown().into_iter().map(|(name, value)| self.pair(&name, &value));
        let unusual = message.header().into_iter().filter(|own| !own.is_usual);
        let unusual: Vec<_> = unusual.map(|HeaderValue { name, value, .. }| format!("{name}={value:#04X}")).collect();
        let dim = self.style(Style::new().dimmed());
        let header = (!unusual.is_empty()).then(|| format!("{dim}[{}]{dim:#}", unusual.join(" ")));
        let details: Vec<_> = message.meaning().into_iter().chain(fields).chain(header).collect();
        let colour = match message.kind() {
            Kind::Request => AnsiColor::Cyan,
            Kind::Reply | Kind::Item => AnsiColor::Green,
            Kind::Error => AnsiColor::Red,
            Kind::Event => AnsiColor::Magenta,
        };
        self.line(from, (message.kind().name(), colour), message.name(), &details.join("  "))
    }

    fn unknown(&self, from: Side, unknown: &Unknown) -> String {
        let header = unknown.header().into_iter().map(|own| self.pair(own.name, &format!("{:#04X}", own.value)));
        let rest = [self.pair("payload", &hex(unknown.payload(), "")), format!("({})", unknown.problem())];
        self.line(from, ("unknown", AnsiColor::Yellow), "", &header.chain(rest).collect::<Vec<_>>().join("  "))
    }

    fn noise(&self, Record { from, offset, bytes, .. }: &Record, damage: Damage) -> String {
        let shown = hex(&bytes[..bytes.len().min(SHOWN_BYTES)], " ");
        let (size, more) = (count(bytes.len() as u64, "byte"), if bytes.len() > SHOWN_BYTES { " .." } else { "" });
        self.line(
            *from,
            ("noise", AnsiColor::Yellow),
            "",
            &format!("{size} at offset {offset}, {damage}: {shown}{more}"),
        )
    }

    fn explanation(&self, record: &Record) -> String {
        const PER_LINE: usize = 8;
        let (rows, dim) = (record.explain(), self.style(Style::new().dimmed()));
        let width = rows.iter().map(|row| row.name.len()).max().unwrap_or(0);
        let (mut text, mut shown) = (String::new(), 0);
        for Row { name, span, value, .. } in &rows {
            // Bit fields share their bytes, which stand beside the first.
            let mut chunks = record.bytes[span.start.max(shown).min(span.end)..span.end]
                .chunks(PER_LINE)
                .map(|chunk| hex(chunk, " "));
            let line = format!("    {:<24} {dim}{name:<width$}{dim:#}  {value}", chunks.next().unwrap_or_default());
            let _ = writeln!(text, "{}", line.trim_end());
            chunks.for_each(|chunk| text.extend(["    ", &chunk, "\n"]));
            shown = span.end;
        }
        text + "\n"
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
