//! A Gen2 tag: its memory, its passwords and its locks.

use std::ops::Range;
use std::time::Duration;

use crc::{CRC_16_GENIBUS, Crc};
use tagwire_codegen::ir::Cause;
use tagwire_runtime::access::{Area, Lock, Password};

use crate::visit::Visit;

const RESERVED_BANK: usize = 0;
const EPC_BANK: usize = 1;
/// The CRC and the PC word come first.
const EPC_START: usize = 4;
/// What the five length bits of a PC word can count.
const LONGEST_EPC: usize = 62;
const USER_BYTES: usize = 512;

/// A tag in the simulated field.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tag {
    banks: [Vec<u8>; 4],
    /// Kept beside the PC word, which can't count an odd number of bytes.
    epc_size: usize,
    /// Gen2's two bits for each area: the higher asks for the password, and the lower makes that permanent.
    locks: [u8; 5],
    has_low_power: bool,
    pub(crate) visit: Visit,
}

impl Tag {
    /// A tag with this EPC, or `None` unless that has 1 to 62 bytes. Its passwords and user memory are zero, and
    /// only its TID is locked, for good.
    pub fn new(epc: &[u8]) -> Option<Self> {
        let banks = [vec![0; 8], vec![0; EPC_START + LONGEST_EPC], Vec::new(), vec![0; USER_BYTES]];
        let tag = Self { banks, epc_size: 0, locks: [0; 5], has_low_power: false, visit: Visit::ALWAYS };
        let mut tag = tag.with_lock(Area::Tid, Lock::LockedForGood);
        tag.rename(epc)?;
        let serial = Crc::<u64>::new(&crc::CRC_64_XZ).checksum(epc).to_be_bytes();
        tag.banks[2] = [[0xE2, 0x00, 0x00, 0x00].as_slice(), &serial].concat();
        Some(tag)
    }

    /// With this password.
    #[must_use]
    pub fn with_password(mut self, kind: Password, password: u32) -> Self {
        self.banks[RESERVED_BANK][4 * kind as usize..][..4].copy_from_slice(&password.to_be_bytes());
        self
    }

    /// With an area locked in this way.
    #[must_use]
    pub fn with_lock(mut self, area: Area, lock: Lock) -> Self {
        self.locks[area as usize] = lock as u8;
        self
    }

    /// At the edge of the field, where it can be read, but has too little power to be changed.
    #[must_use]
    pub fn with_low_power(self) -> Self {
        Self { has_low_power: true, ..self }
    }

    /// In the field only `during` this span, and again after `every` period, if there is one. Time counts from the
    /// simulator's first client, or from when its pty opens.
    #[must_use]
    pub fn with_visit(self, during: Range<Duration>, every: Option<Duration>) -> Self {
        Self { visit: Visit { during, every }, ..self }
    }

    /// The tag whose EPC of `size` bytes ends in `number`, if that fits.
    pub(crate) fn numbered(number: usize, size: usize) -> Option<Self> {
        let digits = (number as u64).to_be_bytes();
        let digits = &digits[(number as u64).leading_zeros() as usize / 8..];
        let mut epc = vec![0; size.checked_sub(digits.len())?];
        if let Some(first) = epc.first_mut().filter(|_| size > 4) {
            *first = 0xE2;
        }
        epc.extend(digits);
        Self::new(&epc)
    }

    /// Its EPC, as it is now.
    pub fn epc(&self) -> &[u8] {
        &self.banks[EPC_BANK][EPC_START..][..self.epc_size]
    }

    /// Its protocol control word.
    pub fn pc(&self) -> u16 {
        u16::from_be_bytes([self.banks[EPC_BANK][2], self.banks[EPC_BANK][3]])
    }

    /// One of its memories by Gen2's number: 0 reserved, 1 EPC, 2 TID and 3 user.
    pub fn bank(&self, bank: usize) -> Option<&[u8]> {
        self.banks.get(bank).map(Vec::as_slice)
    }

    /// One of its passwords.
    pub fn password(&self, kind: Password) -> u32 {
        self.banks[RESERVED_BANK][4 * kind as usize..][..4].iter().fold(0, |word, byte| word << 8 | u32::from(*byte))
    }

    /// How an area is locked.
    pub fn lock(&self, area: Area) -> Lock {
        [Lock::Open, Lock::OpenForGood, Lock::Locked, Lock::LockedForGood][usize::from(self.locks[area as usize])]
    }

