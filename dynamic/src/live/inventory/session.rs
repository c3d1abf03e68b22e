//! Runs an inventory, and decides which troubles end it.

use std::time::Duration;

use tagwire_runtime::client::{Plan, Polled, Presence};
use tagwire_runtime::{Problem, Side, asynchronous};
use web_time::Instant;

use super::outcome::Outcome;
use super::report::Report;
use super::{Demand, InventoryOptions, Passage, ping};
use crate::describe::{self, Step};
use crate::diagnose::{self, Reading};
use crate::live::{Cause, Connector, Error, GLANCE, OpenPort, Reader, Trouble};
use crate::{Kind, Model, Refusal, Request};

type Tags<'r, 'c> = asynchronous::Tags<'r, Model, OpenPort<'c>>;

/// Noise can cost a round its reply. So many timeouts in a row mean that the reader is gone.
const MOST_TIMEOUTS: u32 = 3;

const RECONNECT_PAUSE: Duration = Duration::from_millis(500);

/// Why a connection ended early.
enum Break {
    /// A new connection may help.
    Lost(Error),
    Failed(Error),
}

/// What one connection has shown of the reader.
struct Liveness {
    /// Whether it ignored the ping.
    is_deaf: bool,
    /// How many frames came before the first round.
    earlier: u64,
    /// How many had come at the last timeout.
    silent_at: Option<u64>,
}

impl Liveness {
    /// Whether the round under way is worth waiting for.
    fn is_alive(&self, tags: &Tags) -> bool {
        (!self.is_deaf || tags.answered() > 0) && self.silent_at != Some(tags.frames())
    }
}

pub struct Session<'a, 'c> {
    connector: &'c Connector,
    steps: &'c describe::Inventory,
    inventory: &'a InventoryOptions,
    report: Report<'a>,
    ping: Option<Request>,
    /// When it is over by the clock.
    end: Option<Instant>,
    /// What the watcher has wanted last.
    demand: Demand,
    /// What is left to do.
    plan: Plan,
    /// The tags that are there, if their coming and going is wanted. It outlasts a connection.
    presence: Option<Presence>,
    /// Whether the reader is known to be gone.
    is_lost: bool,
    /// How many frames had come at the last answer that did not fit.
    misfit_at: Option<u64>,
    outcome: Outcome,
}

impl<'a, 'c> Session<'a, 'c> {
    pub fn new(
        connector: &'c Connector,
        steps: &'c describe::Inventory,
        inventory: &'a InventoryOptions,
        report: Report<'a>,
    ) -> Self {
        let plan = if inventory.is_passive { Plan::passive() } else { Plan::new() };
        Self {
            connector,
            steps,
            inventory,
            report,
            ping: ping::request(connector, steps).filter(|_| !inventory.is_passive),
            end: inventory.duration.and_then(|duration| Instant::now().checked_add(duration)),
            demand: Demand::Read,
            plan: inventory.rounds.map_or(plan, |rounds| plan.rounds(rounds)),
            presence: inventory.presence.map(Presence::new),
            is_lost: false,
            misfit_at: None,
            outcome: Outcome::default(),
        }
    }

    pub async fn run(mut self, reader: &mut Option<Reader<'c>>) -> Result<(), Error> {
        while let Err(end) = self.connection(reader).await {
            let error = match end {
                Break::Lost(error) if self.inventory.reconnects => error,
                Break::Lost(error) | Break::Failed(error) => return Err(error),
            };
            *reader = None;
            if !std::mem::replace(&mut self.is_lost, true) {
                self.report.warn(&format!("{error}\ntrying again until the reader is back"));
            }
            if !self.rest() {
                if self.outcome.frames == 0 && !matches!(self.demand, Demand::Stop | Demand::Quit) {
                    return Err(error);
                }
                break;
            }
        }
        if self.demand == Demand::Quit { Ok(()) } else { self.outcome.judge(self.connector, &mut self.report) }
    }

    /// What to do next, and for how long before asking again. `None` if it is time to stop.
    fn next(&mut self) -> Option<(Demand, Duration)> {
        loop {
            let left = self.end.map_or(GLANCE, |end| end.saturating_duration_since(Instant::now()).min(GLANCE));
            self.demand = self.report.watcher.demand(left);
            match self.demand {
                Demand::Stop | Demand::Quit => {}
                _ if left.is_zero() => {}
                Demand::Hold => continue,
                demand => return Some((demand, left)),
            }
            return None;
        }
    }

    /// Waits between two connections. Returns whether to go on.
    fn rest(&mut self) -> bool {
        let start = Instant::now();
        while let Some((demand, wait)) = self.next() {
            if start.elapsed() >= RECONNECT_PAUSE {
                return true;
            }
            if demand == Demand::Pause { self.report.watcher.paused(None) } else { std::thread::sleep(wait) }
        }
        false
    }

