//! What a conversation has besides requests and their answers: the frames that the host must answer, and events with a role.

use tagwire_runtime::Side;

use super::pattern::candidate;
use super::scope::Scope;
use super::{Checked, Checker, fail, fail_with};
use crate::diagnostic::{Code, Diagnostic};
use crate::interpret::{self, Input};
use crate::ir::*;
use crate::syntax::{self, Or, Word};

impl Checker<'_> {
    pub(super) fn duties(&mut self) {
        for (name, command) in self.file.commands.iter().flat_map(|commands| commands.iter()) {
            let (Some(id), Some(given)) = (self.model.command_named(name), &command.responds_to) else { continue };
            let keys = match &given.value {
                Or::Short(to) => syntax::Trigger { message: Some(to.clone()), r#if: None },
                Or::Long(keys) => keys.clone(),
            };
            let duty = self.run(|checker| checker.duty(id, name, &keys));
            self.model.duties.extend(duty);
        }
    }

    fn duty(&mut self, command: CommandId, name: &Word, given: &syntax::Trigger) -> Checked<Duty> {
        let to = given.message.as_ref().map(|to| self.answered_message(to)).transpose()?;
        let whole = to.map(|to| self.model.body(to).clone());
        let header = Some((Side::Reader, to.map_or(LayoutSet::ALL, |to| self.model.messages[to].header.layouts)));
        let scope = Scope { header, ..whole.as_ref().map(Scope::of).unwrap_or_default() };
        let condition = given.r#if.as_ref().map(|condition| self.condition(condition, &scope)).transpose()?;
        if to.is_none() && condition.is_none() {
            return fail(Code::MissingKey, name.place, "`responds_to` needs `message` or `if`");
        }
        let (mut inputs, mut computed, mut copied) = (Vec::new(), Vec::new(), Vec::new());
        let fields = self.model.request_body(command).fields.clone();
        for (id, field) in
            fields.with_ids().filter(|(_, own)| own.is_plain() && matches!(own.role, Role::Given | Role::Header(_)))
        {
            let namesake = scope.fields.with_ids().find(|(_, own)| own.name == field.name && own.is_visible());
            let in_header =
                self.header_field(&Word { place: name.place, value: field.name.clone() }, Side::Reader, LayoutSet::ALL);
            let text = match (&field.ty, namesake) {
                (Type::Number(_), _) if namesake.is_some() || in_header.is_ok() => {
                    let value = if namesake.is_some() { field.name.clone() } else { format!("header.{}", field.name) };
                    computed.push((id, self.computed(field, &Word { place: name.place, value }, &scope)?));
                    "0".to_owned()
                }
                (Type::Bytes(size), Some((from, source))) if source.is_plain() && is_alike(size, &source.ty) => {
                    copied.push((id, from));
                    "00".repeat(if let Size::Fixed(size) = size { *size } else { 0 })
                }
                _ => continue,
            };
            inputs.push((field.name.clone(), Input::Text(text)));
        }
        let ty = Type::Struct(self.model.messages[self.model.commands[command].request].body);
        let value = interpret::fill_value(&self.model, &ty, &Input::Fields(inputs)).or_else(|error| {
            let help = "give the field a `default`, or the name and type of a field of what it answers";
            fail_with(Code::MissingKey, name.place, error.to_string(), help)
        })?;
        let request = FixedRequest { command, value, computed };
        Ok(Duty { request, copied, to: to.map(|to| candidate(&self.model, to)), condition })
    }

    /// An event, or else a command's item or reply.
    fn answered_message(&self, name: &Word) -> Checked<MessageId> {
        self.intact("events", name).and(self.intact("commands", name))?;
        let event =
            self.model.messages_of(Kind::Event).find(|(_, event)| event.name == name.value).map(|found| found.0);
        let answer = self.model.command_named(name).and_then(|id| self.model.commands[id].own_answers().next());
        let known =
            self.model.messages.iter().filter(|own| own.kind.side() == Side::Reader).map(|own| own.name.as_str());
        match event.or(answer).ok_or_else(|| Diagnostic::unknown("event or command", name, name.place, known))? {
            own if self.model.body(own).shape.needs_request => {
                fail(Code::Expression, name.place, "the host can't answer a message that depends on its request")
            }
            own => Ok(own),
        }
    }

    /// An expression for the value of a request's field.
    pub(super) fn computed(&mut self, field: &Field, text: &Word, scope: &Scope) -> Checked<Expr> {
        let (expr, bounds) = self.expression(text, scope)?;
        let holds =
            |own: Number| own.none.is_none() && [bounds.min, bounds.max].iter().all(|end| own.bounds().contains(end));
        if !field.is_plain() || !field.ty.number().is_some_and(holds) {
            let message = format!("`{}` can't hold every value of `{}`", field.name, text.value);
            return fail_with(
                Code::BadValue,
                text.place,
                message,
                "it must be a number that is always there, and as wide",
            );
        }
        Ok(expr)
    }
}

/// Whether bytes of this size have the same form in Rust as a value of that type.
fn is_alike(size: &Size, other: &Type) -> bool {
    let is_borrowed = |size: &Size| matches!(size, Size::Given(_) | Size::Rest | Size::Until(_));
    matches!(other, Type::Bytes(own) if own == size || (is_borrowed(own) && is_borrowed(size)))
}
