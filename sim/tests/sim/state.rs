//! What the reader and its tags remember.

use std::sync::mpsc;

use tagwire_dynamic::Model;
use tagwire_runtime::blocking::Reader;
use tagwire_sim::{Simulator, Wire};

use crate::engine;
use crate::host::Host;

const SECOND: &str = "E20000000000000000000002";

#[test]
fn every_setter_has_something_to_store_for_its_getter() {
    for name in tagwire_codegen::built_in_models() {
        let engine = engine(name);
        for (command, does) in engine.model().commands.iter().zip(&engine.model().simulation.commands) {
            let has_getter =
                command.name.strip_prefix("set_").is_some_and(|x| engine.command(&format!("get_{x}")).is_ok());
            assert!(!has_getter || !does.stores.is_empty(), "{name} {}", command.name);
        }
    }
}

#[test]
fn getters_show_what_setters_stored() {
    for (model, setters, getter, shown) in [
        ("mm", &["set_power power=17"][..], "get_power", "power=17"),
        ("mm", &["set_hopping_table channels=4,9"], "get_hopping_table", "channels.0=4 channels.1=9"),
        ("mm", &["set_antennas enabled=6", "select_antenna antenna=3"], "get_antennas", "current=3 enabled=6"),
        ("m100", &["set_power power=1234"], "get_power", "power=1234"),
        ("chafon", &["set_power power=11", "set_scan_time scan_time=77"], "get_info", "power=11 scan_time=77"),
        ("r2000", &["set_power power.each=1,2,3,4"], "get_power", "power.each.0=1 power.each.3=4"),
        ("r2000", &["set_power power.each=1,2,3,4", "set_temporary_power power=9"], "get_power", "power.all=9"),
        (
            "r2000",
            &["set_region region=custom spacing=5 channel_count=3 start_khz=900000"],
            "get_region",
            "start_khz=900000",
        ),
        (
            "r2000",
            &["set_epc_match mode=set filter.epc=0102", "set_epc_match mode=clear"],
            "get_epc_match",
            "mode=clear",
        ),
        ("ex10", &["set_gen2 config.session=s2 config.target=b config.rf_mode=7 config.q=4"], "get_gen2", "config.q=4"),
        ("ex10", &["write_section section=region data=ABCD"], "read_section section=region", "data=ABCD"),
        (
            "rf385",
            &["set_power power=-3", "write_eeprom address=1 data=B0"],
            "read_eeprom address=0 length=2",
            "data=FDB0",
        ),
        ("uhf880", &["write_eeprom address=0 data=FE01"], "get_power", "power=-2"),
        (
            "uhf860",
            &["write_eeprom address=3 value=7", "write_eeprom address=4 value=8"],
            "read_eeprom address=3",
            "value=7",
        ),
        ("uhf860", &["configure_gen2 set_initial_q=true initial_q=9"], "configure_gen2 initial_q=2", "initial_q=9"),
    ] {
        let mut host = Host::new(model, 0);
        setters.iter().for_each(|setter| host.expect(setter, "reply"));
        host.expect(getter, shown);
    }
}

#[test]
fn a_refused_setter_stores_nothing() {
    let mut host = Host::new("r2000", 0);
    host.expect("set_antenna antenna=2", "reply");
    host.expect("set_antenna antenna=9", "error");
    host.expect("get_antenna", "antenna=2");
    host.expect("set_epc_match mode=7", "error");
    host.expect("get_epc_match", "reply");
}

