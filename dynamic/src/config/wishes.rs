//! The values that a user asks for.

use std::path::Path;

use tagwire_codegen::interpret::{Input, Outer, fill_field};
use tagwire_codegen::ir::{self, Field, Type, Value};
use tagwire_codegen::values::{Values as File, flow_value};

use super::names::{self, Named};
use super::values::{each_number, place, prune};
use crate::assignment::singles;
use crate::procedures::Values;
use crate::{Assignment, Error, Model};

/// The values that a user asks for. Each has been checked against the model, but not yet against a reader.
#[derive(Debug, Clone)]
pub struct Wishes {
    pub(super) model: Model,
    pub(super) all: Vec<Wish>,
    pub(super) loads_line: bool,
    pub(super) is_forced: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Wish {
    pub name: String,
    pub block: usize,
    pub target: Target,
    pub can_change: bool,
    pub can_cut_line: bool,
    pub is_from_file: bool,
}

#[derive(Debug, Clone)]
pub(super) enum Target {
    /// Every power, in wire units.
    Power(i128),
    /// One of the model's regions, by its place.
    Region(usize),
    /// The value at the end of these steps.
    Place(Vec<usize>, Value<'static>),
}

impl Wishes {
    /// None yet.
    pub fn new(model: &Model) -> Self {
        Self { model: model.clone(), all: Vec::new(), loads_line: false, is_forced: false }
    }

    /// With `NAME=VALUE` words or other [`Assignment`]s, which go before a file's values. The end of a dotted name will
    /// do if no other has it.
    ///
    /// `power` is in dBm, and `region` one of the model's. Other values are written as the fields of a request are.
    pub fn with_words(mut self, words: impl IntoIterator<Item = impl Into<Assignment>>) -> Result<Self, Error> {
        let pairs = words.into_iter().map(|word| word.into().into_pair("NAME")).collect::<Result<Vec<_>, _>>()?;
        for (name, input) in pairs.iter().flat_map(|(name, input)| singles(name.clone(), input)) {
            let list = match input {
                Input::Text(text) if text.starts_with('[') => flow_value(text).ok(),
                _ => None,
            };
            let wish = self.wish(&name, list.as_ref().unwrap_or(input), false).map_err(Error::Field)?;
            if !wish.can_change {
                return Err(Error::Field(format!("{} has no way to change `{}`", self.model.name(), wish.name)));
            } else if self.all.iter().any(|own| own.name == wish.name && !own.is_from_file) {
                return Err(Error::Field(format!("`{}` is given twice", wish.name)));
            }
            self.all.push(wish);
        }
        Ok(self)
    }

    /// With the values in a YAML file, as [`Configuration::to_yaml`](super::Configuration::to_yaml) writes it.
    pub fn with_file(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        self.with_saved(&File::load(path.as_ref())?)
    }

    /// The same for such a file's text. `name` is what its mistakes are shown under.
    pub fn with_yaml(self, name: &str, yaml: &str) -> Result<Self, Error> {
        self.with_saved(&File::parse(name, yaml)?)
    }

    fn with_saved(mut self, file: &File) -> Result<Self, Error> {
        for (index, (name, input)) in file.entries.iter().enumerate() {
            let wish = self.wish(name, input, true).map_err(|problem| file.blame(index, &problem))?;
            if self.all.iter().any(|own| own.name == wish.name && own.is_from_file) {
                return Err(file.blame(index, &format!("`{}` is given twice", wish.name)).into());
            }
            self.all.push(wish);
        }
        Ok(self)
    }

    /// Takes from a file the address, the speed and the network too, which can cut the line.
    #[must_use]
    pub fn with_line(self, loads_line: bool) -> Self {
        Self { loads_line, ..self }
    }

    /// Accepts values outside the manual's ranges.
    #[must_use]
    pub fn with_force(self, is_forced: bool) -> Self {
        Self { is_forced, ..self }
    }

