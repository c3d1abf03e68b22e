//! Tag access: finding the one tag, selecting it, and what is then done to it.

mod identity;
mod look;
mod memory;
mod operations;
mod reason;
mod requests;

use core::sync::atomic::AtomicBool;

use identity::Identity;

use super::drive::Drive;
use crate::Epc;
use crate::access::{Access, Error};

type Outcome<T, M, D> = Result<T, Error<M, <D as Drive<M>>::Io>>;

/// A tag that has been found, and the reader that found it.
pub(crate) struct Chosen<'a, M, D> {
    reader: &'a mut D,
    model: M,
    identity: Identity,
    /// Another tag in reach that the reader would take for it.
    lookalike: Option<Epc>,
    /// Whether one antenna has reported its EPC twice in one round.
    pub is_repeated: bool,
    pub password: u32,
    pub stop: Option<&'a AtomicBool>,
    /// How many words the operation under way has written.
    written: usize,
}

impl<M: Access, D> Chosen<'_, M, D> {
    pub fn epc(&self) -> Epc {
        self.identity.epc()
    }
}
