//! What a model and its messages can do. Generated code implements these traits.

use core::time::Duration;

use crate::engine::{Addresses, Facts, Role, Turn};
use crate::matching::aside;
use crate::outcome::{Failure, TagFault};
use crate::write::Sink;
use crate::{Error, Frame, Framing, Reject, Side, TagRead};

/// A serial line's parity bit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Parity {
    /// No parity bit.
    #[default]
    None,
    /// Even parity.
    Even,
    /// Odd parity.
    Odd,
}

/// The usual settings of a model's port, such as its baud rate, and its reply timeout.
#[doc(alias = "PortSettings")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Link {
    /// Bits per second.
    pub baud: u32,
    /// Data bits, 5 to 8.
    pub data_bits: u8,
    /// The parity bit.
    pub parity: Parity,
    /// Stop bits, 1 or 2.
    pub stop_bits: u8,
    /// How long a reply may take, unless its command says otherwise.
    pub timeout: Duration,
    /// The usual TCP port.
    pub port: Option<u16>,
    /// Whether a serial port's DTR line is on. Some USB readers stay mute without it.
    pub dtr: bool,
    /// Whether its RTS line is on.
    pub rts: bool,
}

impl Link {
    #[doc(hidden)]
    pub const fn new(baud: u32, line: (u8, Parity, u8), timeout: Duration, port: Option<u16>) -> Self {
        Self { baud, data_bits: line.0, parity: line.1, stop_bits: line.2, timeout, port, dtr: true, rts: true }
    }
}

/// What a connection needs to know about a model.
///
/// A model and its errors can cross threads, so generic code that spawns needs no bound but the trait that it uses.
pub trait Protocol: Framing + Clone + Send + Sync + 'static {
    /// Why a message could not be read or written.
    type Error: core::error::Error + Send + Sync + 'static;

    /// The reader's refusals.
    type Refusal: core::error::Error + Send + Sync + 'static;

    /// What the reader sends unasked.
    type Event<'a>;

    /// Whether it sends anything unasked.
    #[doc(hidden)]
    const HAS_EVENTS: bool = true;

    /// The model's line settings and reply timeout.
    fn link(&self) -> Link;

    /// What a refusal says of a tag.
    #[doc(hidden)]
    fn tag_fault(_refusal: &Self::Refusal) -> Option<TagFault> {
        None
    }

    /// Why a frame that can only be an event is none.
    #[doc(hidden)]
    fn event_misfit(&self, _frame: &Frame<'_, Self::Header>) -> Option<Self::Error> {
        None
    }

    /// The event that a frame from the reader holds, if it holds one.
    #[doc(hidden)]
    fn event<'a>(&self, frame: &Frame<'a, Self::Header>) -> Option<Self::Event<'a>>;

    /// Our address and that of a frame with this header, if the model has addresses.
    #[doc(hidden)]
    fn addresses(&self, _header: &Self::Header) -> Option<Addresses> {
        None
    }

    /// Whether a frame with this header comes from the reader that we address.
    #[doc(hidden)]
    fn is_ours(&self, header: &Self::Header) -> bool {
        self.addresses(header).is_none_or(Addresses::agree)
    }

    /// Moves on to the next request's sequence number.
    #[doc(hidden)]
    fn count_request(&mut self) {}

    /// Whether a frame with this header has the sequence number of the last request.
    #[doc(hidden)]
    fn is_current(&self, _header: &Self::Header) -> bool {
        true
    }

    /// Whether the reader speaks first.
    #[doc(hidden)]
    fn greets(&self) -> bool {
        false
    }

    /// Whether the reader acknowledges a request before it answers.
    #[doc(hidden)]
    fn acknowledges(&self) -> bool {
        false
    }

    /// What a frame from the reader is to the connection.
    #[doc(hidden)]
    fn role(&self, _frame: &Frame<'_, Self::Header>) -> Option<Role> {
        None
    }

    /// Whether the host must answer some of the reader's frames.
    #[doc(hidden)]
    fn has_duties(&self) -> bool {
        false
    }

    /// Writes the answer to a frame that asks for one. Returns its command's name and its length.
    #[doc(hidden)]
    fn write_answer(
        &self,
        _frame: &Frame<'_, Self::Header>,
        _buffer: &mut [u8],
    ) -> Option<(&'static str, Result<usize, Self::Error>)> {
        None
    }
}

/// What a frame from the reader holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Incoming<R, I, F, E> {
    /// The end of a command.
    Reply(R),
    /// One of the frames that come before the end of a command.
    Item(I),
    /// The reader refuses. With it comes the name of the command, if the frame or the request tells.
    Refusal(F, Option<&'static str>),
    /// The reader speaks unasked.
    Event(E),
}

