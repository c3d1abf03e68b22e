//! The function that writes a frame of one layout.

use super::{adjusted, is_allowed, slot_variable, wrap_value};
use crate::ir::*;
use crate::rust::Generator;
use crate::rust::code::{Code, HEADER, code};
use crate::rust::data::holder_bits;
use crate::rust::literals::{byte_array, decimal, hex};
use crate::rust::parse::shifted;

impl Generator<'_> {
    pub(super) fn write_function(&self, layout: &Layout) -> Code {
        let (least, most) = (decimal(*layout.payload.start()), decimal(*layout.payload.end()));
        let fits = if *layout.payload.end() == 0 { code!(size == 0) } else { code!(size <= #most) };
        let mut body = code! {
            let size = write::measure(|out| write::payload(message, model, out))?;
            write::ensure(#fits, Problem::FrameTooLarge)?;
        };
        body.extend((*layout.payload.start() > 0).then(|| code!(write::ensure(size >= #least, Problem::Size)?;)));
        body.extend(layout.slots().filter_map(|slot| self.take_from_header(slot)));
        let derived = layout.derived.iter().flat_map(|part| layout.parts[*part].slots());
        body.extend(derived.filter_map(|slot| self.derive(layout, slot)));
        if let Some(GuardedMarkers { markers, ended, between }) = layout.guarded_markers() {
            let (between, ended) = (decimal(between), put(layout, ended));
            body.extend(markers.iter().map(|marker| byte_array(marker)).map(|marker| {
                code! {
                    let mut search_ = Search::new(&#marker, #between);
                    { let out = &mut search_; #ended }
                    write::ensure(search_.ends_only_at_marker(), Problem::Ambiguous)?;
                }
            }));
        }
        let lead = layout.parts[0].lead();
        body.extend(
            lead.map(|lead| (self.header_field(lead.field), byte_array(&lead.bytes)))
                .map(|(is_sent, bytes)| code!(let lead_: &[u8] = if #is_sent == 0 { &[] } else { &#bytes };)),
        );
        let (len, all, max) = (length(layout, &[layout.whole()]), put(layout, layout.whole()), decimal(layout.max));
        let is_bounded = layout.wrap.is_none()
            && lead.is_none()
            && layout.payload.end() + layout.parts.iter().map(Part::size).sum::<usize>() <= layout.max;
        let check = (!is_bounded).then(|| code!(write::ensure(len_ <= #max, Problem::FrameTooLarge)?;));
        let (name, header) = (self.layout_function("write", layout), body.parameter(HEADER));
        code! {
            #[inline]
            pub(super) fn #name(model: &Model, #header: &Header, message: &impl Message<Model>, buffer: &mut [u8]) -> Result<usize, Error> {
                #body
                let len_ = #len;
                #check
                Writer::fill(buffer, len_, |out| { #all Ok(()) })
            }
        }
    }

    /// Gives a header field's variable its value, and checks that this layout can carry it.
    fn take_from_header(&self, slot: &Slot) -> Option<Code> {
        let Content::Header(id) = slot.content else { return None };
        let (variable, field, held) =
            (slot_variable(slot), self.header_field(id), holder_bits(self.model.header[id].bits));
        let value = if held == 64 { field } else { code!(u64::from(#field)) };
        let allowed = is_allowed(slot).map(|allowed| code!(write::ensure(#allowed, Problem::UnknownHeader)?;));
        let (max, name) = (decimal(slot.max), &slot.name);
        let fits = (slot.max < ones(held))
            .then(|| code!(write::ensure(#variable <= #max, Problem::DoesNotFit).named(#name)?;));
        Some(code!(let #variable = #value; #allowed #fits))
    }

    /// Works out a length or a checksum.
    fn derive(&self, layout: &Layout, slot: &Slot) -> Option<Code> {
        let name = slot_variable(slot);
        match &slot.content {
            Content::Length(spans) => {
                let (len, max) = (length(layout, spans).operand(), decimal(slot.max));
                let check =
                    (slot.max < u64::MAX).then(|| code!(write::ensure(#name <= #max, Problem::FrameTooLarge)?;));
                let (factor, offset) = (decimal(slot.scaling.factor), decimal(slot.scaling.offset));
                Some(match slot.scaling {
                    Scaling::NONE => code!(let #name = #len as u64; #check),
                    _ => code!(let #name = write::unscaled(#len, #factor, #offset)?; #check),
                })
            }
            Content::Checksum { algorithm, over, adjust } => {
                let (algorithm, result) = (self.algorithm_name(*algorithm), adjusted(code!(out.finish()), adjust));
                let covered: Code = over.iter().map(|span| put(layout, *span)).collect();
                Some(code!(let #name = { let out = &mut runtime::checksum::digest(|| #algorithm); #covered #result };))
            }
            _ => None,
        }
    }
}

/// The `usize` size of these runs of parts.
fn length(layout: &Layout, runs: &[Parts]) -> Code {
    let (mut fixed, mut payloads, mut terms) = (0, 0, Vec::new());
    for run in runs {
        let wrap = layout.wrap.as_ref().filter(|_| !layout.parts[run.first].wrapped);
        for part in &layout.parts[run.indices()] {
            let growth = match wrap.filter(|_| part.wrapped).map(|wrap| &wrap.encoding) {
                None => 1,
                Some(Encoding::Hex) => 2,
                Some(Encoding::Stuffed(..)) => 0,
            };
            fixed += growth * part.size();
            terms.extend(matches!(part.kind, PartKind::Lead(_)).then(|| code!(lead_.len())));
            payloads += growth * usize::from(matches!(part.kind, PartKind::Payload(_)));
        }
        if let Some(stuffed) = wrap.filter(|wrap| wrap.encoding != Encoding::Hex && run.contains(wrap.parts.first)) {
            // The bound lets the compiler see that no sum can overflow.
            let (wrapped, bound) = (put(layout, stuffed.parts), decimal(layout.max + 1));
            terms.push(code!(write::measure(|out| { #wrapped Ok(()) })?.min(#bound)));
        }
    }
    match payloads {
        0 => {}
        1 => terms.push(code!(size)),
        times => terms.push(decimal(times).infix(Operator::Multiply, code!(size))),
    }
    terms.extend((fixed > 0).then(|| decimal(fixed)));
    Code::join(Operator::Add, terms).unwrap_or(code!(0))
}

/// Statements that write these parts to `out`: as on the wire, unless the first is wrapped.
fn put(layout: &Layout, parts: Parts) -> Code {
    let is_level = |part: &&Part| part.wrapped == layout.parts[parts.first].wrapped;
    let one = |part: &Part| match (&part.kind, &layout.wrap) {
        (PartKind::Open(_), Some(Wrapping { encoding, parts })) => {
            let inner = Span::of(parts.first.next().index()..parts.last.index()).map(|inner| put(layout, inner));
            let wrap = wrap_value(encoding);
            code!({ let out = &mut #wrap.onto(out); #inner })
        }
        (PartKind::Marker(marker), _) => {
            let marker = byte_array(marker);
            code!(out.small(&#marker);)
        }
        (PartKind::Lead(_), _) => code!(out.put(lead_);),
        (PartKind::Trailer(byte), _) => {
            let byte = hex(*byte);
            code!(out.u8(#byte);)
        }
        (PartKind::Word(coding, slots), _) => put_word(*coding, slots),
        (PartKind::Payload(_), _) => code!(write::payload(message, model, out)?;),
        _ => Code::default(),
    };
    layout.parts[parts.indices()].iter().filter(is_level).map(one).collect()
}

fn put_word(coding: Coding, slots: &[Slot]) -> Code {
    let piece = |slot: &Slot| match slot.content {
        Content::Constant(0) if slots.len() > 1 => None,
        Content::Constant(constant) => Some(hex(constant << slot.shift)),
        _ => Some(shifted(slot_variable(slot), Operator::ShiftLeft, slot.shift)),
    };
    let word = Code::join(Operator::BitOr, slots.iter().filter_map(piece)).unwrap_or(code!(0));
    let size = decimal(coding.lengths().min);
    match coding {
        Coding::LittleEndian(_) => code!(out.le(#word, #size);),
        Coding::Digits(radix, _) => {
            let radix = decimal(radix);
            code!(out.digits(#word, #radix, Some(#size));)
        }
        _ => code!(out.be(#word, #size);),
    }
}
