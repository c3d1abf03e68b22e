use std::fs;

use tempfile::tempdir;

use crate::tagwire;

fn schema_named_in(definition: &str) -> &str {
    definition.lines().next().and_then(|line| line.strip_prefix("# yaml-language-server: $schema=")).unwrap()
}

#[test]
fn the_definition_passes_and_its_schema_is_beside_it() {
    let folder = tempdir().unwrap();
    let made = tagwire(folder.path(), &["new", "acme_7"]);
    assert_eq!((made.status, made.stdout.as_str()), (Some(0), "acme_7.yaml\n"));
    let checked = tagwire(folder.path(), &["check", "acme_7.yaml"]);
    assert_eq!(checked.stdout, "acme_7.yaml: ok, 2 commands, 1 example passed\n", "{}", checked.stderr);
    let text = fs::read_to_string(folder.path().join("acme_7.yaml")).unwrap();
    let schema = fs::read_to_string(folder.path().join(schema_named_in(&text))).unwrap();
    assert_eq!(serde_json::from_str::<serde_json::Value>(&schema).unwrap()["title"], "tagwire definition");
}

#[test]
fn in_a_checkout_it_names_the_checkouts_schema() {
    let root = tempdir().unwrap();
    ["docs", "protocols"].iter().for_each(|folder| fs::create_dir(root.path().join(folder)).unwrap());
    let schema = include_str!("../../../docs/definition.schema.json");
    fs::write(root.path().join("docs/definition.schema.json"), schema).unwrap();
    assert_eq!(tagwire(root.path(), &["new", "protocols/acme"]).status, Some(0));
    let text = fs::read_to_string(root.path().join("protocols/acme.yaml")).unwrap();
    assert_eq!(schema_named_in(&text), "../docs/definition.schema.json");
    assert_eq!(fs::read_dir(root.path().join("protocols")).unwrap().count(), 1);
}

#[test]
fn the_users_files_are_never_replaced() {
    let folder = tempdir().unwrap();
    let files = ["acme.yaml", "tagwire.schema.json"].map(|name| folder.path().join(name));
    files.iter().for_each(|file| fs::write(file, "mine").unwrap());
    let refused = tagwire(folder.path(), &["new", "acme"]);
    assert_eq!(refused.status, Some(1));
    assert!(refused.stderr.contains("acme.yaml exists already"), "{}", refused.stderr);
    let other = tagwire(folder.path(), &["new", "other.yaml"]);
    assert!(other.status == Some(0) && other.stderr.contains("schema for editors was not written"), "{}", other.stderr);
    assert!(files.iter().all(|file| fs::read_to_string(file).unwrap() == "mine"));
}

#[test]
fn a_name_that_check_would_refuse_writes_nothing() {
    let folder = tempdir().unwrap();
    for name in ["Acme-7", "7up", "runtime", "a # b", "'a'", ".."] {
        assert_eq!(tagwire(folder.path(), &["new", name]).status, Some(2), "{name}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
