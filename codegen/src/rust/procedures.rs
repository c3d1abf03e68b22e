//! What the runtime's procedures share, which is fixed requests and errors to look out for, and uploads.

use super::Generator;
use super::code::{Code, Name, code};
use super::data::Storage;
use super::expr::Scope;
use super::literals::{decimal, option};
use crate::ir::*;
use crate::names::{self, ident};

pub(super) const REFUSAL: Name = Name("refusal");

impl Generator<'_> {
    /// A request's value. Its computed numbers read the `scope`, and `other` can give any field another value.
    pub(super) fn request_value(
        &self,
        request: &FixedRequest,
        scope: &Scope,
        other: impl Fn(FieldId) -> Option<Code>,
    ) -> Code {
        let message = self.model.commands[request.command].request;
        let computed = |id: FieldId, field: &Field| {
            let (number, (_, expr)) = (field.ty.number()?, request.computed.iter().find(|own| own.0 == id)?);
            Some(self.of_integer(number, self.int(expr, scope).cast(&ident("i64"), &self.integer(number))))
        };
        let field =
            |(id, field): (FieldId, &Field)| match (names::field(&field.name), other(id).or(computed(id, field))) {
                (name, Some(value)) => code!(#name: #value),
                _ => self.field_value(field, &request.value.many()[id], Storage::Borrowed),
            };
        let name = self.message_name(message);
        self.struct_literal(
            self.model.messages[message].body,
            code!(#name),
            self.model.body(message).visible().map(field).collect(),
        )
    }

    pub(super) fn fixed_request(&self, request: &FixedRequest) -> Code {
        self.request_value(request, &Scope::default(), |_| None)
    }

    /// Whether `refusal` is this one.
    pub(super) fn is_error(&self, ErrorMatch { error, condition }: &ErrorMatch) -> Code {
        let variant = names::variant(&self.model.messages[*error].name);
        let scope = Scope { lenient: true, ..Scope::members(code!(error), &self.model.body(*error).fields) };
        let is_sure = |origin: &&Origin| {
            let Origin::Field(path) = origin else { return false };
            let is_plain = |field: &&Field| field.is_plain() && field.ty.number().is_some_and(|own| own.none.is_none());
            self.model.walk(scope.fields, path).iter().all(is_plain)
        };
        match condition.as_ref().map(|condition| self.test(condition, &scope)) {
            Some(holds) if condition.iter().flat_map(Expr::origins).all(|origin| is_sure(&origin)) => {
                code!(matches!(#REFUSAL, Refusal::#variant(error) if #holds))
            }
            Some(holds) => {
                code!(matches!(#REFUSAL, Refusal::#variant(error) if tag::given(|| Some(#holds)) == Some(true)))
            }
            None => code!(matches!(#REFUSAL, Refusal::#variant(_))),
        }
    }

    pub(super) fn upload(&self) -> Code {
        let Some(upload) = &self.model.upload else { return Code::default() };
        let request = self.model.commands[upload.request.command].request;
        let field = |(id, field): (FieldId, &Field)| match (names::field(&field.name), &field.name) {
            (name, _) if id == upload.data && name == "data" => code!(data),
            (name, _) if id == upload.data => code!(#name: data),
            (name, own) if Some(id) == upload.index => {
                code!(#name: index.try_into().or(Err(Error::new(#own, Problem::DoesNotFit)))?)
            }
            _ => self.field_value(field, &upload.request.value.many()[id], Storage::Borrowed),
        };
        let fields: Vec<_> = self.model.body(request).visible().map(field).collect();
        let (name, chunk_type) = (self.message_name(request), self.message_type(request, code!('a)));
        let last = upload.finish.as_ref().unwrap_or(&upload.request).command;
        let finish_type = self.message_type(self.model.commands[last].request, code!('static));
        let finish = option(upload.finish.as_ref().map(|finish| self.fixed_request(finish)));
        let (size, limit, index) =
            (decimal(upload.chunk), decimal(upload.limit), upload.index.map_or(code!(_), |_| code!(index)));
        code! {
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
