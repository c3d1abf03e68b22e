//! Operations on a tag, by their names.

use pyo3::prelude::*;
use tagwire_dynamic::live::TagAction;
use tagwire_dynamic::runtime::access::{Area, Bank, Lock, Password};

use crate::values::named;

/// An operation on a tag, as `tagwire.Tag` passes it.
#[derive(FromPyObject)]
pub struct Asked {
    name: String,
    /// A bank, an area or a kind of password.
    place: String,
    start: u32,
    words: Option<u16>,
    data: Vec<u8>,
    new_password: u32,
}

impl Asked {
    pub fn action(self) -> PyResult<TagAction> {
        let Self { name, place, start, words, data, new_password } = self;
        let banks = [("reserved", Bank::Reserved), ("epc", Bank::Epc), ("tid", Bank::Tid), ("user", Bank::User)];
        let passwords = [("access", Password::Access), ("kill", Password::Kill)];
        let areas = [
            ("epc", Area::Epc),
            ("tid", Area::Tid),
            ("user", Area::User),
            ("access", Area::AccessPassword),
            ("kill", Area::KillPassword),
        ];
        let locks = [("lock", Lock::Locked), ("lock_for_good", Lock::LockedForGood), ("unlock", Lock::Open)];
        Ok(match name.as_str() {
            "read" => TagAction::Read { bank: named("bank", &place, &banks)?, start, words },
            "write" => TagAction::Write { bank: named("bank", &place, &banks)?, start, data },
            "set_epc" => TagAction::SetEpc(data),
            "set_password" => TagAction::SetPassword(named("password", &place, &passwords)?, new_password),
            "kill" => TagAction::Kill,
            lock => TagAction::Lock(named("area", &place, &areas)?, named("operation", lock, &locks)?),
        })
    }
}
