//! The gateway example, against a simulated reader that goes away and comes back.

#![cfg(unix)]

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use tagwire_runtime::blocking::Reader;
use tagwire_runtime::{Dbm, TagRead};
use tagwire_sim::{Definition, Server, Simulator};

fn lines(stream: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, lines) = channel();
    std::thread::spawn(move || {
        BufReader::new(stream).lines().map_while(Result::ok).try_for_each(|own| sender.send(own))
    });
    lines
}

#[track_caller]
fn await_line(lines: &Receiver<String>, is_wanted: impl Fn(&str) -> bool) -> String {
    let deadline = std::time::Instant::now() + Duration::from_secs(60);
    let next = || lines.recv_timeout(deadline.checked_duration_since(std::time::Instant::now())?).ok();
    std::iter::from_fn(next).find(|line| is_wanted(line)).expect("the line never came")
}

/// It is ended even if the test fails.
struct Gateway(Child);

impl Drop for Gateway {
    fn drop(&mut self) {
        let _ = self.0.kill();
    }
}

fn simulator(model: &str, epc: &str) -> Simulator {
    Simulator::of(&Definition::built_in(model).unwrap().unwrap()).with_tags([epc.parse().unwrap()])
}

fn runs_through(model: &str, serve: impl Fn(Simulator, &std::path::Path) -> (Server, String)) {
    let folder = tempfile::tempdir().unwrap();
    let (server, port) = serve(simulator(model, "AAAA"), folder.path());
    let file = folder.path().join("gateway.yaml");
    let configure =
        |power| std::fs::write(&file, format!("{{model: {model}, port: '{port}', power_dbm: {power}}}")).unwrap();
    configure(20);
    let mut command = Command::new(env!("CARGO_BIN_EXE_gateway"));
    let mut gateway = Gateway(command.arg(&file).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    let (tags, told) = (lines(gateway.0.stdout.take().unwrap()), lines(gateway.0.stderr.take().unwrap()));
    let hears = |epc: &str| {
        let line = await_line(&tags, |line| line.contains(epc));
        assert_eq!(serde_json::from_str::<TagRead>(&line).unwrap().epc, epc.parse().unwrap());
    };
    hears("AAAA");
    await_line(&told, |line| line == "20 dBm: set");

    drop(server);
    await_line(&told, |line| line.starts_with("cannot open"));
    let (server, _) = serve(simulator(model, "BBBB"), folder.path());
    hears("BBBB");

    configure(17);
    await_line(&told, |line| line == "17 dBm: set");
    server.simulator().tags_mut().push("CCCC".parse().unwrap());
    hears("CCCC");

    assert!(Command::new("kill").args(["-INT", &gateway.0.id().to_string()]).status().unwrap().success());
    assert!(gateway.0.wait().unwrap().success());
    let mut reader = Reader::open(tagwire_dynamic::Model::open(model).unwrap(), &port).unwrap();
    assert!(reader.event(Duration::from_millis(300)).unwrap().is_none(), "the reader was left running");
    assert_eq!(reader.power().unwrap(), Dbm::from_hundredths(1700));
}

#[test]
fn on_tcp_with_a_reader_that_streams() {
    let address = std::cell::RefCell::new("127.0.0.1:0".to_owned());
    runs_through("rf385", |simulator, _| {
        let server = simulator.listen(address.borrow().clone()).unwrap();
        let port = server.port().to_owned();
        address.replace(port.replace("tcp://", ""));
        (server, port)
    });
}

#[test]
fn on_a_serial_port_with_a_reader_that_is_asked() {
    runs_through("m100", |simulator, folder| {
        let (server, link) = (simulator.open_pty().unwrap(), folder.join("port"));
        let _ = std::fs::remove_file(&link);
        std::os::unix::fs::symlink(server.port(), &link).unwrap();
        (server, link.display().to_string())
    });
}
