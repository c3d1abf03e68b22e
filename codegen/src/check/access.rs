//! The `access` keys, as the client needs them. The simulator's share is in `simulation.rs`.

use std::sync::Arc;

use tagwire_runtime::Problem;
use tagwire_runtime::access::{Limits, Order, Selector, Task};

use super::uses::shell_words;
use super::{Checked, Checker, fail, fail_with};
use crate::diagnostic::Code;
use crate::interpret::{Input, Interpreter, fill_value};
use crate::ir::*;
use crate::literal;
use crate::source::Place;
use crate::syntax::{self, At, Or, Word};

/// The most words in one request, unless the definition allows fewer. Every reader's frame has room for them.
const CHUNK: usize = 32;
/// The bits of the EPC bank at which the PC word and the EPC begin.
const PC_BIT: i128 = 16;
const EPC_BIT: i128 = 32;

/// One command's `access`.
struct Declared {
    task: Task,
    template: Template,
    /// How it names its tag, and the most bytes of a mask.
    naming: Option<(Selector, usize)>,
    /// The most words that it reads or writes.
    words: usize,
    place: Place,
    clear: Option<FixedRequest>,
}

/// A request's values so far.
struct Filling<'f> {
    fields: &'f [Field],
    stated: Vec<String>,
    operands: Vec<(Path, Operand)>,
}

