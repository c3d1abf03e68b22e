//! What only a terminal gets: the live table, the question and the progress bar.

use std::fs::File;
use std::io::{Read, Write};

use rustix::fs::{Mode, OFlags};
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{Winsize, tcsetwinsize};

use crate::process::{Running, tagwire};
use crate::script::*;

const ROWS: u16 = 8;
const COLUMNS: u16 = 60;

struct Terminal {
    master: File,
    screen: vt100::Parser,
    running: Running,
}

impl Terminal {
    fn start(words: &str) -> Self {
        let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        fcntl_setfd(&master, FdFlags::CLOEXEC)
            .and_then(|()| grantpt(&master))
            .and_then(|()| unlockpt(&master))
            .unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = rustix::fs::open(ptsname(&master, Vec::new()).unwrap(), flags, Mode::empty()).unwrap();
        tcsetwinsize(&slave, Winsize { ws_row: ROWS, ws_col: COLUMNS, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
        let end = || slave.try_clone().unwrap();
        let running = Running::start(tagwire(words).stdin(end()).stdout(end()).stderr(end()));
        Self { master: master.into(), screen: vt100::Parser::new(ROWS, COLUMNS, 100), running }
    }

    /// Returns false once the command has ended.
    fn read(&mut self) -> bool {
        let mut buffer = [0; 4096];
        let len = self.master.read(&mut buffer).unwrap_or(0);
        self.screen.process(&buffer[..len]);
        len > 0
    }

    fn wait_for(&mut self, text: &str) {
        while !self.screen.screen().contents().contains(text) {
            assert!(self.read(), "no {text:?} in:\n{}", self.screen.screen().contents());
        }
    }

    /// The exit status, and all lines that are on the screen or have scrolled off it.
    fn finish(mut self) -> (Option<i32>, Vec<String>) {
        while self.read() {}
        let screen = self.screen.screen_mut();
        assert!(!screen.hide_cursor() && !screen.alternate_screen() && screen.cursor_position().1 == 0);
        let mut lines: Vec<String> = screen.rows(0, COLUMNS).filter(|row| !row.is_empty()).collect();
        for back in 1.. {
            screen.set_scrollback(back);
            if screen.scrollback() < back {
                break;
            }
            lines.insert(0, screen.rows(0, COLUMNS).next().unwrap());
        }
        (self.running.wait().status, lines)
    }
}

#[test]
fn the_table_fits_the_screen_while_it_lives_and_stays_whole_after_ctrl_c() {
    let reader = Scripted::new(|peer| {
        for tag in (0..10).chain([0, 0]) {
            peer.send(&mm_event(&format!("EE 0{tag}")));
        }
        peer.expect_end();
    });
    let mut terminal = Terminal::start(&format!("inventory mm --passive --port {}", reader.port));
    terminal.wait_for("10 tags, 12 reads; 5 not shown");
    terminal.running.interrupt();
    let (status, lines) = terminal.finish();
    reader.finish();
    let words: Vec<String> =
        lines.iter().map(|line| line.split_whitespace().take(5).collect::<Vec<_>>().join(" ")).collect();
    let mut expected = vec!["EPC COUNT RSSI ANTENNA LAST".to_owned(), "EE00 3 -55 dBm 1".to_owned()];
    expected.extend((1..10).map(|tag| format!("EE0{tag} 1 -55 dBm 1")));
    expected.push("10 tags, 12 reads".to_owned());
    assert_eq!((status, words), (Some(0), expected));
}

#[test]
fn only_a_yes_lets_an_irreversible_command_go() {
    let reader = Scripted::new(|peer| {
        peer.expect("7C FF FF 28 00 05 87 65 43 21 00 09").send(&mm(0xFFFF, 0x28, 0, "00 08 00 AA 01")).expect_end();
    });
    // The reader takes one connection, so the last try fails if an earlier one made it.
    for (answer, status) in [("\n", 1), ("no\n", 1), ("y\n", 0)] {
        let words = format!("call mm kill_tag password=0x87654321 {PATIENT} --port {}", reader.port);
        let mut terminal = Terminal::start(&words);
        terminal.wait_for("[y/N]");
        terminal.master.write_all(answer.as_bytes()).unwrap();
        assert_eq!(terminal.finish().0, Some(status));
    }
    reader.finish();
}

#[test]
fn an_upload_shows_a_bar_and_clears_it() {
    let (_, file) = crate::upload::image(100);
    let (go_on, wait) = std::sync::mpsc::channel();
    let reader = Scripted::new(move |peer| {
        peer.take(105);
        wait.recv().unwrap_or(());
        peer.send("02 00 33 00").expect("03 00 33 FF FF").send("02 00 33 00").expect_end();
    });
    let words = format!("upload ex10 {} --yes {PATIENT} --port {}", file.path().display(), reader.port);
    let mut terminal = Terminal::start(&words);
    terminal.wait_for("0 B of 100 B");
    go_on.send(()).unwrap();
    let (status, lines) = terminal.finish();
    assert_eq!((status, lines.concat().trim()), (Some(0), "uploaded 100 bytes in 1 chunk"));
    reader.finish();
}

#[test]
fn a_kill_names_its_tag_and_waits_for_a_yes() {
    let server = crate::simulated::serve("mm", ["ABCD kill=00000001"]);
    for (answer, status, left) in [("n\n", 1, 1), ("y\n", 0, 0)] {
        let mut terminal =
            Terminal::start(&format!("tag kill mm --password 00000001 {PATIENT} --port {}", server.port()));
        terminal.wait_for("killing the tag ABCD");
        terminal.master.write_all(answer.as_bytes()).unwrap();
        assert_eq!((terminal.finish().0, server.simulator().tags().len()), (Some(status), left));
    }
}

#[test]
fn probing_shows_its_progress_and_clears_it() {
    let definition = tagwire_sim::Definition::built_in("mm").unwrap().unwrap();
    let server = tagwire_sim::Simulator::of(&definition).open_pty_at(57_600).unwrap();
    let mut terminal = Terminal::start(&format!("probe --port {}", server.port()));
    terminal.wait_for("trying 115200 baud");
    let (status, lines) = terminal.finish();
    assert_eq!((status, lines.concat().trim()), (Some(0), &*format!("tagwire inventory mm --port {}", server.port())));
}
