//! From lines of JSON back to frames.

use serde_json::Value as Json;
use tagwire_codegen::interpret::Input;
use tagwire_codegen::ir::{self, ById, CommandId, Header, HeaderValues, LayoutId, LayoutSet, MessageId, Role};
use tagwire_codegen::suggest;

use crate::assignment::joined;
use crate::json::input;
use crate::{Assignment, Error, Kind, Model, Request, Side, text};

/// Encodes any message of either side, from the lines that [`Record::write_json`](crate::Record::write_json) writes.
///
/// It follows the conversation, as an answer can depend on the request before it.
#[derive(Debug, Clone)]
pub struct Encoder {
    model: Model,
    layout: Option<LayoutId>,
}

impl Encoder {
    /// For this model, and behind the request that it is [`after`](Model::after), if any.
    pub fn new(model: Model) -> Self {
        Self { model, layout: None }
    }

    /// Uses this layout for the messages that it can carry. Otherwise each goes in the first that holds it.
    pub fn with_layout(self, name: &str) -> Result<Self, Error> {
        Ok(Self { layout: Some(self.layout_named(name)?), ..self })
    }

    /// A request's frame. It fails if a layout was chosen that can't carry it.
    ///
    /// Only [`message`](Self::message) and [`line`](Self::line) follow the conversation; this request is not remembered.
    pub fn request(&self, request: &Request) -> Result<Vec<u8>, Error> {
        self.model.own(request)?;
        let (model, message) = (self.model.ir(), request.message());
        if let Some(layout) = self.layout.filter(|_| self.layout_for(message).is_none()) {
            let (name, title) = (model.layout_name(layout), model.messages[message].title());
            return Err(Error::Choice(format!("the layout `{name}` can't carry the {title}")));
        }
        Ok(self.model.encode_in(self.layout, request)?)
    }

    /// The frame of any message, by its kind and name. An error can go by its own name or by its command's.
    ///
    /// `header` has the values that are not to be the usual ones, such as a sequence number.
    pub fn message(
        &mut self,
        kind: Kind,
        name: &str,
        fields: impl IntoIterator<Item = impl Into<Assignment>>,
        header: impl IntoIterator<Item = (String, u64)>,
    ) -> Result<Vec<u8>, Error> {
        self.named(kind, name, &joined(fields)?, &serde_json::json!({"header": Json::from_iter(header)}))
    }

    /// The sender and the bytes of one line of JSON.
    pub fn line(&mut self, json: &str) -> Result<(Side, Vec<u8>), Error> {
        let line: Json = serde_json::from_str(json).map_err(|error| Error::Json(format!("it is not JSON: {error}")))?;
        let bytes = |value: &Json, key: &str| text::bytes(required(value, key)?).map_err(Error::Json);
        let from = || match required(&line["from"], "from")? {
            "host" => Ok(Side::Host),
            "reader" => Ok(Side::Reader),
            other => Err(Error::Json(format!("`from` is `{other}`, not `host` or `reader`"))),
        };
        let (from, frame) = match required(&line["kind"], "kind")? {
            "noise" => (from()?, bytes(&line["bytes"], "bytes")?),
            "unknown" => {
                let (engine, payload) = (self.model.engine(), bytes(&line["fields"]["payload"], "fields.payload")?);
                let header = self.stated_header(engine.blank_header(), &line)?;
                (from()?, engine.encode_payload(from()?, LayoutSet::ALL, &header, &payload)?)
            }
            other => {
                let kind = Kind::ALL.into_iter().find(|kind| kind.name() == other);
                let kind = kind.ok_or_else(|| Error::Json(format!("there is no kind `{other}`")))?;
                let fields = line.get("fields").map_or(Input::Fields(Vec::new()), input);
                return Ok((kind.side(), self.named(kind, required(&line["name"], "name")?, &fields, &line)?));
            }
        };
        if from == Side::Host {
            self.model.engine_mut().forget_request();
        }
        Ok((from, frame))
    }

