//! A simulated reader, served from a thread.

use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use tagwire_dynamic::live::FrontEnd;
use tagwire_dynamic::text::hex;
use tagwire_sim::{self as sim, Fault, Faults, Server, Tag};

use crate::errors::{PortError, usage};
use crate::front::Front;
use crate::model::Model;
use crate::task::Process;

/// The arguments of `tagwire.Simulator`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Setup {
    /// How many numbered tags there are, unless `tags` has lines.
    count: usize,
    tags: Vec<String>,
    /// `None` for a pty.
    listen: Option<String>,
    baud: Option<u32>,
    address: Option<u64>,
    streaming: bool,
    faults: Vec<String>,
    fault_rate: u8,
    seed: u64,
}

#[pyclass(frozen, module = "tagwire._native")]
pub struct Simulator {
    server: Mutex<Option<Server>>,
    #[pyo3(get)]
    port: String,
    front: Arc<Front>,
    reports_tags: bool,
    process: Process,
}

fn tag(line: &str) -> PyResult<Tag> {
    line.parse().map_err(|problem| usage(format!("the tag `{line}`: {problem}")))
}

fn serve(simulator: sim::Simulator, setup: &Setup) -> std::io::Result<Server> {
    match (&setup.listen, setup.baud) {
        (Some(address), _) => simulator.listen(address.strip_prefix("tcp://").unwrap_or(address)),
        #[cfg(unix)]
        (None, Some(baud)) => simulator.open_pty_at(baud),
        #[cfg(unix)]
        (None, None) => simulator.open_pty(),
        #[cfg(not(unix))]
        (None, _) => Err(std::io::Error::other("this system has no ptys")),
    }
}

#[pymethods]
impl Simulator {
    #[new]
    fn new(py: Python, model: &Model, setup: Setup) -> PyResult<Self> {
        let (front, inventory) = (Front::new(), model.0.describe().inventory);
        let faults = setup.faults.iter().map(|name| name.parse()).collect::<Result<Vec<Fault>, _>>().map_err(usage)?;
        let (faults, theirs) = (Faults::new(faults, setup.seed).with_rate(setup.fault_rate), front.clone());
        let mut simulator = sim::Simulator::new(&model.0).with_faults(faults).on_warning(move |text| theirs.warn(text));
        simulator = setup.address.into_iter().try_fold(simulator, sim::Simulator::with_address).map_err(usage)?;
        if setup.streaming {
            if inventory.as_ref().is_none_or(|inventory| !inventory.has_events) {
                return Err(usage(format!("{} reports no tags unasked", model.0.name())));
            }
            simulator = simulator.with_streaming(true);
        }
        simulator = match &setup.tags[..] {
            [] => simulator.with_numbered_tags(setup.count),
            lines => simulator.with_tags(lines.iter().map(|line| tag(line)).collect::<PyResult<Vec<_>>>()?),
        };
        if simulator.tags().len() < setup.count {
            return Err(usage(format!("this model's EPCs can number only {} tags", simulator.tags().len())));
        }
        inventory.iter().try_for_each(|_| simulator.check_tags()).map_err(usage)?;
        let server = py.detach(|| serve(simulator, &setup)).map_err(|error| {
            PortError::new_err(format!("can't serve on {}: {error}", setup.listen.as_deref().unwrap_or("a pty")))
        })?;
        let (port, server) = (server.port().to_owned(), Mutex::new(Some(server)));
        Ok(Self { server, port, front, reports_tags: inventory.is_some(), process: Process::current() })
    }

    /// Each tag's EPC, followed by its four banks.
    fn tags(&self, py: Python) -> PyResult<Vec<Vec<Vec<u8>>>> {
        let banks =
            |tag: &Tag| [tag.epc()].into_iter().chain((0..).map_while(|bank| tag.bank(bank))).map(Vec::from).collect();
        self.with(py, |simulator| Ok(simulator.tags().iter().map(banks).collect()))
    }

    fn add_tag(&self, py: Python, line: &str) -> PyResult<()> {
        let new = tag(line)?;
        self.with(py, |simulator| {
            simulator.tags_mut().push(new);
            let checked = if self.reports_tags { simulator.check_tags() } else { Ok(()) };
            checked.inspect_err(|_| drop(simulator.tags_mut().pop())).map_err(usage)
        })
    }

    fn remove_tag(&self, py: Python, epc: &[u8]) -> PyResult<()> {
        self.with(py, |simulator| {
            let place = simulator.tags().iter().position(|tag| tag.epc() == epc);
            let place = place.ok_or_else(|| usage(format!("no tag in the field has the EPC {}", hex(epc, ""))))?;
            simulator.tags_mut().remove(place);
            Ok(())
        })
    }

    fn uploaded(&self, py: Python) -> PyResult<Vec<u8>> {
        self.with(py, |simulator| Ok(simulator.uploaded().to_vec()))
    }

    fn close(&self, py: Python) -> PyResult<()> {
        self.process.check()?;
        py.detach(|| drop(self.server.lock().unwrap_or_else(PoisonError::into_inner).take()));
        self.front.tell(py)
    }
}

impl Simulator {
    fn with<T: Send>(&self, py: Python, work: impl FnOnce(&mut sim::Simulator) -> PyResult<T> + Send) -> PyResult<T> {
        self.process.check()?;
        self.front.tell(py)?;
        py.detach(|| {
            let server = self.server.lock().unwrap_or_else(PoisonError::into_inner);
            work(&mut server.as_ref().ok_or_else(|| usage("the simulator is closed"))?.simulator())
        })
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        // A fork must not wait for a thread that it lacks.
        if self.process.check().is_err() {
            std::mem::forget(std::mem::take(&mut self.server));
        }
    }
}
