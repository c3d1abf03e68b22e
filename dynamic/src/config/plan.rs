//! What it takes to give a reader the values that a user asks for.

use tagwire_codegen::ir::{self, Id, Rewrite, Value};
use tagwire_runtime::{Problem, config};

use super::values::place;
use super::wishes::{Target, Wish, granted, lacks_region};
use super::{Configuration, Entry, Wishes, entries};
use crate::procedures::Values;
use crate::{CodecError, Error, Frame, Model, Request};

/// What will change, and how.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Plan {
    /// Give each to the reader's `change`, in this order. Those that can cut the line come last.
    pub edits: Vec<Edit>,
    /// A file's values that differ from the reader's but are left alone, as they can cut the line.
    pub held_back: Vec<String>,
    /// A file's values that this reader lacks, or can't change.
    pub passed_over: Vec<String>,
}

/// One value that will change.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Its dotted name.
    pub name: String,
    /// What it is, for people; `none` if it is absent.
    pub old: String,
    /// What it will be.
    pub new: String,
}

/// What one request changes.
#[derive(Debug, Clone)]
pub struct Edit {
    /// Its values.
    pub changes: Vec<Change>,
    /// Whether one of them can cut the line.
    pub can_cut_line: bool,
    model: Model,
    block: usize,
    setter: usize,
    wishes: Vec<Wish>,
}

impl Configuration {
    /// Fails, before anything is sent, if the reader or its manual rules a wish out.
    pub fn plan(&self, wishes: &Wishes) -> Result<Plan, Error> {
        if !std::sync::Arc::ptr_eq(self.model.ir(), wishes.model.ir()) {
            return Err(CodecError::from(tagwire_runtime::Error::from(Problem::OtherModel)).into());
        }
        let mut plan = Plan::default();
        for (block, reply) in self.replies.iter().enumerate() {
            let mut kept = Vec::new();
            for wish in wishes.all.iter().filter(|wish| wish.block == block) {
                let alone = reply
                    .clone()
                    .and_then(|reply| Ok(granted(&self.model, std::slice::from_ref(wish), &reply)? != reply));
                match alone {
                    Err(why) if !wish.is_from_file => {
                        return Err(Error::Reader(format!("`{}` can't be changed: {why}", wish.name)));
                    }
                    _ if !wish.is_from_file => kept.push(wish.clone()),
                    Ok(true) if wish.can_cut_line && !wishes.loads_line => plan.held_back.push(wish.name.clone()),
                    Ok(_) if wish.can_change => kept.push(wish.clone()),
                    Ok(false) => {}
                    _ => plan.passed_over.push(wish.name.clone()),
                }
            }
            if let Ok(reply) = reply {
                plan.edits.extend(self.edits(block, reply, &kept, wishes.is_forced)?);
            }
        }
        plan.edits.sort_by_key(|edit| edit.can_cut_line);
        Ok(plan)
    }

    fn edits(&self, block: usize, reply: &Values, wishes: &[Wish], is_forced: bool) -> Result<Vec<Edit>, Error> {
        let (model, ir) = (&self.model, self.model.ir());
        let wanted = granted(model, wishes, reply).map_err(Error::Reader)?;
        refuse_guess(ir, block, wishes, reply, &wanted)?;
        refuse_lost(ir, block, wishes, &wanted)?;
        let (mut edits, mut shown) = (Vec::new(), reply.clone());
        for (setter, rewrite) in ir.config.blocks[block].setters.iter().enumerate() {
            let before = shown.clone();
            let fields = &ir.body(ir.config.blocks[block].reply).fields;
            for (path, _) in
                rewrite.pairs.iter().filter(|(path, _)| Value::at(&before, path) != Value::at(&wanted, path))
            {
                ir::put(ir, fields, &mut shown, path, Value::at(&wanted, path).cloned().unwrap_or(Value::Absent));
            }
            if shown == before {
                continue;
            }
            let [old, new] = [&before, &wanted].map(|own| model.setter(rewrite, rewrite.values(ir, own)));
            // What the reader has may break the manual's rules already, and must not keep the rest from being changed.
            match (old.validate(), new.validate()) {
                (Err(old), Err(new)) if old.to_string() == new.to_string() => {}
                (_, new) => new.or_else(|outside| if is_forced { Ok(()) } else { Err(outside) })?,
            }
            model.encode(&new)?;
            let (changes, can_cut_line) = changes(model, block, &before, &shown);
            edits.push(Edit { changes, can_cut_line, model: model.clone(), block, setter, wishes: wishes.to_vec() });
        }
        Ok(edits)
    }
}

