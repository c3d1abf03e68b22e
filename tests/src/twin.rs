//! A generated model beside the interpreter for the same definition.

use std::fmt::Debug;

use anyhow::{Context, Result, anyhow, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;
use tagwire_codegen::interpret::{Decoded, Interpreter, json};
use tagwire_codegen::ir::*;
use tagwire_codegen::literal::hex;
use tagwire_dynamic::json::{Identity, input};
use tagwire_dynamic::transcript::Excerpt;
use tagwire_runtime::ser::{Put, Take};
use tagwire_runtime::{Codec, Compact, Frame, Framing, Incoming, IntoOwned, Message, Side};

/// A message that serde writes, and reads back as its owned twin.
pub trait Stored: Serialize + Put + Copy + IntoOwned<Owned: DeserializeOwned + Put + Take + PartialEq + Debug> {}

impl<T: Serialize + Put + Copy + IntoOwned<Owned: DeserializeOwned + Put + Take + PartialEq + Debug>> Stored for T {}

/// A generated model whose types serialise.
pub trait Generated:
    for<'a> Codec<
        Header: Serialize,
        Request<'a>: Stored,
        Reply<'a>: Stored,
        Item<'a>: Stored,
        Event<'a>: Stored + Message<Self>,
        Refusal: Stored + Message<Self>,
    >
{
}

impl<M> Generated for M where
    M: for<'a> Codec<
            Header: Serialize,
            Request<'a>: Stored,
            Reply<'a>: Stored,
            Item<'a>: Stored,
            Event<'a>: Stored + Message<M>,
            Refusal: Stored + Message<M>,
        >
{
}

/// Both engines, following one conversation.
#[derive(Debug, Clone)]
pub struct Twin<M> {
    /// The generated model, after the last request.
    pub model: M,
    /// The interpreter, after the last request.
    pub engine: Interpreter,
}

impl<M: Generated> Twin<M> {
    /// With the interpreter's framing and settings.
    pub fn new(engine: Interpreter) -> Self {
        Self { model: M::configured(engine.framing_id().index(), engine.settings()), engine }
    }

    /// Notes that it is not known what the reader answers next.
    pub fn forget_request(&mut self) {
        self.engine.forget_request();
        self.model = M::configured(self.engine.framing_id().index(), self.engine.settings());
    }

    /// A generated header, as the interpreter holds it.
    pub fn header(&self, header: &M::Header) -> Result<Header> {
        let (model, json) = (self.engine.model(), serde_json::to_value(header)?);
        let layout = model.layout_names.id_of(|name| json["layout"].as_str().unwrap_or_default() == name.0);
        let mut converted = Header::default().in_layout(layout);
        for (id, field) in model.header.with_ids() {
            converted[id] = json[&field.name].as_u64().with_context(|| format!("the header lacks `{}`", field.name))?;
        }
        Ok(converted)
    }

    /// Writes the generated code's line of `decode --json` for a frame, and notes a request in both engines.
    ///
    /// It fails if the typed message encodes to other bytes than the interpreter gives it.
    pub fn line(&mut self, out: &mut Vec<u8>, excerpt: Excerpt, frame: &Frame<M::Header>) -> Result<()> {
        let model = self.model;
        let error = match excerpt.from {
            Side::Host => match model.request(frame) {
                Ok(request) => {
                    self.message(out, excerpt, frame, &request, (Kind::Request, None, String::new()))?;
                    self.model = model.after(&request);
                    return self.follow(frame.bytes);
                }
                Err(error) => error,
            },
            Side::Reader => match model.incoming(frame) {
                Ok(Incoming::Reply(reply)) => {
                    return self.message(out, excerpt, frame, &reply, (Kind::Reply, None, String::new()));
                }
                Ok(Incoming::Item(item)) => {
                    return self.message(out, excerpt, frame, &item, (Kind::Item, None, String::new()));
                }
                Ok(Incoming::Event(event)) => {
                    return self.message(out, excerpt, frame, &event, (Kind::Event, None, String::new()));
                }
                Ok(Incoming::Refusal(error, command)) => {
                    return self.message(out, excerpt, frame, &error, (Kind::Error, command, error.to_string()));
                }
                Err(error) => error,
            },
        };
        let converted = Frame::new(self.header(&frame.header)?, frame.payload, frame.bytes);
        let model = tagwire_dynamic::Model::from(self.engine.clone());
        model.record(excerpt.from, excerpt.offset, &converted, Err(error.into())).write_json(out);
        if excerpt.from == Side::Host {
            self.forget_request();
        }
        Ok(())
    }

    fn follow(&mut self, request: &[u8]) -> Result<()> {
        let mut scratch = self.engine.scratch();
        let frame = self.engine.split(Side::Host, request, &mut scratch, true)?.frame(request, &scratch);
        let decoded = self.engine.decode(Side::Host, &frame)?;
        self.engine.sent(decoded.command.context("a request has a command")?, frame.header, &decoded.value);
        Ok(())
    }

    fn message(
        &self,
        out: &mut Vec<u8>,
        excerpt: Excerpt,
        frame: &Frame<M::Header>,
        typed: &(impl Message<M> + Stored),
        (kind, refused, meaning): (Kind, Option<&str>, String),
    ) -> Result<()> {
        let engine = &self.engine;
        let found = engine.model().messages_of(kind).find(|(_, message)| message.name == typed.name());
        let (index, message) =
            found.with_context(|| format!("the definition has no `{}`; is the crate stale?", typed.name()))?;
        let command =
            refused.map(|name| engine.command(name)).transpose().map_err(|error| anyhow!(error))?.or(message.command);
        // A message without fields is a unit struct, which serialises as null.
        let fields = Some(serde_json::to_value(typed)?[typed.name()].take())
            .filter(Json::is_object)
            .unwrap_or(serde_json::json!({}));
        let header = self.header(&frame.header)?;
        comes_back(*typed, serde_json::json!({ typed.name(): fields }))?;

        let mut buffer = vec![0; M::MAX_FRAME];
        let generated = self
            .model
            .encode_with(&frame.header, typed, &mut buffer)
            .map(|bytes| hex(bytes, " "))
            .map_err(|error| error.to_string());
        let value = engine.fill(index, &input(&fields))?;
        let failure = engine.failure_in(&Decoded { message: index, command, interim: false, value: value.clone() });
        ensure!(
            typed.failure() == failure,
            "the {} fails with {:?}, not {failure:?}",
            message.title(),
            typed.failure()
        );
        let interpreted =
            engine.encode(index, &header, &value).map(|bytes| hex(&bytes, " ")).map_err(|error| error.to_string());
        ensure!(
            generated == interpreted,
            "the {} encodes to {generated:?}, but the interpreter gives {interpreted:?}",
            message.title()
        );

        let (identity, meaning) = (Identity { message: index, command }, (kind == Kind::Error).then_some(meaning));
        tagwire_dynamic::json::message(out, engine, excerpt, identity, &header, |out| write(out, &fields), meaning);
        Ok(())
    }
}

/// Fails unless a message is the same when read from the command's JSON, and from postcard.
fn comes_back<T: Stored>(message: T, shown: Json) -> Result<()> {
    let (owned, compact) = (message.into_owned(), postcard::to_stdvec(&Compact(message))?);
    let read: T::Owned = serde_json::from_value(shown)?;
    ensure!(read == owned, "{owned:?} comes back from JSON as {read:?}");
    let Compact::<T::Owned>(read) = postcard::from_bytes(&compact)?;
    ensure!(read == owned, "{owned:?} comes back from postcard as {read:?}");
    ensure!(postcard::to_stdvec(&Compact(read))? == compact, "{owned:?} lends another value");
    Ok(())
}

/// Writes JSON with text escaped as `decode --json` does it, which is not serde_json's way.
fn write(out: &mut Vec<u8>, value: &Json) {
    match value {
        Json::String(text) => json::text(out, text),
        Json::Array(elements) => {
            out.push(b'[');
            for (index, element) in elements.iter().enumerate() {
                out.extend((index > 0).then_some(b','));
                write(out, element);
            }
            out.push(b']');
        }
        Json::Object(entries) => {
            out.push(b'{');
            for (name, entry) in entries {
                json::key(out, name);
                write(out, entry);
            }
            out.push(b'}');
        }
        scalar => out.extend(scalar.to_string().bytes()),
    }
}
