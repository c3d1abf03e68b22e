//! What a tag answers to.

use crate::access::{Limits, Order, Selector, Task};
use crate::{Epc, TagRead};

/// The word of the EPC bank that holds the PC. The EPC follows it.
pub(super) const PC_WORD: u32 = 1;
/// What the five length bits of a PC word can count.
pub(super) const LONGEST_EPC: usize = 62;

/// The EPC bank from its PC word on, as far as it is known.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Identity {
    pub memory: [u8; 2 + LONGEST_EPC],
    /// The bytes of the EPC.
    size: usize,
}

/// The bytes of the EPC that a PC word announces.
pub(super) fn announced(pc: u16) -> usize {
    usize::from(pc >> 11) * 2
}

impl Identity {
    /// Where the read has no PC word, one is made that has only the length.
    pub fn new(tag: &TagRead) -> Self {
        let mut identity = Self { memory: [0; 2 + LONGEST_EPC], size: 0 }.renamed(&tag.epc);
        tag.pc.inspect(|pc| identity.set_pc(*pc));
        identity
    }

    /// With another EPC, and the PC word's length mended.
    pub fn renamed(mut self, epc: &[u8]) -> Self {
        self.size = epc.len().min(LONGEST_EPC);
        self.memory.iter_mut().skip(2).zip(epc).for_each(|(cell, byte)| *cell = *byte);
        self.set_pc(self.pc() & 0x07FF | (self.size.div_ceil(2) as u16) << 11);
        self
    }

    /// After a write to the EPC bank that begins at the PC word or behind it.
    pub fn written(mut self, start: u32, data: &[u8]) -> Self {
        let skipped = (start.saturating_sub(PC_WORD) as usize).saturating_mul(2);
        self.memory.iter_mut().skip(skipped).zip(data).for_each(|(cell, byte)| *cell = *byte);
        if start == PC_WORD {
            self.size = announced(self.pc());
        }
        self
    }

    pub fn pc(&self) -> u16 {
        u16::from_be_bytes([self.memory[0], self.memory[1]])
    }

    pub fn set_pc(&mut self, pc: u16) {
        [self.memory[0], self.memory[1]] = pc.to_be_bytes();
    }

    /// The PC word and the EPC.
    pub fn bytes(&self) -> &[u8] {
        first(&self.memory, 2 + self.size)
    }

    pub fn epc(&self) -> Epc {
        Epc::new(self.epc_bytes()).unwrap_or_default()
    }

    fn epc_bytes(&self) -> &[u8] {
        self.bytes().get(2..).unwrap_or_default()
    }

    /// An order that names this tag, and says nothing else yet.
    pub fn order(&self, task: Task, limits: &Limits) -> Order<'_> {
        let (epc, pc) = (self.epc_bytes(), self.pc());
        let (prefix, mask) = (first(epc, limits.mask_bytes), first(self.bytes(), limits.mask_bytes));
        Order { epc, prefix, mask, pc, ..Order::new(task) }
    }
}

fn first(bytes: &[u8], most: usize) -> &[u8] {
    bytes.get(..most).unwrap_or(bytes)
}

impl Limits<'_> {
    /// Whether the tag with the `other` EPC would answer to `wanted` too.
    pub(super) fn confuses(&self, wanted: &[u8], other: &[u8]) -> bool {
        // Behind a short EPC, the memory most often goes on with zeros.
        let begins_alike = |bytes| {
            first(wanted, bytes).iter().zip(other.iter().chain([&0; LONGEST_EPC])).all(|(one, other)| one == other)
        };
        match self.selector {
            Selector::None => true,
            Selector::Start => begins_alike(self.mask_bytes),
            Selector::Mask => wanted.len() == other.len() && begins_alike(self.mask_bytes.saturating_sub(2)),
            Selector::Epc => false,
        }
    }

    /// Whether no tag with another EPC can answer to this one.
    pub(super) fn is_exact(&self, wanted: &[u8]) -> bool {
        self.selector == Selector::Epc || self.selector == Selector::Mask && 2 + wanted.len() <= self.mask_bytes
    }
}
