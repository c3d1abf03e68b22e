//! Decoded messages as an example of their definition.

use serde::Serialize;
use tagwire_dynamic::text::hex;
use tagwire_dynamic::{Kind, Message, Value};
use tsify::Tsify;

use crate::model::Model;

/// How many messages away the rest of an exchange is looked for.
const REACH: usize = 4096;
const MOST_ITEMS: usize = 16;

#[derive(Serialize, Tsify)]
pub struct Example {
    /// `commands`, `events` or `errors`.
    section: &'static str,
    /// The entry there that it belongs to.
    owner: String,
    /// Its keys and values, each as one line of YAML.
    lines: Vec<String>,
}

impl Example {
    /// `before` and `after` go away from the chosen message.
    pub fn of(
        model: &Model,
        chosen: Message<'static>,
        before: impl Iterator<Item = Message<'static>>,
        after: impl Iterator<Item = Message<'static>>,
    ) -> Result<Self, String> {
        let (name, mut lines) = (chosen.name().to_owned(), opening(model));
        let exchange = if chosen.kind() == Kind::Event { None } else { exchange(&chosen, before, after) };
        let Some(exchange) = exchange else {
            lines.extend(frame(&chosen));
            return match (chosen.kind(), chosen.error()) {
                (Kind::Event, _) => Ok(Self { section: "events", owner: name, lines }),
                (_, Some(error)) => Ok(Self { section: "errors", owner: error.to_owned(), lines }),
                _ => Err(format!("an example of `{name}` begins with its request; add that to the capture")),
            };
        };
        let of = |kind| exchange.iter().filter(move |own| own.kind() == kind).map(|own| map(frame(own)));
        let items = Vec::from_iter(of(Kind::Item).take(MOST_ITEMS));
        lines.extend(of(Kind::Request).map(|own| format!("request: {own}")));
        lines.extend((!items.is_empty()).then(|| format!("items: [{}]", items.join(", "))));
        lines.extend(of(Kind::Reply).take(1).map(|own| format!("reply: {own}")));
        lines.extend(of(Kind::Error).take(1).map(|own| format!("error: {own}")));
        Ok(Self { section: "commands", owner: name, lines })
    }
}

/// The messages of the chosen one's command in wire order, from its request up to the next.
fn exchange(
    chosen: &Message<'static>,
    before: impl Iterator<Item = Message<'static>>,
    after: impl Iterator<Item = Message<'static>>,
) -> Option<Vec<Message<'static>>> {
    let is_own = |other: &Message| other.name() == chosen.name();
    let (mut earlier, mut all) = (before.take(REACH).filter(is_own), vec![chosen.clone()]);
    while all.last()?.kind() != Kind::Request {
        all.push(earlier.next()?);
    }
    all.reverse();
    all.extend(after.take(REACH).take_while(|other| other.kind() != Kind::Request).filter(is_own));
    Some(all)
}

fn opening(Model { choices, .. }: &Model) -> Vec<String> {
    let framing = (!choices.framing.is_empty()).then(|| format!("framing: {}", choices.framing));
    let settings = choices.settings.iter().map(|(name, value)| format!("{name}: {value}"));
    let settings = (!choices.settings.is_empty()).then(|| format!("settings: {}", map(settings)));
    ["source: a capture".to_owned()].into_iter().chain(framing).chain(settings).collect()
}

fn frame(message: &Message) -> Vec<String> {
    let fields =
        Some(yaml(&message.fields())).filter(|fields| fields != "{}").map(|fields| format!("fields: {fields}"));
    [format!("bytes: {}", hex(message.bytes(), " "))].into_iter().chain(fields).collect()
}

fn map(entries: impl IntoIterator<Item = String>) -> String {
    format!("{{{}}}", Vec::from_iter(entries).join(", "))
}

fn yaml(value: &Value) -> String {
    match value {
        Value::Bool(flag) => flag.to_string(),
        Value::Number(number) => number.to_string(),
        Value::Name(name) => (*name).to_owned(),
        Value::Bytes([]) => quoted(""),
        Value::Bytes(bytes) => hex(bytes, ""),
        Value::Text(text) => quoted(text),
        Value::List(elements) => format!("[{}]", Vec::from_iter(elements.iter().map(yaml)).join(", ")),
        Value::Fields(fields) => map(fields.iter().map(|(name, value)| format!("{name}: {}", yaml(value)))),
        _ => "null".to_owned(),
    }
}

fn quoted(text: &str) -> String {
    let escaped = |sign: char| match sign {
        '"' | '\\' => format!("\\{sign}"),
        ' '..='~' => sign.to_string(),
        ..='\u{FFFF}' => format!("\\u{:04X}", u32::from(sign)),
        _ => format!("\\U{:08X}", u32::from(sign)),
    };
    format!("\"{}\"", String::from_iter(text.chars().map(escaped)))
}
