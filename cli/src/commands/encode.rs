//! `tagwire encode`

use std::io::{BufRead, Read};

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde_json::Value as Json;
use tagwire_codegen::interpret::{Error, Input, Interpreter};
use tagwire_codegen::ir::*;
use tagwire_codegen::{literal, suggest};
use tagwire_runtime::Side;

use crate::failure::usage;
use crate::line::input;
use crate::target::{self, Target};
use crate::{hints, show, stdout};

/// The longest line of JSON, in bytes.
const MAX_LINE: u64 = 16 << 20;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    target: Target,
    /// The command
    #[arg(required_unless_present = "json", conflicts_with = "json")]
    command: Option<String>,
    /// Its fields. Numbers are in wire units, or have their unit (20dBm, 300ms). Bytes are hex, lists comma-separated
    /// and nested fields dotted.
    #[arg(value_name = "FIELD=VALUE")]
    fields: Vec<String>,
    /// Read lines of `decode --json` from stdin, and print a marked line of hex for each
    #[arg(long)]
    json: bool,
    /// With --json, the request that the first lines answer, if they lack it
    #[arg(long, value_name = "'COMMAND FIELD=VALUE...'", requires = "json", conflicts_with = "command")]
    reply_to: Option<String>,
    /// The layout to use where several can carry a message, if not the first
    #[arg(long, value_name = "NAME")]
    layout: Option<String>,
    /// The reader's address, if not the one that reaches any
    #[arg(long, value_parser = target::number)]
    address: Option<u64>,
    /// Accept values outside the manual's ranges
    #[arg(long)]
    force: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut engine = arguments.target.load()?;
    if let Some(address) = arguments.address {
        engine.set_address(address).map_err(usage)?;
    }
    if let Some(request) = &arguments.reply_to {
        engine = target::replying_to(&arguments.target, &engine, request)?;
    }
    let layout = arguments.layout.as_deref().map(|name| layout(&engine, name)).transpose().map_err(usage)?;
    let Some(name) = &arguments.command else { return lines(engine, layout) };
    let (command, value) = target::request(&arguments.target, &engine, name, &arguments.fields, arguments.force)?;
    let message = engine.model().commands[command].request;
    if let Some(name) = arguments.layout.as_ref().filter(|_| carrier(&engine, message, layout).is_none()) {
        return Err(usage(format!("the layout `{name}` can't carry the {}", engine.model().messages[message].title())));
    }
    let frame = engine.encode(message, &engine.header(message, None, &value).in_layout(layout), &value)?;
    stdout::print(&format!("{}\n", literal::hex(&frame, " ")))
}

/// The index of the layout with this name.
fn layout(engine: &Interpreter, name: &str) -> Result<LayoutId> {
    let names = &engine.model().layout_names;
    let help = || suggest(name, names.iter().map(|known| known.0.as_str()).filter(|known| !known.is_empty()));
    let index = names.id_of(|known| known.0 == name);
    index.with_context(|| format!("there is no layout `{name}`; {}", help().unwrap_or("this model has one".to_owned())))
}

/// `wanted`, if that layout can carry the message.
fn carrier(engine: &Interpreter, message: MessageId, wanted: Option<LayoutId>) -> Option<LayoutId> {
    let (model, wanted) = (engine.model(), wanted?);
    let message = &model.messages[message];
    let layouts = engine.framing().layouts(message.kind.side());
    (message.header.layouts.contains(wanted) && layouts.iter().any(|own| own.name == wanted)).then_some(wanted)
}

fn lines(mut engine: Interpreter, layout: Option<LayoutId>) -> Result<()> {
    let (mut stdin, mut line) = (std::io::stdin().lock(), String::new());
    for number in 1_u64.. {
        line.clear();
        let mut one = || -> Result<Option<String>> {
            if (&mut stdin).take(MAX_LINE).read_line(&mut line)? == 0 {
                return Ok(None);
            }
            ensure!((line.len() as u64) < MAX_LINE, "it is longer than {} MiB", MAX_LINE >> 20);
            let text = line.trim_start_matches('\u{FEFF}').trim();
            if text.is_empty() {
                return Ok(Some(String::new()));
            }
            let (from, frame) = encode(&mut engine, &serde_json::from_str(text).context("it is not JSON")?, layout)
                .map_err(with_remedy)?;
            Ok(Some(format!("{} {}\n", show::mark(from), literal::hex(&frame, " "))))
        };
        let Some(encoded) = one().with_context(|| format!("line {number}"))? else { break };
        stdout::print(&encoded)?;
    }
    Ok(())
}

fn with_remedy(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref::<Error>().and_then(hints::missing_flag) {
        Some(flag) => anyhow!("{error}; {flag}"),
        None => error,
    }
}

