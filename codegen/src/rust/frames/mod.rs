//! Choosing among a model's layouts, to find a frame or to write one.

mod header;
mod split;
mod write;

use std::collections::BTreeSet;

use proc_macro2::Ident;
use tagwire_runtime::Side;
use tagwire_runtime::checksum::{CrcParameters, Fold, Sum};

use super::Generator;
use super::code::{Code, HEADER, Name, code};
use super::docs::{doc_line, docs};
use super::literals::{byte_array, decimal, hex, pattern, ranges, side};
use crate::ir::*;
use crate::names::{self, ident};

const SIDES: [Side; 2] = [Side::Host, Side::Reader];

const BYTE: Name = Name("byte");
const FROM: Name = Name("from");
const IN_STEP: Name = Name("in_step");
const SCRATCH: Name = Name("scratch");

/// Whether a connection's buffers would crowd a thread's stack.
pub(super) fn has_large_frames(model: &Model) -> bool {
    model.max_frame() > 128 * 1024
}

/// Each layout once, with the name that its functions end in.
pub(super) fn distinct_layouts(model: &Model) -> Vec<(&Layout, String)> {
    let mut found: Vec<(&Layout, String)> = Vec::new();
    for (framing, from) in model.framings.iter().flat_map(|framing| SIDES.map(|from| (framing, from))) {
        for layout in framing.layouts(from) {
            let own = match model.layout_name(layout.name) {
                "" if framing.host == framing.reader => "frame".to_owned(),
                "" => from.to_string(),
                own => own.to_owned(),
            };
            let name = if model.framings.len() > 1 { format!("{}_{own}", framing.name) } else { own };
            if found.iter().all(|known| known.0 != layout) {
                let is_taken = found.iter().any(|known| known.1 == name);
                found.push((layout, if is_taken { format!("{name}_{}_", found.len()) } else { name }));
            }
        }
    }
    found
}

impl<'m> Generator<'m> {
    pub(super) fn has_framings(&self) -> bool {
        self.model.framings.len() > 1
    }

    fn layout_function(&self, verb: &str, layout: &Layout) -> Ident {
        let name = self.layouts.iter().find(|known| known.0 == layout).map_or("", |known| &known.1);
        ident(&format!("{verb}_{name}"))
    }

