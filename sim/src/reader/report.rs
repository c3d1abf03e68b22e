//! Puts tags into the messages that hold them.

use tagwire_codegen::ir::{self, *};

use super::compose::{Draft, Exchange};
use crate::Tag;
use crate::values::{self, Values};

/// The size of an EPC where no message fixes one.
const USUAL_EPC: usize = 12;
/// What makes a signal strength that is not in dBm a small positive number.
const RAW_RSSI: i128 = 130;

/// The fields of the struct that holds one tag: a list's element, or else the message.
fn holder<'m>(model: &'m Model, message: MessageId, place: &ir::Tag) -> &'m [Field] {
    let fields = &model.body(message).fields;
    match place.each.as_ref().and_then(|path| model.walk(fields, path).pop()).map(|list| &list.ty) {
        Some(Type::List(element, _)) => element.members(model),
        _ => fields,
    }
}

/// The path to what `origin` names, if that lies in the struct that holds one tag.
fn own_path<'o>(place: &ir::Tag, origin: &'o Origin) -> Option<&'o [FieldId]> {
    match (origin, &place.each) {
        (Origin::Element(path), Some(_)) | (Origin::Field(path), None) => Some(path),
        _ => None,
    }
}

/// The size that the model's messages fix for an EPC, or else the usual one.
pub(super) fn epc_size(model: &Model) -> usize {
    let fixed = model.messages.with_ids().find_map(|(index, message)| {
        let place = message.tag.as_ref()?;
        match model.walk(holder(model, index, place), own_path(place, &place.epc)?).pop()?.ty {
            Type::Bytes(Size::Fixed(size)) => Some(size),
            _ => None,
        }
    });
    fixed.unwrap_or(USUAL_EPC)
}

/// Writes a tag into the values of the struct that holds it.
fn describe(model: &Model, fields: &[Field], place: &ir::Tag, tag: &Tag, values: &mut Values) {
    let Some(epc) = own_path(place, &place.epc) else { return };
    values::put(model, fields, values, epc, Value::Bytes(tag.epc().to_vec().into()));
    for (expr, value) in
        [(&place.pc, tag.pc().into()), (&place.rssi_dbm, tag.dbm()), (&place.rssi_raw, tag.dbm() + RAW_RSSI)]
    {
        if let Some(Expr::Read(origin, number, _)) = expr
            && let Some(path) = own_path(place, origin).filter(|_| number.bounds().contains(&value))
        {
            values::put(model, fields, values, path, Value::Number(value));
        }
    }
    for depth in 0..epc.len() {
        let beside = model.walk(fields, &epc[..depth]).pop().map_or(fields, |outer| outer.ty.members(model));
        let is_crc = |field: &Field| {
            matches!(field.name.as_str(), "crc" | "tag_crc")
                && field.ty.number().is_some_and(|number| number.bits == 16)
        };
        if let Some(index) = beside.id_of(is_crc) {
            let path = [&epc[..depth], &[index]].concat();
            if beside[index].presence != ir::Presence::Optional || Value::at(values, &path).is_some() {
                values::put(model, fields, values, &path, Value::Number(tag.crc().into()));
            }
        }
    }
}

impl Exchange {
    /// A frame with as many of the first `tags` as it holds, and their number. `amend` is told that number.
    ///
    /// A message without a list holds one tag, or none. A host reads exactly those tags from the frame.
    pub fn report(
        &self,
        drafts: &[Draft],
        tags: &[&Tag],
        amend: impl Fn(&mut Draft, usize),
    ) -> Option<(Vec<u8>, usize)> {
        let (model, message) = (&*self.model, drafts.first()?.message);
        let Some(place) = &model.messages[message].tag else {
            let mut drafts = drafts.to_vec();
            drafts.iter_mut().for_each(|draft| amend(draft, 0));
            return Some((self.first_sound(&drafts)?, 0));
        };
        let fields = holder(model, message, place);
        // The plainest tag that an example lists, as a host may not expect extras that it hasn't asked for.
        let listed =
            drafts.iter().filter_map(|draft| Value::at(&draft.values, place.each.as_ref()?)).flat_map(Value::many);
        let shown = listed.map(|element| values::complete(&self.engine, fields, element.many()));
        let parts = |element: &Values| element.iter().filter(|value| **value != Value::Absent).count();
        let element = shown.min_by_key(parts).unwrap_or_default();
        let with = |draft: &Draft, count: usize| {
            let mut draft = draft.clone();
            if let Some(path) = &place.each {
                let one = |tag: &&Tag| {
                    let mut values = element.clone();
                    describe(model, fields, place, tag, &mut values);
                    Value::Many(values)
                };
                draft.put(model, path, Value::Many(tags[..count].iter().map(one).collect()));
            } else if let Some(tag) = tags.first() {
                describe(model, fields, place, tag, &mut draft.values);
            }
            amend(&mut draft, count);
            draft
        };
        drafts.iter().find_map(|draft| {
            let most = if place.each.is_some() { tags.len() } else { tags.len().min(1) };
            let count = largest(most, |count| self.encode(&with(draft, count)).is_some());
            let frame = self.encode_checked(&with(draft, count), |decoded| {
                let mut read = Vec::new();
                self.engine.tags_in(decoded, &mut |tag| read.push(tag.epc)).is_ok()
                    && read.iter().map(|epc| &epc[..]).eq(tags[..count].iter().map(|tag| tag.epc()))
            });
            Some((frame?, count))
        })
    }

    /// As many frames as it takes to report `tags`, without those that the message can't hold.
    pub fn report_all(&self, drafts: &[Draft], mut tags: &[&Tag]) -> Vec<Vec<u8>> {
        let mut frames = Vec::new();
        while !tags.is_empty() {
            let (frame, count) = self.report(drafts, tags, |_, _| {}).filter(|(_, count)| *count > 0).unzip();
            frames.extend(frame);
            tags = &tags[count.unwrap_or(1)..];
        }
        frames
    }

    /// The events that report `tags`: of the kind whose examples suit the settings best, among those that can be sent.
    pub fn report_unasked(&self, tags: &[Tag]) -> Vec<Vec<u8>> {
        let events = self.model.messages_of(ir::Kind::Event).filter(|(_, event)| event.tag.is_some());
        let mut events: Vec<_> = events.collect();
        events.sort_by_key(|(_, event)| {
            let own = self.model.examples.iter().filter(|example| example.owner == event.name);
            -own.map(|example| self.agreement(example)).max().unwrap_or(0)
        });
        let tags: Vec<_> = tags.iter().collect();
        let mut reports = events.into_iter().map(|(index, _)| self.report_all(&self.drafts(index), &tags));
        reports.find(|frames| !frames.is_empty()).unwrap_or_default()
    }
}

/// The largest count up to `most` that fits, or 1 if there is at most one. Its cost grows with the answer alone.
pub(crate) fn largest(most: usize, fits: impl Fn(usize) -> bool) -> usize {
    if most <= 1 {
        return most;
    }
    let (mut known, mut step) = (0, 1);
    while known + step <= most && fits(known + step) {
        (known, step) = (known + step, step * 2);
    }
    while step > 1 {
        step /= 2;
        if known + step <= most && fits(known + step) {
            known += step;
        }
    }
    known
}
