//! Follows `use` and `extends`, and merges what they name into one file.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::part::Part;
use super::{BrokenParts, FieldForm, File, Map, OneOrMore, Word, de, yaml};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Source;
use crate::source::built_in_files;
use crate::source::node::{Kind, Node};

/// The most files that a definition can be made of.
const MAX_FILES: usize = 64;

#[derive(Default)]
pub(crate) struct Loader {
    pub sources: Vec<Source>,
    pub errors: Vec<Diagnostic>,
    pub broken: BrokenParts,
    /// The files' trees, by their place in `sources`.
    pub trees: HashMap<usize, Node>,
    /// The file that the first one extends.
    pub base: Option<Source>,
    /// What to pass over, as if it were not written.
    omitted: Vec<Part>,
    /// Whether to pass over all that the first file adds to what it extends.
    is_bare: bool,
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    done: HashMap<PathBuf, Option<Rc<File>>>,
}

fn identity(source: &Source) -> PathBuf {
    source.path.as_deref().and_then(|path| path.canonicalize().ok()).unwrap_or_else(|| source.name.clone().into())
}

impl Loader {
    pub fn new(omitted: Vec<Part>, is_bare: bool) -> Self {
        Self { omitted, is_bare, ..Self::default() }
    }

    pub fn load(&mut self, source: Source) -> Option<Rc<File>> {
        let identity = identity(&source);
        if let Some(file) = self.done.get(&identity) {
            return file.clone();
        }
        self.open.push(identity.clone());
        let file = self.read(source).and_then(|file| {
            refuse_crowds(&file).map_err(|error| self.errors.push(error)).ok()?;
            Some(Rc::new(file))
        });
        self.open.pop();
        self.done.insert(identity, file.clone());
        file
    }

    fn read(&mut self, source: Source) -> Option<File> {
        let index = self.sources.len();
        let root = yaml::parse_source(&source, index);
        self.sources.push(source);
        let root = root.map_err(|error| self.errors.push(error)).ok()?;
        let (mut pruned, mut errors) = (root.clone(), Vec::new());
        self.omitted
            .iter()
            .filter(|part| part.file == self.sources[index].name)
            .for_each(|part| pruned.remove(part.node));
        if let (Kind::Map(entries), true) = (&mut pruned.kind, self.is_bare && index == 0) {
            entries.retain(|(key, _)| ["format", "name", "extends", "without"].contains(&key.text()));
        }
        pruned.drop_bad_keys(&mut errors);
        let file: Option<File> = de::read(pruned, &mut errors);
        errors.iter().filter_map(Diagnostic::place).for_each(|place| self.broken.locate(&root, place));
        self.errors.extend(errors);
        self.trees.insert(index, root);
        let mut file = file?;
        if file.format.value != "1" {
            let error = Diagnostic::new(Code::BadValue, file.format.place, "this tagwire reads `format: 1` only");
            // A later format's keys are no mistakes.
            self.errors = vec![error.help("a later format needs a later tagwire")];
            return None;
        }
        if self.broken.is_total {
            return None;
        }
        let names = file.r#use.take();
        if let Err(error) =
            Diagnostic::at_most(MAX_FILES, "names in `use`", words(&names).iter().map(|name| name.place))
        {
            self.errors.push(error);
            return None;
        }
        let used: Vec<_> = words(&names).iter().map(|name| self.follow(name, index)).collect();
        let types = joined_types(&used.into_iter().collect::<Option<Vec<_>>>()?);
        file.types = overlay(types, file.types);
        let dropped = file.without.take();
        let Some(base) = file.extends.take() else {
            if let Some(name) = words(&dropped).first() {
                let error = Diagnostic::new(Code::MisplacedKey, name.place, "`without` needs `extends`");
                self.errors.push(error.help("name the definition to start from, as in `extends: rf385`"));
            }
            return Some(file);
        };
        let mut base = Rc::unwrap_or_clone(self.follow(&base, index)?);
        if index == 0 {
            self.base = self.sources.get(base.format.place.file()).cloned();
        }
        let errors: Vec<_> = words(&dropped).iter().filter_map(|name| remove(&mut base, name).err()).collect();
        // What should have gone may not fit what replaces the rest.
        self.broken.is_total |= !errors.is_empty();
        self.errors.extend(errors);
        Some(inherit(file, base))
    }

    fn follow(&mut self, name: &Word, from: usize) -> Option<Rc<File>> {
        let file = if name.ends_with(".yaml") || name.ends_with(".yml") {
            name.value.clone()
        } else {
            format!("{}.yaml", name.value)
        };
        let folder = self.sources[from].path.as_deref().and_then(Path::parent);
        let beside =
            folder.map(|folder| folder.join(&file)).filter(|path| path.is_file()).map(|path| Source::from_file(&path));
        let built_in = Source::built_in(file.trim_end_matches(".yaml"));
        // A file that is named after the built-in model that it extends means that model.
        let source = match beside {
            Some(beside) if built_in.is_none() || identity(&beside) != identity(&self.sources[from]) => Some(beside),
            _ => built_in,
        };
        let error = match source {
            None => Diagnostic::unknown("definition", name, name.place, built_in_files())
                .note(format!("there is no `{file}` beside this file, and none is built in")),
            Some(source) if self.open.contains(&identity(&source)) => {
                Diagnostic::new(Code::Cycle, name.place, format!("`{}` leads back to this file", name.value))
                    .help("move what they share to a third file, and `use` it from both")
            }
            Some(source) if self.sources.len() >= MAX_FILES && !self.done.contains_key(&identity(&source)) => {
                Diagnostic::new(Code::Limit, name.place, format!("a definition can have at most {MAX_FILES} files"))
            }
            Some(source) => return self.load(source),
        };
        self.errors.push(error);
        None
    }
}

