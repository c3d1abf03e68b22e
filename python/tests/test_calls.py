"""Calls, items, events and uploads."""

import pickle
import threading
import time

import pytest
import tagwire
from script import (
    BEEP,
    BEEPED,
    MM_GET_POWER,
    MM_INVENTORY,
    MM_POWER,
    MM_SUMMARY,
    TOY,
    mm,
    mm_event,
    mm_item,
    scripted,
    toy_tag,
)


def epcs(messages):
    return [tag.epc.hex() for message in messages for tag in message.tags]


def test_a_call_gives_items_and_reply_and_keeps_the_events_that_came_meanwhile():
    def script(peer):
        peer.expect(MM_INVENTORY).send(mm_event("EE 01"), mm_item("AA 01"), mm_event("EE 02"), mm_item("AA 02"))
        peer.send(MM_SUMMARY, mm_event("EE 03")).expect_end()

    with scripted("mm", script) as reader:
        answer = reader.call("inventory")
        assert epcs(answer.items) == ["aa01", "aa02"]
        assert answer.fields == {"antenna": 0, "tags_sent": 39, "tags_read": 39}
        assert answer.reply.frame == bytes.fromhex(MM_SUMMARY)
        events = reader.events()
        assert epcs([next(events), next(events), next(events)]) == ["ee01", "ee02", "ee03"]
        assert list(reader.events(0)) == list(reader.events(0.12)) == []


def test_send_gives_an_item_before_the_reply_has_come():
    has_item = threading.Event()

    def script(peer):
        peer.expect(MM_INVENTORY).send(mm_item("AA 01"))
        assert has_item.wait(60)
        peer.send(MM_SUMMARY).expect_end()

    with scripted("mm", script) as reader:
        parts = reader.send("inventory")
        assert next(parts).kind == "item"
        has_item.set()
        assert [part.kind for part in parts] == ["reply"]


def test_a_report_does_not_end_the_answer():
    def script(peer):
        peer.expect("BB 00 28 00 00 28 7E").send("BB 01 FF 00 01 15 16 7E", "BB 01 28 00 01 00 2A 7E").expect_end()

    with scripted("m100", script) as reader:
        answer = reader.call("inventory_stop")
    assert (answer.reply.name, [report.error for report in answer.reports]) == ("inventory_stop", ["no_tag"])


def test_an_echo_that_looks_like_the_reply_is_not_taken_for_it():
    # Both sides of this model frame alike, so only `echo` tells the request from its reply.
    model = tagwire.Model.from_yaml(TOY.replace("0xBB", "0xAA"))

    def script(peer):
        peer.expect(BEEP).send(BEEP, "AA FF 00").expect_end()

    with scripted(model, script, echo=True) as reader:
        assert pytest.raises(tagwire.RefusalError, reader.call, "beep").value.error == "busy"


def test_a_request_is_sent_although_nobody_reads_its_answer():
    with scripted("mm", lambda peer: peer.expect(MM_GET_POWER).send(MM_POWER).expect_end()) as reader:
        reader.send("get_power")


def test_a_refusal_carries_the_manuals_meaning_also_to_another_process():
    def script(peer):
        peer.expect("01 00 12 01 00 B1 A1").send("01 FF 15 01 F8 E6 21").expect_end()

    with scripted("rf385", script) as reader, pytest.raises(tagwire.RefusalError, match="set_working_mode") as raised:
        reader.call("set_working_mode", mode="auto")
    error = pickle.loads(pickle.dumps(raised.value))
    assert "A parameter was wrong" in error.meaning
    assert (error.error, len(error.fields)) == ("nak", 1)


def test_a_failure_for_one_tag_raises_with_the_whole_answer():
    def script(peer):
        peer.take(14)
        peer.send("A0 19 01 82 00 02 10 30 00 E2 00 00 00 00 00 00 00 00 00 00 02 32 44 33 84 01 70")
        peer.send("A0 19 01 82 00 02 10 30 00 E2 00 00 00 00 00 00 00 00 00 00 03 32 44 10 84 01 92").expect_end()

    with scripted("r2000", script) as reader, pytest.raises(tagwire.FailureError, match="write_failed") as raised:
        reader.call("write_tag", bank="user", start=0, data=b"\x12\x34")
    assert raised.value.code == 0x33
    assert [item.meaning for item in raised.value.answer.items] == [raised.value.meaning, None]


def test_an_item_that_does_not_fit_fails_the_answer_after_the_rest():
    def script(peer):
        peer.expect(MM_INVENTORY).send(mm(0x20, 2, "01 30 00 AA BB C9"), mm_item("AA 01"), MM_SUMMARY).expect_end()

    with scripted("mm", script) as reader:
        parts = reader.send("inventory")
        assert [next(parts).kind, next(parts).kind] == ["item", "reply"]
        with pytest.raises(tagwire.ReaderError, match="1 frame did not fit"):
            next(parts)


def test_a_bad_checksum_among_items_is_told_for_that_call_alone(caplog):
    def script(peer):
        peer.expect(MM_INVENTORY).send(mm_item("AA 01")[:-2] + "00", MM_SUMMARY)
        peer.expect(MM_INVENTORY).send(MM_SUMMARY).expect_end()

    with scripted("mm", script) as reader:
        reader.call("inventory")
        reader.call("inventory")
    assert caplog.text.count("an item may be missing") == 1


