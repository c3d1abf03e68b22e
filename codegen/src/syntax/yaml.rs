//! Reads a file's YAML, and explains what is wrong with it as YAML.

use std::collections::HashMap;

use super::guard;
use crate::diagnostic::{Code, Diagnostic, Location};
use crate::source::Source;
use crate::source::node::{self, Kind, Node};

pub(crate) fn parse_source(source: &Source, file: usize) -> Result<Node, Diagnostic> {
    let Some((line, fault)) = &source.fault else { return parse(&source.text, file) };
    let location = line.map_or(Location::File(file), |line| Location::Text(file, line as u32, 1));
    Err(Diagnostic::located(Code::File, location, fault))
}

pub(crate) fn parse(text: &str, file: usize) -> Result<Node, Diagnostic> {
    guard::refuse_slow_text(text, file)?;
    if text.lines().all(|line| line.trim().is_empty() || line.trim().starts_with('#')) {
        let error = Diagnostic::located(Code::File, Location::File(file), "the file is empty");
        return Err(error.help("`tagwire new` writes a definition to start from"));
    }
    node::read(text, file, guard::longest_aliased_number(text)).map_err(|error| explain(&error, text, file))
}

fn explain(error: &serde_yaml::Error, text: &str, file: usize) -> Diagnostic {
    let whole = error.to_string();
    let message = whole.split(" at line ").next().unwrap_or_default();
    // A key without its colon, or a bracket that stays open, is noticed only on a later line.
    let start_of = |what: &str| {
        let (line, column) = whole.split_once(&format!("{what} at line "))?.1.split_once(" column ")?;
        line.parse().ok().zip(column.parse().ok())
    };
    let (key, bracket) = (start_of("a simple key"), start_of("a flow mapping").or(start_of("a flow sequence")));
    let marks = text.lines().zip(1..).filter(|(line, number)| *number > 1 && line.trim_end() == "---");
    let document = marks.last().map(|(_, line)| (line, 1)).filter(|_| message.contains("more than one document"));
    // So is a first key whose colon has no plain space behind it.
    let first = text.lines().zip(1..).find(|(line, _)| line.starts_with(char::is_alphabetic));
    let first = first.filter(|(line, _)| !line.contains(": ") && !line.trim_end().ends_with(':'));
    let key = key.or(first.map(|(_, line)| (line, 1)).filter(|_| message.contains("mapping values")));
    let at = key.or(bracket).or(document).or(error.location().map(|at| (at.line(), at.column())));
    let location = at.map_or(Location::File(file), |(line, column)| Location::Text(file, line as u32, column as u32));
    if let Some((_, limit)) = message.split_once("limit: ") {
        return Diagnostic::located(Code::Limit, location, limit);
    }
    if message.contains("repetition limit") || message.contains("recursion limit") {
        return Diagnostic::located(Code::Limit, location, "the file's aliases expand too far");
    }
    if message.contains("invalid type: enum") {
        return Diagnostic::located(Code::Yaml, location, "YAML takes a leading `!` for a tag")
            .help("put the value in quotes");
    }
    let line = at.and_then(|(line, _)| text.lines().nth(line.saturating_sub(1))).unwrap_or_default();
    let indent = &line[..line.len() - line.trim_start().len()];
    let diagnostic = Diagnostic::located(Code::Yaml, location, format!("this is not valid YAML: {message}"));
    if indent.contains('\t') {
        diagnostic.help("this line is indented with a tab; YAML takes only spaces")
    } else if line.starts_with("```") {
        diagnostic.help("remove the Markdown fence around the definition")
    } else if key.is_some() {
        diagnostic.help("write `key: value`, with a space behind the colon")
    } else if message.contains("more than one document") {
        diagnostic.help("a definition is one document; remove the `---` within it")
    } else if message.contains("expected ',' or") {
        diagnostic.help("this bracket is not closed, or text within it needs quotes")
    } else if message.contains("did not find expected key") || message.contains("expected '-'") {
        diagnostic.help("check the indentation: the entries of one list or map start in the same column")
    } else if message.contains("unknown escape") || message.contains("hexadecimal number") {
        diagnostic.help("within double quotes a backslash starts an escape; use single quotes")
    } else if message.contains("mapping values") || message.contains("cannot start any token") {
        diagnostic.help("put text in quotes if it has `: ` in it or starts with a sign, and check the indentation")
    } else {
        diagnostic
    }
}

impl Node {
    /// Removes each entry whose key is repeated or no name, and says so.
    pub fn drop_bad_keys(&mut self, errors: &mut Vec<Diagnostic>) {
        let mut seen = HashMap::new();
        match &mut self.kind {
            Kind::Scalar(_) => {}
            Kind::List(nodes) => nodes.iter_mut().for_each(|node| node.drop_bad_keys(errors)),
            Kind::Map(entries) => entries.retain_mut(|(key, value)| {
                let Kind::Scalar(name) = &key.kind else {
                    errors.push(Diagnostic::new(Code::Yaml, key.place, "a key must be a plain name"));
                    return false;
                };
                let first = *seen.entry(name.clone()).or_insert(key.place);
                if first != key.place {
                    let error = Diagnostic::new(Code::RepeatedName, key.place, format!("the key `{name}` is repeated"));
                    errors.push(error.related(first, "first given here").help("remove or rename one of them"));
                    return false;
                }
                value.drop_bad_keys(errors);
                true
            }),
        }
    }
}
