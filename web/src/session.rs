//! Talks to one reader. It is one future, which the page polls whenever bytes have come or time has passed.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::convert::Infallible;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Waker};
use std::time::Duration;

use serde::Serialize;
use tagwire_dynamic::live::{self, Connector, Demand, FrontEnd, InventoryOptions, Options, Passage, Reader, Watcher};
use tagwire_dynamic::runtime::TagRead;
use tagwire_dynamic::text::visible;
use tagwire_dynamic::{Message, Request, Terms};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;
use web_time::Instant;

use crate::error;
use crate::model::{Model, Order};
use crate::port::{Buffers, Port};
use crate::terms::Controls;

/// How long it listens for events before it looks for work again.
const GLANCE: Duration = Duration::from_millis(20);

/// Something that the page should show.
#[derive(Serialize, Tsify)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum News {
    /// `strength` is in dBm if that is known, and otherwise on the reader's own scale.
    Tag {
        epc: String,
        rssi: Option<String>,
        strength: Option<f64>,
        antenna: Option<u8>,
    },
    Warning {
        text: String,
    },
    /// An item or the reply of the call under way.
    Part {
        name: &'static str,
        fields: Vec<(String, String)>,
    },
    Called {
        failure: Option<String>,
    },
    /// The inventory has ended by itself.
    Stopped {
        failure: String,
    },
}

enum Job {
    Call(Request),
    Inventory,
    Listen,
}

#[derive(Default)]
struct State {
    requests: VecDeque<Request>,
    wants_tags: bool,
    /// Whether a call or an inventory is under way.
    is_busy: bool,
    news: Vec<News>,
}

/// Where the page leaves its orders, and picks up the news.
#[derive(Clone, Default)]
struct Desk(Arc<Mutex<State>>);

impl Desk {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next_job(&self) -> Job {
        let mut state = self.state();
        let job = state.requests.pop_front().map(Job::Call).or(state.wants_tags.then_some(Job::Inventory));
        state.is_busy = job.is_some();
        job.unwrap_or(Job::Listen)
    }

    fn tell(&self, news: News) {
        self.state().news.push(news);
    }

    fn tell_tag(&self, tag: TagRead) {
        let rssi = tag.dbm().map(|dbm| dbm.to_string()).or(tag.rssi.map(|raw| raw.to_string()));
        let strength = tag.dbm().map(|dbm| dbm.to_f64()).or(tag.rssi.map(|raw| raw.value().into()));
        if !tag.epc.is_empty() {
            self.tell(News::Tag { epc: tag.epc.to_string(), rssi, strength, antenna: tag.antenna });
        }
    }

    fn tell_tags(&self, message: &Message) {
        message.tags(|tag| self.tell_tag(tag)).unwrap_or_else(|problem| self.warn(&problem.to_string()));
    }
}

impl FrontEnd for Desk {
    fn terms(&self) -> &dyn Terms {
        &Controls
    }

    fn warn(&self, text: &str) {
        self.tell(News::Warning { text: visible(text) });
    }

    fn note(&self, text: &str) {
        self.warn(text);
    }
}

impl Watcher for Desk {
    fn demand(&mut self, _: Duration) -> Demand {
        let state = self.state();
        if state.wants_tags && state.requests.is_empty() { Demand::Read } else { Demand::Stop }
    }

    fn tag(&mut self, tag: TagRead, _: Option<Passage>) {
        self.tell_tag(tag);
    }
}

#[wasm_bindgen]
pub struct Session {
    desk: Desk,
    buffers: Rc<RefCell<Buffers>>,
    work: Pin<Box<dyn Future<Output = ()>>>,
}

#[wasm_bindgen]
impl Session {
    /// `echo` says that the line returns every request.
    #[wasm_bindgen(constructor)]
    pub fn new(model: &Model, echo: bool) -> Result<Self, JsError> {
        let (desk, buffers, mut options) = (Desk::default(), Rc::default(), Options::new(""));
        options.echo = echo;
        let connector = Connector::new(Arc::new(desk.clone()), model.inner.clone(), options).map_err(error)?;
        let (port, own) = (Port { buffers: Rc::clone(&buffers), opened: Instant::now() }, desk.clone());
        let work = async move {
            let Err(failure) = serve(&connector, port, own.clone()).await;
            own.warn(&failure.to_string());
            std::future::pending().await
        };
        Ok(Self { desk, buffers, work: Box::pin(work) })
    }

    /// Starts an inventory, or ends it.
    #[wasm_bindgen(js_name = readTags)]
    pub fn read_tags(&self, wanted: bool) {
        self.desk.state().wants_tags = wanted;
    }

    /// Whether closing the line now would cut a call or an inventory short.
    #[wasm_bindgen(js_name = isBusy)]
    pub fn is_busy(&self) -> bool {
        self.desk.state().is_busy
    }

    /// An inventory stops for the call, and then begins again.
    pub fn call(&self, model: &Model, order: Ts<Order>, agreed: bool) -> Result<(), JsError> {
        let request = model.request(&order.to_rust()?)?;
        if request.is_irreversible() && !agreed {
            return Err(error(format!("`{}` can't be undone, and was not confirmed", request.name())));
        }
        self.desk.state().requests.push_back(request);
        Ok(())
    }

    /// Takes the reader's bytes, goes on as far as it can, and returns the bytes to send.
    pub fn exchange(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.buffers.borrow_mut().incoming.extend(bytes);
        let _ = self.work.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        std::mem::take(&mut self.buffers.borrow_mut().outgoing)
    }

    pub fn news(&self) -> Result<Vec<Ts<News>>, JsError> {
        std::mem::take(&mut self.desk.state().news).iter().map(|news| Ok(news.into_ts()?)).collect()
    }
}

async fn serve(connector: &Connector, port: Port, mut desk: Desk) -> Result<Infallible, live::Error> {
    let (mut slot, mut inventory) = (Some(connector.attach(port)?), InventoryOptions::default());
    inventory.stays_open = true;
    loop {
        match desk.next_job() {
            Job::Call(request) => call(connector, connector.open_in(&mut slot)?, &request, &desk).await,
            Job::Inventory => {
                if let Some(failure) = in_words(connector.inventory(&mut slot, &inventory, &mut desk).await) {
                    desk.state().wants_tags = false;
                    desk.tell(News::Stopped { failure });
                }
            }
            Job::Listen => match connector.open_in(&mut slot)?.event(GLANCE).await {
                Ok(event) => event.iter().for_each(|event| desk.tell_tags(event)),
                Err(trouble) => {
                    desk.warn(&connector.explain(trouble).to_string());
                    // A trouble that stays must not keep the page from its turn.
                    futures_lite::future::yield_now().await;
                }
            },
        }
    }
}

async fn call(connector: &Connector, reader: &mut Reader<'_>, request: &Request, desk: &Desk) {
    let each = |message: Message| {
        let meaning = message.meaning().map(|meaning| ("meaning".to_owned(), visible(&meaning)));
        desk.tell(News::Part {
            name: message.kind().name(),
            fields: meaning.into_iter().chain(message.shown()).collect(),
        });
        desk.tell_tags(&message);
    };
    desk.tell(News::Called { failure: in_words(connector.call(reader, request, each).await) });
}

fn in_words(outcome: Result<(), live::Error>) -> Option<String> {
    outcome.err().map(|failure| visible(&failure.to_string()))
}
