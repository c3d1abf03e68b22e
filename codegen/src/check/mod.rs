//! Turns syntax into the IR, and finds everything that is wrong with it on the way.

mod bits;
mod checksums;
mod collisions;
mod enums;
mod epc;
mod examples;
mod expr;
mod extents;
mod fields;
mod frames;
mod matching;
mod messages;
mod outer;
mod payload;
mod questions;
mod resolve;
mod rules;
mod salvage;
mod simulation;
mod sizes;
mod strays;
mod structs;
mod uses;

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::time::Duration;

pub use checksums::{catalogue, named_algorithm};
use tagwire_runtime::{Link, Parity};

use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{About, Coding, Inventory, Model, Number, Type};
use crate::literal;
use crate::syntax::{self, Damage, FieldForm, File, Place, Word};

/// Why a check gave up: a new mistake, or one that has been reported already.
#[derive(Debug)]
pub(crate) struct Stop(Option<Box<Diagnostic>>);

const REPORTED: Stop = Stop(None);
/// Far more than are shown. Checking stops here, as each takes a search for the nearest name.
const MAX_ERRORS: usize = 250;

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(Some(Box::new(diagnostic)))
    }
}

type Checked<T> = Result<T, Stop>;

fn fail<T>(code: Code, place: Place, message: impl Into<String>) -> Checked<T> {
    Err(Diagnostic::new(code, place, message).into())
}

fn fail_with<T>(code: Code, place: Place, message: impl Into<String>, help: impl Into<String>) -> Checked<T> {
    Err(Diagnostic::new(code, place, message).help(help).into())
}

#[derive(Clone, Copy)]
enum Progress {
    Started,
    Failed,
    Done(usize),
}

struct Checker<'f> {
    file: &'f File,
    types: HashMap<&'f str, &'f (Word, FieldForm)>,
    model: Model,
    errors: Vec<Diagnostic>,
    /// The enums and structs met so far, by where they are written.
    lowered: HashMap<Place, Progress>,
    /// How deep in structs and choices the current field lies.
    depth: usize,
    /// How many fields have been checked, with named types expanded.
    work: usize,
    /// Names that become Rust types, with where they come from.
    type_names: Vec<(String, Place)>,

    /// What is known to be wrong, so that naming it is no second mistake.
    damage: Damage,
}

/// The model, or `None` for a sound file that only has types for others to use.
pub(crate) fn check(file: &File, damage: Damage, errors: &mut Vec<Diagnostic>) -> Option<Model> {
    let mut checker = Checker::new(file, damage);
    let is_model = file.name.is_some() || file.frames.is_some() || file.framings.is_some() || file.commands.is_some();
    let can_relate = is_model && checker.declare();
    checker.collisions();
    checker.unused_types();
    errors.append(&mut checker.errors);
    if !can_relate {
        return None;
    }
    if errors.is_empty() {
        return checker.relate(errors);
    }
    let rest = salvage::sound_part(file, &checker.damage);
    let mut checker = Checker::new(&rest, checker.damage);
    checker.declare();
    checker.errors.clear();
    checker.relate(errors);
    None
}

fn empty_model(file: &File) -> Model {
    Model {
        name: String::new(),
        about: about(&file.doc, &file.assumed),
        source: prose(&file.source),
        files: Vec::new(),
        left_out: Vec::new(),
        link: Link::new(9600, (8, Parity::None, 1), Duration::from_secs(1), None),
        framings: Vec::new(),
        header: Vec::new(),
        layout_names: vec![String::new()],
        algorithms: Vec::new(),
        settings: Vec::new(),
        carried: Vec::new(),
        enums: Vec::new(),
        structs: Vec::new(),
        messages: Vec::new(),
        commands: Vec::new(),
        requests: Vec::new(),
        unasked: Vec::new(),
        inventory: Inventory::default(),
        upload: None,
        simulation: Default::default(),
        examples: Vec::new(),
    }
}

