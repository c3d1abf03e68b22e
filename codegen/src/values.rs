//! Named values in YAML, as a saved configuration has them.

use std::path::Path;

use crate::diagnostic::{Code, Diagnostic, Diagnostics, Location};
use crate::interpret::Input;
use crate::source::node::{Kind, Node};
use crate::source::{Place, Source};
use crate::syntax::yaml;

/// The values in a file, which is read as a definition is.
#[derive(Debug)]
pub struct Values {
    source: Source,
    places: Vec<Place>,
    /// Each dotted name, with its value.
    pub entries: Vec<(String, Input)>,
}

impl Values {
    /// Reads a map of names to values.
    pub fn load(path: &Path) -> Result<Self, Diagnostics> {
        Self::of(Source::from_file(path))
    }

    /// The same from memory. `name` is what diagnostics call it.
    pub fn parse(name: &str, yaml: &str) -> Result<Self, Diagnostics> {
        Self::of(Source::from_bytes(name, yaml.as_bytes()))
    }

    fn of(source: Source) -> Result<Self, Diagnostics> {
        match entries(&source) {
            Ok(all) => {
                let (places, entries) =
                    all.iter().map(|(key, own)| (key.place, (key.text().to_owned(), input(own)))).unzip();
                Ok(Self { source, places, entries })
            }
            Err(errors) => Err(Diagnostics::new(vec![source], errors)),
        }
    }

    /// A mistake, shown at the line of the entry with this number.
    pub fn blame(&self, entry: usize, message: &str) -> Diagnostics {
        Diagnostics::new(vec![self.source.clone()], vec![Diagnostic::new(Code::BadValue, self.places[entry], message)])
    }
}

/// A list or a map on one line, such as `[{tx: 1, rx: 1}]`.
pub fn flow_value(text: &str) -> Result<Input, String> {
    yaml::parse(text, 0).map(|node| input(&node)).map_err(|error| error.message().to_owned())
}

fn entries(source: &Source) -> Result<Vec<(Node, Node)>, Vec<Diagnostic>> {
    let whole = |message| vec![Diagnostic::located(Code::File, Location::File(0), message)];
    if source.text.lines().all(|line| line.trim().is_empty() || line.trim().starts_with('#')) && source.fault.is_none()
    {
        return Err(whole("the file has no values"));
    }
    let (mut root, mut errors) = (yaml::parse_source(source, 0).map_err(|error| vec![error])?, Vec::new());
    root.drop_bad_keys(&mut errors);
    match root.kind {
        Kind::Map(entries) => {
            if errors.is_empty() {
                Ok(entries)
            } else {
                Err(errors)
            }
        }
        _ => Err(whole("each line must be `name: value`")),
    }
}

fn input(node: &Node) -> Input {
    match &node.kind {
        Kind::Scalar(text) => Input::Text(text.clone()),
        Kind::List(all) => Input::List(all.iter().map(input).collect()),
        Kind::Map(all) => Input::Fields(all.iter().map(|(key, own)| (key.text().to_owned(), input(own))).collect()),
    }
}
