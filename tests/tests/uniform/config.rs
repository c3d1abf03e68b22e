//! A change of the configuration changes what is named, and nothing else.

use tagwire_dynamic::Model;
use tagwire_dynamic::config::{Configuration, Wishes};
use tagwire_runtime::Dbm;
use tagwire_runtime::blocking::Reader;
use tagwire_runtime::client::Error;
use tagwire_runtime::config::{Configure, Lasts};

use crate::bench::{Bench, bytes, dynamic, generated};
use crate::on_models;

const NO_TAGS: [&str; 0] = [];

/// What `power=21` and `region=europe` send to each simulated reader, by the manuals' layouts.
const SETTERS: [(&str, &str, &str); 10] = [
    ("mm", "7CFFFF510001151F", "7CFFFF530001042E"),
    ("m100", "BB00B600020834F47E", "BB00070001030B7E"),
    ("chafon", "05FF2F15524C", "06FF224E0037A4"),
    ("r2000", "A004FF7615D2", "A006FF78020006DB"),
    ("ex10", "0E003D020108340BB80102083407D000", ""),
    (
        "chafon_cf",
        "CFFF0071190000008004000101038602EE01F43115010400000C000301052122",
        "CFFF00711900000080040001030361006400C80E15010400000C000301052C49",
    ),
    ("silion", "FF15910301083408340208340834030834083404083408340F7A", "FF0197084BB5"),
    ("mm_classic", "7CFFFF81311C150078545D666F7882010A0201001E0A0F0F20020102000200000032FE", ""),
    ("rf385", "010022030000159739", ""),
    ("uhf880", "010022030000159739", "01002203001E013830"),
];

fn has_sent(reader: &mut Reader<impl Configure, Bench>, frame: &str) -> bool {
    std::mem::take(&mut reader.transport_mut().sent).contains(&bytes(frame))
}

fn power_and_region_mean_the_same(name: &str, model: impl Configure) {
    let (_, power, region) = SETTERS.into_iter().find(|own| own.0 == name).unwrap();
    let (mut reader, wanted) = (Bench::reader(name, model, NO_TAGS), Dbm::from_hundredths(2100));
    assert!(reader.set_power(wanted).unwrap().is_written && has_sent(&mut reader, power), "{power}");
    assert_eq!(reader.power().unwrap(), wanted);
    assert!(!reader.set_power(wanted).unwrap().is_written);
    assert!(matches!(reader.set_power(Dbm::from_hundredths(4000)), Err(Error::Unsupported(_))));
    assert!(matches!(reader.set_region("atlantis"), Err(Error::Unsupported(_))));
    if region.is_empty() {
        return assert!(matches!(reader.set_region("europe"), Err(Error::Unsupported(_))));
    }
    reader.transport_mut().sent.clear();
    assert!(reader.set_region("europe").unwrap().is_written && has_sent(&mut reader, region), "{region}");
    for region in reader.model().regions().to_vec() {
        reader.set_region(region).unwrap();
        assert_eq!(reader.region().unwrap(), Some(region));
    }
}

on_models!(power_and_region_mean_the_same: mm m100 chafon r2000 ex10 chafon_cf silion mm_classic rf385 uhf880);

#[test]
fn a_typed_update_keeps_the_other_fields_and_tells_what_it_needs() {
    use generated::mm::{Model, SetBaseParameters, SetChannel, Switch};
    let mut reader = Bench::reader("mm", Model::new(), NO_TAGS);
    let before = reader.transport_mut().call("get_base_parameters");
    let changed = reader.update(|own: &mut SetBaseParameters| own.parameters.buzzer = Switch::OFF).unwrap();
    assert_eq!((changed.is_written, changed.lasts), (true, Lasts::ForGood));
    assert_eq!(reader.transport_mut().call("get_base_parameters"), before.replace("buzzer=on", "buzzer=off"));
    assert_eq!(reader.update(|own: &mut SetChannel| own.channel += 1).unwrap().lasts, Lasts::IfStored);
    assert!(matches!(reader.update(|own: &mut SetChannel| own.channel = 50), Err(Error::Encode(_))));
    assert_eq!(reader.transport_mut().call("get_channel"), "channel=2");
    reader.store_config().unwrap();
    assert_eq!(reader.transport_mut().count("save_settings"), 1);
}

#[test]
fn a_change_that_the_reader_does_not_keep_or_answer_is_an_error() {
    let (get, set, confirmed) =
        ("> 7CFFFF50000036\n< CCFFFF5000011ACB\n", "> 7CFFFF5100011420\n< CCFFFF510000E5\n", "> 7CFFFF50000036\n");
    let outcome = |script: String| {
        let mut reader = Reader::new(generated::mm::Model::new(), tagwire_tests::dialogue::Dialogue::new(&script, 64));
        reader.set_power(Dbm::from_hundredths(2000)).unwrap_err()
    };
    assert!(matches!(outcome([get, set, get].concat()), Error::NotKept { command: "set_power", .. }));
    assert!(matches!(outcome([get, set, confirmed].concat()), Error::SilentAfterChange { command: "set_power", .. }));
}

fn read(reader: &mut Reader<Model, Bench>) -> Configuration {
    let mut configuration = Configuration::new(reader.model());
    reader.read_config(&mut configuration).unwrap();
    assert_eq!(configuration.missing(), []);
    configuration
}

