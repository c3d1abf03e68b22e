//! `tagwire config`

use std::fs;

use tagwire_sim::Server;

use crate::process::{Ended, run};
use crate::script::{PATIENT, Scripted, mm};
use crate::simulated::serve;

const NO_TAGS: [&str; 0] = [];

fn config(server: &Server, words: &str) -> Ended {
    run(&format!("config {words} --port {} {PATIENT}", server.port()))
}

#[test]
fn power_and_region_are_written_alike_for_every_model() {
    for model in ["mm", "m100", "chafon", "chafon_cf", "r2000", "silion", "uhf880", "ex10", "mm_classic", "rf385"] {
        let has_region = !["ex10", "mm_classic", "rf385"].contains(&model);
        let server = serve(model, NO_TAGS);
        config(&server, &format!("{model} power=21 {}", if has_region { "region=europe" } else { "" })).success();
        let shown = &config(&server, &format!("{model} --json")).success().json()[0];
        assert_eq!(
            (shown["power_dbm"].as_f64(), shown["region"].as_str()),
            (Some(21.0), has_region.then_some("europe"))
        );
    }
}

#[test]
fn a_change_is_shown_with_what_it_still_needs() {
    let ended =
        config(&serve("mm", NO_TAGS), "mm power=20dBm").expect(0, "power: 26 dBm -> 20 dBm\n").expect(0, "`--store`");
    assert!(ended.stdout.starts_with("power  ") && ended.stdout.lines().next().unwrap().ends_with(" 20 dBm"));
    let record = tempfile::NamedTempFile::new().unwrap();
    let stored =
        config(&serve("mm", NO_TAGS), &format!("mm power=20 --store --record {}", record.path().display())).success();
    assert!(
        !stored.stderr.contains("restart") && fs::read_to_string(record).unwrap().contains("> 7C FF FF D2 00 01 01 B2")
    );
    config(&serve("silion", NO_TAGS), "silion region=europe").expect(0, "lasts only until a restart");
    config(&serve("rf385", NO_TAGS), "rf385 working_mode=01").expect(0, "takes effect after a restart");
}

#[test]
fn loading_shows_its_changes_and_leaves_the_line_alone_unless_asked() {
    let (folder, server) = (tempfile::tempdir().unwrap(), serve("ex10", NO_TAGS));
    let file = folder.path().join("reader.yaml").display().to_string();
    config(&server, &format!("ex10 --save {file}")).success();
    let edited = fs::read_to_string(&file).unwrap().replace("baud: 19200", "baud: 9600").replace("q: dynamic", "q: 4");
    fs::write(&file, edited).unwrap();
    let values = |ended: Ended| ["general.baud", "gen2.q"].map(|key| ended.json()[0][key].to_string()).join(" ");
    let load = |flags: &str| config(&server, &format!("ex10 --load {file} --json {flags}"));
    assert_eq!(values(load("--dry-run").expect(0, "gen2.q: dynamic -> 4")), "19200 \"dynamic\"");
    assert_eq!(values(load("").expect(0, "can cut the line: general.baud; `--with-line`")), "19200 4");
    assert_eq!(values(load("--with-line").expect(0, "general.baud: 19200 -> 9600")), "9600 4");
    load("").expect(0, "nothing to change");
}

#[test]
fn a_mistake_in_a_file_is_shown_in_its_line() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (text, message) in [
        ("power: 20\nquery.qq: 3\n", ":2:1"),
        ("power: 20\nregion: atlantis\n", "lacks this region"),
        ("power: 20\npower: 21\n", ":2:1"),
        ("- power\n", "`name: value`"),
        ("# nothing\n", "no values"),
    ] {
        fs::write(&file, text).unwrap();
        run(&format!("config m100 --load {} --port /no/such/port", file.path().display())).expect(1, message);
    }
}

#[test]
fn a_wrong_wish_changes_nothing() {
    for (words, message) in [
        ("r2000 region=korea", "it has us, europe, china_920"),
        ("uhf860 power=20", "uhf860 has no `power`"),
        ("mm buzer=off", "did you mean `buzzer`?"),
        ("mm password=1", "can be `parameters.extra_read.password` or `encryption.password`"),
        ("r2000 version.major=2", "no way to change"),
        ("mm power=20.5", "in steps of 1 dBm"),
        ("m100 --store", "no command that stores"),
    ] {
        run(&format!("config {words} --port /no/such/port")).expect(2, message);
    }
    let server = serve("mm", NO_TAGS);
    let before = config(&server, "mm").success().stdout;
    config(&server, "mm power=20 read_interval=1").expect(1, "`--force`");
    assert_eq!(config(&server, "mm").success().stdout, before);
}

#[test]
fn a_value_whose_condition_does_not_hold_is_refused() {
    config(&serve("r2000", NO_TAGS), "r2000 region.spacing=20").expect(1, "`region.spacing` doesn't go with");
    config(&serve("silion", NO_TAGS), "silion target.session=s3").expect(2, "has no `target.session`");
}

#[test]
fn a_part_that_the_firmware_lacks_is_left_out_but_a_dead_reader_is_an_error() {
    let reader = Scripted::new(|peer| {
        peer.take(7);
        peer.send(crate::script::MM_POWER);
        for _ in 0..10 {
            let code = peer.take(7)[3];
            peer.send(&mm(0xFFFF, code, 1, ""));
        }
        peer.expect_end();
    });
    let ended = run(&format!("config mm --json {PATIENT} --port {}", reader.port)).expect(0, "`region` is left out");
    assert_eq!(ended.stdout, "{\"power_dbm\":26}\n");
    reader.finish();
    let reader = Scripted::new(|peer| peer.expect(crate::script::MM_GET_POWER).expect_end());
    run(&format!("config mm --timeout 100ms --port {}", reader.port)).expect(1, "no answer to `get_power`");
    reader.finish();
}
