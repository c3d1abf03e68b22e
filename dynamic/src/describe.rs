//! What a model offers, as plain data: for lists, forms and completion.

use std::path::PathBuf;
use std::time::Duration;

use tagwire_codegen::ir::{self, Meaning, Presence, Role, Type};
use tagwire_runtime::Link;
use tagwire_runtime::access::Selector;

use crate::config::{Named, all_names};
use crate::{Kind, Model, value};

/// A model.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Description {
    /// What it is.
    pub doc: String,
    /// Its line settings and reply timeout.
    pub link: Link,
    /// The first is the default.
    pub framings: Vec<Framing>,
    /// What the user can state about a reader.
    pub settings: Vec<Field>,
    /// What the host can ask.
    pub commands: Vec<Command>,
    /// The events, and then the errors.
    pub others: Vec<Message>,
    /// How it reports tags, if it does.
    pub inventory: Option<Inventory>,
    /// How it takes an image, if it does.
    pub upload: Option<Upload>,
    /// What it can do to a tag, if anything.
    pub access: Option<Access>,
    /// The values of its configuration, with `power` and `region` first if it has them.
    pub config: Vec<Field>,
    /// Whether it has a command that makes changes of those outlast a restart.
    pub can_store_config: bool,
    /// How many examples its definition has. They have all passed.
    pub examples: usize,
    /// The files that it was read from.
    pub files: Vec<PathBuf>,
    /// What it would have inherited but can't use, each with the reason.
    pub left_out: Vec<String>,
    /// How it may lose tags, in words.
    pub warnings: Vec<String>,
    /// What is amiss only in the crate that is generated from it.
    pub crate_warnings: Vec<String>,
}

/// The frames on one kind of connection.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Framing {
    /// Its name.
    pub name: String,
    /// What it is for.
    pub doc: String,
    /// Whether the reader speaks it on its own TCP port.
    pub is_for_tcp: bool,
}

/// Something that the host can ask.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Command {
    /// Its name.
    pub name: String,
    /// What it does.
    pub doc: String,
    /// Whether it can't be undone.
    pub is_irreversible: bool,
    /// Its request, and its item and its reply if it has them.
    pub messages: Vec<Message>,
    /// The limits that span its request's fields.
    pub rules: Vec<Rule>,
}

/// A limit that spans several fields.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Rule {
    /// The dotted name of the field that it is about.
    pub field: String,
    /// What it says, for people.
    pub text: String,
}

/// A message.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Message {
    /// Its name, or its command's.
    pub name: String,
    /// What it is.
    pub kind: Kind,
    /// What it means.
    pub doc: String,
    /// Its fields, with those of its structs and choices. Reserved ones are left out.
    pub fields: Vec<Field>,
}

/// A field or a setting.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Field {
    /// Its dotted name. `N` stands for the number of a list's element.
    pub name: String,
    /// What it is.
    pub doc: String,
    /// Its type, unit, range, default and condition, such as `u8, dBm, 0..=30`.
    pub facts: String,
    /// The names that it takes: a coded value's, a boolean's, or those of a choice's alternatives.
    pub names: Vec<String>,
}

/// How a model reports tags.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Inventory {
    /// What is sent once, at the start.
    pub start: Vec<Step>,
    /// What is sent again and again.
    pub round: Vec<Step>,
    /// What is sent once, at the end.
    pub stop: Vec<Step>,
    /// Whether tags can come unasked.
    pub has_events: bool,
    /// How to stop a reader that reports tags by itself, in words.
    pub stop_hint: Option<String>,
}

/// A request of an inventory.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Step {
    /// Its command's name.
    pub command: String,
    /// How long its answer may take.
    pub timeout: Duration,
    /// Whether it is sent with the model's present settings.
    #[doc(hidden)]
    pub is_sent: bool,
}

