//! Messages and their fields as Lua tables.

use tagwire_runtime::Side;

use super::expr::Scope;
use super::frames::coding;
use super::lua::{Lua, Table};
use crate::ir::*;

pub fn enumeration(own: &Enum) -> Lua {
    let named =
        |named: &Named| Table::new().with("name", &named.name).with("value", Lua::int(named.value)).doc(&named.doc);
    Lua::list(own.values.iter().map(named))
}

pub fn structure(model: &Model, own: &Struct) -> Table {
    Table::new()
        .with("name", &own.name)
        .with("fields", Lua::list(own.fields.iter().map(|one| field(model, &own.fields, one))))
        .with("steps", Lua::list((0..own.steps.len()).map(|index| step(own, index))))
}

fn step(own: &Struct, index: usize) -> Table {
    let bits = |part: &Bits| {
        Table::new()
            .with("field", Lua::index(part.field))
            .with("width", part.width)
            .with("shift", part.shift)
            .with("value_shift", part.value_shift)
    };
    let table = Table::new().with("field", Lua::index(own.steps[index].first_field()));
    let table = match &own.steps[index] {
        Step::Field(_) => table,
        Step::Bits(word, parts) => table.with("coding", coding(*word)).with("bits", Lua::list(parts.iter().map(bits))),
    };
    // A size is checked once both it and what it measures have been read.
    let size = |&field: &usize| {
        let Role::SizeOf(span) = &own.fields[field].role else { return None };
        let holder = own.steps.iter().position(|step| step.holds(field))?;
        let size = Table::new().with("name", &own.fields[field].name).with("step", Lua::index(holder));
        (holder.max(span.end - 1) == index).then(|| size.with("first", Lua::index(span.start)).with("last", span.end))
    };
    let sizes: Vec<_> = own.derived.iter().filter_map(size).collect();
    table.some("sizes", (!sizes.is_empty()).then(|| Lua::list(sizes)))
}

/// A field whose expressions read these `siblings`.
pub fn field(model: &Model, siblings: &[Field], own: &Field) -> Table {
    let scope = Scope { model, fields: siblings };
    let table = Table::new()
        .with("name", &own.name)
        .with("type", ty(scope, &own.ty))
        .some("condition", own.condition().map(|condition| scope.condition(condition)))
        .flag("optional", own.presence == Presence::Optional)
        .flag("flexible", own.shape.flexible);
    let table = match &own.room {
        Room::All => table,
        Room::Confirmed { pc, .. } => table.with("pc", &siblings[*pc].name),
        Room::AllBut(tail) => table.with("all_but", scope.amount(tail)),
        Room::Exactly(size) => table.with("exactly", scope.amount(size)),
    };
    let table = match &own.role {
        Role::Header(index) => table.with("header", &model.header[*index].name),
        Role::Constant(Value::Bytes(bytes)) => table.with("constant_bytes", Lua::bytes(bytes)),
        Role::Constant(Value::Number(number)) => table.with("constant", Lua::int(*number)),
        _ => table,
    };
    table
        .flag("incidental", !own.is_visible() || own.role == Role::Reserved)
        .some("unit", own.unit.as_ref())
        .some("scale", own.scale.filter(|scale| scale.is_finite()).map(|scale| Lua(format!("{scale:?}"))))
        .doc(&own.about.doc)
}

