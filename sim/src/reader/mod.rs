//! What the reader knows, and what it answers.

mod compose;
mod deliver;
mod image;
mod memory;
mod place;
mod refuse;
mod report;
mod stored;
mod tags;

use std::time::Duration;

use compose::{Draft, Exchange};
use image::Image;
use memory::{Selection, Transfer};
pub(crate) use report::largest;
use stored::Stored;
use tagwire_codegen::interpret::{Decoded, Error, Interpreter};
use tagwire_codegen::ir::*;
use tagwire_runtime::{Frame, Problem, Side};

use crate::{Tag, values};

/// How long a search takes, which keeps a client that asks again and again from spinning.
const SEARCH_TIME: Duration = Duration::from_millis(20);
/// The time between rounds that one request, or none, has started.
const ROUND_GAP: Duration = Duration::from_millis(100);

/// How many of those pass between two events that ask for an answer.
const KEEPALIVE_ROUNDS: usize = 10;

pub(crate) type Frames = Vec<Vec<u8>>;

/// What answers one request.
pub(crate) struct Answer {
    pub frames: Frames,
    pub delay: Duration,
    /// How long the host waits for it.
    pub timeout: Duration,
}

pub(crate) struct Reader {
    pub engine: Interpreter,
    pub tags: Vec<Tag>,
    /// The tags that are not in the field now.
    pub away: Vec<Tag>,
    /// Those that have left since the last round of unasked reports.
    departed: Vec<Tag>,
    pub image: Image,
    pub is_streaming: bool,
    /// Whether it streams only for a host that just listens. Any request ends that.
    pub is_offering: bool,
    /// Without one it answers every address, and speaks from the last that it was asked at.
    pub fixed_address: Option<u64>,
    pub warn: Box<dyn FnMut(&str) + Send>,
    address: u64,
    stored: Stored,
    memory: Option<Vec<u8>>,
    selection: Selection,
    /// The tag that the next search begins with.
    turn: usize,
    /// How many tags have been fetched since a search that only counts them.
    fetched: Option<usize>,
    /// How many rounds it has reported unasked.
    streamed: usize,
    /// A search that goes on, and the rounds that it has left.
    run: Option<(Exchange, usize)>,
}

impl Reader {
    pub fn new(engine: Interpreter) -> Self {
        let model = engine.model().clone();
        let address = model.address.map_or(0, |Address { field: index, .. }| {
            let frames = model.examples.iter().flat_map(|example| &example.frames);
            let mut shown = frames.filter(|frame| frame.from == Side::Reader).map(|frame| frame.header[index]);
            let (usual, stated) = (model.header[index].default, engine.blank_header()[index]);
            shown.find(|shown| *shown != usual).filter(|_| stated == usual).unwrap_or(stated)
        });
        Self {
            engine,
            tags: Vec::new(),
            away: Vec::new(),
            departed: Vec::new(),
            image: Image::default(),
            is_streaming: model.inventory.round.is_empty() && model.reports_tags(),
            is_offering: !model.inventory.start.is_empty(),
            fixed_address: None,
            warn: Box::new(|_| {}),
            address,
            stored: Stored::new(&model),
            memory: None,
            selection: Selection::Any,
            turn: 0,
            fetched: None,
            streamed: 0,
            run: None,
        }
    }

    /// Lets the tags come and go whose time has come.
    pub fn move_tags(&mut self, now: Duration) {
        let left: Vec<_> = self.tags.extract_if(.., |tag| !tag.visit.includes(now)).collect();
        self.tags.extend(self.away.extract_if(.., |tag| tag.visit.includes(now)));
        self.departed.extend(left.iter().filter(|_| self.is_streaming).cloned());
        self.away.extend(left);
    }

    pub fn epc_size(&self) -> usize {
        report::epc_size(self.engine.model())
    }

