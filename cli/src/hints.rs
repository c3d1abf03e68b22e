//! The library's advice, in terms of this command's flags.

use tagwire_dynamic::Lack;
use tagwire_dynamic::diagnose::{Fit, Hint, SettingValue};

/// The flag that gives what a message lacks.
pub fn remedy(lack: Lack) -> String {
    match lack {
        Lack::Setting(name) => format!("state it with `--set {name}=VALUE`"),
        Lack::RequestField => "give it with `--reply-to`".to_owned(),
        _ => "give the request with `--reply-to`".to_owned(),
    }
}

/// Names the values of a setting that fit better, if there are any.
pub fn settings(better: &[SettingValue]) -> Option<String> {
    let flags: Vec<_> = better.iter().map(|setting| format!("`{}`", flag(setting))).collect();
    (!flags.is_empty()).then(|| format!("the frames fit better with {}", flags.join(" or ")))
}

/// The model's name, and the flags that fit best.
pub fn arguments(fit: &Fit) -> String {
    let framing = fit.framing.iter().map(|name| format!("--framing {name}"));
    let words = [fit.model.name().to_owned()].into_iter().chain(framing).chain(fit.setting.iter().map(flag));
    words.collect::<Vec<_>>().join(" ")
}

pub fn text(hint: Hint) -> Option<String> {
    match hint {
        Hint::Trouble(text) => Some(text),
        Hint::Settings(better) => settings(&better),
        Hint::Reversed => {
            let marks = "`>` marks what the host sends, and `<` what the reader sends";
            Some(format!("the directions look reversed: {marks}"))
        }
        Hint::OtherModel(fit) => {
            let share = 100.0 * fit.reading.tally.share();
            Some(format!("`tagwire decode {}` explains {share:.0}% of this capture", arguments(&fit)))
        }
        _ => None,
    }
}

pub fn flag(SettingValue { name, value }: &SettingValue) -> String {
    format!("--set {name}={value}")
}
