//! Turns syntax into the IR, and finds everything that is wrong with it on the way.

mod access;
mod answers;
mod bits;
mod bounds;
mod checksums;
mod collisions;
mod config;
mod conversation;
mod draft;
mod enums;
mod epc;
mod examples;
mod expr;
mod extents;
mod faults;
mod fields;
mod frames;
mod known;
mod limits;
mod locks;
mod markers;
mod matching;
mod messages;
mod model;
mod options;
mod outer;
mod pattern;
mod payload;
mod placement;
mod questions;
mod radio;
mod relative;
mod resolve;
mod rewrite;
mod rules;
mod salvage;
mod scope;
mod simulation;
mod sizes;
mod steps;
mod stop;
mod strays;
mod strings;
mod structs;
mod tags;
mod uses;
mod words;

use std::collections::{HashMap, HashSet};

pub use checksums::{catalogue, named_algorithm};
use limits::MAX_ERRORS;
use stop::{Checked, REPORTED, Stop, fail, fail_with};
use words::{about, integer, name, optional, parsed, prose, time};

use crate::diagnostic::Diagnostic;
use crate::ir::{EnumId, Model, StructId};
use crate::source::Place;
use crate::syntax::{BrokenParts, FieldForm, File, Word};

/// How far a struct has been checked.
#[derive(Clone, Copy)]
enum Progress {
    Started,
    Failed,
    Done(StructId),
}

struct Checker<'f> {
    file: &'f File,
    types: HashMap<&'f str, &'f (Word, FieldForm)>,
    model: Model,
    errors: Vec<Diagnostic>,
    /// The structs met so far, by where they are written.
    structs: HashMap<Place, Progress>,
    /// The enums likewise; `None` for one that is wrong.
    enums: HashMap<Place, Option<EnumId>>,
    choices: HashSet<Place>,
    /// How deep in structs and choices the current field lies.
    depth: usize,
    /// How many fields have been checked, with named types expanded.
    work: usize,
    /// Names that become Rust types, with where they come from.
    type_names: Vec<(String, Place)>,
    /// The `access` keys whose mistakes the simulator's share has shown.
    unsound_access: Vec<Place>,
    /// What is known to be wrong, so that naming it is no second mistake.
    broken: BrokenParts,
}

/// The model, or `None` for a sound file that only has types for others to use.
pub(crate) fn check(file: &File, broken: BrokenParts, errors: &mut Vec<Diagnostic>) -> Option<Model> {
    let mut checker = Checker::new(file, broken);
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
    let rest = salvage::sound_part(file, &checker.broken);
    let mut checker = Checker::new(&rest, checker.broken);
    checker.declare();
    checker.errors.clear();
    checker.relate(errors);
    None
}

impl<'f> Checker<'f> {
    fn new(file: &'f File, broken: BrokenParts) -> Self {
        Self {
            file,
            types: file.types.iter().flat_map(|types| types.iter()).map(|entry| (entry.0.as_str(), entry)).collect(),
            model: model::empty_model(file),
            errors: Vec::new(),
            structs: HashMap::new(),
            enums: HashMap::new(),
            choices: HashSet::new(),
            depth: 0,
            work: 0,
            type_names: Vec::new(),
            unsound_access: Vec::new(),
            broken,
        }
    }

    /// Checks each part by itself. Returns whether what all messages rest on is sound.
    fn declare(&mut self) -> bool {
        self.run(Self::identity);
        self.link();
        self.settings();
        let is_whole = !self.broken.has("frames") && !self.broken.has("framings");
        let framed = is_whole && self.run(Self::framings).is_some();
        self.messages() && framed
    }

    /// Checks what takes several messages, and then the examples.
    fn relate(mut self, errors: &mut Vec<Diagnostic>) -> Option<Model> {
        self.matching();
        let can_decode = self.errors.is_empty() && !self.broken.has_any_of("settings");
        self.uses();
        self.duties();
        self.simulation();
        self.tag_access();
        self.tag_faults();
        self.config();
        self.probe();
        self.model.warnings = tags::warnings(&self.model);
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
}
