//! Small pieces of Rust, and its layout as text.

use std::collections::HashSet;
use std::time::Duration;

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::ir::About;
use crate::markdown;

pub(super) fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

fn literal(text: String) -> TokenStream {
    syn::LitInt::new(&text, Span::call_site()).into_token_stream()
}

pub(super) fn decimal(number: impl TryInto<i128>) -> TokenStream {
    let number = number.try_into().unwrap_or_default();
    let digits = number.unsigned_abs().to_string();
    let groups: Vec<_> =
        digits.as_bytes().rchunks(if digits.len() > 5 { 3 } else { 5 }).rev().map(String::from_utf8_lossy).collect();
    let (sign, digits) = ((number < 0).then(|| quote!(-)), literal(groups.join("_")));
    quote!(#sign #digits)
}

pub(super) fn hex(number: impl Into<i128>) -> TokenStream {
    match number.into() {
        number @ ..0 => decimal(number),
        number => literal(format!("0x{number:00$X}", format!("{number:X}").len().next_multiple_of(2))),
    }
}

pub(super) fn byte_array(bytes: &[u8]) -> TokenStream {
    let bytes = bytes.iter().map(|byte| hex(*byte));
    quote!([#(#bytes),*])
}

pub(super) fn string(text: &str) -> Literal {
    Literal::string(text)
}

/// A constant, as building a `Duration` at run time can panic.
pub(super) fn duration(time: Duration) -> TokenStream {
    let milliseconds = decimal(time.as_millis());
    quote!(Duration::from_millis(#milliseconds))
}

/// A pattern for these numbers.
pub(super) fn pattern(values: &[u64]) -> TokenStream {
    let mut values = values.to_vec();
    values.sort_unstable();
    values.dedup();
    let runs = values.chunk_by(|a, b| a + 1 == *b).map(|run| match (hex(run[0]), hex(run[run.len() - 1])) {
        (only, _) if run.len() == 1 => only,
        (first, last) => quote!(#first..=#last),
    });
    quote!(#(#runs)|*)
}

/// Doc comments from paragraphs of Markdown.
pub(super) fn paragraphs(paragraphs: impl IntoIterator<Item = String>) -> TokenStream {
    let paragraphs: Vec<_> =
        paragraphs.into_iter().filter(|text| !text.is_empty()).map(|text| markdown::lines(&text, 100)).collect();
    let lines = paragraphs.join(&String::new()).into_iter().map(|line| format!(" {line}").trim_end().to_owned());
    quote!(#(#[doc = #lines])*)
}

/// The paragraphs for something that a definition describes; `fallback` is Markdown.
pub(super) fn described(about: &About, fallback: &str) -> Vec<String> {
    let doc = if about.doc.is_empty() { fallback.to_owned() } else { markdown::escape(&about.doc) };
    [doc]
        .into_iter()
        .chain(about.assumed.iter().map(|assumed| format!("Assumed: {}", markdown::escape(assumed))))
        .collect()
}

pub(super) fn docs(about: &About, fallback: &str) -> TokenStream {
    paragraphs(described(about, fallback))
}

/// Whether `body` uses a variable or type of this name. A field, a method or a part of a path doesn't count.
pub(super) fn mentions(body: &TokenStream, name: &Ident) -> bool {
    any_mention(body, &mut |found| found == name)
}

/// All that `body` [`mentions`].
pub(super) fn mentioned(body: &TokenStream) -> HashSet<Ident> {
    let mut all = HashSet::new();
    any_mention(body, &mut |found| {
        all.insert(found.clone());
        false
    });
    all
}

fn any_mention(body: &TokenStream, test: &mut dyn FnMut(&Ident) -> bool) -> bool {
    let tokens: Vec<TokenTree> = body.clone().into_iter().collect();
    let is = |at: usize, mark: char| matches!(tokens.get(at), Some(TokenTree::Punct(own)) if own.as_char() == mark);
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Ident(found) => {
            let (last, second_last) = (at.wrapping_sub(1), at.wrapping_sub(2));
            let is_member = is(last, '.') && !is(second_last, '.') || is(last, ':') && is(second_last, ':');
            let is_label = is(at + 1, ':') && !found.to_string().starts_with(char::is_uppercase);
            !is_member && !is_label && test(found)
        }
        TokenTree::Group(group) => any_mention(&group.stream(), test),
        _ => false,
    })
}

/// A parameter's name, or `_` if the body has no use for it.
pub(super) fn parameter(name: &str, body: &TokenStream) -> TokenStream {
    if mentions(body, &ident(name)) { ident(name).into_token_stream() } else { quote!(_) }
}

/// Source text, with a blank line between items and between methods.
pub(super) fn format(items: TokenStream) -> String {
    // The compiler explains tokens that don't parse better than a panic here would.
    let Ok(file) = syn::parse2::<syn::File>(items.clone()) else { return items.to_string() };
    let printed = prettyplease::unparse(&file);
    let (mut text, mut previous) = (String::new(), "");
    for line in printed.lines() {
        let indent = |line: &str| line.len() - line.trim_start().len();
        let starts = |line: &str, starts: &[&str]| starts.iter().any(|start| line.trim_start().starts_with(start));
        let is_item = starts(
            line,
            &["///", "#[", "impl", "fn ", "pub fn", "pub const", "pub(super) fn", "pub struct", "pub enum", "const "],
        );
        let is_after_item = previous.ends_with(['}', ';']) && !starts(previous, &["//", "pub const", "const "])
            || previous.trim() == "}";
        let is_statement = indent(line) > 0 && starts(line, &["const "]);
        let is_new_part = starts(previous, &["//!", "#!["]) && !starts(line, &["//!", "#!["])
            || starts(previous, &["mod "]) && starts(line, &["pub use"])
            || indent(line) == 0 && previous == "}"
            || indent(line) == 0 && previous.ends_with(';') && starts(line, &["///"]);
        if (is_item && is_after_item && indent(line) == indent(previous) && !is_statement) || is_new_part {
            text.push('\n');
        }
        text.extend([line, "\n"]);
        previous = line;
    }
    text
}
