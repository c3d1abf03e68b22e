//! `tagwire new`

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use tagwire_codegen::{Definition, built_in_models, output};

use crate::failure::{note, usage, warn};
use crate::show::shell_word;
use crate::stdout;

/// The model's name in the template.
const PLACEHOLDER: &str = "my_reader";
/// The file that the definition's first line names.
const SCHEMA: &str = "tagwire.schema.json";
/// Where that is from protocols/, in a checkout of tagwire.
const CHECKOUT_SCHEMA: &str = "../docs/definition.schema.json";

#[derive(clap::Args)]
pub struct Arguments {
    /// The model's name, such as `my_reader`, perhaps behind a folder. The file is NAME.yaml.
    name: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let folder = arguments.name.parent().unwrap_or(Path::new(""));
    let given = arguments.name.file_name().unwrap_or_default().to_string_lossy();
    let name = given.strip_suffix(".yaml").unwrap_or(&given);
    let is_in_checkout = output::is_generated(&folder.join(CHECKOUT_SCHEMA));
    let text = format!(
        "# yaml-language-server: $schema={}\n\
         # Change this to match your manual, and run `tagwire check {name}.yaml` as you go.\n{}",
        if is_in_checkout { CHECKOUT_SCHEMA } else { SCHEMA },
        Definition::TEMPLATE.replace(PLACEHOLDER, name)
    );
    if !Definition::parse(name, &text).is_ok_and(|definition| definition.name() == name) {
        return Err(usage(format!(
            "a model can't be called `{name}`; use snake_case, as in `{PLACEHOLDER}`, and no name of tagwire's own crates"
        )));
    }

    let path = folder.join(format!("{name}.yaml"));
    let mut file = match File::create_new(&path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            bail!("{} exists already; nothing was changed", path.display())
        }
        other => other.with_context(|| format!("{} can't be written", path.display()))?,
    };
    if let Err(error) = file.write_all(text.as_bytes()) {
        let _ = fs::remove_file(&path);
        return Err(error).with_context(|| format!("{} can't be written", path.display()));
    }
    stdout::print(&format!("{}\n", path.display()))?;

    if !is_in_checkout {
        match output::write(folder, &[tagwire_codegen::schema(SCHEMA, "tagwire new")]) {
            Ok(()) => note(&format!("{} gives editors completion", folder.join(SCHEMA).display())),
            Err(error) => warn(&format!("the schema for editors was not written: {error}")),
        }
    }
    if built_in_models().any(|model| model == name) {
        warn(&format!("`{name}` alone means the built-in model; give commands the path of your file"));
    }
    note(&format!("edit the definition, then run `tagwire check {}`", shell_word(&path.to_string_lossy())));
    Ok(())
}
