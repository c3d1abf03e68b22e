//! `inventory --prefix` and `--presence`, and the RSSI in dBm.

use crate::process::{Running, run, tagwire};
use crate::script::{PATIENT, Scripted};
use crate::simulated::serve;

#[test]
fn a_prefix_keeps_only_its_epcs() {
    let server = serve("mm", ["E280AA", "3034BB", "E2AA01"].map(|start| format!("{start}000000")));
    for (prefix, count) in [("e2", 2), ("E28", 1), ("0x3034", 1), ("0x3", 1), ("E280AA00000000", 0)] {
        let ended =
            run(&format!("inventory mm --rounds 1 --json --prefix {prefix} {PATIENT} --port {}", server.port()));
        let ended = ended.success();
        assert_eq!((ended.json().len(), ended.stderr.as_str()), (count, ""), "{prefix}");
    }
    run("inventory mm --port sim --prefix xyz").expect(2, "--prefix");
}

#[test]
fn presence_prints_a_line_for_each_coming_and_going() {
    let server = serve("r2000", ["AAAA", "BBBB"]);
    let words = format!("inventory r2000 --presence 200ms --json {PATIENT} --port {}", server.port());
    let mut running = Running::start(&mut tagwire(&words));
    let mut next = || {
        let line: serde_json::Value = serde_json::from_str(&running.line()).unwrap();
        format!("{} {}", line["epc"].as_str().unwrap(), line["change"].as_str().unwrap())
    };
    assert_eq!([next(), next()], ["AAAA arrived", "BBBB arrived"]);
    let gone = server.simulator().tags_mut().remove(1);
    assert_eq!(next(), "BBBB left");
    server.simulator().tags_mut().push(gone);
    assert_eq!(next(), "BBBB arrived");
}

#[test]
fn presence_has_a_column_in_csv() {
    let ended = run("inventory mm --port sim --rounds 3 --presence 1h --csv").success();
    let ends: Vec<_> = ended.stdout.lines().map(|line| line.rsplit(',').next().unwrap()).collect();
    assert_eq!(ends, ["change", "arrived", "arrived", "arrived"]);
}

#[test]
fn an_r2000s_rssi_is_in_dbm_by_its_manuals_table_and_stays_as_it_was_sent() {
    let reader = Scripted::new(|peer| {
        peer.expect("A0 04 FF 89 01 D3");
        peer.send("A0 09 01 89 00 08 00 AA 01 59 C1").send("A0 09 01 89 00 08 00 AA 01 5A C0");
        peer.send("A0 0A 01 89 00 00 01 00 00 00 02 C9").expect_end();
    });
    let ended = run(&format!("inventory r2000 --rounds 1 --json --timeout 2s --port {}", reader.port)).success();
    reader.finish();
    let levels: Vec<_> = ended.json().iter().map(|line| (line["rssi"].as_i64(), line["rssi_dbm"].as_f64())).collect();
    assert_eq!(levels, [(Some(89), Some(-41.0)), (Some(90), Some(-39.0))]);
}
