//! The function that finds a frame of one layout.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{adjusted, is_allowed, wrap_value};
use crate::ir::*;
use crate::rust::data::{Pipe, atom, cast, unsigned};
use crate::rust::parse::extract;
use crate::rust::tokens::{byte_array, decimal, hex, ident};
use crate::rust::{Generator, names};

fn cursor(part: &Part) -> Ident {
    ident(if part.wrapped { "plain" } else { "wire" })
}

/// The variable for the position before or behind a part.
fn mark(edge: &str, part: &Part) -> Ident {
    names::helper(edge, &part.name)
}

impl Generator<'_> {
    pub(super) fn split_function(&self, layout: &Layout) -> TokenStream {
        let checked = layout.parts.iter().flat_map(|part| &part.checks);
        let spans = checked.flat_map(|&(part, slot)| layout.parts[part].slots()[slot].content.spans());
        let (starts, ends): (BTreeSet<usize>, BTreeSet<usize>) = spans.map(|span| (*span.start(), *span.end())).unzip();
        let mut body = TokenStream::new();
        for (index, part) in layout.parts.iter().enumerate() {
            let cursor = cursor(part);
            body.extend(
                starts.contains(&index).then(|| mark("before", part).pipe(|start| quote!(let #start = #cursor.at();))),
            );
            body.extend(run_size(layout, index).map(decimal).map(|size| quote!(#cursor.need(#size)?;)));
            body.extend(read_part(layout, index));
            body.extend(
                ends.contains(&index).then(|| mark("behind", part).pipe(|end| quote!(let #end = #cursor.at();))),
            );
            body.extend(part.checks.iter().map(|&(part, slot)| self.check(layout, &layout.parts[part].slots()[slot])));
        }
        let fields = layout.parts.iter().flat_map(Part::slots).filter_map(|slot| {
            let Content::Header(index) = slot.content else { return None };
            let value = cast(
                names::variable(&slot.name).pipe(|value| quote!(#value)),
                &ident("u64"),
                &unsigned(self.model.header[index].bits),
            );
            Some(names::field(&slot.name).pipe(|name| quote!(#name: #value)))
        });
        let named = (layout.name != 0).then(|| self.layout_value(layout.name).pipe(|own| quote!(layout: #own)));
        let header = self.header_value(named.into_iter().chain(fields).collect(), quote!(blank_));
        let blank = if header.to_string().contains("blank_") { quote!(blank_) } else { quote!(_) };
        let payload = layout.parts.iter().find(|part| matches!(part.piece, Piece::Payload(_)));
        let payload = match payload.map(|part| names::variable(&part.name)) {
            Some(range) if range == "payload" => quote!(payload),
            Some(range) => quote!(payload: #range),
            None => quote!(payload: 0..0),
        };
        let awaited = if layout.parts.iter().any(|part| matches!(part.piece, Piece::Trailer(_))) {
            quote!(awaited)
        } else {
            quote!(awaited: None)
        };
        let (name, max, unwrapped) =
            (self.layout_function("split", layout), decimal(layout.max), layout.wrap.is_some());
        let scratch = unwrapped.then(|| quote!(scratch: &mut [u8]));
        let inline = if unwrapped { quote!(#[inline]) } else { quote!(#[inline(always)]) };
        quote! {
            #inline
            fn #name(#blank: Header, input: &[u8], #scratch) -> Result<Split<Header>, Reject> {
                let mut wire = Cursor::new(input, #max);
                #body
                let header = #header;
                Ok(Split { len: wire.at(), header, #payload, unwrapped: #unwrapped, #awaited })
            }
        }
    }

    fn check(&self, layout: &Layout, slot: &Slot) -> TokenStream {
        let found = names::variable(&slot.name);
        let spans = slot.content.spans().iter().map(|span| {
            (
                cursor(&layout.parts[*span.start()]),
                mark("before", &layout.parts[*span.start()]),
                mark("behind", &layout.parts[*span.end()]),
            )
                .pipe(|(cursor, start, end)| quote!(#cursor.span(#start..#end)))
        });
        match &slot.content {
            Content::Checksum { algorithm, adjust, .. } => {
                let expected =
                    adjusted(self.algorithm_name(*algorithm).pipe(|name| quote!(#name.of([#(#spans),*]))), adjust);
                quote!(split::verify(#found, #expected)?;)
            }
            _ => quote!(split::verify_length(#found, [#(#spans),*])?;),
        }
    }
}

/// The size of the run of numbers that starts here. None of them can fail, so one length check does for all.
fn run_size(layout: &Layout, index: usize) -> Option<usize> {
    let is_plain = |part: &&Part| match &part.piece {
        Piece::Word(Coding::BigEndian(_) | Coding::LittleEndian(_), slots) => {
            part.checks.is_empty()
                && slots.iter().all(|slot| slot.only.is_empty() && !matches!(slot.content, Content::Constant(_)))
        }
        _ => false,
    };
    let run = layout.parts[index..].iter().take_while(is_plain);
    let is_start = layout.parts[..index].last().filter(is_plain).is_none();
    (is_start && run.clone().count() > 1).then(|| run.map(Part::size).sum())
}

fn read_part(layout: &Layout, index: usize) -> TokenStream {
    let part = &layout.parts[index];
    let (cursor, wrap) = (cursor(part), layout.wrap.as_ref().map(|wrap| wrap_value(&wrap.encoding)));
    let wrong = if index == 0 { quote!(Damage::NoStart) } else { quote!(Damage::Marker) };
    let size = |extent: &Extent, wrap: TokenStream| match extent {
        Extent::Fixed(size) => Some(decimal(*size)),
        Extent::Length { part, slot, fixed } => {
            let slot = &layout.parts[*part].slots()[*slot];
            let length = names::variable(&slot.name);
            Some(match slot.scaling.map(|(factor, offset)| (decimal(factor), decimal(offset))) {
                None => decimal(*fixed).pipe(|fixed| quote!(split::remainder(#length, #fixed)?)),
                Some((factor, offset)) => quote!(split::scaled(#length, #factor, #offset)?),
            })
        }
        Extent::Marker { marker, between } => Some(
            (byte_array(marker), decimal(*between))
                .pipe(|(marker, between)| quote!(#cursor.size_before(&#marker, #between, #wrap)?)),
        ),
        Extent::Implied => None,
    };
    match &part.piece {
        Piece::Marker(marker) => byte_array(marker).pipe(|marker| quote!(#cursor.marker(&#marker, #wrong)?;)),
        Piece::Trailer(byte) => hex(*byte).pipe(|byte| quote!(let awaited = #cursor.trailer(#byte);)),
        Piece::Word(coding, slots) => {
            let size = decimal(part.size());
            let word = match *coding {
                Coding::LittleEndian(_) => quote!(#cursor.le(#size)?),
                Coding::Digits(radix, _) => (decimal(radix), decimal(slots[0].max))
                    .pipe(|(radix, max)| quote!(#cursor.digits(#radix, #size, #max)?)),
                _ => quote!(#cursor.be(#size)?),
            };
            let take = |slot: &Slot, value: TokenStream| match slot.content {
                Content::Constant(constant) => (atom(value), hex(constant))
                    .pipe(|(value, constant)| quote!(split::ensure(#value == #constant, #wrong)?;)),
                _ => {
                    let check = is_allowed(slot).map(|allowed| quote!(split::ensure(#allowed, Damage::NoStart)?;));
                    names::variable(&slot.name).pipe(|name| quote!(let #name = #value; #check))
                }
            };
            let each = slots
                .iter()
                .map(|slot| take(slot, extract(quote!(word), slot.shift, slot.bits, 8 * part.size() as u32)));
            if let [only] = slots.as_slice() { take(only, word) } else { quote!(let word = #word; #(#each)*) }
        }
        Piece::Payload(extent) => {
            let (name, tail, least) = (names::variable(&part.name), decimal(layout.tail), *layout.payload.start());
            let size = size(extent, quote!(None)).unwrap_or(quote!(#cursor.size_of_rest(#tail)?));
            let check = (least > 0 && *extent != Extent::Fixed(least))
                .then(|| quote!(split::ensure(size > 0, Damage::NoStart)?;));
            quote!(let size = #size; #check let #name = #cursor.skip(size, #tail)?;)
        }
        Piece::Open(extent) => {
            let size = size(extent, quote!(Some(#wrap))).map_or(quote!(None), |size| quote!(Some(#size)));
            quote!(let wrapped_ = #size; let mut plain = wire.unwrap(#wrap, wrapped_, scratch)?;)
        }
        Piece::Close => quote!(wire.leave(#wrap, wrapped_, &plain)?;),
    }
}
