//! Failures that a reader reports inside a reply or an item, and what they and its refusals say of a tag.

use core::fmt;

/// Why a tag did not do as it was asked, alike for every model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum TagFault {
    /// No tag answered.
    NoTag,
    /// The password is wrong, or one is needed.
    WrongPassword,
    /// That memory is locked.
    Locked,
    /// The tag has no memory at that place.
    Overrun,
    /// The tag has too little power.
    LowPower,
}

impl fmt::Display for TagFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoTag => "no tag answers",
            Self::WrongPassword => "the tag was given a wrong password",
            Self::Locked => "that part of the tag is locked",
            Self::Overrun => "that memory is out of range",
            Self::LowPower => "the tag has too little power",
        })
    }
}

/// A field that has none of the values that its definition calls `success`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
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
    /// What it says of the tag, if the definition tells.
    pub tag_fault: Option<TagFault>,
}

impl Failure {
    #[doc(hidden)]
    pub const fn new(
        field: &'static str,
        code: i128,
        name: Option<&'static str>,
        meaning: Option<&'static str>,
    ) -> Self {
        Self { field, code, name, meaning, tag_fault: None }
    }

    #[doc(hidden)]
    pub const fn of_tag(self, tag_fault: Option<TagFault>) -> Self {
        Self { tag_fault, ..self }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let meaning = self.meaning.unwrap_or("The reader reports a failure");
        crate::describe_refusal(self.name.unwrap_or(self.field), Some(self.code), meaning, f)
    }
}

impl core::error::Error for Failure {}
