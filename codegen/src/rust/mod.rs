//! The Rust back end.

mod checks;
mod coded;
mod commands;
mod data;
mod expr;
mod frames;
mod golden;
mod messages;
mod model;
pub(crate) mod names;
mod package;
mod parse;
mod tags;
mod tokens;
mod types;
mod write;

use std::collections::{BTreeMap, HashSet};

pub use package::{Package, Runtime};
use proc_macro2::TokenStream;
use quote::quote;

use crate::ir::{Choice, Kind, Layout, Model, Type};

/// When generated types implement `Serialize`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Serde {
    Never,
    Always,
    /// With the crate's `serde` feature.
    Feature,
}

/// The ways in which a struct or choice is used.
#[derive(Clone, Copy, Default)]
struct Usage {
    borrowed: bool,
    /// In an error, where bytes that vary in size are stored in place.
    stored: bool,
    by_host: bool,
    in_event: bool,
}

struct Generator<'m> {
    model: &'m Model,
    serde: Serde,
    /// Whether each struct holds bytes, text or lists that vary in size.
    varies: Vec<bool>,
    /// Whether each struct has a value to validate.
    has_ranges: Vec<bool>,
    structs: Vec<Usage>,
    choices: BTreeMap<&'m str, (&'m Choice, Usage)>,
    type_names: HashSet<String>,
    /// Each frame layout once, with the name that its functions end in.
    layouts: Vec<(&'m Layout, String)>,
}

/// One source file of a generated crate.
struct Module {
    name: &'static str,
    doc: &'static str,
    items: TokenStream,
}

impl<'m> Generator<'m> {
    fn new(model: &'m Model, serde: Serde) -> Self {
        let structs = vec![Usage::default(); model.structs.len()];
        let mut generator = Self {
            model,
            serde,
            varies: Vec::new(),
            has_ranges: Vec::new(),
            structs,
            choices: BTreeMap::new(),
            type_names: HashSet::new(),
            layouts: Vec::new(),
        };
        generator.layouts = generator.distinct_layouts();
        for layout in &model.structs {
            let varies = layout.fields.iter().any(|field| generator.varies(&field.ty));
            generator.varies.push(varies);
            let has_ranges = !generator.validate_struct(layout, data::Storage::Borrowed).is_empty();
            generator.has_ranges.push(has_ranges);
        }
        for message in &model.messages {
            generator.use_struct(message.body, message.kind);
        }
        let names = model.structs.iter().map(|layout| layout.name.as_str()).chain(generator.choices.keys().copied());
        generator.type_names =
            names.chain(model.enums.iter().map(|coded| coded.name.as_str())).map(names::camel).collect();
        generator
    }

    fn use_struct(&mut self, index: usize, kind: Kind) {
        if mark(&mut self.structs[index], kind, self.varies[index]) {
            self.model.structs[index].fields.iter().for_each(|field| self.use_type(&field.ty, kind));
        }
    }

    fn use_type(&mut self, ty: &'m Type, kind: Kind) {
        match ty {
            Type::Struct(index) => self.use_struct(*index, kind),
            Type::List(element, _) => self.use_type(element, kind),
            Type::Choice(choice) => {
                let varies = self.varies(ty);
                mark(&mut self.choices.entry(&choice.name).or_insert((choice, Usage::default())).1, kind, varies);
                choice.alternatives.iter().for_each(|alternative| self.use_type(&alternative.ty, kind));
            }
            _ => {}
        }
    }

    fn modules(&self) -> Vec<Module> {
        let module = |name, doc, items| Module { name, doc, items };
        let all = [
            module("commands", "Each command's request, item and reply.", self.commands()),
            module("frames", "Finding and writing frames.", self.frames()),
            module("messages", "Events, errors, and the enums of all messages of a kind.", self.messages()),
            module("model", "The model: its settings, and telling which message a frame holds.", self.model()),
            module("types", "The enums, structs and choices that messages are made of.", self.types()),
        ];
        all.into_iter().filter(|module| !module.items.is_empty()).collect()
    }

    /// What stands in the crate's root beside its modules.
    fn root(&self, modules: &[Module]) -> TokenStream {
        let names = modules.iter().map(|module| names::field(module.name));
        let imports = imports();
        quote! {
            #(pub use self::#names::*;)*
            pub use tagwire_runtime as runtime;
            #imports
        }
    }
}

/// By name, as a glob would let a later runtime's new name clash with one of the model's. Each type here is among
/// `names::TAKEN_TYPES`. That list can't grow, so anything newer is written with its path.
fn imports() -> TokenStream {
    quote! {
        #[allow(unused_imports, reason = "not every model needs them all")]
        use {
            core::{convert::Infallible, time::Duration},
            tagwire_runtime::{
                Answer, Bytes, Codec, Command, Damage, End, Error, Framing as _, Incoming, IncomingOf, Link, List,
                Message, Parity, Phase, Problem, Protocol, Reject, Rssi, Side, Single, TagRead, Text,
                checksum::{Checksum, Crc, CrcParameters, Fold, Sum},
                generated::tag,
                matching::{self, Trial},
                parse::{self, Named as _, Parsed},
                split::{self, Cursor, Split},
                wrap::Wrap,
                write::{self, Outline, Search, Sink, Writer},
            },
        };
    }
}

/// Notes a use, and returns whether it is of a new kind.
fn mark(usage: &mut Usage, kind: Kind, varies: bool) -> bool {
    let by_host = kind == Kind::Request && !std::mem::replace(&mut usage.by_host, true);
    let in_event = kind == Kind::Event && !std::mem::replace(&mut usage.in_event, true);
    let form = if kind == Kind::Error && varies { &mut usage.stored } else { &mut usage.borrowed };
    !std::mem::replace(form, true) || by_host || in_event
}

/// A model as one module, for the macro and for build scripts.
pub(crate) fn module(model: &Model, serde: bool) -> TokenStream {
    let generator = Generator::new(model, if serde { Serde::Always } else { Serde::Never });
    let modules = generator.modules();
    let (root, golden, docs) =
        (generator.root(&modules), generator.golden(), tokens::docs(&model.about, "A reader model."));
    let modules = modules.iter().map(|Module { name, items, .. }| {
        let name = names::field(name);
        quote!(mod #name { use super::*; #items })
    });
    let name = names::field(&model.name);
    quote! {
        #docs
        #[allow(dead_code, unused_imports, clippy::all, clippy::pedantic)]
        pub mod #name {
            #root
            #(#modules)*
            #[cfg(test)]
            mod golden { use super::*; #golden }
        }
    }
}

/// [`module`], as source text.
pub(crate) fn module_text(model: &Model, serde: bool) -> String {
    tokens::format(module(model, serde))
}
