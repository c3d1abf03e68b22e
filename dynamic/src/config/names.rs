//! What the values of a configuration are called.

use tagwire_codegen::ir::{Block, ById, Field, FieldId, Id, Model, Path, Role, Type};
use tagwire_codegen::suggest;

/// A value's place in a getter's reply.
#[derive(Debug, Clone)]
pub(crate) struct Named<'m> {
    pub name: String,
    pub block: usize,
    /// The fields that lead to it.
    pub path: Path,
    /// The same with the elements of lists among them.
    pub steps: Vec<usize>,
    pub field: &'m Field,
    /// Its own type, which is an element's if it is one.
    pub ty: &'m Type,
}

impl<'m> Named<'m> {
    /// The fields of a block's reply that a user sees.
    pub fn roots(model: &'m Model, block: usize) -> impl Iterator<Item = Self> {
        let Block { names, reply, .. } = &model.config.blocks[block];
        names.iter().map(move |(id, name)| {
            let field = &model.body(*reply).fields[*id];
            Self { name: name.clone(), block, path: vec![*id], steps: vec![id.index()], field, ty: &field.ty }
        })
    }

    pub fn member(&self, id: FieldId, field: &'m Field) -> Self {
        let (path, steps) = ([&self.path[..], &[id]].concat(), [&self.steps[..], &[id.index()]].concat());
        Self { name: format!("{}.{}", self.name, field.name), block: self.block, path, steps, field, ty: &field.ty }
    }

    pub fn element(&self, index: usize) -> Self {
        let (name, steps) = (format!("{}.{index}", self.name), [&self.steps[..], &[index]].concat());
        Self { name, steps, ty: self.ty.element(), ..self.clone() }
    }

    /// Its fields or alternatives that a user gives.
    pub fn members(&self, model: &'m Model) -> impl Iterator<Item = Self> {
        let given = self.ty.members(model).with_ids().filter(|(_, field)| field.role == Role::Given);
        given.map(|(id, field)| self.member(id, field))
    }

    pub fn can_change(&self, model: &Model) -> bool {
        model.config.blocks[self.block].setter_of(&self.path).is_some()
    }

    pub fn can_cut_line(&self, model: &Model) -> bool {
        model.config.blocks[self.block]
            .line
            .iter()
            .any(|line| self.path.starts_with(line) || line.starts_with(&self.path))
    }

    pub fn is_region(&self, model: &Model) -> bool {
        model.config.region.as_ref().is_some_and(|region| (region.block, &region.path) == (self.block, &self.path))
    }

    /// Whether it is one of the powers, or holds some.
    pub fn has_power(&self, model: &Model) -> bool {
        let power = model.config.power.as_ref().filter(|power| power.block == self.block);
        power.is_some_and(|power| power.paths.iter().any(|path| path.starts_with(&self.path)))
    }

    /// What a dotted name leads to from here.
    fn follow(self, model: &'m Model, rest: &str) -> Option<Self> {
        let Some(rest) = rest.strip_prefix('.') else { return rest.is_empty().then_some(self) };
        let (first, rest) = rest.split_at(rest.find('.').unwrap_or(rest.len()));
        let next = match self.ty {
            Type::List(..) => self.element(first.parse().ok()?),
            _ => self.members(model).find(|member| member.field.name == first)?,
        };
        next.follow(model, rest)
    }

    fn add_leaves(self, model: &'m Model, all: &mut Vec<Self>) {
        let members: Vec<_> = self.members(model).collect();
        all.extend((members.is_empty() || matches!(self.ty, Type::Choice(_))).then_some(self));
        members.into_iter().for_each(|member| member.add_leaves(model, all));
    }
}

/// Every value that the configuration can have. A list counts as one.
pub(crate) fn all_names(model: &Model) -> Vec<Named<'_>> {
    let (roots, mut all) = ((0..model.config.blocks.len()).flat_map(|block| Named::roots(model, block)), Vec::new());
    roots.for_each(|root| root.add_leaves(model, &mut all));
    all
}

/// The value with this name, or the only one whose name ends in it.
pub(super) fn find<'m>(model: &'m Model, name: &str) -> Result<Named<'m>, String> {
    let mut roots = (0..model.config.blocks.len()).flat_map(|block| Named::roots(model, block));
    if let Some(found) = roots.find_map(|root| name.strip_prefix(&root.name).and_then(|rest| root.follow(model, rest)))
    {
        return Ok(found);
    }
    let (all, ending) = (all_names(model), format!(".{name}"));
    let mut alike: Vec<_> = all.iter().filter(|own| own.name.ends_with(&ending)).collect();
    if alike.iter().any(|own| own.can_change(model)) {
        alike.retain(|own| own.can_change(model));
    }
    match alike[..] {
        [only] => Ok(only.clone()),
        [] => {
            let endings = all.iter().filter_map(|own| own.name.rsplit('.').next()).filter(|_| !name.contains('.'));
            let help =
                suggest(name, endings.chain(all.iter().map(|own| own.name.as_str()).filter(|_| name.contains('.'))));
            Err(format!("{} has no `{name}` in its configuration; {}", model.name, help.unwrap_or_default()))
        }
        _ => Err(format!("`{name}` can be `{}`", Vec::from_iter(alike.iter().map(|own| &*own.name)).join("` or `"))),
    }
}
