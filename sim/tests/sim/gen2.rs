//! Passwords and locks, by Gen2's tables. The m100's codes name each outcome.

use tagwire_sim::Tag;

use crate::host::Host;

fn host(keys: &str) -> Host {
    let mut host = Host::new("m100", 0);
    host.simulator.tags_mut().push(format!("1234 {keys}").parse().unwrap());
    host
}

#[test]
fn memory_is_open_by_its_lock_and_the_password() {
    const WRITE: &str = "write_tag bank=user start=0 data=0102";
    const READ_KILL: &str = "read_tag bank=reserved start=0 words=2";
    for (keys, request, password, outcome) in [
        ("", WRITE, 0, "reply"),
        ("", WRITE, 7, "reason=access_refused"),
        ("access=00000007", WRITE, 0, "reply"),
        ("locked=user", WRITE, 0, "reply"),
        ("access=00000007 locked=user", WRITE, 0, "reason=write_locked"),
        ("access=00000007 locked=user", WRITE, 8, "reason=access_refused"),
        ("access=00000007 locked=user", WRITE, 7, "reply"),
        ("access=00000007 locked=epc", WRITE, 0, "reply"),
        ("access=00000007 permanent=user", WRITE, 7, "reason=write_locked"),
        ("access=00000007 permanent=user", "read_tag bank=user start=0 words=1", 0, "data=0000"),
        ("access=00000007 locked=kill", READ_KILL, 0, "reason=read_locked"),
        ("access=00000007 locked=access kill=0000000A", READ_KILL, 0, "data=0000000A"),
        ("access=00000007 locked=access", "read_tag bank=reserved start=1 words=2", 0, "reason=read_locked"),
        ("", "write_tag bank=tid start=0 data=0102", 0, "reason=write_locked"),
        ("power=low", WRITE, 0, "reason=write_low_power"),
        ("power=low", READ_KILL, 0, "reply"),
        ("", "kill_tag", 0, "reason=kill_failed"),
        ("kill=00000005", "kill_tag", 6, "reason=kill_failed"),
        ("kill=00000005", "kill_tag", 5, "reply"),
        ("access=00000007", "lock_tag lock.epc_mask=true", 0, "reason=access_refused"),
        ("permanent=epc", "lock_tag lock.epc_mask=true", 0, "reason=lock_locked"),
        ("permanent=epc", "lock_tag lock.epc_mask=true lock.epc_lock=true", 0, "reply"),
    ] {
        host(keys).expect(&format!("{request} password={password}"), outcome);
    }
}

#[test]
fn the_manuals_lock_closes_the_access_password_alone() {
    let mut host = host("access=0000FFFF");
    host.send_hex("BB 00 82 00 07 00 00 FF FF 02 00 80 09 7E");
    assert_eq!(host.simulator.tags(), ["1234 access=0000FFFF locked=access".parse().unwrap()]);
}

#[test]
fn a_wrong_line_names_its_mistake() {
    for (line, mistake) in [
        ("1234 acess=00000001", "`acess=00000001`: there is no such key; did you mean `access`?"),
        ("1234 kill=01", "`kill=01`: a password has eight hex digits"),
        ("1234 locked=epc,usr", "`locked=epc,usr`: there is no area `usr`; did you mean `user`?"),
        ("1234 arrives=2s leaves=1s", "the tag would never be in the field"),
        ("kill=00000001", "an EPC has 1 to 62 bytes, not 0"),
    ] {
        assert_eq!(line.parse::<Tag>().unwrap_err().to_string(), mistake);
    }
}
