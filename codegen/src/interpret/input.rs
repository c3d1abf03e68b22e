//! From values as people and files write them to typed values.

use std::fmt;

use super::{Interpreter, Outer};
use crate::diagnostic::suggest;
use crate::ir::*;
use crate::literal;

/// Values whose types are not known yet.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Input {
    /// No value.
    None,
    /// A scalar, as it was typed. The field's type says how it is read.
    Text(String),
    /// A number, or `true` or `false`, that a field of bytes or text must not take for its own kind.
    Number(String),
    /// Bytes, which only a field of bytes takes.
    Bytes(Vec<u8>),
    /// A list.
    List(Vec<Input>),
    /// Values by name.
    Fields(Vec<(String, Input)>),
}

/// A value that does not suit its field.
#[derive(Debug, Clone, PartialEq)]
pub struct InputError {
    /// The names and indices that lead to it.
    pub path: Vec<String>,
    /// What is wrong.
    pub message: String,
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.path.is_empty() {
            f.write_str(&self.message)
        } else {
            write!(f, "`{}`: {}", self.path.join("."), self.message)
        }
    }
}

impl std::error::Error for InputError {}

impl From<String> for InputError {
    fn from(message: String) -> Self {
        Self { path: Vec::new(), message }
    }
}

impl InputError {
    fn inside(mut self, step: impl ToString) -> Self {
        self.path.insert(0, step.to_string());
        self
    }
}

impl Input {
    /// From words such as `bank=epc` and `tag.pc=0x3000`.
    #[doc(hidden)]
    pub fn from_assignments<'a>(words: impl IntoIterator<Item = &'a str>) -> Result<Self, InputError> {
        let pair = |word: &str| match word.split_once('=') {
            Some((path, text)) => Ok((path.to_owned(), Self::Text(text.to_owned()))),
            None => Err(format!("`{word}` is not FIELD=VALUE")),
        };
        Self::from_dotted(words.into_iter().map(pair).collect::<Result<Vec<_>, _>>()?)
    }

    /// From values by dotted names, such as `bank` and `tag.pc`.
    #[doc(hidden)]
    pub fn from_dotted(values: impl IntoIterator<Item = (String, Self)>) -> Result<Self, InputError> {
        let mut root = Self::Fields(Vec::new());
        for (path, value) in values {
            let mut place = &mut root;
            for name in path.splitn(64, '.') {
                let Self::Fields(entries) = place else { return Err(format!("`{path}` is given twice").into()) };
                let at = entries.iter().position(|entry| entry.0 == name).unwrap_or(entries.len());
                entries.extend((at == entries.len()).then(|| (name.to_owned(), Self::Fields(Vec::new()))));
                place = &mut entries[at].1;
            }
            if std::mem::replace(place, value) != Self::Fields(Vec::new()) {
                return Err(format!("`{path}` is given twice").into());
            }
        }
        Ok(root)
    }

    /// Its text, for a field that holds `what`.
    fn text(&self, what: &str) -> Result<&str, InputError> {
        match self {
            Self::Text(text) => Ok(text),
            Self::Number(text) => Err(format!("this holds {what}, and `{text}` is of another kind").into()),
            Self::Bytes(_) => Err(format!("this holds {what}, not bytes").into()),
            _ => Err("a single value is needed here".to_owned().into()),
        }
    }

    fn digits(&self) -> Result<&str, InputError> {
        if let Self::Number(digits) = self { Ok(digits) } else { self.text("a number") }
    }

    fn bytes(&self) -> Result<Vec<u8>, InputError> {
        if let Self::Bytes(bytes) = self { Ok(bytes.clone()) } else { Ok(literal::bytes(self.text("bytes")?)?) }
    }

    /// Whether it says "no value": by one of these words, unless the type has a value of that name.
    fn is_null(&self, model: &Model, ty: &Type, words: &[&str]) -> bool {
        let is_value = |text: &str| match ty {
            Type::Text(..) => true,
            Type::Number(Number { meaning: Meaning::Enum(index), .. }) => {
                model.enums[*index].values.iter().any(|named| named.name == text)
            }
            Type::Choice(choice) => choice.alternatives.iter().any(|one| one.name == text),
            _ => false,
        };
        *self == Self::None || matches!(self, Self::Text(text) if words.contains(&text.as_str()) && !is_value(text))
    }
}

