//! Lays finished code out as text.

use quote::ToTokens;

use super::code::Code;

/// Source text, with a blank line between items and between methods.
pub(super) fn print(items: &Code) -> String {
    let items = items.to_token_stream();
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