    /// `header` with the reader's own address.
    fn own(&self, mut header: Header) -> Header {
        if let Some(Address { field: index, .. }) = self.engine.model().address {
            header[index] = self.fixed_address.unwrap_or(self.address);
        }
        header
    }

    /// The address in a request, unless that reaches any reader.
    fn addressee(&self, header: &Header) -> Option<u64> {
        let layouts = &self.engine.framing().host;
        let is_sent = |address: &Address| layouts.iter().any(|one| one.header.contains(&address.field));
        let Address { field, broadcast } = self.engine.model().address.filter(is_sent)?;
        Some(header[field]).filter(|asked| broadcast != Some(*asked))
    }

    fn unasked(&self) -> Exchange {
        Exchange::new(&self.engine, self.own(self.engine.blank_header()), None, &Value::Absent)
    }

    /// The exchange that a frame starts, and what is wrong with it. `request` is what the frame decodes to.
    fn hear(
        &self,
        frame: &Frame<Header>,
        request: Result<Decoded, Error>,
        header: Header,
    ) -> (Exchange, Option<Cause>) {
        match request {
            Ok(request) => {
                let exchange = Exchange::new(&self.engine, header, request.command, &request.value);
                let cause = (!exchange.is_in_range()).then_some(Cause::BadValue);
                (exchange, cause)
            }
            Err(error) => {
                let meant = self.engine.model().requests.iter().find(|one| one.header.allows(&frame.header));
                let cause = match error.problem {
                    _ if meant.is_none() => Cause::UnknownCommand,
                    Problem::TooShort | Problem::TooLong | Problem::Size => Cause::BadLength,
                    _ => Cause::BadValue,
                };
                (
                    Exchange::new(&self.engine, header, meant.and_then(|meant| meant.command), &Value::Absent),
                    Some(cause),
                )
            }
        }
    }

    /// Carries out a request, unless it is for another reader or only answers one of ours.
    pub fn answer(&mut self, frame: &Frame<Header>) -> Option<Answer> {
        if let Some(asked) = self.addressee(&frame.header) {
            self.address = Some(asked).filter(|asked| self.fixed_address.is_none_or(|own| own == *asked))?;
        }
        let request = self.engine.decode(Side::Host, frame);
        if request.as_ref().is_ok_and(|own| own.command.is_some_and(|own| self.engine.model().commands[own].is_duty)) {
            return None;
        }
        let (exchange, cause) = self.hear(frame, request, self.own(frame.header));
        let model = exchange.model.clone();
        self.is_streaming &= !std::mem::take(&mut self.is_offering);
        self.run = None;
        let timeout = exchange.command.and_then(|index| model.commands[index].timeout).unwrap_or(model.link.timeout);
        let outcome = match (exchange.command, cause) {
            (Some(index), None) => self.carry_out(&exchange, index),
            _ => Err(cause.unwrap_or(Cause::UnknownCommand)),
        };
        let known = exchange.command.map(|index| (model.commands[index].end, &model.simulation.commands[index]));
        let rounds = known.filter(|_| outcome.is_ok()).and_then(|(_, does)| exchange.count(&does.rounds));
        let delay = match known.filter(|(_, does)| does.action == Some(Action::Search)) {
            Some((End::Silence(pause), _)) => SEARCH_TIME.min(pause / 10),
            Some(_) => SEARCH_TIME.min(timeout / 10),
            None => Duration::ZERO,
        };
        let frames = outcome.unwrap_or_else(|cause| exchange.refusal(cause).into_iter().collect());
        let frames = exchange.event_with(EventRole::Ack, false).into_iter().chain(frames).collect();
        if let Some(warning) = exchange.warning.get() {
            (self.warn)(warning);
        }
        self.run = rounds.filter(|rounds| *rounds > 1).map(|rounds| (exchange, rounds - 1));
        Some(Answer { frames, delay, timeout })
    }

