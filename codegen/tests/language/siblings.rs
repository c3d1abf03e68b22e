//! A file that `extends` another outlives that one's growth.

use std::fs;

use tagwire_codegen::Definition;
use tagwire_codegen::interpret::Interpreter;
use tagwire_runtime::{Framing, Side};

const BASE: &str = "\
format: 1
name: base
frames:
  both: [start: {const: A5}, code: u8, length: {type: u8, size_of: payload}, payload: message]
types:
  level: u8
  pair: {fields: [low: level, high: level]}
commands:
  scan:
    match: {code: 1}
    reply: {tag: {epc: epc}, fields: [epc: bytes]}
  set_pair:
    match: {code: 2}
    request: pair
    examples: [{source: constructed, request: {bytes: A5 02 02 01 02, fields: {low: 1, high: 2}}}]
";

const REST: &str = "\
errors:
  no_tag:
    match: {code: 0xFF}
    commands: [scan]
    examples: [{source: constructed, bytes: A5 FF 00}]
inventory: {round: scan, empty: [no_tag]}
";

/// The sibling of a base that has gained these commands.
fn sibling(growth: &str, own: &str) -> Result<Definition, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("base.yaml"), format!("{BASE}  {growth}\n{REST}")).unwrap();
    fs::write(folder.path().join("own.yaml"), format!("format: 1\nname: own\nextends: base\n{own}")).unwrap();
    Definition::load(folder.path().join("own.yaml")).map_err(|error| error.to_string())
}

fn commands(definition: &Definition) -> Vec<&str> {
    definition.model().commands.iter().map(|command| command.name.as_str()).collect()
}

/// What a frame is without its request.
fn title(definition: &Definition, from: Side, bytes: &[u8]) -> Option<String> {
    let engine = Interpreter::new(definition.model().clone());
    let frame = engine.split(from, bytes, &mut [], true).unwrap().frame(bytes, &[]);
    Some(engine.model().messages[engine.decode(from, &frame).ok()?.message].title())
}

#[test]
fn its_own_command_keeps_its_frames_whatever_the_base_gains() {
    let example = "examples: [{source: constructed, request: {bytes: A5 60 00, fields: {data: ''}}}]";
    let general = format!("request: [data: bytes], {example}");
    for (marker, request) in [("false", ""), ("true", ""), ("false", &general), ("true", "request: [data: bytes]")] {
        let growth = format!("read_gpio: {{match: {{code: 0x60}}, yields: {marker}, reply: [pins: u8]}}");
        let own = format!("commands: {{gpio: {{match: {{code: 0x60}}, reply: [levels: u8], {request}}}}}");
        let made = sibling(&growth, &own).unwrap();
        assert_eq!(title(&made, Side::Host, &[0xA5, 0x60, 0]).unwrap(), "gpio request", "{own}");
        assert_eq!(title(&made, Side::Reader, &[0xA5, 0x60, 1, 7]).unwrap(), "gpio reply", "{own}");
        assert!(made.model().left_out[0].starts_with("`commands.read_gpio` is not inherited"));
    }
}

#[test]
fn a_general_command_of_its_own_leaves_an_older_specific_one_its_frames() {
    let made = sibling("", "commands: {raw: {match: {code: 2}, request: [data: bytes]}}").unwrap();
    assert_eq!(title(&made, Side::Host, &[0xA5, 2, 2, 1, 2]).unwrap(), "set_pair request");
    assert_eq!(title(&made, Side::Host, &[0xA5, 2, 1, 1]).unwrap(), "raw request");
}

#[test]
fn a_more_specific_command_of_its_own_takes_an_inherited_example() {
    let made = sibling("", "commands: {one_two: {match: {code: 2}, request: [both: {const: 01 02}]}}").unwrap();
    assert_eq!(commands(&made), ["scan", "set_pair", "one_two"]);
    assert_eq!(title(&made, Side::Host, &[0xA5, 2, 2, 1, 2]).unwrap(), "one_two request");
}

#[test]
fn a_new_command_goes_where_its_name_type_or_frame_is_taken() {
    let growth = "gpio: {match: {code: 0x60}, yields: true, request: [levels: pair]}";
    for own in [
        "types: {gpio: {values: {a: 1}}}\nevents: {pin: {match: {code: 9}, fields: [pin: gpio]}}",
        "examples: [{source: constructed, from: host, bytes: A5 60 02 01 02}]",
        "without: [types.pair]",
    ] {
        assert!(!commands(&sibling(growth, own).unwrap()).contains(&"gpio"), "{own}");
    }
}

