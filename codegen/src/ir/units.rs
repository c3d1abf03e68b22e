//! Between wire units and the units that people write.

use super::Field;

/// Units that convert into one another, each with its power of ten.
const FAMILIES: [&[(&str, i32)]; 2] = [
    &[("s", 0), ("ms", -3), ("µs", -6), ("μs", -6), ("us", -6), ("ns", -9)],
    &[("Hz", 0), ("kHz", 3), ("MHz", 6), ("GHz", 9)],
];

impl Field {
    /// A number on the wire as people read it, such as `22.50 dBm`.
    pub fn in_units(&self, number: i128) -> String {
        let decimals = |scale: f64| scale.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let scaled =
            self.scale.map_or(number.to_string(), |scale| format!("{:.*}", decimals(scale), number as f64 * scale));
        self.unit.as_ref().map_or(scaled.clone(), |unit| format!("{scaled} {unit}"))
    }

    /// The number on the wire for one with this field's unit, such as `22.5dBm`. `None` if the text is no such thing.
    pub fn on_wire(&self, text: &str) -> Option<Result<i128, String>> {
        let (unit, text) = (self.unit.as_deref()?, text.trim());
        let (amount, written) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && !"-._".contains(c))?);
        let ((digits, power), shift) = (decimal(amount)?, shift(written.trim(), unit)?);
        let (step, step_power) = decimal(&self.scale.unwrap_or(1.0).to_string())?;
        let raised = |number: i128, by: i32| number.checked_mul(10_i128.checked_pow(by.max(0).unsigned_abs())?);
        let power = power + shift - step_power;
        Some(match raised(digits, power).zip(raised(step, -power)) {
            Some((amount, step)) if amount % step == 0 => Ok(amount / step),
            _ => Err(format!("the field can't hold {text} exactly; it counts in steps of {}", self.in_units(1))),
        })
    }

    /// The same digits with the unit, and what that is on the wire, if it is another number and the field can hold it.
    pub fn other_reading(&self, number: i128) -> Option<(String, i128)> {
        let text = format!("{number}{}", self.unit.as_ref()?);
        let wire = self.on_wire(&text)?.ok().filter(|wire| *wire != number)?;
        let is_allowed = self.range.as_ref().is_none_or(|range| range.contains(&wire));
        (is_allowed && self.ty.element().number()?.bounds().contains(&wire)).then_some((text, wire))
    }
}

/// A decimal fraction as its digits and their power of ten, so that nothing is rounded.
fn decimal(text: &str) -> Option<(i128, i32)> {
    let text = text.replace('_', "");
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let digits: i64 = format!("{whole}{fraction}").parse().ok().filter(|_| !fraction.starts_with('-'))?;
    Some((digits.into(), -i32::try_from(fraction.len()).ok()?))
}

/// The power of ten from the unit that is `written` to the field's own.
fn shift(written: &str, unit: &str) -> Option<i32> {
    let plural = written.strip_suffix('s').filter(|_| unit.len() > 2);
    if written.eq_ignore_ascii_case(unit) || plural == Some(unit) {
        return Some(0);
    }
    FAMILIES.iter().find_map(|family| {
        let power = |name: &str| Some(family.iter().find(|known| known.0.eq_ignore_ascii_case(name))?.1);
        Some(power(written)? - power(unit)?)
    })
}
