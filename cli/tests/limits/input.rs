//! Input that never ends.

use std::io::{self, Read};
use std::path::Path;

use crate::fed;

/// The same text, again and again.
struct Endless(&'static [u8], usize);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for byte in buffer.iter_mut() {
            (*byte, self.1) = (self.0[self.1], (self.1 + 1) % self.0.len());
        }
        Ok(buffer.len())
    }
}

#[test]
fn an_endless_line_is_refused() {
    for arguments in [&["decode", "mm"][..], &["detect"], &["checksum"]] {
        fed(Path::new("."), arguments, Endless(b"7C ", 0)).refuses("line 1: the line is longer than 1 MiB");
    }
    fed(Path::new("."), &["encode", "mm", "--json"], io::repeat(b' ')).refuses("longer than 16 MiB");
}

#[test]
fn deep_json_is_refused() {
    fed(Path::new("."), &["encode", "mm", "--json"], io::repeat(b'[').take(1 << 20)).refuses("it is not JSON");
}

#[test]
fn a_sample_ends_though_its_input_does_not() {
    fed(Path::new("."), &["checksum"], io::repeat(0)).refuses("raw bytes don't show where frames end");
    let comment =
        b"# This line holds no bytes, and neither does any of those that follow it, however long one waits.\n";
    fed(Path::new("."), &["detect"], Endless(comment, 0)).refuses("the capture has no bytes");
}
