//! Commands, and telling what answers them.

use proc_macro2::TokenStream;
use quote::quote;

use super::data::Pipe;
use super::expr::Reach;
use super::tokens::{duration, hex, ident, mentions, parameter, pattern, string};
use super::{Generator, names};
use crate::ir::*;

impl Generator<'_> {
    pub(super) fn commands(&self) -> TokenStream {
        self.model.commands.iter().map(|command| self.command(command)).collect()
    }

    fn command(&self, command: &Command) -> TokenStream {
        let [reply, item] =
            [command.reply(), command.item].map(|own| own.map(|own| self.message_type(own, quote!('f))));
        let [reply_or_never, item] = [reply.clone(), item].map(|own| own.unwrap_or(quote!(Infallible)));
        let is_borrowed = command.reply().into_iter().chain(command.item).any(|own| self.borrows(own));
        let (generics, lifetime) = if is_borrowed { (quote!(<'f>), quote!('f)) } else { (quote!(), quote!('_)) };
        let attempts =
            self.attempts(command.answers.iter().map(|answer| self.answer(command, answer)).collect(), quote!(answer));
        let (model, frame) = (parameter("model", &attempts), parameter("frame", &attempts));
        let answers = quote! {
            pub(super) fn answers #generics(#model: &Model, #frame: &Frame<#lifetime>) -> Answered<#reply_or_never, #item> { #attempts }
        };

        let request = self.message_name(command.request);
        let link = |message: usize| format!("[`{}`]", self.message_name(message));
        let end = match command.end {
            End::Reply(reply) => format!("{} ends it.", link(reply)),
            End::Silence(pause) => format!("It has no reply; {} ms of silence end it.", pause.as_millis()),
            End::Count(_) => "It ends with the last of as many items as they announce.".to_owned(),
        };
        let items =
            command.item.map(|item| format!(" Any number of {} come before that.", link(item))).unwrap_or_default();
        let warning = if command.irreversible { " **It can't be undone.**" } else { "" };
        let own = self.message(
            command.request,
            &format!("The `{}` command.", command.name),
            Some(format!("{end}{items}{warning}")),
            answers,
        );
        let others = [(command.item, "An item of"), (command.reply(), "The reply to")].into_iter().filter_map(
            |(message, role)| {
                let (message, role) = (message?, format!("{role} [`{request}`]."));
                let has_doc = !self.model.messages[message].about.doc.is_empty();
                Some(self.message(message, &role, has_doc.then(|| role.clone()), quote!()))
            },
        );

        let (ty, name) = (self.message_type(command.request, quote!('_)), string(&command.name));
        let timeout = command
            .timeout
            .map(duration)
            .map(|timeout| quote!(fn timeout(&self) -> Option<Duration> { Some(#timeout) }));
        let end = match command.end {
            End::Reply(_) => None,
            End::Silence(pause) => Some(duration(pause).pipe(|pause| quote!(End::Silence(#pause)))),
            End::Count(_) => Some(quote!(End::Count)),
        };
        let limit =
            command.limit.map(duration).map(|limit| quote!(fn time_limit(&self) -> Option<Duration> { Some(#limit) }));
        let failure = self.failure_in(command);
        let widen = end.as_ref().map(|_| quote!(.map(|_| (), |item| item)));
        let end = end.map(
            |end| quote!(fn end(&self) -> End { #end } fn no_reply<'f>(&self) -> Option<Self::Reply<'f>> { Some(()) }),
        );
        let (has_items, single) = match command.item {
            Some(_) => (
                quote!(
                    fn has_items(&self) -> bool {
                        true
                    }
                ),
                quote!(),
            ),
            None => (quote!(), quote!(impl Single for #ty {})),
        };
        let reply = reply.unwrap_or(quote!(()));
        quote! {
            #own
            impl Command<Model> for #ty {
                type Reply<'f> = #reply;
                type Item<'f> = #item;
                fn command(&self) -> &'static str { #name }
                #timeout
                #limit
                #end
                #has_items
                fn write_request(&self, model: &Model, buffer: &mut [u8]) -> Result<usize, Error> {
                    model.encode(self, buffer).map(<[u8]>::len)
                }
                fn answer<'f>(&self, model: &Model, frame: &Frame<'f>) -> Answered<Self::Reply<'f>, Self::Item<'f>> {
                    Self::answers(&model.after(self), frame) #widen
                }
                #failure
            }
            #single
            #(#others)*
        }
    }

    /// The method that finds a failure in the command's reply or item, if one can have any.
    fn failure_in(&self, command: &Command) -> Option<TokenStream> {
        let answers = [(command.reply(), quote!(Reply(own))), (command.item, quote!(Item(own, _)))];
        let failing = answers.into_iter().filter(|(own, _)| own.is_some_and(|own| self.model.body(own).can_fail));
        let patterns: Vec<_> = failing.map(|(_, pattern)| pattern).collect();
        let body = quote!(match self.answer(model, frame) { #(Answer::#patterns => own.failure(),)* _ => None });
        (!patterns.is_empty()).then(|| failure_in_method(&body))
    }

    fn answer(&self, command: &Command, candidate: &Candidate) -> TokenStream {
        let convert = match (self.model.messages[candidate.message].kind, command.end) {
            (Kind::Event, _) => {
                let (fits, name) =
                    (self.header_test(&candidate.header, candidate.message), self.message_name(candidate.message));
                return quote!(best.rule_out(#fits, || #name::decode(model, frame).is_ok()););
            }
            (Kind::Item, End::Count(field)) => {
                let name = names::field(&self.model.body(candidate.message).fields[field].name);
                quote!(|item| Answer::Item(item, Some(item.#name.into())))
            }
            (Kind::Item, _) => quote!(|item| Answer::Item(item, None)),
            (Kind::Error, _) if candidate.interim => quote!(|error| Answer::Interim(error.into())),
            (Kind::Error, _) => quote!(|error| Answer::Refusal(error.into())),
            _ => quote!(Answer::Reply),
        };
        self.attempt(candidate, quote!(model), convert)
    }

    /// A statement that tries one candidate.
    pub(super) fn attempt(&self, candidate: &Candidate, model: TokenStream, convert: TokenStream) -> TokenStream {
        let (fits, name) =
            (self.header_test(&candidate.header, candidate.message), self.message_name(candidate.message));
        quote!(best.attempt(#fits, || #name::decode(#model, frame).map(#convert));)
    }

    /// A block that makes these attempts, and ends the trial with this method.
    pub(super) fn attempts(&self, attempts: TokenStream, end: TokenStream) -> TokenStream {
        if attempts.is_empty() {
            return quote!(Trial::new().#end());
        }
        let header = mentions(&attempts, &ident("header")).then(|| quote!(let header = &frame.header;));
        quote!(#header let mut best = Trial::new(); #attempts best.#end())
    }

    /// Whether `header` has these values, and is of a layout that carries the message.
    pub(super) fn header_test(&self, values: &HeaderMatch, message: usize) -> TokenStream {
        let message = &self.model.messages[message];
        let names: std::collections::BTreeSet<usize> =
            self.model.layouts(message.kind.side()).map(|layout| layout.name).collect();
        let allowed: Vec<_> = names
            .iter()
            .filter(|name| message.layouts >> **name & 1 == 1)
            .map(|name| self.layout_value(*name))
            .collect();
        let layout = (allowed.len() < names.len()).then(|| quote!(matches!(header.layout, #(#allowed)|*)));
        let fields = values.iter().map(|(field, values)| {
            match (names::field(&self.model.header[*field].name), values.as_slice()) {
                (name, [only]) => hex(*only).pipe(|only| quote!(header.#name == #only)),
                (name, _) => pattern(values).pipe(|values| quote!(matches!(header.#name, #values))),
            }
        });
        let tests: Vec<_> = layout.into_iter().chain(fields).collect();
        if tests.is_empty() { quote!(true) } else { quote!(#(#tests)&&*) }
    }

    /// Notes in the model what the answers to a request depend on.
    pub(super) fn sent_method(&self, request: usize) -> TokenStream {
        let message = &self.model.messages[request];
        let reach = Reach::members(quote!(self), &self.model.body(request).fields);
        let carried =
            self.model.carried.iter().enumerate().filter(|(_, carried)| Some(carried.command) == message.command);
        let keep = |(index, carried): (usize, &Carried)| {
            (self.carried(index), self.path(&Origin::Field(carried.path.clone()), &reach))
                .pipe(|(name, value)| quote!(model.sent.#name = Some(#value);))
        };
        let (kept, variant): (TokenStream, _) = (carried.map(keep).collect(), names::variant(&message.name));
        let asked = quote!(model.asked(Asked::#variant, self.header(model)));
        let body = if kept.is_empty() { asked } else { quote!(let mut model = #asked; #kept model) };
        quote!(fn sent(&self, model: &Model) -> Model { #body })
    }

    /// Lets a request that is chosen at run time be sent.
    pub(super) fn any_command(&self) -> TokenStream {
        let each = |call| self.for_each_variant(Kind::Request, call);
        let (timeout, end, has_items) =
            (each(quote!(message.timeout())), each(quote!(message.end())), each(quote!(message.has_items())));
        let some = |picked: &dyn Fn(&Command) -> bool, call| {
            let is_picked = |request: &Message| request.command.is_some_and(|own| picked(&self.model.commands[own]));
            self.for_some_variants(Kind::Request, is_picked, call)
        };
        let limit = some(&|command| command.limit.is_some(), quote!(message.time_limit()));
        let limit = limit.map(|limit| quote!(fn time_limit(&self) -> Option<Duration> { #limit }));
        let failure = some(&|command| self.failure_in(command).is_some(), quote!(message.failure_in(model, frame)));
        let failure = failure.as_ref().map(failure_in_method);
        let arms: TokenStream = self
            .model
            .commands
            .iter()
            .map(|command| {
                let reply =
                    if command.reply().is_some() { quote!(|reply| Some(reply.into())) } else { quote!(|()| None) };
                names::variant(&command.name).pipe(
                    |variant| quote!(Self::#variant(request) => request.answer(model, frame).map(#reply, Item::from),),
                )
            })
            .collect();
        let answer = self.never_arm(Kind::Request).pipe(|never| quote!(match self { #arms #never }));
        let (model, frame) = (parameter("model", &answer), parameter("frame", &answer));
        let (request, reply, item) = (
            self.kind_type(Kind::Request, quote!('_)),
            self.kind_type(Kind::Reply, quote!('f)),
            self.kind_type(Kind::Item, quote!('f)),
        );
        // `Self::Reply` and `Self::Item` would be ambiguous if a command had one of those names.
        let own = quote!(<Self as Command<Model>>);
        quote! {
            impl Command<Model> for #request {
                type Reply<'f> = Option<#reply>;
                type Item<'f> = #item;
                fn command(&self) -> &'static str { self.name() }
                fn timeout(&self) -> Option<Duration> { #timeout }
                #limit
                fn end(&self) -> End { #end }
                fn has_items(&self) -> bool { #has_items }
                fn no_reply<'f>(&self) -> Option<#own::Reply<'f>> { (self.end() != End::Reply).then_some(None) }
                fn write_request(&self, model: &Model, buffer: &mut [u8]) -> Result<usize, Error> {
                    model.encode(self, buffer).map(<[u8]>::len)
                }
                fn answer<'f>(&self, #model: &Model, #frame: &Frame<'f>) -> Answered<#own::Reply<'f>, #own::Item<'f>> { #answer }
                #failure
            }
        }
    }
}

fn failure_in_method(body: &TokenStream) -> TokenStream {
    quote!(fn failure_in(&self, model: &Model, frame: &Frame<'_>) -> Option<runtime::outcome::Failure> { #body })
}
