//! The definition loader. What it refuses must be explained, and what it takes must pass through every back end.

#![no_main]

use std::ops::Range;

use fastrand::Rng;
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use tagwire_codegen::{Definition, Package, Runtime, dissector, reference};
use tagwire_dynamic::Model;

/// Values at the edges of what the checker takes.
const WORDS: &str = "0 1 -1 2 7 8 9 16 63 64 65 255 256 65535 65536 1048576 0xFFFFFFFF 0x7FFFFFFFFFFFFFFF \
    -0x8000000000000000 0xFFFFFFFFFFFFFFFF '' [] {} null rest none true u8 i8 u24le i56 u64 i64 bool flag bytes text \
    reserved message hex decimal self crate type é";
/// Keys that go with many fields.
const KEYS: &str = "size count bits const default none optional digits terminator pad size_of if range scale type \
    key repeated prefix separator every decimals max sequence one_of extends";

fuzz_target!(|yaml: &[u8]| {
    let definition = match Definition::parse("fuzz.yaml", yaml) {
        Ok(definition) => definition,
        Err(diagnostics) => {
            return assert!(diagnostics.to_string().starts_with(&format!("error[{}]", diagnostics.mistakes()[0].code)));
        }
    };
    let package = Package { runtime: Runtime::Registry, metadata: String::new(), command: String::new() };
    for file in package.files(&definition).iter().filter(|file| file.path.starts_with("src")) {
        syn::parse_file(&file.text).unwrap_or_else(|error| panic!("{}: {error}", file.path.display()));
    }
    reference(&definition, "");
    dissector(&Model::new(&definition), "");
});

// Few changes of single bytes leave YAML that gets as far as the checker, so most are of whole words and lines.
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let rng = &mut Rng::with_seed(seed.into());
    let text = str::from_utf8(&data[..size]).ok().filter(|_| rng.u8(..5) > 0);
    match text.and_then(|text| edited(rng, text)).filter(|text| text.len() <= max_size) {
        Some(text) => {
            data[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        None => fuzzer_mutate(data, size, max_size),
    }
});

fn edited(rng: &mut Rng, text: &str) -> Option<String> {
    let words = spans(text, |sign| !sign.is_alphanumeric() && sign != '_');
    let (entries, lines) = (spans(text, |sign| "{[,]}\n".contains(sign)), spans(text, |sign| sign == '\n'));
    let any = |rng: &mut Rng, among: &[Range<usize>]| rng.choice(among).cloned();
    let listed = |rng: &mut Rng, list: &'static str| rng.choice(list.split_whitespace().collect::<Vec<_>>());
    let values: Vec<_> = words.iter().filter(|word| !text[word.end..].starts_with(':')).cloned().collect();
    let (old, new) = match rng.u8(..8) {
        0 | 1 => (any(rng, &values)?, listed(rng, WORDS)?.to_owned()),
        2 => (any(rng, &words)?, text[any(rng, &words)?].to_owned()),
        3 => (any(rng, &entries)?, text[any(rng, &entries)?].to_owned()),
        4 => (any(rng, &lines)?, text[any(rng, &lines)?].to_owned()),
        5 => (any(rng, &lines)?, String::new()),
        6 => (text.find("examples:")?..text.len(), String::new()),
        _ => {
            let end = rng.choice(text.match_indices('}').collect::<Vec<_>>())?.0;
            (end..end, format!(", {}: {}", listed(rng, KEYS)?, listed(rng, WORDS)?))
        }
    };
    Some([&text[..old.start], &new, &text[old.end..]].concat())
}

fn spans(text: &str, is_gap: fn(char) -> bool) -> Vec<Range<usize>> {
    let start = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    text.split(is_gap).filter(|part| !part.is_empty()).map(|part| start(part)..start(part) + part.len()).collect()
}
