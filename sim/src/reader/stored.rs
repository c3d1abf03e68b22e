//! What setters have stored for getters to show.

use tagwire_codegen::ir::*;

use super::compose::{Draft, Exchange};

#[derive(Clone, PartialEq)]
struct Shown {
    getter: CommandId,
    /// The values that the getter's request must have, by field.
    keys: Vec<(FieldId, Value<'static>)>,
    path: Path,
}

/// Oldest first, as one value can lie within another.
#[derive(Clone)]
pub(super) struct Stored(Vec<(Shown, Value<'static>)>);

impl Stored {
    /// With what the definition says that replies show at first.
    pub fn new(model: &Model) -> Self {
        let shown = |(getter, _): (CommandId, &Command)| {
            let all = model.simulation.commands[getter].shows.iter();
            all.map(move |(path, value)| (Shown { getter, keys: Vec::new(), path: path.clone() }, value.clone()))
        };
        Self(model.commands.with_ids().flat_map(shown).collect())
    }

    /// Keeps a request's values, unless a getter could then not answer.
    pub fn keep(&mut self, exchange: &Exchange, stores: &[Store]) -> Option<()> {
        let mut changed = Vec::new();
        for store in stores.iter().filter(|store| exchange.allows(&store.condition)) {
            let keys = store.keys.iter().map(|key| (key.getter, exchange.request[key.setter].clone())).collect();
            let place = Shown { getter: store.getter, keys, path: store.to.clone() };
            // An option that doesn't come changes nothing, though a repeated one is then an empty list.
            let asked = exchange.command.map_or(&[][..], |command| &exchange.model.request_body(command).fields);
            let is_sent =
                |value: &&Value| !exchange.model.field_at(asked, &store.from).is_repeated || !value.many().is_empty();
            changed
                .extend(Value::at(&exchange.request, &store.from).filter(is_sent).map(|value| (place, value.clone())));
        }
        let Some((last, _)) = changed.last() else { return Some(()) };
        let mut request = vec![Value::Absent; last.keys.iter().map(|key| key.0.index() + 1).max().unwrap_or(0)];
        last.keys.iter().for_each(|(field, value)| request[*field] = value.clone());
        let getter = Exchange::new(&exchange.engine, exchange.header, Some(last.getter), &Value::Many(request));
        let reply = exchange.model.commands[last.getter].reply()?;

        let mut next = self.clone();
        next.0.retain(|(place, _)| changed.iter().all(|(new, _)| new != place));
        next.0.extend(changed);
        let mut drafts = getter.drafts(reply);
        drafts.iter_mut().for_each(|draft| next.show(&getter, draft));
        getter.first_sound(&drafts).map(|_| *self = next)
    }

    /// Puts what has been kept into a reply.
    pub fn show(&self, exchange: &Exchange, reply: &mut Draft) {
        for (place, value) in &self.0 {
            let is_asked = |(field, key): &(FieldId, Value)| exchange.request[*field] == *key;
            if exchange.command == Some(place.getter) && place.keys.iter().all(is_asked) {
                reply.put(&exchange.model, &place.path, value.clone());
            }
        }
    }
}
