"""A reader for tests."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from types import TracebackType
from typing import TYPE_CHECKING

from . import _check, _native
from ._errors import UsageError
from ._model import Model

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True, slots=True, repr=False)
class SimulatedTag:
    """A tag in a simulator's field, with what its banks held when you asked."""

    epc: bytes
    reserved: bytes
    tid: bytes
    user: bytes

    def __repr__(self) -> str:
        return f"<SimulatedTag {self.epc.hex().upper()}>"


def _line(tag: object) -> str:
    return _check.text("tag", tag) if isinstance(tag, str) else _check.binary("tag", tag).hex()


class Simulator:
    """A reader made from a definition alone, served from a thread. It keeps its state from one client to the next.

    `tags` is a number of tags, or has each one's EPC: as bytes, or as a line such as "AAAA access=12345678 leaves=2s".
    It serves on the TCP address `listen`, or on a `pty`, which with `baud` understands only that speed. With `address`, it
    answers only that and the broadcast one. `streaming` reports tags unasked from the start. `faults` are kinds of trouble
    on the wire, such as "noise", which strike `fault_rate` percent of all answers; the same `seed` makes the same ones.
    """

    def __init__(
        self,
        model: _check.FilePath | Model,
        *,
        tags: int | Iterable[_check.BytesOrHex] = 3,
        listen: str = "127.0.0.1:0",
        pty: bool = False,
        baud: int | None = None,
        address: int | None = None,
        streaming: bool = False,
        faults: Iterable[str] = (),
        fault_rate: int = 25,
        seed: int = 0,
    ) -> None:
        if baud is not None and not pty:
            raise UsageError("`baud` needs `pty=True`, as TCP has no speed")
        self._model = Model(model)
        setup = {
            "count": _check.whole("tags", tags, 0, 10_000) if isinstance(tags, int) else 0,
            "tags": [] if isinstance(tags, int) else [_line(tag) for tag in _check.each(tags)],
            "listen": None if _check.switch("pty", pty) else _check.text("listen", listen),
            "baud": _check.maybe_whole("baud", baud, 1, 2**32 - 1),
            "address": _check.maybe_whole("address", address, 0, 2**64 - 1),
            "streaming": _check.switch("streaming", streaming),
            "faults": [_check.text("faults", fault) for fault in _check.each(faults)],
            "fault_rate": _check.whole("fault_rate", fault_rate, 0, 100),
            "seed": _check.whole("seed", seed, 0, 2**64 - 1),
        }
        self._native = _native.Simulator(self._model._core, setup)
        self._last: tuple[list[SimulatedTag], bytes] | None = None

    @property
    def model(self) -> Model:
        """Its model."""
        return self._model

    @property
    def port(self) -> str:
        """What a client opens: "tcp://HOST:PORT", or the path of the pty."""
        return self._native.port

    @property
    def tags(self) -> list[SimulatedTag]:
        """The tags in the field, with what has been written to them."""
        if self._last:
            return self._last[0]
        return [SimulatedTag(epc, reserved, tid, user) for epc, reserved, _, tid, user in self._native.tags()]

    @property
    def uploaded(self) -> bytes:
        """The image of the latest upload, as far as it has come."""
        return self._last[1] if self._last else self._native.uploaded()

    def add_tag(self, tag: _check.BytesOrHex) -> None:
        """Puts a tag into the field, written as in `tags`."""
        self._native.add_tag(_line(tag))

    def remove_tag(self, epc: _check.BytesOrHex) -> None:
        """Takes a tag out of the field."""
        self._native.remove_tag(_check.binary_or_hex("epc", epc))

    def close(self) -> None:
        """Stops it. To a client, that is as if the reader were unplugged. `tags` and `uploaded` stay as they are."""
        self._last = self.tags, self.uploaded
        self._native.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Simulator {self.model.name} on {self.port}>"
