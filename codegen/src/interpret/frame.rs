//! Finds and writes frames by walking their layouts.

use std::ops::Range;

use tagwire_runtime::split::{self, Cursor, Split};
use tagwire_runtime::write::{Search, Sink, unscaled};
use tagwire_runtime::{Damage, Framing, Problem, Reject, Side};

use super::{Fault, Interpreter, write};
use crate::ir::*;

/// More than the checker lets a layout have.
pub(super) const MAX_PARTS: usize = 68;
/// As many as most layouts have. Clearing room for more takes as long as reading a frame.
const FEW_PARTS: usize = 12;

/// What has been read of each part: where it lies, among wire or plain bytes, and its number.
pub(super) struct Walk<'m, const PARTS: usize> {
    model: &'m Model,
    layout: &'m Layout,
    pub places: [(u32, u32); PARTS],
    pub words: [u64; PARTS],
}

impl Framing for Interpreter {
    type Header = Header;
    type Buffer = Vec<u8>;
    type Scratch = Vec<u8>;

    fn buffer(&self) -> Vec<u8> {
        vec![0; 2 * self.model.max_frame()]
    }

    fn scratch(&self) -> Vec<u8> {
        vec![0; self.model.scratch_size()]
    }

    fn split(&self, from: Side, input: &[u8], scratch: &mut [u8], in_step: bool) -> Result<Split<Header>, Reject> {
        let mut damage = Damage::NoStart;
        for layout in self.model.framings[self.framing].layouts(from) {
            let starts_otherwise =
                matches!((&layout.parts[0].piece, input), (Piece::Marker(marker), [first, ..]) if marker[0] != *first);
            if (in_step || layout.anchored) && !starts_otherwise {
                let read = match layout.parts.len() {
                    ..=FEW_PARTS => Walk::<FEW_PARTS>::new(&self.model, layout).read(&self.blank, input, scratch),
                    _ => Walk::<MAX_PARTS>::new(&self.model, layout).read(&self.blank, input, scratch),
                };
                match read {
                    Err(Reject::Damaged(later)) if later.progress() > damage.progress() => damage = later,
                    Err(Reject::Damaged(_)) => {}
                    settled => return settled,
                }
            }
        }
        Err(damage.into())
    }

    fn knows(&self, from: Side, header: &Header) -> bool {
        let fits = |message: &Message| {
            message.layouts >> header.layout.unwrap_or(0) & 1 == 1
                && message.header.iter().all(|(field, values)| values.contains(&header.values[*field]))
        };
        self.model.familiar(from).any(fits)
    }

    fn is_doubtful_end(&self, from: Side, byte: u8) -> bool {
        let layouts = self.model.framings[self.framing].layouts(from);
        layouts.iter().any(|layout| layout.doubtful_end(layouts) == Some(byte))
    }

    fn is_boundary(&self, from: Side, byte: u8) -> bool {
        self.model.framings[self.framing].layouts(from).iter().any(|layout| layout.boundary() == Some(byte))
    }
}

impl<'m, const PARTS: usize> Walk<'m, PARTS> {
    pub fn new(model: &'m Model, layout: &'m Layout) -> Self {
        Self { model, layout, places: [(0, 0); PARTS], words: [0; PARTS] }
    }

