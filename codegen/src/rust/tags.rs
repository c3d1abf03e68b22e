//! Tag reads, inventories and uploads.

use proc_macro2::TokenStream;
use quote::quote;

use super::data::{Pipe, Storage};
use super::expr::Reach;
use super::messages::kind_name;
use super::tokens::{decimal, ident, mentions, parameter, string};
use super::{Generator, names};
use crate::ir::*;

impl Generator<'_> {
    /// The method that hands over the tags in a message.
    pub(super) fn tag_method(&self, message: usize) -> Option<TokenStream> {
        let (tag, fields) = (self.model.messages[message].tag.as_ref()?, &self.model.body(message).fields);
        let element = match tag.each.as_ref().and_then(|path| self.model.walk(fields, path).pop()) {
            Some(Field { ty: Type::List(element, _), .. }) => element.members(self.model),
            _ => &[],
        };
        let reach = Reach {
            element,
            element_owner: Some(quote!(element)),
            lenient: true,
            ..Reach::members(quote!(self), fields)
        };
        let scale = if tag.dbm { quote!(.map(Rssi::Dbm)) } else { quote!(.map(Rssi::Raw)) };
        let parts = [
            ("pc", &tag.pc, None),
            ("rssi", &tag.rssi, Some(scale)),
            ("antenna", &tag.antenna, None),
            ("frequency_khz", &tag.frequency_khz, None),
        ];
        let parts: TokenStream = parts
            .into_iter()
            .filter_map(|(name, expr, convert)| {
                let (name, value) = (ident(name), self.int(expr.as_ref()?, &reach));
                Some(quote!(read.#name = tag::number(|| Some(#value)) #convert;))
            })
            .collect();
        let crc = tag.crc.as_ref().map(|crc| self.int(crc, &reach));
        let crc = crc.map(|crc| quote!(read.has_bad_crc = tag::contradicts(&read, tag::number(|| Some(#crc)));));
        let handed = match tag.condition.as_ref().map(|condition| self.test(condition, &reach)) {
            Some(holds) => quote!(if tag::given(|| Some(#holds)) == Some(false) { TagRead::default() } else { read }),
            None => quote!(read),
        };
        let changed = (!parts.is_empty()).then(|| quote!(mut));
        let mut body = with(
            self.path(&tag.epc, &reach),
            |epc| quote!(let #changed read = tag::read(#epc)?; #parts #crc each(#handed);),
        );
        if let Some(path) = &tag.each {
            let element = parameter("element", &body);
            body =
                with(self.path(&Origin::Field(path.clone()), &reach), |list| quote!(for #element in #list { #body }));
        }
        let model = parameter("model", &body);
        Some(
            quote!(pub(super) fn tags(&self, #model: &Model, each: &mut impl FnMut(TagRead)) -> Result<(), Error> { #body Ok(()) }),
        )
    }

    fn order(&self, order: &Order) -> TokenStream {
        let request = self.model.messages[self.model.commands[order.command].request].body;
        self.value(&Type::Struct(request), &order.value, Storage::Borrowed)
    }

    /// Whether `refusal` is this one.
    fn is_no_tag(&self, NoTag { error, condition }: &NoTag) -> TokenStream {
        let variant = names::variant(&self.model.messages[*error].name);
        let reach = Reach { lenient: true, ..Reach::members(quote!(error), &self.model.body(*error).fields) };
        match condition.as_ref().map(|condition| self.test(condition, &reach)) {
            Some(holds) => {
                quote!(matches!(refusal, Refusal::#variant(error) if tag::given(|| Some(#holds)) == Some(true)))
            }
            None => quote!(matches!(refusal, Refusal::#variant(_))),
        }
    }

    pub(super) fn inventory(&self) -> TokenStream {
        if !self.model.reports_tags() {
            return TokenStream::new();
        }
        let Inventory { start, round, stop, empty, .. } = &self.model.inventory;
        let most = start.len().max(round.len()).max(stop.len());
        let [start, round, stop] = [start, round, stop].map(|orders| {
            let steps = (0..most).map(|at| match orders.get(at).map(|order| (self.order(order), &order.condition)) {
                None => quote!(None),
                Some((request, None)) => quote!(Some(#request.into())),
                Some((request, Some(condition))) => {
                    self.test(condition, &Reach::default()).pipe(|holds| quote!((#holds).then_some(#request.into())))
                }
            });
            quote!([#(#steps),*])
        });
        let phases = quote!(match phase { Phase::Start => #start, Phase::Round => #round, Phase::Stop => #stop, });
        let (model, count) = (mentions(&phases, &ident("model")).then(|| quote!(let model = self;)), decimal(most));
        let steps = match most {
            0 => quote!(Ok(core::iter::empty())),
            _ => quote!(#model let steps: [Option<Self::Step>; #count] = #phases; Ok(steps.into_iter().flatten())),
        };
        let mut is_empty: Vec<_> = empty.iter().map(|one| self.is_no_tag(one)).collect();
        is_empty.extend(is_empty.is_empty().then(|| quote!(false)));
        let is_empty = quote!(#(#is_empty)||*);
        let is_empty =
            if mentions(&is_empty, &ident("model")) { quote!(let model = self; #is_empty) } else { is_empty };
        let carriers: Vec<_> = self.model.messages.iter().filter(|message| message.tag.is_some()).collect();
        let titles = carriers.iter().map(|message| string(&message.title()));
        let arms = carriers.iter().map(|message| {
            (kind_name(message.kind), names::variant(&message.name)).pipe(
                |(kind, variant)| quote!(Ok(Incoming::#kind(#kind::#variant(message))) => message.tags(&model, each),),
            )
        });
        let (step, phase, refusal) = (
            self.kind_type(Kind::Request, quote!('static)),
            parameter("phase", &steps),
            parameter("refusal", &is_empty),
        );
        quote! {
            impl runtime::Inventory for Model {
                type Step = #step;
                fn steps(&self, #phase: Phase) -> Result<impl Iterator<Item = Self::Step>, Error> { #steps }
                fn means_no_tag(&self, #refusal: &Refusal) -> bool { #is_empty }
                fn tag_reads(&self, step: Option<&Self::Step>, frame: &Frame<'_>, each: &mut impl FnMut(TagRead)) -> Result<(), Error> {
                    let model = step.map_or(*self, |step| self.after(step));
                    match model.incoming(frame) {
                        #(#arms)*
                        Err(error) if error.problem == Problem::NeedsSetting || matches!(error.message, #(#titles)|*) => Err(error),
                        _ => Ok(()),
                    }
                }
            }
        }
    }

    pub(super) fn upload(&self) -> TokenStream {
        let Some(upload) = &self.model.upload else { return TokenStream::new() };
        let request = self.model.commands[upload.request.command].request;
        let fields = self.model.body(request).fields.iter().zip(upload.request.value.many()).enumerate();
        let fields = fields.filter(|(_, (field, _))| field.is_visible()).map(|(at, (field, value))| {
            match (names::field(&field.name), string(&field.name)) {
                (name, _) if at == upload.data && name == "data" => quote!(data),
                (name, _) if at == upload.data => quote!(#name: data),
                (name, own) if Some(at) == upload.index => {
                    quote!(#name: index.try_into().or(Err(Error::new(#own, Problem::DoesNotFit)))?)
                }
                (name, _) => self.field_value(field, value, Storage::Borrowed).pipe(|value| quote!(#name: #value)),
            }
        });
        let (name, chunk_type) = (self.message_name(request), self.message_type(request, quote!('a)));
        let (finish_type, finish) = match &upload.finish {
            Some(order) => {
                (self.model.commands[order.command].request, self.order(order).pipe(|request| quote!(Some(#request))))
            }
            None => (request, quote!(None)),
        };
        let (finish_type, size, limit) =
            (self.message_type(finish_type, quote!('static)), decimal(upload.chunk), decimal(upload.limit));
        let index = if upload.index.is_some() { quote!(index) } else { quote!(_) };
        quote! {
            impl runtime::Upload for Model {
                type Chunk<'a> = #chunk_type;
                type Finish = #finish_type;
                fn chunk_size(&self) -> usize { #size }
                fn image_limit(&self) -> usize { #limit }
                fn chunk<'a>(&self, #index: usize, data: &'a [u8]) -> Result<Self::Chunk<'a>, Error> { Ok(#name { #(#fields),* }) }
                fn finish(&self) -> Option<Self::Finish> { #finish }
            }
        }
    }
}

/// Statements that use a value, and are passed over if a `?` in its path finds nothing.
pub(super) fn with(value: TokenStream, statements: impl FnOnce(TokenStream) -> TokenStream) -> TokenStream {
    if !value.to_string().contains('?') {
        return statements(value);
    }
    let found = match syn::parse2(value.clone()) {
        Ok(syn::Expr::Try(last)) => last.expr.pipe(|optional| quote!(#optional)),
        _ => quote!(Some(#value)),
    };
    statements(quote!(found)).pipe(|statements| quote!(if let Some(found) = tag::given(|| #found) { #statements }))
}
