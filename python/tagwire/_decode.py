"""Captures and streams."""

from __future__ import annotations

import io
import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, Literal, TypeAlias

from . import _check, _native
from ._errors import CaptureError, FileError, UsageError
from ._native import Message

Capture: TypeAlias = _check.Bytes | str | os.PathLike[str] | IO[bytes] | IO[str]

_PIECE = 4096


class Decoder:
    """Decodes a stream that comes in pieces, as from a port of your own. `Model.decoder` makes one."""

    def __init__(self, name: str, native: _native.Decoder) -> None:
        self._name, self._native = name, native

    def feed(self, data: _check.Bytes, sender: Literal["host", "reader"] | None = "reader") -> list[Message]:
        """The messages that these raw bytes complete. Feed the host's too, as some replies can't be read without them.

        With no `sender`, the frames themselves decide. A run of noise is complete once a frame follows it.
        """
        return self._native.feed(_check.binary("data", data), _check.maybe_text("sender", sender))

    def flush(self) -> list[Message]:
        """What is still held: an unfinished frame as noise, and any frames within it. Call it after a pause."""
        return self._native.flush()

    def __repr__(self) -> str:
        return f"<Decoder for {self._name}>"


def _as_bytes(piece: object) -> bytes:
    # What is no Unicode then shows as a mistake on its line.
    return piece.encode(errors="replace") if isinstance(piece, str) else _check.binary("capture", piece)


def _names_file(text: str) -> bool:
    return os.path.isfile(_as_bytes(text)) or bool(re.fullmatch(r"\S+\.(txt|log|bin|hex|csv|pcap|pcapng)", text))


@contextmanager
def _file_of(capture: Capture) -> Iterator[IO[Any]]:
    if isinstance(capture, os.PathLike):
        try:
            file = open(_check.path("capture", capture), "rb")  # noqa: SIM115
        except OSError as error:
            raise FileError(error.errno, error.strerror, error.filename) from None
        with file:
            yield file
    elif isinstance(capture, str) and len(capture) < 4096 and _names_file(capture):
        raise UsageError(f"a str is the capture's own text; to read the file, give `pathlib.Path({capture!r})`")
    elif isinstance(capture, str | bytes | bytearray | memoryview):
        yield io.BytesIO(_as_bytes(capture))
    elif hasattr(capture, "read"):
        yield capture
    else:
        raise _check.wrong("capture", "text, bytes, a path or an open file", capture)


@contextmanager
def opened(capture: Capture, format: str | None, sender: str | None) -> Iterator[_native.Capture]:
    with _file_of(capture) as file:
        # A pipe's bytes are decoded as they come.
        read = file.readline if isinstance(file, io.TextIOBase) else getattr(file, "read1", file.read)

        def next_piece() -> bytes:
            try:
                return _as_bytes(read(_PIECE))
            except UnicodeError as error:
                raise CaptureError(f"the file is not text, so open it with 'rb': {error}") from None
            except (OSError, ValueError) as error:
                raise FileError(f"the capture can't be read: {error}") from error

        yield _native.Capture(next_piece, _check.maybe_text("format", format), _check.maybe_text("sender", sender))


def _pieces(decoder: _native.Decoder, entries: _native.Capture) -> Iterator[list[Message]]:
    try:
        while (messages := decoder.step(entries)) is not None:
            yield messages
    except (CaptureError, FileError):
        yield decoder.flush()
        raise
    yield decoder.flush()


def decode(
    model: _native.Model, capture: Capture, format: str | None, sender: str | None, strict: bool
) -> Iterator[Message]:
    decoder = _native.Decoder(model, strict)
    with opened(capture, format, sender) as entries:
        for messages in _pieces(decoder, entries):
            for message in messages:
                if strict and message.kind == "noise":
                    raise CaptureError(f"noise from the {message.sender} at byte {message.offset}: {message.problem}")
                yield message
    # Trying other readings takes longer than decoding a few frames.
    if logging.getLogger("tagwire").isEnabledFor(logging.WARNING):
        decoder.tell_hints()
