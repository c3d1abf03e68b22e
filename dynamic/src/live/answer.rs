//! Whether the answer to a request is whole, likely, and free of failures.

use tagwire_runtime::client::Part;

use super::{Cause, Connector, Error, Reader, Trouble};
use crate::text::{count, hex};
use crate::{Kind, Lack, Message, Request, Value, diagnose};

/// Follows the answer to one request. It warns of what is doubtful, and counts what has gone wrong.
#[derive(Debug)]
pub struct Judge<'a> {
    connector: &'a Connector,
    request: &'a Request,
    misfits: u64,
    failures: u64,
    has_doubted: bool,
}

impl Connector {
    /// Sends a request, and gives `each` its items, its reports and its reply as they come. An item that does not fit,
    /// or that reports a failure, fails the call only at its end. Events stay with the reader.
    pub async fn call(
        &self,
        reader: &mut Reader<'_>,
        request: &Request,
        mut each: impl FnMut(Message),
    ) -> Result<(), Error> {
        let (mut judge, mut failure) = (self.judge(reader, request), None);
        let outcome = async {
            let mut exchange = reader.send(request).await?;
            loop {
                let message = match exchange.next_part().await {
                    Ok(Some(Part::Item(message) | Part::Reply(Some(message)))) => message,
                    Ok(Some(Part::Interim(report))) => report.message().clone(),
                    Ok(Some(Part::Reply(None)) | None) => return Ok(()),
                    Err(Trouble::Misfit { problem, .. }) if request.has_items() && Lack::of(&problem).is_none() => {
                        judge.misfit();
                        continue;
                    }
                    Err(trouble) => return Err(trouble),
                };
                if judge.message(&message).is_some() {
                    failure = failure.or(message.failure());
                }
                each(message);
            }
        }
        .await;
        let failure = failure.filter(|_| outcome.is_ok());
        judge.finish(reader, outcome).map_err(|error| match failure {
            Some(failure) => Error::new(Cause::Failed(failure), format!("{error}: {failure}")),
            None => error,
        })
    }

    /// For a request that is about to be sent, and whose every frame the command shows.
    #[doc(hidden)]
    pub fn judge<'a>(&'a self, reader: &mut Reader, request: &'a Request) -> Judge<'a> {
        // What has crossed the line so far is no evidence about this answer.
        self.traffic.forget_latest();
        reader.take_damage();
        Judge { connector: self, request, misfits: 0, failures: 0, has_doubted: false }
    }
}

impl Judge<'_> {
    /// Takes a message that has come meanwhile. If it answers the request with a failure, that is returned in words.
    pub fn message(&mut self, message: &Message) -> Option<String> {
        let mut epcs = Vec::new();
        let _ = message.tags(|tag| {
            self.doubt(diagnose::doubt(self.connector.model(), &tag));
            epcs.push(hex(&tag.epc, ""));
        });
        if message.kind() == Kind::Event {
            return None;
        }
        self.doubt(message.validate().err().map(|outside| format!("in the answer, {outside}")));
        let failure = message.failure()?;
        self.failures += 1;
        // A message about one tag need not be a tag read.
        let epcs = if epcs.is_empty() { epcs_in("", &message.fields()) } else { epcs };
        Some(if let [epc] = &epcs[..] { format!("tag {epc}: {failure}") } else { failure.to_string() })
    }

    /// Takes a frame that answers the request by its header, but does not fit the definition.
    pub fn misfit(&mut self) {
        self.misfits += 1;
    }

    /// Takes the client's outcome. Fails with that, or if the answer is incomplete or has reported a failure.
    pub fn finish(self, reader: &mut Reader, outcome: Result<(), Trouble>) -> Result<(), Error> {
        let (connector, name, has_items) = (self.connector, self.request.name(), self.request.has_items());
        if reader.take_damage() && outcome.is_ok() && has_items {
            connector.front.warn("a frame with a bad checksum was skipped, so an item may be missing");
        }
        connector.better_setting().inspect(|hint| connector.front.warn(hint));
        outcome.map_err(|trouble| connector.explain(trouble))?;
        let (misfits, failures) = (count(self.misfits, "frame"), count(self.failures, "frame"));
        let text = match self {
            Self { misfits: 1.., .. } if has_items => {
                format!("the answer to `{name}` is incomplete, as {misfits} did not fit the definition")
            }
            Self { failures: 1.., .. } => format!("`{name}` failed, as {failures} of its answer said"),
            _ => return Ok(()),
        };
        Err(Error::new(Cause::Answer, text))
    }

    /// Only the first doubt is told.
    fn doubt(&mut self, doubt: Option<String>) {
        if let Some(doubt) = doubt.filter(|_| !std::mem::replace(&mut self.has_doubted, true)) {
            self.connector.front.warn(&doubt);
        }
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
