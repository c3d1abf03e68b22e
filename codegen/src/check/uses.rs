//! What a definition says its messages are for: tag reads, inventories and uploads.

use super::scope::Scope;
use super::{Checked, Checker, fail, fail_with, integer, prose};
use crate::diagnostic::{Code, Diagnostic};
use crate::interpret::{self, Input};
use crate::ir::*;
use crate::syntax::{self, At, Or, Steps, Word};

impl Checker<'_> {
    pub(super) fn tag(&mut self, given: &syntax::Tag, outer: &Scope) -> Checked<Tag> {
        let scope = Scope { lenient: true, header: None, ..*outer };
        let (each, element) = match &given.each {
            None => (None, Vec::new()),
            Some(each) => match self.descend(scope.fields, each, each.place, &scope)? {
                (path, Field { ty: Type::List(element, _), .. }) => (Some(path), element.members(&self.model).to_vec()),
                _ => {
                    return fail_with(
                        Code::BadValue,
                        each.place,
                        format!("`{}` is not a list", each.value),
                        "name a field that has a `count`, or remove `each`",
                    );
                }
            },
        };
        let scope = Scope { element: &element, ..scope };
        let epc = self.bytes_field(&given.epc, &scope)?;
        let in_dbm = |field: &Field| field.unit.as_deref() == Some("dBm") && field.scale.is_none();
        let dbm = given
            .rssi
            .as_ref()
            .is_some_and(|rssi| self.find(rssi, rssi.place, &scope).is_ok_and(|found| in_dbm(found.1)));
        let mut number =
            |word: &Option<Word>| word.as_ref().map(|word| Checked::Ok(self.expression(word, &scope)?.0)).transpose();
        let (pc, rssi, antenna) = (number(&given.pc)?, number(&given.rssi)?, number(&given.antenna)?);
        let (frequency_khz, crc) = (number(&given.frequency_khz)?, number(&given.crc)?);
        if let Some(word) = given.crc.as_ref().filter(|_| pc.is_none()) {
            return fail_with(Code::MisplacedKey, word.place, "a tag's CRC covers its PC word too", "add `pc`");
        }
        let condition = given.r#if.as_ref().map(|condition| self.condition(condition, &scope)).transpose()?;
        let (rssi_dbm, rssi_raw) = if dbm { (rssi, None) } else { (None, rssi) };
        Ok(Tag { each, epc, pc, crc, rssi_dbm, rssi_raw, antenna, frequency_khz, condition })
    }

    fn bytes_field(&self, path: &Word, scope: &Scope) -> Checked<Origin> {
        match self.find(path, path.place, scope)? {
            (origin, Field { ty: Type::Bytes(_), .. }) => Ok(origin),
            _ => fail_with(
                Code::BadValue,
                path.place,
                format!("`{}` is not bytes", path.value),
                "name a field of type `bytes`",
            ),
        }
    }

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
        Ok(Inventory {
            empty: empty.map(|word| self.no_tag(word)).collect::<Checked<_>>()?,
            start: self.steps(&given.start)?,
            round: self.steps(&given.round)?,
            stop: self.steps(&given.stop)?,
            ping: given.ping.as_ref().map(|ping| self.fixed_request(ping)).transpose()?,
            streaming: prose(&given.streaming),
        })
    }

    /// An error's name, and any `FIELD=VALUE` behind it.
    fn no_tag(&mut self, text: &Word) -> Checked<NoTag> {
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
        Ok(NoTag { error, condition: condition.transpose()? })
    }

    fn steps(&mut self, given: &Option<Steps>) -> Checked<Vec<FixedRequest>> {
        let step = |step: &Or<Word, syntax::Step, 2>| match step {
            Or::Short(request) => self.fixed_request(request),
            Or::Long(syntax::Step { send, r#if }) => {
                let condition =
                    r#if.as_ref().map(|condition| self.condition(condition, &Scope::default())).transpose()?;
                Ok(FixedRequest { condition, ..self.fixed_request(send)? })
            }
        };
        given.iter().flat_map(|steps| steps.as_slice()).map(step).collect()
    }

    /// A request as the command line writes it.
    fn fixed_request(&self, text: &Word) -> Checked<FixedRequest> {
        let mut words = text.split_whitespace();
        let name = words.next().unwrap_or_default();
        self.intact("commands", name)?;
        let known = || self.model.commands.iter().map(|command| command.name.as_str());
        let command =
            self.model.command_named(name).ok_or_else(|| Diagnostic::unknown("command", name, text.place, known()))?;
        let ty = Type::Struct(self.model.messages[self.model.commands[command].request].body);
        let value = Input::from_assignments(words).and_then(|input| interpret::fill_value(&self.model, &ty, &input));
        Ok(FixedRequest {
            command,
            value: value.or_else(|error| fail(Code::BadValue, text.place, error.to_string()))?,
            condition: None,
        })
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
