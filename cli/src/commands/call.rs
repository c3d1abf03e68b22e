//! `tagwire call`

use std::ops::ControlFlow;

use anyhow::{Result, ensure};
use tagwire_codegen::interpret::{Decoded, Interpreter, leaves};
use tagwire_codegen::ir::Header;
use tagwire_codegen::literal;
use tagwire_runtime::client::Seen;
use tagwire_runtime::{Frame, Problem, Protocol, Side};

use super::decode::problem;
use crate::failure::{Unheard, error, note, warn};
use crate::line::{self, Place};
use crate::live::{Connector, Consent, PortOptions};
use crate::show::{Show, count};
use crate::target::{self, Target};
use crate::{hints, stdout};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// The command
    command: String,
    /// Its fields. Numbers are in wire units, or have their unit (20dBm, 300ms). Bytes are hex, lists comma-separated
    /// and nested fields dotted.
    #[arg(value_name = "FIELD=VALUE")]
    fields: Vec<String>,
    /// Print one JSON object per line, as `decode` does
    #[arg(long)]
    json: bool,
    /// Accept values outside the manual's ranges
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    consent: Consent,
    #[command(flatten)]
    port: PortOptions,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let connector = Connector::new(&arguments.target, &arguments.port)?;
    let engine = connector.engine();
    let (index, value) =
        target::request(&arguments.target, engine, &arguments.command, &arguments.fields, arguments.force)?;
    let command = &engine.model().commands[index];
    // A request that can't be encoded is no reason to ask, or to open the port.
    engine.encode(command.request, &engine.header(command.request, None, &value), &value)?;
    if command.irreversible {
        arguments.consent.require(&format!("`{}`", command.name))?;
    }

    let request = engine.request(index, value);
    let show = (!arguments.json).then(|| Show::new(engine.model()));
    let mut printer =
        Printer { engine: engine.after(&request), show, answers: 0, misfits: 0, failures: 0, has_doubted: false };
    let mut printed = Ok(());
    let mut reader = connector.reader(connector.open()?)?;
    let outcome = reader.watch(&request, |seen, offset, frame| {
        printed = printer.frame(seen, offset, frame);
        if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    if outcome.is_ok() && command.item.is_some() && reader.has_met_damage() {
        warn("a frame with a bad checksum was skipped, so an item may be missing");
    }
    drop(reader);
    connector.better_setting().inspect(|hint| warn(hint));
    outcome.map_err(|trouble| connector.explain(&trouble))?;
    // A closed stdout is a quiet end, which must not hide a failure.
    printed.or_else(|trouble| if printer.failures > 0 && trouble.is::<Unheard>() { Ok(()) } else { Err(trouble) })?;
    ensure!(
        printer.misfits == 0 || command.item.is_none(),
        "the answer to `{}` is incomplete, as {} did not fit the definition",
        command.name,
        count(printer.misfits, "frame")
    );
    ensure!(
        printer.failures == 0,
        "`{}` failed, as {} of its answer said",
        command.name,
        count(printer.failures, "frame")
    );
    if printer.answers == 0 {
        note(&format!("`{}` was sent; the reader does not confirm it", command.name));
    }
    connector.finish()
}

struct Printer {
    /// With the request under way.
    engine: Interpreter,
    /// `None` for JSON.
    show: Option<Show>,
    answers: u64,
    misfits: u64,
    failures: u64,
    has_doubted: bool,
}

impl Printer {
    fn frame(&mut self, seen: Seen, offset: u64, frame: &Frame<Header>) -> Result<()> {
        self.answers += u64::from(seen == Seen::Answer);
        self.misfits += u64::from(seen == Seen::Misfit);
        let (engine, place) = (&self.engine, Place { from: Side::Reader, offset, bytes: frame.bytes });
        // An event from before the request can look like one of its items.
        let event = engine.event(frame).filter(|_| seen == Seen::Event).map(|event| event.decoded);
        let decoded = event.map_or_else(|| engine.decode(Side::Reader, frame), Ok);
        let decoded = match decoded {
            Err(error) if seen != Seen::Stray || error.problem == Problem::NeedsSetting => {
                Err(problem(engine, Side::Reader, frame, &error))
            }
            Ok(decoded) if seen != Seen::Stray => Ok(decoded),
            _ => {
                warn(&format!("skipped a frame that is no answer to this request: {}", literal::hex(frame.bytes, " ")));
                return Ok(());
            }
        };
        let written = stdout::write(&self.line(place, frame, &decoded));
        decoded.iter().for_each(|decoded| self.judge(seen, decoded));
        written
    }

    /// Tells of a failure or a doubtful tag in a message.
    fn judge(&mut self, seen: Seen, decoded: &Decoded) {
        let mut epcs = Vec::new();
        let _ = self.engine.tags_in(decoded, &mut |tag| {
            if let Some(doubt) = hints::doubt(&tag).filter(|_| !std::mem::replace(&mut self.has_doubted, true)) {
                warn(&doubt);
            }
            epcs.push(literal::hex(&tag.epc, ""));
        });
        if seen == Seen::Answer
            && !self.has_doubted
            && let Err(outside) = self.engine.validate(decoded.message, &decoded.value)
        {
            self.has_doubted = true;
            warn(&format!("in the answer, {outside}"));
        }
        let Some(failure) = self.engine.failure_in(decoded).filter(|_| seen == Seen::Answer) else { return };
        self.failures += 1;
        if epcs.is_empty() {
            // A message about one tag need not be a tag read.
            let model = self.engine.model();
            let all = leaves(model, &model.body(decoded.message).fields, decoded.value.many());
            let named = all.iter().filter(|leaf| leaf.field.name == "epc");
            epcs.extend(named.filter_map(|leaf| Some(literal::hex(leaf.value.bytes()?, ""))));
        }
        let tag = if let [epc] = &epcs[..] { format!("tag {epc}: ") } else { String::new() };
        error(&format!("{tag}{failure}"));
    }

    fn line(&self, place: Place, frame: &Frame<Header>, decoded: &Result<Decoded, String>) -> Vec<u8> {
        let (engine, header, mut out) = (&self.engine, &frame.header, Vec::new());
        match (&self.show, decoded) {
            (None, Ok(decoded)) => line::decoded(&mut out, engine, place, header, decoded),
            (None, Err(problem)) => line::unknown(&mut out, engine, place, header, frame.payload, problem),
            (Some(show), Ok(decoded)) => out = show.message(engine, place.from, header, decoded).into(),
            (Some(show), Err(problem)) => out = show.unknown(engine, place.from, header, frame.payload, problem).into(),
        }
        out
    }
}
