//! `tagwire decode`

mod hints;
mod source;
pub(crate) mod tally;

use std::path::PathBuf;

use anyhow::{Result, bail};
pub use source::{Buffer, Source};
pub(crate) use source::{Sample, read_sample};
use tagwire_codegen::interpret::{Error, Interpreter, Transcriber};
use tagwire_codegen::ir::Header;
use tagwire_runtime::{Damage, Frame, Problem, Side};
pub use tally::Follower;

use crate::failure::{note, tell, usage, warn};
use crate::line::{self, Place};
use crate::show::Show;
use crate::target::{self, Target};
use crate::transcript::Listener;

/// What `decode` takes.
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
    format: Option<crate::capture::Format>,
    /// Fail on any noise or lost bytes
    #[arg(long)]
    strict: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Sender {
    Host,
    Reader,
}

struct Printer {
    follower: Follower,
    /// `None` for JSON.
    show: Option<Show>,
    transcriber: Transcriber,
    explain: bool,
    out: Buffer,
}

impl Listener<Header> for Printer {
    fn frame(&mut self, place: Place, frame: &Frame<Header>) -> Result<()> {
        if self.show.is_none() {
            let mut kind = None;
            self.out
                .write(|out| kind = line::transcribed(out, &self.follower.engine, &self.transcriber, place, frame))?;
            if let Some(kind) = kind {
                self.follower.tally.count(kind, place.bytes.len());
                return Ok(());
            }
        }
        let (from, header, decoded) = (place.from, &frame.header, self.follower.decode(place.from, frame));
        let engine = &self.follower.engine;
        self.out.write(|out| {
            match (&self.show, &decoded) {
                (None, Ok(decoded)) => line::decoded(out, engine, place, header, decoded),
                (None, Err(error)) => {
                    line::unknown(out, engine, place, header, frame.payload, &problem(engine, from, header, error))
                }
                (Some(show), Ok(decoded)) => out.extend(show.message(engine, from, header, decoded).bytes()),
                (Some(show), Err(error)) => out.extend(
                    show.unknown(engine, from, header, frame.payload, &problem(engine, from, header, error)).bytes(),
                ),
            }
            if let Some(show) = self.show.as_ref().filter(|_| self.explain) {
                out.extend(show.explanation(engine, from, frame.bytes).bytes());
            }
        })
    }

    fn noise(&mut self, place: Place, damage: Damage) -> Result<()> {
        self.follower.noise(place, damage)?;
        self.out.write(|out| match &self.show {
            None => line::noise(out, place, damage),
            Some(show) => out.extend(show.noise(place, damage).bytes()),
        })
    }

    fn loss(&mut self) {
        self.follower.loss();
    }

    fn sender(&mut self, host: &Frame<Header>, reader: &Frame<Header>) -> Side {
        self.follower.sender(host, reader)
    }
}

/// Why a frame fits no message, and what the user can do about it.
pub fn problem(engine: &Interpreter, from: Side, header: &Header, error: &Error) -> String {
    let mut answers = engine.model().commands.iter().flat_map(|command| &command.answers);
    let lacks_request = from == Side::Reader && engine.pending().is_none();
    match error.problem {
        Problem::NeedsSetting => format!("{error}; state it with `--set {}=VALUE`", error.field),
        Problem::NeedsRequest => format!("{error}; give it with `--reply-to`"),
        Problem::UnknownHeader if lacks_request && answers.any(|answer| engine.header_fits(answer, header)) => {
            "its header doesn't say what it answers; give the request with `--reply-to`".to_owned()
        }
        Problem::UnknownHeader if answers.any(|answer| engine.header_fits(answer, header)) && from == Side::Reader => {
            "it is no answer to the last request".to_owned()
        }
        _ => error.to_string(),
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut engine = arguments.target.load()?;
    let mut from = arguments.from.map(|from| if matches!(from, Sender::Host) { Side::Host } else { Side::Reader });
    if let Some(request) = &arguments.reply_to {
        let words: Vec<String> = request.split_whitespace().map(str::to_owned).collect();
        let (name, fields) = words.split_first().ok_or_else(|| usage("`--reply-to` needs a command"))?;
        let (command, value) = target::answered_request(&arguments.target, &engine, name, fields)?;
        engine = engine.after(&engine.request(command, value));
        from = from.or(Some(Side::Reader));
    }
    let source = Source { file: arguments.file.clone(), format: arguments.format, from };
    let show = (!arguments.json).then(|| Show::new(engine.model()));
    let mut printer = Printer {
        follower: Follower::new(engine.clone()),
        show,
        transcriber: Transcriber::new(engine.model()),
        explain: arguments.explain,
        out: Buffer::default(),
    };
    let sample = source.play(&engine, &engine, &printer.out.clone(), &mut printer)?;

    let tally = printer.follower.tally;
    if tally.guessed > 0 {
        let guessed = crate::show::count(tally.guessed, "frame");
        note(&format!(
            "either side could have sent {guessed}, so their order decided; mark lines with `>` and `<`, or use `--from`"
        ));
    }
    hints::hints(&engine, &sample, &tally).iter().for_each(|hint| warn(hint));
    if tally.frames() == 0 {
        bail!(
            "no {} frame was found{}",
            engine.model().name,
            if tally.noise == 0 { "; the capture has no bytes" } else { "" }
        );
    }
    tell(&tally.to_string());
    if arguments.strict && (tally.noise > 0 || sample.losses > 0) {
        bail!("the capture has noise or lost bytes, and `--strict` is on");
    }
    Ok(())
}