impl<'f> Checker<'f> {
    fn new(file: &'f File, damage: Damage) -> Self {
        Self {
            file,
            types: file.types.iter().flat_map(|types| types.iter()).map(|entry| (entry.0.as_str(), entry)).collect(),
            model: empty_model(file),
            errors: Vec::new(),
            lowered: HashMap::new(),
            depth: 0,
            work: 0,
            type_names: Vec::new(),

            damage,
        }
    }

    /// Checks each part by itself. Returns whether what all messages rest on is sound.
    fn declare(&mut self) -> bool {
        self.run(Self::identity);
        self.link();
        self.settings();
        let is_whole = !self.damage.has("frames") && !self.damage.has("framings");
        let framed = is_whole && self.run(Self::framings).is_some();
        self.messages() && framed
    }

    /// Checks what takes several messages, and then the examples.
    fn relate(mut self, errors: &mut Vec<Diagnostic>) -> Option<Model> {
        self.matching();
        let can_decode = self.errors.is_empty() && !self.damage.has_any_of("settings");
        self.uses();
        self.simulation();
        errors.append(&mut self.errors);
        if !can_decode {
            return None;
        }
        examples::check(self.file, self.model, errors)
    }

    fn report<T>(&mut self, result: Checked<T>) -> Option<T> {
        result.map_err(|stop| self.errors.extend(stop.0.map(|diagnostic| *diagnostic))).ok()
    }

    /// Runs a check whose failure does not keep others from running.
    fn run<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Option<T> {
        let result = if self.errors.len() < MAX_ERRORS { check(self) } else { Err(REPORTED) };
        self.report(result)
    }

    fn identity(&mut self) -> Checked<()> {
        let Some(given) = &self.file.name else {
            return fail_with(
                Code::MissingKey,
                self.file.format.place,
                "the key `name` is missing",
                "add `name: my_reader`",
            );
        };
        self.model.name = name(given)?;
        if ["runtime", "codegen", "macros", "sim"].contains(&given.as_str()) {
            return fail_with(
                Code::RustName,
                given.place,
                format!("`tagwire-{}` is one of tagwire's own crates", given.value),
                "give the model another name",
            );
        }
        Ok(())
    }

    fn link(&mut self) {
        let Some(given) = self.file.link.as_ref().filter(|_| !self.damage.has("link")) else { return };
        let mut link = self.model.link;
        link.baud = self.report(optional(&given.baud, 1..=u32::MAX)).flatten().unwrap_or(link.baud);
        link.data_bits = self.report(optional(&given.data_bits, 5..=8)).flatten().unwrap_or(link.data_bits);
        link.stop_bits = self.report(optional(&given.stop_bits, 1..=2)).flatten().unwrap_or(link.stop_bits);
        link.timeout = given.timeout.as_ref().and_then(|word| self.report(time(word))).unwrap_or(link.timeout);
        link.port = self.report(optional(&given.port, 1..=u16::MAX)).flatten();
        link.parity = match given.parity {
            None | Some(syntax::Parity::None) => Parity::None,
            Some(syntax::Parity::Even) => Parity::Even,
            Some(syntax::Parity::Odd) => Parity::Odd,
        };
        self.model.link = link;
    }

    fn settings(&mut self) {
        for (key, form) in self.file.settings.iter().flat_map(|settings| settings.iter()) {
            let setting = self.run(|checker| {
                checker.intact("settings", key)?;
                let given = checker.resolve(key, form, "")?;
                given.allow("a setting", "type doc assumed unit scale range rule default bits values formulas")?;
                let mut setting = checker.field(&given, &expr::Scope::default())?;
                let Type::Number(number) = setting.ty else {
                    return fail_with(
                        Code::MisplacedKey,
                        key.place,
                        "a setting is a number, a boolean or an enum",
                        "give it `values`, or a type such as `u8` or `bool`",
                    );
                };
                setting.ty = Type::Number(Number { coding: Coding::Elsewhere, ..number });
                Ok(setting)
            });
            match setting {
                Some(setting) => self.model.settings.push(setting),
                None => self.damage.add("settings", key),
            }
        }
    }