#[test]
fn the_chosen_tag_reads_back_what_was_written() {
    for (model, select, naming) in [
        ("mm", format!("set_epc_match epc={SECOND}"), String::new()),
        ("m100", "set_select pointer=124 mask_bits=4 mask=20".to_owned(), String::new()),
        ("r2000", format!("set_epc_match mode=set filter.epc={SECOND}"), String::new()),
        ("uhf860", format!("select_tag tag.pc=0x3000 tag.epc={SECOND}"), String::new()),
        ("ex10", "get_version".to_owned(), format!("tag.pc=0x3000 tag.epc={SECOND} tag.crc=0")),
        ("chafon", "get_info".to_owned(), format!("tag.by_epc.epc={SECOND}")),
        (
            "chafon",
            "get_info".to_owned(),
            "tag=by_mask filter.mask.bank=epc filter.mask.pointer=120 filter.mask.length=8 filter.mask.data=02"
                .to_owned(),
        ),
    ] {
        let mut host = Host::new(model, 3);
        host.expect(&select, "reply");
        host.expect(&format!("write_tag {naming} bank=user start=1 data=11130D0A"), "write_tag");
        host.expect(&format!("read_tag {naming} bank=user start=0 words=4"), "data=000011130D0A0000");
        host.expect(&format!("read_tag {naming} bank=epc start=1 words=7"), &format!("data=3000{SECOND}"));
        host.expect(&format!("read_tag {naming} bank=tid start=5 words=2"), "error");
        let written: Vec<_> = host.simulator.tags().iter().map(|tag| tag.bank(3).unwrap()[2]).collect();
        assert_eq!(written, [0, 0x11, 0], "{model}");

        host.expect(&format!("kill_tag {naming} password=1"), "error");
        host.expect(&format!("write_tag {naming} bank=reserved start=0 data=00000001"), "write_tag");
        host.expect(&format!("kill_tag {naming} password=1"), "kill_tag");
        assert_eq!(host.simulator.tags().iter().map(|tag| tag.epc()[11]).collect::<Vec<_>>(), [1, 3], "{model}");
        host.expect(&format!("read_tag {naming} bank=user start=0 words=1"), "error");
    }
}

#[test]
fn a_new_epc_is_reported() {
    let mut host = Host::new("m100", 1);
    host.expect("write_tag bank=epc start=1 data=1000AABBCCDD", "reply");
    host.expect("inventory_single", "pc=4096 epc=AABBCCDD");
    let mut host = Host::new("chafon", 1);
    host.expect("write_epc epc=12345678", "reply");
    host.expect("inventory", "tags.0.epc=12345678");
}

#[test]
fn a_megabyte_arrives_byte_for_byte() {
    let mut random = fastrand::Rng::with_seed(1);
    let image: Vec<u8> = (0..1 << 20).map(|_| random.u8(..)).collect();
    let (sender, finished) = mpsc::channel();
    let simulator = Simulator::new(engine("ex10")).on_upload(move |image| sender.send(image.len()).unwrap());
    let mut reader = Reader::new(Model::from(engine("ex10")), Wire::on_virtual_time(simulator));
    reader.upload(&image, |_| {}).unwrap();
    let simulator = reader.into_transport().into_simulator();
    assert!(simulator.is_upload_finished() && simulator.uploaded() == image);
    assert_eq!(finished.try_iter().collect::<Vec<_>>(), [1 << 20]);
}

#[test]
fn chunks_must_come_in_order() {
    let mut host = Host::new("ex10", 0);
    host.expect("finish_firmware", "bad_image");
    host.expect("write_firmware index=0 data=01", "reply");
    host.expect("write_firmware index=2 data=03", "bad_image");
    assert_eq!((host.simulator.uploaded(), host.simulator.is_upload_finished()), (&[1][..], false));
}

#[test]
fn a_write_succeeds_although_its_example_fails() {
    let answer = Host::new("chafon_cf", 1).call("write_tag bank=user start=0 data=CAFE");
    assert!(answer[0].contains("outcome=done"), "{answer:?}");
}

#[test]
fn options_that_a_setter_leaves_out_stay_as_they_were() {
    let mut host = Host::new("llrp", 0);
    host.call("set_reader_config keepalive.period=1234");
    let shown = host.call("get_reader_config").concat();
    assert!(shown.contains("keepalive.period=1234") && shown.contains("antennas.1.antenna=2"), "{shown}");
}
