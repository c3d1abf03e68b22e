//! What serde makes of messages and tag reads, and what it takes. Each expected value is written out from the format.

use serde_json::{from_str, json, to_string};
use tagwire_mm::{MemoryBank, Model, SetPower, WriteTag, owned};
use tagwire_runtime::{Codec, Compact, Dbm, Epc, Rssi, TagRead};
use tagwire_tests::definitions::every_field;

fn refusal<T: serde::de::DeserializeOwned + std::fmt::Debug>(json: &str) -> String {
    from_str::<T>(json).unwrap_err().to_string().split(" at line").next().unwrap().to_owned()
}

fn read() -> TagRead {
    let mut read = TagRead::new(Epc::new(&[0xE2, 0x0A]).unwrap());
    (read.pc, read.rssi, read.antenna) = (Some(0x0800), Some(Rssi::Dbm(-55)), Some(2));
    read
}

#[test]
fn a_tag_read_is_a_line_of_the_command() {
    let line = r#"{"epc":"E20A","pc":2048,"rssi":-55,"rssi_unit":"dBm","antenna":2}"#;
    assert_eq!(to_string(&read()).unwrap(), line);
    assert_eq!(from_str::<TagRead>(&line.replace('{', r#"{"time":"2026-03-01T10:15:02.120Z","#)).unwrap(), read());

    let mut raw = read();
    (raw.rssi, raw.rssi_dbm) = (Some(Rssi::Raw(-513)), Some(Dbm::from_hundredths(-5129)));
    (raw.frequency_khz, raw.has_bad_crc) = (Some(865_700), true);
    for read in [read(), raw, TagRead::default()] {
        assert_eq!(from_str::<TagRead>(&to_string(&read).unwrap()).unwrap(), read);
        assert_eq!(postcard::from_bytes::<TagRead>(&postcard::to_stdvec(&read).unwrap()).unwrap(), read);
        assert_eq!(postcard::from_bytes(&postcard::to_stdvec(&Compact(read)).unwrap()), Ok(Compact(read)));
    }
    assert_eq!(refusal::<TagRead>(r#"{"pc":1}"#), "missing field `epc`");
    assert_eq!(refusal::<TagRead>(r#"{"epc":"00","antenna":256}"#), "`antenna` can't be 256");
}

#[test]
fn compact_has_bytes_and_numbers_and_the_usual_form_keeps_its_text() {
    // Postcard has lengths before bytes, a flag before an option, varints, and signed numbers in zigzag.
    let compact = [2, 0xE2, 0x0A, 1, 0x80, 0x10, 1, 109, 1, 0, 1, 2, 0, 0];
    assert_eq!(postcard::to_stdvec(&Compact(read())).unwrap(), compact);
    let request = WriteTag { password: 1, bank: MemoryBank::USER, start: 2, data: &[0xAB, 0xCD] };
    assert_eq!(postcard::to_stdvec(&Compact(request)).unwrap(), [1, 3, 2, 2, 0xAB, 0xCD]);
    assert_eq!(postcard::to_stdvec(&request).unwrap(), b"\x01\x04user\x02\x04ABCD");

    // What the first release stored has no unit.
    let stored: TagRead = postcard::from_bytes(b"\x02\x03epc\x04E20A\x04rssi\x6D").unwrap();
    assert_eq!((stored.epc, stored.rssi), (read().epc, Some(Rssi::Raw(-55))));
}

#[test]
fn compact_tells_an_absent_value_from_an_empty_one_in_any_format() {
    let values = vec![None, Some(None), Some(Some(5_u16))];
    assert_eq!(to_string(&Compact(&values)).unwrap(), "[[],[[]],[[5]]]");
    assert_eq!(postcard::to_stdvec(&Compact(&values)).unwrap(), [3, 0, 1, 0, 1, 1, 5]);
    assert_eq!(from_str::<Compact<Vec<_>>>("[[],[[]],[[5]]]").unwrap(), Compact(values));
    assert!(postcard::from_bytes::<Compact<Option<u8>>>(&[2, 1, 1]).is_err());
}

#[test]
fn a_struct_without_fields_is_null_and_comes_back_from_that() {
    use tagwire_runtime::ser::{Form, Take};
    assert_eq!(to_string(&owned::GetPower).unwrap(), "null");
    // An optional field that is absent is left out, so this is one that is there.
    assert_eq!(<Option<_> as Take>::take(Form::SHOWN, json!(null)).unwrap(), Some(owned::GetPower));
}

#[test]
fn without_names_a_struct_that_can_lack_fields_is_refused() {
    let stored = postcard::to_stdvec(&every_field::Conditions::default()).unwrap();
    assert_eq!(postcard::from_bytes::<every_field::owned::Conditions>(&stored), Err(postcard::Error::SerdeDeCustom));
}

#[test]
fn a_request_from_json_is_sent_with_its_defaults() {
    let request: owned::Request = from_str(r#"{"write_tag": {"bank": "user", "start": 2, "data": "ab CD"}}"#).unwrap();
    let typed = WriteTag { password: 0, bank: MemoryBank::USER, start: 2, data: &[0xAB, 0xCD] };
    assert_eq!(request.borrowed(), typed.into());
    assert!(Model::new().encode(&request.borrowed(), &mut [0; 64]).is_ok());
    for json in [r#"{"get_power": {}}"#, r#"{"get_power": null}"#] {
        assert_eq!(from_str::<owned::Request>(json).unwrap(), owned::Request::GetPower(tagwire_mm::GetPower));
    }
    assert_eq!(serde_json::from_value::<MemoryBank>(json!(3)).unwrap(), MemoryBank::USER);
}

#[test]
fn a_mistake_in_json_is_named() {
    assert_eq!(refusal::<SetPower>("{}"), "missing field `power`");
    assert_eq!(refusal::<SetPower>(r#"{"powr": 1}"#), "unknown field `powr`, expected `power`");
    assert_eq!(refusal::<SetPower>(r#"{"power": 1, "power": 2}"#), "duplicate field `power`");
    assert_eq!(refusal::<MemoryBank>("256"), "invalid value: integer `256`, expected a name or a u8");
    assert_eq!(refusal::<owned::WriteTag>(r#"{"data": "ABC"}"#), "the last byte has only one hex digit");
    assert!(refusal::<owned::Request>(r#"{"fly": {}}"#).starts_with("unknown variant `fly`, expected one of"));
}

#[test]
fn an_epc_and_a_coded_value_are_read_from_text() {
    let told = |error: tagwire_runtime::ParseError| error.to_string();
    let epc = |text: &str| text.parse::<Epc>().map(|epc| epc.to_vec()).map_err(told);
    assert_eq!(epc("e2 0A"), Ok(vec![0xE2, 0x0A]));
    assert_eq!(epc(&"00".repeat(66)), Ok(vec![0; 66]));
    assert_eq!(epc(&"00".repeat(67)).unwrap_err(), "there is room for 66 bytes at most");
    assert_eq!(epc("E2é0").unwrap_err(), "character 3 is no hex digit");
    assert_eq!(epc("E 2").unwrap_err(), "character 2 is no hex digit");

    let bank = |text: &str| text.parse::<MemoryBank>().map(|bank| bank.0).map_err(told);
    assert_eq!(["tid", " TID\n", "2", "0x02", "200"].map(bank), [2, 2, 2, 2, 200].map(Ok));
    for wrong in ["tids", "256", "-1", "", "0x"] {
        assert_eq!(
            bank(wrong).unwrap_err(),
            "expected `reserved`, `epc`, `tid`, `user`, or a number that fits in a u8"
        );
    }
}
