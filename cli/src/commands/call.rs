//! `tagwire call`

use std::ops::ControlFlow;

use anyhow::Result;
use pollster::FutureExt;
use tagwire_dynamic::live::Judge;
use tagwire_dynamic::text::hex;
use tagwire_dynamic::{Content, Frame, Lack, Model, Side};
use tagwire_runtime::client::Seen;

use crate::failure::{Unheard, error, note, warn};
use crate::live::{Consent, PortOptions};
use crate::show::{Form, Show};
use crate::stdout;
use crate::target::Target;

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
    let connector = arguments.port.connector(&arguments.target)?;
    let model = connector.model();
    let request = arguments.target.request(model, &arguments.command, &arguments.fields, arguments.force)?;
    let name = request.name();
    // A request that can't be encoded is no reason to ask, or to open the port.
    model.encode(&request)?;
    if request.is_irreversible() {
        arguments.consent.require(&format!("`{name}`"))?;
    }

    let (mut reader, mut printed) = (connector.open()?, Ok(()));
    let (show, judge) = (Show::new(model, Form::json_if(arguments.json)), connector.judge(&mut reader, &request));
    let mut printer =
        Printer { idle: model, asking: model.after(&request), show, judge, answers: 0, has_failed: false };
    let watching = reader.watch(&request, |seen, offset, frame| {
        printed = printer.frame(seen, offset, frame);
        if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let outcome = watching.block_on();
    // A closed stdout is a quiet end, which must not hide a failure.
    let hides_failure = printer.has_failed && printed.as_ref().is_err_and(|trouble| trouble.is::<Unheard>());
    if outcome.is_ok() && !hides_failure {
        printed?;
    }
    printer.judge.finish(&mut reader, outcome)?;
    drop(reader);
    if printer.answers == 0 {
        note(&format!("`{name}` was sent; the reader does not confirm it"));
    }
    Ok(connector.finish()?)
}

struct Printer<'a> {
    idle: &'a Model,
    /// With the request under way.
    asking: Model,
    show: Show,
    judge: Judge<'a>,
    answers: u64,
    has_failed: bool,
}

impl Printer<'_> {
    fn frame(&mut self, seen: Seen, offset: u64, frame: &Frame) -> Result<()> {
        self.answers += u64::from(seen == Seen::Answer);
        if seen == Seen::Misfit {
            self.judge.misfit();
        }
        // An event from before the request can look like one of its items.
        let model = if seen == Seen::Event { self.idle } else { &self.asking };
        let mut record = model.decode_frame(Side::Reader, offset, frame);
        let lacks_setting =
            matches!(&record.content, Content::Unknown(own) if matches!(own.lack(), Some(Lack::Setting(_))));
        if seen == Seen::Stray && !lacks_setting {
            warn(&format!("skipped a frame that is no answer to this request: {}", hex(frame.bytes, " ")));
            return Ok(());
        }
        let mut line = Vec::new();
        self.show.write(&mut line, &mut record);
        let written = stdout::write(&line);
        if let Content::Message(message) = &record.content
            && let Some(failure) = self.judge.message(message)
        {
            self.has_failed = true;
            error(&failure);
        }
        written
    }
}
