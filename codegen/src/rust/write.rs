//! The code that writes a struct.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::data::{Pipe, Storage, atom, cast, unsigned};
use super::expr::Reach;
use super::parse::{digit_count, extract, integer_method};
use super::tokens::{byte_array, decimal, hex, ident, string};
use super::{Generator, names};
use crate::ir::*;

/// What is being written, and within what.
#[derive(Clone)]
struct Site<'a> {
    /// The field that an error names.
    name: Literal,
    reach: &'a Reach<'a>,
    storage: Storage,
    /// Whether its size has been derived from it, and so needs no check.
    is_solved: bool,
}

impl Site<'_> {
    fn ensure(&self, holds: TokenStream, problem: &str) -> TokenStream {
        (&self.name, ident(problem))
            .pipe(|(name, problem)| quote!(out.ensure(#holds, Problem::#problem).named(#name)?;))
    }
}

impl Generator<'_> {
    /// The body of a function that writes `self` to `out`.
    pub(super) fn write_struct(&self, index: usize, storage: Storage) -> TokenStream {
        let layout = &self.model.structs[index];
        let reach = Reach::variables(&layout.fields);
        let site = |at: usize| {
            let is_solved =
                layout.fields.iter().any(|field| matches!(field.role, Role::Solved { source, .. } if source == at));
            Site { name: string(&layout.fields[at].name), reach: &reach, storage, is_solved }
        };
        let step = |step: &Step| match step {
            Step::Field(at) => self.write_field(&layout.fields[*at], &site(*at)),
            Step::Bits(coding, parts) => self.write_bits(layout, *coding, parts, &site),
        };
        let mut body = TokenStream::new();
        for &at in &layout.derived {
            let Type::Number(number) = layout.fields[at].ty else { continue };
            let (size, factor, offset, name) = match &layout.fields[at].role {
                Role::Solved { source, factor, offset } => {
                    let size = names::variable(&layout.fields[*source].name).pipe(|source| quote!(#source.len()));
                    (size, *factor, self.int(offset, &reach), site(*source).name)
                }
                Role::SizeOf(span) => {
                    let steps = &layout.steps[span.clone()];
                    let fixed: usize = steps.iter().filter_map(|step| layout.step_size(step)).sum();
                    let varying: TokenStream =
                        steps.iter().filter(|step| layout.step_size(step).is_none()).map(step).collect();
                    let size =
                        if varying.is_empty() { quote!(0) } else { quote!(write::measure(|out| { #varying Ok(()) })?) };
                    (size, 1, decimal(-(fixed as i64)), site(at).name)
                }
                _ => continue,
            };
            let (factor, max) = (decimal(factor), decimal((*number.bounds().end()).min(i64::MAX.into())));
            let (variable, integer) = (names::variable(&layout.fields[at].name), self.integer(number));
            body.extend(quote!(let #variable = out.solve(#size, #factor, #offset, #max).named(#name)? as #integer;));
        }
        for (at, pair) in layout
            .fields
            .windows(2)
            .enumerate()
            .filter(|(_, pair)| pair.iter().all(|field| field.presence == Presence::Optional))
        {
            let [earlier, later] = [0, 1].map(|at| names::variable(&pair[at].name));
            body.extend(site(at + 1).ensure(quote!(#earlier.is_some() || #later.is_none()), "Ambiguous"));
        }
        for (at, field) in layout.fields.iter().enumerate() {
            if let (Role::Header(_), Type::Number(number)) = (&field.role, &field.ty) {
                body.extend(self.check_number(*number, &names::variable(&field.name).into_token_stream(), &site(at)));
            }
        }
        body.extend(layout.steps.iter().map(step));
        let mentioned = super::tokens::mentioned(&body);
        let is_used = |field: &&Field| field.is_visible() && mentioned.contains(&names::variable(&field.name));
        let used: Vec<_> =
            layout.fields.iter().filter(is_used).map(|field| super::parse::shorthand(&field.name)).collect();
        let rest = (used.len() < layout.fields.iter().filter(|field| field.is_visible()).count()).then(|| quote!(..));
        let variables = (!used.is_empty()).then(|| quote!(let Self { #(#used,)* #rest } = *self;));
        quote!(#variables #body Ok(()))
    }

    fn write_bits<'a>(
        &self,
        layout: &Struct,
        coding: Coding,
        parts: &[Bits],
        site: &impl Fn(usize) -> Site<'a>,
    ) -> TokenStream {
        let word = unsigned(8 * coding.lengths().min as u32);
        let (mut checks, mut pieces, mut constant) = (TokenStream::new(), Vec::new(), 0);
        for part in parts {
            let field = &layout.fields[part.field];
            let Type::Number(number) = field.ty else { continue };
            if let Role::Constant(value) = &field.role {
                constant |= (value.number().unwrap_or(0) as u64 & ones(part.width)) << part.shift;
                continue;
            }
            let value = names::variable(&field.name).into_token_stream();
            if part.value_shift + part.width == number.bits && !field.is_derived() {
                checks.extend(self.check_number(number, &value, &site(part.field)));
            }
            let raw = match number.meaning {
                Meaning::Boolean => quote!(#word::from(#value)),
                _ => cast(self.to_integer(number, value), &self.integer(number), &word),
            };
            let piece = extract(raw, part.value_shift, part.width, if number.signed { 65 } else { number.bits });
            pieces.push(if part.shift == 0 {
                piece
            } else {
                (atom(piece), decimal(part.shift)).pipe(|(piece, up)| quote!(#piece << #up))
            });
        }
        pieces.extend((constant != 0 || pieces.is_empty()).then(|| hex(constant)));
        let all = if let [only] = pieces.as_slice() {
            only.clone()
        } else {
            pieces.into_iter().map(atom).pipe(|pieces| quote!(#(#pieces)|*))
        };
        integer_method(coding, false).pipe(|method| quote!(#checks out.#method(#all);))
    }

    /// Refuses what the Rust type holds but the wire does not.
    fn check_number(&self, number: Number, value: &TokenStream, site: &Site) -> TokenStream {
        let spare = number
            .none
            .map(|none| self.value(&Type::Number(Number { none: None, ..number }), &Value::Number(none), site.storage));
        let spare = spare.map(|spare| site.ensure(quote!(#value != Some(#spare)), "Ambiguous"));
        let fits = self.is_within(number, &number.bounds(), self.to_integer(number, value.clone()));
        let fits = fits.filter(|_| number.meaning != Meaning::Boolean).map(|fits| site.ensure(fits, "DoesNotFit"));
        quote!(#spare #fits)
    }

    /// A test that an integer lies in a range, unless its type says so.
    pub(super) fn is_within(
        &self,
        number: Number,
        range: &std::ops::RangeInclusive<i128>,
        raw: TokenStream,
    ) -> Option<TokenStream> {
        let (held, min, max) = (self.holder(number).bounds(), decimal(*range.start()), decimal(*range.end()));
        match (range.start() > held.start(), range.end() < held.end()) {
            (false, false) => None,
            _ if range.start() == range.end() => Some(quote!(#raw == #min)),
            (false, true) => Some(quote!(#raw <= #max)),
            (true, false) => Some(quote!(#raw >= #min)),
            (true, true) => Some(quote!((#min..=#max).contains(&#raw))),
        }
    }

    fn write_field(&self, field: &Field, site: &Site) -> TokenStream {
        let variable = names::variable(&field.name).into_token_stream();
        let (inner, condition) =
            (self.write_present(field, &variable, site), field.condition().map(|holds| self.test(holds, site.reach)));
        let may_be_empty = field.presence == Presence::Optional && field.shape.lengths.min == 0;
        let name = &site.name;
        let inner =
            if may_be_empty { quote!(write::not_empty(out, |out| { #inner Ok(()) }).named(#name)?;) } else { inner };
        let is_found = self.epc_reads_back(field, site.reach.fields).map(|holds| site.ensure(holds, "Ambiguous"));
        let inner = quote!(#is_found #inner);
        match (&field.presence, condition) {
            (Presence::Always, _) => inner,
            (_, Some(holds)) if !field.is_visible() => quote!(if #holds { #inner }),
            (_, holds) => {
                let check = holds.map(|holds| {
                    site.ensure(atom(holds).pipe(|holds| quote!(#variable.is_some() == #holds)), "Presence")
                });
                quote!(#check if let Some(#variable) = #variable { #inner })
            }
        }
    }

    /// For an EPC that its CRC confirms, a test that it would be read back.
    fn epc_reads_back(&self, field: &Field, fields: &[Field]) -> Option<TokenStream> {
        let Room::Confirmed { pc, crc } = field.room else { return None };
        let later: Vec<_> = fields[crc + 1..].iter().map(|later| names::variable(&later.name)).collect();
        let has_more = if later.is_empty() { quote!(false) } else { quote!(#(#later.is_some())||*) };
        let [pc, epc, crc] = [&fields[pc], field, &fields[crc]].map(|own| names::variable(&own.name));
        Some(quote!(runtime::gen2::reads_back(#pc, #epc, #crc, #has_more)))
    }

    fn write_present(&self, field: &Field, value: &TokenStream, site: &Site) -> TokenStream {
        match (&field.role, &field.ty) {
            (Role::Constant(Value::Bytes(bytes)), _) if bytes.is_empty() => TokenStream::new(),
            (Role::Constant(Value::Bytes(bytes)), _) => byte_array(bytes).pipe(|bytes| quote!(out.small(&#bytes);)),
            (_, Type::Number(number)) if field.is_derived() => self.put_number(*number, value),
            _ => self.write_value(&field.ty, value, site),
        }
    }

    fn put_number(&self, number: Number, value: &TokenStream) -> TokenStream {
        let raw = self.to_integer(number, value.clone());
        match number.coding {
            Coding::Digits(radix, count) => {
                let (raw, radix, count) =
                    (cast(raw, &self.integer(number), &ident("u64")), decimal(radix), digit_count(count));
                quote!(out.digits(#raw, #radix, #count);)
            }
            coding => integer_method(coding, number.signed).pipe(|method| quote!(out.#method(#raw);)),
        }
    }

    fn write_value(&self, ty: &Type, value: &TokenStream, site: &Site) -> TokenStream {
        let name = &site.name;
        let checked = |size: &Size| match size {
            Size::Given(size) if !site.is_solved => site
                .ensure(self.int(size, site.reach).pipe(|size| quote!(write::has_size(#value.len(), #size))), "Size"),
            _ => TokenStream::new(),
        };
        match ty {
            Type::Number(number) => {
                [self.check_number(*number, value, site), self.put_number(*number, value)].into_iter().collect()
            }
            Type::Text(Size::Fixed(size), pad) => {
                (decimal(*size), hex(*pad)).pipe(|(size, pad)| quote!(out.padded(&#value, #size, #pad).named(#name)?;))
            }
            Type::Bytes(size) | Type::Text(size, _) => {
                let bytes = match ty {
                    Type::Text(..) => quote!(#value.as_bytes()),
                    _ if self.varies(ty) && site.storage == Storage::Borrowed => value.clone(),
                    _ => quote!(&#value),
                };
                match size {
                    Size::Until(end) => {
                        byte_array(end).pipe(|end| quote!(out.terminated(#bytes, &#end).named(#name)?;))
                    }
                    _ => checked(size).pipe(|check| quote!(#check out.put(#bytes);)),
                }
            }
            Type::Struct(index) => self
                .is_contextual(ty)
                .then(|| self.model_for(*index, site.reach).pipe(|model| quote!(#model,)))
                .pipe(|model| quote!(#value.write(#model out).named(#name)?;)),
            Type::List(element, count) => (checked(count), self.write_value(element, &quote!(element), site))
                .pipe(|(check, each)| quote!(#check for element in #value { #each })),
            Type::Choice(choice) => self.write_choice(choice, value, site),
        }
    }

    fn write_choice(&self, choice: &Choice, value: &TokenStream, site: &Site) -> TokenStream {
        let name = self.choice_name(choice, site.storage);
        let condition = |alternative: &Field| alternative.condition().map(|holds| self.test(holds, site.reach));
        let arms = choice.alternatives.iter().enumerate().map(|(at, own)| {
            let (variant, taken) = (names::variant(&own.name), names::helper("as", &own.name).into_token_stream());
            let (binding, written) =
                (own.is_visible().then(|| quote!((#taken))), self.write_present(own, &taken, site));
            let rivals: TokenStream = choice
                .rivals(at)
                .map(|rival| {
                    let Lengths { min, max, step } = rival.shape.lengths;
                    let [min, max, step] = [min, max, step].map(decimal);
                    let prefix = Some(rival.shape.prefix()).filter(|prefix| !prefix.is_empty());
                    let starts = prefix
                        .map(|prefix| byte_array(&prefix).pipe(|prefix| quote!(outline.may_start_with(&#prefix))));
                    let sized = choice.by_length.then(|| quote!(parse::is_among(outline.len, #min, #max, #step)));
                    let tests: Vec<_> = [condition(rival), starts, sized].into_iter().flatten().map(atom).collect();
                    site.ensure(atom(quote!(#(#tests)&&*)).pipe(|fits| quote!(!#fits)), "Ambiguous")
                })
                .collect();
            let outline = super::tokens::mentions(&rivals, &ident("outline")).then(|| {
                super::tokens::parameter("out", &written)
                    .pipe(|out| quote!(let outline = Outline::of(|#out| { #written Ok(()) });))
            });
            let allowed = condition(own).map(|holds| site.ensure(holds, "Presence"));
            quote!(#name::#variant #binding => { #allowed #outline #rivals #written })
        });
        quote!(match #value { #(#arms)* })
    }
}