type Filled = Result<Value<'static>, InputError>;

/// A value of this type.
pub fn fill_value(model: &Model, ty: &Type, input: &Input) -> Filled {
    Filler { model, engine: None, header: &[], outer: Outer::default(), field: None }.value(ty, input, &[])
}

/// A value of this field, which can be written with its unit.
pub fn fill_field(model: &Model, field: &Field, input: &Input) -> Filled {
    Filler { model, engine: None, header: &[], outer: Outer::default(), field: None }.field(field, input, &[])
}

pub(super) fn fill_message(engine: &Interpreter, id: MessageId, input: &Input) -> Filled {
    let message = &engine.model.messages[id];
    Filler {
        model: &engine.model,
        engine: Some(engine),
        header: &message.header.fields,
        outer: Outer::default(),
        field: None,
    }
    .value(&Type::Struct(message.body), input, &[])
}

/// The value that a field has in a generated `Default`: its default, or else nothing or zero.
pub fn zero_value(model: &Model, field: &Field) -> Value<'static> {
    fn of_type(model: &Model, ty: &Type) -> Value<'static> {
        match ty {
            Type::Number(number) => Value::Number(number.none.unwrap_or(0)),
            Type::Bytes(Size::Fixed(size)) => Value::Bytes(vec![0; *size].into()),
            Type::Bytes(_) => Value::Bytes(Vec::new().into()),
            Type::Text(..) => Value::Text("".into()),
            Type::Struct(index) => {
                Value::Many(model.structs[*index].fields.iter().map(|field| zero_value(model, field)).collect())
            }
            Type::List(element, Size::Fixed(count)) => Value::Many(vec![of_type(model, element); *count]),
            Type::List(..) => Value::Many(Vec::new()),
            Type::Choice(choice) => {
                Value::Choice(FieldId::FIRST, Box::new(zero_value(model, &choice.alternatives[0].when_there())))
            }
        }
    }
    match (&field.default, &field.presence) {
        _ if !field.is_visible() => Value::Absent,
        (Some(default), Presence::Always | Presence::Optional | Presence::Ahead(_)) => default.clone(),
        (None, Presence::Always) => of_type(model, &field.ty),
        _ => Value::Absent,
    }
}

struct Filler<'m> {
    model: &'m Model,
    engine: Option<&'m Interpreter>,
    header: &'m [HeaderValues],
    outer: Outer,
    /// The field that is being filled, for its unit.
    field: Option<&'m Field>,
}

