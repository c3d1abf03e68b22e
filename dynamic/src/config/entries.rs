//! A getter's reply as named values.

use tagwire_codegen::interpret::json;
use tagwire_codegen::ir::{self, Id, Meaning, Type, Value};

use super::names::Named;
use super::values::each_number;
use crate::procedures::Values;
use crate::{Model, value};

/// One value of a configuration.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry<'a> {
    /// Its dotted name.
    pub name: String,
    /// Its value, in wire units. A known region is its name.
    pub value: crate::Value<'a>,
    /// Its value for people, with its unit.
    pub text: String,
    /// Whether the model has a way to set it.
    pub can_change: bool,
    /// Whether a change can cut the line, as that of the address, the speed or the network can.
    pub can_cut_line: bool,
    pub(super) json: String,
    pub(super) yaml: String,
}

/// The powers in a block's reply, in wire units.
pub(super) fn powers(model: &Model, block: usize, values: &Values) -> Vec<i128> {
    let (model, mut values, mut all) = (model.ir(), values.clone(), Vec::new());
    for path in model.config.power.iter().filter(|power| power.block == block).flat_map(|power| &power.paths) {
        let fields = &model.body(model.config.blocks[block].reply).fields;
        each_number(model, fields, &mut values, path, &mut |number| all.push(*number));
    }
    all
}

pub(super) fn has_one_power(model: &Model, block: usize, values: &Values) -> bool {
    powers(model, block, values).windows(2).all(|pair| pair[0] == pair[1])
}

/// A block's entries. Equal powers are the one entry `power`, unless it is to `split` them.
pub(super) fn of<'a>(model: &'a Model, block: usize, values: &'a Values, split: bool) -> Vec<Entry<'a>> {
    let (mut leaves, mut all) = (Vec::new(), Vec::<Entry>::new());
    for root in Named::roots(model.ir(), block) {
        add_leaves(model.ir(), &values[root.steps[0]], root, &mut leaves);
    }
    let is_joined = !split && has_one_power(model, block, values);
    for (named, value) in leaves {
        if !is_joined || !named.has_power(model.ir()) {
            all.push(entry(model.ir(), &named, value));
        } else if all.iter().all(|own| own.name != "power") {
            let (first, name) = (value.many().first().unwrap_or(value), "power".to_owned());
            all.push(entry(model.ir(), &Named { name, ty: named.ty.element(), ..named }, first));
        }
    }
    all
}

/// A list is one value, as its length is part of it, unless its elements hold the powers.
fn add_leaves<'m, 'v>(
    model: &'m ir::Model,
    value: &'v Value<'static>,
    named: Named<'m>,
    all: &mut Vec<(Named<'m>, &'v Value<'static>)>,
) {
    match (named.ty, value) {
        (_, Value::Absent) => {}
        (Type::Struct(_), Value::Many(values)) => {
            named.members(model).for_each(|own| add_leaves(model, &values[own.steps[own.steps.len() - 1]], own, all));
        }
        (Type::Choice(choice), Value::Choice(taken, inner)) if choice.alternatives[*taken].is_visible() => {
            add_leaves(model, inner, named.member(*taken, &choice.alternatives[taken.index()]), all);
        }
        (Type::List(element, _), Value::Many(elements)) if element.number().is_none() && named.has_power(model) => {
            elements.iter().enumerate().for_each(|(index, own)| add_leaves(model, own, named.element(index), all));
        }
        (_, Value::Many(elements)) if elements.is_empty() && named.field.is_repeated => {}
        _ => all.push((named, value)),
    }
}

fn entry<'a>(model: &'a ir::Model, named: &Named<'a>, value: &'a Value) -> Entry<'a> {
    let mut typed = crate::Value::of(model, named.ty, value);
    let (mut name, mut json) = (named.name.clone(), as_json(model, named.ty, value));
    let (mut text, mut yaml) = (as_text(model, named, value, false), as_text(model, named, value, true));
    if let Some(region) = model.config.region.as_ref().filter(|_| named.is_region(model)) {
        name = "region".to_owned();
        if let Some(known) = region.values.iter().position(|own| own == value).map(|place| region.names[place]) {
            typed = crate::Value::Name(known);
            (text, yaml, json) = (known.to_owned(), known.to_owned(), format!("\"{known}\""));
        }
    }
    Entry {
        name,
        value: typed,
        text,
        can_change: named.can_change(model),
        can_cut_line: named.can_cut_line(model),
        json,
        yaml,
    }
}

fn as_json(model: &ir::Model, ty: &Type, value: &Value) -> String {
    let mut text = Vec::new();
    json::value(&mut text, model, ty, value);
    String::from_utf8_lossy(&text).into_owned()
}

/// As it can be typed on a command line, or in YAML.
fn as_text(model: &ir::Model, named: &Named, value: &Value, is_yaml: bool) -> String {
    match named.ty {
        Type::List(element, _) if element.number().is_some() => {
            let each = value.many().iter().map(|own| as_text(model, &named.element(0), own, is_yaml));
            let each: Vec<_> = each.collect();
            if is_yaml { format!("[{}]", each.join(", ")) } else { each.join(",") }
        }
        // Without a unit, a scaled number would be read back in wire units.
        Type::Number(number) if number.meaning != Meaning::Plain || named.field.unit.is_some() => {
            value::shown(model, named.field, named.ty, value)
        }
        Type::Bytes(_) | Type::Choice(_) if !is_yaml => value::shown(model, named.field, named.ty, value),
        _ => as_json(model, named.ty, value),
    }
}