/// A value that is named must not vanish because its `if` doesn't hold.
fn refuse_lost(model: &ir::Model, block: usize, wishes: &[Wish], wanted: &Values) -> Result<(), Error> {
    let ir::Block { reply, getter, .. } = &model.config.blocks[block];
    let (ty, mut whole) = (ir::Type::Struct(model.messages[*reply].body), Value::Many(wanted.clone()));
    let is_lost = |wish: &&Wish| match &wish.target {
        Target::Place(steps, value) => {
            !wish.is_from_file
                && *value != Value::Absent
                && place(model, &ty, &mut whole, steps).is_none_or(|own| *own == Value::Absent)
        }
        _ => false,
    };
    let Some(Wish { name, .. }) = wishes.iter().find(is_lost) else { return Ok(()) };
    let getter = &model.commands[getter.command].name;
    Err(Error::Reader(format!("`{name}` doesn't go with the other values; `{getter}` has it only under a condition")))
}

/// A region that the definition has no channels for needs them all from the user.
fn refuse_guess(
    model: &ir::Model,
    block: usize,
    wishes: &[Wish],
    reply: &Values,
    wanted: &Values,
) -> Result<(), Error> {
    let Some(region) = model.config.region.as_ref().filter(|region| region.block == block) else { return Ok(()) };
    let chosen = Value::at(wanted, &region.path);
    let is_given = |path: &ir::Path| {
        let is_it = |steps: &[usize]| steps.iter().copied().eq(path.iter().map(|id| id.index()));
        wishes.iter().any(|wish| matches!(&wish.target, Target::Place(steps, _) if is_it(steps)))
    };
    let mut channels = region.channels.iter().flatten();
    let is_known = chosen == Value::at(reply, &region.path) || region.values.iter().any(|own| Some(own) == chosen);
    if is_known || channels.all(|(path, _)| is_given(path) || Value::at(wanted, path).is_none()) {
        return Ok(());
    }
    Err(Error::Field(lacks_region(model)))
}

/// The entries that differ, and whether one of them can cut the line.
fn changes(model: &Model, block: usize, before: &Values, after: &Values) -> (Vec<Change>, bool) {
    let split = ![before, after].iter().all(|own| entries::has_one_power(model, block, own));
    let [before, after] = [before, after].map(|own| entries::of(model, block, own, split));
    let text = |all: &[Entry], name: &str| {
        all.iter().find(|own| own.name == name).map_or("none".to_owned(), |own| own.text.clone())
    };
    let gone = before.iter().filter(|old| after.iter().all(|new| new.name != old.name));
    let changed: Vec<_> = after.iter().filter(|new| !before.contains(new)).chain(gone).collect();
    let change =
        |Entry { name, .. }: &&Entry| Change { name: name.clone(), old: text(&before, name), new: text(&after, name) };
    (changed.iter().map(change).collect(), changed.iter().any(|own| own.can_cut_line))
}

impl Edit {
    fn rewrite(&self) -> &Rewrite {
        &self.model.ir().config.blocks[self.block].setters[self.setter]
    }

    /// The setter's values for the reader's present ones, and for the wanted ones.
    fn values(&self, model: &Model, reply: &Frame) -> Result<[Values; 2], CodecError> {
        model.own(&self.model.fixed_request(&self.rewrite().request))?;
        let shown = model.shown_by(&model.ir().config.blocks[self.block].getter, reply)?;
        let wanted = granted(model, &self.wishes, &shown).or(Err(tagwire_runtime::Error::from(Problem::Presence)))?;
        Ok([shown, wanted].map(|own| self.rewrite().values(model.ir(), &own)))
    }
}

impl config::Edit<Model> for Edit {
    fn block(&self) -> usize {
        self.block
    }

    fn is_done(&mut self, model: &Model, reply: &Frame) -> Result<bool, CodecError> {
        self.values(model, reply).map(|[shown, wanted]| shown == wanted)
    }

    fn setter<R>(
        &mut self,
        model: &Model,
        reply: &Frame,
        then: impl FnOnce(&Request) -> R,
    ) -> Result<Option<R>, CodecError> {
        let [shown, mut wanted] = self.values(model, reply)?;
        let fields = &model.ir().request_body(self.rewrite().request.command).fields;
        // An option that is not sent stays as it is, and a reader may refuse some even with their own values.
        for (path, field) in self.rewrite().pairs.iter().map(|(_, to)| (to, &fields[to[0]])) {
            if field.key.is_some() && shown[path[0]] == wanted[path[0]] && (field.is_optional() || field.is_repeated) {
                wanted[path[0]] = if field.is_repeated { Value::Many(Vec::new()) } else { Value::Absent };
            }
        }
        Ok(Some(then(&model.setter(self.rewrite(), wanted))))
    }
}
