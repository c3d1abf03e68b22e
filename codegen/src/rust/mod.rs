//! The Rust back end.

mod access;
mod candidates;
mod checks;
mod code;
mod codec;
mod coded;
mod commands;
mod config;
mod conversation;
mod data;
mod docs;
mod examples;
mod expr;
mod frames;
mod golden;
mod inventory;
mod kinds;
mod literals;
mod messages;
mod model;
mod options;
mod owned;
#[cfg(feature = "tools")]
mod package;
mod parse;
mod print;
mod procedures;
mod rewrite;
mod tags;
mod traits;
mod types;
mod values;
mod write;

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use code::{Code, code};
use owned::OWNED;
#[cfg(feature = "tools")]
pub use package::{Package, Runtime};
use proc_macro2::TokenStream;
use quote::ToTokens;

use crate::ir::{Choice, Kind, Layout, Listed, Model, StructId, Type};
use crate::{Definition, names};

/// When generated types implement another crate's traits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum When {
    Never,
    Always,
    /// With the generated crate's feature of that name.
    Feature,
}

/// The other crates whose traits a module's types implement.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, Default)]
pub struct Derives {
    /// `Serialize` and `Deserialize`.
    pub serde: bool,
    /// `Format`.
    pub defmt: bool,
}

/// The ways in which a struct or choice is used.
#[derive(Clone, Copy, Default)]
struct Usage {
    borrowed: bool,
    /// In an error, where bytes that vary in size are stored in place.
    stored: bool,
    by_host: bool,
    in_event: bool,
    /// Whether a message asks it for its tags.
    gives_tags: bool,
}

/// What decides a struct's form in Rust.
struct StructFacts {
    usage: Usage,
    /// Whether it holds bytes, text or lists that vary in size.
    varies: bool,
    /// Whether it has a value to validate.
    has_limits: bool,
}

impl Listed for StructFacts {
    type Id = StructId;
}

struct Generator<'m> {
    model: &'m Arc<Model>,
    serde: When,
    defmt: When,
    structs: Vec<StructFacts>,
    choices: BTreeMap<&'m str, (&'m Choice, Usage)>,
    type_names: HashSet<String>,
    /// Each frame layout once, with the name that its functions end in.
    layouts: Vec<(&'m Layout, String)>,
}

/// One source file of a generated crate.
struct Module {
    name: &'static str,
    doc: &'static str,
    items: Code,
}

impl<'m> Generator<'m> {
    fn new(model: &'m Arc<Model>, serde: When, defmt: When) -> Self {
        let (structs, choices, type_names, layouts) =
            (Vec::new(), BTreeMap::new(), HashSet::new(), frames::distinct_layouts(model));
        let mut generator = Self { model, serde, defmt, structs, choices, type_names, layouts };
        for layout in &model.structs {
            let varies = layout.fields.iter().any(|field| generator.varies(&field.ty));
            let has_limits = !generator.validate_struct(layout, data::Storage::Borrowed).is_empty();
            generator.structs.push(StructFacts { usage: Usage::default(), varies, has_limits });
        }
        for message in &model.messages {
            generator.use_struct(message.body, message.kind);
            if message.names_tags() {
                generator.ask_for_tags(&Type::Struct(message.body));
            }
        }
        let names = model.structs.iter().map(|layout| layout.name.as_str()).chain(generator.choices.keys().copied());
        generator.type_names =
            names.chain(model.enums.iter().map(|coded| coded.name.as_str())).map(names::camel).collect();
        generator
    }

    fn ask_for_tags(&mut self, ty: &Type) {
        let (model, ty) = (self.model, ty.element());
        if let Type::Struct(id) = ty {
            let original = self.original(*id);
            let is_known = std::mem::replace(&mut self.structs[original].usage.gives_tags, true);
            if is_known || model.structs[*id].own_tag().is_some() {
                return;
            }
        }
        ty.members(model).iter().filter(|own| model.holds_tags(&own.ty)).for_each(|own| self.ask_for_tags(&own.ty));
    }

    /// The struct whose Rust type this one has.
    fn original(&self, id: StructId) -> StructId {
        self.model.structs[id].original.unwrap_or(id)
    }

    fn usage(&self, id: StructId) -> Usage {
        self.structs[self.original(id)].usage
    }

    fn use_struct(&mut self, id: StructId, kind: Kind) {
        let id = self.original(id);
        let StructFacts { usage, varies, .. } = &mut self.structs[id];
        if mark(usage, kind, *varies) {
            self.model.structs[id].fields.iter().for_each(|field| self.use_type(&field.ty, kind));
        }
    }

