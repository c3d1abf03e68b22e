//! Runs what the README shows.

use std::path::Path;

use crate::tagwire;

#[test]
fn its_commands_print_what_it_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let readme = include_str!("../../../README.md").replace("\r\n", "\n").replace("$ cargo run -q -- ", "$ tagwire ");
    let blocks = readme.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let steps = blocks.flat_map(|block| block.split("$ ").skip(1)).map(|step| step.split_once('\n').unwrap());
    let own: Vec<_> = steps.filter_map(|(command, shown)| Some((command.strip_prefix("tagwire ")?, shown))).collect();
    assert!(own.len() >= 3, "{own:?}");
    for (command, shown) in own {
        let outcome = tagwire(&root, &command.split(' ').collect::<Vec<_>>());
        let printed = (outcome.stdout + &outcome.stderr).replace('\\', "/");
        // `...` stands for the rest.
        let is_shown = shown.strip_suffix("...\n").map_or(printed == shown, |start| printed.starts_with(start));
        assert!(outcome.status == Some(0) && is_shown, "{command}:\n{printed}");
    }
}
