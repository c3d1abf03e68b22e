//! What a definition says its messages are for: inventories, uploads and the answers that the host owes.

use tagwire_runtime::Phase;

use super::*;

/// A request that the definition spells out.
#[derive(Debug, Clone)]
pub struct FixedRequest {
    /// The command.
    pub command: CommandId,
    /// Its request's values.
    pub value: Value<'static>,
    /// The numbers among those that are known only when it is sent.
    pub computed: Vec<(FieldId, Expr)>,
}

impl FixedRequest {
    /// Its values, given a way to work out those numbers.
    pub fn values(&self, mut number: impl FnMut(&Expr) -> Option<i64>) -> Option<Vec<Value<'static>>> {
        let mut values = self.value.many().to_vec();
        for (field, expr) in &self.computed {
            values[*field] = Value::Number(number(expr)?.into());
        }
        Some(values)
    }
}

/// A request of an inventory. Its expressions read settings and [facts](Origin::Fact).
#[derive(Debug, Clone)]
pub struct Step {
    /// What is sent.
    pub request: FixedRequest,
    /// When to send it.
    pub condition: Option<Expr>,
    /// When to send it again, once it has been answered.
    pub again: Option<Expr>,
    /// Whether the reader may refuse it.
    pub is_optional: bool,
}

/// A request with which the host answers some of the reader's frames. Its expressions read such a frame.
#[derive(Debug, Clone)]
pub struct Duty {
    /// What is sent.
    pub request: FixedRequest,
    /// Its bytes that repeat the message's: its own field, and that one.
    pub copied: Vec<(FieldId, FieldId)>,
    /// The message, unless it can be any frame.
    pub to: Option<Candidate>,
    /// What must hold too.
    pub condition: Option<Expr>,
}

/// How to make a reader report tags. It is empty for one that only reports them unasked.
#[derive(Debug, Clone, Default)]
pub struct Inventory {
    /// Sent once, at the start.
    pub start: Vec<Step>,
    /// Sent again and again.
    pub round: Vec<Step>,
    /// Sent once, at the end.
    pub stop: Vec<Step>,
    /// The place of the first of those that close the connection.
    pub closes_from: Option<usize>,
    /// The errors that only mean "no tag".
    pub empty: Vec<ErrorMatch>,
    /// A harmless request that is answered at once.
    pub ping: Option<FixedRequest>,
    /// How to stop a reader that reports tags by itself, in words.
    pub stop_hint: Option<String>,
}

impl Inventory {
    /// The requests of one phase.
    pub fn steps(&self, phase: Phase) -> &[Step] {
        match phase {
            Phase::Start => &self.start,
            Phase::Round => &self.round,
            Phase::Stop => &self.stop,
        }
    }
}

/// An error, perhaps only with some of its values.
#[derive(Debug, Clone)]
pub struct ErrorMatch {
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
