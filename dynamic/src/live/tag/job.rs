//! What is to be done to a tag, and what can be told to be wrong with that beforehand.

use tagwire_runtime::access::{Area, Bank, Lock, Password};

use crate::live::{Cause, Connector, Error};

/// What can be done to a tag. Memory is counted in words of two bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum TagAction {
    /// Reads memory.
    Read {
        /// From this bank.
        bank: Bank,
        /// From this word on.
        start: u32,
        /// So many words, or else to the end of the passwords, the EPC or a TID of 6 words.
        words: Option<u16>,
    },
    /// Writes memory, and reads it back.
    Write {
        /// To this bank.
        bank: Bank,
        /// From this word on.
        start: u32,
        /// Whole words.
        data: Vec<u8>,
    },
    /// Gives the tag a new EPC, and looks for it again.
    SetEpc(Vec<u8>),
    /// Writes one of its passwords, and reads it back.
    SetPassword(Password, u32),
    /// Locks or unlocks an area.
    Lock(Area, Lock),
    /// Silences it for good. The job's password is its kill password.
    Kill,
}

impl TagAction {
    /// Whether it can't be undone. Ask the user before you carry such an action out.
    pub fn is_irreversible(&self) -> bool {
        matches!(self, Self::Kill | Self::Lock(_, Lock::LockedForGood | Lock::OpenForGood))
    }

    /// As a model's [description](crate::describe::Access::operations) has it.
    fn name(&self) -> &'static str {
        match self {
            Self::Read { .. } => "read",
            Self::Write { .. } => "write",
            Self::SetEpc(_) => "set-epc",
            Self::SetPassword(..) => "set-password",
            Self::Lock(_, Lock::Open | Lock::OpenForGood) => "unlock",
            Self::Lock(..) => "lock",
            Self::Kill => "kill",
        }
    }
}

/// An action, and the tag that it is for.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct TagJob {
    /// What is done.
    pub action: TagAction,
    /// The tag's whole EPC. Without it, exactly one tag must be in reach.
    pub epc: Option<Vec<u8>>,
    /// Whether the reader itself has reported that EPC, so that it is not held against the manual.
    pub is_epc_reported: bool,
    /// The tag's password.
    pub password: Option<u32>,
    /// Whether to go on with an EPC that the manual does not let the reader select.
    pub is_forced: bool,
    /// Whether to do what can't be undone although another tag may share the EPC.
    pub allows_shared_epc: bool,
}

impl TagJob {
    /// For the only tag in reach, without a password.
    pub fn new(action: TagAction) -> Self {
        Self { action, epc: None, is_epc_reported: false, password: None, is_forced: false, allows_shared_epc: false }
    }

    /// How many words a read takes; 0 for anything else.
    pub(super) fn words_to_read(&self, connector: &Connector, epc: &[u8]) -> Result<usize, Error> {
        let TagAction::Read { bank, start, words } = self.action else { return Ok(0) };
        let end = match bank {
            Bank::Reserved => 4,
            Bank::Epc => 2 + epc.len().div_ceil(2),
            Bank::Tid | Bank::User => 6,
        };
        let usual = end.checked_sub(start as usize).filter(|words| *words > 0);
        let missing = || Error::usage(format!("from word {end} on, give `{}`", connector.option("words")));
        words.map(usize::from).or(usual).ok_or_else(missing)
    }
}

impl Connector {
    /// Refuses a job that can be told to be wrong before the port is opened.
    pub fn check_job(&self, job: &TagJob) -> Result<(), Error> {
        let (model, access, name) = (self.model().name(), self.description().access.as_ref(), job.action.name());
        let Some(access) = access.filter(|access| access.operations.contains(&name)) else {
            let others = access.map_or("its definition has no tag access".to_owned(), |own| {
                format!("it has {}", own.operations.join(", "))
            });
            return Err(Error::usage(format!("{model} can't do `tag {name}`; {others}")));
        };
        let has_password = job.password.unwrap_or(0) != 0;
        if has_password && !access.takes_password {
            return Err(Error::usage(format!("{model} can't give a tag its password")));
        }
        let given = job.epc.as_ref().filter(|_| !job.is_forced && !job.is_epc_reported);
        if let Some(Err(outside)) = given.map(|epc| self.model().validate_epc(epc)) {
            let force = self.front.terms().switch("force");
            let text = format!("the reader can't select this EPC, as {outside}; `{force}` tries anyway");
            return Err(Error::new(Cause::Value, text));
        }
        match &job.action {
            TagAction::Read { bank: Bank::User, words: None, .. } => {
                let words = self.option("words");
                return Err(Error::usage(format!("tags differ in the size of their user bank, so give `{words}`")));
            }
            TagAction::Kill if !has_password => {
                return Err(Error::usage(format!(
                    "give the tag's kill password with `{}`; a tag whose own is 00000000 can't be killed",
                    self.option("password")
                )));
            }
            TagAction::Lock(_, Lock::Locked) if !has_password => {
                self.front.warn("a lock keeps nobody out while the access password is 00000000; set one for the tag");
            }
            TagAction::SetEpc(new) if let Err(outside) = self.model().validate_epc(new) => {
                self.front.warn(&format!("this reader won't be able to select the tag again, as {outside}"));
            }
            _ => {}
        }
        Ok(())
    }
}
