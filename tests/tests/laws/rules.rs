//! What the manuals allow, in both engines.

use tagwire_codegen::interpret::Input;
use tagwire_runtime::Problem;
use tagwire_tests::definitions::advice::*;
use tagwire_tests::engines;

/// Why the interpreter refuses a request, as the command line writes it.
fn objection(model: &str, request: &str) -> Option<String> {
    let (engine, mut words) = (engines(model).remove(0), request.split_whitespace());
    let message = engine.model().commands[engine.command(words.next().unwrap()).unwrap()].request;
    let value = engine.fill(message, &Input::from_assignments(words).unwrap());
    engine.validate(message, &value.unwrap_or_else(|error| panic!("{request}: {error}"))).err()
}

#[test]
fn a_rule_names_the_same_field_in_both_engines() {
    let good = Tune { band: Band::NARROW, channels: [0, 3], ..Tune::default() };
    for (typed, words, culprit) in [
        (good, "band=narrow channels=0,3", None),
        (Tune { channels: [0, 4], ..good }, "band=narrow channels=0,4", Some("channels")),
        (Tune { band: Band::WIDE, channels: [49, 4], ..good }, "band=wide channels=49,4", None),
        (Tune { band: Band(2), ..good }, "band=2 channels=0,3", Some("band")),
        (Tune { speed: 3, ..good }, "band=narrow channels=0,3 speed=3", Some("speed")),
        (Tune { speed: 6, ..good }, "band=narrow channels=0,3 speed=6", None),
        (Tune { mask: Some(&[1]), ..good }, "band=narrow channels=0,3 mask=01", Some("mask")),
        (Tune { mask: Some(&[1, 2]), gain: 9, ..good }, "band=narrow channels=0,3 mask=0102 gain=9", None),
    ] {
        let found = typed.validate().err().map(|error| (error.field, error.problem));
        assert_eq!(found, culprit.map(|field| (field, Problem::BrokenRule)), "{words}");
        let said = objection("advice", &format!("tune {words}"));
        assert_eq!(said.as_ref().and_then(|text| text.split(['`', '.']).nth(1)), culprit, "{words}");
    }
}

#[test]
fn a_rule_can_ask_which_alternative_is_taken() {
    for (tag, filter, words, is_allowed) in [
        (PickTag::One(1), None, "tag.one=1", true),
        (PickTag::One(1), Some(PickFilter::Part(2)), "tag.one=1 filter.part=2", true),
        (PickTag::One(1), Some(PickFilter::Mask(2)), "tag.one=1 filter.mask=2", false),
        (PickTag::Any, None, "tag=any", false),
        (PickTag::Any, Some(PickFilter::Part(2)), "tag=any filter.part=2", false),
        (PickTag::Any, Some(PickFilter::Mask(2)), "tag=any filter.mask=2", true),
    ] {
        assert_eq!(Pick { tag, filter }.validate().is_ok(), is_allowed, "{words}");
        assert_eq!(objection("advice", &format!("pick {words}")).is_none(), is_allowed, "{words}");
    }
}

#[test]
fn an_item_tells_its_own_failure() {
    let failure = |result| {
        let mut item = WriteItem::default();
        item.result = Result_(result);
        item.failure().map(|failure| (failure.field, failure.code, failure.meaning))
    };
    assert_eq!([failure(0), failure(1)], [None, None]);
    assert_eq!(failure(2), Some(("result", 2, Some("The memory is locked."))));
    assert_eq!(failure(9), Some(("result", 9, None)));
}

#[test]
fn the_built_in_models_hold_requests_to_their_manuals() {
    for (model, request, allowed, refused) in CASES {
        assert_eq!(objection(model, &format!("{request}{allowed}")), None);
        assert!(objection(model, &format!("{request}{refused}")).is_some(), "{model} {request}{refused}");
    }
}

/// A request's start, an end that its manual allows, and one that it doesn't.
const CASES: &[(&str, &str, &str, &str)] = &[
    ("ex10", "write_epc tag.pc=0 tag.epc=1234 tag.crc=0 new_epc=", "1234", "123456"),
    ("ex10", "set_gen2 config.session=s0 config.target=a config.rf_mode=1 config.q=", "15", "16"),
    ("ex10", "set_gen2 config.session=s0 config.target=a config.q=4 config.rf_mode=", "0x15", "2"),
    (
        "ex10",
        "set_antennas antennas.0.antenna=1 antennas.0.enabled=1 antennas.0.rx_power=30dBm antennas.0.tx_power=",
        "30dBm",
        "30",
    ),
    ("uhf860", "write_register address=0 data=", "010203", "01020304"),
    ("uhf860", "write_register address=0 data=", "01", ""),
    ("mm", "set_modulation mode=", "high_density", "custom"),
    (
        "mm",
        "set_modulation mode=custom demodulator.mixer_gain=0 demodulator.threshold=1 demodulator.amplifier_gain=",
        "db_36",
        "36",
    ),
    ("r2000", "set_region region=etsi start_channel=0 end_channel=", "6", "7"),
    ("chafon", "set_region band=europe min_channel=0 max_channel=", "14", "15"),
    ("m100", "set_select mask_bits=12 mask=", "1230", "12"),
    ("m100", "set_select mask_bits=12 mask=", "", "123000"),
    ("m100", "set_power power=", "20dBm", "20"),
    ("m100", "set_query q=4 coding=", "fm0", "miller_4"),
    ("m100", "set_query q=4 divide_ratio=", "dr_8", "dr_64_3"),
    ("m100", "set_query q=4 pilot_tone=", "true", "false"),
    ("mm", "set_epc_match mode=select epc=", "E200", ""),
    ("r2000", "set_epc_match mode=set filter.epc=", "E200", ""),
    ("r2000", "set_region region=custom spacing=500kHz start_khz=959MHz channel_count=", "3", "4"),
    ("uhf860", "get_reflected_power frequency=", "915MHz", "915"),
    ("uhf860", "set_frequency rssi_threshold=0 frequency=0 action=", "stop_hopping", "add_hop"),
    ("ex10", "write_section section=antennas data=", "010BB80BB801", ""),
    ("chafon", "kill_tag password=1 tag", ".by_epc.epc=E200", "=by_mask"),
    (
        "chafon",
        "kill_tag password=1 tag.by_epc.epc=E2000001 filter.epc_part.offset=2 filter.epc_part.length=",
        "2",
        "3",
    ),
    (
        "chafon",
        "kill_tag password=1 filter.mask.bank=epc filter.mask.pointer=32 filter.mask.length=8 filter.mask.data=E2 tag",
        "=by_mask",
        ".by_epc.epc=E200",
    ),
];

#[test]
fn long_values_and_lists_of_values_are_held_to_the_manual_too() {
    let is_allowed = |request: String| objection("ex10", &request).is_none();
    let chunk = |size: usize| format!("write_firmware index=0 data={}", "00".repeat(size));
    assert_eq!([2500, 2501].map(chunk).map(is_allowed), [true, false]);
    let section = |size: usize| format!("write_section section=general data={}", "00".repeat(size));
    assert_eq!([99, 100, 101].map(section).map(is_allowed), [false, true, false]);
    let band = |khz: u32| {
        format!(
            "set_frequencies config.antenna_dwell=0 config.frequency_dwell=0 config.frequencies={khz}{}",
            ",0".repeat(49)
        )
    };
    assert_eq!([865_700, 915_000].map(band).map(is_allowed), [true, false]);
}
