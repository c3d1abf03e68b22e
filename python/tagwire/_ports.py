"""Finding and opening readers."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass

from . import _check, _closing, _model, _native
from ._errors import ReaderError
from ._model import Model, Settings
from ._reader import Reader


@dataclass(frozen=True, slots=True)
class Match:
    """A model that the reader on a port can be."""

    model: Model
    """In the framing and with the settings that fit."""
    baud: int | None
    """The speed, on a serial line."""
    is_best: bool
    """Whether it fits better than any other. Some models can't be told apart by their answers."""


def _line(port: _check.FilePath, baud: int | None, dtr: bool, rts: bool) -> tuple[str, int | None, bool, bool]:
    name = _check.text("port", _check.path("port", port))
    line = name, _check.maybe_whole("baud", baud, 1, 2**32 - 1), _check.switch("dtr", dtr), _check.switch("rts", rts)
    _closing.wait_for(name)
    return line


def ports() -> dict[str, str]:
    """The system's serial ports, each with what is known of its adapter. None is opened."""
    return dict(_native.ports())


def probe(
    port: _check.FilePath,
    *,
    models: Iterable[_check.FilePath | Model] | None = None,
    baud: int | None = None,
    dtr: bool = True,
    rts: bool = True,
) -> list[Match]:
    """The models that the reader on a port can be, the best first. It raises `ReaderError` if there is none.

    It sends the harmless request of each of `models`, or of each built-in one, at `baud` or at all usual speeds. Another
    kind of device may take those for anything, so name only a reader's port.
    """
    tried = [Model(own) for own in (_model.models() if models is None else _check.each(models))]
    if len(by_name := {own.name: own for own in tried}) < max(len(tried), 1):
        raise _check.wrong("models", "one or more models, each with a name of its own", models)
    found = _native.probe(_line(port, baud, dtr, rts), [own._core for own in tried])
    return [
        Match(by_name[own.name]._as_found(own, settings), speed, is_best) for own, settings, speed, is_best in found
    ]


def open(
    model: _check.FilePath | Model,
    port: _check.FilePath,
    *,
    framing: str | None = None,
    settings: Settings | None = None,
    address: int | None = None,
    baud: int | None = None,
    dtr: bool = True,
    rts: bool = True,
    timeout: _check.Seconds | None = None,
    echo: bool = False,
    record: _check.FilePath | None = None,
) -> Reader:
    """Opens a reader. `port` is a device such as "/dev/ttyUSB0" or "COM3", "tcp://HOST:PORT", or "sim" for a simulated one.

    `model`, `framing`, `settings` and `address` are as for `Model`; the model "auto" probes for it. `baud` is the device's
    speed if not the model's usual one, and `dtr` and `rts` are its lines. `timeout` replaces every timeout of the
    definition. `echo` says that the line returns every request. `record` writes both sides' bytes to a capture.
    """
    patience, echo = _check.seconds("timeout", timeout), _check.switch("echo", echo)
    record = None if record is None else _check.path("record", record)
    if model == "auto" and not os.path.isfile("auto"):
        matches = probe(port, baud=baud, dtr=dtr, rts=rts)
        if not matches[0].is_best:
            names = ", ".join(repr(own.model) for own in matches)
            raise ReaderError(f"these models can't be told apart, so give one in place of 'auto': {names}")
        model, baud = matches[0].model, matches[0].baud
    model, line = Model(model, framing=framing, settings=settings, address=address), _line(port, baud, dtr, rts)
    native, opening = _native.Reader.open(model._core, line, patience, echo, record)
    next(opening, None)
    return Reader(model, _closing.Lease(line[0], native))
