//! The library's advice, in terms of this command's flags.

use tagwire_dynamic::Terms;
use tagwire_dynamic::diagnose::Fit;
use tagwire_dynamic::live::FrontEnd;

use crate::failure;

pub struct Flags;

impl Terms for Flags {
    fn switch(&self, name: &str) -> String {
        format!("--{}", name.replace('_', "-"))
    }

    fn option(&self, name: &str, value: &str) -> String {
        format!("{} {value}", self.switch(name)).trim_end().to_owned()
    }

    fn setting(&self, name: &str, value: &str) -> String {
        format!("--set {name}={value}")
    }

    fn model(&self, name: &str, choices: &[String]) -> String {
        [&[name.to_owned()], choices].concat().join(" ")
    }

    fn decoding(&self, fit: &Fit) -> String {
        format!("tagwire decode {}", self.fit(fit))
    }
}

impl FrontEnd for Flags {
    fn terms(&self) -> &dyn Terms {
        self
    }

    fn warn(&self, text: &str) {
        failure::warn(text);
    }

    fn note(&self, text: &str) {
        failure::note(text);
    }
}