def test_silence_is_a_timeout_after_which_the_reader_can_be_used():
    def script(peer):
        peer.expect(MM_GET_POWER).expect(MM_GET_POWER).send(MM_POWER).expect_end()

    with scripted("mm", script, timeout=1) as reader:
        with pytest.raises(tagwire.NoAnswerError, match="no answer to `get_power` within 1000 ms") as raised:
            reader.call("get_power")
        assert isinstance(raised.value, TimeoutError)
        assert reader.call("get_power").fields == {"power": 26}


def test_advice_names_the_keyword():
    with scripted("ex10", lambda peer: peer.take(100), timeout=0.1) as reader:
        pytest.raises(tagwire.NoAnswerError, reader.call, "get_version").match('needs `framing="tcp"`')


def test_a_missing_a_lost_and_a_closed_port_are_port_errors(tmp_path):
    pytest.raises(tagwire.PortError, tagwire.open, "mm", tmp_path / "ttyNone").match("ttyNone")
    with scripted("mm", lambda peer: peer.expect(MM_GET_POWER)) as reader:
        pytest.raises(tagwire.PortError, reader.call, "get_power").match("unplugged")
    pytest.raises(tagwire.PortError, reader.call, "get_power").match("the reader is closed")
    assert repr(reader).endswith(", closed>")
    reader.close()


def test_what_cannot_be_undone_needs_yes_and_a_mistake_sends_nothing():
    def script(peer):
        peer.expect("7C FF FF 28 00 05 87 65 43 21 00 09").send(mm(0x28, 0, "00 08 00 AA 01")).expect_end()

    with scripted("mm", script) as reader:
        pytest.raises(tagwire.UsageError, reader.call, "kill_tag", password=1).match("yes=True")
        pytest.raises(tagwire.UsageError, reader.call, "kill_tag", password=1, yes="no").match("True or False")
        pytest.raises(tagwire.UsageError, reader.send, "set_power", power=200).match("force=True")
        reader.call("kill_tag", password=0x87654321, yes=True)


def test_a_recording_that_cannot_be_written_is_a_file_error():
    pytest.raises(tagwire.FileError, tagwire.open, "mm", "sim", record="/dev/full").match("cannot record")


IMAGE = bytes(index * 2_654_435_761 >> 19 & 0xFF for index in range(6000))


def test_an_image_arrives_byte_for_byte():
    accepted = []
    with tagwire.Simulator("ex10") as simulator, tagwire.open("ex10", simulator.port) as reader:
        pytest.raises(tagwire.UsageError, reader.upload, IMAGE).match("yes=True")
        pytest.raises(tagwire.UsageError, reader.upload, b"", yes=True).match("empty")
        pytest.raises(ZeroDivisionError, reader.upload, IMAGE, progress=lambda _: 1 / 0, yes=True)
        assert simulator.uploaded == b""
        reader.upload(IMAGE, progress=accepted.append, yes=True)
        assert (simulator.uploaded, accepted) == (IMAGE, [0, 2500, 5000, 6000])


def test_a_refused_chunk_is_named_and_nothing_follows_it():
    def script(peer):
        for answer in ("02 00 33 00", "02 00 33 03"):
            peer.take(2505)
            peer.send(answer)
        peer.expect_end()

    with scripted("ex10", script) as reader:
        pytest.raises(tagwire.RefusalError, reader.upload, IMAGE, yes=True).match("2500 of 6000 bytes accepted")


def test_an_error_in_progress_stops_the_upload_at_that_chunk(caplog):
    def script(peer):
        peer.take(2505)
        peer.send("02 00 33 00").expect_end()

    def progress(accepted):
        time.sleep(0.3)
        assert accepted == 0

    with scripted("ex10", script) as reader:
        pytest.raises(AssertionError, reader.upload, IMAGE, progress=progress, yes=True)
    assert "2500 of 6000 bytes accepted" in caplog.text


def test_the_refusal_of_a_request_that_nobody_waits_for_is_logged(caplog):
    with scripted("toy", lambda peer: peer.expect(BEEP).send("BB FF 00").expect_end()) as reader:
        reader.send("beep")
    assert "refuses `beep`" in caplog.text


def test_an_idle_reader_keeps_the_latest_events_and_tells_how_many_it_has_lost():
    def script(peer):
        peer.send(*(toy_tag(f"{number:04X}") for number in range(4100))).expect(BEEP).send(BEEPED).expect_end()

    with scripted("toy", script) as reader:
        time.sleep(1)
        reader.call("beep")
        time.sleep(0.3)
        pytest.raises(tagwire.ReaderError, next, reader.events()).match("lost 4 ")
        assert epcs(reader.events(0)) == [f"{number:04x}" for number in range(4, 4100)]


def test_an_idle_reader_answers_keepalives():
    has_answer = threading.Event()

    def script(peer):
        peer.send("04 3F 00 00 00 20 00 00 00 00 00 F6 00 16 00 80 00 0C 00 00 00 00 00 00 00 00 01 00 00 06 00 00")
        peer.send("04 3E 00 00 00 0A 00 00 00 05").expect("04 48 00 00 00 0A")
        has_answer.set()

    with scripted("llrp", script):
        assert has_answer.wait(60)


def test_a_refusing_greeting_is_told_however_late_the_first_call_comes():
    with tagwire.Simulator("llrp") as sim, tagwire.open("llrp", sim.port), tagwire.open("llrp", sim.port) as second:
        time.sleep(0.6)
        pytest.raises(tagwire.FailureError, next, second.inventory()).match("refuses the connection")


def test_an_address_without_its_scheme_gets_a_hint():
    pytest.raises(tagwire.PortError, tagwire.open, "mm", "127.0.0.1:1").match("write tcp://127.0.0.1:1")
