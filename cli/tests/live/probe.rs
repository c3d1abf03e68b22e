//! `tagwire probe` and the model `auto`, on ptys that have a speed.

use serde_json::json;
use tagwire_dynamic::Model;
use tagwire_runtime::Protocol;
use tagwire_sim::{Server, Simulator};

use crate::process::run;
use crate::simulated::serve;

fn at(model: &Model, baud: u32) -> Server {
    Simulator::new(model).with_numbered_tags(2).with_streaming(false).open_pty_at(baud).unwrap()
}

#[test]
fn auto_finds_each_serial_reader_at_its_usual_speed_and_at_another() {
    let names = ["mm", "mm_classic", "m100", "chafon", "chafon_cf", "r2000", "ex10", "uhf860", "silion"];
    let mut models = Vec::from(names.map(|name| (name.to_owned(), Model::open(name).unwrap())));
    let (m100, chafon) =
        (models[2].1.clone().with_framing("aa"), models[3].1.clone().with_setting("dialect", "reader288"));
    models.extend(
        [("m100 --framing aa", m100), ("chafon --set dialect=reader288", chafon)]
            .map(|own| (own.0.to_owned(), own.1.unwrap())),
    );
    let find = |words: &str, model: &Model| {
        let usual = model.link().baud;
        for baud in [usual, if usual == 115_200 { 57_600 } else { 115_200 }] {
            let server = at(model, baud);
            let flag = if baud == usual { String::new() } else { format!(" --baud {baud}") };
            let ended = run(&format!("inventory auto --rounds 1 --unique --json --port {}", server.port()));
            let ended = ended.expect(0, &format!("found `{words} --port {}{flag}`", server.port()));
            assert_eq!(ended.column("epc"), ["E20000000000000000000001", "E20000000000000000000002"]);
        }
    };
    // Most of the time is waiting, but loading the models is not, so only a few run at once.
    for some in models.chunks(3) {
        std::thread::scope(|scope| some.iter().for_each(|(words, model)| _ = scope.spawn(|| find(words, model))));
    }
}

#[test]
fn the_wrong_speed_gives_no_answer() {
    let server = at(&Model::open("mm").unwrap(), 57_600);
    run(&format!("call mm get_power --baud 9600 --port {}", server.port())).expect(1, "no answer");
}

#[test]
fn models_that_answer_alike_are_all_named_and_none_is_picked() {
    let server = at(&Model::open("uhf880").unwrap(), 38_400);
    let port = server.port();
    let ended = run(&format!("probe --json --baud 38400 --port {port}")).expect(0, "can't be told apart");
    let command = format!("tagwire inventory rf385 --port {port} --baud 38400");
    assert_eq!(
        ended.json()[0],
        json!({"model": "rf385", "framing": "default", "baud": 38400, "settings": {}, "command_line": command})
    );
    assert_eq!(ended.column("model"), ["rf385", "uhf880"]);
    run(&format!("config auto --baud 38400 --port {port}"))
        .expect(1, &format!("rf385 --port {port} --baud 38400\n  uhf880"));
}

#[test]
fn over_tcp_there_is_no_speed_and_a_greeting_is_enough() {
    let server = serve("llrp", ["E20000000000000000000001"]);
    let ended = run(&format!("probe --json --port {}", server.port())).success();
    assert_eq!((ended.column("model"), ended.json()[0].get("baud")), (vec!["llrp".to_owned()], None));
    let simulator = Simulator::new(&Model::open("ex10").unwrap().with_framing("tcp").unwrap());
    let server = simulator.listen("127.0.0.1:0").unwrap();
    let line = format!("tagwire inventory ex10 --framing tcp --port {}\n", server.port());
    assert_eq!(run(&format!("probe --port {}", server.port())).success().stdout, line);
}

#[test]
fn what_cannot_be_probed_is_said() {
    let server = at(&Model::open("mm").unwrap(), 57_600);
    run(&format!("probe --model r2000 --baud 9600 --port {}", server.port())).expect(1, "no reader answers");
    run("probe").expect(0, "note:");
    run("probe --port sim").expect(2, "needs a model");
    run("encode auto get_power").expect(2, "needs a reader");
    run("inventory auto --passive --port /no/such/port").expect(2, "`--passive` sends nothing");
}
