//! The function that writes a frame of one layout.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::quote;

use super::{adjusted, is_allowed, wrap_value};
use crate::ir::*;
use crate::rust::data::{Pipe, atom, holder_bits};
use crate::rust::tokens::{byte_array, decimal, hex, parameter, string};
use crate::rust::{Generator, names};

impl Generator<'_> {
    pub(super) fn write_function(&self, layout: &Layout) -> TokenStream {
        let (least, most) = (decimal(*layout.payload.start()), decimal(*layout.payload.end()));
        let fits = if *layout.payload.end() == 0 { quote!(size == 0) } else { quote!(size <= #most) };
        let mut body = quote! {
            let size = write::measure(|out| message.write_payload(model, out))?;
            write::ensure(#fits, Problem::FrameTooLarge)?;
        };
        body.extend((*layout.payload.start() > 0).then(|| quote!(write::ensure(size >= #least, Problem::Size)?;)));
        for slot in layout.parts.iter().flat_map(Part::slots) {
            let Content::Header(index) = slot.content else { continue };
            let (variable, field, held) =
                (names::variable(&slot.name), names::field(&slot.name), holder_bits(self.model.header[index].bits));
            body.extend(if held == 64 {
                quote!(let #variable = header.#field;)
            } else {
                quote!(let #variable = u64::from(header.#field);)
            });
            body.extend(is_allowed(slot).map(|allowed| quote!(write::ensure(#allowed, Problem::UnknownHeader)?;)));
            if slot.max < ones(held) {
                body.extend(
                    (decimal(slot.max), string(&slot.name)).pipe(
                        |(max, name)| quote!(write::ensure(#variable <= #max, Problem::DoesNotFit).named(#name)?;),
                    ),
                );
            }
        }
        body.extend(
            layout.derived.iter().flat_map(|part| layout.parts[*part].slots()).map(|slot| self.derive(layout, slot)),
        );
        if let Some((parts, marker, between)) = layout.guarded_marker() {
            let (marker, between, ended) = (byte_array(marker), decimal(between), put(layout, parts));
            body.extend(quote! {
                let mut search_ = Search::new(&#marker, #between);
                { let out = &mut search_; #ended }
                write::ensure(search_.ends_only_at_marker(), Problem::Ambiguous)?;
            });
        }
        let (whole, max) = (0..layout.parts.len(), decimal(layout.max));
        let (len, all) = (length(layout, std::slice::from_ref(&whole)), put(layout, whole.clone()));
        let is_bounded = layout.wrap.is_none()
            && layout.payload.end() + layout.parts.iter().map(Part::size).sum::<usize>() <= layout.max;
        let check = (!is_bounded).then(|| quote!(write::ensure(len_ <= #max, Problem::FrameTooLarge)?;));
        let (name, header) = (self.layout_function("write", layout), parameter("header", &body));
        quote! {
            #[inline]
            pub(super) fn #name(model: &Model, #header: &Header, message: &impl Message<Model>, buffer: &mut [u8]) -> Result<usize, Error> {
                #body
                let len_ = #len;
                #check
                Writer::fill(buffer, len_, |out| { #all Ok(()) })
            }
        }
    }

    /// Works out a length or a checksum.
    fn derive(&self, layout: &Layout, slot: &Slot) -> TokenStream {
        let name = names::variable(&slot.name);
        let spans: Vec<_> = slot.content.spans().iter().map(|span| *span.start()..span.end() + 1).collect();
        match &slot.content {
            Content::Length(_) => {
                let (len, max) = (atom(length(layout, &spans)), decimal(slot.max));
                let check =
                    (slot.max < u64::MAX).then(|| quote!(write::ensure(#name <= #max, Problem::FrameTooLarge)?;));
                match slot.scaling.map(|(factor, offset)| (decimal(factor), decimal(offset))) {
                    None => quote!(let #name = #len as u64; #check),
                    Some((factor, offset)) => quote!(let #name = write::unscaled(#len, #factor, #offset)?; #check),
                }
            }
            Content::Checksum { algorithm, adjust, .. } => {
                let (algorithm, covered) =
                    (self.algorithm_name(*algorithm), spans.into_iter().map(|span| put(layout, span)));
                adjusted(quote!(out.finish()), adjust)
                    .pipe(|result| quote!(let #name = { let out = &mut #algorithm.digest(); #(#covered)* #result };))
            }
            _ => TokenStream::new(),
        }
    }
}

/// The `usize` size of these runs of parts.
fn length(layout: &Layout, runs: &[Range<usize>]) -> TokenStream {
    let (mut fixed, mut payloads, mut terms) = (0, 0, Vec::new());
    for run in runs {
        let wrap = layout.wrap.as_ref().filter(|_| !layout.parts[run.start].wrapped);
        for part in &layout.parts[run.clone()] {
            let growth = match wrap.filter(|_| part.wrapped).map(|wrap| &wrap.encoding) {
                None => 1,
                Some(Encoding::Hex) => 2,
                Some(Encoding::Stuffed(..)) => 0,
            };
            fixed += growth * part.size();
            payloads += growth * usize::from(matches!(part.piece, Piece::Payload(_)));
        }
        if let Some(stuffed) = wrap.filter(|wrap| wrap.encoding != Encoding::Hex && run.contains(wrap.parts.start())) {
            let wrapped = put(layout, *stuffed.parts.start()..stuffed.parts.end() + 1);
            // The bound lets the compiler see that no sum can overflow.
            terms.push(
                decimal(layout.max + 1).pipe(|bound| quote!(write::measure(|out| { #wrapped Ok(()) })?.min(#bound))),
            );
        }
    }
    terms.extend(
        (payloads > 0)
            .then(|| if payloads == 1 { quote!(size) } else { decimal(payloads).pipe(|times| quote!(#times * size)) }),
    );
    terms.extend((fixed > 0 || terms.is_empty()).then(|| decimal(fixed)));
    quote!(#(#terms)+*)
}

/// Statements that write these parts to `out`: as on the wire, unless the first is wrapped.
fn put(layout: &Layout, parts: Range<usize>) -> TokenStream {
    let (mut statements, mut at) = (TokenStream::new(), parts.start);
    while at < parts.end {
        statements.extend(match (&layout.parts[at].piece, &layout.wrap) {
            (Piece::Open(_), Some(wrap)) => {
                let (inner, value) = (put(layout, at + 1..*wrap.parts.end()), wrap_value(&wrap.encoding));
                at = *wrap.parts.end();
                quote!({ let out = &mut #value.onto(out); #inner })
            }
            (Piece::Marker(marker), _) => byte_array(marker).pipe(|marker| quote!(out.small(&#marker);)),
            (Piece::Trailer(byte), _) => hex(*byte).pipe(|byte| quote!(out.u8(#byte);)),
            (Piece::Word(coding, slots), _) => put_word(*coding, slots),
            (Piece::Payload(_), _) => quote!(message.write_payload(model, out)?;),
            _ => TokenStream::new(),
        });
        at += 1;
    }
    statements
}

fn put_word(coding: Coding, slots: &[Slot]) -> TokenStream {
    let pieces: Vec<_> = slots
        .iter()
        .filter_map(|slot| match (&slot.content, names::variable(&slot.name), decimal(slot.shift)) {
            (Content::Constant(0), ..) if slots.len() > 1 => None,
            (Content::Constant(constant), ..) => Some(hex(constant << slot.shift)),
            (_, name, _) if slot.shift == 0 => Some(quote!(#name)),
            (_, name, shift) => Some(quote!(#name << #shift)),
        })
        .collect();
    let word = match pieces.as_slice() {
        [] => quote!(0),
        [only] => only.clone(),
        _ => pieces.into_iter().map(atom).pipe(|pieces| quote!(#(#pieces)|*)),
    };
    match (coding, decimal(coding.lengths().min)) {
        (Coding::LittleEndian(_), size) => quote!(out.le(#word, #size);),
        (Coding::Digits(radix, _), size) => {
            decimal(radix).pipe(|radix| quote!(out.digits(#word, #radix, Some(#size));))
        }
        (_, size) => quote!(out.be(#word, #size);),
    }
}
