"""Threads, Ctrl-C, forks and Python's exit.

Each wait here would outlast the test if it did not end as it should. bench/package.py measures how soon it does.
"""

import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait

import pytest
import tagwire
from script import (
    MM_GET_POWER,
    MM_POWER,
    PATIENT,
    START,
    STARTED,
    STOP,
    STOPPED,
    TOY,
    mm,
    mm_event,
    scripted,
    serving,
    toy_tag,
)


def child(model, port, work):
    model = f"tagwire.Model.from_yaml({TOY!r})" if model == "toy" else repr(model)
    code = f"""
import os, signal, sys, time, tagwire
signal.signal(signal.SIGINT, signal.default_int_handler)
model, port = {model}, {port!r}
def opened(): return tagwire.open(model, port, timeout={PATIENT})
try:
    {work}
except KeyboardInterrupt:
    print("interrupted", flush=True)
"""
    return subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def silent(is_waiting):
    def script(peer):
        peer.take(1)
        is_waiting.set()
        peer.take(1 << 20)

    return script


def test_two_readers_wait_at_the_same_time():
    both_asked = threading.Barrier(2, timeout=60)

    def script(peer):
        peer.expect(MM_GET_POWER)
        both_asked.wait()
        peer.send(MM_POWER).expect_end()

    with scripted("mm", script) as one, scripted("mm", script) as other, ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda reader: reader.call("get_power").fields["power"], [one, other])) == [26, 26]


def test_threads_that_share_a_reader_get_their_own_answers_while_it_reads_tags():
    with tagwire.open("mm", "sim") as reader, ThreadPoolExecutor(5) as pool:
        reading = pool.submit(lambda: [tag.epc[-1] for tag in reader.inventory(rounds=20)])
        commands = ["get_power", "get_region", "get_address", "get_channel"] * 25
        assert list(pool.map(lambda command: reader.call(command).reply.name, commands)) == commands
        assert reading.result() == [1, 2, 3] * 20


def test_other_threads_cannot_starve_an_inventory():
    with tagwire.open("m100", "sim") as reader, ThreadPoolExecutor(2) as pool:
        for _ in range(2):
            pool.submit(list, reader.events())
        assert len({tag.epc for tag in reader.inventory(duration=1)}) == 3
        assert len(list(reader.inventory(rounds=2))) == 6
        reader.close()


def test_no_waiting_request_goes_once_ctrl_c_has_left_the_with():
    is_waiting = threading.Event()

    def script(peer):
        peer.expect(MM_GET_POWER)
        is_waiting.set()
        peer.expect_end()

    with ThreadPoolExecutor(1) as pool, serving(script) as port:
        with pytest.raises(KeyboardInterrupt), tagwire.open("mm", port, timeout=PATIENT) as reader:
            first = reader.send("get_power")
            second, third = reader.send("erase_settings", yes=True), pool.submit(reader.tag)
            assert is_waiting.wait(60)
            raise KeyboardInterrupt
        for waiting in (lambda: list(first), lambda: list(second), third.result):
            pytest.raises(tagwire.PortError, waiting).match("the reader is closed")


def test_an_inventory_that_ctrl_c_has_ended_is_not_taken_for_an_empty_one():
    is_waiting = threading.Event()
    work = """tags = opened().inventory()
    try: list(tags)
    except KeyboardInterrupt: list(tags)"""
    with serving(silent(is_waiting)) as port, child("mm", port, work) as process:
        assert is_waiting.wait(60)
        process.send_signal(signal.SIGINT)
        assert "UsageError: Ctrl-C has ended this inventory" in process.stdout.read()


def test_a_wait_for_events_lets_a_call_by():
    def script(peer):
        peer.expect(MM_GET_POWER).send(MM_POWER, mm_event("AA 01")).expect_end()

    with scripted("mm", script) as reader, ThreadPoolExecutor(1) as pool:
        event = pool.submit(next, reader.events())
        assert wait([event], 0.3).not_done
        reader.call("get_power")
        assert event.result().kind == "event"


@pytest.mark.parametrize("closes", ["inventory", "reader"])
def test_another_thread_can_end_an_inventory(closes):
    has_started = threading.Event()

    def script(peer):
        peer.expect(START).send(STARTED)
        has_started.set()
        peer.expect(STOP).send(STOPPED).expect_end()

    with scripted("toy", script) as reader, ThreadPoolExecutor(1) as pool:
        tags = reader.inventory()
        reading = pool.submit(list, tags)
        assert has_started.wait(60)
        (tags if closes == "inventory" else reader).close()
        assert reading.result() == []


@pytest.mark.parametrize(
    ("model", "work"),
    [
        ("mm", "with opened() as reader: reader.call('get_power')"),
        ("mm", "with opened() as reader: list(reader.send('inventory'))"),
        ("mm", "with opened() as reader: reader.send('reset'); list(reader.events())"),
        ("mm", "with opened() as reader: list(reader.inventory())"),
        ("toy", "with opened() as reader, reader.inventory() as tags: list(tags)"),
        ("mm", "with opened() as reader: reader.config()"),
        ("mm", "tagwire.probe(port)"),
    ],
)
def test_ctrl_c_ends_a_wait_on_a_silent_reader_and_python_exits(model, work):
    is_waiting = threading.Event()
    with serving(silent(is_waiting)) as port, child(model, port, work) as process:
        assert is_waiting.wait(60)
        process.send_signal(signal.SIGINT)
        assert process.stdout.read() == "interrupted\n"


