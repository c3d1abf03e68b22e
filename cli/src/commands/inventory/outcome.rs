//! What an inventory has met, and whether its list of tags can be trusted.

use anyhow::{Result, bail};

use super::report::Report;
use crate::failure::warn;
use crate::hints::Reading;
use crate::live::Connector;
use crate::show::count;

#[derive(Default)]
pub struct Outcome {
    /// Whether a request has gone that wanted an answer.
    pub has_asked: bool,
    /// The sound frames that came after any ping. Bytes are no proof of a reader.
    pub frames: u64,
    /// The frames that did not fit, or held something that is no EPC.
    pub misfits: u64,
    /// The replies and items that reported a failure.
    pub failures: u64,
}

impl Outcome {
    /// Fails if an empty result does not mean that there were no tags.
    pub fn judge(&self, connector: &Connector, report: &mut Report) -> Result<()> {
        let heard = connector.traffic().latest().heard();
        if self.has_asked && self.frames == 0 {
            let advice = connector.unanswered(&connector.traffic().latest().since_request());
            let check = if heard.bytes == 0 { "; check the port, the baud rate and the model" } else { "" };
            bail!([&[format!("no answer came{check}")], &advice[..]].concat().join("\n"));
        }
        connector.better_setting().into_iter().for_each(|hint| report.warn_once(hint));
        if report.reads() == 0 && heard.bytes > 0 {
            let own = Reading::of(connector.engine(), &heard);
            if let Some(cause) = connector.cause(&heard, &own) {
                let came = if self.frames > 0 { "frames came, and none was a tag" } else { "bytes came, but no tag" };
                report.aside(warn, &format!("{came}; {cause}"));
            } else if self.misfits == 0
                && Reading::of(connector.engine(), &connector.traffic().latest()).tally.share() < 0.5
            {
                report.aside(warn, "frames came, and none was a tag; most fit no message, so check the model");
            }
        }
        let misfits = format!("{} did not fit the definition", count(self.misfits, "frame"));
        match (self.misfits, report.reads()) {
            (0, _) => {}
            (_, 0) => bail!("no tag was read, and {misfits}; check the model and its settings"),
            _ => report.aside(warn, &format!("{misfits}, so reads may be missing")),
        }
        if self.failures > 0 {
            bail!("the reader reported a failure in {}", count(self.failures, "frame"));
        }
        Ok(())
    }
}