    /// Checks the types that nothing uses, and leaves them out of the model.
    fn unused_types(&mut self) {
        let (enums, structs) = (self.model.enums.len(), self.model.structs.len());
        // A file of shared types can't know the settings of the models that use it.
        let knows_settings = self.file.name.is_some();
        for (key, form) in
            self.file.types.iter().flat_map(|types| types.iter()).filter(|(key, _)| key.place.file() == 0)
        {
            self.run(|checker| {
                name(key)?;
                checker.intact("types", key)?;
                if resolve::is_built_in(key) {
                    return fail_with(
                        Code::RepeatedName,
                        key.place,
                        format!("`{}` is a built-in type", key.value),
                        "give this type another name",
                    );
                }
                let given = checker.resolve(key, form, "")?;
                let stands_alone = given.keys.values.is_some() || given.keys.fields.is_some();
                let alone = stands_alone && given.keys.count.is_none() && given.keys.r#if.is_none();
                if alone && !checker.is_frame(&given) {
                    checker.field(&given, &expr::Scope { any_setting: !knows_settings, ..Default::default() })?;
                }
                Ok(())
            });
        }
        self.model.enums.truncate(enums);
        self.model.structs.truncate(structs);
    }
}

/// Text for people, on one line per paragraph and free of control characters.
fn prose(text: &Option<Word>) -> Option<String> {
    let words =
        text.as_ref()?.split(|c: char| c.is_whitespace() || literal::is_hidden(c)).filter(|word| !word.is_empty());
    Some(words.collect::<Vec<_>>().join(" ")).filter(|text| !text.is_empty())
}

fn about(doc: &Option<Word>, assumed: &Option<Word>) -> About {
    About { doc: prose(doc).unwrap_or_default(), assumed: prose(assumed) }
}

fn name(word: &Word) -> Checked<String> {
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
    let is_joined = !word.contains("__") && !word.ends_with('_');
    if word.starts_with(|c: char| c.is_ascii_lowercase()) && word.chars().all(is_plain) && is_joined && word.len() <= 64
    {
        return Ok(word.value.clone());
    }
    let mended: String =
        heck::AsSnakeCase(word.as_str()).to_string().chars().filter(|c| is_plain(*c)).take(60).collect();
    let mended = match mended.split('_').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_") {
        _ if !word.is_ascii() || word.is_empty() => "get_power".to_owned(),
        mended if mended.starts_with(|c: char| c.is_ascii_lowercase()) => mended,
        mended => format!("n{mended}"),
    };
    let message = format!("`{}` is not a name in snake_case", word.value);
    fail_with(
        Code::BadValue,
        word.place,
        message,
        format!("start with a letter and use a-z, 0-9 and `_`, as in `{mended}`"),
    )
}

fn parsed<'w, T>(word: &'w Word, parse: impl FnOnce(&'w str) -> Result<T, String>) -> Checked<T> {
    parse(word).or_else(|message| fail(Code::BadValue, word.place, message))
}

fn integer<T: Copy + Into<i128> + TryFrom<i128>>(word: &Word, bounds: RangeInclusive<T>) -> Checked<T> {
    let (value, min, max) = (parsed(word, literal::number)?, (*bounds.start()).into(), (*bounds.end()).into());
    match T::try_from(value) {
        Ok(converted) if (min..=max).contains(&value) => Ok(converted),
        _ => fail(Code::BadValue, word.place, format!("{} is not within {min}..={max}", word.value)),
    }
}

fn optional<T: Copy + Into<i128> + TryFrom<i128>>(
    word: &Option<Word>,
    bounds: RangeInclusive<T>,
) -> Checked<Option<T>> {
    word.as_ref().map(|word| integer(word, bounds)).transpose()
}

fn time(word: &Word) -> Checked<Duration> {
    parsed(word, literal::time)
}