/// The [`Incoming`] type of the model `M`.
pub type IncomingOf<'a, M> =
    Incoming<<M as Codec>::Reply<'a>, <M as Codec>::Item<'a>, <M as Protocol>::Refusal, <M as Protocol>::Event<'a>>;

/// Encodes and decodes all of a model's messages, for either side.
pub trait Codec: Protocol<Error = Error> + Copy {
    /// The model's name.
    const NAME: &'static str;

    /// The longest frame, in bytes.
    const MAX_FRAME: usize;

    /// Any request.
    type Request<'a>: Message<Self>;

    /// Any reply.
    type Reply<'a>: Message<Self>;

    /// Any item.
    type Item<'a>: Message<Self>;

    /// The frame that `input` begins with. For a stream, use a [`Decoder`](crate::Decoder).
    ///
    /// `scratch` takes the plain bytes of a frame that is sent as hex or stuffed, and can otherwise be empty.
    #[inline(always)]
    fn frame<'a>(&self, from: Side, input: &'a [u8], scratch: &'a mut [u8]) -> Result<Frame<'a, Self::Header>, Reject> {
        match self.split_first(from, input, scratch) {
            Ok(split) => return Ok(split.frame(input, scratch)),
            Err(reject) if !Self::MIXES_LAYOUTS => return Err(reject),
            Err(_) => {}
        }
        let model = *self;
        aside(move || Ok(model.split(from, input, scratch, true)?.frame(input, scratch)))
    }

    /// The request that a frame from the host holds.
    fn request<'a>(&self, frame: &Frame<'a, Self::Header>) -> Result<Self::Request<'a>, Error>;

    /// What a frame from the reader holds. Many replies can be read only [`after`](Self::after) their request.
    fn incoming<'a>(&self, frame: &Frame<'a, Self::Header>) -> Result<IncomingOf<'a, Self>, Error>;

    /// The model as it stands once `request` has been sent, to read or write what answers it.
    fn after(&self, request: &impl Message<Self>) -> Self {
        request.sent(self)
    }

    /// Writes a message's frame to the start of `buffer`, and returns that part of it.
    #[inline]
    fn encode<'b>(&self, message: &impl Message<Self>, buffer: &'b mut [u8]) -> Result<&'b [u8], Error> {
        self.encode_with(&message.header(self), message, buffer)
    }

    /// Like [`encode`](Self::encode), but with this header: one that was decoded, or a changed [`Message::header`].
    #[inline]
    fn encode_with<'b>(
        &self,
        header: &Self::Header,
        message: &impl Message<Self>,
        buffer: &'b mut [u8],
    ) -> Result<&'b [u8], Error> {
        message.check_header(self, header)?;
        let len = self.write_frame(header, message, buffer)?;
        Ok(buffer.get(..len).unwrap_or_default())
    }

    /// The model in the framing of this index and with these values for its settings, for tools that serve any model.
    #[doc(hidden)]
    fn configured(framing: usize, settings: &[Option<i128>]) -> Self;

    #[doc(hidden)]
    fn write_frame(&self, header: &Self::Header, message: &impl Message<Self>, out: &mut [u8]) -> Result<usize, Error>;
}

/// A request, reply, item, refusal or event of the model `M`.
pub trait Message<M: Framing> {
    /// Whether its payload is written in one piece.
    #[doc(hidden)]
    const IS_SIMPLE: bool = false;

    /// Its name in the definition. A reply or item has its command's.
    fn name(&self) -> &'static str;

    /// The header that it is sent with.
    fn header(&self, model: &M) -> M::Header;

    /// The first failure that it reports in its own fields, as an item may for one tag.
    fn failure(&self) -> Option<Failure> {
        None
    }

    #[doc(hidden)]
    fn side(&self) -> Side;

    /// The layouts that can carry it, one bit for each.
    #[doc(hidden)]
    #[inline]
    fn layouts(&self) -> u32 {
        u32::MAX
    }

    /// Fails if its condition reads the header, and does not hold for this one.
    #[doc(hidden)]
    #[inline]
    fn check_header(&self, _model: &M, _header: &M::Header) -> Result<(), Error> {
        Ok(())
    }

    #[doc(hidden)]
    fn write_payload(&self, model: &M, out: &mut impl Sink) -> Result<(), Error>;

    /// The model, knowing what the answers to this request depend on.
    #[doc(hidden)]
    #[inline]
    fn sent(&self, model: &M) -> M
    where
        M: Copy,
    {
        *model
    }
}

