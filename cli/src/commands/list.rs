//! `tagwire list`

use std::fmt::Write;

use anyhow::Result;
use tagwire_codegen::built_in_models;
use tagwire_codegen::ir::*;

use crate::target::{self, Choices};
use crate::{show, stdout};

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
        for name in built_in_models() {
            writeln!(text, "{name:<8} {}", first_sentence(&target::definition(name)?.model().about.doc))?;
        }
        return stdout::print(&text);
    };
    let engine = arguments.choices.apply(&target::definition(name)?)?;
    let model = engine.model();
    if let Some(only) = &arguments.command {
        command(&mut text, model, &model.commands[engine.command(only).map_err(crate::failure::usage)?])?;
        return stdout::print(text.trim_start());
    }
    let link = &model.link;
    let parity = &format!("{:?}", link.parity)[..1];
    writeln!(text, "{}: {}", model.name, model.about.doc)?;
    writeln!(
        text,
        "{} baud, {}{parity}{}; replies within {:?}",
        link.baud, link.data_bits, link.stop_bits, link.timeout
    )?;
    if model.framings.len() > 1 {
        writeln!(text, "\nFramings (--framing), the default first")?;
        model.framings.iter().try_for_each(|framing| {
            writeln!(text, "{}", format!("  {:<12} {}", framing.name, framing.about.doc).trim_end())
        })?;
    }
    if !model.settings.is_empty() {
        writeln!(text, "\nSettings (--set)")?;
        fields(&mut text, model, "", &model.settings.iter().map(|setting| setting.field.clone()).collect::<Vec<_>>())?;
    }
    model.commands.iter().try_for_each(|own| command(&mut text, model, own))?;
    for (index, message) in model.messages_of(Kind::Event).chain(model.messages_of(Kind::Error)) {
        writeln!(text, "\n{} ({})  {}", message.name, message.kind.name(), message.about.doc)?;
        fields(&mut text, model, "", &model.body(index).fields)?;
    }
    stdout::print(&text)
}

fn first_sentence(doc: &str) -> &str {
    doc.find(". ").map_or(doc, |end| &doc[..=end])
}

fn command(text: &mut String, model: &Model, command: &Command) -> Result<()> {
    let warning = if command.irreversible { " It can't be undone." } else { "" };
    writeln!(text, "\n{}  {}{warning}", command.name, command.about.doc)?;
    for message in [Some(command.request), command.item, command.reply()].into_iter().flatten() {
        if model.body(message).fields.iter().any(Field::is_visible) {
            writeln!(text, "  {}", model.messages[message].kind.name())?;
            fields(text, model, "", &model.body(message).fields)?;
        }
    }
    let rules = rules(model, model.body(command.request), "");
    if !rules.is_empty() {
        writeln!(text, "  rules\n    {}", rules.join("\n    "))?;
    }
    Ok(())
}

/// The limits that span a request's fields, each behind the dotted name of the field that it is about.
fn rules(model: &Model, own: &Struct, prefix: &str) -> Vec<String> {
    fn within(model: &Model, field: &Field, prefix: &str) -> Vec<String> {
        let prefix = format!("{prefix}{}.", field.name);
        match &field.ty {
            Type::Struct(index) => rules(model, &model.structs[*index], &prefix),
            Type::List(element, _) if let Type::Struct(index) = **element => {
                rules(model, &model.structs[index], &format!("{prefix}N."))
            }
            other => other.members(model).iter().flat_map(|member| within(model, member, &prefix)).collect(),
        }
    }
    let described = own.rules.iter().map(|rule| {
        let path: Vec<_> = model.walk(&own.fields, &rule.subject).iter().map(|field| field.name.as_str()).collect();
        format!("{:<28} {}", prefix.to_owned() + &path.join("."), rule.describe())
    });
    described.chain(own.fields.iter().flat_map(|field| within(model, field, prefix))).collect()
}

/// Each field by the dotted name that the command line gives it.
fn fields(text: &mut String, model: &Model, prefix: &str, all: &[Field]) -> Result<()> {
    for field in all.iter().filter(|field| field.is_visible() && field.role != Role::Reserved) {
        let name = format!("{prefix}{}", field.name);
        let default = field
            .default
            .as_ref()
            .map(|default| show::value(model, &Field { unit: None, scale: None, ..field.clone() }, &field.ty, default));
        let facts = [
            Some(field.ty.describe(model)),
            field.describe_unit(),
            field.describe_range(),
            default.map(|default| format!("default {default}")),
        ];
        let facts: Vec<_> =
            facts.into_iter().chain([field.describe_presence()]).flatten().filter(|fact| !fact.is_empty()).collect();
        if !matches!(field.ty, Type::Struct(_)) || field.presence != Presence::Always {
            writeln!(text, "    {name:<28} {}", facts.join(", "))?;
        }
        match &field.ty {
            Type::List(element, _) => fields(text, model, &format!("{name}.N."), element.members(model))?,
            other => fields(text, model, &format!("{name}."), other.members(model))?,
        }
    }
    Ok(())
}
