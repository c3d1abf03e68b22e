//! Requests that are put together from other values.

use super::Generator;
use super::code::{Code, FRAME, Name, code};
use super::data::Storage;
use super::expr::Scope;
use crate::ir::*;
use crate::names;

pub(super) const LIKE: Name = Name("like");

/// The whole value of the field at a path, where that is not the definition's.
type Other<'a> = &'a dyn Fn(&[FieldId], &Field) -> Option<Code>;

impl Generator<'_> {
    /// A field's value when it is there, as the field holds it.
    pub(super) fn present(&self, field: &Field, value: Code) -> Code {
        if field.presence == Presence::Always { value } else { code!(Some(#value)) }
    }

    pub(super) fn request_with(&self, request: &FixedRequest, other: Other) -> Code {
        let body = self.model.messages[self.model.commands[request.command].request].body;
        self.value_with(&Type::Struct(body), &request.value, &[], other)
    }

    fn value_with(&self, ty: &Type, value: &Value, outer: &[FieldId], other: Other) -> Code {
        let member = |id: FieldId, field: &Field, value: &Value| {
            let path = [outer, &[id]].concat();
            other(&path, field).unwrap_or_else(|| match value {
                Value::Absent if field.presence != Presence::Always => code!(None),
                _ => self.present(field, self.value_with(&field.ty, value, &path, other)),
            })
        };
        match (ty, value) {
            (Type::Struct(id), Value::Many(values)) => {
                let named = |(id, field): (FieldId, &Field)| {
                    let (name, value) = (names::field(&field.name), member(id, field, &values[id]));
                    code!(#name: #value)
                };
                let name = self.struct_name(*id, Storage::Borrowed);
                self.struct_literal(*id, code!(#name), self.model.structs[*id].visible().map(named).collect())
            }
            (Type::Choice(choice), Value::Choice(taken, inner)) if choice.alternatives[*taken].is_visible() => {
                let alternative = choice.alternatives[*taken].when_there();
                let (name, variant) = (self.choice_name(choice, Storage::Borrowed), names::variant(&alternative.name));
                let inner = member(*taken, &alternative, inner);
                code!(#name::#variant(#inner))
            }
            _ => self.value(ty, value, Storage::Borrowed),
        }
    }

    /// The `Result` of reading `frame` as the reply to a request.
    pub(super) fn reply_to(&self, request: &FixedRequest, model: Code) -> Code {
        let reply = self.model.commands[request.command].reply().map(|reply| self.message_name(reply));
        if self.model.carried.iter().all(|own| own.command != request.command) {
            return code!(#reply::decode(#model, #FRAME));
        }
        let request = self.fixed_request(request);
        code!(#reply::decode(&#model.after(&#request), #FRAME))
    }

    /// A setter with the values of the getter's `reply`. If it `is_like` another, its own fields are those of `like`.
    pub(super) fn rewritten(&self, rewrite: &Rewrite, getter: &FixedRequest, is_like: bool) -> Code {
        let shown = self.model.commands[getter.command].reply().map_or(&[][..], |own| &self.model.body(own).fields);
        self.request_with(&rewrite.request, &|path, field| {
            if let Some((from, _)) = rewrite.pairs.iter().find(|pair| pair.1 == path) {
                return Some(self.copied(shown, from, field));
            }
            let [id] = path else { return None };
            if !is_like || rewrite.pairs.iter().any(|pair| pair.1[0] == *id) {
                return None;
            }
            let (name, usual) = (names::field(&field.name), &rewrite.request.value.many()[*id]);
            let is_flag = field.ty.number().is_some_and(|own| own.meaning == Meaning::Boolean)
                && field.presence == Presence::Always;
            let usual = match usual {
                Value::Absent => return Some(code!(#LIKE.and_then(|like| like.#name))),
                Value::Number(0) if is_flag => return Some(code!(#LIKE.is_some_and(|like| like.#name))),
                _ if is_flag => return Some(code!(#LIKE.is_none_or(|like| like.#name))),
                _ => self.present(field, self.value(&field.ty, usual, Storage::Borrowed)),
            };
            Some(code!(#LIKE.map_or(#usual, |like| like.#name)))
        })
    }

    /// What lies at a path in `reply`, as the field `to` holds it.
    fn copied(&self, shown: &[Field], from: &Path, to: &Field) -> Code {
        let (name, own) = (&to.name, self.model.field_at(shown, from).ty.number());
        let is_as_wide = own.zip(to.ty.number()).is_none_or(|(own, to)| self.holder(own) == self.holder(to));
        let fitted = |value: Code| if is_as_wide { value } else { code!(runtime::engine::fit(#value, #name)?) };
        let found = self.lookup(&Origin::Field(from.clone()), &Scope::members(code!(reply), shown));
        let way = self.model.walk(shown, &from[..from.len() - 1]);
        let optional =
            match way.iter().all(|own| own.presence == Presence::Always && !matches!(own.ty, Type::Choice(_))) {
                true => found.optional,
                false => found.optional.map(|optional| code!(tag::given(|| #optional))),
            };
        match optional {
            None => self.present(to, fitted(found.value)),
            Some(found) if to.presence == Presence::Always => {
                fitted(code!(#found.ok_or(Error::new(#name, Problem::Presence))?))
            }
            Some(found) if is_as_wide => found,
            Some(found) => code!(#found.map(|own| runtime::engine::fit(own, #name)).transpose()?),
        }
    }
}
