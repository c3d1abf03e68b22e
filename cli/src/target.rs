//! The model that a command works on, and requests as the command line writes them.

use anyhow::{Result, anyhow};
use tagwire_dynamic::{Caution, Error, Model, Request, text};

use crate::failure::{note, usage, warn};
use crate::show::shell_word;

/// A model, and the choices that go with it.
#[derive(Debug, Clone, clap::Args)]
pub struct Target {
    /// A built-in model (see `tagwire list`), or the path of a definition. With a `--port`, `auto` probes for it.
    pub model: String,
    #[command(flatten)]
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
    /// Whether the model is to be probed for. A definition in a file of that name goes first.
    pub fn is_auto(&self) -> bool {
        self.model == "auto" && !std::path::Path::new("auto").is_file()
    }

    /// The model, with the choices made.
    pub fn load(&self) -> Result<Model> {
        if self.is_auto() {
            return Err(usage("`auto` needs a reader to probe; `tagwire detect` finds the model of a capture"));
        }
        self.choices.apply(Model::open(&self.model).map_err(mistake)?)
    }

    /// A request to `model`, which was loaded from here. Values outside the manual's ranges are refused unless `force`.
    pub fn request(&self, model: &Model, command: &str, fields: &[String], force: bool) -> Result<Request> {
        let request = model.request(command, fields).map_err(|error| self.field_mistake(model, error))?;
        if !force {
            request.validate().map_err(|outside| anyhow!("{outside}; `--force` uses it anyway"))?;
        }
        for caution in request.cautions() {
            let tell = if matches!(caution, Caution::WireUnits(_)) { note } else { warn };
            tell(&caution.to_string());
        }
        Ok(request)
    }

    /// The model as it stands after the request that `--reply-to` gives.
    pub fn replying_to(&self, model: &Model, request: &str) -> Result<Model> {
        let mut words = request.split_whitespace();
        let command = words.next().ok_or_else(|| usage("`--reply-to` needs a command"))?;
        model.replying_to(command, words).map_err(|error| self.field_mistake(model, error))
    }

    fn field_mistake(&self, model: &Model, error: Error) -> anyhow::Error {
        let name = if self.is_auto() { model.name() } else { &self.model };
        match error {
            Error::Field(_) => usage(format!("{error}\n`tagwire list {}` shows the fields", shell_word(name))),
            Error::Incomplete { .. } => usage(format!("{error} to `--reply-to`")),
            other => mistake(other),
        }
    }
}

impl Choices {
    /// The model, with these choices made.
    pub fn apply(&self, mut model: Model) -> Result<Model> {
        if let Some(framing) = &self.framing {
            model = model.with_framing(framing).map_err(mistake)?;
        }
        for setting in &self.settings {
            let (name, value) =
                setting.split_once('=').ok_or_else(|| usage(format!("`--set {setting}` is not NAME=VALUE")))?;
            model = model.with_setting(name, value).map_err(mistake)?;
        }
        Ok(model)
    }
}

/// The model, for the reader that `--address` names.
pub fn addressed(model: Model, address: Option<u64>) -> Result<Model> {
    address.into_iter().try_fold(model, Model::with_address).map_err(mistake)
}

/// An error that the command line's words have led to.
pub fn mistake(error: Error) -> anyhow::Error {
    match error {
        Error::Definition(diagnostics) => diagnostics.into(),
        Error::Choice(_) => usage(error),
        other => other.into(),
    }
}

/// Reads a number in decimal or `0x` hex, for clap.
pub fn number(text: &str) -> Result<u64, String> {
    u64::try_from(text::number(text)?).map_err(|_| format!("`{text}` is negative"))
}
