//! Replies and refusals.

use std::sync::mpsc;

use tagwire_codegen::Definition;
use tagwire_codegen::interpret::{Interpreter, zero_value};
use tagwire_codegen::ir::*;
use tagwire_codegen::literal::bytes;
use tagwire_sim::{Password, Simulator, Tag};

use crate::host::Host;
use crate::variants;

/// The workspace's small definitions, which use what no built-in model does.
fn other_definitions() -> Vec<(String, Interpreter)> {
    let mut all = Vec::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/definitions")).unwrap() {
        let path = entry.unwrap().path();
        // One of its items has an `if` that no example and no default meets.
        if path.ends_with("hostile_names.yaml") {
            continue;
        }
        let definition = Definition::load(path).unwrap();
        for framing in &definition.model().framings {
            let mut engine = Interpreter::new(definition.model().clone());
            engine.use_framing(&framing.name).unwrap();
            all.push((format!("{} {}", definition.name(), framing.name), engine));
        }
    }
    all
}

#[test]
fn every_command_gets_its_own_answer() {
    for (name, engine) in variants().into_iter().chain(other_definitions()) {
        let model = engine.model().clone();
        for (index, command) in model.commands.with_ids() {
            let frames = model.examples.iter().flat_map(|example| &example.frames);
            let shown =
                frames.filter_map(|frame| frame.message.as_ref()).find(|(message, _)| *message == command.request);
            let zero = || {
                Value::Many(model.body(command.request).fields.iter().map(|field| zero_value(&model, field)).collect())
            };
            let mut request = shown.map_or_else(zero, |(_, value)| value.clone());

            // The tag that the request names is in the field and has its password, and an upload is under way.
            let mut host = Host::with(engine.clone(), 2);
            let picks = &model.simulation.commands[index].picks;
            let epc = picks.iter().find_map(|pick| Value::at(request.many(), &pick.by)?.bytes());
            let mut tags = epc.and_then(Tag::new).map_or(host.simulator.tags().to_vec(), |tag| vec![tag]);
            if let Some(path) = &model.simulation.commands[index].password {
                let (fields, mut values) = (&model.request_body(index).fields, request.many().to_vec());
                let is_number = model.field_at(fields, path).ty.number().is_some();
                if Value::at(&values, path).is_some() {
                    let one = if is_number { Value::Number(1) } else { Value::Bytes(vec![0, 0, 0, 1].into()) };
                    put(&model, fields, &mut values, path, one);
                    let keyed = |tag: Tag| tag.with_password(Password::Access, 1).with_password(Password::Kill, 1);
                    (request, tags) = (Value::Many(values), tags.into_iter().map(keyed).collect());
                }
            }
            *host.simulator.tags_mut() = tags;
            if let Some(upload) = &model.upload {
                let mut chunk = upload.request.value.many().to_vec();
                chunk[upload.data] = Value::Bytes(vec![1].into());
                let chunk = Value::Many(chunk);
                let first = host.encode(upload.request.command, &chunk);
                host.send(&first);
                if upload.request.command == index {
                    request = chunk;
                }
            }

            let request = host.encode(index, &request);
            let answer = host.send(&request);
            let mut messages: Vec<_> = host.decode(&answer).iter().map(|decoded| decoded.message).collect();
            messages.retain(|message| model.messages[*message].role != Some(EventRole::Ack));
            let context = format!("{name} {}: {:?}", command.name, host.show(&answer));
            match command.end {
                End::Reply(reply) => assert_eq!(messages.pop(), Some(reply), "{context}"),
                _ => assert_eq!(messages.is_empty(), command.item.is_none(), "{context}"),
            }
            assert!(messages.iter().all(|message| Some(*message) == command.item), "{context}");
        }
    }
}

#[test]
fn every_model_refuses_a_payload_or_a_code_that_it_lacks() {
    for (name, engine) in variants() {
        let model = engine.model().clone();
        let (index, command) = model
            .commands
            .with_ids()
            .find(|(_, one)| one.name.starts_with("get_") && model.body(one.request).options.is_none())
            .unwrap();
        let known = engine.header(command.request, None, &Value::Absent);
        let mut unknown = known;
        model.messages[command.request].header.fields.iter().for_each(|fixed| unknown[fixed.field] = 0x6D);
        // A refusal that only repeats an unknown code can't be decoded, so its bytes are checked below.
        for header in [known].into_iter().chain((model.name != "r2000").then_some(unknown)) {
            let mut host = Host::with(engine.clone(), 0);
            let answer = host
                .send(&engine.encode_payload(tagwire_runtime::Side::Host, LayoutSet::ALL, &header, &[9; 40]).unwrap());
            if header == known {
                host.engine.sent(index, header, &Value::Absent);
            }
            let kinds: Vec<_> = host.decode(&answer).iter().map(|one| model.messages[one.message].kind).collect();
            assert_eq!(kinds, [Kind::Error], "{name}");
        }
    }
}

