"""Reading tags."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from types import TracebackType
from typing import TYPE_CHECKING, Literal

from . import _native
from ._errors import UsageError

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True, slots=True, repr=False)
class TagRead:
    """One sighting of a tag. What the reader doesn't give is None."""

    epc: bytes
    rssi: int | None = None
    """The signal's strength as the reader sent it, which can be on a scale of its own."""
    rssi_dbm: float | None = None
    """The same in dBm, where that is known."""
    antenna: int | None = None
    """Numbered as the reader does."""
    frequency_khz: int | None = None
    pc: int | None = None
    """The protocol control word."""
    time: float | None = None
    """In an inventory, when the host took the read, as `time.time()` gives it."""
    change: Literal["arrived", "left"] | None = None
    """Only in an inventory with `presence`."""

    def __repr__(self) -> str:
        given = ((own.name, getattr(self, own.name)) for own in fields(self)[1:])
        rest = "".join(f" {name}={value!r}" for name, value in given if value is not None and name != "time")
        return f"<TagRead {self.epc.hex().upper()}{rest}>"


class Inventory:
    """An iterator of tag reads, from `Reader.inventory`. Nothing is sent until the first is asked for.

    Leaving a loop over it stops the reader. If you have kept it, another loop goes on where that one left off.
    """

    def __init__(self, start: Callable[[], _native.Task[TagRead]], prefix: str, unique: bool) -> None:
        self._start, self._prefix = start, prefix
        self._seen: set[bytes] | None = set() if unique else None
        self._task: _native.Task[TagRead] | None = None
        self._is_closed = self._is_interrupted = False
        self._starting = threading.RLock()

    def __iter__(self) -> Iterator[TagRead]:
        # Python drops this generator when a loop is left, also if the inventory itself lives on.
        try:
            while (tag := next(self, None)) is not None:
                yield tag
        finally:
            if self._task is not None:
                self._task.rest()

    def __next__(self) -> TagRead:
        with self._starting:
            if self._is_closed:
                raise StopIteration
            if self._is_interrupted:
                raise UsageError("Ctrl-C has ended this inventory; begin another")
            task = self._task = self._task or self._start()
        while True:
            try:
                tag = next(task)
            except KeyboardInterrupt:
                self._is_interrupted = True
                raise
            if tag.epc.hex().startswith(self._prefix) and tag.epc not in (self._seen or ()):
                if self._seen is not None:
                    self._seen.add(tag.epc)
                return tag

    def close(self) -> None:
        """Ends it, and waits until the reader is stopped. The tags that were still on their way are dropped."""
        with self._starting:
            self._is_closed = True
        if self._task is not None:
            self._task.cancel()
            for _ in self._task:
                pass

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if isinstance(error, KeyboardInterrupt) and self._task is not None:
            self._task.rest()
            self._task.cancel()
        else:
            self.close()

    def __repr__(self) -> str:
        return f"<Inventory, {'closed' if self._is_closed else 'not begun' if self._task is None else 'begun'}>"
