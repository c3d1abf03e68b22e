//! Expands named types, so that a field has all its keys in one place.

use super::limits::MAX_DEPTH;
use super::{Checked, Checker, fail, fail_with, integer, name};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Coding, FieldId, Listed, Meaning, Number};
use crate::literal;
use crate::source::Place;
use crate::syntax::{self, Digits, Entry, FieldForm, Fields, Or, OrMap, Word};

const BUILT_IN: [&str; 6] = ["bool", "flag", "bytes", "text", "reserved", "message"];

pub(super) fn is_built_in(name: &str) -> bool {
    BUILT_IN.contains(&name) || integer_type(name).is_some()
}

/// `u8`, `i24le` and the like.
pub(super) fn integer_type(name: &str) -> Option<Number> {
    let (sign, rest) = name.split_at_checked(1).filter(|(sign, _)| ["u", "i"].contains(sign))?;
    let width = rest.strip_suffix("le").unwrap_or(rest);
    let size = 1 + ["8", "16", "24", "32", "40", "48", "56", "64"].iter().position(|known| *known == width)?;
    let coding = if width != rest && size > 1 { Coding::LittleEndian(size) } else { Coding::BigEndian(size) };
    Some(Number { signed: sign == "i", coding, ..Number::unsigned(size as u32 * 8) })
}

/// The built-in type that C or a manual calls this.
fn our_name_for(name: &str) -> Option<String> {
    let ours = match name.to_ascii_lowercase().trim_end_matches("_t") {
        "byte" | "char" => "u8".to_owned(),
        "word" => "u16".to_owned(),
        "dword" => "u32".to_owned(),
        "string" | "str" | "ascii" => "text".to_owned(),
        other => other.replace("uint", "u").replace("int", "i"),
    };
    is_built_in(&ours).then_some(ours)
}

/// A field, with the keys of its named type filled in. They are boxed, as checking nests deeply.
#[derive(Clone, Default)]
pub(super) struct ResolvedField {
    pub name: Word,
    /// Its `type`, if any, is built in.
    pub keys: Box<syntax::Field>,
    /// What its enum, struct or choice is called.
    pub type_name: Word,
    /// The keys as they stand where that is written.
    pub type_keys: Box<syntax::Field>,
    /// Whether that is in `types`, where no request is known.
    pub shared: bool,
}

impl Listed for ResolvedField {
    type Id = FieldId;
}

