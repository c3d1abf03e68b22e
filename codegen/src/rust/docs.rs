//! Doc comments.

use super::code::{Code, code};
use crate::ir::{About, Field, Presence, Role, Rule};
use crate::markdown;

/// Doc comments from paragraphs of Markdown.
pub(super) fn paragraphs(paragraphs: impl IntoIterator<Item = String>) -> Code {
    let paragraphs: Vec<_> =
        paragraphs.into_iter().filter(|text| !text.is_empty()).map(|text| markdown::lines(&text, 100)).collect();
    paragraphs.join(&String::new()).iter().map(|text| doc_line(text)).collect()
}

/// One line of Markdown.
pub(super) fn doc_line(text: &str) -> Code {
    let line = format!(" {text}").trim_end().to_owned();
    code!(#[doc = #line])
}

/// The paragraphs for something that a definition describes; `fallback` is Markdown.
pub(super) fn described(about: &About, fallback: &str) -> Vec<String> {
    let doc = if about.doc.is_empty() { fallback.to_owned() } else { markdown::escape(&about.doc) };
    let assumed = about.assumed.iter().map(|assumed| format!("Assumed: {}", markdown::escape(assumed)));
    [doc].into_iter().chain(assumed).collect()
}

pub(super) fn docs(about: &About, fallback: &str) -> Code {
    paragraphs(described(about, fallback))
}

pub(super) fn field_docs<'a>(field: &Field, rules: impl IntoIterator<Item = &'a Rule>) -> Code {
    let fallback = match field.role {
        Role::Reserved => "Reserved, and kept as it is read.".to_owned(),
        _ => format!("`{}`", field.name),
    };
    let presence = match &field.presence {
        Presence::If(condition) => Some(format!("There exactly if `{condition}`.")),
        _ => None,
    };
    let unit = field.describe_unit().map(|unit| format!("Unit: {}.", markdown::escape(&unit)));
    let range = field.range.as_ref().map(|range| format!("The manual allows `{range:?}`."));
    let rules = rules.into_iter().map(|rule| markdown::escape(&rule.describe()));
    let mut text = described(&field.about, &fallback);
    text.insert(1, [unit, range, presence].into_iter().flatten().chain(rules).collect::<Vec<_>>().join(" "));
    paragraphs(text)
}
