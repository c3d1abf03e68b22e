//! The methods that hand over the tags in a struct.

use super::Generator;
use super::code::{Code, MODEL, Name, code};
use super::data::Storage;
use super::expr::Scope;
use super::literals::decimal;
use crate::ir::*;
use crate::names::ident;

const ELEMENT: Name = Name("element");

impl Generator<'_> {
    /// For a message, or for a struct `within` one. That is told what the structs around it say of all their tags.
    pub(super) fn tag_method(&self, id: StructId, within: bool) -> Code {
        let layout = &self.model.structs[id];
        let scope = Scope { lenient: true, ..Scope::members(code!(self), &layout.fields) };
        let body = match layout.own_tag() {
            Some(tag) => self.own_tags(tag, &scope, within),
            None => {
                let shared = self.tag_parts(layout.tag.as_ref(), &scope, within);
                let inner = self.visit_fields(layout, Storage::Borrowed, &|_, ty, value| {
                    self.model.holds_tags(ty).then(|| code!(#value.tags(#MODEL, parts, each)?;))
                });
                code!(#shared #inner)
            }
        };
        let (model, parts) = (body.parameter(MODEL), within.then(|| code!(parts: runtime::engine::TagParts,)));
        code!(pub(super) fn tags(&self, #model: &Model, #parts each: &mut impl FnMut(TagRead)) -> Result<(), Error> { #body Ok(()) })
    }

    fn own_tags(&self, tag: &Tag, scope: &Scope, within: bool) -> Code {
        let Some(path) = &tag.each else { return self.tag_read(tag, scope, within) };
        let list = self.model.field_at(scope.fields, path);
        let (element, is_struct) = (self.model.element_fields(list), list.ty.inner_struct(self.model).is_some());
        let scope = Scope { element: &element, element_owner: is_struct.then(|| code!(#ELEMENT)), ..scope.clone() };
        let body = self.tag_read(tag, &scope, within);
        let element = body.parameter(if is_struct { ELEMENT } else { Name("value") });
        self.lookup(&Origin::Field(path.clone()), &scope).with(|list| code!(for #element in #list { #body }))
    }

    /// Statements that hand over one tag.
    fn tag_read(&self, tag: &Tag, scope: &Scope, within: bool) -> Code {
        let parts = self.tag_parts(Some(tag), scope, within);
        if let [EpcPlace { origin, number: None }] = &tag.epc[..] {
            return self.lookup(origin, scope).with(|epc| code!(#parts parts.tell(#epc, each)?;));
        }
        let read = |EpcPlace { origin, number }: &EpcPlace| {
            let mut epc = self.lookup(origin, scope).value;
            if let Some(number) = number {
                let (spare, given) =
                    (decimal((self.holder(*number).bits - number.bits) / 8), number.none.map(|_| code!(?)));
                epc = code!(&#epc #given.to_be_bytes()[#spare..]);
            }
            code!(tag::given(|| Some(parts.tell(#epc, each))))
        };
        let first = tag.epc.iter().map(read).reduce(|earlier, later| code!(#earlier.or_else(|| #later)));
        code!(#parts #first.transpose()?;)
    }

    /// Statements that leave what is known of a tag in `parts`.
    fn tag_parts(&self, tag: Option<&Tag>, scope: &Scope, within: bool) -> Code {
        let numbers = tag.iter().flat_map(|tag| tag.numbers.chunk_by(|one, next| one.0 == next.0)).map(|same| {
            let name = heck::AsSnakeCase(format!("{:?}", same[0].0)).to_string();
            (ident(&name), same.iter().map(|(_, expr)| self.int(expr, scope)).collect())
        });
        let condition =
            tag.and_then(|tag| tag.condition.as_ref()).map(|own| (ident("is_epc"), vec![self.test(own, scope)]));
        let set = |(name, values): (_, Vec<Code>)| {
            let given = values.iter().map(|value| code!(tag::given(|| Some(#value))));
            let first =
                given.chain(within.then(|| code!(parts.#name))).reduce(|earlier, later| code!(#earlier.or(#later)));
            code!(parts.#name = #first;)
        };
        let changes: Code = numbers.chain(condition).map(set).collect();
        match (changes.is_empty(), within) {
            (true, true) => changes,
            (true, false) => code!(let parts = runtime::engine::TagParts::NONE;),
            (false, true) => code!(let mut parts = parts; #changes),
            (false, false) => code!(let mut parts = runtime::engine::TagParts::NONE; #changes),
        }
    }
}
