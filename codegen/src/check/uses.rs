//! What a definition says its messages are for: inventories and uploads.

use tagwire_runtime::engine::Facts;

use super::expr::number_in;
use super::scope::Scope;
use super::{Checked, Checker, fail, fail_with, integer, prose};
use crate::diagnostic::{Code, Diagnostic};
use crate::interpret::{self, Input};
use crate::ir::*;
use crate::source::Place;
use crate::syntax::{self, At, Or, Steps, Word};

impl Checker<'_> {
    pub(super) fn uses(&mut self) {
        if let Some(given) = self.file.inventory.as_ref().filter(|_| !self.broken.has("inventory")) {
            self.model.inventory = self.run(|checker| checker.inventory(given)).unwrap_or_default();
        }
        if let Some(given) = self.file.upload.as_ref().filter(|_| !self.broken.has("upload")) {
            self.model.upload = self.run(|checker| checker.upload(given));
        }
    }

    fn inventory(&mut self, given: &At<syntax::Inventory>) -> Checked<Inventory> {
        if !self.model.reports_tags() && !self.broken.has_any_of("commands") && !self.broken.has_any_of("events") {
            return fail_with(Code::MissingKey, given.place, "no message reports a tag", "give one of them `tag`");
        }
        let empty = given.empty.iter().flat_map(|names| names.as_slice());
        let mut inventory = Inventory {
            empty: empty.map(|word| self.no_tag(word)).collect::<Checked<_>>()?,
            start: self.steps(&given.start)?,
            round: self.steps(&given.round)?,
            stop: self.steps(&given.stop)?,
            closes_from: None,
            ping: given.ping.as_ref().map(|ping| self.fixed_request(ping)).transpose()?,
            stop_hint: prose(&given.stop_hint),
        };
        let close = self.steps(&given.close)?;
        inventory.closes_from = (!close.is_empty()).then_some(inventory.stop.len());
        inventory.stop.extend(close);
        let steps = || [&inventory.start, &inventory.round, &inventory.stop].into_iter().flatten();
        match self.model.replied.iter().find(|fact| steps().all(|step| step.request.command != fact.command)) {
            Some(Carried { name, .. }) => {
                let message = format!("a step names `{name}`, but no step sends that command");
                fail_with(Code::Expression, given.place, message, "add it to `start` or `round`")
            }
            None => Ok(inventory),
        }
    }

    /// An error's name, and any `FIELD=VALUE` behind it.
    fn no_tag(&mut self, text: &Word) -> Checked<ErrorMatch> {
        let mut words = text.split_whitespace();
        let name = words.next().unwrap_or_default();
        self.intact("errors", name)?;
        let errors = || self.model.messages_of(Kind::Error).map(|(index, error)| (index, error.name.as_str()));
        let unknown = || Diagnostic::unknown("error", name, text.place, errors().map(|error| error.1));
        let (error, _) = errors().find(|error| error.1 == name).ok_or_else(unknown)?;
        let tests: Vec<_> = words.map(|assignment| assignment.replacen('=', " == ", 1)).collect();
        let fields = self.model.body(error).fields.clone();
        let scope = Scope { fields: &fields, outside: true, lenient: true, ..Scope::default() };
        let condition =
            (!tests.is_empty()).then(|| self.condition(&Word { place: text.place, value: tests.join(" && ") }, &scope));
        Ok(ErrorMatch { error, condition: condition.transpose()? })
    }

    fn steps(&mut self, given: &Option<Steps>) -> Checked<Vec<Step>> {
        let scope = Scope { is_step: true, ..Scope::default() };
        let step = |step: &Or<Word, syntax::Step, 2>| {
            let keys = match step {
                Or::Short(send) => &syntax::Step { send: send.clone(), r#if: None, r#while: None, optional: None },
                Or::Long(keys) => keys,
            };
            let mut test = |word: &Option<Word>| word.as_ref().map(|word| self.condition(word, &scope)).transpose();
            let (condition, again) = (test(&keys.r#if)?, test(&keys.r#while)?);
            Ok(Step {
                request: self.request_in(&keys.send, &scope)?,
                condition,
                again,
                is_optional: keys.optional == Some(true),
            })
        };
        given.iter().flat_map(|steps| steps.as_slice()).map(step).collect()
    }

    /// What a step knows of the round so far: its `tags`, or a field of a command's last reply.
    pub(super) fn fact(&mut self, name: &str, place: Place) -> Checked<(Origin, Number)> {
        let Some((command, path)) = name.split_once('.') else {
            let error = Diagnostic::unknown("name", name, place, ["tags"])
                .note("a step can also name `settings.NAME` and `COMMAND.FIELD`");
            return if name == "tags" { Ok((Origin::Fact(0), Number::unsigned(32))) } else { Err(error.into()) };
        };
        let command = self.command_in(command, place)?;
        let fields =
            self.model.commands[command].last_answer().map_or(&[][..], |answer| &self.model.body(answer).fields);
        let scope = Scope { outside: true, lenient: true, ..Scope::default() };
        // A derived count is not kept, but what it counts is.
        let counted = |own: &Field| match &own.role {
            Role::Solved { source, factor: 1, offset } if own.name == path && offset.constant() == Some(0) => {
                Some((vec![*source], own.ty.number()?))
            }
            _ => None,
        };
        let (path, number) = match fields.iter().find_map(counted) {
            Some(counted) => counted,
            None => self
                .descend(fields, path, place, &scope)
                .and_then(|(path, field)| Ok((path, number_in(field, place, false)?)))?,
        };
        match 1 + intern(&mut self.model.replied, Carried { command, path, number, name: name.to_owned() }).index() {
            fact if fact < Facts::default().len() => Ok((Origin::Fact(fact), number)),
            fact => fail(Code::Limit, place, format!("an inventory can name at most {} fields of replies", fact - 1)),
        }
    }

    pub(super) fn command_in(&self, name: &str, place: Place) -> Checked<CommandId> {
        self.intact("commands", name)?;
        let known = self.model.commands.iter().map(|command| command.name.as_str());
        Ok(self.model.command_named(name).ok_or_else(|| Diagnostic::unknown("command", name, place, known))?)
    }

    /// A request as the command line writes it.
    pub(super) fn fixed_request(&mut self, text: &Word) -> Checked<FixedRequest> {
        self.request_in(text, &Scope::default())
    }

    /// The same, but in a step a number can also be a setting or an earlier reply's, as in `handle=open.handle`.
    fn request_in(&mut self, text: &Word, scope: &Scope) -> Checked<FixedRequest> {
        let words = shell_words(text);
        let mut words = words.iter().map(String::as_str);
        let command = self.command_in(words.next().unwrap_or_default(), text.place)?;
        let (body, mut stated, mut computed) =
            (self.model.messages[self.model.commands[command].request].body, Vec::new(), Vec::new());
        for word in words {
            let (name, value) = word.split_once('=').unwrap_or_default();
            let is_known = |(root, _)| root == "settings" || self.model.command_named(root).is_some();
            let is_named = value.split_once('.').is_some_and(is_known);
            let is_it = |(_, own): &(FieldId, &Field)| {
                own.name == name && own.ty.number().is_some() && is_named && scope.is_step
            };
            let Some((id, field)) = self.model.structs[body].visible().find(is_it).map(|(id, own)| (id, own.clone()))
            else {
                stated.push(word.to_owned());
                continue;
            };
            computed.push((id, self.computed(&field, &Word { place: text.place, value: value.to_owned() }, scope)?));
            stated.push(format!("{name}=0"));
        }
        let input = Input::from_assignments(stated.iter().map(String::as_str));
        let value = input.and_then(|input| interpret::fill_value(&self.model, &Type::Struct(body), &input));
        let help =
            format!("a request's values follow its name, as in `{} FIELD=VALUE`", self.model.commands[command].name);
        let value = value.or_else(|error| fail_with(Code::BadValue, text.place, error.to_string(), help))?;
        Ok(FixedRequest { command, value, computed })
    }

    fn upload(&mut self, given: &At<syntax::Upload>) -> Checked<Upload> {
        let index = given.index.as_ref().map_or(String::new(), |index| format!("{}=0", index.value));
        let first = format!("{} {index} {}=", given.command.value, given.data.value);
        let request = self.fixed_request(&Word { place: given.command.place, value: first })?;
        let fields = &self.model.request_body(request.command).fields;
        let find = |name: &Word, fits: &dyn Fn(&Type) -> bool, wanted: &str| {
            let is_it = |field: &Field| {
                field.name == name.value && field.role == Role::Given && field.presence == Presence::Always
            };
            match fields.id_of(|field| is_it(field) && fits(&field.ty)) {
                Some(index) => Ok(index),
                None => {
                    fail(Code::BadValue, name.place, format!("`{}` must be {wanted} in the request itself", name.value))
                }
            }
        };
        let data =
            find(&given.data, &|ty| matches!(ty, Type::Bytes(Size::Rest | Size::Given(_))), "bytes of any size")?;
        let is_index =
            |ty: &Type| ty.number().is_some_and(|number| number.meaning == Meaning::Plain && number.none.is_none());
        let index = given.index.as_ref().map(|index| find(index, &is_index, "an integer")).transpose()?;
        let (chunk, limit) =
            (integer(&given.chunk, 1..=self.model.max_frame() as u32)?, integer(&given.limit, 1..=u32::MAX)?);
        let most = index.and_then(|index| fields[index].ty.number()).map(|number| *number.bounds().end());
        if most.is_some_and(|most| most < ((limit - 1) / chunk).into()) {
            return fail_with(
                Code::BadValue,
                given.limit.place,
                "an image this large has more chunks than the index can number",
                "lower `limit`, raise `chunk` or widen the index",
            );
        }
        let finish = given.finish.as_ref().map(|finish| self.fixed_request(finish)).transpose()?;
        Ok(Upload { request, index, data, chunk: chunk as usize, limit: limit as usize, finish })
    }
}

/// Splits a request at its spaces. A value can be in quotes, as in `name='a b'`.
pub(super) fn shell_words(text: &str) -> Vec<String> {
    let (mut words, mut rest) = (Vec::new(), text.trim());
    while !rest.is_empty() {
        let (word, behind) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        let quoted = word
            .split_once('=')
            .and_then(|(name, value)| Some((name, value.chars().next().filter(|own| "'\"".contains(*own))?)));
        let closed = quoted.and_then(|(name, quote)| Some((name, rest[name.len() + 2..].split_once(quote)?)));
        let (word, behind) =
            closed.map_or((word.to_owned(), behind), |(name, (value, behind))| (format!("{name}={value}"), behind));
        words.push(word);
        rest = behind.trim_start();
    }
    words
}
