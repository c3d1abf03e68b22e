//! The thread that owns a reader's port, and does one job after another.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, SystemTime};

use crossbeam_channel::{Receiver, RecvTimeoutError};
use tagwire_dynamic::Model;
use tagwire_dynamic::live::{self, Change, Connector, FrontEnd, Inventory, Options, Reader, Watcher, Wish};
use tagwire_dynamic::runtime::TagRead;

use crate::errors::{Fault, PortError, usage};
use crate::front::Front;
use crate::task::Outlet;
use crate::values::Sighting;

pub type Job = Box<dyn FnOnce(&Connector, &mut Reader, &mut Outlet) -> Result<(), Fault> + Send>;

pub enum Order {
    Job(Job, Outlet),
    Inventory(Inventory, Outlet),
    Close(Outlet),
    /// The wishes for an inventory have changed.
    Wake,
}

/// Opens the port, and then follows orders until it is closed.
pub fn work(front: Arc<Front>, model: Model, options: Options, opened: Outlet, orders: &Receiver<Order>) {
    let connector = match Connector::new(front.clone(), model, options) {
        Ok(connector) => connector,
        Err(error) => return opened.end(Err(error)),
    };
    let mut reader = match connector.open() {
        Ok(reader) => Some(reader),
        Err(error) => return opened.end(Err(error)),
    };
    opened.end(Ok::<_, Fault>(()));
    let mut inbox = Inbox { orders, waiting: VecDeque::new(), is_abandoned: false };
    let closed = loop {
        match inbox.waiting.pop_front().or_else(|| orders.recv().ok()) {
            Some(Order::Job(job, outlet)) => match reader.take().map_or_else(|| connector.open(), Ok) {
                Ok(open) => run(job, outlet, &connector, reader.insert(open)),
                Err(error) => outlet.end(Err(error)),
            },
            Some(Order::Inventory(inventory, outlet)) => {
                let mut feed = Feed { connector: &connector, inbox: &mut inbox, outlet };
                let outcome = connector.inventory(&mut reader, &inventory, &mut feed);
                feed.end(outcome, &front);
            }
            Some(Order::Close(outlet)) => break Some(outlet),
            Some(Order::Wake) => {}
            None => break None,
        }
    };
    drop(reader);
    let outcome = connector.finish();
    if let Some(outlet) = closed {
        outlet.end(outcome);
    }
}

fn run(job: Job, mut outlet: Outlet, connector: &Connector, reader: &mut Reader) {
    let outcome = if outlet.is_cancelled() { Ok(()) } else { job(connector, reader, &mut outlet) };
    outlet.end(outcome);
}

/// The orders that come during an inventory.
struct Inbox<'a> {
    orders: &'a Receiver<Order>,
    waiting: VecDeque<Order>,
    /// Whether no more can come.
    is_abandoned: bool,
}

impl Inbox<'_> {
    fn receive(&mut self, wait: Duration) {
        let first = self.orders.recv_timeout(wait);
        self.is_abandoned = matches!(first, Err(RecvTimeoutError::Disconnected));
        let all = first.into_iter().chain(self.orders.try_iter());
        self.waiting.extend(all.filter(|order| !matches!(order, Order::Wake)));
    }
}

/// Gives an inventory's tags to Python, one for each that it asks for, and lets jobs in between.
struct Feed<'a, 'o> {
    connector: &'a Connector,
    inbox: &'a mut Inbox<'o>,
    outlet: Outlet,
}

impl Feed<'_, '_> {
    fn wish_now(&self) -> Wish {
        match self.inbox.waiting.front() {
            _ if self.outlet.is_cancelled() || self.inbox.is_abandoned => Wish::Quit,
            Some(Order::Job(..)) => Wish::Pause,
            Some(_) => Wish::Quit,
            None if self.outlet.is_awaited() => Wish::Read,
            None if self.outlet.flags.is_resting.load(SeqCst) => Wish::Pause,
            None => Wish::Hold,
        }
    }

    fn end(self, outcome: Result<(), live::Error>, front: &Front) {
        let is_replaced = matches!(self.inbox.waiting.front(), Some(Order::Inventory(..)));
        match outcome {
            Err(error) if !self.outlet.is_heard() => front.warn(&format!("after an inventory was left: {error}")),
            Ok(()) if is_replaced && !self.outlet.is_cancelled() => {
                self.outlet.end(Err(usage("another inventory has begun on this reader, and has ended this one")));
            }
            outcome => self.outlet.end(outcome),
        }
    }
}

impl Watcher for Feed<'_, '_> {
    fn wish(&mut self, wait: Duration) -> Wish {
        self.inbox.receive(Duration::ZERO);
        if self.wish_now() == Wish::Hold {
            self.inbox.receive(wait);
        }
        self.wish_now()
    }

    fn tag(&mut self, tag: TagRead, change: Option<Change>) {
        let time = SystemTime::UNIX_EPOCH.elapsed().ok().map(|time| time.as_secs_f64());
        self.outlet.give(Sighting { tag, time, change });
    }

    fn paused(&mut self, mut reader: Option<&mut Reader>) {
        while matches!(self.wish_now(), Wish::Pause | Wish::Hold) {
            match (self.inbox.waiting.pop_front(), &mut reader) {
                (Some(Order::Job(job, outlet)), Some(reader)) => run(job, outlet, self.connector, reader),
                (Some(Order::Job(_, outlet)), None) => {
                    outlet.end(Err(PortError::new_err("the reader is gone, and the inventory is waiting for it")));
                }
                _ => self.inbox.receive(Duration::MAX),
            }
        }
    }
}