    fn use_type(&mut self, ty: &'m Type, kind: Kind) {
        match ty {
            Type::Struct(id) => self.use_struct(*id, kind),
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
            module("examples", "The definition's examples, as data.", self.examples()),
            module("frames", "Finding and writing frames.", self.frames()),
            module(
                "messages",
                "Events, errors, and the enums of all messages of a kind.",
                Code::from_iter([self.lone_messages(), self.kinds()]),
            ),
            module("model", "The model: its settings, and telling which message a frame holds.", self.model()),
            module("types", "The enums, structs and choices that messages are made of.", self.types()),
        ];
        all.into_iter().filter(|module| !module.items.is_empty()).collect()
    }

    /// What stands in the crate's root beside its modules.
    fn root(&self, modules: &[Module]) -> Code {
        let names: Vec<_> = modules.iter().map(|module| names::field(module.name)).collect();
        let (imports, serde) = (
            imports(),
            self.only_with_serde(code!(
                use runtime::serde::Serialize;
            )),
        );
        code! {
            #(pub use self::#names::*;)*
            pub use tagwire_runtime as runtime;
            #imports
            #serde
        }
    }
}

/// By name, as a glob would let a later runtime's new name clash with one of the model's. Each type here is among
/// `names::TAKEN_TYPES`. That list can't grow, so anything newer is written with its path.
fn imports() -> Code {
    code! {
        #[allow(unused_imports, reason = "not every model needs them all")]
        use {
            core::{convert::Infallible, time::Duration},
            tagwire_runtime::{
                Answer, Bytes, Codec, Command, Damage, End, Error, Framing as _, Incoming, IncomingOf, Link, List,
                Message, Parity, Phase, Problem, Protocol, Reject, Side, Single, TagRead, Text,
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

/// A model as one module, for the macro and for build scripts. What needs a heap stands behind the `gate`.
fn module(model: &Arc<Model>, derives: Derives, gate: Code) -> Code {
    let when = |is_wanted| if is_wanted { When::Always } else { When::Never };
    let generator = Generator::new(model, when(derives.serde), when(derives.defmt));
    let modules = generator.modules();
    let (root, golden, docs) =
        (generator.root(&modules), generator.golden(), docs::docs(&model.about, "A reader model."));
    let inline = |Module { name, items, .. }: &Module| {
        let name = names::field(name);
        code!(mod #name { use super::*; #items })
    };
    let modules: Code = modules.iter().map(inline).collect();
    let (name, owned) = (names::field(&model.name), generator.owned());
    code! {
        #docs
        #[allow(dead_code, unused_imports, clippy::all, clippy::pedantic)]
        pub mod #name {
            #root
            #modules
            #gate { #[doc = #OWNED] #[allow(missing_docs)] pub mod owned { use super::*; #owned } }
            #[cfg(test)]
            mod golden { use super::*; #golden }
        }
    }
}

impl Definition {
    /// The model as the source of one Rust module, named after it. It needs `tagwire-runtime` as a dependency, with
    /// that crate's feature `serde` if the types are to implement `Serialize`.
    #[doc(hidden)]
    pub fn to_rust(&self, derives: Derives) -> String {
        // The printer lays out what is in a module, but not what is in a macro.
        print::print(&module(self.model(), derives, code!(mod gate_))).replacen(
            "mod gate_ {",
            "runtime::with_alloc! {",
            1,
        )
    }

    /// The name that the module of a file with mistakes was most likely to have.
    #[doc(hidden)]
    pub fn module_of(file: &std::path::Path) -> proc_macro2::Ident {
        let text = String::from_utf8_lossy(&std::fs::read(file).unwrap_or_default()).into_owned();
        let stated = text.lines().find_map(|line| line.trim_start_matches('\u{FEFF}').strip_prefix("name:"));
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let word = |text: &str| {
            let word =
                text.split(|own: char| !own.is_ascii_alphanumeric() && own != '_').find(|word| !word.is_empty())?;
            word.starts_with(|first: char| first.is_ascii_alphabetic()).then(|| word.to_ascii_lowercase())
        };
        names::field(&stated.and_then(word).or_else(|| word(&stem)).unwrap_or("model".to_owned()))
    }

    /// As [`to_rust`](Self::to_rust), for the macro.
    #[doc(hidden)]
    pub fn to_tokens(&self, derives: Derives) -> TokenStream {
        module(self.model(), derives, code!(runtime::with_alloc!)).into_token_stream()
    }
}
