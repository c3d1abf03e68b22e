//! A reader's configuration, alike for every model: its power, its region, and any setter that has a getter.
//!
//! Every change reads what the reader has, writes only if that differs, and reads back.
//!
//! ```no_run
//! # #[cfg(feature = "std")]
//! # fn tune<M: tagwire_runtime::config::Configure + 'static>(model: M) -> Result<(), Box<dyn std::error::Error>> {
//! use tagwire_runtime::{Dbm, blocking::Reader, config::Lasts};
//!
//! let mut reader = Reader::open(model, "/dev/ttyUSB0")?;
//! if reader.set_power(Dbm::from_hundredths(2000))?.lasts == Lasts::IfStored {
//!     reader.store_config()?;
//! }
//! # Ok(()) }
//! ```

use core::ops::RangeInclusive;

use crate::{Command, Frame, Protocol};

/// How long a change lasts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Lasts {
    /// The definition knows of no end to it.
    ForGood,
    /// Until the reader restarts, unless `store_config` follows.
    IfStored,
    /// Until the reader restarts.
    UntilRestart,
}

/// What a change has done, and what it still needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Changed {
    /// Whether anything was written. It isn't if the reader has those values already.
    pub is_written: bool,
    /// How long it lasts.
    pub lasts: Lasts,
    /// Whether it takes effect only once the reader has restarted.
    pub needs_restart: bool,
}

/// A request about one block of the configuration.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum Errand {
    /// It reads the block.
    Get,
    /// It puts a change into effect.
    Apply,
    /// It makes a change last.
    Store,
}

/// What every model has under one name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum Knob {
    /// Its numbers are in wire units.
    Power,
    /// Its number is a place among the model's regions, or -1.
    Region,
}

/// What a model's configuration is made of.
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct Outline<'a> {
    /// For each block, how long a change lasts and whether it needs a restart.
    pub blocks: &'a [(Lasts, bool)],
    /// The block with the power, how many hundredths of a dBm a step is, and the steps that the manual allows.
    pub power: Option<(usize, i64, RangeInclusive<i64>)>,
    /// The block with the region.
    pub region: Option<usize>,
    pub regions: &'a [&'static str],
}

/// A model whose configuration can be read and changed.
pub trait Configure: Protocol {
    /// Any of its requests.
    #[doc(hidden)]
    type Errand<'a>: Command<Self>;

    /// The names that `set_region` takes, such as `europe` and `us`. They mean the same on every model.
    fn regions(&self) -> &[&'static str] {
        self.outline().regions
    }

    #[doc(hidden)]
    fn outline(&self) -> Outline<'_>;

    #[doc(hidden)]
    fn errand(&self, block: usize, errand: Errand) -> Option<Self::Errand<'static>>;

    /// Makes the setter from the getter's `reply`, with each of the knob's numbers put through `turn`.
    #[doc(hidden)]
    fn turned<R>(
        &self,
        _knob: Knob,
        _reply: &Frame<'_, Self::Header>,
        _turn: &mut impl FnMut(i64) -> i64,
        _then: impl FnOnce(&Self::Errand<'_>) -> R,
    ) -> Result<Option<R>, Self::Error> {
        Ok(None)
    }
}

/// A request that sets what a getter shows, so that a reader's `update` can change some of its fields and keep the rest.
pub trait Setter<M: Configure>: Copy + PartialEq + Into<M::Errand<'static>> {
    #[doc(hidden)]
    const BLOCK: usize;

    /// `like`, or else the definition's request, with the values in the getter's `reply`.
    #[doc(hidden)]
    fn showing(model: &M, reply: &Frame<'_, M::Header>, like: Option<Self>) -> Result<Self, M::Error>;

    /// Fails on values that the manual doesn't allow.
    #[doc(hidden)]
    fn checked(&self) -> Result<(), M::Error>;
}

/// A change to one block of the configuration, for a reader's `change`.
pub trait Edit<M: Configure> {
    #[doc(hidden)]
    fn block(&self) -> usize;

    /// Whether the getter's `reply` has the wanted values.
    #[doc(hidden)]
    fn is_done(&mut self, model: &M, reply: &Frame<'_, M::Header>) -> Result<bool, M::Error>;

    /// Makes the setter that brings them about.
    #[doc(hidden)]
    fn setter<R>(
        &mut self,
        model: &M,
        reply: &Frame<'_, M::Header>,
        then: impl FnOnce(&M::Errand<'_>) -> R,
    ) -> Result<Option<R>, M::Error>;
}

/// What a reader's `read_config` fills.
pub trait Snapshot<M: Configure> {
    /// Takes the reply of a block's getter, or why there is none.
    #[doc(hidden)]
    fn note(&mut self, model: &M, block: usize, reply: Result<&Frame<'_, M::Header>, &dyn core::fmt::Display>);
}
