//! A model with frames `A5 address code length payload sum`, alike on both sides so that an echo can mislead, and
//! lines of digits that end in CR and perhaps LF. Like the interpreter's, it is not `Copy` and its buffers are `Vec`s.

use std::fmt;
use std::time::Duration;

use tagwire_runtime::split::{Cursor, Split, ensure, or_else, verify};
use tagwire_runtime::{
    Answer, Command, Damage, End, Epc, Error, Frame, Framing, Inventory, Link, Parity, Phase, Problem, Protocol,
    Reject, Side, Single, TagRead, Upload,
};

pub const OURS: u8 = 1;

// Commands. A reply has its request's code.
pub const GET: u8 = 0x10;
/// Its reply has one byte.
pub const POWER: u8 = 0x11;
pub const SCAN: u8 = 0x20;
/// Ends with silence.
pub const POLL: u8 = 0x21;
/// Ends with a count, which is each item's first byte.
pub const LIST: u8 = 0x22;
/// Has no answer at all.
pub const RESET: u8 = 0x23;
pub const START: u8 = 0x24;
pub const STOP: u8 = 0x25;
pub const CHUNK: u8 = 0x30;
pub const FINISH: u8 = 0x31;
/// Is answered by a line.
pub const LINE: u8 = 0x40;

// Other frames from the reader. Items and tag events hold one tag for each byte, and at least one.
pub const ITEM: u8 = 0x80;
pub const TAGS: u8 = 0xE0;
pub const BUTTON: u8 = 0xE1;
pub const INTERIM: u8 = 0xFE;
pub const REFUSAL: u8 = 0xFF;
pub const NO_TAG: u8 = 0x15;

pub const fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum.wrapping_add(*byte))
}

pub fn frame_from(address: u8, code: u8, payload: &[u8]) -> Vec<u8> {
    let mut bytes = [&[0xA5, address, code, payload.len() as u8], payload].concat();
    bytes.push(sum(&bytes));
    bytes
}

pub fn frame(code: u8, payload: &[u8]) -> Vec<u8> {
    frame_from(OURS, code, payload)
}

#[derive(Debug, Clone, Default)]
pub struct Demo {
    /// The command of a round, if tags must be asked for.
    pub round: Option<u8>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Header {
    pub address: u8,
    pub code: u8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Refusal(pub u8);

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "status {}", self.0)
    }
}

impl std::error::Error for Refusal {}

fn packet(input: &[u8]) -> Result<Split<Header>, Reject> {
    let mut cursor = Cursor::new(input, 260);
    cursor.marker(&[0xA5], Damage::NoStart)?;
    let header = Header { address: cursor.be(1)? as u8, code: cursor.be(1)? as u8 };
    let length = cursor.be(1)? as usize;
    let payload = cursor.skip(length, 1)?;
    verify(cursor.be(1)?, sum(&input[..payload.end]).into())?;
    Ok(Split { len: cursor.at(), header, payload, unwrapped: false, awaited: None })
}

/// Its payload is the digits' values, in the scratch space.
fn line(input: &[u8], scratch: &mut [u8], in_step: bool) -> Result<Split<Header>, Reject> {
    let digits = input.iter().take(16).take_while(|byte| byte.is_ascii_digit()).count();
    ensure(in_step && digits > 0, Damage::NoStart)?;
    let mut cursor = Cursor::new(input, 260);
    scratch.iter_mut().zip(cursor.take(digits)?).for_each(|(slot, digit)| *slot = digit - b'0');
    cursor.marker(b"\r", Damage::Marker)?;
    let awaited = cursor.trailer(b'\n');
    Ok(Split {
        len: cursor.at(),
        header: Header { address: OURS, code: LINE },
        payload: 0..digits,
        unwrapped: true,
        awaited,
    })
}

impl Framing for Demo {
    type Header = Header;
    type Buffer = Vec<u8>;
    type Scratch = Vec<u8>;

    fn buffer(&self) -> Vec<u8> {
        vec![0; 520]
    }

    fn scratch(&self) -> Vec<u8> {
        vec![0; 16]
    }

    fn split(&self, _: Side, input: &[u8], scratch: &mut [u8], in_step: bool) -> Result<Split<Header>, Reject> {
        or_else(packet(input), || line(input, scratch, in_step))
    }

    fn knows(&self, _: Side, header: &Header) -> bool {
        matches!(header.code, GET..=LINE | ITEM | TAGS | BUTTON | INTERIM | REFUSAL)
    }