    #[inline(always)]
    pub fn read(&mut self, header: &Header, input: &[u8], scratch: &mut [u8]) -> Result<Split<Header>, Reject> {
        let layout = self.layout;
        let header = Header { layout: Some(layout.name as u8), ..*header };
        let mut found = Split { len: 0, header, payload: 0..0, unwrapped: layout.wrap.is_some(), awaited: None };
        let (mut wire, mut plain) = (Cursor::new(input, layout.max), Cursor::new(&[], 0));
        let (mut scratch, mut wrap_size) = (Some(scratch), None);
        let wrap = layout.wrap.as_ref().map(|wrap| wrap.encoding.as_wrap());
        for (index, part) in layout.parts.iter().enumerate() {
            let start = if part.wrapped { plain.at() } else { wire.at() };
            let wrong = if index == 0 { Damage::NoStart } else { Damage::Marker };
            match (&part.piece, wrap, if part.wrapped { &mut plain } else { &mut wire }) {
                (Piece::Marker(marker), _, cursor) => match marker[..] {
                    [only] => cursor.marker(&[only], wrong)?,
                    _ => cursor.marker(marker, wrong)?,
                },
                (Piece::Trailer(byte), _, cursor) => found.awaited = cursor.trailer(*byte),
                (Piece::Word(coding, slots), _, cursor) => {
                    // The usual sizes have arms of their own, which need no loop.
                    self.words[index] = match *coding {
                        Coding::LittleEndian(2) => cursor.le(2)?,
                        Coding::LittleEndian(size) => cursor.le(size)?,
                        Coding::Digits(radix, _) => cursor.digits(radix, part.size(), slots[0].max)?,
                        Coding::BigEndian(1) => cursor.be(1)?,
                        _ => cursor.be(part.size())?,
                    };
                    for slot in slots {
                        match slot.content {
                            Content::Header(field) => {
                                found.header.values[field] = slot.within(self.words[index]);
                                split::ensure(slot.allows(found.header.values[field]), Damage::NoStart)?;
                            }
                            Content::Constant(constant) => {
                                split::ensure(slot.within(self.words[index]) == constant, wrong)?
                            }
                            _ => {}
                        }
                    }
                }
                (Piece::Payload(extent), _, cursor) => {
                    let tail = layout.tail;
                    let size = self.size(extent, cursor, None)?.map_or_else(|| cursor.size_of_rest(tail), Ok)?;
                    split::ensure(size >= *layout.payload.start(), Damage::NoStart)?;
                    found.payload = cursor.skip(size, tail)?;
                }
                (Piece::Open(extent), Some(wrap), _) => {
                    wrap_size = self.size(extent, &wire, Some(wrap))?;
                    plain = wire.unwrap(wrap, wrap_size, scratch.take().unwrap_or_default())?;
                }
                (_, Some(wrap), _) => wire.leave(wrap, wrap_size, &plain)?,
                _ => {}
            }
            self.places[index] = (start as u32, if part.wrapped { plain.at() } else { wire.at() } as u32);
            for &(holder, slot) in &part.checks {
                self.check(holder, slot, &wire, &plain)?;
            }
        }
        found.len = wire.at();
        Ok(found)
    }

    #[inline]
    pub fn number(&self, part: usize, slot: usize) -> u64 {
        self.layout.parts[part].slots()[slot].within(self.words[part])
    }

    #[inline]
    fn size(
        &self,
        extent: &Extent,
        cursor: &Cursor,
        wrap: Option<tagwire_runtime::wrap::Wrap>,
    ) -> Result<Option<usize>, Reject> {
        Ok(Some(match extent {
            Extent::Fixed(size) => *size,
            Extent::Length { part, slot, fixed } => match self.layout.parts[*part].slots()[*slot].scaling {
                None => split::remainder(self.number(*part, *slot), *fixed)?,
                Some((factor, offset)) => split::scaled(self.number(*part, *slot), factor, offset)?,
            },
            Extent::Marker { marker, between } => cursor.size_before(marker, *between, wrap)?,
            Extent::Implied => return Ok(None),
        }))
    }

    fn check(&self, part: usize, slot: usize, wire: &Cursor, plain: &Cursor) -> Result<(), Reject> {
        let content = &self.layout.parts[part].slots()[slot].content;
        let spans = content.spans().iter().map(|span| {
            let cursor = if self.layout.parts[*span.start()].wrapped { plain } else { wire };
            cursor.span(self.places[*span.start()].0 as usize..self.places[*span.end()].1 as usize)
        });
        match content {
            Content::Checksum { algorithm, adjust, .. } => {
                split::verify(self.number(part, slot), adjusted(self.model.algorithms[*algorithm].of(spans), adjust))
            }
            _ => split::ensure(
                spans.map(|span| span.len() as u64).sum::<u64>() == self.number(part, slot),
                Damage::Length,
            ),
        }
    }
}

