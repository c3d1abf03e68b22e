//! Values as JSON. Written by hand, as `decode --json` spends most of its time here.

use crate::ir::*;

/// Whether a field's value is worth showing.
pub fn is_shown(field: &Field, value: &Value) -> bool {
    match value {
        _ if !field.is_visible() => false,
        // Left out, it would be taken for its default.
        Value::Absent => field.presence == Presence::Optional && field.default.is_some(),
        _ if field.hides_zero() => {
            value.number().is_some_and(|bits| bits != 0)
                || value.bytes().is_some_and(|bytes| bytes.iter().any(|byte| *byte != 0))
        }
        _ => true,
    }
}

/// Writes a struct's values as an object.
pub fn fields(out: &mut Vec<u8>, model: &Model, fields: &[Field], values: &[Value]) {
    out.push(b'{');
    for (field, own) in fields.iter().zip(values).filter(|(field, own)| is_shown(field, own)) {
        key(out, &field.name);
        value(out, model, &field.ty, own);
    }
    out.push(b'}');
}

/// Writes a name that needs no escapes as an object's next key.
#[inline(always)]
pub fn key(out: &mut Vec<u8>, name: &str) {
    if out.last() != Some(&b'{') {
        out.push(b',');
    }
    word(out, name);
    out.push(b':');
}

/// Writes a name that needs no escapes as a string.
#[inline(always)]
pub fn word(out: &mut Vec<u8>, name: &str) {
    out.push(b'"');
    out.extend_from_slice(name.as_bytes());
    out.push(b'"');
}

/// Writes one value.
pub fn value(out: &mut Vec<u8>, model: &Model, ty: &Type, given: &Value) {
    match (ty, given) {
        (Type::Number(ty), Value::Number(own)) => number(out, model, ty, *own),
        (_, Value::Bytes(bytes)) => hex(out, bytes),
        (_, Value::Text(own)) => text(out, own),
        (Type::Struct(index), Value::Many(values)) => fields(out, model, &model.structs[*index].fields, values),
        (Type::List(element, _), Value::Many(elements)) => {
            out.push(b'[');
            for (index, own) in elements.iter().enumerate() {
                out.extend((index > 0).then_some(b','));
                value(out, model, element, own);
            }
            out.push(b']');
        }
        (Type::Choice(choice), Value::Choice(taken, own)) => match &choice.alternatives[*taken] {
            bare if !bare.is_visible() => word(out, &bare.name),
            alternative => {
                out.push(b'{');
                key(out, &alternative.name);
                value(out, model, &alternative.ty, own);
                out.push(b'}');
            }
        },
        _ => out.extend_from_slice(b"null"),
    }
}

/// Writes an integer, a boolean or an enum.
#[inline]
pub(super) fn number(out: &mut Vec<u8>, model: &Model, ty: &Number, own: i128) {
    match ty.meaning {
        _ if ty.none == Some(own) => out.extend_from_slice(b"null"),
        Meaning::Boolean => out.extend_from_slice(if own == 0 { b"false" } else { b"true" }),
        Meaning::Enum(index) => match model.enums[index].named(own) {
            Some(named) => word(out, &named.name),
            None => integer(out, own),
        },
        Meaning::Plain => integer(out, own),
    }
}

/// Writes a number of at most 64 bits and a sign.
#[inline(always)]
pub fn integer(out: &mut Vec<u8>, number: i128) {
    if number < 0 {
        out.push(b'-');
    }
    match number.unsigned_abs() as u64 {
        small @ 0..10 => out.push(b'0' + small as u8),
        small @ 10..100 => out.extend_from_slice(&[b'0' + small as u8 / 10, b'0' + small as u8 % 10]),
        large => out.extend_from_slice(itoa::Buffer::new().format(large).as_bytes()),
    }
}

/// Writes bytes as a string of upper-case hex.
pub fn hex(out: &mut Vec<u8>, bytes: &[u8]) {
    const PAIRS: [[u8; 2]; 256] = {
        let (digits, mut pairs, mut byte) = (b"0123456789ABCDEF", [[0; 2]; 256], 0);
        while byte < 256 {
            pairs[byte] = [digits[byte >> 4], digits[byte & 15]];
            byte += 1;
        }
        pairs
    };
    if bytes.is_empty() {
        return out.extend_from_slice(b"\"\"");
    }
    let start = out.len();
    out.resize(start + 2 * bytes.len() + 2, b'"');
    out[start + 1..].as_chunks_mut().0.iter_mut().zip(bytes).for_each(|(pair, byte)| *pair = PAIRS[usize::from(*byte)]);
}

/// Writes text as a string. Every control character is escaped, so that none from a reader reaches a terminal.
pub fn text(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    for character in text.chars() {
        match character {
            '"' | '\\' => out.extend([b'\\', character as u8]),
            _ if crate::literal::is_hidden(character) => out.extend(format!("\\u{:04x}", u32::from(character)).bytes()),
            _ => out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    out.push(b'"');
}
