//! Does one thing to one tag, and guards against doing it to another.

mod explain;
mod job;

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

pub use job::{TagAction, TagJob};
use tagwire_runtime::Epc;
use tagwire_runtime::access::OldEpc;
use tagwire_runtime::asynchronous::Tag;

use super::{Cause, Connector, Error, OpenPort, Reader};
use crate::Model;

/// The tag that a job is for. Nothing has been done to it yet, so this is the time to ask the user.
#[derive(Debug)]
pub struct FoundTag<'a, 'c> {
    connector: &'a Connector,
    job: &'a TagJob,
    tag: Tag<'a, Model, OpenPort<'c>>,
    /// The tags that were in reach.
    seen: BTreeSet<Epc>,
}

/// What a job has come to.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Done {
    /// The tag's EPC, as it is now.
    pub epc: Epc,
    /// The words that were read.
    pub data: Vec<u8>,
    /// After a change of the EPC, whether a tag in reach still has the old one.
    pub is_old_epc_in_reach: bool,
}

impl Connector {
    /// Looks for a job's tag. For what can't be undone, it fails if another tag may share its EPC.
    pub async fn find_tag<'a, 'c>(
        &'a self,
        reader: &'a mut Reader<'c>,
        job: &'a TagJob,
    ) -> Result<FoundTag<'a, 'c>, Error> {
        let mut seen = BTreeSet::new();
        let found = reader.tag_among(job.epc.as_deref(), |tag| _ = seen.insert(tag.epc)).await;
        let tag = found.map_err(|trouble| self.explain_tag(trouble, job, &seen))?;
        if tag.may_share_epc() {
            let doubt = format!("the reader reports {} more than once, so several tags may share it", tag.epc());
            if job.action.is_irreversible() && !job.allows_shared_epc {
                let remedy =
                    format!("keep only one in reach, or give `{}`", self.front.terms().switch("allow_shared_epc"));
                return Err(Error::new(Cause::SharedEpc, format!("{doubt}; {remedy}")));
            }
            self.front.warn(&format!("{doubt}; any one of them may answer"));
        }
        Ok(FoundTag { connector: self, job, tag, seen })
    }
}

impl FoundTag<'_, '_> {
    /// Its EPC.
    pub fn epc(&self) -> Epc {
        self.tag.epc()
    }

    /// Does the job. Once `stop` is set, the request under way is the last, but for putting the selection back.
    pub async fn carry_out(self, stop: &AtomicBool) -> Result<Done, Error> {
        let Self { connector, job, tag, seen } = self;
        let (old, password) = (tag.epc(), job.password.unwrap_or(0));
        let mut tag = tag.with_stop(stop).with_password(password);
        let mut done = Done { epc: old, data: vec![0; 2 * job.words_to_read(connector, &old)?], ..Done::default() };
        let failed = |trouble| connector.explain_tag(trouble, job, &seen).between(&format!("tag {old}: "), "");
        let outcome = match &job.action {
            TagAction::Read { bank, start, .. } => tag.read(*bank, *start, &mut done.data).await,
            TagAction::Write { bank, start, data } => tag.write(*bank, *start, data).await,
            TagAction::SetEpc(new) => {
                tag.set_epc(new).await.map(|old| done.is_old_epc_in_reach = old == OldEpc::StillInReach)
            }
            TagAction::SetPassword(kind, new) => tag.set_password(*kind, *new).await,
            TagAction::Lock(area, lock) => tag.lock(*area, *lock).await,
            TagAction::Kill => return tag.kill(password).await.map(|()| done).map_err(failed),
        };
        outcome.map_err(failed)?;
        done.epc = tag.epc();
        let was_taken = matches!(job.action, TagAction::SetEpc(_)) && done.epc != old && seen.contains(&done.epc);
        match (was_taken, done.is_old_epc_in_reach) {
            (true, true) => {
                let text = "both EPCs were in reach before and still are, so the change is not confirmed";
                return Err(Error::new(Cause::Unconfirmed, text));
            }
            (true, false) => connector.front.warn("another tag in reach has the new EPC too"),
            (false, true) => connector
                .front
                .warn(&format!("the old EPC {old} is still there, so more than one tag had it; only one was changed")),
            (false, false) => {}
        }
        Ok(done)
    }
}