    fn carry_out(&mut self, exchange: &Exchange, index: CommandId) -> Result<Frames, Cause> {
        let (command, does) = (&exchange.model.commands[index], &exchange.model.simulation.commands[index]);
        self.stored.keep(exchange, &does.stores).ok_or(Cause::BadValue)?;
        if let Some(upload) = &exchange.model.upload {
            if upload.request.command == index {
                self.image.append(upload, &exchange.request).ok_or(Cause::BadValue)?;
            } else if upload.finish.as_ref().is_some_and(|finish| is_order(exchange, finish)) {
                self.image.finish().ok_or(Cause::BadValue)?;
            }
        }
        if !does.selects.is_empty() {
            self.selection = exchange.selection(&does.selects).unwrap_or_default();
        }
        let Inventory { start, round, stop, .. } = &exchange.model.inventory;
        let is_among = |steps: &[Step]| round.is_empty() && steps.iter().any(|step| is_order(exchange, &step.request));
        // Where one start step says that it starts the reports, the others only prepare them.
        let is_told = start.iter().any(|step| {
            exchange.model.simulation.commands[step.request.command]
                .streams
                .as_ref()
                .is_some_and(|own| own.constant() != Some(0))
        });
        self.is_streaming = match &does.streams {
            Some(streams) => exchange.evaluate(streams).map_or(self.is_streaming, |streams| streams != 0),
            None => (self.is_streaming || is_among(start) && !is_told) && !is_among(stop),
        };
        match does.action {
            Some(Action::Search) => self.search(exchange, command, does),
            Some(_) => self.act(exchange, command, does),
            None => self.answer_without_tags(exchange, command, does),
        }
    }

    fn answer_without_tags(
        &mut self,
        exchange: &Exchange,
        command: &Command,
        does: &Behaviour,
    ) -> Result<Frames, Cause> {
        let mut read = None;
        if let Some(access) = &does.access {
            let Transfer { bytes, data, .. } = exchange.transfer(access)?;
            let cells =
                self.memory.get_or_insert_with(|| exchange.first_memory()).get_mut(bytes).ok_or(Cause::Overrun)?;
            match data {
                Some(data) => cells.copy_from_slice(&data),
                None => read = Some((&access.data, cells.to_vec())),
            }
        }
        let amend = |draft: &mut Draft, _| {
            if let Some((path, bytes)) =
                read.as_ref().filter(|_| Some(draft.message) == command.item.or(command.reply()))
            {
                exchange.put_bytes(draft, path, bytes);
            }
            if Some(draft.message) == command.item {
                exchange.put_total(draft, command, 1);
            } else {
                exchange.put_counts(draft, &does.counts, self.tags.len());
            }
        };
        let item = command.item.map(|item| exchange.deliver(&exchange.drafts(item), &[], amend));
        let reply = command.reply().map(|_| self.reply_with(exchange, command, &[], amend));
        item.into_iter().chain(reply).map(|report| Ok(report?.0)).collect()
    }

    /// What the model says to a frame with a wrong checksum, if anything.
    pub fn refuse_damage(&self) -> Option<Vec<u8>> {
        self.unasked().refusal(Cause::BadChecksum)
    }

    /// What another reader on the bus might say to this request, if the host could tell it from ours.
    pub fn foreign_answer(&self, frame: &Frame<Header>) -> Option<Vec<u8>> {
        let (index, mut header) = (self.engine.model().address?.field, frame.header);
        header[index] = if self.addressee(&header)? == 1 { 2 } else { 1 };
        let (exchange, _) = self.hear(frame, self.engine.decode(Side::Host, frame), header);
        let reply = || exchange.first_sound(&exchange.drafts(exchange.model.commands[exchange.command?].reply()?));
        exchange.refusal(Cause::BadValue).or_else(reply)
    }