    fn is_boundary(&self, _: Side, byte: u8) -> bool {
        byte == b'\n'
    }
}

impl Protocol for Demo {
    type Error = Error;
    type Refusal = Refusal;
    type Event<'a> = &'a [u8];

    fn link(&self) -> Link {
        Link::new(57600, (8, Parity::None, 1), ms(1000), None)
    }

    fn event<'a>(&self, frame: &Frame<'a, Header>) -> Option<&'a [u8]> {
        matches!(frame.header.code, TAGS | BUTTON).then_some(frame.payload)
    }

    fn is_ours(&self, header: &Header) -> bool {
        header.address == OURS
    }
}

/// Any command: its code and payload. Its reply borrows the payload, and its items copy the frame.
#[derive(Debug)]
pub struct Ask(pub u8, pub Vec<u8>);

pub fn ask(code: u8) -> Ask {
    Ask(code, vec![])
}

impl Single for Ask {}

impl Command<Demo> for Ask {
    type Reply<'a> = &'a [u8];
    type Item<'a> = (Header, Vec<u8>);

    fn command(&self) -> &'static str {
        if self.0 == GET { "get" } else { "other" }
    }

    fn end(&self) -> End {
        match self.0 {
            POLL | RESET => End::Silence(ms(100)),
            LIST => End::Count,
            _ => End::Reply,
        }
    }

    fn has_items(&self) -> bool {
        matches!(self.0, SCAN | POLL | LIST)
    }

    fn no_reply<'a>(&self) -> Option<&'a [u8]> {
        (self.end() != End::Reply).then_some(&[])
    }

    fn write_request(&self, _: &Demo, buffer: &mut [u8]) -> Result<usize, Error> {
        if self.1.len() > 255 {
            return Err(Problem::FrameTooLarge.into());
        }
        let bytes = frame(self.0, &self.1);
        buffer[..bytes.len()].copy_from_slice(&bytes);
        Ok(bytes.len())
    }

    fn answer<'a>(&self, _: &Demo, frame: &Frame<'a, Header>) -> Answer<&'a [u8], Self::Item<'a>, Refusal, Error> {
        match (frame.header.code, frame.payload) {
            (REFUSAL, [status]) => Answer::Refusal(Refusal(*status)),
            (INTERIM, [status]) => Answer::Interim(Refusal(*status)),
            (ITEM, [first, ..]) if self.has_items() => {
                Answer::Item((frame.header, frame.bytes.to_vec()), Some((*first).into()))
            }
            (ITEM, []) if self.has_items() => Answer::Misfit(Problem::TooShort.into()),
            (REFUSAL, []) => Answer::Misfit(Problem::TooShort.into()),
            (POWER, [] | [_, _, ..]) if self.0 == POWER => Answer::Misfit(Problem::Size.into()),
            (code, payload) if code == self.0 && self.end() == End::Reply => Answer::Reply(payload),
            _ => Answer::Unrelated,
        }
    }
}

impl Inventory for Demo {
    type Step = Ask;

    fn steps(&self, phase: Phase) -> Result<impl Iterator<Item = Ask>, Error> {
        let code = match phase {
            Phase::Start => Some(START),
            Phase::Round => self.round,
            Phase::Stop => Some(STOP),
        };
        Ok(code.into_iter().map(ask))
    }

    fn means_no_tag(&self, refusal: &Refusal) -> bool {
        refusal.0 == NO_TAG
    }

    fn tag_reads(
        &self,
        step: Option<&Ask>,
        frame: &Frame<'_, Header>,
        each: &mut impl FnMut(TagRead),
    ) -> Result<(), Error> {
        if frame.header.code == TAGS || (frame.header.code == ITEM && step.is_some_and(Ask::has_items)) {
            frame.payload.first().ok_or(Problem::TooShort)?;
            frame.payload.iter().for_each(|byte| each(TagRead::new(Epc::new(&[*byte]).unwrap())));
        }
        Ok(())
    }
}

impl Upload for Demo {
    type Chunk<'a> = Ask;
    type Finish = Ask;

    fn chunk_size(&self) -> usize {
        4
    }

    fn image_limit(&self) -> usize {
        10
    }

    fn chunk(&self, index: usize, data: &[u8]) -> Result<Ask, Error> {
        Ok(Ask(CHUNK, [&[index as u8], data].concat()))
    }

    fn finish(&self) -> Option<Ask> {
        Some(ask(FINISH))
    }
}
