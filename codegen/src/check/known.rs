//! Which headers some message has. After damage, the decoder trusts a frame with one of those.

use std::collections::{BTreeMap, BTreeSet};

use tagwire_runtime::Side;

use crate::ir::*;

/// Messages that differ only in the side's most telling header field share one entry.
pub(super) fn known_headers(model: &Model, from: Side) -> Vec<HeaderMatch> {
    // An error that any header would do for shows nothing.
    let is_telling = |message: &&Message| {
        message.kind.side() == from && (message.kind != Kind::Error || !message.header.fields.is_empty())
    };
    let headers = || model.messages.iter().filter(is_telling).map(|message| &message.header);
    let variety =
        |field: &HeaderId| headers().filter_map(|own| own.values(*field)).flatten().collect::<BTreeSet<_>>().len();
    let key = model.header.with_ids().map(|(field, _)| field).max_by_key(variety);

    let mut groups = BTreeMap::<_, BTreeSet<u64>>::new();
    for header in headers() {
        let keyed = key.and_then(|key| header.values(key));
        let others: Vec<_> = header.fields.iter().filter(|fixed| Some(fixed.field) != key).cloned().collect();
        groups.entry((header.layouts, others, keyed.is_none())).or_default().extend(keyed.unwrap_or_default());
    }
    let mut known = Vec::new();
    for ((layouts, mut fields, is_open), values) in groups {
        let keyed = key.filter(|_| !is_open).map(|field| HeaderValues { field, values: values.into_iter().collect() });
        fields.extend(keyed);
        known.push(HeaderMatch { layouts, fields });
    }
    known
}
