//! What a definition says of its model as a whole: the name, the link, the settings, and types that nothing uses.

use std::collections::HashSet;
use std::time::Duration;

use tagwire_runtime::{Link, Parity};

use super::scope::Scope;
use super::{Checked, Checker, about, fail_with, name, optional, prose, resolve, time};
use crate::diagnostic::Code;
use crate::ir::*;
use crate::syntax::{self, FieldForm, File, Or};

pub(super) fn empty_model(file: &File) -> Model {
    Model {
        name: String::new(),
        about: about(&file.doc, &file.assumed),
        source: prose(&file.source),
        files: Vec::new(),
        left_out: Vec::new(),
        warnings: Vec::new(),
        link: Link::new(9600, (8, Parity::None, 1), Duration::from_secs(1), None),
        framings: Vec::new(),
        header: Vec::new(),
        address: None,
        sequence: None,
        layout_names: vec![LayoutName::default()],
        algorithms: Vec::new(),
        forms: Vec::new(),
        settings: Vec::new(),
        carried: Vec::new(),
        replied: Vec::new(),
        duties: Vec::new(),
        enums: Vec::new(),
        structs: Vec::new(),
        messages: Vec::new(),
        commands: Vec::new(),
        requests: Vec::new(),
        unasked: Vec::new(),
        events: Vec::new(),
        distinct_events: Vec::new(),
        known_headers: Default::default(),
        inventory: Inventory::default(),
        upload: None,
        access: None,
        faults: Vec::new(),
        config: Config::default(),
        probe: None,
        simulation: Default::default(),
        examples: Vec::new(),
    }
}

impl Checker<'_> {
    pub(super) fn identity(&mut self) -> Checked<()> {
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

    pub(super) fn link(&mut self) {
        let Some(given) = self.file.link.as_ref().filter(|_| !self.broken.has("link")) else { return };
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

    pub(super) fn settings(&mut self) {
        for (key, form) in self.file.settings.iter().flat_map(|settings| settings.iter()) {
            let setting = self.run(|checker| {
                checker.intact("settings", key)?;
                let given = checker.resolve(key, form, "")?;
                given.allow("a setting", "type doc assumed unit scale range rule default bits values formulas")?;
                let setting = checker.field(&given, &Scope::default())?;
                let Type::Number(number) = setting.ty else {
                    return fail_with(
                        Code::MisplacedKey,
                        key.place,
                        "a setting is a number, a boolean or an enum",
                        "give it `values`, or a type such as `u8` or `bool`",
                    );
                };
                let number = Number { coding: Coding::Elsewhere, ..number };
                Ok(Setting { field: Field { ty: Type::Number(number), ..setting }, number })
            });
            match setting {
                Some(setting) => self.model.settings.push(setting),
                None => self.broken.add("settings", key),
            }
        }
    }

    /// Checks the types that nothing uses, and leaves them out of the model.
    pub(super) fn unused_types(&mut self) {
        let (enums, structs) = (self.model.enums.len(), self.model.structs.len());
        let (forms, algorithms) = (self.model.forms.len(), self.model.algorithms.len());
        // A file of shared types can't know the settings of the models that use it.
        let knows_settings = self.file.name.is_some();
        let mut own: Vec<_> =
            self.file.types.iter().flat_map(|types| types.iter()).filter(|(key, _)| key.place.file() == 0).collect();
        // A part of another type is met there first, with the fields around it.
        let parts: HashSet<_> = own.iter().flat_map(|(_, form)| member_types(form)).collect();
        own.sort_by_key(|(key, _)| parts.contains(key.value.as_str()));
        for (key, form) in own {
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
                // Only where it is used can a struct name the fields around it.
                let is_used =
                    given.keys.fields.as_ref().is_some_and(|fields| checker.structs.contains_key(&fields.place));
                if alone && !is_used && !checker.is_frame(&given) {
                    checker.field(&given, &Scope { any_setting: !knows_settings, ..Default::default() })?;
                }
                Ok(())
            });
        }
        self.model.enums.truncate(enums);
        self.model.structs.truncate(structs);
        self.model.forms.truncate(forms);
        self.model.algorithms.truncate(algorithms);
    }
}

/// The types that the fields and alternatives within a field name.
fn member_types(form: &FieldForm) -> Vec<&str> {
    let Or::Long(keys) = form else { return Vec::new() };
    let fields = match keys.fields.as_ref().map(|fields| &fields.value) {
        Some(Or::Long(entries)) => entries.as_slice(),
        _ => &[],
    };
    let alternatives = keys.choice.iter().flat_map(|choice| choice.iter()).map(|entry| &entry.1);
    let mut found = Vec::new();
    for member in fields.iter().map(|entry| &entry.1).chain(alternatives) {
        let own = match member {
            Or::Short(word) => Some(word),
            Or::Long(keys) => keys.r#type.as_ref(),
        };
        found.extend(own.map(|word| word.value.as_str()).into_iter().chain(member_types(member)));
    }
    found
}
