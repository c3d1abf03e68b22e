//! What the user can do about a reader that doesn't answer as it should, by what has crossed the line.

use tagwire_runtime::client::Instead;

use super::{Cause, Connector, Error, Trouble};
use crate::diagnose::{self, Reading, Sample, USUAL_CAUSES};
use crate::text::count;
use crate::{Kind, Lack, Side};

impl Connector {
    /// The client's trouble, with what the user can do about it.
    pub fn explain(&self, trouble: Trouble) -> Error {
        let text = self.explanation(&trouble);
        Error::new(Cause::Reader(trouble), text)
    }

    pub(super) fn explanation(&self, trouble: &Trouble) -> String {
        let lack = match trouble {
            Trouble::Io(error) if error.kind() == std::io::ErrorKind::Interrupted => {
                return "it was interrupted, and the reader may still carry out the last request".to_owned();
            }
            Trouble::Misfit { problem, .. } | Trouble::Encode(problem) => Lack::of(problem),
            _ => None,
        };
        match lack {
            Some(lack @ Lack::Setting(_)) => format!("{trouble}; {}", self.front.terms().remedy(lack)),
            _ => [vec![trouble.to_string()], self.advice(trouble)].concat().join("\n"),
        }
    }

    /// What the user can do about it, in lines.
    pub(super) fn advice(&self, trouble: &Trouble) -> Vec<String> {
        let mut lines = Vec::new();
        match trouble {
            Trouble::Misfit { command: Some(name), .. } if !self.has_items(name) => {
                let own = Reading::of(self.model(), &self.traffic.latest().since_request());
                lines.extend(self.is_stream(&own).then(|| self.streaming()));
            }
            Trouble::Endless { .. } => lines.push(self.streaming()),
            Trouble::Timeout { instead: Instead::OtherReader, .. } => {
                lines.push(format!("check `{}`", self.option("address")))
            }
            Trouble::Timeout { instead: Instead::Part, .. } => {}
            Trouble::Timeout { .. } => lines.extend(self.unanswered()),
            _ => {}
        }
        lines
    }

    /// Whether these, the frames behind a request that asks for no tags, show a reader that sends by itself.
    fn is_stream(&self, own: &Reading) -> bool {
        own.tags > 0 || own.tally.frames() > 2 && own.tally.share() > 0.5 && self.model().can_tell_noise()
    }

    fn has_items(&self, command: &str) -> bool {
        let mut messages = self.description().commands.iter().flat_map(|own| &own.messages);
        messages.any(|own| own.name == command && own.kind == Kind::Item)
    }

    /// Why no answer to the last request may have come.
    pub(super) fn unanswered(&self) -> Vec<String> {
        let heard = &self.traffic.latest().since_request();
        let own = Reading::of(self.model(), heard);
        if self.is_stream(&own) {
            return vec![self.streaming()];
        }
        if heard.is_empty() && self.traffic.has_heard_since_request() {
            return vec!["only the request itself came back, as from a line that echoes".to_owned()];
        }
        let may_be_noise = !heard.is_empty() && !self.model().can_tell_noise();
        let cause = self.cause(heard, &own).or_else(|| may_be_noise.then(|| USUAL_CAUSES.to_owned()));
        let received = Some(self.traffic.sent_by(Side::Reader))
            .filter(|_| !heard.is_empty())
            .map(|received| format!("{} came in all; {}", count(received, "byte"), self.front.terms().recording()));
        [cause, self.other_framing().filter(|_| own.tally.frames() == 0), received].into_iter().flatten().collect()
    }

    /// What the bytes are, if they are not this model's messages.
    pub(super) fn cause(&self, heard: &Sample, own: &Reading) -> Option<String> {
        if heard.is_empty() {
            return None;
        }
        let model = diagnose::other_model(heard, own)
            .map(|fit| format!("what came fits the model `{}`", self.front.terms().fit(&fit)));
        let damage = || diagnose::damage(std::slice::from_ref(self.model()), heard).unwrap_or(USUAL_CAUSES.into());
        model.or_else(|| own.tally.is_mostly_noise().then(damage))
    }

    /// Names a value of a setting that fits the latest frames better.
    pub(super) fn better_setting(&self) -> Option<String> {
        if self.description().settings.is_empty() {
            return None;
        }
        let latest = self.traffic.latest();
        self.front.terms().better(&diagnose::better_settings(
            self.model(),
            &latest,
            &Reading::of(self.model(), &latest),
        ))
    }

    /// That the reader sends by itself, and how it is stopped.
    pub(super) fn streaming(&self) -> String {
        let remedy = self.description().inventory.as_ref().and_then(|steps| {
            steps.stop_hint.clone().or(steps.stop.first().map(|step| format!("`{}` stops it.", step.command)))
        });
        let remedy = remedy.unwrap_or("Its manual says how to stop it.".to_owned());
        format!("the reader is streaming: it keeps sending by itself, and may ignore requests meanwhile. {remedy}")
    }

    fn other_framing(&self) -> Option<String> {
        let (framings, used) = (&self.description().framings, self.model().framing());
        let all: Vec<_> = framings.iter().map(|framing| framing.name.as_str()).collect();
        match framings.iter().find(|framing| framing.is_for_tcp) {
            Some(tcp) if self.options.is_tcp() && tcp.name != used => Some(format!(
                "on its own TCP port, {} needs `{}`",
                self.model().name(),
                self.front.terms().option("framing", &tcp.name)
            )),
            _ => (all.len() > 1)
                .then(|| format!("the framing was `{used}`; `{}` takes {}", self.option("framing"), all.join(", "))),
        }
    }
}
