//! Commands that look for tags or act on them.

use tagwire_codegen::ir::*;

use super::compose::{Draft, Exchange};
use super::{Frames, Reader};
use crate::Tag;

impl Reader {
    /// One round. What a lone reply has no room for comes first in the next.
    pub(super) fn search(&mut self, exchange: &Exchange, command: &Command, does: &Behaviour) -> Result<Frames, Cause> {
        let place = |message: Option<MessageId>| Some(&exchange.model.messages[message?]).filter(|own| own.has_tags);
        let is_list = place(command.reply()).is_some_and(|own| exchange.model.lists_tags(&Type::Struct(own.body)));
        let needs_tag = matches!(command.end, End::Count(_)) || (place(command.reply()).is_some() && !is_list);
        if self.tags.is_empty() {
            match exchange.empty_round() {
                Some(frame) => return Ok(vec![frame]),
                None if needs_tag => return Err(Cause::NoTag),
                None => {}
            }
        }
        // A command that the inventory repeats hands out, part by part, what an earlier search has found.
        let is_repeated = |step: &Step| Some(step.request.command) == exchange.command && step.again.is_some();
        let fetched = self.fetched.filter(|_| is_list && exchange.model.inventory.round.iter().any(is_repeated));
        if fetched.is_none() {
            self.turn += self.fetched.unwrap_or(0);
        }
        let (earlier, later) = self.tags.split_at(self.turn.checked_rem(self.tags.len()).unwrap_or(0));
        let tags: Vec<_> =
            later.iter().chain(earlier).take(exchange.count(&does.limit).unwrap_or(usize::MAX)).collect();
        if let Some(fetched) = fetched {
            let (frame, count) = self.reply_with(exchange, command, tags.get(fetched..).unwrap_or(&[]), |_, _| {})?;
            self.fetched = Some(fetched + count);
            return Ok(vec![frame]);
        }
        let Some(item) = command.item.filter(|_| place(command.item).is_some()) else {
            let only_counts = place(command.reply()).is_none();
            let (frame, count) = self.reply_with(exchange, command, &tags, |draft, count| {
                exchange.put_counts(draft, &does.counts, if only_counts { tags.len() } else { count });
            })?;
            self.fetched = only_counts.then_some(0);
            self.turn = match count < tags.len() {
                _ if only_counts => earlier.len(),
                true => earlier.len() + count.max(1),
                false => 0,
            };
            return Ok(vec![frame]);
        };
        if let End::Count(_) = command.end {
            // Each item says how many there are, so they are made once only to be counted.
            let mut drafts = exchange.drafts(item);
            drafts.iter_mut().for_each(|draft| exchange.put_total(draft, command, tags.len()));
            let total = exchange.report_all(&drafts, &tags).len();
            drafts.iter_mut().for_each(|draft| exchange.put_total(draft, command, total));
            return if total == 0 { Err(Cause::NoTag) } else { Ok(exchange.report_all(&drafts, &tags)) };
        }
        // Where the reply lists tags too, it takes the last frame's worth.
        let (drafts, mut frames, mut rest) = (exchange.drafts(item), Frames::new(), &tags[..]);
        let count = |draft: &mut Draft, _| exchange.put_counts(draft, &does.counts, tags.len());
        loop {
            if command.reply().is_some() && (is_list || rest.is_empty()) {
                let (frame, held) = self.reply_with(exchange, command, rest, count)?;
                if held == rest.len() {
                    frames.push(frame);
                    return Ok(frames);
                }
            }
            if rest.is_empty() {
                return Ok(frames);
            }
            let report = exchange.report(&drafts, rest, |_, _| {});
            let (frame, held) = report.filter(|(_, held)| *held > 0).unzip();
            frames.extend(frame);
            rest = &rest[held.unwrap_or(1)..];
        }
    }

