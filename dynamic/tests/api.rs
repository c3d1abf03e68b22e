//! What the command does not reach of the API. Its own tests cover the rest.

use tagwire_dynamic::runtime::blocking::Reader;
use tagwire_dynamic::runtime::client::{Error as ClientError, Part};
use tagwire_dynamic::runtime::{Decoder, Piece, Problem};
use tagwire_dynamic::{
    Content, Definition, Encoder, Error, KeptRecord, Lack, Line, Message, Model, Side, Value, capture, text,
};
use tagwire_sim::{Simulator, Wire};

const NO_FIELDS: [&str; 0] = [];

const DEMO: &str = "
format: 1
name: demo
frames:
  both: [start: {const: A5}, code: u8, length: {type: u8, size_of: payload}, payload: message]
settings:
  has_rssi: bool
events:
  mixed:
    match: {code: 0xE0}
    fields:
      - mode: {values: {slow: 0, fast: 1}}
      - other_mode: {values: {slow: 0, fast: 1}}
      - on: bool
      - gain: {type: u8, none: 0xFF}
      - ports: {count: 2, fields: [power: i8]}
      - target: {choice: {any: {const: FF}, one: u8}}
      - name: text
  seen:
    match: {code: 0xE1}
    fields: [rssi: {type: i8, if: settings.has_rssi}]
";

fn demo() -> Model {
    Model::new(&Definition::parse("demo.yaml", DEMO).unwrap())
}

fn read(model: &Model, mut bytes: &[u8]) -> Result<Message<'static>, Option<Lack>> {
    let mut decoder = Decoder::new(model.clone(), Side::Reader);
    let Some(Piece::Frame(frame)) = decoder.next(&mut bytes) else { panic!("no frame") };
    match model.decode_frame(Side::Reader, 0, &frame).content {
        Content::Message(message) => Ok(message.into_owned()),
        Content::Unknown(unknown) => Err(unknown.lack()),
        Content::Noise(damage) => panic!("{damage}"),
    }
}

#[test]
fn values_are_found_by_their_dotted_names() {
    let message = read(&demo(), b"\xA5\xE0\x09\x01\x07\x01\xFF\x14\xFE\x03hi").unwrap();
    let expected = [
        ("mode", Value::Name("fast")),
        ("other_mode", Value::Number(7)),
        ("on", Value::Bool(true)),
        ("gain", Value::None),
        ("ports.1.power", Value::Number(-2)),
        ("target.one", Value::Number(3)),
        ("name", Value::Text("hi")),
    ];
    for (path, value) in expected {
        assert_eq!(message.get(path), Some(value), "{path}");
    }
    assert_eq!(["ports.2.power", "target.any", "on.off", ""].map(|path| message.get(path)), [const { None }; 4]);
}

#[test]
fn a_frame_says_which_setting_it_lacks() {
    let frame = [0xA5, 0xE1, 0x01, 0xC4];
    assert_eq!(read(&demo(), &frame).unwrap_err(), Some(Lack::Setting("has_rssi".to_owned())));
    let stated = demo().with_setting("has_rssi", "true").unwrap();
    assert_eq!(read(&stated, &frame).unwrap().get("rssi"), Some(Value::Number(-60)));
}

#[test]
fn a_request_goes_only_with_its_own_model() {
    let (mm, m100) = (Model::open("mm").unwrap(), Model::open("m100").unwrap());
    let request = mm.request("get_power", NO_FIELDS).unwrap();
    let addressed = mm.clone().with_address(5).unwrap();
    assert_eq!(addressed.encode(&request).unwrap(), [0x7C, 0x05, 0x00, 0x50, 0x00, 0x00, 0x2F]);

    for other in [m100.clone(), demo()] {
        assert_eq!(other.encode(&request).unwrap_err().problem, Problem::OtherModel);
        assert!(matches!(Encoder::new(other.after(&request)).request(&request), Err(Error::Codec(_))));
    }
    let mut reader = Reader::new(m100.clone(), Wire::on_virtual_time(Simulator::new(&m100)));
    let outcome = reader.send(&request).and_then(|mut answer| answer.next_part().map(drop));
    assert!(matches!(outcome, Err(ClientError::Encode(error)) if error.problem == Problem::OtherModel));
}

#[test]
fn a_reader_gives_back_what_was_set() {
    let model = Model::open("mm").unwrap();
    let mut reader = Reader::new(model.clone(), Wire::on_virtual_time(Simulator::new(&model)));
    let mut ask = |command, fields: &[&str]| {
        let request = model.request(command, fields).unwrap();
        match reader.send(&request).unwrap().next_part().unwrap() {
            Some(Part::Reply(Some(reply))) => reply.into_owned(),
            other => panic!("{other:?}"),
        }
    };
    ask("set_power", &["power=17dBm"]);
    assert_eq!(ask("get_power", &[]).get("power"), Some(Value::Number(17)));
}

#[test]
fn a_header_that_is_no_object_is_not_taken_for_the_default() {
    let line = r#"{"kind": "request", "name": "get_power", "header": "address=5"}"#;
    let error = Encoder::new(Model::open("mm").unwrap()).line(line).unwrap_err();
    assert_eq!(error.to_string(), "`header` is not an object");
}

#[test]
fn counts_have_their_plural() {
    let counts =
        [(1, "reply"), (2, "reply"), (2, "key"), (0, "byte")].map(|(number, thing)| text::count(number, thing));
    assert_eq!(counts, ["1 reply", "2 replies", "2 keys", "0 bytes"]);
}

#[test]
fn a_late_answer_is_explained_and_kept_with_its_own_request() {
    let yaml = "
format: 1
name: numbered
frames:
  both: [start: {const: A5}, id: {type: u8, sequence: 1..=9}, code: u8, length: {type: u8, size_of: payload}, payload: message]
commands:
  read: {match: {code: 1}, request: [size: u8], reply: [data: {type: bytes, size: request.size}, rest: bytes]}
";
    let capture = "> A5 01 01 01 01\n> A5 02 01 01 02\n< A5 01 01 03 AA BB CC";
    let mut last = None;
    let model = Model::new(&Definition::parse("numbered.yaml", yaml).unwrap());
    let each = |line: Line| {
        if let Line::Record(record) = line {
            last = Some((record.explain(), KeptRecord::of(&record)));
        }
        Ok::<_, capture::Error>(())
    };
    model.decode(capture::Capture::new(capture.as_bytes(), None), each).unwrap();
    let (rows, kept) = last.unwrap();
    assert_eq!(rows.iter().find(|row| row.name == "data").map(|row| row.value.as_str()), Some("AA"));
    assert_eq!(kept.read(|record| record.explain()), rows);
}