/// What ends a command.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum End {
    /// Its reply.
    Reply,
    /// A pause this long. With no pause at all, it ends once it is sent.
    Silence(Duration),
    /// The last of as many items as each item announces.
    Count,
}

/// What a frame from the reader means to a command that is under way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum Answer<R, I, F, E> {
    /// Its reply.
    Reply(R),
    /// One of its items, with the number of items that it announces, for [`End::Count`].
    Item(I, Option<i64>),
    /// The reader refuses the command.
    Refusal(F),
    /// A refusal that does not end the command.
    Interim(F),
    /// The header is an answer's, but the payload fits none.
    Misfit(E),
    /// An event, or something meant for another command.
    Unrelated,
}

impl<R, I, F, E> Answer<R, I, F, E> {
    /// Converts its reply or item.
    #[inline(always)]
    pub fn map<S, J>(self, reply: impl FnOnce(R) -> S, item: impl FnOnce(I) -> J) -> Answer<S, J, F, E> {
        self.convert(reply, item, |refusal| refusal, |error| error)
    }

    /// Converts whatever it holds.
    #[inline(always)]
    pub fn convert<S, J, G, D>(
        self,
        reply: impl FnOnce(R) -> S,
        item: impl FnOnce(I) -> J,
        refusal: impl FnOnce(F) -> G,
        misfit: impl FnOnce(E) -> D,
    ) -> Answer<S, J, G, D> {
        match self {
            Self::Reply(own) => Answer::Reply(reply(own)),
            Self::Item(own, count) => Answer::Item(item(own), count),
            Self::Refusal(own) => Answer::Refusal(refusal(own)),
            Self::Interim(own) => Answer::Interim(refusal(own)),
            Self::Misfit(error) => Answer::Misfit(misfit(error)),
            Self::Unrelated => Answer::Unrelated,
        }
    }

    /// What it is to someone who watches the line, unless it is unrelated to `command`.
    #[inline]
    pub fn incoming<S: From<R>, J: From<I>, V>(self, command: &'static str) -> Option<Result<Incoming<S, J, F, V>, E>> {
        Some(Ok(match self {
            Self::Reply(reply) => Incoming::Reply(reply.into()),
            Self::Item(item, _) => Incoming::Item(item.into()),
            Self::Refusal(refusal) | Self::Interim(refusal) => Incoming::Refusal(refusal, Some(command)),
            Self::Misfit(error) => return Some(Err(error)),
            Self::Unrelated => return None,
        }))
    }
}

/// The [`Answer`] type of the command `C`.
type AnswerOf<'a, C, M> =
    Answer<<C as Command<M>>::Reply<'a>, <C as Command<M>>::Item<'a>, <M as Protocol>::Refusal, <M as Protocol>::Error>;

/// A request to the model `M`, with the types of what answers it.
pub trait Command<M: Protocol> {
    /// What ends the command; `()` if silence or a count does.
    type Reply<'a>;

    /// What comes before the end; [`Infallible`](core::convert::Infallible) if nothing does.
    type Item<'a>;

    /// The command's name.
    #[doc(hidden)]
    fn command(&self) -> &'static str;

    /// How long the reader may take over each frame of its answer, where that is not the link's timeout.
    fn timeout(&self) -> Option<Duration> {
        None
    }

    /// How long items may keep coming, from the first, if that is limited.
    fn time_limit(&self) -> Option<Duration> {
        None
    }

    /// What ends the command.
    fn end(&self) -> End {
        End::Reply
    }

    /// Whether items can come.
    #[doc(hidden)]
    fn has_items(&self) -> bool {
        false
    }

    /// What stands for the reply, if silence or a count ends the command.
    #[doc(hidden)]
    fn no_reply<'a>(&self) -> Option<Self::Reply<'a>> {
        None
    }

    /// Writes the request's frame, and returns its length.
    #[doc(hidden)]
    fn write_request(&self, model: &M, buffer: &mut [u8]) -> Result<usize, M::Error>;

    #[doc(hidden)]
    fn answer<'a>(&self, model: &M, frame: &Frame<'a, M::Header>) -> AnswerOf<'a, Self, M>;

    /// The failure in a frame that is its reply or one of its items.
    #[doc(hidden)]
    fn failure_in(&self, _model: &M, _frame: &Frame<'_, M::Header>) -> Option<Failure> {
        None
    }
}

