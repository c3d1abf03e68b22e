//! Reads tags for a user, who is told of every trouble, and whose list is empty only if there was no tag.

mod outcome;
mod ping;
mod report;
mod session;

use std::time::Duration;

use report::Report;
use session::Session;
use tagwire_runtime::TagRead;

use super::{Connector, Error, Reader};

/// How tags are to be read. By default the reader is asked until the [`Watcher`] wants to stop.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct InventoryOptions {
    /// Stop after this many rounds.
    pub rounds: Option<u64>,
    /// Stop after this long.
    pub duration: Option<Duration>,
    /// Send nothing, and listen to a reader that reports tags by itself.
    pub is_passive: bool,
    /// Keep opening the port while the reader is gone.
    pub reconnects: bool,
    /// Tell only when a tag arrives, and when it has been gone this long.
    pub presence: Option<Duration>,
    /// Leave out the steps that close the connection, so that the reader can be used afterwards.
    pub stays_open: bool,
}

/// What an inventory with a [`presence`](InventoryOptions::presence) says of a tag.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Passage {
    /// It has come.
    Arrived,
    /// It has gone. The read is its last.
    Left,
}

impl Passage {
    /// `arrived` or `left`.
    pub fn name(self) -> &'static str {
        if self == Self::Left { "left" } else { "arrived" }
    }
}

/// What a [`Watcher`] wants next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Demand {
    /// More tags.
    Read,
    /// To be asked again, as it has no use for tags yet.
    Hold,
    /// To have the reader stopped, and [lent](Watcher::paused) to it.
    Pause,
    /// To end. The tags that are on their way still come.
    Stop,
    /// To end, with no use for a verdict on the list. A reader that has never answered is not waited for.
    Quit,
}

/// Takes an inventory's tags, and steers it.
pub trait Watcher {
    /// What it wants next. It can take up to `wait` to decide.
    fn demand(&mut self, wait: Duration) -> Demand;

    /// Takes a read.
    fn tag(&mut self, tag: TagRead, change: Option<Passage>);

    /// Has the reader for as long as it likes, unless that is gone. The inventory goes on afterwards.
    fn paused(&mut self, _reader: Option<&mut Reader>) {}

    /// Called before each warning or note, for a display that must make room.
    #[doc(hidden)]
    fn make_room(&mut self) {}
}

impl Connector {
    /// Refuses an inventory of a model that reports no tags.
    pub fn check_inventory(&self) -> Result<&crate::describe::Inventory, Error> {
        let lacks = || format!("{} reports no tags, as no message in its definition has a `tag`", self.model().name());
        self.description().inventory.as_ref().ok_or_else(|| Error::usage(lacks()))
    }

    /// Reads tags, and stops the reader however that ends. It opens the port into `reader` whenever that has none.
    pub async fn inventory<'c>(
        &'c self,
        reader: &mut Option<Reader<'c>>,
        inventory: &InventoryOptions,
        watcher: &mut dyn Watcher,
    ) -> Result<(), Error> {
        let (steps, mut report) = (self.check_inventory()?, Report::new(self, watcher));
        if !inventory.is_passive && steps.start.is_empty() && steps.round.is_empty() && !steps.has_events {
            let name = self.model().name();
            report.warn(&format!(
                "{name} has no `inventory` request to send and no event with a `tag`, so this only listens"
            ));
        }
        self.description().warnings.iter().for_each(|warning| report.warn(warning));
        self.traffic.forget_all();
        reader.as_mut().map(Reader::take_damage);
        Session::new(self, steps, inventory, report).run(reader).await
    }
}