fn adjusted(checksum: u64, adjust: &[(u64, u64)]) -> u64 {
    adjust.iter().find(|pair| pair.0 == checksum).map_or(checksum, |pair| pair.1)
}

pub(super) fn write<'m>(
    model: &'m Model,
    layout: &'m Layout,
    header: &Header,
    payload: &[u8],
) -> Result<Vec<u8>, Fault<'m>> {
    let ensure = |holds: bool, problem: Problem| if holds { Ok(()) } else { Err(Fault::from(problem)) };
    ensure(payload.len() <= *layout.payload.end(), Problem::FrameTooLarge)?;
    ensure(payload.len() >= *layout.payload.start(), Problem::Size)?;
    let plain = |part: &Part| match &part.piece {
        Piece::Marker(marker) => marker.clone(),
        Piece::Trailer(byte) => vec![*byte],
        Piece::Payload(_) => payload.to_vec(),
        _ => vec![0; part.size()],
    };
    let mut bytes: Vec<Vec<u8>> = layout.parts.iter().map(plain).collect();
    let underived = (0..bytes.len()).filter(|index| !layout.derived.contains(index));
    for index in underived.chain(layout.derived.iter().copied()) {
        let Piece::Word(coding, slots) = &layout.parts[index].piece else { continue };
        let mut word = 0;
        for slot in slots {
            let covered: Vec<_> =
                slot.content.spans().iter().map(|span| join(layout, &bytes, *span.start()..span.end() + 1)).collect();
            let (value, problem) = match &slot.content {
                Content::Header(field) if !slot.allows(header.values[*field]) => {
                    return Err(Problem::UnknownHeader.into());
                }
                Content::Header(field) => (header.values[*field], Fault::from(Problem::DoesNotFit).named(&slot.name)),
                Content::Constant(constant) => (*constant, Problem::DoesNotFit.into()),
                Content::Length(_) => {
                    let (factor, offset) = slot.scaling.unwrap_or((1, 0));
                    (unscaled(covered.concat().len(), factor, offset)?, Problem::FrameTooLarge.into())
                }
                Content::Checksum { algorithm, adjust, .. } => (
                    adjusted(model.algorithms[*algorithm].of(covered.iter().map(Vec::as_slice)), adjust),
                    Problem::DoesNotFit.into(),
                ),
            };
            word |= Some(value).filter(|value| *value <= slot.max).ok_or(problem)? << slot.shift;
        }
        bytes[index].clear();
        write::word(*coding, word, &mut bytes[index]);
    }
    if let Some((parts, marker, between)) = layout.guarded_marker() {
        let mut search = Search::new(marker, between);
        search.put(&join(layout, &bytes, parts));
        ensure(search.ends_only_at_marker(), Problem::Ambiguous)?;
    }
    let frame = join(layout, &bytes, 0..bytes.len());
    ensure(frame.len() <= layout.max, Problem::FrameTooLarge)?;
    Ok(frame)
}

/// The bytes of these parts: as on the wire, unless the first is wrapped.
fn join(layout: &Layout, bytes: &[Vec<u8>], parts: Range<usize>) -> Vec<u8> {
    let mut out = Vec::new();
    for index in parts.clone() {
        match layout.wrap.as_ref().filter(|_| layout.parts[index].wrapped && !layout.parts[parts.start].wrapped) {
            Some(wrap) => wrap.encoding.as_wrap().onto(&mut out).put(&bytes[index]),
            None => out.put(&bytes[index]),
        }
    }
    out
}