/// Returns the lines of the saved form that are new.
fn change(reader: &mut Reader<Model, Bench>, wishes: &Wishes) -> Vec<String> {
    let before = read(reader);
    before.plan(wishes).unwrap().edits.iter_mut().for_each(|edit| assert!(reader.change(edit).unwrap().is_written));
    let (before, after) = (before.to_yaml(), read(reader).to_yaml());
    let new = after.lines().filter(|line| before.lines().all(|old| old != *line));
    new.map(|line| line.split("   #").next().unwrap().to_owned()).collect()
}

#[test]
fn only_what_is_named_changes_and_a_saved_file_brings_it_back() {
    let cases = [
        ("mm", "read_interval=250ms hopping_table=1,2", "hopping_table: [1, 2]|parameters.read_interval: 250 ms"),
        ("mm_classic", "power=12 ip=10,0,0,7", "power: 12 dBm|network.ip: [10, 0, 0, 7]"),
        ("m100", "power=22.5dBm q=7", "power: 22.50 dBm|query.q: 7"),
        ("chafon", "region=europe scan_time=300ms", "region: europe|info.region.max_channel: 14|info.scan_time: 0.3 s"),
        ("chafon_cf", "buzzer_time=0", "params.buzzer_time: 0 ms"),
        ("r2000", "power.each=10,11,12,13", "power.each: [10 dBm, 11 dBm, 12 dBm, 13 dBm]"),
        ("r2000", "region=etsi region.end_channel=3", "region: europe|region.start_channel: 0|region.end_channel: 3"),
        (
            "r2000",
            "region=custom spacing=200kHz channel_count=4 start_khz=866MHz",
            "region: custom|region.spacing: 200 kHz|region.channel_count: 4|region.start_khz: 866000 kHz",
        ),
        (
            "ex10",
            "antennas.1.enabled=on inventory_duration=2s",
            "general.inventory_duration: 2000 ms|antennas.1.enabled: on",
        ),
        ("ex10", "power=25", "power: 25.00 dBm"),
        ("uhf860", "initial_q=5", "gen2.initial_q: 5"),
        (
            "silion",
            "session=s2 q.fixed.q=3 antennas=[{tx:\t2,rx:\t2}]",
            r#"antennas: [{"tx":2,"rx":2}]|session: s2|q.fixed.q: 3"#,
        ),
        ("rf385", "tag_event_type=line q=84", "tag_event_type: line|q: \"84\""),
        ("uhf880", "listen_time=0102", "listen_time: \"0102\""),
        ("llrp", "keepalive.period=5s", "reader.keepalive.period: 5000 ms"),
    ];
    for (name, words, lines) in cases {
        let model = dynamic(name);
        let (mut reader, file) =
            (Reader::new(model.clone(), Bench::new(&model, NO_TAGS)), tempfile::NamedTempFile::new().unwrap());
        let saved = read(&mut reader).to_yaml();
        std::fs::write(&file, &saved).unwrap();
        let loaded = Wishes::new(&model).with_file(&file).unwrap().with_line(true);
        assert!(read(&mut reader).plan(&loaded).unwrap().edits.is_empty(), "{name}");
        let wishes = Wishes::new(&model).with_words(words.split(' ')).unwrap();
        assert_eq!(change(&mut reader, &wishes).join("|"), lines);
        change(&mut reader, &loaded);
        assert_eq!(read(&mut reader).to_yaml(), saved);
    }
}

#[test]
fn bytes_that_no_name_stands_for_survive_a_change() {
    let section = format!(
        "FF000001 {} C0A80E48 FFFFFF00 0BB8 {} 00004B00 080100 {}",
        "A1".repeat(12),
        "B2".repeat(22),
        "C3".repeat(45)
    );
    let (get, changed) = ("> 02003E00\n< 66003E00", section.replacen("FF000001", "FF000005", 1));
    let script = format!("{get} {section}\n> 66003D00 {changed}\n< 02003D00\n{get} {changed}");
    let mut reader = Reader::new(generated::ex10::Model::new(), tagwire_tests::dialogue::Dialogue::new(&script, 64));
    reader.update(|own: &mut generated::ex10::SetGeneral| own.config.inventory_duration = 5).unwrap();
    reader.into_transport().assert_over();
}

#[test]
fn a_region_is_never_guessed() {
    let refusal = |name: &str, words: &str| {
        let model = dynamic(name);
        let configuration = read(&mut Reader::new(model.clone(), Bench::new(&model, NO_TAGS)));
        let plan = Wishes::new(&model).with_words(words.split(' ')).and_then(|wishes| configuration.plan(&wishes));
        plan.unwrap_err().to_string()
    };
    assert_eq!(
        refusal("r2000", "region=korea"),
        "r2000 lacks this region, or its channels are not known; it has us, europe, china_920"
    );
    let lacking =
        [("m100", "region=2"), ("chafon_cf", "region=japan q=3"), ("chafon", "band=user"), ("uhf880", "region=02")];
    lacking
        .into_iter()
        .for_each(|(name, words)| assert!(refusal(name, words).contains("lacks this region"), "{words}"));
    assert_eq!(refusal("ex10", "region=us"), "ex10 has no `region` that can be read and set");
}
