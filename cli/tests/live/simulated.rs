//! The commands against the simulator.

use std::collections::BTreeSet;

use tagwire_codegen::built_in_models;
use tagwire_sim::{Definition, Simulator};

use crate::process::{Running, run, tagwire};
use crate::script::PATIENT;

/// The words that pick each model and framing with tags.
fn targets() -> Vec<String> {
    let mut targets = Vec::new();
    for name in built_in_models() {
        let model = Definition::built_in(name).unwrap().unwrap().model().clone();
        match &model.framings[..] {
            _ if !model.reports_tags() => {}
            [_] => targets.push(name.to_owned()),
            framings => targets.extend(framings.iter().map(|framing| format!("{name} --framing {}", framing.name))),
        }
    }
    assert!(targets.len() >= 9, "{targets:?}");
    targets
}

#[test]
fn the_port_sim_needs_no_other_process_and_can_be_recorded() {
    let folder = tempfile::tempdir().unwrap();
    let capture = folder.path().join("capture.txt").display().to_string();
    for target in targets() {
        let ended = run(&format!("inventory {target} --port sim --rounds 1 --json --record {capture}")).success();
        let epcs: BTreeSet<_> = ended.column("epc").into_iter().collect();
        assert_eq!(epcs, (1..=3).map(|tag| format!("E2{tag:022X}")).collect(), "{target}");
        let decoded = run(&format!("decode {target} {capture} --strict")).success();
        assert!(epcs.iter().all(|epc| decoded.stdout.contains(epc)), "{target}: {decoded:#?}");
    }
}

#[cfg(unix)]
#[test]
fn a_megabyte_crosses_a_pty_in_each_framing() {
    let (image, file) = crate::upload::image(1 << 20);
    for framing in ["serial", "tcp"] {
        let simulator = Simulator::of(&Definition::built_in("ex10").unwrap().unwrap());
        let server = simulator.with_framing(framing).unwrap().open_pty().unwrap();
        let (path, port) = (file.path().display(), server.port());
        run(&format!("upload ex10 --framing {framing} --port {port} {path} --yes {PATIENT}")).success();
        let simulator = server.simulator();
        assert!(simulator.uploaded() == image && simulator.is_upload_finished(), "{framing}");
    }
}

#[cfg(unix)]
#[test]
fn a_device_that_vanishes_is_not_a_timeout() {
    let simulator = Simulator::of(&Definition::built_in("mm").unwrap().unwrap());
    let server = simulator.with_numbered_tags(1).open_pty().unwrap();
    let mut inventory = Running::start(&mut tagwire(&format!("inventory mm {PATIENT} --port {}", server.port())));
    inventory.line();
    drop(server);
    inventory.wait().expect(1, "unplugged");
}
