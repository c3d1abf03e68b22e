//! The `simulate` keys, and the getters and setters that need none.

use super::scope::Scope;
use super::uses::shell_words;
use super::{Checked, Checker, fail, fail_with};
use crate::diagnostic::{Code, Diagnostic};
use crate::interpret::{Input, fill_value};
use crate::ir::*;
use crate::syntax::{self, At, Or, Word};

fn among(fields: &[Field]) -> Scope<'_> {
    Scope { fields, outside: true, lenient: true, ..Scope::default() }
}

impl Checker<'_> {
    pub(super) fn simulation(&mut self) {
        let file = self.file;
        for index in (0..self.model.commands.len()).map(CommandId::at) {
            let given = file.commands.as_ref().and_then(|all| all.get(&self.model.commands[index].name));
            let (access, simulate) = given.map_or((&None, &None), |(_, own)| (&own.access, &own.simulate));
            let both = access.as_ref().map(|access| At {
                place: access.place,
                value: access.over(simulate.clone().unwrap_or_default().value),
            });
            let checked = both
                .as_ref()
                .or(simulate.as_ref())
                .map(|given| self.run(|checker| checker.behaviour(index, given, access.as_deref())));
            self.unsound_access.extend(both.filter(|_| matches!(checked, Some(None))).map(|both| both.place));
            let mut behaviour = checked.flatten().unwrap_or_default();
            behaviour.action = behaviour.action.or_else(|| self.evident_action(index));
            behaviour.stores.splice(0..0, self.stores_by_name(index));
            self.model.simulation.commands.push(behaviour);
        }
        for (name, form) in file.errors.iter().flat_map(|errors| errors.iter()) {
            let error =
                self.model.messages_of(Kind::Error).find(|(_, error)| error.name == name.value).map(|found| found.0);
            let (Some(error), Or::Long(keys)) = (error, &form.value) else { continue };
            for given in keys.simulate.iter().flat_map(|all| all.as_slice()) {
                let simulated_error = self.run(|checker| checker.simulated_error(error, name, given));
                self.model.simulation.refusals.extend(simulated_error);
            }
        }
    }

    pub(super) fn fields_of(&self, message: Option<MessageId>) -> &[Field] {
        message.map_or(&[], |message| &self.model.body(message).fields)
    }

    fn behaviour(
        &mut self,
        index: CommandId,
        given: &At<syntax::Simulate>,
        more: Option<&syntax::Access>,
    ) -> Checked<Behaviour> {
        let command = self.model.commands[index].clone();
        let asked = self.fields_of(Some(command.request)).to_vec();
        let access = self.access(&command, given, &asked)?;
        let renames = given.renames.as_ref().map(|path| self.path_to_bytes(&asked, path)).transpose()?;
        let (picks, selects) = (self.picks(&given.picks, &asked)?, self.picks(&given.selects, &asked)?);
        let implied = match access.as_ref().filter(|access| access.bank.is_some()) {
            Some(access) if access.length.is_some() => Some(Action::Read),
            other => (other.is_some() || renames.is_some()).then_some(Action::Write),
        };
        let action = match (&given.does, implied) {
            (Some(does), Some(_)) => {
                return fail(Code::MisplacedKey, does.place, "the other keys already say what it does");
            }
            (None, None) if !picks.is_empty() => {
                return fail_with(Code::MissingKey, given.place, "nothing is done to the tag", "add `does: lock`");
            }
            (does, _) => does.as_ref().map(|does| does.value).or(implied),
        };
        if let Some(rounds) = given.rounds.as_ref().filter(|_| !matches!(command.end, End::Silence(_))) {
            return fail(Code::MisplacedKey, rounds.place, "only a command that ends in silence has `rounds`");
        }
        let mut stores = Vec::new();
        for (place, source) in given.sets.iter().flat_map(|sets| sets.iter()) {
            stores.extend(self.stores_at(index, place, source, &asked)?);
        }
        let count = |path: &Word| match self.descend(self.fields_of(command.reply()), path, path.place, &among(&[]))? {
            (path, Field { ty: Type::Number(_), .. }) => Ok(path),
            _ => fail(Code::BadValue, path.place, format!("`{}` is not a number", path.value)),
        };
        let counts = given.counts.iter().flat_map(|paths| paths.as_slice()).map(count).collect::<Checked<_>>()?;
        let is_on_tag = action.is_some_and(|action| action != Action::Search);
        let password = self.password(&asked, more.and_then(|more| more.password.as_ref()))?.filter(|_| is_on_tag);
        let lock = more.and_then(|more| more.locks.as_ref()).map_or(Ok(Vec::new()), |own| self.locks(&asked, own))?;
        let shown = |word: &Word| self.assignments(self.fields_of(command.reply()), "", &shell_words(word), word);
        let shows = given.shows.as_ref().map_or(Ok(Vec::new()), shown)?;
        let (limit, rounds) = (self.over(&asked, &given.limit)?, self.over(&asked, &given.rounds)?);
        let streams = self.over(&asked, &given.streams)?;
        Ok(Behaviour {
            action,
            password,
            lock,
            shows,
            access,
            renames,
            picks,
            selects,
            stores,
            counts,
            limit,
            rounds,
            streams,
        })
    }

    fn over(&mut self, asked: &[Field], word: &Option<Word>) -> Checked<Option<Expr>> {
        word.as_ref().map(|word| Ok(self.expression(word, &among(asked))?.0)).transpose()
    }

    /// The field that a dotted name leads to, which need not always be there.
    pub(super) fn path_in<'a>(&'a self, fields: &'a [Field], path: &Word) -> Checked<(Path, &'a Field)> {
        self.descend(fields, path, path.place, &among(&[]))
    }

    pub(super) fn path_to_bytes(&self, fields: &[Field], path: &Word) -> Checked<Path> {
        match self.path_in(fields, path)? {
            (path, Field { ty: Type::Bytes(_), .. }) => Ok(path),
            _ => fail(Code::BadValue, path.place, format!("`{}` is not bytes", path.value)),
        }
    }

    fn access(&mut self, command: &Command, given: &At<syntax::Simulate>, asked: &[Field]) -> Checked<Option<Access>> {
        let (bank, start) = (self.over(asked, &given.bank)?, self.over(asked, &given.start)?);
        let (fields, path, start) = match (&given.reads, &given.length, &given.writes, start) {
            (Some(path), Some(_), None, Some(start)) => (self.fields_of(command.item.or(command.reply())), path, start),
            (None, None, Some(path), Some(start)) => (asked, path, start),
            (None, None, None, None) if bank.is_none() => return Ok(None),
            _ => {
                let message = "memory takes `reads`, `start` and `length`, or else `writes` and `start`";
                return fail(Code::MissingKey, given.place, message);
            }
        };
        let (data, field) = self.descend(fields, path, path.place, &among(&[]))?;
        let coding = field.ty.number().map(|number| number.coding);
        if !matches!(
            (&field.ty, coding),
            (Type::Bytes(_), _) | (_, Some(Coding::BigEndian(_) | Coding::LittleEndian(_)))
        ) {
            return fail(
                Code::BadValue,
                path.place,
                format!("`{}` is not bytes or a number of whole bytes", path.value),
            );
        }
        Ok(Some(Access { bank, start, length: self.over(asked, &given.length)?, data }))
    }

    fn picks(&mut self, given: &Option<syntax::Picks>, asked: &[Field]) -> Checked<Vec<Pick>> {
        let pick = |given: &Or<Word, syntax::Pick, 2>| match given {
            Or::Short(by) => {
                Ok(Pick { by: self.path_to_bytes(asked, by)?, bank: None, pointer: None, bits: None, condition: None })
            }
            Or::Long(keys) if keys.bank.is_none() && (keys.pointer.is_some() || keys.bits.is_some()) => {
                fail(Code::MissingKey, keys.by.place, "a mask needs its `bank`")
            }
            Or::Long(keys) => Ok(Pick {
                by: self.path_to_bytes(asked, &keys.by)?,
                bank: self.over(asked, &keys.bank)?,
                pointer: self.over(asked, &keys.pointer)?,
                bits: self.over(asked, &keys.bits)?,
                condition: self.over(asked, &keys.r#if)?,
            }),
        };
        given.iter().flat_map(|picks| picks.as_slice()).map(pick).collect()
    }

    /// A command that reports tags, and is not said to do anything else to them, searches.
    fn evident_action(&self, index: CommandId) -> Option<Action> {
        let command = &self.model.commands[index];
        command.own_answers().any(|own| self.model.messages[own].has_tags).then_some(Action::Search)
    }

    fn stores_at(
        &mut self,
        setter: CommandId,
        place: &Word,
        source: &Or<Word, syntax::Stored, 2>,
        asked: &[Field],
    ) -> Checked<Vec<Store>> {
        let (from, condition) = match source {
            Or::Short(from) => (from, None),
            Or::Long(keys) => (&keys.from, self.over(asked, &keys.r#if)?),
        };
        let Some((name, path)) = place.split_once('.') else {
            return fail(Code::BadValue, place.place, format!("`{}` is not COMMAND.FIELD", place.value));
        };
        let known = || self.model.commands.iter().map(|command| command.name.as_str());
        let Some(getter) = self.model.command_named(name) else {
            self.intact("commands", name)?;
            // A sibling that drops the getter keeps the setter.
            let mut dropped = self.file.without.iter().flat_map(|parts| parts.as_slice());
            if dropped.any(|part| part.strip_prefix("commands.") == Some(name)) {
                return Ok(Vec::new());
            }
            return Err(Diagnostic::unknown("command", name, place.place, known()).into());
        };
        let shown = self.fields_of(self.model.commands[getter].reply());
        let to = self.descend(shown, path, place.place, &among(&[]))?;
        let pairs = self.pairs(self.descend(asked, from, from.place, &among(&[]))?, to);
        if pairs.is_empty() {
            return fail(Code::BadValue, from.place, format!("`{}` and `{}` differ in type", from.value, place.value));
        }
        let keys = if getter == setter { Vec::new() } else { self.keys(getter, asked) };
        Ok(pairs
            .into_iter()
            .map(|(from, to)| Store { getter, to, from, keys: keys.clone(), condition: condition.clone() })
            .collect())
    }

    /// `set_x` stores what `get_x` shows: the fields of the same name, or else the only one that each has.
    fn stores_by_name(&self, setter: CommandId) -> Vec<Store> {
        let commands = &self.model.commands;
        let name = commands[setter].name.strip_prefix("set_").map(|name| format!("get_{name}"));
        let Some(getter) = commands.id_of(|command| Some(&command.name) == name.as_ref()) else {
            return Vec::new();
        };
        let (asked, shown) = (self.fields_of(Some(commands[setter].request)), self.fields_of(commands[getter].reply()));
        let keys = self.keys(getter, asked);
        let mut pairs = self.namesakes((&[], asked), (&[], shown));
        let values: Vec<_> = visible(asked).filter(|(index, _)| keys.iter().all(|key| key.setter != *index)).collect();
        if let ([], &[(from, source)], &[(to, target)]) = (&*pairs, &*values, &*visible(shown).collect::<Vec<_>>()) {
            pairs = self.pairs((vec![from], source), (vec![to], target));
        }
        pairs.into_iter().map(|(from, to)| Store { getter, to, from, keys: keys.clone(), condition: None }).collect()
    }

    pub(super) fn keys(&self, getter: CommandId, asked: &[Field]) -> Vec<StoreKey> {
        let own = visible(self.fields_of(Some(self.model.commands[getter].request)));
        own.filter_map(|(getter, key)| {
            Some(StoreKey { getter, setter: visible(asked).find(|field| field.1.name == key.name)?.0 })
        })
        .collect()
    }

    /// The paths along which one field's value can be copied to another: whole, or member by member.
    fn pairs(&self, (from, source): (Path, &Field), (to, target): (Path, &Field)) -> Vec<Pair> {
        match (&source.ty, &target.ty) {
            (source, target) if source.holds_like(target) => vec![(from, to)],
            (Type::Struct(_), Type::Struct(_)) => {
                self.namesakes((&from, source.ty.members(&self.model)), (&to, target.ty.members(&self.model)))
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn namesakes(
        &self,
        (from, sources): (&[FieldId], &[Field]),
        (to, targets): (&[FieldId], &[Field]),
    ) -> Vec<Pair> {
        let pair = |(index, source): (FieldId, &Field)| {
            let (at, target) = visible(targets).find(|target| target.1.name == source.name)?;
            Some(self.pairs(([from, &[index]].concat(), source), ([to, &[at]].concat(), target)))
        };
        visible(sources).filter_map(pair).flatten().collect()
    }

    fn simulated_error(&self, error: MessageId, name: &Word, given: &syntax::Refusal) -> Checked<SimulatedError> {
        let with = given.with.as_ref();
        let input = Input::from_assignments(with.iter().flat_map(|with| with.split_whitespace()));
        let value =
            input.and_then(|input| fill_value(&self.model, &Type::Struct(self.model.messages[error].body), &input));
        let place = with.unwrap_or(name).place;
        Ok(SimulatedError {
            causes: given.when.as_slice().to_vec(),
            actions: given.does.iter().flat_map(|actions| actions.as_slice()).copied().collect(),
            error,
            value: value.or_else(|error| fail(Code::BadValue, place, format!("`with` of `simulate`: {error}")))?,
        })
    }
}

/// Where a value comes from, and where it goes.
type Pair = (Path, Path);

fn visible(fields: &[Field]) -> impl Iterator<Item = (FieldId, &Field)> {
    fields.with_ids().filter(|(_, field)| field.is_visible())
}
