#!/usr/bin/env python3
"""Times the Python package against construct on the same mm frames, and how soon Ctrl-C ends its waits.

Needs `pip install construct ./python`.
"""

import logging
import os
import random
import signal
import socket
import threading
import time
from collections.abc import Callable, Iterable

import construct as c
import tagwire
from frames import FRAMES, capture, with_construct

MODEL, BLOCK = tagwire.Model("mm"), capture()
LINES = "\n".join("< " + message.frame.hex(" ") for message in MODEL.decode(BLOCK))


def in_pieces() -> Iterable[tagwire.Message]:
    decoder = MODEL.decoder()
    return (message for at in range(0, len(BLOCK), 64) for message in decoder.feed(BLOCK[at : at + 64]))


def with_tagwire(messages: Callable[[], Iterable[tagwire.Message]]) -> tuple[float, list[bytes]]:
    """Asking for `fields` makes the objects of all of them."""
    start = time.perf_counter()
    epcs = [message.fields["tag"]["epc"] for message in messages()]
    return time.perf_counter() - start, epcs


def until_interrupted(wait: Callable[[tagwire.Reader], object]) -> float:
    """The seconds from Ctrl-C until it has left the `with` of a reader that never answers."""
    sent: list[float] = []

    def press() -> None:
        sent.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    with socket.create_server(("127.0.0.1", 0)) as silent:
        try:
            with tagwire.open(MODEL, f"tcp://127.0.0.1:{silent.getsockname()[1]}", timeout=5) as reader:
                threading.Timer(random.uniform(0.2, 0.3), press).start()
                wait(reader)
        except KeyboardInterrupt:
            return time.perf_counter() - sent[0]
    raise AssertionError("the wait has ended by itself")


contenders: dict[str, Callable[[], tuple[float, list[bytes]]]] = {
    f"construct {c.__version__}": lambda: with_construct(BLOCK),
    "decode, raw bytes": lambda: with_tagwire(lambda: MODEL.decode(BLOCK)),
    "decode, lines of hex": lambda: with_tagwire(lambda: MODEL.decode(LINES)),
    "decoder, pieces of 64 bytes": lambda: with_tagwire(in_pieces),
}
rounds = [[run() for run in contenders.values()] for _ in range(7)]
assert all(epcs == rounds[0][0][1] for one in rounds for _, epcs in one)
best = [min(seconds for seconds, _ in results) for results in zip(*rounds, strict=True)]
for name, seconds in zip(contenders, best, strict=True):
    print(f"{name}: {FRAMES / seconds:,.0f} frames/s, {best[0] / seconds:.0f} times construct's")

# Each silent reader goes away while it is still being stopped.
logging.disable()
signal.signal(signal.SIGINT, signal.default_int_handler)
waits: list[Callable[[tagwire.Reader], object]] = [
    lambda reader: reader.call("get_power"),
    lambda reader: list(reader.events()),
    lambda reader: list(reader.inventory()),
    lambda reader: reader.tag(),
    lambda reader: reader.config(),
    lambda reader: tagwire.probe(reader.port),
]
print(f"Ctrl-C: at most {1000 * max(until_interrupted(wait) for wait in waits * 5):.0f} ms")
