//! Values that a Rust type holds but the wire does not. Decoding never makes these, so they are written out here.

use tagwire_runtime::{Codec, List, Message, Problem, Text};
use tagwire_tests::definitions::every_field::*;

/// The field that encoding refuses, and why.
#[track_caller]
fn refused(message: impl Message<Model>) -> (&'static str, Problem) {
    let error = Model::new().encode(&message, &mut [0; Model::MAX_FRAME]).unwrap_err();
    (error.field, error.problem)
}

#[test]
fn a_number_wider_than_its_field_is_refused() {
    assert_eq!(refused(Integers { c: 1 << 24, ..Integers::default() }), ("c", Problem::DoesNotFit));
    assert_eq!(refused(Integers { k: 1 << 40, ..Integers::default() }), ("k", Problem::DoesNotFit));
    for j in [1 << 23, -(1 << 23) - 1] {
        let mut reply = IntegersReply::default();
        reply.j = j;
        assert_eq!(refused(reply), ("j", Problem::DoesNotFit));
    }
    assert_eq!(refused(Bits { band: 16, ..Bits::default() }), ("band", Problem::DoesNotFit));
    assert_eq!(refused(Bits { offset: 32, ..Bits::default() }), ("offset", Problem::DoesNotFit));
    assert_eq!(refused(Bits { offset: -33, ..Bits::default() }), ("offset", Problem::DoesNotFit));
    assert_eq!(refused(Bits { region: Region(16), ..Bits::default() }), ("region", Problem::DoesNotFit));
    let mut reply = SpecialNumbersReply::default();
    reply.year = 10_000;
    assert_eq!(refused(reply), ("year", Problem::DoesNotFit));
}

#[test]
fn a_value_that_would_be_read_back_as_another_is_refused() {
    let limit = Some(0xFF);
    assert_eq!(refused(SpecialNumbers { limit, ..SpecialNumbers::default() }), ("limit", Problem::Ambiguous));
    assert_eq!(refused(Texts { ended: "a\0b", ..Texts::default() }), ("ended", Problem::Ambiguous));
    assert_eq!(refused(Texts { spaced: Text::new("a ").unwrap(), ..Texts::default() }), ("spaced", Problem::Ambiguous));
    assert_eq!(refused(Choices { target: Target::One(0xFF), ..Choices::default() }), ("target", Problem::Ambiguous));
}

#[test]
fn sizes_and_conditions_must_agree_with_the_values() {
    assert_eq!(refused(Conditions { mask: Some(1), ..Conditions::default() }), ("mask", Problem::Presence));
    let masked = Conditions { mode: ConditionsMode::MASKED, ..Conditions::default() };
    assert_eq!(refused(masked), ("mask", Problem::Presence));
    let regions = List::new(&[Region::US; 2]);
    assert_eq!(refused(Lists { first: 255, regions, ..Lists::default() }), ("regions", Problem::DoesNotFit));
    let (mut odd, mut short, mut long) = (WindowsReply::default(), WindowsReply::default(), BitsReply::default());
    (odd.data, short.bit_count, long.data) = (&[1, 2, 3], 1, &[0; 8]);
    assert_eq!(refused(odd), ("data", Problem::Size));
    assert_eq!(refused(short), ("mask", Problem::Size));
    assert_eq!(refused(long), ("data", Problem::DoesNotFit));
}

#[test]
fn elements_must_agree_with_outer_fields() {
    use tagwire_tests::definitions::outer_fields::{Blocks, BlocksBlocks, Model};
    let blocks = [BlocksBlocks { status: 7, data: &[1, 2] }];
    let encode = |size| {
        let request = Blocks { size, blocks: List::new(&blocks) };
        Model::new().encode(&request, &mut [0; 16]).map(<[u8]>::to_vec).map_err(|error| (error.field, error.problem))
    };
    assert_eq!(encode(2), Ok(vec![5, 1, 1, 2, 7, 1, 2]));
    assert_eq!(encode(3), Err(("data", Problem::Size)));
}

#[test]
fn a_frame_is_never_cut_to_fit() {
    assert_eq!(refused(Conditions { data: &[0; 255], ..Conditions::default() }), ("", Problem::FrameTooLarge));
    // A start, a code, a length, one byte and a checksum of two.
    let encode = |room| Model::new().encode(&Scan::default(), &mut vec![0; room]).map(<[u8]>::len);
    assert_eq!(encode(6), Ok(6));
    assert!((0..6).all(|room| encode(room) == Err(Problem::BufferTooSmall.into())));
}

#[test]
fn a_range_is_advice_that_only_validate_follows() {
    let request = SpecialNumbers { limit: Some(101), ..SpecialNumbers::default() };
    assert!(Model::new().encode(&request, &mut [0; Model::MAX_FRAME]).is_ok());
    assert_eq!(request.validate().map_err(|error| (error.field, error.problem)), Err(("limit", Problem::OutOfRange)));
    assert_eq!(SpecialNumbers { limit: None, ..request }.validate(), Ok(()));
}

#[test]
fn formulas_work_on_the_values_that_carry_constants() {
    assert_eq!(Region::EUROPE.frequency_khz(3), Some(865_700));
    assert_eq!(Region::US.double_step(), Some(1000));
    assert_eq!((Region::CUSTOM.frequency_khz(3), Region(77).first_khz()), (None, None));
}