#[test]
fn without_drops_what_depends_on_the_thing_dropped() {
    assert_eq!(commands(&sibling("", "without: types.level").unwrap()), ["scan"]);

    let made = sibling("", "without: commands.scan").unwrap();
    assert_eq!((commands(&made), made.model().inventory.round.len()), (vec!["set_pair"], 0));

    let inventory = sibling("", "without: errors").unwrap().model().inventory.clone();
    assert_eq!((inventory.round.len(), inventory.empty.len()), (1, 0));

    let made = sibling("", "without: types.level\ntypes: {level: i8}").unwrap();
    assert_eq!(commands(&made), ["scan", "set_pair"]);
}

#[test]
fn mistakes_are_still_mistakes() {
    for (growth, own, told) in [
        ("", "types: {level: u16}", "base.yaml:15"),
        ("", "without: types.level\ncommands: {dim: {match: {code: 3}, request: [to: level]}}", "own.yaml:5"),
        ("dim: {match: {code: 3}, yields: true, request: [to: u7]}", "", "there is no type `u7`"),
        ("", "commands: {a: {match: {code: 3}}, b: {match: {code: 3}}}", "T13"),
    ] {
        let report = sibling(growth, own).unwrap_err();
        assert!(report.contains(told), "{report}");
    }
}

#[test]
fn an_answer_keeps_its_name_when_a_similar_one_is_added() {
    for similar in [
        "set_three: {match: {code: 2}, yields: true, request: [value: u24]}",
        "set_other: {match: {code: 3}, reply: {match: {code: [3, 2]}}}",
    ] {
        let made = sibling(similar, "").unwrap();
        assert_eq!(title(&made, Side::Reader, &[0xA5, 2, 0]).unwrap(), "set_pair reply", "{similar}");
    }
    let made = sibling("set_three: {match: {code: 2}, request: [value: u24]}", "").unwrap();
    assert_eq!(title(&made, Side::Reader, &[0xA5, 2, 0]), None);
}

#[test]
fn a_replaced_type_that_cannot_lend_or_borrow_bits_keeps_its_own() {
    for types in ["{rssi: i8}", "{antenna: {values: {first: 0, second: 1, third: 2, fourth: 3}}}"] {
        let own =
            Definition::parse("own.yaml", format!("format: 1\nname: own\nextends: r2000\ntypes: {types}")).unwrap();
        assert!(own.model().left_out.iter().any(|part| part.contains(".lends`")), "{types}");
    }
}

#[test]
fn a_sibling_can_change_a_settings_default() {
    let settings = "{dialect: {values: {reader18: 0, reader288: 1}, default: reader288}}";
    let own = Definition::parse("own.yaml", format!("format: 1\nname: own\nextends: chafon\nsettings: {settings}"));
    assert_eq!(own.unwrap().model().left_out, [""; 0]);
}

#[test]
fn a_sibling_inherits_tag_access_and_configuration() {
    let own = Definition::parse("own.yaml", "format: 1\nname: own\nextends: r2000\n").unwrap();
    assert!(own.model().access.is_some() && own.model().config.power.is_some());
    assert_eq!(own.model().left_out, [""; 0]);
}

#[test]
fn a_sibling_can_replace_or_drop_what_the_procedures_use() {
    let replaced =
        |command: &str, code: u8| format!("commands: {{{command}: {{match: {{code: {code}}}, request: [own: u8]}}}}");
    // With whether tag access and the power are left.
    for (base, change, left) in [
        ("r2000", "without: commands.read_tag".to_owned(), (false, true)),
        ("r2000", "without: commands.set_epc_match".to_owned(), (true, true)),
        ("r2000", "without: commands.get_power".to_owned(), (true, false)),
        ("r2000", replaced("write_tag", 0x82), (true, true)),
        ("r2000", replaced("set_epc_match", 0x85), (true, true)),
        ("r2000", replaced("get_power", 0x77), (true, false)),
        ("mm", "without: commands.get_power".to_owned(), (true, false)),
        ("m100", "without: commands.lock_tag".to_owned(), (true, true)),
    ] {
        let made = Definition::parse("own.yaml", format!("format: 1\nname: own\nextends: {base}\n{change}"));
        let own = made.unwrap_or_else(|error| panic!("{base}, {change}: {error}"));
        assert_eq!((own.model().access.is_some(), own.model().config.power.is_some()), left, "{base}, {change}");
    }
}
