"""Readers on a loopback socket that do as a test says. They share no code with the product."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import tagwire

# For tests in which no timeout is meant to pass. It is longer than a test may take.
PATIENT = 600

MM_INVENTORY = "7C FF FF 20 00 00 66"
MM_GET_POWER = "7C FF FF 50 00 00 36"
MM_POWER = "CC FF FF 50 00 01 1A CB"
MM_SUMMARY = "CC FF FF 20 02 03 00 27 27 C3"

# A made-up reader that streams tags between a start and a stop, and has a field of each kind.
TOY = """
format: 1
name: toy
link: {baud: 9600, timeout: 1s}
frames:
  host: [start: {const: 0xAA}, code: u8, length: {type: u8, size_of: payload}, payload: message]
  reader: [start: {const: 0xBB}, code: u8, length: {type: u8, size_of: payload}, payload: message]
types:
  colour: {type: u8, values: {red: 1, green: 2}}
  point: {fields: [x: u8, y: i8]}
commands:
  start: {match: {code: 1}}
  stop: {match: {code: 2}}
  beep: {match: {code: 3}}
  hang_up: {match: {code: 4}}
  paint:
    match: {code: 5}
    request:
      - colour: colour
      - at: point
      - force: bool
      - delay: {type: u8, unit: ms, scale: 10, range: 0..=200}
      - key: {type: bytes, size: 2}
      - label: {type: text, size: 2}
      - steps: {type: u8, count: 2}
      - extra: {type: u8, optional: true}
errors:
  busy: {match: {code: 0xFF}}
events:
  seen: {match: {code: 9}, tag: {epc: epc}, fields: [epc: bytes]}
inventory: {start: start, stop: stop, close: hang_up}
"""
START, STARTED, STOP, STOPPED, BEEP, BEEPED = "AA 01 00", "BB 01 00", "AA 02 00", "BB 02 00", "AA 03 00", "BB 03 00"


def toy_tag(epc):
    return f"BB 09 02 {epc}"


def mm(code, status, payload, address=0xFFFF):
    """A frame from an mm reader, with its length and checksum."""
    payload = bytes.fromhex(payload)
    body = bytes([0xCC, *address.to_bytes(2, "little"), code, status, len(payload), *payload])
    return (body + bytes([-sum(body) & 0xFF])).hex(" ")


def mm_item(epc):
    """A tag with an EPC of one word, on antenna 1 at -55 dBm, in answer to `inventory`."""
    return mm(0x20, 2, f"01 08 00 {epc} C9")


def mm_event(epc):
    return mm(0x20, 5, f"01 08 00 {epc} C9")


class Peer:
    """The reader's end of one connection."""

    def __init__(self, connection):
        connection.settimeout(60)
        self.connection = connection

    def take(self, count):
        taken = b""
        while len(taken) < count and (more := self.connection.recv(count - len(taken))):
            taken += more
        return taken

    def expect(self, request):
        assert self.take(len(bytes.fromhex(request))).hex(" ") == request.lower()
        return self

    def send(self, *frames):
        self.connection.sendall(bytes.fromhex(" ".join(frames)))
        return self

    def expect_end(self):
        assert self.take(1) == b""


@contextmanager
def serving(*scripts):
    """Gives a port on which each script serves one connection. What fails in a script fails the test."""

    def serve():
        for script in scripts:
            with listener.accept()[0] as connection:
                script(Peer(connection))

    with socket.create_server(("127.0.0.1", 0)) as listener, ThreadPoolExecutor(1) as pool:
        listener.settimeout(60)
        served = pool.submit(serve)
        yield f"tcp://127.0.0.1:{listener.getsockname()[1]}"
        served.result()


@contextmanager
def scripted(model, *scripts, timeout=PATIENT, **options):
    model = tagwire.Model.from_yaml(TOY) if model == "toy" else model
    with serving(*scripts) as port, tagwire.open(model, port, timeout=timeout, **options) as reader:
        yield reader
