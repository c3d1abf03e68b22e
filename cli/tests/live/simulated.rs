//! The commands against the simulator.

use std::collections::BTreeSet;

use tagwire_codegen::{built_in_models, literal};
use tagwire_sim::{Definition, Server, Simulator, Tag};

use crate::process::{Running, run, tagwire};
use crate::script::PATIENT;

/// They hold the bytes that a terminal would change, and the models' start and end markers.
const EPCS: [&str; 3] = ["11130D0A0304001A7F1C0D0A", "CC7CBB7EAADDA00102030400", "E2003411B802011383258566"];

/// A simulated reader on TCP. Each tag is a line as in the simulator's file.
pub fn serve(model: &str, tags: impl IntoIterator<Item = impl AsRef<str>>) -> Server {
    let simulator = Simulator::of(&Definition::built_in(model).unwrap().unwrap());
    simulator.with_tags(tags.into_iter().map(|line| line.as_ref().parse().unwrap())).listen("127.0.0.1:0").unwrap()
}

/// The words that pick each model and framing with tags.
pub fn targets() -> Vec<String> {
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

fn inventory_gives_exactly_the_simulators_tags(serve: fn(Simulator) -> std::io::Result<Server>) {
    for target in targets() {
        let (name, framing) = target.split_once(" --framing ").unwrap_or((&target, ""));
        let mut simulator = Simulator::of(&Definition::built_in(name).unwrap().unwrap());
        if !framing.is_empty() {
            simulator = simulator.with_framing(framing).unwrap();
        }
        let server = serve(simulator.with_tags(EPCS.map(|epc| Tag::new(&literal::bytes(epc).unwrap()).unwrap())));
        let port = server.as_ref().unwrap().port();
        // A round of listening lasts one timeout.
        let ended = run(&format!("inventory {target} --port {port} --rounds 1 --timeout 3s --unique --json")).success();
        let mut epcs = ended.column("epc");
        epcs.sort();
        assert_eq!((epcs, ended.stderr.as_str()), (EPCS.map(str::to_owned).to_vec(), ""), "{target}");
    }
}

#[test]
fn every_model_gives_its_tags_over_tcp() {
    inventory_gives_exactly_the_simulators_tags(|simulator| simulator.listen("127.0.0.1:0"));
}

#[cfg(unix)]
#[test]
fn every_model_gives_its_tags_over_a_pty() {
    inventory_gives_exactly_the_simulators_tags(Simulator::open_pty);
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
