//! Where an inventory's tags and warnings go.

use std::collections::HashSet;

use super::Watcher;
use crate::live::{Connector, FrontEnd};

/// How many different warnings are kept from repeating.
const REMEMBERED: usize = 256;

pub struct Report<'a> {
    pub watcher: &'a mut dyn Watcher,
    /// How many reads there have been, also those that the watcher was not given.
    pub reads: u64,
    front: &'a dyn FrontEnd,
    warnings: HashSet<String>,
}

impl<'a> Report<'a> {
    pub fn new(connector: &'a Connector, watcher: &'a mut dyn Watcher) -> Self {
        Self { watcher, reads: 0, front: &*connector.front, warnings: HashSet::new() }
    }

    pub fn note(&mut self, text: &str) {
        self.watcher.make_room();
        self.front.note(text);
    }

    pub fn warn(&mut self, text: &str) {
        self.watcher.make_room();
        self.front.warn(text);
    }

    /// Warns of something that may come again in every round.
    pub fn warn_once(&mut self, text: String) {
        if !self.warnings.contains(&text) {
            self.warn(&text);
            if self.warnings.len() < REMEMBERED {
                self.warnings.insert(text);
            }
        }
    }
}
