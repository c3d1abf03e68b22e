//! Values on their way into a request or a configuration.

use crate::{Error, Input};

/// A value for the field of a dotted name. It converts from a word such as `power=20dBm`.
#[derive(Debug, Clone, PartialEq)]
pub struct Assignment {
    name: String,
    /// `None` for a word without `=`.
    value: Option<Input>,
}

impl Assignment {
    /// For a program that has the value with its type, and not as text.
    pub fn new(name: impl Into<String>, value: Input) -> Self {
        Self { name: name.into(), value: Some(value) }
    }

    /// `what` is the word for a name, in the error.
    pub(crate) fn into_pair(self, what: &str) -> Result<(String, Input), Error> {
        let value = self.value.ok_or_else(|| Error::Field(format!("`{}` is not {what}=VALUE", self.name)))?;
        Ok((self.name, value))
    }
}

impl<T: AsRef<str>> From<T> for Assignment {
    fn from(word: T) -> Self {
        match word.as_ref().split_once('=') {
            Some((name, text)) => Self::new(name, Input::Text(text.to_owned())),
            None => Self { name: word.as_ref().to_owned(), value: None },
        }
    }
}

/// The fields as one map.
pub(crate) fn joined(fields: impl IntoIterator<Item = impl Into<Assignment>>) -> Result<Input, Error> {
    let pairs: Result<Vec<_>, _> = fields.into_iter().map(|field| field.into().into_pair("FIELD")).collect();
    Ok(Input::from_dotted(pairs?)?)
}

/// Each value within `input` that holds no named ones, by its dotted name.
pub(crate) fn singles(name: String, input: &Input) -> Vec<(String, &Input)> {
    let within = |own: &str| if name.is_empty() { own.to_owned() } else { format!("{name}.{own}") };
    match input {
        Input::Fields(entries) if !entries.is_empty() => {
            entries.iter().flat_map(|(own, input)| singles(within(own), input)).collect()
        }
        other => vec![(name, other)],
    }
}
