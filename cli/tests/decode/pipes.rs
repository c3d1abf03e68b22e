//! Input that trickles in, and output that nobody reads.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::time::Duration;

use tagwire_codegen::literal;

use crate::{INVENTORY, TAG, tagwire};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

#[test]
fn each_frame_is_printed_before_more_input_comes() {
    let marked = [format!("> {INVENTORY}\n"), format!("< {TAG}\n")].map(String::into_bytes);
    let unmarked = [INVENTORY, TAG].map(|hex| format!("{hex}\n").into_bytes());
    for frames in [marked, unmarked, [INVENTORY, TAG].map(|hex| literal::bytes(hex).unwrap())] {
        let mut child = tagwire(&["decode", "mm"]).spawn().unwrap();
        let (mut stdin, stdout) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || stdout.lines().try_for_each(|line| sender.send(line.unwrap())));
        for (frame, start) in frames.iter().zip(["> request", "< item"]) {
            stdin.write_all(frame).unwrap();
            assert!(lines.recv_timeout(PATIENCE).unwrap().starts_with(start));
        }
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_stdout_is_a_quiet_end() {
    let mut child = tagwire(&["decode", "mm"]).spawn().unwrap();
    drop(child.stdout.take());
    let (mut stdin, line) = (child.stdin.take().unwrap(), format!("< {TAG}\n"));
    let stops_reading = (0..100_000).any(|_| stdin.write_all(line.as_bytes()).is_err());
    drop(stdin);
    let output = child.wait_with_output().unwrap();
    assert!(stops_reading);
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
