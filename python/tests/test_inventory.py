"""Reading tags, and stopping the reader."""

import itertools
import threading
import time

import pytest
import tagwire
from script import (
    BEEP,
    BEEPED,
    MM_INVENTORY,
    MM_SUMMARY,
    START,
    STARTED,
    STOP,
    STOPPED,
    TOY,
    mm_item,
    scripted,
    serving,
    toy_tag,
)

NUMBERED = {bytes.fromhex(f"E2000000000000000000000{number}") for number in (1, 2, 3)}


def streams_until_stopped(has_stopped):
    def script(peer):
        peer.expect(START).send(STARTED, toy_tag("AA 01"), toy_tag("AA 02")).expect(STOP)
        has_stopped.set()
        peer.send(STOPPED).expect_end()

    return script


@pytest.mark.parametrize("name", sorted(set(tagwire.models()) - {"uhf880"}))
def test_every_model_reads_its_tags_and_does_so_again(name):
    with tagwire.Simulator(name) as simulator, tagwire.open(name, simulator.port) as reader:
        for _ in range(2):
            assert {tag.epc for tag in itertools.islice(reader.inventory(unique=True), 3)} == NUMBERED


def test_a_read_has_its_values_and_no_round_runs_ahead_of_the_loop():
    def script(peer):
        peer.expect(MM_INVENTORY).send(mm_item("AA 01"), MM_SUMMARY).expect_end()

    with scripted("mm", script) as reader:
        before, tags = time.time(), reader.inventory()
        tag = next(tags)
        assert tag == tagwire.TagRead(b"\xaa\x01", -55, -55.0, 1, None, 0x0800, tag.time)
        assert before <= tag.time <= time.time()
        time.sleep(0.2)


def test_rounds_prefix_and_duration_limit_it():
    with tagwire.Simulator("mm", tags=["AA01", b"\xab\x02", "BB03"]) as sim, tagwire.open("mm", sim.port) as reader:
        assert len(list(reader.inventory(rounds=2))) == 6
        assert [tag.epc.hex() for tag in reader.inventory(rounds=1, prefix="A")] == ["aa01", "ab02"]
        assert [tag.epc.hex() for tag in reader.inventory(rounds=1, prefix="0xB")] == ["bb03"]
        pytest.raises(tagwire.UsageError, reader.inventory, prefix="0x").match("`prefix`: `0x` is not hex")
        assert [tag.epc.hex() for tag in reader.inventory(duration=1, prefix=b"\xab", unique=True)] == ["ab02"]


@pytest.mark.parametrize("is_kept", [False, True])
@pytest.mark.parametrize("by_error", [False, True])
def test_leaving_the_loop_stops_the_reader(is_kept, by_error):
    has_stopped = threading.Event()
    with scripted("toy", streams_until_stopped(has_stopped)) as reader:
        kept = reader.inventory()
        try:
            for _ in kept if is_kept else reader.inventory():
                if by_error:
                    raise LookupError
                break
        except LookupError:
            assert has_stopped.wait(60)
        assert has_stopped.wait(60)


@pytest.mark.parametrize("closes", ["inventory", "reader"])
def test_leaving_a_with_waits_until_the_reader_is_stopped(closes):
    has_stopped = threading.Event()
    with scripted("toy", streams_until_stopped(has_stopped)) as reader:
        tags = reader.inventory()
        with tags if closes == "inventory" else reader:
            next(tags)
        assert has_stopped.is_set()


def test_a_reader_that_is_dropped_is_stopped_and_closed():
    with serving(streams_until_stopped(threading.Event())) as port:
        next(tagwire.open(tagwire.Model.from_yaml(TOY), port).inventory())


def test_a_call_within_the_loop_stops_the_reader_and_loses_no_tag():
    def script(peer):
        peer.expect(START).send(STARTED, toy_tag("AA 01")).expect(STOP).send(toy_tag("AA 02"), STOPPED)
        peer.expect(BEEP).send(BEEPED).expect(START).send(STARTED, toy_tag("AA 03"))
        peer.expect(STOP).send(STOPPED).expect(BEEP).send(BEEPED).expect_end()

    with scripted("toy", script) as reader:
        seen = []
        for tag in reader.inventory():
            seen.append(tag.epc.hex())
            if len(seen) == 1:
                reader.call("beep")
            elif len(seen) == 3:
                break
        # The toy's `hang_up` would have closed the connection.
        reader.call("beep")
    assert seen == ["aa01", "aa02", "aa03"]


