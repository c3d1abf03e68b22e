//! Tells a dead reader from one that is busy with a long round.

use std::time::Duration;

use tagwire_codegen::interpret::{Interpreter, Request};
use tagwire_codegen::ir::FixedRequest;
use tagwire_runtime::blocking::{Reader, Transport};

use crate::live::{Connector, Trouble};

/// Where no request takes longer, the inventory's own requests show soon enough that the reader is dead.
const SHORT_ROUND: Duration = Duration::from_secs(2);
const LONGEST_WAIT: Duration = Duration::from_secs(1);

/// The definition's harmless request, if it is needed.
pub fn request(connector: &Connector) -> Option<Request> {
    let (engine, model) = (connector.engine(), connector.engine().model());
    let timeout = |order: &FixedRequest| {
        connector.timeout().or(model.commands[order.command].timeout).unwrap_or(model.link.timeout)
    };
    let is_long = model.inventory.start.iter().chain(&model.inventory.round).any(|order| timeout(order) > SHORT_ROUND);
    let ping = model.inventory.ping.as_ref().filter(|_| is_long && !connector.is_passive())?;
    Some(engine.request(ping.command, ping.value.clone()))
}

/// Sends it. Any answer will do, and tags that come meanwhile are kept for the inventory.
pub fn send(
    connector: &Connector,
    reader: &mut Reader<Interpreter, impl Transport<Error = std::io::Error>>,
    request: &Request,
) -> Result<(), Trouble> {
    reader.set_timeout(Some(LONGEST_WAIT));
    let outcome = reader.send(request).and_then(|mut exchange| exchange.next_part().map(drop));
    reader.set_timeout(connector.timeout());
    match outcome {
        Err(Trouble::Refused { .. } | Trouble::Misfit { .. }) => Ok(()),
        other => other,
    }
}
