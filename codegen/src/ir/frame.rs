//! Framings and their layouts.

use std::ops::{Range, RangeInclusive};

use tagwire_runtime::Side;
use tagwire_runtime::checksum::{Checksum, Crc, Sum};
use tagwire_runtime::wrap::Wrap;

use super::{About, Coding, ones};

/// The most header fields that a model can have. With more, each move of a frame becomes a call.
pub const MAX_HEADER_FIELDS: usize = 8;

/// The frames on one kind of connection.
#[derive(Debug, Clone)]
pub struct Framing {
    /// `default` if the definition has only `frames`.
    pub name: String,
    /// What it is for.
    pub about: About,
    /// The largest frame on the wire.
    pub max: usize,
    /// What the host sends, in the order to try.
    pub host: Vec<Layout>,
    /// What the reader sends, in the order to try.
    pub reader: Vec<Layout>,
}

impl Framing {
    /// Whether its name says that the reader speaks it on its own TCP port.
    pub fn is_for_tcp(&self) -> bool {
        self.name == "tcp"
    }

    /// What a side sends.
    pub fn layouts(&self, side: Side) -> &[Layout] {
        if side == Side::Host { &self.host } else { &self.reader }
    }
}

/// A plain number around the payload.
#[derive(Debug, Clone)]
pub struct HeaderField {
    /// In `snake_case`.
    pub name: String,
    /// What it is.
    pub about: About,
    /// Its width in the layout where it is widest.
    pub bits: u32,
    /// Its value when no message fixes it.
    pub default: u64,
    /// If it is the reader's address, the one that reaches any reader.
    pub address: Option<Option<u64>>,
}

/// One form of frame.
#[derive(Debug, Clone, PartialEq)]
pub struct Layout {
    /// An index into the model's layout names.
    pub name: usize,
    /// In wire order.
    pub parts: Vec<Part>,
    /// The model's header fields that it has.
    pub header: Vec<usize>,
    /// The wrap that [`Piece::Open`] and [`Piece::Close`] stand for.
    pub wrap: Option<Wrapping>,
    /// The parts that hold lengths and checksums, in an order in which they can be worked out.
    pub derived: Vec<usize>,
    /// Whether it can be trusted after damage, as it has a start marker or a checksum.
    pub anchored: bool,
    /// The largest frame on the wire.
    pub max: usize,
    /// The bytes of the parts that must follow the payload, within the wrap if there is one.
    pub tail: usize,
    /// The sizes that its payload can have.
    pub payload: RangeInclusive<usize>,
}

impl Layout {
    /// Its optional last byte, if a frame in one of its side's `layouts` can also begin with that.
    pub fn doubtful_end(&self, layouts: &[Self]) -> Option<u8> {
        let Piece::Trailer(byte) = self.parts.last()?.piece else { return None };
        let can_begin = |layout: &Self| match (&layout.parts[0].piece, &layout.wrap) {
            (Piece::Marker(marker), _) => marker[0] == byte,
            (Piece::Open(_), Some(wrap)) => wrap.encoding.can_begin(&[byte]),
            _ => true,
        };
        layouts.iter().any(can_begin).then_some(byte)
    }

    /// The last byte of the marker that ends an unanchored frame.
    pub fn boundary(&self) -> Option<u8> {
        let marker = self.parts.iter().rfind(|part| !matches!(part.piece, Piece::Trailer(_)))?;
        if let (false, Piece::Marker(bytes)) = (self.anchored, &marker.piece) { bytes.last().copied() } else { None }
    }

    /// The parts that a marker ends, the marker and the bytes of other fields before it, if it could occur in them.
    pub fn guarded_marker(&self) -> Option<(Range<usize>, &[u8], usize)> {
        let (start, marker, between) = self.parts.iter().enumerate().find_map(|(at, part)| match &part.piece {
            Piece::Payload(Extent::Marker { marker, between }) | Piece::Open(Extent::Marker { marker, between }) => {
                Some((at, marker, *between))
            }
            _ => None,
        })?;
        let end = (start..self.parts.len())
            .find(|at| !self.parts[*at].wrapped && matches!(self.parts[*at].piece, Piece::Marker(_)))?;
        let can_occur = between > 0 || self.wrap.as_ref().is_none_or(|wrap| wrap.encoding.can_begin(marker));
        can_occur.then_some((start..end, marker, between))
    }
}

/// How the fields between [`Piece::Open`] and [`Piece::Close`] are sent.
#[derive(Debug, Clone, PartialEq)]
pub struct Wrapping {
    /// How bytes change.
    pub encoding: Encoding,
    /// The indices of the two pieces.
    pub parts: RangeInclusive<usize>,
}

/// An owned [`Wrap`].
#[derive(Debug, Clone, PartialEq)]
pub enum Encoding {
    /// Two hex digits for each byte.
    Hex,
    /// The escape byte, and each special byte with its code.
    Stuffed(u8, Vec<(u8, u8)>),
}

impl Encoding {
    /// As the runtime takes it.
    pub fn as_wrap(&self) -> Wrap<'_> {
        match self {
            Self::Hex => Wrap::Hex,
            Self::Stuffed(escape, codes) => Wrap::Stuffed { escape: *escape, codes },
        }
    }

    /// The fewest wire bytes that a plain byte takes.
    pub fn least_growth(&self) -> usize {
        if *self == Self::Hex { 2 } else { 1 }
    }

    /// Whether the wire bytes of a plain byte can begin as this marker does.
    pub fn can_begin(&self, marker: &[u8]) -> bool {
        match (self, marker) {
            (Self::Hex, [first, ..]) => first.is_ascii_hexdigit(),
            (Self::Stuffed(escape, codes), [first, code, ..]) if first == escape => {
                codes.iter().any(|pair| pair.1 == *code)
            }
            (Self::Stuffed(escape, codes), [first, ..]) => first == escape || codes.iter().all(|pair| pair.0 != *first),
            (_, []) => true,
        }
    }
}

