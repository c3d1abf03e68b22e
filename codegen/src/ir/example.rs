//! The examples of a definition.

use tagwire_runtime::Side;

use super::*;

/// Frames with their values.
#[derive(Debug, Clone)]
pub struct Example {
    /// The name of its command, event or error; empty for frames that fit no message.
    pub owner: String,
    /// Where it is printed.
    pub source: String,
    /// What it shows.
    pub doc: String,
    /// The framing of its frames.
    pub framing: FramingId,
    /// The settings that it states.
    pub settings: Vec<(SettingId, i128)>,
    /// The command that its frames answer, if it has no request of its own and needs one.
    pub after: Option<CommandId>,
    /// In wire order.
    pub frames: Vec<ExampleFrame>,
}

/// One frame of an [`Example`].
#[derive(Debug, Clone)]
pub struct ExampleFrame {
    /// Who sends it.
    pub from: Side,
    /// Its bytes, as written.
    pub bytes: Vec<u8>,
    /// The optional last byte that encoding adds to those.
    pub trailer: Option<u8>,
    /// Its message and the values that the example states; `None` if it fits no message.
    pub message: Option<(MessageId, Value<'static>)>,
    /// The command that its message belongs to, if that can be told.
    pub command: Option<CommandId>,
    /// The header values that the example states.
    pub stated: Vec<(HeaderId, u64)>,
    /// Its header.
    pub header: Header,
    /// The header that its message has unless told otherwise.
    pub usual_header: Header,
    /// What the manual has wrong.
    pub erratum: Option<Erratum>,
}

/// A mistake in a manual.
#[derive(Debug, Clone)]
pub struct Erratum {
    /// What is wrong.
    pub reason: String,
    /// The bytes that the manual prints.
    pub printed: Option<String>,
}
