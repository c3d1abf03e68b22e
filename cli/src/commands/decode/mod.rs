//! `tagwire decode`

mod source;
pub(crate) mod tally;

use std::path::PathBuf;

use anyhow::{Result, bail};
pub(crate) use source::read_sample;
pub use source::{Buffer, Source};
use tagwire_codegen::interpret::{Error, Interpreter};
use tagwire_codegen::ir::Header;
use tagwire_runtime::{Damage, Frame, Problem, Side};
pub use tally::Follower;
use tally::Tally;

use crate::failure::{note, tell, warn};
use crate::hints::{self, Fit, Reading, Sample};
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
    explain: bool,
    out: Buffer,
}

impl Listener<Header> for Printer {
    fn frame(&mut self, place: Place, frame: &Frame<Header>) -> Result<()> {
        let (from, header, decoded) = (place.from, &frame.header, self.follower.decode(place.from, frame));
        let engine = &self.follower.engine;
        self.out.write(|out| {
            match (&self.show, &decoded) {
                (None, Ok(decoded)) => line::decoded(out, engine, place, header, decoded),
                (None, Err(error)) => {
                    line::unknown(out, engine, place, header, frame.payload, &problem(engine, from, frame, error))
                }
                (Some(show), Ok(decoded)) => out.extend(show.message(engine, from, header, decoded).bytes()),
                (Some(show), Err(error)) => out.extend(
                    show.unknown(engine, from, header, frame.payload, &problem(engine, from, frame, error)).bytes(),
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
pub fn problem(engine: &Interpreter, from: Side, frame: &Frame<Header>, error: &Error) -> String {
    let mut answers = engine.model().commands.iter().flat_map(|command| &command.answers);
    let mut is_answer = || {
        let has_unknown_header = error.problem == Problem::UnknownHeader;
        from == Side::Reader
            && (has_unknown_header && answers.any(|answer| answer.header.allows(&frame.header))
                || engine.may_answer(frame))
    };
    if let Some(flag) = hints::missing_flag(error) {
        return format!("{error}; {flag}");
    }
    match error.problem {
        _ if engine.pending().is_none() && is_answer() => {
            "its header doesn't say what it answers; give the request with `--reply-to`".to_owned()
        }
        Problem::UnknownHeader if is_answer() => "it is no answer to the last request".to_owned(),
        _ => error.to_string(),
    }
}

/// What is likely to be wrong with a capture or with the way that it was read. `whole` counts all of it.
fn hints(engine: &Interpreter, sample: &Sample, whole: &Tally) -> Vec<String> {
    let own = Reading::validated(engine, sample);
    let setting = hints::setting(engine, sample, &own);
    let cause = || {
        if Reading::of(engine, &sample.reversed()).outdoes(&own) {
            let marks = "`>` marks what the host sends, and `<` what the reader sends";
            return Some(format!("the directions look reversed: {marks}"));
        }
        if let Some(Fit { arguments, reading, .. }) = hints::other_model(sample, &own) {
            let share = 100.0 * reading.tally.share();
            return Some(format!("`tagwire decode {arguments}` explains {share:.0}% of this capture"));
        }
        let is_noise = whole.is_mostly_noise() && sample.losses == 0;
        let usual = is_noise.then(|| format!("most bytes are in no frame; {}", hints::USUAL_CAUSES));
        (own.tally.noise > 0).then(|| hints::damage(std::slice::from_ref(engine), sample))?.or(usual)
    };
    let advice = setting.or_else(|| (whole.share() <= 0.9 && sample.bytes > 0).then(cause)?);
    own.doubt.or(own.breach).into_iter().chain(advice).collect()
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut engine = arguments.target.load()?;
    let mut from = arguments.from.map(|from| if matches!(from, Sender::Host) { Side::Host } else { Side::Reader });
    if let Some(request) = &arguments.reply_to {
        engine = target::replying_to(&arguments.target, &engine, request)?;
        from = from.or(Some(Side::Reader));
    }
    let source = Source { file: arguments.file.clone(), format: arguments.format, from };
    let show = (!arguments.json).then(|| Show::new(engine.model()));
    let mut printer =
        Printer { follower: Follower::new(engine.clone()), show, explain: arguments.explain, out: Buffer::default() };
    let sample = source.play(&engine, &engine, &printer.out.clone(), &mut printer)?;

    let tally = printer.follower.tally;
    if tally.guessed > 0 {
        let guessed = crate::show::count(tally.guessed, "frame");
        note(&format!(
            "either side could have sent {guessed}, so their order decided; mark lines with `>` and `<`, or use `--from`"
        ));
    }
    hints(&engine, &sample, &tally).iter().for_each(|hint| warn(hint));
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
