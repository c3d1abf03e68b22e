//! A simulated reader on virtual time, whose requests can be watched.

use std::io;
use std::time::Duration;

use tagwire_dynamic::Model;
use tagwire_runtime::blocking::{Reader, Transport};
use tagwire_runtime::client::Fault;
use tagwire_runtime::{Epc, Protocol};
use tagwire_sim::{Simulator, Tag, Wire};

pub mod generated {
    pub use tagwire_all_models::{
        tagwire_chafon as chafon, tagwire_chafon_cf as chafon_cf, tagwire_ex10 as ex10, tagwire_llrp as llrp,
        tagwire_m100 as m100, tagwire_mm as mm, tagwire_mm_classic as mm_classic, tagwire_r2000 as r2000,
        tagwire_rf385 as rf385, tagwire_silion as silion, tagwire_uhf860 as uhf860, tagwire_uhf880 as uhf880,
    };
    pub use tagwire_tests::definitions::accessible;
}

pub fn dynamic(name: &str) -> Model {
    let own = || Model::open(&format!("{}/definitions/{name}.yaml", env!("CARGO_MANIFEST_DIR")));
    Model::open(name).or_else(|_| own()).unwrap()
}

pub fn bytes(hex: &str) -> Vec<u8> {
    tagwire_dynamic::text::bytes(hex).unwrap()
}

pub fn epc(hex: &str) -> Epc {
    Epc::new(&bytes(hex)).unwrap()
}

/// Sees each request and the simulator before that gets it. Returns whether it does.
type Meddler = Box<dyn FnMut(&str, &mut Simulator) -> bool>;

pub struct Bench {
    wire: Wire,
    model: Model,
    pub sent: Vec<Vec<u8>>,
    /// The names of those requests.
    pub commands: Vec<String>,
    pub meddler: Meddler,
}

impl Bench {
    /// Each tag is a line as in the simulator's file.
    pub fn reader<M: Protocol>(
        name: &str,
        model: M,
        tags: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Reader<M, Self> {
        Reader::new(model, Self::new(&dynamic(name), tags))
    }

    pub fn new(model: &Model, tags: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let simulator = Simulator::new(model).with_tags(tags.into_iter().map(|line| line.as_ref().parse().unwrap()));
        let wire = Wire::on_virtual_time(simulator.on_warning(|_| {}));
        Self { wire, model: model.clone(), sent: Vec::new(), commands: Vec::new(), meddler: Box::new(|_, _| true) }
    }

    pub fn tags(&self) -> Vec<Tag> {
        self.wire.simulator().tags().to_vec()
    }

    pub fn count(&self, command: &str) -> usize {
        self.commands.iter().filter(|own| *own == command).count()
    }

    /// The last answer to a request in the words of the command line, as `NAME=VALUE` words.
    pub fn call(&mut self, words: &str) -> String {
        let mut words = words.split(' ');
        let request = self.model.request(words.next().unwrap(), words).unwrap();
        let (mut reader, mut last) = (Reader::new(self.model.clone(), &mut self.wire), String::new());
        let mut exchange = reader.send(&request).unwrap();
        while let Some(part) = exchange.next_part().unwrap() {
            if let tagwire_runtime::client::Part::Item(own) | tagwire_runtime::client::Part::Reply(Some(own)) = part {
                last = Vec::from_iter(own.shown().iter().map(|(name, value)| format!("{name}={value}"))).join(" ");
            }
        }
        last
    }
}

impl Transport for Bench {
    type Error = io::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        self.wire.read(buffer, timeout)
    }

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        let line = tagwire_tests::json_line(self.model.engine(), tagwire_runtime::Side::Host, bytes);
        let name = serde_json::from_str::<serde_json::Value>(&line).unwrap()["name"].as_str().unwrap().to_owned();
        let is_passed = (self.meddler)(&name, self.wire.simulator_mut());
        self.sent.push(bytes.to_vec());
        self.commands.push(name);
        if is_passed { self.wire.write(bytes, timeout) } else { Ok(bytes.len()) }
    }

    fn now(&mut self) -> Duration {
        self.wire.now()
    }
}
