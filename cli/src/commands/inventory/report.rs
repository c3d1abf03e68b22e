//! Where an inventory's tags go, and when it is to stop.

use std::collections::{HashSet, VecDeque};
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use anyhow::Result;
use tagwire_dynamic::live::{Demand, Passage, Watcher, timestamp};
use tagwire_runtime::{Epc, TagRead};

use super::lines::Form;
use super::table::Table;
use crate::failure::Unheard;
use crate::signals::Signals;
use crate::stdout;

enum View {
    Table(Table),
    /// With the EPCs so far, if each is printed once.
    Lines(Form, Option<HashSet<Epc>>),
}

/// Which reads are shown.
pub struct Filter {
    /// The upper-case hex digits that an EPC must begin with.
    pub prefix: String,
    pub is_unique: bool,
}

pub struct Report {
    view: View,
    filter: Filter,
    signals: Signals,
    /// The lines that stdout has had no room for. A write that blocked would keep the reader from being stopped.
    backlog: VecDeque<String>,
    /// Why stdout takes no more. It waits until the reader is stopped.
    failure: Option<anyhow::Error>,
}

impl Report {
    /// Without a `form`, a terminal gets the table. From now on Ctrl-C only asks for the end, and a second one ends
    /// the process at once.
    pub fn begin(form: Option<Form>, filter: Filter, only_changes: bool) -> Result<Self> {
        let signals = Signals::hold_first()?;
        let view = if form.is_none() && !only_changes && can_redraw() {
            View::Table(Table::default())
        } else {
            let form = form.unwrap_or(Form::Plain);
            stdout::print(&form.heading(only_changes))?;
            View::Lines(form, filter.is_unique.then(HashSet::new))
        };
        Ok(Self { view, filter, signals, backlog: VecDeque::new(), failure: None })
    }

    /// Prints the backlog, waiting at most `wait` for room for each line. Returns whether it is gone.
    fn catch_up(&mut self, wait: Duration) -> bool {
        while !self.backlog.is_empty() && self.failure.is_none() && stdout::has_room(wait) {
            self.failure = self.backlog.pop_front().and_then(|line| stdout::print(&line).err());
        }
        self.backlog.is_empty()
    }

    /// Keeps the table fresh. Returns whether stdout still takes tags.
    fn tick(&mut self) -> bool {
        if self.failure.is_none() {
            self.failure = match &mut self.view {
                _ if stdout::is_unheard() => Some(Unheard.into()),
                View::Table(table) if stdout::has_room(Duration::ZERO) => table.refresh().err(),
                _ => None,
            };
        }
        self.failure.is_none()
    }

    pub fn finish(self) -> Result<()> {
        match (self.failure, self.view) {
            (Some(failure), _) => Err(failure),
            (None, View::Table(table)) => table.finish(),
            (None, View::Lines(..)) => self.backlog.iter().try_for_each(|line| stdout::print(line)),
        }
    }
}

impl Watcher for Report {
    fn demand(&mut self, wait: Duration) -> Demand {
        match !self.signals.has_come() && self.tick() {
            true if self.catch_up(wait) => Demand::Read,
            true => Demand::Hold,
            false => Demand::Stop,
        }
    }

    fn tag(&mut self, tag: TagRead, change: Option<Passage>) {
        if !self.filter.prefix.is_empty() && !tag.epc.to_string().starts_with(&self.filter.prefix) {
            return;
        }
        match &mut self.view {
            View::Table(table) => table.add(tag, Instant::now()),
            View::Lines(form, seen) => {
                if self.failure.is_none() && seen.as_mut().is_none_or(|seen| seen.insert(tag.epc)) {
                    self.backlog.push_back(form.line(&timestamp(), &tag, change));
                    self.catch_up(Duration::ZERO);
                }
            }
        }
    }

    fn make_room(&mut self) {
        if let (View::Table(table), None) = (&mut self.view, &self.failure) {
            self.failure = table.erase().err();
        }
    }
}

fn can_redraw() -> bool {
    // On Windows, asking about colours is what turns escape codes on.
    io::stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
        && (!cfg!(windows) || console::Term::stdout().features().colors_supported())
}
