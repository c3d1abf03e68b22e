//! What tag access and an engine tell each other.

/// What one request does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Task {
    /// Looks for tags that the inventory can't report.
    Search,
    /// Asks for the reader's selection.
    Recall,
    /// Selects the tag of later requests.
    Select,
    /// Drops the selection.
    Clear,
    /// Reads memory.
    Read,
    /// Writes memory.
    Write,
    /// Sets the EPC, and leaves the PC word to the reader.
    Rename,
    /// Locks or unlocks.
    Lock,
    /// Kills.
    Kill,
}

/// How a model tells a tag from the others, the weakest way first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Selector {
    /// Not at all.
    None,
    /// By the start of its EPC.
    Start,
    /// By its PC word, which has the length, and the start of its EPC.
    Mask,
    /// By its whole EPC.
    Epc,
}

/// What a model's tag commands can do.
#[derive(Debug, Clone, Copy)]
pub struct Limits<'a> {
    /// Those that it has a request for.
    pub tasks: &'a [Task],
    /// The weakest way in which they name their tag.
    pub selector: Selector,
    /// Whether any of them names it with its PC word.
    pub needs_pc: bool,
    /// Whether a read gives the tag its password, and so can test that.
    pub read_has_password: bool,
    /// The most bytes in a mask.
    pub mask_bytes: usize,
    /// The most words in one read.
    pub read_words: usize,
    /// The most words in one write.
    pub write_words: usize,
}

/// All that a request's fields can be filled from.
#[derive(Debug, Clone, Copy)]
pub struct Order<'a> {
    /// What to do.
    pub task: Task,
    /// The tag's whole EPC.
    pub epc: &'a [u8],
    /// As much of it as a mask holds.
    pub prefix: &'a [u8],
    /// The same with the PC word before it.
    pub mask: &'a [u8],
    /// Its PC word.
    pub pc: u16,
    /// The access password; for a kill, the kill password.
    pub password: u32,
    /// Gen2's number of the bank.
    pub bank: u8,
    /// The first word.
    pub start: u32,
    /// How many words to read.
    pub words: usize,
    /// What to write.
    pub data: &'a [u8],
    /// The area to lock, counted in Gen2's order.
    pub area: u8,
    /// Gen2's two bits for it: one asks for the password, and the lower makes that permanent.
    pub action: u8,
}

impl Order<'_> {
    /// An order for the PC word of no tag.
    pub const fn new(task: Task) -> Self {
        let (epc, prefix, mask, data) = (&[], &[], &[], &[]);
        Self { task, epc, prefix, mask, pc: 0, password: 0, bank: 1, start: 1, words: 1, data, area: 0, action: 0 }
    }

    /// The tag's CRC.
    pub fn crc(&self) -> u16 {
        crate::gen2::crc(self.pc, self.epc)
    }

    /// The ten mask bits of a Gen2 Lock. The permanent bit is touched only to set it, as a tag may refuse to clear it.
    pub fn lock_mask(&self) -> u16 {
        self.in_area(0b10 | self.action)
    }

    /// Its ten action bits.
    pub fn lock_action(&self) -> u16 {
        self.in_area(self.action)
    }

    /// Both together.
    pub fn lock_payload(&self) -> u32 {
        u32::from(self.lock_mask()) << 10 | u32::from(self.lock_action())
    }

    /// One of those twenty bits, counted from the top.
    pub fn lock_bit(&self, index: u32) -> bool {
        self.lock_payload().wrapping_shl(index) & 1 << 19 != 0
    }

    /// The one of these that stands for the area.
    pub fn area_among(&self, values: [i64; 5]) -> i64 {
        values.get(usize::from(self.area)).copied().unwrap_or_default()
    }

    /// The one of these that stands for the action.
    pub fn action_among(&self, values: [i64; 4]) -> i64 {
        values.get(usize::from(self.action)).copied().unwrap_or_default()
    }

    fn in_area(&self, bits: u8) -> u16 {
        (u16::from(bits) << 8).wrapping_shr(u32::from(self.area) << 1)
    }
}
