//! Probing finds each model, and harms none.

use std::cell::RefCell;
use std::io;
use std::time::Duration;

use tagwire_dynamic::Model;
use tagwire_dynamic::probe::{Found, Search};
use tagwire_runtime::blocking::{Reader, Transport};
use tagwire_runtime::client::Fault;
use tagwire_runtime::{Decoder, Piece, Probe, Protocol, Side};
use tagwire_sim::{Simulator, Wire};

use crate::bench::dynamic;
use crate::on_models;

/// Every built-in model in each of its framings.
fn all_models() -> Vec<Model> {
    let framings = |model: Model| {
        let names = model.describe().framings.into_iter().map(|framing| framing.name);
        names.map(move |name| model.clone().with_framing(&name).unwrap())
    };
    Model::built_in_names().map(dynamic).flat_map(framings).collect()
}

fn only_its_own_reader_passes_a_models_probe(name: &str, model: impl Probe) {
    let passes = |other: &Model| {
        let wire = Wire::on_virtual_time(Simulator::new(other).with_streaming(false));
        Reader::new(model.clone(), wire).probe().unwrap()
    };
    let passed = Vec::from_iter(Model::built_in_names().filter(|other| passes(&dynamic(other))));
    assert_eq!(passed, if ["rf385", "uhf880"].contains(&name) { vec!["rf385", "uhf880"] } else { vec![name] });
}

on_models!(only_its_own_reader_passes_a_models_probe: mm m100 chafon r2000 ex10 uhf860 chafon_cf silion mm_classic rf385 uhf880 llrp);

/// The commands that a reader of this model finds in the bytes, which may change something.
fn harm(model: &Model, mut bytes: &[u8]) -> Vec<String> {
    let (mut decoder, mut names) = (Decoder::new(model.clone(), Side::Host), Vec::new());
    let mut note = |piece: Piece<_>| {
        // A request whose payload doesn't fit counts too, as a firmware may not check that.
        let Piece::Frame(frame) = piece else { return };
        let ir = model.engine().model();
        let decoded = model.engine().decode(Side::Host, &frame).ok().and_then(|own| own.command);
        let meant = ir.requests.iter().filter(|own| own.header.allows(&frame.header)).filter_map(|own| own.command);
        let commands = decoded.map_or(meant.collect(), |command| vec![command]);
        names.extend(commands.into_iter().map(|command| ir.commands[command].name.clone()));
    };
    while let Some(piece) = decoder.next(&mut bytes) {
        note(piece);
    }
    while let Some(piece) = decoder.flush() {
        note(piece);
    }
    names.retain(|name| !name.starts_with("get_"));
    names
}

#[test]
fn no_model_takes_a_probe_for_a_command_that_changes_anything() {
    let models = all_models();
    let probes = Vec::from_iter(models.iter().filter_map(|model| Some(model.encode(&model.question()?).unwrap())));
    assert_eq!(probes.len(), models.len() - 1, "all but llrp, which greets, have one");
    assert_eq!(harm(&dynamic("ex10"), &[0x01, 0x00, 0x30]), ["reset"]);
    for model in &models {
        // A reader may begin to listen anywhere in one probe, and run on into another.
        let ends = probes.iter().flat_map(|probe| (0..probe.len()).map(|start| &probe[start..]));
        for bytes in ends.flat_map(|end| probes.iter().map(move |next| [end, next].concat())) {
            assert_eq!(harm(model, &bytes), [""; 0], "{} on {bytes:02X?}", model.name());
        }
    }
}

/// A line on which the reader is deaf and mute unless the speed is right.
struct Line<'a> {
    wire: &'a RefCell<Wire>,
    sent: &'a RefCell<Vec<u8>>,
    is_right: bool,
}

impl Transport for Line<'_> {
    type Error = io::Error;

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        self.wire.borrow_mut().read(buffer, timeout).map(|len| if self.is_right { len } else { 0 })
    }

    fn write(&mut self, bytes: &[u8], timeout: Duration) -> Result<usize, Fault<io::Error>> {
        self.sent.borrow_mut().extend(bytes);
        if self.is_right { self.wire.borrow_mut().write(bytes, timeout) } else { Ok(bytes.len()) }
    }

    fn now(&mut self) -> Duration {
        self.wire.borrow_mut().now()
    }
}

/// What is found, after how long, and all that was sent.
fn search(search: &Search, simulator: Simulator, baud: Option<u32>) -> (Found, Duration, Vec<u8>) {
    let (wire, sent) = (RefCell::new(Wire::on_virtual_time(simulator)), RefCell::default());
    let open = |link: &tagwire_runtime::Link| {
        Ok(Line { wire: &wire, sent: &sent, is_right: baud.is_none_or(|own| own == link.baud) })
    };
    (search.run(open, |_| {}).unwrap(), wire.into_inner().now(), sent.into_inner())
}

fn names(found: &Found) -> Vec<String> {
    found.matches.iter().map(|own| format!("{} {}", own.model.name(), own.model.framing())).collect()
}

#[test]
fn every_reader_is_found_and_at_its_usual_speed_within_five_seconds() {
    let (serial, models) = (Search::built_in().unwrap(), all_models());
    for model in &models {
        let is_tcp = model.framing() == "tcp";
        let own =
            if ["rf385", "uhf880"].contains(&model.name()) { vec!["rf385", "uhf880"] } else { vec![model.name()] };
        let expected = Vec::from_iter(own.iter().map(|name| format!("{name} {}", model.framing())));
        for baud in [Some(model.link().baud), Some(38_400), None].into_iter().filter(|baud| baud.is_none() || !is_tcp) {
            let how = baud.map_or(serial.clone().over_tcp(), |_| serial.clone());
            let (found, time, sent) = search(&how, Simulator::new(model).with_streaming(false), baud);
            assert_eq!((names(&found), found.matches[0].baud), (expected.clone(), baud));
            assert_eq!(found.best().is_some(), expected.len() == 1);
            assert!(baud == Some(38_400) || time < Duration::from_millis(4500), "{expected:?} at {baud:?}: {time:?}");
            assert_eq!(harm(model, &sent), [""; 0]);
        }
    }
}

#[test]
fn a_setting_is_found_out_from_the_reply() {
    let model = dynamic("chafon").with_setting("dialect", "reader288").unwrap();
    let (found, ..) = search(&Search::built_in().unwrap(), Simulator::new(&model), Some(57_600));
    assert_eq!(Vec::from_iter(found.best().unwrap().settings.iter().map(|own| &own.value)), ["reader288"]);
}

#[test]
fn tags_that_come_unasked_tell_the_model_before_anything_is_sent_to_another() {
    let simulator = Simulator::new(&dynamic("rf385")).with_numbered_tags(2).with_streaming(true);
    let (found, _, sent) = search(&Search::built_in().unwrap(), simulator, Some(115_200));
    assert_eq!(found.best().map(|own| own.model.name()), Some("rf385"));
    assert_eq!((found.matches.len(), &sent[..3]), (2, &[0x01, 0x00, 0x10][..]));
}

#[test]
fn a_dead_line_ends_the_search_and_a_users_model_can_be_sought() {
    let own = dynamic("accessible");
    let (found, time, _) = search(&Search::built_in().unwrap(), Simulator::new(&own), Some(1));
    assert!(found.matches.is_empty() && found.bytes_heard == 0 && time < Duration::from_secs(60), "{time:?}");
    let (found, ..) = search(&Search::new([own.clone()]), Simulator::new(&own), Some(4800));
    assert_eq!(found.best().map(|own| own.baud), Some(Some(4800)));
}
