//! Limits on a struct's values that a `range` can't say.

use super::{Expr, Path};

/// A condition that is advice, like a range. One that reads an absent field holds.
#[derive(Debug, Clone)]
pub struct Rule {
    /// The path to the field that it is written on.
    pub subject: Path,
    /// Whether it holds for each element of that list, which it reads as [`Element`](super::Origin::Element) 0.
    pub each: bool,
    /// What must hold.
    pub holds: Expr,
    /// That, as it is written.
    pub text: String,
    /// That in words; empty if the definition has none.
    pub doc: String,
    /// Whether it is a `needs`: a value is then allowed without it, but has no effect.
    pub is_need: bool,
}

impl Rule {
    /// The rule as a sentence, in which only `` `code` `` is markup.
    pub fn describe(&self) -> String {
        match self.doc.as_str() {
            _ if self.is_need => format!("It has no effect unless `{}`.", self.text),
            "" if self.text == "listed(value)" => "Only the listed values are allowed.".to_owned(),
            "" => format!("The manual requires `{}`.", self.text),
            doc => doc.to_owned(),
        }
    }
}
