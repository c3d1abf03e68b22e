//! Output for people.

use crate::{GET_POWER, INVENTORY, POWER, TAG, finish, run, tagwire};

fn shown(arguments: &[&str], capture: &str) -> String {
    let outcome = run(&[&["decode"], arguments].concat(), capture);
    format!("{}--- stderr\n{}", outcome.stdout, outcome.stderr)
}

#[test]
fn each_kind_is_one_line() {
    let capture = format!(
        "> {GET_POWER}\n< {POWER}\n\
         > 01 00 24 03 00 0E 01 F8 B5\n< 01 FF 06 01 04 62 D0\n\
         > 01 00 22 03 00 00 0A 5F 78\n< 01 FF 15 01 F8 E6 21\n\
         < 02 52 30 38 30 30 41 42 43 44 0D 0A 03\n\
         < 01 FF 06 00 50 42\n\
         < 01 FF 06 01 0A A6 52\n"
    );
    insta::assert_snapshot!(shown(&["rf385"], &capture));
}

#[test]
fn values_are_scaled() {
    let outcome = run(&["decode", "m100"], "< BB 01 B7 00 02 0A 5A 1E 7E\n> BB 00 11 00 02 00 C0 D3 7E");
    assert!(outcome.stdout.contains("power=26.50 dBm") && outcome.stdout.contains("baud=19200 baud"), "{outcome:?}");
}

#[test]
fn explain_puts_each_field_beside_its_bytes() {
    insta::assert_snapshot!(shown(&["mm", "--explain"], &format!("> {INVENTORY}\n< {TAG}")));
}

#[test]
fn explain_shows_wrapped_fields_beside_their_wire_bytes() {
    let capture = "> 01 46 46 02 30 33 30 30 31 38 30 31 30 31 03 0A 0D";
    insta::assert_snapshot!(shown(&["ex10", "--framing=tcp", "--explain"], capture));
}

#[test]
fn a_pipe_gets_no_colour() {
    let outcome = finish(tagwire(&["decode", "mm"]).env("TERM", "xterm"), INVENTORY);
    assert_eq!(outcome.stdout, "> request inventory\n");
}

#[cfg(unix)]
#[test]
fn a_terminal_gets_colour_unless_no_color_is_set() {
    use std::fs::File;
    use std::io::{BufRead, BufReader};

    use rustix::fs::{Mode, OFlags};
    use rustix::pty;

    let first_line = |no_color| {
        let screen = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY).unwrap();
        pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen)).unwrap();
        let name = pty::ptsname(&screen, Vec::new()).unwrap();
        let terminal = rustix::fs::open(name, OFlags::RDWR | OFlags::NOCTTY, Mode::empty()).unwrap();
        let mut command = tagwire(&["decode", "mm"]);
        command.stdout(terminal).env("TERM", "xterm").env("NO_COLOR", no_color);
        assert_eq!(finish(&mut command, INVENTORY).status, 0);
        BufReader::new(File::from(screen)).lines().next().unwrap().unwrap()
    };
    assert!(first_line("").contains("\x1B[36m> request"));
    assert_eq!(first_line("1"), "> request inventory");
}
