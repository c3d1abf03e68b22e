//! The flags of `tagwire tag`.

use clap::{Args, Subcommand, ValueEnum};
use tagwire_dynamic::live::{TagAction, TagJob};
use tagwire_dynamic::text;
use tagwire_runtime::access::{self, Lock};

use crate::live::{Consent, PortOptions};
use crate::target::Target;

/// Bytes that are whole words. A plain `Vec` would be a list of arguments to clap.
pub type Words = Box<[u8]>;

#[derive(Subcommand)]
pub enum Arguments {
    /// Prints words of a tag's memory in hex
    Read {
        #[command(flatten)]
        place: Place,
        /// How many words of two bytes [default: to the end of the passwords, the EPC or a TID of 6 words]
        #[arg(long, value_name = "N", value_parser = word_count)]
        words: Option<u16>,
        #[command(flatten)]
        common: Common,
    },
    /// Writes words to a tag's memory, and reads them back
    Write {
        #[command(flatten)]
        place: Place,
        /// Whole words of four hex digits
        #[arg(long, value_name = "HEX", value_parser = words)]
        data: Words,
        #[command(flatten)]
        common: Common,
    },
    /// Gives a tag a new EPC of any length, and reads it back
    SetEpc {
        /// The new EPC: 1 to 31 words of four hex digits
        #[arg(long, value_name = "HEX", value_parser = new_epc)]
        to: Words,
        #[command(flatten)]
        common: Common,
    },
    /// Writes a tag's access or kill password, and reads it back
    SetPassword {
        /// Which password
        #[arg(long)]
        kind: Password,
        /// The new password, of eight hex digits
        #[arg(long, value_name = "HEX", value_parser = password)]
        to: u32,
        #[command(flatten)]
        common: Common,
    },
    /// Makes an area of a tag ask for the access password
    Lock {
        /// A bank is locked against writing, and a password against reading too
        #[arg(long)]
        area: Area,
        /// Closes it for good, to the right password too
        #[arg(long)]
        permanent: bool,
        #[command(flatten)]
        common: Common,
    },
    /// Opens an area that `lock` has closed
    Unlock {
        /// A bank or a password
        #[arg(long)]
        area: Area,
        #[command(flatten)]
        common: Common,
    },
    /// Silences a tag for good; `--password` is its kill password
    Kill {
        #[command(flatten)]
        common: Common,
    },
}

impl Arguments {
    /// What is to be done, and the flags that all have.
    pub fn job(&self) -> (TagJob, &Common) {
        let (operation, common) = match self {
            Self::Read { place: Place { bank, start }, words, common } => {
                (TagAction::Read { bank: (*bank).into(), start: *start, words: *words }, common)
            }
            Self::Write { place: Place { bank, start }, data, common } => {
                (TagAction::Write { bank: (*bank).into(), start: *start, data: data.to_vec() }, common)
            }
            Self::SetEpc { to, common } => (TagAction::SetEpc(to.to_vec()), common),
            Self::SetPassword { kind, to, common } => (TagAction::SetPassword((*kind).into(), *to), common),
            Self::Lock { area, permanent, common } => {
                (TagAction::Lock((*area).into(), if *permanent { Lock::LockedForGood } else { Lock::Locked }), common)
            }
            Self::Unlock { area, common } => (TagAction::Lock((*area).into(), Lock::Open), common),
            Self::Kill { common } => (TagAction::Kill, common),
        };
        let mut job = TagJob::new(operation);
        (job.epc, job.password, job.is_forced) = (common.epc.as_deref().map(Vec::from), common.password, common.force);
        job.allows_shared_epc = common.allow_shared_epc;
        (job, common)
    }
}

#[derive(Args)]
pub struct Common {
    #[command(flatten)]
    pub target: Target,
    /// The tag's whole EPC. Without it, exactly one tag must be in reach.
    #[arg(long, value_name = "HEX", value_parser = words)]
    pub epc: Option<Words>,
    /// The tag's password, of eight hex digits
    #[arg(long, value_name = "HEX", value_parser = password)]
    pub password: Option<u32>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Go on with an `--epc` that is too long for the reader
    #[arg(long)]
    pub force: bool,
    /// Kill a tag or lock it for good, although another in reach may have the same EPC
    #[arg(long)]
    pub allow_shared_epc: bool,
    #[command(flatten)]
    pub consent: Consent,
    #[command(flatten)]
    pub port: PortOptions,
}

#[derive(Args)]
pub struct Place {
    /// The memory bank
    #[arg(long)]
    pub bank: Bank,
    /// The first word. In the EPC bank, word 0 is the CRC, 1 the PC word, and the EPC begins at 2.
    #[arg(long, value_name = "WORD", default_value_t = 0, value_parser = word)]
    pub start: u32,
}

/// Declares an enum for clap, whose variants stand for those of the runtime's enum of the same name.
macro_rules! choices {
    ($($name:ident { $($own:ident = $theirs:ident),* })*) => {$(
        #[derive(Clone, Copy, PartialEq, ValueEnum)]
        pub enum $name { $($own),* }

        impl From<$name> for access::$name {
            fn from(own: $name) -> Self {
                match own { $($name::$own => Self::$theirs),* }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.to_possible_value().map_or(Ok(()), |value| f.write_str(value.get_name()))
            }
        }
    )*};
}

choices! {
    Bank { Reserved = Reserved, Epc = Epc, Tid = Tid, User = User }
    Password { Access = Access, Kill = Kill }
    Area { Epc = Epc, Tid = Tid, User = User, Access = AccessPassword, Kill = KillPassword }
}

fn words(hex: &str) -> Result<Words, String> {
    let bytes = Some(text::bytes(hex)?).filter(|bytes| !bytes.is_empty() && bytes.len() % 2 == 0);
    Ok(bytes.ok_or("it must be whole words of four hex digits")?.into())
}

fn new_epc(hex: &str) -> Result<Words, String> {
    Ok(Some(words(hex)?).filter(|epc| epc.len() <= 62).ok_or("an EPC has at most 31 words")?)
}

fn password(hex: &str) -> Result<u32, String> {
    let bytes = text::bytes(hex).ok().and_then(|bytes| bytes.try_into().ok());
    Ok(u32::from_be_bytes(bytes.ok_or("a password has eight hex digits, as in 0000ABCD")?))
}

fn word(number: &str) -> Result<u32, String> {
    text::number(number)?.try_into().or(Err(format!("it must be from 0 to {}", u32::MAX)))
}

fn word_count(number: &str) -> Result<u16, String> {
    Ok(word(number)
        .ok()
        .and_then(|count| count.try_into().ok())
        .filter(|count| *count > 0)
        .ok_or("it must be from 1 to 65535")?)
}