    /// `line` can state the header and the error. An error that goes by its command's name may be any of that command's.
    fn named(&mut self, kind: Kind, name: &str, fields: &Input, line: &Json) -> Result<Vec<u8>, Error> {
        let model = self.model.ir().clone();
        let command = model.command_named(name).filter(|_| kind != Kind::Event);
        let is_meant = |(id, own): &(MessageId, &ir::Message)| match (kind, line["error"].as_str(), command) {
            (Kind::Error, Some(error), _) => own.name == error,
            (Kind::Error, None, Some(command)) => {
                model.commands[command].answers.iter().any(|answer| answer.message == *id)
            }
            _ => own.name == name,
        };
        let meant = line["error"].as_str().unwrap_or(name);
        let help = || suggest(meant, model.messages_of(kind).map(|(_, message)| message.name.as_str()));
        let mut failure = None;
        for (id, _) in model.messages_of(kind).filter(is_meant) {
            match self.frame(id, command, fields, line) {
                Ok(frame) => return Ok(frame),
                Err(error) => failure = Some(error),
            }
        }
        Err(failure.unwrap_or_else(|| {
            Error::Choice(format!(
                "there is no {} `{meant}`; {}",
                kind.name(),
                help().unwrap_or("this model has none".to_owned())
            ))
        }))
    }

    fn frame(
        &mut self,
        id: MessageId,
        command: Option<CommandId>,
        fields: &Input,
        line: &Json,
    ) -> Result<Vec<u8>, Error> {
        let (engine, model) = (self.model.engine(), self.model.ir());
        let value = engine.fill(id, fields)?;
        let header = self.stated_header(engine.header(id, command, &value).in_layout(self.layout_for(id)), line)?;
        for HeaderValues { field, values } in &model.messages[id].header.fields {
            if !values.contains(&header[*field]) {
                let (title, name) = (model.messages[id].title(), &model.header[*field].name);
                return Err(Error::Json(format!("the {title} can't have {} as its `{name}`", header[*field])));
            }
        }
        for (field, own) in model.body(id).fields.iter().zip(value.many()) {
            if matches!(field.role, Role::Header(at) if own.number() != Some(header[at].into())) {
                return Err(Error::Json(format!("`header.{0}` and `fields.{0}` disagree", field.name)));
            }
        }
        let frame = engine.encode(id, &header, &value)?;
        if let (Kind::Request, Some(command)) = (model.messages[id].kind, command) {
            self.model.engine_mut().sent(command, header, &value);
        }
        Ok(frame)
    }

    /// `header`, with the values that the line states.
    fn stated_header(&self, mut header: Header, line: &Json) -> Result<Header, Error> {
        let fields = &self.model.ir().header;
        if !matches!(line["header"], Json::Object(_) | Json::Null) {
            return Err(Error::Json("`header` is not an object".to_owned()));
        }
        for (name, value) in line["header"].as_object().into_iter().flatten() {
            if name == "layout" {
                header.layout = Some(self.layout_named(value.as_str().unwrap_or(&value.to_string()))?);
                continue;
            }
            let help = || suggest(name, fields.iter().map(|field| field.name.as_str())).unwrap_or_default();
            let field = fields.id_of(|field| field.name == *name);
            let field = field.ok_or_else(|| Error::Json(format!("there is no header field `{name}`; {}", help())))?;
            header[field] =
                value.as_u64().ok_or_else(|| Error::Json(format!("`header.{name}` is not a whole number")))?;
        }
        Ok(header)
    }

    fn layout_named(&self, name: &str) -> Result<LayoutId, Error> {
        let names = &self.model.ir().layout_names;
        names.id_of(|known| known.0 == name).ok_or_else(|| {
            let help = suggest(name, names[1..].iter().map(|known| known.0.as_str()));
            Error::Choice(format!("there is no layout `{name}`; {}", help.unwrap_or("this model has one".to_owned())))
        })
    }

    /// The chosen layout, if that can carry the message.
    fn layout_for(&self, message: MessageId) -> Option<LayoutId> {
        let message = &self.model.ir().messages[message];
        let layouts = self.model.engine().framing().layouts(message.kind.side());
        self.layout.filter(|name| message.header.layouts.contains(*name) && layouts.iter().any(|own| own.name == *name))
    }
}

fn required<'j>(value: &'j Json, key: &str) -> Result<&'j str, Error> {
    value.as_str().ok_or_else(|| Error::Json(format!("`{key}` is missing")))
}
