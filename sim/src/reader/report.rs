//! Makes the frames that report tags.

use tagwire_codegen::ir::{self, *};

use super::compose::{Draft, Exchange};
use super::place::put_tags;
use crate::Tag;

/// The size of an EPC where no message fixes one.
const USUAL_EPC: usize = 12;

/// The size that the model's messages fix for an EPC, or else the usual one.
pub(super) fn epc_size(model: &Model) -> usize {
    let fixed = |message: &Message| model.epc_fields(&Type::Struct(message.body)).first()?.1.fixed_size();
    model.messages.iter().filter(|message| message.has_tags).find_map(fixed).unwrap_or(USUAL_EPC)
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
        if !model.messages[message].names_tags() {
            let mut drafts = drafts.to_vec();
            drafts.iter_mut().for_each(|draft| amend(draft, 0));
            return Some((self.first_sound(&drafts)?, 0));
        }
        let body = Type::Struct(model.messages[message].body);
        let samples: Vec<_> = drafts.iter().map(|draft| Value::Many(draft.values.clone())).collect();
        let with = |draft: &Draft, count: usize| {
            let (mut draft, mut value) = (draft.clone(), Value::Many(draft.values.clone()));
            put_tags(&self.engine, &body, &mut value, &Vec::from_iter(&samples), &tags[..count]);
            draft.values = value.many().to_vec();
            amend(&mut draft, count);
            draft
        };
        drafts.iter().find_map(|draft| {
            let most = if model.lists_tags(&body) { tags.len() } else { tags.len().min(1) };
            let count = largest(most, |count| self.encode(&with(draft, count)).is_some());
            let frame = self.encode_checked(&with(draft, count), |decoded| {
                let mut read = Vec::new();
                self.engine.tags_named(decoded, &mut |tag| read.push(tag.epc)).is_ok()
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
        self.report_by(|event| event.has_tags, tags).map(|(_, frames)| frames).unwrap_or_default()
    }

    /// The events that say that `tags` have gone, if the reader is set to say that they come.
    pub fn report_departures(&self, tags: &[Tag]) -> Vec<Vec<u8>> {
        let arrival = self.report_by(|event| event.has_tags, tags).filter(|own| own.0.role == Some(EventRole::Arrival));
        let departure = arrival.and_then(|_| self.report_by(|event| event.role == Some(EventRole::Departure), tags));
        departure.map(|(_, frames)| frames).unwrap_or_default()
    }

    fn report_by(&self, is_fit: fn(&Message) -> bool, tags: &[Tag]) -> Option<(&Message, Vec<Vec<u8>>)> {
        let events = self.model.messages_of(ir::Kind::Event).filter(|(_, event)| !tags.is_empty() && is_fit(event));
        let mut events: Vec<_> = events.collect();
        events.sort_by_key(|(_, event)| {
            let own = self.model.examples.iter().filter(|example| example.owner == event.name);
            -own.map(|example| self.agreement(example)).max().unwrap_or(0)
        });
        let tags: Vec<_> = tags.iter().collect();
        let mut reports = events.into_iter().map(|(index, event)| (event, self.report_all(&self.drafts(index), &tags)));
        reports.find(|(_, frames)| !frames.is_empty())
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
