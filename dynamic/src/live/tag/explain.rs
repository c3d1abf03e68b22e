//! A failure with a tag, with what the user can do about it.

use std::collections::BTreeSet;

use tagwire_runtime::Epc;
use tagwire_runtime::access::{Access, ErrorKind};
use tagwire_runtime::outcome::TagFault;

use super::{TagAction, TagJob};
use crate::live::{Cause, Connector, Error, TagTrouble};
use crate::text::count;

impl Connector {
    /// `seen` has the tags that were in reach.
    pub(super) fn explain_tag(&self, trouble: TagTrouble, job: &TagJob, seen: &BTreeSet<Epc>) -> Error {
        let listed = |title: String| seen.iter().fold(title, |text, epc| format!("{text}\n  {epc}"));
        let mut lines = match trouble.kind {
            ErrorKind::Invalid(reason) => return Error::usage(reason),
            ErrorKind::SeveralTags => {
                let remedy = match self.description().access.iter().any(|own| own.can_select) {
                    true => format!("name one with `{}`", self.option("epc")),
                    false => "take all but one away".to_owned(),
                };
                vec![listed(format!("{} are in reach; {remedy}", count(seen.len() as u64, "tag")))]
            }
            ErrorKind::Tag(TagFault::NoTag)
                if trouble.cause.is_none() && trouble.words_written == 0 && !seen.is_empty() =>
            {
                vec![listed(format!("no tag in reach has this EPC; it found {}:", count(seen.len() as u64, "other")))]
            }
            ErrorKind::Reader => {
                let advice = trouble.cause.iter().flat_map(|cause| self.advice(cause));
                [trouble.to_string()].into_iter().chain(advice).collect()
            }
            _ => [trouble.to_string()].into_iter().chain(self.tag_advice(&trouble, job)).collect(),
        };
        // No read can test a kill password, or whether a lock needs a password.
        let is_untested = locks_without_password(job) || job.action == TagAction::Kill;
        if is_untested && trouble.is_inferred && trouble.tag_fault() == Some(TagFault::WrongPassword) {
            lines.push("a tag with too little power is refused in the same way".to_owned());
        }
        Error::new(Cause::Tag(trouble), lines.join("\n"))
    }

    fn tag_advice(&self, trouble: &TagTrouble, job: &TagJob) -> Option<String> {
        let caveat = self.description().access.as_ref().and_then(|access| access.caveat);
        let is_read = trouble.is_unverified || matches!(job.action, TagAction::Read { .. });
        let password = self.option("password");
        Some(match trouble.kind {
            ErrorKind::Lookalike(_) => {
                format!("{} Take the other tag away.", caveat.unwrap_or("Its mask is too short."))
            }
            ErrorKind::SharedEpc(_) => "tags from one roll often share an EPC; keep only one in reach".to_owned(),
            ErrorKind::Differs(_) => "if several tags share this EPC, another may have answered the read".to_owned(),
            ErrorKind::Survived => {
                "if several tags share this EPC, one is dead, and another kill would take the next".to_owned()
            }
            ErrorKind::Tag(TagFault::Locked) if is_read && !self.model().limits().read_has_password => {
                "this reader can't give a tag its password when it reads".to_owned()
            }
            ErrorKind::Tag(TagFault::WrongPassword) if locks_without_password(job) => {
                format!("give the tag's access password with `{password}`; some readers lock only a tag that has one")
            }
            ErrorKind::Tag(TagFault::Locked | TagFault::WrongPassword) if job.password.is_none() => {
                format!("if the tag has an access password, give it with `{password}`")
            }
            _ => return None,
        })
    }
}

fn locks_without_password(job: &TagJob) -> bool {
    job.password.is_none() && matches!(job.action, TagAction::Lock(..))
}
