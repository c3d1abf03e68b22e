//! The edges of the steps that both engines share. A fault here is the same in both, so comparing them can't find it.

use tagwire_runtime::checksum::{Checksum, Fold, Sum};
use tagwire_runtime::matching::Trial;
use tagwire_runtime::split::{Cursor, Miss};
use tagwire_runtime::wrap::Wrap;
use tagwire_runtime::write::{Sink, measure};
use tagwire_runtime::{Error, List, Problem, parse};

#[test]
fn a_frame_can_be_as_long_as_its_max_and_no_longer() {
    let cursor = Cursor::new(&[0; 8], 4);
    assert_eq!(cursor.need(4), Ok(()));
    assert_eq!(cursor.need(5), Err(Miss::Length));
}

#[test]
fn a_wrap_with_bytes_behind_its_last_field_is_damaged() {
    let (mut wire, mut scratch) = (Cursor::new(b"0102", 4), [0; 2]);
    let mut plain = wire.unwrap(Wrap::Hex, Some(4), &mut scratch).unwrap();
    assert_eq!(plain.be(1), Ok(1));
    assert_eq!(wire.leave(Wrap::Hex, Some(4), &plain), Err(Miss::Length));
}

#[test]
fn hex_is_read_in_either_case() {
    assert_eq!([b"aF09", b"Af09"].map(|digits| parse::number(digits, 16)), [Some(0xAF09); 2]);
    assert_eq!([parse::number(b"1a", 10), parse::number(b"1g", 16)], [None; 2]);
}

#[test]
fn text_that_is_one_byte_too_long_is_refused() {
    let written = |text| measure(|out| out.padded(text, 3, 0)).map_err(|error| error.problem);
    assert_eq!(["a", "abc", "abcd"].map(written), [Ok(3), Ok(3), Err(Problem::DoesNotFit)]);
}

#[test]
fn a_message_that_needs_a_setting_is_not_passed_over() {
    let after = |problem: Problem| {
        let mut trial = Trial::<u8, Error>::new();
        trial.attempt(true, || Err(problem.into()));
        trial.attempt(true, || Ok(2));
        trial.finish().map_err(|error| error.problem)
    };
    assert_eq!(after(Problem::TooShort), Ok(2));
    assert_eq!(after(Problem::NeedsSetting), Err(Problem::NeedsSetting));
    assert_eq!(after(Problem::NeedsRequest), Err(Problem::NeedsRequest));
}

#[test]
fn lists_are_equal_only_if_their_elements_are() {
    let (_, decoded) = parse::list_of_rest(&[0x01, 0x02, 0x03, 0x04], (), |input, ()| parse::u16(input)).unwrap();
    assert_eq!(decoded, List::new(&[0x0102, 0x0304]));
    assert_ne!(decoded, List::new(&[0x0102, 0x0305]));
    assert_ne!(decoded, List::new(&[0x0102]));
}

#[test]
fn a_remainder_gives_thingmagic_s_checksums() {
    let remainder = Sum { fold: Fold::Remainder(0x1021), width: 16, init: 0xFFFF, xor_out: 0 };
    assert_eq!(remainder.of([&[0x00, 0x03]]), 0x1D0C);
    assert_eq!(remainder.of([&[0x02, 0x92], &[0x0B, 0xB8]]), 0x4AE1);
}
