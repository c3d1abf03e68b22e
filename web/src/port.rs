//! The two ends of a line whose bytes the page carries.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Read};
use std::rc::Rc;
use std::time::Duration;

use tagwire_dynamic::runtime::blocking::Transport;
use tagwire_dynamic::runtime::client::Fault;
use tagwire_sim::Output;
use wasm_bindgen::prelude::*;
use web_time::Instant;

use crate::model::Model;

/// As many as the command's port `sim` has.
const SIMULATED_TAGS: usize = 3;

#[derive(Default)]
pub struct Buffers {
    pub incoming: VecDeque<u8>,
    pub outgoing: Vec<u8>,
}

/// The client's end. It never waits.
pub struct Port {
    pub buffers: Rc<RefCell<Buffers>>,
    pub opened: Instant,
}

impl Transport for Port {
    type Error = io::Error;

    fn read(&mut self, buffer: &mut [u8], _: Duration) -> Result<usize, Fault<io::Error>> {
        self.buffers.borrow_mut().incoming.read(buffer).map_err(Fault::Io)
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<usize, Fault<io::Error>> {
        self.buffers.borrow_mut().outgoing.extend(bytes);
        Ok(bytes.len())
    }

    fn now(&mut self) -> Duration {
        self.opened.elapsed()
    }
}

/// A simulated reader, for the other end.
#[wasm_bindgen]
pub struct Simulator {
    inner: tagwire_sim::Simulator,
    opened: Instant,
}

#[wasm_bindgen]
impl Simulator {
    #[wasm_bindgen(constructor)]
    pub fn new(model: &Model) -> Self {
        let mut inner = tagwire_sim::Simulator::new(&model.inner).with_numbered_tags(SIMULATED_TAGS);
        inner.connect(Duration::ZERO);
        Self { inner, opened: Instant::now() }
    }

    pub fn receive(&mut self, bytes: &[u8]) {
        self.inner.receive(bytes, self.opened.elapsed());
    }

    /// The bytes that it has to send by now.
    pub fn poll(&mut self) -> Vec<u8> {
        let now = self.opened.elapsed();
        let sent = |output| if let Output::Bytes(bytes) = output { bytes } else { Vec::new() };
        std::iter::from_fn(|| self.inner.poll(now)).flat_map(sent).collect()
    }
}
