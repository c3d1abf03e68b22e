//! `defmt::Format` where deriving it would show the insides.

use defmt::{Format, Formatter, write};

use crate::client::Error;
use crate::{Bytes, List, Protocol, Text};

impl<const N: usize> Format for Bytes<N> {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "{=[u8]:02X}", self.as_slice());
    }
}

impl<const N: usize> Format for Text<N> {
    fn format(&self, f: Formatter<'_>) {
        self.as_str().format(f);
    }
}

impl<T: Format + Copy, C: Copy> Format for List<'_, T, C> {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "[");
        for (place, element) in self.iter().enumerate() {
            write!(f, "{=str}{}", if place == 0 { "" } else { ", " }, element);
        }
        write!(f, "]");
    }
}

impl<M: Protocol<Error: Format, Refusal: Format>, E: Format> Format for Error<M, E> {
    fn format(&self, f: Formatter<'_>) {
        match self {
            Self::Refused { command, refusal } => write!(f, "Refused({=str}, {})", command, refusal),
            Self::Timeout { command, after, instead } => write!(f, "Timeout({=str}, {}, {})", command, after, instead),
            Self::Endless { command, after } => write!(f, "Endless({=str}, {})", command, after),
            Self::Failed { command, failure } => write!(f, "Failed({=str}, {})", command, failure),
            Self::NoEpc => write!(f, "NoEpc"),
            Self::Misfit { command, problem } => write!(f, "Misfit({}, {})", command, problem),
            Self::Encode(problem) => write!(f, "Encode({})", problem),
            Self::Closed => write!(f, "Closed"),
            Self::Io(error) => write!(f, "Io({})", error),
            Self::EventsLost(count) => write!(f, "EventsLost({})", count),
            Self::ImageSize { size, limit } => write!(f, "ImageSize({}, limit {})", size, limit),
            Self::ChunkRefused { index, refusal } => write!(f, "ChunkRefused({}, {})", index, refusal),
            Self::Repeated { command, times } => write!(f, "Repeated({=str}, {} times)", command, times),
            Self::NoGreeting(after) => write!(f, "NoGreeting({})", after),
            Self::TurnedAway(failure) => write!(f, "TurnedAway({})", failure),
            Self::Unsupported(what) => write!(f, "Unsupported({=str})", what),
            Self::NotKept { command } => write!(f, "NotKept({=str})", command),
            Self::SilentAfterChange { command } => write!(f, "SilentAfterChange({=str})", command),
            Self::FrameTooLarge { room } => write!(f, "FrameTooLarge(room for {})", room),
        }
    }
}

impl<M: Protocol<Error: Format, Refusal: Format>, E: Format> Format for crate::access::Error<M, E> {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "{} ({}), with {} words written", self.kind, self.cause, self.words_written);
    }
}
