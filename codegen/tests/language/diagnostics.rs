//! Each file in mistakes/ holds broken definitions, and its snapshot what `check` says of them.

use std::fs;

use tagwire_codegen::Definition;

use crate::{FRAMES, path};

const TOPICS: [&str; 6] = ["yaml", "fields", "frames", "messages", "options", "procedures"];

/// Adds what a case leaves out. A bare list is the fields of a request.
fn complete(case: &str) -> String {
    let has = |key: &str| case.lines().any(|line| line.trim_start_matches("# ").starts_with(key));
    let head = if has("format:") { "" } else { "format: 1\nname: demo\n" };
    let is_framed =
        has("frames:") || has("framings:") || has("extends:") || case.lines().all(|line| line.starts_with("# "));
    let body = match case.starts_with("- ") {
        true => format!(
            "commands:\n  set:\n    request:\n{}",
            case.lines().map(|line| format!("    {line}\n")).collect::<String>()
        ),
        false => case.to_owned(),
    };
    format!("{head}{body}{}", if is_framed { "" } else { FRAMES })
}

fn report(topic: &str) -> String {
    let text = fs::read_to_string(path(&format!("codegen/tests/language/mistakes/{topic}.txt"))).unwrap();
    let one = |case: &str| {
        let (title, yaml) = case.split_once('\n').unwrap();
        let Err(diagnostics) = Definition::parse("demo.yaml", complete(yaml)) else { panic!("`{title}` passes") };
        format!("=== {title}\n{diagnostics}\n\n")
    };
    text.replace("\r\n", "\n").split("=== ").skip(1).map(one).collect()
}

#[test]
fn mistakes_are_explained() {
    for topic in TOPICS {
        insta::assert_snapshot!(topic, report(topic));
    }
}

#[test]
fn the_manual_lists_the_codes_that_are_given() {
    let manual = fs::read_to_string(path("docs/language.md")).unwrap();
    let listed: Vec<_> =
        manual.lines().filter_map(|line| line.strip_prefix("| T")?.get(..2)?.parse::<u8>().ok()).collect();
    let reports = TOPICS.map(report).concat();
    let given: std::collections::BTreeSet<u8> =
        reports.split("error[T").skip(1).map(|rest| rest[..2].parse().unwrap()).collect();
    assert_eq!(listed, Vec::from_iter(given));
}

/// What is said of the first of these files.
fn report_on(files: &[(&str, &str)]) -> String {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let report = Definition::load(folder.path().join(files[0].0)).unwrap_err().to_string();
    report.replace(&format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR), "")
}

#[test]
fn a_mistake_in_another_file_is_shown_there() {
    let user = complete("use: shared\ncommands: {set: {request: [a: level, b: u7]}}\n");
    let used = report_on(&[("demo.yaml", &user), ("shared.yaml", "format: 1\ntypes: {level: {typ: u8}}\n")]);
    let cycles = ["use", "extends"].map(|key| {
        report_on(&[("a.yaml", &format!("format: 1\n{key}: b\n")), ("b.yaml", &format!("format: 1\n{key}: a\n"))])
    });
    insta::assert_snapshot!("files", format!("{used}\n\n{}", cycles.join("\n\n")));
}

#[test]
fn a_flood_of_mistakes_is_cut_short() {
    let commands: String = (0..300).map(|at| format!("  c{at}: [x]\n")).collect();
    let report = Definition::parse("demo.yaml", complete(&format!("commands:\n{commands}"))).unwrap_err().to_string();
    assert_eq!(report.matches("error[").count(), 50);
    assert!(report.ends_with("Only the first 50 errors are shown."));
}

/// Recovery must hold up wherever the mistake is.
#[test]
fn a_misspelt_key_anywhere_is_one_error() {
    let text = fs::read_to_string(path("codegen/src/template.yaml")).unwrap();
    let mut tried = 0;
    for key in
        ["doc:", "type:", "match:", "over:", "bytes:", "source:", "fields:", "baud:", "round:", "host:", "epc: epc"]
    {
        for (at, _) in text.match_indices(key) {
            let report =
                Definition::parse("demo.yaml", format!("{}x{}", &text[..at], &text[at..])).unwrap_err().to_string();
            assert_eq!(report.matches("error[").count(), 1, "{report}");
            tried += 1;
        }
    }
    assert!(tried > 20);
}
