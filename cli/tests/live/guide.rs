//! Follows docs/first-tag.md, and the recipe for MQTT in docs/command.md.

use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Command, Stdio};

use tagwire_sim::{Definition, Simulator};

use crate::process::{Running, tagwire};

fn blocks<'p>(page: &'p str, language: &str) -> Vec<&'p str> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// Without the times, which differ from run to run.
fn timeless(text: &str) -> Vec<&str> {
    text.lines().map(|line| line.split_once("Z  ").map_or(line, |(_, rest)| rest)).collect()
}

#[test]
fn the_guide_leads_from_an_unknown_reader_to_a_written_tag() {
    let (guide, folder) = (include_str!("../../../docs/first-tag.md"), tempfile::tempdir().unwrap());
    assert!(guide.contains("tagwire simulate m100 --pty --baud 57600 --tags 2"));
    let server = Simulator::of(&Definition::built_in("m100").unwrap().unwrap())
        .with_numbered_tags(2)
        .open_pty_at(57_600)
        .unwrap();
    let steps: Vec<_> =
        blocks(guide, "console").into_iter().flat_map(|block| block.split("$ tagwire ").skip(1)).collect();
    assert_eq!(steps.len(), guide.matches("\n$ ").count());
    for step in steps {
        let step = step.replace("/dev/ttyUSB0", server.port());
        let (command, shown) = step.split_once('\n').unwrap();
        let ended = Running::start(tagwire(command).current_dir(&folder)).wait();
        let printed = ended.stderr + &ended.stdout;
        let (printed, shown) = (timeless(&printed), timeless(shown));
        // `...` stands for the rest.
        let is_shown = shown.strip_suffix(&["..."]).map_or(printed == shown, |start| printed.starts_with(start));
        assert!(is_shown && (ended.status == Some(0)) != shown[0].starts_with("error"), "{command}: {printed:#?}");
    }
    assert_eq!(server.simulator().tags()[1].bank(3).unwrap()[..4], [0xC0, 0xFF, 0xEE, 0x01]);
}

#[test]
#[ignore = "needs mosquitto and its clients"]
fn the_mqtt_recipe_publishes_each_change() {
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let (folder, own) = (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_BIN_EXE_tagwire")).parent().unwrap());
    let path = format!("{}:{}:/usr/sbin", own.display(), std::env::var("PATH").unwrap());
    let start = |line: &str| {
        let mut shell = Command::new("sh");
        Running::start(shell.args(["-c", line]).env("PATH", &path).current_dir(&folder).stdout(Stdio::piped()))
    };
    std::fs::write(folder.path().join("broker.conf"), format!("listener {port} 127.0.0.1\nallow_anonymous true\n"))
        .unwrap();
    let _broker = start("exec mosquitto -c broker.conf 2> /dev/null");
    let is_up = |_| {
        TcpStream::connect(("127.0.0.1", port))
            .inspect_err(|_| std::thread::sleep(std::time::Duration::from_millis(50)))
            .is_ok()
    };
    assert!((0..600).any(is_up));
    // A lasting session keeps what is published before the subscriber comes back.
    let subscribe = format!("exec mosquitto_sub -h 127.0.0.1 -p {port} -t 'rfid/#' -q 1 -c -i test");
    start(&format!("{subscribe} -E")).wait().success();

    let reader = crate::simulated::serve("mm", ["AAAA", "BBBB leaves=500ms"]);
    let recipe = blocks(include_str!("../../../docs/command.md"), "sh")
        .into_iter()
        .find(|own| own.contains("mosquitto_pub"))
        .unwrap();
    let recipe = recipe.replace("/dev/ttyUSB0", &format!("{} --for 5s", reader.port()));
    start(&recipe.replace("-h BROKER", &format!("-h 127.0.0.1 -p {port}"))).wait().success();
    let heard = start(&format!("{subscribe} -C 3 -W 60")).wait().success();
    assert_eq!(
        [heard.column("epc"), heard.column("change")],
        [["AAAA", "BBBB", "BBBB"], ["arrived", "arrived", "left"]]
    );
}
