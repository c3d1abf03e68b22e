//! The model that a command works on, and requests as the command line writes them.

use std::path::Path;

use anyhow::Result;
use tagwire_codegen::interpret::{Input, Interpreter, Leaf, fill_field, fill_value, leaves, zero_value};
use tagwire_codegen::ir::*;
use tagwire_codegen::{Definition, built_in_models, literal, suggest};

use crate::failure::{note, usage, warn};
use crate::show::shell_word;

/// A model, and the choices that go with it.
#[derive(Debug, Clone, clap::Args)]
pub struct Target {
    /// A built-in model (see `tagwire list`), or the path of a definition
    pub model: String,
    #[command(flatten)]
    #[allow(missing_docs)]
    pub choices: Choices,
}

/// What the user states about a reader.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct Choices {
    /// One of the model's framings, if not its first
    #[arg(long, value_name = "NAME")]
    pub framing: Option<String>,
    /// States one of the model's settings
    #[arg(long = "set", value_name = "NAME=VALUE")]
    pub settings: Vec<String>,
}

impl Target {
    /// An interpreter for the model, with the choices made.
    pub fn load(&self) -> Result<Interpreter> {
        self.choices.apply(&definition(&self.model)?)
    }
}

impl Choices {
    /// An interpreter for a definition, with these choices made.
    pub fn apply(&self, definition: &Definition) -> Result<Interpreter> {
        let mut engine = Interpreter::new(definition.model().clone());
        if let Some(framing) = &self.framing {
            engine.use_framing(framing).map_err(usage)?;
        }
        for setting in &self.settings {
            let (name, value) =
                setting.split_once('=').ok_or_else(|| usage(format!("`--set {setting}` is not NAME=VALUE")))?;
            engine.set(name, value).map_err(usage)?;
        }
        Ok(engine)
    }
}

/// The built-in definition of this name, or else the one at this path.
pub fn definition(model: &str) -> Result<Definition> {
    if let Some(built_in) = Definition::built_in(model) {
        return Ok(built_in?);
    }
    if Path::new(model).is_file() || model.contains(['/', '\\', '.']) {
        return Ok(Definition::load(model)?);
    }
    let own = Path::new(model).with_extension("yaml");
    let help = if own.is_file() {
        Some(format!("did you mean `{}`?", own.display()))
    } else {
        suggest(model, built_in_models())
    };
    Err(usage(format!("there is no model `{model}`; {}", help.unwrap_or_default())))
}

/// A command's index and its request's values, from its name and `FIELD=VALUE` words.
///
/// `target` is where `engine` came from. Values outside the manual's ranges are refused unless `force`.
pub fn request(
    target: &Target,
    engine: &Interpreter,
    name: &str,
    fields: &[String],
    force: bool,
) -> Result<(CommandId, Value<'static>)> {
    let command = engine.command(name).map_err(usage)?;
    let message = engine.model().commands[command].request;
    let value =
        Input::from_assignments(fields.iter().map(String::as_str)).and_then(|input| engine.fill(message, &input));
    let value = value
        .map_err(|error| usage(format!("{error}\n`tagwire list {}` shows the fields", shell_word(&target.model))))?;
    if !force {
        engine.validate(message, &value).map_err(|outside| anyhow::anyhow!("{outside}; `--force` uses it anyway"))?;
    }
    advise(engine, message, &value, fields);
    Ok((command, value))
}

/// Tells of typed fields that are allowed, but may not do what was meant.
fn advise(engine: &Interpreter, message: MessageId, value: &Value, fields: &[String]) {
    let typed: Vec<_> = fields.iter().filter_map(|field| field.split_once('=')).collect();
    let is_within = |inner: &str, outer: &str| {
        inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    for (name, need) in engine.idle_fields(message, value) {
        if typed.iter().any(|(own, text)| !text.is_empty() && (is_within(own, &name) || is_within(&name, own))) {
            warn(&format!("`{name}` changes nothing, as the reader ignores it unless `{need}`"));
        }
    }
    for Leaf { name, field, .. } in leaves(engine.model(), &engine.model().body(message).fields, value.many()) {
        let bare = typed.iter().find(|(own, _)| *own == name).and_then(|(_, text)| literal::number(text).ok());
        if let Some((number, (other, _))) = bare.and_then(|number| Some((number, field.other_reading(number)?))) {
            let meant = field.in_units(number);
            note(&format!("`{name}={number}` is in wire units, and means {meant}; `{name}={other}` is another value"));
        }
    }
}

/// The interpreter as it stands after the request that `--reply-to` gives.
pub fn replying_to(target: &Target, engine: &Interpreter, request: &str) -> Result<Interpreter> {
    let words: Vec<String> = request.split_whitespace().map(str::to_owned).collect();
    let (name, fields) = words.split_first().ok_or_else(|| usage("`--reply-to` needs a command"))?;
    let (command, value) = answered_request(target, engine, name, fields)?;
    Ok(engine.after(&engine.request(command, value)))
}

/// As [`request`], but fields that its answers don't depend on can be left out.
pub fn answered_request(
    target: &Target,
    engine: &Interpreter,
    name: &str,
    fields: &[String],
) -> Result<(CommandId, Value<'static>)> {
    let (model, command) = (engine.model(), engine.command(name).map_err(usage)?);
    let Input::Map(given) = Input::from_assignments(fields.iter().map(String::as_str)).map_err(usage)? else {
        return request(target, engine, name, fields, true);
    };
    let body = &model.body(model.commands[command].request).fields;
    if given.iter().any(|(name, _)| body.iter().all(|field| field.name != *name)) {
        return request(target, engine, name, fields, true);
    }
    let value = |(index, field): (FieldId, &Field)| match given.iter().find(|(name, _)| *name == field.name) {
        Some((_, input)) => {
            fill_field(model, field, input).map_err(|error| usage(format!("`{}`: {error}", field.name)))
        }
        None if field.default.is_none()
            && model.carried.iter().any(|carried| carried.command == command && carried.path[0] == index) =>
        {
            let nested = fill_value(model, &field.ty, &Input::Map(Vec::new()));
            nested.map_err(|_| {
                usage(format!(
                    "the answers to `{name}` depend on its `{0}`; add `{0}=VALUE` to `--reply-to`",
                    field.name
                ))
            })
        }
        None => Ok(zero_value(model, field)),
    };
    Ok((command, Value::Many(body.with_ids().map(value).collect::<Result<_>>()?)))
}

/// Reads a number in decimal or `0x` hex, for clap.
pub fn number(text: &str) -> Result<u64, String> {
    u64::try_from(literal::number(text)?).map_err(|_| format!("`{text}` is negative"))
}
