//! What an inventory has met, and whether its list of tags can be trusted.

use super::report::Report;
use crate::diagnose::{Reading, better_settings};
use crate::live::{Cause, Connector, Error};
use crate::text::count;

#[derive(Default)]
pub struct Outcome {
    /// Whether a request has gone that wanted an answer.
    pub has_asked: bool,
    /// The sound frames that came after any ping. Bytes are no proof of a reader.
    pub frames: u64,
    /// The frames that did not fit, or held something that is no EPC.
    pub misfits: u64,
    /// Whether a request has ended well.
    pub is_answered: bool,
    /// Whether a round has.
    pub has_ended_round: bool,
    /// Whether the inventory ended within a request that then never did.
    pub has_lost_round: bool,
    /// The replies and items that reported a failure.
    pub failures: u64,
}

impl Outcome {
    /// Fails if an empty result does not mean that there were no tags.
    pub fn judge(&self, connector: &Connector, report: &mut Report) -> Result<(), Error> {
        let latest = connector.traffic.latest();
        let heard = latest.heard();
        let own = Reading::of(connector.model(), &heard);
        let has_others = own.tally.explained_bytes > 0 && connector.model().can_tell_noise();
        let has_messages = self.is_answered || report.reads + self.misfits > 0 || has_others;
        if self.has_asked && (self.frames == 0 || !has_messages) {
            let check = if heard.is_empty() { "; check the port, the baud rate and the model" } else { "" };
            return Err(unanswered(connector, format!("no answer came{check}")));
        }
        let whole = Reading::validated(connector.model(), &latest);
        let setting = connector.front.terms().better(&better_settings(connector.model(), &latest, &whole));
        setting.into_iter().chain(whole.breach).for_each(|hint| report.warn_once(hint));
        if report.reads == 0 && !heard.is_empty() {
            if self.frames == 0 && own.tags > 0 {
                report.warn(&format!("tags came, but from another address; check `{}`", connector.option("address")));
            } else if let Some(cause) = connector.cause(&heard, &own) {
                let came = if self.frames > 0 { "frames came, and none was a tag" } else { "bytes came, but no tag" };
                report.warn(&format!("{came}; {cause}"));
            } else if self.misfits == 0 && whole.tally.share() < 0.5 {
                report.warn("frames came, and none was a tag; most fit no message, so check the model");
            }
        }
        let misfits = format!("{} did not fit the definition", count(self.misfits, "frame"));
        match (self.misfits, report.reads) {
            (0, _) => {}
            (_, 0) => {
                let text = format!("no tag was read, and {misfits}; check the model and its settings");
                return Err(Error::new(Cause::Answer, text));
            }
            _ => report.warn(&format!("{misfits}, so reads may be missing")),
        }
        if self.has_lost_round && !self.has_ended_round && report.reads == 0 {
            return Err(unanswered(connector, "no round was answered".to_owned()));
        }
        if self.failures > 0 {
            let text = format!("the reader reported a failure in {}", count(self.failures, "frame"));
            return Err(Error::new(Cause::Answer, text));
        }
        Ok(())
    }
}

/// The failure, with why no answer may have come.
fn unanswered(connector: &Connector, failure: String) -> Error {
    Error::new(Cause::Silence, [vec![failure], connector.unanswered()].concat().join("\n"))
}