impl Checker<'_> {
    /// Of several commands for one task the last counts, so that a file's own replaces an inherited one.
    pub(super) fn tag_access(&mut self) {
        let (file, mut all) = (self.file, Vec::<Declared>::new());
        for id in (0..self.model.commands.len()).map(CommandId::at) {
            let given =
                file.commands.as_ref().and_then(|all| all.get(&self.model.commands[id].name)?.1.access.as_ref());
            let is_sound = |given: &&At<_>| !self.unsound_access.contains(&given.place);
            if let Some(declared) = given.filter(is_sound).and_then(|given| self.run(|own| own.declared(id, given))) {
                all.retain(|earlier| earlier.task != declared.task);
                all.push(declared);
            }
        }
        let engine =
            (!all.is_empty() && self.errors.is_empty()).then(|| Interpreter::new(Arc::new(self.model.clone())));
        for (engine, declared) in engine.iter().flat_map(|engine| all.iter().map(move |own| (engine, own))) {
            self.report(rehearse(engine, declared));
        }
        self.model.access = self.gather(all).filter(|_| self.model.reports_tags());
    }

    fn gather(&self, all: Vec<Declared>) -> Option<TagAccess> {
        let of = |task| all.iter().find(|own| own.task == task);
        let (read, select) = (of(Task::Read)?, of(Task::Select));
        let namings = all.iter().filter(|own| !matches!(own.task, Task::Search | Task::Select));
        let namings = namings.map(|own| own.naming.or(select.and_then(|select| select.naming)));
        let (selectors, masks): (Vec<_>, Vec<_>) = namings.map(|own| own.unwrap_or((Selector::None, 0))).unzip();
        let mut operands = all.iter().flat_map(|own| &own.template.operands);
        let limits = Limits {
            tasks: &[],
            selector: selectors.into_iter().min()?,
            needs_pc: operands.any(|(_, operand)| matches!(operand, Operand::Pc | Operand::Crc | Operand::Mask)),
            read_has_password: self.model.simulation.commands[read.template.request.command].password.is_some(),
            mask_bytes: masks.into_iter().filter(|bytes| *bytes > 0).min().unwrap_or(64),
            read_words: read.words,
            write_words: of(Task::Write).map_or(CHUNK, |write| write.words),
        };
        let memory = self.model.simulation.commands[read.template.request.command].access.as_ref()?.data.clone();
        let (recall, reselect) = select.and_then(|select| self.recall(select.template.request.command)).unzip();
        let clear = select.and_then(|select| select.clear.clone());
        let plain = [(Task::Recall, recall), (Task::Clear, clear)].into_iter();
        let plain =
            plain.filter_map(|(task, request)| Some((task, Template { request: request?, operands: Vec::new() })));
        let (tasks, templates) = all.into_iter().map(|own| (own.task, own.template)).chain(plain).unzip();
        Some(TagAccess { tasks, templates, limits, memory, reselect })
    }

    /// The getter that shows what this command selects, and the way to send that again.
    fn recall(&self, select: CommandId) -> Option<(FixedRequest, Rewrite)> {
        let getter = self.model.simulation.commands[select].stores.first()?.getter;
        let body = Type::Struct(self.model.messages[self.model.commands[getter].request].body);
        let value = fill_value(&self.model, &body, &Input::Fields(Vec::new())).ok()?;
        let getter = FixedRequest { command: getter, value, computed: Vec::new() };
        Some((getter.clone(), self.rewrite(&getter, select, Vec::new()).ok()?))
    }

    fn declared(&mut self, id: CommandId, given: &At<syntax::Access>) -> Checked<Declared> {
        let (fields, does) = (self.model.request_body(id).fields.clone(), self.model.simulation.commands[id].clone());
        let task = task_of(given)?;
        let stated = given.with.iter().flat_map(|with| shell_words(with)).collect();
        let mut filling = Filling { fields: &fields, stated, operands: does.lock.clone() };
        let named = [
            (&given.bank, Operand::Bank),
            (&given.start, Operand::Start),
            (&given.length, Operand::Words),
            (&given.writes, Operand::Data),
            (&given.renames, Operand::Data),
        ];
        named.into_iter().try_for_each(|(word, operand)| self.fill_in(&mut filling, word.as_ref(), operand))?;
        if let Some(path) = does.password {
            let is_number = self.model.field_at(&fields, &path).ty.number().is_some();
            filling.operands.push((path, if is_number { Operand::Password } else { Operand::PasswordBytes }));
        }
        let pick = given.picks.iter().chain(&given.selects).find_map(|picks| picks.as_slice().first());
        let naming = pick.map(|pick| self.naming(&mut filling, pick)).transpose()?;
        if let Some(word) = &given.reads {
            let answer = self.model.commands[id].item.or(self.model.commands[id].reply());
            self.path_to_bytes(self.fields_of(answer), word)?;
        }
        let clear = match (&given.clear, task) {
            (Some(word), Task::Select) => Some(self.fixed_request(word)?),
            (Some(word), _) => {
                return fail(Code::MisplacedKey, word.place, "only a command that `selects` has `clear`");
            }
            (None, _) => None,
        };
        let (words, place) = (self.most_words(&filling), given.with.as_ref().map_or(given.place, |with| with.place));
        Ok(Declared { task, template: self.template(id, filling, place)?, naming, words, place, clear })
    }

    /// Notes that the client puts something into the field that `word` names.
    fn fill_in(&self, filling: &mut Filling, word: Option<&Word>, operand: Operand) -> Checked<()> {
        let Some(word) = word else { return Ok(()) };
        let path = if operand.is_bytes() {
            self.path_to_bytes(filling.fields, word)?
        } else {
            self.own_field(filling.fields, word)?
        };
        filling.operands.push((path, operand));
        Ok(())
    }

    /// The path to a number that the client can fill.
    pub(super) fn own_field(&self, fields: &[Field], word: &Word) -> Checked<Path> {
        let is_path = word.chars().all(|own| own.is_ascii_alphanumeric() || "._".contains(own));
        if !is_path || literal::number(word).is_ok() {
            let help = "name a field, or move these keys to `simulate`";
            return fail_with(Code::BadValue, word.place, "the client must be able to choose this", help);
        }
        match self.path_in(fields, word)? {
            (path, Field { ty: Type::Number(_), .. }) => Ok(path),
            _ => fail(Code::BadValue, word.place, format!("`{}` is not a number", word.value)),
        }
    }

    fn naming(&self, filling: &mut Filling, pick: &Or<Word, syntax::Pick, 2>) -> Checked<(Selector, usize)> {
        let keys = match pick {
            Or::Short(by) => return self.fill_in(filling, Some(by), Operand::Epc).map(|()| (Selector::Epc, 0)),
            Or::Long(keys) => keys,
        };
        self.fill_in(filling, keys.pc.as_ref(), Operand::Pc)?;
        self.fill_in(filling, keys.crc.as_ref(), Operand::Crc)?;
        let Some(bank) = &keys.bank else {
            return self.fill_in(filling, Some(&keys.by), Operand::Epc).map(|()| (Selector::Epc, 0));
        };
        let mut chosen = |word: &Word, wanted: i128| -> Checked<i128> {
            literal::number(word).or_else(|_| {
                self.own_field(filling.fields, word)?;
                filling.stated.push(format!("{}={wanted}", word.value));
                Ok(wanted)
            })
        };
        let pointer = keys.pointer.as_ref().map_or(Ok(0), |pointer| chosen(pointer, PC_BIT))?;
        let (selector, mask, bits) = match (chosen(bank, 1)?, pointer) {
            (1, PC_BIT) => (Selector::Mask, Operand::Mask, Operand::MaskBits),
            (1, EPC_BIT) => (Selector::Start, Operand::Prefix, Operand::PrefixBits),
            _ => {
                let help = "put a pick first whose `bank` can be 1, and whose `pointer` can be 16 or 32";
                return fail_with(Code::BadValue, keys.by.place, "this mask can't name a tag by its EPC", help);
            }
        };
        self.fill_in(filling, Some(&keys.by), mask)?;
        self.fill_in(filling, keys.bits.as_ref(), bits)?;
        let most = self.most(filling, mask).min(self.most(filling, bits) / 8);
        Ok((selector, most.clamp(2, 64)))
    }

    /// The largest number that the field of an operand allows, or the most bytes.
    fn most(&self, filling: &Filling, operand: Operand) -> usize {
        let largest = |field: &Field| {
            let end = field.range.clone().or(field.ty.number().map(|number| number.bounds()))?;
            usize::try_from(*end.end()).ok()
        };
        let Some((path, _)) = filling.operands.iter().find(|own| own.1 == operand) else { return usize::MAX };
        let field = self.model.field_at(filling.fields, path);
        let parent = self.model.walk(filling.fields, &path[..path.len() - 1]).pop();
        let beside = parent.map_or(filling.fields, |parent| parent.ty.members(&self.model));
        let counted = beside.iter().find_map(|own| match &own.role {
            Role::Solved { source, factor, offset } if Some(source) == path.last() => {
                usize::try_from((largest(own)? as i64).saturating_mul(*factor).saturating_add(offset.constant()?)).ok()
            }
            _ => None,
        });
        let own = if operand.is_bytes() { field.max.or(field.fixed_size()) } else { largest(field) };
        own.into_iter().chain(counted).min().unwrap_or(usize::MAX)
    }

    fn most_words(&self, filling: &Filling) -> usize {
        self.most(filling, Operand::Words).min(self.most(filling, Operand::Data) / 2).clamp(1, CHUNK)
    }

    fn template(
        &self,
        command: CommandId,
        Filling { fields, mut stated, operands }: Filling,
        place: Place,
    ) -> Checked<Template> {
        for (path, _) in &operands {
            let field = self.model.field_at(fields, path);
            let any = match field.ty.number() {
                Some(Number { meaning: Meaning::Boolean, .. }) => "false".to_owned(),
                Some(_) => "0".to_owned(),
                None => "00".repeat(field.fixed_size().unwrap_or(0)),
            };
            stated.push(format!("{}={any}", self.model.dotted(fields, path)));
        }
        let body = Type::Struct(self.model.messages[self.model.commands[command].request].body);
        let input = Input::from_assignments(stated.iter().map(String::as_str));
        let value = input.and_then(|input| fill_value(&self.model, &body, &input)).or_else(|error| {
            let message = format!("the client can't make this request: {error}");
            fail_with(Code::BadValue, place, message, "give the other fields' values in `with`, as in `with: mode=set`")
        })?;
        Ok(Template { request: FixedRequest { command, value, computed: Vec::new() }, operands })
    }
}

