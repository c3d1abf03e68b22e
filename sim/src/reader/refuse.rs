//! Picks the error for a request that can't be carried out.

use tagwire_codegen::ir::*;
use tagwire_runtime::outcome::TagFault;

use super::compose::Exchange;

fn fault_of(cause: Cause) -> Option<TagFault> {
    TAG_FAULTS.iter().find(|own| own.2 == cause).map(|own| own.1)
}

impl Exchange {
    /// Whether the request's values are within the manual's ranges. One that it doesn't ask to store can be anything.
    pub fn is_in_range(&self) -> bool {
        let Some(command) = self.command else { return true };
        let (message, mut used) = (self.model.commands[command].request, self.request.clone());
        for store in
            self.model.simulation.commands[command].stores.iter().filter(|store| !self.allows(&store.condition))
        {
            put(&self.model, &self.model.body(message).fields, &mut used, &store.from, Value::Absent);
        }
        self.engine.validate(message, &Value::Many(used)).is_ok()
    }

    /// The errors that can end the command, most specific first. For an unknown one, those that any command can get.
    fn errors(&self) -> Vec<MessageId> {
        let of = |command: &Command| -> Vec<MessageId> {
            let endings =
                command.answers.iter().filter(|answer| answer.verdict != Verdict::Interim).map(|answer| answer.message);
            endings.filter(|message| self.model.messages[*message].kind == Kind::Error).collect()
        };
        let mut commands = self
            .command
            .map_or(&self.model.commands[..], |own| std::slice::from_ref(&self.model.commands[own]))
            .iter()
            .filter(|command| !command.is_duty);
        let mut errors = commands.next().map(of).unwrap_or_default();
        commands.map(of).for_each(|others| errors.retain(|error| others.contains(error)));
        errors
    }

    /// The error that the definition gives for this cause.
    fn declared(&self, cause: Cause) -> Option<Vec<u8>> {
        let action = self.command.and_then(|command| self.model.simulation.commands[command].action);
        self.errors().into_iter().find_map(|error| {
            let excuse = self.model.simulation.refusals.iter().find(|excuse| {
                let suits = excuse.actions.is_empty() || action.is_some_and(|action| excuse.actions.contains(&action));
                excuse.error == error && excuse.causes.contains(&cause) && suits
            })?;
            let mut draft = self.blank(error);
            draft.values = excuse.value.many().to_vec();
            self.encode(&draft)
        })
    }

    /// The first number among these fields that has a value that `means` this fault, and that value.
    fn value_meaning(&self, fields: &[Field], fault: TagFault, is_fit: fn(&Field) -> bool) -> Option<(Path, i128)> {
        fields.with_ids().find_map(|(id, field)| {
            let own = field.means.iter().find(|own| own.1 == fault && is_fit(field)).map(|own| (Path::new(), own.0));
            let (rest, value) = own.or_else(|| self.value_meaning(field.ty.members(&self.model), fault, is_fit))?;
            Some(([&[id], &rest[..]].concat(), value))
        })
    }

    /// How an answer tells of this cause in its own fields, unless the definition gives an error for it.
    pub fn failure(&self, answer: Option<MessageId>, cause: Cause) -> Option<(Path, i128)> {
        let fields = &self.model.body(answer.filter(|_| self.declared(cause).is_none())?).fields;
        self.value_meaning(fields, fault_of(cause)?, |field| !field.success.is_empty())
    }

    /// The error that `means` this cause.
    fn meant(&self, cause: Cause) -> Option<Vec<u8>> {
        let fault = fault_of(cause)?;
        self.errors().into_iter().find_map(|error| {
            let is_whole =
                |(own, meant): &(ErrorMatch, _)| own.error == error && own.condition.is_none() && *meant == fault;
            if self.model.faults.iter().any(is_whole) {
                return self.first_sound(&self.drafts(error));
            }
            let (path, value) = self.value_meaning(&self.model.body(error).fields, fault, |_| true)?;
            let mut draft = self.blank(error);
            draft.put(&self.model, &path, Value::Number(value));
            self.encode(&draft)
        })
    }

    /// Whether an error means "no tag", whatever its fields hold.
    fn is_no_tag(&self, error: MessageId) -> bool {
        self.model.inventory.empty.iter().any(|empty| empty.error == error && empty.condition.is_none())
    }

    /// The error that only means "no tag", if the command has one.
    pub fn empty_round(&self) -> Option<Vec<u8>> {
        let answers = self.model.commands[self.command?].answers.iter().map(|candidate| candidate.message);
        let mut errors = answers.filter(|message| self.is_no_tag(*message));
        errors.find_map(|error| self.first_sound(&self.drafts(error)))
    }

    /// The refusal for this cause, or else the nearest that the model has. A damaged frame is ignored by default.
    pub fn refusal(&self, cause: Cause) -> Option<Vec<u8>> {
        let most_general = || {
            let errors = self.errors().into_iter().rev().filter(|error| !self.is_no_tag(*error));
            errors.map(|error| self.drafts(error)).find_map(|drafts| {
                self.first_sound(&drafts).or_else(|| drafts.iter().find_map(|draft| self.encode(draft)))
            })
        };
        let nearest = || self.meant(cause).or_else(|| self.declared(Cause::BadValue)).or_else(most_general);
        self.declared(cause).or_else(|| match cause {
            Cause::BadChecksum => None,
            Cause::NoTag => self.empty_round().or_else(nearest),
            _ => nearest(),
        })
    }
}
