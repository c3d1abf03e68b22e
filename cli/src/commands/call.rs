//! `tagwire call`

use std::ops::ControlFlow;

use anyhow::{Result, ensure};
use tagwire_dynamic::text::{count, hex};
use tagwire_dynamic::{Content, Frame, Lack, Message, Model, Side, Value, diagnose};
use tagwire_runtime::client::Seen;

use crate::failure::{Unheard, error, note, warn};
use crate::live::{Connector, Consent, PortOptions};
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
    let connector = Connector::new(&arguments.target, &arguments.port)?;
    let model = connector.model();
    let request = arguments.target.request(model, &arguments.command, &arguments.fields, arguments.force)?;
    let name = request.name();
    // A request that can't be encoded is no reason to ask, or to open the port.
    model.encode(&request)?;
    if request.is_irreversible() {
        arguments.consent.require(&format!("`{name}`"))?;
    }

    let show = Show::new(model, Form::json_if(arguments.json));
    let mut printer = Printer {
        idle: model,
        asking: model.after(&request),
        show,
        answers: 0,
        misfits: 0,
        failures: 0,
        has_doubted: false,
    };
    let mut printed = Ok(());
    let mut reader = connector.reader(connector.open()?)?;
    let outcome = reader.watch(&request, |seen, offset, frame| {
        printed = printer.frame(seen, offset, frame);
        if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    if outcome.is_ok() && request.has_items() && reader.take_damage() {
        warn("a frame with a bad checksum was skipped, so an item may be missing");
    }
    drop(reader);
    connector.better_setting().inspect(|hint| warn(hint));
    outcome.map_err(|trouble| connector.explain(&trouble))?;
    // A closed stdout is a quiet end, which must not hide a failure.
    printed.or_else(|trouble| if printer.failures > 0 && trouble.is::<Unheard>() { Ok(()) } else { Err(trouble) })?;
    ensure!(
        printer.misfits == 0 || !request.has_items(),
        "the answer to `{name}` is incomplete, as {} did not fit the definition",
        count(printer.misfits, "frame")
    );
    ensure!(printer.failures == 0, "`{name}` failed, as {} of its answer said", count(printer.failures, "frame"));
    if printer.answers == 0 {
        note(&format!("`{name}` was sent; the reader does not confirm it"));
    }
    connector.finish()
}

struct Printer<'a> {
    idle: &'a Model,
    /// With the request under way.
    asking: Model,
    show: Show,
    answers: u64,
    misfits: u64,
    failures: u64,
    has_doubted: bool,
}

impl Printer<'_> {
    fn frame(&mut self, seen: Seen, offset: u64, frame: &Frame) -> Result<()> {
        self.answers += u64::from(seen == Seen::Answer);
        self.misfits += u64::from(seen == Seen::Misfit);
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
        if let Content::Message(message) = &record.content {
            self.judge(seen, message);
        }
        written
    }

    /// Tells of a failure or a doubtful tag in a message.
    fn judge(&mut self, seen: Seen, message: &Message) {
        let mut epcs = Vec::new();
        let _ = message.tags(|tag| {
            if let Some(doubt) =
                diagnose::doubt(self.idle, &tag).filter(|_| !std::mem::replace(&mut self.has_doubted, true))
            {
                warn(&doubt);
            }
            epcs.push(hex(&tag.epc, ""));
        });
        if seen == Seen::Answer
            && !self.has_doubted
            && let Err(outside) = message.validate()
        {
            self.has_doubted = true;
            warn(&format!("in the answer, {outside}"));
        }
        let Some(failure) = message.failure().filter(|_| seen == Seen::Answer) else { return };
        self.failures += 1;
        // A message about one tag need not be a tag read.
        let epcs = if epcs.is_empty() { epcs_in("", &message.fields()) } else { epcs };
        let tag = if let [epc] = &epcs[..] { format!("tag {epc}: ") } else { String::new() };
        error(&format!("{tag}{failure}"));
    }
}

/// The bytes of every field called `epc`, in hex.
fn epcs_in(name: &str, value: &Value) -> Vec<String> {
    match value {
        Value::Bytes(bytes) if name == "epc" => vec![hex(bytes, "")],
        Value::List(elements) => elements.iter().flat_map(|element| epcs_in(name, element)).collect(),
        Value::Fields(fields) => fields.iter().flat_map(|(name, value)| epcs_in(name, value)).collect(),
        _ => Vec::new(),
    }
}
