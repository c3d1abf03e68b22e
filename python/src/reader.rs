//! What can be done with a reader, as jobs for its worker.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use crossbeam_channel::Sender;
use pyo3::prelude::*;
use tagwire_dynamic::config::Wishes;
use tagwire_dynamic::live::{self, Connector, Inventory, Operation, TagJob, Trouble};
use tagwire_dynamic::runtime::access::Bank;
use tagwire_dynamic::runtime::client::Part;
use tagwire_dynamic::{self as dynamic, Request};

use crate::config::{Configuration, Switches};
use crate::errors::{Fault, mistake, usage};
use crate::front::Front;
use crate::message::Message;
use crate::model::{Model, request};
use crate::ports::{Line, options};
use crate::tag::Asked;
use crate::task::{Outlet, Process, Task, spawn};
use crate::values::{Given, assignments};
use crate::worker::{Order, work};

fn seconds(time: f64) -> Duration {
    Duration::try_from_secs_f64(time).unwrap_or(Duration::MAX)
}

#[pyclass(frozen, module = "tagwire._native")]
pub struct Reader {
    model: dynamic::Model,
    front: Arc<Front>,
    orders: Sender<Order>,
    process: Process,
}

impl Reader {
    fn order(&self, order: impl FnOnce(Outlet) -> Order) -> PyResult<Task> {
        self.process.check()?;
        let (task, outlet) = Task::new(&self.front);
        // If the worker has gone, the task says so.
        let _ = self.orders.send(order(outlet));
        Ok(task)
    }

    /// A job whose wait for the reader ends when it is cancelled.
    fn job(
        &self,
        job: impl FnOnce(&Connector, &mut live::Reader, &mut Outlet) -> Result<(), Fault> + Send + 'static,
    ) -> PyResult<Task> {
        let front = self.front.clone();
        let job = move |connector: &Connector, reader: &mut live::Reader, outlet: &mut Outlet| {
            front.until(&outlet.flags.is_cancelled.clone(), || job(connector, reader, outlet))
        };
        self.order(|outlet| Order::Job(Box::new(job), outlet))
    }
}

#[pymethods]
impl Reader {
    /// The task ends once the port is open.
    #[staticmethod]
    fn open(
        model: &Model,
        line: Line,
        timeout: Option<f64>,
        echo: bool,
        record: Option<PathBuf>,
    ) -> PyResult<(Self, Task)> {
        let (front, mut options, (orders, inbox)) = (Front::new(), options(line), crossbeam_channel::unbounded());
        (options.timeout, options.echo, options.record) = (timeout.map(seconds), echo, record);
        let (task, outlet) = Task::new(&front);
        let reader = Self { model: model.0.clone(), front: front.clone(), orders, process: Process::current() };
        let model = model.0.clone();
        spawn(move || work(front, model, options, outlet, &inbox))?;
        Ok((reader, task))
    }

    /// In a `hurry`, the jobs before it are interrupted.
    fn close(&self, hurry: bool) -> PyResult<Task> {
        self.front.is_hurried.store(hurry, Ordering::SeqCst);
        self.order(Order::Close)
    }

    fn send(&self, py: Python, command: &str, fields: Given, force: bool, yes: bool) -> PyResult<Task> {
        let request = request(py, &self.model, command, fields, force)?;
        if request.is_irreversible() && !yes {
            return Err(lacks_consent(&format!("`{command}`")));
        }
        self.job(move |connector, reader, outlet| send(connector, reader, &request, outlet))
    }

    fn event(&self, timeout: f64) -> PyResult<Task> {
        self.job(move |connector, reader, outlet| {
            let event = reader.event(seconds(timeout)).map_err(|trouble| connector.explain(trouble))?;
            event.into_iter().for_each(|event| outlet.give(Message::from(event)));
            Ok(())
        })
    }

    fn inventory(
        &self,
        rounds: Option<u64>,
        duration: Option<f64>,
        presence: Option<f64>,
        passive: bool,
        reconnect: bool,
    ) -> PyResult<Task> {
        let (mut inventory, orders) = (Inventory::default(), self.orders.clone());
        (inventory.rounds, inventory.duration, inventory.presence) =
            (rounds, duration.map(seconds), presence.map(seconds));
        (inventory.is_passive, inventory.reconnects, inventory.stays_open) = (passive, reconnect, true);
        Ok(self.order(|outlet| Order::Inventory(inventory, outlet))?.on_demand(move || drop(orders.send(Order::Wake))))
    }

