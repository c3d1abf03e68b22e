//! `config` and `probe`.

use tagwire_runtime::config::Lasts;

use super::scope::Scope;
use super::uses::shell_words;
use super::{Checked, Checker, fail, fail_with, name};
use crate::diagnostic::Code;
use crate::interpret::{Input, fill_field};
use crate::ir::*;
use crate::syntax::{self, Or, Word};

impl Checker<'_> {
    pub(super) fn config(&mut self) {
        for (key, form) in self.file.config.iter().flat_map(|blocks| blocks.iter()) {
            let keys = match form {
                _ if self.broken.has_entry("config", key) => continue,
                Or::Short(get) => &syntax::Block { get: get.clone(), ..syntax::Block::default() },
                Or::Long(keys) => keys,
            };
            self.run(|checker| checker.block(key, keys));
        }
    }

    fn block(&mut self, key: &Word, keys: &syntax::Block) -> Checked<()> {
        let (getter, reply) = self.question(&keys.get)?;
        let (name, fields) = (name(key)?, self.model.body(reply).fields.clone());
        let words = shell_words(&keys.get);
        let is_asked =
            |field: &Field| words.iter().any(|word| word.split_once('=').is_some_and(|own| own.0 == field.name));
        let is_status = |field: &Field| !field.success.is_empty() || self.model.can_fail(&field.ty);
        let is_value = |field: &Field| field.role == Role::Given && !is_asked(field) && !is_status(field);
        let asked = self.model.request_body(getter.command).fields.iter().zip(getter.value.many());
        let repeated = asked.filter(|(field, _)| is_asked(field)).filter_map(|(asked, value)| {
            fields.with_ids().find(|(_, own)| own.name == asked.name).map(|(id, _)| (vec![id], value.clone()))
        });
        let absent = self.ruled_out(&fields, &Vec::from_iter(repeated));
        let can_come = |id: FieldId| absent.iter().all(|(path, _)| *path != [id]);
        let shown: Vec<_> = fields.with_ids().filter(|(id, field)| is_value(field) && can_come(*id)).collect();
        let dotted = |&(id, field): &(FieldId, &Field)| {
            (id, if shown.len() == 1 || field.name == name { name.clone() } else { format!("{name}.{}", field.name) })
        };
        let line = syntax::words(&keys.can_cut_line).iter().map(|word| Ok(self.path_in(&fields, word)?.0));
        let line = line.collect::<Checked<_>>()?;
        let [apply, store] = [&keys.apply, &keys.store].map(|word| word.as_ref().filter(|word| word.value != "none"));
        let block = Block {
            names: shown.iter().map(dotted).collect(),
            setters: self.setters(&getter, &keys.set)?,
            apply: apply.map(|word| self.fixed_request(word)).transpose()?,
            store: store.map(|word| self.fixed_request(word)).transpose()?,
            name: name.clone(),
            getter,
            reply,
            line,
        };
        let power = keys.power.as_ref().map(|paths| self.power(key, &block, paths.as_slice())).transpose()?;
        let region = match (&keys.region, &keys.regions) {
            (Some(path), Some(regions)) => Some(self.region(&block, path, regions)?),
            (None, None) => None,
            _ => return fail(Code::MissingKey, key.place, "`region` and `regions` go together"),
        };
        let lasts = match (&keys.store, store) {
            (None, _) => Lasts::ForGood,
            (_, Some(_)) => Lasts::IfStored,
            (_, None) => Lasts::UntilRestart,
        };
        // The later of two counts, so that a file's own replaces an inherited one.
        let config = &mut self.model.config;
        (config.power, config.region) = (power.or(config.power.take()), region.or(config.region.take()));
        config.effects.push((lasts, keys.needs_restart == Some(true)));
        config.blocks.push(block);
        Ok(())
    }

    /// A request that is sent without asking, with its reply.
    fn question(&mut self, word: &Word) -> Checked<(FixedRequest, MessageId)> {
        let request = self.fixed_request(word)?;
        match &self.model.commands[request.command] {
            Command { end: End::Reply(reply), item: None, irreversible: false, .. } => Ok((request, *reply)),
            Command { name, .. } => {
                let message = format!("`{name}` must have a reply and no items, and not be `irreversible`");
                fail(Code::BadValue, word.place, message)
            }
        }
    }

    fn setters(&mut self, getter: &FixedRequest, given: &Option<Word>) -> Checked<Vec<Rewrite>> {
        let Some(word) = given else { return Ok(self.evident_setters(getter)) };
        let words = shell_words(word);
        let Some((name, values)) = words.split_first().filter(|_| word.value != "none") else { return Ok(Vec::new()) };
        let setter = self.command_in(name, word.place)?;
        let stated = self.assignments(&self.model.request_body(setter).fields, "", values, word)?;
        match self.rewrite(getter, setter, stated) {
            Ok(_) if self.model.commands[setter].irreversible => {
                fail(Code::BadValue, word.place, format!("`{name}` is `irreversible`, so it is no setter"))
            }
            Ok(rewrite) if !rewrite.pairs.is_empty() => Ok(vec![rewrite]),
            Ok(_) => fail_with(
                Code::BadValue,
                word.place,
                format!("`{name}` sets nothing that the getter shows"),
                "give their fields the same names and types, or pair them with `simulate.sets`",
            ),
            Err(field) => fail_with(
                Code::MissingKey,
                word.place,
                format!("the getter doesn't show the `{field}` of `{name}`"),
                format!("add `{field}=VALUE`"),
            ),
        }
    }

    /// The commands whose values the getter always shows, and that need no others. `set_x` comes first for `get_x`.
    fn evident_setters(&self, getter: &FixedRequest) -> Vec<Rewrite> {
        let shows = |(id, command): &(CommandId, &Command)| {
            let mut stores = self.model.simulation.commands[*id].stores.iter();
            !command.irreversible && stores.any(|store| store.getter == getter.command && store.condition.is_none())
        };
        let mut setters: Vec<_> = self.model.commands.with_ids().filter(shows).collect();
        let own = self.model.commands[getter.command].name.strip_prefix("get_");
        setters.sort_by_key(|(_, command)| command.name.strip_prefix("set_") != own);
        let rewrites = setters.into_iter().filter_map(|(id, _)| self.rewrite(getter, id, Vec::new()).ok());
        rewrites.filter(|rewrite| !rewrite.pairs.is_empty()).collect()
    }

    /// The paths and values of `FIELD=VALUE` words, whose dotted names all go on from `prefix`.
    pub(super) fn assignments(
        &self,
        fields: &[Field],
        prefix: &str,
        words: &[String],
        whole: &Word,
    ) -> Checked<Vec<(Path, Value<'static>)>> {
        let one = |word: &String| {
            let Some((name, text)) = word.split_once('=') else {
                return fail(Code::BadValue, whole.place, format!("`{word}` is not FIELD=VALUE"));
            };
            let (path, field) = self.path_in(fields, &Word { place: whole.place, value: format!("{prefix}{name}") })?;
            let value = fill_field(&self.model, field, &Input::Text(text.to_owned()));
            Ok((path, value.or_else(|error| fail(Code::BadValue, whole.place, format!("`{name}`: {error}")))?))
        };
        words.iter().map(one).collect()
    }

    pub(super) fn probe(&mut self) {
        let ping = self.model.inventory.ping.clone().and_then(|request| {
            Some(Probe { reply: self.model.commands[request.command].reply()?, request, condition: None })
        });
        let Some(given) = self.file.probe.as_ref().filter(|_| !self.broken.has("probe")) else {
            return self.model.probe = ping;
        };
        self.model.probe = self.run(|checker| {
            let (send, condition) = match given {
                Or::Short(send) => (send, None),
                Or::Long(keys) => (&keys.send, keys.r#if.as_ref()),
            };
            let (request, reply) = checker.question(send)?;
            let body = checker.model.body(reply).clone();
            let condition = condition.map(|own| checker.condition(own, &Scope { lenient: true, ..Scope::of(&body) }));
            Ok(Probe { request, reply, condition: condition.transpose()? })
        });
    }
}