    fn open<'r>(&self, reader: &'r mut Option<Reader<'c>>) -> Result<&'r mut Reader<'c>, Break> {
        self.connector.open_in(reader).map_err(|error| match error.cause() {
            Cause::Port(_) => Break::Lost(error),
            _ => Break::Failed(error),
        })
    }

    /// Reads tags on one connection, and stops the reader however that ends.
    async fn connection(&mut self, reader: &mut Option<Reader<'c>>) -> Result<(), Break> {
        let reader = self.open(reader)?;
        let before_ping = reader.inventory(self.plan).frames();
        let is_deaf = !self.ping(reader).await?;
        let sent = self.connector.traffic.sent_by(Side::Host);
        let mut tags = reader.inventory(self.plan);
        if self.inventory.stays_open {
            tags.keep_open();
        }
        let mut liveness = Liveness { is_deaf, earlier: tags.frames(), silent_at: None };
        let outcome = self.read(&mut tags, &mut liveness).await;
        self.plan = tags.remaining();
        let (is_hopeless, ended) = (tags.answered() == 0 && self.round_is_lost(), tags.answered());
        let is_patient = liveness.is_alive(&tags) && !is_hopeless && !self.is_deserted();
        tags.wind_down(is_patient);
        let stopped = self.stop(&mut tags).await;
        if is_patient && tags.is_cut_short() {
            self.report.warn_once("the last round did not end in time, so reads may be missing".to_owned());
        }
        // What ended after a round that was cut short is a stop step.
        let ended = if tags.is_cut_short() { ended } else { tags.answered() };
        self.outcome.has_lost_round |= tags.is_cut_short();
        self.outcome.has_ended_round |= ended > self.start_steps();
        self.outcome.has_asked |= is_deaf || self.connector.traffic.sent_by(Side::Host) > sent;
        // What came in place of the ping's answer counts, as it may have been tags.
        self.outcome.frames += tags.frames() - if is_deaf { before_ping } else { liveness.earlier };
        self.outcome.is_answered |= tags.answered() > 0;
        if reader.take_damage() && self.report.reads > 0 {
            self.report.warn_once("a frame with a bad checksum was skipped, so reads may be missing".to_owned());
        }
        outcome.and(stopped)
    }

    /// Whether a long first round won't end before its timeout, as its answer did not fit or the reader is streaming.
    fn round_is_lost(&mut self) -> bool {
        if self.ping.is_none() {
            return false;
        }
        let heard = Reading::of(self.connector.model(), &self.connector.traffic.latest().since_request());
        let is_streaming = heard.tags > 0 && heard.tally.messages(Kind::Event) == heard.tally.frames();
        if is_streaming {
            self.report.warn_once(self.connector.streaming());
        }
        is_streaming || self.outcome.misfits > 0 && self.report.reads == 0
    }

    /// Returns whether the reader has answered, or has not been asked. One that ignores the ping still gets its round.
    async fn ping(&mut self, reader: &mut Reader<'_>) -> Result<bool, Break> {
        let Some(request) = &self.ping else { return Ok(true) };
        let start = Instant::now();
        let outcome = ping::send(self.connector, reader, request).await;
        if !self.is_lost {
            self.extend(start);
        }
        match outcome {
            Ok(()) => Ok(true),
            Err(timeout @ Trouble::Timeout { .. }) => {
                self.report.warn_once(self.connector.explanation(&timeout));
                Ok(false)
            }
            Err(other) => self.endure(other, 0).map(|()| true),
        }
    }

    async fn read(&mut self, tags: &mut Tags<'_, '_>, liveness: &mut Liveness) -> Result<(), Break> {
        let (mut answered, mut timeouts, mut unanswered) = (0, 0, None);
        let mut has_tags = false;
        while let Some((demand, wait)) = self.next() {
            let polled = match demand {
                Demand::Pause => self.pause(tags).await.map(|()| Polled::Pending),
                _ => self.poll(tags, wait).await,
            };
            let is_read = matches!(polled, Ok(Polled::Tag(_) | Polled::Arrived(_)));
            has_tags |= is_read;
            if is_read || tags.answered() > answered {
                (answered, timeouts, unanswered) = (tags.answered(), 0, None);
                if std::mem::take(&mut self.is_lost) {
                    self.report.note("the reader is back");
                }
            }
            match polled {
                Ok(Polled::Done) => return unanswered.map_or(Ok(()), |error| Err(Break::Failed(error))),
                Ok(polled) => self.take(polled),
                Err(timeout @ Trouble::Timeout { command, .. }) => {
                    (timeouts, liveness.silent_at) = (timeouts + 1, Some(tags.frames()));
                    let error = self.connector.explain(timeout);
                    let is_mute = self.connector.traffic.sent_by(Side::Reader) == 0;
                    let never_started = !has_tags && self.is_start(command, tags.remaining());
                    if is_mute || never_started || self.is_lost || timeouts == MOST_TIMEOUTS {
                        return Err(Break::Lost(error));
                    }
                    self.report.warn_once(error.to_string());
                    unanswered = Some(error);
                }
                Err(failed @ Trouble::Failed { command, .. }) if self.is_start(command, tags.remaining()) => {
                    return Err(Break::Failed(self.connector.explain(failed)));
                }
                Err(other) => self.endure(other, tags.frames())?,
            }
        }
        // With no answer at all, an empty list would pass for "no tags".
        let is_unproven = answered <= self.start_steps() && self.report.reads == 0;
        unanswered.filter(|_| is_unproven).map_or(Ok(()), |error| Err(Break::Failed(error)))
    }

    async fn pause(&mut self, tags: &mut Tags<'_, '_>) -> Result<(), Trouble> {
        let (reader, start) = (tags.pause().await?, Instant::now());
        self.report.watcher.paused(Some(reader));
        // An empty list must mean that the reader has looked for the whole time.
        if self.report.reads == 0 {
            self.extend(start);
        }
        Ok(())
    }

    /// Moves the end, as the time since `start` was not spent on tags.
    fn extend(&mut self, start: Instant) {
        self.end = self.end.and_then(|end| end.checked_add(start.elapsed()));
    }

    /// Whether the watcher has quit on a reader that never answered.
    fn is_deserted(&self) -> bool {
        self.demand == Demand::Quit && self.connector.traffic.sent_by(Side::Reader) == 0
    }

    /// How many requests go before the first round. Their answers don't show that the reader looks for tags.
    fn start_steps(&self) -> u64 {
        self.steps.start.iter().filter(|step| step.is_sent).count() as u64
    }

    /// Reads on until the reader is stopped. A trouble does not keep the stop steps from being sent; the first is told.
    async fn stop(&mut self, tags: &mut Tags<'_, '_>) -> Result<(), Break> {
        let (mut outcome, sent) = (Ok(()), self.connector.traffic.sent_by(Side::Host));
        loop {
            match self.poll(tags, GLANCE).await {
                Ok(Polled::Pending) if self.is_deserted() && self.connector.traffic.sent_by(Side::Host) > sent => {
                    return outcome;
                }
                Ok(Polled::Done) => return outcome,
                Ok(polled) => self.take(polled),
                Err(trouble) => {
                    // It is over anyway, so a lost line is no reason to connect again.
                    let is_gone = matches!(trouble, Trouble::Closed | Trouble::Io(_));
                    let endured = self.endure(trouble, tags.frames());
                    outcome = outcome
                        .and(endured.map_err(|(Break::Lost(error) | Break::Failed(error))| Break::Failed(error)));
                    if is_gone {
                        return outcome;
                    }
                }
            }
        }
    }

    async fn poll(&mut self, tags: &mut Tags<'_, '_>, wait: Duration) -> Result<Polled<Refusal>, Trouble> {
        match &mut self.presence {
            Some(presence) => tags.poll_presence(presence, wait).await,
            None => tags.poll(wait).await,
        }
    }

    fn take(&mut self, polled: Polled<Refusal>) {
        match polled {
            Polled::Tag(tag) | Polled::Arrived(tag) => {
                diagnose::doubt(self.connector.model(), &tag)
                    .into_iter()
                    .for_each(|doubt| self.report.warn_once(doubt));
                self.report.reads += 1;
                let change = matches!(polled, Polled::Arrived(_)).then_some(Passage::Arrived);
                if change.is_some() || self.presence.is_none() {
                    self.report.watcher.tag(tag, change);
                }
            }
            Polled::Left(tag) => self.report.watcher.tag(tag, Some(Passage::Left)),
            Polled::Interim(refusal) => self.report.warn_once(format!("the reader reports: {refusal}")),
            Polled::Endless => self.report.warn_once(format!("a round was cut off, as {}", self.connector.streaming())),
            _ => {}
        }
    }

    /// Whether a request of this command is a start step, which no round sends again.
    fn is_start(&self, command: &str, remaining: Plan) -> bool {
        let is_among = |steps: &[Step]| steps.iter().any(|step| step.command == command);
        // Once the rounds are over, the same command may be stopping the reader.
        is_among(&self.steps.start) && !is_among(&self.steps.round) && remaining != remaining.rounds(0)
    }

    /// One odd frame is no reason to stop, but a missing setting would spoil them all. `frames` have come so far.
    fn endure(&mut self, trouble: Trouble, frames: u64) -> Result<(), Break> {
        let is_misfit = match &trouble {
            // An answer that doesn't fit is told as it comes, and again when no better one has followed.
            Trouble::Misfit { problem, command, .. } if problem.problem != Problem::NeedsSetting => {
                command.is_none() || self.misfit_at.replace(frames) != Some(frames)
            }
            Trouble::NoEpc => true,
            Trouble::Failed { .. } | Trouble::EventsLost(_) => false,
            Trouble::Closed | Trouble::Io(_) | Trouble::NoGreeting(_) | Trouble::TurnedAway(_) => {
                return Err(Break::Lost(self.connector.explain(trouble)));
            }
            _ => return Err(Break::Failed(self.connector.explain(trouble))),
        };
        self.outcome.misfits += u64::from(is_misfit);
        self.outcome.failures += u64::from(matches!(trouble, Trouble::Failed { .. }));
        self.report.warn_once(self.connector.explanation(&trouble));
        // Trying the other settings takes too long for every frame.
        if is_misfit && self.outcome.misfits.is_power_of_two() {
            self.connector.better_setting().into_iter().for_each(|hint| self.report.warn_once(hint));
        }
        Ok(())
    }
}
