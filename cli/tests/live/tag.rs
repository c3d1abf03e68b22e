//! `tagwire tag`

use serde_json::json;
use tagwire_sim::{Area, Lock, Server};

use crate::process::{Ended, run};
use crate::script::PATIENT;
use crate::simulated::serve;

const ONE: &str = "E20000000000000000000001";
const TWO: &str = "E20000000000000000000002";

/// The first words are the subcommand and the model.
fn tag(server: &Server, words: &str) -> Ended {
    run(&format!("tag {words} --port {} {PATIENT}", server.port()))
}

#[test]
fn set_epc_changes_exactly_one_of_forty_on_each_model_that_can_select() {
    for model in ["mm", "m100", "chafon", "r2000", "ex10", "uhf860", "chafon_cf", "silion"] {
        let server = serve(model, (1..=40).map(|number| format!("E2{number:022X}")));
        let (before, mut old) = (server.simulator().tags().to_vec(), format!("E2{:022X}", 29));
        for new in ["00112233445566778899AABBCCDDEEFF", "CAFEF00D"] {
            let ended = tag(&server, &format!("set-epc {model} --epc {old} --to {new}")).success();
            assert_eq!((ended.stdout, ended.stderr), (format!("{old} is now {new}\n"), String::new()));
            let after = server.simulator().tags().to_vec();
            assert_eq!(Vec::from_iter((0..40).filter(|at| before[*at] != after[*at])), [28], "{model}");
            assert_eq!(tagwire_dynamic::text::hex(after[28].epc(), ""), new);
            old = new.to_owned();
        }
    }
}

#[test]
fn a_read_prints_only_its_words() {
    // The CRC is that of the ex10 manual's tag.
    let server = serve("mm", ["E2003411B802011383258566 kill=01020304"]);
    let read = |words: &str| tag(&server, &format!("read mm {words}")).success().stdout;
    assert_eq!(read("--bank epc"), "03E63000E2003411B802011383258566\n");
    assert_eq!(read("--bank epc --start 2"), "E2003411B802011383258566\n");
    assert_eq!(read("--bank reserved"), "0102030400000000\n");
    assert_eq!(read("--bank tid").len(), 6 * 4 + 1);
    tag(&server, "write mm --bank user --start 0x10 --data CAFE0001").success();
    assert_eq!(
        tag(&server, "read mm --bank user --start 15 --words 3 --json").success().json(),
        [json!({"epc": "E2003411B802011383258566", "bank": "user", "start": 15, "data": "0000CAFE0001"})]
    );
}

#[test]
fn an_unclear_choice_lists_the_tags_and_changes_none() {
    let longer = format!("{ONE}AAAA");
    for (model, other, choice, message) in [
        ("r2000", TWO, String::new(), format!("2 tags are in reach; name one with `--epc`\n  {ONE}\n  {TWO}")),
        ("r2000", TWO, "--epc 1234".to_owned(), format!("no tag in reach has this EPC; it found 2 others:\n  {ONE}")),
        ("r2000", ONE, String::new(), "2 tags answer to this EPC".to_owned()),
        ("mm_classic", TWO, format!("--epc {ONE}"), "It can't select a tag".to_owned()),
        ("chafon_cf", &longer, format!("--epc {ONE}"), format!("can't tell the tag from {longer}")),
    ] {
        let server = serve(model, [ONE, other]);
        let before = server.simulator().tags().to_vec();
        assert_eq!(tag(&server, &format!("set-epc {model} {choice} --to CAFE")).expect(1, &message).stdout, "");
        assert_eq!(server.simulator().tags(), before);
    }
}

#[test]
fn an_epc_that_two_tags_have_is_told_of() {
    let server = serve("mm", [ONE, ONE, TWO]);
    let ended = tag(&server, &format!("set-epc mm --epc {ONE} --to CAFE --json")).expect(0, "is still there");
    assert_eq!(ended.json(), [json!({"epc": ONE, "new_epc": "CAFE", "old_epc_in_reach": true})]);
    tag(&server, &format!("set-epc mm --epc {ONE} --to {TWO}")).expect(0, "another tag in reach has the new EPC too");
}

#[test]
fn a_tag_that_may_share_its_epc_is_not_killed_or_locked_for_good_unless_that_is_allowed() {
    for model in ["mm", "m100", "chafon", "chafon_cf", "silion"] {
        let server = serve(model, ["DDDD kill=11111111"; 2]);
        let before = server.simulator().tags().to_vec();
        tag(&server, &format!("kill {model} --password 11111111 --yes")).expect(1, "several tags may share it");
        tag(&server, &format!("lock {model} --epc DDDD --area user --permanent --yes --force"))
            .expect(1, "`--allow-shared-epc`");
        assert_eq!(server.simulator().tags(), before, "{model}");
    }
    let server = serve("mm", ["DDDD kill=11111111"; 2]);
    tag(&server, "write mm --bank user --data 1234").expect(0, "several tags may share it");
    tag(&server, "kill mm --password 11111111 --yes --allow-shared-epc").expect(1, "another kill would take the next");
    assert_eq!(server.simulator().tags().len(), 1);
}