    /// A `match` over the framing and the sender, which leaves out either if it makes no difference to the `facts`.
    fn for_each_side<T: PartialEq>(
        &self,
        sender: Code,
        facts: impl Fn(&'m Framing, Side) -> T,
        spell: impl Fn(&T) -> Code,
    ) -> Code {
        let in_framing = |framing: &'m Framing| SIDES.map(|from| facts(framing, from));
        let by_side = |[host, reader]: [T; 2]| match (spell(&host), spell(&reader)) {
            (both, _) if host == reader => both,
            (host, reader) => code!(match #sender { Side::Host => { #host } Side::Reader => { #reader } }),
        };
        let framings = &self.model.framings;
        if framings.iter().all(|framing| in_framing(framing) == in_framing(&framings[0])) {
            return by_side(in_framing(&framings[0]));
        }
        let arm = |framing: &'m Framing| {
            let (name, body) = (names::variant(&framing.name), by_side(in_framing(framing)));
            code!(Framing::#name => { #body })
        };
        let arms: Code = framings.iter().map(arm).collect();
        code!(match self.framing { #arms })
    }

    pub(super) fn frames(&self) -> Code {
        let mut items = self.header_type();
        items.extend(self.has_framings().then(|| self.framing_enum()));
        items.extend([self.framing_impl(), self.forms()]);
        items.extend(self.model.algorithms.with_ids().map(|(id, _)| self.algorithm(id)));
        items.extend(
            self.layouts.iter().flat_map(|(layout, _)| [self.split_function(layout), self.write_function(layout)]),
        );
        items
    }

    fn framing_enum(&self) -> Code {
        let variant = |framing: &Framing| {
            let (docs, name) = (docs(&framing.about, &format!("`{}`", framing.name)), names::variant(&framing.name));
            code!(#docs #name,)
        };
        let variants: Code = self.model.framings.iter().map(variant).collect();
        code! {
            /// How frames are sent on a connection.
            #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
            #[non_exhaustive]
            pub enum Framing { #variants }
        }
    }

    fn split_call(&self, layout: &Layout) -> Code {
        let (function, scratch) = (self.layout_function("split", layout), layout.wrap.as_ref().map(|_| SCRATCH));
        code!(#function(self.blank(), input, #scratch))
    }

    /// Tries a side's layouts in order.
    fn split_any(&self, layouts: &[Layout]) -> Code {
        let (mut earlier, mut last) = (Code::default(), None);
        for layout in layouts {
            let call = self.split_call(layout);
            let call = if layout.anchored {
                call
            } else {
                code!(split::ensure(#IN_STEP, Damage::NoStart).and_then(|()| #call))
            };
            earlier.extend(last.as_ref().map(|last| code!(let found = #last;)));
            last = Some(if last.is_none() { call } else { code!(split::or_else(found, || #call)) });
        }
        code!(#earlier #last)
    }

    fn framing_impl(&self) -> Code {
        let split = self.for_each_side(code!(#FROM), Framing::layouts, |layouts| self.split_any(layouts));
        let first = self.has_named_layouts().then(|| {
            let first = self.for_each_side(code!(#FROM), |framing, from| &framing.layouts(from)[0], |layout| self.split_call(layout));
            let [from, scratch] = [FROM, SCRATCH].map(|name| first.parameter(name));
            code! {
                const MIXES_LAYOUTS: bool = true;
                #[inline(always)]
                fn split_first(&self, #from: Side, input: &[u8], #scratch: &mut [u8]) -> Result<Split<Header>, Reject> { #first }
            }
        });
        let inline = first.is_none().then(|| code!(#[inline(always)]));
        let boundary = self.byte_test("is_boundary", |framing, from| {
            framing.layouts(from).iter().flat_map(Layout::boundaries).collect()
        });
        let doubtful = self.byte_test("is_doubtful_end", |framing, from| {
            let layouts = framing.layouts(from);
            layouts.iter().filter_map(|own| own.doubtful_end(layouts)).collect()
        });
        let padding = self.model.framings.iter().any(|framing| !framing.padding.is_empty()).then(|| {
            let bytes = self.for_each_side(
                code!(),
                |framing, _| &framing.padding,
                |bytes| {
                    let bytes = byte_array(bytes);
                    code!(&#bytes)
                },
            );
            let doubtful = self.byte_test("is_doubtful_padding", Framing::doubtful_padding);
            code!(#[inline] fn padding(&self) -> &[u8] { #bytes } #doubtful)
        });
        let knows: Code = SIDES.into_iter().map(|from| self.knows(from)).collect();
        let ([from, scratch, in_step], header) =
            ([FROM, SCRATCH, IN_STEP].map(|name| split.parameter(name)), knows.parameter(HEADER));
        let (size, room) = (decimal(2 * self.model.max_frame()), decimal(self.model.scratch_size()));
        let (buffer, empty) = match has_large_frames(self.model) {
            true => (code!(runtime::engine::Large<#size>), code!(Default::default())),
            false => (code!([u8; #size]), code!([0; #size])),
        };
        let has_trailer = |layout: &Layout| layout.parts.iter().any(|part| matches!(part.kind, PartKind::Trailer(_)));
        let has_trailers = self.layouts.iter().any(|(layout, _)| has_trailer(layout));
        code! {
            impl runtime::Framing for Model {
                type Header = Header;
                type Buffer = #buffer;
                type Scratch = [u8; #room];
                const HAS_TRAILERS: bool = #has_trailers;
                fn buffer(&self) -> Self::Buffer { #empty }
                fn scratch(&self) -> Self::Scratch { [0; #room] }
                #first
                #inline
                fn split(&self, #from: Side, input: &[u8], #scratch: &mut [u8], #in_step: bool) -> Result<Split<Header>, Reject> { #split }
                fn knows(&self, from: Side, #header: &Header) -> bool { match from { #knows } }
                #boundary
                #doubtful
                #padding
            }
        }
    }

    /// A method that says whether a byte is one of those that a side's layouts give, unless they give none.
    fn byte_test(&self, name: &str, bytes_of: fn(&Framing, Side) -> Vec<u8>) -> Option<Code> {
        let bytes = |framing, from| bytes_of(framing, from).into_iter().map(u64::from).collect();
        let body = self.for_each_side(code!(#FROM), bytes, |bytes: &BTreeSet<u64>| {
            let any = pattern(&Vec::from_iter(bytes.iter().copied()));
            if bytes.is_empty() { code!(false) } else { code!(matches!(#BYTE, #any)) }
        });
        let (name, from) = (ident(name), body.parameter(FROM));
        body.uses(BYTE).then(|| code!(fn #name(&self, #from: Side, byte: u8) -> bool { #body }))
    }

    /// The arm of a `match` that says whether some message from this side has the header.
    fn knows(&self, from: Side) -> Code {
        let tests = self.model.known_headers[from as usize].iter().map(|known| self.header_test(known, from));
        let test = match tests.collect::<Option<Vec<_>>>() {
            None => code!(true),
            // A long chain of operators would overflow the compiler's stack.
            Some(tests) if tests.len() > 32 => code!([#(#tests),*].contains(&true)),
            Some(tests) => Code::join(Operator::Or, tests).unwrap_or(code!(false)),
        };
        let from = side(from);
        code!(#from => #test,)
    }

    /// `Codec::write_frame`.
    pub(super) fn write_frame(&self) -> Code {
        let body = self.for_each_side(code!(message.side()), Framing::layouts, |layouts| self.write_any(layouts));
        code! {
            #[inline]
            fn write_frame(&self, header: &Header, message: &impl Message<Self>, out: &mut [u8]) -> Result<usize, Error> { #body }
        }
    }

    /// Writes a message in the first of a side's layouts that holds it.
    fn write_any(&self, layouts: &[Layout]) -> Code {
        let call = |layout: &Layout| {
            let function = self.layout_function("write", layout);
            code!(#function(self, header, message, out))
        };
        if !self.has_named_layouts() {
            return call(&layouts[0]);
        }
        let attempt = |layout: &Layout| {
            let (call, bit, own) =
                (call(layout), hex(LayoutSet::from_iter([layout.name]).bits()), self.layout_value(layout.name));
            let asked = (layout.name != LayoutId::FIRST).then(|| code!(&&matches!(header.layout, None | #own)));
            code!(if written.is_err() && message.layouts() & #bit != 0 #asked { written = #call; })
        };
        let attempts: Code = layouts.iter().map(attempt).collect();
        code!(let mut written = Err(Problem::UnknownHeader.into()); #attempts written)
    }

    pub(super) fn algorithm_name(&self, id: AlgorithmId) -> Ident {
        if self.model.algorithms.len() == 1 {
            ident("CHECKSUM")
        } else {
            ident(&format!("CHECKSUM_{}", id.index() + 1))
        }
    }

    fn algorithm(&self, id: AlgorithmId) -> Code {
        let name = self.algorithm_name(id);
        match &self.model.algorithms[id] {
            Algorithm::Sum(Sum { fold, width, init, xor_out }) => {
                let fold = match fold {
                    Fold::Add => code!(Add),
                    Fold::Negate => code!(Negate),
                    Fold::Xor => code!(Xor),
                    Fold::Remainder(poly) => {
                        let poly = hex(*poly);
                        code!(Remainder(#poly))
                    }
                };
                let (width, init, xor_out) = (decimal(*width), hex(*init), hex(*xor_out));
                code!(pub(super) const #name: &Sum = &Sum { fold: Fold::#fold, width: #width, init: #init, xor_out: #xor_out };)
            }
            Algorithm::Crc(crc, known) => {
                let CrcParameters { width, poly, init, reflect_in, reflect_out, xor_out } = crc.parameters();
                let (doc, width, [poly, init, xor_out]) =
                    (known.as_deref().map(doc_line), decimal(width), [poly, init, xor_out].map(hex));
                code! {
                                    #doc
                pub(super) const #name: &Crc = &Crc::new(CrcParameters {
                                        width: #width, poly: #poly, init: #init, reflect_in: #reflect_in, reflect_out: #reflect_out, xor_out: #xor_out,
                                    });
                                }
            }
        }
    }
}

fn slot_variable(slot: &Slot) -> Code {
    Code::variable(names::variable(&slot.name))
}

/// A test that a header field's variable has one of the values that its layout is for.
fn is_allowed(slot: &Slot) -> Option<Code> {
    let (name, any) = (slot_variable(slot), ranges(slot.only.iter().map(|range| (*range.start(), *range.end()))));
    (!slot.only.is_empty()).then(|| code!(matches!(#name, #any)))
}

fn wrap_value(encoding: &Encoding) -> Code {
    let Encoding::Stuffed(escape, pairs) = encoding else { return code!(Wrap::Hex) };
    let (escape, (bytes, codes)): (_, (Vec<_>, Vec<_>)) =
        (hex(*escape), pairs.iter().map(|pair| (hex(pair.0), hex(pair.1))).unzip());
    code!(Wrap::Stuffed { escape: #escape, codes: &[#((#bytes, #codes)),*] })
}

/// A checksum, with the results that the protocol avoids replaced.
fn adjusted(checksum: Code, adjust: &[Adjustment]) -> Code {
    let (computed, sent): (Vec<_>, Vec<_>) = adjust.iter().map(|one| (hex(one.computed), hex(one.sent))).unzip();
    if adjust.is_empty() { checksum } else { code!(match #checksum { #(#computed => #sent,)* other => other, }) }
}
