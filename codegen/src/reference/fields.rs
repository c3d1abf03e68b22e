//! Tables of fields, and the sections on settings and types.

use tagwire_runtime::options::{self, Place};

use super::frames::checksum;
use super::{Page, hex_number, json_code, link, sentences, written};
use crate::interpret::json;
use crate::ir::*;
use crate::literal::hex;
use crate::markdown::escape;

const TITLES: [&str; 3] = ["Field", "Type", "Meaning"];

impl Page<'_> {
    pub(super) fn fields(&mut self, owner: &Struct) {
        let mut rows = Vec::new();
        for stretch in &owner.wire {
            match stretch {
                Stretch::Field(index) if owner.options.as_ref().is_some_and(|options| options.others == *index) => {
                    owner
                        .fields
                        .iter()
                        .filter(|field| field.key.is_some())
                        .for_each(|field| self.rows(owner, field, "", &mut rows));
                }
                Stretch::Field(index) => self.rows(owner, &owner.fields[*index], "", &mut rows),
                Stretch::Word(word) => word.pieces.iter().for_each(|part| self.bits(owner, part, &mut rows)),
            }
        }
        for field in owner.fields.iter().filter(|field| matches!(field.role, Role::Header(_))) {
            self.rows(owner, field, "", &mut rows);
        }
        if let [Stretch::Word(Word { coding: Coding::LittleEndian(size), .. })] = owner.wire.as_slice() {
            self.paragraph(format!("These bits make one little-endian word of {size} bytes."));
        }
        if !owner.outer.is_empty() {
            let names: Vec<_> = owner.outer.iter().map(|read| format!("`{read}`")).collect();
            self.paragraph(format!("From the fields around it, it uses {}.", names.join(", ")));
        }
        self.table(TITLES, rows);
    }

    fn bits(&mut self, owner: &Struct, part: &Bits, rows: &mut Vec<[String; 3]>) {
        let field = &owner.fields[part.field];
        self.rows(owner, field, "", rows);
        let is_piece = field.ty.number().is_some_and(|number| number.bits != part.width);
        if let Some([_, ty, _]) = rows.last_mut().filter(|_| is_piece) {
            *ty = format!("bits {} to {} of {ty}", part.value_shift + part.width - 1, part.value_shift);
        }
    }

    /// A field's row, and those of its alternatives.
    fn rows(&mut self, owner: &Struct, field: &Field, prefix: &str, rows: &mut Vec<[String; 3]>) {
        let name = format!("{prefix}{}", field.name);
        let meaning = sentences([self.about(&field.about)].into_iter().chain(self.facts(owner, field)));
        rows.push([format!("`{name}`"), self.type_of(field, &field.ty), meaning]);
        let element = field.ty.element();
        if let Type::Choice(choice) = element {
            choice.alternatives.iter().for_each(|one| self.rows(owner, one, &format!("{name}."), rows));
        }
    }

    fn type_of(&self, field: &Field, ty: &Type) -> String {
        let sized = |size: &Size, what: &str| match size {
            Size::Fixed(0) => "nothing".to_owned(),
            Size::Fixed(1) => format!("1 {}", what.replace("bytes", "byte")),
            Size::Fixed(size) => format!("{size} {what}"),
            Size::Given(size) => format!("`{size}` {what}"),
            Size::Rest if matches!(field.room, Room::Exactly(_) | Room::Confirmed { .. }) => what.to_owned(),
            Size::Rest => format!("the remaining {what}"),
            Size::Until(marker) => format!("{what} up to `{}`", hex(marker, " ")),
            Size::Hex(..) | Size::While(_) => what.to_owned(),
        };
        match ty {
            Type::Number(number) => {
                let plain = match field.role {
                    Role::Header(_) => "in the header".to_owned(),
                    _ => number_type(*number),
                };
                match number.meaning {
                    Meaning::Plain => plain,
                    Meaning::Boolean => format!("boolean, {plain}"),
                    Meaning::Enum(index) => format!("{}, {plain}", link(&self.model.enums[index].name, "enum")),
                }
            }
            Type::Bytes(Size::Hex(size, max, _)) if **size == Size::Rest => format!("up to {max} bytes, as hex digits"),
            Type::Bytes(Size::Hex(size, ..)) => format!("{}, as hex digits", sized(size, "bytes")),
            Type::List(element, _) if field.is_repeated => self.type_of(field, element),
            Type::Bytes(size) => sized(size, "bytes"),
            Type::Text(size @ Size::Fixed(_), pad) => {
                format!("{}, padded with `{pad:02X}`", sized(size, "bytes of text"))
            }
            Type::Text(size, _) => sized(size, "bytes of text"),
            Type::Struct(index) => link(&self.model.structs[*index].name, "struct"),
            Type::List(element, Size::Rest) => format!("{}, repeated to the end", self.type_of(field, element)),
            Type::List(element, count) => sized(count, &format!("× {}", self.type_of(field, element))),
            Type::Choice(_) => "the first of these that fits".to_owned(),
        }
    }

    fn facts(&self, owner: &Struct, field: &Field) -> Vec<String> {
        let name = |id: FieldId| &owner.fields[id].name;
        let role = match &field.role {
            Role::Given | Role::Header(_) => None,
            Role::Reserved => Some("Reserved.".to_owned()),
            Role::Constant(Value::Bytes(bytes)) if bytes.is_empty() => None,
            Role::Constant(Value::Bytes(bytes)) => Some(format!("Always `{}`.", hex(bytes, " "))),
            Role::Constant(value) => Some(format!("Always {}.", self.value(&field.ty, value))),
            Role::Solved { source, .. } => Some(format!("Derived from `{}`.", name(*source))),
            Role::SizeOf(span) | Role::Checksum(_, span) => {
                let what = if let Role::Checksum(id, _) = field.role {
                    checksum(&self.model.algorithms[id])
                } else {
                    "The size".to_owned()
                };
                let last = match &owner.wire[span.last] {
                    Stretch::Field(index) => *index,
                    Stretch::Word(word) => word.pieces[word.pieces.len() - 1].field,
                };
                Some(match owner.wire[span.first].first_field() {
                    first if first == last => format!("{what} of `{}`.", name(last)),
                    first => format!("{what} of `{}` through `{}`.", name(first), name(last)),
                })
            }
        };
        let presence = match &field.presence {
            Presence::Always => field.is_repeated.then(|| "Any number of times.".to_owned()),
            Presence::If(condition) => Some(format!("Only if `{condition}`.")),
            Presence::Optional | Presence::Ahead(_) => Some("Optional.".to_owned()),
        };
        let confirmed = match field.room {
            Room::Confirmed { pc, crc } => Some(format!(
                "As long as `{}` says, if `{}` confirms that; otherwise all but the last two bytes.",
                name(pc),
                name(crc)
            )),
            _ => None,
        };
        let element = field.ty.element();
        let good: Vec<_> = field.success.iter().map(|code| self.value(element, &Value::Number(*code))).collect();
        let meaning = |same: &[(i128, _)]| {
            let values: Vec<_> = same.iter().map(|own| self.value(element, &Value::Number(own.0))).collect();
            format!("{}: {}.", values.join(", "), same[0].1)
        };
        let means = sentences(field.means.chunk_by(|one, next| one.1 == next.1).map(meaning));
        let is_own = |rule: &&Rule| std::ptr::eq(self.model.field_at(&owner.fields, &rule.subject), field);
        let rules = sentences(owner.rules.iter().filter(is_own).map(|rule| escape(&rule.describe())));
        let none = field.ty.number().and_then(|number| number.none);
        let facts = [
            field.key.map(|key| {
                let form = &self.model.forms[key.form];
                let lead = if key.leads_group { "Each begins with the key" } else { "Key" };
                match (form.name.as_str(), form.text_of(key.number)) {
                    ("", _) => format!("Key {}.", hex_number(key.number, 8)),
                    (name, None) => format!("{lead} {} of {}.", key.number, link(name, "head")),
                    (name, Some(text)) => format!(
                        "{lead} {} of {}.",
                        json_code(&written(|out| json::text(out, &text))),
                        link(name, "head")
                    ),
                }
            }),
            (!field.separator.is_empty()).then(|| format!("Parted by `{}`.", hex(&field.separator, " "))),
            element.size().and_then(|size| match size {
                Size::Hex(_, _, Some((space, every))) => {
                    Some(format!("`{space:02X}` stands behind every {every} of them."))
                }
                _ => None,
            }),
            element
                .number()
                .filter(|own| own.decimals > 0)
                .map(|own| format!("The last {} follow a point.", own.decimals)),
            (!field.prefix.is_empty()).then(|| {
                format!(
                    "Behind {}.",
                    json_code(&written(|text| json::text(text, &String::from_utf8_lossy(&field.prefix))))
                )
            }),
            field.max.map(|max| format!("At most {max} bytes.")),
            role,
            presence,
            confirmed,
            field.describe_unit().map(|unit| format!("Unit: {}.", escape(&unit))),
            field.range.as_ref().map(|range| format!("Range: {} to {}.", range.start(), range.end())),
            Some(means),
            Some(rules),
            (!good.is_empty()).then(|| format!("Anything but {} is a failure.", good.join(" or "))),
            none.map(|none| format!("{none} means no value.")),
            field.default.as_ref().map(|value| format!("Default: {}.", self.value(&field.ty, value))),
        ];
        facts.into_iter().flatten().collect()
    }

    fn value(&self, ty: &Type, value: &Value) -> String {
        json_code(&written(|text| json::value(text, self.model, ty, value)))
    }

    pub(super) fn settings(&mut self) {
        let model = self.model;
        if model.settings.is_empty() {
            return;
        }
        self.section("Settings");
        self.paragraph("The frames don't show these. State them with `--set NAME=VALUE`.".to_owned());
        let row = |Setting { field: setting, .. }: &Setting| {
            let values = match setting.ty.number().map(|number| number.meaning) {
                Some(Meaning::Enum(index)) => link(&model.enums[index].name, "enum"),
                _ => setting.ty.describe(model),
            };
            let default = setting.default.as_ref().map(|value| self.value(&setting.ty, value));
            [format!("`{}`", setting.name), values, default.unwrap_or_default(), self.about(&setting.about)]
        };
        let rows = model.settings.iter().map(row).collect();
        self.table(["Setting", "Values", "Default", "Meaning"], rows);
    }

    pub(super) fn types(&mut self) {
        let model = self.model;
        let bodies: std::collections::HashSet<StructId> = model.messages.iter().map(|message| message.body).collect();
        let mut structs: Vec<_> =
            model.structs.with_ids().filter(|(index, one)| !bodies.contains(index) && one.original.is_none()).collect();
        let mut enums: Vec<_> = model.enums.iter().collect();
        structs.sort_by_key(|(_, one)| &one.name);
        enums.sort_by_key(|one| &one.name);
        self.option_heads();
        if !structs.is_empty() {
            self.section("Structs");
        }
        for (_, one) in structs {
            self.entry(&one.name, "struct", &one.about);
            self.fields(one);
        }
        if !enums.is_empty() {
            self.section("Enums");
        }
        enums.into_iter().for_each(|one| self.enumeration(one));
    }

    fn option_heads(&mut self) {
        if self.model.forms.is_empty() {
            return;
        }
        self.section("Options");
        self.paragraph(
            "A field with a key is an option. Options come in any order. Those that no field has are kept in \
            `other_options`, and an order that is not the fields' own in `option_order`."
                .to_owned(),
        );
        for NamedForm { name, form } in self.model.forms.iter().filter(|named| !named.name.is_empty()) {
            self.entry(name, "head", &About::default());
            let place = |own: Place| {
                let order = if own.is_little_endian { ", little-endian" } else { "" };
                format!("bits {} to {}{order}", own.shift + own.bits - 1, own.shift)
            };
            let [mask, constant] = [form.mask, form.constant].map(|bits| hex_number(bits, 8 * form.size as u32));
            let end = match form.end {
                options::End::Value => "It has no length.".to_owned(),
                options::End::Length(own, counted) => {
                    format!("The length is {}, and counts the value and {counted} more bytes.", place(own))
                }
                options::End::Separator(size) => format!("The value ends where its first {size} bytes come again."),
            };
            self.paragraph(sentences([
                format!("As one word of {} bits, it has the key in {}.", 8 * form.size, place(form.key)),
                end,
                if form.mask == 0 { String::new() } else { format!("Its bits {mask} are always {constant}.") },
            ]));
        }
    }

    fn enumeration(&mut self, one: &Enum) {
        self.entry(&one.name, "enum", &one.about);
        let row = |named: &Named| {
            let constants = one.constants.iter().zip(&named.constants).map(|(name, value)| format!("`{name}` {value}"));
            let value =
                if named.value < 0 { named.value.to_string() } else { hex_number(named.value, one.number.bits) };
            [value, format!("`{}`", named.name), escape(&named.doc), constants.collect::<Vec<_>>().join(", ")]
        };
        self.table(["Value", "Name", "Meaning", "Constants"], one.values.iter().map(row).collect());
        for Formula { name, arguments, expr, .. } in &one.formulas {
            self.paragraph(format!("`{name}({})` is `{expr}`.", arguments.join(", ")));
        }
    }
}

/// How a number lies on the wire.
pub(super) fn number_type(number: Number) -> String {
    let integer = format!("{}{}", if number.signed { "i" } else { "u" }, number.bits);
    match number.coding {
        Coding::BigEndian(_) => integer,
        Coding::LittleEndian(_) => format!("{integer}le"),
        Coding::Digits(radix, count) => {
            let count = count.map_or(String::new(), |count| format!("{count} "));
            format!(
                "{count}{} digits{}",
                if radix == 16 { "hex" } else { "decimal" },
                if number.signed { ", signed" } else { "" }
            )
        }
        Coding::Elsewhere if number.bits == 1 => "1 bit".to_owned(),
        Coding::Elsewhere => format!("{} bits{}", number.bits, if number.signed { ", signed" } else { "" }),
    }
}
