//! The code that reads a struct.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::data::{Pipe, Storage, atom, cast, unsigned};
use super::expr::{Reach, step_start};
use super::tokens::{byte_array, decimal, hex, ident, string};
use super::{Generator, names};
use crate::ir::*;

/// Something that reads from `input`.
enum Parser {
    Function(TokenStream),
    Expression(TokenStream),
}

impl Parser {
    fn applied(self) -> TokenStream {
        match self {
            Self::Function(function) => quote!(#function(input)),
            Self::Expression(expression) => expression,
        }
    }

    fn function(self) -> TokenStream {
        match self {
            Self::Function(function) => function,
            Self::Expression(expression) => quote!(|input| #expression),
        }
    }

    fn map(self, convert: TokenStream) -> Self {
        Self::Expression(self.applied().pipe(|parsed| quote!(parse::map(#parsed, #convert))))
    }
}

/// The runtime's parser and writer method for a whole-byte integer.
pub(super) fn integer_method(coding: Coding, signed: bool) -> proc_macro2::Ident {
    let order = if matches!(coding, Coding::LittleEndian(_)) { "le" } else { "" };
    ident(&format!("{}{}{order}", if signed { "i" } else { "u" }, 8 * coding.lengths().min))
}

pub(super) fn digit_count(count: Option<usize>) -> TokenStream {
    count.map(decimal).map_or(quote!(None), |count| quote!(Some(#count)))
}

impl Generator<'_> {
    /// The body of a function from `input` to `Parsed<Self>`.
    pub(super) fn parse_struct(&self, index: usize, storage: Storage) -> TokenStream {
        let layout = &self.model.structs[index];
        let reach = Reach::variables(&layout.fields);
        let mut body = TokenStream::new();
        for field in &layout.fields {
            if let (Role::Header(header), Type::Number(number)) = (&field.role, &field.ty) {
                let raw = names::field(&self.model.header[*header].name).pipe(|name| quote!(header.#name));
                body.extend(
                    (names::variable(&field.name), self.of_integer(*number, raw))
                        .pipe(|(name, value)| quote!(let #name = #value;)),
                );
            }
        }
        let own_step = |index: usize| layout.steps.iter().position(|step| step.holds(index)).unwrap_or(0);
        let sizes = layout.derived.iter().filter_map(|&index| match &layout.fields[index].role {
            Role::SizeOf(span) => Some((index, own_step(index), span)),
            _ => None,
        });
        let marked: BTreeSet<usize> = sizes
            .clone()
            .flat_map(|(_, own, span)| [own, span.start, if own >= span.end { span.end } else { own }])
            .collect();
        for (at, step) in layout.steps.iter().enumerate() {
            body.extend(marked.contains(&at).then(|| step_start(at).pipe(|start| quote!(let #start = input;))));
            body.extend(match step {
                Step::Bits(coding, parts) => self.parse_bits(layout, at, *coding, parts),
                Step::Field(index) => self.parse_field(&layout.fields[*index], &reach, storage),
            });
            for (index, own, span) in sizes.clone().filter(|(_, own, span)| at == *own.max(&(span.end - 1))) {
                let (field, start) = (&layout.fields[index], step_start(span.start));
                let end = if own >= span.end { step_start(span.end) } else { ident("input") };
                let size = Expr::Read(
                    Origin::Field(vec![index]),
                    field.ty.number().unwrap_or(Number::unsigned(8)),
                    String::new(),
                );
                let (size, own, name) = (self.int(&size, &reach), step_start(own), string(&field.name));
                body.extend(
                    quote!(parse::ensure(#own, parse::since(#start, #end) == #size, Problem::Size).named(#name)?;),
                );
            }
        }
        let value = self.destructured(index);
        quote!(#body Ok((input, #value)))
    }

    /// `Self { a, b }`, with each field's variable.
    pub(super) fn destructured(&self, index: usize) -> TokenStream {
        let visible = self.model.structs[index].fields.iter().filter(|field| field.is_visible());
        let fields: Vec<_> = visible.map(|field| shorthand(&field.name)).collect();
        if fields.is_empty() && self.structs[index].by_host { quote!(Self) } else { quote!(Self { #(#fields),* }) }
    }

    fn parse_bits(&self, layout: &Struct, step: usize, coding: Coding, parts: &[Bits]) -> TokenStream {
        let (bits, method) = (8 * coding.lengths().min as u32, integer_method(coding, false));
        let first = string(&layout.fields[parts[0].field].name);
        let (mut constants, mut values) = (TokenStream::new(), TokenStream::new());
        for index in Bits::fields(parts) {
            let field = &layout.fields[index];
            let Type::Number(number) = field.ty else { continue };
            // With bits in another word, it can be wider than this one.
            let wide = bits.max(number.bits);
            let pieces: Vec<_> = parts
                .iter()
                .filter(|part| part.field == index)
                .map(|part| {
                    let piece = extract(quote!(word), part.shift, part.width, bits);
                    let piece = cast(piece, &unsigned(bits), &unsigned(wide));
                    if part.value_shift == 0 {
                        piece
                    } else {
                        (atom(piece), decimal(part.value_shift)).pipe(|(piece, up)| quote!(#piece << #up))
                    }
                })
                .collect();
            let raw = if let [only] = pieces.as_slice() {
                only.clone()
            } else {
                pieces.into_iter().map(atom).pipe(|pieces| quote!(#(#pieces)|*))
            };
            if let Role::Constant(constant) = &field.role {
                let expected = hex(constant.number().unwrap_or(0) as u64 & ones(number.bits));
                let (raw, name) = (atom(raw), string(&field.name));
                constants.extend(quote!(parse::ensure(input, #raw == #expected, Problem::Constant).named(#name)?;));
                continue;
            }
            let raw = match (number.meaning, self.holder(number).bits - number.bits) {
                (Meaning::Boolean, _) => raw,
                (_, spare @ 1..) if number.signed => {
                    (atom(cast(raw, &unsigned(wide), &self.integer(number))), decimal(spare))
                        .pipe(|(raw, spare)| quote!((#raw << #spare) >> #spare))
                }
                _ => cast(raw, &unsigned(wide), &self.integer(number)),
            };
            let raw = match (names::variable(&field.name), layout.has_begun(index, step)) {
                (earlier, true) => {
                    let raw = atom(raw);
                    quote!(#earlier | #raw)
                }
                (_, false) => raw,
            };
            values.extend(
                (names::variable(&field.name), self.of_integer(number, raw))
                    .pipe(|(name, value)| quote!(let #name = #value;)),
            );
        }
        if constants.is_empty() {
            return quote!(let (input, word) = parse::#method(input).named(#first)?; #values);
        }
        quote!(let (rest_, word) = parse::#method(input).named(#first)?; #constants let input = rest_; #values)
    }

    fn parse_field(&self, field: &Field, reach: &Reach, storage: Storage) -> TokenStream {
        let room = match &field.room {
            Room::All => None,
            Room::Confirmed { pc, .. } => {
                let pc = names::variable(&reach.fields[*pc].name);
                Some(quote!(runtime::gen2::epc(input, #pc)))
            }
            Room::AllBut(tail) => Some(self.int(tail, reach).pipe(|tail| quote!(parse::all_but(input, #tail)))),
            Room::Exactly(size) => Some(self.int(size, reach).pipe(|size| quote!(parse::bytes(input, #size)))),
        };
        let (inner, name) = (self.parser(field, reach, storage), string(&field.name));
        let inner = match (room.clone().filter(|_| field.shape.flexible), &field.ty) {
            (None, _) => inner,
            (Some(room), Type::Bytes(Size::Rest)) if storage == Storage::Borrowed => Parser::Expression(room),
            (Some(room), _) => Parser::Expression(inner.function().pipe(|inner| quote!(parse::within(#room, #inner)))),
        };
        let present = match &field.presence {
            Presence::Always => None,
            Presence::If(condition) => Some(self.test(condition, reach)),
            Presence::Optional => {
                Some(room.map_or(quote!(!input.is_empty()), |room| quote!(!#room.named(#name)?.1.is_empty())))
            }
        };
        let parsed = match present {
            None => inner.applied(),
            Some(present) => inner.function().pipe(|inner| quote!(parse::when(#present, input, #inner))),
        };
        let variable = if let Role::Constant(_) = field.role {
            quote!(_)
        } else {
            names::variable(&field.name).into_token_stream()
        };
        quote!(let (input, #variable) = #parsed.named(#name)?;)
    }

    fn parser(&self, field: &Field, reach: &Reach, storage: Storage) -> Parser {
        match &field.role {
            Role::Constant(Value::Bytes(bytes)) => {
                Parser::Expression(byte_array(bytes).pipe(|bytes| quote!(parse::constant(input, &#bytes))))
            }
            _ => self.type_parser(&field.ty, reach, storage),
        }
    }

    fn type_parser(&self, ty: &Type, reach: &Reach, storage: Storage) -> Parser {
        let stored =
            |parser: Parser| Parser::Expression(parser.applied().pipe(|parsed| quote!(parse::stored(#parsed))));
        let kept = |parser: Parser| if storage == Storage::InPlace { stored(parser) } else { parser };
        match ty {
            Type::Number(number) => self.number_parser(*number),
            Type::Bytes(Size::Fixed(_)) => Parser::Function(quote!(parse::array)),
            Type::Bytes(size) => kept(self.sized(size, reach)),
            Type::Text(Size::Fixed(size), pad) => stored(Parser::Expression(
                (decimal(*size), hex(*pad)).pipe(|(size, pad)| quote!(parse::padded(input, #size, #pad))),
            )),
            Type::Text(size, _) => {
                kept(Parser::Expression(self.sized(size, reach).applied().pipe(|bytes| quote!(parse::text(#bytes)))))
            }
            Type::Struct(index) => match self.struct_name(*index, storage) {
                name if self.is_contextual(ty) => {
                    Parser::Expression(self.model_for(*index, reach).pipe(|model| quote!(#name::parse(input, #model))))
                }
                name => Parser::Function(quote!(#name::parse)),
            },
            Type::List(element, count) => Parser::Expression(self.list_parser(element, count, reach, storage)),
            Type::Choice(choice) => Parser::Expression(self.choice_parser(choice, reach, storage)),
        }
    }

    fn number_parser(&self, number: Number) -> Parser {
        let (parser, raw) = match number.coding {
            _ if number.meaning == Meaning::Boolean => return Parser::Function(quote!(parse::bool)),
            Coding::Digits(radix, count) => {
                let (radix, count, max) = (decimal(radix), digit_count(count), decimal(*number.bounds().end()));
                let parser = Parser::Expression(quote!(parse::digits(input, #radix, #count, #max)));
                (parser, cast(quote!(raw), &ident("u64"), &self.integer(number)))
            }
            coding => (
                Parser::Function(integer_method(coding, number.signed).pipe(|method| quote!(parse::#method))),
                quote!(raw),
            ),
        };
        match (number.meaning, number.none, raw.to_string() == "raw") {
            (Meaning::Plain, None, true) => parser,
            (Meaning::Enum(index), None, true) => parser.map(self.enum_name(index).into_token_stream()),
            _ => parser.map(self.of_integer(number, raw).pipe(|value| quote!(|raw| #value))),
        }
    }

    fn sized(&self, size: &Size, reach: &Reach) -> Parser {
        match size {
            Size::Given(size) => {
                Parser::Expression(self.int(size, reach).pipe(|size| quote!(parse::bytes(input, #size))))
            }
            Size::Until(end) => Parser::Expression(byte_array(end).pipe(|end| quote!(parse::until(input, &#end)))),
            Size::Fixed(_) | Size::Rest => Parser::Function(quote!(parse::rest)),
        }
    }

    fn list_parser(&self, element: &Type, count: &Size, reach: &Reach, storage: Storage) -> TokenStream {
        let each = self.type_parser(element, reach, storage);
        if let Size::Fixed(_) = count {
            return each.function().pipe(|each| quote!(parse::repeat(input, #each)));
        }
        let each = match element {
            Type::Struct(index) if self.is_contextual(element) => {
                let (name, model) =
                    (self.struct_name(*index, storage), self.model_within(*index, reach).unwrap_or(quote!(*model)));
                quote!(#model, |input, model| #name::parse(input, &model))
            }
            _ => each.applied().pipe(|each| quote!((), |input, ()| #each)),
        };
        match count {
            Size::Given(count) => self.int(count, reach).pipe(|count| quote!(parse::list(input, #count, #each))),
            _ => quote!(parse::list_of_rest(input, #each)),
        }
    }

    fn choice_parser(&self, choice: &Choice, reach: &Reach, storage: Storage) -> TokenStream {
        let name = self.choice_name(choice, storage);
        let parser = |alternative: &Field| {
            let variant = names::variant(&alternative.name);
            let convert = if alternative.is_visible() { quote!(#name::#variant) } else { quote!(|()| #name::#variant) };
            self.parser(alternative, reach, storage).map(convert).applied()
        };
        let condition = |alternative: &Field| alternative.condition().map(|condition| self.test(condition, reach));
        if choice.by_length {
            let each =
                choice.alternatives.iter().map(|alternative| match (condition(alternative), parser(alternative)) {
                    (None, parser) => quote!(|input| #parser),
                    (Some(holds), parser) => {
                        quote!(|input| { parse::ensure(input, #holds, Problem::NoAlternative)?; #parser })
                    }
                });
            return quote!(parse::Alternatives::new(input) #(.or(#each))* .finish());
        }
        let chain = choice.alternatives.iter().rfold(
            quote!({ parse::fail(input, Problem::NoAlternative) }),
            |otherwise, alternative| {
                let prefix = Some(alternative.shape.prefix()).filter(|prefix| !prefix.is_empty());
                let starts =
                    prefix.map(|prefix| byte_array(&prefix).pipe(|prefix| quote!(input.starts_with(&#prefix))));
                match (condition(alternative), starts, parser(alternative)) {
                    (None, None, parser) => quote!({ #parser }),
                    (Some(holds), Some(starts), parser) => {
                        atom(holds).pipe(|holds| quote!(if #holds && #starts { #parser } else #otherwise))
                    }
                    (holds, starts, parser) => quote!(if #holds #starts { #parser } else #otherwise),
                }
            },
        );
        match syn::parse2::<syn::ExprBlock>(chain.clone()) {
            Ok(only) => only.block.stmts.pipe(|parser| quote!(#(#parser)*)),
            Err(_) => chain,
        }
    }
}

/// A field with its variable, in a struct's literal or pattern.
pub(super) fn shorthand(name: &str) -> TokenStream {
    let (field, variable) = (names::field(name), names::variable(name));
    if field == variable { quote!(#field) } else { quote!(#field: #variable) }
}

/// `width` bits from place `shift` of a value that has `bits`.
pub(super) fn extract(value: TokenStream, shift: u32, width: u32, bits: u32) -> TokenStream {
    let shifted =
        if shift == 0 { value } else { (atom(value), decimal(shift)).pipe(|(value, shift)| quote!(#value >> #shift)) };
    if shift + width >= bits {
        shifted
    } else {
        (atom(shifted), hex(ones(width))).pipe(|(value, mask)| quote!(#value & #mask))
    }
}
