//! Reading, writing, locking and killing one tag, alike for every model. Start with a reader's `tag`.
//!
//! ```no_run
//! # #[cfg(feature = "std")]
//! # fn label<M: tagwire_runtime::access::Access + 'static>(model: M) -> Result<(), Box<dyn std::error::Error>> {
//! use tagwire_runtime::{access::Bank, blocking::Reader};
//!
//! let mut reader = Reader::open(model, "/dev/ttyUSB0")?;
//! let mut tag = reader.tag(None)?; // The only tag in reach.
//! let mut tid = [0; 12];
//! tag.read(Bank::Tid, 0, &mut tid)?;
//! tag.set_epc(&tid)?;
//! # Ok(()) }
//! ```

mod error;
mod order;

pub use error::{Error, ErrorKind};
#[doc(hidden)]
pub use order::{Limits, Order, Selector, Task};

use crate::{Command, Frame, Inventory, TagRead};

/// One of a tag's four memories. They are counted in words of two bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Bank {
    /// The kill password in words 0 and 1, and the access password in 2 and 3.
    Reserved,
    /// The tag's CRC in word 0, its PC word in 1, and the EPC from 2.
    Epc,
    /// The chip's own identity.
    Tid,
    /// Free for the application.
    User,
}

/// One of a tag's two passwords.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Password {
    /// The one that kills it.
    Kill,
    /// The one that opens what is locked.
    Access,
}

/// What can be locked. A password is locked against reading and writing, and a bank against writing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Area {
    /// The kill password.
    KillPassword,
    /// The access password.
    AccessPassword,
    /// The EPC bank.
    Epc,
    /// The TID bank.
    Tid,
    /// The user bank.
    User,
}

/// Who may use an [`Area`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Lock {
    /// Anyone.
    Open,
    /// Anyone, and that can never be changed.
    OpenForGood,
    /// Whoever has the access password. While that is 0, this is anyone.
    Locked,
    /// Nobody, and that can never be changed.
    LockedForGood,
}

/// What a model may be able to do to a tag.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Operation {
    /// Reading memory.
    Read,
    /// Writing memory, and so setting a password.
    Write,
    /// Changing the EPC.
    SetEpc,
    /// Locking and unlocking.
    Lock,
    /// Killing.
    Kill,
}

/// What has become of the old EPC, after a tag has got a new one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum OldEpc {
    /// No tag in reach has it any more, or it is the new one.
    Gone,
    /// Another tag has it too, as tags from one roll often do. There is no telling which of them was changed.
    StillInReach,
}

/// A model that can read a tag's memory, and perhaps change it.
pub trait Access: Inventory {
    /// Any of its requests.
    #[doc(hidden)]
    type Order<'a>: Command<Self>;

    /// Whether it can do this.
    fn can(&self, operation: Operation) -> bool {
        let has = |task| self.limits().tasks.contains(&task);
        has(Task::Read)
            && match operation {
                Operation::Read => true,
                Operation::Write => has(Task::Write),
                Operation::SetEpc => has(Task::Write) || has(Task::Rename),
                Operation::Lock => has(Task::Lock),
                Operation::Kill => has(Task::Kill),
            }
    }

    #[doc(hidden)]
    fn limits(&self) -> Limits<'_>;

    /// The request for an order, if its task is among those of the [`limits`](Self::limits).
    #[doc(hidden)]
    fn order<'a>(&self, order: &Order<'a>) -> Result<Self::Order<'a>, Self::Error>;

    /// The request that puts back the selection that the reply to [`Task::Recall`] shows.
    #[doc(hidden)]
    fn reselect<'a>(&self, _reply: &Frame<'a, Self::Header>) -> Result<Option<Self::Order<'a>>, Self::Error> {
        Ok(None)
    }

    /// Hands over the tags that an answer to `request` names, and the memory that it holds.
    #[doc(hidden)]
    fn findings(
        &self,
        request: &Self::Order<'_>,
        frame: &Frame<'_, Self::Header>,
        tag: &mut impl FnMut(TagRead),
        memory: &mut impl FnMut(&[u8]),
    ) -> Result<(), Self::Error>;
}
