//! Asks whether a reader is of the model that we take it for.

use super::drive::Drive;
use super::halt::ready;
use super::poll::Heard;
use super::{Error, Next, Wait};
use crate::Probe;

pub(crate) async fn probe<M: Probe, D: Drive<M>>(reader: &mut D) -> Result<bool, Error<M, D::Io>> {
    let mut is_known = false;
    let outcome = if reader.model().question().is_some() {
        let asked = reader.ask(|connection, failure| {
            let Some(request) = connection.model().question() else { return Ok(Next::Ready(())) };
            connection.poll_answer(&request, failure, |model, frame| is_known = model.recognizes(frame))
        });
        asked.await
    } else if reader.model().greets() {
        let timeout = reader.connection().timeout();
        let mut wait = Wait::new(timeout.into(), reader.now());
        let greeted = reader.drive(|connection| {
            while connection.awaits_greeting() {
                let Some(heard) = ready!(connection.listen(&mut wait)?) else { return Ok(Next::Ready(())) };
                if heard == Heard::Event {
                    connection.keep();
                }
            }
            is_known = true;
            Ok(Next::Ready(()))
        });
        greeted.await
    } else {
        Err(Error::Unsupported("a request to probe with"))
    };
    match outcome {
        Ok(()) => Ok(is_known),
        Err(Error::TurnedAway(_)) => Ok(true),
        Err(error @ (Error::Closed | Error::Io(_) | Error::Encode(_) | Error::Unsupported(_))) => Err(error),
        Err(_) => Ok(false),
    }
}
