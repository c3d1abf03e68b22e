//! `locks` and `password`: which fields of a request hold a lock, and the tag's password.

use super::{Checked, Checker, fail, fail_with};
use crate::diagnostic::Code;
use crate::interpret::{Input, fill_field};
use crate::ir::*;
use crate::syntax::{self, At, Or, Word};

const AREAS: [&str; 5] = ["kill_password", "access_password", "epc", "tid", "user"];
const ACTIONS: [&str; 4] = ["open", "open_for_good", "lock", "lock_for_good"];

impl Checker<'_> {
    /// The field that is named, or else one called `password` that can hold a tag's.
    pub(super) fn password(&self, asked: &[Field], given: Option<&Word>) -> Checked<Option<Path>> {
        let holds_one = |field: &Field| {
            field.is_visible()
                && field.fixed_size() == Some(4)
                && field.as_element().is_none()
                && !matches!(field.ty, Type::Text(..))
        };
        let Some(word) = given else {
            return Ok(asked.id_of(|field| field.name == "password" && holds_one(field)).map(|id| vec![id]));
        };
        match self.path_in(asked, word)? {
            (path, field) if holds_one(field) => Ok(Some(path)),
            _ => fail(Code::BadValue, word.place, "a tag's password is a number of 32 bits, or 4 bytes"),
        }
    }

    pub(super) fn locks(
        &self,
        asked: &[Field],
        given: &At<Or<Word, syntax::Locks, 2>>,
    ) -> Checked<Vec<(Path, Operand)>> {
        let keys = match &given.value {
            Or::Short(payload) => return self.lock_payload(asked, payload),
            Or::Long(keys) => keys,
        };
        let action = self.own_field(asked, &keys.action)?;
        match (&keys.mask, &keys.area) {
            (Some(mask), None) if keys.areas.is_none() && keys.actions.is_none() => {
                Ok(vec![(self.own_field(asked, mask)?, Operand::LockMask), (action, Operand::LockAction)])
            }
            (None, Some(word)) => {
                let area = self.own_field(asked, word)?;
                let areas = self.coded(self.model.field_at(asked, &area), word, &keys.areas, ("areas", AREAS))?;
                let field = self.model.field_at(asked, &action);
                let actions = self.coded(field, &keys.action, &keys.actions, ("actions", ACTIONS))?;
                Ok(vec![(area, Operand::Area(areas)), (action, Operand::Action(actions))])
            }
            _ => fail(Code::MissingKey, given.place, "beside `action`, a lock has `mask`, or else `area`"),
        }
    }

    /// Gen2's twenty bits, as one number or as a flag each.
    fn lock_payload(&self, asked: &[Field], word: &Word) -> Checked<Vec<(Path, Operand)>> {
        let (path, field) = self.path_in(asked, word)?;
        let is_flag = |(_, own): &(FieldId, &Field)| {
            own.role == Role::Given && own.ty.number().is_some_and(|number| number.meaning == Meaning::Boolean)
        };
        let flags = field.ty.members(&self.model).with_ids().filter(is_flag).zip(0..);
        let flags: Vec<_> = flags.map(|((id, _), bit)| ([&path[..], &[id]].concat(), Operand::LockBit(bit))).collect();
        match field.ty {
            Type::Number(Number { bits: 20.., .. }) => Ok(vec![(path, Operand::LockPayload)]),
            Type::Struct(_) if flags.len() == 20 => Ok(flags),
            _ => fail_with(
                Code::BadValue,
                word.place,
                format!("`{}` is not the 20 bits of a Gen2 Lock", word.value),
                "use the type `lock` of `common/gen2`, or write `locks: {area: FIELD, action: FIELD}`",
            ),
        }
    }

    /// A field's numbers for the `given` values, or else for those with the usual names.
    fn coded<const N: usize>(
        &self,
        field: &Field,
        name: &Word,
        given: &Option<At<Vec<Word>>>,
        (key, usual): (&str, [&str; N]),
    ) -> Checked<[i64; N]> {
        let help = format!("`{key}` lists its values for {}", usual.join(", "));
        let own = usual.map(|value| Word { place: name.place, value: value.to_owned() });
        let number = |word: &Word| match fill_field(&self.model, field, &Input::Text(word.value.clone())) {
            Ok(value) => Ok(value.number().unwrap_or(0) as i64),
            Err(error) => fail_with(Code::BadValue, word.place, error.to_string(), &help),
        };
        let numbers = given.as_ref().map_or(&own[..], |given| given).iter().map(number).collect::<Checked<Vec<_>>>()?;
        let place = given.as_ref().map_or(name.place, |given| given.place);
        numbers.try_into().or_else(|_| fail_with(Code::BadValue, place, format!("{N} values are needed"), &help))
    }
}