/// A stretch of a frame.
#[derive(Debug, Clone, PartialEq)]
pub struct Part {
    /// The name of its first field.
    pub name: String,
    /// What it is.
    pub about: About,
    /// What it holds.
    pub piece: Piece,
    /// Whether it lies between [`Piece::Open`] and [`Piece::Close`].
    pub wrapped: bool,
    /// The lengths and checksums that can be checked once it has been read, as part and slot.
    pub checks: Vec<(usize, usize)>,
}

impl Part {
    /// Its plain size; 0 for the payload.
    pub fn size(&self) -> usize {
        match &self.piece {
            Piece::Marker(bytes) => bytes.len(),
            Piece::Trailer(_) => 1,
            Piece::Word(coding, _) => coding.lengths().min,
            Piece::Payload(_) | Piece::Open(_) | Piece::Close => 0,
        }
    }

    /// The numbers in it.
    pub fn slots(&self) -> &[Slot] {
        if let Piece::Word(_, slots) = &self.piece { slots } else { &[] }
    }
}

/// What a [`Part`] holds.
#[derive(Debug, Clone, PartialEq)]
pub enum Piece {
    /// Constant bytes.
    Marker(Vec<u8>),
    /// A last byte that is sent, but need not be received.
    Trailer(u8),
    /// One number, or several as bit fields.
    Word(Coding, Vec<Slot>),
    /// The message.
    Payload(Extent),
    /// The start of the wrap, and where its wire bytes end.
    Open(Extent),
    /// The end of the wrap.
    Close,
}

/// A number in a frame.
#[derive(Debug, Clone, PartialEq)]
pub struct Slot {
    /// Its field's name.
    pub name: String,
    /// The place of its lowest bit in the word.
    pub shift: u32,
    /// Its width.
    pub bits: u32,
    /// The most that it can hold.
    pub max: u64,
    /// What it is.
    pub content: Content,
    /// The values that a header field has in this layout; empty for any.
    pub only: Vec<RangeInclusive<u64>>,
    /// For a length that is no plain count of bytes: the payload has this factor times it, plus this offset.
    pub scaling: Option<(i64, i64)>,
}

impl Slot {
    /// Whether this layout is for frames that have this value.
    pub fn allows(&self, value: u64) -> bool {
        self.only.is_empty() || self.only.iter().any(|range| range.contains(&value))
    }

    /// Its value in a word.
    #[inline]
    pub fn within(&self, word: u64) -> u64 {
        word >> self.shift & ones(self.bits)
    }
}

/// Parts that are all wrapped, meaning their plain bytes, or that begin and end outside the wrap, meaning wire bytes.
pub type Span = RangeInclusive<usize>;

/// What a [`Slot`] is.
#[derive(Debug, Clone, PartialEq)]
pub enum Content {
    /// The model's header field with this index.
    Header(usize),
    /// Always this.
    Constant(u64),
    /// The size of these spans.
    Length(Vec<Span>),
    /// A checksum.
    Checksum {
        /// An index into the model's algorithms.
        algorithm: usize,
        /// What it covers.
        over: Vec<Span>,
        /// Results that the protocol avoids, with what it sends for them.
        adjust: Vec<(u64, u64)>,
    },
}

impl Content {
    /// What a length or checksum covers.
    pub fn spans(&self) -> &[Span] {
        if let Self::Length(spans) | Self::Checksum { over: spans, .. } = self { spans } else { &[] }
    }
}

/// Where a payload or a wrap ends.
#[derive(Debug, Clone, PartialEq)]
pub enum Extent {
    /// After this many bytes.
    Fixed(usize),
    /// Where an earlier length says.
    Length {
        /// The part that holds it.
        part: usize,
        /// Its slot there.
        slot: usize,
        /// The bytes of other fields that it counts.
        fixed: usize,
    },
    /// Before a marker.
    Marker {
        /// The marker's bytes.
        marker: Vec<u8>,
        /// The bytes of other fields before the marker.
        between: usize,
    },
    /// A payload ends with its wrap, but for the fields behind it. A wrap ends with its last field.
    Implied,
}

/// A checksum algorithm.
#[derive(Debug, Clone, PartialEq)]
pub enum Algorithm {
    /// A sum, negated sum or XOR.
    Sum(Sum),
    /// A CRC, with its name in the catalogue if it was given by that.
    Crc(Box<Crc>, Option<String>),
}

impl Algorithm {
    /// The bits of its result.
    pub fn width(&self) -> u32 {
        match self {
            Self::Sum(sum) => sum.width,
            Self::Crc(crc, _) => crc.parameters().width,
        }
    }

    /// The checksum of these spans, one after another.
    pub fn of<'a>(&self, spans: impl IntoIterator<Item = &'a [u8]>) -> u64 {
        fn run<'a>(algorithm: &impl Checksum, spans: impl Iterator<Item = &'a [u8]>) -> u64 {
            algorithm.finish(spans.fold(algorithm.start(), |state, span| algorithm.update(state, span)))
        }
        match self {
            Self::Sum(sum) => run(sum, spans.into_iter()),
            Self::Crc(crc, _) => run(&**crc, spans.into_iter()),
        }
    }
}