#[test]
fn a_password_that_cannot_be_read_back_is_not_called_unwritten() {
    let server = serve("uhf860", ["BBBB access=12345678 locked=access"]);
    tag(&server, "set-password uhf860 --kind access --to 22222222 --password 12345678")
        .expect(1, "the reader confirms the write, but it can't be read back")
        .expect(1, "can't give a tag its password when it reads");
    assert_eq!(server.simulator().tags()[0].bank(0).unwrap()[4..], [0x22; 4]);
}

#[test]
fn what_cannot_be_undone_names_the_tag_and_needs_a_yes() {
    let server = serve("m100", [format!("{ONE} kill=0000000A")]);
    tag(&server, "lock m100 --area user --permanent").expect(2, &format!("locking `user` of the tag {ONE} for good"));
    tag(&server, &format!("kill m100 --epc {ONE} --password 0000000A")).expect(2, &format!("killing the tag {ONE}"));
    assert_eq!(server.simulator().tags()[0].lock(Area::User), Lock::Open);
    tag(&server, "lock m100 --area epc").expect(0, "a lock keeps nobody out");
    tag(&server, "set-password m100 --kind access --to 12345678").success();
    tag(&server, "set-epc m100 --to CAFE").expect(1, "is locked").expect(1, "give it with `--password`");
    tag(&server, "unlock m100 --area epc --password 12345679").expect(1, "wrong password").expect(1, "code 0x16");
    tag(&server, "unlock m100 --area epc --password 12345678").success();
    tag(&server, "lock m100 --area user --permanent --password 12345678 --yes").success();
    let locks = [Area::Epc, Area::User].map(|area| server.simulator().tags()[0].lock(area));
    assert_eq!(locks, [Lock::Open, Lock::LockedForGood]);
    assert_eq!(tag(&server, "kill m100 --password 0000000A --yes").success().stdout, format!("{ONE}: killed\n"));
    tag(&server, "read m100 --bank tid").expect(1, "no tag");
}

#[test]
fn wrong_usage_is_refused_before_the_port_is_opened() {
    for (words, message) in [
        ("read rf385 --bank tid", "rf385 can't do `tag read`"),
        ("lock ex10 --area epc", "it has read, write, set-epc, set-password, kill"),
        ("kill mm_classic --password 00000001 --yes", "it has read, write, set-epc"),
        ("read mm_classic --bank tid --password 00000001", "can't give a tag its password"),
        ("read mm --bank user", "give `--words`"),
        ("read mm --bank tid --password 1234", "eight hex digits"),
        ("kill mm --yes", "kill password"),
        ("kill mm --epc 1234 --password 00000001", "add `--yes`"),
        ("write mm --bank user --data 123456", "whole words"),
        (&format!("set-epc mm --to {}", "AB".repeat(64)), "at most 31 words"),
    ] {
        run(&format!("tag {words} --port /no/such/port")).expect(2, message);
    }
    run(&format!("tag read chafon --bank tid --epc {} --port /no/such/port", "AB".repeat(32))).expect(1, "`--force`");
}

#[cfg(unix)]
#[test]
fn ctrl_c_lets_the_request_end_and_puts_the_selection_back() {
    use crate::process::{Running, tagwire};
    use crate::script::{MM_INVENTORY, MM_SUMMARY, Scripted, mm, mm_item};

    let (waiting, wait) = std::sync::mpsc::channel();
    let (interrupted, interruption) = std::sync::mpsc::channel();
    let reader = Scripted::new(move |peer| {
        peer.expect(MM_INVENTORY).send(&mm_item("AA 01")).send(MM_SUMMARY);
        peer.expect("7C FF FF 2C 00 00 5A").send(&mm(0xFFFF, 0x2C, 0, "02 02 BB 02"));
        peer.expect("7C FF FF 2D 00 04 02 02 AA 01 A6").send(&mm(0xFFFF, 0x2D, 0, ""));
        peer.expect("7C FF FF 21 00 07 00 00 00 00 01 01 02 5A");
        waiting.send(()).unwrap();
        interruption.recv().unwrap_or(());
        // Time for the signal to be handled.
        std::thread::sleep(std::time::Duration::from_millis(300));
        peer.send(&mm(0xFFFF, 0x21, 0, "00 08 00 AA 01 08 00 AA 01"));
        peer.expect("7C FF FF 2D 00 04 02 02 BB 02 94").send(&mm(0xFFFF, 0x2D, 0, "")).expect_end();
    });
    let running =
        Running::start(&mut tagwire(&format!("tag set-epc mm --epc AA01 --to CAFE {PATIENT} --port {}", reader.port)));
    wait.recv().unwrap();
    running.interrupt();
    interrupted.send(()).unwrap();
    running.wait().expect(1, "it was stopped");
    reader.finish();
}
