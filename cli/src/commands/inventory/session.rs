//! Runs an inventory, and decides which troubles end it.

use std::time::{Duration, Instant};

use anyhow::{Error, Result, bail};
use tagwire_codegen::interpret::Interpreter;
use tagwire_codegen::ir::Order;
use tagwire_runtime::blocking::{Tags, Transport};
use tagwire_runtime::client::{Plan, Polled};
use tagwire_runtime::{Problem, Side};

use super::ending::Ending;
use super::report::Report;
use crate::failure::{note, warn};
use crate::live::{Connector, Trouble};
use crate::show::count;

/// Noise can cost a round its reply. So many timeouts in a row mean that the reader is gone.
const MOST_TIMEOUTS: u32 = 3;

const RECONNECT_PAUSE: Duration = Duration::from_millis(500);

/// Why a connection ended early.
enum Break {
    /// A new connection may help.
    Lost(Error),
    Failed(Error),
}

pub struct Session<'a> {
    connector: &'a Connector<'a>,
    ending: &'a Ending,
    report: &'a mut Report,
    /// What is left to do.
    plan: Plan,
    /// Whether the reader is known to be gone.
    is_lost: bool,
    misfits: u64,
}

impl<'a> Session<'a> {
    pub fn new(connector: &'a Connector<'a>, ending: &'a Ending, report: &'a mut Report, plan: Plan) -> Self {
        Self { connector, ending, report, plan, is_lost: false, misfits: 0 }
    }

    pub fn run(mut self, reconnect: bool) -> Result<()> {
        while let Err(end) = self.connection() {
            let error = match end {
                Break::Lost(error) if reconnect => error,
                Break::Lost(error) | Break::Failed(error) => return Err(error),
            };
            if !std::mem::replace(&mut self.is_lost, true) {
                self.report.aside(warn, &format!("{error}\ntrying again until the reader is back"));
            }
            if !self.pause() {
                let was_there = self.connector.traffic().sent_by(Side::Reader) > 0;
                return if was_there || self.ending.is_interrupted() { self.verdict() } else { Err(error) };
            }
        }
        self.verdict()
    }

    /// How long to wait before asking again, or `None` if it is time to stop.
    fn patience(&mut self) -> Option<Duration> {
        self.ending.patience().filter(|_| self.report.tick())
    }

    /// Waits between two connections. Returns whether to go on.
    fn pause(&mut self) -> bool {
        let start = Instant::now();
        while let Some(wait) = self.patience() {
            if start.elapsed() >= RECONNECT_PAUSE {
                return true;
            }
            std::thread::sleep(wait);
        }
        false
    }

    /// Opens the port, reads tags, and stops the reader however that ends.
    fn connection(&mut self) -> Result<(), Break> {
        let port = self.connector.open().map_err(|error| Break::Lost(error.into()))?;
        let mut reader = self.connector.reader(port).map_err(Break::Failed)?;
        let mut tags = reader.inventory(self.plan);
        let outcome = self.read(&mut tags);
        self.plan = tags.remaining();
        let stopped = match tags.stop(|tag| self.report.tag(tag)) {
            Err(misfit @ Trouble::Misfit { .. }) => self.misfit(&misfit),
            // It is over anyway, so a lost line is no reason to connect again.
            other => other.map_err(|trouble| Break::Failed(self.connector.explain(&trouble))),
        };
        outcome.and(stopped)
    }

    fn read(&mut self, tags: &mut Tags<Interpreter, impl Transport<Error = std::io::Error>>) -> Result<(), Break> {
        let (mut answered, mut timeouts, mut unanswered) = (0, 0, None);
        let mut has_tags = false;
        while let Some(wait) = self.patience() {
            let polled = tags.poll(wait);
            has_tags |= matches!(polled, Ok(Polled::Tag(_)));
            if matches!(polled, Ok(Polled::Tag(_))) || tags.answered() > answered {
                (answered, timeouts, unanswered) = (tags.answered(), 0, None);
                if std::mem::take(&mut self.is_lost) {
                    self.report.aside(note, "the reader is back");
                }
            }
            match polled {
                Ok(Polled::Tag(tag)) => self.report.tag(tag),
                Ok(Polled::Interim(refusal)) => self.report.warn_once(format!("the reader reports: {refusal}")),
                Ok(Polled::Done) => return unanswered.map_or(Ok(()), |error| Err(Break::Failed(error))),
                Ok(_) => {}
                Err(timeout @ Trouble::Timeout { command, .. }) => {
                    timeouts += 1;
                    let is_mute = self.connector.traffic().sent_by(Side::Reader) == 0;
                    let never_started = !has_tags && self.is_start(command, tags.remaining());
                    if is_mute || never_started || self.is_lost || timeouts == MOST_TIMEOUTS {
                        return Err(Break::Lost(self.connector.explain(&timeout)));
                    }
                    self.report.aside(warn, &timeout.to_string());
                    unanswered = Some(self.connector.explain(&timeout));
                }
                Err(misfit @ Trouble::Misfit { .. }) => self.misfit(&misfit)?,
                Err(lost @ (Trouble::Closed | Trouble::Io(_))) => {
                    return Err(Break::Lost(self.connector.explain(&lost)));
                }
                Err(other) => return Err(Break::Failed(self.connector.explain(&other))),
            }
        }
        // With no sign of life at all, an empty list would pass for "no tags".
        let is_unproven = answered == 0 && self.report.reads() == 0 && !self.ending.is_interrupted();
        unanswered.filter(|_| is_unproven).map_or(Ok(()), |error| Err(Break::Failed(error)))
    }

    /// Whether a request of this command is a start step, which no round sends again.
    fn is_start(&self, command: &str, remaining: Plan) -> bool {
        let model = self.connector.engine().model();
        let is_among = |orders: &[Order]| orders.iter().any(|order| model.commands[order.command].name == command);
        // Once the rounds are over, the same command may be stopping the reader.
        is_among(&model.inventory.start) && !is_among(&model.inventory.round) && remaining != remaining.rounds(0)
    }

    /// One odd frame is no reason to stop, but a missing setting would spoil them all.
    fn misfit(&mut self, trouble: &Trouble) -> Result<(), Break> {
        let error = self.connector.explain(trouble);
        if matches!(trouble, Trouble::Misfit { problem, .. } if problem.problem == Problem::NeedsSetting) {
            return Err(Break::Failed(error));
        }
        self.misfits += 1;
        self.report.warn_once(error.to_string());
        Ok(())
    }

    /// Fails if an empty result does not mean that there were no tags.
    fn verdict(self) -> Result<()> {
        let traffic = self.connector.traffic();
        if traffic.sent_by(Side::Host) > 0 && traffic.sent_by(Side::Reader) == 0 && !self.ending.is_interrupted() {
            bail!("no answer came; check the port, the baud rate and the model");
        }
        let misfits = format!("{} did not fit the definition", count(self.misfits, "frame"));
        match (self.misfits, self.report.reads()) {
            (0, 0) if traffic.sent_by(Side::Host) == 0 && traffic.sent_by(Side::Reader) > 0 => {
                self.report.aside(warn, "bytes came, but no tag; check the baud rate and the model");
            }
            (0, _) => {}
            (_, 0) => bail!("no tag was read, and {misfits}; check the model and its settings"),
            _ => self.report.aside(warn, &format!("{misfits}, so reads may be missing")),
        }
        Ok(())
    }
}
