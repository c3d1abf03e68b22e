//! What a definition says its messages are for: tag reads, inventories and uploads.

use tagwire_runtime::Phase;

use super::*;

/// Where a message holds a tag. An expression that reads an absent field gives nothing.
#[derive(Debug, Clone)]
pub struct Tag {
    /// The path to the list with one tag per element.
    pub each: Option<Path>,
    /// The EPC's bytes, in a field or an element.
    pub epc: Origin,
    /// The protocol control word.
    pub pc: Option<Expr>,
    /// The tag's own CRC.
    pub crc: Option<Expr>,
    /// The signal's strength, if that is in dBm.
    pub rssi_dbm: Option<Expr>,
    /// Otherwise, the signal's strength on the reader's own scale.
    pub rssi_raw: Option<Expr>,
    /// The antenna's number.
    pub antenna: Option<Expr>,
    /// The carrier frequency.
    pub frequency_khz: Option<Expr>,
    /// What must hold for the bytes to be an EPC.
    pub condition: Option<Expr>,
}

/// A request that the definition spells out.
#[derive(Debug, Clone)]
pub struct FixedRequest {
    /// The command.
    pub command: CommandId,
    /// Its request's values.
    pub value: Value<'static>,
    /// When to send it; it reads only settings.
    pub condition: Option<Expr>,
}

/// How to make a reader report tags. It is empty for one that only reports them unasked.
#[derive(Debug, Clone, Default)]
pub struct Inventory {
    /// Sent once, at the start.
    pub start: Vec<FixedRequest>,
    /// Sent again and again.
    pub round: Vec<FixedRequest>,
    /// Sent once, at the end.
    pub stop: Vec<FixedRequest>,
    /// The errors that only mean "no tag".
    pub empty: Vec<NoTag>,
    /// A harmless request that is answered at once.
    pub ping: Option<FixedRequest>,
    /// How to stop a reader that reports tags by itself, in words.
    pub streaming: Option<String>,
}

impl Inventory {
    /// The requests of one phase.
    pub fn steps(&self, phase: Phase) -> &[FixedRequest] {
        match phase {
            Phase::Start => &self.start,
            Phase::Round => &self.round,
            Phase::Stop => &self.stop,
        }
    }
}

/// An error that only means "no tag".
#[derive(Debug, Clone)]
pub struct NoTag {
    /// Its message.
    pub error: MessageId,
    /// What its fields must be, if not any.
    pub condition: Option<Expr>,
}

/// How to send a reader an image.
#[derive(Debug, Clone)]
pub struct Upload {
    /// The request for an empty chunk 0.
    pub request: FixedRequest,
    /// Its field for the chunk's number.
    pub index: Option<FieldId>,
    /// Its field for the chunk's bytes.
    pub data: FieldId,
    /// The bytes in a chunk.
    pub chunk: usize,
    /// The largest image.
    pub limit: usize,
    /// What follows the last chunk.
    pub finish: Option<FixedRequest>,
}
