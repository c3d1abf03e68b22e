//! What can be done with a reader, as jobs for its worker.

use std::path::PathBuf;
use std::time::Duration;

use crossbeam_channel::Sender;
use pollster::FutureExt;
use pyo3::prelude::*;
use tagwire_dynamic as dynamic;
use tagwire_dynamic::config::Wishes;
use tagwire_dynamic::live::{InventoryOptions, TagAction, TagJob};
use tagwire_dynamic::runtime::access::Bank;

use crate::config::{Configuration, Saved, Switches};
use crate::errors::{mistake, usage};
use crate::events::Backlog;
use crate::front::OnCancel::{Interrupt, Report, Tidy};
use crate::front::{Front, OnCancel};
use crate::message::Message;
use crate::model::{Model, request};
use crate::ports::{Line, options};
use crate::tag::Asked;
use crate::task::{Outlet, Process, Task, spawn};
use crate::values::{Given, assignments};
use crate::worker::{Job, Order, Shared, Work, work};

fn seconds(time: f64) -> Duration {
    Duration::try_from_secs_f64(time).unwrap_or(Duration::MAX)
}

#[pyclass(frozen, module = "tagwire._native")]
pub struct Reader {
    model: dynamic::Model,
    shared: Shared,
    orders: Sender<Order>,
    process: Process,
}

impl Reader {
    fn order(&self, order: impl FnOnce(Outlet) -> Order) -> PyResult<Task> {
        self.process.check()?;
        let (task, outlet) = Task::new(&self.shared.front);
        // If the worker has gone, the task says so.
        let _ = self.orders.send(order(outlet));
        Ok(task)
    }

    fn job(&self, on_cancel: OnCancel, work: impl Work) -> PyResult<Task> {
        self.order(|outlet| Order::Job(Job(Box::new(work), on_cancel), outlet))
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
        let (mut options, (orders, inbox)) = (options(line), crossbeam_channel::unbounded());
        (options.timeout, options.echo, options.record) = (timeout.map(seconds), echo, record);
        let (model, shared) = (model.0.clone(), Shared { front: Front::new(), backlog: Backlog::default() });
        let (task, outlet) = Task::new(&shared.front);
        let reader = Self { model: model.clone(), shared: shared.clone(), orders, process: Process::current() };
        spawn(move || work(shared, model, options, outlet, inbox))?;
        Ok((reader, task))
    }

    fn close(&self) -> PyResult<Task> {
        self.order(Order::Close)
    }

    /// Cancels the job under way, and all behind it.
    fn call_off(&self) -> PyResult<()> {
        self.process.check().map(|()| self.shared.front.call_off())
    }

    fn send(&self, py: Python, command: &str, fields: Given, force: bool, yes: bool) -> PyResult<Task> {
        let request = request(py, &self.model, command, fields, force)?;
        // The caller hears of this at once, and not only when it asks for the answer.
        self.model.encode(&request).map_err(|error| mistake(error.into()))?;
        if request.is_irreversible() && !yes {
            return Err(lacks_consent(&format!("`{command}`")));
        }
        self.job(Interrupt, move |connector, reader, outlet| {
            Ok(connector.call(reader, &request, |message| outlet.give(Message::from(message))).block_on()?)
        })
    }

    fn event(&self, timeout: f64) -> PyResult<Task> {
        let backlog = self.shared.backlog.clone();
        self.job(Interrupt, move |connector, reader, outlet| {
            backlog.next(connector, reader, seconds(timeout))?.into_iter().for_each(|event| outlet.give(event));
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
        let (mut inventory, orders) = (InventoryOptions::default(), self.orders.clone());
        (inventory.rounds, inventory.duration, inventory.presence) =
            (rounds, duration.map(seconds), presence.map(seconds));
        (inventory.is_passive, inventory.reconnects, inventory.stays_open) = (passive, reconnect, true);
        Ok(self.order(|outlet| Order::Inventory(inventory, outlet))?.on_demand(move || drop(orders.send(Order::Wake))))
    }

    /// Gives the EPC of the tag.
    fn find_tag(&self, epc: Option<Vec<u8>>, password: Option<u32>, force: bool) -> PyResult<Task> {
        let mut job = TagJob::new(TagAction::Read { bank: Bank::Epc, start: 0, words: None });
        (job.epc, job.password, job.is_forced) = (epc, password, force);
        self.job(Tidy, move |connector, reader, outlet| {
            connector.check_job(&job)?;
            outlet.give(connector.find_tag(reader, &job).block_on()?.epc().to_vec());
            Ok(())
        })
    }

    /// Gives the tag's EPC afterwards, and what was read. Cancelling it lets it put the reader's selection back.
    fn access(
        &self,
        asked: Asked,
        epc: Vec<u8>,
        password: Option<u32>,
        allow_shared_epc: bool,
        yes: bool,
    ) -> PyResult<Task> {
        let mut job = TagJob::new(asked.action()?);
        (job.epc, job.is_epc_reported, job.password, job.allows_shared_epc) =
            (Some(epc), true, password, allow_shared_epc);
        self.job(Tidy, move |connector, reader, outlet| {
            connector.check_job(&job)?;
            if job.action.is_irreversible() && !yes {
                return Err(lacks_consent("this").into());
            }
            let done = connector.find_tag(reader, &job).block_on()?.carry_out(&outlet.cancellation()).block_on()?;
            outlet.give((done.epc.to_vec(), done.data));
            Ok(())
        })
    }

    fn config(&self) -> PyResult<Task> {
        self.job(Interrupt, |connector, reader, outlet| {
            connector.check_config(false)?;
            let configuration = connector.read_config(reader).block_on()?;
            connector.tell_missing(&configuration);
            outlet.give(Configuration(configuration));
            Ok(())
        })
    }

    /// Gives each change: its name, and its old and new value for people.
    fn configure(&self, values: Given, load: Option<Saved>, switches: Switches) -> PyResult<Task> {
        let Switches { with_line, store, dry_run, force } = switches;
        let (wishes, values) = (Wishes::new(&self.model).with_line(with_line).with_force(force), assignments(values)?);
        self.job(Report, move |connector, reader, outlet| {
            connector.check_config(store)?;
            let wishes = load.into_iter().try_fold(wishes, Saved::add_to).and_then(|own| own.with_words(values));
            let wishes = wishes.map_err(mistake)?;
            let mut plan = connector.read_config(reader).block_on()?.plan(&wishes).map_err(mistake)?;
            connector.tell_left_out(&plan);
            if !dry_run {
                connector.change_config(reader, &mut plan, store).block_on()?;
            }
            plan.edits
                .into_iter()
                .flat_map(|edit| edit.changes)
                .for_each(|own| outlet.give((own.name, own.old, own.new)));
            Ok(())
        })
    }

    /// Gives how many bytes have been accepted, after each chunk, and goes on when the next is asked for.
    fn upload(&self, image: Vec<u8>, yes: bool) -> PyResult<Task> {
        self.job(Report, move |connector, reader, outlet| {
            if connector.check_upload()?.is_irreversible && !yes {
                return Err(lacks_consent("an upload").into());
            }
            let progress = |accepted| {
                outlet.give(accepted);
                outlet.keep_pace();
            };
            Ok(connector.upload(reader, &image, progress).block_on()?)
        })
    }
}

fn lacks_consent(action: &str) -> PyErr {
    usage(format!("{action} can't be undone; add `yes=True` to go ahead"))
}
