//! `tagwire decode`

use std::path::PathBuf;

use anyhow::{Result, bail};
use tagwire_dynamic::text::count;
use tagwire_dynamic::{Side, Terms};

use crate::failure::{note, tell, warn};
use crate::hints::Flags;
use crate::show::{Form, Show};
use crate::source::{Format, Source};
use crate::target::Target;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// The capture; stdin if left out
    file: Option<PathBuf>,
    /// Print one JSON object per line
    #[arg(long)]
    json: bool,
    /// Show each field beside its bytes
    #[arg(long, conflicts_with = "json")]
    explain: bool,
    /// Who sent the bytes that the capture doesn't mark
    #[arg(long, value_name = "SIDE")]
    from: Option<Sender>,
    /// The request that the reader is answering, if the capture lacks it
    #[arg(long, value_name = "'COMMAND FIELD=VALUE...'")]
    reply_to: Option<String>,
    /// The capture's form, if the guess is wrong
    #[arg(long)]
    format: Option<Format>,
    /// Fail on any noise or lost bytes
    #[arg(long)]
    strict: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Sender {
    Host,
    Reader,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut model = arguments.target.load()?;
    let mut from = arguments.from.map(|from| if matches!(from, Sender::Host) { Side::Host } else { Side::Reader });
    if let Some(request) = &arguments.reply_to {
        model = arguments.target.replying_to(&model, request)?;
        from = from.or(Some(Side::Reader));
    }
    let form = if arguments.explain { Form::Explained } else { Form::json_if(arguments.json) };
    let source = Source { file: arguments.file.as_deref(), format: arguments.format };
    let summary = source.decode(&model, from, &Show::new(&model, form))?;

    let tally = summary.tally;
    if tally.guessed_frames > 0 {
        let guessed = count(tally.guessed_frames, "frame");
        note(&format!(
            "either side could have sent {guessed}, so their order decided; mark lines with `>` and `<`, or use `--from`"
        ));
    }
    summary.hints().into_iter().for_each(|hint| warn(&Flags.hint(hint)));
    if tally.frames() == 0 {
        bail!(
            "no {} frame was found{}",
            model.name(),
            if tally.noise_bytes == 0 { "; the capture has no bytes" } else { "" }
        );
    }
    tell(&tally.to_string());
    if arguments.strict && (tally.noise_bytes > 0 || summary.losses > 0) {
        bail!("the capture has noise or lost bytes, and `--strict` is on");
    }
    Ok(())
}
