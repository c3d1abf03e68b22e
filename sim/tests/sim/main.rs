//! The simulator, as the client sees it.

mod answers;
mod faults;
mod gen2;
mod host;
mod ports;
mod state;
mod tags;

use std::collections::BTreeSet;
use std::time::Duration;

use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::{Definition, built_in_models};
use tagwire_dynamic::Model;
use tagwire_runtime::blocking::{Reader, Transport};
use tagwire_runtime::client::{Plan, Polled};

fn engine(model: &str) -> Interpreter {
    Interpreter::new(Definition::built_in(model).unwrap().unwrap().model().clone())
}

/// Every model in each framing, and with each value of each setting.
fn variants() -> Vec<(String, Interpreter)> {
    let mut all = Vec::new();
    for name in built_in_models() {
        let usual = engine(name);
        for framing in &usual.model().framings {
            let mut engine = usual.clone();
            engine.use_framing(&framing.name).unwrap();
            all.push((format!("{name} {}", framing.name), engine));
        }
        for setting in &usual.model().settings {
            let tagwire_codegen::ir::Meaning::Enum(index) = setting.number.meaning else { continue };
            for value in &usual.model().enums[index].values {
                let mut engine = usual.clone();
                engine.set(&setting.field.name, &value.name).unwrap();
                all.push((format!("{name} {}", value.name), engine));
            }
        }
    }
    all
}

fn numbered(count: usize) -> BTreeSet<String> {
    (1..=count).map(|number| format!("E2{number:022X}")).collect()
}

/// The different EPCs that an inventory gives, once there are `count` or it has gone on for too long.
fn read_tags<T: Transport<Error = std::io::Error>>(reader: &mut Reader<Model, T>, count: usize) -> BTreeSet<String> {
    let (mut tags, mut seen) = (reader.inventory(Plan::new()), BTreeSet::new());
    for _ in 0..count * 3 + 30 {
        if let Polled::Tag(tag) = tags.poll(Duration::from_secs(1)).unwrap() {
            seen.insert(tag.epc.to_string());
        }
        if seen.len() == count {
            break;
        }
    }
    tags.stop(|tag| seen.extend([tag.epc.to_string()])).unwrap();
    seen
}