    fn wish(&self, name: &str, input: &Input, is_from_file: bool) -> Result<Wish, String> {
        let model = self.model.ir();
        let uniform = |name: &str, block, target| {
            Ok(Wish { name: name.to_owned(), block, target, can_change: true, can_cut_line: false, is_from_file })
        };
        let named = match (name, &model.config.power, &model.config.region) {
            ("power" | "power_dbm", Some(power), _) => {
                return uniform("power", power.block, steps(model, power, input)?);
            }
            ("region", _, Some(region)) => {
                let fields = &model.body(model.config.blocks[region.block].reply).fields;
                names::all_names(model)
                    .into_iter()
                    .find(|own| own.is_region(model))
                    .ok_or(model.dotted(fields, &region.path))?
            }
            ("power" | "region", ..) if model.config.blocks.iter().all(|block| block.name != name) => {
                return Err(format!("{} has no `{name}` that can be read and set", model.name));
            }
            _ => names::find(model, name)?,
        };
        let value = fill_field(model, &Field { ty: named.ty.clone(), ..named.field.clone() }, input);
        let region = model.config.region.as_ref().filter(|_| named.is_region(model));
        let value = match (region, value) {
            (Some(region), value) => {
                let is_it = |(name, own): (&&str, &Value)| {
                    *input == Input::Text((*name).to_owned()) || is_name(input) && Ok(own) == value.as_ref()
                };
                match region.names.iter().zip(&region.values).position(is_it) {
                    Some(place) => return uniform("region", region.block, Target::Region(place)),
                    None => value.ok().filter(|_| is_from_file || is_name(input)).ok_or_else(|| lacks_region(model))?,
                }
            }
            (None, value) => value.map_err(|error| format!("`{}`: {error}", named.name))?,
        };
        let (can_change, can_cut_line, Named { name, block, steps, .. }) =
            (named.can_change(model), named.can_cut_line(model), named);
        let name = if region.is_some() { "region".to_owned() } else { name };
        Ok(Wish { name, block, target: Target::Place(steps, value), can_change, can_cut_line, is_from_file })
    }
}

/// Whether it is no bare number or bytes, which would mean another region on another model.
fn is_name(input: &Input) -> bool {
    matches!(input, Input::Text(text) if text.starts_with(char::is_alphabetic) && crate::text::bytes(text).is_err())
}

pub(super) fn lacks_region(model: &ir::Model) -> String {
    let names = model.config.outline().regions.join(", ");
    format!("{} lacks this region, or its channels are not known; it has {names}", model.name)
}

/// A power in dBm, with or without that unit, in wire units.
fn steps(model: &ir::Model, power: &ir::Power, input: &Input) -> Result<Target, String> {
    let fields = &model.body(model.config.blocks[power.block].reply).fields;
    let (field, Input::Text(text) | Input::Number(text)) = (model.field_at(fields, &power.paths[0]), input) else {
        return Err("`power` is one number, in dBm".to_owned());
    };
    let steps = field.on_wire(text).or_else(|| field.on_wire(&format!("{text}dBm")));
    let steps = steps.ok_or_else(|| format!("`power` is a number in dBm, such as 20, not `{text}`"))?;
    steps.map(Target::Power).map_err(|problem| format!("`power`: {problem}"))
}

/// A block's reply as it would be with these wishes: a file's first, and of each source the general ones first.
pub(super) fn granted(model: &Model, wishes: &[Wish], reply: &Values) -> Result<Values, String> {
    let (ir, mut wishes, mut values) = (model.ir(), Vec::from_iter(wishes), reply.clone());
    let Some(body) = wishes.first().map(|wish| ir.messages[ir.config.blocks[wish.block].reply].body) else {
        return Ok(values);
    };
    let fields = &ir.structs[body].fields;
    wishes.sort_by_key(|wish| (!wish.is_from_file, matches!(wish.target, Target::Place(..))));
    for wish in wishes {
        match (&wish.target, &ir.config) {
            (Target::Power(steps), ir::Config { power: Some(power), .. }) => {
                power
                    .paths
                    .iter()
                    .for_each(|path| each_number(ir, fields, &mut values, path, &mut |own| *own = *steps));
            }
            (Target::Region(chosen), ir::Config { region: Some(region), .. })
                if Value::at(&values, &region.path) != Some(&region.values[*chosen]) =>
            {
                region.choose(ir, *chosen, &mut values);
            }
            (Target::Place(steps, value), _) => {
                let mut whole = Value::Many(values);
                let found = place(ir, &Type::Struct(body), &mut whole, steps);
                *found.ok_or_else(|| format!("this reader has no `{}`", wish.name))? = value.clone();
                values = whole.many().to_vec();
            }
            _ => {}
        }
    }
    prune(model.engine(), &Outer::default(), fields, &mut values);
    Ok(values)
}
