//! Holds a message's values against the manual's ranges and rules.

use super::{Interpreter, Leaf, leaves};
use crate::ir::*;

/// A value that a rule doesn't hold for.
struct Breach<'m> {
    /// Its dotted name.
    name: String,
    rule: &'m Rule,
}

impl Interpreter {
    /// The first value that the manual doesn't allow, with its dotted name and the reason.
    pub fn validate(&self, message: MessageId, value: &Value) -> Result<(), String> {
        let all = leaves(&self.model, &self.model.body(message).fields, value.many());
        for Leaf { name, field, ty, value } in &all {
            if let (Some(range), Type::Number(number), Value::Number(value)) = (&field.range, ty, value)
                && !range.contains(value)
                && number.none != Some(*value)
            {
                let [min, max] = [range.start(), range.end()].map(|end| field.in_units(*end));
                let scaled = field.scale.map(|_| format!(" ({min} to {max})")).unwrap_or_default();
                let (value, hint) = (reading(field, *value), unit_hint(field, *value));
                return Err(format!("`{name}` is {value}, outside the manual's range {range:?}{scaled}{hint}"));
            }
        }
        let Some(Breach { name, rule }) = self.breaches(message, value).into_iter().find(|one| !one.rule.is_need)
        else {
            return Ok(());
        };
        let (own, reason) =
            (all.iter().find(|leaf| leaf.name == name).map(|leaf| (leaf.field, leaf.ty, leaf.value)), rule.describe());
        let reason = reason.trim_end_matches('.');
        Err(match own {
            Some((field, ty @ Type::Number(Number { meaning: Meaning::Enum(_), .. }), Value::Number(value)))
                if rule.doc.is_empty() =>
            {
                format!("`{name}` can't be {}. {reason}: {}", reading(field, *value), ty.describe(&self.model))
            }
            Some((field, Type::Number(Number { meaning: Meaning::Plain, .. }), Value::Number(value))) => {
                format!("`{name}` can't be {}. {reason}{}", reading(field, *value), unit_hint(field, *value))
            }
            Some((_, _, Value::Bytes(bytes))) => format!("`{name}` can't have a size of {}. {reason}", bytes.len()),
            _ => format!("`{name}` breaks a rule. {reason}"),
        })
    }

    /// The fields that the reader will ignore, each by its dotted name and with the condition that it `needs`.
    pub fn idle_fields(&self, message: MessageId, value: &Value) -> Vec<(String, &str)> {
        let idle = self.breaches(message, value).into_iter().filter(|one| one.rule.is_need);
        idle.map(|Breach { name, rule }| (name, rule.text.as_str())).collect()
    }

    fn breaches(&self, message: MessageId, value: &Value) -> Vec<Breach<'_>> {
        let mut found = Vec::new();
        self.find_breaches(&Type::Struct(self.model.messages[message].body), value, "", &mut found);
        found
    }

    fn find_breaches<'m>(&'m self, ty: &Type, value: &Value, prefix: &str, found: &mut Vec<Breach<'m>>) {
        match (ty, value) {
            (Type::Struct(index), Value::Many(values)) => {
                let layout = &self.model.structs[*index];
                for (field, value) in layout.fields.iter().zip(values) {
                    self.find_breaches(&field.ty, value, &format!("{prefix}{}.", field.name), found);
                }
                layout.rules.iter().for_each(|rule| self.apply(rule, layout, values, prefix, found));
            }
            (Type::List(element, _), Value::Many(elements)) if element.number().is_none() => {
                for (index, value) in elements.iter().enumerate() {
                    self.find_breaches(element, value, &format!("{prefix}{index}."), found);
                }
            }
            (Type::Choice(choice), Value::Choice(taken, value)) => {
                let alternative = &choice.alternatives[*taken];
                self.find_breaches(&alternative.ty, value, &format!("{prefix}{}.", alternative.name), found);
            }
            _ => {}
        }
    }

    fn apply<'m>(&self, rule: &'m Rule, layout: &Struct, values: &[Value], prefix: &str, found: &mut Vec<Breach<'m>>) {
        let fails = |element: &[Value]| self.evaluate_among(&rule.holds, values, element) == Some(0);
        let name = prefix.to_owned() + &self.model.dotted(&layout.fields, &rule.subject);
        if rule.each {
            let elements = Value::at(values, &rule.subject).map_or(&[][..], Value::many).chunks(1).enumerate();
            let failing = elements.filter(|(_, element)| fails(element));
            found.extend(failing.map(|(index, _)| Breach { name: format!("{name}.{index}"), rule }));
        } else if fails(&[]) {
            found.push(Breach { name, rule });
        }
    }
}

/// Such as `20 (0.20 dBm)`.
fn reading(field: &Field, value: i128) -> String {
    field.scale.map_or(value.to_string(), |_| format!("{value} ({})", field.in_units(value)))
}

fn unit_hint(field: &Field, value: i128) -> String {
    let hint = |(text, _)| format!("; a bare number is in wire units, so you may mean `{text}`");
    field.other_reading(value).map(hint).unwrap_or_default()
}
