//! The header, and choosing among layouts.

mod split;
mod write;

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tagwire_runtime::Side;
use tagwire_runtime::checksum::{CrcParameters, Fold, Sum};

use super::data::{Pipe, unsigned};
use super::messages::side;
use super::tokens::{decimal, docs, hex, ident, parameter, pattern};
use super::{Generator, names};
use crate::ir::*;

const SIDES: [Side; 2] = [Side::Host, Side::Reader];

impl<'m> Generator<'m> {
    pub(super) fn has_framings(&self) -> bool {
        self.model.framings.len() > 1
    }

    pub(super) fn has_named_layouts(&self) -> bool {
        self.model.layout_names.len() > 1
    }

    /// The `layout` of a header in the layout of this name.
    pub(super) fn layout_value(&self, name: usize) -> TokenStream {
        if name == 0 {
            quote!(None)
        } else {
            names::variant(&self.model.layout_names[name]).pipe(|name| quote!(Some(Layout::#name)))
        }
    }

    /// Each layout once, with the name that its functions end in.
    pub(super) fn distinct_layouts(&self) -> Vec<(&'m Layout, String)> {
        let mut found: Vec<(&Layout, String)> = Vec::new();
        for (framing, from) in self.model.framings.iter().flat_map(|framing| SIDES.map(|from| (framing, from))) {
            for layout in framing.layouts(from) {
                let sender = if framing.host == framing.reader { "frame".to_owned() } else { from.to_string() };
                let own =
                    Some(self.model.layout_names[layout.name].clone()).filter(|own| !own.is_empty()).unwrap_or(sender);
                let name = if self.has_framings() { format!("{}_{own}", framing.name) } else { own };
                if found.iter().all(|known| known.0 != layout) {
                    let is_taken = found.iter().any(|known| known.1 == name);
                    found.push((layout, if is_taken { format!("{name}_{}_", found.len()) } else { name }));
                }
            }
        }
        found
    }

    fn layout_function(&self, verb: &str, layout: &Layout) -> Ident {
        let name = self.layouts.iter().find(|known| known.0 == layout).map_or("", |known| &known.1);
        ident(&format!("{verb}_{name}"))
    }

    /// A `match` over the framing and `from`, with equal arms folded away.
    fn for_each_side(&self, from: TokenStream, arm: impl Fn(&[Layout]) -> TokenStream) -> TokenStream {
        let fold = |subject: TokenStream, arms: Vec<(TokenStream, TokenStream)>| match arms
            .iter()
            .all(|arm| arm.1.to_string() == arms[0].1.to_string())
        {
            true => arms[0].1.clone(),
            false => arms
                .into_iter()
                .map(|(case, body)| quote!(#case => { #body }))
                .pipe(|arms| quote!(match #subject { #(#arms)* })),
        };
        let framings = self.model.framings.iter().map(|framing| {
            let sides = SIDES.map(|from| (side(from), arm(framing.layouts(from))));
            (names::variant(&framing.name).pipe(|name| quote!(Framing::#name)), fold(from.clone(), sides.to_vec()))
        });
        fold(quote!(self.framing), framings.collect())
    }

    pub(super) fn frames(&self) -> TokenStream {
        let algorithms = (0..self.model.algorithms.len()).map(|index| self.algorithm(index));
        let functions =
            self.layouts.iter().flat_map(|(layout, _)| [self.split_function(layout), self.write_function(layout)]);
        [self.header(), self.frame_enums(), self.framing_impl()]
            .into_iter()
            .chain(algorithms)
            .chain(functions)
            .collect()
    }

    fn header(&self) -> TokenStream {
        let names: Vec<_> = self.model.header.iter().map(|field| names::field(&field.name)).collect();
        let fields = self.model.header.iter().zip(&names).map(|(field, name)| {
            let own = &field.name;
            let rename =
                self.serde(if name.to_string().ends_with('_') { quote!(serde(rename = #own)) } else { quote!() });
            (docs(&field.about, &format!("`{own}`")), unsigned(field.bits))
                .pipe(|(docs, ty)| quote!(#docs #rename pub #name: #ty,))
        });
        let defaults = self.model.header.iter().map(|field| hex(field.default));
        let (frame, no_frame) = self.has_named_layouts().then(|| {
            (quote!(#[doc = " The frame's layout. `None` sends a message in the first that holds it."] pub layout: Option<Layout>,), quote!(layout: None,))
        }).unzip();
        let serialize = self.derive_serialize();
        quote! {
            /// A sound frame, whose payload has not been read yet.
            pub type Frame<'a> = runtime::Frame<'a, Header>;

            /// The plain numbers around a payload. A field that a frame's layout lacks keeps its default.
            #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
            #serialize
            #[non_exhaustive]
            pub struct Header { #frame #(#fields)* }

            impl Header { pub(super) const BLANK: Self = Self { #no_frame #(#names: #defaults),* }; }
        }
    }

    fn frame_enums(&self) -> TokenStream {
        let layouts = self.model.layout_names[1..].iter().map(|name| {
            let (doc, rename, variant) =
                (format!(" `{name}`"), self.serde(quote!(serde(rename = #name))), names::variant(name));
            quote!(#[doc = #doc] #rename #variant)
        });
        let serialize = self.derive_serialize();
        let layouts = self.has_named_layouts().then(|| {
            quote! {
                /// The forms of frame that share the wire.
                #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
                #serialize
                #[non_exhaustive]
                pub enum Layout { #(#layouts),* }
            }
        });
        let framings = self.model.framings.iter().map(|framing| {
            (docs(&framing.about, &format!("`{}`", framing.name)), names::variant(&framing.name))
                .pipe(|(docs, name)| quote!(#docs #name))
        });
        let framings = self.has_framings().then(|| {
            quote! {
                /// How frames are sent on a connection.
                #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
                #[non_exhaustive]
                pub enum Framing { #(#framings),* }
            }
        });
        quote!(#layouts #framings)
    }

    fn layout_call(&self, layout: &Layout, is_in_step: bool) -> TokenStream {
        let (function, scratch) =
            (self.layout_function("split", layout), layout.wrap.as_ref().map(|_| quote!(scratch)));
        let call = quote!(#function(self.blank(), input, #scratch));
        if layout.anchored || is_in_step {
            call
        } else {
            quote!(split::ensure(in_step, Damage::NoStart).and_then(|()| #call))
        }
    }

    fn framing_impl(&self) -> TokenStream {
        let split = self.for_each_side(quote!(from), |layouts| {
            let mut calls = layouts.iter().map(|layout| self.layout_call(layout, false));
            let first = calls.next().unwrap_or_default();
            let (earlier, last) = calls.fold((quote!(), first), |(earlier, last), call| {
                (quote!(#earlier let found = #last;), quote!(split::or_else(found, || #call)))
            });
            quote!(#earlier #last)
        });
        let first = self.has_named_layouts().then(|| {
            let first = self.for_each_side(quote!(from), |layouts| self.layout_call(&layouts[0], true));
            let [from, scratch] = ["from", "scratch"].map(|name| parameter(name, &first));
            quote! {
                const MIXES_LAYOUTS: bool = true;
                #[inline(always)]
                fn split_first(&self, #from: Side, input: &[u8], #scratch: &mut [u8]) -> Result<Split<Header>, Reject> { #first }
            }
        });
        let inline = first.is_none().then(|| quote!(#[inline(always)]));
        let boundary = self.byte_test("is_boundary", |layout, _| layout.boundary());
        let doubtful = self.byte_test("is_doubtful_end", Layout::doubtful_end);
        let [host, reader] = SIDES.map(|from| self.knows(from));
        let [from, scratch, in_step] = ["from", "scratch", "in_step"].map(|name| parameter(name, &split));
        let (buffer, room, header) = (
            decimal(2 * self.model.max_frame()),
            decimal(self.model.scratch_size()),
            parameter("header", &quote!(#host #reader)),
        );
        quote! {
            impl runtime::Framing for Model {
                type Header = Header;
                type Buffer = [u8; #buffer];
                type Scratch = [u8; #room];
                fn buffer(&self) -> Self::Buffer { [0; #buffer] }
                fn scratch(&self) -> Self::Scratch { [0; #room] }
                #first
                #inline
                fn split(&self, #from: Side, input: &[u8], #scratch: &mut [u8], #in_step: bool) -> Result<Split<Header>, Reject> { #split }
                fn knows(&self, from: Side, #header: &Header) -> bool { match from { Side::Host => #host, Side::Reader => #reader, } }
                #boundary
                #doubtful
            }
        }
    }

    /// Whether some message has this header. Messages that differ only in their most telling field share a test.
    /// A method that says whether a byte is one of those that a side's layouts give, unless they give none.
    fn byte_test(&self, name: &str, byte_of: fn(&Layout, &[Layout]) -> Option<u8>) -> Option<TokenStream> {
        let body = self.for_each_side(quote!(from), |layouts| {
            match layouts.iter().filter_map(|layout| byte_of(layout, layouts)).map(u64::from).collect::<Vec<_>>() {
                none if none.is_empty() => quote!(false),
                bytes => pattern(&bytes).pipe(|bytes| quote!(matches!(byte, #bytes))),
            }
        });
        let (name, from) = (ident(name), parameter("from", &body));
        super::tokens::mentions(&body, &ident("byte"))
            .then(|| quote!(fn #name(&self, #from: Side, byte: u8) -> bool { #body }))
    }

    fn knows(&self, from: Side) -> TokenStream {
        let values_of = |field: usize| {
            self.model
                .familiar(from)
                .flat_map(|message| &message.header)
                .filter(move |own| own.0 == field)
                .flat_map(|own| &own.1)
        };
        let key = (0..self.model.header.len()).max_by_key(|field| values_of(*field).collect::<BTreeSet<_>>().len());
        let mut groups: BTreeMap<(u32, HeaderMatch, bool), (usize, Vec<u64>)> = BTreeMap::new();
        for (index, message) in self.model.messages.iter().enumerate().filter(|(_, message)| message.is_familiar(from))
        {
            let (keyed, others): (HeaderMatch, HeaderMatch) =
                message.header.iter().cloned().partition(|own| Some(own.0) == key);
            groups
                .entry((message.layouts, others, keyed.is_empty()))
                .or_insert((index, Vec::new()))
                .1
                .extend(keyed.into_iter().flat_map(|own| own.1));
        }
        let tests: Vec<_> = groups
            .into_iter()
            .map(|((_, mut header, is_open), (message, mut values))| {
                values.sort_unstable();
                values.dedup();
                header.extend(key.filter(|_| !is_open).map(|key| (key, values)));
                self.header_test(&header, message)
            })
            .collect();
        match tests.iter().find(|test| test.to_string() == "true") {
            Some(always) => always.clone(),
            None if tests.is_empty() => quote!(false),
            None if tests.len() == 1 => tests[0].clone(),
            None => quote!([#(#tests),*].contains(&true)),
        }
    }

    /// `Codec::write_frame`.
    pub(super) fn write_frame(&self) -> TokenStream {
        let body = self.for_each_side(quote!(message.side()), |layouts| {
            let calls = layouts.iter().map(|layout| {
                let call = self
                    .layout_function("write", layout)
                    .pipe(|function| quote!(#function(self, header, message, out)));
                let bit = hex(1_u32 << layout.name);
                let asked = (layout.name != 0)
                    .then(|| self.layout_value(layout.name).pipe(|own| quote!(&&matches!(header.layout, None | #own))));
                (quote!(message.layouts() & #bit != 0 #asked), call)
            });
            match calls.collect::<Vec<_>>().as_slice() {
                [(_, only)] if !self.has_named_layouts() => only.clone(),
                calls => calls
                    .iter()
                    .map(|(allowed, call)| quote!(if written.is_err() && #allowed { written = #call; }))
                    .pipe(|calls| quote!(let mut written = Err(Problem::UnknownHeader.into()); #(#calls)* written)),
            }
        });
        quote! {
            #[inline]
            fn write_frame(&self, header: &Header, message: &impl Message<Self>, out: &mut [u8]) -> Result<usize, Error> { #body }
        }
    }

    fn algorithm_name(&self, index: usize) -> Ident {
        ident(&if self.model.algorithms.len() == 1 { "CHECKSUM".to_owned() } else { format!("CHECKSUM_{}", index + 1) })
    }

    fn algorithm(&self, index: usize) -> TokenStream {
        let name = self.algorithm_name(index);
        match &self.model.algorithms[index] {
            Algorithm::Sum(Sum { fold, width, init, xor_out }) => {
                let fold = match fold {
                    Fold::Remainder(poly) => hex(*poly).pipe(|poly| quote!(Remainder(#poly))),
                    plain => ident(&format!("{plain:?}")).pipe(|plain| quote!(#plain)),
                };
                let (width, init, xor_out) = (decimal(*width), hex(*init), hex(*xor_out));
                quote!(const #name: &Sum = &Sum { fold: Fold::#fold, width: #width, init: #init, xor_out: #xor_out };)
            }
            Algorithm::Crc(crc, known) => {
                let CrcParameters { width, poly, init, reflect_in, reflect_out, xor_out } = crc.parameters();
                let (doc, width, [poly, init, xor_out]) =
                    (known.iter().map(|known| format!(" {known}")), decimal(width), [poly, init, xor_out].map(hex));
                quote! {
                    #(#[doc = #doc])*
                    const #name: &Crc = &Crc::new(CrcParameters {
                        width: #width, poly: #poly, init: #init, reflect_in: #reflect_in, reflect_out: #reflect_out, xor_out: #xor_out,
                    });
                }
            }
        }
    }
}

/// A test that a header field's variable has one of the values that its layout is for.
fn is_allowed(slot: &Slot) -> Option<TokenStream> {
    let ranges = slot.only.iter().map(|range| match (hex(*range.start()), hex(*range.end())) {
        (only, _) if range.start() == range.end() => only,
        (first, last) => quote!(#first..=#last),
    });
    (!slot.only.is_empty()).then(|| names::variable(&slot.name).pipe(|name| quote!(matches!(#name, #(#ranges)|*))))
}

fn wrap_value(encoding: &Encoding) -> TokenStream {
    match encoding {
        Encoding::Hex => quote!(Wrap::Hex),
        Encoding::Stuffed(escape, codes) => {
            let (escape, codes) = (
                hex(*escape),
                codes.iter().map(|(byte, code)| (hex(*byte), hex(*code)).pipe(|(byte, code)| quote!((#byte, #code)))),
            );
            quote!(Wrap::Stuffed { escape: #escape, codes: &[#(#codes),*] })
        }
    }
}

/// A checksum, with the results that the protocol avoids replaced.
fn adjusted(checksum: TokenStream, adjust: &[(u64, u64)]) -> TokenStream {
    let (from, to): (Vec<_>, Vec<_>) = adjust.iter().map(|(from, to)| (hex(*from), hex(*to))).unzip();
    if adjust.is_empty() { checksum } else { quote!(match #checksum { #(#from => #to,)* other => other, }) }
}