    /// Acts on the chosen tag, or on every chosen tag where each gets an item of its own.
    pub(super) fn act(&mut self, exchange: &Exchange, command: &Command, does: &Behaviour) -> Result<Frames, Cause> {
        let transfer = does.access.as_ref().map(|access| exchange.transfer(access)).transpose()?;
        let selection = exchange.selection(&does.picks).unwrap_or_else(|| self.selection.clone());
        let chosen = (0..self.tags.len()).filter(|index| selection.takes(&self.tags[*index]));
        let chosen: Vec<_> = chosen.take(if command.item.is_some() { usize::MAX } else { 1 }).collect();
        if chosen.is_empty() {
            return Err(Cause::NoTag);
        }
        let (mut frames, mut changed) = (Frames::new(), Vec::new());
        let answer = command.item.or(command.reply());
        for &index in &chosen {
            let (tag, mut after) = (&self.tags[index], self.tags[index].clone());
            let outcome = exchange.act_on(&mut after, does, transfer.as_ref());
            // An answer that can tell of the failure is sent all the same.
            let failure =
                outcome.as_ref().err().map(|cause| exchange.failure(answer, *cause).ok_or(*cause)).transpose()?;
            let read = outcome.ok().flatten();
            let amend = |draft: &mut Draft, _| {
                if let Some((access, read)) = does.access.as_ref().zip(read.as_ref()) {
                    exchange.put_bytes(draft, &access.data, read);
                }
                failure.iter().for_each(|(path, code)| draft.put(&exchange.model, path, Value::Number(*code)));
                exchange.put_total(draft, command, chosen.len());
            };
            match command.item {
                Some(item) => frames.push(exchange.deliver(&exchange.drafts(item), &[tag], amend)?.0),
                None if command.reply().is_some() => frames.push(self.reply_with(exchange, command, &[tag], amend)?.0),
                None => {}
            }
            changed.extend(failure.is_none().then_some((index, after)));
        }
        if command.item.and(command.reply()).is_some() {
            let count = |draft: &mut Draft, _| exchange.put_counts(draft, &does.counts, chosen.len());
            frames.push(self.reply_with(exchange, command, &[], count)?.0);
        }
        for (index, after) in changed.into_iter().rev() {
            if does.action == Some(Action::Kill) {
                self.tags.remove(index);
            } else {
                self.tags[index] = after;
            }
        }
        Ok(frames)
    }

    /// The reply, with as many of `tags` as it holds, and their number.
    pub(super) fn reply_with(
        &self,
        exchange: &Exchange,
        command: &Command,
        tags: &[&Tag],
        amend: impl Fn(&mut Draft, usize),
    ) -> Result<(Vec<u8>, usize), Cause> {
        let plain = exchange.drafts(command.reply().ok_or(Cause::BadValue)?);
        let mut drafts = plain.clone();
        drafts.iter_mut().for_each(|draft| exchange.repeat_request(draft));
        // A request's value may not fit its namesake.
        if drafts.iter().all(|draft| exchange.encode(draft).is_none()) {
            drafts = plain;
        }
        for draft in &mut drafts {
            exchange.show_settings(draft);
            self.stored.show(exchange, draft);
        }
        exchange.deliver(&drafts, tags, amend)
    }
}

impl Exchange {
    /// Says how many tags there are, as far as each field can count.
    pub fn put_counts(&self, draft: &mut Draft, paths: &[Path], count: usize) {
        for path in paths {
            let field = self.model.walk(&self.model.body(draft.message).fields, path).pop();
            let most = field.and_then(|field| field.ty.number()).map_or(0, |number| *number.bounds().end());
            draft.put(&self.model, path, Value::Number(most.min(count as i128)));
        }
    }

    /// Says how many items there are, where that ends the command.
    pub fn put_total(&self, item: &mut Draft, command: &Command, count: usize) {
        if let End::Count(field) = command.end {
            self.put_counts(item, &[vec![field]], count);
        }
    }
}
