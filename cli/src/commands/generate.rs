//! `tagwire generate`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tagwire_codegen::{Package, Runtime, output};

use crate::failure::{note, usage};
use crate::signals::Signals;
use crate::stdout;
use crate::target::Target;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// The folder to write to. Only files that tagwire wrote are replaced.
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// What to write
    #[arg(long = "as", value_name = "KIND", default_value = "rust")]
    kind: Kind,
    /// Where the crate finds tagwire-runtime: a checkout of tagwire, or its git URL
    #[arg(long, value_name = "PATH|GIT-URL")]
    runtime: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    /// A crate
    Rust,
    /// A reference page in Markdown
    Docs,
    /// A dissector in Lua
    Wireshark,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (model, command) = (arguments.target.load()?, "tagwire generate");
    model.describe().left_out.iter().for_each(|part| note(part));
    let files = match arguments.kind {
        Kind::Rust => {
            let runtime = arguments.runtime.as_deref().map_or(Ok(Runtime::Registry), runtime)?;
            Package { runtime, metadata: String::new(), command: command.to_owned() }.files(&model.definition())
        }
        Kind::Docs => vec![tagwire_codegen::reference(&model.definition(), command)],
        Kind::Wireshark => vec![tagwire_codegen::dissector(&model, command)],
    };
    Signals::after(|| {
        output::write(&arguments.out, &files)?;
        if arguments.kind == Kind::Rust {
            let leftovers = Package::leftovers(&files).into_iter().map(|path| arguments.out.join(path));
            // The crate is whole already, and builds with or without them.
            leftovers.filter(|path| output::is_generated(path)).for_each(|path| drop(std::fs::remove_file(path)));
        }
        Ok(())
    })?;
    stdout::print(
        &files.iter().map(|file| format!("{}\n", arguments.out.join(&file.path).display())).collect::<String>(),
    )?;
    if arguments.kind == Kind::Rust && arguments.runtime.is_none() {
        note(
            "the crate names a version of tagwire-runtime, which is not on crates.io; to build it, generate it with `--runtime PATH`, where PATH is a checkout of tagwire or its git URL",
        );
    }
    Ok(())
}

fn runtime(given: &str) -> Result<Runtime> {
    if given.contains("://") {
        return Ok(Runtime::Git(given.to_owned()));
    }
    if let Some((host, path)) = given.split_once(':').filter(|(host, _)| host.contains('@')) {
        // Cargo takes no `user@host:path`.
        return Ok(Runtime::Git(format!("ssh://{host}/{path}")));
    }
    let is_runtime = |folder: &PathBuf| {
        std::fs::read_to_string(folder.join("Cargo.toml"))
            .is_ok_and(|manifest| manifest.lines().any(|line| line.trim() == r#"name = "tagwire-runtime""#))
    };
    let folder = [Path::new(given).join("runtime"), given.into()].into_iter().find(is_runtime);
    let folder = folder.ok_or_else(|| {
        usage(format!("`{given}` is neither a checkout of tagwire, nor its runtime folder, nor a git URL"))
    })?;
    // The crate is somewhere else than the current folder.
    let folder = std::path::absolute(folder)?;
    Ok(Runtime::Path(folder.to_str().context("the runtime's path is not UTF-8")?.to_owned()))
}
