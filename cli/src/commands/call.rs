//! `tagwire call`

use std::ops::ControlFlow;

use anyhow::{Result, ensure};
use tagwire_codegen::interpret::{Decoded, Interpreter};
use tagwire_codegen::ir::Header;
use tagwire_codegen::literal;
use tagwire_runtime::client::Seen;
use tagwire_runtime::{Frame, Problem, Protocol, Side};

use super::decode::problem;
use crate::failure::{note, warn};
use crate::line::{self, Place};
use crate::live::{Connector, Consent, PortOptions};
use crate::show::{Show, count};
use crate::stdout;
use crate::target::{self, Target};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// The command
    command: String,
    /// Its fields. Numbers are decimal or 0x, bytes hex, lists comma-separated and nested fields dotted.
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
    let mut printer = Printer { engine: engine.after(&request), show, answers: 0, misfits: 0 };
    let mut printed = Ok(());
    let outcome = connector.reader(connector.open()?)?.watch(&request, |seen, offset, frame| {
        printed = printer.frame(seen, offset, frame);
        if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    outcome.map_err(|trouble| connector.explain(&trouble))?;
    printed?;
    ensure!(
        printer.misfits == 0 || command.item.is_none(),
        "the answer to `{}` is incomplete, as {} did not fit the definition",
        command.name,
        count(printer.misfits, "frame")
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
                Err(problem(engine, Side::Reader, &frame.header, &error))
            }
            Ok(decoded) if seen != Seen::Stray => Ok(decoded),
            _ => {
                warn(&format!("skipped a frame that is no answer to this request: {}", literal::hex(frame.bytes, " ")));
                return Ok(());
            }
        };
        stdout::write(&self.line(place, frame, &decoded))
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
