//! A record as a row of the list, and in detail.

use serde::Serialize;
use tagwire_dynamic::capture::Remark;
use tagwire_dynamic::text::{count, hex, mark, visible};
use tagwire_dynamic::{self as dynamic, Content, HeaderValue, Record, Terms};
use tsify::Tsify;

use crate::lines::Lines;
use crate::terms::Controls;

/// How many fields a row has, and how many characters of each. More would not fit on it.
const ROW_FIELDS: usize = 16;
const ROW_CHARACTERS: usize = 128;

/// How many of a frame's bytes and fields its detail has. A frame can have a million.
const DETAIL_BYTES: usize = 4096;
const DETAIL_FIELDS: usize = 1024;

#[derive(Default, Serialize, Tsify)]
pub struct Row {
    /// `>` or `<`.
    mark: String,
    /// A kind of message, or `unknown`, `noise` or `lost`.
    kind: &'static str,
    name: String,
    /// What an error means, or what is wrong with the bytes.
    remark: String,
    fields: Vec<(String, String)>,
}

impl Row {
    pub fn of(record: Record) -> Self {
        let in_hex = |own: HeaderValue| (own.name.to_owned(), format!("{:#04X}", own.value));
        let (kind, name, remark, mut fields) = match record.content {
            Content::Message(message) => {
                let mut fields = message.shown();
                fields.extend(
                    message
                        .header()
                        .into_iter()
                        .filter(|own| !own.is_usual)
                        .map(in_hex)
                        .map(|(name, value)| (format!("header.{name}"), value)),
                );
                (message.kind().name(), message.name().to_owned(), message.meaning().unwrap_or_default(), fields)
            }
            Content::Unknown(mut unknown) => {
                unknown.remedy = unknown.lack().map(|lack| Controls.remedy(lack));
                let mut fields = Vec::from_iter(unknown.header().into_iter().map(in_hex));
                fields.push(("payload".to_owned(), hex(unknown.payload(), "")));
                ("unknown", String::new(), unknown.problem(), fields)
            }
            Content::Noise(damage) => {
                ("noise", count(record.bytes.len() as u64, "byte"), damage.to_string(), Vec::new())
            }
        };
        fields.truncate(ROW_FIELDS);
        fields.iter_mut().for_each(|(_, value)| *value = shortened(value, ROW_CHARACTERS));
        Self { mark: mark(record.from).into(), kind, name, remark: visible(&remark), fields }
    }

    pub fn lost(remark: &Remark) -> Self {
        Self { kind: "lost", remark: visible(&remark.to_string()), ..Self::default() }
    }
}

fn shortened(text: &str, most: usize) -> String {
    visible(&text.char_indices().nth(most).map_or(text.to_owned(), |(end, _)| format!("{}…", &text[..end])))
}

#[derive(Default, Serialize, Tsify)]
pub struct Detail {
    row: Row,
    /// Who sent it, where and how much.
    place: String,
    /// The line of the capture on which it begins.
    line: Option<usize>,
    bytes: Vec<u8>,
    fields: Vec<Span>,
}

#[derive(Serialize, Tsify)]
pub struct Span {
    name: String,
    value: String,
    start: usize,
    end: usize,
}

impl Detail {
    pub fn of(record: Record, lines: &Lines) -> Self {
        let (all, size) = (record.explain(), record.bytes.len());
        let span = |dynamic::Row { name, span, value, .. }| Span {
            name,
            value: shortened(&value, 2 * DETAIL_BYTES),
            start: span.start,
            end: span.end,
        };
        let (from, offset) = (record.from, record.offset);
        let cut = if size > DETAIL_BYTES || all.len() > DETAIL_FIELDS { "; only its start is shown" } else { "" };
        Self {
            place: format!("{} from the {from}, at offset {offset}{cut}", count(size as u64, "byte")),
            line: lines.of(&record),
            bytes: record.bytes[..size.min(DETAIL_BYTES)].to_vec(),
            fields: all.into_iter().take(DETAIL_FIELDS).map(span).collect(),
            row: Row::of(record),
        }
    }

    pub fn lost(remark: &Remark) -> Self {
        Self { row: Row::lost(remark), line: Some(remark.line), ..Self::default() }
    }
}
