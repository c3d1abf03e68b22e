//! A model's reference page.

mod abilities;
mod fields;
mod frames;
mod messages;

use crate::ir::*;
use crate::markdown::{cell, escape};
use crate::output::Output;

/// The page, in Markdown.
pub fn reference(definition: &crate::Definition, command: &str) -> Output {
    let model = definition.model();
    let mut page =
        Page { model, blocks: Vec::new(), subject: String::new(), assumptions: Vec::new(), errata: Vec::new() };
    page.introduction();
    page.frames();
    page.settings();
    page.commands();
    page.lone_messages("Events", Kind::Event);
    page.lone_messages("Errors", Kind::Error);
    page.procedures();
    page.tag_access();
    page.configuration();
    page.probing();
    page.types();
    page.strays();
    page.caveats();
    let (origin, text) = (format!(". Run `{command}` to write it again."), page.blocks.join("\n\n") + "\n");
    Output::new(format!("{}.md", model.name), ("<!--", " -->"), &origin, &text)
}

struct Page<'m> {
    model: &'m Model,
    /// Headings, paragraphs, tables and code, in Markdown.
    blocks: Vec<String>,
    /// A link to the entry being written.
    subject: String,
    /// Each assumption met so far, with the subjects that make it.
    assumptions: Vec<(String, Vec<String>)>,
    /// The rows of the table of errata.
    errata: Vec<[String; 4]>,
}

impl Page<'_> {
    fn section(&mut self, title: &str) {
        self.blocks.push(format!("## {title}"));
        self.subject = format!("[{title}](#{})", title.to_lowercase().replace(' ', "-"));
    }

    /// Starts the entry of a named thing. Its kind keeps its anchor apart from the others of that name.
    fn entry(&mut self, name: &str, kind: &str, about: &About) {
        self.blocks.push(format!("### `{name}` {kind}"));
        self.subject = link(name, kind);
        let text = self.about(about);
        self.paragraph(text);
    }

    fn paragraph(&mut self, markdown: String) {
        self.blocks.extend((!markdown.is_empty()).then_some(markdown));
    }

    /// Leaves out a table without rows, and columns without text.
    fn table<const N: usize>(&mut self, titles: [&str; N], rows: Vec<[String; N]>) {
        let used: Vec<usize> = (0..N).filter(|&column| rows.iter().any(|row| !row[column].is_empty())).collect();
        let line = |text: &dyn Fn(usize) -> String| {
            format!("| {} |", used.iter().map(|&column| text(column)).collect::<Vec<_>>().join(" | "))
        };
        let mut lines = vec![line(&|column| titles[column].to_owned()), line(&|_| "---".to_owned())];
        lines.extend(rows.iter().map(|row| line(&|column| cell(&row[column]))));
        self.blocks.extend((!used.is_empty()).then(|| lines.join("\n")));
    }

    /// The doc and the assumption as Markdown. The assumption is also kept for the list at the end.
    fn about(&mut self, about: &About) -> String {
        let Some(assumed) = about.assumed.as_deref().map(escape) else { return escape(&about.doc) };
        match self.assumptions.iter_mut().find(|(known, _)| *known == assumed) {
            Some((_, subjects)) if subjects.contains(&self.subject) => {}
            Some((_, subjects)) => subjects.push(self.subject.clone()),
            None => self.assumptions.push((assumed.clone(), vec![self.subject.clone()])),
        }
        sentences([escape(&about.doc), format!("**Assumed:** {assumed}")])
    }

    fn introduction(&mut self) {
        let model = self.model;
        self.blocks.push(format!("# `{}`", model.name));
        self.subject = "The whole model".to_owned();
        let about = self.about(&model.about);
        self.paragraph(about);
        self.blocks.extend(model.source.as_deref().map(|source| format!("**Source:** {}", escape(source))));
        let link = &model.link;
        let parity = format!("{:?}", link.parity);
        let port = link.port.map_or(String::new(), |port| format!(" Its usual TCP port is {port}."));
        let line =
            format!("The line runs at {} baud, {}{}{}. ", link.baud, link.data_bits, &parity[..1], link.stop_bits);
        let line = if model.framings.iter().all(Framing::is_for_tcp) { "" } else { &line };
        self.paragraph(format!("{line}A reply may take {}.{port}", humantime::format_duration(link.timeout)));
        self.command_lines();
        self.paragraph(
            "Fields are listed in wire order. Numbers are big-endian unless their type ends in `le`, and bit fields \
             run from the top bit down. In examples, `>` marks a frame from the host and `<` one from the reader; \
             its values follow, in wire units."
                .to_owned(),
        );
    }

    /// Lines to copy, for each way of reaching the reader.
    fn command_lines(&mut self) {
        let model = self.model;
        let is_built_in = crate::built_in_models().any(|name| name == model.name);
        let target = if is_built_in { model.name.clone() } else { format!("{}.yaml", model.name) };
        let is_plain = |command: &&Command| {
            let is_given = |field: &Field| !field.is_visible() || field.default.is_some();
            !command.irreversible
                && command.name.starts_with("get_")
                && model.body(command.request).fields.iter().all(is_given)
        };
        let mut lines = vec![format!("tagwire list {target}")];
        for (index, framing) in model.framings.iter().enumerate() {
            let choice = if index == 0 { String::new() } else { format!(" --framing {}", framing.name) };
            let address = model.link.port.map_or("PORT".to_owned(), |port| port.to_string());
            let port = if framing.is_for_tcp() { format!("tcp://HOST:{address}") } else { "/dev/ttyUSB0".to_owned() };
            let reader = format!("{target}{choice} --port {port}");
            lines.extend(
                model.commands.iter().find(is_plain).map(|command| format!("tagwire call {reader} {}", command.name)),
            );
            lines.extend(model.reports_tags().then(|| format!("tagwire inventory {reader} --for 10s")));
        }
        self.blocks.push(format!("```sh\n{}\n```", lines.join("\n")));
        if model.framings.iter().skip(1).any(Framing::is_for_tcp) {
            self.paragraph("**Over TCP the reader needs `--framing tcp`.** Without that it doesn't answer.".to_owned());
        }
    }

    fn caveats(&mut self) {
        let (errata, assumptions) = (std::mem::take(&mut self.errata), std::mem::take(&mut self.assumptions));
        if !errata.is_empty() {
            self.section("Errata");
            self.table(["Where", "Source", "Printed", "What is wrong"], errata);
        }
        if !assumptions.is_empty() {
            self.section("Assumptions");
            self.paragraph("No document confirms these.".to_owned());
            let rows = assumptions.into_iter().map(|(text, subjects)| [subjects.join(", "), text]);
            self.table(["Where", "Assumed"], rows.collect());
        }
    }
}

fn link(name: &str, kind: &str) -> String {
    format!("[`{name}`](#{name}-{kind})")
}

/// Joins those that are not empty.
fn sentences(all: impl IntoIterator<Item = String>) -> String {
    all.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" ")
}

/// In hex, with as many digits as its field has.
fn hex_number(value: impl std::fmt::UpperHex, bits: u32) -> String {
    format!("0x{value:0width$X}", width = bits.div_ceil(4) as usize)
}

fn written(write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut text = Vec::new();
    write(&mut text);
    String::from_utf8_lossy(&text).into_owned()
}

fn json_code(json: &str) -> String {
    // Within a JSON string this escape means the same, and it can't end the code.
    format!("`{}`", json.replace('`', "\\u0060"))
}
