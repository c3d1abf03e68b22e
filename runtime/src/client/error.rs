//! Why talking to a reader failed.

use core::fmt;
use core::time::Duration;

use crate::outcome::{Failure, TagFault};
use crate::{Damage, Protocol};

/// The error of a transport: why it could not read or write.
#[doc(alias = "TransportError", alias = "IoError")]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Fault<E> {
    /// The device was unplugged, or the peer closed or vanished.
    Closed,
    /// Anything else.
    Io(E),
}

#[cfg(any(feature = "embedded-io", feature = "embedded-io-async"))]
impl<E: embedded_io::Error> Fault<E> {
    pub(crate) fn embedded(error: E) -> Self {
        use embedded_io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, NotConnected};
        match error.kind() {
            BrokenPipe | ConnectionAborted | ConnectionReset | NotConnected => Self::Closed,
            _ => Self::Io(error),
        }
    }

    /// A read's or write's result, in which 0 is the end of the stream.
    pub(crate) fn transferred(result: Result<usize, E>) -> Result<usize, Self> {
        match result {
            Ok(0) => Err(Self::Closed),
            other => other.map_err(Self::embedded),
        }
    }
}

/// What came in place of an answer, when a command timed out.
#[doc(alias = "TimeoutCause")]
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Instead {
    /// Nothing at all.
    #[default]
    Silence,
    /// Bytes that are no sound frame, and why.
    Noise(Damage),
    /// Sound frames, but from a reader with another address.
    OtherReader,
    /// Sound frames from our reader that don't answer the request, such as tags that it reports by itself.
    OtherFrames,
    /// Some of the answer, without its end.
    Part,
}

impl Instead {
    /// How much it tells of why the answer is missing.
    pub(super) fn weight(self) -> u8 {
        match self {
            Self::Silence => 0,
            Self::Noise(Damage::Checksum { .. } | Damage::TooLarge) => 4,
            Self::Noise(_) => 1,
            Self::OtherReader => 2,
            Self::OtherFrames => 3,
            Self::Part => 5,
        }
    }
}

impl fmt::Display for Instead {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Silence => f.write_str("check the port, the baud rate and the model"),
            Self::Noise(damage) => write!(f, "what came is no sound frame: {damage}"),
            Self::OtherReader => f.write_str("sound frames came, but from another address"),
            Self::OtherFrames => f.write_str("the reader sends sound frames, but none answers this request"),
            Self::Part => f.write_str("part of it came, but not its end"),
        }
    }
}

