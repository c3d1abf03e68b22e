//! The schema that editors use agrees with the definitions.

use std::fs;

use serde_json::Value;

use crate::path;

/// What the schema finds wrong with YAML, read as an editor reads it.
pub fn faults(yaml: &str) -> Vec<String> {
    static VALIDATOR: std::sync::LazyLock<jsonschema::Validator> = std::sync::LazyLock::new(|| {
        let schema = fs::read_to_string(path("docs/definition.schema.json")).unwrap();
        jsonschema::validator_for(&serde_json::from_str(&schema).unwrap()).unwrap()
    });
    let instance = json(serde_yaml::from_str(yaml).unwrap());
    VALIDATOR.iter_errors(&instance).map(|fault| format!("{}: {fault}", fault.instance_path())).collect()
}

fn json(yaml: serde_yaml::Value) -> Value {
    match yaml {
        serde_yaml::Value::Mapping(entries) => {
            let name = |key: Value| key.as_str().map_or(key.to_string(), str::to_owned);
            entries.into_iter().map(|(key, value)| (name(json(key)), json(value))).collect()
        }
        serde_yaml::Value::Sequence(list) => list.into_iter().map(json).collect(),
        scalar => serde_json::to_value(scalar).unwrap(),
    }
}

#[test]
fn every_definition_fits_it_and_names_it() {
    let schema = path("docs/definition.schema.json").canonicalize().unwrap();
    for folder in ["protocols", "protocols/common", "tests/definitions", "examples"] {
        let files = fs::read_dir(path(folder)).unwrap().map(|entry| entry.unwrap().path());
        let files: Vec<_> = files.filter(|file| file.extension().is_some_and(|end| end == "yaml")).collect();
        assert!(!files.is_empty(), "{folder}");
        for file in files {
            let text = fs::read_to_string(&file).unwrap();
            assert_eq!(faults(&text), [""; 0], "{}", file.display());
            let named = text.lines().next().and_then(|line| line.strip_prefix("# yaml-language-server: $schema="));
            let named = named.and_then(|named| path(folder).join(named).canonicalize().ok());
            assert_eq!(named.as_ref(), Some(&schema), "the first line of {}", file.display());
        }
    }
}

#[test]
fn it_refuses_unknown_keys_and_wrong_shapes() {
    let template = fs::read_to_string(path("codegen/src/template.yaml")).unwrap();
    assert_eq!(faults(&template), [""; 0]);
    for (right, wrong) in [("size_of:", "sizeof:"), ("format: 1", ""), ("{code: 0x11}", "[0x11]")] {
        assert!(!faults(&template.replace(right, wrong)).is_empty(), "{wrong}");
    }
}