    /// Gives the EPC of the tag.
    fn find_tag(&self, epc: Option<Vec<u8>>, password: Option<u32>, force: bool) -> PyResult<Task> {
        let mut job = TagJob::new(Operation::Read { bank: Bank::Epc, start: 0, words: None });
        (job.epc, job.password) = (epc, password);
        let find = move |connector: &Connector, reader: &mut live::Reader, outlet: &mut Outlet| {
            connector.check_job(&job)?;
            job.epc.iter().filter(|_| !force).try_for_each(|epc| connector.check_epc(epc))?;
            outlet.give(connector.find_tag(reader, &job)?.epc().to_vec());
            Ok(())
        };
        self.order(|outlet| Order::Job(Box::new(find), outlet))
    }

    /// Gives the tag's EPC afterwards, and what was read. Cancelling it lets it put the reader's selection back.
    fn access(&self, asked: Asked, epc: Vec<u8>, password: Option<u32>, force: bool, yes: bool) -> PyResult<Task> {
        let mut job = TagJob::new(asked.operation()?);
        (job.epc, job.password, job.is_forced) = (Some(epc), password, force);
        let access = move |connector: &Connector, reader: &mut live::Reader, outlet: &mut Outlet| {
            connector.check_job(&job)?;
            if job.operation.is_irreversible() && !yes {
                return Err(lacks_consent("this").into());
            }
            let done = connector.find_tag(reader, &job)?.carry_out(&outlet.flags.is_cancelled)?;
            outlet.give((done.epc.to_vec(), done.data));
            Ok(())
        };
        self.order(|outlet| Order::Job(Box::new(access), outlet))
    }

    fn config(&self) -> PyResult<Task> {
        self.job(|connector, reader, outlet| {
            connector.check_config(false)?;
            let configuration = connector.read_config(reader)?;
            connector.tell_missing(&configuration);
            outlet.give(Configuration(configuration));
            Ok(())
        })
    }

    /// Gives each change: its name, and its old and new value for people.
    fn configure(&self, values: Given, load: Option<PathBuf>, switches: Switches) -> PyResult<Task> {
        let Switches { with_line, store, dry_run, force } = switches;
        let (wishes, values) = (Wishes::new(&self.model).with_line(with_line).with_force(force), assignments(values)?);
        self.job(move |connector, reader, outlet| {
            connector.check_config(store)?;
            let wishes = load.iter().try_fold(wishes, Wishes::with_file).and_then(|own| own.with_words(values));
            let wishes = wishes.map_err(mistake)?;
            let mut plan = connector.read_config(reader)?.plan(&wishes).map_err(mistake)?;
            connector.tell_left_out(&plan);
            if !dry_run {
                connector.change_config(reader, &mut plan, store)?;
            }
            plan.edits
                .into_iter()
                .flat_map(|edit| edit.changes)
                .for_each(|own| outlet.give((own.name, own.from, own.to)));
            Ok(())
        })
    }

    /// Gives how many bytes have been accepted, after each chunk.
    fn upload(&self, image: Vec<u8>, yes: bool) -> PyResult<Task> {
        self.job(move |connector, reader, outlet| {
            if connector.check_upload()?.is_irreversible && !yes {
                return Err(lacks_consent("an upload").into());
            }
            Ok(connector.upload(reader, &image, |accepted| outlet.give(accepted))?)
        })
    }
}

fn lacks_consent(action: &str) -> PyErr {
    usage(format!("{action} can't be undone; add `yes=True` to go ahead"))
}

/// Gives each part of the answer. An item that does not fit, or reports a failure, fails it only at its end.
fn send(connector: &Connector, reader: &mut live::Reader, request: &Request, outlet: &mut Outlet) -> Result<(), Fault> {
    let (mut judge, mut failure) = (connector.judge(reader, request), None);
    let outcome = reader.send(request).and_then(|mut exchange| {
        loop {
            let message = match exchange.next_part() {
                Ok(Some(Part::Item(message) | Part::Reply(Some(message)))) => message,
                Ok(Some(Part::Interim(report))) => report.message().clone(),
                Ok(Some(Part::Reply(None)) | None) => return Ok(()),
                Err(Trouble::Misfit { problem, .. })
                    if request.has_items() && dynamic::Lack::of(&problem).is_none() =>
                {
                    judge.misfit();
                    continue;
                }
                Err(trouble) => return Err(trouble),
            };
            if judge.message(&message).is_some() {
                failure = failure.or(message.failure());
            }
            outlet.give(Message::from(message));
        }
    });
    let failure = failure.filter(|_| outcome.is_ok());
    judge.finish(reader, outcome).map_err(|error| match failure {
        Some(failure) => Fault::Failed(error, failure),
        None => error.into(),
    })
}
