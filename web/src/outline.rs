//! What the page's controls and forms are made from.

use serde::Serialize;
use tagwire_dynamic::runtime::Parity;
use tagwire_dynamic::text::visible;
use tagwire_dynamic::{Kind, Model, describe};
use tsify::Tsify;

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Outline {
    name: String,
    link: Link,
    framings: Vec<String>,
    settings: Vec<Field>,
    commands: Vec<Command>,
    reports_tags: bool,
    examples: usize,
    /// What `tagwire check` says of a definition that passes.
    warnings: Vec<String>,
}

/// As Web Serial takes it.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Link {
    baud_rate: u32,
    #[tsify(type = "7 | 8")]
    data_bits: u8,
    #[tsify(type = "1 | 2")]
    stop_bits: u8,
    #[tsify(type = r#""none" | "even" | "odd""#)]
    parity: &'static str,
}

#[derive(Serialize, Tsify)]
pub struct Command {
    name: String,
    doc: String,
    fields: Vec<Field>,
}

#[derive(Serialize, Tsify)]
pub struct Field {
    /// Its dotted name, in which `N` stands for the number of a list's element.
    name: String,
    doc: String,
    facts: String,
    names: Vec<String>,
}

impl Outline {
    pub fn of(model: &Model) -> Self {
        let about = model.describe();
        let parity = match about.link.parity {
            Parity::Even => "even",
            Parity::Odd => "odd",
            _ => "none",
        };
        let (data_bits, stop_bits) = (about.link.data_bits, about.link.stop_bits);
        Self {
            name: model.name().to_owned(),
            link: Link { baud_rate: about.link.baud, data_bits, stop_bits, parity },
            framings: about.framings.into_iter().map(|framing| framing.name).collect(),
            settings: about.settings.into_iter().map(field).collect(),
            commands: about.commands.into_iter().map(command).collect(),
            reports_tags: about.inventory.is_some(),
            examples: about.examples,
            warnings: [about.left_out, about.warnings, about.crate_warnings].concat(),
        }
    }
}

fn command(describe::Command { name, doc, messages, .. }: describe::Command) -> Command {
    let fields = messages.into_iter().filter(|own| own.kind == Kind::Request).flat_map(|own| own.fields);
    Command { name, doc: visible(&doc), fields: fields.map(field).collect() }
}

fn field(describe::Field { name, doc, facts, names, .. }: describe::Field) -> Field {
    Field { name, doc: visible(&doc), facts: visible(&facts), names }
}