    /// One event: a tag's if there is one, or else any other.
    pub fn any_event(&self) -> Option<Vec<u8>> {
        let exchange = self.unasked();
        let mut others =
            exchange.model.messages_of(Kind::Event).filter(|(_, event)| !event.has_tags && event.role.is_none());
        let tag = exchange.report_unasked(&self.tags[..self.tags.len().min(1)]).pop();
        tag.or_else(|| others.find_map(|(event, _)| exchange.first_sound(&exchange.drafts(event))))
    }

    /// The time between rounds, while the reader runs them by itself.
    pub fn round_gap(&self) -> Option<Duration> {
        let running = self.run.as_ref().and_then(|(exchange, _)| exchange.command);
        match running.map(|command| self.engine.model().commands[command].end) {
            Some(End::Silence(pause)) => Some(ROUND_GAP.min(pause / 4)),
            _ => self.is_streaming.then_some(ROUND_GAP),
        }
    }

    pub fn next_round(&mut self) -> Frames {
        let Some((exchange, rounds)) = self.run.take() else { return self.stream() };
        let frames = exchange.command.and_then(|index| self.carry_out(&exchange, index).ok());
        self.run = (rounds > 1).then_some((exchange, rounds - 1));
        frames.unwrap_or_default()
    }

    /// One round of tags that nobody has asked for, and now and then each event that the host must answer.
    fn stream(&mut self) -> Frames {
        let (exchange, departed) = (self.unasked(), std::mem::take(&mut self.departed));
        self.streamed += 1;
        let asking = exchange.model.duties.iter().filter_map(|duty| duty.to.as_ref()).filter(|to| {
            to.command.is_none()
                && !exchange.model.messages[to.message].has_tags
                && self.streamed.is_multiple_of(KEEPALIVE_ROUNDS)
        });
        let asking = asking.filter_map(|to| exchange.first_sound(&exchange.drafts(to.message)));
        let departures = exchange.report_departures(&departed);
        departures.into_iter().chain(exchange.report_unasked(&self.tags)).chain(asking).collect()
    }

    /// Its first word to a new client, if it has one: a welcome, or else a refusal.
    pub fn greeting(&self, is_welcome: bool) -> Option<Vec<u8>> {
        self.unasked().event_with(EventRole::Greeting, !is_welcome)
    }

    /// The first tag that the model's own inventory could not report, as its EPC has a size that the layout lacks.
    pub fn misfit(&self) -> Option<&Tag> {
        let (model, unasked) = (self.engine.model(), self.unasked());
        let is_search = |step: &&Step| {
            let is_sent = step.again.is_some() || self.engine.is_sent(step, &Default::default()) == Ok(true);
            is_sent && model.simulation.commands[step.request.command].action == Some(Action::Search)
        };
        let reports =
            |step: &&Step| model.commands[step.request.command].own_answers().any(|own| model.messages[own].has_tags);
        let order = model.inventory.round.iter().filter(reports).rfind(is_search).map(|step| &step.request);
        let fits = |tag: &Tag| match order {
            None => !unasked.report_unasked(std::slice::from_ref(tag)).is_empty(),
            Some(order) => {
                let exchange = Exchange::new(&self.engine, unasked.header, Some(order.command), &order.value);
                let command = &model.commands[order.command];
                let mut holders =
                    command.item.into_iter().chain(command.reply()).filter(|at| model.messages[*at].has_tags);
                holders.any(|holder| !exchange.report_all(&exchange.drafts(holder), &[tag]).is_empty())
            }
        };
        self.tags.iter().chain(&self.away).find(|tag| !fits(tag))
    }
}

/// Whether the request is one that the definition spells out.
fn is_order(exchange: &Exchange, order: &FixedRequest) -> bool {
    let fields = &exchange.model.body(exchange.model.commands[order.command].request).fields;
    let spelled = values::complete(&exchange.engine, fields, order.value.many());
    let is_alike =
        |(id, own): (FieldId, &Value)| *own == exchange.request[id] || order.computed.iter().any(|own| own.0 == id);
    exchange.command == Some(order.command) && spelled.with_ids().all(is_alike)
}