impl Filler<'_> {
    fn field(&self, field: &Field, input: &Input, earlier: &[Value]) -> Filled {
        Filler { field: Some(field), outer: self.outer.clone(), ..*self }.value(&field.ty, input, earlier)
    }

    fn value(&self, ty: &Type, input: &Input, earlier: &[Value]) -> Filled {
        match ty {
            Type::Number(number) => match number.none {
                Some(none) if input.is_null(self.model, ty, &["null", "~", "none"]) => Ok(Value::Number(none)),
                _ => Ok(Value::Number(self.number(*number, input.digits()?)?)),
            },
            Type::Bytes(size) => match (input.bytes()?, size.plain()) {
                (bytes, Size::Fixed(size)) if bytes.len() != *size => {
                    Err(format!("{size} bytes are needed, not {}", bytes.len()).into())
                }
                (bytes, _) => Ok(Value::Bytes(bytes.into())),
            },
            Type::Text(size, _) => match (input.text("text")?, size) {
                (text, Size::Fixed(size)) if text.len() > *size => {
                    Err(format!("the text can have {size} bytes").into())
                }
                (text, _) => Ok(Value::Text(text.to_owned().into())),
            },
            Type::Struct(index) => {
                let layout = &self.model.structs[*index];
                Self { outer: self.outer.inside(layout, earlier), ..*self }.structure(layout, input)
            }
            Type::List(element, count) => self.list(element, count, input, earlier),
            Type::Choice(choice) => self.choice(choice, input, earlier),
        }
    }

    fn number(&self, number: Number, text: &str) -> Result<i128, String> {
        let value = match number.meaning {
            Meaning::Boolean => literal::boolean(text)?.into(),
            Meaning::Enum(index) if text.starts_with(char::is_alphabetic) => {
                let values = &self.model.enums[index].values;
                let help = || suggest(text, values.iter().map(|named| named.name.as_str())).unwrap_or_default();
                let named = values.iter().find(|named| named.name.eq_ignore_ascii_case(text));
                named.ok_or_else(|| format!("there is no value `{text}`; {}", help()))?.value
            }
            _ => self.amount(text)?,
        };
        let bounds = number.bounds();
        if bounds.contains(&value) {
            return Ok(value);
        }
        let other = self.field.filter(|_| literal::number(text).is_ok()).and_then(|field| field.other_reading(value));
        let hint = other.map(|(text, _)| format!("; a bare number is in wire units, so you may mean `{text}`"));
        Err(format!("{text} does not fit; the field holds {bounds:?}{}", hint.unwrap_or_default()))
    }

    /// A bare number in wire units, or one with the field's unit.
    fn amount(&self, text: &str) -> Result<i128, String> {
        literal::number(text).or_else(|problem| match self.field {
            Some(field @ Field { unit: Some(unit), .. }) => match field.on_wire(text) {
                Some(Ok(number)) if field.ty.number().is_some_and(|own| own.none == Some(number)) => {
                    Err(format!("the field can't hold {text}, as {number} means that it has no value"))
                }
                Some(number) => number,
                None => {
                    let example = field.in_units(field.range.as_ref().map_or(1, |range| *range.end())).replace(' ', "");
                    Err(format!("`{text}` is neither a whole number nor one in {unit}, such as `{example}`"))
                }
            },
            _ => Err(problem),
        })
    }

    fn structure(&self, layout: &Struct, input: &Input) -> Filled {
        let known = || layout.fields.iter().filter(|field| field.is_visible()).map(|field| field.name.as_str());
        let entries = match input {
            Input::Fields(entries) => entries.as_slice(),
            Input::Text(text) if text.is_empty() => &[],
            // As serde writes a struct without fields.
            Input::None if known().next().is_none() => &[],
            _ if known().next().is_none() => return Err("this has no fields".to_owned().into()),
            _ => return Err(format!("this has the fields `{}`", known().collect::<Vec<_>>().join("`, `")).into()),
        };
        let is_field = |name: &str| {
            layout.fields.iter().any(|field| field.name == name && (field.is_visible() || field.is_derived()))
        };
        if let Some((name, _)) = entries.iter().find(|entry| !is_field(&entry.0)) {
            let help = suggest(name, known()).unwrap_or_else(|| "there are none to give".to_owned());
            return Err(InputError::from(format!("there is no such field; {help}")).inside(name));
        }
        let mut values = Vec::new();
        for field in &layout.fields {
            let can_be_absent = field.presence != Presence::Always && !has_none(field);
            let value = match entries.iter().find(|entry| entry.0 == field.name).map(|entry| &entry.1) {
                Some(input) if can_be_absent && input.is_null(self.model, &field.ty, &["null", "~"]) => {
                    Ok(Value::Absent)
                }
                // A field that is only there or not can be given as a boolean.
                Some(Input::Text(text) | Input::Number(text))
                    if field.is_optional() && matches!(field.ty, Type::Bytes(Size::Fixed(0))) && !text.is_empty() =>
                {
                    let value = |is_there| if is_there { Value::Bytes(Vec::new().into()) } else { Value::Absent };
                    literal::boolean(text).map(value).map_err(InputError::from)
                }
                Some(input) => self.field(field, input, &values),
                None => self.unstated(field, &values),
            };
            values.push(value.map_err(|error| error.inside(&field.name))?);
        }
        Ok(Value::Many(values))
    }

    fn unstated(&self, field: &Field, earlier: &[Value]) -> Filled {
        let holds = |condition: &Expr| match self.engine {
            Some(engine) => self.outer.evaluate(engine, condition, earlier),
            None => condition.evaluate(&|leaf| self.outer.field(leaf, earlier).ok_or(())).ok(),
        };
        let is_there = match &field.presence {
            Presence::Always => true,
            Presence::If(condition) => holds(condition).is_some_and(|holds| holds != 0),
            Presence::Optional | Presence::Ahead(_) => field.default.is_some(),
        };
        let matched = |id: HeaderId| self.header.iter().find(|fixed| fixed.field == id).map(|fixed| fixed.values[0]);
        match (&field.default, &field.role, &field.ty) {
            _ if !is_there || !field.is_visible() => Ok(Value::Absent),
            (Some(default), ..) => Ok(default.clone()),
            (_, Role::Header(index), _) if matched(*index).is_some() => {
                Ok(Value::Number(matched(*index).unwrap_or(0).into()))
            }
            (_, _, Type::Struct(_)) => self.value(&field.ty, &Input::Fields(Vec::new()), earlier),
            (_, _, Type::List(_, count)) if !matches!(count, Size::Fixed(_)) => Ok(Value::Many(Vec::new())),
            _ if field.role == Role::Reserved || has_none(field) => Ok(zero_value(self.model, &field.when_there())),
            _ => Err("no value is given, and there is no default".to_owned().into()),
        }
    }

    fn list(&self, element: &Type, count: &Size, input: &Input, earlier: &[Value]) -> Filled {
        let elements = match input {
            Input::List(elements) => elements.clone(),
            Input::Text(text) => text.split_terminator(',').map(|one| Input::Text(one.trim().to_owned())).collect(),
            Input::Fields(entries) => {
                let numbered = |index: usize| {
                    entries.iter().find(|entry| entry.0 == index.to_string()).map(|entry| entry.1.clone())
                };
                (0..entries.len())
                    .map(numbered)
                    .collect::<Option<_>>()
                    .ok_or("a list's elements are numbered from 0".to_owned())?
            }
            _ => return Err("a list is needed here".to_owned().into()),
        };
        if let Size::Fixed(count) = count
            && *count != elements.len()
        {
            return Err(format!("{count} elements are needed, not {}", elements.len()).into());
        }
        let each = elements
            .iter()
            .enumerate()
            .map(|(index, input)| self.value(element, input, earlier).map_err(|error| error.inside(index)));
        each.collect::<Result<_, _>>().map(Value::Many)
    }

    fn choice(&self, choice: &Choice, input: &Input, earlier: &[Value]) -> Filled {
        let known = || choice.alternatives.iter().map(|one| one.name.as_str());
        let (name, inner) = match input {
            Input::Text(name) => (name, None),
            Input::Fields(entries) if entries.len() == 1 => (&entries[0].0, Some(&entries[0].1)),
            _ => return Err(format!("one of `{}` is needed", known().collect::<Vec<_>>().join("`, `")).into()),
        };
        let unknown = || {
            let takes = |one: &&Field| inner.is_none() && one.is_visible() && self.field(one, input, earlier).is_ok();
            let placed = choice.alternatives.iter().find(takes).filter(|_| !name.is_empty());
            let placed = placed.map(|one| format!("to give that value, end the name with `.{}`", one.name));
            format!(
                "there is no alternative `{name}`; {}",
                placed.or_else(|| suggest(name, known())).unwrap_or_default()
            )
        };
        let index = choice.alternatives.id_of(|one| one.name == *name).ok_or_else(unknown)?;
        let alternative = choice.alternatives[index].when_there();
        let value = match inner.filter(|_| alternative.is_visible()) {
            Some(inner) => self.field(&alternative, inner, earlier),
            None => self.unstated(&alternative, earlier),
        };
        Ok(Value::Choice(index, Box::new(value.map_err(|error| error.inside(name))?)))
    }
}

fn has_none(field: &Field) -> bool {
    field.ty.number().is_some_and(|number| number.none.is_some())
}