#[test]
fn refusals_are_the_models_own() {
    Host::new("chafon", 0).expect("set_power power=31", "failure status=bad_parameter");
    Host::new("r2000", 0).expect("set_antenna antenna=8", "failure status=bad_parameter");
    Host::new("rf385", 0).expect("set_power power=28", "nak reason=bad_parameter");
    Host::new("uhf880", 0).expect("set_power power=28", "nak reason=unspecified");
    Host::new("mm", 1).expect("read_tag bank=4 start=0 words=1", "failure");
    assert_eq!(Host::new("r2000", 0).send_hex("A0 03 01 6D EF"), "A0 04 01 6D 11 DD");
    // The sum of kind, code, length and payload is 0x118.
    assert_eq!(Host::new("m100", 0).send_hex("BB 00 6D 00 00 6D 7E"), "BB 01 FF 00 01 17 18 7E");
}

#[test]
fn a_wrong_checksum_is_refused_once_or_ignored() {
    for (model, request, refusals) in [
        ("rf385", "get_version", &["nak error reason=bad_crc"][..]),
        ("chafon", "get_info", &["not_understood error"]),
        ("r2000", "get_version", &[]),
    ] {
        let mut host = Host::new(model, 0);
        let mut damaged = host.request(request);
        *damaged.last_mut().unwrap() ^= 1;
        let answer = host.send(&damaged);
        assert_eq!(host.show(&answer), refusals);
        host.expect(request, "reply");
    }
}

#[test]
fn a_request_is_found_in_pieces_and_behind_a_false_start() {
    let mut host = Host::new("r2000", 0);
    let request = host.request("get_version");
    let answer: Vec<_> = request.iter().flat_map(|byte| host.send(&[*byte])).collect();
    assert_eq!(host.decode(&answer).len(), 1);
    assert_eq!(host.send(&[&[0xA0, 0xF0], &request[..]].concat()), b"");
    assert_eq!(host.listen(600), answer);
}

#[test]
fn a_reader_with_an_address_ignores_others() {
    let mut host = Host::new("r2000", 0);
    host.simulator = Simulator::new(host.engine.clone()).with_address(7).unwrap();
    for (asked, speaker) in [(7, Some(7)), (8, None), (0xFF, Some(7))] {
        host.engine.set_address(asked).unwrap();
        let request = host.request("get_version");
        assert_eq!(host.send(&request).get(2).copied(), speaker);
    }
}

const BARE: &str = "
format: 1
name: bare
frames:
  both: [start: {const: 0xA5}, sequence: u8, code: u8, length: {type: u8, size_of: payload}, payload: message]
commands:
  get_gain: {match: {code: 1}, request: [port: u8], reply: [gain: {type: u8, range: 5..=9}]}
  set_gain: {match: {code: 2}, request: [port: u8, level: {type: u8, range: 5..=9}]}
  sample: {match: {code: 3}, request: [size: u8, signed: bool], reply: [data: {type: bytes, size: request.size},
    signature: {type: u16, if: request.signed}]}
  scan: {match: {code: 4}, reply: {tag: {each: cards, epc: id}, fields: [cards: {count: rest, fields: [id: {type: bytes, size: 4}]}]}}
  dump: {match: {code: 5}, until: {count: frames},
    item: {tag: {each: cards, epc: id}, fields: [frames: u8, cards: {count: rest, fields: [id: {type: bytes, size: 4}]}]}}
errors:
  refused: {match: {code: 0xEE}}
inventory: {round: scan}
";

#[test]
fn a_definition_needs_no_examples_and_no_simulate_keys() {
    let definition = Definition::parse("bare.yaml", BARE).unwrap();
    let mut host = Host::with(Interpreter::new(definition.model().clone()), 2);
    for (request, answer) in [
        ("A5 41 01 01 02", "A5 41 01 01 05"),
        ("A5 42 02 02 02 08", "A5 42 02 00"),
        ("A5 43 01 01 02", "A5 43 01 01 08"),
        ("A5 44 01 01 03", "A5 44 01 01 05"),
        ("A5 45 02 02 02 0A", "A5 45 EE 00"),
        ("A5 46 03 02 03 00", "A5 46 03 03 00 00 00"),
        ("A5 47 03 02 01 01", "A5 47 03 03 00 00 00"),
        ("A5 48 04 00", "A5 48 04 08 00 00 00 01 00 00 00 02"),
        ("A5 48 05 00", "A5 48 05 09 01 00 00 00 01 00 00 00 02"),
        ("A5 49 77 00", "A5 49 EE 00"),
    ] {
        assert_eq!(host.send_hex(request), answer, "{request}");
    }
    let misfit = Simulator::of(&definition).with_tags(Tag::new(&bytes("0102").unwrap())).check_tags().unwrap_err();
    assert_eq!(misfit.to_string(), "no message of bare can report the EPC 0102, of 2 bytes");
}

