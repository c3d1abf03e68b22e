//! Writes tags into the values of a message, wherever that holds them.

use std::convert::Infallible;

use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::ir::{self, *};

use crate::Tag;
use crate::values::{self, Values};

/// What makes a signal strength that is not in dBm a small positive number.
const RAW_RSSI: i128 = 130;

/// Makes `value` hold these tags. `samples` are the values that examples have in its place.
pub(super) fn put_tags(
    engine: &Interpreter,
    ty: &Type,
    value: &mut Value<'static>,
    samples: &[&Value<'static>],
    tags: &[&Tag],
) {
    let model = engine.model();
    let within = |path: &[FieldId]| -> Vec<_> { samples.iter().filter_map(|own| member(own, path)).collect() };
    let holds = |(_, field): &(FieldId, &Field)| model.holds_tags(&field.ty);
    let mut holders = ty.members(model).with_ids().filter(holds);
    let holder = holders.clone().find(|(id, _)| member(value, &[*id]).is_some()).or(holders.next());
    if let Type::List(element, _) = ty {
        let samples: Vec<_> = samples.iter().flat_map(|own| own.many()).collect();
        let each = tags.chunks(if model.lists_tags(element) { tags.len().max(1) } else { 1 }).map(|tags| {
            let mut one = plainest(engine, element, &samples);
            put_tags(engine, element, &mut one, &samples, tags);
            one
        });
        return *value = Value::Many(each.collect());
    }
    let place = ty.inner_struct(model).and_then(|layout| layout.tag.as_ref());
    match (place.filter(|place| !place.epc.is_empty()), holder) {
        (Some(place @ ir::Tag { each: Some(path), .. }), _) => {
            let list = model.field_at(ty.members(model), path);
            let samples: Vec<_> = within(path).into_iter().flat_map(Value::many).collect();
            let (fields, sample) = (model.element_fields(list), plainest(engine, list.ty.element(), &samples));
            let one = |tag: &&Tag| {
                let mut values = sample.many().to_vec();
                Holder { model, fields: &fields, place, is_element: true }.describe(tag, &mut values);
                if list.ty.inner_struct(model).is_some() {
                    Value::Many(values)
                } else {
                    values.pop().unwrap_or(Value::Absent)
                }
            };
            put_within(model, ty, value, path, Value::Many(tags.iter().map(one).collect()));
        }
        (None, Some((id, field))) => {
            let mut inner = member(value, &[id]).cloned().unwrap_or(Value::Absent);
            put_tags(engine, &field.ty, &mut inner, &within(&[id]), tags);
            put_within(model, ty, value, &[id], inner);
        }
        _ => {}
    }
    if let (Some(place), Some(tag)) = (place, tags.first()) {
        let mut values = value.many().to_vec();
        Holder { model, fields: ty.members(model), place, is_element: false }.describe(tag, &mut values);
        *value = Value::Many(values);
    }
}

/// What a path leads to within a struct or a choice.
fn member<'v>(value: &'v Value<'static>, path: &[FieldId]) -> Option<&'v Value<'static>> {
    Value::at(std::slice::from_ref(value), &[&[FieldId::FIRST], path].concat())
}

