//! `tagwire list`

use std::fmt::Write;

use anyhow::Result;
use tagwire_dynamic::Model;
use tagwire_dynamic::describe::{Command, Field, Rule};

use crate::stdout;
use crate::target::{Choices, mistake};

#[derive(clap::Args)]
pub struct Arguments {
    /// A built-in model, or the path of a definition
    model: Option<String>,
    /// Show only this command
    command: Option<String>,
    #[command(flatten)]
    choices: Choices,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut text = String::new();
    let Some(name) = &arguments.model else {
        let width = Model::built_in_names().map(str::len).max().unwrap_or(0) + 1;
        for name in Model::built_in_names() {
            writeln!(text, "{name:<width$} {}", first_sentence(&Model::open(name)?.describe().doc))?;
        }
        return stdout::print(&text);
    };
    let opened = arguments.choices.apply(Model::open(name).map_err(mistake)?)?;
    if let Some(only) = &arguments.command {
        command(&mut text, &opened.describe_command(only).map_err(mistake)?)?;
        return stdout::print(text.trim_start());
    }
    let model = opened.describe();
    let link = &model.link;
    let parity = &format!("{:?}", link.parity)[..1];
    writeln!(text, "{}: {}", opened.name(), model.doc)?;
    writeln!(
        text,
        "{} baud, {}{parity}{}; replies within {:?}",
        link.baud, link.data_bits, link.stop_bits, link.timeout
    )?;
    if model.framings.len() > 1 {
        writeln!(text, "\nFramings (--framing), the default first")?;
        model.framings.iter().try_for_each(|framing| {
            writeln!(text, "{}", format!("  {:<12} {}", framing.name, framing.doc).trim_end())
        })?;
    }
    if !model.settings.is_empty() {
        writeln!(text, "\nSettings (--set)")?;
        fields(&mut text, &model.settings)?;
    }
    match &model.access {
        Some(access) => {
            writeln!(text, "\nTag access (tagwire tag): {}", access.operations.join(", "))?;
            access.caveat.iter().try_for_each(|caveat| writeln!(text, "  {caveat}"))?;
        }
        None => writeln!(text, "\nTag access (tagwire tag): none")?,
    }
    if !model.config.is_empty() {
        writeln!(text, "\nConfiguration (tagwire config)")?;
        fields(&mut text, &model.config)?;
    }
    model.commands.iter().try_for_each(|own| command(&mut text, own))?;
    for message in &model.others {
        writeln!(text, "\n{} ({})  {}", message.name, message.kind.name(), message.doc)?;
        fields(&mut text, &message.fields)?;
    }
    stdout::print(&text)
}

fn first_sentence(doc: &str) -> &str {
    doc.find(". ").map_or(doc, |end| &doc[..=end])
}

fn command(text: &mut String, command: &Command) -> Result<()> {
    let warning = if command.is_irreversible { " It can't be undone." } else { "" };
    writeln!(text, "\n{}  {}{warning}", command.name, command.doc)?;
    for message in command.messages.iter().filter(|message| !message.fields.is_empty()) {
        writeln!(text, "  {}", message.kind.name())?;
        fields(text, &message.fields)?;
    }
    if !command.rules.is_empty() {
        writeln!(text, "  rules")?;
    }
    command.rules.iter().try_for_each(|Rule { field, text: rule, .. }| row(text, field, rule))
}

fn fields(text: &mut String, all: &[Field]) -> Result<()> {
    all.iter().try_for_each(|field| row(text, &field.name, &field.facts))
}

fn row(text: &mut String, name: &str, facts: &str) -> Result<()> {
    Ok(writeln!(text, "    {name:<28} {facts}")?)
}