def test_ctrl_c_tells_how_far_an_upload_has_come():
    is_waiting = threading.Event()

    def script(peer):
        peer.take(2505)
        silent(is_waiting)(peer.send("02 00 33 00"))

    work = "with opened() as reader: reader.upload(bytes(6000), yes=True)"
    with serving(script) as port, child("ex10", port, work) as process:
        assert is_waiting.wait(60)
        process.send_signal(signal.SIGINT)
        assert process.stdout.read().splitlines() == [
            "interrupted",
            "it was interrupted, and the reader may still carry out the last request",
            "the upload stopped at chunk 1 (counted from 0) of 3 chunks, with 2500 of 6000 bytes accepted",
        ]


def test_ctrl_c_tells_which_parts_of_a_configuration_have_changed():
    is_waiting, set_power, set_region = threading.Event(), 0x51, 0x53

    def script(peer):
        replies = {0x50: "1A", set_power: "", 0x52: "01"}
        while (head := peer.take(6))[3] != set_region:
            code, payload = head[3], peer.take(head[5] + 1)[:-1]
            if code == set_power:
                replies[0x50] = payload.hex()
            peer.send(mm(code, 0, replies[code]) if code in replies else mm(code, 1, ""))
        silent(is_waiting)(peer)

    work = "with opened() as reader: reader.configure(power=20, region='europe')"
    with serving(script) as port, child("mm", port, work) as process:
        assert is_waiting.wait(60)
        process.send_signal(signal.SIGINT)
        assert process.stdout.read().splitlines()[-2:] == [
            "region: it was interrupted, and the reader may still carry out the last request",
            "changed before that: power",
        ]


def test_ctrl_c_gets_through_at_once_and_the_exit_waits_until_the_reader_is_stopped():
    has_got_through = threading.Event()

    def script(peer):
        peer.expect(START).send(STARTED, toy_tag("AA 01"))
        peer.expect(STOP)
        assert has_got_through.wait(60)
        peer.send(STOPPED).expect_end()

    work = "with opened() as reader: [print('read', flush=True) for tag in reader.inventory()]"
    with serving(script) as port, child("toy", port, work) as process:
        assert process.stdout.readline() == "read\n"
        process.send_signal(signal.SIGINT)
        assert process.stdout.readline() == "interrupted\n"
        pytest.raises(subprocess.TimeoutExpired, process.wait, 0.5)
        has_got_through.set()
        assert (process.stdout.read(), process.wait()) == ("", 0)


def test_work_on_a_tag_outlasts_one_ctrl_c_but_not_two():
    is_waiting = threading.Event()
    with serving(silent(is_waiting)) as port, child("mm", port, "with opened() as reader: reader.tag()") as process:
        assert is_waiting.wait(60)
        process.send_signal(signal.SIGINT)
        assert process.stdout.readline() == "interrupted\n"
        pytest.raises(subprocess.TimeoutExpired, process.wait, 1)
        process.send_signal(signal.SIGINT)
        assert process.stdout.read() == ""


def test_ctrl_c_ends_the_decoding_of_an_endless_capture():
    work = "print(flush=True); list(tagwire.Model(model).decode(open('/dev/zero', 'rb'), format='raw'))"
    with child("mm", None, work) as process:
        process.stdout.readline()
        pytest.raises(subprocess.TimeoutExpired, process.wait, 0.5)
        process.send_signal(signal.SIGINT)
        assert process.stdout.read().endswith("interrupted\n")


def test_a_reader_that_was_never_closed_is_stopped_at_the_exit():
    def script(peer):
        peer.expect(START).send(STARTED, toy_tag("AA 01")).expect(STOP).send(STOPPED).expect_end()

    with serving(script) as port, child("toy", port, "tags = opened().inventory(); next(tags)") as process:
        assert (process.stdout.read(), process.wait()) == ("", 0)


def test_a_port_can_be_opened_again_right_after_ctrl_c():
    with tagwire.Simulator("m100", pty=True) as simulator:
        with pytest.raises(KeyboardInterrupt), tagwire.open("m100", simulator.port) as reader:
            for _ in reader.inventory():
                raise KeyboardInterrupt
        with tagwire.open("m100", simulator.port) as reader:
            assert reader.call("get_power").fields == {"power": 2600}


def test_a_fork_gets_an_error_and_not_a_wait_without_end():
    work = """import warnings; warnings.simplefilter("ignore")
    simulator = tagwire.Simulator("mm"); reader = tagwire.open("mm", simulator.port); tags = reader.inventory(); next(tags)
    if os.fork() == 0:
        try: reader.call("get_power")
        except tagwire.UsageError as error: sys.exit(str(error))
    os.wait(); print(reader.call("get_power").fields)"""
    with child("mm", None, work) as process:
        assert process.stdout.read() == "this was opened before a fork; open it again here\n{'power': 26}\n"
