//! Decoded messages as an example of their definition.

use serde::Serialize;
use tagwire_dynamic::text::hex;
use tagwire_dynamic::{Kind, Message, Value};
use tsify::Tsify;

use crate::model::Model;

/// How many messages away the rest of an exchange is looked for.
const REACH: usize = 4096;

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
    /// `before` and `after` go away from the chosen message. Of a command's items, only the chosen or the first is taken.
    pub fn of(
        model: &Model,
        chosen: Message<'static>,
        before: impl Iterator<Item = Message<'static>>,
        after: impl Iterator<Item = Message<'static>>,
    ) -> Result<Self, String> {
        let (name, mut lines) = (chosen.name().to_owned(), opening(model));
        let is_request = |own: &Message| own.kind() == Kind::Request;
        let mut earlier = [chosen.clone()].into_iter().chain(before.take(REACH));
        let request = earlier.find(|own| is_request(own) && own.name() == name);
        let (section, owner) = match (chosen.kind(), request) {
            (Kind::Event, _) | (Kind::Error, None) => {
                lines.extend(frame(&chosen));
                chosen.error().map_or(("events", name), |error| ("errors", error.to_owned()))
            }
            (_, None) => {
                return Err(format!("an example of `{name}` begins with its request; add that to the capture"));
            }
            (kind, Some(request)) => {
                let is_over = matches!(kind, Kind::Reply | Kind::Error);
                let later = after.take(if is_over { 0 } else { REACH }).take_while(|own| !is_request(own));
                let all = Vec::from_iter([request, chosen].into_iter().chain(later).filter(|own| own.name() == name));
                let keys =
                    [(Kind::Request, "request"), (Kind::Item, "items"), (Kind::Reply, "reply"), (Kind::Error, "error")];
                for (kind, key) in keys {
                    let first = all.iter().find(|own| own.kind() == kind).map(|own| map(frame(own)));
                    lines.extend(first.map(|own| {
                        if kind == Kind::Item { format!("{key}: [{own}]") } else { format!("{key}: {own}") }
                    }));
                }
                ("commands", name)
            }
        };
        Ok(Self { section, owner, lines })
    }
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
