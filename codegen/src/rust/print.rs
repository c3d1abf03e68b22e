//! Lays finished code out as text.

use quote::ToTokens;

use super::code::Code;

const WIDTH: usize = 100;

/// Source text that only the compiler reads.
#[cfg(not(feature = "tools"))]
pub(super) fn print(items: &Code) -> String {
    items.to_token_stream().to_string()
}

/// Source text, with a blank line between items and between methods.
#[cfg(feature = "tools")]
pub(super) fn print(items: &Code) -> String {
    let items = items.to_token_stream();
    // The compiler explains tokens that don't parse better than a panic here would.
    let Ok(file) = syn::parse2::<syn::File>(items.clone()) else { return items.to_string() };
    let printed = with_lists_laid_out(&prettyplease::unparse(&file));
    let (mut text, mut previous) = (String::new(), "");
    for line in printed.lines() {
        let indent = |line: &str| line.len() - line.trim_start().len();
        let starts = |line: &str, starts: &[&str]| starts.iter().any(|start| line.trim_start().starts_with(start));
        let is_item = starts(
            line,
            &["///", "#[", "impl", "fn ", "pub fn", "pub const", "pub(super) fn", "pub struct", "pub enum", "const "],
        );
        let is_after_item = previous.ends_with(['}', ';']) && !starts(previous, &["//", "pub const", "const "])
            || previous.ends_with(';') && starts(line, &["fn "])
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

/// Lays out the macros that take a list, in which the printer sees only tokens.
fn with_lists_laid_out(printed: &str) -> String {
    let (mut text, mut lines) = (String::new(), printed.lines());
    while let Some(line) = lines.next() {
        let (mut call, indent) = (line.trim_start().to_owned(), &line[..line.len() - line.trim_start().len()]);
        let name = call.strip_prefix("runtime::").and_then(|rest| rest.split_once("!("));
        if !matches!(name, Some(("coded" | "fields" | "plain" | "steps" | "twin" | "variants", _))) {
            text.extend([line, "\n"]);
            continue;
        }
        while !call.ends_with(");") {
            call.extend([" ", lines.next().unwrap_or(");").trim_start()]);
        }
        let spacings = [("( ", "("), (" )", ")"), (" < ", "<"), (" >", ">"), (" :", ":"), ("& '", "&'")];
        let call = spacings.iter().fold(call, |call, (loose, tight)| call.replace(loose, tight));
        text.extend(wrapped(&call, WIDTH - indent.len()).iter().flat_map(|line| [indent, line, "\n"]));
    }
    text
}

/// A macro's call on one line, or else with its list on lines of its own.
fn wrapped(call: &str, width: usize) -> Vec<String> {
    let open = ["{ ", ": ", "("].iter().find_map(|mark| Some(call.find(mark)? + mark.len())).unwrap_or(0);
    if call.len() <= width {
        return vec![call.to_owned()];
    }
    let (head, rest) = call.split_at(open);
    let (list, tail) = rest.split_at(rest.rfind('}').unwrap_or(rest.len() - 2));
    let mut lines = vec![head.trim_end().to_owned(), "   ".to_owned()];
    for entry in list.split_inclusive(", ").map(str::trim_end) {
        match lines.last_mut() {
            Some(line) if line.len() + entry.len() < width || line.trim().is_empty() => line.extend([" ", entry]),
            _ => lines.push(format!("    {entry}")),
        }
    }
    lines.push(tail.to_owned());
    lines
}