macro_rules! field_keys {
    ($($key:ident)*) => {
        fn merge(own: syntax::Field, named: syntax::Field) -> syntax::Field {
            syntax::Field { $($key: own.$key.or(named.$key),)* r#type: named.r#type }
        }

        fn present(keys: &syntax::Field) -> Vec<(&'static str, Place)> {
            let all = [$((stringify!($key), keys.$key.as_ref().map(Placed::place)),)*];
            all.into_iter().filter_map(|(key, place)| Some((key.trim_start_matches("r#"), place?))).collect()
        }
    };
}

field_keys!(doc assumed unit scale range rule needs success means default none r#const bits continues lends values extends formulas fields tag size max count size_of
    terminator confirm pad r#if optional repeated key prefix choice digits decimals separator every r#in only one_of broadcast sequence checksum over adjust wrap);

trait Placed {
    fn place(&self) -> Place;
}

impl<T> Placed for syntax::At<T> {
    fn place(&self) -> Place {
        self.place
    }
}

impl Placed for syntax::Value {
    fn place(&self) -> Place {
        self.0.place
    }
}

impl ResolvedField {
    /// Its built-in type, or an empty string.
    pub fn base(&self) -> &str {
        self.keys.r#type.as_ref().map_or("", |word| word.as_str())
    }

    pub fn is_optional(&self) -> bool {
        self.keys.optional.as_ref().is_some_and(|optional| optional.value)
    }

    /// Refuses any key but `doc`, `assumed` and the `allowed` ones.
    pub fn allow(&self, what: &str, allowed: &str) -> Checked<()> {
        let typed = self.keys.r#type.as_ref().map(|word| ("type", word.place));
        let is_allowed = |key: &str| ["doc", "assumed"].contains(&key) || allowed.split(' ').any(|known| known == key);
        match present(&self.keys).into_iter().chain(typed).find(|(key, _)| !is_allowed(key)) {
            None => Ok(()),
            Some((key, place)) => {
                let help = format!("`{}` can have `{}`", self.name.value, allowed.replace(' ', "`, `"));
                fail_with(Code::MisplacedKey, place.key(), format!("`{key}` does not go with {what}"), help)
            }
        }
    }
}

/// The number that `type`, `bits`, `digits` and `size` describe; `u8` if they say nothing.
pub(super) fn number_of(keys: &syntax::Field) -> Checked<Number> {
    let byte = Number { coding: Coding::BigEndian(1), ..Number::unsigned(8) };
    let mut number = match keys.r#type.as_ref().map(|word| (word.as_str(), word.place)) {
        None | Some(("reserved", _)) => Number { bits: if keys.bits.is_some() { 64 } else { 8 }, ..byte },
        Some(("bool", _)) => Number { meaning: Meaning::Boolean, ..byte },
        Some(("flag", _)) => Number { meaning: Meaning::Boolean, ..Number::unsigned(1) },
        Some((other, place)) => match integer_type(other) {
            Some(number) => number,
            None => return fail(Code::MisplacedKey, place, format!("a number is needed here, not `{other}`")),
        },
    };
    if let Some(bits) = &keys.bits {
        let widest = if number.meaning == Meaning::Boolean { 1 } else { number.bits };
        (number.bits, number.coding) = (integer(bits, 1..=widest)?, Coding::Elsewhere);
    }
    match (&keys.digits, &keys.size) {
        (Some(digits), _)
            if (number.signed && digits.value == Digits::Hex)
                || number.meaning == Meaning::Boolean
                || number.coding == Coding::Elsewhere =>
        {
            return fail_with(
                Code::MisplacedKey,
                digits.place.key(),
                "only an integer type can be written as digits, and only an unsigned one in hex",
                "use a type such as `u16`, or remove `digits`",
            );
        }
        (Some(digits), _) if matches!(number.coding, Coding::LittleEndian(_)) => {
            let message = "digits are written from the highest down";
            return fail_with(
                Code::MisplacedKey,
                digits.place.key(),
                message,
                "for little-endian hex, put the field in a `wrap`",
            );
        }
        (Some(digits), size) => {
            let (radix, most) = if digits.value == Digits::Hex { (16, 16) } else { (10, 20) };
            let count = super::optional(size, 1..=most)?.or((radix == 16).then_some(number.bits / 4));
            number.coding = Coding::Digits(radix, count.map(|count| count as usize));
        }
        (None, Some(size)) => {
            return fail_with(
                Code::MisplacedKey,
                size.place.key(),
                "a number's type gives its size",
                "for a list, use `count`",
            );
        }
        (None, None) => {}
    }
    if let Some(decimals) = &keys.decimals {
        if number.coding != Coding::Digits(10, None) || number.bits > 32 || keys.values.is_some() {
            let message = "`decimals` go with `digits: decimal` on a plain number of up to 32 bits, without a `size`";
            return fail(Code::MisplacedKey, decimals.place.key(), message);
        }
        number.decimals = integer(decimals, 1..=9)?;
    }
    Ok(number)
}

impl<'f> Checker<'f> {
    /// A field of the struct or message `owner`.
    pub(super) fn resolve(&self, key: &Word, form: &FieldForm, owner: &str) -> Checked<ResolvedField> {
        self.resolve_at(key, form, owner, 0)
    }

    /// An enum's keys, with those of the enum that it `extends`. Its own values replace any of their name or number.
    fn extended(&self, mut own: syntax::Field, depth: usize) -> Checked<syntax::Field> {
        let Some(name) = own.extends.take() else { return Ok(own) };
        if depth == MAX_DEPTH {
            return fail(Code::Cycle, name.place, format!("the enum `{}` extends itself", name.value));
        }
        let base = self.resolve_at(&name, &Or::Short(name.clone()), "", depth + 1)?.keys;
        let (Some(inherited), Some(values)) = (&base.values, &mut own.values) else {
            let help = "name a type that has `values`, and give this one `values` too";
            return fail_with(Code::MisplacedKey, name.place, "only an enum `extends` another", help);
        };
        let number = |form: &OrMap<Word, syntax::Named>| {
            let (Or::Short(value) | Or::Long(syntax::Named { value, .. })) = form;
            literal::number(value).ok()
        };
        let is_kept =
            |old: &&(Word, _)| values.iter().all(|new| new.0.value != old.0.value && number(&new.1) != number(&old.1));
        let kept: Vec<_> = inherited.iter().filter(is_kept).cloned().collect();
        values.value.0.splice(0..0, kept);
        let r#type = own.r#type.clone().or(base.r#type.clone());
        Ok(syntax::Field { r#type, ..merge(own, *base) })
    }

    fn resolve_at(&self, key: &Word, form: &FieldForm, owner: &str, depth: usize) -> Checked<ResolvedField> {
        let own_name = if owner.is_empty() { name(key)? } else { format!("{owner}_{}", name(key)?) };
        let mut chain = vec![(Word { place: key.place, value: own_name }, keys_of(form))];
        while let Some(word) = chain.last().and_then(|(_, keys)| keys.r#type.clone()).filter(|word| !is_built_in(word))
        {
            let (named, form) = self.named_type(&word)?;
            if let Some(start) = chain[1..].iter().position(|(earlier, _)| earlier.value == named.value) {
                // The same place whichever name led into the cycle, so that it is reported once.
                let word =
                    chain[1 + start..].iter().map(|(name, _)| name).min_by_key(|name| name.place).unwrap_or(named);
                return fail_with(
                    Code::Cycle,
                    word.place,
                    format!("the type `{}` is defined by itself", word.value),
                    "end the chain of names in a built-in type",
                );
            }
            if chain.len() > MAX_DEPTH {
                return fail(Code::Limit, word.place, "this type is too many names away from its definition");
            }
            chain.push((named.clone(), keys_of(form)));
        }
        let (mut merged, mut definition) = (None, None);
        for (level, (type_name, own)) in chain.into_iter().enumerate().rev() {
            let own = self.extended(own, depth)?;
            let defines = own.values.is_some() || own.fields.is_some() || own.choice.is_some();
            let keys = match merged {
                Some(named) => merge(own, named),
                None => own,
            };
            if defines {
                definition = Some((type_name, keys.clone(), level > 0));
            }
            merged = Some(keys);
        }
        let (type_name, type_keys, shared) = definition.unwrap_or_default();
        Ok(ResolvedField {
            name: key.clone(),
            keys: merged.unwrap_or_default().into(),
            type_name,
            type_keys: type_keys.into(),
            shared,
        })
    }

    fn named_type(&self, word: &Word) -> Checked<&'f (Word, FieldForm)> {
        self.intact("types", word)?;
        self.types.get(word.as_str()).copied().ok_or_else(|| {
            let usual = ["u8", "i8", "u16", "u16le", "u32", "u32le"];
            let known = self.file.types.iter().flat_map(|types| types.names()).chain(BUILT_IN).chain(usual);
            let error = Diagnostic::unknown("type", word, word.place, known);
            match (word.strip_suffix("be").filter(|plain| is_built_in(plain)), our_name_for(word)) {
                (Some(plain), _) => error.help(format!("`{plain}` is big-endian already")).into(),
                (_, Some(ours)) => error.help(format!("write `{ours}`")).into(),
                _ => error.into(),
            }
        })
    }

    /// The fields of a list, or of the struct that it names; and then that struct too.
    pub(super) fn entries(&self, fields: &Fields) -> Checked<(Vec<Entry<FieldForm>>, Option<ResolvedField>)> {
        let (mut fields, mut named) = (fields.clone(), None);
        for _ in 0..MAX_DEPTH {
            let word = match fields.value {
                Or::Long(entries) => return Ok((entries, named)),
                Or::Short(word) if word.is_empty() => return Ok((Vec::new(), named)),
                Or::Short(word) => word,
            };
            let given = self.resolve(&word, &Or::Short(word.clone()), "")?;
            let Some(inner) = given.keys.fields.clone() else {
                let help = format!("for one field of this type, write `[value: {}]`", word.value);
                return fail_with(Code::BadValue, word.place, format!("`{}` is not a struct", word.value), help);
            };
            given.allow("a struct whose fields are copied", "type fields default tag key optional")?;
            (fields, named) = (inner, Some(given));
        }
        fail_with(
            Code::Cycle,
            fields.place,
            "this struct's fields are copied from itself",
            "list the fields in one of the structs",
        )
    }
}

fn keys_of(form: &FieldForm) -> syntax::Field {
    match form {
        Or::Short(word) => {
            syntax::Field { r#type: Some(word.clone()).filter(|word| !word.is_empty()), ..Default::default() }
        }
        Or::Long(keys) => (**keys).clone(),
    }
}