/// `layout` is for the messages that it can carry, where the line names none.
fn encode(engine: &mut Interpreter, line: &Json, layout: Option<LayoutId>) -> Result<(Side, Vec<u8>)> {
    let text = |key: &str| line[key].as_str().with_context(|| format!("`{key}` is missing"));
    let from = || match text("from")? {
        "host" => Ok(Side::Host),
        "reader" => Ok(Side::Reader),
        other => Err(anyhow!("`from` is `{other}`, not `host` or `reader`")),
    };
    let kinds = [Kind::Request, Kind::Reply, Kind::Item, Kind::Error, Kind::Event];
    let (from, frame) = match text("kind")? {
        "noise" => (from()?, literal::bytes(text("bytes")?).map_err(|error| anyhow!(error))?),
        "unknown" => {
            let payload = line["fields"]["payload"].as_str().context("`fields.payload` is missing")?;
            let (payload, header) = (
                literal::bytes(payload).map_err(|error| anyhow!(error))?,
                with_header(engine, engine.blank_header(), line)?,
            );
            (from()?, engine.encode_payload(from()?, LayoutSet::ALL, &header, &payload)?)
        }
        other => {
            let kind = kinds
                .into_iter()
                .find(|kind| kind.name() == other)
                .with_context(|| format!("there is no kind `{other}`"))?;
            return Ok((kind.side(), named(engine, kind, text("name")?, line, layout)?));
        }
    };
    if from == Side::Host {
        engine.forget_request();
    }
    Ok((from, frame))
}

/// Encodes the message of this kind and name. An error that goes by its command's name may be any of that command's.
fn named(engine: &mut Interpreter, kind: Kind, name: &str, line: &Json, layout: Option<LayoutId>) -> Result<Vec<u8>> {
    let model = engine.model().clone();
    let command = engine.command(name).ok().filter(|_| kind != Kind::Event);
    let is_meant = |index: MessageId, own: &str| match (kind, line["error"].as_str(), command) {
        (Kind::Error, Some(error), _) => own == error,
        (Kind::Error, None, Some(command)) => {
            model.commands[command].answers.iter().any(|answer| answer.message == index)
        }
        _ => own == name,
    };
    let mut outcome = None;
    for (index, _) in model.messages_of(kind).filter(|(index, message)| is_meant(*index, &message.name)) {
        if !matches!(outcome, Some(Ok(_))) {
            outcome = Some(message(engine, index, command, line, layout));
        }
    }
    outcome.unwrap_or_else(|| {
        let name = line["error"].as_str().unwrap_or(name);
        let help = suggest(name, model.messages_of(kind).map(|(_, message)| message.name.as_str()));
        Err(anyhow!("there is no {} `{name}`; {}", kind.name(), help.unwrap_or("this model has none".to_owned())))
    })
}

fn message(
    engine: &mut Interpreter,
    index: MessageId,
    command: Option<CommandId>,
    line: &Json,
    layout: Option<LayoutId>,
) -> Result<Vec<u8>> {
    let model = engine.model().clone();
    let value = engine.fill(index, &line.get("fields").map_or(Input::Map(Vec::new()), input))?;
    let header = engine.header(index, command, &value).in_layout(carrier(engine, index, layout));
    let header = with_header(engine, header, line)?;
    for HeaderValues { field, values } in &model.messages[index].header.fields {
        let (name, title) = (&model.header[*field].name, model.messages[index].title());
        ensure!(values.contains(&header[*field]), "the {title} can't have {} as its `{name}`", header[*field]);
    }
    for (field, own) in model.body(index).fields.iter().zip(value.many()) {
        if let Role::Header(at) = field.role {
            ensure!(*own == Value::Number(header[at].into()), "`header.{0}` and `fields.{0}` disagree", field.name);
        }
    }
    let frame = engine.encode(index, &header, &value)?;
    if let (Kind::Request, Some(command)) = (model.messages[index].kind, command) {
        engine.sent(command, header, &value);
    }
    Ok(frame)
}

fn with_header(engine: &Interpreter, mut header: Header, line: &Json) -> Result<Header> {
    let model = engine.model();
    for (name, value) in line["header"].as_object().into_iter().flatten() {
        let known = || model.header.iter().map(|field| field.name.as_str());
        match (name.as_str(), model.header.id_of(|known| known.name == *name)) {
            ("layout", _) => header.layout = Some(layout(engine, value.as_str().unwrap_or(&value.to_string()))?),
            (_, Some(index)) => {
                header[index] = value.as_u64().with_context(|| format!("`header.{name}` is not a whole number"))?
            }
            _ => bail!("there is no header field `{name}`; {}", suggest(name, known()).unwrap_or_default()),
        }
    }
    Ok(header)
}
