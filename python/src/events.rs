//! The events that come while a reader is idle.
//!
//! Left in the port, they would pass for fresh reads in the next inventory, and keepalives would go unanswered.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pollster::FutureExt;
use tagwire_dynamic::live::{Connector, Reader, Trouble};

use crate::errors::Fault;
use crate::message::Message;

/// How many events are kept. The oldest make room.
const MOST_EVENTS: usize = 4096;

#[derive(Clone, Default)]
pub struct Backlog(Arc<Mutex<Kept>>);

#[derive(Default)]
struct Kept {
    events: VecDeque<Result<Message, Fault>>,
    lost: usize,
    /// A greeting that has refused us. The next job would only find the connection closed.
    turned_away: Option<Fault>,
}

impl Backlog {
    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes all that has come.
    pub fn collect(&self, connector: &Connector, reader: &mut Reader) {
        let mut kept = self.kept();
        for _ in 0..MOST_EVENTS {
            let event = match reader.event(Duration::ZERO).block_on() {
                Ok(Some(event)) => Ok(event.into()),
                // The next job meets those again.
                Ok(None) | Err(Trouble::Closed | Trouble::Io(_)) => return,
                Err(trouble @ Trouble::TurnedAway(_)) => {
                    return kept.turned_away = Some(connector.explain(trouble).into());
                }
                Err(trouble) => Err(connector.explain(trouble).into()),
            };
            kept.events.push_back(event);
            if kept.events.len() > MOST_EVENTS {
                kept.events.pop_front();
                kept.lost += 1;
            }
        }
    }

    pub fn check_greeting(&self) -> Result<(), Fault> {
        self.kept().turned_away.take().map_or(Ok(()), Err)
    }

    /// The oldest event, or else the next to come within `timeout`.
    pub fn next(
        &self,
        connector: &Connector,
        reader: &mut Reader,
        timeout: Duration,
    ) -> Result<Option<Message>, Fault> {
        let mut kept = self.kept();
        let outcome = match std::mem::take(&mut kept.lost) {
            0 if !kept.events.is_empty() => return kept.events.pop_front().transpose(),
            0 => reader.event(timeout).block_on(),
            lost => Err(Trouble::EventsLost(lost)),
        };
        Ok(outcome.map_err(|trouble| connector.explain(trouble))?.map(Message::from))
    }
}