/// Why talking to the model `M`, over a transport that fails with `E`, did not work.
///
/// The reader can be used again after any of these but [`Closed`](Self::Closed).
#[non_exhaustive]
pub enum Error<M: Protocol, E> {
    /// The reader refuses the command.
    #[non_exhaustive]
    Refused {
        /// The command's name.
        command: &'static str,
        /// The reader's reason.
        refusal: M::Refusal,
    },
    /// The answer did not come, or stopped short. The reader may still have carried the command out.
    #[non_exhaustive]
    Timeout {
        /// The command's name.
        command: &'static str,
        /// How long it was waited for.
        after: Duration,
        /// What came meanwhile.
        instead: Instead,
    },
    /// Items kept coming for longer than the definition's `time_limit`, as from a reader that was left running.
    #[non_exhaustive]
    Endless {
        /// The command's name.
        command: &'static str,
        /// The limit.
        after: Duration,
    },
    /// During an inventory or another procedure, a reply or an item reports a failure in its own fields.
    #[non_exhaustive]
    Failed {
        /// The command's name.
        command: &'static str,
        /// What failed.
        failure: Failure,
    },
    /// A tag's EPC is empty, or has a length that its definition rules out. The frame's other tags have been given.
    NoEpc,
    /// A sound frame came, but its payload does not fit the definition.
    #[non_exhaustive]
    Misfit {
        /// The command that it seemed to answer, if any.
        command: Option<&'static str>,
        /// What does not fit.
        problem: M::Error,
    },
    /// The request cannot be encoded, and was not sent.
    Encode(M::Error),
    /// The device was unplugged, or the peer closed or vanished.
    Closed,
    /// The transport failed in another way.
    Io(E),
    /// This many events were dropped, as the queue was full.
    EventsLost(usize),
    /// The image is empty or too large. Nothing was sent.
    #[non_exhaustive]
    ImageSize {
        /// The image's size in bytes.
        size: usize,
        /// The most that the model takes.
        limit: usize,
    },
    /// The reader refuses a chunk of the image. Nothing was sent after it.
    #[non_exhaustive]
    ChunkRefused {
        /// The chunk's number, counted from 0.
        index: usize,
        /// The reader's reason.
        refusal: M::Refusal,
    },
    /// A step of an inventory has been sent again this often, and is given up for this round.
    #[non_exhaustive]
    Repeated {
        /// The step's command.
        command: &'static str,
        /// How often.
        times: u16,
    },
    /// The reader speaks first, but its greeting did not come within this time. Nothing was sent.
    NoGreeting(Duration),
    /// The reader's greeting says that it won't talk to us, as when it has another client. Nothing was sent.
    TurnedAway(Failure),
    /// The model lacks this. Nothing was changed.
    Unsupported(&'static str),
    /// The reader has confirmed a change of its configuration, but reads back something else.
    #[non_exhaustive]
    NotKept {
        /// The setter's name.
        command: &'static str,
    },
    /// The reader has confirmed a change of its configuration, and then fallen silent, as after a new speed or address.
    #[non_exhaustive]
    SilentAfterChange {
        /// The setter's name.
        command: &'static str,
    },
    /// A frame is larger than the [room](crate::RoomFor) that the reader was given. It is lost, and the rest can follow.
    /// Several in a row give this once.
    #[non_exhaustive]
    FrameTooLarge {
        /// The largest frame that fits, in bytes.
        room: usize,
    },
}

impl<M: Protocol, E> Error<M, E> {
    /// What a refusal or a failure says of the tag, in terms that are alike for every model.
    pub fn tag_fault(&self) -> Option<TagFault> {
        match self {
            Self::Refused { refusal, .. } => M::tag_fault(refusal),
            Self::Failed { failure, .. } => failure.tag_fault,
            _ => None,
        }
    }

    /// Whether the reader says that no tag has answered, in whichever way its model does.
    pub fn is_no_tag(&self) -> bool {
        self.tag_fault() == Some(TagFault::NoTag)
    }
}

#[cfg(feature = "alloc")]
impl<M: Protocol> Error<M, core::convert::Infallible> {
    pub(super) fn on_any_transport<E>(self) -> Error<M, E> {
        match self {
            Self::Refused { command, refusal } => Error::Refused { command, refusal },
            Self::Timeout { command, after, instead } => Error::Timeout { command, after, instead },
            Self::Endless { command, after } => Error::Endless { command, after },
            Self::Failed { command, failure } => Error::Failed { command, failure },
            Self::NoEpc => Error::NoEpc,
            Self::Misfit { command, problem } => Error::Misfit { command, problem },
            Self::Encode(problem) => Error::Encode(problem),
            Self::Closed => Error::Closed,
            Self::EventsLost(count) => Error::EventsLost(count),
            Self::ImageSize { size, limit } => Error::ImageSize { size, limit },
            Self::ChunkRefused { index, refusal } => Error::ChunkRefused { index, refusal },
            Self::Repeated { command, times } => Error::Repeated { command, times },
            Self::NoGreeting(after) => Error::NoGreeting(after),
            Self::TurnedAway(failure) => Error::TurnedAway(failure),
            Self::Unsupported(what) => Error::Unsupported(what),
            Self::NotKept { command } => Error::NotKept { command },
            Self::SilentAfterChange { command } => Error::SilentAfterChange { command },
            Self::FrameTooLarge { room } => Error::FrameTooLarge { room },
        }
    }
}

impl<M: Protocol, E: fmt::Display> fmt::Display for Error<M, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused { command, refusal } => write!(f, "the reader refuses `{command}`: {refusal}"),
            Self::Timeout { command, after, instead } => {
                write!(f, "no answer to `{command}` within {} ms; {instead}", after.as_millis())
            }
            Self::Endless { command, after } => {
                write!(f, "the answer to `{command}` had not ended after {} ms", after.as_millis())
            }
            Self::Failed { command, failure } => write!(f, "`{command}` failed: {failure}"),
            Self::NoEpc => f.write_str("a tag is left out, as its EPC is empty or has an impossible length"),
            Self::Misfit { command: Some(command), problem } => {
                write!(f, "the answer to `{command}` does not fit the definition: {problem}")
            }
            Self::Misfit { command: None, problem } => write!(f, "a frame does not fit the definition: {problem}"),
            Self::Encode(problem) => write!(f, "the request cannot be encoded: {problem}"),
            Self::NoGreeting(after) => {
                write!(f, "the reader did not greet within {} ms; check the port and the model", after.as_millis())
            }
            Self::Repeated { command, times } => write!(f, "`{command}` was repeated {times} times without an end"),
            Self::TurnedAway(failure) => write!(f, "the reader refuses the connection: {failure}"),
            Self::FrameTooLarge { room } => {
                write!(f, "a frame is lost, as it has more than the {room} bytes that `RoomFor` allows")
            }
            Self::Unsupported(what) => write!(f, "the model lacks {what}"),
            Self::NotKept { command } => write!(f, "the reader confirms `{command}`, but reads back other values"),
            Self::SilentAfterChange { command } => {
                write!(f, "the reader confirms `{command}`, but no longer answers, so nothing was read back")
            }
            Self::Closed => f.write_str("the connection is closed, or the reader was unplugged"),
            Self::Io(error) => write!(f, "the port failed: {error}"),
            Self::EventsLost(count) => write!(f, "the event queue was full, and lost {count} of the reader's events"),
            Self::ImageSize { size: 0, .. } => f.write_str("the image is empty"),
            Self::ImageSize { size, limit } => write!(f, "the image has {size} bytes, and the limit is {limit}"),
            Self::ChunkRefused { index, refusal } => write!(f, "the reader refuses chunk {index}: {refusal}"),
        }
    }
}

