//! YAML as people save it gives the same model, or a message that names the cause.

use tagwire_codegen::Definition;

const PLAIN: &str = "\
format: 1
name: demo
doc: >
  Für Leser
  über 900 MHz.
frames:
  both: [start: {const: 7C}, length: {type: u8, size_of: payload}, payload: message]
commands:
  set:
    request:
      - switch: {values: {off: 0, on: 1, no: 2, yes: 3, null: 4}}
      - first: {type: bytes, size: 2}
      - second: {type: bytes, size: 2}
    examples:
      - source: constructed
        request:
          bytes: 7C 05 02 00 10 1E 10
          fields: {switch: no, first: 0010, second: 1E10}
";

fn rust(yaml: impl AsRef<[u8]>) -> String {
    Definition::parse("demo.yaml", yaml).unwrap().to_rust(Default::default())
}

fn refusal(yaml: impl AsRef<[u8]>) -> String {
    Definition::parse("demo.yaml", yaml).unwrap_err().to_string()
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let expected = rust(PLAIN);
    assert!(expected.contains("Für Leser über 900 MHz.") && expected.contains("const NO:"));
    for end in ["\n", "\r\n", "\r", " \n"] {
        for start in ["", "\u{FEFF}", "---\n", "\u{FEFF}# A comment\n"] {
            let text = format!("{start}{PLAIN}").replace('\n', end);
            let wide = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
            for bytes in [text.clone().into_bytes(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
                assert!(rust(&bytes) == expected, "{start:?} and {end:?}: {:02X?}", &bytes[..4]);
            }
        }
    }
}

#[test]
fn bytes_can_be_pasted_as_manuals_print_them() {
    let expected = rust(PLAIN);
    for printed in [
        "7C050200101E10",
        "7c 05 02 00 10 1e 10",
        "0x7C, 0x05, 0x02, 0x00, 0x10, 0x1E, 0x10",
        "[0x7C, 0x05, 0x02, 0x00, 0x10, 0x1E, 0x10]",
        "7C-05-02-00-10-1E-10",
        "7Ch 05h 02h 00h 10h 1Eh 10h",
        "7C\t05\u{A0}02 0010\n            1E10",
    ] {
        assert!(rust(PLAIN.replace("7C 05 02 00 10 1E 10", printed)) == expected, "{printed}");
    }
}

#[test]
fn what_cannot_be_read_names_its_cause_and_line() {
    let latin: Vec<u8> = PLAIN.chars().map(|letter| letter as u8).collect();
    for (report, cause, place) in [
        (refusal(latin), "not UTF-8", "demo.yaml:4:"),
        (refusal(PLAIN.replace("  set:", "\tset:")), "a tab", "demo.yaml:9:"),
        (refusal(PLAIN.replace("  set:", "\u{A0}\u{A0}set:")), "no-break space", "demo.yaml:9:"),
        (refusal(PLAIN.replace("name: demo", "name:\u{A0}demo")), "no-break space", "demo.yaml:2:"),
        (refusal(PLAIN.replace("format: 1", "format:\u{A0}1")), "no-break space", "demo.yaml:1:"),
        (refusal(format!("```yaml\n{PLAIN}```\n")), "Markdown fence", "demo.yaml:1:"),
        (refusal(PLAIN.replace("name: demo", "name：demo")), "full-width", "demo.yaml:2:"),
        (refusal(PLAIN.replace("size: 2", "size: 0010")), "decimal or hex", "demo.yaml:12:"),
    ] {
        assert!(report.contains(cause) && report.contains(place), "{cause}:\n{report}");
    }
}
