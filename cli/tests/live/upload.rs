//! `upload` against scripted readers.

use tempfile::NamedTempFile;

use crate::script::*;

const ACCEPTED: &str = "02 00 33 00";
const FINISH: &str = "03 00 33 FF FF";

/// Bytes that don't repeat from chunk to chunk, and a file that holds them.
pub fn image(len: usize) -> (Vec<u8>, NamedTempFile) {
    let bytes: Vec<u8> = (0..len as u32).map(|index| (index.wrapping_mul(2_654_435_761) >> 19) as u8).collect();
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, &bytes).unwrap();
    (bytes, file)
}

/// The data of the chunk with this number.
fn chunk(peer: &mut Peer, index: u16) -> Vec<u8> {
    let len = u16::from_le_bytes(peer.take(2).try_into().unwrap());
    assert_eq!(peer.expect("33").take(2), index.to_be_bytes());
    peer.take(usize::from(len) - 3)
}

#[test]
fn a_megabyte_arrives_byte_for_byte() {
    let (bytes, file) = image(1 << 20);
    let ended = against(&format!("upload ex10 {} --yes", file.path().display()), move |peer| {
        for (index, expected) in (0..).zip(bytes.chunks(2500)) {
            assert!(chunk(peer, index) == expected, "chunk {index} differs");
            peer.send(ACCEPTED);
        }
        peer.expect(FINISH).send(ACCEPTED).expect_end();
    });
    assert_eq!(ended.success().stdout, "uploaded 1048576 bytes in 420 chunks\n");
}

#[test]
fn a_refused_chunk_is_named_and_nothing_follows_it() {
    let (_, file) = image(9000);
    let ended = against(&format!("upload ex10 {} --yes", file.path().display()), |peer| {
        chunk(peer, 0);
        chunk(peer.send(ACCEPTED), 1);
        peer.send("02 00 33 03").expect_end();
    });
    ended.expect(1, "refuses chunk 1").expect(1, "2500 of 9000 bytes accepted");
}

#[test]
fn a_lost_line_or_a_refused_finish_says_how_far_it_got() {
    let (_, file) = image(10);
    let words = format!("upload ex10 {} --yes", file.path().display());
    against(&words, |peer| drop(chunk(peer, 0))).expect(1, "stopped at chunk 0");
    let ended = against(&words, |peer| {
        chunk(peer, 0);
        peer.send(ACCEPTED).expect(FINISH).send("02 00 33 02").expect_end();
    });
    ended.expect(1, "refuses `finish_firmware`");
}

#[test]
fn nothing_is_sent_without_a_fit_image_and_consent() {
    let (_, file) = image(10);
    let path = file.path().display();
    untouched(&format!("upload ex10 {path}")).expect(2, "--yes");
    untouched(&format!("upload mm {path} --yes")).expect(2, "mm takes no image");
    untouched(&format!("upload ex10 {path} --yes --record {path}")).expect(2, "would overwrite");
    for (len, message) in [(0, "is empty"), (19_398_065, "limit of 19398064 bytes")] {
        file.as_file().set_len(len).unwrap();
        untouched(&format!("upload ex10 {path} --yes")).expect(1, message);
    }
}