fn ty(scope: Scope, own: &Type) -> Table {
    let kind = |kind: &str| Table::new().with("kind", kind);
    let sized = |table: Table, size: &Size| match size {
        Size::Fixed(size) => table.with("size", *size),
        Size::Given(size) => table.with("given", scope.amount(size)),
        Size::Rest => table,
        Size::Until(terminator) => table.with("terminator", Lua::bytes(terminator)),
    };
    match own {
        Type::Number(number) => kind("number")
            .with("bits", number.bits)
            .with("coding", coding(number.coding))
            .flag("signed", number.signed)
            .flag("boolean", number.meaning == Meaning::Boolean)
            .some("enum", if let Meaning::Enum(index) = number.meaning { Some(Lua::index(index)) } else { None })
            .some("max", matches!(number.coding, Coding::Digits(..)).then(|| Lua::int(*number.bounds().end())))
            .some("none", number.none.map(Lua::int)),
        Type::Bytes(size) => sized(kind("bytes"), size),
        Type::Text(size, pad) => {
            sized(kind("text"), size).some("pad", matches!(size, Size::Fixed(_)).then(|| Lua::bytes(&[*pad])))
        }
        Type::Struct(index) => {
            let outer = &scope.model.structs[*index].outer;
            let outer = (!outer.is_empty()).then(|| Lua::list(outer.iter().map(|read| scope.amount(read))));
            kind("struct").with("struct", Lua::index(*index)).some("outer", outer)
        }
        Type::List(element, count) => sized(kind("list"), count).with("element", ty(scope, element)),
        Type::Choice(choice) => {
            let alternative =
                |own: &Field| field(scope.model, scope.fields, own).with("prefix", Lua::bytes(&own.shape.prefix()));
            kind("choice")
                .flag("by_length", choice.by_length)
                .with("alternatives", Lua::list(choice.alternatives.iter().map(alternative)))
        }
    }
}

pub fn message(model: &Model, own: &Message) -> Table {
    let body = &model.structs[own.body];
    let scope = Scope { model, fields: &body.fields };
    let layouts = model.layout_names.iter().enumerate().filter(|(index, _)| own.layouts >> index & 1 == 1);
    let reason = body.reason().filter(|_| own.kind == Kind::Error);
    Table::new()
        .with("name", &own.name)
        .with("kind", own.kind.name())
        .with("struct", Lua::index(own.body))
        .with("header", header(model, &own.header))
        .with("layouts", layouts.fold(Table::new(), |table, (_, name)| table.flag(name, true)))
        .some("familiar_from", own.is_familiar(own.kind.side()).then(|| side(own.kind.side())))
        .some("condition", own.condition.as_ref().map(|condition| scope.condition(condition)))
        .some("gate", own.gate.as_ref().map(|gate| scope.condition(gate)))
        .some("reason", reason.map(|(field, _)| &body.fields[field].name))
        .some("epc", own.tag.as_ref().and_then(|tag| epc(scope, tag)).as_ref())
        .doc(&own.about.doc)
}

fn side(side: Side) -> Lua {
    Lua::from(&side.to_string())
}

/// The dotted name of a tag's EPC.
fn epc(scope: Scope, tag: &Tag) -> Option<String> {
    match (&tag.epc, &tag.each) {
        (Origin::Field(path), _) => Some(scope.path(path)),
        (Origin::Element(path), Some(each)) => {
            let Type::List(element, _) = &scope.model.walk(scope.fields, each).last()?.ty else { return None };
            let inner = Scope { fields: element.members(scope.model), ..scope };
            Some(format!("{}.{}", scope.path(each), inner.path(path)))
        }
        _ => None,
    }
}

pub fn command(model: &Model, index: usize) -> Table {
    let own = &model.commands[index];
    let scope = Scope { model, fields: &model.body(own.request).fields };
    let carried = model.carried.iter().filter(|carried| carried.command == index);
    let carried: Table =
        carried.map(|carried| (carried.name.as_str(), Lua::from(&scope.path(&carried.path)))).collect();
    Table::new().with("name", &own.name).with("carried", carried).with("answers", candidates(model, &own.answers))
}

pub fn candidates(model: &Model, all: &[Candidate]) -> Lua {
    Lua::list(all.iter().map(|candidate| {
        Table::new()
            .with("message", Lua::index(candidate.message))
            .some("command", candidate.command.map(Lua::index))
            .with("header", header(model, &candidate.header))
    }))
}

fn header(model: &Model, wanted: &HeaderMatch) -> Table {
    let values = |values: &[u64]| Lua::list(values.iter().copied().map(Lua::int));
    wanted.iter().map(|(field, own)| (model.header[*field].name.as_str(), values(own))).collect()
}
