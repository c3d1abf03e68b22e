//! What the user can do about a reader that doesn't answer as it should, by what has crossed the line.

use anyhow::anyhow;
use tagwire_runtime::client::Instead;
use tagwire_runtime::{Problem, Side};

use super::{Connector, Trouble};
use crate::hints::{self, Reading, Sample};
use crate::show::count;

impl Connector<'_> {
    /// The trouble, with what the user can do about it.
    pub fn explain(&self, trouble: &Trouble) -> anyhow::Error {
        let mut lines = vec![trouble.to_string()];
        match trouble {
            Trouble::Misfit { problem, .. } | Trouble::Encode(problem) if problem.problem == Problem::NeedsSetting => {
                lines[0].extend(hints::missing_flag(problem).map(|flag| format!("; {flag}")));
            }
            Trouble::Misfit { command: Some(name), .. } if !self.has_items(name) => {
                let own = Reading::of(self.engine(), &self.traffic().latest().since_request());
                lines.extend(self.is_stream(&own).then(|| self.streaming()));
            }
            Trouble::Endless { .. } => lines.push(self.streaming()),
            Trouble::Timeout { instead: Instead::OtherReader, .. } => lines.push("check `--address`".to_owned()),
            Trouble::Timeout { instead: Instead::Part, .. } => {}
            Trouble::Timeout { .. } => lines.extend(self.unanswered()),
            _ => {}
        }
        anyhow!(lines.join("\n"))
    }

    /// Whether these, the frames behind a request that asks for no tags, show a reader that sends by itself.
    fn is_stream(&self, own: &Reading) -> bool {
        own.tags > 0 || own.tally.frames() > 2 && own.tally.share() > 0.5 && hints::is_vouched(self.engine())
    }

    fn has_items(&self, command: &str) -> bool {
        self.engine().model().commands.iter().any(|own| own.name == command && own.item.is_some())
    }

    /// Why no answer to the last request may have come.
    pub fn unanswered(&self) -> Vec<String> {
        let heard = &self.traffic().latest().since_request();
        let own = Reading::of(self.engine(), heard);
        if self.is_stream(&own) {
            return vec![self.streaming()];
        }
        if heard.bytes == 0 && self.traffic().has_heard_since_request() {
            return vec!["only the request itself came back, as from a line that echoes".to_owned()];
        }
        let may_be_noise = heard.bytes > 0 && !hints::is_vouched(self.engine());
        let cause = self.cause(heard, &own).or_else(|| may_be_noise.then(|| hints::USUAL_CAUSES.to_owned()));
        let received = Some(self.traffic().sent_by(Side::Reader)).filter(|_| heard.bytes > 0).map(|received| {
            format!("{} came in all; `--record FILE` saves them for `decode` or `detect`", count(received, "byte"))
        });
        [cause, self.other_framing().filter(|_| own.tally.frames() == 0), received].into_iter().flatten().collect()
    }

    /// What the bytes are, if they are not this model's messages.
    pub fn cause(&self, heard: &Sample, own: &Reading) -> Option<String> {
        if heard.bytes == 0 {
            return None;
        }
        let model = hints::other_model(heard, own).map(|fit| format!("what came fits the model `{}`", fit.arguments));
        let damage = || hints::damage(std::slice::from_ref(self.engine()), heard).unwrap_or(hints::USUAL_CAUSES.into());
        model.or_else(|| own.tally.is_mostly_noise().then(damage))
    }

    /// Names a value of a setting that fits the latest frames better.
    pub fn better_setting(&self) -> Option<String> {
        if self.engine().model().settings.is_empty() {
            return None;
        }
        let latest = self.traffic().latest();
        hints::setting(self.engine(), &latest, &Reading::of(self.engine(), &latest))
    }

    /// That the reader sends by itself, and how it is stopped.
    pub fn streaming(&self) -> String {
        let model = self.engine().model();
        let stop =
            model.inventory.stop.first().map(|order| format!("`{}` stops it.", model.commands[order.command].name));
        let remedy = model.inventory.streaming.clone().or(stop).unwrap_or("Its manual says how to stop it.".to_owned());
        format!("the reader is streaming: it keeps sending by itself, and may ignore requests meanwhile. {remedy}")
    }

    fn other_framing(&self) -> Option<String> {
        let (model, used) = (self.engine().model(), tagwire_codegen::ir::Id::index(self.engine().framing_id()));
        let all: Vec<_> = model.framings.iter().map(|framing| framing.name.as_str()).collect();
        match model.framings.iter().position(|framing| framing.is_for_tcp()) {
            Some(tcp) if self.is_tcp() && tcp != used => {
                Some(format!("on its own TCP port, {} needs `--framing {}`", model.name, all[tcp]))
            }
            _ => (all.len() > 1)
                .then(|| format!("the framing was `{}`; `--framing` takes {}", all[used], all.join(", "))),
        }
    }
}
