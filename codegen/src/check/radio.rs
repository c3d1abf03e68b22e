//! The `power` and the `region` of `config`, which are alike for every model.

use super::uses::shell_words;
use super::{Checked, Checker, fail, fail_with, name};
use crate::diagnostic::{Code, Diagnostic};
use crate::interpret::leaked;
use crate::ir::*;
use crate::syntax::{At, Map, Word};

impl Checker<'_> {
    pub(super) fn power(&self, key: &Word, block: &Block, words: &[Word]) -> Checked<Power> {
        let (model, mut paths) = (&self.model, Vec::new());
        let shown = &model.body(block.reply).fields;
        for word in words {
            let (mut path, mut fields) = (Path::new(), &shown[..]);
            for name in word.split('.') {
                let known = || fields.iter().map(|field| field.name.as_str());
                let id = fields.id_of(|field| field.name == name && field.is_visible());
                let id = id.ok_or_else(|| Diagnostic::unknown("field", name, word.place, known()))?;
                path.push(id);
                fields = fields[id].ty.element().members(model);
            }
            paths.push(path);
        }
        let place = words.first().unwrap_or(key).place;
        let sets_all = |own: &Rewrite| paths.iter().all(|path| own.place_of(path).is_some());
        let Some(setter) = block.setters.iter().position(sets_all).filter(|_| !paths.is_empty()) else {
            return fail_with(Code::BadValue, place, "no one request sets this power", "name it with `set`");
        };
        let rewrite = &block.setters[setter];
        let (mut steps, mut range) = (Vec::new(), i64::from(i16::MIN)..=i16::MAX.into());
        for path in &paths {
            let asked = &model.request_body(rewrite.request.command).fields;
            let way = model.walk(asked, &rewrite.place_of(path).unwrap_or_default());
            let varies = |field: &&Field| matches!(&field.ty, Type::List(_, count) if !matches!(count, Size::Fixed(_)));
            if way.iter().skip(usize::from(way[0].presence == Presence::Always)).any(varies) {
                let message = "a list of powers whose count varies must be a field of the request itself";
                return fail(Code::BadValue, place, message);
            }
            let own = way[way.len() - 1];
            steps.extend([model.walk(shown, path)[path.len() - 1], own].map(hundredths));
            let allowed = own.range.clone().or(own.ty.element().number().map(|own| own.bounds())).unwrap_or(0..=0);
            let narrow = |end: &i128| (*end).clamp((*range.start()).into(), (*range.end()).into()) as i64;
            range = narrow(allowed.start())..=narrow(allowed.end());
        }
        match steps[0].filter(|_| steps.iter().all(|own| *own == steps[0])) {
            Some(step) => Ok(Power { block: model.config.blocks.len(), setter, paths, step, range }),
            None => fail_with(
                Code::BadValue,
                place,
                "a power is a plain number in dBm, with one `scale` in the getter and the setter",
                "give its fields `unit: dBm`, and a `scale` in whole hundredths",
            ),
        }
    }

    pub(super) fn region(&self, block: &Block, word: &Word, given: &At<Map<Word>>) -> Checked<Region> {
        let shown = &self.model.body(block.reply).fields;
        let (path, _) = self.path_in(shown, word)?;
        let (prefix, own) = word.split_at(word.rfind('.').map_or(0, |dot| dot + 1));
        let (mut names, mut values, mut channels) = (Vec::new(), Vec::new(), Vec::new());
        for (key, text) in given.iter() {
            let mut all = self.assignments(shown, prefix, &shell_words(&format!("{own}={}", text.value)), text)?;
            all.extend(self.ruled_out(shown, &all));
            let (_, value) = all.remove(0);
            if values.contains(&value) {
                return fail(Code::RepeatedName, text.place, "an earlier region has this value too");
            }
            names.push(leaked(&name(key)?));
            values.push(value);
            channels.push(all);
        }
        let sets_all = |setter: &Rewrite| {
            let asked = &self.model.request_body(setter.request.command).fields;
            let is_plain = |field: &&Field| field.presence == Presence::Always && !matches!(field.ty, Type::Choice(_));
            let sets = |path: &Path, depth: usize| {
                setter
                    .place_of(path)
                    .is_some_and(|to| self.model.walk(asked, &to[..to.len() - depth]).iter().all(is_plain))
            };
            sets(&path, 0) && channels.iter().flatten().all(|(path, _)| sets(path, 1))
        };
        match block.setters.iter().position(sets_all) {
            _ if names.is_empty() => fail(Code::MissingKey, given.place, "no region is listed"),
            Some(setter) => Ok(Region { block: self.model.config.blocks.len(), setter, path, names, values, channels }),
            None => fail_with(Code::BadValue, word.place, "no one request sets these regions", "name it with `set`"),
        }
    }

    /// The fields beside the first of these whose `if` they make false.
    pub(super) fn ruled_out(&self, shown: &[Field], stated: &[(Path, Value<'static>)]) -> Vec<(Path, Value<'static>)> {
        let outer = stated.first().and_then(|own| own.0.split_last()).map_or(&[][..], |own| own.1);
        let beside = self.model.walk(shown, outer).pop().map_or(shown, |own| own.ty.members(&self.model));
        let leaf = |leaf: &Expr| {
            let [Origin::Field(path)] = leaf.origins()[..] else { return Err(()) };
            let found = stated.iter().find(|own| own.0 == [outer, path].concat());
            found.and_then(|own| own.1.number()).map(|number| number as i64).ok_or(())
        };
        let absent =
            beside.with_ids().filter(|(_, own)| own.condition().is_some_and(|own| own.evaluate(&leaf) == Ok(0)));
        absent.filter(|(_, own)| own.is_visible()).map(|(id, _)| ([outer, &[id]].concat(), Value::Absent)).collect()
    }
}

/// The hundredths of a dBm in one step of a plain number, if those are whole.
fn hundredths(field: &Field) -> Option<i64> {
    field.ty.element().number().filter(|own| own.meaning == Meaning::Plain && own.none.is_none() && own.bits <= 32)?;
    let step = field.scale.unwrap_or(1.0) * 100.0;
    let is_whole = (1.0..=10_000.0).contains(&step.round()) && (step - step.round()).abs() < 1e-6;
    (field.unit.as_deref() == Some("dBm") && is_whole).then_some(step.round() as i64)
}