fn task_of(given: &At<syntax::Access>) -> Checked<Task> {
    let does = given.does.as_ref().map(|does| does.value);
    let has_bank = given.bank.is_some();
    let tasks = [
        (given.reads.is_some() && has_bank, Task::Read),
        (given.writes.is_some() && has_bank, Task::Write),
        (given.renames.is_some(), Task::Rename),
        (given.locks.is_some(), Task::Lock),
        (given.selects.is_some(), Task::Select),
        (does == Some(Action::Kill), Task::Kill),
        (does == Some(Action::Search), Task::Search),
    ];
    match Vec::from_iter(tasks.into_iter().filter(|own| own.0))[..] {
        [(_, task)] => Ok(task),
        _ => fail_with(
            Code::MissingKey,
            given.place,
            "`access` must say one thing that the command does",
            "give `reads` or `writes` with `bank`, or `renames`, `locks`, `selects`, `does: kill` or `does: search`",
        ),
    }
}

/// Fails unless a usual order gives a frame that names its tag.
fn rehearse(engine: &Interpreter, Declared { task, template, place, naming, .. }: &Declared) -> Checked<()> {
    let (model, command) = (engine.model(), template.request.command);
    let size_of = |operand| {
        let (path, _) = template.operands.iter().find(|own| own.1 == operand)?;
        model.field_at(&model.request_body(command).fields, path).fixed_size()
    };
    let (ones, most) = (vec![1; 4096], naming.map_or(0, |naming| naming.1));
    let bytes = |operand, usual: usize| &ones[..size_of(operand).unwrap_or(usual).min(ones.len())];
    let (epc, data) = (bytes(Operand::Epc, 12), bytes(Operand::Data, 2));
    let (prefix, mask) = (bytes(Operand::Prefix, most.min(12)), bytes(Operand::Mask, most.min(14)));
    let order = Order { epc, prefix, mask, data, pc: 0x3000, password: 1, ..Order::new(*task) };
    let (message, value) = (model.commands[command].request, template.values(model, &order));
    let header = engine.header(message, None, &value);
    let does = &model.simulation.commands[command];
    let condition = does.picks.iter().chain(&does.selects).next().and_then(|pick| pick.condition.as_ref());
    let help = "give the other fields' values in `with`, as in `with: mode=set`";
    match engine.encode(message, &header, &value) {
        _ if naming.is_some()
            && condition.is_some_and(|own| engine.evaluate(own, value.many(), &header) == Some(0)) =>
        {
            fail_with(Code::BadValue, *place, "the client's request would not meet the `if` of the first pick", help)
        }
        Err(error) if error.problem != Problem::NeedsSetting => {
            fail_with(Code::BadValue, *place, format!("the client can't make this request: {error}"), help)
        }
        _ => Ok(()),
    }
}
