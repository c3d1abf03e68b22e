//! Gives an inventory's tags to Python, one for each that it asks for, and lets other jobs in between.

use std::time::{Duration, Instant, SystemTime};

use tagwire_dynamic::live::{self, Demand, Passage, Reader, Watcher};
use tagwire_dynamic::runtime::TagRead;

use crate::errors::usage;
use crate::task::Outlet;
use crate::values::Sighting;
use crate::worker::{Order, Worker};

/// How long other threads' jobs wait for an inventory to find a tag. Without a turn, they could starve it.
const TURN: Duration = Duration::from_millis(250);

pub struct Feed<'w, 'c> {
    worker: &'w mut Worker<'c>,
    outlet: Outlet,
    /// When its turn began, if no tag has come since.
    turn: Option<Instant>,
}

impl<'w, 'c> Feed<'w, 'c> {
    pub fn new(worker: &'w mut Worker<'c>, outlet: Outlet) -> Self {
        Self { worker, outlet, turn: Some(Instant::now()) }
    }

    fn demand_now(&self) -> Demand {
        let (is_awaited, has_turn) = (self.outlet.is_awaited(), self.turn.is_some_and(|turn| turn.elapsed() < TURN));
        match self.worker.waiting.front() {
            _ if self.outlet.is_cancelled() || self.worker.is_abandoned => Demand::Quit,
            Some(Order::Job(..)) if is_awaited && has_turn => Demand::Read,
            Some(Order::Job(..)) => Demand::Pause,
            Some(_) => Demand::Quit,
            None if is_awaited => Demand::Read,
            None if self.outlet.is_resting() => Demand::Pause,
            None => Demand::Hold,
        }
    }

    pub fn end(self, outcome: Result<(), live::Error>) {
        let is_replaced = matches!(self.worker.waiting.front(), Some(Order::Inventory(..)));
        if outcome.is_ok() && is_replaced && !self.outlet.is_cancelled() {
            self.outlet.end(Err(usage("another inventory has begun on this reader, and has ended this one")));
        } else {
            self.outlet.end(outcome);
        }
    }
}

impl Watcher for Feed<'_, '_> {
    fn demand(&mut self, wait: Duration) -> Demand {
        self.worker.receive(Duration::ZERO);
        if self.demand_now() == Demand::Hold {
            self.worker.receive(wait);
        }
        self.demand_now()
    }

    fn tag(&mut self, tag: TagRead, change: Option<Passage>) {
        let time = SystemTime::UNIX_EPOCH.elapsed().ok().map(|time| time.as_secs_f64());
        self.turn = None;
        self.outlet.give(Sighting { tag, time, change });
    }

    fn paused(&mut self, mut lent: Option<&mut Reader>) {
        // While the inventory waits for a lost reader, a job tries the port by itself.
        let mut own = None;
        self.turn = None;
        while matches!(self.demand_now(), Demand::Pause | Demand::Hold) {
            match (self.worker.waiting.pop_front(), &mut lent) {
                (Some(Order::Job(job, outlet)), Some(reader)) => self.worker.run(job, outlet, reader),
                (Some(Order::Job(job, outlet)), None) => self.worker.open_and_run(job, outlet, &mut own),
                _ => self.worker.receive(Duration::MAX),
            }
            self.turn = Some(Instant::now());
        }
    }
}
