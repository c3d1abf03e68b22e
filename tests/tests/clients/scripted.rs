//! The client against scripted readers that send what a plain exchange doesn't have.

use std::collections::VecDeque;
use std::time::Duration;

use tagwire_all_models::{
    tagwire_chafon as chafon, tagwire_m100 as m100, tagwire_r2000 as r2000, tagwire_rf385 as rf385,
};
use tagwire_codegen::Definition;
use tagwire_runtime::blocking::{Reader, Transport};
use tagwire_runtime::client::{Error, Fault, Part, Plan};
use tagwire_runtime::{Decoder, Piece, Problem, Side};

/// On virtual time: sends a script after each write, or the first unasked once the line has been quiet.
struct Scripted {
    scripts: VecDeque<Vec<u8>>,
    is_due: bool,
    now: Duration,
}

fn scripted(scripts: &[&[u8]]) -> Scripted {
    Scripted { scripts: scripts.iter().map(|script| script.to_vec()).collect(), is_due: true, now: Duration::ZERO }
}

impl Transport for Scripted {
    type Error = std::convert::Infallible;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<Self::Error>> {
        let is_due = !self.now.is_zero() && std::mem::take(&mut self.is_due);
        let bytes = if is_due { self.scripts.pop_front().unwrap_or_default() } else { Vec::new() };
        self.now += if bytes.is_empty() { timeout } else { Duration::ZERO };
        buffer[..bytes.len()].copy_from_slice(&bytes);
        Ok(bytes.len())
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<usize, Fault<Self::Error>> {
        self.is_due = true;
        Ok(bytes.len())
    }

    fn now(&mut self) -> Duration {
        self.now
    }
}

const LINE: &[u8] = b"08001234\r";

fn needs_setting<T>(outcome: Result<T, Error<rf385::Model, std::convert::Infallible>>) -> bool {
    matches!(outcome, Err(Error::Misfit { problem, .. }) if problem.problem == Problem::NeedsSetting)
}

#[test]
fn an_event_that_needs_a_setting_says_so() {
    let mut reader = Reader::new(rf385::Model::new(), scripted(&[LINE]));
    assert!(needs_setting(reader.event(Duration::from_secs(1))));
    assert_eq!(reader.event(Duration::from_secs(1)).unwrap(), None);
}

#[test]
fn it_says_so_too_if_it_came_during_a_call() {
    let answer = [LINE, &[0x01, 0xFF, 0x06, 0x01, 0x0A, 0xA6, 0x51]].concat();
    let mut reader = Reader::new(rf385::Model::new(), scripted(&[&answer]));
    assert_eq!(reader.call(&rf385::GetPower).unwrap().power, 10);
    assert!(needs_setting(reader.event(Duration::ZERO)));
}

#[test]
fn an_item_that_does_not_fit_is_told_once() {
    let frame = |length: u8| {
        let bytes = [0xA0, 0x0F, 0x01, 0x90, 0x00, 0x02, length, 0x08, 0x00, 0x12, 0x34, 0xAB, 0xCD, 0x50, 0x00, 0x01];
        [&bytes[..], &[bytes.iter().fold(0_u8, |sum, byte| sum.wrapping_sub(*byte))]].concat()
    };
    let mut reader = Reader::new(r2000::Model::new(), scripted(&[&[frame(6), frame(7)].concat()]));
    let mut exchange = reader.send(&r2000::GetBuffer).unwrap();
    assert!(matches!(exchange.next_part(), Ok(Some(Part::Item(_)))));
    assert!(matches!(exchange.next_part(), Err(Error::Misfit { .. })));
    assert!(matches!(exchange.next_part(), Ok(Some(Part::Reply(())))));
}

#[test]
fn a_flushed_decoder_keeps_the_first_byte_of_the_next_stream() {
    let mut decoder = Decoder::new(rf385::Model::new(), Side::Reader);
    assert!(decoder.next(&mut &b"\x02R08001234\r\n"[..]).is_none());
    assert!(matches!(decoder.flush(), Some(Piece::Frame(_))));
    assert!(decoder.flush().is_none());
    assert!(matches!(decoder.next(&mut &[0x03][..]), Some(Piece::Noise(noise)) if noise.bytes == [0x03]));
}

#[test]
fn an_interim_refusal_does_not_end_its_command() {
    let no_tag = [0xBB, 0x01, 0xFF, 0x00, 0x01, 0x15, 0x16, 0x7E];
    let (mut reader, request) =
        (Reader::new(m100::Model::new(), scripted(&[&no_tag])), m100::InventoryMulti::default());
    let mut exchange = reader.send(&request).unwrap();
    assert!(matches!(exchange.next_part(), Ok(Some(Part::Interim(m100::Refusal::NoTag(_))))));
    assert!(matches!(exchange.next_part(), Ok(Some(Part::Reply(())))));
}

#[test]
fn an_image_whose_last_chunk_cannot_be_encoded_is_refused_before_any_is_sent() {
    let yaml = "{format: 1, name: words, frames: {both: [length: {type: u8, size_of: payload}, payload: message]},
        commands: {write: {request: [words: u8, data: {type: bytes, size: words * 2}]}},
        upload: {command: write, data: data, chunk: 4, limit: 100}}";
    let model = tagwire_dynamic::Model::new(&Definition::parse("words.yaml", yaml).unwrap());
    let mut reader = Reader::new(model, scripted(&[&[0], &[0]]));
    assert!(matches!(reader.upload(&[0; 9], drop), Err(Error::Encode(_))));
    assert_eq!(reader.into_transport().scripts.len(), 2);
}