def test_a_kept_inventory_goes_on_in_another_loop():
    with tagwire.open("mm", "sim") as reader:
        tags = reader.inventory(rounds=2)
        first = [tag.epc[-1] for tag in itertools.islice(tags, 2)]
        time.sleep(0.2)
        assert first + [tag.epc[-1] for tag in tags] == [1, 2, 3, 1, 2, 3]
        assert list(tags) == []


def test_a_new_inventory_ends_the_old_one_with_an_error():
    with tagwire.open("mm", "sim") as reader:
        old = reader.inventory()
        next(old)
        assert {tag.epc for tag in reader.inventory(rounds=1)} == NUMBERED
        pytest.raises(tagwire.UsageError, list, old).match("another inventory")


def test_presence_tells_comings_and_goings():
    with tagwire.Simulator("mm", tags=["AAAA"]) as simulator, tagwire.open("mm", simulator.port) as reader:
        changes = ((tag.epc.hex(), tag.change) for tag in reader.inventory(presence=0.5))
        assert next(changes) == ("aaaa", "arrived")
        simulator.add_tag("BBBB")
        assert next(changes) == ("bbbb", "arrived")
        simulator.remove_tag("AAAA")
        assert next(changes) == ("aaaa", "left")


def test_a_passive_inventory_sends_nothing():
    with scripted("toy", lambda peer: peer.send(toy_tag("AA 01")).expect_end()) as reader:
        assert next(reader.inventory(passive=True)).epc == b"\xaa\x01"


def test_a_silent_reader_is_an_error_and_not_an_empty_list_also_after_it_has_answered():
    def script(peer):
        peer.expect(MM_INVENTORY).send(MM_SUMMARY).expect(MM_INVENTORY).expect_end()

    with scripted("mm", script, timeout=1) as reader:
        assert list(reader.inventory(rounds=1)) == []
        pytest.raises(tagwire.NoAnswerError, list, reader.inventory())


def test_a_lost_line_ends_it_unless_it_reconnects(caplog):
    def dies(peer):
        peer.expect(MM_INVENTORY).send(mm_item("AA 01"))

    def lives(peer):
        peer.expect(MM_INVENTORY).send(mm_item("AA 02"), MM_SUMMARY).expect_end()

    with scripted("mm", dies) as reader:
        pytest.raises(tagwire.PortError, list, reader.inventory())
    with scripted("mm", dies, lives) as reader:
        assert [tag.epc.hex() for tag in reader.inventory(rounds=1, reconnect=True)] == ["aa01", "aa02"]
    assert "trying again" in caplog.text


def test_a_stop_that_fails_after_the_loop_was_left_is_logged(caplog):
    with scripted("toy", lambda peer: peer.expect(START).send(STARTED, toy_tag("AA 01")).expect(STOP)) as reader:
        next(reader.inventory())
    assert "in the background: the connection is closed" in caplog.text


def test_a_bad_line_loses_no_tag():
    faults = {"faults": ["split", "noise", "false-start"], "fault_rate": 100}
    with tagwire.Simulator("m100", pty=True, **faults) as sim, tagwire.open("m100", sim.port) as reader:
        assert {tag.epc for tag in reader.inventory(rounds=3)} == NUMBERED


def test_a_refusal_to_stop_is_logged_once_also_if_the_inventory_is_kept(caplog):
    has_refused = threading.Event()

    def script(peer):
        peer.expect(START).send(STARTED, toy_tag("AA 01")).expect(STOP).send("BB FF 00")
        has_refused.set()
        peer.expect_end()

    with scripted("toy", script) as reader:
        kept = reader.inventory()
        for _ in kept:
            break
        assert has_refused.wait(60)
    assert caplog.text.count("refuses `stop`") == 1


def test_what_came_long_before_is_an_event_and_no_read_of_a_new_inventory():
    def script(peer):
        peer.send(toy_tag("EE 01")).expect(START).send(STARTED, toy_tag("AA 01")).expect(STOP).send(
            STOPPED
        ).expect_end()

    with scripted("toy", script) as reader:
        time.sleep(1)
        assert next(reader.inventory()).epc == b"\xaa\x01"
        assert [event.fields for event in reader.events(0)] == [{"epc": b"\xee\x01"}]


def test_a_call_tries_the_port_while_a_kept_inventory_waits_for_its_reader(caplog):
    def dies(peer):
        peer.expect(START).send(STARTED, toy_tag("AA 01"))

    with scripted("toy", dies, lambda peer: peer.expect(BEEP).send(BEEPED).expect_end()) as reader:
        kept = reader.inventory(reconnect=True)
        for _ in kept:
            break
        reader.call("beep")
