"""Sees to it that every reader is stopped and its port closed, also where nobody has waited for that."""

from __future__ import annotations

import atexit
import logging
import os
import sys
from contextlib import suppress
from weakref import WeakSet

from . import _native
from ._errors import Error, PortError, UsageError


class Lease:
    """An open port. It begins to close when it is dropped, or when Python exits."""

    def __init__(self, port: str, reader: _native.Reader) -> None:
        self.port, self._reader = port, reader
        self._task: _native.Task[None] | None = None
        _open.add(self)

    @property
    def is_closed(self) -> bool:
        return self._task is not None

    def reader(self) -> _native.Reader:
        if self.is_closed:
            raise PortError("the reader is closed")
        return self._reader

    def begin_closing(self) -> _native.Task[None]:
        if self._task is None:
            self._task = self._reader.close()
            _closing[self._task] = self.port
        return self._task

    def close(self) -> None:
        try:
            _finish(self.begin_closing())
        except KeyboardInterrupt:
            self.give_up()
            raise

    def give_up(self) -> None:
        """After Ctrl-C, no further request may go, but for those that leave the reader in order."""
        self._reader.call_off()
        self.begin_closing()

    def __del__(self) -> None:
        # A fork has no port to close.
        with suppress(UsageError):
            self.begin_closing()


_open: WeakSet[Lease] = WeakSet()
_closing: dict[_native.Task[None], str] = {}


def _finish(task: _native.Task[None]) -> None:
    try:
        next(task, None)
    finally:
        if task.is_over():
            _closing.pop(task, None)


def wait_for(port: str | None) -> None:
    """Waits for the readers that are still closing on this port, or on any."""
    for task, own in _closing.copy().items():
        if port in (None, own) or task.is_over():
            try:
                _finish(task)
            except Error as error:
                logging.getLogger("tagwire").warning("%s", error)


@atexit.register
def _close_all() -> None:
    for lease in list(_open):
        if isinstance(getattr(sys, "last_value", None), KeyboardInterrupt):
            lease.give_up()
        lease.begin_closing()
    with suppress(KeyboardInterrupt):
        wait_for(None)


def _forget_all() -> None:
    _open.clear()
    _closing.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_all)
