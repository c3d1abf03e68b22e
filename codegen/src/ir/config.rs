//! A reader's configuration, and the request that probes for one.

use std::ops::RangeInclusive;

use tagwire_runtime::Dbm;
use tagwire_runtime::config::{Errand, Lasts, Outline};

use super::*;

/// What can be read and changed.
#[derive(Debug, Clone, Default)]
pub struct Config {
    /// Its parts, as written.
    pub blocks: Vec<Block>,
    /// For each, how long a change lasts and whether it needs a restart.
    pub effects: Vec<(Lasts, bool)>,
    /// Where the transmit power is.
    pub power: Option<Power>,
    /// Where the region is.
    pub region: Option<Region>,
}

impl Config {
    /// What the runtime is told.
    pub fn outline(&self) -> Outline<'_> {
        Outline {
            blocks: &self.effects,
            power: self.power.as_ref().map(|power| (power.block, power.step, power.range.clone())),
            region: self.region.as_ref().map(|region| region.block),
            regions: self.region.as_ref().map_or(&[], |region| &region.names),
        }
    }
}

/// What one getter shows. Paths start in its reply.
#[derive(Debug, Clone)]
pub struct Block {
    /// Its name.
    pub name: String,
    /// The request that reads it.
    pub getter: FixedRequest,
    /// That command's reply.
    pub reply: MessageId,
    /// The reply's fields that a user sees, each with what its dotted names begin with.
    pub names: Vec<(FieldId, String)>,
    /// The requests that change it. Of those that set a field, the first is used.
    pub setters: Vec<Rewrite>,
    /// The fields whose change can cut the line.
    pub line: Vec<Path>,
    /// What puts a change into effect.
    pub apply: Option<FixedRequest>,
    /// What makes it outlast a restart.
    pub store: Option<FixedRequest>,
}

impl Block {
    /// One of its requests.
    pub fn request(&self, errand: Errand) -> Option<&FixedRequest> {
        match errand {
            Errand::Get => Some(&self.getter),
            Errand::Apply => self.apply.as_ref(),
            Errand::Store => self.store.as_ref(),
        }
    }

    /// Which of its setters changes what lies at this path.
    pub fn setter_of(&self, path: &[FieldId]) -> Option<usize> {
        self.setters.iter().position(|setter| setter.place_of(path).is_some())
    }
}

/// The transmit power.
#[derive(Debug, Clone)]
pub struct Power {
    /// Its block.
    pub block: usize,
    /// That block's setter for it.
    pub setter: usize,
    /// Its numbers. A path that meets a list goes on in each element.
    pub paths: Vec<Path>,
    /// The hundredths of a dBm in one step on the wire.
    pub step: i64,
    /// The steps that the setter allows.
    pub range: RangeInclusive<i64>,
}

impl Power {
    /// Such as `15 dBm to 26 dBm, in steps of 1 dBm`.
    pub fn describe(&self) -> String {
        let dbm = |steps: i64| Dbm::from_hundredths((steps * self.step).clamp(i16::MIN.into(), i16::MAX.into()) as i16);
        format!("{} to {}, in steps of {}", dbm(*self.range.start()), dbm(*self.range.end()), dbm(1))
    }
}

/// The radio's region.
#[derive(Debug, Clone)]
pub struct Region {
    /// Its block.
    pub block: usize,
    /// That block's setter for it.
    pub setter: usize,
    /// Its field.
    pub path: Path,
    /// What users call the regions.
    pub names: Vec<&'static str>,
    /// For each, the field's value.
    pub values: Vec<Value<'static>>,
    /// For each, the values of the fields beside it.
    pub channels: Vec<Vec<(Path, Value<'static>)>>,
}

impl Region {
    /// Gives the values of the block's reply the region at this place, with its channels.
    pub fn choose(&self, model: &Model, chosen: usize, reply: &mut Vec<Value<'static>>) {
        let fields = &model.body(model.config.blocks[self.block].reply).fields;
        put(model, fields, reply, &self.path, self.values[chosen].clone());
        self.channels[chosen].iter().for_each(|(path, value)| put(model, fields, reply, path, value.clone()));
    }
}

/// A harmless request that shows whether a reader is of this model.
#[derive(Debug, Clone)]
pub struct Probe {
    /// The request.
    pub request: FixedRequest,
    /// That command's reply.
    pub reply: MessageId,
    /// What must hold for that reply.
    pub condition: Option<Expr>,
}
