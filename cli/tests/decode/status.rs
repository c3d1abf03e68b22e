//! How the command ends.

use crate::{INVENTORY, run};

#[test]
fn strict_fails_on_noise_or_loss_and_still_prints_the_frames() {
    for (damage, strict_status) in [("", 0), ("> 00", 1), ("> 7C FF FF 2O 00 00 66", 1)] {
        let capture = format!("> {INVENTORY}\n{damage}\n> {INVENTORY}");
        let (lenient, strict) = (run(&["decode", "mm"], &capture), run(&["decode", "mm", "--strict"], &capture));
        assert_eq!((lenient.status, strict.status), (0, strict_status), "{damage}");
        assert_eq!(strict.stdout.matches("request inventory").count(), 2);
    }
}

#[test]
fn a_failure_is_1_and_wrong_usage_is_2() {
    for (arguments, capture, status, reason) in [
        (&["mm"][..], "", 1, "the capture has no bytes"),
        (&["mm"], "> 00 11", 1, "no mm frame was found"),
        (&["mm", "no-such-capture.txt"], "", 1, "no-such-capture.txt can't be read"),
        (&["mn"], INVENTORY, 2, "there is no model `mn`"),
        (&["mm", "--framing=tcp"], INVENTORY, 2, "there is no framing `tcp`"),
        (&["mm", "--reply-to=inventroy"], INVENTORY, 2, "`inventory`"),
        (&["mm", "--json", "--explain"], INVENTORY, 2, "--explain"),
    ] {
        let outcome = run(&[&["decode"], arguments].concat(), capture);
        assert!(outcome.status == status && outcome.stderr.contains(reason), "{arguments:?}: {outcome:?}");
    }
}

#[test]
fn a_pcap_file_is_sent_to_wireshark() {
    let pcap = b"\xD4\xC3\xB2\xA1\x02\0\x04\0\0\0\0\0\0\0\0\0\xFF\xFF\0\0\x01\0\0\0";
    let pcapng = b"\x0A\x0D\x0D\x0A\x1C\0\0\0\x4D\x3C\x2B\x1A\x01\0\0\0\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x1C\0\0\0";
    for outcome in [run(&["decode", "mm"], pcap), run(&["decode", "mm"], pcapng), run(&["detect"], pcap)] {
        assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""));
        assert!(outcome.stderr.contains("--as wireshark"), "{outcome:?}");
    }
}
