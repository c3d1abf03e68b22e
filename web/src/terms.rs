//! The core's advice, in terms of the page's controls.

use tagwire_dynamic::Terms;

pub struct Controls;

impl Terms for Controls {
    fn switch(&self, name: &str) -> String {
        let label = name.replace('_', " ");
        label.split_at_checked(1).map_or(String::new(), |(first, rest)| first.to_uppercase() + rest)
    }

    fn option(&self, name: &str, value: &str) -> String {
        if value.is_empty() { self.switch(name) } else { self.setting(&self.switch(name), value) }
    }

    fn setting(&self, name: &str, value: &str) -> String {
        format!("{name}: {value}")
    }

    fn model(&self, name: &str, choices: &[String]) -> String {
        [&[name.to_owned()], choices].concat().join(", ")
    }

    fn recording(&self) -> String {
        "they are listed under Decode".to_owned()
    }
}