/// The plainest element that an example lists, as a host may not expect extras that it hasn't asked for.
fn plainest(engine: &Interpreter, element: &Type, samples: &[&Value<'static>]) -> Value<'static> {
    let shown = samples.iter().map(|own| values::complete(engine, element.members(engine.model()), own.many()));
    Value::Many(shown.min_by_key(|own| own.iter().filter(|value| **value != Value::Absent).count()).unwrap_or_default())
}

/// The fields of a struct that has a `tag`, or of an element of its list.
struct Holder<'m> {
    model: &'m Model,
    fields: &'m [Field],
    place: &'m ir::Tag,
    is_element: bool,
}

impl<'m> Holder<'m> {
    /// The path to what `origin` names, if that is among these fields.
    fn path(&self, origin: &'m Origin) -> Option<&'m [FieldId]> {
        match (origin, self.is_element) {
            (Origin::Element(path), true) | (Origin::Field(path), false) => Some(path),
            _ => None,
        }
    }

    /// The fields among which a path's step at this depth chooses, and whether they are alternatives.
    fn level(&self, path: &[FieldId], depth: usize) -> (&'m [Field], bool) {
        let outer = self.model.walk(self.fields, &path[..depth]).pop();
        outer.map_or((self.fields, false), |outer| (outer.ty.members(self.model), matches!(outer.ty, Type::Choice(_))))
    }

    fn describe(&self, tag: &Tag, values: &mut Values) {
        let epc = self.put_epc(tag, values).unwrap_or_default();
        let is_rival = |path: &[FieldId]| parting(path, epc).is_some_and(|depth| self.level(path, depth).1);
        for same in self.place.numbers.chunk_by(|one, next| one.0 == next.0) {
            let mut places = same.iter().filter_map(|(_, expr)| match expr {
                Expr::Read(origin, number, _) => Some((self.path(origin).filter(|path| !is_rival(path))?, number)),
                _ => None,
            });
            let Some((path, number)) = places.next() else { continue };
            let value = match same[0].0 {
                TagPart::Pc => tag.pc().into(),
                TagPart::RssiDbm => tag.dbm(),
                TagPart::RssiRaw => self.raw_rssi(tag.dbm()),
                TagPart::Antenna if Value::at(values, path).is_none() => 1,
                _ => continue,
            };
            if number.bounds().contains(&value) {
                put(self.model, self.fields, values, path, Value::Number(value));
            }
        }
        let is_crc = |field: &Field| {
            matches!(field.name.as_str(), "crc" | "tag_crc")
                && field.ty.number().is_some_and(|number| number.bits == 16)
        };
        for depth in 0..epc.len() {
            let beside = self.level(epc, depth).0;
            if let Some(index) = beside.id_of(is_crc) {
                let path = [&epc[..depth], &[index]].concat();
                if !beside[index].is_optional() || Value::at(values, &path).is_some() {
                    put(self.model, self.fields, values, &path, Value::Number(tag.crc().into()));
                }
            }
        }
    }

    /// Puts the EPC in the first place that takes its size, and empties the others. Returns that place.
    fn put_epc(&self, tag: &Tag, values: &mut Values) -> Option<&'m [FieldId]> {
        let places = || self.place.epc.iter().filter_map(|own| Some((self.path(&own.origin)?, own.number)));
        let takes =
            |path| self.model.field_at(self.fields, path).fixed_size().is_none_or(|size| size == tag.epc().len());
        let (path, number) = places().find(|(path, _)| takes(path)).or(places().next())?;
        for (other, _) in places() {
            if let Some(depth) = parting(other, path).filter(|depth| !self.level(other, *depth).1) {
                put(self.model, self.fields, values, &other[..=depth], Value::Absent);
            }
        }
        let card = |_| Value::Number(tag.epc().iter().take(8).fold(0, |all, byte| all << 8 | i128::from(*byte)));
        put(self.model, self.fields, values, path, number.map_or(Value::Bytes(tag.epc().to_vec().into()), card));
        Some(path)
    }

    /// The reader's own number for a strength. A formula that gives dBm is taken to be a straight line.
    fn raw_rssi(&self, dbm: i128) -> i128 {
        let formula = self.place.numbers.iter().find(|own| own.0 == TagPart::RssiHundredths);
        let at = |raw: i64| Some(i128::from(formula?.1.evaluate(&|_| Ok::<_, Infallible>(raw)).ok()?));
        let solved = || ((dbm * 100 - at(0)?) * 100).checked_div(at(100)? - at(0)?);
        solved().unwrap_or(dbm + RAW_RSSI)
    }
}

/// The depth at which two paths part.
fn parting(one: &[FieldId], other: &[FieldId]) -> Option<usize> {
    one.iter().zip(other).position(|(one, other)| one != other)
}
