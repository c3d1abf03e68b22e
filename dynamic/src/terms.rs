//! Advice in the words of a front end.

use crate::Lack;
use crate::diagnose::{Fit, Hint, SettingValue};

/// How a front end's user states a choice, so that advice can name it. The examples are the command's.
pub trait Terms {
    /// An option that is on or off: `--with-line` for `with_line`.
    fn switch(&self, name: &str) -> String;

    /// An option with its value, which can be empty: `--framing tcp`.
    fn option(&self, name: &str, value: &str) -> String;

    /// A value for one of a model's settings: `--set dialect=old`.
    fn setting(&self, name: &str, value: &str) -> String;

    /// A model with some options and settings: `ex10 --framing tcp`.
    fn model(&self, name: &str, choices: &[String]) -> String;

    /// The model, with the choices that fit best.
    fn fit(&self, fit: &Fit) -> String {
        let framing = fit.framing.iter().map(|name| self.option("framing", name));
        let setting = fit.settings.iter().map(|own| self.setting(&own.name, &own.value));
        self.model(fit.model.name(), &Vec::from_iter(framing.chain(setting)))
    }

    /// How to give what a message lacks.
    fn remedy(&self, lack: Lack) -> String {
        match lack {
            Lack::Setting(name) => format!("state it with `{}`", self.setting(&name, "VALUE")),
            Lack::RequestField => format!("give it with `{}`", self.option("reply_to", "")),
            Lack::Request => format!("give the request with `{}`", self.option("reply_to", "")),
        }
    }

    /// Names the values of a setting that fit better, if there are any.
    fn better(&self, settings: &[SettingValue]) -> Option<String> {
        let each: Vec<_> = settings.iter().map(|own| format!("`{}`", self.setting(&own.name, &own.value))).collect();
        (!each.is_empty()).then(|| format!("the frames fit better with {}", each.join(" or ")))
    }

    /// A hint, for people.
    fn hint(&self, hint: Hint) -> String {
        match hint {
            Hint::Trouble(text) => text,
            Hint::Settings(better) => self.better(&better).unwrap_or_default(),
            Hint::Reversed => {
                "the directions look reversed: `>` marks what the host sends, and `<` what the reader sends".to_owned()
            }
            Hint::OtherModel(fit) => {
                format!("`{}` explains {:.0}% of this capture", self.decoding(&fit), 100.0 * fit.reading.tally.share())
            }
        }
    }

    /// How to look at the bytes that have come from a reader.
    fn recording(&self) -> String {
        format!("`{}` saves them for `decode` or `detect`", self.option("record", "FILE"))
    }

    /// What decodes a capture with this model.
    fn decoding(&self, fit: &Fit) -> String {
        self.fit(fit)
    }
}
