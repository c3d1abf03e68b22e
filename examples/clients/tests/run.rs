//! Runs each example as a user would.

use std::process::Command;

fn lines(program: &str) -> Vec<String> {
    let output = Command::new(program).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect()
}

#[test]
fn blocking_calls_and_reads_both_tags() {
    let lines = lines(env!("CARGO_BIN_EXE_blocking"));
    let labels: Vec<_> = lines.iter().map(|line| line.split(':').next().unwrap()).collect();
    assert_eq!(labels, ["power", "item", "item", "summary", "tag", "tag"]);
    assert_eq!(lines[4..], ["tag: E20000000000000000000001", "tag: E20000000000000000000002"]);
}

#[test]
fn many_readers_hears_each_door() {
    // Door N has the tags 1 to N.
    let line = |tag: usize| format!("E2{tag:022X} at doors {:?}", (tag..=6).collect::<Vec<_>>());
    assert_eq!(lines(env!("CARGO_BIN_EXE_many_readers")), (1..=6).map(line).collect::<Vec<_>>());
}

#[test]
fn firmware_finds_its_key() {
    assert_eq!(lines(env!("CARGO_BIN_EXE_firmware")), ["the door opens for E20000000000000000000002"]);
}