pub(crate) fn words(list: &Option<OneOrMore<Word>>) -> &[Word] {
    list.as_ref().map_or(&[], OneOrMore::as_slice)
}

/// Checking compares these with one another, so their numbers are bounded.
fn refuse_crowds(file: &File) -> Result<(), Diagnostic> {
    fn section<T>(most: usize, what: &str, map: &Option<Map<T>>) -> Result<(), Diagnostic> {
        Diagnostic::at_most(most, what, map.iter().flat_map(Map::places))
    }

    section(2048, "commands", &file.commands)?;
    section(512, "events", &file.events)?;
    section(512, "errors", &file.errors)?;
    section(4096, "types", &file.types)?;
    section(64, "settings", &file.settings)?;
    section(256, "entries in `config`", &file.config)?;
    Diagnostic::at_most(16, "framings", file.framings.iter().flat_map(|framings| framings.places()))
}

/// The files' types, each laid over those before. Only those that remain are copied, as most come by several ways.
fn joined_types(files: &[Rc<File>]) -> Option<Map<FieldForm>> {
    let (mut entries, mut places) = (Vec::new(), HashMap::new());
    for entry in files.iter().flat_map(|file| &file.types).flat_map(|types| types.iter()) {
        match *places.entry(entry.0.as_str()).or_insert(entries.len()) {
            at if at == entries.len() => entries.push(entry),
            at => entries[at] = entry,
        }
    }
    (!entries.is_empty()).then(|| Map(entries.into_iter().cloned().collect()))
}

/// The inherited entries, each replaced by the own one of its name, and then the other own ones.
fn overlay<T>(inherited: Option<Map<T>>, own: Option<Map<T>>) -> Option<Map<T>> {
    let Some(Map(mut entries)) = inherited else { return own };
    let places: HashMap<String, usize> =
        entries.iter().enumerate().map(|(at, entry)| (entry.0.value.clone(), at)).collect();
    for entry in own.unwrap_or_default().0 {
        match places.get(&entry.0.value) {
            Some(&at) => entries[at] = entry,
            None => entries.push(entry),
        }
    }
    Some(Map(entries))
}

fn inherit(own: File, base: File) -> File {
    let reframed = own.frames.is_some() || own.framings.is_some();
    let (frames, framings) = if reframed { (own.frames, own.framings) } else { (base.frames, base.framings) };
    File {
        doc: own.doc.or(base.doc),
        source: own.source.or(base.source),
        assumed: own.assumed.or(base.assumed),
        link: own.link.or(base.link),
        frames,
        framings,
        success: own.success.or(base.success),
        settings: overlay(base.settings, own.settings),
        types: overlay(base.types, own.types),
        commands: overlay(base.commands, own.commands),
        events: overlay(base.events, own.events),
        errors: overlay(base.errors, own.errors),
        inventory: own.inventory.or(base.inventory),
        upload: own.upload.or(base.upload),
        config: overlay(base.config, own.config),
        probe: own.probe.or(base.probe),
        examples: own.examples.or(base.examples),
        ..own
    }
}

fn remove(base: &mut File, name: &Word) -> Result<(), Diagnostic> {
    fn entry<T>(map: &mut Option<Map<T>>, key: Option<&str>, name: &Word) -> Result<(), Diagnostic> {
        let Some(key) = key else {
            *map = None;
            return Ok(());
        };
        let map = map.get_or_insert_default();
        let at = map.names().position(|known| known == key);
        map.0.remove(at.ok_or_else(|| Diagnostic::unknown("inherited entry", key, name.place, map.names()))?);
        Ok(())
    }

    match name.split_once('.').map_or((name.as_str(), None), |(part, key)| (part, Some(key))) {
        ("commands", key) => entry(&mut base.commands, key, name)?,
        ("events", key) => entry(&mut base.events, key, name)?,
        ("errors", key) => entry(&mut base.errors, key, name)?,
        ("types", key) => entry(&mut base.types, key, name)?,
        ("settings", key) => entry(&mut base.settings, key, name)?,
        ("config", key) => entry(&mut base.config, key, name)?,
        ("probe", None) => base.probe = None,
        ("inventory", None) => base.inventory = None,
        ("upload", None) => base.upload = None,
        ("examples", None) => base.examples = None,
        ("success", None) => base.success = None,
        ("assumed", None) => base.assumed = None,
        _ => {
            let parts = "commands events errors types settings inventory upload config probe examples success assumed";
            return Err(Diagnostic::unknown("inherited part", name, name.place, parts.split(' ')));
        }
    }
    Ok(())
}
