//! Requests as people type them.

use crate::{Outcome, run};

fn encode(words: &str) -> Outcome {
    run(&[&["encode"], &words.split(' ').collect::<Vec<_>>()[..]].concat(), "")
}

#[test]
fn a_number_may_have_its_unit_and_one_in_the_wrong_unit_is_caught() {
    // The manual's frame for 20 dBm.
    for power in ["20dBm", "20.00dbm", "2000"] {
        let outcome = encode(&format!("m100 set_power power={power}"));
        assert_eq!((outcome.stdout.as_str(), outcome.stderr.as_str()), ("BB 00 B6 00 02 07 D0 8F 7E\n", ""));
    }
    for (power, status, reason) in
        [("20", 1, "mean `20dBm`"), ("20.005dBm", 2, "steps of 0.01 dBm"), ("20ms", 2, "dBm")]
    {
        let outcome = encode(&format!("m100 set_power power={power}"));
        assert!(outcome.status == status && outcome.stderr.contains(reason), "{outcome:?}");
    }
}

#[test]
fn a_time_is_not_taken_for_the_number_that_means_none() {
    assert!(encode("chafon trigger_offset offset=255s").stderr.contains("means that it has no value"));
}

#[test]
fn where_both_readings_of_a_number_are_allowed_the_one_taken_is_told() {
    let [bare, timed] = ["100", "10s"].map(|time| encode(&format!("chafon set_scan_time scan_time={time}")));
    assert_eq!((&bare.stdout, timed.stderr.as_str()), (&timed.stdout, ""));
    assert!(
        encode("chafon set_wiegand low_bit_first=false wiegand_34=true interval=100")
            .stderr
            .contains("is in wire units")
    );
}

#[test]
fn a_field_that_the_reader_will_ignore_gets_a_warning() {
    for (request, enabler) in
        [("mm lock_tag lock.epc_lock=true", "lock.epc_mask"), ("uhf860 configure_gen2 session=s2", "set_session")]
    {
        let outcome = encode(request);
        assert!(outcome.status == 0 && outcome.stderr.contains("changes nothing"), "{outcome:?}");
        assert_eq!(encode(&format!("{request} {enabler}=true")).stderr, "");
    }
}

#[test]
fn a_layout_can_be_picked() {
    let model = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/definitions/short_long.yaml");
    let outcome = |layout: &str| run(&["encode", model, "store", "data=0102", "--layout", layout], "");
    assert_eq!([outcome("short").stdout, outcome("long").stdout], ["02 20 02 01 02 25\n", "03 20 00 02 01 02 25\n"]);
    assert!(outcome("ack").stderr.contains("can't carry"));
    assert!(outcome("lonk").stderr.contains("`long`"));
}

#[test]
fn a_value_for_a_choice_is_shown_its_alternative() {
    assert!(encode("r2000 set_power power=20dBm").stderr.contains("end the name with `.all`"));
    assert!(encode("r2000 set_power power=20,20,21,21").stderr.contains("end the name with `.each`"));
    assert!(encode("r2000 set_power power=al").stderr.contains("`all`?"));
}
