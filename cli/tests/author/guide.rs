//! Follows docs/adding-a-reader.md.

use std::fs;

use crate::tagwire;

const GUIDE: &str = include_str!("../../../docs/adding-a-reader.md");

/// Each code block's language and text.
fn blocks() -> Vec<(String, String)> {
    let guide = GUIDE.replace("\r\n", "\n");
    let blocks = guide.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    blocks.map(|(language, text)| (language.to_owned(), text.to_owned())).collect()
}

#[test]
fn its_commands_print_what_it_shows() {
    let folder = tempfile::tempdir().unwrap();
    let (mut definition, mut ran) = (String::new(), 0);
    for (language, text) in blocks() {
        match language.as_str() {
            "text" => fs::write(folder.path().join("frames.txt"), text).unwrap(),
            "yaml" => {
                definition += &text;
                fs::write(folder.path().join("acme.yaml"), &definition).unwrap();
            }
            "console" => {
                for (command, shown) in text.split("$ tagwire ").skip(1).map(|step| step.split_once('\n').unwrap()) {
                    let outcome = tagwire(folder.path(), &command.split(' ').collect::<Vec<_>>());
                    let printed = outcome.stdout.replace('\\', "/");
                    assert_eq!((outcome.status, printed.as_str()), (Some(0), shown), "{command}: {}", outcome.stderr);
                    ran += 1;
                }
            }
            _ => {}
        }
    }
    assert_eq!(ran, GUIDE.matches("\n$ ").count());
    let read = tagwire(folder.path(), &["inventory", "acme.yaml", "--port", "sim", "--rounds", "1", "--json"]);
    assert!(read.stdout.contains("\"epc\""), "{}", read.stderr);
}

/// `cargo xtask examples` builds and runs those.
#[test]
fn its_definition_and_its_rust_are_the_examples() {
    let sources = [
        include_str!("../../../examples/acme.yaml"),
        include_str!("../../../examples/with-generated-crate/src/main.rs"),
        include_str!("../../../examples/with-macro/src/main.rs"),
        include_str!("../../../examples/with-build-script/build.rs"),
        include_str!("../../../examples/with-build-script/src/main.rs"),
    ];
    for (_, text) in blocks().iter().filter(|(language, _)| language == "yaml" || language == "rust") {
        assert!(sources.iter().any(|source| source.replace("\r\n", "\n").contains(text)), "{text}");
    }
}
