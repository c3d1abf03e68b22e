//! The data for reading and changing a reader's configuration.

use tagwire_runtime::config::Errand;

use super::Generator;
use super::access::variant_of;
use super::code::{Code, FRAME, code};
use super::data::Storage;
use super::literals::{decimal, option};
use super::rewrite::LIKE;
use crate::ir::*;
use crate::names;

impl Generator<'_> {
    pub(super) fn config(&self) -> Option<Code> {
        let config = Some(&self.model.config).filter(|config| !config.blocks.is_empty())?;
        let effects = config.effects.iter().map(|(lasts, needs_restart)| {
            let (lasts, needs_restart) = (variant_of(lasts), variant_of(needs_restart));
            code!((Lasts::#lasts, #needs_restart))
        });
        let effects: Vec<_> = effects.collect();
        let power = option(config.power.as_ref().map(|Power { block, step, range, .. }| {
            let (block, [step, min, max]) = (decimal(*block), [*step, *range.start(), *range.end()].map(decimal));
            code!((#block, #step, #min..=#max))
        }));
        let (region, regions) =
            (option(config.region.as_ref().map(|own| decimal(own.block))), config.outline().regions.to_vec());
        let mut errands = Code::default();
        for (index, block) in config.blocks.iter().enumerate() {
            for errand in [Errand::Get, Errand::Apply, Errand::Store] {
                let (index, name) = (decimal(index), variant_of(errand));
                let request = block.request(errand).map(|request| self.fixed_request(request));
                errands.extend(
                    request.map(|request| code!((#index, config::Errand::#name) => Some(Request::from(#request)),)),
                );
            }
        }
        let (turned, setters) = (self.turned(config), self.setters());
        let regions = regions.iter().map(|name| code!(#name)).collect::<Vec<_>>();
        Some(code! {
            impl runtime::config::Configure for Model {
                type Errand<'a> = Request<'a>;
                fn outline(&self) -> runtime::config::Outline<'_> {
                    use runtime::config::Lasts;
                    runtime::config::Outline { blocks: &[#(#effects),*], power: #power, region: #region, regions: &[#(#regions),*] }
                }
                fn errand(&self, block: usize, errand: runtime::config::Errand) -> Option<Request<'static>> {
                    use runtime::config;
                    match (block, errand) { #errands _ => None }
                }
                #turned
            }
            #setters
        })
    }

    /// Whether a setter has a `Setter` impl: it borrows nothing, and serves one block.
    fn is_typed(&self, rewrite: &Rewrite) -> bool {
        let all = self.model.config.blocks.iter().flat_map(|block| &block.setters);
        all.filter(|own| own.request.command == rewrite.request.command).count() == 1
            && !self.message_borrows(self.model.commands[rewrite.request.command].request)
    }

    fn setters(&self) -> Code {
        let one = |index: usize, block: &Block, rewrite: &Rewrite| {
            let message = self.model.commands[rewrite.request.command].request;
            let (name, index, reply) =
                (self.message_name(message), decimal(index), self.reply_to(&block.getter, code!(model)));
            let request = self.rewritten(rewrite, &block.getter, true);
            let has_limits = self.structs[self.model.messages[message].body].has_limits;
            let (like, checked) =
                (request.parameter(LIKE), if has_limits { code!(self.validate()) } else { code!(Ok(())) });
            code! {
                impl runtime::config::Setter<Model> for #name {
                    const BLOCK: usize = #index;
                    fn showing(model: &Model, #FRAME: &Frame<'_>, #like: Option<Self>) -> Result<Self, Error> {
                        let reply = #reply?;
                        Ok(#request)
                    }
                    fn checked(&self) -> Result<(), Error> { #checked }
                }
            }
        };
        let all = self.model.config.blocks.iter().enumerate();
        let all = all.flat_map(|(index, block)| block.setters.iter().map(move |rewrite| (index, block, rewrite)));
        all.filter(|own| self.is_typed(own.2)).map(|(index, block, rewrite)| one(index, block, rewrite)).collect()
    }

    /// `Configure::turned`.
    fn turned(&self, config: &Config) -> Option<Code> {
        let arm = |knob: Code, block: usize, setter: usize, turn: &dyn Fn(&Rewrite, &[Field]) -> Code| {
            let (block, rewrite) = (&config.blocks[block], &config.blocks[block].setters[setter]);
            let name = self.message_name(self.model.commands[rewrite.request.command].request);
            let (reply, request) =
                (self.reply_to(&block.getter, code!(self)), self.rewritten(rewrite, &block.getter, false));
            let start = match self.is_typed(rewrite) {
                true => code!(let mut request: #name = runtime::config::Setter::showing(self, #FRAME, None)?;),
                false => code!(let reply = #reply?; let mut request = #request;),
            };
            let turn = turn(rewrite, &self.model.request_body(rewrite.request.command).fields);
            code!(if knob == runtime::config::Knob::#knob { #start #turn return Ok(Some(then(&request.into()))); })
        };
        let power = config.power.as_ref().map(|power| {
            arm(code!(Power), power.block, power.setter, &|rewrite, asked| self.turn_power(power, rewrite, asked))
        });
        let region = config.region.as_ref().map(|region| {
            arm(code!(Region), region.block, region.setter, &|rewrite, asked| self.turn_region(region, rewrite, asked))
        });
        power.as_ref().or(region.as_ref())?;
        Some(code! {
            fn turned<R>(
                &self,
                knob: runtime::config::Knob,
                #FRAME: &Frame<'_>,
                turn: &mut impl FnMut(i64) -> i64,
                then: impl FnOnce(&Request<'_>) -> R,
            ) -> Result<Option<R>, Error> { #power #region Ok(None) }
        })
    }

    /// Statements that put each power in `request` through `turn`.
    fn turn_power(&self, power: &Power, rewrite: &Rewrite, asked: &[Field]) -> Code {
        let places: Vec<_> = power.paths.iter().filter_map(|path| rewrite.place_of(path)).collect();
        let within = |same: &[Path]| {
            let field = &asked[same[0][0]];
            let Type::List(element, Size::Rest | Size::Given(_) | Size::Until(_) | Size::While(_)) = &field.ty else {
                return same.iter().map(|path| self.turn_member(asked, path, code!(request))).collect();
            };
            let each: Code = same.iter().map(|path| self.turn(field, element, &path[1..], code!(own), true)).collect();
            let (name, title) = (names::field(&field.name), &field.name);
            code! {
                let mut copy = runtime::engine::Copied::new(request.#name, #title)?;
                for own in copy.elements() { #each }
                request.#name = List::new(copy.elements());
            }
        };
        places.chunk_by(|one, next| one[0] == next[0]).map(within).collect()
    }

    /// The same for what a path leads to among the fields of `owner`.
    fn turn_member(&self, fields: &[Field], path: &[FieldId], owner: Code) -> Code {
        let field = &fields[path[0]];
        let name = names::field(&field.name);
        if field.presence == Presence::Always {
            return self.turn(field, &field.ty, &path[1..], code!(#owner.#name), false);
        }
        let inner = self.turn(field, &field.ty, &path[1..], code!(own), true);
        code!(if let Some(own) = &mut #owner.#name { #inner })
    }

    /// The same within a value, which is a place, or else a reference to one.
    fn turn(&self, field: &Field, ty: &Type, rest: &[FieldId], value: Code, is_reference: bool) -> Code {
        let (place, reference) =
            if is_reference { (code!(*#value), value.clone()) } else { (value.clone(), code!(&mut #value)) };
        match ty {
            Type::List(element, _) => {
                let inner = self.turn(field, element, rest, code!(own), true);
                code!(for own in #reference { #inner })
            }
            Type::Choice(choice) => {
                let taken = &choice.alternatives[rest[0]];
                let (name, variant) = (self.choice_name(choice, Storage::Borrowed), names::variant(&taken.name));
                let inner = self.turn(taken, &taken.ty, &rest[1..], code!(own), true);
                match choice.alternatives.len() {
                    1 => code!({ let #name::#variant(own) = #reference; #inner }),
                    _ => code!(if let #name::#variant(own) = #reference { #inner }),
                }
            }
            Type::Struct(id) => self.turn_member(&self.model.structs[*id].fields, rest, value),
            _ => {
                let name = &field.name;
                code!(#place = runtime::engine::fit(turn(i64::from(#place)), #name)?;)
            }
        }
    }

    /// Statements that give `request` the region that `turn` chooses.
    fn turn_region(&self, region: &Region, rewrite: &Rewrite, asked: &[Field]) -> Code {
        let located = |path: &Path| {
            let way = self.model.walk(asked, &rewrite.place_of(path).unwrap_or_default());
            let names = Vec::from_iter(way.iter().map(|field| names::field(&field.name)));
            (code!(request #(.#names)*), way[way.len() - 1])
        };
        let (place, field) = located(&region.path);
        let values = Vec::from_iter(region.values.iter().map(|own| self.value(&field.ty, own, Storage::Borrowed)));
        let chosen = code!(runtime::engine::turn_region(&mut #place, &[#(#values),*], turn));
        let assign = |(path, value): &(Path, Value)| match (located(path), value) {
            ((place, _), Value::Absent) => code!(#place = None;),
            ((place, field), _) => {
                let value = self.present(field, self.value(&field.ty, value, Storage::Borrowed));
                code!(#place = #value;)
            }
        };
        let with_channels = region.channels.iter().enumerate().filter(|(_, all)| !all.is_empty());
        let tests = with_channels.map(|(index, all)| {
            let (index, all) = (decimal(index), all.iter().map(assign).collect::<Code>());
            code!(if chosen == Some(#index) { #all })
        });
        let tests: Code = tests.collect();
        if tests.is_empty() { code!(#chosen;) } else { code!(let chosen = #chosen; #tests) }
    }
}