#[test]
fn wrong_simulate_keys_are_named() {
    for (keys, complaint) in [
        ("{writes: level}", "`writes` and `start`"),
        ("{selects: level}", "`level` is not bytes"),
        ("{sets: {get_gian.gain: level}}", "get_gain"),
        ("{sets: {sample.data: level}}", "differ in type"),
        ("{rounds: level}", "ends in silence"),
        ("{does: burn}", "burn"),
    ] {
        let yaml = BARE.replace("set_gain: {", &format!("set_gain: {{simulate: {keys}, "));
        let text = Definition::parse("bare.yaml", yaml).unwrap_err().to_string();
        assert!(text.contains(complaint), "{text}");
    }
}

/// A host of this definition, and the simulator's warnings.
fn warned_host(yaml: &str) -> (Host, mpsc::Receiver<String>) {
    let definition = Definition::parse("mine.yaml", yaml).unwrap();
    let (mut host, (sender, warnings)) = (Host::with(Interpreter::new(definition.model().clone()), 0), mpsc::channel());
    host.simulator = Simulator::of(&definition).on_warning(move |text| sender.send(text.to_owned()).unwrap());
    (host, warnings)
}

/// A `fixed` frame whose payload begins with 1 is also a `counted` one.
const OVERLAPPING: &str = "
format: 1
name: overlapping
frames:
  host: [code: u8, payload: {type: message, size: 2}]
  reader:
    counted: [code: u8, length: {type: u8, size_of: payload}, payload: message, end: {const: 0D}]
    fixed: [code: u8, payload: {type: message, size: 2}, end: {const: 0D}]
commands:
  write: {match: {code: 6}, request: [value: u16], reply: {match: {layout: fixed}, fields: [value: u16]}}
";

#[test]
fn a_reply_that_would_be_misread_keeps_its_values_and_is_told() {
    let (mut host, warnings) = warned_host(OVERLAPPING);
    assert_eq!(host.send_hex("06 00 07"), "06 00 07 0D");
    assert_eq!(warnings.try_recv().ok(), None);
    assert_eq!(host.send_hex("06 01 07"), "06 01 07 0D");
    assert!(warnings.try_recv().unwrap().contains("in the layout `counted` with the payload [07]"));
}

#[test]
fn a_reply_takes_another_layout_where_the_first_would_be_misread() {
    let (mut host, warnings) = warned_host(
        "
format: 1
name: escaping
frames:
  host: [code: u8, payload: {type: message, size: 2}]
  reader:
    ack: [start: {const: 06 01}]
    plain: [code: u8, payload: {type: message, size: 2}, end: {const: 0D}]
    long: [start: {const: FF FF FF}, code: u8, payload: {type: message, size: 2}]
commands:
  write: {match: {code: 6}, request: [value: u16], reply: [value: u16]}
",
    );
    assert_eq!(host.send_hex("06 00 07"), "06 00 07 0D");
    assert_eq!(host.send_hex("06 01 07"), "FF FF FF 06 01 07");
    assert_eq!(warnings.try_recv().ok(), None);
}

#[test]
fn a_reply_is_not_left_empty_where_that_is_no_frame() {
    let (mut host, warnings) = warned_host(
        "
format: 1
name: lines
frames: {max: 16, both: [payload: message, end: {const: 0D}]}
commands:
  version: {request: [code: {type: text, const: V}], reply: [version: text]}
  dump: {request: [code: {type: text, const: D}, size: u8], reply: [data: {type: bytes, size: request.size}]}
errors:
  refused: {fields: [code: {type: text, const: ERR}]}
",
    );
    assert_eq!(host.call("version"), ["version reply version=0"]);
    assert_eq!(warnings.try_recv().ok(), None);
    assert_eq!(host.call("dump size=99"), ["refused error"]);
    assert!(warnings.try_recv().unwrap().contains("can't make its reply for `dump`"));
}
