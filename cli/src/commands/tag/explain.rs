//! A failure of `tagwire tag`, with what the user can do about it.

use std::collections::BTreeSet;

use anyhow::anyhow;
use tagwire_dynamic::text::count;
use tagwire_runtime::Epc;
use tagwire_runtime::access::{Access, ErrorKind};
use tagwire_runtime::outcome::TagFault;

use super::{Arguments, Error};
use crate::failure::usage;
use crate::live::Connector;

/// `seen` has the tags that were in reach.
pub fn explain(error: &Error, arguments: &Arguments, connector: &Connector, seen: &BTreeSet<Epc>) -> anyhow::Error {
    let (common, mut lines) = (arguments.common().1, vec![error.to_string()]);
    let caveat = connector.description().access.as_ref().and_then(|access| access.caveat);
    let listed = || seen.iter().map(|epc| format!("  {epc}"));
    let is_read = error.is_unverified || matches!(arguments, Arguments::Read { .. });
    let locks_without_password =
        common.password.is_none() && matches!(arguments, Arguments::Lock { .. } | Arguments::Unlock { .. });
    match error.kind {
        ErrorKind::Invalid(reason) => return usage(reason),
        ErrorKind::SeveralTags => {
            let remedy = if connector.description().access.iter().any(|own| own.can_select) {
                "name one with `--epc`"
            } else {
                "take all but one away"
            };
            lines = [format!("{} are in reach; {remedy}", count(seen.len() as u64, "tag"))]
                .into_iter()
                .chain(listed())
                .collect();
        }
        ErrorKind::Lookalike(_) => {
            lines.push(format!("{} Take the other tag away.", caveat.unwrap_or("Its mask is too short.")))
        }
        ErrorKind::SharedEpc(_) => {
            lines.push("tags from one roll often share an EPC; keep only one in reach".to_owned())
        }
        ErrorKind::Differs(_) => {
            lines.push("if several tags share this EPC, another may have answered the read".to_owned())
        }
        ErrorKind::Tag(TagFault::NoTag) if error.cause.is_none() && error.words_written == 0 && !seen.is_empty() => {
            lines = [format!("no tag in reach has this EPC; it found {}:", count(seen.len() as u64, "other"))]
                .into_iter()
                .chain(listed())
                .collect();
        }
        ErrorKind::Survived => {
            lines.push("if several tags share this EPC, one is dead, and another kill would take the next".to_owned())
        }
        ErrorKind::Tag(TagFault::Locked) if is_read && !connector.model().limits().read_has_password => {
            lines.push("this reader can't give a tag its password when it reads".to_owned());
        }
        ErrorKind::Tag(TagFault::WrongPassword) if locks_without_password => {
            lines.push(
                "give the tag's access password with `--password`; some readers lock only a tag that has one"
                    .to_owned(),
            );
        }
        ErrorKind::Tag(TagFault::Locked | TagFault::WrongPassword) if common.password.is_none() => {
            lines.push("if the tag has an access password, give it with `--password`".to_owned());
        }
        ErrorKind::Reader => lines.extend(error.cause.iter().flat_map(|cause| connector.advice(cause))),
        _ => {}
    }
    // No read can test a kill password, or whether a lock needs a password.
    let is_untested = locks_without_password || matches!(arguments, Arguments::Kill { .. });
    if is_untested && error.is_inferred && error.tag_fault() == Some(TagFault::WrongPassword) {
        lines.push("a tag with too little power is refused in the same way".to_owned());
    }
    anyhow!(lines.join("\n"))
}