// By hand, as deriving would ask the model itself to be `Debug`.
impl<M: Protocol, E: fmt::Debug> fmt::Debug for Error<M, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pair = |name, first: (&str, &dyn fmt::Debug), second: (&str, &dyn fmt::Debug)| {
            f.debug_struct(name).field(first.0, first.1).field(second.0, second.1).finish()
        };
        match self {
            Self::Refused { command, refusal } => pair("Refused", ("command", command), ("refusal", refusal)),
            Self::Timeout { command, after, instead } => f
                .debug_struct("Timeout")
                .field("command", command)
                .field("after", after)
                .field("instead", instead)
                .finish(),
            Self::Endless { command, after } => pair("Endless", ("command", command), ("after", after)),
            Self::Failed { command, failure } => pair("Failed", ("command", command), ("failure", failure)),
            Self::NoEpc => f.write_str("NoEpc"),
            Self::Misfit { command, problem } => pair("Misfit", ("command", command), ("problem", problem)),
            Self::ImageSize { size, limit } => pair("ImageSize", ("size", size), ("limit", limit)),
            Self::ChunkRefused { index, refusal } => pair("ChunkRefused", ("index", index), ("refusal", refusal)),
            Self::Encode(problem) => f.debug_tuple("Encode").field(problem).finish(),
            Self::Repeated { command, times } => pair("Repeated", ("command", command), ("times", times)),
            Self::NoGreeting(after) => f.debug_tuple("NoGreeting").field(after).finish(),
            Self::TurnedAway(failure) => f.debug_tuple("TurnedAway").field(failure).finish(),
            Self::FrameTooLarge { room } => f.debug_struct("FrameTooLarge").field("room", room).finish(),
            Self::Unsupported(what) => f.debug_tuple("Unsupported").field(what).finish(),
            Self::NotKept { command } => f.debug_struct("NotKept").field("command", command).finish(),
            Self::SilentAfterChange { command } => {
                f.debug_struct("SilentAfterChange").field("command", command).finish()
            }
            Self::Closed => f.write_str("Closed"),
            Self::Io(error) => f.debug_tuple("Io").field(error).finish(),
            Self::EventsLost(count) => f.debug_tuple("EventsLost").field(count).finish(),
        }
    }
}

impl<M: Protocol, E: fmt::Debug + fmt::Display> core::error::Error for Error<M, E> {
    /// The reader's refusal, the failure that it reports, or what does not fit.
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match self {
            Self::Refused { refusal, .. } | Self::ChunkRefused { refusal, .. } => Some(refusal),
            Self::Failed { failure, .. } | Self::TurnedAway(failure) => Some(failure),
            Self::Misfit { problem, .. } | Self::Encode(problem) => Some(problem),
            _ => None,
        }
    }
}
