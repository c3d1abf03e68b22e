//! Commands, events and errors.

use std::time::Duration;

use tagwire_runtime::Side;

use super::scope::{Answered, Scope};
use super::{Checked, Checker, REPORTED, about, fail, fail_with, integer, name, relative, time};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::*;
use crate::source::Place;
use crate::syntax::{self, Match, MessageForm, Or, OrMap, Word};

/// A message's keys, however it is written.
pub(super) fn keys_of(form: Option<&MessageForm>) -> syntax::Message {
    match form.map(|form| &form.value) {
        None => syntax::Message::default(),
        Some(Or::Short(fields)) => syntax::Message { fields: Some(fields.clone()), ..Default::default() },
        Some(Or::Long(keys)) => (**keys).clone(),
    }
}

/// What a message is written as part of.
struct Context<'a> {
    name: Word,
    kind: Kind,
    command: Option<Answered>,
    /// Header values that it takes where it has none of its own.
    inherited: &'a [HeaderValues],
    /// Those that follow from its request, likewise.
    relative: &'a [Relative],
    /// The header of that request, if it is sound.
    asked: Option<&'a HeaderMatch>,
    /// Whether its command yields.
    yields: bool,
}

impl Checker<'_> {
    /// Notes the wrong ones as damaged. Returns whether `success` is sound.
    pub(super) fn messages(&mut self) -> bool {
        let file = self.file;
        let given = file.success.as_ref().filter(|_| !self.broken.has("success"));
        let success = self
            .run(|checker| Ok((checker.header_match(given, Side::Reader)?.fields, checker.relative_values(given)?)));
        let sound = success.is_some() && !self.broken.has("success");
        let (success, relative) = success.unwrap_or_default();
        for (key, command) in file.commands.iter().flat_map(|commands| commands.iter()) {
            self.entry("commands", key, |checker| checker.command(key, command, &success, &relative));
        }
        for (section, kind, all) in [("events", Kind::Event, &file.events), ("errors", Kind::Error, &file.errors)] {
            for (key, form) in all.iter().flat_map(|all| all.iter()) {
                let context = Context {
                    name: key.clone(),
                    kind,
                    command: None,
                    inherited: &[],
                    relative: &relative,
                    asked: None,
                    yields: false,
                };
                self.entry(section, key, |checker| {
                    name(key).and_then(|_| checker.message(&context, keys_of(Some(form))))
                });
            }
        }
        sound
    }

    fn entry<T>(&mut self, section: &str, key: &Word, check: impl FnOnce(&mut Self) -> Checked<T>) {
        if self.run(|checker| checker.intact(section, key).and_then(|()| check(checker))).is_none() {
            self.broken.add(section, key);
        }
    }

    fn command(
        &mut self,
        key: &Word,
        given: &syntax::Command,
        success: &[HeaderValues],
        relative: &[Relative],
    ) -> Checked<()> {
        let (index, name) = (self.model.commands.next_id(), name(key)?);
        let yields = given.yields.unwrap_or(false);
        let context = |kind, body, inherited, asked| Context {
            name: key.clone(),
            kind,
            command: Some(Answered { command: index, request: body }),
            inherited,
            relative,
            asked,
            yields,
        };
        let mut keys = keys_of(given.request.as_ref());
        if let (Some(_), Some([(own, _), ..])) = (&given.r#match, keys.r#match.as_deref()) {
            return fail_with(
                Code::MisplacedKey,
                own.place,
                "the command has a `match` already, which is its request's",
                "keep one of the two",
            );
        }
        keys.r#match = keys.r#match.or(given.r#match.clone());
        keys.doc = keys.doc.or(given.doc.clone());
        keys.assumed = keys.assumed.or(given.assumed.clone());
        let request = self.run(|checker| checker.message(&context(Kind::Request, None, &[], None), keys));

        let asked = request.map(|request| &self.model.messages[request]);
        let body = asked.map(|request| request.body);
        let inherited = [success, asked.map_or(&[], |request| &request.header.fields)].concat();
        let asked = asked.map(|request| request.header.clone());
        let is_duty = given.responds_to.is_some();
        if let Some(answers) = given
            .responds_to
            .as_ref()
            .filter(|_| given.item.is_some() || given.reply.is_some() || given.until.is_some())
        {
            let help = "what the reader sends next belongs to the command under way, or is an event";
            return fail_with(
                Code::MisplacedKey,
                answers.place.key(),
                "a command with `responds_to` has no answer itself",
                help,
            );
        }
        let mut answer = |kind, form| {
            self.run(|checker| checker.message(&context(kind, body, &inherited, asked.as_ref()), keys_of(form)))
        };
        let item = given.item.as_ref().map(|item| answer(Kind::Item, Some(item)).ok_or(REPORTED));
        let reply =
            (given.until.is_none() && !is_duty).then(|| answer(Kind::Reply, given.reply.as_ref()).ok_or(REPORTED));
        let item = item.transpose()?;
        let end = match (&given.until, &given.reply) {
            _ if is_duty => End::Silence(Duration::ZERO),
            (None, _) => End::Reply(reply.ok_or(REPORTED)??),
            (Some(until), Some(_)) => {
                return fail_with(
                    Code::MisplacedKey,
                    until.place.key(),
                    "a command has `reply` or `until`, not both",
                    "make the reply an `item`, or remove `until`",
                );
            }
            (Some(until), None) => self.until(until, item)?,
        };
        let request = request.ok_or(REPORTED)?;
        self.model.commands.push(Command {
            name,
            about: about(&given.doc, &given.assumed),
            request,
            item,
            end,
            timeout: given.timeout.as_ref().map(time).transpose()?,
            limit: given.time_limit.as_ref().map(time).transpose()?,
            irreversible: given.irreversible.unwrap_or(false),
            is_duty,
            answers: Vec::new(),
        });
        Ok(())
    }

    fn until(&self, until: &syntax::At<OrMap<Word, syntax::Until>>, item: Option<MessageId>) -> Checked<End> {
        let (silence, count) = match &until.value {
            Or::Short(word) if word.value == "sent" && item.is_none() => return Ok(End::Silence(Duration::ZERO)),
            Or::Short(_) => (&None, &None),
            Or::Long(keys) => (&keys.silence, &keys.count),
        };
        match (silence, count, item) {
            (Some(silence), None, _) => Ok(End::Silence(time(silence)?)),
            (None, Some(count), Some(item)) => {
                let scope = Scope { outside: true, ..Scope::default() };
                let is_count =
                    |number: Number| number.meaning == Meaning::Plain && number.none.is_none() && number.bits <= 32;
                match self.descend(&self.model.body(item).fields, count, count.place, &scope)? {
                    (path, field) if path.len() == 1 && field.ty.number().is_some_and(is_count) => {
                        Ok(End::Count(path[0]))
                    }
                    _ => fail(Code::BadValue, count.place, "`count` names an integer of the item itself"),
                }
            }
            _ => fail_with(
                Code::BadValue,
                until.place,
                "`until` has `silence`; with an item it can have `count`, and without one be `sent`",
                "write `until: {silence: 100ms}`, `until: {count: FIELD}` or `until: sent`",
            ),
        }
    }

    fn message(&mut self, context: &Context, keys: syntax::Message) -> Checked<MessageId> {
        let (kind, side, place) = (context.kind, context.kind.side(), context.name.place);
        refuse_misplaced(kind, &keys)?;
        let matched = self.run(|checker| checker.header_match(keys.r#match.as_ref(), side));
        let layouts = matched.as_ref().map_or(LayoutSet::ALL, |matched| matched.layouts);

        let suffix = if matches!(kind, Kind::Reply | Kind::Item) { format!("_{}", kind.name()) } else { String::new() };
        let body_name = Word { place, value: format!("{}{suffix}", context.name.value) };
        let request = context.command.filter(|_| kind != Kind::Request);
        let scope = Scope { request, header: Some((side, layouts)), ..Scope::default() };
        let about = about(&keys.doc, &keys.assumed);
        let body = self.structure(&body_name, about.clone(), keys.fields.as_ref(), None, keys.tag.clone(), &scope)?;
        let whole = self.model.structs[body].clone();
        let (fields, scope) = (&whole.fields, Scope { request, header: scope.header, ..Scope::of(&whole) });
        let condition = keys.r#if.as_ref().map(|condition| self.condition(condition, &scope)).transpose()?;
        let role = keys.role.as_ref();
        if let Some(role) = role.filter(|role| matches!(role.value, EventRole::Arrival | EventRole::Departure))
            && !whole.holds_tags
        {
            return fail_with(
                Code::MissingKey,
                role.place,
                "nothing says which tag this is about",
                "give the event `tag`",
            );
        }
        let is_departure = role.is_some_and(|role| role.value == EventRole::Departure);
        let has_tags = whole.holds_tags && !matches!(kind, Kind::Request | Kind::Error) && !is_departure;
        if kind == Kind::Error {
            self.refuse_lists(fields, place)?;
        }

        let mut matched = matched.filter(|_| !self.model.framings.is_empty()).ok_or(REPORTED)?;
        let mut relative = self.relative_values(keys.r#match.as_ref())?;
        if matches!(kind, Kind::Request | Kind::Event) && !relative.is_empty() {
            return fail(
                Code::Expression,
                place,
                "only the header of a reply, an item or an error can follow from a request",
            );
        }
        let is_open = |own: &&Relative| {
            side == Side::Reader
                && kind != Kind::Event
                && !matched.fixes(own.field)
                && relative.iter().all(|other| other.field != own.field)
        };
        let usual: Vec<_> = context.relative.iter().filter(is_open).cloned().collect();
        let mut inherited = context.inherited.to_vec();
        if let Some(asked) = context.asked {
            matched.fields.extend(self.related(&std::mem::take(&mut relative), asked, place)?);
            let is_sent = |own: &Relative| !(layouts & self.layouts_with(side, own.field)).is_empty();
            inherited.splice(0..0, self.related(&Vec::from_iter(usual.into_iter().filter(is_sent)), asked, place)?);
        } else {
            relative.extend(usual);
        }
        let lifted = fields.iter().filter_map(|field| if let Role::Header(id) = field.role { Some(id) } else { None });
        let needed = lifted.chain(condition.iter().flat_map(Expr::header_fields));
        let mut header = self.narrowed(matched, side, needed, &inherited);
        header.layouts = self.layouts_that_hold(side, header.layouts, body, place)?;
        let (name, command) = (context.name.value.clone(), context.command.map(|answered| answered.command));
        let reads_header_alone = |part: &&Expr| part.origins().iter().all(|origin| matches!(origin, Origin::Header(_)));
        let gate =
            condition.iter().filter(|_| kind == Kind::Error).flat_map(Expr::conjuncts).filter(reads_header_alone);
        let gate = gate.cloned().reduce(|all, part| Expr::binary(Operator::And, all, part));
        let yields = context.yields || keys.yields.is_some_and(|yields| yields.value);
        // Matching settles these.
        let (is_general, echoed) = (false, Vec::new());
        let message = Message {
            name,
            kind,
            about,
            command,
            body,
            header,
            is_general,
            echoed,
            relative,
            role: keys.role.as_ref().map(|role| role.value),
            gate,
            condition,
            has_tags,
            yields,
            place,
        };
        Ok(push(&mut self.model.messages, message))
    }

    /// Adds the `inherited` values, and keeps the layouts that allow all values and have the `needed` fields too.
    fn narrowed(
        &self,
        mut header: HeaderMatch,
        side: Side,
        needed: impl Iterator<Item = HeaderId>,
        inherited: &[HeaderValues],
    ) -> HeaderMatch {
        let needed = header.fields.iter().map(|fixed| fixed.field).chain(needed);
        header.layouts = needed.fold(header.layouts, |layouts, field| layouts & self.layouts_with(side, field));
        for fixed in inherited {
            let narrowed = header.layouts & self.layouts_with(side, fixed.field);
            if !narrowed.is_empty() && !header.fixes(fixed.field) {
                header.fields.push(fixed.clone());
                header.layouts = narrowed;
            }
        }
        header.fields.sort();
        let allows = |slot: &Slot| match slot.content {
            Content::Header(field) => {
                header.values(field).is_none_or(|all| all.iter().any(|value| slot.allows(*value)))
            }
            _ => true,
        };
        let allowing = self.model.layouts(side).filter(|layout| layout.slots().all(allows));
        HeaderMatch { layouts: header.layouts & allowing.map(|layout| layout.name).collect(), ..header }
    }

    /// The header values in a `match`, and the layouts that it allows.
    pub(super) fn header_match(&self, given: Option<&Match>, side: Side) -> Checked<HeaderMatch> {
        let mut layouts = self.model.layout_set(side);
        if let Some((_, names)) = given.and_then(|given| given.get("layout")) {
            let known = || self.model.layouts(side).map(|layout| (layout.name, self.model.layout_name(layout.name)));
            let find = |name: &Word| match known().find(|layout| layout.1 == name.value) {
                Some((id, _)) => Ok(id),
                None if self.model.framings.is_empty() => Err(REPORTED),
                None => Err(Diagnostic::unknown("layout", name, name.place, known().map(|layout| layout.1)).into()),
            };
            layouts = names.as_slice().iter().map(find).collect::<Checked<_>>()?;
        }
        let mut fields = Vec::new();
        for (key, words) in given.iter().flat_map(|given| given.iter()).filter(|(key, _)| key.value != "layout") {
            if relative::expression_in(words).is_some() {
                continue;
            }
            let index = self.header_field(key, side, layouts)?;
            let values = 0..=ones(self.model.header[index].bits);
            Diagnostic::at_most(256, "values in a list in `match`", words.as_slice().iter().map(|word| word.place))?;
            let mut listed = Vec::new();
            for word in words.as_slice() {
                let as_flag = crate::literal::boolean(word).ok().filter(|_| *values.end() == 1);
                let value = as_flag.map_or_else(|| integer(word, values.clone()), |flag| Ok(flag.into()))?;
                listed.extend((!listed.contains(&value)).then_some(value));
            }
            if listed.is_empty() {
                return fail_with(
                    Code::BadValue,
                    key.place,
                    "a list in `match` needs a value",
                    "leave the field out to match any value",
                );
            }
            fields.push(HeaderValues { field: index, values: listed });
        }
        Ok(HeaderMatch { layouts, fields })
    }

    /// The names of the side's layouts that have this header field in every framing.
    pub(super) fn layouts_with(&self, side: Side, field: HeaderId) -> LayoutSet {
        let names = |has: bool| -> LayoutSet {
            let layouts = self.model.layouts(side).filter(|layout| layout.header.contains(&field) == has);
            layouts.map(|layout| layout.name).collect()
        };
        names(true).without(names(false))
    }

    fn layouts_that_hold(&self, side: Side, allowed: LayoutSet, body: StructId, place: Place) -> Checked<LayoutSet> {
        let lengths = self.model.structs[body].shape.lengths;
        let layouts = || self.model.layouts(side).filter(|layout| allowed.contains(layout.name));
        let room = |layout: &Layout| Lengths::new(*layout.payload.start(), *layout.payload.end(), 1);
        let holding: LayoutSet =
            layouts().filter(|layout| room(layout).overlaps(lengths)).map(|layout| layout.name).collect();
        match layouts().next() {
            _ if !holding.is_empty() => Ok(holding),
            Some(layout) => fail_with(
                Code::Size,
                place,
                format!("these fields take {lengths} bytes, but a payload has {}", room(layout)),
                "check their sizes, and the frame's length field and `max`",
            ),
            None => fail(
                Code::Frame,
                place,
                "no layout has all the header fields and values that this message names, in every framing",
            ),
        }
    }

    /// A refusal outlives its frame, and there is no heap to copy a list to.
    fn refuse_lists(&self, fields: &[Field], place: Place) -> Checked<()> {
        fields.iter().try_for_each(|field| match &field.ty {
            Type::List(element, Size::Fixed(_)) => self.refuse_lists(element.members(&self.model), place),
            Type::List(..) if field.key.is_some() || field.role == Role::Reserved => fail_with(
                Code::Size,
                place,
                "an error can't hold options",
                "write them as plain fields, or use `bytes`",
            ),
            Type::List(..) => {
                let message = format!("an error can't hold a list whose count varies, as `{}` does", field.name);
                fail_with(Code::Size, place, message, "use `bytes` for it")
            }
            other => self.refuse_lists(other.members(&self.model), place),
        })
    }
}

fn refuse_misplaced(kind: Kind, keys: &syntax::Message) -> Checked<()> {
    if let Some(simulate) = keys.simulate.as_ref().filter(|_| kind != Kind::Error) {
        return fail(Code::MisplacedKey, simulate.place, "only a command or an error has `simulate`");
    }
    if let Some(yields) = keys.yields.as_ref().filter(|_| !matches!(kind, Kind::Error | Kind::Event)) {
        return fail(
            Code::MisplacedKey,
            yields.place.key(),
            "a command's `yields` stands beside its `request` and `reply`",
        );
    }
    if let Some(role) = keys.role.as_ref().filter(|_| kind != Kind::Event) {
        return fail_with(
            Code::MisplacedKey,
            role.place.key(),
            "only an event has a `role`",
            "move this message to `events`",
        );
    }
    if let Some(means) = keys.means.as_ref().filter(|_| kind != Kind::Error) {
        let help = "put it on the field that has `success`, as in `means: {locked: 4}`";
        return fail_with(Code::MisplacedKey, means.place.key(), "of all messages, only an error has `means`", help);
    }
    let restricted = keys.commands.as_ref().or(keys.interim.as_ref());
    match (restricted, &keys.examples, &keys.tag) {
        (Some(list), ..) if kind != Kind::Error => fail_with(
            Code::MisplacedKey,
            list.place.key(),
            "only an error lists commands",
            "remove it, or move this message to `errors`",
        ),
        (_, Some(examples), _) if !matches!(kind, Kind::Error | Kind::Event) => fail(
            Code::MisplacedKey,
            examples.place.key(),
            "a command's `examples` stand beside its `request` and `reply`",
        ),
        (.., Some(tag)) if matches!(kind, Kind::Request | Kind::Error) => fail_with(
            Code::MisplacedKey,
            tag.place.key(),
            "only a reply, an item or an event reports a tag",
            "remove `tag`",
        ),
        _ => Ok(()),
    }
}
