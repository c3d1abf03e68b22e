//! How a setter's request follows from a getter's reply.

use super::Checker;
use crate::interpret::zero_value;
use crate::ir::*;

/// Whether a value can be copied as it is. A plain number can change its width.
fn is_copyable(from: &Type, to: &Type, is_element: bool) -> bool {
    let is_alike = |one: &Size, other: &Size| match (one, other) {
        (Size::Fixed(_) | Size::Hex(..), _) | (_, Size::Fixed(_) | Size::Hex(..)) => one == other,
        _ => true,
    };
    match (from, to) {
        (Type::Number(from), Type::Number(to)) => {
            let is_as_wide = (from.bits, from.signed) == (to.bits, to.signed);
            (from.meaning, from.none) == (to.meaning, to.none) && (is_as_wide || !is_element && from.none.is_none())
        }
        (Type::Bytes(from), Type::Bytes(to)) | (Type::Text(from, _), Type::Text(to, _)) => is_alike(from, to),
        (Type::List(from, count), Type::List(to, other)) => is_alike(count, other) && is_copyable(from, to, true),
        _ => from == to,
    }
}

impl Checker<'_> {
    /// The `setter`'s request, from the `stated` values and what `getter` shows. The error is a field that has neither.
    pub(super) fn rewrite(
        &self,
        getter: &FixedRequest,
        setter: CommandId,
        mut stated: Vec<(Path, Value<'static>)>,
    ) -> Result<Rewrite, String> {
        let (model, asked) = (&self.model, &self.model.request_body(setter).fields);
        let shown = self.fields_of(model.commands[getter.command].reply());
        let stores = model.simulation.commands[setter].stores.iter().filter(|store| store.getter == getter.command);
        let mut pairs: Vec<_> = stores.map(|store| (store.to.clone(), store.from.clone())).collect();
        if pairs.is_empty() {
            pairs = self.namesakes((&[], shown), (&[], asked));
        }
        pairs.retain(|(from, to)| is_copyable(&model.field_at(shown, from).ty, &model.field_at(asked, to).ty, false));
        pairs.retain(|(_, to)| stated.iter().all(|(own, _)| !own.starts_with(to)));
        let is_paired = |path: &[FieldId]| pairs.iter().any(|(_, to)| path.starts_with(to));
        // A field that both requests have says which value is meant, as an address does.
        for key in self.keys(getter.command, asked) {
            let (path, field) = (vec![key.setter], &model.request_body(getter.command).fields[key.getter]);
            if !is_paired(&path) && field.ty.holds_like(&asked[key.setter].ty) {
                stated.insert(0, (path, getter.value.many()[key.getter].clone()));
            }
        }
        let mut values: Vec<_> = asked.iter().map(|field| zero_value(model, field)).collect();
        let shapes =
            pairs.iter().map(|(_, to)| (to.clone(), zero_value(model, &model.field_at(asked, to).when_there())));
        shapes.chain(stated.clone()).for_each(|(path, value)| put(model, asked, &mut values, &path, value));
        let given: Vec<_> = pairs.iter().map(|pair| &pair.1).chain(stated.iter().map(|own| &own.0)).collect();
        if let Some(path) = self.first_gap(asked, &values, &[], &given) {
            return Err(model.dotted(asked, &path));
        }
        let request = FixedRequest { command: setter, value: Value::Many(values), computed: Vec::new() };
        Ok(Rewrite { request, pairs })
    }

    /// The first field that needs a value, and has neither a default nor a path among those that are `given`.
    fn first_gap(&self, fields: &[Field], values: &[Value], outer: &[FieldId], given: &[&Path]) -> Option<Path> {
        fields.with_ids().find_map(|(id, field)| {
            let (path, value) = ([outer, &[id]].concat(), values.get(id.index()).unwrap_or(&Value::Absent));
            let is_entered = given.iter().any(|own| own.starts_with(&path));
            let is_spare = field.role != Role::Given || field.default.is_some() || field.presence != Presence::Always;
            match field.ty {
                _ if given.contains(&&path) || !is_entered && (is_spare || field.is_repeated) => None,
                Type::Struct(_) => self.first_gap(field.ty.members(&self.model), value.many(), &path, given),
                _ => Some(path).filter(|_| !is_entered),
            }
        })
    }
}
