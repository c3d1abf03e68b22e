//! Where an inventory's tags and warnings go.

use std::collections::{HashSet, VecDeque};
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use anyhow::Result;
use tagwire_runtime::{Epc, TagRead};

use super::lines::{Change, Form};
use super::table::Table;
use crate::failure::{self, Unheard};
use crate::live::timestamp;
use crate::stdout;

/// How many different warnings are kept from repeating.
const REMEMBERED: usize = 256;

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
    /// Whether only a tag's coming and going is.
    pub only_changes: bool,
}

pub struct Report {
    view: View,
    filter: Filter,
    reads: u64,
    /// The lines that stdout has had no room for. A write that blocked would keep the reader from being stopped.
    backlog: VecDeque<String>,
    warnings: HashSet<String>,
    /// Why stdout takes no more. It waits until the reader is stopped.
    failure: Option<anyhow::Error>,
}

impl Report {
    /// Without a `form`, a terminal gets the table.
    pub fn begin(form: Option<Form>, filter: Filter) -> Result<Self> {
        let view = if form.is_none() && !filter.only_changes && can_redraw() {
            View::Table(Table::default())
        } else {
            let form = form.unwrap_or(Form::Plain);
            stdout::print(&form.heading(filter.only_changes))?;
            View::Lines(form, filter.is_unique.then(HashSet::new))
        };
        Ok(Self { view, filter, reads: 0, backlog: VecDeque::new(), warnings: HashSet::new(), failure: None })
    }

    pub fn reads(&self) -> u64 {
        self.reads
    }

    pub fn tag(&mut self, tag: TagRead, change: Option<Change>) {
        self.reads += u64::from(change != Some(Change::Left));
        let is_wanted = self.filter.prefix.is_empty() || tag.epc.to_string().starts_with(&self.filter.prefix);
        if !is_wanted || self.filter.only_changes && change.is_none() {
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

    /// Prints the backlog, waiting at most `wait` for room for each line. Returns whether it is gone.
    pub fn catch_up(&mut self, wait: Duration) -> bool {
        while !self.backlog.is_empty() && self.failure.is_none() && stdout::has_room(wait) {
            self.failure = self.backlog.pop_front().and_then(|line| stdout::print(&line).err());
        }
        self.backlog.is_empty()
    }

    /// Keeps the table fresh. Returns whether stdout still takes tags.
    pub fn tick(&mut self) -> bool {
        if self.failure.is_none() {
            self.failure = match &mut self.view {
                _ if stdout::is_unheard() => Some(Unheard.into()),
                View::Table(table) if stdout::has_room(Duration::ZERO) => table.refresh().err(),
                _ => None,
            };
        }
        self.failure.is_none()
    }

    /// Writes to stderr by `tell`, above the table.
    pub fn aside(&mut self, tell: fn(&str), message: &str) {
        if let (View::Table(table), None) = (&mut self.view, &self.failure) {
            self.failure = table.erase().err();
        }
        tell(message);
    }

    /// Warns of something that may come again in every round.
    pub fn warn_once(&mut self, message: String) {
        if !self.warnings.contains(&message) {
            self.aside(failure::warn, &message);
            if self.warnings.len() < REMEMBERED {
                self.warnings.insert(message);
            }
        }
    }

    pub fn finish(self) -> Result<()> {
        match (self.failure, self.view) {
            (Some(failure), _) => Err(failure),
            (None, View::Table(table)) => table.finish(),
            (None, View::Lines(..)) => self.backlog.iter().try_for_each(|line| stdout::print(line)),
        }
    }
}

fn can_redraw() -> bool {
    // On Windows, asking about colours is what turns escape codes on.
    io::stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
        && (!cfg!(windows) || console::Term::stdout().features().colors_supported())
}