/// What a model can do to a tag.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Access {
    /// In the words of the command: `read`, `write`, `set-epc`, `set-password`, `lock`, `unlock` and `kill`.
    pub operations: Vec<&'static str>,
    /// Whether it can pick one tag from several.
    pub can_select: bool,
    /// Whether it can give a tag its password.
    pub takes_password: bool,
    /// What a user must know of how it tells tags apart.
    pub caveat: Option<&'static str>,
}

/// How a model takes an image.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Upload {
    /// The bytes in each chunk but the last.
    pub chunk: usize,
    /// The largest image.
    pub limit: usize,
    /// Whether a request follows the last chunk.
    pub has_finish: bool,
    /// Whether it can't be undone.
    pub is_irreversible: bool,
}

impl Model {
    /// What it offers.
    pub fn describe(&self) -> Description {
        let model = self.ir();
        let framing = |own: &ir::Framing| Framing {
            name: own.name.clone(),
            doc: own.about.doc.clone(),
            is_for_tcp: own.is_for_tcp(),
        };
        let others = model.messages_of(Kind::Event).chain(model.messages_of(Kind::Error));
        let upload = |own: &ir::Upload| Upload {
            chunk: own.chunk,
            limit: own.limit,
            has_finish: own.finish.is_some(),
            is_irreversible: own
                .finish
                .iter()
                .chain([&own.request])
                .any(|step| model.commands[step.command].irreversible),
        };
        Description {
            doc: model.about.doc.clone(),
            link: model.link,
            framings: model.framings.iter().map(framing).collect(),
            settings: model.settings.iter().flat_map(|setting| fields(model, "", &setting.field)).collect(),
            commands: model.commands.iter().map(|own| command(model, own)).collect(),
            others: others.map(|(id, _)| message(model, id)).collect(),
            inventory: model.reports_tags().then(|| self.describe_inventory()),
            upload: model.upload.as_ref().map(upload),
            access: model.access.as_ref().map(|own| Access {
                operations: own.operations(),
                can_select: own.limits.selector != Selector::None,
                takes_password: own.takes_password(),
                caveat: own.caveat(),
            }),
            config: config(model),
            can_store_config: model.config.blocks.iter().any(|block| block.store.is_some()),
            examples: model.examples.len(),
            files: model.files.clone(),
            left_out: model.left_out.clone(),
            warnings: model.warnings.clone(),
            crate_warnings: model.bulky_errors(),
        }
    }

    /// One command. The error names the nearest, if there is none of this name.
    pub fn describe_command(&self, name: &str) -> Result<Command, crate::Error> {
        let id = self.engine().command(name).map_err(crate::Error::Choice)?;
        Ok(command(self.ir(), &self.ir().commands[id]))
    }

    fn describe_inventory(&self) -> Inventory {
        let (model, own) = (self.ir(), &self.ir().inventory);
        let step = |step: &ir::Step| {
            let ir::Command { name, timeout, .. } = &model.commands[step.request.command];
            let is_sent = self.engine().is_sent(step, &Default::default()).unwrap_or(false);
            Step { command: name.clone(), timeout: timeout.unwrap_or(model.link.timeout), is_sent }
        };
        let [start, round, stop] = [&own.start, &own.round, &own.stop].map(|steps| steps.iter().map(step).collect());
        let has_events = model.messages_of(Kind::Event).any(|(_, event)| event.has_tags);
        Inventory { start, round, stop, has_events, stop_hint: own.stop_hint.clone() }
    }
}

