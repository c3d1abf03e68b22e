//! Failures that a reader reports inside a reply or an item, such as a write that failed for one tag of several.

use core::fmt;

/// A field that has none of the values that its definition calls `success`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The field's name in the definition.
    pub field: &'static str,
    /// The number that it has.
    pub code: i128,
    /// That number's name, if the definition gives it one.
    pub name: Option<&'static str>,
    /// What it means, if the definition names it.
    pub meaning: Option<&'static str>,
}

impl Failure {
    #[doc(hidden)]
    pub const fn new(
        field: &'static str,
        code: i128,
        name: Option<&'static str>,
        meaning: Option<&'static str>,
    ) -> Self {
        Self { field, code, name, meaning }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let meaning = self.meaning.unwrap_or("The reader reports a failure");
        crate::describe_refusal(self.name.unwrap_or(self.field), Some(self.code), meaning, f)
    }
}

impl core::error::Error for Failure {}