/// Marks a command that has no items, and so can be sent with `call`.
#[doc(alias = "CommandWithoutItems")]
#[diagnostic::on_unimplemented(
    message = "`{Self}` can be answered with items, which `call` would lose: use `send`",
    label = "use `send` for this request",
    note = "`let mut exchange = reader.send(&request)?;` and then `while let Some(part) = exchange.next_part()? {{ .. }}`"
)]
pub trait Single {}

/// A stage of an inventory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum Phase {
    /// Once, at the start.
    Start,
    /// Again and again.
    Round,
    /// Once, at the end.
    Stop,
}

/// A model that reports tags.
pub trait Inventory: Protocol {
    /// A request of the inventory.
    #[doc(hidden)]
    type Step: Command<Self> + Send + Sync;

    /// Whether its rounds have steps.
    #[doc(hidden)]
    const ASKS: bool = false;

    /// The requests of a phase, as the first release's crates give them.
    #[doc(hidden)]
    fn steps(&self, _phase: Phase) -> Result<impl Iterator<Item = Self::Step>, Self::Error> {
        Ok(core::iter::empty())
    }

    /// What to do at this place of a phase.
    #[doc(hidden)]
    fn step(&self, phase: Phase, index: usize, _facts: &Facts) -> Result<Turn<Self::Step>, Self::Error> {
        Ok(self.steps(phase)?.nth(index).map_or(Turn::End, Turn::Send))
    }

    /// The place of the first of the stop steps that close the connection.
    #[doc(hidden)]
    fn closes_from(&self) -> Option<usize> {
        None
    }

    /// Whether the step at this place, which has been answered, is sent again.
    #[doc(hidden)]
    fn repeats(&self, _phase: Phase, _index: usize, _facts: &Facts) -> Result<bool, Self::Error> {
        Ok(false)
    }

    /// Keeps what later steps need of an answer to `step`. Without a frame, it forgets that.
    #[doc(hidden)]
    fn note(&self, _step: &Self::Step, _frame: Option<&Frame<'_, Self::Header>>, _facts: &mut Facts) {}

    /// Whether a refusal only means that no tag answered.
    #[doc(hidden)]
    fn means_no_tag(&self, refusal: &Self::Refusal) -> bool;

    /// The refusal in a frame that came unasked.
    #[doc(hidden)]
    fn refusal(&self, _frame: &Frame<'_, Self::Header>) -> Option<Self::Refusal> {
        None
    }

    /// Calls `each` for every tag in a frame from the reader that came during `step`, or unasked.
    /// Bytes that are no EPC come as an empty read.
    #[doc(hidden)]
    fn tag_reads(
        &self,
        step: Option<&Self::Step>,
        frame: &Frame<'_, Self::Header>,
        each: &mut impl FnMut(TagRead),
    ) -> Result<(), Self::Error>;

    /// The same, but only in answers to `step` and in events, so that no other message is linked.
    #[doc(hidden)]
    fn own_tag_reads(
        &self,
        step: Option<&Self::Step>,
        frame: &Frame<'_, Self::Header>,
        each: &mut impl FnMut(TagRead),
    ) -> Result<(), Self::Error> {
        self.tag_reads(step, frame, each)
    }

    /// The same for the tags that an event reports as gone.
    #[doc(hidden)]
    fn departures(&self, _frame: &Frame<'_, Self::Header>, _each: &mut impl FnMut(TagRead)) -> Result<(), Self::Error> {
        Ok(())
    }
}

/// A model with a harmless request, whose answer shows that a reader is of this model.
pub trait Probe: Protocol {
    /// That request.
    #[doc(hidden)]
    type Question: Command<Self>;

    #[doc(hidden)]
    fn question(&self) -> Option<Self::Question>;

    /// Whether the answer in this frame is one that this model would give.
    #[doc(hidden)]
    fn recognizes(&self, _frame: &Frame<'_, Self::Header>) -> bool {
        true
    }
}

/// A model that takes an image, such as firmware, in chunks.
pub trait Upload: Protocol {
    /// The request that carries a chunk.
    #[doc(hidden)]
    type Chunk<'a>: Command<Self>;

    /// The request that follows the last chunk.
    #[doc(hidden)]
    type Finish: Command<Self>;

    /// The bytes in each chunk but the last.
    fn chunk_size(&self) -> usize;

    /// The largest image, in bytes.
    fn image_limit(&self) -> usize;

    /// The request for the chunk with this number, counted from 0.
    #[doc(hidden)]
    fn chunk<'a>(&self, index: usize, data: &'a [u8]) -> Result<Self::Chunk<'a>, Self::Error>;

    #[doc(hidden)]
    fn finish(&self) -> Option<Self::Finish>;
}