#[test]
fn a_failed_item_arrives_with_its_failure_and_so_do_those_after_it() {
    let item = |status: u8| {
        let bytes = [0xA0, 0x0F, 0x01, 0x82, 0x00, 0x02, 6, 0x08, 0x00, 0x12, 0x34, 0xAB, 0xCD, status, 0x84, 0x01];
        [&bytes[..], &[bytes.iter().fold(0_u8, |sum, byte| sum.wrapping_sub(*byte))]].concat()
    };
    let mut reader = Reader::new(r2000::Model::new(), scripted(&[&[item(0x33), item(0x10)].concat()]));
    let request = r2000::WriteTag { data: &[0, 0], ..Default::default() };
    let (mut exchange, mut failures) = (reader.send(&request).unwrap(), Vec::new());
    while let Some(Part::Item(item)) = exchange.next_part().unwrap() {
        failures.push(item.failure().map(|failure| (failure.code, failure.name)));
    }
    assert_eq!(failures, [Some((0x33, Some("write_failed"))), None]);
}

/// On virtual time: sends a frame every 50 ms, whatever it is asked.
struct Streaming(&'static [u8], Duration);

impl Transport for Streaming {
    type Error = std::convert::Infallible;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<Self::Error>> {
        assert!(self.1 < Duration::from_secs(60), "the wait has no end");
        let due = Duration::from_millis(50 - self.1.as_millis() as u64 % 50);
        self.1 += due.min(timeout);
        buffer[..self.0.len()].copy_from_slice(self.0);
        Ok(if due <= timeout { self.0.len() } else { 0 })
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<usize, Fault<Self::Error>> {
        Ok(bytes.len())
    }

    fn now(&mut self) -> Duration {
        self.1
    }
}

#[test]
fn a_round_ends_although_the_reader_keeps_sending() {
    let tag = b"\xBB\x02\x22\x00\x11\xC9\x34\x00\x30\x75\x1F\xEB\x70\x5C\x59\x04\xE3\xD5\x0D\x70\x3A\x76\xEF\x7E";
    let mut reader = Reader::new(m100::Model::new(), Streaming(tag, Duration::ZERO));
    let mut exchange = reader.send(&m100::InventorySingle).unwrap();
    let end = loop {
        if let Err(error) = exchange.next_part().map(Option::unwrap) {
            break error;
        }
    };
    assert!(matches!(end, Error::Endless { command: "inventory_single", .. }), "{end:?}");

    let mut tags = reader.inventory(Plan::new().rounds(1));
    assert!(std::iter::from_fn(|| tags.next_tag().unwrap()).count() > 50);
}

#[test]
fn an_empty_epc_is_an_error_and_no_tag() {
    let mut reader = Reader::new(chafon::Model::new(), scripted(&[&[0x07, 0x00, 0x01, 0x01, 0x01, 0x00, 0x1E, 0x4B]]));
    let mut tags = reader.inventory(Plan::new().rounds(1));
    assert!(matches!(tags.next_tag(), Err(Error::NoEpc)));
    assert_eq!(tags.next_tag().unwrap(), None);
}

#[test]
fn a_status_can_mean_an_empty_round() {
    let mut reader = Reader::new(r2000::Model::new(), scripted(&[&[0xA0, 0x04, 0x01, 0x89, 0x36, 0x9C]]));
    assert_eq!(reader.inventory(Plan::new().rounds(1)).next_tag().unwrap(), None);
}

#[test]
fn an_optional_last_byte_is_not_taken_from_the_next_frame() {
    use tagwire_tests::definitions::shared_end::Model;

    for stream in [&b"\0\0\xFF\x01\x11\0\0\xFF\x01\x22"[..], b"\0\0\xFF\x01\x11\0\0\0\xFF\x01\x22\0"] {
        for (cut, is_pause) in (0..stream.len()).flat_map(|cut| [(cut, false), (cut, true)]) {
            let (mut decoder, mut payloads) = (Decoder::new(Model::new(), Side::Reader), Vec::new());
            let mut take = |piece: Piece<_>| match piece {
                Piece::Frame(frame) => payloads.extend(frame.payload),
                Piece::Noise(noise) => panic!("{noise:?} with a cut at {cut}"),
            };
            for mut part in <[_; 2]>::from(stream.split_at(cut)) {
                while let Some(piece) = decoder.next(&mut part) {
                    take(piece);
                }
                if is_pause {
                    decoder.idle();
                }
            }
            while let Some(piece) = decoder.flush() {
                take(piece);
            }
            assert_eq!(payloads as Vec<u8>, [0x11, 0x22], "a cut at {cut}");
        }
    }
}
