//! The thread that owns a reader's port, and does one job after another.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};
use pollster::FutureExt;
use tagwire_dynamic::Model;
use tagwire_dynamic::live::{Connector, FrontEnd, InventoryOptions, Options, Reader};

use crate::errors::Fault;
use crate::events::Backlog;
use crate::feed::Feed;
use crate::front::{Front, OnCancel};
use crate::task::Outlet;

/// How often the port is read between jobs, and so how old an inventory's first read can be.
const IDLE_LOOK: Duration = Duration::from_millis(250);

pub trait Work: FnOnce(&Connector, &mut Reader, &mut Outlet) -> Result<(), Fault> + Send + 'static {}

impl<T: FnOnce(&Connector, &mut Reader, &mut Outlet) -> Result<(), Fault> + Send + 'static> Work for T {}

pub struct Job(pub Box<dyn Work>, pub OnCancel);

pub enum Order {
    Job(Job, Outlet),
    Inventory(InventoryOptions, Outlet),
    Close(Outlet),
    /// What Python wants of an inventory has changed.
    Wake,
}

/// What the worker shares with Python's end.
#[derive(Clone)]
pub struct Shared {
    pub front: Arc<Front>,
    pub backlog: Backlog,
}

pub struct Worker<'c> {
    connector: &'c Connector,
    shared: Shared,
    orders: Receiver<Order>,
    pub waiting: VecDeque<Order>,
    /// Whether no more orders can come.
    pub is_abandoned: bool,
}

/// Opens the port, and then follows orders until it is closed.
pub fn work(shared: Shared, model: Model, options: Options, opened: Outlet, orders: Receiver<Order>) {
    let connector = match Connector::new(shared.front.clone(), model, options) {
        Ok(connector) => connector,
        Err(error) => return opened.end(Err(error)),
    };
    let reader = match connector.open() {
        Ok(reader) => reader,
        Err(error) => return opened.end(Err(error)),
    };
    opened.end(Ok::<_, Fault>(()));
    let worker = Worker { connector: &connector, shared, orders, waiting: VecDeque::new(), is_abandoned: false };
    if let Some(closed) = worker.serve(Some(reader)) {
        closed.end(connector.finish());
    }
}

impl<'c> Worker<'c> {
    /// Returns who waits for the port to close.
    fn serve(mut self, mut reader: Option<Reader<'c>>) -> Option<Outlet> {
        let mut looked = Instant::now();
        while !(self.is_abandoned && self.waiting.is_empty()) {
            if looked.elapsed() >= IDLE_LOOK {
                reader.iter_mut().for_each(|reader| self.shared.backlog.collect(self.connector, reader));
                looked = Instant::now();
            }
            match self.waiting.pop_front() {
                Some(Order::Job(job, outlet)) => self.open_and_run(job, outlet, &mut reader),
                Some(Order::Inventory(_, outlet)) if let Err(fault) = self.shared.backlog.check_greeting() => {
                    outlet.end(Err(fault));
                }
                Some(Order::Inventory(inventory, outlet)) => {
                    let (connector, mut feed) = (self.connector, Feed::new(&mut self, outlet));
                    let outcome = connector.inventory(&mut reader, &inventory, &mut feed).block_on();
                    feed.end(outcome);
                }
                Some(Order::Close(outlet)) => return Some(outlet),
                Some(Order::Wake) | None => self.receive(IDLE_LOOK.saturating_sub(looked.elapsed())),
            }
        }
        None
    }

    pub fn receive(&mut self, wait: Duration) {
        let first = self.orders.recv_timeout(wait);
        self.is_abandoned = matches!(first, Err(RecvTimeoutError::Disconnected));
        let all = first.into_iter().chain(self.orders.try_iter());
        self.waiting.extend(all.filter(|order| !matches!(order, Order::Wake)));
    }

    pub fn open_and_run(&self, job: Job, outlet: Outlet, reader: &mut Option<Reader<'c>>) {
        match self.connector.open_in(reader) {
            Ok(reader) => self.run(job, outlet, reader),
            Err(error) => outlet.end(Err(error)),
        }
    }

    /// A job that was cancelled before its turn sends nothing, and its task says that the reader is closed.
    pub fn run(&self, Job(work, on_cancel): Job, mut outlet: Outlet, reader: &mut Reader) {
        let Shared { front, backlog } = &self.shared;
        let outcome = front.until(outlet.cancellation(), on_cancel, || {
            backlog.check_greeting().and_then(|()| work(self.connector, reader, &mut outlet))
        });
        match outcome {
            // Its error would only say that it was interrupted.
            Some(Err(_)) if on_cancel == OnCancel::Interrupt && outlet.is_cancelled() => {}
            Some(Err(Fault::Live(error))) if on_cancel == OnCancel::Report && outlet.is_cancelled() => {
                front.warn(&error.to_string());
            }
            Some(outcome) => outlet.end(outcome),
            None => {}
        }
    }
}