fn config(model: &ir::Model) -> Vec<Field> {
    let uniform = |name: &str, doc: &str, facts, names: &[&str]| {
        let names = names.iter().map(|own| own.to_string()).collect();
        Field { name: name.to_owned(), doc: doc.to_owned(), facts, names }
    };
    let ir::Config { power, region, .. } = &model.config;
    let power = power.as_ref().map(|own| uniform("power", "The transmit power.", own.describe(), &[]));
    let region = region.as_ref().map(|own| uniform("region", "The radio's region.", own.names.join(", "), &own.names));
    let is_only_power = |own: &Named| {
        model
            .config
            .power
            .as_ref()
            .is_some_and(|power| (power.block, &power.paths[..]) == (own.block, &[own.path.clone()][..]))
    };
    let is_other = |own: &Named| !(own.is_region(model) || is_only_power(own) || own.name == "power");
    let others = all_names(model).into_iter().filter(is_other).map(|own| {
        let notes =
            [(!own.can_change(model)).then_some("read only"), own.can_cut_line(model).then_some("can cut the line")];
        let facts = [Some(own.ty.describe(model)), own.field.describe_unit(), own.field.describe_range()];
        let facts = facts.into_iter().chain(notes.map(|note| note.map(str::to_owned))).flatten();
        let facts = facts.filter(|fact| !fact.is_empty()).collect::<Vec<_>>().join(", ");
        Field { names: names(model, own.ty), name: own.name, doc: own.field.about.doc.clone(), facts }
    });
    power.into_iter().chain(region).chain(others).collect()
}

fn command(model: &ir::Model, own: &ir::Command) -> Command {
    Command {
        name: own.name.clone(),
        doc: own.about.doc.clone(),
        is_irreversible: own.irreversible,
        messages: [own.request].into_iter().chain(own.own_answers()).map(|id| message(model, id)).collect(),
        rules: rules(model, "", &Type::Struct(model.messages[own.request].body)),
    }
}

fn message(model: &ir::Model, id: ir::MessageId) -> Message {
    let ir::Message { name, kind, about, .. } = &model.messages[id];
    let fields = model.body(id).fields.iter().flat_map(|field| fields(model, "", field)).collect();
    Message { name: name.clone(), kind: *kind, doc: about.doc.clone(), fields }
}

/// What the dotted names within a field begin with.
fn within(prefix: &str, field: &ir::Field) -> String {
    format!("{prefix}{}.{}", field.name, if matches!(field.ty, Type::List(..)) { "N." } else { "" })
}

fn rules(model: &ir::Model, prefix: &str, ty: &Type) -> Vec<Rule> {
    let own = ty.inner_struct(model).into_iter().flat_map(|layout| {
        layout.rules.iter().map(|rule| Rule {
            field: prefix.to_owned() + &model.dotted(&layout.fields, &rule.subject),
            text: rule.describe(),
        })
    });
    let members = ty.element().members(model).iter();
    own.chain(members.flat_map(|field| rules(model, &within(prefix, field), &field.ty))).collect()
}

fn names(model: &ir::Model, ty: &Type) -> Vec<String> {
    match (ty, ty.number().map(|number| number.meaning)) {
        (Type::Choice(choice), _) => choice.alternatives.iter().map(|own| own.name.clone()).collect(),
        (_, Some(Meaning::Enum(id))) => model.enums[id].values.iter().map(|own| own.name.clone()).collect(),
        (_, Some(Meaning::Boolean)) => vec!["false".to_owned(), "true".to_owned()],
        _ => Vec::new(),
    }
}

/// A field, and those within it.
fn fields(model: &ir::Model, prefix: &str, field: &ir::Field) -> Vec<Field> {
    if !field.is_visible() || field.role == Role::Reserved {
        return Vec::new();
    }
    let in_wire_units = ir::Field { unit: None, scale: None, ..field.clone() };
    let default =
        field.default.as_ref().map(|own| format!("default {}", value::shown(model, &in_wire_units, &field.ty, own)));
    let facts = [
        Some(field.ty.describe(model)),
        field.describe_unit(),
        field.describe_range(),
        default,
        field.describe_presence(),
    ];
    let facts = facts.into_iter().flatten().filter(|fact| !fact.is_empty()).collect::<Vec<_>>().join(", ");
    let (name, doc) = (format!("{prefix}{}", field.name), field.about.doc.clone());
    let own = Field { name, doc, facts, names: names(model, &field.ty) };
    let says_nothing = matches!(field.ty, Type::Struct(_)) && field.presence == Presence::Always;
    let members =
        field.ty.element().members(model).iter().flat_map(|member| fields(model, &within(prefix, field), member));
    (!says_nothing).then_some(own).into_iter().chain(members).collect()
}
