"""Tag events of the model mm, and a parser for them in Python's construct."""

import random
import time
from io import BytesIO

import construct as c

FRAMES = 20_000

BODY = c.Struct(
    c.Const(b"\xcc"),
    "address" / c.Int16ul,
    c.Const(b"\x20\x05"),
    "fields"
    / c.Prefixed(
        c.Byte,
        c.Struct("antenna" / c.Byte, "pc" / c.Int16ub, "epc" / c.Bytes((c.this.pc >> 11) * 2), "rssi" / c.Int8sb),
    ),
)
FRAME = c.Struct("body" / c.RawCopy(BODY), c.Checksum(c.Byte, lambda data: -sum(data) & 0xFF, c.this.body.data))


def frame() -> bytes:
    words = 6 if random.random() < 0.9 else random.choice([2, 4, 8, 10, 12, 16])
    body = bytes([0xCC, 0xFF, 0xFF, 0x20, 0x05, 2 * words + 4, random.randrange(4), words << 3, 0])
    body += random.randbytes(2 * words) + bytes([random.randrange(166, 226)])
    return body + bytes([-sum(body) & 0xFF])


def capture() -> bytes:
    random.seed(1)
    return b"".join(frame() for _ in range(FRAMES))


def with_construct(block: bytes) -> tuple[float, list[bytes]]:
    """The seconds that parsing takes, and each frame's EPC."""
    stream, start = BytesIO(block), time.perf_counter()
    epcs = [FRAME.parse_stream(stream).body.value.fields.epc for _ in range(FRAMES)]
    return time.perf_counter() - start, epcs