    pub(crate) fn crc(&self) -> u16 {
        Crc::<u16>::new(&CRC_16_GENIBUS).checksum(&self.banks[EPC_BANK][2..EPC_START + self.epc_size])
    }

    /// A signal strength that differs between tags, and stays with each.
    pub(crate) fn dbm(&self) -> i128 {
        -40 - i128::from(self.crc() % 30)
    }

    fn rename(&mut self, epc: &[u8]) -> Option<()> {
        self.banks[EPC_BANK]
            .get_mut(EPC_START..EPC_START + epc.len())
            .filter(|_| !epc.is_empty())?
            .copy_from_slice(epc);
        let pc = self.pc() & 0x07FF | (epc.len().div_ceil(2) as u16) << 11;
        self.banks[EPC_BANK][2..EPC_START].copy_from_slice(&pc.to_be_bytes());
        self.epc_size = epc.len();
        self.store_crc();
        Some(())
    }

    /// Whether a reader that is given this access password gets it into Gen2's secured state. With 0 it sends none.
    pub(crate) fn is_secured(&self, password: u32) -> Result<bool, Cause> {
        let is_right = password == self.password(Password::Access);
        if is_right || password == 0 { Ok(is_right) } else { Err(Cause::WrongPassword) }
    }

    /// Fails unless this memory may be used. A bank is locked only against writing, and a password against reading too.
    fn admit(&self, bank: usize, bytes: &Range<usize>, password: u32, is_write: bool) -> Result<(), Cause> {
        let is_secured = self.is_secured(password)?;
        self.bank(bank).and_then(|bank| bank.get(bytes.clone())).ok_or(Cause::Overrun)?;
        let locks = match bank {
            RESERVED_BANK => &self.locks[bytes.start / 4..bytes.end.div_ceil(4)],
            _ if is_write => &self.locks[bank + 1..][..1],
            _ => &[],
        };
        let bars = |lock: &u8| *lock == Lock::LockedForGood as u8 || *lock == Lock::Locked as u8 && !is_secured;
        if locks.iter().any(bars) { Err(Cause::Locked) } else { Ok(()) }
    }

    fn has_power(&self) -> Result<(), Cause> {
        if self.has_low_power { Err(Cause::LowPower) } else { Ok(()) }
    }

    pub(crate) fn read(&self, bank: usize, bytes: Range<usize>, password: u32) -> Result<Vec<u8>, Cause> {
        self.admit(bank, &bytes, password, false).map(|()| self.banks[bank][bytes].to_vec())
    }

    pub(crate) fn write(&mut self, bank: usize, start: usize, data: &[u8], password: u32) -> Result<(), Cause> {
        let bytes = start..start.saturating_add(data.len());
        self.admit(bank, &bytes, password, true).and(self.has_power())?;
        self.banks[bank][bytes.clone()].copy_from_slice(data);
        if bank == EPC_BANK && bytes.contains(&2) {
            self.epc_size = usize::from(self.pc() >> 11) * 2;
        }
        self.store_crc();
        Ok(())
    }

    /// As a reader does that mends the PC word by itself.
    pub(crate) fn write_epc(&mut self, epc: &[u8], password: u32) -> Result<(), Cause> {
        self.admit(EPC_BANK, &(0..0), password, true).and(self.has_power())?;
        self.rename(epc).ok_or(Cause::BadValue)
    }

    /// Carries out a Gen2 Lock with these twenty bits, whole or not at all.
    pub(crate) fn apply_lock(&mut self, payload: u32, password: u32) -> Result<(), Cause> {
        self.is_secured(password)?.then_some(()).ok_or(Cause::WrongPassword)?;
        let mut locks = self.locks;
        for (lock, shift) in locks.iter_mut().zip([8, 6, 4, 2, 0]) {
            let (mask, action) = ((payload >> 10 >> shift & 3) as u8, (payload >> shift & 3) as u8);
            let wanted = *lock & !mask | action & mask;
            if *lock & 1 == 1 && wanted != *lock {
                return Err(Cause::Locked);
            }
            *lock = wanted;
        }
        self.has_power().map(|()| self.locks = locks)
    }

    /// Fails unless it dies of this password. One whose own is 0 never does.
    pub(crate) fn accept_kill(&self, password: u32) -> Result<(), Cause> {
        if password != 0 && password == self.password(Password::Kill) {
            self.has_power()
        } else {
            Err(Cause::WrongPassword)
        }
    }

    fn store_crc(&mut self) {
        let crc = self.crc();
        self.banks[EPC_BANK][..2].copy_from_slice(&crc.to_be_bytes());
    }
}
