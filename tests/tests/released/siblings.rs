//! Files that extend a released model, and were sound at the release, are sound today.

use std::fs;
use std::path::Path;

use tagwire_codegen::Definition;
use tagwire_codegen::ir::Model;

use crate::yaml_files;

/// Each entry of the file's sections as its section, its name and its YAML.
fn entries(yaml: &str) -> Vec<(&str, &str, String)> {
    let (mut section, mut entries) = ("", Vec::<(_, _, String)>::new());
    for line in yaml.lines().filter(|line| !line.trim().is_empty() && !line.trim().starts_with('#')) {
        let (indent, key) = (line.len() - line.trim_start().len(), line.trim().split(':').next().unwrap());
        section = if indent == 0 { key } else { section };
        if ["types", "settings", "commands", "events", "errors"].contains(&section) && indent > 0 {
            entries.extend((indent == 2).then(|| (section, key, String::new())));
            entries.last_mut().unwrap().2.extend([line, "\n"]);
        }
    }
    entries
}

/// The names of its messages, and whether each reports tags.
fn messages(model: &Model) -> Vec<(String, bool)> {
    model.messages.iter().map(|message| (message.title(), message.has_tags)).collect()
}

#[test]
#[ignore = "needs the release's files"]
fn a_file_that_replaces_or_drops_any_one_entry_keeps_all_its_messages() {
    let mut compared = 0;
    for file in yaml_files("protocols") {
        let (yaml, name) = (fs::read_to_string(&file).unwrap(), file.file_stem().unwrap().to_str().unwrap());
        for (section, key, entry) in entries(&yaml) {
            for change in [format!("{section}:\n{entry}"), format!("without: {section}.{key}")] {
                // Beside the release's files, `extends` finds those.
                let (sibling, path) =
                    (format!("format: 1\nname: x\nextends: {name}\n{change}"), file.with_extension("x"));
                fs::write(&path, &sibling).unwrap();
                let Ok(then) = Definition::load(&path) else { continue };
                let (then, now) = (then.model(), Definition::parse("sibling.yaml", &sibling).unwrap());
                let kept = messages(now.model());
                assert!(messages(then).iter().all(|message| kept.contains(message)), "{sibling}");
                assert_eq!(then.inventory.round.len(), now.model().inventory.round.len(), "{sibling}");
                compared += 1;
            }
        }
    }
    assert!(compared > 300, "only {compared} files");
}

#[test]
#[ignore = "needs the release's files"]
fn what_a_model_has_gained_yields_and_comes_last() {
    for file in yaml_files("protocols") {
        let then = fs::read_to_string(&file).unwrap();
        let today = Path::new(env!("CARGO_MANIFEST_DIR")).join("../protocols").join(file.file_name().unwrap());
        let (old, now) = (entries(&then), fs::read_to_string(today).unwrap());
        for (section, key, entry) in entries(&now) {
            let is_new = old.iter().all(|old| (old.0, old.1) != (section, key));
            let is_message = ["commands", "events", "errors"].contains(&section);
            assert!(!is_new || !is_message || entry.contains("yields: true"), "{}: {key}", file.display());
        }
        // Binary formats number the variants of `Request` and its kin by their place.
        for section in ["commands", "events", "errors"] {
            let names = |yaml| Vec::from_iter(entries(yaml).iter().filter(|own| own.0 == section).map(|own| own.1));
            assert!(names(&now).starts_with(&names(&then)), "{}: the order of {section}", file.display());
        }
    }
}
