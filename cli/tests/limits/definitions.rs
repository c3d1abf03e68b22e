//! Definitions at and past the limits in docs/language.md.

use std::fs;

use crate::{Outcome, tagwire};

const FRAMES: &str = "frames: {max: 9999, both: [code: u32, status: u16, n: {type: u16, size_of: p}, p: message]}\n";

fn check(yaml: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("demo.yaml"), format!("format: 1\nname: demo\n{yaml}")).unwrap();
    tagwire(folder.path(), &["check", "demo.yaml"])
}

fn list(count: usize, entry: impl Fn(usize) -> String) -> String {
    (0..count).map(entry).collect::<Vec<_>>().join(",\n  ")
}

/// So many messages, which differ in one header field.
fn messages(section: &str, field: &str, count: usize) -> String {
    let letter = &section[..2];
    format!("{section}: {{{}}}\n", list(count, |at| format!("{letter}{at}: {{match: {{{field}: {}}}}}", at + 1)))
}

fn with_field(field: &str) -> String {
    format!("{FRAMES}commands: {{c: {{request: [a: {field}]}}}}\n")
}

#[test]
fn counts_are_limited_as_stated() {
    let formulas =
        |all: String| with_field(&format!("{{values: {{v: {{value: 1, with: {{k: 1}}}}}}, formulas: {{{all}}}}}"));
    let limits: [(usize, &dyn Fn(usize) -> String); 12] = [
        (2048, &|n| FRAMES.to_owned() + &messages("commands", "code", n)),
        (512, &|n| FRAMES.to_owned() + &messages("events", "code", n)),
        (512, &|n| FRAMES.to_owned() + &messages("errors", "status", n)),
        (4096, &|n| format!("{FRAMES}types: {{{}}}", list(n, |at| format!("t{at}: u8")))),
        (64, &|n| format!("{FRAMES}settings: {{{}}}", list(n, |at| format!("s{at}: u8")))),
        (64, &|n| format!("{FRAMES}use: [{}]", list(n, |_| "common/gen2".to_owned()))),
        (16, &|n| format!("framings: {{{}}}", list(n, |at| format!("f{at}: {{both: [a: u8]}}")))),
        (256, &|n| format!("{FRAMES}commands: {{c: {{match: {{code: [{}]}}}}}}", list(n, |at| at.to_string()))),
        (64, &|n| with_field(&format!("{{choice: {{{}}}}}", list(n, |at| format!("a{at}: {{const: {at:04X}}}"))))),
        (64, &|n| {
            with_field(&format!("{{values: {{v: {{value: 1, with: {{{}}}}}}}}}", list(n, |at| format!("k{at}: 1"))))
        }),
        (64, &|n| formulas(list(n, |at| format!("f{at}: k")))),
        (64, &|n| formulas(format!("'f({})': k", list(n, |at| format!("a{at}")).replace('\n', "")))),
    ];
    for (limit, yaml) in limits {
        check(&yaml(limit)).passes();
        check(&yaml(limit + 1)).refuses(&format!("[T17]: there can be at most {limit} "));
    }
}

#[test]
fn errors_count_once_for_each_command() {
    let (commands, errors) = (messages("commands", "code", 256), messages("errors", "status", 256));
    check(&format!("{FRAMES}success: {{status: 0}}\n{commands}{errors}")).refuses("at most 65536 answers");
}

#[test]
fn a_huge_file_is_refused() {
    check(&"#".repeat(4 << 20)).refuses("larger than 4 MiB");
}

#[test]
fn deep_nesting_is_refused_however_it_is_written() {
    for level in ["[", "{a: ", "- ", "? ", "[ \"]\", ", "[ \"\\\"]\", ", "[ 'a'']', ", "[ # ]\n  "] {
        check(&format!("doc:\n  {}", level.repeat(50_000))).refuses("nests deeper than 64 levels");
    }
}

#[test]
fn brackets_and_quotes_in_prose_are_no_nesting() {
    let types = list(300, |at| format!("t{at}: {{type: u8, doc: it's 5 # [m]\n  , unit: \"'\"}}"));
    check(&format!("{FRAMES}doc: >-\n  The '90s [sic]\ntypes: {{{types}}}")).passes();
}

#[test]
fn aliases_expand_only_so_far() {
    let doubled: String = (1..40).map(|at| format!("a{at}: &a{at} [*a{0}, *a{0}]\n", at - 1)).collect();
    check(&format!("a0: &a0 x\n{doubled}")).refuses("[T17]");
    check("a: &a [*a]").refuses("[T17]");
    for long in ["x".repeat(200_000), format!("1.{}", "1".repeat(200_000))] {
        check(&format!("a: &a {long}\nb: [{}]", "*a, ".repeat(1000))).refuses("with aliases expanded");
    }
}

#[test]
fn tag_directives_are_refused() {
    check("...\n%TAG !a! b\n").refuses("has no YAML tags");
}

#[test]
fn types_that_multiply_are_refused() {
    let structs = |inner: usize| format!("{{fields: [{}]}}", list(8, |at| format!("f{at}: t{inner}")));
    let choices = |inner: usize| {
        format!("{{choice: {{{}}}}}", list(8, |at| format!("f{at}: {{fields: [k: {{const: 0{at}}}, v: t{inner}]}}")))
    };
    for level in [&structs as &dyn Fn(usize) -> String, &choices] {
        let types = list(7, |at| format!("t{}: {}", at + 1, level(at)));
        check(&format!("{}types: {{t0: u8, {types}}}", with_field("t7"))).refuses("[T17]");
    }
}

#[test]
fn choices_nest_only_four_deep() {
    let nested = |n: usize| with_field(&format!("{}u8{}", "{choice: {a: {const: 01}, b: ".repeat(n), "}}".repeat(n)));
    check(&nested(4)).passes();
    check(&nested(5)).refuses("at most 4 deep");
}

#[test]
fn huge_counts_and_sizes_are_refused() {
    let nested = "{count: 60000, fields: [b: {count: 60000, fields: [c: {type: u8, count: 60000}]}]}";
    for field in ["{type: u8, count: 0xFFFFFFFFFFFF}", "{type: bytes, size: 999999999999}", nested] {
        check(&with_field(field)).refuses("[T17]");
    }
}

#[test]
fn files_that_all_use_one_another_are_read_once() {
    let folder = tempfile::tempdir().unwrap();
    for file in 0..65 {
        let used = list(file, |at| format!("f{at}"));
        let yaml = format!("format: 1\nuse: [{used}]\ntypes: {{t{file}: u8}}");
        fs::write(folder.path().join(format!("f{file}.yaml")), yaml).unwrap();
    }
    tagwire(folder.path(), &["check", "f63.yaml"]).passes();
    tagwire(folder.path(), &["check", "f64.yaml"]).refuses("at most 64 files");
}

#[test]
fn thousands_of_mistakes_give_a_short_report() {
    let alike = list(2000, |at| format!("c{at}: {{}}"));
    check(&format!("{FRAMES}commands: {{{alike}}}")).refuses("Only the first 50 errors");
    let padding = format!("# {}\n", "x".repeat(98)).repeat(25_000);
    check(&format!("{FRAMES}a: 1\nb: 1\nc: 1\nd: 1\n{padding}")).refuses("Only the first 3 errors");
}
