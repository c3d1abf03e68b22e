//! Tells a dead reader from one that is busy with a long round.

use std::time::Duration;

use crate::Request;
use crate::describe::Inventory;
use crate::live::{Connector, Reader, Trouble};

/// Where no request takes longer, the inventory's own requests show soon enough that the reader is dead.
const SHORT_ROUND: Duration = Duration::from_secs(2);
const LONGEST_WAIT: Duration = Duration::from_secs(1);

/// The definition's harmless request, if it is needed.
pub fn request(connector: &Connector, steps: &Inventory) -> Option<Request> {
    let mut timeouts =
        steps.start.iter().chain(&steps.round).map(|step| connector.options.timeout.unwrap_or(step.timeout));
    let is_long = timeouts.any(|timeout| timeout > SHORT_ROUND);
    connector.model().ping().filter(|_| is_long)
}

/// Sends it. Any answer will do, and tags that come meanwhile are kept for the inventory.
pub async fn send(connector: &Connector, reader: &mut Reader<'_>, request: &Request) -> Result<(), Trouble> {
    reader.set_timeout(Some(LONGEST_WAIT));
    let outcome = async { reader.send(request).await?.next_part().await.map(drop) }.await;
    reader.set_timeout(connector.options.timeout);
    match outcome {
        Err(Trouble::Refused { .. } | Trouble::Misfit { .. }) => Ok(()),
        other => other,
    }
}
